//! Totals become averages here, whichever method found them.

use procchain_model::internal::{Number, ProcEvents, Rules, Totals};

use crate::{Averages, BuffAverages, ProcAverages};

/// The averages over `ticks`, each passed through `show`.
pub(crate) fn averages<S: Number, T>(
    totals: &Totals<S>,
    rules: &Rules<S>,
    ticks: &S,
    show: impl Fn(S) -> T,
) -> Averages<T> {
    let minutes = ticks.clone() * &rules.tick.seconds / &S::whole(60);
    let per_minute = |count: &S| show(count.clone() / &minutes);
    // Rounding must not take a share past 1.
    let share = |time: S| show((time / ticks).lesser(S::one()));

    let buffs = rules.buffs.iter().zip(&totals.time_at).zip(&totals.buffs).map(|((buff, time_at), events)| {
        let stack_time = S::total(time_at.iter().zip(0..).map(|(time, stacks)| S::whole(stacks) * time));
        let averages = BuffAverages {
            uptime: share(S::total(time_at[1..].iter().cloned())),
            mean_stacks: show((stack_time / ticks).lesser(S::whole(buff.max_stacks.into()))),
            stack_distribution: time_at.iter().cloned().map(share).collect(),
            applied_per_minute: per_minute(&events.applied),
            maxed_per_minute: per_minute(&events.maxed),
            uptime_sd: None,
            mean_stacks_by_tick: None,
        };
        (buff.name.clone(), averages)
    });
    let procs = rules.procs.iter().zip(&totals.procs).map(|(proc, ProcEvents { attempts, fired })| {
        let averages = ProcAverages {
            per_minute: per_minute(fired),
            attempts_per_minute: per_minute(attempts),
            chance_per_attempt: (!attempts.is_zero()).then(|| show((fired.clone() / attempts).lesser(S::one()))),
            count_distribution: None,
        };
        (proc.name.clone(), averages)
    });
    let stats =
        rules.stats.iter().zip(&totals.stats).map(|(stat, total)| (stat.name.clone(), show(total.clone() / ticks)));
    Averages { buffs: buffs.collect(), procs: procs.collect(), stats: stats.collect() }
}
