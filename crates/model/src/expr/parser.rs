//! A recursive-descent parser for expressions.
//!
//! ```text
//! either     = both { "||" both }
//! both       = comparison { "&&" comparison }
//! comparison = sum [ ( "<" | "<=" | ">" | ">=" | "==" | "!=" ) sum ]
//! sum        = product { ( "+" | "-" ) product }
//! product    = signed { ( "*" | "/" ) signed }
//! signed     = ( "-" | "+" | "!" ) signed | atom [ "^" signed ]
//! atom       = number [ "%" ] | name | timer "(" name ")" | name "(" either { "," either } ")" | "(" either ")"
//! ```

use super::lexer::{Token, TokenKind, tokens};
use super::tree::{Expr, Function, Kind, TimerFunction};
use crate::commas::comma_in_number;
use crate::comparison::Comparison;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::limits::{MAX_EXPRESSION_BYTES, MAX_NESTING};
use crate::number::Literal;
use crate::source::Span;
use crate::wording::{count, suggest};

/// A name in an expression.
pub(crate) struct Name<'a> {
    pub text: &'a str,
    pub span: &'a Span,
    /// The function that it is the argument of, if that reads a timer.
    pub within: Option<TimerFunction>,
}

/// Says what a name means where it stands, or why it may not stand there.
pub(crate) type Names<'a> = dyn Fn(Name) -> Result<Kind, Diagnostic> + 'a;

type Parsed = Result<Expr, Diagnostic>;

/// Parses `text`, which stands at `span`.
pub(crate) fn parse(text: &str, span: &Span, names: &Names) -> Parsed {
    if text.len() > MAX_EXPRESSION_BYTES {
        let message = format!("this expression is past the limit of {} characters", count(MAX_EXPRESSION_BYTES));
        return Err(error_at(span, message).help("give parts of it names in `params` or `stats`"));
    }
    let mut parser = Parser { tokens: tokens(text, span)?, next: 0, depth: 0, names };
    let expr = parser.either()?;
    if parser.peek().kind == TokenKind::End { Ok(expr) } else { Err(parser.expected("an operator")) }
}

/// The one function that is read as another: `round(x)` is `floor(x + 0.5)`.
const ROUND: &str = "round";

