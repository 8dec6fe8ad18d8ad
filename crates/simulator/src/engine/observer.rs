//! Hooks into a run. Each is compiled in, so one that does nothing costs nothing.

use super::state::State;
use crate::script::Attempt;

/// A draw with two outcomes, for the proc with this index.
#[derive(Clone, Copy)]
pub(crate) enum Draw {
    /// Whether a due attempt takes place.
    Attempt(usize),
    /// Whether it succeeds.
    Roll(usize),
}

/// The *innovation* of a draw is its outcome less its mean. Each hook sees the state as it was before its draw.
pub(crate) trait Observer {
    /// With a tick: the chance below which a proc jumps to its next success, unseen by `roll`.
    const JUMP_BELOW: f64 = 0.1;

    /// The draw of whether a due attempt takes place.
    #[inline(always)]
    fn attempt(&mut self, _: &State, _: &Attempt, _innovation: f64) {}

    #[inline(always)]
    fn roll(&mut self, _: &State, _: &Attempt, _innovation: f64) {}

    /// The draw of the `OneOf` or `Weighted` with this number.
    #[inline(always)]
    fn choice(&mut self, _: &State, _number: usize, _chances: &[f64], _chosen: usize) {}

    /// The wait from one moment to the next, which a `Random` trigger may or may not end. Its innovation is whether it
    /// did, less the firings to be expected in that time.
    #[inline(always)]
    fn wait(&mut self, _: &State, _trigger: usize, _innovation: f64) {}

    /// The outcome to use for a draw with this chance, which `fell` as given.
    #[inline(always)]
    fn overrule(&mut self, _: Draw, _chance: f64, fell: bool) -> bool {
        fell
    }

    /// The choice to use for the `OneOf` with this number, which `fell` as given.
    #[inline(always)]
    fn overrule_choice(&mut self, _number: usize, _chances: &[f64], fell: usize) -> usize {
        fell
    }

    /// Where in its range a `Between` is to fall, from 0 to just under 1. It `fell` as given.
    #[inline(always)]
    fn overrule_share(&mut self, fell: f64) -> f64 {
        fell
    }

    /// With a tick: whether to stop at the next instant even if nothing happens then.
    #[inline(always)]
    fn needs_next_instant(&self) -> bool {
        false
    }

    /// The wait to use until a `Random` trigger next fires, which `fell` as given.
    #[inline(always)]
    fn overrule_wait(&mut self, _trigger: usize, fell: f64) -> f64 {
        fell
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
