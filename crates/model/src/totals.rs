//! Sums over some length of time, which chains, formulas and simulations all collect.

use crate::number::Number;
use crate::rules::Rules;

/// Something that is counted as it happens. The numbers are indices in the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Event {
    /// An application of a buff.
    Applied(usize),
    /// An application that leaves the buff at its cap.
    Maxed(usize),
    /// An attempt of a proc that takes place.
    Attempt(usize),
    /// An attempt that succeeds.
    Success(usize),
    /// A firing of a trigger.
    Firing(usize),
    /// One unit of a gain, from one `Gain` effect.
    Gain { gain: usize, site: usize },
    /// One unit of a gain, from one flow. Only the way to a goal counts these: elsewhere a flow is integrated as a stat
    /// is.
    Flow { gain: usize, flow: usize },
}

/// How often a buff is applied.
#[derive(Clone)]
pub struct BuffEvents<S> {
    pub applied: S,
    /// The applications that leave it at its cap.
    pub maxed: S,
}

/// How often a proc is tried, and how often it succeeds.
#[derive(Clone)]
pub struct ProcEvents<S> {
    pub attempts: S,
    pub fired: S,
}

/// By the model's indices. Times are in ticks, or with triggers in seconds.
#[derive(Clone)]
pub struct Totals<S> {
    /// For each buff, the time at each stack count.
    pub time_at: Vec<Vec<S>>,
    pub buffs: Vec<BuffEvents<S>>,
    pub procs: Vec<ProcEvents<S>>,
    /// The firings of each trigger.
    pub triggers: Vec<S>,
    pub gains: Vec<S>,
    /// The integral of each stat.
    pub stats: Vec<S>,
}

impl<S: Number> Totals<S> {
    pub fn new(rules: &Rules<S>) -> Self {
        Self {
            time_at: rules.buffs.iter().map(|buff| vec![S::zero(); buff.max_stacks as usize + 1]).collect(),
            buffs: vec![BuffEvents { applied: S::zero(), maxed: S::zero() }; rules.buffs.len()],
            procs: vec![ProcEvents { attempts: S::zero(), fired: S::zero() }; rules.procs.len()],
            triggers: vec![S::zero(); rules.triggers().len()],
            gains: vec![S::zero(); rules.gains.len()],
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
            Event::Firing(trigger) => &mut self.triggers[trigger],
            Event::Gain { gain, .. } | Event::Flow { gain, .. } => &mut self.gains[gain],
        }
    }
}
