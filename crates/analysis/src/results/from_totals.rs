//! Totals become averages here, whichever method found them.

use indexmap::IndexMap;
use procchain_model::internal::{Event, Number, ProcEvents, Rules, Totals};

use procchain_simulator::internal::Ledger;

use super::averages::{Averages, BuffAverages, GainAverages, ProcAverages, TriggerAverages};

/// The averages over `ticks`, each passed through `show`.
pub(crate) fn averages<S: Number, T>(
    totals: &Totals<S>,
    rules: &Rules<S>,
    ticks: &S,
    show: impl Fn(S) -> T,
) -> Averages<T> {
    let minutes = ticks.clone() * &rules.unit() / &S::whole(60);
    let per_minute = |count: &S| show(count.clone() / &minutes);
    // Rounding must not take a share past 1.
    let share = |time: S| show((time / ticks).trimmed_to(S::one()));

    let buffs = rules.buffs.iter().zip(&totals.time_at).zip(&totals.buffs).map(|((buff, time_at), events)| {
        let stack_time = S::total(time_at.iter().zip(0..).map(|(time, stacks)| S::whole(stacks) * time));
        let averages = BuffAverages {
            uptime: share(S::total(time_at[1..].iter().cloned())),
            mean_stacks: show((stack_time / ticks).trimmed_to(S::whole(buff.max_stacks.into()))),
            stack_distribution: time_at.iter().cloned().map(share).collect(),
            applied_per_minute: per_minute(&events.applied),
            maxed_per_minute: per_minute(&events.maxed),
            uptime_sd: None,
            uptime_quantiles: None,
            mean_stacks_by_tick: None,
            mean_stacks_over_time: None,
        };
        (buff.name.clone(), averages)
    });
    let procs = rules.procs.iter().zip(&totals.procs).map(|(proc, ProcEvents { attempts, fired })| {
        let averages = ProcAverages {
            per_minute: per_minute(fired),
            attempts_per_minute: per_minute(attempts),
            chance_per_attempt: (!attempts.is_zero()).then(|| show((fired.clone() / attempts).trimmed_to(S::one()))),
            count_distribution: None,
        };
        (proc.name.clone(), averages)
    });
    let stats =
        rules.stats.iter().zip(&totals.stats).map(|(stat, total)| (stat.name.clone(), show(total.clone() / ticks)));
    let gains = rules
        .gains
        .iter()
        .zip(&totals.gains)
        .map(|(name, total)| (name.clone(), GainAverages::at_rate(per_minute(total))));
    let triggers = rules
        .triggers()
        .iter()
        .zip(&totals.triggers)
        .map(|(trigger, firings)| (trigger.name.clone(), TriggerAverages { per_minute: per_minute(firings) }));
    Averages {
        buffs: buffs.collect(),
        procs: procs.collect(),
        stats: stats.collect(),
        gains: gains.collect(),
        triggers: triggers.collect(),
        stats_sd: IndexMap::new(),
    }
}

/// The averages of a run's `entries`, which `ledger` lays out and which cover `time`. Each is one entry times a
/// constant, so the same function turns standard errors too. A ratio such as `chance_per_attempt` is left to the
/// caller.
///
/// Every field is named, so that a new one cannot be left as a 0 with an error of 0.
pub(crate) fn of_ledger(rules: &Rules<f64>, ledger: &Ledger, entries: &[f64], time: f64) -> Averages {
    let share = |place: usize| entries[place] / time;
    let per_minute = |place: usize| share(place) * 60.0 / rules.unit();
    let rate = |event| per_minute(ledger.count(event));
    let buff = |index: usize| BuffAverages {
        uptime: share(ledger.time_up(index)),
        mean_stacks: share(ledger.stack_time(index)),
        stack_distribution: ledger.time_at(index).map(share).collect(),
        applied_per_minute: rate(Event::Applied(index)),
        maxed_per_minute: rate(Event::Maxed(index)),
        uptime_sd: None,
        uptime_quantiles: None,
        mean_stacks_by_tick: None,
        mean_stacks_over_time: None,
    };
    let proc = |index: usize| ProcAverages {
        per_minute: rate(Event::Success(index)),
        attempts_per_minute: rate(Event::Attempt(index)),
        chance_per_attempt: None,
        count_distribution: None,
    };
    let trigger = |index: usize| TriggerAverages { per_minute: rate(Event::Firing(index)) };
    let gain = |index: usize| GainAverages::at_rate(per_minute(ledger.gain(index)));
    Averages {
        buffs: by_name(rules.buffs.iter().map(|buff| &buff.name), buff),
        procs: by_name(rules.procs.iter().map(|proc| &proc.name), proc),
        stats: by_name(rules.stats.iter().map(|stat| &stat.name), |index| share(ledger.stat(index))),
        gains: by_name(rules.gains.iter(), gain),
        triggers: by_name(rules.triggers().iter().map(|trigger| &trigger.name), trigger),
        stats_sd: IndexMap::new(),
    }
}

fn by_name<'a, T>(names: impl Iterator<Item = &'a String>, of_index: impl Fn(usize) -> T) -> IndexMap<String, T> {
    names.enumerate().map(|(index, name)| (name.clone(), of_index(index))).collect()
}
