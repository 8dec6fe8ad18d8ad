//! Steps worked out once and reused.
//!
//! While a countdown is far from its end, its value does not matter to a step: each outcome either lowers it by a tick
//! or overwrites it. So states that differ only in such values share a *plan*, in which an outcome is a mask of the
//! fields kept and a number to add. Plans are read off the one true step function, and know no mechanics.

use std::ops::Range;

use procchain_model::internal::{Number, Rules};
use rustc_hash::FxHashMap;

use crate::BuildError;
use crate::explore::rewards::Profiles;
use crate::time::ticks::{Machine, Step, Words};

/// Words of outcomes to keep before starting afresh. Models with clocks have a plan for almost every state.
const MAX_KEPT_EDITS: usize = 1 << 19;

#[derive(Clone)]
pub(crate) struct Plan {
    /// Likeliest first.
    pub outcomes: Range<usize>,
    pub profile: u32,
}

pub(crate) struct Plans<'a, S> {
    machine: &'a Machine<S>,
    step: Step<'a, S>,
    by_signature: FxHashMap<Words, Plan>,
    signature: Vec<u64>,
    last: Option<(Vec<u64>, Plan)>,
    /// For each outcome and each word: the bits kept, and what is then added.
    pub edits: Vec<[u64; 2]>,
    pub chances: Vec<S>,
    /// `None` while states are only being counted.
    pub profiles: Option<Profiles<S>>,
}

impl<'a, S: Number> Plans<'a, S> {
    pub fn new(rules: &'a Rules<S>, machine: &'a Machine<S>) -> Self {
        Self {
            machine,
            step: Step::new(rules, machine),
            by_signature: FxHashMap::default(),
            signature: vec![0; machine.words],
            last: None,
            edits: Vec::new(),
            chances: Vec::new(),
            profiles: Some(Profiles::new(machine)),
        }
    }

    /// The plan for `state`. It is good until the next call.
    #[inline(always)]
    pub fn plan(&mut self, state: &[u64]) -> Result<Plan, BuildError> {
        let signature = &mut self.signature[..state.len()];
        signature.copy_from_slice(state);
        for countdown in &self.machine.countdowns {
            countdown.field.set(signature, countdown.field.get(state).min(countdown.per_tick + 1));
        }
        match &self.last {
            Some((last, plan)) if last.iter().eq(&*signature) => Ok(plan.clone()),
            _ => self.look_up(state),
        }
    }

    fn look_up(&mut self, state: &[u64]) -> Result<Plan, BuildError> {
        let plan = match self.by_signature.get(&self.signature[..]) {
            Some(plan) => plan.clone(),
            None => self.work_out(state)?,
        };
        let mut signature = self.last.take().map(|last| last.0).unwrap_or_default();
        signature.clone_from(&self.signature);
        self.last = Some((signature, plan.clone()));
        Ok(plan)
    }

    fn work_out(&mut self, state: &[u64]) -> Result<Plan, BuildError> {
        if self.edits.len() > MAX_KEPT_EDITS {
            self.by_signature.clear();
            self.edits.clear();
            self.chances.clear();
        }
        let first = self.chances.len();
        let far = || self.machine.countdowns.iter().filter(|countdown| countdown.field.get(state) > countdown.per_tick);
        for outcome in self.step.outcomes(state)? {
            let mut kept: Words = state.iter().map(|_| 0).collect();
            // A countdown is only ever overwritten with 0 or its full length, and one tick less than now is neither.
            for countdown in far().filter(|far| far.field.get(&outcome.state) + far.per_tick == far.field.get(state)) {
                countdown.field.fill(&mut kept);
            }
            let words = kept.iter().zip(state).zip(&outcome.state);
            self.edits.extend(words.map(|((&kept, before), after)| [kept, after.wrapping_sub(before & kept)]));
            self.chances.push(outcome.chance.clone());
        }
        let profile =
            self.profiles.as_mut().map_or(0, |profiles| profiles.add(self.machine, state, self.step.events()));
        let plan = Plan { outcomes: first..self.chances.len(), profile };
        if far().next().is_some() {
            self.by_signature.insert(Words::from_slice(&self.signature), plan.clone());
        }
        Ok(plan)
    }
}
