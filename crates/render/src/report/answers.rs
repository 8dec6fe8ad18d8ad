//! Answers as cards and pictures, for a report or any other page.

use procchain_analysis::internal::{Figure, Figures, Quantity, Unit};
use procchain_analysis::{Averages, EstimateReport, Results, Until};
use procchain_model::internal::{plural_after, significant};

use super::html::{Accuracy, Card};
use super::{html, pictures};
use crate::svg::plots;
use crate::text::fight::expected_count;
use crate::text::rate::Reading;
use crate::text::until::Wording;
use crate::text::{
    self, Measurement, Table, decimals, figure_of, number, percent_to, rough, rough_percent, rounded, shown,
};

/// The most cards that can be taken in at a glance.
const FEW_CARDS: usize = 8;

/// A card for `figure`. In an estimate it has its standard error, or says that it is exact.
fn card(name: &str, figure: &Figure, detail: String) -> Card {
    let (value, accuracy) = match figure.error {
        Some(error) if error > 0.0 => {
            let Measurement { value, margin } = Measurement::new(figure.value, Some(error), figure.unit());
            (value, margin.map_or(Accuracy::Unstated, Accuracy::Margin))
        }
        error => {
            let value = if figure.unit() == Unit::Share { rough_percent(figure.value) } else { rough(figure.value) };
            (value, if error.is_some() { Accuracy::Exact } else { Accuracy::Unstated })
        }
    };
    Card { name: name.to_owned(), value, accuracy, detail }
}

/// A card for this `quantity` of each of `owners`, times `factor`. `detail` words what it is for one.
fn cards_of<'a>(
    figures: Figures,
    quantity: Quantity,
    owners: impl Iterator<Item = &'a String>,
    factor: f64,
    detail: impl Fn(&str) -> String,
) -> Vec<Card> {
    let of_owner =
        |owner: &String| Some(card(owner, &figure_of(figures, &quantity.of(owner))?.times(factor), detail(owner)));
    owners.filter_map(of_owner).collect()
}

/// The long run. A model that `counts_tries` has its rates by the step, as its minutes mean nothing.
pub fn long_run(results: &Results, counts_tries: bool) -> String {
    let (cards, rest) = cards_and_table(results, counts_tries);
    cards + &html::pictures(pictures::stack_distributions(&results.averages)) + &rest
}

/// The long run without pictures.
pub fn headline(results: &Results, counts_tries: bool) -> String {
    let (cards, rest) = cards_and_table(results, counts_tries);
    cards + &rest
}

fn cards_and_table(results: &Results, counts_tries: bool) -> (String, String) {
    let figures = Figures::Results(results);
    let Averages { buffs, procs, stats, gains, triggers, .. } = &results.averages;
    let (span, scale) = if counts_tries { ("in 100 steps", 100.0 / 60.0) } else { ("a minute", 1.0) };
    let of_buff = |name: &str| match figures.get(&Quantity::MeanStacks.of(name)) {
        Some(Figure { value, error, .. }) if buffs[name].stack_distribution.len() > 2 => {
            let stacks = error
                .filter(|&error| error > 0.0)
                .map_or_else(|| rough(value), |error| rounded(value, decimals(error).min(3)));
            format!("uptime\n{stacks} mean stacks")
        }
        _ => "uptime".to_owned(),
    };
    let major = [
        cards_of(figures, Quantity::Uptime, buffs.keys(), 1.0, of_buff),
        cards_of(figures, Quantity::GainPerMinute, gains.keys(), scale, |_| format!("gained {span}")),
        cards_of(figures, Quantity::StatAverage, stats.keys(), 1.0, |_| "on average".to_owned()),
    ];
    let minor = [
        cards_of(figures, Quantity::ProcsPerMinute, procs.keys(), scale, |_| format!("procs {span}")),
        cards_of(figures, Quantity::FiringsPerMinute, triggers.keys(), 1.0, |_| "firings a minute".to_owned()),
    ];
    let (cards, rest) = few_cards(major.into_iter().flatten().collect(), minor.into_iter().flatten().collect());
    (estimate_note(results.estimate.as_ref()) + &cards, rest)
}

/// Cards for all, if they are few. If not, the `minor` ones become the rows of a table.
fn few_cards(mut major: Vec<Card>, minor: Vec<Card>) -> (String, String) {
    if major.is_empty() || major.len() + minor.len() <= FEW_CARDS {
        major.extend(minor);
        return (html::cards(major), String::new());
    }
    let mut table = Table::new(["", "value", ""]);
    for Card { name, value, accuracy, detail } in minor {
        let value = if let Accuracy::Margin(margin) = accuracy { format!("{value} ± {margin}") } else { value };
        table.row([name, value, detail]);
    }
    (html::cards(major), html::table(&table))
}

