//! The stats at each combination of stack counts, kept for when it comes again.

use procchain_model::internal::{Gauge, Number, Rules, Set, Situation};

use super::members::Mechanics;
use super::occasion::Occasion;
use super::timescale::Timescale;
use crate::state::Words;
use crate::work::{self, Work};

/// Each combination has one of 2 to the power of this many places, and takes it over from any other. With counters most
/// come only once, so more places would only leave the processor's cache.
const PLACE_BITS: u32 = 8;

/// 2⁶⁴ over the golden ratio, which spreads keys that differ in a few bits evenly (Knuth's multiplicative hashing).
const SPREADER: u64 = 0x9e37_79b9_7f4a_7c15;

struct Kept<'a, S, Notes> {
    /// The words of its state that hold the stacks, without all else.
    key: Words,
    known: (Situation<'a, S>, Notes),
}

/// Each situation comes with `Notes`, for values that its user has worked out from its stacks.
pub(crate) struct Situations<'a, S, Notes = ()> {
    /// All that working them out has taken.
    pub work: Work,
    work_of_key: Work,
    work_of_one: Work,
    rules: &'a Rules<S>,
    /// Each word of a state that holds stacks which are read, and their bits.
    masks: Vec<(usize, u64)>,
    reads_gauges: bool,
    places: Vec<Option<Box<Kept<'a, S, Notes>>>>,
}

impl<'a, S: Number, Notes: Default> Situations<'a, S, Notes> {
    /// For a user that reads the stacks of only some `buffs`. Those of any other may be out of date.
    pub fn new<T: Timescale>(rules: &'a Rules<S>, mechanics: &Mechanics<T>, buffs: Set) -> Self {
        let fields = mechanics.buffs.iter().filter(|buff| buffs.contains(buff.index)).map(|buff| buff.stacks);
        let mut masks = vec![0; fields.clone().map(|field| field.word() + 1).max().unwrap_or(0)];
        fields.clone().for_each(|field| field.fill(&mut masks));
        Self {
            work: 0,
            work_of_key: work::STACKS * (1 + fields.count() as Work),
            work_of_one: work::SITUATION + rules.stats.iter().map(|stat| work::of_expression(&stat.expr)).sum::<Work>(),
            rules,
            masks: masks.into_iter().enumerate().filter(|&(_, mask)| mask != 0).collect(),
            reads_gauges: !mechanics.timers_read.is_empty() || !mechanics.part.choices().is_empty(),
            places: Vec::new(),
        }
    }

    /// At the stack counts and timers of `state`, on this occasion.
    #[inline]
    pub fn at<T: Timescale<Number = S>>(
        &mut self,
        mechanics: &Mechanics<T>,
        state: &[u64],
        Occasion { trigger, options }: Occasion,
    ) -> &mut (Situation<'a, S>, Notes) {
        if self.places.is_empty() {
            self.places.resize_with(1 << PLACE_BITS, || None);
        }
        let key = || self.masks.iter().map(|&(word, mask)| state[word] & mask);
        let of_trigger = trigger.map_or(0, |trigger| SPREADER.wrapping_mul(trigger as u64 + 1));
        let hash = key().fold(of_trigger, |hash, word| (hash.rotate_left(29) ^ word).wrapping_mul(SPREADER));
        let mut is_new = false;
        let kept = self.places[(hash >> (u64::BITS - PLACE_BITS)) as usize].get_or_insert_with(|| {
            is_new = true;
            let situation = Situation::new(self.rules, mechanics.stacks(state));
            Box::new(Kept { key: key().collect(), known: (situation, Notes::default()) })
        });
        if kept.known.0.trigger != trigger || key().zip(&kept.key).any(|(word, own)| word != *own) {
            is_new = true;
            kept.key.iter_mut().zip(key()).for_each(|(own, word)| *own = word);
            kept.known.0.trigger = trigger;
            kept.known.0.change_stacks(|stacks| mechanics.read_stacks(state, stacks));
            kept.known.1 = Notes::default();
        }
        self.work += self.work_of_key + if is_new { self.work_of_one } else { 0 };
        if self.reads_gauges {
            let taken =
                options.iter().enumerate().map(|(choice, &option)| (Gauge::Choice(choice), S::whole(option.into())));
            kept.known.0.set_gauges(mechanics.timers(state).chain(taken));
        }
        &mut kept.known
    }
}
