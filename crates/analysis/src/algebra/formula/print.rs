//! Symbolic expressions as text, LaTeX and Python for SymPy.

use dashu_ratio::RBig;
use procchain_model::internal::{Comparison, Function};

use super::decimal::decimal;
use super::sym::{Series, Sym};

/// Names that a param cannot have in Python, or that the printed code needs for itself.
const RESERVED_IN_PYTHON: &str = "False None True and as assert async await break class continue def del elif else except finally for from \
    global if import in is lambda nonlocal not or pass raise return try while with yield \
    map range Abs Add Dummy Eq Integer Lambda Max Min Ne Piecewise Product Rational Sum Symbol ceiling exp floor log piecewise_fold sqrt";

pub(super) fn is_reserved_in_python(name: &str) -> bool {
    RESERVED_IN_PYTHON.split_whitespace().any(|word| word == name)
}

/// How to write algebra.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[non_exhaustive]
pub enum Notation {
    /// Plain text, as in the model language.
    #[default]
    Text,
    /// LaTeX, with `amsmath`.
    Latex,
    /// Python, given `from sympy import *` and a value or a symbol for each param.
    Sympy,
}

/// How tightly something binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Tightness {
    Sum,
    Product,
    Power,
    Atom,
}

/// Each Greek letter that LaTeX has a command for, and that command.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu µmu νnu ξxi πpi ρrho ςvarsigma σsigma τtau \
    υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΥUpsilon ΦPhi ΨPsi ΩOmega";

/// One character of a name, in ASCII that pdfLaTeX sets in mathematics with no package. One that it has no glyph for is
/// given by its code point, so that different names stay different.
fn latex_letter(letter: char) -> String {
    match GREEK.split_whitespace().find_map(|entry| entry.strip_prefix(letter)) {
        Some(command) => format!("\\{command}{{}}"),
        None if letter == '_' => "\\_".to_owned(),
        None if letter.is_ascii() => letter.to_string(),
        None => format!("\\langle\\mathrm{{{:04X}}}\\rangle{{}}", u32::from(letter)),
    }
}

/// A sentence for LaTeX, in which no character is a command. What stands between backticks is set as code.
pub(super) fn latex_prose(sentence: &str) -> String {
    let escaped = |letter: char| match letter {
        '_' | '%' | '#' | '&' | '$' | '{' | '}' => format!("\\{letter}"),
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' | '>' | '|' => format!("${letter}$"),
        _ if letter.is_control() => " ".to_owned(),
        _ if letter.is_ascii() => letter.to_string(),
        _ => format!("${}$", latex_letter(letter)),
    };
    let piece = |(index, piece): (usize, &str)| {
        let piece: String = piece.chars().map(escaped).collect();
        if index % 2 == 1 { format!("\\texttt{{{piece}}}") } else { piece }
    };
    sentence.split('`').enumerate().map(piece).collect()
}

impl Notation {
    pub(super) fn print(self, sym: &Sym) -> String {
        self.node(sym).0
    }

    /// In brackets, if it binds less tightly than `needed`.
    fn operand(self, sym: &Sym, needed: Tightness) -> String {
        let (text, tightness) = self.node(sym);
        if tightness >= needed { text } else { self.bracketed(&text) }
    }

    fn bracketed(self, text: &str) -> String {
        if self == Self::Latex { format!("\\left({text}\\right)") } else { format!("({text})") }
    }

