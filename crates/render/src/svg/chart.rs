//! Line and bar charts with labelled axes.

use super::markup::{escape, inline};
use super::scale::Scale;

pub const WIDTH: f64 = 440.0;

/// Six colours, in four kinds of dash.
pub const MAX_SERIES: usize = 24;

const TOP: f64 = 28.0;
const BOTTOM: f64 = 208.0;
const RIGHT: f64 = WIDTH - 16.0;
const LEGEND_TOP: f64 = BOTTOM + 44.0;
const LEGEND_ROW: f64 = 18.0;
const CHARACTER_WIDTH: f64 = 7.2;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    /// Centred on each x, and this wide.
    Bars(f64),
}

pub struct Series {
    /// Empty for one that needs no legend.
    pub name: String,
    /// In order of x. A missing y breaks a line.
    pub points: Vec<(f64, Option<f64>)>,
    /// The standard error of each y, if it has one. A line gets a band of two either way.
    pub errors: Vec<f64>,
}

impl Series {
    /// One that needs no legend and has no errors.
    pub fn plain(points: Vec<(f64, Option<f64>)>) -> Self {
        Self { name: String::new(), points, errors: Vec::new() }
    }

    /// The x of each point that has an error, and the ends of its band.
    fn band(&self) -> Vec<(f64, [f64; 2])> {
        let has_errors = self.errors.iter().any(|&error| error > 0.0);
        let ends = |(&(x, y), error): (&(f64, Option<f64>), &f64)| Some((x, [y? - 2.0 * error, y? + 2.0 * error]));
        self.points.iter().zip(&self.errors).filter(|_| has_errors).filter_map(ends).collect()
    }
}

pub struct Chart {
    mark: Mark,
    pub x_label: String,
    pub y_label: String,
    series: Vec<Series>,
    /// Whether y starts at 0, and whether it is shown as a percentage.
    pub from_zero: bool,
    pub percent: bool,
    /// Whether x is shown as a percentage.
    pub percent_x: bool,
    /// Whether x takes whole values only.
    pub whole_x: bool,
    /// A value of y to mark with a dashed line.
    pub level: Option<f64>,
    /// Values of x to mark with dashed lines.
    pub places: Vec<f64>,
    /// Whether each y is the logarithm of a value, to base ten.
    pub log_y: bool,
}

impl Chart {
    pub fn new(mark: Mark, x_label: &str, y_label: &str, series: Vec<Series>) -> Self {
        let x_label = x_label.to_owned();
        let y_label = y_label.to_owned();
        Self {
            mark,
            x_label,
            y_label,
            series,
            from_zero: mark != Mark::Line,
            percent: false,
            percent_x: false,
            whole_x: false,
            level: None,
            places: Vec::new(),
            log_y: false,
        }
    }

    pub fn to_inline(&self) -> String {
        inline(WIDTH, self.height(), &format!("{} against {}", self.y_label, self.x_label), &self.body())
    }

    pub(super) fn height(&self) -> f64 {
        self.legend().last().map_or(LEGEND_TOP - 4.0, |&(_, _, y)| y + LEGEND_ROW - 4.0)
    }

