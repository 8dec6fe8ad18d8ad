//! What a user is told, once, when exact work is long.

use std::time::Duration;

use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, Setting, Terms, error, in_terms};
use procchain_model::remedy;

/// How long work goes on before the notice.
const PATIENCE: Duration = Duration::from_secs(2);

/// Set to anything, this variable keeps the notice back.
const QUIET: &str = "PROCCHAIN_QUIET";

/// When to give the notice, if all the work up to then has been exact.
pub fn due_after() -> Option<Duration> {
    std::env::var_os(QUIET).is_none().then_some(PATIENCE)
}

/// It names each quicker way that can be put in these `terms`.
pub fn notice(terms: &dyn Terms) -> Diagnostic {
    let report = error("the exact answer is taking a while")
        .warning()
        .help(remedy!["with ", Setting::Estimate, ", an answer that would take over a second is estimated instead"])
        .help(remedy![Setting::NoCounts, " leaves out the distribution of counts"])
        .help("a coarser `tick`, or fewer points or steps, is quicker too");
    in_terms(&report, terms)
}