    fn node(self, sym: &Sym) -> (String, Tightness) {
        match sym {
            Sym::Number(number) => self.number(number),
            Sym::Param(name) if self == Self::Sympy && is_reserved_in_python(name) => {
                (format!("{name}__"), Tightness::Atom)
            }
            Sym::Param(name) | Sym::Term(name, None) => (self.name(name), Tightness::Atom),
            Sym::Term(name, Some(level)) if self == Self::Latex => {
                (format!("{}_{{{level}}}", self.name(name)), Tightness::Atom)
            }
            Sym::Term(name, Some(level)) => (format!("{name}_{level}"), Tightness::Atom),
            Sym::At(name, level) => (format!("{}({})", self.name(name), self.print(level)), Tightness::Atom),
            Sym::Sum(terms) => {
                let signs =
                    |index, subtracted| [["", "-"], [" + ", " - "]][usize::from(index > 0)][usize::from(subtracted)];
                let terms = terms.iter().enumerate().map(|(index, (minus, term))| {
                    signs(index, *minus).to_owned() + &self.operand(term, Tightness::Product)
                });
                (terms.collect(), Tightness::Sum)
            }
            Sym::Product(factors) => (self.product(factors), Tightness::Product),
            Sym::Power(operands) => {
                let base = self.operand(&operands[0], Tightness::Atom);
                let exponent = &operands[1];
                let text = match self {
                    Self::Text => format!("{base}^{}", self.operand(exponent, Tightness::Atom)),
                    Self::Latex => format!("{base}^{{{}}}", self.print(exponent)),
                    Self::Sympy => format!("{base}**{}", self.operand(exponent, Tightness::Atom)),
                };
                (text, Tightness::Power)
            }
            Sym::Compare(..) => {
                let text = match self {
                    Self::Text => format!("({})", self.condition(sym)),
                    Self::Latex => format!("\\left[{}\\right]", self.condition(sym)),
                    Self::Sympy => format!("Piecewise((1, {}), (0, True))", self.condition(sym)),
                };
                (text, Tightness::Atom)
            }
            Sym::Call(function, arguments) => (self.call(*function, arguments), Tightness::Atom),
            Sym::Series(series, operands) => self.series(*series, operands),
        }
    }

    fn number(self, number: &RBig) -> (String, Tightness) {
        let numerator = number.numerator();
        let denominator = number.denominator();
        let (text, tightness) = match (self, decimal(number)) {
            (Self::Sympy, _) if !number.is_int() => {
                return (format!("Rational({numerator}, {denominator})"), Tightness::Atom);
            }
            (_, Some(decimal)) => (decimal, Tightness::Atom),
            (Self::Latex, None) => (format!("\\frac{{{numerator}}}{{{denominator}}}"), Tightness::Product),
            (_, None) => (format!("{numerator}/{denominator}"), Tightness::Product),
        };
        (text, if *number < RBig::ZERO { Tightness::Sum } else { tightness })
    }

    fn name(self, name: &str) -> String {
        match self {
            Self::Latex if name.len() > 1 || name == "_" => {
                format!("\\mathit{{{}}}", name.chars().map(latex_letter).collect::<String>())
            }
            _ => name.to_owned(),
        }
    }

    fn product(self, factors: &[(bool, Sym)]) -> String {
        let [above, below] = [false, true]
            .map(|side| factors.iter().filter(|factor| factor.0 == side).map(|factor| &factor.1).collect::<Vec<_>>());
        let times = if self == Self::Latex { " \\cdot " } else { "*" };
        let joined = |factors: &[&Sym]| {
            factors.iter().map(|factor| self.operand(factor, Tightness::Product)).collect::<Vec<_>>().join(times)
        };
        let bare = |factors: &[&Sym]| if let [only] = factors { self.print(only) } else { joined(factors) };
        match (self, &below[..]) {
            (_, []) => joined(&above),
            (Self::Latex, _) => format!("\\frac{{{}}}{{{}}}", bare(&above), bare(&below)),
            (_, [only]) => format!("{}/{}", joined(&above), self.operand(only, Tightness::Power)),
            _ => format!("{}/({})", joined(&above), joined(&below)),
        }
    }

    /// `sym` as something true or false.
    fn condition(self, sym: &Sym) -> String {
        let (comparison, [left, right]) = match sym {
            Sym::Compare(comparison, operands) => (*comparison, operands.each_ref().map(|operand| self.print(operand))),
            _ => (Comparison::NotEqual, [self.print(sym), "0".to_owned()]),
        };
        let symbol = match (self, comparison) {
            (Self::Sympy, Comparison::Equal) => return format!("Eq({left}, {right})"),
            (Self::Sympy, Comparison::NotEqual) => return format!("Ne({left}, {right})"),
            (Self::Latex, Comparison::Equal) => "=",
            (Self::Latex, Comparison::NotEqual) => "\\ne",
            (Self::Latex, Comparison::LessOrEqual) => "\\le",
            (Self::Latex, Comparison::GreaterOrEqual) => "\\ge",
            _ => comparison.symbol(),
        };
        format!("{left} {symbol} {right}")
    }

