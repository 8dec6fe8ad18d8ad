//! A scan of the range for the places where a tail crosses the least that is allowed.

use crate::common::count::Count;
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

    /// Whether the count agrees with `x`, unless noise hides that.
    fn verdict(&mut self, x: f64) -> Result<Option<bool>, Error>;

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
}

impl End {
    /// Its value and the error of that, if it is known.
    pub fn located(self) -> Option<(f64, f64)> {
        if let Self::At { x, error } = self { Some((x, error)) } else { None }
    }

    fn x(self) -> f64 {
        let (Self::At { x, .. } | Self::Beyond(x)) = self;
        x
    }
}

pub(super) struct Agreement {
    /// The stretches of values that agree with the count, in order.
    pub stretches: Vec<[End; 2]>,
    /// Whether the model's own value does.
    pub with_model: Option<bool>,
}

/// Which end of a stretch something is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Lower,
    Upper,
}

pub(super) fn agrees(tails: &Tails) -> bool {
    tails.iter().all(|tail| tail.miss >= 0.0)
}

/// `fitted` are the values at which the mean count is what was seen, or comes nearest, in order.
pub(super) fn search(
    problem: &Problem,
    count: &Count,
    fitted: &[f64],
    method: &mut dyn Method,
) -> Result<Agreement, Error> {
    let points = scan(problem, fitted, method)?;
    let mut ends = Vec::new();
    for pair in points.windows(2) {
        for tail in (0..2).filter(|&tail| pair[0][tail].is_across_from(&pair[1][tail])) {
            let side = if pair[0][tail].miss < 0.0 { Side::Lower } else { Side::Upper };
            ends.extend(method.crossing(tail, [pair[0][tail], pair[1][tail]])?.map(|end| (end, side)));
        }
    }
    for (outermost, side) in [(points[0], Side::Lower), (points[points.len() - 1], Side::Upper)] {
        if agrees(&outermost) {
            let x = outermost[0].x;
            let is_limit = is_limit(problem, count, (x, side), method);
            ends.push((if is_limit { End::At { x, error: 0.0 } } else { End::Beyond(x) }, side));
        }
    }
    ends.sort_by(|a, b| a.0.x().total_cmp(&b.0.x()).then(a.1.cmp(&b.1)));
    let stretches = ends.chunk_by(|a, b| a.1 <= b.1).map(|ends| [ends[0].0, ends[ends.len() - 1].0]).collect();
    let with_model = problem.model.param(problem.param).and_then(|own| method.verdict(own).ok().flatten());
    Ok(Agreement { stretches, with_model })
}

/// Whether the param can go no further than `x` on this `side`.
fn is_limit(problem: &Problem, count: &Count, (x, side): (f64, Side), method: &mut dyn Method) -> bool {
    let [low, high] = problem.range;
    let step = if problem.is_whole { 1.0 } else { 1e-6 * (high - low) };
    let beyond = if side == Side::Lower { x - step } else { x + step };
    let is_no_rate = side == Side::Lower && x == 0.0 && count.seen == 0;
    is_no_rate || matches!(method.tails(beyond), Err(Error::Invalid(_)))
}

/// The tails at the `fitted` values and across the range, wherever there are any, in order.
fn scan(problem: &Problem, fitted: &[f64], method: &mut dyn Method) -> Result<Vec<Tails>, Error> {
    let mut points = fitted.iter().map(|&x| method.tails(x)).collect::<Result<Vec<_>, _>>()?;
    let mut failures = Vec::new();
    // Between two fitted values the mean turns back, so a gap is likely there.
    let between =
        fitted.windows(2).flat_map(|pair| [0.25, 0.5, 0.75].map(|share| pair[0] + share * (pair[1] - pair[0])));
    let between = between.map(|x| problem.allowed(x));
    points.extend(between.filter_map(|x| method.tails(x).ok()));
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
