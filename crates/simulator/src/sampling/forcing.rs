//! Forced runs, which go where fair ones seldom do.
//!
//! For a while, draws are overruled: a proc always succeeds, say, or a loot table gives its rarest entry. Then the run
//! is *released*, and its draws are fair again. No outcome without a chance is ever forced, so a forced run reaches
//! only states that the model can reach. No figure is estimated from one: it only tests how far the others can be
//! trusted.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::effort::{Fault, Stream};
use crate::draw::Draw;
use crate::engine::{Observer, Run, State};
use crate::ledger::Ledger;
use crate::scale::{longest_timer, work_with_jumps};
use crate::script::Script;

/// The most rolls in one forcing. A hundred forcings then take a tenth of a second.
const MAX_ROLLS: f64 = 1e5;

/// The most draws to overrule in one moment. A proc that fires its own trigger would otherwise never stop.
const MAX_OVERRULED: u32 = 200;

/// How near a forced value comes to the end of its range. The very end of a range of seconds has no chance.
const EDGE: f64 = 1e-6;

/// The firings that a forced `Random` trigger has at least, in the longest forcing.
const FORCED_FIRINGS: f64 = 4.0;

/// How one draw is overruled. A wait that is not fair is cut short.
#[derive(Clone, Copy, PartialEq)]
enum Lean {
    Fair,
    /// To the outcome that lies so far along those that are possible, from 0 to just under 1.
    Along(f64),
    /// To the least likely.
    Unlikely,
    /// To any with equal odds; in a range, to either end.
    Coin,
}

const NO: Lean = Lean::Along(EDGE);
const YES: Lean = Lean::Along(1.0 - EDGE);

/// Overrules the draws of a run, and lets `inner` watch it as well.
pub(super) struct Forcing<'a, O> {
    inner: &'a mut O,
    ledger: &'a Ledger,
    /// That of each draw, at the place of its first outcome.
    leans: Vec<Lean>,
    longest_wait: f64,
    random: Random,
    /// From this time on, a moment that overrules a draw is the last. So a rare proc is released with its buff just
    /// begun.
    release: f64,
    overruled_now: u32,
    is_stopped_by_inner: bool,
}

/// How long forcing must be to fill every counter, as far as that is affordable and at `most`.
pub(super) fn longest_forcing(script: &Script, most: f64) -> f64 {
    let highest_cap = script.rules.buffs.iter().map(|buff| buff.max_stacks).max().unwrap_or(0);
    let to_fill = f64::from(highest_cap + 1) * longest_timer(script.rules);
    to_fill.min(MAX_ROLLS / work_with_jumps(script, 0.0)).min(most)
}

/// Forces `run` in a way of the stream's own, for up to twice `longest`. Returns whether `observer` stopped it.
pub(super) fn force(stream: &Stream, run: &mut Run, longest: f64, observer: &mut impl Observer) -> Result<bool, Fault> {
    let mut forcing = Forcing::at_random(run, stream.index, longest, observer);
    stream.watch(run, 2.0 * longest, &mut forcing)?;
    Ok(forcing.is_stopped_by_inner)
}

impl<'a, O> Forcing<'a, O> {
    /// One that tosses a coin for every draw of every kind, over a `time`, and is never released.
    pub fn of_coins<'script: 'a>(run: &mut Run<'script>, time: f64, inner: &'a mut O) -> Self {
        let ledger = &run.state().script.ledger;
        Self {
            inner,
            ledger,
            leans: vec![Lean::Coin; ledger.outcomes().len()],
            longest_wait: time / FORCED_FIRINGS,
            random: run.side_generator(),
            release: f64::INFINITY,
            overruled_now: 0,
            is_stopped_by_inner: false,
        }
    }

