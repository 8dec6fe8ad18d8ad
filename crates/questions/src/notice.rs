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

/// What the work is about.
#[derive(Clone, Copy, PartialEq)]
pub enum About {
    Model,
    /// It is never estimated and has no tick, so there is no quicker way to name.
    BareChain,
}

/// It names each quicker way that can be put in these `terms`.
pub fn notice(about: About, terms: &dyn Terms) -> Diagnostic {
    let report = error("the exact answer is taking a while").warning();
    if about == About::BareChain {
        return report;
    }
    let report = report
        .help(remedy!["with ", Setting::Estimate, ", an answer that would take over a second is estimated instead"])
        .help(remedy![Setting::NoCounts, " leaves out the distribution of counts"])
        .help("a coarser `tick`, or fewer points or steps, is quicker too");
    in_terms(&report, terms)
}

#[cfg(test)]
mod tests {
    use procchain_model::internal::{Mention, Terms};

    use super::{About, notice};

    struct EverySetting;

    impl Terms for EverySetting {
        fn term(&self, _: &Mention) -> Option<String> {
            Some("a flag".to_owned())
        }
    }

    #[test]
    fn a_bare_chain_is_not_offered_the_quicker_ways_of_a_model() {
        let [model, chain] = [About::Model, About::BareChain].map(|about| notice(about, &EverySetting).to_string());
        assert!(model.contains("is estimated instead") && model.contains("`tick`"), "{model}");
        assert!(chain.contains("taking a while") && !chain.contains("help"), "{chain}");
    }
}
