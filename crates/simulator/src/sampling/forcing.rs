//! Forced runs, which go where fair ones seldom do.
//!
//! For a while, draws are overruled: a proc always succeeds, say, or a loot table gives its rarest entry. Then the run
//! is *released*, and its draws are fair again. No outcome without a chance is ever forced, so a forced run reaches
//! only states that the model can reach. No figure is estimated from one: it only tests how far the others can be
//! trusted.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::effort::{Fault, Stream};
use crate::engine::{Draw, Observer, Run, State};
use crate::scale::{longest_timer, work_with_jumps};
use crate::script::Script;

/// The most rolls in one forcing.
const MAX_ROLLS: f64 = 1e5;

/// The most draws to overrule in one moment. A proc that fires its own trigger would otherwise never stop.
const MAX_OVERRULED: u32 = 200;

/// A chance this near to 1 may be 1 but for rounding, so it is never made to fail.
const CERTAIN: f64 = 1.0 - 1e-12;

/// How one draw is overruled.
#[derive(Clone, Copy)]
enum Lean {
    Fair,
    Yes,
    No,
    /// To whichever outcome is the less likely.
    Unlikely,
    /// To either with equal odds.
    Coin,
}

/// How the choice of a `OneOf` is overruled.
#[derive(Clone, Copy)]
enum Pick {
    Fair,
    /// To the one that lies so far along those that are possible, from 0 to just under 1.
    Along(f64),
    Rarest,
}

/// Overrules the draws of a run, and lets `inner` watch it as well.
pub(super) struct Forcing<'a, O> {
    inner: &'a mut O,
    /// By proc.
    attempts: Vec<Lean>,
    rolls: Vec<Lean>,
    /// By `OneOf`.
    choices: Vec<Pick>,
    /// Where in its range every `Between` falls, unless they are fair.
    share: Option<f64>,
    /// For each trigger, the longest that it may wait, if it is `Random`.
    longest_waits: Vec<f64>,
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
    /// One that tosses a coin for every draw, and is never released.
    pub fn of_coins(run: &mut Run, inner: &'a mut O) -> Self {
        let script = run.state().script;
        let coins = vec![Lean::Coin; script.rules.procs.len()];
        Self {
            inner,
            attempts: coins.clone(),
            rolls: coins,
            choices: vec![Pick::Fair; script.choices.len()],
            share: None,
            longest_waits: vec![f64::INFINITY; script.rules.triggers().len()],
            random: run.side_generator(),
            release: f64::INFINITY,
            overruled_now: 0,
            is_stopped_by_inner: false,
        }
    }

    /// Three `variant`s in eight lean all their rolls one way. In the rest, each roll has a lean of its own.
    fn at_random(run: &mut Run, variant: usize, longest: f64, inner: &'a mut O) -> Self {
        let mut forcing = Self::of_coins(run, inner);
        let random = &mut forcing.random;
        let shared = [Lean::Yes, Lean::No, Lean::Unlikely].get(variant % 8).copied();
        for (attempt, roll) in forcing.attempts.iter_mut().zip(&mut forcing.rolls) {
            let [own, other] = [(); 2].map(|()| [Lean::Fair, Lean::Yes, Lean::No][random.random_range(0..3)]);
            *roll = shared.unwrap_or(own);
            *attempt = if let Lean::Yes | Lean::Unlikely = roll { Lean::Yes } else { other };
        }
        for pick in &mut forcing.choices {
            *pick = match random.random_range(0..4) {
                0 => Pick::Fair,
                1 => Pick::Along(random.random()),
                _ => Pick::Rarest,
            };
        }
        // Half of the forcings are long enough to fill a counter. The others are of any length, down to a moment.
        let share: f64 = if random.random() { random.random_range(0.5..1.0) } else { random.random::<f64>().powi(6) };
        forcing.release = run.state().time() + share * longest;
        forcing.longest_waits.iter_mut().filter(|_| random.random()).for_each(|wait| *wait = longest / 4.0);
        forcing.share = [None, Some(1e-6), Some(1.0 - 1e-6)][random.random_range(0..3)];
        forcing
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

    fn overrule(&mut self, draw: Draw, chance: f64, fell: bool) -> bool {
        let lean = match draw {
            Draw::Attempt(proc) => self.attempts[proc],
            Draw::Roll(proc) => self.rolls[proc],
        };
        let forced = match lean {
            _ if chance <= 0.0 || chance >= CERTAIN => fell,
            Lean::Fair => fell,
            Lean::Yes => true,
            Lean::No => false,
            Lean::Unlikely => chance < 0.5,
            Lean::Coin => self.random.random(),
        };
        self.force(forced, fell)
    }

    fn overrule_choice(&mut self, number: usize, chances: &[f64], fell: usize) -> usize {
        let possible = || (0..chances.len()).filter(|&choice| chances[choice] > 0.0);
        let forced = match self.choices[number] {
            Pick::Fair => None,
            Pick::Along(share) => possible().nth((share * possible().count() as f64) as usize),
            Pick::Rarest => possible().min_by(|&a, &b| chances[a].total_cmp(&chances[b])),
        };
        self.force(forced.unwrap_or(fell), fell)
    }

    fn overrule_share(&mut self, fell: f64) -> f64 {
        self.force(self.share.unwrap_or(fell), fell)
    }

    fn needs_next_instant(&self) -> bool {
        self.inner.needs_next_instant()
    }

    fn overrule_wait(&mut self, trigger: usize, fell: f64) -> f64 {
        self.force(fell.min(self.longest_waits[trigger]), fell)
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
