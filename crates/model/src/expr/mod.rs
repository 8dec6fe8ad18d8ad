//! Expressions: their tree, its parser and its evaluation.

mod eval;
mod lexer;
mod parser;

pub(crate) use eval::Values;
pub use eval::{add, compare, floor, table_index};
pub(crate) use lexer::is_identifier;
pub(crate) use parser::parse;

use crate::Diagnostic;
use crate::diagnostic::error_at;
use crate::number::Number;
use crate::set::Set;
use crate::situation::not_finite;
use crate::source::Span;

/// An expression whose names are resolved to indices.
#[derive(Debug, Clone)]
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
}

/// Sums and products are flat, so that a long one is not a deep one.
#[derive(Debug, Clone)]
pub enum Kind {
    Literal(Literal),
    Param(usize),
    Stat(usize),
    Buff(usize),
    Proc(usize),
    Trigger(usize),
    Negate(Box<Expr>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    /// Terms, each with whether it is subtracted. The first never is.
    Sum(Vec<(bool, Expr)>),
    /// Factors, each with whether it divides. The first never does.
    Product(Vec<(bool, Expr)>),
    Power(Box<[Expr; 2]>),
    Compare(Comparison, Box<[Expr; 2]>),
    Call(Function, Vec<Expr>),
}

/// A decimal that is not negative: `digits · 10^exponent`.
#[derive(Debug, Clone, PartialEq)]
pub struct Literal {
    pub digits: String,
    pub exponent: i32,
    pub value: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

impl Comparison {
    const ALL: [Self; 6] =
        [Self::Less, Self::LessOrEqual, Self::Greater, Self::GreaterOrEqual, Self::Equal, Self::NotEqual];

    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
        }
    }

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Function {
    If,
    Min,
    Max,
    Abs,
    Floor,
    Ceil,
    Exp,
    Ln,
    Sqrt,
    Pick,
}

impl Function {
    pub const ALL: [Self; 10] = [
        Self::If,
        Self::Min,
        Self::Max,
        Self::Abs,
        Self::Floor,
        Self::Ceil,
        Self::Exp,
        Self::Ln,
        Self::Sqrt,
        Self::Pick,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::If => "if",
            Self::Min => "min",
            Self::Max => "max",
            Self::Abs => "abs",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Exp => "exp",
            Self::Ln => "ln",
            Self::Sqrt => "sqrt",
            Self::Pick => "pick",
        }
    }
}

/// Some buffs, procs and triggers, such as those that an expression depends on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Reads {
    pub buffs: Set,
    pub procs: Set,
    pub triggers: Set,
}

impl Reads {
    pub fn of_buffs(buffs: Set) -> Self {
        Self { buffs, ..Self::default() }
    }

    pub fn of_procs(procs: Set) -> Self {
        Self { procs, ..Self::default() }
    }

    pub fn of_triggers(triggers: Set) -> Self {
        Self { triggers, ..Self::default() }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            buffs: self.buffs | other.buffs,
            procs: self.procs | other.procs,
            triggers: self.triggers | other.triggers,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        !((self.buffs & other.buffs) | (self.procs & other.procs) | (self.triggers & other.triggers)).is_empty()
    }

