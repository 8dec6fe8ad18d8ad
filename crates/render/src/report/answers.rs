//! Answers as cards and pictures, for a report or any other page.

use procchain_analysis::internal::{Figure, Figures, Quantity};
use procchain_analysis::{Averages, EstimateReport, Results};
use procchain_model::internal::significant;

use super::cards::{card, cards_of, cards_of_stats};
use super::html::{Accuracy, Card};
use super::outline::Outline;
use super::{html, pictures};
use crate::text::fight::expected_count;
use crate::text::rate::Reading;
use crate::text::{self, Table, decimals, grouped, number, percent_to, rough, rounded};

/// The most cards that can be taken in at a glance.
const FEW_CARDS: usize = 6;

/// The long run.
pub fn long_run(results: &Results, outline: &Outline) -> String {
    let (cards, rest) = cards_and_table(results, outline);
    cards + &html::pictures(pictures::stack_distributions(&results.averages, outline)) + &rest
}

/// The long run without pictures.
pub fn headline(results: &Results, outline: &Outline) -> String {
    let (cards, rest) = cards_and_table(results, outline);
    cards + &rest
}

fn cards_and_table(results: &Results, outline: &Outline) -> (String, String) {
    let figures = Figures::Results(results);
    let Averages { buffs, procs, stats, gains, triggers, .. } = &results.averages;
    let workings = &results.workings;
    let (span, scale) = if outline.counts_tries { ("in 100 steps", 100.0 / 60.0) } else { ("a minute", 1.0) };
    let of_buff = |name: &str| match figures.get(&Quantity::MeanStacks.of(name)) {
        Some(Figure { value, error, .. }) if buffs[name].stack_distribution.len() > 2 => {
            let stacks = error
                .filter(|&error| error > 0.0)
                .map_or_else(|| rough(value), |error| rounded(value, decimals(error).min(3)));
            format!("uptime\n{stacks} mean stacks")
        }
        _ => "uptime".to_owned(),
    };
    let (cards, rest) = Cards {
        stats: cards_of_stats(figures, workings.others_in(stats), outline, |_, _| "on average".to_owned()),
        gains: cards_of(figures, Quantity::GainPerMinute, gains.keys(), scale, |_| format!("gained {span}")),
        buffs: cards_of(figures, Quantity::Uptime, workings.others_in(buffs), 1.0, of_buff),
        procs: cards_of(figures, Quantity::ProcsPerMinute, workings.others_in(procs), scale, |_| {
            format!("procs {span}")
        }),
        triggers: cards_of(figures, Quantity::FiringsPerMinute, triggers.keys(), 1.0, |_| {
            "firings a minute".to_owned()
        }),
    }
    .laid_out(outline);
    (cards + &estimate_note(results.estimate.as_ref()), rest)
}

/// A card for each figure of an answer.
struct Cards {
    stats: Vec<Card>,
    gains: Vec<Card>,
    buffs: Vec<Card>,
    procs: Vec<Card>,
    triggers: Vec<Card>,
}

impl Cards {
    /// What it is worth comes first, and then the uptimes. Unless all are few, the rest become the rows of a table.
    fn laid_out(self, outline: &Outline) -> (String, String) {
        let split = |cards: Vec<Card>, names: &[String]| -> (Vec<Card>, Vec<Card>) {
            cards.into_iter().partition(|card| names.contains(&card.name))
        };
        let (stats, other_stats) = split(self.stats, &outline.stats);
        let (buffs, other_buffs) = split(self.buffs, &outline.buffs);
        let mut major = Vec::from_iter([stats, self.gains, buffs].into_iter().flatten());
        let minor = Vec::from_iter([other_stats, other_buffs, self.procs, self.triggers].into_iter().flatten());
        if major.is_empty() || major.len() + minor.len() <= FEW_CARDS {
            major.extend(minor);
            return (html::cards(major), String::new());
        }
        let mut table = Table::new(["", "value", ""]).with_text_in([2]);
        for Card { name, value, accuracy, detail } in minor {
            let value = if let Accuracy::Margin(margin) = accuracy { format!("{value} ± {margin}") } else { value };
            table.row([name, grouped(&value), detail]);
        }
        (html::cards(major), html::folded("The other figures", &html::table(&table)))
    }
}

