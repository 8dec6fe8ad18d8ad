//! The states on the way to a goal: those of a part, with how far the goal has got.

use procchain_model::internal::{Finish, Gauge, Number, Rules, Set, forgiving};
use smallvec::SmallVec;

use super::index::Index;
use crate::error::BuildError;
use crate::mechanics::Situations;
use crate::state::Words;
use crate::time::ticks::Instants;

/// The number of the state that stands for all that meet the goal.
pub(super) const MET: u32 = 0;

/// The count of procs in the key of the state that stands for all that have passed the budget for good.
const LOST: u64 = u64::MAX;

/// The lowest bits of a total, which are too fine to tell two states apart. Sums in another order differ there.
const ROUNDING_BITS: u32 = 10;

/// The most that one gain may come to for the goal to count as met.
#[derive(Debug, Clone, Copy)]
pub struct GainCap {
    /// Its index.
    pub gain: usize,
    /// The highest total.
    pub most: f64,
    /// Whether nothing on the way takes from the gain. Once past the budget it then stays there.
    pub never_falls: bool,
    /// Whether nothing on the way adds to it. Once within the budget it then stays there.
    pub never_rises: bool,
}

/// How far a goal has got.
#[derive(Clone)]
pub(super) struct Progress {
    /// How often its proc has fired.
    pub fired: u64,
    /// The total of each gain that is followed, in order.
    pub totals: SmallVec<[f64; 2]>,
}

/// Numbers the states from 1. A key is a packed state, the count of the goal's proc, and each total.
pub(super) struct GoalStates {
    /// How many are numbered.
    pub count: u32,
    words: usize,
    gains: usize,
    index: Index,
    /// For each state, the totals that first led to it. Going on from those keeps the rounding of keys from adding up.
    totals: Vec<f64>,
}

/// The states that some steps have led to, before they are numbered.
#[derive(Default)]
pub(super) struct Arrivals {
    pub meets_goal: Vec<bool>,
    /// For each of those that do not: its key, and then the bits of its totals.
    words: Vec<u64>,
}

impl GoalStates {
    /// For packed states of so many `words`, with the totals of so many `gains`.
    pub fn new(words: usize, gains: usize) -> Self {
        Self { count: 0, words, gains, index: Index::hashed(words + 1 + gains), totals: Vec::new() }
    }

    /// About the memory that they take.
    pub fn bytes(&self) -> usize {
        self.index.bytes() + 8 * self.totals.len()
    }

    /// The packed state with this `number`, and its progress. `None` for the one that has passed the budget.
    pub fn get(&self, number: u32) -> Option<(Words, Progress)> {
        let (state, rest) = self.index.key(number - 1).split_at(self.words);
        let totals = SmallVec::from_slice(&self.totals[(number - 1) as usize * self.gains..][..self.gains]);
        (rest[0] != LOST).then(|| (Words::from_slice(state), Progress { fired: rest[0], totals }))
    }

    /// The number of each of `arrivals`.
    pub fn number(&mut self, arrivals: &Arrivals) -> Vec<u32> {
        let key_words = self.words + 1 + self.gains;
        let mut entries = arrivals.words.chunks(key_words + self.gains);
        let number = |&meets_goal: &bool| {
            let Some(entry) = (!meets_goal).then(|| entries.next()).flatten() else { return MET };
            let number = self.index.number(&entry[..key_words], self.count);
            if number == self.count {
                self.count += 1;
                self.totals.extend(entry[key_words..].iter().copied().map(f64::from_bits));
            }
            number + 1
        };
        arrivals.meets_goal.iter().map(number).collect()
    }
}

/// Tells how far each outcome of a step has got.
pub(super) struct GoalTest<'a, S> {
    /// The gains that the goal or the budget reads.
    pub followed: Set,
    finish: &'a Finish,
    read_by_goal: Set,
    budget: Option<GainCap>,
    /// Each with whether the goal holds there, if the stacks alone decide that.
    pub situations: Situations<'a, S, Option<bool>>,
}

impl<'a, S: Number> GoalTest<'a, S> {
    pub fn new(rules: &'a Rules<S>, finish: &'a Finish, budget: Option<GainCap>) -> Self {
        let followed = finish.gains() | budget.iter().map(|budget| budget.gain).collect();
        Self {
            followed,
            finish,
            read_by_goal: finish.gains(),
            budget,
            situations: Situations::new(rules, finish.reads(rules).buffs),
        }
    }

    pub fn at_pull(&self) -> Progress {
        Progress { fired: 0, totals: self.followed.iter().map(|_| 0.0).collect() }
    }

    /// Adds `state` to `arrivals`. It is reached from one with this `progress` by a step that has `gained` so much of
    /// each gain.
    pub fn arrive(
        &mut self,
        instants: &Instants<S>,
        (state, progress): (&[u64], &Progress),
        gained: impl Fn(usize) -> f64,
        arrivals: &mut Arrivals,
    ) -> Result<(), BuildError> {
        let fired = progress.fired + u64::from(instants.mechanics.just_fired(state));
        let mut progress = Progress { fired, totals: SmallVec::from_slice(&progress.totals) };
        for (gain, total) in self.followed.iter().zip(&mut progress.totals) {
            let added = gained(gain);
            *total = forgiving::total(*total + added, total.abs().max(added.abs()));
        }
        let is_met = self.is_met(instants, state, &progress)?;
        let is_lost = self.is_past_budget(&mut progress, is_met);
        arrivals.meets_goal.push(is_met && !is_lost);
        if is_lost || !is_met {
            let words = &mut arrivals.words;
            let first = words.len();
            words.extend_from_slice(&state[..instants.words]);
            words.push(progress.fired);
            words.extend(
                progress.totals.iter().map(|total| (total.to_bits() + (1 << (ROUNDING_BITS - 1))) >> ROUNDING_BITS),
            );
            if is_lost {
                words[first..].fill(LOST);
            }
            words.extend(progress.totals.iter().map(|total| total.to_bits()));
        }
        Ok(())
    }

    fn is_met(&mut self, instants: &Instants<S>, state: &[u64], progress: &Progress) -> Result<bool, BuildError> {
        if let Finish::Procs { count, .. } = self.finish {
            return Ok(progress.fired >= *count);
        }
        let (situation, verdict) = self.situations.at(&instants.mechanics, state, None);
        if verdict.is_none() || !self.read_by_goal.is_empty() {
            situation.set_gauges(
                self.followed.iter().map(Gauge::Total).zip(progress.totals.iter().copied().map(S::from_float)),
            );
            *verdict = Some(self.finish.is_met(situation, progress.fired)?);
        }
        Ok(*verdict == Some(true))
    }

    /// Whether the budget is passed for good. A total that is within it for good is put at the budget itself, since it
    /// no longer matters.
    fn is_past_budget(&self, progress: &mut Progress, is_met: bool) -> bool {
        let Some(budget) = self.budget else { return false };
        let place = self.followed.iter().take_while(|&gain| gain != budget.gain).count();
        let is_within = forgiving::is_at_most(progress.totals[place], budget.most);
        if is_within && budget.never_rises && !self.read_by_goal.contains(budget.gain) {
            progress.totals[place] = budget.most;
        }
        !is_within && (is_met || budget.never_falls)
    }
}
