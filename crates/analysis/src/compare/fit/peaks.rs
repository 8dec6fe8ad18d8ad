//! A metric may turn back between two points of a scan, and so pass its target unseen.
//!
//! A *peak* is a point that is nearer to the target than its neighbours, which lie on the same side of it.

use super::problem::{Point, Problem};
use crate::common::error::Error;

/// The most peaks to climb. A metric that moves in steps can have one at every few points.
const MOST_PEAKS: usize = 3;

/// The share of the longer side at which a golden section puts its next point.
const GOLDEN: f64 = 0.381_966;

/// Climbs the peaks among `points` that are nearest to the target, in at most so many `steps` each, and adds their
/// tops. The points are in order, and stay so.
pub(super) fn climb_peaks(
    problem: &Problem,
    points: &mut Vec<Point>,
    steps: usize,
    mut at: impl FnMut(f64) -> Result<Point, Error>,
) {
    let with_neighbours = |index: usize| [index.saturating_sub(1), index, (index + 1).min(points.len() - 1)];
    let mut peaks: Vec<[Point; 3]> =
        (0..points.len()).map(|index| with_neighbours(index).map(|index| points[index])).filter(is_peak).collect();
    peaks.sort_by(|a, b| a[1].miss.abs().total_cmp(&b[1].miss.abs()));
    points.extend(peaks.into_iter().take(MOST_PEAKS).map(|peak| climb(problem, peak, steps, &mut at)));
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    points.dedup_by_key(|point| point.x);
}

/// A point at an end of the range is its own neighbour there.
fn is_peak([left, point, right]: &[Point; 3]) -> bool {
    let rise = |side: &Point| side.miss.abs() - point.miss.abs();
    let is_lower = |side: &Point| side.x == point.x || !side.is_across_from(point) && rise(side) > 0.0;
    let is_clearly_lower = |side: &Point| rise(side) > side.noise() + point.noise() + 1e-9 * side.miss.abs();
    point.miss != 0.0 && is_lower(left) && is_lower(right) && (is_clearly_lower(left) || is_clearly_lower(right))
}

/// Golden sections, which end early at a point that is clearly past the target.
fn climb(
    problem: &Problem,
    [left, start, right]: [Point; 3],
    steps: usize,
    at: &mut impl FnMut(f64) -> Result<Point, Error>,
) -> Point {
    let height = |point: &Point| -start.miss.signum() * point.miss;
    let (mut left, mut top, mut right) = (left.x, start, right.x);
    for _ in 0..steps {
        let far = if right - top.x > top.x - left { right } else { left };
        let x = problem.allowed(top.x + GOLDEN * (far - top.x));
        if x == top.x || height(&top) > top.noise() {
            break;
        }
        let Ok(next) = at(x) else { break };
        let (kept, dropped) = if height(&next) > height(&top) { (next, top) } else { (top, next) };
        *(if dropped.x < kept.x { &mut left } else { &mut right }) = dropped.x;
        top = kept;
    }
    top
}
