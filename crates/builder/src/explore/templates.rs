//! Steps worked out once and reused.
//!
//! While a countdown is far from its end, its value does not matter to a step: each outcome either lowers it by a tick
//! or overwrites it. So states that differ only in such values share a *template*, in which an outcome is a mask of the
//! fields kept and a number to add. Templates are read off the one true step function, and know no mechanics.

use std::ops::Range;

use procchain_model::internal::{Number, Rules};
use rustc_hash::FxHashMap;

use super::rewards::Rewards;
use crate::BuildError;
use crate::state::Words;
use crate::time::ticks::{Instants, Step};

/// Words of outcomes to keep before starting afresh. Models with clocks have a template for almost every state.
const MAX_KEPT_EDITS: usize = 1 << 19;

#[derive(Clone)]
pub(crate) struct Template {
    /// Likeliest first.
    pub outcomes: Range<usize>,
    pub reward: u32,
}

pub(crate) struct Templates<'a, S: Number> {
    instants: &'a Instants<S>,
    step: Step<'a, S>,
    by_signature: FxHashMap<Words, Template>,
    signature: Vec<u64>,
    last: Option<(Vec<u64>, Template)>,
    /// For each outcome and each word: the bits kept, and what is then added.
    pub edits: Vec<[u64; 2]>,
    pub chances: Vec<S>,
    /// `None` while states are only being counted.
    pub rewards: Option<Rewards<S>>,
}

impl<'a, S: Number> Templates<'a, S> {
    pub fn new(rules: &'a Rules<S>, instants: &'a Instants<S>) -> Self {
        Self {
            instants,
            step: Step::new(rules, instants),
            by_signature: FxHashMap::default(),
            signature: vec![0; instants.words],
            last: None,
            edits: Vec::new(),
            chances: Vec::new(),
            rewards: Some(Rewards::new(instants.mechanics.events())),
        }
    }

    /// The template for `state`. It is good until the next call.
    #[inline(always)]
    pub fn template(&mut self, state: &[u64]) -> Result<Template, BuildError> {
        let signature = &mut self.signature[..state.len()];
        signature.copy_from_slice(state);
        for countdown in &self.instants.countdowns {
            countdown.field.set(signature, countdown.field.get(state).min(countdown.per_tick + 1));
        }
        match &self.last {
            Some((last, template)) if last.iter().eq(&*signature) => Ok(template.clone()),
            _ => self.look_up(state),
        }
    }

    fn look_up(&mut self, state: &[u64]) -> Result<Template, BuildError> {
        let template = match self.by_signature.get(&self.signature[..]) {
            Some(template) => template.clone(),
            None => self.work_out(state)?,
        };
        let mut signature = self.last.take().map(|last| last.0).unwrap_or_default();
        signature.clone_from(&self.signature);
        self.last = Some((signature, template.clone()));
        Ok(template)
    }

    fn work_out(&mut self, state: &[u64]) -> Result<Template, BuildError> {
        if self.edits.len() > MAX_KEPT_EDITS {
            self.by_signature.clear();
            self.edits.clear();
            self.chances.clear();
        }
        let first = self.chances.len();
        let far =
            || self.instants.countdowns.iter().filter(|countdown| countdown.field.get(state) > countdown.per_tick);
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
        let (instants, events) = (self.instants, self.step.events());
        let reward = self
            .rewards
            .as_mut()
            .map_or(0, |rewards| rewards.add(instants.timeline_key(state), || instants.timeline(state), events));
        let template = Template { outcomes: first..self.chances.len(), reward };
        if far().next().is_some() {
            self.by_signature.insert(Words::from_slice(&self.signature), template.clone());
        }
        Ok(template)
    }
}
