//! A polynomial as the lines of a formula.

use procchain_model::Model;
use procchain_model::internal::{Comparison, Function, short};

use super::grid::Range;
use super::terms::Polynomial;
use crate::algebra::formula::{Line, Sym, VALUE};

/// The letter of each param once it is scaled.
const LETTERS: [&str; 2] = ["u", "v"];

pub(super) fn lines(model: &Model, fit: &Polynomial, ranges: &[Range], meaning: String) -> Vec<Line> {
    let mut lines = Vec::new();
    let mut factors = Vec::new();
    for (axis, range) in ranges.iter().enumerate() {
        let mut letter = LETTERS[axis].to_owned();
        let is_taken =
            |letter: &str| model.params().any(|(name, _)| name == letter || name.starts_with(&format!("T{letter}_")));
        while is_taken(&letter) {
            letter.push_str(LETTERS[axis]);
        }
        let [low, high] = [range.low, range.high].map(Sym::of_float);
        let scaled = (Sym::Param(range.name.clone()) - (low.clone() + &high) / 2) / ((high - low) / 2);
        let scaled = Line::new(&letter, scaled, format!("{}, on a scale from -1 to 1", range.name));
        let mut chebyshev = vec![Sym::from(1), scaled.name.clone()];
        let highest = fit.0.iter().map(|(degrees, _)| degrees[axis]).max().unwrap_or(0);
        lines.extend((highest > 0).then_some(scaled));
        for degree in 2..=highest {
            let name = Sym::Term(format!("T{letter}"), Some(degree));
            let value = Sym::from(2) * &chebyshev[1] * &chebyshev[degree - 1] - &chebyshev[degree - 2];
            let meaning = if degree == 2 { format!("the Chebyshev polynomials in {letter}") } else { String::new() };
            lines.push(Line { name: name.clone(), value, meaning });
            chebyshev.push(name);
        }
        factors.push(chebyshev);
    }
    let mut terms = fit.0.clone();
    terms.sort_by_key(|(degrees, _)| (degrees.iter().sum::<usize>(), degrees.last().copied()));
    let term = |(degrees, coefficient): &(Vec<usize>, f64)| {
        let product = degrees
            .iter()
            .zip(&factors)
            .fold(Sym::of_float(*coefficient), |product, (&degree, all)| product * &all[degree]);
        (false, product)
    };
    lines.push(Line::new(VALUE, Sym::sum(terms.iter().map(term)), meaning));
    lines
}

/// That a param is within its `range`, with what that means.
pub(super) fn condition(range: &Range) -> (Sym, String) {
    let param = Sym::Param(range.name.clone());
    let at_most = |left: &Sym, right: &Sym| Sym::compare(Comparison::LessOrEqual, left.clone(), right.clone());
    let mut holds = at_most(&Sym::of_float(range.low), &param) * at_most(&param, &Sym::of_float(range.high));
    if let Some(step) = range.step {
        let steps = (param - Sym::of_float(range.low)) / Sym::of_float(step);
        holds = holds * at_most(&(steps.clone() - steps.of_function(Function::Floor)), &Sym::of_float(1e-9));
    }
    let in_steps = range.step.map(|step| format!(", in steps of {}", short(step))).unwrap_or_default();
    (holds, format!("{} is from {} to {}{in_steps}", range.name, short(range.low), short(range.high)))
}
