//! A fit to an exact metric: a scan of the range, and then each crossing narrowed to rounding.

use procchain_model::internal::{Explain, error, short, significant};

use super::narrow::{Crossing, narrow, tidied};
use super::peaks::climb_peaks;
use super::problem::{Fit, Found, Point, Problem, nearest, skipped, with_skipped};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::planner::{Response, each_point};

/// Intervals that the range is scanned in, to bracket each crossing.
const SCAN: usize = 48;

/// The most points between one that has an answer and one that has none.
const HALVINGS_TO_AN_EDGE: usize = 40;

/// Golden sections that find the top of a smooth peak to rounding.
const STEPS_TO_A_PEAK: usize = 36;

pub(super) fn fit(problem: &Problem, options: &Options) -> Result<Found, Error> {
    let mut search = Search { problem, target: problem.target, options: options.quiet() };
    let grid = |step: usize| problem.grid(step, SCAN);
    options.progress().report("fits", 0, Some(1));
    let model_at = |step: usize| problem.model.with_values(&[(problem.param, grid(step))]).ok();
    let scan = |steps: &[usize]| {
        let at = |place: usize, options: &Options| Search { options: options.clone(), ..search }.at(grid(steps[place]));
        each_point(steps.len(), |place| model_at(steps[place]), &search.options, at)
    };
    let mut scanned = scan(&[0, SCAN]);
    // Each point between may have another chain, and take as long to refuse.
    if let [Err(refusal @ Error::TooLarge(_)), Err(Error::TooLarge(_))] = &scanned[..] {
        return Err(refusal.clone());
    }
    scanned.splice(1..1, scan(&Vec::from_iter(1..SCAN)));
    let skipped = skipped(&scanned);
    let mut points: Vec<Point> = scanned.iter().flatten().copied().collect();
    search.options = options.near(points.iter().map(|point| point.states).max().unwrap_or(0));
    points.extend(problem.edges(&scanned).into_iter().map(|(valid, invalid)| search.edge(valid, invalid)));
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    points.dedup_by_key(|point| point.x);
    if let (Some(error), true) = (&skipped, points.is_empty()) {
        return Err(error.clone());
    }
    climb_peaks(problem, &mut points, STEPS_TO_A_PEAK, |x| search.at(x));

    let (mut roots, jump) = search.roots(&points)?;
    if roots.is_empty() {
        let refusal = with_skipped(search.unreachable(&points, jump), skipped);
        let nearest = jump.map_or_else(|| nearest(&points).x, |jump| search.round_value_beside(jump));
        return Ok(Found::Missed { nearest, refusal });
    }
    let value = roots.remove(0);
    Ok(Found::Met(Box::new(Fit { others: roots, skipped, ..problem.solution(value, search.solve(value)?)? })))
}

/// Solves the problem exactly at one value after another.
struct Search<'a> {
    problem: &'a Problem<'a>,
    target: f64,
    options: Options,
}

