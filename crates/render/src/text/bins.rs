//! Histograms of a distribution over 0, 1, 2, …

use std::ops::RangeInclusive;

use procchain_analysis::TotalHistogram;
use procchain_model::internal::{number, short, significant};

use super::numbers::{ALL_BUT_CERTAIN, certain_unless, decimals, grouped, percent, percent_to};

const BAR_WIDTH: usize = 30;

/// The chance in either tail that is not worth bins of its own.
const TAIL: f64 = 5e-4;

/// Equal ranges of indices with their chances, and what lies outside them.
pub struct Bins {
    pub bins: Vec<(RangeInclusive<usize>, f64)>,
    /// From the start of one bin to that of the next.
    pub width: usize,
    below: f64,
    above: f64,
    /// For estimates, the largest standard error of a bin.
    error: Option<f64>,
}

impl Bins {
    /// At most `most` bins over all but the far tails.
    pub fn of(chances: &[f64], most: usize) -> Self {
        let past_tail = || {
            let mut seen = 0.0;
            move |chance: &f64| {
                seen += chance;
                seen > TAIL
            }
        };
        match chances.iter().position(past_tail()).zip(chances.iter().rposition(past_tail())) {
            Some((first, last)) if first <= last => {
                // Where only every k-th index can occur, bins of any other width would show a false ripple.
                let spacing = (first..=last)
                    .filter(|&index| chances[index] > 0.0)
                    .fold(0, |spacing, index| num_integer::gcd(spacing, index - first));
                Self::over(chances, first..=last, spacing.max(1), most)
            }
            _ => Self { bins: Vec::new(), width: 1, below: 0.0, above: 0.0, error: None },
        }
    }

    /// At most `most` bins over everything.
    pub fn whole(chances: &[f64], most: usize) -> Self {
        Self::over(chances, 0..=chances.len() - 1, 1, most)
    }

    fn over(chances: &[f64], range: RangeInclusive<usize>, spacing: usize, most: usize) -> Self {
        let (first, last) = range.into_inner();
        let width = ((last - first) / spacing + 1).div_ceil(most) * spacing;
        let end = |start: usize| (start + width).min(chances.len());
        let bin = |start: usize| {
            (start..=start + (end(start) - 1 - start) / spacing * spacing, chances[start..end(start)].iter().sum())
        };
        let bins: Vec<_> = (first..=last).step_by(width).map(bin).collect();
        let above = chances[end(first + (bins.len() - 1) * width)..].iter().sum();
        Self { bins, width, below: chances[..first].iter().sum(), above, error: None }
    }

    /// Shows no more digits than the standard `errors` of the chances support.
    pub fn with_errors(self, errors: Option<&[f64]>) -> Self {
        let of_bin = |range: &RangeInclusive<usize>| {
            Some(errors?.get(range.clone())?.iter().fold(0.0, |sum: f64, error| sum.hypot(*error)))
        };
        let largest = self.bins.iter().filter_map(|bin| of_bin(&bin.0)).reduce(f64::max);
        self.with_error(largest)
    }

    /// Shows no more digits than the largest `error` of any bin supports.
    pub fn with_error(self, error: Option<f64>) -> Self {
        Self { error: error.filter(|&error| error > 0.0), ..self }
    }

    /// A line for each bin, where an index stands for the `width` seconds from its multiple of that.
    pub fn to_text_of_spans(&self, width: f64) -> String {
        self.lines(|range| {
            format!("{}-{} s", number(*range.start() as f64 * width), number((range.end() + 1) as f64 * width))
        })
    }

    /// A line for each bin, where an index stands for a bin of `histogram`.
    pub fn to_text_of_totals(&self, histogram: &TotalHistogram) -> String {
        let start = |bin: usize| histogram.from + bin as f64 * histogram.bin_width;
        self.lines(|range| {
            let ends = [start(*range.start()), start(range.end() + 1) - histogram.spacing];
            match ends.map(|end| short(significant(if end.abs() < 1e-9 * histogram.bin_width { 0.0 } else { end }, 9)))
            {
                [first, last] if first == last => grouped(&last),
                [first, last] => grouped(&format!("{first} to {last}")),
            }
        })
    }

    /// A line for each bin, with indices multiplied by `scale`.
    pub fn to_text(&self, scale: f64, unit: &str) -> String {
        self.to_text_at(|index| *index as f64 * scale, unit)
    }

    /// A line for each bin, with indices counted from `first`.
    pub fn to_text_from(&self, first: usize) -> String {
        self.to_text_at(|index| (index + first) as f64, "")
    }

    /// A line for each bin, where an index stands for the `stride` whole numbers up to its multiple of that. `rest`
    /// lies past them all.
    pub fn into_text_of_strides(mut self, stride: f64, rest: f64) -> String {
        self.above += rest;
        self.lines(|range| {
            match [((*range.start() as f64 - 1.0) * stride + 1.0).max(0.0), *range.end() as f64 * stride].map(short) {
                [first, last] if first == last => last,
                [first, last] => format!("{first}-{last}"),
            }
        })
    }

    fn to_text_at(&self, value: impl Fn(&usize) -> f64, unit: &str) -> String {
        let at = |index: &usize| number(value(index));
        let label = |range: &RangeInclusive<usize>| {
            if range.start() == range.end() {
                format!("{}{unit}", at(range.start()))
            } else {
                format!("{}-{}{unit}", at(range.start()), at(range.end()))
            }
        };
        self.lines(label)
    }

    fn lines(&self, label: impl Fn(&RangeInclusive<usize>) -> String) -> String {
        let percent = |chance: f64| {
            self.error.map_or_else(
                || percent(chance),
                |error| percent_to(chance.min(ALL_BUT_CERTAIN), decimals(100.0 * error).clamp(0, 4)),
            )
        };
        let tail = |word: &str, chance: f64| (chance >= 1e-9).then(|| (word.to_owned(), chance));
        let chances = self.bins.iter().map(|bin| bin.1).chain([self.below, self.above]);
        let others = chances.filter(|&chance| chance > 0.0).count().saturating_sub(1) as f64;
        let shown = |chance: f64| if chance > 1.0 - 1e-9 { certain_unless(chance, others) } else { chance };
        let bins = self.bins.iter().map(|(range, chance)| (label(range), shown(*chance)));
        let rows: Vec<_> = tail("less", self.below).into_iter().chain(bins).chain(tail("more", self.above)).collect();
        let width = rows.iter().map(|row| row.0.len()).max().unwrap_or(0);
        let highest = rows.iter().map(|row| row.1).fold(0.0, f64::max);
        let line = |(label, chance): &(String, f64)| {
            format!("  {label:>width$}  {:>9}  {}", percent(*chance), bar(chance / highest)).trim_end().to_owned()
                + "\n"
        };
        rows.iter().map(line).collect()
    }
}

/// A bar of `share` of the full width.
pub fn bar(share: f64) -> String {
    let eighths = (share * 8.0 * BAR_WIDTH as f64).round() as usize;
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

/// A series as one line of at most 60 bars, from 0 to its highest value.
pub fn sparkline(values: &[f64]) -> String {
    let highest = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let height = |chunk: &[f64]| chunk.iter().sum::<f64>() / chunk.len() as f64 / highest;
    let glyph = |chunk| ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'][((height(chunk) * 8.0) as usize).min(7)];
    values.chunks(values.len().div_ceil(60).max(1)).map(glyph).collect()
}
