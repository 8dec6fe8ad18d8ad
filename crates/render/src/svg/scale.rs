//! An axis: a range of values, round marks within it, and their place on the page.

use procchain_model::internal::short;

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
        marks.map(move |mark| (self.place(mark as f64 * self.step), short(mark as f64 * self.step * factor)))
    }
}
