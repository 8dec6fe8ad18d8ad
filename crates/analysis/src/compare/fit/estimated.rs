//! A fit to an estimated metric: a rough scan, and then false position until the noise hides which side a point is on.

use procchain_model::internal::{Explain, error, short, significant};

use super::peaks::climb_peaks;
use super::problem::{Fit, Found, Point, Problem, nearest, skipped, with_skipped};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::planner::Response;

/// Intervals that the range is scanned in, and the most points after that for a peak and for a crossing.
const SCAN: usize = 8;
const STEPS_TO_A_PEAK: usize = 8;
const REFINEMENTS: usize = 10;

/// The most points between one that has an answer and one that has none.
const HALVINGS_TO_AN_EDGE: usize = 6;

/// The most crossings beyond the lowest that are refined. The rest are left where the scan puts them.
const MOST_OTHERS: usize = 3;

/// A slope is measured between points that miss by about so many standard errors: enough to tell it within a tenth, and
/// so few that the metric hardly bends between them.
const ERRORS_FOR_A_SLOPE: f64 = 12.0;

pub(super) fn fit(problem: &Problem, options: &Options) -> Result<Found, Error> {
    let mut search = Search { problem, asked: 0 };
    // The scan only has to find the crossing, whatever precision is asked for.
    let mut rough = options.clone().shared_among(2 * SCAN);
    rough.estimates.precision = None;
    let scanned: Vec<_> = (0..=SCAN).map(|step| search.at(problem.grid(step, SCAN), &rough)).collect();
    let mut points: Vec<Point> = scanned.iter().flatten().copied().collect();
    for (valid, invalid) in problem.edges(&scanned) {
        points.extend(problem.towards_edge(valid, invalid, HALVINGS_TO_AN_EDGE, |x| search.at(x, &rough)));
    }
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    points.dedup_by_key(|point| point.x);
    let skipped = skipped(&scanned);
    if let (Some(error), true) = (&skipped, points.is_empty()) {
        return Err(error.clone());
    }
    climb_peaks(problem, &mut points, STEPS_TO_A_PEAK, |x| search.at(x, &rough));
    let mut crossings =
        points.windows(2).filter(|pair| pair[0].is_across_from(&pair[1])).map(|pair| [pair[0], pair[1]]);
    let Some(ends) = crossings.next() else {
        let refusal = with_skipped(problem.out_of_reach(&points, |point| shown(problem, point)), skipped);
        return Ok(Found::Missed { nearest: nearest(&points).x, refusal });
    };

    let precise = options.clone().shared_among(4);
    let root = search.refine(ends, &precise, &rough)?;
    let Root { ends, last } = root;
    let value = problem.allowed(root.value());
    let response = search.answer(value, &precise)?;
    let there = problem.point(value, &response)?;
    let error = there.error.hypot(last.error);
    if there.miss.abs() > 5.0 * error + 1e-6 * problem.target.abs() {
        return Ok(Found::Missed { nearest: nearest(&ends).x, refusal: jumps(problem, ends) });
    }
    let slope_doubt = ends[0].error.hypot(ends[1].error) / (ends[1].miss - ends[0].miss).abs();
    let of_metric = last.error.max(if error == 0.0 { there.miss.abs() } else { 0.0 });
    // On a step of a quantile, the metric has next to no error, and yet says little of the param.
    let is_on_a_step = problem.metric.quantity.is_quantile() && there.miss == 0.0;
    let least_error = if is_on_a_step { (ends[1].x - ends[0].x) / 2.0 } else { 0.0 };
    let refined = |(index, ends): (usize, [Point; 2])| {
        let root = (index < MOST_OTHERS).then(|| search.refine(ends, &rough, &rough).ok()).flatten();
        problem.allowed(root.map_or_else(|| crossing(ends), |root| root.value()))
    };
    Ok(Found::Met(Box::new(Fit {
        standard_error: Some(((of_metric / slope(ends)).abs() * (1.0 + 2.0 * slope_doubt)).max(least_error)),
        others: crossings.enumerate().map(refined).collect(),
        skipped,
        ..problem.solution(value, response)?
    })))
}

