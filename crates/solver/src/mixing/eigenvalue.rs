//! The modulus of the second eigenvalue, where the decay of a difference bears it out.
//!
//! Countdowns make a matrix nearly nilpotent, and then rounding alone moves its eigenvalues far: a dense routine finds
//! 0.5 where all are 0. So a difference is stepped until it lies in a few slow modes, whose eigenvalues Arnoldi's
//! method finds. The largest counts only if it comes out the same after twice the steps, and the difference did shrink
//! at that rate.

use nalgebra::{DMatrix, DVector};

use crate::arbitrary::arbitrary_numbers;
use crate::columns::Columns;

/// The most slow modes to tell apart.
const MAX_MODES: usize = 12;

/// How much of a vector may lie outside those modes.
const OUTSIDE: f64 = 1e-10;

/// A step that leaves less of a difference than this has left only rounding.
const COLLAPSE: f64 = 1e-9;

const MAX_STEPS: usize = 1 << 17;

/// For the states that `starts` can reach, which end in one class with no period and with this `long_run`. It spends at
/// most some `operations`.
///
/// # Errors
/// Why there is no value to trust.
pub(super) fn second_eigenvalue(
    columns: &Columns<f64>,
    starts: &[usize],
    long_run: &[f64],
    operations: f64,
) -> Result<f64, &'static str> {
    let reached = columns.reach(starts.iter().copied(), |_| true);
    let long_run = DVector::from_column_slice(long_run);
    if reached.len() == 1 {
        return Err("the start is the only state");
    }
    // Rounding would otherwise bring back the first mode, which never shrinks.
    let centred = |vector: DVector<f64>| &vector - &long_run * vector.sum();
    let step = |vector: &DVector<f64>| {
        let mut next = DVector::zeros(vector.len());
        columns.step(vector.as_slice(), next.as_mut_slice());
        centred(next)
    };
    let mut difference = DVector::zeros(long_run.len());
    reached.iter().zip(arbitrary_numbers()).for_each(|(&state, number)| difference[state] = number - 0.5);
    difference = centred(difference).normalize();

    // A countdown can pass for a mode until it runs out.
    let least_steps = 2 * farthest(columns, starts, &reached) + 16;
    let mut checkpoint = least_steps;
    let mut earlier = None::<f64>;
    let mut log_shrinkage = 0.0;
    for steps in 1..=((operations / (2.0 * columns.step_cost())) as usize).min(MAX_STEPS.max(8 * least_steps)) {
        difference = step(&difference);
        let kept = difference.normalize_mut();
        match kept {
            ..1e-14 if steps == 1 => return Ok(0.0),
            ..COLLAPSE => {
                return Err("the start is forgotten after a fixed number of steps, so no rate shows in the distances");
            }
            _ => log_shrinkage += kept.ln(),
        }
        if steps == checkpoint {
            let modulus = largest_modulus(&difference, step);
            let is_borne_out = |modulus: &f64| {
                earlier.is_some_and(|earlier| (earlier - modulus).abs() <= 1e-9)
                    && (log_shrinkage - (steps / 2) as f64 * modulus.ln()).abs() <= 3.0
            };
            if let Some(modulus) = modulus.filter(is_borne_out) {
                return Ok(modulus.min(1.0));
            }
            checkpoint *= 2;
            earlier = modulus;
            log_shrinkage = 0.0;
        }
    }
    Err("the distances do not settle on one rate within the limit on work")
}

/// The most steps that it takes to get from `starts` to one of `reached`, which are nearest first.
fn farthest(columns: &Columns<f64>, starts: &[usize], reached: &[usize]) -> usize {
    let mut steps = vec![usize::MAX; columns.states()];
    starts.iter().for_each(|&start| steps[start] = 0);
    for &state in reached {
        columns.moves(state).for_each(|(target, _)| steps[target] = steps[target].min(steps[state] + 1));
    }
    steps[reached[reached.len() - 1]]
}

/// Among the modes of the unit vector `first`, if those are few.
fn largest_modulus(first: &DVector<f64>, step: impl Fn(&DVector<f64>) -> DVector<f64>) -> Option<f64> {
    let mut basis = vec![first.clone()];
    let mut hessenberg = DMatrix::<f64>::zeros(MAX_MODES + 1, MAX_MODES);
    for column in 0..MAX_MODES {
        let mut next = step(&basis[column]);
        // Twice, as once leaves rounding errors in the basis.
        for (row, earlier) in basis.iter().enumerate().chain(basis.iter().enumerate()) {
            let along = earlier.dot(&next);
            next.axpy(-along, earlier, 1.0);
            hessenberg[(row, column)] += along;
        }
        hessenberg[(column + 1, column)] = next.norm();
        if next.norm() < OUTSIDE {
            let schur =
                hessenberg.view((0, 0), (column + 1, column + 1)).into_owned().try_schur(f64::EPSILON, 10_000)?;
            return schur.complex_eigenvalues().iter().map(|value| value.re.hypot(value.im)).reduce(f64::max);
        }
        basis.push(next.normalize());
    }
    None
}
