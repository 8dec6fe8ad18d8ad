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

use super::index::Index;
use super::rewards::Rewards;
use crate::error::BuildError;
use crate::mechanics::ForcedRoll;
use crate::mechanics::rppm::Unboosted;
use crate::state::{Field, Words};
use crate::time::ticks::{Instants, MAX_CLOCKS, Step};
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
    /// Each forced roll: the index of its clock, and its chance if it is attempted. In the variant `r`, roll `k`
    /// succeeds if bit `k` of `r` is set.
    rolls: SmallVec<[(usize, Option<Unboosted<S>>); 2]>,
    /// The first of its rows of event counts among the rewards. It has one for each variant.
    first_row: u32,
}

pub(crate) struct Templates<'a, S: Number> {
    instants: &'a Instants<S>,
    step: Step<'a, S>,
    signatures: Index,
    /// The template of each.
    of_signature: Vec<u32>,
    /// The signature of the last state, and its number if it has a template.
    signature: Vec<u64>,
    last: Option<u32>,
    templates: Vec<Template<S>>,
    /// For each outcome and each word: the bits kept, and what is then added.
    edits: Vec<[u64; 2]>,
    chances: Vec<S>,
    /// The chance of each outcome in the last state.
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
pub(super) fn canonicalise<S: Number>(instants: &Instants<S>, state: &mut [u64]) {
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
            signatures: Index::hashed(instants.words),
            of_signature: Vec::new(),
            signature: vec![0; instants.words],
            last: None,
            templates: Vec::new(),
            edits: Vec::new(),
            chances: Vec::new(),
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

    /// Makes room for so many `times` the rewards that there are.
    pub fn make_room(&mut self, times: f64) {
        self.rewards.make_room(times);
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
        canonicalise(self.instants, signature);
        if !self.last.is_some_and(|last| self.signatures.key(last).iter().eq(&*signature)) {
            self.last = self.signatures.find(signature);
        }
        let index = match self.last {
            Some(number) => self.of_signature[number as usize] as usize,
            None => self.learn(state)?,
        };
        let reward = match self.templates[index].rolls.len() {
            0 => self.templates[index].reward,
            1 => self.mix::<2>(index, state),
            2 => self.mix::<4>(index, state),
            _ => self.mix::<{ 1 << MAX_CLOCKS }>(index, state),
        };
        let Template { outcomes, first_chance, rolls, .. } = &self.templates[index];
        let chances = if rolls.is_empty() { &self.chances[*first_chance..][..outcomes.len()] } else { &self.mixed };
        Ok(Moves { edits: &self.edits[outcomes.start * state.len()..outcomes.end * state.len()], chances, reward })
    }

    /// Works out the chances of the outcomes of `state`, and returns its record. A number of variants that the compiler
    /// knows removes the inner loops.
    fn mix<const VARIANTS: usize>(&mut self, index: usize, state: &[u64]) -> u32 {
        let Self { instants, templates, chances, mixed, rewards, keeps_rewards, work, .. } = self;
        let template = &templates[index];
        let mut weights: [S; VARIANTS] = std::array::from_fn(|_| S::one());
        for (bit, (clock, unboosted)) in template.rolls[..VARIANTS.ilog2() as usize].iter().enumerate() {
            let success = match unboosted {
                Some(unboosted) => instants.roll_of(&instants.clocks[*clock]).boosted(state, unboosted),
                None => S::zero(),
            };
            let failure = S::one() - &success;
            for (variant, weight) in weights.iter_mut().enumerate() {
                *weight = weight.clone() * if variant >> bit & 1 == 1 { &success } else { &failure };
            }
        }
        let chances = &chances[template.first_chance..][..template.outcomes.len() * VARIANTS];
        mixed.clear();
        mixed.extend(chances.as_chunks::<VARIANTS>().0.iter().map(|by_variant| mean(by_variant, &weights)));
        *work += work::EFFECT + work::MIXING * chances.len() as Work;
        if *keeps_rewards { rewards.add_mix(template.timeline, template.first_row, &weights) } else { 0 }
    }

    /// Adds a template for `state`, whose signature has none.
    #[inline(never)]
    fn learn(&mut self, state: &[u64]) -> Result<usize, BuildError> {
        let instants = self.instants;
        if self.edits.len() > MAX_KEPT_EDITS || self.templates.len() > MAX_KEPT_EDITS / 8 {
            self.signatures = Index::hashed(instants.words);
            self.of_signature.clear();
            self.templates.clear();
            self.edits.clear();
            self.chances.clear();
        }
        let is_free =
            |&clock: &usize| instants.clocks[clock].field.get(&self.signature) == instants.clocks[clock].first_free;
        let free: Vec<usize> = (0..instants.clocks.len()).filter(is_free).collect();
        match self.work_out(state, &free) {
            // A variant may lead where no real roll can. Only the step as it is can tell, and that holds for this state
            // alone.
            Err(_) if !free.is_empty() => self.work_out(state, &[]),
            index => {
                let index = index?;
                self.signatures.number(&self.signature);
                self.of_signature.push(index as u32);
                Ok(index)
            }
        }
    }

    /// Adds the template of `state`, with the rolls of the clocks `free` forced.
    fn work_out(&mut self, state: &[u64], free: &[usize]) -> Result<usize, BuildError> {
        let instants = self.instants;
        self.work += work::TEMPLATE;
        let variants = 1 << free.len();
        let first_chance = self.chances.len();
        let first = self.edits.len() / state.len();
        let first_row = self.rewards.rows();
        let mut rolls: SmallVec<[_; 2]> = free.iter().map(|&clock| (clock, None)).collect();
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
            for (clock, unboosted) in &mut rolls {
                let clock = &instants.clocks[*clock];
                if let Some(rate) = self.step.forced()[clock.slot].take().and_then(|forced| forced.input) {
                    *unboosted = Some(instants.roll_of(clock).unboosted(state, rate));
                }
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

#[inline(always)]
fn mean<S: Number>(values: &[S], weights: &[S]) -> S {
    let mut sum = S::zero();
    for (value, weight) in values.iter().zip(weights) {
        sum += &(value.clone() * weight);
    }
    sum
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
