//! Hooks into a run. Each is compiled in, so one that does nothing costs nothing.

use super::state::State;
use crate::draw::Draw;

/// The *innovation* of a draw is its outcome less its mean. Each hook sees the state as it was before its draw.
pub(crate) trait Observer {
    /// With a tick: the chance below which a proc jumps to its next success, with no draw for each attempt.
    const JUMP_BELOW: f64 = 0.1;

    /// A `draw` whose outcomes have these `chances` has had this `outcome`.
    #[inline(always)]
    fn drawn(&mut self, _: &State, _: Draw, _chances: &[f64], _outcome: usize) {}

    /// The wait from one moment to the next, which a `Random` trigger may or may not end. Its innovation is whether it
    /// did, less the firings to be expected in that time.
    #[inline(always)]
    fn wait(&mut self, _: &State, _trigger: usize, _innovation: f64) {}

    /// The outcome to use for a draw with these `chances`, which `fell` as given.
    #[inline(always)]
    fn overrule(&mut self, _: Draw, _chances: &[f64], fell: usize) -> usize {
        fell
    }

    /// The same for a draw of any value: the time of a wait, or the place in a range from 0 to just under 1.
    #[inline(always)]
    fn overrule_value(&mut self, _: Draw, fell: f64) -> f64 {
        fell
    }

    /// With a tick: whether to stop at the next instant even if nothing happens then.
    #[inline(always)]
    fn needs_next_instant(&self) -> bool {
        false
    }

    /// A trigger is about to fire.
    #[inline(always)]
    fn firing(&mut self, _: &State, _trigger: usize) {}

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