impl Search<'_> {
    fn solve(&self, x: f64) -> Result<Response, Error> {
        self.problem.ask(x, |model| self.problem.query_of(model)?.exactly(model, &self.options))
    }

    fn at(&self, x: f64) -> Result<Point, Error> {
        self.problem.point(x, &self.solve(x)?)
    }

    /// The valid point nearest to `invalid`, as far as that is worth finding.
    fn edge(&self, start: Point, invalid: f64) -> Point {
        let valid =
            self.problem.towards_edge(start, invalid, HALVINGS_TO_AN_EDGE, |x| self.at(x)).pop().unwrap_or(start);
        // A whole number is valid only to within the rounding that is forgiven.
        if (valid.x - start.x).abs() <= 1e-11 * start.x.abs() { start } else { valid }
    }

    /// The value with the fewest digits that is on the same step as the `near` side of a jump. At the very edge, a
    /// value as it is printed could fall on the `far` side.
    fn round_value_beside(&self, [near, far]: [Point; 2]) -> f64 {
        let [low, high] = self.problem.range;
        let away = if near.x < far.x { f64::floor } else { f64::ceil };
        let with_digits = |digits: i32| {
            let unit = 10_f64.powi(near.x.abs().log10().floor() as i32 + 1 - digits);
            significant(away(near.x / unit) * unit, 12)
        };
        let is_on_the_step = |x: &f64| {
            (low..=high).contains(x)
                && self.at(*x).is_ok_and(|point| (point.miss - near.miss).abs() <= 1e-6 * (far.miss - near.miss).abs())
        };
        (1..10).map(with_digits).find(is_on_the_step).unwrap_or(near.x)
    }

    /// Each value that meets the target, and a place where the metric jumps over it.
    fn roots(&self, points: &[Point]) -> Result<(Vec<f64>, Option<[Point; 2]>), Error> {
        let met = |point: &Point| point.miss.abs() <= 8.0 * f64::EPSILON * self.target.abs();
        let is_stepped = self.problem.metric.quantity.is_quantile();
        let mut roots = Vec::new();
        let mut jump = None;
        for (index, point) in points.iter().enumerate() {
            let before = index.checked_sub(1).map(|index| points[index]);
            if met(point) {
                // The metric may rest on the target, from somewhere within the last step on.
                let rests = is_stepped || points.get(index + 1).is_some_and(met);
                // One step of a quantile is one answer, however many points lie on it.
                if is_stepped && before.as_ref().is_some_and(met) {
                    continue;
                }
                roots.push(match before.filter(|before| rests && !met(before)) {
                    Some(before) => self.start_of_rest(before.x, point.x, met),
                    None => point.x,
                });
            } else if let Some(before) = before.filter(|before| !met(before) && before.is_across_from(point)) {
                match narrow(before, *point, self.target, &|x| self.at(x))? {
                    Crossing::Root(x) if is_stepped => roots.push(self.start_of_rest(before.x, x, met)),
                    Crossing::Root(x) => roots.push(x),
                    Crossing::Jump(ends) => jump = jump.or(Some(ends)),
                }
            }
        }
        Ok((roots, jump))
    }

    /// The lowest value at which the target is `met`, between one `before` that and one `within` it.
    fn start_of_rest(&self, mut before: f64, mut within: f64, met: impl Fn(&Point) -> bool) -> f64 {
        let first_within = within;
        for _ in 0..50 {
            let middle = Some(self.problem.allowed(before.midpoint(within))).filter(|&x| before < x && x < within);
            let Some(point) = middle.and_then(|middle| self.at(middle).ok()) else { break };
            *(if met(&point) { &mut within } else { &mut before }) = point.x;
        }
        if !self.problem.metric.quantity.is_quantile() {
            return tidied(within, |x| self.at(x).is_ok_and(|point| met(&point)));
        }
        // At the very edge of a step, the value as it is printed could fall on either side.
        let inside = significant(within + 1e-9 * within.abs(), 10).min(first_within);
        if self.at(inside).is_ok_and(|point| met(&point)) { inside } else { within }
    }

    fn unreachable(&self, points: &[Point], jump: Option<[Point; 2]>) -> Error {
        let param = self.problem.param;
        let subject = self.problem.subject();
        let value = |point: &Point| short(significant(point.miss + self.target, 6));
        if let Some(mut sides) = jump {
            sides.sort_by(|a, b| a.x.total_cmp(&b.x));
            let [before, after] = sides.map(|side| short(significant(side.x, 8)));
            let [below, above] = sides.map(|side| value(&side));
            let nearest = if self.problem.is_whole {
                format!("{below} at {param}={before}, and {above} at {param}={after}")
            } else {
                format!("{below} just below {param}={after}, and {above} just above it")
            };
            let report = error(format!("{subject} moves in steps, and jumps over the target {}", short(self.target)));
            return Error::NoAnswer(
                report.note(format!("the nearest values are {nearest}")).help("take the side that suits you"),
            );
        }
        self.problem.out_of_reach(points, value)
    }
}
