//! Where each figure stands in the flat list that a run adds up.

use std::ops::Range;

use procchain_model::internal::{Effect, Event, Rules};

use crate::draw::Draw;

/// Buffs with a higher cap than this have their time at each stack count last in the list.
const MAX_LEADING_STACKS: u32 = 40;

/// Figures for each buff: time up, stacks times time, applications, and applications that reach the cap.
const PER_BUFF: usize = 4;

/// Two for whether an attempt takes place, and two for its roll.
const OUTCOMES_PER_PROC: usize = 4;

/// The order of the figures.
#[derive(Debug, Clone)]
pub struct Ledger {
    procs: usize,
    triggers: usize,
    gains: usize,
    stats: usize,
    sizes: usize,
    as_fell: usize,
    time_at: Vec<Range<usize>>,
    /// Where the outcomes begin: those of the procs, the waits, the ranges, the conditions and each choice.
    outcomes: usize,
    waits: usize,
    range: usize,
    conditions: usize,
    choices: Vec<usize>,
    /// How many figures there are.
    pub figures: usize,
    /// How many come first and are corrected by control variates: all but the long stack distributions, the sizes,
    /// the gains as they fell, and the outcomes.
    pub leading: usize,
}

impl Ledger {
    /// For a script with these `choices`, and so many `conditions`.
    pub(crate) fn new(rules: &Rules<f64>, choices: &[&[Effect<f64>]], conditions: usize) -> Self {
        let procs = PER_BUFF * rules.buffs.len();
        let triggers = procs + 2 * rules.procs.len();
        let gains = triggers + rules.triggers().len();
        let stats = gains + rules.gains.len();
        let mut time_at = vec![0..0; rules.buffs.len()];
        let mut figures = stats + rules.stats.len();
        let [leading, _] = [false, true].map(|long| {
            for (range, buff) in time_at.iter_mut().zip(&rules.buffs) {
                if (buff.max_stacks > MAX_LEADING_STACKS) == long {
                    *range = figures..figures + buff.max_stacks as usize + 1;
                    figures = range.end;
                }
            }
            figures
        });
        let as_fell = figures + rules.gains.len() + rules.stats.len();
        let outcomes = as_fell + rules.gains.len();
        let waits = outcomes + OUTCOMES_PER_PROC * rules.procs.len();
        let range = waits + rules.triggers().len();
        let mut end = range + 1 + 2 * conditions;
        let starts = choices.iter().map(|choices| {
            end += choices.len();
            end - choices.len()
        });
        Self {
            choices: starts.collect(),
            outcomes,
            waits,
            range,
            conditions: range + 1,
            procs,
            triggers,
            gains,
            stats,
            sizes: figures,
            time_at,
            as_fell,
            figures: end,
            leading,
        }
    }

    /// The time with at least one stack.
    #[inline]
    pub fn time_up(&self, buff: usize) -> usize {
        PER_BUFF * buff
    }

    /// The integral of the stack count.
    #[inline]
    pub fn stack_time(&self, buff: usize) -> usize {
        PER_BUFF * buff + 1
    }

    /// The places of the time at each stack count, from 0.
    #[inline]
    pub fn time_at(&self, buff: usize) -> Range<usize> {
        self.time_at[buff].clone()
    }

    /// The count of an event. The sites of a gain share one figure.
    #[inline]
    pub fn count(&self, event: Event) -> usize {
        match event {
            Event::Applied(buff) => PER_BUFF * buff + 2,
            Event::Maxed(buff) => PER_BUFF * buff + 3,
            Event::Attempt(proc) => self.procs + 2 * proc,
            Event::Success(proc) => self.procs + 2 * proc + 1,
            Event::Firing(trigger) => self.triggers + trigger,
            Event::Gain { gain, .. } | Event::Flow { gain, .. } => self.gain(gain),
        }
    }

    /// The total of a gain as it fell, which its spread is about.
    #[inline]
    pub fn gain_as_fell(&self, gain: usize) -> usize {
        self.as_fell + gain
    }

    /// The total of a gain, with mean payments if the script has them.
    #[inline]
    pub fn gain(&self, gain: usize) -> usize {
        self.gains + gain
    }

    /// For the `figure` of a gain or a stat, the same sum of absolute values.
    #[inline]
    pub fn size_of(&self, figure: usize) -> usize {
        self.sizes + figure - self.gains
    }

    /// The places of how often each outcome of a draw, and each branch of an `If`, was to be expected.
    pub(crate) fn outcomes(&self) -> Range<usize> {
        self.outcomes..self.figures
    }

    /// That of the first outcome of `draw`. The others follow it.
    #[inline(always)]
    pub(crate) fn outcomes_of(&self, draw: Draw) -> usize {
        match draw {
            Draw::Attempt(roller) => self.outcomes + OUTCOMES_PER_PROC * roller.proc,
            Draw::Roll(roller) => self.outcomes + OUTCOMES_PER_PROC * roller.proc + 2,
            Draw::Choice(number) => self.choices[number],
            Draw::Wait(trigger) => self.waits + trigger,
            Draw::Range => self.range,
        }
    }

    /// That of the `If` with this `number` not holding. Its holding follows.
    #[inline]
    pub(crate) fn branches_of(&self, number: usize) -> usize {
        self.conditions + 2 * number
    }

    /// The integral of a stat.
    #[inline]
    pub fn stat(&self, stat: usize) -> usize {
        self.stats + stat
    }
}
