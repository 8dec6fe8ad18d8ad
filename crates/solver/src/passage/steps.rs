//! The distribution of the number of steps until a chain is left.
//!
//! The chain is stepped until nothing is left in it, or until what is left keeps its shape, so that the rest of the
//! distribution is geometric. A small chain that does neither soon is squared.

use super::leaky::Leaky;
use crate::columns::Columns;
use crate::error::SolveError;
use crate::options::Options;
use crate::squaring::{Squares, least_steps};
use crate::sum::{Sum, accurate_sum};

/// Some ten seconds of stepping, and the most steps to keep.
const MAX_OPERATIONS: f64 = 5e9;
const MAX_STEPS: f64 = 2e7;

/// The chance of more steps at which stepping ends.
const NEGLIGIBLE: f64 = 1e-18;

/// The L1 distance within which two distributions have the same shape.
const SAME_SHAPE: f64 = 1e-11;

/// A number of steps.
pub struct Steps {
    /// Its mean.
    pub mean: f64,
    /// Its standard deviation.
    pub sd: f64,
    /// The chance of at most k steps, for as many as were taken.
    done: Vec<f64>,
    tail: Tail,
}

/// The distribution past the steps that were taken.
enum Tail {
    /// `is_certain` if nothing at all was left, and not only a negligible chance.
    Empty {
        is_certain: bool,
    },
    /// `left` is the chance of more steps, after each step of the last lap. Each lap multiplies it by `exp(log_ratio)`.
    Geometric {
        left: Vec<f64>,
        log_ratio: f64,
    },
    /// With the start vector. The last state is the goal.
    Squared(Squares, Vec<f64>),
    Unknown,
}

impl Steps {
    /// No steps at all.
    pub(super) fn none() -> Self {
        Self { mean: 0.0, sd: 0.0, done: vec![1.0], tail: Tail::Empty { is_certain: true } }
    }

    /// `start` has the chance of each state of `chain`, and then that of having left already. From there it has these
    /// `visits`, to within a relative `error`.
    pub(super) fn new(
        chain: &Leaky,
        start: Vec<f64>,
        visits: &[f64],
        error: f64,
        options: &Options,
    ) -> Result<Self, SolveError> {
        let mean = accurate_sum(visits.iter().copied());
        // Each visit is followed by visits of its own, T·(T + 1)/2 in all. Scaling by the mean keeps that within range.
        let shares: Vec<f64> = visits.iter().map(|visits| visits / mean).collect();
        let following = accurate_sum(chain.visits(&shares, |_| 1.0, options)?.counts);
        let relative_variance = (2.0 * following - 1.0 - mean) / mean;
        let (done, tail) = follow(&chain.closed(vec![(visits.len() as u32, 1.0)]), start, mean, error, options);
        let sd = if relative_variance < 1e-4 && matches!(tail, Tail::Empty { .. }) {
            // That difference loses its digits where the steps hardly vary.
            let square = |(pair, steps): (&[f64], u32)| (pair[1] - pair[0]) * (f64::from(steps) - mean).powi(2);
            accurate_sum(done.windows(2).zip(1..).map(square).chain([done[0] * mean * mean])).sqrt()
        } else {
            mean * relative_variance.max(0.0).sqrt()
        };
        Ok(Self { mean, sd: if sd > 1e-12 * mean { sd } else { 0.0 }, done, tail })
    }

    /// The chance of at most a whole number of `steps`. `None` if that is past the limit on work.
    pub fn done_by(&mut self, steps: f64) -> Option<f64> {
        let chance = match (self.done.get(steps as usize), &mut self.tail) {
            (Some(&done), _) => done,
            (None, Tail::Empty { .. }) => 1.0,
            (None, Tail::Geometric { left, log_ratio }) => {
                let first = self.done.len() - left.len();
                let past = steps - first as f64;
                let lap = left.len() as f64;
                let place = (past % lap) as usize;
                self.done[first + place] - left[place] * ((past / lap).floor() * *log_ratio).exp_m1()
            }
            (None, Tail::Squared(squares, start)) if steps <= Squares::MAX_STEPS => {
                squares.after(steps as u64, start)[start.len() - 1]
            }
            (None, _) => return None,
        };
        // Rounding must neither make certain what is not, nor the other way round.
        let is_certain = matches!(self.tail, Tail::Empty { is_certain: true }) && steps + 1.0 >= self.done.len() as f64;
        Some(if is_certain { 1.0 } else { chance.min(1.0_f64.next_down()) })
    }

