//! Least squares, with the terms taken one at a time: each is the one that explains most of what is left.

use itertools::Itertools;

use super::grid::Range;
use super::samples::Sample;

/// How many standard errors a term must explain to be more than noise.
const SIGNIFICANT: f64 = 3.0;

/// The degree of a term in each param.
pub(super) type Degrees = Vec<usize>;

/// A sum of terms, each with its coefficient.
#[derive(Clone)]
pub(super) struct Polynomial(pub Vec<(Degrees, f64)>);

impl Polynomial {
    pub fn at(&self, point: &[f64], ranges: &[Range]) -> f64 {
        self.0.iter().map(|(degrees, coefficient)| coefficient * term_at(degrees, point, ranges)).sum()
    }
}

fn term_at(degrees: &[usize], point: &[f64], ranges: &[Range]) -> f64 {
    let chebyshev = |degree: usize, x: f64| (0..degree).fold((1.0, x), |(own, next), _| (next, 2.0 * x * next - own)).0;
    degrees
        .iter()
        .zip(point)
        .zip(ranges)
        .map(|((&degree, &value), range)| chebyshev(degree, range.scaled(value)))
        .product()
}

/// A term that has not been taken, less what those that have can stand in for.
struct Candidate {
    degrees: Degrees,
    /// What remains of it at each node.
    values: Vec<f64>,
    /// How much of each term so far has been taken off.
    taken_off: Vec<f64>,
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// The best polynomial found with one term, then with two, and so on while another term is more than noise. This is
/// Gram and Schmidt's process, with the term chosen at each step.
pub(super) fn polynomials(nodes: &[Sample], ranges: &[Range], highest: &[usize]) -> impl Iterator<Item = Polynomial> {
    let candidate = |degrees: Degrees| Candidate {
        values: nodes.iter().map(|node| term_at(&degrees, &node.point, ranges)).collect(),
        degrees,
        taken_off: Vec::new(),
    };
    let mut candidates =
        Vec::from_iter(highest.iter().map(|&degree| 0..=degree).multi_cartesian_product().map(candidate));
    let mut residuals = Vec::from_iter(nodes.iter().map(|node| node.value));
    let mut fit = Polynomial(Vec::new());
    std::iter::from_fn(move || {
        let explained = |candidate: &Candidate| {
            let overlap = dot(&candidate.values, &residuals).abs();
            let noise = candidate
                .values
                .iter()
                .zip(nodes)
                .map(|(value, node)| (value * node.error).powi(2))
                .sum::<f64>()
                .sqrt();
            let size = dot(&candidate.values, &candidate.values).sqrt();
            if overlap > SIGNIFICANT * noise && size > 1e-6 { overlap / size } else { 0.0 }
        };
        let best =
            candidates.iter().map(explained).enumerate().filter(|gain| gain.1 > 0.0).max_by(|a, b| a.1.total_cmp(&b.1));
        // The constant comes first.
        let chosen = candidates.remove(if fit.0.is_empty() { 0 } else { best?.0 });
        let square = dot(&chosen.values, &chosen.values);
        let take_off = |values: &mut [f64]| {
            let amount = dot(values, &chosen.values) / square;
            values.iter_mut().zip(&chosen.values).for_each(|(value, own)| *value -= amount * own);
            amount
        };
        for other in &mut candidates {
            let amount = take_off(&mut other.values);
            other.taken_off.iter_mut().zip(&chosen.taken_off).for_each(|(earlier, own)| *earlier -= amount * own);
            other.taken_off.push(amount);
        }
        let amount = take_off(&mut residuals);
        fit.0.iter_mut().zip(&chosen.taken_off).for_each(|((_, coefficient), own)| *coefficient -= amount * own);
        fit.0.push((chosen.degrees, amount));
        Some(fit.clone())
    })
}
