//! Results as cards and pictures, for a report or any other page.

use procchain_analysis::{Averages, EstimateReport, Results, Until};
use procchain_model::internal::{plural_after, significant};

use super::{html, pictures};
use crate::svg::plots;
use crate::text::until::Wording;
use crate::text::{self, Table, Unit, decimals, measured, number, percent_to, rough, rough_percent, rounded};

/// The most cards that can be taken in at a glance.
const FEW_CARDS: usize = 8;

/// A card for one figure of `results`. In an estimate it has its standard error, or says that it is exact.
fn card(results: &Results, name: &str, unit: Unit, detail: &str, figure: impl Fn(&Averages) -> f64) -> [String; 3] {
    card_of(name, figure(&results.averages), results.standard_errors.as_ref().map(figure), unit, detail)
}

fn uptime_card(results: &Results, buff: &str, detail: &str) -> [String; 3] {
    let error = results.standard_errors.as_ref().map(|errors| errors.buffs[buff].uptime);
    card_of(buff, text::uptime(&results.averages.buffs[buff]), error, Unit::Percent, detail)
}

fn card_of(name: &str, value: f64, error: Option<f64>, unit: Unit, detail: &str) -> [String; 3] {
    let shown = match (error, unit) {
        (Some(error), _) if error > 0.0 => measured(value, Some(error), unit),
        (_, Unit::Percent) => rough_percent(value),
        _ => rough(value),
    };
    match shown.split_once(" ± ") {
        Some((value, error)) => [name.to_owned(), value.to_owned(), format!("± {error}\n{detail}")],
        None if error == Some(0.0) => [name.to_owned(), shown, format!("(exact)\n{detail}")],
        None => [name.to_owned(), shown, detail.to_owned()],
    }
}

/// The long run. A model that `counts_tries` has its rates by the step, as its minutes mean nothing.
pub fn long_run(results: &Results, counts_tries: bool) -> String {
    let (cards, rest) = cards_and_table(results, counts_tries);
    cards + &html::figures(pictures::stack_distributions(&results.averages)) + &rest
}

/// Likewise, without pictures.
pub fn headline(results: &Results, counts_tries: bool) -> String {
    let (cards, rest) = cards_and_table(results, counts_tries);
    cards + &rest
}

fn cards_and_table(results: &Results, counts_tries: bool) -> (String, String) {
    let (averages, errors) = (&results.averages, results.standard_errors.as_ref());
    let (span, scale) = if counts_tries { ("in 100 steps", 100.0 / 60.0) } else { ("a minute", 1.0) };
    let buffs = averages.buffs.iter().map(|(name, buff)| {
        let stacks = match errors.map(|errors| errors.buffs[name].mean_stacks).filter(|&error| error > 0.0) {
            _ if buff.stack_distribution.len() <= 2 => String::new(),
            Some(error) => format!("\n{} mean stacks", rounded(buff.mean_stacks, decimals(error).min(3))),
            None => format!("\n{} mean stacks", rough(buff.mean_stacks)),
        };
        uptime_card(results, name, &format!("uptime{stacks}"))
    });
    let stats = averages.stats.keys().map(|name| card(results, name, Unit::Plain, "on average", |all| all.stats[name]));
    let gains = averages.gains.keys().map(|name| {
        card(results, name, Unit::Plain, &format!("gained {span}"), |all| scale * all.gains[name].per_minute)
    });
    let procs = averages.procs.keys().map(|name| {
        card(results, name, Unit::Plain, &format!("procs {span}"), |all| scale * all.procs[name].per_minute)
    });
    let triggers = averages
        .triggers
        .keys()
        .map(|name| card(results, name, Unit::Plain, "firings a minute", |all| all.triggers[name].per_minute));
    let (cards, rest) = few_cards(buffs.chain(gains).chain(stats).collect(), procs.chain(triggers).collect());
    (estimate_note(results.estimate.as_ref()) + &cards, rest)
}

/// Cards for all, if they are few. If not, the `minor` ones become the rows of a table.
fn few_cards(mut major: Vec<[String; 3]>, minor: Vec<[String; 3]>) -> (String, String) {
    if major.is_empty() || major.len() + minor.len() <= FEW_CARDS {
        major.extend(minor);
        return (html::cards(major), String::new());
    }
    let mut table = Table::new(["", "value", ""]);
    for [name, value, detail] in minor {
        let (error, meaning) = detail.split_once('\n').unwrap_or(("", &detail));
        table.row([name.as_str(), &if error.starts_with('±') { format!("{value} {error}") } else { value }, meaning]);
    }
    (html::cards(major), html::table(&table))
}

