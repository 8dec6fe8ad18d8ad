//! One buff over a fight: its mean stacks after each instant, and the variance of its time up.
//!
//! Let `d` be a tick's time up less its mean. The variance is the sum over ticks of `E[d²] + 2·E[d·(earlier d)]`, and the
//! second term needs only one more vector: the expected sum of earlier `d` within each state. Centring first avoids
//! subtracting two large moments.

use procchain_builder::internal::PartChain;

pub(super) struct BuffHistory<'a> {
    pub chain: usize,
    pub mean_stacks: Vec<f64>,
    part: &'a PartChain<f64>,
    /// For each timeline: the stacks just after the instant, and the share of the tick until the buff is down.
    timelines: Vec<(f64, f64)>,
    earlier: Vec<f64>,
    scratch: Vec<f64>,
    variance: f64,
}

impl<'a> BuffHistory<'a> {
    pub fn new(chains: &'a [PartChain<f64>], chain: usize, buff: usize) -> Self {
        let part = &chains[chain];
        let timelines = part.rewards.timelines.iter().map(|timeline| {
            let last_up = timeline.segments.iter().rfind(|segment| segment.stacks[buff] > 0);
            (f64::from(timeline.segments[0].stacks[buff]), last_up.map_or(0.0, |segment| segment.until))
        });
        let zeros = vec![0.0; part.columns.states()];
        Self {
            chain,
            mean_stacks: Vec::new(),
            part,
            timelines: timelines.collect(),
            earlier: zeros.clone(),
            scratch: zeros,
            variance: 0.0,
        }
    }

    /// Takes in the first `share` of the tick after an instant, given the chances of the states and of the timelines.
    pub fn record(&mut self, distribution: &[f64], weights: &[f64], share: f64) {
        let weighted = || self.timelines.iter().zip(weights);
        self.mean_stacks.push(weighted().map(|((stacks, _), weight)| stacks * weight).sum());
        let mean_up: f64 = weighted().map(|((_, up), weight)| up.min(share) * weight).sum();

        self.part.columns.step(&self.earlier, &mut self.scratch);
        let mut added = 0.0;
        for (state, ((earlier, carried), chance)) in
            self.earlier.iter_mut().zip(&self.scratch).zip(distribution).enumerate()
        {
            let deviation = self.timelines[self.part.rewards.timeline_of(state)].1.min(share) - mean_up;
            added += deviation * (deviation * chance + 2.0 * carried);
            *earlier = carried + deviation * chance;
        }
        self.variance += added;
    }

    pub fn uptime_sd(&self, ticks: f64) -> f64 {
        self.variance.max(0.0).sqrt() / ticks
    }
}
