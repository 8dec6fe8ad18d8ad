//! Steps worked out once and reused.
//!
//! While a countdown is far from its end, its value does not matter to a step: each outcome either lowers it by a tick
//! or overwrites it. So states that differ only in such values share a *template*, in which an outcome is a mask of the
//! fields kept and a number to add. Templates are read off the one true step function.
//!
//! A bad-luck clock that runs freely matters only to the chance of its own roll. So the step is worked out for each
//! *variant*, in which every such roll is made to succeed or to fail. A state's chances are then a mix of those of the
//! variants.

use std::ops::Range;

use procchain_model::internal::{Number, Rules};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::rewards::Rewards;
use crate::error::BuildError;
use crate::mechanics::ForcedRoll;
use crate::state::{Field, Words};
use crate::time::ticks::{Instants, Step};
use crate::work::{self, Work};

/// Words of outcomes to keep before starting afresh.
const MAX_KEPT_EDITS: usize = 1 << 19;

struct Template<S> {
    /// Likeliest first, where the forced rolls fail.
    outcomes: Range<usize>,
    /// Where their chances begin. Each has one for each variant.
    first_chance: usize,
    timeline: u32,
    /// Without forced rolls, all its states share this record.
    reward: u32,
    /// Each forced roll: the index of its clock, and its rate if it is attempted. In the variant `r`, roll `k` succeeds
    /// if bit `k` of `r` is set.
    rolls: SmallVec<[(usize, Option<S>); 2]>,
    /// The first of its rows of event counts among the rewards. It has one for each variant.
    first_row: u32,
}

pub(crate) struct Templates<'a, S: Number> {
    instants: &'a Instants<S>,
    step: Step<'a, S>,
    by_signature: FxHashMap<Words, usize>,
    signature: Vec<u64>,
    /// The template of the last state, and its signature.
    last: Option<usize>,
    last_signature: Vec<u64>,
    templates: Vec<Template<S>>,
    /// For each outcome and each word: the bits kept, and what is then added.
    edits: Vec<[u64; 2]>,
    chances: Vec<S>,
    /// The chance of each variant, and of each outcome, in the last state.
    weights: Vec<S>,
    mixed: Vec<S>,
    rewards: Rewards<S>,
    /// Not where states are only counted.
    keeps_rewards: bool,
    /// All that keeping and mixing the templates has taken.
    work: Work,
}

/// The step from one state. An outcome may have a chance of 0.
pub(crate) struct Moves<'a, S> {
    /// For each outcome and each word: the bits kept, and what is then added.
    pub edits: &'a [[u64; 2]],
    pub chances: &'a [S],
    pub reward: u32,
}

impl<S: Number> Moves<'_, S> {
    /// The edits and the chance of each outcome that can happen, for states of so many `words`.
    #[inline(always)]
    pub fn possible(&self, words: usize) -> impl Iterator<Item = (&[[u64; 2]], &S)> {
        self.edits.chunks_exact(words).zip(self.chances).filter(|(_, chance)| !chance.is_zero())
    }
}

/// Turns `state` into its *signature*, which all the states of one template share.
#[inline(always)]
pub(super) fn blur<S: Number>(instants: &Instants<S>, state: &mut [u64]) {
    for countdown in &instants.countdowns {
        countdown.field.set(state, countdown.field.get(state).min(countdown.per_tick + 1));
    }
    for clock in &instants.clocks {
        if instants.roll_of(clock).runs_freely(clock.field.get(state)) {
            clock.field.set(state, clock.first_free);
        }
    }
}

/// Sets `next` to what the `edits` of one outcome make of `state`.
#[inline(always)]
pub(super) fn apply(edits: &[[u64; 2]], state: &[u64], next: &mut [u64]) {
    for ((next, word), [kept, added]) in next.iter_mut().zip(state).zip(edits) {
        *next = (word & kept).wrapping_add(*added);
    }
}

