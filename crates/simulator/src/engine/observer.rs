//! Hooks into a run. Each is compiled in, so one that does nothing costs nothing.

use super::state::State;
use crate::script::Attempt;

/// The *luck* of a draw is its outcome less its mean. Each hook sees the state as it was before its draw.
pub(crate) trait Observer {
    /// With a tick: the chance below which a proc jumps to its next success, unseen by `roll`.
    const JUMP_BELOW: f64 = 0.1;

    /// The draw of whether a due attempt takes place.
    #[inline(always)]
    fn attempt(&mut self, _: &State, _: &Attempt, _luck: f64) {}

    #[inline(always)]
    fn roll(&mut self, _: &State, _: &Attempt, _luck: f64) {}

    /// The draw of the `OneOf` or `Weighted` with this number.
    #[inline(always)]
    fn choice(&mut self, _: &State, _number: usize, _chosen: usize) {}

    /// The wait from one moment to the next, which a `Random` trigger may or may not end. Its luck is whether it did, less the
    /// firings to be expected in that time.
    #[inline(always)]
    fn wait(&mut self, _: &State, _trigger: usize, _luck: f64) {}

    /// An attempt has taken place.
    #[inline(always)]
    fn outcome(&mut self, _: &State, _proc: usize, _success: bool) {}

    /// A moment or instant is over, and the state says which buffs it `changed`. Returns whether to stop the run here.
    #[inline(always)]
    fn moment_over(&mut self, _: &State) -> bool {
        false
    }
}

/// A plain run.
impl Observer for () {}
