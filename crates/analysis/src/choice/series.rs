//! One question at many points, where a chain that is too large should be found out once and not at each.

use procchain_builder::internal::{Part, most_states};
use procchain_model::Model;
use procchain_model::internal::rules_of;

use crate::common::options::Options;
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
    /// What `attempt` gives at each point. The two ends go first. If each `has_no_chain`, a point that lies between them
    /// and may have as many states gets only a glance.
    pub fn attempt_each<T: Send>(
        &self,
        options: &Options,
        attempt: impl Fn(usize, &Options) -> T + Sync,
        has_no_chain: impl Fn(&T) -> bool,
    ) -> Vec<T> {
        if self.points < 3 {
            return each_index(self.points, |point| attempt(point, options));
        }
        let ends = [0, self.points - 1];
        let mut found = each_index(2, |end| attempt(ends[end], options));
        let too_large =
            found.iter().all(has_no_chain).then(|| self.most_states(ends[0]).min(self.most_states(ends[1])));
        let glance = options.expecting_no_chain();
        let is_alike =
            |point| too_large.is_some_and(|states| self.is_between(point, ends) && self.most_states(point) >= states);
        let between = each_index(self.points - 2, |index| {
            attempt(index + 1, if is_alike(index + 1) { &glance } else { options })
        });
        found.splice(1..1, between);
        found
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