    /// Without the triggers. Reading a trigger's name tells only which one is firing, and depends on no timer.
    pub fn of_state(self) -> Self {
        Self { triggers: Set::default(), ..self }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

impl Expr {
    /// A default, which stands nowhere in the file and so is blamed on `span`.
    pub(crate) fn whole(value: u32, span: &Span) -> Self {
        let literal = Literal { digits: value.to_string(), exponent: 0, value: value.into() };
        Self { kind: Kind::Literal(literal), span: span.clone() }
    }

    /// Calls `visit` on this node and every node below it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        visit(self);
        match &self.kind {
            Kind::Literal(_) | Kind::Param(_) | Kind::Stat(_) | Kind::Buff(_) | Kind::Proc(_) | Kind::Trigger(_) => {}
            Kind::Negate(operand) | Kind::Not(operand) => operand.walk(visit),
            Kind::Sum(operands) | Kind::Product(operands) => {
                operands.iter().for_each(|(_, operand)| operand.walk(visit))
            }
            Kind::Power(operands) | Kind::Compare(_, operands) => {
                operands.iter().for_each(|operand| operand.walk(visit))
            }
            Kind::Call(_, arguments) | Kind::And(arguments) | Kind::Or(arguments) => {
                arguments.iter().for_each(|argument| argument.walk(visit))
            }
        }
    }

    /// What it reads, given those that each stat reads.
    pub(crate) fn reads(&self, of_stat: impl Fn(usize) -> Reads) -> Reads {
        let mut reads = Reads::default();
        self.walk(&mut |node| match node.kind {
            Kind::Buff(buff) => reads.buffs.insert(buff),
            Kind::Proc(proc) => reads.procs.insert(proc),
            Kind::Trigger(trigger) => reads.triggers.insert(trigger),
            Kind::Stat(stat) => reads = reads.union(of_stat(stat)),
            _ => {}
        });
        reads
    }
}

/// The finite value of the expression at `span`, which has no names: `25%`, for example.
pub fn constant<S: Number>(span: &Span) -> Result<S, Diagnostic> {
    let no_names = |name: &str, span: &Span| Err(error_at(span, format!("expected a number, found `{name}`")));
    let expr = parse(span.text(), span, &no_names)?;
    let value: S = expr.eval(&Values::of_params(&[]))?;
    if value.approx().is_finite() { Ok(value) } else { Err(not_finite(&expr, value.approx(), "")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn constant(text: &str) -> Result<f64, Diagnostic> {
        let source = crate::Source::new("test", text);
        super::constant(&Span::of(&source, source.text()))
    }

    #[test]
    fn operators_bind_as_the_reference_says() {
        for (text, value) in [
            ("-2^2", -4.0),
            ("2^3^2", 512.0),
            ("2^-1", 0.5),
            ("50%^2", 0.25),
            ("8 / 4 / 2", 1.0),
            ("1 - 2 - 3", -4.0),
            ("2 * -3 + 1", -5.0),
            ("1 + 1 == 2", 1.0),
            ("4.78%", 0.0478),
            (".5e1 + 1_000.", 1005.0),
            ("min(3, 1, 2) + max(1,2) + abs(-4) + sqrt(9) + exp(0) + ln(1)", 11.0),
            ("if(0, 1 / 0, 7)", 7.0),
            ("!0 * 5 + !2^0", 5.0),
            ("1 || 0 && 0", 1.0),
            ("2 && 3 > 2", 1.0),
            ("(0 && 0 / 0) + (7 || 0 / 0)", 1.0),
            ("1!=!1", 1.0),
            ("pick(0, 4, 0 / 0) + pick(0.3 / 0.1, 0, 0, 0, 2, 0) + pick(9, 0,1,3)", 9.0),
        ] {
            assert_eq!(constant(text).unwrap(), value, "{text}");
        }
    }

    #[test]
    fn rounding_noise_is_forgiven() {
        for (text, value) in [
            ("floor(0.3 / 0.1)", 3.0),
            ("ceil(0.1 * 3 / 0.1)", 3.0),
            ("floor(-0.5) + ceil(2.5)", 2.0),
            ("0.1 + 0.2 == 0.3", 1.0),
            ("0.1 + 0.2 > 0.3", 0.0),
            ("0.1 + 0.2 <= 0.3", 1.0),
            ("1 + 1e-9 != 1", 1.0),
        ] {
            assert_eq!(constant(text).unwrap(), value, "{text}");
        }
    }

    #[test]
    fn nothing_turns_nan_into_a_number() {
        for text in [
            "min(1, 0/0)",
            "max(0/0, 1)",
            "0/0 < 1",
            "if(0/0, 1, 2)",
            "(0/0)^0",
            "floor(0/0)",
            "!(0/0)",
            "1 && 0/0",
            "0/0 || 1",
            "pick(0/0, 1)",
        ] {
            assert!(constant(text).is_err(), "{text}");
        }
    }

    #[test]
    fn a_table_has_no_entry_between_or_before_its_entries() {
        for text in ["pick(0.5, 1, 2)", "pick(-1, 1, 2)"] {
            assert!(constant(text).unwrap_err().message().contains("whole number"), "{text}");
        }
    }

    #[test]
    fn a_decimal_comma_is_never_an_extra_argument() {
        for text in ["0,5", "min(1, 0,5)", "min(1,2*0,5)", "if(1, 0,5, 1)", "sqrt(0,5)", "(1,5)", "pick(1, 0,1, 0,2)"] {
            assert!(constant(text).unwrap_err().to_string().contains("decimal"), "{text}");
        }
    }
}
