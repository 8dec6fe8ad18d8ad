//! One buff over a fight: its mean stacks after each instant, and the variance of its time up.

use procchain_builder::internal::{PartChain, Timeline};

use super::variance::Variance;

/// The share of a tick until `buff` is down.
pub(super) fn share_up(timeline: &Timeline<f64>, buff: usize) -> f64 {
    timeline.segments.iter().rfind(|segment| segment.stacks[buff] > 0).map_or(0.0, |segment| segment.until)
}

/// The mean stacks of one buff after each instant, and the variance of its time up.
pub(super) struct BuffHistory<'a> {
    pub chain: usize,
    pub mean_stacks: Vec<f64>,
    pub time_up: Variance,
    part: &'a PartChain<f64>,
    /// For each timeline: the stacks just after the instant, and the share of the tick until the buff is down.
    timelines: Vec<(f64, f64)>,
    /// That share again, for each state.
    shares_up: Vec<f64>,
}

impl<'a> BuffHistory<'a> {
    pub fn new(chains: &'a [PartChain<f64>], chain: usize, buff: usize) -> Self {
        let part = &chains[chain];
        let timelines: Vec<_> = part
            .rewards
            .timelines
            .iter()
            .map(|timeline| (f64::from(timeline.segments[0].stacks[buff]), share_up(timeline, buff)))
            .collect();
        Self {
            chain,
            mean_stacks: Vec::new(),
            time_up: Variance::new(part.columns.states()),
            part,
            shares_up: (0..part.columns.states()).map(|state| timelines[part.rewards.timeline_of(state)].1).collect(),
            timelines,
        }
    }

    pub fn step(&mut self) {
        self.time_up.step(&self.part.columns);
    }

    /// After [`step`](Self::step), takes in the first `share` of the tick after an instant, given the chances of the
    /// states and of the timelines.
    pub fn record(&mut self, distribution: &[f64], weights: &[f64], share: f64) {
        let weighted = || self.timelines.iter().zip(weights);
        self.mean_stacks.push(weighted().map(|((stacks, _), weight)| stacks * weight).sum());
        let mean_up: f64 = weighted().map(|((_, up), weight)| up.min(share) * weight).sum();
        let up = |state: usize| self.shares_up[state].min(share);
        self.time_up.record(distribution, up, mean_up);
    }
}