    /// The index and the place of each named series.
    fn legend(&self) -> Vec<(usize, f64, f64)> {
        let mut x = 8.0;
        let mut y = LEGEND_TOP + 6.0;
        let place = |(index, series): (usize, &Series)| {
            let width = 40.0 + CHARACTER_WIDTH * series.name.chars().count() as f64;
            if x > 8.0 && x + width > WIDTH {
                x = 8.0;
                y += LEGEND_ROW;
            }
            x += width;
            (index, (x - width).round(), y)
        };
        self.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty()).map(place).collect()
    }

    pub(super) fn body(&self) -> String {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let bands: Vec<_> = self.series.iter().map(Series::band).collect();
        let y = Scale::new(
            points()
                .filter_map(|point| point.1)
                .chain(bands.iter().flatten().flat_map(|(_, ends)| {
                    ends.map(|end| {
                        if self.percent {
                            end.clamp(0.0, 1.0)
                        } else if self.from_zero && self.mark == Mark::Line {
                            end.max(0.0)
                        } else {
                            end
                        }
                    })
                }))
                .chain(self.from_zero.then_some(0.0))
                .chain(self.level),
            [BOTTOM, TOP],
            f64::from(self.log_y),
        )
        .rounded();
        let (factor, unit) = if self.percent { (100.0, "%") } else { (1.0, "") };
        let y_marks = || {
            y.marks(factor).map(|(place, label)| {
                (
                    place,
                    if !self.log_y {
                        label
                    } else if label == "0" {
                        "1".to_owned()
                    } else {
                        format!("1e{label}")
                    },
                )
            })
        };
        let widest = y_marks().map(|(_, label)| label.len() + unit.len()).max().unwrap_or(0);
        let left = (14.0 + CHARACTER_WIDTH * widest as f64).round();
        let margin = if let Mark::Bars(width) = self.mark { width / 2.0 } else { 0.0 };
        let x = Scale::new(
            points().flat_map(|point| [point.0 - margin, point.0 + margin]),
            [left, RIGHT],
            f64::from(self.whole_x),
        );

        let mut svg = format!("<text x=\"8\" y=\"14\" class=\"name\">{}</text>\n", escape(&self.y_label));
        for (place, label) in y_marks() {
            svg += &format!(
                "<path d=\"M{left} {place}H{RIGHT}\" class=\"grid\"/><text x=\"{}\" y=\"{place}\" dy=\"4\" class=\"end\">{label}{unit}</text>\n",
                left - 6.0
            );
        }
        let (x_factor, x_unit) = if self.percent_x { (100.0, "%") } else { (1.0, "") };
        svg += &match self.x_label.is_empty() {
            true => format!("<path d=\"M{left} {BOTTOM}H{RIGHT}\" class=\"axis\"/>\n"),
            false => x.axis(BOTTOM, x_factor, x_unit),
        };
        svg += &format!(
            "<text x=\"{}\" y=\"{}\" class=\"middle\">{}</text>\n",
            left.midpoint(RIGHT),
            BOTTOM + 35.0,
            escape(&self.x_label)
        );
        svg.extend(
            self.level.map(|level| format!("<path d=\"M{left} {}H{RIGHT}\" class=\"edge c1 d1\"/>\n", y.place(level))),
        );
        svg.extend(
            self.places
                .iter()
                .filter(|&&across| (left..=RIGHT).contains(&x.place(across)))
                .map(|&across| format!("<path d=\"M{} {TOP}V{BOTTOM}\" class=\"axis d1\"/>\n", x.place(across))),
        );
        for (index, band) in bands.iter().enumerate().filter(|(_, band)| !band.is_empty()) {
            let band = match band[..] {
                [(across, ends)] if margin > 0.0 => vec![(across - margin, ends), (across + margin, ends)],
                _ => band.clone(),
            };
            let outline = band
                .iter()
                .map(|&(across, [_, top])| (across, top))
                .chain(band.iter().rev().map(|&(across, [bottom, _])| (across, bottom)));
            let points: Vec<String> =
                outline.map(|(across, up)| format!("{},{}", x.place(across), y.place(up).clamp(TOP, BOTTOM))).collect();
            svg += &format!(
                "<polygon points=\"{}\" class=\"solid {}\" opacity=\"0.25\"/>\n",
                points.join(" "),
                style(index)
            );
        }
        if bands.iter().any(|band| !band.is_empty()) {
            svg += &format!("<text x=\"{RIGHT}\" y=\"14\" class=\"end small\">estimate, ± 2 errors shaded</text>\n");
        }
        for (index, series) in self.series.iter().enumerate() {
            svg += &match self.mark {
                Mark::Line => line(series, index, &x, &y),
                Mark::Bars(width) => bars(series, index, width, &x, &y),
            };
        }
        for (index, x, y) in self.legend() {
            let name = escape(&self.series[index].name);
            svg += &format!(
                "<path d=\"M{x} {y}h22\" class=\"line {}\"/><text x=\"{}\" y=\"{y}\" dy=\"4\">{name}</text>\n",
                style(index),
                x + 27.0
            );
        }
        svg
    }
}

fn style(index: usize) -> String {
    format!("c{} d{}", index % 6, index / 6 % 4)
}

fn line(series: &Series, index: usize, x: &Scale, y: &Scale) -> String {
    let mut svg = String::new();
    for run in series.points.split(|point| point.1.is_none()).filter(|run| !run.is_empty()) {
        let places: Vec<(f64, f64)> =
            run.iter().filter_map(|&(across, up)| Some((x.place(across), y.place(up?)))).collect();
        let points: Vec<String> = places.iter().map(|(x, y)| format!("{x},{y}")).collect();
        svg += &format!("<polyline points=\"{}\" class=\"line {}\"/>\n", points.join(" "), style(index));
        if series.points.len() <= 25 || run.len() == 1 {
            svg.extend(
                places.iter().map(|(x, y)| {
                    format!("<circle cx=\"{x}\" cy=\"{y}\" r=\"2.5\" class=\"solid {}\"/>\n", style(index))
                }),
            );
        }
    }
    svg
}

fn bars(series: &Series, index: usize, width: f64, x: &Scale, y: &Scale) -> String {
    let base = y.place(0.0);
    let bar = |&(across, up): &(f64, Option<f64>)| {
        Some(format!(
            "M{} {base}V{}H{}V{base}z",
            x.place(across - 0.43 * width),
            y.place(up?),
            x.place(across + 0.43 * width)
        ))
    };
    format!(
        "<path d=\"{}\" class=\"solid c{}\"/>\n",
        series.points.iter().filter_map(bar).collect::<String>(),
        index % 6
    )
}
