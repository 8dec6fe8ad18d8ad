//! Errors for what is rare.
//!
//! The spread between streams says nothing of what none of them saw, and little of what few did. Three events are the
//! usual bound on that, at 95% confidence. So two errors of any figure cover three more events. Where there is a sign
//! that something is rare, one error does.
//!
//! An event can be worth more than one duration or one count. It may start a timer upstream of a figure, and so cause
//! an *upset*: a time for which the figure is not as usual.

use procchain_model::internal::{Event, Reads, Set};

use super::effort::STREAMS;
use super::extremes::Extremes;
use super::pool::{Means, Sums};
use crate::engine::Span;
use crate::ops::{Chances, Op};
use crate::program::{Inputs, Value};
use crate::scale::{longest_cooldown, longest_duration};
use crate::script::{Attempt, Script};

pub(super) const UNSEEN_EVENTS: f64 = 3.0;

/// Whether some of the `streams` never saw a `figure`.
pub(super) fn is_rare(streams: &[Sums], figure: usize) -> bool {
    is_missed_by_some(streams, |figures| figures[figure])
}

fn is_missed_by_some(streams: &[Sums], total: impl Fn(&[f64]) -> f64) -> bool {
    streams.iter().filter(|sums| total(&sums.figures) != 0.0).count() + 1 < STREAMS
}

/// The chance of the least likely of `ops` that changes the state, by fixed odds alone; infinite if none does.
fn least_chance_of_a_change(ops: &[Op]) -> f64 {
    let of_op = |op: &Op| match op {
        Op::Gain { .. } | Op::Pay(_) | Op::PayRoll(..) | Op::Read(_) => f64::INFINITY,
        Op::OneOf(_, Chances::Fixed(chances), branches) => (chances.iter().zip(branches))
            .filter(|&(&chance, _)| chance > 0.0)
            .map(|(chance, branch)| chance * least_chance_of_a_change(branch))
            .fold(f64::INFINITY, f64::min),
        Op::If(..) | Op::OneOf(..) => {
            op.branches().iter().map(|branch| least_chance_of_a_change(branch)).fold(f64::INFINITY, f64::min)
        }
        _ => 1.0,
    };
    ops.iter().map(of_op).fold(f64::INFINITY, f64::min)
}

/// The longest that one event can disturb a figure.
#[derive(Clone, Copy)]
struct Upset {
    time: f64,
    /// Whether a proc upstream seldom fires, seldom misses, or seldom takes one of its branches.
    has_rare_cause: bool,
}

/// The sizes of the events behind a model's figures.
pub(super) struct Unseen<'a> {
    script: &'a Script<'a>,
    pub extremes: Extremes,
    untimed: f64,
}

impl<'a> Unseen<'a> {
    /// A buff with no duration is taken to keep its stacks for the time `untimed`.
    pub fn new(script: &'a Script<'a>, untimed: f64) -> Self {
        Self { script, extremes: Extremes::new(script, untimed), untimed }
    }

    /// The procs that some of the `streams` never saw fire, or never saw miss, though they might; and those with a
    /// branch that changes the state, which a stream expects to see fewer than three times.
    fn rare_procs(&self, streams: &[Sums]) -> Set {
        let Script { ledger, program, .. } = self.script;
        let is_zero = |value: &Value| {
            let register = value.register as usize;
            program.initial[register] == 0.0 && program.reads[register] == Inputs::default()
        };
        let has_rare_outcome = |attempt: &&Attempt| {
            let [attempts, successes] = [Event::Attempt, Event::Success].map(|event| ledger.count(event(attempt.proc)));
            let is_off = attempt.is_certain && is_zero(&attempt.input) || attempt.attempt_chance.iter().any(is_zero);
            let seldom_misses = || is_missed_by_some(streams, |figures| figures[attempts] - figures[successes]);
            let total = |figure: usize| streams.iter().map(|sums| sums.figures[figure]).sum::<f64>();
            let rolls = [total(attempts) - total(successes), total(successes)];
            let has_rare_branch = attempt.effects.iter().zip(rolls).any(|(effects, rolls)| {
                let chance = least_chance_of_a_change(effects);
                chance < 1.0 && rolls > 0.0 && chance * rolls < UNSEEN_EVENTS * STREAMS as f64
            });
            !is_off && (is_rare(streams, successes) || !attempt.is_certain && seldom_misses() || has_rare_branch)
        };
        self.script.attempts().filter(has_rare_outcome).map(|attempt| attempt.proc).collect()
    }

