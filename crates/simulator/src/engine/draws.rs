//! The one place where a run uses its random numbers.
//!
//! Each draw books how often each of its outcomes was to be expected, which is how a rare one is known. Then an
//! observer may overrule it, and is told how it fell.

use rand::RngExt;
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::observer::Observer;
use super::state::State;
use crate::draw::Draw;

/// A chance this near to 1 may be 1 but for rounding.
const CERTAIN: f64 = 1.0 - 1e-12;

/// The chances of failure and of success.
#[inline(always)]
pub(super) fn either_way(chance: f64) -> [f64; 2] {
    [if chance < CERTAIN { 1.0 - chance } else { 0.0 }, chance]
}

impl State<'_> {
    /// Books that a `draw` with these `chances` is made so many `times`.
    #[inline(always)]
    pub(super) fn expect(&mut self, draw: Draw, chances: &[f64], times: f64) {
        let outcomes = &mut self.figures[self.script.ledger.outcomes_of(draw)..][..chances.len()];
        outcomes.iter_mut().zip(chances).for_each(|(expected, chance)| *expected += times * chance);
    }

    #[inline(always)]
    fn decide(&mut self, draw: Draw, chances: &[f64], fell: usize, observer: &mut impl Observer) -> usize {
        self.expect(draw, chances, 1.0);
        let outcome = observer.overrule(draw, chances, fell);
        observer.drawn(self, draw, chances, outcome);
        outcome
    }

    /// Whether a `draw` with this `chance` succeeds.
    #[inline(always)]
    pub(super) fn toss(&mut self, draw: Draw, chance: f64, random: &mut Random, observer: &mut impl Observer) -> bool {
        self.decide(draw, &either_way(chance), usize::from(random.random::<f64>() < chance), observer) == 1
    }

    /// One of the outcomes that have these `chances`; `None` if those are all 0.
    pub(super) fn choose(
        &mut self,
        draw: Draw,
        chances: &[f64],
        random: &mut Random,
        observer: &mut impl Observer,
    ) -> Option<usize> {
        let mut rest = random.random::<f64>();
        let found = chances.iter().position(|chance| {
            rest -= chance;
            rest < 0.0
        });
        // The chances may sum to a hair under 1.
        let fell = found.or_else(|| chances.iter().rposition(|&chance| chance > 0.0))?;
        Some(self.decide(draw, chances, fell, observer))
    }
}

/// Where in a range a value falls, from 0 to just under 1.
pub(super) fn place_in_range(random: &mut Random, observer: &mut impl Observer) -> f64 {
    observer.overrule_value(Draw::Range, random.random())
}

/// The time until a `Random` `trigger` with this mean `interval` next fires.
#[inline(always)]
pub(super) fn wait(trigger: usize, interval: f64, random: &mut Random, observer: &mut impl Observer) -> f64 {
    observer.overrule_value(Draw::Wait(trigger), random.sample::<f64, _>(Exp1) * interval)
}

/// The failures before the first success of a draw with this `chance`, all at once. An observer that must see each draw
/// allows no such jump.
pub(super) fn failures(chance: f64, random: &mut Random) -> f64 {
    if chance > 0.0 { (random.sample::<f64, _>(Exp1) / -(-chance).ln_1p()).floor() } else { f64::INFINITY }
}
