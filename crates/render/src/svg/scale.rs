//! An axis: a range of values, round marks within it, and their place on the page.

use procchain_model::internal::short;

use crate::text::grouped;

/// In pixels: a digit in the widest of the usual fonts, and the room that a picture leaves beside its axis.
const DIGIT_WIDTH: f64 = 8.0;
const LEAST_MARGIN: f64 = 16.0;

pub struct Scale {
    low: f64,
    high: f64,
    step: f64,
    pixels: [f64; 2],
}

impl Scale {
    /// Covers `values` between the two `pixels`, with marks at least `least_step` apart.
    pub fn new(values: impl Iterator<Item = f64>, pixels: [f64; 2], least_step: f64) -> Self {
        let (mut low, mut high) =
            values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), value| (low.min(value), high.max(value)));
        if !(high - low).is_finite() {
            low = 0.0;
            high = 1.0;
        }
        // A range of only rounding noise is a flat line.
        if high - low <= 1e-9 * high.abs() + 1e-300 {
            (low, high) =
                if high.abs() < 1e-290 { (0.0, 1.0) } else { (low - 0.1 * low.abs(), high + 0.1 * high.abs()) };
        }
        let rough = ((high - low) / 6.0).max(least_step);
        let decade = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|digit| digit * decade)
            .find(|&step| step >= rough * 0.999)
            .unwrap_or(10.0 * decade);
        Self { low, high, step, pixels }
    }

    /// Widens the range to the next marks.
    pub fn rounded(self) -> Self {
        let low = (self.low / self.step + 1e-9).floor();
        let high = (self.high / self.step - 1e-9).ceil();
        Self { low: low * self.step, high: high * self.step, ..self }
    }

    pub fn place(&self, value: f64) -> f64 {
        let place = self.pixels[0] + (value - self.low) / (self.high - self.low) * (self.pixels[1] - self.pixels[0]);
        (place * 10.0).round() / 10.0
    }

    /// The place and label of each mark, with values shown times `factor`.
    pub fn marks(&self, factor: f64) -> impl Iterator<Item = (f64, String)> {
        let marks = (self.low / self.step - 1e-9).ceil() as i64..=(self.high / self.step + 1e-9).floor() as i64;
        let largest = self.low.abs().max(self.high.abs()) * factor;
        // Long numbers would run into each other.
        let (divisor, suffix) = match self.step * factor {
            step if largest >= 1e12 || step < 1e3 => (1.0, ""),
            step if largest >= 1e6 && step >= 1e4 => (1e6, "M"),
            _ if largest >= 2e4 => (1e3, "k"),
            _ => (1.0, ""),
        };
        let label =
            move |value: f64| if value == 0.0 { short(value) } else { grouped(&short(value / divisor)) + suffix };
        marks.map(move |mark| (self.place(mark as f64 * self.step), label(mark as f64 * self.step * factor)))
    }

    /// The scale drawn across at the height `y`, with its values times `factor` and followed by `unit`.
    pub fn axis(&self, y: f64, factor: f64, unit: &str) -> String {
        let [left, right] = self.pixels;
        let mark = |(place, label): (f64, String)| {
            // A long label at the right end would run off the picture.
            let half_width = (label.len() + unit.len()) as f64 * DIGIT_WIDTH / 2.0;
            let centre = place.min(right + LEAST_MARGIN - half_width);
            let text = format!("<text x=\"{centre}\" y=\"{}\" class=\"middle\">{label}{unit}</text>", y + 18.0);
            format!("<path d=\"M{place} {y}v4\" class=\"axis\"/>{text}\n")
        };
        self.marks(factor).map(mark).collect::<String>()
            + &format!("<path d=\"M{left} {y}H{right}\" class=\"axis\"/>\n")
    }
}