    /// Three `variant`s in eight lean all their rolls one way. In the rest, each roll has a lean of its own, as every
    /// other draw has in all.
    fn at_random<'script: 'a>(run: &mut Run<'script>, variant: usize, longest: f64, inner: &'a mut O) -> Self {
        let mut forcing = Self::of_coins(run, longest, inner);
        for lean in &mut forcing.leans {
            let along = Lean::Along(forcing.random.random());
            *lean = [Lean::Fair, Lean::Fair, NO, YES, along, Lean::Unlikely, Lean::Unlikely, Lean::Coin]
                [forcing.random.random_range(0..8)];
        }
        let shared = [YES, NO, Lean::Unlikely].get(variant % 8).copied();
        for roller in run.state().script.attempts().map(|attempt| attempt.roller()) {
            let [own, other] = [(); 2].map(|()| [Lean::Fair, YES, NO][forcing.random.random_range(0..3)]);
            let roll = shared.unwrap_or(own);
            *forcing.lean(Draw::Roll(roller)) = roll;
            // A roll can be forced only if it is attempted.
            *forcing.lean(Draw::Attempt(roller)) = if roll == YES || roll == Lean::Unlikely { YES } else { other };
        }
        // Half of the forcings are long enough to fill a counter. The others are of any length, down to a moment.
        let random = &mut forcing.random;
        let share: f64 = if random.random() { random.random_range(0.5..1.0) } else { random.random::<f64>().powi(6) };
        forcing.release = run.state().time() + share * longest;
        forcing
    }

    fn lean(&mut self, draw: Draw) -> &mut Lean {
        &mut self.leans[self.ledger.outcomes_of(draw) - self.ledger.outcomes().start]
    }

    /// `forced` in place of what `fell`, unless this moment has had too many such.
    fn force<T: PartialEq>(&mut self, forced: T, fell: T) -> T {
        if forced == fell || self.overruled_now == MAX_OVERRULED {
            return fell;
        }
        self.overruled_now += 1;
        forced
    }
}

impl<O: Observer> Observer for Forcing<'_, O> {
    /// A draw that is jumped over cannot be overruled.
    const JUMP_BELOW: f64 = 0.0;

    fn overrule(&mut self, draw: Draw, chances: &[f64], fell: usize) -> usize {
        let possible = || (0..chances.len()).filter(|&outcome| chances[outcome] > 0.0);
        let along = |share: f64| possible().nth((share * possible().count() as f64) as usize);
        let forced = match *self.lean(draw) {
            Lean::Fair => None,
            Lean::Along(share) => along(share),
            Lean::Unlikely => possible().min_by(|&a, &b| chances[a].total_cmp(&chances[b])),
            Lean::Coin => along(self.random.random()),
        };
        self.force(forced.unwrap_or(fell), fell)
    }

    fn overrule_value(&mut self, draw: Draw, fell: f64) -> f64 {
        let forced = match (*self.lean(draw), draw) {
            (Lean::Fair, _) => fell,
            // At a time of its own, since an even one might keep step with the model's rhythms.
            (_, Draw::Wait(_)) if fell > self.longest_wait => self.longest_wait * self.random.random_range(0.5..1.0),
            (_, Draw::Wait(_)) => fell,
            (Lean::Along(share), _) => share,
            (Lean::Unlikely | Lean::Coin, _) => [EDGE, 1.0 - EDGE][self.random.random_range(0..2)],
        };
        self.force(forced, fell)
    }

    fn needs_next_instant(&self) -> bool {
        self.inner.needs_next_instant()
    }

    fn firing(&mut self, state: &State, trigger: usize) {
        self.inner.firing(state, trigger);
    }

    fn outcome(&mut self, state: &State, proc: usize, success: bool) {
        self.inner.outcome(state, proc, success);
    }

    fn moment_over(&mut self, state: &State) -> bool {
        let has_overruled = std::mem::take(&mut self.overruled_now) > 0;
        self.is_stopped_by_inner = self.inner.moment_over(state);
        self.is_stopped_by_inner || has_overruled && state.time() >= self.release
    }
}
