//! The value of a param that meets a target.

use procchain_analysis::Fit;
use procchain_analysis::internal::Unit;
use procchain_model::Model;
use procchain_model::internal::short;

use super::method::estimate_line;
use super::numbers::{decimals, measured, rounded};
use super::summary::results;
use super::until::Wording;
use super::{gaps, until};

/// What was asked of a fit.
pub struct Target<'a> {
    pub param: &'a str,
    pub metric: &'a str,
    pub value: f64,
}

/// The value that was found, and the whole answer there. `wording` is for a metric of a goal.
pub fn answer(model: &Model, target: &Target, fit: &Fit, wording: &Wording) -> String {
    let value =
        fit.standard_error.map_or_else(|| short(fit.value), |error| measured(fit.value, Some(error), Unit::Plain));
    let mut sections = vec![format!("{} = {value} gives {} = {}\n", target.param, target.metric, short(target.value))];
    // For gaps and goals this is only the heading.
    sections.push(results(&fit.results));
    match (&fit.gaps, &fit.until) {
        (Some(waits), _) => sections.extend(gaps::sections(waits, model.counts_tries())),
        (_, Some(way)) => sections.extend(until::sections(way, wording)),
        (None, None) => sections.extend(fit.results.estimate.as_ref().map(estimate_line)),
    }
    sections.join("\n")
}

/// The warning for an exact `fit` that is not quite at the `target` value.
pub fn miss(target: f64, fit: &Fit) -> Option<String> {
    (fit.standard_error.is_none() && fit.miss.abs() > 1e-9 * target.abs().max(1.0)).then(|| {
        format!("this misses the target by {:.1e}: more digits would give times that add up too many states", fit.miss)
    })
}

/// Those of any `fit` of `param`.
pub fn warnings(param: &str, fit: &Fit) -> Vec<String> {
    let mut warnings = fit.warnings.clone();
    if let Some(skipped) = &fit.skipped {
        warnings.push(format!("part of the range was not searched: {}", skipped.diagnostic().message()));
    }
    if !fit.others.is_empty() {
        let shown = |other: f64| match fit.standard_error.filter(|&error| error > 0.0) {
            Some(error) => format!("about {}", rounded(other, decimals(error))),
            None => short(other),
        };
        let (named, rest) = fit.others.split_at(fit.others.len().min(5));
        let mut others = Vec::from_iter(named.iter().copied().map(shown));
        others.extend((!rest.is_empty()).then(|| format!("and {} more", rest.len())));
        warnings.push(format!(
            "several values of `{param}` meet the target, and this is the lowest found; others are {}",
            others.join(", ")
        ));
    }
    warnings
}