/// Estimates the problem at one value after another, each with its own random numbers.
struct Search<'a> {
    problem: &'a Problem<'a>,
    asked: usize,
}

/// A crossing that has been narrowed down.
#[derive(Clone, Copy)]
struct Root {
    /// On either side of it, the lower value first.
    ends: [Point; 2],
    /// The last point that was aimed at it.
    last: Point,
}

impl Root {
    fn value(&self) -> f64 {
        (self.last.x - self.last.miss / slope(self.ends)).clamp(self.ends[0].x, self.ends[1].x)
    }
}

impl Search<'_> {
    fn answer(&mut self, x: f64, options: &Options) -> Result<Response, Error> {
        self.asked += 1;
        self.problem.ask(x, |model| self.problem.query_of(model)?.answer(model, &options.reseeded(self.asked)))
    }

    fn at(&mut self, x: f64, options: &Options) -> Result<Point, Error> {
        let response = self.answer(x, options)?;
        self.problem.point(x, &response)
    }

    fn refine(&mut self, mut ends: [Point; 2], precise: &Options, rough: &Options) -> Result<Root, Error> {
        let mut last = ends[0];
        for refinement in 0..REFINEMENTS {
            // Every third step halves the bracket, as false position alone can creep up on a bend from one side.
            let x = if refinement % 3 == 2 { ends[0].x.midpoint(ends[1].x) } else { crossing(ends) };
            last = self.at(self.problem.allowed(x), precise)?;
            if self.problem.is_whole && ends[1].x - ends[0].x <= 1.0 {
                break;
            }
            if last.is_undecided() {
                let reach = (ERRORS_FOR_A_SLOPE * last.error.max(ends[0].error.min(ends[1].error)) / slope(ends)).abs();
                ends = ends.map(|end| self.brought_nearer(end, last.x, reach, rough));
                break;
            }
            ends[usize::from(last.is_across_from(&ends[0]))] = last;
        }
        Ok(Root { ends, last })
    }

    /// A point that is clearly on the side of `end`, and about within `reach` of the `root`. The slope across a wide
    /// bracket can be far from that at the root, which is what turns the metric's error into the param's.
    fn brought_nearer(&mut self, end: Point, root: f64, reach: f64, options: &Options) -> Point {
        let distance = end.x - root;
        // Where the metric is flatter than it seemed, a point must lie further out to show a slope.
        let reaches = [reach, 3.0 * reach, 9.0 * reach].into_iter();
        for reach in reaches.take_while(|&reach| 0.0 < reach && 2.0 * reach < distance.abs()) {
            match self.at(self.problem.allowed(root + reach.copysign(distance)), options) {
                Ok(point) if !point.is_across_from(&end) && point.miss.abs() > 2.0 * point.noise() => return point,
                _ => {}
            }
        }
        end
    }
}

fn slope([a, b]: [Point; 2]) -> f64 {
    (b.miss - a.miss) / (b.x - a.x)
}

/// Where the line through two points meets the target.
fn crossing([a, b]: [Point; 2]) -> f64 {
    a.x + (b.x - a.x) * a.miss / (a.miss - b.miss)
}

fn shown(problem: &Problem, point: &Point) -> String {
    format!("{} ± {}", short(significant(point.miss + problem.target, 5)), short(significant(point.error, 1)))
}

fn jumps(problem: &Problem, ends: [Point; 2]) -> Error {
    let [below, above] =
        ends.map(|end| format!("{} at {}={}", shown(problem, &end), problem.param, short(significant(end.x, 6))));
    let report = error(format!(
        "{} jumps over the target {}, or passes it too steeply to follow",
        problem.subject(),
        short(problem.target)
    ));
    Error::NoAnswer(
        report.note(format!("the nearest values are {below}, and {above}")).help("narrow the range to these"),
    )
}