    /// The fewest steps whose cumulative chance reaches `share`, forgiving 1e-12.
    pub fn quantile(&mut self, share: f64) -> Option<f64> {
        let reaches = |done: f64| done >= share - 1e-12;
        let listed = self.done.iter().position(|&done| reaches(done)).map(|steps| steps as f64);
        listed.or_else(|| least_steps(|steps| self.done_by(steps).map(reaches)))
    }
}

/// Steps `chain` from the distribution `start`, into its last state.
fn follow(chain: &Columns<f64>, start: Vec<f64>, mean: f64, error: f64, options: &Options) -> (Vec<f64>, Tail) {
    let goal = chain.states() - 1;
    let squaring = Squares::cost(chain);
    let most_steps = (squaring.unwrap_or(MAX_OPERATIONS) / chain.step_cost()).min(MAX_STEPS);
    let mut current = start.clone();
    let mut next = start.clone();
    let mut done = vec![std::mem::take(&mut current[goal])];
    let mut finished = Sum::default();
    finished.add(done[0]);
    let mut mean_so_far = Sum::default();
    let mut left = accurate_sum(current.iter().copied());
    // Brent's search for a cycle: a lap begins at each power of two, and every later shape is held against its first.
    let mut lap = Lap::begin(&current, left);
    while (done.len() as f64) < most_steps {
        if done.len().is_multiple_of(256) {
            options.progress.report("steps of waiting", done.len() as u64, None);
        }
        mean_so_far.add(left);
        chain.step(&current, &mut next);
        std::mem::swap(&mut current, &mut next);
        let ending = std::mem::take(&mut current[goal]);
        left = current.iter().sum();
        finished.add(ending);
        lap.ended.add(ending);
        // What is left of the mean, which is known, shows up any slow change that the shape hides.
        let tolerance = (1e-12 + 10.0 * error) * mean;
        if lap.is_repeated_by(&current, left)
            && (mean_so_far.value() + lap.rest_of_mean(left) - mean).abs() <= tolerance
        {
            let log_ratio = (-lap.ended.value() / lap.left[0]).ln_1p();
            return (done, Tail::Geometric { left: lap.left, log_ratio });
        }
        done.push(finished.value());
        if left < NEGLIGIBLE {
            return (done, Tail::Empty { is_certain: left == 0.0 });
        }
        if done.len().is_power_of_two() { lap = Lap::begin(&current, left) } else { lap.left.push(left) }
    }
    (done, if squaring.is_some() { Tail::Squared(Squares::new(chain), start) } else { Tail::Unknown })
}

/// Some steps that may repeat for ever, on a smaller scale each time.
struct Lap {
    /// The distribution at its beginning, scaled to a sum of 1.
    shape: Vec<f64>,
    /// The chance of more steps, at its beginning and after each step.
    left: Vec<f64>,
    /// The chance of ending within it.
    ended: Sum,
}

impl Lap {
    fn begin(distribution: &[f64], left: f64) -> Self {
        Self {
            shape: distribution.iter().map(|chance| chance / left).collect(),
            left: vec![left],
            ended: Sum::default(),
        }
    }

    fn is_repeated_by(&self, distribution: &[f64], left: f64) -> bool {
        let mut apart = 0.0;
        self.shape.iter().zip(distribution).all(|(share, chance)| {
            apart += (share * left - chance).abs();
            apart < SAME_SHAPE * left
        })
    }

    /// The mean steps still to come if it does repeat, where it ends with a chance of `left`.
    fn rest_of_mean(&self, left: f64) -> f64 {
        accurate_sum(self.left.iter().copied()) * left / self.ended.value()
    }
}
