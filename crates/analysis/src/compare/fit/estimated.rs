//! A fit to an estimated metric: a rough scan, and then false position until the noise hides which side a point is on.

use procchain_model::internal::{Explain, error, short, significant};

use super::problem::{Fit, Point, Problem, skipped, with_skipped};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::planner::Response;

/// Intervals that the range is scanned in, and the most points after that.
const SCAN: usize = 8;
const REFINEMENTS: usize = 10;

/// The most points between one that has an answer and one that has none.
const HALVINGS_TO_AN_EDGE: usize = 6;

/// Standard errors within which a point may be on either side of the target.
const UNDECIDED: f64 = 3.0;

pub(super) fn fit(problem: &Problem, options: &Options) -> Result<Fit, Error> {
    let mut asked = 0;
    let mut at = |x: f64, options: &Options| -> Result<(Point, Response), Error> {
        asked += 1;
        let response = problem.ask(x, |model| problem.query_of(model)?.answer(model, &options.reseeded(asked)))?;
        Ok((problem.point(x, &response)?, response))
    };
    // The scan only has to find the crossing, whatever precision is asked for.
    let mut rough = options.clone().shared_among(2 * SCAN);
    rough.estimates.precision = None;
    let scanned: Vec<_> = (0..=SCAN).map(|step| at(problem.grid(step, SCAN), &rough).map(|found| found.0)).collect();
    let mut points: Vec<Point> = scanned.iter().flatten().copied().collect();
    for (valid, invalid) in problem.edges(&scanned) {
        points.extend(problem.towards_edge(valid, invalid, HALVINGS_TO_AN_EDGE, |x| Ok(at(x, &rough)?.0)));
    }
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    points.dedup_by_key(|point| point.x);
    let skipped = skipped(&scanned);
    let mut crossings =
        points.windows(2).filter(|pair| pair[0].is_across_from(&pair[1])).map(|pair| [pair[0], pair[1]]);
    let Some(mut ends) = crossings.next() else {
        return Err(match skipped {
            Some(skipped) if points.is_empty() => skipped,
            skipped => with_skipped(out_of_reach(problem, points), skipped),
        });
    };

    let precise = options.clone().shared_among(4);
    let mut nearest = ends[0];
    for refinement in 0..REFINEMENTS {
        // Every third step halves the bracket, as false position alone can creep up on a bend from one side.
        let x = if refinement % 3 == 2 { ends[0].x.midpoint(ends[1].x) } else { crossing(ends) };
        nearest = at(problem.allowed(x), &precise)?.0;
        if nearest.miss.abs() <= UNDECIDED * nearest.error || problem.is_whole && ends[1].x - ends[0].x <= 1.0 {
            break;
        }
        ends[usize::from(nearest.is_across_from(&ends[0]))] = nearest;
    }
    let slope = (ends[1].miss - ends[0].miss) / (ends[1].x - ends[0].x);
    let value = problem.allowed((nearest.x - nearest.miss / slope).clamp(ends[0].x, ends[1].x));
    let (last, response) = at(value, &precise)?;
    let error = last.error.hypot(nearest.error);
    if last.miss.abs() > 5.0 * error + 1e-6 * problem.target.abs() {
        return Err(jumps(problem, ends));
    }
    let slope_doubt = ends[0].error.hypot(ends[1].error) / (ends[1].miss - ends[0].miss).abs();
    let of_metric = nearest.error.max(if error == 0.0 { last.miss.abs() } else { 0.0 });
    // On a step of a quantile, the metric has next to no error, and yet says little of the param.
    let is_on_a_step = problem.metric.quantity.is_quantile() && last.miss == 0.0;
    let least_error = if is_on_a_step { (ends[1].x - ends[0].x) / 2.0 } else { 0.0 };
    Ok(Fit {
        standard_error: Some(((of_metric / slope).abs() * (1.0 + 2.0 * slope_doubt)).max(least_error)),
        others: crossings.map(crossing).collect(),
        skipped,
        ..problem.solution(value, response)?
    })
}

/// Where the line through two points meets the target.
fn crossing([a, b]: [Point; 2]) -> f64 {
    a.x + (b.x - a.x) * a.miss / (a.miss - b.miss)
}

fn shown(problem: &Problem, point: &Point) -> String {
    format!("{} ± {}", short(significant(point.miss + problem.target, 5)), short(significant(point.error, 1)))
}

fn out_of_reach(problem: &Problem, mut points: Vec<Point>) -> Error {
    points.sort_by(|a, b| a.miss.total_cmp(&b.miss));
    problem.out_of_reach([points[0], points[points.len() - 1]].map(|end| (end.x, shown(problem, &end))))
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
