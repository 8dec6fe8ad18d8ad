//! BiCGSTAB (van der Vorst, SIAM J. Sci. Stat. Comput. 13, 1992), for an operator given as a function.
//!
//! It keeps a few vectors where GMRES keeps one for each step. That is far cheaper when a vector is as long as the
//! chain, but nothing makes its residual fall, so it may stall where GMRES would not.

use nalgebra::DVector;

use super::gmres::{End, Outcome};
use crate::arbitrary::arbitrary_numbers;

/// Products without a new lowest residual after which a cycle is given up.
const PATIENCE: u64 = 200;

/// As [`gmres::solve`](super::gmres::solve).
pub(crate) fn solve(
    mut apply: impl FnMut(&DVector<f64>) -> DVector<f64>,
    b: &DVector<f64>,
    target: f64,
    max_products: u64,
) -> Outcome {
    // The usual choice, `b` itself, can be a left eigenvector here, which ends the method at once.
    let shadow = DVector::from_iterator(b.len(), arbitrary_numbers().skip(7).map(|number| number - 0.5).take(b.len()));
    let mut solution = DVector::zeros(b.len());
    let mut residual = b.clone();
    let mut products = 0;
    let end = loop {
        let before = residual.norm();
        if before <= (2.0 * target).max(4.0 * f64::EPSILON * solution.norm()) {
            break End::Converged;
        }
        if products + 3 > max_products {
            break End::OutOfProducts;
        }
        products += cycle(&mut apply, &shadow, residual, target, max_products - products - 1, &mut solution) + 1;
        // The residual that a cycle carries along drifts from the true one.
        residual = b - apply(&solution);
        if !residual.norm().le(&(0.5 * before)) {
            break if products + 3 > max_products { End::OutOfProducts } else { End::Stalled };
        }
    };
    Outcome { solution, products, end }
}

/// Improves `solution`, which leaves `residual`. Returns the products that it took.
fn cycle(
    apply: &mut impl FnMut(&DVector<f64>) -> DVector<f64>,
    shadow: &DVector<f64>,
    mut residual: DVector<f64>,
    target: f64,
    max_products: u64,
    solution: &mut DVector<f64>,
) -> u64 {
    let mut direction = residual.clone();
    let mut overlap = shadow.dot(&residual);
    let mut products = 0;
    let mut lowest = residual.norm();
    let mut lowest_at = 0;
    while products + 2 <= max_products && products < lowest_at + PATIENCE && lowest > target {
        let moved = apply(&direction);
        let stride = overlap / shadow.dot(&moved);
        if !stride.is_normal() {
            return products + 1;
        }
        solution.axpy(stride, &direction, 1.0);
        residual.axpy(-stride, &moved, 1.0);
        let smoothed = apply(&residual);
        let smoothing = smoothed.dot(&residual) / smoothed.dot(&smoothed);
        products += 2;
        if !smoothing.is_normal() {
            break;
        }
        solution.axpy(smoothing, &residual, 1.0);
        residual.axpy(-smoothing, &smoothed, 1.0);
        let norm = residual.dot(&residual).sqrt();
        let next_overlap = shadow.dot(&residual);
        if norm < lowest {
            lowest = norm;
            lowest_at = products;
        }
        let carried = next_overlap / overlap * stride / smoothing;
        direction.zip_zip_apply(&moved, &residual, |direction, moved, residual| {
            *direction = residual + carried * (*direction - smoothing * moved)
        });
        overlap = next_overlap;
    }
    products
}
