//! The way to a goal, as cards and a picture. A wait is in seconds, unless the model counts tries.

use procchain_analysis::internal::{Figures, Quantity, Unit};
use procchain_analysis::{QuantileLevel, Until};
use procchain_model::Model;
use procchain_model::internal::{plural_after, short};

use super::cards::{card, card_in};
use super::html::{self, Accuracy, Card};
use crate::svg::plots;
use crate::text::until::{self, Wording};
use crate::text::{Measurement, rough};

const QUANTILES: [(f64, &str); 3] = [(0.5, "half the time"), (0.9, "nine times in ten"), (0.99, "99 times in 100")];

/// Each of the `levels` that were asked for gets a card too.
pub fn answer(way: &Until, wording: &Wording, model: &Model, levels: &[QuantileLevel]) -> String {
    let verdict: String = until::verdict(way, wording).lines().map(html::paragraph).collect();
    let opening = verdict + &html::warnings(way.estimate.iter().flat_map(|estimate| &estimate.warnings));
    let varies = way.steps.as_ref().is_some_and(|steps| steps.sd > 1e-6 * steps.mean);
    if !varies && way.steps.as_ref().is_some_and(|steps| steps.mean < 1.5) {
        return opening
            + &html::paragraph(
                "It happens at once, so there is no wait. Try another proc, a higher count or a condition.",
            );
    }
    let gains: String = way.gains.keys().map(|gain| html::cards(costs(way, gain, levels))).collect();
    let chart = match wording.shows_seconds {
        _ if !varies => None,
        false => plots::until(way, &wording.goal).map(|chart| (chart.to_inline(), until::step_line(wording))),
        // With triggers the curve is over firings, which are no measure of time.
        true if model.has_triggers() => None,
        true => {
            plots::until_in_seconds(way, &wording.goal, model.tick()).map(|chart| (chart.to_inline(), String::new()))
        }
    };
    let tables: String = until::tables(way, wording).iter().map(html::table).collect();
    let tables = if tables.is_empty() {
        tables
    } else {
        html::folded("The numbers", &(tables + &html::aside(&until::step_line(wording))))
    };
    let remarks: String = until::remarks(way).iter().map(|remark| html::aside(remark.trim_end())).collect();
    opening + &html::cards(waits(way, wording, varies, levels)) + &gains + &html::pictures(chart) + &tables + &remarks
}

/// The mean wait, and its quantiles if it `varies`.
fn waits(way: &Until, wording: &Wording, varies: bool, levels: &[QuantileLevel]) -> Vec<Card> {
    let figures = Figures::Until(way);
    let (mean, quantiles, noun, or_less) = match wording.shows_seconds {
        true => (Quantity::SecondsMean, Quantity::SecondsQuantiles, "second", "or less"),
        false => (Quantity::StepsMean, Quantity::StepsQuantiles, "step", "or fewer"),
    };
    // The unit stands in the card's detail, and not beside its number.
    let mean = figures.get(&mean.of(""));
    let mean = mean.map(|mean| {
        card_in(
            Unit::Plain,
            if varies { "on average" } else { "always" },
            &mean,
            plural_after(&rough(mean.value), noun),
        )
    });
    let quantile = |(share, name): (f64, String)| {
        let figure = figures.get(&quantiles.of("").at_share(share)?)?;
        let Measurement { value, margin } =
            Measurement::new(figure.value, figure.error.filter(|_| figure.value != 0.0), Unit::Plain);
        let detail = format!("{} {or_less}", plural_after(&value, noun));
        Some(Card { name, value, accuracy: margin.map_or(Accuracy::Unstated, Accuracy::Margin), detail })
    };
    mean.into_iter().chain(shares(levels).into_iter().filter(|_| varies).filter_map(quantile)).collect()
}

/// The mean total of `gain`, and its quantiles if it varies.
fn costs(way: &Until, gain: &str, levels: &[QuantileLevel]) -> Vec<Card> {
    let figures = Figures::Until(way);
    let mean = figures.get(&Quantity::GainToGoal.of(gain)).map(|mean| card(gain, &mean, "on average".to_owned()));
    let varies = way.gains[gain].sd.is_some_and(|sd| sd > 0.0);
    let quantile = |(share, name): (f64, String)| {
        let figure = figures.get(&Quantity::GainToGoalQuantiles.of(gain).at_share(share)?)?;
        Some(card(&name, &figure, format!("{gain} or less")))
    };
    mean.into_iter().chain(shares(levels).into_iter().filter(|_| varies).filter_map(quantile)).collect()
}

/// The usual levels and those that were asked for, in order, each in words.
fn shares(levels: &[QuantileLevel]) -> Vec<(f64, String)> {
    let asked = levels.iter().map(|level| (level.share(), format!("{}% of the time", short(100.0 * level.share()))));
    let mut shares = Vec::from_iter(QUANTILES.map(|(share, name)| (share, name.to_owned())).into_iter().chain(asked));
    shares.sort_by(|a, b| a.0.total_cmp(&b.0));
    shares.dedup_by_key(|share| share.0);
    shares
}
