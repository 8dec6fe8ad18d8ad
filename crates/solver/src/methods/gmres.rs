//! Restarted GMRES (Saad and Schultz, SIAM J. Sci. Stat. Comput. 7, 1986), for an operator given as a function.

use nalgebra::DVector;

/// The most numbers to keep in the Krylov basis.
const BASIS_NUMBERS: usize = 40_000_000;

/// Why the iteration ended.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum End {
    Converged,
    /// A whole cycle barely lowered the residual.
    Stalled,
    OutOfProducts,
}

pub(crate) struct Outcome {
    pub solution: DVector<f64>,
    pub products: u64,
    pub end: End,
}

/// Solves `A·x = b` from `x = 0` until the residual's 2-norm is at most `target`, with `apply(v) = A·v`.
pub(super) fn solve(
    mut apply: impl FnMut(&DVector<f64>) -> DVector<f64>,
    b: &DVector<f64>,
    target: f64,
    max_products: u64,
) -> Outcome {
    let cycle_length = (BASIS_NUMBERS / b.len()).clamp(10, 120) as u64;
    let mut solution = DVector::zeros(b.len());
    let mut residual = b.clone();
    let mut products = 0;
    let end = loop {
        let before = residual.norm();
        if before <= target {
            break End::Converged;
        }
        if products >= max_products {
            break End::OutOfProducts;
        }
        let (steps, predicted) =
            cycle(&mut apply, &residual, target, cycle_length.min(max_products - products), &mut solution);
        products += steps;
        if predicted <= target {
            break End::Converged;
        }
        if products >= max_products {
            break End::OutOfProducts;
        }
        residual = b - apply(&solution);
        products += 1;
        if !residual.norm().le(&(0.9 * before)) {
            break End::Stalled;
        }
    };
    Outcome { solution, products, end }
}

/// Adds to `solution` the best correction from at most `steps` Krylov vectors. Returns how many it took, and the norm
/// of the residual that they predict.
fn cycle(
    apply: &mut impl FnMut(&DVector<f64>) -> DVector<f64>,
    residual: &DVector<f64>,
    target: f64,
    steps: u64,
    solution: &mut DVector<f64>,
) -> (u64, f64) {
    let mut basis = vec![residual.normalize()];
    // The Hessenberg matrix by columns and the right-hand side, both kept triangular by Givens rotations.
    let mut triangle: Vec<Vec<f64>> = Vec::new();
    let mut projected = vec![residual.norm()];
    let mut rotations: Vec<(f64, f64)> = Vec::new();
    let mut products = 0;
    for k in 0..steps as usize {
        let mut next = apply(&basis[k]);
        products += 1;
        let orthogonalise = |vector: &DVector<f64>| {
            let overlap = vector.dot(&next);
            next.axpy(-overlap, vector, 1.0);
            overlap
        };
        let mut column: Vec<f64> = basis.iter().map(orthogonalise).collect();
        for (i, &(cos, sin)) in rotations.iter().enumerate() {
            (column[i], column[i + 1]) = (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }
        let below = next.norm();
        let diagonal = column[k].hypot(below);
        if !diagonal.is_normal() {
            break;
        }
        let cos = column[k] / diagonal;
        let sin = below / diagonal;
        column[k] = diagonal;
        triangle.push(column);
        rotations.push((cos, sin));
        projected.push(-sin * projected[k]);
        projected[k] *= cos;
        if projected[k + 1].abs() <= target {
            break;
        }
        basis.push(next / below);
    }

    let predicted = projected[triangle.len()].abs();
    for (k, column) in triangle.iter().enumerate().rev() {
        let coefficient = projected[k] / column[k];
        projected.iter_mut().zip(&column[..k]).for_each(|(entry, above)| *entry -= coefficient * above);
        solution.axpy(coefficient, &basis[k], 1.0);
    }
    (products, predicted)
}
