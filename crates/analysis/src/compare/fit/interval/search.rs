//! A scan of the range for the places where a tail crosses the least that is allowed.

use crate::common::error::Error;
use crate::compare::fit::problem::{Point, Problem};

/// Intervals that the range is scanned in.
const SCAN: usize = 8;

/// The most points between one that has an answer and one that has none.
const HALVINGS_TO_AN_EDGE: usize = 10;

/// The two tails at one value. The `miss` of each is 0 at the least that is allowed, and negative below that.
pub(super) type Tails = [Point; 2];

/// A way to find tails.
pub(super) trait Method {
    fn tails(&mut self, x: f64) -> Result<Tails, Error>;

    /// Where the tail on one `side` crosses between two points, if the count agrees with a value there.
    fn crossing(&mut self, side: usize, between: [Point; 2]) -> Result<Option<End>, Error>;
}

/// One end of an interval.
#[derive(Clone, Copy)]
pub(in crate::compare::fit) enum End {
    At {
        x: f64,
        /// The standard error of that; 0 if it is exact.
        error: f64,
    },
    /// The count still agrees with this value, which is the last that has an answer.
    Beyond(f64),
    /// It agrees with no value that was tried.
    Unknown,
}

pub(super) struct Agreement {
    pub ends: [End; 2],
    /// Whether the count disagrees with some value between them.
    pub has_gaps: bool,
}

pub(super) fn agrees(tails: &Tails) -> bool {
    tails.iter().all(|tail| tail.miss >= 0.0)
}

/// `fitted` are the values at which the mean count is what was seen.
pub(super) fn search(problem: &Problem, fitted: &[f64], method: &mut dyn Method) -> Result<Agreement, Error> {
    let points = scan(problem, fitted, method)?;
    let mut found: Vec<(f64, End)> = Vec::new();
    for pair in points.windows(2) {
        for side in (0..2).filter(|&side| pair[0][side].is_across_from(&pair[1][side])) {
            if let Some(end @ (End::At { x, .. } | End::Beyond(x))) =
                method.crossing(side, [pair[0][side], pair[1][side]])?
            {
                found.push((x, end));
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let end = |outermost: &Tails, crossing: Option<&(f64, End)>| {
        if agrees(outermost) { End::Beyond(outermost[0].x) } else { crossing.map_or(End::Unknown, |found| found.1) }
    };
    let (first, last) = (&points[0], &points[points.len() - 1]);
    let open_ends = usize::from(agrees(first)) + usize::from(agrees(last));
    Ok(Agreement { ends: [end(first, found.first()), end(last, found.last())], has_gaps: found.len() + open_ends > 2 })
}

/// The tails at the `fitted` values and across the range, wherever there are any, in order.
fn scan(problem: &Problem, fitted: &[f64], method: &mut dyn Method) -> Result<Vec<Tails>, Error> {
    let mut points = fitted.iter().map(|&x| method.tails(x)).collect::<Result<Vec<_>, _>>()?;
    let mut failures = Vec::new();
    for x in (0..=SCAN).map(|step| problem.grid(step, SCAN)) {
        match method.tails(x) {
            Ok(tails) => points.push(tails),
            Err(_) => failures.push(x),
        }
    }
    let in_order = |points: &mut Vec<Tails>| {
        points.sort_by(|a, b| a[0].x.total_cmp(&b[0].x));
        points.dedup_by_key(|tails| tails[0].x);
    };
    in_order(&mut points);
    // An end of the interval may lie between the outermost point and the failure beyond it.
    let (first, last) = (points[0], points[points.len() - 1]);
    let below = failures.iter().rfind(|&&x| x < first[0].x).map(|&x| (first, x));
    let above = failures.iter().find(|&&x| x > last[0].x).map(|&x| (last, x));
    for (mut valid, mut failure) in below.into_iter().chain(above) {
        for _ in 0..HALVINGS_TO_AN_EDGE {
            if !agrees(&valid) {
                break;
            }
            let middle = problem.allowed(valid[0].x.midpoint(failure));
            match method.tails(middle) {
                Ok(tails) => valid = tails,
                Err(_) => failure = middle,
            }
        }
        points.push(valid);
    }
    in_order(&mut points);
    Ok(points)
}
