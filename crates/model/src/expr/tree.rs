//! The tree of an expression.

use crate::comparison::Comparison;
use crate::number::Literal;
use crate::reads::Reads;
use crate::set::Set;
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
    Gauge(Gauge),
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

/// A number of the state that the stacks do not tell. The first two are *timers*, in seconds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Gauge {
    /// The time left on a buff.
    Left(usize),
    /// What is left of a proc's cooldown.
    ReadyIn(usize),
    /// A gain's total since the pull.
    Total(usize),
    /// The number of the option that a choice has taken at this instant.
    Choice(usize),
}

/// A function that reads a timer. Its argument is a name, not a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TimerFunction {
    Left,
    ReadyIn,
}

impl TimerFunction {
    pub const ALL: [Self; 2] = [Self::Left, Self::ReadyIn];

    pub fn name(self) -> &'static str {
        match self {
            Self::Left => "left",
            Self::ReadyIn => "ready_in",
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

impl Expr {
    /// A default, which stands nowhere in the file and so is blamed on `span`.
    pub(crate) fn whole(value: u32, span: &Span) -> Self {
        let literal = Literal { digits: value.to_string(), exponent: 0, value: value.into() };
        Self { kind: Kind::Literal(literal), span: span.clone() }
    }

    /// Calls `visit` on this node and every node below it.
    pub fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        self.walk_while(&mut |node| {
            visit(node);
            true
        });
    }

    /// As `walk`, but goes below a node only if `visit` returns true for it.
    pub(crate) fn walk_while(&self, visit: &mut impl FnMut(&Expr) -> bool) {
        if !visit(self) {
            return;
        }
        match &self.kind {
            Kind::Literal(_)
            | Kind::Param(_)
            | Kind::Stat(_)
            | Kind::Buff(_)
            | Kind::Proc(_)
            | Kind::Trigger(_)
            | Kind::Gauge(_) => {}
            Kind::Negate(operand) | Kind::Not(operand) => operand.walk_while(visit),
            Kind::Sum(operands) | Kind::Product(operands) => {
                operands.iter().for_each(|(_, operand)| operand.walk_while(visit))
            }
            Kind::Power(operands) | Kind::Compare(_, operands) => {
                operands.iter().for_each(|operand| operand.walk_while(visit))
            }
            Kind::Call(_, arguments) | Kind::And(arguments) | Kind::Or(arguments) => {
                arguments.iter().for_each(|argument| argument.walk_while(visit))
            }
        }
    }

    /// The nodes directly below this one.
    pub(crate) fn operands_mut(&mut self) -> Vec<&mut Self> {
        match &mut self.kind {
            Kind::Literal(_)
            | Kind::Param(_)
            | Kind::Stat(_)
            | Kind::Buff(_)
            | Kind::Proc(_)
            | Kind::Trigger(_)
            | Kind::Gauge(_) => Vec::new(),
            Kind::Negate(operand) | Kind::Not(operand) => vec![operand],
            Kind::Sum(operands) | Kind::Product(operands) => operands.iter_mut().map(|(_, operand)| operand).collect(),
            Kind::Power(operands) | Kind::Compare(_, operands) => operands.iter_mut().collect(),
            Kind::Call(_, arguments) | Kind::And(arguments) | Kind::Or(arguments) => arguments.iter_mut().collect(),
        }
    }

    /// Whether it reads nothing but params.
    pub fn is_constant(&self) -> bool {
        let mut is_constant = true;
        self.walk(&mut |node| {
            is_constant &=
                !matches!(node.kind, Kind::Stat(_) | Kind::Buff(_) | Kind::Proc(_) | Kind::Trigger(_) | Kind::Gauge(_));
        });
        is_constant
    }

    /// The gauges that it reads, each once. No stat reads one.
    pub fn gauges(&self) -> Vec<Gauge> {
        let mut gauges = Vec::new();
        self.walk(&mut |node| match node.kind {
            Kind::Gauge(gauge) if !gauges.contains(&gauge) => gauges.push(gauge),
            _ => {}
        });
        gauges
    }

    /// The buffs and procs whose timers it reads.
    pub fn timers(&self) -> Reads {
        let owner = |gauge| match gauge {
            Gauge::Left(buff) => Reads::of_buffs(Set::of(buff)),
            Gauge::ReadyIn(proc) => Reads::of_procs(Set::of(proc)),
            Gauge::Total(_) | Gauge::Choice(_) => Reads::default(),
        };
        self.gauges().into_iter().map(owner).collect()
    }

    /// The choices that it reads.
    pub fn choices(&self) -> Set {
        self.reads(|_| Reads::default()).choices
    }

    /// What it reads, given those that each stat reads. To read a timer is to read its buff or proc.
    pub(crate) fn reads(&self, of_stat: impl Fn(usize) -> Reads) -> Reads {
        let mut reads = Reads::default();
        self.walk(&mut |node| match node.kind {
            Kind::Buff(buff) | Kind::Gauge(Gauge::Left(buff)) => reads.buffs.insert(buff),
            Kind::Proc(proc) | Kind::Gauge(Gauge::ReadyIn(proc)) => reads.procs.insert(proc),
            Kind::Trigger(trigger) => reads.triggers.insert(trigger),
            Kind::Gauge(Gauge::Choice(choice)) => reads.choices.insert(choice),
            Kind::Stat(stat) => reads = reads.union(of_stat(stat)),
            _ => {}
        });
        reads
    }
}
