//! The stats at each combination of stack counts, kept for when it comes again.

use std::hash::Hasher;

use procchain_model::internal::{Number, Rules, Set, Situation};
use rustc_hash::FxHasher;

use super::members::Mechanics;
use super::timescale::Timescale;
use crate::work::{self, Work};

/// Each combination has one of so many places, and takes it over from any other. With counters most come only once, so
/// more places would only leave the processor's cache.
const PLACES: usize = 2048;

/// A situation, the key of its stacks and trigger, and its notes.
type Kept<'a, S, Notes> = (Vec<u32>, (Situation<'a, S>, Notes));

/// Each situation comes with `Notes`, for values that its user has worked out from its stacks.
pub(crate) struct Situations<'a, S, Notes = ()> {
    /// All that working them out has taken.
    pub work: Work,
    work_of_one: Work,
    rules: &'a Rules<S>,
    buffs: Set,
    known: Vec<Option<Box<Kept<'a, S, Notes>>>>,
}

impl<'a, S: Number, Notes: Default> Situations<'a, S, Notes> {
    /// For a user that reads the stacks of only some `buffs`. Those of any other may be out of date.
    pub fn new(rules: &'a Rules<S>, buffs: Set) -> Self {
        let work_of_one =
            work::SITUATION + rules.stats.iter().map(|stat| work::of_expression(&stat.expr)).sum::<Work>();
        Self { work: 0, work_of_one, rules, buffs, known: Vec::new() }
    }

    /// At the stack counts and timers of `state`, while `trigger` is firing.
    pub fn at<T: Timescale<Number = S>>(
        &mut self,
        mechanics: &Mechanics<T>,
        state: &[u64],
        trigger: Option<usize>,
    ) -> &mut (Situation<'a, S>, Notes) {
        if self.known.is_empty() {
            self.known.resize_with(PLACES, || None);
        }
        let read = || mechanics.buffs.iter().filter(|buff| self.buffs.contains(buff.index));
        let key =
            || read().map(|buff| buff.stacks(state) as u32).chain([trigger.map_or(u32::MAX, |trigger| trigger as u32)]);
        let mut hasher = FxHasher::default();
        key().for_each(|part| hasher.write_u32(part));
        let (own_key, known) = &mut **self.known[hasher.finish() as usize % PLACES].get_or_insert_with(|| {
            Box::new((Vec::new(), (Situation::new(self.rules, mechanics.stacks(state)), Notes::default())))
        });
        let is_new = own_key.is_empty() || key().zip(&*own_key).any(|(part, own)| part != *own);
        if is_new {
            own_key.clear();
            own_key.extend(key());
            known.0.change_stacks(|stacks| mechanics.read_stacks(state, stacks));
            known.1 = Notes::default();
        }
        self.work += work::STACKS * own_key.len() as Work + if is_new { self.work_of_one } else { 0 };
        known.0.trigger = trigger;
        if !mechanics.timers_read.is_empty() {
            known.0.set_gauges(mechanics.timers(state));
        }
        known
    }
}
