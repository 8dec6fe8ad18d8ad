//! Errors for what is rare.
//!
//! The spread between streams says nothing of what none of them saw, and little of what few did. So the error of such a
//! figure also counts three events. If none was seen, that is the usual bound at 95% confidence.

use procchain_model::internal::Event;

use super::effort::STREAMS;
use super::extremes::Extremes;
use super::pool::{Means, Sums, mean_and_error};
use crate::scale::longest_duration;
use crate::script::Script;

pub(super) const UNSEEN_EVENTS: f64 = 3.0;

/// A figure that keeps a rhythm differs between streams only by an event at either end of a run, which all of them may
/// lack by chance. Its total then has a standard error of at most this many events.
const EVENTS_AT_THE_ENDS: f64 = 4.5;

/// Whether some of the `streams` never saw a `figure`.
pub(super) fn is_rare(streams: &[Sums], figure: usize) -> bool {
    streams.iter().filter(|sums| sums.figures[figure] != 0.0).count() + 1 < STREAMS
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

    /// Widens the errors of those `figures` that a few more events could move. `streams` cover `time` each.
    pub fn allow_for(&self, streams: &[Sums], time: f64, figures: &mut Means) {
        let Script { rules, ledger, .. } = self.script;
        let Means { means, errors, .. } = figures;
        let mut widen = |figure: usize, event: f64| {
            errors[figure] = errors[figure].hypot(event * UNSEEN_EVENTS / (time * STREAMS as f64));
        };
        let hangs_on_few = |figure: usize, event: f64| {
            let spread = || mean_and_error(std::array::from_fn(|stream| streams[stream].figures[figure])).1;
            is_rare(streams, figure) || STREAMS as f64 * spread() <= EVENTS_AT_THE_ENDS * event
        };

        for (index, buff) in rules.buffs.iter().enumerate() {
            let spell = longest_duration(rules, index).map_or(self.untimed, |duration| duration.min(time));
            let levels = ledger.time_at(index);
            if is_rare(streams, levels.start) || hangs_on_few(ledger.time_up(index), spell) {
                widen(ledger.time_up(index), spell);
            }
            let has_one_usual_level = levels.clone().filter(|&level| !is_rare(streams, level)).count() == 1;
            let of_stacks = (ledger.stack_time(index), spell * f64::from(buff.per_apply));
            for (figure, event) in levels.map(|level| (level, spell)).chain([of_stacks]) {
                if has_one_usual_level || hangs_on_few(figure, event) {
                    widen(figure, event);
                }
            }
        }
        let of_buffs = (0..rules.buffs.len()).flat_map(|buff| [Event::Applied(buff), Event::Maxed(buff)]);
        let of_procs = (0..rules.procs.len()).flat_map(|proc| [Event::Attempt(proc), Event::Success(proc)]);
        let counts = of_buffs.chain(of_procs).chain((0..rules.triggers().len()).map(Event::Firing));
        for figure in counts.map(|event| ledger.count(event)).filter(|&figure| hangs_on_few(figure, 1.0)) {
            widen(figure, 1.0);
        }

        // Nothing tells whether a stat or a gain was seen at its extremes, so every one is allowed for.
        for stat in 0..rules.stats.len() {
            widen(ledger.stat(stat), self.extremes.of_stat(stat, means[ledger.stat(stat)]));
        }
        for (gain, &payment) in self.extremes.payments.iter().enumerate() {
            widen(ledger.gain(gain), payment);
        }
    }
}
