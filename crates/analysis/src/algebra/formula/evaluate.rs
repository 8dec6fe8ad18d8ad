//! The value of an expression that has no series or functions of its own left in it.

use procchain_model::internal::{Function, Number, forgiving};

use super::sym::Sym;

/// `named` gives each param and line. A division by 0 comes to NaN, as it is an error in a spreadsheet.
pub(crate) fn evaluate(sym: &Sym, named: &impl Fn(&Sym) -> f64) -> f64 {
    let of = |sym| evaluate(sym, named);
    let value = match sym {
        Sym::Number(number) => number.approx(),
        Sym::Param(_) | Sym::Term(..) => named(sym),
        Sym::Sum(terms) => {
            terms.iter().fold(0.0, |sum, (minus, term)| forgiving::add(sum, &if *minus { -of(term) } else { of(term) }))
        }
        Sym::Product(factors) => factors
            .iter()
            .fold(1.0, |product, (divides, factor)| if *divides { product / of(factor) } else { product * of(factor) }),
        Sym::Power(operands) => of(&operands[0]).power(&of(&operands[1])).unwrap_or(f64::NAN),
        Sym::Compare(comparison, sides) => forgiving::compare(*comparison, of(&sides[0]), of(&sides[1])),
        Sym::Call(function, arguments) => {
            let first = of(&arguments[0]);
            let extreme = |better: fn(f64, f64) -> f64| {
                arguments[1..].iter().map(of).fold(first, |a, b| if (a + b).is_nan() { f64::NAN } else { better(a, b) })
            };
            match function {
                _ if first.is_nan() => first,
                Function::If => of(&arguments[if first == 0.0 { 2 } else { 1 }]),
                Function::Min => extreme(f64::min),
                Function::Max => extreme(f64::max),
                Function::Abs => first.abs(),
                Function::Floor => forgiving::floor(first),
                Function::Ceil => -forgiving::floor(-first),
                Function::Exp => first.exp(),
                Function::Ln => first.ln(),
                Function::Sqrt => first.sqrt(),
                Function::Pick => unreachable!("a table is written as `if`s"),
            }
        }
        Sym::At(..) | Sym::Series(..) => unreachable!("these are unrolled first"),
    };
    if value.is_finite() { value } else { f64::NAN }
}
