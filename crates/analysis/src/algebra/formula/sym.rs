//! Symbolic expressions, tidied as they are built so that they read as a person would write them.

use std::ops::{Add, Div, Mul, Sub};

use dashu_ratio::RBig;
use procchain_model::internal::{Comparison, Expr, Function, Kind, Number, Rules};

use super::decimal::{decimal, shortest_decimal};

/// The most nodes in an expression, once its stats are written out.
const MAX_NODES: usize = 2000;

/// A symbolic expression.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Sym {
    Number(RBig),
    Param(String),
    /// A name of the formula's own, with a subscript if it has one.
    Term(String, Option<usize>),
    /// A function of the formula's own, at a level.
    At(String, Box<Sym>),
    /// Each with whether it is subtracted.
    Sum(Vec<(bool, Sym)>),
    /// Each with whether it divides.
    Product(Vec<(bool, Sym)>),
    Power(Box<[Sym; 2]>),
    Compare(Comparison, Box<[Sym; 2]>),
    Call(Function, Vec<Sym>),
    /// The index, its first and last values, and the body.
    Series(Series, Box<[Sym; 4]>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Series {
    Sum,
    Product,
}

impl From<usize> for Sym {
    fn from(value: usize) -> Self {
        Self::Number(value.into())
    }
}

impl Sym {
    /// `expr` with `stacks` for the buff while `trigger` fires, or `None` if it is too long to write out.
    pub fn of(rules: &Rules<f64>, expr: &Expr, stacks: &Sym, trigger: Option<usize>) -> Option<Self> {
        let mut stats = vec![None; rules.stats.len()];
        for &stat in &rules.stat_order {
            stats[stat] = Self::convert(rules, &rules.stats[stat].expr, (stacks, None), &stats);
        }
        Self::convert(rules, expr, (stacks, trigger), &stats)
    }

    fn convert(rules: &Rules<f64>, expr: &Expr, state: (&Sym, Option<usize>), stats: &[Option<Sym>]) -> Option<Self> {
        let of = |expr| Self::convert(rules, expr, state, stats);
        let signed = |operands: &'_ [(bool, Expr)]| {
            operands
                .iter()
                .map(|(inverse, expr)| Some((*inverse, Self::convert(rules, expr, state, stats)?)))
                .collect::<Option<Vec<_>>>()
        };
        let choose = |condition, then, otherwise| Self::call(Function::If, vec![condition, then, otherwise]);
        let bounded = |sym: Self| Some(sym).filter(Self::is_short);
        let sym = match &expr.kind {
            Kind::Literal(literal) => Self::Number(RBig::from_literal(literal)),
            Kind::Param(param) => Self::Param(rules.params[*param].name.clone()),
            Kind::Stat(stat) => stats[*stat].clone()?,
            Kind::Buff(_) => state.0.clone(),
            Kind::Trigger(trigger) => usize::from(state.1 == Some(*trigger)).into(),
            Kind::Proc(_) | Kind::Gauge(_) => return None,
            Kind::Not(operand) => choose(of(operand)?, 0.into(), 1.into()),
            Kind::And(operands) => {
                operands.iter().try_rfold(1.into(), |rest, operand| bounded(choose(of(operand)?, rest, 0.into())))?
            }
            Kind::Or(operands) => {
                operands.iter().try_rfold(0.into(), |rest, operand| bounded(choose(of(operand)?, 1.into(), rest)))?
            }
            Kind::Call(Function::Pick, arguments) => {
                let index = of(&arguments[0])?;
                let (last, entries) = arguments[1..].split_last()?;
                entries.iter().enumerate().try_rfold(of(last)?, |rest, (place, entry)| {
                    bounded(choose(Self::compare(Comparison::Equal, index.clone(), place.into()), of(entry)?, rest))
                })?
            }
            Kind::Negate(operand) => Self::from(0) - of(operand)?,
            Kind::Sum(terms) => Self::sum(signed(terms)?),
            Kind::Product(factors) => Self::product(signed(factors)?),
            Kind::Power(operands) => of(&operands[0])?.pow(of(&operands[1])?),
            Kind::Compare(comparison, operands) => Self::compare(*comparison, of(&operands[0])?, of(&operands[1])?),
            Kind::Call(function, arguments) => Self::call(*function, arguments.iter().map(of).collect::<Option<_>>()?),
        };
        bounded(sym)
    }

    /// A finite float, as the decimal that a person would type for it.
    pub fn of_float(value: f64) -> Self {
        Self::Number(shortest_decimal(value))
    }

    /// Whether it is short enough to work with.
    pub fn is_short(&self) -> bool {
        let mut nodes = 0;
        self.walk(&mut |_| nodes += 1);
        nodes <= MAX_NODES
    }

    pub fn series(series: Series, index: &Sym, [first, last]: [Sym; 2], body: Sym) -> Self {
        Self::Series(series, Box::new([index.clone(), first, last, body]))
    }

    pub fn min(self, other: impl Into<Sym>) -> Self {
        Self::call(Function::Min, vec![self, other.into()])
    }

    pub fn max(self, other: impl Into<Sym>) -> Self {
        Self::call(Function::Max, vec![self, other.into()])
    }

    pub fn of_function(self, function: Function) -> Self {
        Self::call(function, vec![self])
    }

    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Sym)) {
        visit(self);
        self.for_each_operand(&mut |operand| operand.walk(visit));
    }

    /// How many levels of operands lie below it.
    pub fn depth(&self) -> usize {
        let mut depth = 0;
        self.for_each_operand(&mut |operand| depth = depth.max(operand.depth() + 1));
        depth
    }

    fn for_each_operand<'a>(&'a self, visit: &mut dyn FnMut(&'a Sym)) {
        match self {
            Self::Number(_) | Self::Param(_) | Self::Term(..) => {}
            Self::At(_, level) => visit(level),
            Self::Sum(operands) | Self::Product(operands) => operands.iter().for_each(|(_, operand)| visit(operand)),
            Self::Power(operands) | Self::Compare(_, operands) => operands.iter().for_each(visit),
            Self::Call(_, operands) => operands.iter().for_each(visit),
            Self::Series(_, operands) => operands.iter().for_each(visit),
        }
    }

    /// With each operand passed through `change`, and tidied again.
    pub fn map(&self, change: &mut impl FnMut(&Sym) -> Sym) -> Self {
        let mut signed = |all: &[(bool, Sym)]| Vec::from_iter(all.iter().map(|(inverse, sym)| (*inverse, change(sym))));
        match self {
            Self::Number(_) | Self::Param(_) | Self::Term(..) => self.clone(),
            Self::Sum(terms) => Self::sum(signed(terms)),
            Self::Product(factors) => Self::product(signed(factors)),
            Self::At(name, level) => Self::At(name.clone(), change(level).into()),
            Self::Power(operands) => change(&operands[0]).pow(change(&operands[1])),
            Self::Compare(comparison, sides) => Self::compare(*comparison, change(&sides[0]), change(&sides[1])),
            Self::Call(function, arguments) => Self::call(*function, arguments.iter().map(change).collect()),
            Self::Series(series, operands) => Self::Series(*series, operands.each_ref().map(change).into()),
        }
    }

    /// With `value` wherever it has `name`, except in a series whose own index that is.
    pub fn with(&self, name: &Sym, value: &Sym) -> Self {
        match self {
            _ if self == name => value.clone(),
            Self::Series(series, operands) if operands[0] == *name => {
                let [index, first, last, body] = &**operands;
                Self::series(*series, index, [first, last].map(|end| end.with(name, value)), body.clone())
            }
            _ => self.map(&mut |operand| operand.with(name, value)),
        }
    }

    pub fn number(&self) -> Option<&RBig> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    pub fn is(&self, value: usize) -> bool {
        *self == value.into()
    }

    /// Flattens, adds up the numbers where the first of them stood, and drops zeros.
    pub fn sum(terms: impl IntoIterator<Item = (bool, Sym)>) -> Self {
        let flat = terms.into_iter().flat_map(|(outer, term)| match term {
            Self::Sum(inner) => inner.into_iter().map(|(inverse, term)| (inverse != outer, term)).collect(),
            term => vec![(outer, term)],
        });
        let mut rest = Vec::new();
        let mut constant = RBig::ZERO;
        let mut place = None;
        for (subtracted, term) in flat {
            match term {
                Self::Number(number) => {
                    constant += if subtracted { -number } else { number };
                    place.get_or_insert(rest.len());
                }
                term => rest.push((subtracted, term)),
            }
        }
        if rest.is_empty() {
            return Self::Number(constant);
        }
        if let Some(place) = place.filter(|_| !constant.is_zero()) {
            rest.insert(place, (constant < RBig::ZERO, Self::Number(constant.clone().greater(-constant))));
        }
        if let [(false, _)] = rest[..] { rest.remove(0).1 } else { Self::Sum(rest) }
    }

    /// Flattens, and gathers the numbers in front.
    pub fn product(factors: impl IntoIterator<Item = (bool, Sym)>) -> Self {
        let flat = factors.into_iter().flat_map(|(outer, factor)| match factor {
            Self::Product(inner) => inner.into_iter().map(|(inverse, factor)| (inverse != outer, factor)).collect(),
            Self::Sum(mut only) if only.len() == 1 => {
                vec![(false, Self::Number(RBig::NEG_ONE)), (outer, only.remove(0).1)]
            }
            factor => vec![(outer, factor)],
        });
        let mut rest = Vec::new();
        let mut constant = RBig::ONE;
        for (divides, factor) in flat {
            match factor {
                Self::Number(number) if !divides => constant *= number,
                Self::Number(number) if !number.is_zero() => constant /= number,
                factor => rest.push((divides, factor)),
            }
        }
        if rest.is_empty() || constant.is_zero() {
            return Self::Number(constant);
        }
        if constant < RBig::ZERO {
            return Self::from(0) - Self::product(rest.into_iter().chain([(false, Self::Number(-constant))]));
        }
        if decimal(&constant).is_none() {
            let (numerator, denominator) = constant.into_parts();
            rest.push((true, Self::Number(denominator.into())));
            constant = numerator.into();
        }
        if !constant.is_one() || rest.iter().all(|(divides, _)| *divides) {
            rest.insert(0, (false, Self::Number(constant)));
        }
        if rest.len() == 1 { rest.remove(0).1 } else { Self::Product(rest) }
    }

    pub fn pow(self, exponent: Sym) -> Self {
        let small = self.number().zip(exponent.number()).and_then(|(base, exponent)| base.power(exponent).ok());
        match small.filter(|power| power.to_string().len() < 24) {
            Some(power) => Self::Number(power),
            None if exponent.is(0) || self.is(1) => 1.into(),
            None if exponent.is(1) => self,
            None => Self::Power(Box::new([self, exponent])),
        }
    }

    pub fn compare(comparison: Comparison, left: Sym, right: Sym) -> Self {
        match left.number().zip(right.number()) {
            Some((left, right)) => usize::from(comparison.holds(left.cmp(right))).into(),
            None => Self::Compare(comparison, Box::new([left, right])),
        }
    }

    pub fn call(function: Function, mut arguments: Vec<Sym>) -> Self {
        let numbers: Option<Vec<RBig>> = arguments.iter().map(|argument| argument.number().cloned()).collect();
        let folded = match (function, numbers) {
            (Function::If, _) if arguments[0].number().is_some() => {
                return arguments.swap_remove(if arguments[0].is(0) { 2 } else { 1 });
            }
            (Function::Min, Some(numbers)) => numbers.into_iter().min(),
            (Function::Max, Some(numbers)) => numbers.into_iter().max(),
            (Function::Abs, Some(numbers)) => Some(numbers[0].clone().greater(-&numbers[0])),
            (Function::Floor, Some(numbers)) => Some(numbers[0].floor().into()),
            (Function::Ceil, Some(numbers)) => Some(numbers[0].ceil().into()),
            _ => None,
        };
        folded.map_or(Self::Call(function, arguments), Self::Number)
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $combine:ident, $inverse:literal) => {
        impl<Other: Into<Sym>> $trait<Other> for Sym {
            type Output = Sym;

            fn $method(self, other: Other) -> Sym {
                Sym::$combine([(false, self), ($inverse, other.into())])
            }
        }
    };
}

operator!(Add, add, sum, false);
operator!(Sub, sub, sum, true);
operator!(Mul, mul, product, false);
operator!(Div, div, product, true);

impl From<&Sym> for Sym {
    fn from(sym: &Sym) -> Self {
        sym.clone()
    }
}
