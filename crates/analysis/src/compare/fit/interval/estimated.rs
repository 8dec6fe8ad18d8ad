//! Tails from simulated fights.
//!
//! A tail p is followed by its *surprise*, √(−2 ln p), which is nearly a straight line in the param where p is small.
//! Rough estimates bracket a crossing and give the line's slope, and precise ones then step along it.

use procchain_model::internal::count as in_digits;

use super::search::{End, Method, Tails, agrees};
use crate::common::convolution::tails_of_sum;
use crate::common::count::Count;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::compare::fit::problem::{Point, Problem};
use crate::results::averages::EstimateReport;
use crate::sampled::estimate;

/// The simulated fights that should fall in the least tail, for a rough estimate and for a precise one.
const ROUGH_IN_TAIL: f64 = 50.0;
const PRECISE_IN_TAIL: f64 = 1000.0;

/// With fewer than this there, an error cannot be trusted.
const FEWEST_IN_TAIL: f64 = 10.0;

const MAX_FIGHTS: f64 = 5e6;

/// Within this of the least tail's surprise, the line is straight enough.
const STRAIGHT: f64 = 0.9;

const HALVINGS: usize = 16;
const STEPS: usize = 4;

pub(super) struct Estimated<'a> {
    problem: &'a Problem<'a>,
    proc: usize,
    count: &'a Count,
    options: &'a Options,
    asked: usize,
    /// Of all the estimates together.
    pub report: Option<EstimateReport>,
}

fn surprise(chance: f64) -> f64 {
    (-2.0 * chance.ln()).sqrt()
}

impl<'a> Estimated<'a> {
    pub fn new(problem: &'a Problem<'a>, proc: usize, count: &'a Count, options: &'a Options) -> Self {
        Self { problem, proc, count, options, asked: 0, report: None }
    }

    fn at(&mut self, x: f64, is_precise: bool) -> Result<Tails, Error> {
        let Count { seen, fights, .. } = *self.count;
        let least = self.count.least_tail();
        let (in_tail, shares) = if is_precise { (PRECISE_IN_TAIL, 3) } else { (ROUGH_IN_TAIL, 30) };
        // An error in one fight's mean count adds up over all the fights, so more of those take more runs.
        let runs_per_hit = 1.0 / least + 4.0 * (fights - 1) as f64;
        // Apart from the seeds of the fit.
        self.asked += 1;
        let options = self.options.reseeded(1000 + self.asked).shared_among(shares);
        let wanted = (in_tail * runs_per_hit).min(MAX_FIGHTS);
        let (shares, mut report) = self
            .problem
            .ask(x, |model| estimate::counts(model, self.proc, (self.count.seconds(model)?, seen), wanted, &options))?;
        let runs = report.runs as f64;
        if is_precise && runs < FEWEST_IN_TAIL * runs_per_hit {
            report.warnings.push(format!(
                "the ends of the interval rest on too few simulated fights to be trusted: it needs {} or more",
                in_digits((FEWEST_IN_TAIL * runs_per_hit).round() as u64)
            ));
        }
        self.add(report);
        let of_one_fight = ((1.0 - least) / (least * runs)).sqrt() / surprise(least);
        let error = of_one_fight.hypot(((fights - 1) as f64 / runs).sqrt());
        let point = |chance: f64| {
            let miss = surprise(least) - surprise(chance.clamp(least / 1000.0, 1.0));
            Point { x, miss, error, states: 0 }
        };
        Ok(tails_of_sum(shares, fights, seen)?.map(point))
    }

    fn add(&mut self, report: EstimateReport) {
        let seed = self.options.estimates.seed;
        let all = self.report.get_or_insert(EstimateReport { seed, seconds: 0.0, runs: 0, ..report.clone() });
        all.seconds += report.seconds;
        all.runs += report.runs;
        all.is_cut_short |= report.is_cut_short;
        for warning in report.warnings {
            if !all.warnings.contains(&warning) {
                all.warnings.push(warning);
            }
        }
    }
}

impl Method for Estimated<'_> {
    fn tails(&mut self, x: f64) -> Result<Tails, Error> {
        self.at(x, false)
    }

    fn verdict(&mut self, x: f64) -> Result<Option<bool>, Error> {
        for is_precise in [false, true] {
            let tails = self.at(x, is_precise)?;
            if !tails.iter().any(Point::is_undecided) {
                return Ok(Some(agrees(&tails)));
            }
        }
        Ok(None)
    }

    fn crossing(&mut self, side: usize, mut ends: [Point; 2]) -> Result<Option<End>, Error> {
        let is_straight = |ends: &[Point; 2]| ends.iter().all(|end| end.miss.abs() <= STRAIGHT);
        for _ in 0..HALVINGS {
            let middle = self.problem.allowed(ends[0].x.midpoint(ends[1].x));
            if is_straight(&ends) && !self.problem.is_whole || ends.iter().any(|end| end.x == middle) {
                break;
            }
            let point = self.at(middle, false)?[side];
            ends[usize::from(point.is_across_from(&ends[0]))] = point;
        }
        let [a, b] = ends;
        if self.problem.is_whole || !is_straight(&ends) {
            // The tail jumps, so all that is known is between which values.
            let x = if a.miss >= 0.0 { a.x } else { b.x };
            let agrees = self.at(x, false)?[1 - side].miss >= 0.0;
            return Ok(agrees.then_some(End::At { x, error: b.x - a.x }));
        }
        let slope = (b.miss - a.miss) / (b.x - a.x);
        let slope_doubt = a.error.hypot(b.error) / (b.miss - a.miss).abs();
        let [low, high] = self.problem.range;
        let mut x = a.x - a.miss / slope;
        let mut error = 0.0;
        for _ in 0..STEPS {
            let point = self.at(x, true)?[side];
            x = (x - point.miss / slope).clamp(low, high);
            let is_there = point.is_undecided();
            error = (if is_there { point.error } else { point.miss } / slope).abs() * (1.0 + slope_doubt);
            if is_there {
                break;
            }
        }
        Ok(Some(if x == low || x == high { End::Beyond(x) } else { End::At { x, error } }))
    }
}