    fn call(self, function: Function, arguments: &[Sym]) -> String {
        let printed: Vec<String> = arguments.iter().map(|argument| self.print(argument)).collect();
        let all = printed.join(", ");
        let name = function.name();
        match (self, function) {
            (Self::Text, _) | (_, Function::Pick) | (Self::Sympy, Function::Exp | Function::Sqrt) => {
                format!("{name}({all})")
            }
            (Self::Latex, Function::If) => {
                let condition = self.condition(&arguments[0]);
                format!(
                    "\\begin{{cases}} {} & {condition} \\\\ {} & \\text{{otherwise}} \\end{{cases}}",
                    printed[1], printed[2]
                )
            }
            (Self::Latex, Function::Abs) => format!("\\left|{all}\\right|"),
            (Self::Latex, Function::Floor | Function::Ceil) => format!("\\left\\l{name} {all}\\right\\r{name}"),
            (Self::Latex, Function::Sqrt) => format!("\\sqrt{{{all}}}"),
            (Self::Latex, _) => format!("\\{name}{}", self.bracketed(&all)),
            (Self::Sympy, Function::If) => {
                format!("Piecewise(({}, {}), ({}, True))", printed[1], self.condition(&arguments[0]), printed[2])
            }
            // The nudge forgives the rounding of params that are given as floats, as the model language does.
            (Self::Sympy, Function::Floor) => format!("floor({all} + Rational(1, 10**9))"),
            (Self::Sympy, Function::Ceil) => format!("ceiling({all} - Rational(1, 10**9))"),
            (Self::Sympy, Function::Min | Function::Max) => {
                // SymPy 1.14 takes a choice of even numbers, over 10, for a whole number, and so for at least 1.
                let folded = |text: &String| {
                    if text.contains("Piecewise(") { format!("piecewise_fold({text})") } else { text.clone() }
                };
                format!("{function:?}({})", Vec::from_iter(printed.iter().map(folded)).join(", "))
            }
            (Self::Sympy, Function::Abs) => format!("Abs({all})"),
            (Self::Sympy, Function::Ln) => format!("log({all})"),
        }
    }

    fn series(self, series: Series, operands: &[Sym; 4]) -> (String, Tightness) {
        let [index, first, last, body] = operands.each_ref().map(|operand| self.print(operand));
        let (word, command) = if series == Series::Sum { ("sum", "sum") } else { ("product", "prod") };
        match self {
            Self::Text => (format!("{word}({body}, {index} = {first}..{last})"), Tightness::Atom),
            Self::Latex => (
                format!(
                    "\\{command}_{{{index} = {first}}}^{{{last}}} {}",
                    self.operand(&operands[3], Tightness::Product)
                ),
                Tightness::Sum,
            ),
            Self::Sympy => {
                // Up to a float such as 3.0, SymPy would approximate the sum by an integral.
                let last = if operands[2].number().is_some() { last } else { format!("floor({last})") };
                let unevaluated = format!("{series:?}({body}, ({index}, {first}, {last}))");
                // SymPy cannot evaluate a sum of a function that is itself a sum, so it is given the terms where they
                // are known.
                let text = match &operands[3] {
                    Sym::At(function, argument) if series == Series::Sum && **argument == operands[0] => {
                        let terms = format!("Add(*map({function}, range({first}, {last} + 1)))");
                        if operands[2].number().is_some() {
                            terms
                        } else {
                            format!("({terms} if {last}.is_number else {unevaluated})")
                        }
                    }
                    _ => unevaluated,
                };
                (text, Tightness::Atom)
            }
        }
    }
}
