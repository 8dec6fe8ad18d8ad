//! Whether a metric that no polynomial follows has a jump.

use itertools::Itertools;

use super::samples::{Sample, Sampler};
use super::terms::Polynomial;

/// How many of the steepest gaps between nodes are looked into.
const SUSPECTS: usize = 3;

/// Each is halved so often.
const HALVINGS: usize = 16;

/// A step in the metric.
pub(super) struct Jump {
    /// The index of the param.
    pub axis: usize,
    pub at: f64,
    pub size: f64,
}

/// The largest found. A slope halves with its gap, and a jump does not.
pub(super) fn find(sampler: &mut Sampler, nodes: &[Sample], fit: &Polynomial) -> Option<Jump> {
    let ranges = sampler.ranges;
    let mut largest: Option<Jump> = None;
    let miss = |sample: &Sample| sample.value - fit.at(&sample.point, ranges);
    let mut gaps = Vec::new();
    for axis in (0..ranges.len()).filter(|&axis| ranges[axis].step.is_none()) {
        let others = |node: &&Sample| {
            (0..ranges.len()).filter(|&other| other != axis).map(|other| node.point[other].to_bits()).next()
        };
        let lines = nodes.iter().into_group_map_by(others).into_iter().sorted_by_key(|line| line.0);
        gaps.extend(
            lines.flat_map(|(_, line)| line.into_iter().tuple_windows().map(|(low, high)| (axis, [low, high]))),
        );
    }
    let unexplained = |[low, high]: [&Sample; 2]| (miss(high) - miss(low)).abs();
    gaps.sort_by(|a, b| unexplained(b.1).total_cmp(&unexplained(a.1)));
    for (axis, ends) in gaps.into_iter().take(SUSPECTS) {
        let [mut low, mut high] = ends.map(Sample::clone);
        let mut rises = Vec::new();
        for _ in 0..HALVINGS {
            let point = low.point.iter().zip(&high.point).map(|(low, high)| low.midpoint(*high)).collect();
            // A point with so many digits may be too much for a chain. The search then ends with what it has.
            let Ok(middle) = sampler.at(&[point]).map(|mut samples| samples.remove(0)) else { break };
            if unexplained([&low, &middle]) > unexplained([&middle, &high]) {
                high = middle
            } else {
                low = middle
            }
            rises.push(unexplained([&low, &high]));
        }
        let size = (high.value - low.value).abs();
        let has_settled = matches!(rises[..], [.., earlier, _, _, _, last] if last > 0.8 * earlier);
        if has_settled && size > largest.as_ref().map_or(0.0, |jump| jump.size) {
            largest = Some(Jump { axis, at: low.point[axis].midpoint(high.point[axis]), size });
        }
    }
    largest
}
