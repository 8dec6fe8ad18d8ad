//! The states of a small chain in a ring, with an arrow for each move.
//!
//! The states go down the left and up the right. An arrow has the colour of the state that it leaves, and is thicker the
//! likelier it is. Each bends to its own right, so the two between a pair of states never meet.

use procchain_exchange::Export;
use procchain_model::internal::{number, significant};

use super::document;
use super::markup::{escape, inline, shortened};

/// More would be a tangle.
pub const MAX_DIAGRAM_STATES: usize = 64;

/// With more moves than this, the chances would hide each other, and are only in the tooltips.
const MAX_LABELLED_MOVES: usize = 40;

const LONGEST_NAME: usize = 28;
const CHARACTER_WIDTH: f64 = 6.6;
const BOX_HEIGHT: f64 = 26.0;

/// Room beside the ring for a loop and its chance.
const MARGIN: f64 = 85.0;

/// The classes `c0` to `c5` of the style sheet.
const COLOURS: usize = 6;

type Point = [f64; 2];

pub struct Diagram {
    size: Point,
    body: String,
    /// Whether the chances are written on the arrows.
    pub is_labelled: bool,
}

impl Diagram {
    /// `None` if there are too many states.
    pub fn of(export: &Export) -> Option<Self> {
        let states = Some(export.matrix().states()).filter(|&states| states <= MAX_DIAGRAM_STATES)?;
        let names = Vec::from_iter((0..states).map(|state| export.describe(state)));
        let is_labelled = export.matrix().transitions() <= MAX_LABELLED_MOVES;
        let ring = Ring::new(&names, is_labelled);
        let (mut arrows, mut labels, mut taken) = (String::new(), String::new(), Vec::new());
        for (from, to, chance) in export.entries() {
            let tooltip = escape(&format!("{} → {}: {}", names[from], names[to], number(chance)));
            let arrow = if from == to { ring.self_loop(from) } else { ring.arrow(from, to, &taken) };
            let [x, y] = arrow.label;
            taken.push(arrow.label);
            let colour = from % COLOURS;
            arrows += &format!("<g class=\"c{colour}\"><title>{tooltip}</title>{}</g>\n", arrow.to_svg(chance));
            if is_labelled {
                labels += &format!(
                    "<text x=\"{x:.0}\" y=\"{y:.0}\" dy=\"4\" class=\"small middle solid halo c{colour}\">{}</text>\n",
                    rounded(chance)
                );
            }
        }
        let starts = export.starts();
        let boxes: String = (0..states).map(|state| ring.node(state, &names[state], starts.contains(&state))).collect();
        Some(Self { size: ring.size, body: arrows + &boxes + &labels, is_labelled })
    }

    pub fn caption(&self) -> &'static str {
        match self.is_labelled {
            true => "The chance of each move. The start has a thick border.",
            false => "A likelier move is thicker; point at it for its chance. The start has a thick border.",
        }
    }

    pub fn to_inline(&self) -> String {
        inline(self.size[0], self.size[1], "The states and the chance of each move between them", &self.body)
    }

    pub fn to_document(&self, title: &str) -> String {
        let caption = format!("<text x=\"8\" y=\"8\" class=\"small\">{}</text>\n", self.caption());
        document::file(title, self.size[0], [(10.0, caption), (self.size[1], self.body.clone())])
    }
}

/// To three digits, unless that would make it certain.
fn rounded(chance: f64) -> String {
    if chance < 1.0 && significant(chance, 3) == 1.0 { ">0.999".to_owned() } else { number(significant(chance, 3)) }
}

/// Where the states' boxes are.
struct Ring {
    size: Point,
    centres: Vec<Point>,
    half_width: f64,
}

struct Arrow {
    path: String,
    /// Where it ends, and a point that it comes from.
    tip: [Point; 2],
    label: Point,
}

impl Ring {
    fn new(names: &[String], is_labelled: bool) -> Self {
        let longest = names.iter().map(|name| name.chars().count().min(LONGEST_NAME)).max().unwrap_or(0);
        let half_width = (longest as f64 * CHARACTER_WIDTH / 2.0 + 10.0).max(22.0);
        let on_left = names.len().div_ceil(2);
        let row = if on_left <= 4 {
            130.0
        } else if is_labelled {
            80.0
        } else {
            52.0
        };
        let height = row * (on_left - 1) as f64 + 4.0 * BOX_HEIGHT;
        let [gap, bulge] = [half_width + 60.0, 60.0 + height / 8.0];
        let middle = (MARGIN + half_width + gap + bulge).max(document::LEAST_WIDTH / 2.0);
        let centre = |state: usize| {
            let (side, place, places) = match state.checked_sub(on_left) {
                None => (-1.0, state, on_left),
                Some(_) => (1.0, names.len() - 1 - state, names.len() - on_left),
            };
            let below_middle = row * (place as f64 - (places - 1) as f64 / 2.0);
            let roundness = (1.0 - (2.0 * below_middle / height).powi(2)).sqrt();
            [middle + side * (gap + bulge * roundness), height / 2.0 + below_middle]
        };
        Self { size: [(2.0 * middle).round(), height], centres: (0..names.len()).map(centre).collect(), half_width }
    }

