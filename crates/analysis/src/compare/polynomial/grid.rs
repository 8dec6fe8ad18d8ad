//! Where the samples are taken.

use std::f64::consts::PI;

use itertools::Itertools;
use procchain_model::internal::significant;

/// The range of one param.
pub(super) struct Range {
    pub name: String,
    pub low: f64,
    pub high: f64,
    /// If the model takes only values so far apart: 1 for a cap on stacks, or the tick for a proc's `every`.
    pub step: Option<f64>,
}

/// The values of one param in a grid.
pub(super) struct Spacing {
    pub nodes: Vec<f64>,
    pub checks: Vec<f64>,
    /// The highest degree that so many nodes can be trusted with.
    pub degree: usize,
}

impl Range {
    /// `value`, on a scale from −1 to 1.
    pub fn scaled(&self, value: f64) -> f64 {
        (2.0 * value - self.low - self.high) / (self.high - self.low)
    }

    /// The low end stands in for no `value`.
    pub fn nearest_to(&self, value: Option<f64>) -> f64 {
        value.unwrap_or(self.low).clamp(self.low, self.high)
    }

    /// Chebyshev's points, with `gaps` between the nodes. They crowd to the ends, where a polynomial strays most, and
    /// those for twice as many gaps include them all.
    pub fn spacing(&self, gaps: usize) -> Spacing {
        let width = self.high - self.low;
        if let Some(step) = self.step.filter(|step| width / step <= 2.0 * gaps as f64) {
            let steps = (width / step).round() as usize;
            let all = Vec::from_iter((0..=steps).map(|index| self.rounded(self.low + index as f64 * step)));
            return Spacing { nodes: all.clone(), checks: all, degree: steps.min(gaps) };
        }
        let at = |half_step: usize| match half_step {
            0 => self.low,
            _ if half_step == 2 * gaps => self.high,
            _ => self.rounded(self.low + width * (1.0 - (PI * half_step as f64 / (2 * gaps) as f64).cos()) / 2.0),
        };
        let [nodes, checks] = [0, 1].map(|first| Vec::from_iter((first..=2 * gaps).step_by(2).map(at).dedup()));
        Spacing { degree: 2 * nodes.len() / 3, nodes, checks }
    }

    /// Up to ten round values. Times that fall into step do so at these, and make spikes that a grid would miss.
    pub fn round_values(&self) -> Vec<f64> {
        let width = self.high - self.low;
        let power = 10_f64.powf((width / 10.0).log10().floor());
        let unit = [1.0, 2.0, 5.0].map(|digit| digit * power).into_iter().find(|unit| width / unit < 10.0);
        let unit = unit.unwrap_or(10.0 * power);
        let multiples = (0..10).map(|index| ((self.low / unit).ceil() + f64::from(index)) * unit);
        multiples.take_while(|&value| value <= self.high).map(|value| self.rounded(value)).collect()
    }

    /// To its step, or else to four or five digits of the width, since a time with many digits can make a chain far
    /// larger.
    fn rounded(&self, value: f64) -> f64 {
        let rounded = match self.step {
            Some(step) => significant(self.low + ((value - self.low) / step).round() * step, 14),
            None => rounded_to(value, 4 - (self.high - self.low).log10().floor() as i32),
        };
        rounded.clamp(self.low, self.high)
    }
}

/// To a number of decimal `places`, which is below 0 for tens, hundreds and so on.
pub(super) fn rounded_to(value: f64, places: i32) -> f64 {
    format!("{}e{}", (value * 10_f64.powi(places)).round(), -places).parse().unwrap_or(value)
}

/// Every choice of one value from each of `lists`.
pub(super) fn product<'a>(lists: impl Iterator<Item = &'a Vec<f64>>) -> Vec<Vec<f64>> {
    lists.map(|list| list.iter().copied()).multi_cartesian_product().collect()
}
