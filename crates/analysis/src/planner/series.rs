//! One question at many points.

use procchain_builder::internal::{Part, most_states};
use procchain_model::Model;
use procchain_model::internal::rules_of;

use crate::common::options::Options;
use crate::common::parallel::each_index;

/// What `attempt` gives at each of so many `points`, where `model_at` gives the model, if it is a legal one.
///
/// Each point has the budget that it would have alone, and so gets the same verdict. But a refusal carries over to a
/// chain with the same states or more, so the end whose chain may be smaller goes first, before the rest share the
/// cores.
pub(crate) fn each_point<T: Send>(
    points: usize,
    model_at: impl Fn(usize) -> Option<Model>,
    options: &Options,
    attempt: impl Fn(usize, &Options) -> T + Sync,
) -> Vec<T> {
    if points < 2 {
        return each_index(points, |point| attempt(point, options));
    }
    let options = &options.clone().sharing_refusals();
    let bound = |point: usize| {
        model_at(point).map_or(f64::INFINITY, |model| most_states(rules_of(&model), Part::whole(rules_of(&model))))
    };
    let is_reversed = bound(points - 1) < bound(0);
    let in_turn = |turn: usize| attempt(if is_reversed { points - 1 - turn } else { turn }, options);
    let mut found = vec![in_turn(0)];
    found.extend(each_index(points - 1, |later| in_turn(later + 1)));
    if is_reversed {
        found.reverse();
    }
    found
}
