//! One fight as a lane for each buff, in which the height is its stacks.

use procchain_analysis::internal::SampleFight;
use procchain_model::internal::counted;

use super::chart::WIDTH;
use super::markup::{escape, inline, shortened};
use super::scale::Scale;

const LEFT: f64 = 12.0;
const RIGHT: f64 = WIDTH - 16.0;
const NAME: f64 = 20.0;
const LANE: f64 = 22.0;

/// `None` if no buff was ever up.
pub fn to_inline(fight: &SampleFight) -> Option<String> {
    let x = Scale::new([0.0, fight.seconds].into_iter(), [LEFT, RIGHT], 0.0);
    let mut svg = String::new();
    let mut floor = 0.0;
    let most = |changes: &[(f64, u32)]| changes.iter().map(|change| change.1).max().unwrap_or(0);
    for (index, (name, changes)) in fight.buffs.iter().filter(|(_, changes)| most(changes) > 0).enumerate() {
        let most = most(changes);
        let top = if most > 1 { format!("up to {}", counted(most.to_string(), "stack")) } else { String::new() };
        let baseline = floor + NAME - 5.0;
        svg += &format!("<text x=\"{LEFT}\" y=\"{baseline}\" class=\"name\">{}</text>", escape(&shortened(name, 36)));
        svg += &format!("<text x=\"{RIGHT}\" y=\"{baseline}\" class=\"end small\">{top}</text>\n");
        floor += NAME + LANE;
        let step = |&(time, stacks): &(f64, u32)| {
            format!("H{}V{:.1}", x.place(time), floor - LANE * f64::from(stacks) / f64::from(most))
        };
        let outline: String = changes.iter().map(step).collect();
        svg += &format!("<path d=\"M{LEFT} {floor}H{RIGHT}\" class=\"grid\"/>\n");
        svg += &format!("<path d=\"M{LEFT} {floor}{outline}H{RIGHT}V{floor}z\" class=\"solid c{}\"/>\n", index % 6);
    }
    if svg.is_empty() {
        return None;
    }
    let axis = floor + 6.0;
    svg += &x.axis(axis, 1.0, "");
    svg +=
        &format!("<text x=\"{}\" y=\"{}\" class=\"middle\">seconds from the pull</text>\n", WIDTH / 2.0, axis + 35.0);
    Some(inline(WIDTH, axis + 40.0, "The stacks of each buff through one fight", &svg))
}
