//! One question at many points, where a chain that is too large should be found out once and not at each.

use procchain_builder::internal::{Part, most_states};
use procchain_model::Model;
use procchain_model::internal::rules_of;

use crate::common::options::{Options, WhenToEstimate};
use crate::common::parallel::each_index;

/// The points of a sweep or a scan.
pub(crate) struct Series<'a> {
    pub points: usize,
    /// The values that set a point apart.
    pub values_at: &'a (dyn Fn(usize) -> Vec<f64> + Sync),
    /// The model there, if it is a legal one.
    pub model_at: &'a (dyn Fn(usize) -> Option<Model> + Sync),
}

impl Series<'_> {
    /// What `attempt` gives at each point. The end whose bound on states is smaller goes first. If it may pass the
    /// limit and `has_no_chain`, the other end gets only a brief trial. If neither end has a chain, a point that lies
    /// between them and may have as many states gets only a glance. With the limit on states raised and no estimates
    /// asked for, every point gets a whole trial.
    pub fn attempt_each<T: Send>(
        &self,
        options: &Options,
        attempt: impl Fn(usize, &Options) -> T + Sync,
        has_no_chain: impl Fn(&T) -> bool,
    ) -> Vec<T> {
        let is_patient = options.builder.is_patient() && options.estimates.when != WhenToEstimate::IfNeeded;
        if self.points < 2 || is_patient {
            return each_index(self.points, |point| attempt(point, options));
        }
        let mut ends = [0, self.points - 1].map(|point| (point, self.most_states(point)));
        let is_reversed = ends[1].1 < ends[0].1;
        if is_reversed {
            ends.reverse();
        }
        let [(smaller, smaller_bound), (larger, _)] = ends;
        let first = attempt(smaller, options);
        let failed_its_trial =
            has_no_chain(&first) && smaller_bound.is_finite() && smaller_bound > options.builder.max_states as f64;
        let second = attempt(larger, &if failed_its_trial { options.with_brief_trial() } else { options.clone() });

        let are_too_large = has_no_chain(&first) && has_no_chain(&second);
        let is_alike = |point| self.is_between(point, [smaller, larger]) && self.most_states(point) >= smaller_bound;
        let glance = options.expecting_no_chain();
        let between = each_index(self.points - 2, |index| {
            attempt(index + 1, if are_too_large && is_alike(index + 1) { &glance } else { options })
        });
        let [head, tail] = if is_reversed { [second, first] } else { [first, second] };
        [head].into_iter().chain(between).chain([tail]).collect()
    }

    fn is_between(&self, point: usize, ends: [usize; 2]) -> bool {
        let [first, last] = ends.map(self.values_at);
        let ranges = first.into_iter().zip(last).map(|(first, last)| first.min(last)..=first.max(last));
        ranges.zip((self.values_at)(point)).all(|(range, value)| range.contains(&value))
    }

    /// An upper bound, which a model with triggers lacks.
    fn most_states(&self, point: usize) -> f64 {
        let model = (self.model_at)(point).filter(|model| !model.has_triggers());
        model.map_or(f64::INFINITY, |model| most_states(rules_of(&model), Part::whole(rules_of(&model))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether each of three points, none of which has a chain, gets a whole trial.
    fn whole_trials(text: &str, max_states: usize) -> Vec<bool> {
        let series =
            Series { points: 3, values_at: &|point| vec![point as f64], model_at: &|_| Model::parse(text).ok() };
        let mut options = Options::default();
        options.builder.max_states = max_states;
        series.attempt_each(&options, |_, options| options.builder.max_work == u64::MAX, |_| true)
    }

    #[test]
    fn only_a_bound_past_a_limit_that_was_not_raised_cuts_the_other_end_short() {
        let ticks = r#"(tick: 1, buffs: [(name: "b", duration: 1e5, max_stacks: 1000)],
                        procs: [(name: "p", roll: Chance(0.1), on_proc: [Apply("b")])])"#;
        assert_eq!(whole_trials(ticks, 12_000_000), [true, false, false]);
        assert_eq!(whole_trials(ticks, 13_000_000), [true; 3]);
        let triggers = r#"(triggers: [(name: "t", every: 1)], procs: [(name: "p", roll: Chance(0.1))])"#;
        assert_eq!(whole_trials(triggers, 12_000_000), [true, false, true]);
    }
}
