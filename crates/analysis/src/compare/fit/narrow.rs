//! From two points on either side of a target to the place where it is crossed.

use dashu_ratio::RBig;
use procchain_model::internal::{Number, significant};

use super::problem::Point;
use crate::common::error::Error;

/// How the metric gets from one side of the target to the other.
pub(super) enum Crossing {
    Root(f64),
    /// The metric steps over the target between these.
    Jump([Point; 2]),
}

type Solve<'a> = &'a dyn Fn(f64) -> Result<Point, Error>;

pub(super) fn narrow(a: Point, b: Point, target: f64, at: Solve) -> Result<Crossing, Error> {
    let scale = target.abs().max((a.miss - b.miss).abs());
    let ([best, other], precision) = match continuously(a, b, at) {
        Ok(ends) => (ends, 1e-9),
        // An arbitrary float has an awkward ratio to the tick.
        Err(error @ Error::TooLarge(_)) => match by_fractions(a, b, 1e-10 * scale, at)? {
            ends if ends[0].miss.abs() <= 1e-5 * scale => (ends, 1e-5),
            _ => return Err(error),
        },
        Err(_) if a.x.fract() == 0.0 && b.x.fract() == 0.0 => (by_whole_numbers(a, b, at)?, 1e-9),
        Err(error) => return Err(error),
    };
    Ok(if best.miss.abs() <= precision * scale { Crossing::Root(best.x) } else { Crossing::Jump([best, other]) })
}

fn best_first(a: Point, b: Point) -> [Point; 2] {
    if a.miss.abs() <= b.miss.abs() { [a, b] } else { [b, a] }
}

/// The bracket with `iterate` in place of the end on its side.
fn tightened([a, b]: [Point; 2], iterate: Point) -> [Point; 2] {
    best_first(iterate, if iterate.is_across_from(&a) { a } else { b })
}

/// Chandrupatla's method (Adv. Eng. Software 28, 1997): inverse quadratic interpolation where it is safe, else
/// bisection. Returns the ends of the last bracket, the better first.
fn continuously(mut a: Point, mut b: Point, at: Solve) -> Result<[Point; 2], Error> {
    let mut share = 0.5;
    for _ in 0..300 {
        let iterate = at(a.x + share * (b.x - a.x))?;
        let c = if iterate.is_across_from(&a) { std::mem::replace(&mut b, a) } else { a };
        a = iterate;
        let margin = f64::EPSILON * a.x.abs().max(b.x.abs()) / (b.x - a.x).abs();
        if a.miss == 0.0 || margin >= 0.5 {
            break;
        }
        let along = (a.x - b.x) / (c.x - b.x);
        let rise = (a.miss - b.miss) / (c.miss - b.miss);
        share = if rise * rise < along && (1.0 - rise).powi(2) < 1.0 - along {
            let quadratic = a.miss / (b.miss - a.miss) * c.miss / (b.miss - c.miss)
                + (c.x - a.x) / (b.x - a.x) * a.miss / (c.miss - a.miss) * b.miss / (c.miss - b.miss);
            quadratic.clamp(margin, 1.0 - margin)
        } else {
            0.5
        };
    }
    Ok(best_first(a, b))
}

/// False position, at the simplest fraction near each estimate, for as long as the chains stay small enough.
fn by_fractions(a: Point, b: Point, close: f64, at: Solve) -> Result<[Point; 2], Error> {
    let mut ends = best_first(a, b);
    for _ in 0..40 {
        let [best, other] = ends;
        if best.miss.abs() <= close {
            break;
        }
        let stride = (other.x - best.x) * best.miss / (best.miss - other.miss);
        let [from, to] = [0.8, 1.2].map(|share| RBig::from_float(best.x + share * stride));
        match at(RBig::simplest_in(from, to).approx()) {
            Err(Error::TooLarge(_)) => break,
            iterate => ends = tightened(ends, iterate?),
        }
    }
    Ok(ends)
}

fn by_whole_numbers(a: Point, b: Point, at: Solve) -> Result<[Point; 2], Error> {
    let mut ends = best_first(a, b);
    while (ends[0].x - ends[1].x).abs() > 1.0 && ends[0].miss != 0.0 && ends[0].x.abs() < 1e15 {
        ends = tightened(ends, at(ends[0].x.midpoint(ends[1].x).floor())?);
    }
    Ok(ends)
}

/// The round number that `edge` is all but at, if that `is_on_its_side` of a jump; and else `edge`. Rounding is
/// forgiven, so a jump lies a hair beside the number that causes it.
pub(super) fn tidied(edge: f64, is_on_its_side: impl Fn(f64) -> bool) -> f64 {
    let round = significant(edge, 7);
    if (round - edge).abs() <= 1e-8 * edge.abs() && is_on_its_side(round) { round } else { edge }
}