/// That the figures are an estimate, if they are, and any reason to doubt it.
fn estimate_note(estimate: Option<&EstimateReport>) -> String {
    estimate.map_or_else(String::new, |estimate| {
        html::aside(text::estimate_line(estimate).trim_end()) + &html::warnings(&estimate.warnings)
    })
}

pub fn fight(fought: &Results, long_run: &Averages, seconds: f64) -> String {
    let averages = &fought.averages;
    let buffs = averages.buffs.iter().map(|(name, buff)| {
        let spread =
            number(significant(100.0 * buff.uptime_sd.unwrap_or(0.0), if fought.estimate.is_some() { 2 } else { 4 }));
        let usual = buff.uptime_quantiles.as_ref().filter(|at| !at["0.05"].is_nan()).map_or_else(String::new, |at| {
            format!("; nine in ten have {} to {}", percent_to(at["0.05"], 0), percent_to(at["0.95"], 0))
        });
        uptime_card(fought, name, &format!("uptime, sd {spread}% between fights{usual}"))
    });
    let procs = averages.procs.keys().map(|name| {
        card(fought, name, Unit::Plain, "procs on average", |all| all.procs[name].per_minute * seconds / 60.0)
    });
    let gains = averages.gains.iter().map(|(name, gain)| {
        let spread = gain.total_sd.map_or_else(String::new, |sd| format!(", sd {}", number(significant(sd, 2))));
        card(fought, name, Unit::Plain, &format!("gained on average{spread}"), |all| {
            all.gains[name].total.unwrap_or(0.0)
        })
    });
    let stats = averages.stats.keys().map(|name| {
        let sd = averages.stats_sd.get(name).filter(|&&sd| sd > 0.0);
        let spread = sd.map_or_else(String::new, |&sd| format!(", sd {}", number(significant(sd, 2))));
        card(fought, name, Unit::Plain, &format!("on average{spread}"), |all| all.stats[name])
    });
    let (cards, rest) = few_cards(buffs.chain(gains).chain(stats).collect(), procs.collect());
    let pictures =
        html::figures(pictures::stacks_over_time(fought, long_run).chain(pictures::counts(&fought.averages)));
    estimate_note(fought.estimate.as_ref()) + &cards + &pictures + &rest
}

/// The way to a goal.
pub fn until(way: &Until, wording: &Wording) -> String {
    let errors = way.standard_errors.as_deref();
    let (steps, step_errors) = (way.steps.as_ref(), errors.and_then(|errors| errors.steps.as_ref()));
    let mean = steps.map(|steps| {
        let error = step_errors.map(|errors| errors.mean);
        card_of("mean", steps.mean, error, Unit::Plain, &plural_after(&rough(steps.mean), "step"))
    });
    let quantiles = [("0.5", "half the time"), ("0.9", "nine times in ten"), ("0.99", "99 times in 100")]
        .into_iter()
        .filter_map(|(key, name)| {
            let error = step_errors.and_then(|errors| errors.quantiles[key]).filter(|&error| error > 0.0);
            let shown = measured(steps?.quantiles[key]?, error, Unit::Plain);
            let detail = plural_after(&shown, "step") + " or fewer";
            Some([name.to_owned(), shown, detail])
        });
    let gains = way.gains.iter().filter_map(|(name, gain)| {
        Some(card_of(name, gain.total?, errors.and_then(|errors| errors.gains[name].total), Unit::Plain, "on average"))
    });
    let chart = plots::until(way, &wording.goal).map(|chart| (chart.to_inline(), text::until::step_line(wording)));
    let tables: String = text::until::tables(way, wording).iter().map(html::table).collect();
    text::until::verdict(way, wording).lines().map(html::paragraph).collect::<String>()
        + &html::warnings(way.estimate.iter().flat_map(|estimate| &estimate.warnings))
        + &html::cards(mean.into_iter().chain(quantiles).chain(gains))
        + &html::figures(chart)
        + &tables
        + &text::until::remarks(way).iter().map(|remark| html::aside(remark.trim_end())).collect::<String>()
}
