//! Figures that take more than one metric to find.

use procchain_analysis::internal::{Figure, Figures, Metric, Quantity};
use procchain_analysis::{Results, TotalHistogram};
use procchain_model::internal::short;

use super::numbers::certain_unless;

/// The figure of `metric` as it should be read. An uptime is 1 only if its buff is never down.
pub fn figure_of(figures: Figures, metric: &Metric) -> Option<Figure> {
    let mut figure = figures.get(metric)?;
    if metric.quantity == Quantity::Uptime {
        figure.value =
            certain_unless(figure.value, figures.get(&Quantity::StackDistribution.of(&metric.owner).at(0))?.value);
    }
    Some(figure)
}

/// The stacks of `buff` over a fight, and their errors.
pub fn stacks_over_time(fight: &Results, buff: &str) -> (Vec<f64>, Option<Vec<f64>>) {
    let quantity = if fight.time_step.is_some() { Quantity::MeanStacksOverTime } else { Quantity::MeanStacksByTick };
    Figures::Results(fight).list(&quantity.of(buff))
}

/// The spread of `gain` between fights, unless its total is always the same.
pub fn total_histogram<'a>(fight: &'a Results, gain: &str) -> Option<&'a TotalHistogram> {
    fight.averages.gains[gain].total_histogram.as_ref().filter(|histogram| histogram.chances.len() > 1)
}

/// A heading for each level of some `quantiles`, such as "90%" with `after` it. The middle one is the median.
pub(super) fn level_headings(figures: Figures, quantiles: &Metric, after: &str) -> Vec<String> {
    let heading =
        |share: f64| if share == 0.5 { "median".to_owned() } else { format!("{}%{after}", short(100.0 * share)) };
    figures.levels(quantiles).iter().map(|level| heading(level.share())).collect()
}
