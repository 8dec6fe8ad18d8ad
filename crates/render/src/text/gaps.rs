//! The time between procs, and the wait for the first.

use procchain_analysis::internal::{Figure, Figures, Quantity, Unit};
use procchain_analysis::{Gaps, Wait};

use super::bins::Bins;
use super::lookup::level_headings;
use super::method::estimate_line;
use super::numbers::measured;
use super::table::Table;

/// The most bars for one wait.
const MAX_BARS: usize = 12;

/// How one of the two waits is shown.
struct Row {
    name: &'static str,
    title: &'static str,
    /// Its mean, sd, quantiles and attempts.
    quantities: [Quantity; 4],
    /// How many more tries than ticks it takes. The first try is at 0 s, so the first wait has one more.
    extra_tries: usize,
}

const BETWEEN: Row = Row {
    name: "between procs",
    title: "Wait between procs",
    quantities: [Quantity::GapMean, Quantity::GapSd, Quantity::GapQuantiles, Quantity::GapAttempts],
    extra_tries: 0,
};

const FIRST: Row = Row {
    name: "first, from the pull",
    title: "Wait for the first, from the pull",
    quantities: [
        Quantity::FirstWaitMean,
        Quantity::FirstWaitSd,
        Quantity::FirstWaitQuantiles,
        Quantity::FirstWaitAttempts,
    ],
    extra_tries: 1,
};

/// A model that `counts_tries` has its waits in steps.
pub fn sections(gaps: &Gaps, counts_tries: bool) -> Vec<String> {
    let levels = level_headings(Figures::Gaps(gaps), &Quantity::GapQuantiles.of(&gaps.proc), " within");
    let mut table =
        Table::new([&gaps.proc, "mean", "sd"].into_iter().chain(levels.iter().map(String::as_str)).chain(["attempts"]));
    table.row(BETWEEN.cells(gaps, counts_tries));
    table.row(FIRST.cells(gaps, counts_tries));
    let note = if counts_tries {
        "Waits are in steps, each one pull or try, with the successful one."
    } else {
        "The first attempt can come at 0 s. To count attempts, read the last column."
    };
    let errors = gaps.standard_errors.as_ref();
    let mut sections = vec![
        format!("{table}{note}\n"),
        BETWEEN.bars(&gaps.between, errors.map(|errors| &errors.between), gaps.tick, counts_tries),
        FIRST.bars(&gaps.first, errors.map(|errors| &errors.first), gaps.tick, counts_tries),
    ];
    sections.extend(gaps.estimate.as_ref().map(estimate_line));
    sections
}

impl Row {
    fn cells(&self, gaps: &Gaps, counts_tries: bool) -> Vec<String> {
        let [mean, _, quantiles, _] = self.quantities;
        let cell = |figure: Figure| {
            let is_shifted = counts_tries && [mean, quantiles].contains(&figure.metric.quantity);
            let value = figure.value + if is_shifted { self.extra_tries as f64 } else { 0.0 };
            let unit = if counts_tries { Unit::Plain } else { figure.unit() };
            measured(value, figure.error.filter(|_| value != 0.0), unit)
        };
        let figures =
            self.quantities.into_iter().flat_map(|quantity| Figures::Gaps(gaps).entries(&quantity.of(&gaps.proc)));
        [self.name.to_owned()]
            .into_iter()
            .chain(figures.map(|figure| figure.map_or_else(|| "-".to_owned(), cell)))
            .collect()
    }

    fn bars(&self, wait: &Wait, errors: Option<&Wait>, tick: f64, counts_tries: bool) -> String {
        let reason = wait.reason.as_ref().map_or_else(String::new, |reason| format!("  No mean: {reason}.\n"));
        let bins = Bins::of(wait.chances(), MAX_BARS).with_errors(errors.map(Wait::chances));
        let bars = match &wait.histogram {
            Some(histogram) => bins.to_text_of_spans(histogram.bin_seconds),
            None if counts_tries => bins.to_text_from(self.extra_tries),
            None => bins.to_text(tick, " s"),
        };
        format!("{}\n{reason}{bars}", self.title)
    }
}
