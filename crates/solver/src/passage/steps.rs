//! The distribution of the number of steps until a chain is left.
//!
//! The chain is stepped only as far as is asked about, and never past where nothing is left in it, or where what is
//! left keeps its shape, so that the rest of the distribution is geometric. A small chain that does neither soon is
//! squared.

use std::fmt;

use super::substochastic::Substochastic;
use crate::budget::{Budget, price};
use crate::columns::Columns;
use crate::error::SolveError;
use crate::options::Options;
use crate::progress::Progress;
use crate::squaring::{Squares, least_steps};
use crate::sum::{Sum, accurate_sum};

/// The most steps to keep, which take 160 MB.
const MAX_STEPS: f64 = 2e7;

/// The chance of more steps at which stepping ends.
const NEGLIGIBLE: f64 = 1e-18;

/// The chance of being done that the furthest usual quantile needs.
const USUAL_SHARE: f64 = 0.999;

/// The L1 distance within which two distributions have the same shape.
const SAME_SHAPE: f64 = 1e-11;

/// The distribution of a number of steps. It is followed further as it is asked about.
#[non_exhaustive]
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
    /// More steps can be taken.
    Open(Box<Follower>),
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

impl fmt::Debug for Steps {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Steps").field("mean", &self.mean).field("sd", &self.sd).finish_non_exhaustive()
    }
}

impl Steps {
    /// No steps at all.
    pub(super) fn none() -> Self {
        Self { mean: 0.0, sd: 0.0, done: vec![1.0], tail: Tail::Empty { is_certain: true } }
    }

    /// `start` has the chance of each state of `chain`, and then that of having left already. From there it has these
    /// `visits`, to within a relative `error`.
    pub(super) fn new(
        mut chain: Substochastic,
        start: Vec<f64>,
        visits: &[f64],
        error: f64,
        options: &Options,
    ) -> Result<Self, SolveError> {
        let mean = accurate_sum(visits.iter().copied());
        // Each visit is followed by visits of its own, T·(T + 1)/2 in all. Scaling by the mean keeps that within range.
        let shares: Vec<f64> = visits.iter().map(|visits| visits / mean).collect();
        let follower = Follower::new(chain.absorbing(), start, [mean, error], options);
        let mut steps =
            Self { mean, sd: 0.0, done: vec![follower.finished.value()], tail: Tail::Open(follower.into()) };
        let (following, ()) = rayon::join(
            || chain.all_visits(shares, options),
            || steps.follow_until(|done| done[done.len() - 1] >= USUAL_SHARE),
        );
        let relative_variance = (2.0 * following? - 1.0 - mean) / mean;
        if relative_variance < 1e-4 {
            steps.follow_until(|_| false);
        }
        let Self { done, tail, .. } = steps;
        let sd = if relative_variance < 1e-4 && matches!(tail, Tail::Empty { .. }) {
            // That difference loses its digits where the steps hardly vary.
            let square = |(pair, steps): (&[f64], u32)| (pair[1] - pair[0]) * (f64::from(steps) - mean).powi(2);
            accurate_sum(done.windows(2).zip(1..).map(square).chain([done[0] * mean * mean])).sqrt()
        } else {
            mean * relative_variance.max(0.0).sqrt()
        };
        Ok(Self { mean, sd: if sd > 1e-12 * mean { sd } else { 0.0 }, done, tail })
    }

    /// Takes steps until the chances so far are `enough`, or the rest is known without.
    fn follow_until(&mut self, enough: impl Fn(&[f64]) -> bool) {
        while let (Tail::Open(follower), false) = (&mut self.tail, enough(&self.done)) {
            if let Some(tail) = follower.step(&mut self.done) {
                self.tail = tail;
            }
        }
    }