/// That the figures are an estimate, if they are, and any reason to doubt it.
fn estimate_note(estimate: Option<&EstimateReport>) -> String {
    estimate.map_or_else(String::new, |estimate| {
        html::aside(text::estimate_line(estimate).trim_end()) + &html::warnings(&estimate.warnings)
    })
}

/// One fight, with the `long_run` beside its stacks.
pub fn fight(fight: &Results, long_run: &Averages) -> String {
    let figures = Figures::Results(fight);
    let Averages { buffs, procs, stats, gains, .. } = &fight.averages;
    let of_buff = |name: &str| {
        let digits = if fight.estimate.is_some() { 2 } else { 4 };
        let spread = figures.get(&Quantity::UptimeSd.of(name)).map_or(0.0, |sd| significant(100.0 * sd.value, digits));
        let at = |share| Some(percent_to(figures.get(&Quantity::UptimeQuantiles.of(name).at_share(share)?)?.value, 0));
        let usual = at(0.05).zip(at(0.95)).map(|(low, high)| format!("; nine in ten have {low} to {high}"));
        format!("uptime, sd {}% between fights{}", number(spread), usual.unwrap_or_default())
    };
    let with_sd = |words: &str, sd: Option<Figure>| {
        words.to_owned() + &sd.map(|sd| format!(", sd {}", number(significant(sd.value, 2)))).unwrap_or_default()
    };
    let of_gain = |name: &str| with_sd("gained on average", figures.get(&Quantity::GainTotalSd.of(name)));
    let of_stat =
        |name: &str| with_sd("on average", figures.get(&Quantity::StatSd.of(name)).filter(|sd| sd.value > 0.0));
    let major = [
        cards_of(figures, Quantity::Uptime, buffs.keys(), 1.0, of_buff),
        cards_of(figures, Quantity::GainTotal, gains.keys(), 1.0, of_gain),
        cards_of(figures, Quantity::StatAverage, stats.keys(), 1.0, of_stat),
    ];
    let of_proc = |name: &String| Some(card(name, &expected_count(fight, name)?, "procs on average".to_owned()));
    let (cards, rest) = few_cards(major.into_iter().flatten().collect(), procs.keys().filter_map(of_proc).collect());
    let over_time = pictures::stacks_over_time(fight, long_run);
    let pictures = html::pictures(pictures::totals(fight).chain(over_time).chain(pictures::counts(&fight.averages)));
    estimate_note(fight.estimate.as_ref()) + &cards + &pictures + &rest
}

/// The way to a goal.
pub fn until(way: &Until, wording: &Wording) -> String {
    let figures = Figures::Until(way);
    let mean = figures.get(&Quantity::StepsMean.of(""));
    let mean = mean.map(|mean| card("mean", &mean, plural_after(&rough(mean.value), "step")));
    let quantile = |(share, name): (f64, &str)| {
        let value = shown(&figures.get(&Quantity::StepsQuantiles.of("").at_share(share)?)?);
        let detail = plural_after(&value, "step") + " or fewer";
        Some(Card { name: name.to_owned(), value, accuracy: Accuracy::Unstated, detail })
    };
    let quantiles = [(0.5, "half the time"), (0.9, "nine times in ten"), (0.99, "99 times in 100")]
        .into_iter()
        .filter_map(quantile);
    let gains = cards_of(figures, Quantity::GainToGoal, way.gains.keys(), 1.0, |_| "on average".to_owned());
    let chart = plots::until(way, &wording.goal).map(|chart| (chart.to_inline(), text::until::step_line(wording)));
    let tables: String = text::until::tables(way, wording).iter().map(html::table).collect();
    text::until::verdict(way, wording).lines().map(html::paragraph).collect::<String>()
        + &html::warnings(way.estimate.iter().flat_map(|estimate| &estimate.warnings))
        + &html::cards(mean.into_iter().chain(quantiles).chain(gains))
        + &html::pictures(chart)
        + &tables
        + &text::until::remarks(way).iter().map(|remark| html::aside(remark.trim_end())).collect::<String>()
}

/// How an exact answer was found. An estimate says so above its figures.
pub fn method(results: &Results) -> String {
    if results.estimate.is_some() { String::new() } else { html::aside(text::method_line(results).trim_end()) }
}

/// What a count says of a param.
pub fn rate(reading: &Reading) -> String {
    let card = |name: String, value: String, detail: String| Card { name, value, accuracy: Accuracy::Unstated, detail };
    let cards = html::cards([
        card(reading.param.to_owned(), reading.value(), format!("from {}", reading.what_was_seen())),
        card(
            format!("{} interval", reading.confidence()),
            reading.interval(),
            "the values that the count agrees with".to_owned(),
        ),
    ]);
    cards + &reading.remarks().iter().map(|remark| html::paragraph(remark)).collect::<String>()
}