/// That the figures are an estimate, if they are, and any reason to doubt it.
fn estimate_note(estimate: Option<&EstimateReport>) -> String {
    estimate.map_or_else(String::new, |estimate| {
        html::aside(text::estimate_line(estimate).trim_end()) + &html::warnings(&estimate.warnings)
    })
}

/// One fight, with the `long_run` beside its stacks.
pub fn fight(fight: &Results, long_run: &Averages, outline: &Outline) -> String {
    let figures = Figures::Results(fight);
    let Averages { buffs, procs, stats, gains, .. } = &fight.averages;
    let workings = &fight.workings;
    let of_buff = |name: &str| {
        let at = |share| Some(percent_to(figures.get(&Quantity::UptimeQuantiles.of(name).at_share(share)?)?.value, 0));
        let usual = at(0.05).zip(at(0.95)).filter(|(low, high)| low != high);
        usual.map_or("uptime".to_owned(), |(low, high)| format!("uptime; nine fights in ten have {low} to {high}"))
    };
    let strays = |sd: Quantity, mean: Quantity, name: &str, (factor, unit): (f64, &str)| {
        let mean = figures.get(&mean.of(name))?.value;
        // Rounding alone can leave a spread.
        let sd = figures.get(&sd.of(name)).filter(|sd| sd.value > sd.error.unwrap_or(0.0).max(1e-6 * mean.abs()))?;
        Some(format!("; one fight strays by about {}{unit}", grouped(&number(significant(factor * sd.value, 2)))))
    };
    let of_gain = |name: &str| {
        format!(
            "gained on average{}",
            strays(Quantity::GainTotalSd, Quantity::GainTotal, name, (1.0, "")).unwrap_or_default()
        )
    };
    let of_stat = |name: &str, is_share: bool| {
        let unit = if is_share { (100.0, " points") } else { (1.0, "") };
        format!("on average{}", strays(Quantity::StatSd, Quantity::StatAverage, name, unit).unwrap_or_default())
    };
    let of_proc = |name: &String| Some(card(name, &expected_count(fight, name)?, "procs on average".to_owned()));
    let (cards, rest) = Cards {
        stats: cards_of_stats(figures, workings.others_in(stats), outline, of_stat),
        gains: cards_of(figures, Quantity::GainTotal, gains.keys(), 1.0, of_gain),
        buffs: cards_of(figures, Quantity::Uptime, workings.others_in(buffs), 1.0, of_buff),
        procs: workings.others_in(procs).filter_map(of_proc).collect(),
        triggers: Vec::new(),
    }
    .laid_out(outline);
    let over_time = pictures::stacks_over_time(fight, long_run, outline);
    let pictures = pictures::totals(fight).chain(over_time).chain(pictures::counts(&fight.averages, outline));
    cards + &estimate_note(fight.estimate.as_ref()) + &html::pictures(pictures) + &rest
}

/// How an exact answer was found. An estimate says so above its figures.
pub fn method(results: &Results) -> String {
    if results.estimate.is_some() { String::new() } else { html::aside(text::method_line(results).trim_end()) }
}

/// What a count says of a param.
pub fn rate(reading: &Reading) -> String {
    let card = |name: String, value: String, detail: String| Card { name, value, accuracy: Accuracy::Unstated, detail };
    let cards = html::cards([
        card(
            reading.model.label(reading.param).to_owned(),
            reading.value(),
            format!("from {}", reading.what_was_seen()),
        ),
        card(
            format!("{} interval", reading.confidence()),
            reading.interval(),
            "the values that the count agrees with".to_owned(),
        ),
    ]);
    cards + &reading.remarks().iter().map(|remark| html::paragraph(remark)).collect::<String>()
}
