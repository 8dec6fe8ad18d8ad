//! Quantiles of a distribution over 0, 1, 2, …

use procchain_solver::internal::Sum;

/// The least index whose cumulative chance reaches `share`, forgiving rounding.
pub(crate) fn quantile(chances: &[f64], share: f64) -> Option<usize> {
    let mut within = Sum::default();
    chances.iter().position(|&chance| {
        within.add(chance);
        within.value() >= share - 1e-12
    })
}
