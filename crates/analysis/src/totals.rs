//! Sums over some length of time, which every method collects and which become averages in one place.

use procchain_builder::internal::Event;
use procchain_model::internal::{Number, Rules};

use crate::{Averages, BuffAverages, ProcAverages};

/// How often a buff is applied.
#[derive(Clone)]
pub(crate) struct BuffEvents<S> {
    pub applied: S,
    /// The applications that leave it at its cap.
    pub maxed: S,
}

/// How often a proc is tried, and how often it succeeds.
#[derive(Clone)]
pub(crate) struct ProcEvents<S> {
    pub attempts: S,
    pub fired: S,
}

/// By the model's indices. Times are in ticks.
#[derive(Clone)]
pub(crate) struct Totals<S> {
    /// For each buff, the time at each stack count.
    pub time_at: Vec<Vec<S>>,
    pub buffs: Vec<BuffEvents<S>>,
    pub procs: Vec<ProcEvents<S>>,
    /// The integral of each stat.
    pub stats: Vec<S>,
}

impl<S: Number> Totals<S> {
    pub fn new(rules: &Rules<S>) -> Self {
        Self {
            time_at: rules.buffs.iter().map(|buff| vec![S::zero(); buff.max_stacks as usize + 1]).collect(),
            buffs: vec![BuffEvents { applied: S::zero(), maxed: S::zero() }; rules.buffs.len()],
            procs: vec![ProcEvents { attempts: S::zero(), fired: S::zero() }; rules.procs.len()],
            stats: vec![S::zero(); rules.stats.len()],
        }
    }

    /// The total that `event` adds to.
    pub fn of_event(&mut self, event: Event) -> &mut S {
        match event {
            Event::Applied(buff) => &mut self.buffs[buff].applied,
            Event::Maxed(buff) => &mut self.buffs[buff].maxed,
            Event::Attempt(proc) => &mut self.procs[proc].attempts,
            Event::Success(proc) => &mut self.procs[proc].fired,
        }
    }

    /// The averages over `ticks`, each passed through `show`.
    pub fn averages<T>(&self, rules: &Rules<S>, ticks: &S, show: impl Fn(S) -> T) -> Averages<T> {
        let minutes = ticks.clone() * &rules.tick.seconds / &S::whole(60);
        let per_minute = |count: &S| show(count.clone() / &minutes);
        // Rounding must not take a share past 1.
        let share = |time: S| show((time / ticks).lesser(S::one()));

        let buffs = rules.buffs.iter().zip(&self.time_at).zip(&self.buffs).map(|((buff, time_at), events)| {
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
        let procs = rules.procs.iter().zip(&self.procs).map(|(proc, ProcEvents { attempts, fired })| {
            let averages = ProcAverages {
                per_minute: per_minute(fired),
                attempts_per_minute: per_minute(attempts),
                chance_per_attempt: (!attempts.is_zero()).then(|| show((fired.clone() / attempts).lesser(S::one()))),
                count_distribution: None,
            };
            (proc.name.clone(), averages)
        });
        let stats =
            rules.stats.iter().zip(&self.stats).map(|(stat, total)| (stat.name.clone(), show(total.clone() / ticks)));
        Averages { buffs: buffs.collect(), procs: procs.collect(), stats: stats.collect() }
    }
}
