//! The trend of an exact metric over a wide range of a param.
//!
//! Evenly spaced attempts fit into a duration or a cooldown a whole number of times. So as haste rises, a metric can
//! fall steadily, and jump back each time that one more attempt fits. The derivative then describes one tooth of that
//! saw, and may even have the wrong sign.

use procchain_model::Model;
use procchain_model::internal::{Situation, rules_of, short, significant};
use serde::Serialize;

use crate::common::error::Error;

/// How far the range moves a timer against the attempts, each way: a tooth or more for a timer of four attempts and up.
const SPAN: f64 = 0.15;

/// Points on each side of the param. At least half of them all must have an answer.
const POINTS: i32 = 8;

/// The trend of a metric over a range of one param.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct WideSlope {
    /// The low end of the range.
    pub from: f64,
    /// The high end.
    pub to: f64,
    /// The slope of the straight line that best fits the metric over it.
    pub slope: f64,
}

/// A wide slope, with how far the metric is from a smooth curve.
pub(super) struct Trend {
    pub slope: WideSlope,
    /// The most that the slope from one point to the next differs from the mean of its neighbours'.
    roughness: f64,
}

impl Trend {
    /// A warning if the `local` slope is far from the trend, and jumps or kinks are the cause.
    pub fn warning(&self, name: &str, local: f64) -> Option<String> {
        let WideSlope { from, to, slope } = self.slope;
        let apart = (local - slope).abs();
        (apart > 0.25 * local.abs().max(slope.abs()) && self.roughness > 0.25 * apart && apart > 1e-9).then(|| {
            format!(
                "the derivative by `{name}`, {}, is one tooth of a saw, and no stat weight: from {} to {} the slope is {}",
                short(significant(local, 3)),
                short(significant(from, 3)),
                short(significant(to, 3)),
                short(significant(slope, 3))
            )
        })
    }
}

/// The logarithm of each duration, cooldown and even interval, and then of each such interval alone.
fn log_times(model: &Model) -> (Vec<f64>, Vec<f64>) {
    let rules = rules_of(model);
    let at_pull = Situation::new(rules, rules.start());
    let timers = rules.triggers().iter().filter(|trigger| trigger.offset().is_some());
    let timers = timers.filter_map(|trigger| at_pull.interval(trigger.every()?).ok());
    let intervals: Vec<f64> = rules.tick().map(|tick| tick.seconds).into_iter().chain(timers).map(f64::ln).collect();
    let own = rules.buffs.iter().flat_map(|buff| &buff.timer).map(|timer| &timer.duration);
    let others = (0..rules.buffs.len()).flat_map(|buff| rules.other_durations(buff));
    let fixed = others.chain(rules.procs.iter().map(|proc| &proc.cooldown)).filter_map(|time| time.fixed());
    let times = own.chain(fixed).map(|time| time.seconds.ln());
    (times.chain(intervals.iter().copied()).collect(), intervals)
}

/// `None` if the param moves no timer against the attempts, or has too narrow a range.
pub(super) fn slope(model: &Model, name: &str, x: f64, metric: impl Fn(f64) -> Result<f64, Error>) -> Option<Trend> {
    let nudge = 1e-4 * if x == 0.0 { 1.0 } else { x.abs() };
    let nudged = [nudge, -nudge].into_iter().find_map(|nudge| model.with_values(&[(name, x + nudge)]).ok())?;
    let (times, intervals) = log_times(model);
    let (times_then, intervals_then) = log_times(&nudged);
    let moves = |now: &[f64], then: &[f64]| -> Vec<f64> {
        now.iter().zip(then).map(|(now, then)| (then - now) / nudge).filter(|rate| rate.is_finite()).collect()
    };
    let times = moves(&times, &times_then);
    let intervals = moves(&intervals, &intervals_then);
    let fastest =
        times.iter().flat_map(|time| intervals.iter().map(move |interval| (time - interval).abs())).fold(0.0, f64::max);
    // Short decimals keep times that add up on a coarse grid.
    let step = significant(Some(SPAN / fastest).filter(|_| fastest * nudge > 1e-9)? / f64::from(POINTS), 2);

    let at = |index: i32| Some(significant(x + f64::from(index) * step, 12)).and_then(|x| Some((x, metric(x).ok()?)));
    let points: Vec<(f64, f64)> = (-POINTS..=POINTS).filter_map(at).collect();
    let mean = |of: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(of).sum::<f64>() / points.len() as f64;
    let mean_x = mean(&|point| point.0);
    let mean_y = mean(&|point| point.1);
    let slope = mean(&|(x, y)| (x - mean_x) * (y - mean_y)) / mean(&|(x, _)| (x - mean_x).powi(2));
    let slopes: Vec<f64> = points.windows(2).map(|pair| (pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0)).collect();
    let roughness = slopes.windows(3).map(|three| (three[1] - three[0].midpoint(three[2])).abs()).fold(0.0, f64::max);
    (points.len() > POINTS as usize)
        .then(|| Trend { slope: WideSlope { from: points[0].0, to: points[points.len() - 1].0, slope }, roughness })
}