impl<'a, S: Number> Templates<'a, S> {
    pub fn new(rules: &'a Rules<S>, instants: &'a Instants<S>) -> Self {
        Self {
            instants,
            step: Step::new(rules, instants),
            by_signature: FxHashMap::default(),
            signature: vec![0; instants.words],
            last: None,
            last_signature: vec![0; instants.words],
            templates: Vec::new(),
            edits: Vec::new(),
            chances: Vec::new(),
            weights: Vec::new(),
            mixed: Vec::new(),

            rewards: Rewards::new(instants.mechanics.events()),
            keeps_rewards: true,
            work: 0,
        }
    }

    /// All that the steps so far have taken.
    pub fn work(&self) -> Work {
        self.work + self.step.work()
    }

    /// About the memory that the rewards take.
    pub fn bytes(&self) -> usize {
        self.rewards.bytes()
    }

    pub fn without_rewards(rules: &'a Rules<S>, instants: &'a Instants<S>) -> Self {
        Self { keeps_rewards: false, ..Self::new(rules, instants) }
    }

    /// The rewards of a chain whose states have these `records`.
    pub fn into_rewards(mut self, records: Vec<u32>) -> Rewards<S> {
        self.rewards.of_state = records;
        self.rewards
    }

    #[inline(always)]
    pub fn moves(&mut self, state: &[u64]) -> Result<Moves<'_, S>, BuildError> {
        let signature = &mut self.signature[..state.len()];
        signature.copy_from_slice(state);
        blur(self.instants, signature);
        let index = match self.last {
            Some(index) if self.last_signature.iter().eq(&*signature) => index,
            _ => self.look_up(state)?,
        };
        let reward =
            if self.templates[index].rolls.is_empty() { self.templates[index].reward } else { self.mix(index, state) };
        let Template { outcomes, first_chance, rolls, .. } = &self.templates[index];
        let chances = if rolls.is_empty() { &self.chances[*first_chance..][..outcomes.len()] } else { &self.mixed };
        Ok(Moves { edits: &self.edits[outcomes.start * state.len()..outcomes.end * state.len()], chances, reward })
    }

    /// Works out the chances of the outcomes of `state`, and returns its record.
    fn mix(&mut self, index: usize, state: &[u64]) -> u32 {
        let Self { instants, templates, chances, weights, mixed, rewards, keeps_rewards, work, .. } = self;
        let template = &templates[index];
        weights.clear();
        weights.push(S::one());
        for (clock, rate) in &template.rolls {
            let success = rate
                .clone()
                .map_or_else(S::zero, |rate| instants.roll_of(&instants.clocks[*clock]).chance(state, rate));
            for variant in 0..weights.len() {
                weights.push(weights[variant].clone() * &success);
                weights[variant] = (S::one() - &success) * &weights[variant];
            }
        }
        let chances = &chances[template.first_chance..][..template.outcomes.len() * weights.len()];
        weigh(chances, weights, mixed);
        *work += work::EFFECT + work::MIXING * chances.len() as Work;
        if *keeps_rewards { rewards.add_mix(template.timeline, template.first_row, weights) } else { 0 }
    }

    fn look_up(&mut self, state: &[u64]) -> Result<usize, BuildError> {
        let index = match self.by_signature.get(&self.signature[..]) {
            Some(&index) => index,
            None => {
                let instants = self.instants;
                let is_free = |&clock: &usize| {
                    instants.clocks[clock].field.get(&self.signature) == instants.clocks[clock].first_free
                };
                let free: Vec<usize> = (0..instants.clocks.len()).filter(is_free).collect();
                match self.work_out(state, &free) {
                    // A variant may lead where no real roll can. Only the step as it is can tell, and that holds for
                    // this state alone.
                    Err(_) if !free.is_empty() => {
                        self.last = None;
                        return self.work_out(state, &[]);
                    }
                    index => *self.by_signature.entry(Words::from_slice(&self.signature)).insert_entry(index?).get(),
                }
            }
        };
        std::mem::swap(&mut self.last_signature, &mut self.signature);
        self.last = Some(index);
        Ok(index)
    }

    /// Adds the template of `state`, with the rolls of the clocks `free` forced.
    fn work_out(&mut self, state: &[u64], free: &[usize]) -> Result<usize, BuildError> {
        if self.edits.len() > MAX_KEPT_EDITS || self.templates.len() > MAX_KEPT_EDITS / 8 {
            self.by_signature.clear();
            self.templates.clear();
            self.edits.clear();
            self.chances.clear();
        }
        let instants = self.instants;
        self.work += work::TEMPLATE;
        let variants = 1 << free.len();
        let first_chance = self.chances.len();
        let first = self.edits.len() / state.len();
        let first_row = self.rewards.rows();
        let mut rolls: SmallVec<[(usize, Option<S>); 2]> = free.iter().map(|&clock| (clock, None)).collect();
        let mut places: FxHashMap<Words, usize> = FxHashMap::default();
        for variant in 0..variants {
            let forced = self.step.forced();
            forced.clear();
            forced.resize(if free.is_empty() { 0 } else { instants.mechanics.procs.len() }, None);
            for (bit, &clock) in free.iter().enumerate() {
                forced[instants.clocks[clock].slot] =
                    Some(ForcedRoll { succeeds: variant >> bit & 1 == 1, input: None });
            }
            for outcome in self.step.outcomes(state)? {
                let next = self.edits.len() / state.len() - first;
                let place = if variants == 1 { next } else { *places.entry(outcome.state.clone()).or_insert(next) };
                if place == next {
                    self.edits.extend(edits(instants, free, state, &outcome.state));
                    self.chances.resize(self.chances.len() + variants, S::zero());
                }
                self.chances[first_chance + place * variants + variant] = outcome.chance.clone();
            }
            for (clock, rate) in &mut rolls {
                *rate = self.step.forced()[instants.clocks[*clock].slot]
                    .take()
                    .and_then(|forced| forced.input)
                    .or(rate.take());
            }
            if self.keeps_rewards {
                self.rewards.add_row(self.step.events().iter().cloned());
            }
        }
        let mut timeline = 0;
        let mut reward = 0;
        if self.keeps_rewards {
            timeline = self.rewards.index_of(instants.timeline_key(state), || instants.timeline(state));
            if variants == 1 {
                reward = self.rewards.add_mix(timeline, first_row, &[S::one()]);
            }
        }
        self.templates.push(Template {
            outcomes: first..self.edits.len() / state.len(),
            first_chance,
            timeline,
            reward,
            rolls,
            first_row,
        });
        Ok(self.templates.len() - 1)
    }
}

