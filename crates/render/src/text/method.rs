//! How an answer was found, in a line.

use procchain_analysis::{ChainSize, EstimateReport, Results, SolverReport};
use procchain_model::internal::{count, counted, list, significant};

pub fn states(size: &ChainSize) -> String {
    let parts = if size.parts > 1 { format!(" in {} parts", size.parts) } else { String::new() };
    counted(count(size.states), "state") + &parts
}

pub fn estimate_line(estimate: &EstimateReport) -> String {
    format!(
        "An estimate, from {} s of combat in {} runs with seed {}. {}\n",
        count(significant(estimate.seconds, 2).round() as u64),
        count(estimate.runs),
        estimate.seed,
        meaning_of_errors(estimate)
    )
}

pub fn meaning_of_errors(estimate: &EstimateReport) -> String {
    let shown =
        Vec::from_iter(estimate.allowances.iter().map(String::as_str).filter(|name| !estimate.workings.has(name)));
    if shown.is_empty() {
        return "Each ± is one standard error.".to_owned();
    }
    format!(
        "Each ± is one standard error.\nFor {}, it is mostly an allowance for events too rare to have been seen.",
        list(shown)
    )
}

pub fn method_line(Results { chain: size, solver, estimate, .. }: &Results) -> String {
    if let Some(estimate) = estimate {
        return estimate_line(estimate);
    }
    if size.states == 0 {
        return "Exact, from the closed form.\n".to_owned();
    }
    solved_line(solver, &states(size))
}

/// How an exact answer was found, for a chain of this `size` if that is not empty.
pub fn solved_line(solver: &SolverReport, size: &str) -> String {
    let unit = if solver.method == "power" { "step" } else { "sweep" };
    let steps = solver.iterations.map_or_else(String::new, |steps| format!(" in {}", counted(count(steps), unit)));
    let error = solver.error_estimate.map(|error| format!("error about {:.0e}", error.max(f64::EPSILON)));
    let facts: Vec<String> = Some(size.to_owned()).filter(|size| !size.is_empty()).into_iter().chain(error).collect();
    format!("Exact to rounding. Solved by {}{steps}: {}.\n", solver.method, facts.join(", "))
}
