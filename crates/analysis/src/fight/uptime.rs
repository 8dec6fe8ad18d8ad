//! One buff over a fight: its mean stacks after each instant, and the variance of its time up.

use procchain_builder::internal::{PartChain, Timeline};

use super::variance::Variance;

/// The share of a tick until `buff` is down.
pub(super) fn share_up(timeline: &Timeline<f64>, buff: usize) -> f64 {
    timeline.segments.iter().rfind(|segment| segment.stacks[buff] > 0).map_or(0.0, |segment| segment.until)
}

pub(super) struct BuffHistory<'a> {
    pub chain: usize,
    pub mean_stacks: Vec<f64>,
    pub time_up: Variance,
    part: &'a PartChain<f64>,
    /// For each timeline: the stacks just after the instant, and the share of the tick until the buff is down.
    timelines: Vec<(f64, f64)>,
}

impl<'a> BuffHistory<'a> {
    pub fn new(chains: &'a [PartChain<f64>], chain: usize, buff: usize) -> Self {
        let part = &chains[chain];
        let timelines = part
            .rewards
            .timelines
            .iter()
            .map(|timeline| (f64::from(timeline.segments[0].stacks[buff]), share_up(timeline, buff)));
        Self {
            chain,
            mean_stacks: Vec::new(),
            time_up: Variance::new(part.columns.states()),
            part,
            timelines: timelines.collect(),
        }
    }

    /// Takes in the first `share` of the tick after an instant, given the chances of the states and of the timelines.
    pub fn record(&mut self, distribution: &[f64], weights: &[f64], share: f64) {
        let weighted = || self.timelines.iter().zip(weights);
        self.mean_stacks.push(weighted().map(|((stacks, _), weight)| stacks * weight).sum());
        let mean_up: f64 = weighted().map(|((_, up), weight)| up.min(share) * weight).sum();
        let up = |state: usize| self.timelines[self.part.rewards.timeline_of(state)].1.min(share);
        self.time_up.record(&self.part.columns, distribution, up, mean_up);
    }
}
