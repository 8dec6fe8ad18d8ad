//! What a user is told, once, when exact work is long.

use std::time::Duration;

use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, Setting, Terms, error, in_terms};
use procchain_model::remedy;
use procchain_solver::Progress;

/// How long work goes on before the notice.
const PATIENCE: Duration = Duration::from_secs(2);

/// Set to anything, this variable keeps the notice back.
const QUIET: &str = "PROCCHAIN_QUIET";

/// When to give the notice.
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

/// It names each quicker way that can be put in these `terms`, and has not been taken. There is none once the work
/// that `progress` follows has turned to an estimate.
pub fn notice(about: About, progress: &Progress, terms: &dyn Terms) -> Option<Diagnostic> {
    let mut report = error("the exact answer is taking a while").warning();
    if about == About::Model {
        report = report
            .help(match progress.may_estimate() {
                true => remedy![Setting::Method.to("estimate"), " goes straight to an estimate"],
                false => remedy![
                    "with ",
                    Setting::Estimate,
                    ", an answer that would take over a second is estimated instead"
                ],
            })
            .help(remedy![Setting::NoCounts, " leaves out the distribution of counts"])
            .help("timers are quicker with a coarser `tick`, stacks with a lower cap, and a sweep with fewer points");
    }
    progress.is_all_exact().then(|| in_terms(&report, terms))
}

#[cfg(test)]
mod tests {
    use procchain_model::internal::{Mention, Terms};

    use procchain_solver::Progress;

    use super::{About, notice};

    struct EverySetting;

    impl Terms for EverySetting {
        fn term(&self, _: &Mention) -> Option<String> {
            Some("a flag".to_owned())
        }
    }

    fn text(about: About, progress: &Progress) -> Option<String> {
        notice(about, progress, &EverySetting).map(|notice| notice.to_string())
    }

    #[test]
    fn a_bare_chain_is_not_offered_the_quicker_ways_of_a_model() {
        let [model, chain] = [About::Model, About::BareChain].map(|about| text(about, &Progress::default()).unwrap());
        assert!(model.contains("is estimated instead") && model.contains("`tick`"), "{model}");
        assert!(chain.contains("taking a while") && !chain.contains("help"), "{chain}");
    }

    #[test]
    fn an_estimate_is_not_offered_to_one_who_has_allowed_it() {
        let progress = Progress::default();
        progress.muted().allow_estimate();
        let allowed = text(About::Model, &progress).unwrap();
        assert!(allowed.contains("straight to an estimate") && !allowed.contains("instead"), "{allowed}");
        progress.begin_sampling();
        assert_eq!(text(About::Model, &progress), None);
    }
}