    /// Any buff `upstream` may be given its longest duration. A cooldown counts only if its proc is rare, since the
    /// runs have seen what the others do.
    fn upset(&self, upstream: Reads, rare_procs: Set) -> Upset {
        let rules = self.script.rules;
        let causes = upstream.procs & rare_procs;
        let durations = upstream.buffs.iter().filter_map(|buff| longest_duration(rules, buff));
        let longest = durations.chain(causes.iter().map(|proc| longest_cooldown(rules, proc))).fold(0.0, f64::max);
        Upset { time: longest.min(self.untimed), has_rare_cause: !causes.is_empty() }
    }

    /// Widens the errors of those `figures` that a few more events could move. `streams` cover `time` each.
    /// Where they are known, `usual_stats` are the values that each stat has spanned in every stream.
    pub fn allow_for(&self, streams: &[Sums], time: f64, usual_stats: &[Span], figures: &mut Means) {
        let Script { rules, ledger, subjects, .. } = self.script;
        let Means { means, errors, .. } = figures;
        let of_unseen = |event: f64| event * UNSEEN_EVENTS / (time * STREAMS as f64);
        // `rare_event` is the size of one that there is a sign of.
        let mut widen = |figure: usize, event: f64, rare_event: f64| {
            errors[figure] = errors[figure].hypot(of_unseen(rare_event)).max(of_unseen(event) / 2.0);
        };
        let rare_procs = self.rare_procs(streams);
        let mut upsets = subjects.iter().map(|subject| self.upset(subject.upstream, rare_procs));
        // No count can rise faster than the attempts, or at once by more than there are effects.
        let attempts = (0..rules.procs.len()).map(|proc| means[ledger.count(Event::Attempt(proc))]);
        let most_attempts = attempts.fold(0.0, f64::max);
        let most_at_once = rules.effects().count().max(1) as f64;
        // An upset may stop a figure. One with a rare cause may also take it to its `highest` rate.
        let mut widen_total = |figure: usize, event: f64, highest: f64, upset: Upset, has_sign: bool| {
            let stopped = event.max(upset.time * means[figure]);
            let own = if has_sign || is_rare(streams, figure) { event } else { 0.0 };
            widen(figure, stopped, if upset.has_rare_cause { stopped.max(upset.time * highest) } else { own });
        };
        let mut counts = Vec::new();

        for ((index, buff), upset) in rules.buffs.iter().enumerate().zip(&mut upsets) {
            let spell = longest_duration(rules, index).map_or(self.untimed, |duration| duration.min(time));
            let levels = ledger.time_at(index);
            let stacks = f64::from(buff.per_apply);
            widen_total(ledger.time_up(index), spell, 1.0, upset, is_rare(streams, levels.start));
            let has_one_usual_level = levels.clone().filter(|&level| !is_rare(streams, level)).count() == 1;
            widen_total(ledger.stack_time(index), spell * stacks, stacks, upset, has_one_usual_level);
            levels.for_each(|level| widen_total(level, spell, 1.0, upset, has_one_usual_level));
            counts.extend([Event::Applied(index), Event::Maxed(index)].map(|event| (event, upset)));
        }
        for (proc, upset) in (0..rules.procs.len()).zip(&mut upsets) {
            counts.extend([Event::Attempt(proc), Event::Success(proc)].map(|event| (event, upset)));
        }
        counts.extend((0..rules.triggers().len()).map(Event::Firing).zip(&mut upsets));
        for (event, upset) in counts {
            let at_once = if upset.has_rare_cause { most_at_once } else { 1.0 };
            widen_total(ledger.count(event), at_once, most_attempts, upset, false);
        }

        let firings = |trigger| means[ledger.count(Event::Firing(trigger))];
        // Nothing tells whether a gain was seen at its extremes, so every one is allowed for.
        for ((gain, &payment), upset) in self.extremes.payments.iter().enumerate().zip(&mut upsets) {
            let stopped = payment.max(upset.time * means[ledger.size_of(ledger.gain(gain))]);
            let at_highest = upset.time * self.extremes.rate_of_gain(gain, firings, most_attempts);
            widen(ledger.gain(gain), stopped, if upset.has_rare_cause { stopped.max(at_highest) } else { payment });
        }
        for (stat, upset) in upsets.enumerate() {
            let mean = Span::of(means[ledger.stat(stat)]);
            let usual = usual_stats.get(stat).map_or(mean, |usual| usual.union(mean));
            let whole = self.extremes.of_stat(stat, mean, upset.time);
            let beyond_usual = self.extremes.of_stat(stat, usual, 0.0);
            widen(ledger.stat(stat), whole, if upset.has_rare_cause { whole } else { beyond_usual });
        }
    }
}