    /// The chance of at most a whole number of `steps`. `None` if that is past the limit on work.
    pub fn done_by(&mut self, steps: f64) -> Option<f64> {
        self.follow_until(|done| done.len() as f64 > steps);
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

    /// The fewest steps whose cumulative chance reaches `share`, forgiving 1e-12. `None` if that is past the limit on
    /// work.
    pub fn quantile(&mut self, share: f64) -> Option<f64> {
        let reaches = |done: f64| done >= share - 1e-12;
        self.follow_until(|done| reaches(done[done.len() - 1]));
        let listed = self.done.iter().position(|&done| reaches(done)).map(|steps| steps as f64);
        listed.or_else(|| least_steps(|steps| self.done_by(steps).map(reaches)))
    }
}

/// Steps a chain into its last state.
struct Follower {
    chain: Columns<f64>,
    start: Vec<f64>,
    /// The mean number of steps, and its relative error.
    mean: [f64; 2],
    most_steps: f64,
    progress: Progress,
    current: Vec<f64>,
    next: Vec<f64>,
    /// The chance of having got there, and that of not.
    finished: Sum,
    left: f64,
    mean_so_far: Sum,
    /// Brent's search for a cycle: a lap begins at each power of two, and every later shape is held against its first.
    lap: Lap,
}

impl Follower {
    fn new(chain: Columns<f64>, start: Vec<f64>, mean: [f64; 2], options: &Options) -> Self {
        let mut current = start.clone();
        let mut finished = Sum::default();
        finished.add(std::mem::take(&mut current[chain.states() - 1]));
        let left = accurate_sum(current.iter().copied());
        // The solves have had the other half. Once those have succeeded, no estimate will stand in for the quantiles.
        let affordable = options.budget.uncapped().under_cap(Budget::default().work() / 2.0) / price::STEP;
        Self {
            most_steps: (Squares::cost(&chain).unwrap_or(affordable) / chain.step_cost()).min(MAX_STEPS),
            progress: options.progress.clone(),
            lap: Lap::begin(&current, left),
            next: start.clone(),
            mean_so_far: Sum::default(),
            chain,
            start,
            mean,
            current,
            finished,
            left,
        }
    }

    /// Adds to `done`, the chance of being done by each step so far. Returns the tail, once no more steps are to be
    /// taken.
    fn step(&mut self, done: &mut Vec<f64>) -> Option<Tail> {
        let Self { chain, mean: [mean, error], current, next, finished, left, mean_so_far, lap, .. } = self;
        if done.len() as f64 >= self.most_steps {
            return Some(
                Squares::cost(chain)
                    .map_or(Tail::Unknown, |_| Tail::Squared(Squares::new(chain), std::mem::take(&mut self.start))),
            );
        }
        if done.len().is_multiple_of(256) {
            self.progress.report("steps of waiting", done.len() as u64, None);
        }
        mean_so_far.add(*left);
        chain.step(current, next);
        std::mem::swap(current, next);
        let ending = std::mem::take(&mut current[chain.states() - 1]);
        *left = sum_in_lanes(current);
        finished.add(ending);
        lap.ended.add(ending);
        // What is left of the mean, which is known, shows up any slow change that the shape hides.
        let tolerance = (1e-12 + 10.0 * *error) * *mean;
        if lap.is_repeated_by(current, *left)
            && (mean_so_far.value() + lap.rest_of_mean(*left) - *mean).abs() <= tolerance
        {
            let log_ratio = (-lap.ended.value() / lap.left[0]).ln_1p();
            return Some(Tail::Geometric { left: std::mem::take(&mut lap.left), log_ratio });
        }
        done.push(finished.value());
        if done.len().is_power_of_two() {
            *lap = Lap::begin(current, *left)
        } else {
            lap.left.push(*left)
        }
        (*left < NEGLIGIBLE).then_some(Tail::Empty { is_certain: *left == 0.0 })
    }
}

/// Eight sums side by side, since each addition to a single one waits for the last.
fn sum_in_lanes(chances: &[f64]) -> f64 {
    let (rows, rest) = chances.as_chunks::<8>();
    let lanes = rows.iter().fold([0.0; 8], |sums, row| std::array::from_fn(|lane| sums[lane] + row[lane]));
    lanes.iter().chain(rest).sum()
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