/// The name of every function.
pub fn function_names() -> impl Iterator<Item = &'static str> {
    Function::ALL.map(Function::name).into_iter().chain([ROUND]).chain(TimerFunction::ALL.map(TimerFunction::name))
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    depth: usize,
    names: &'a Names<'a>,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> &Token<'a> {
        &self.tokens[self.next]
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.peek().text == symbol;
        self.next += usize::from(found);
        found
    }

    /// A node that covers the tokens from `first` to the last one taken.
    fn node(&self, first: usize, kind: Kind) -> Expr {
        Expr { kind, span: self.tokens[first].span.to(&self.tokens[self.next - 1].span) }
    }

    fn either(&mut self) -> Parsed {
        self.run(&["||"], Self::both, |operands| Kind::Or(operands.into_iter().map(|operand| operand.1).collect()))
    }

    fn both(&mut self) -> Parsed {
        self.run(&["&&"], Self::comparison, |operands| {
            Kind::And(operands.into_iter().map(|operand| operand.1).collect())
        })
    }

    fn comparison(&mut self) -> Parsed {
        let first = self.next;
        let left = self.sum()?;
        let Some(comparison) = Comparison::ALL.into_iter().find(|c| self.eat(c.symbol())) else { return Ok(left) };
        let right = self.sum()?;
        if Comparison::ALL.iter().any(|c| self.peek().text == c.symbol()) {
            return Err(error_at(&self.peek().span, "comparisons cannot be chained")
                .help("for `0 < a < 2`, write `0 < a && a < 2`"));
        }
        Ok(self.node(first, Kind::Compare(comparison, Box::new([left, right]))))
    }

    fn sum(&mut self) -> Parsed {
        self.run(&["+", "-"], Self::product, Kind::Sum)
    }

    fn product(&mut self) -> Parsed {
        self.run(&["*", "/"], Self::signed, Kind::Product)
    }

    /// Operands joined by an operator, or by its inverse if it has one.
    fn run(
        &mut self,
        symbols: &[&str],
        operand: fn(&mut Self) -> Parsed,
        kind: fn(Vec<(bool, Expr)>) -> Kind,
    ) -> Parsed {
        let first = self.next;
        let mut operands = vec![(false, operand(self)?)];
        while let Some(which) = symbols.iter().position(|symbol| self.eat(symbol)) {
            operands.push((which == 1, operand(self)?));
        }
        Ok(if operands.len() == 1 { operands.remove(0).1 } else { self.node(first, kind(operands)) })
    }

    /// Every kind of nesting passes through here.
    fn signed(&mut self) -> Parsed {
        if self.depth > MAX_NESTING {
            let message = format!("this expression is nested past the limit of {MAX_NESTING} levels");
            return Err(error_at(&self.peek().span, message).help("give parts of it names in `params` or `stats`"));
        }
        self.depth += 1;
        let first = self.next;
        let expr = if self.eat("-") {
            let operand = self.signed()?;
            self.node(first, Kind::Negate(Box::new(operand)))
        } else if self.eat("!") {
            let operand = self.signed()?;
            self.node(first, Kind::Not(Box::new(operand)))
        } else if self.eat("+") {
            self.signed()?
        } else {
            let base = self.atom()?;
            if self.eat("^") {
                let exponent = self.signed()?;
                self.node(first, Kind::Power(Box::new([base, exponent])))
            } else {
                base
            }
        };
        self.depth -= 1;
        Ok(expr)
    }

    fn atom(&mut self) -> Parsed {
        if self.eat("(") {
            let inner = self.either()?;
            return if self.eat(")") { Ok(inner) } else { Err(self.expected("`)`")) };
        }
        let first = self.next;
        let token = self.peek().clone();
        let kind = match token.kind {
            TokenKind::Number(literal) => Kind::Literal(literal),
            TokenKind::Name if self.tokens[first + 1].text == "(" => return self.call(),
            TokenKind::Name => self.meaning(&token, None)?,
            TokenKind::Symbol | TokenKind::End => return Err(self.expected("a number, a name or `(`")),
        };
        self.next += 1;
        Ok(self.node(first, kind))
    }

    fn meaning(&self, name: &Token, within: Option<TimerFunction>) -> Result<Kind, Diagnostic> {
        (self.names)(Name { text: name.text, span: &name.span, within })
    }

    fn timer(&mut self, function: TimerFunction) -> Parsed {
        let first = self.next;
        let name = match &self.tokens[first + 2..] {
            [name, close, ..] if name.kind == TokenKind::Name && close.text == ")" => name,
            _ => {
                let owner = if function == TimerFunction::Left { "buff" } else { "proc" };
                let message = format!("`{}` takes the name of one {owner}", function.name());
                let help = format!("write `{}(my_{owner})`, with no quotes around the name", function.name());
                return Err(error_at(&self.peek().span, message).help(help));
            }
        };
        let kind = self.meaning(name, Some(function))?;
        self.next += 4;
        Ok(self.node(first, kind))
    }

    fn call(&mut self) -> Parsed {
        let first = self.next;
        let name = self.peek().clone();
        if let Some(function) = TimerFunction::ALL.into_iter().find(|function| function.name() == name.text) {
            return self.timer(function);
        }
        let meant = if name.text == ROUND { Function::Floor.name() } else { name.text };
        let Some(function) = Function::ALL.into_iter().find(|function| function.name() == meant) else {
            let help = match self.meaning(&name, None) {
                Ok(_) => format!("to multiply, write `{} * (…)`", name.text),
                Err(_) if name.text == "Between" => {
                    "`Between` is a whole value: write it outside the quotes, as in `Between(90, \"100 + power\")`"
                        .to_owned()
                }
                Err(_) => suggest(name.text, function_names(), "functions"),
            };
            return Err(error_at(&name.span, format!("there is no function `{}`", name.text)).help(help));
        };
        self.next += 2;
        let mut arguments = vec![self.either()?];
        let mut commas = Vec::new();
        while self.eat(",") {
            commas.push(self.next - 1);
            arguments.push(self.either()?);
        }
        if !self.eat(")") {
            return Err(self.expected("`,` or `)`"));
        }

        let (usual, example) = match function {
            Function::If => (3, "if(condition, then, otherwise)".to_owned()),
            Function::Min | Function::Max => (2, format!("{}(a, b)", name.text)),
            Function::Pick => (2, "pick(index, at_0, at_1, …)".to_owned()),
            _ => (1, format!("{}(x)", name.text)),
        };
        let is_tight = |comma: usize| self.tokens[comma + 1].start == self.tokens[comma].start + 1;
        if function == Function::Pick {
            // `pick(i, 1,2,3)` is three entries, but `pick(i, 0,1, 0,2)` is likelier two.
            let between = commas.get(1..).unwrap_or_default();
            let suspect = |&&comma: &&usize| !self.tokens[comma + 1].text.contains('.');
            let found = between.iter().filter(suspect).find_map(|&comma| self.decimal_comma(comma));
            if let Some(error) = found.filter(|_| !between.iter().all(|&comma| is_tight(comma))) {
                return Err(error.help("if these are two entries, put a space after the comma"));
            }
        } else if arguments.len() > usual {
            // `min(1,2,3)` is three arguments, but `min(1, 2,5)` and `min(1,0,5)` are likelier two.
            let mixed = !commas.iter().all(|&comma| is_tight(comma));
            let suspect = |&&comma: &&usize| usual != 2 || mixed || self.tokens[comma - 1].text == "0";
            if let Some(error) = commas.iter().filter(suspect).find_map(|&comma| self.decimal_comma(comma)) {
                return Err(error.help("if these are two arguments, put a space after the comma"));
            }
        }
        if arguments.len() < usual || (arguments.len() > usual && usual != 2) {
            let message = format!(
                "`{}` cannot take {} argument{}",
                name.text,
                arguments.len(),
                if arguments.len() == 1 { "" } else { "s" }
            );
            return Err(error_at(&name.span, message).help(format!("write `{example}`")));
        }
        if name.text == ROUND {
            let half = self.node(first, Kind::Literal(Literal { digits: "5".to_owned(), exponent: -1, value: 0.5 }));
            let terms = arguments.into_iter().chain([half]).map(|term| (false, term));
            arguments = vec![self.node(first, Kind::Sum(terms.collect()))];
        }
        Ok(self.node(first, Kind::Call(function, arguments)))
    }

    /// An error if the token `at` is a comma with digits tight on both sides.
    fn decimal_comma(&self, at: usize) -> Option<Diagnostic> {
        let [before, comma, after] = self.tokens.get(at.checked_sub(1)?..at + 2)? else { return None };
        let tight = before.start + before.text.len() + 1 == after.start;
        // Among arguments, `0.5,1` is two of them.
        let is_whole = |digits: &str| digits.bytes().all(|byte| byte.is_ascii_digit());
        let are_numbers = [before, after].iter().all(|token| matches!(token.kind, TokenKind::Number(_)));
        let may_be_one = is_whole(before.text) || at == self.next && is_whole(&before.text.replace('.', ""));
        (comma.text == "," && tight && are_numbers && may_be_one).then(|| comma_in_number(&before.span))
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        if let Some(error) = self.decimal_comma(self.next) {
            return error;
        }
        let token = self.peek();
        let previous = self.next.checked_sub(1).map(|index| &self.tokens[index]);
        let after_number = previous.is_some_and(|previous| matches!(previous.kind, TokenKind::Number(_)));
        let found = if token.kind == TokenKind::End {
            "the end of the expression".to_owned()
        } else {
            format!("`{}`", token.text)
        };
        let error = error_at(&token.span, format!("expected {wanted}, found {found}"));
        match (&token.kind, token.text) {
            (_, "s" | "sec" | "secs" | "seconds" | "ms" | "min") if after_number => {
                error.help("times are in seconds, and have no unit")
            }
            (_, "*") if previous.is_some_and(|previous| previous.text == "*") => {
                error.help("raise to a power with `^`")
            }
            (_, "and" | "or" | "AND" | "OR") => error.help("write `&&` for and, and `||` for or"),
            (TokenKind::Name | TokenKind::Number(_), _) | (_, "(") => error.help("to multiply, write `*`"),
            (TokenKind::End, _) => error.help(format!("add {wanted}")),
            _ => error.help("check that each operator has two operands, and that the brackets pair up"),
        }
    }
}