    /// 1 for a state on the right, and else −1.
    fn side(&self, state: usize) -> f64 {
        (self.centres[state][0] - self.size[0] / 2.0).signum()
    }

    /// How far `point` is outside the box of `state`; negative within it.
    fn outside(&self, state: usize, [x, y]: Point) -> f64 {
        let [centre_x, centre_y] = self.centres[state];
        ((x - centre_x).abs() - self.half_width).max((y - centre_y).abs() - BOX_HEIGHT / 2.0)
    }

    fn node(&self, state: usize, name: &str, is_start: bool) -> String {
        let [x, y] = self.centres[state];
        format!(
            "<g class=\"c{}\"><title>{}</title><rect x=\"{:.0}\" y=\"{:.0}\" width=\"{:.0}\" height=\"{BOX_HEIGHT}\" rx=\"9\" class=\"paper\" \
             stroke=\"currentColor\" stroke-width=\"{}\"/><text x=\"{x:.0}\" y=\"{y:.0}\" dy=\"4\" class=\"middle small name\">{}</text></g>\n",
            state % COLOURS,
            escape(name),
            x - self.half_width,
            y - BOX_HEIGHT / 2.0,
            2.0 * self.half_width,
            if is_start { 3 } else { 1 },
            escape(&shortened(name, LONGEST_NAME)),
        )
    }

    /// On the outer side of the box.
    fn self_loop(&self, state: usize) -> Arrow {
        let ([centre, y], side) = (self.centres[state], self.side(state));
        let [edge, far] = [1.0, 42.0].map(|beyond| centre + side * (self.half_width + beyond));
        Arrow {
            path: format!(
                "M{edge:.0} {:.0}C{far:.0} {:.0} {far:.0} {:.0} {:.0} {:.0}",
                y - 6.0,
                y - 24.0,
                y + 24.0,
                edge + side * 6.0,
                y + 8.0
            ),
            tip: [[edge, y + 6.0], [far, y + 22.0]],
            label: [far + side * 14.0, y],
        }
    }

    /// Its label keeps away from the boxes, and from the places that are `taken`.
    fn arrow(&self, from: usize, to: usize, taken: &[Point]) -> Arrow {
        let [start, end] = [from, to].map(|state| self.centres[state]);
        let [across, down] = [end[0] - start[0], end[1] - start[1]];
        let bend = 0.08 + 14.0 / across.hypot(down);
        // Between states on one side, it swings into the ring to clear those that lie between.
        let passes_others = self.side(from) == self.side(to) && from.abs_diff(to) > 1;
        let swing = if passes_others { -self.side(from) * (2.0 * self.half_width + 0.2 * down.abs()) } else { 0.0 };
        let control = [start[0].midpoint(end[0]) - bend * down + swing, start[1].midpoint(end[1]) + bend * across];
        // The blossom of the curve: its point at t is that of (t, t), and the control of a piece is that of its two ends.
        let blossom = |s: f64, t: f64| {
            [0, 1].map(|axis| {
                (1.0 - s) * (1.0 - t) * start[axis] + (s + t - 2.0 * s * t) * control[axis] + s * t * end[axis]
            })
        };
        let along = || (0..=400).map(|step| f64::from(step) / 400.0);
        let first = along().find(|&t| self.outside(from, blossom(t, t)) > 1.0).unwrap_or(0.0);
        let [last, tip] =
            [7.0, 1.5].map(|gap| along().rfind(|&t| self.outside(to, blossom(t, t)) > gap).unwrap_or(1.0));
        let [[x0, y0], [x1, y1], [x2, y2]] = [blossom(first, first), blossom(first, last), blossom(last, last)];

        let room = |point: &Point| {
            let from_labels =
                taken.iter().map(|other| ((other[0] - point[0]).abs() / 2.5).max((other[1] - point[1]).abs()));
            // Past a line's height, more room is no better.
            from_labels.chain((0..self.centres.len()).map(|state| self.outside(state, *point))).fold(18.0, f64::min)
        };
        let places =
            [0.7, 0.15, 0.6, 0.5, 0.22, 0.4, 0.3].map(|share| first + share * (last - first)).map(|t| blossom(t, t));
        Arrow {
            path: format!("M{x0:.0} {y0:.0}Q{x1:.0} {y1:.0} {x2:.0} {y2:.0}"),
            tip: [blossom(tip, tip), [x2, y2]],
            label: places.into_iter().max_by(|a, b| room(a).total_cmp(&room(b))).unwrap_or(control),
        }
    }
}

impl Arrow {
    fn to_svg(&self, chance: f64) -> String {
        let [[x, y], [from_x, from_y]] = self.tip;
        format!(
            "<path d=\"{}\" fill=\"none\" stroke=\"currentColor\" stroke-width=\"{:.1}\"/>\
             <path d=\"M0 0l-9 -4v8z\" transform=\"translate({x:.0} {y:.0}) rotate({:.0})\" class=\"solid\"/>",
            self.path,
            0.5 + 2.3 * chance.sqrt(),
            (y - from_y).atan2(x - from_x).to_degrees()
        )
    }
}