/// Sets `means` to the mean by `weights` of each row of `table`, which has a value for each variant.
#[inline(always)]
fn weigh<S: Number>(table: &[S], weights: &[S], means: &mut Vec<S>) {
    #[inline(always)]
    fn mean<S: Number>(row: &[S], weights: &[S]) -> S {
        let mut sum = S::zero();
        for (value, weight) in row.iter().zip(weights) {
            sum += &(value.clone() * weight);
        }
        sum
    }
    means.clear();
    // One or two clocks are usual, and a length known to the compiler removes the inner loop.
    match weights.len() {
        2 => means.extend(table.as_chunks::<2>().0.iter().map(|row| mean(row, &weights[..2]))),
        4 => means.extend(table.as_chunks::<4>().0.iter().map(|row| mean(row, &weights[..4]))),
        variants => means.extend(table.chunks_exact(variants).map(|row| mean(row, weights))),
    }
}

/// For each word, the bits to keep and the number to add that turn `before` into `after`, and do the same for every
/// state like it.
fn edits<'a, S: Number>(
    instants: &Instants<S>,
    free: &[usize],
    before: &'a [u64],
    after: &'a [u64],
) -> impl Iterator<Item = [u64; 2]> + 'a {
    // A countdown is only ever overwritten with 0 or its full length, and one tick less than now is neither.
    let lowered = instants.countdowns.iter().filter(|far| {
        far.field.get(before) > far.per_tick && far.field.get(after) + far.per_tick == far.field.get(before)
    });
    let running =
        free.iter().map(|&clock| instants.clocks[clock].field).filter(|field| field.get(after) >= field.get(before));
    let mut kept: Words = before.iter().map(|_| 0).collect();
    lowered.map(|countdown| countdown.field).chain(running).for_each(|field: Field| field.fill(&mut kept));
    kept.into_iter().zip(before).zip(after).map(|((kept, before), after)| [kept, after.wrapping_sub(before & kept)])
}
