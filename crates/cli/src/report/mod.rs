//! One self-contained page about a model: no scripts, and nothing from the network.

mod html;
mod pictures;

use procchain_analysis::{
    Averages, Comparison, Error, Notation, Options, Results, compare, fight_or_estimate, formula, gaps_or_estimate,
    solve_or_estimate,
};
use procchain_model::Model;
use procchain_model::internal::{error, short, significant};

use crate::failure::{Failure, Outcome};
use crate::svg::{self, escape};
use crate::text::{self, Unit, comparison, measured, number};

const DEFAULT_LENGTH: f64 = 300.0;

/// A question that is past a limit is left out with the reason, unless the user asked for it.
pub fn page(model: &Model, length: Option<f64>, options: &Options) -> Outcome<String> {
    let results = solve_or_estimate(model, options)?;
    let seconds = length.unwrap_or(DEFAULT_LENGTH);
    let fought = match fight_or_estimate(model, seconds, options) {
        Ok(fought) => fight_section(&fought, &results.averages, seconds),
        Err(fault) if length.is_some() => return Err(fault.into()),
        Err(fault) => left_out(&fault),
    };
    let compared = compare(model, options)?;
    if !compared.agree {
        return Err(Failure::NoAnswer(error(
            "the methods disagree, so no report was written; `procchain compare` shows how",
        )));
    }
    let algebra = formula(model, Notation::Text).map(|formula| html::code(&formula)).unwrap_or_default();
    let sections = [
        html::section(
            "In the long run",
            &(headline(&results) + &html::figures(pictures::stack_distributions(&results.averages))),
        ),
        html::section(&format!("In a fight of {} s", short(seconds)), &fought),
        html::section("Time between procs", &gaps_section(model, options)),
        html::section(
            if results.estimate.is_some() { "Checks" } else { "Analytic against numeric" },
            &comparison_section(&compared),
        ),
        html::section("The formula", &algebra),
        html::section(
            if results.chain.states > 0 && results.estimate.is_none() { "The chain" } else { "The method" },
            &(html::paragraph(&text::method_line(&results)) + &pictures::chains(model, options)),
        ),
        html::section("The model", &html::code(model.source().text())),
    ];
    let warnings: String =
        model.warnings().iter().map(|warning| html::paragraph(&format!("Warning: {}.", warning.message()))).collect();
    Ok(format!(
        "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{name}</title>\n<style>\n{}{}</style>\n</head>\n<body>\n<header>\n<h1>{name}</h1>\n{}{}{warnings}</header>\n<main>\n{}</main>\n\
         <footer>Made with procchain {}.</footer>\n</body>\n</html>\n",
        include_str!("style.css"),
        svg::STYLE,
        model.about().map(html::paragraph).unwrap_or_default(),
        html::aside(&text::settings(model.params(), model.tick())),
        sections.concat(),
        env!("CARGO_PKG_VERSION"),
        name = escape(model.name()),
    ))
}

fn left_out(fault: &Error) -> String {
    html::aside(&format!("Left out: {}.", fault.diagnostic().message()))
}

/// Four digits, as a headline needs no more.
fn rough(value: f64) -> String {
    number(significant(value, 4))
}

fn rough_percent(share: f64) -> String {
    rough(100.0 * share) + "%"
}

/// A card for one figure of `results`. In an estimate it has its standard error, or says that it is exact.
fn card(results: &Results, name: &str, unit: Unit, detail: &str, figure: impl Fn(&Averages) -> f64) -> [String; 3] {
    let (value, error) = (figure(&results.averages), results.standard_errors.as_ref().map(figure));
    let shown = match (error, unit) {
        (Some(error), _) if error > 0.0 => measured(value, Some(error), unit),
        (_, Unit::Percent) => rough_percent(value),
        _ => rough(value),
    };
    let (shown, remark) = match shown.split_once(" ± ") {
        Some((value, error)) => (value.to_owned(), format!("± {error} ")),
        None => (shown, if error == Some(0.0) { "exact " } else { "" }.to_owned()),
    };
    [name.to_owned(), shown, remark + detail]
}

fn headline(results: &Results) -> String {
    let averages = &results.averages;
    let buffs = averages.buffs.iter().map(|(name, buff)| {
        let stacks = if buff.stack_distribution.len() > 2 {
            format!(", {} stacks on average", rough(buff.mean_stacks))
        } else {
            String::new()
        };
        card(results, name, Unit::Percent, &format!("uptime{stacks}"), |all| all.buffs[name].uptime)
    });
    let procs = averages
        .procs
        .keys()
        .map(|name| card(results, name, Unit::Plain, "procs a minute", |all| all.procs[name].per_minute));
    let gains = averages
        .gains
        .keys()
        .map(|name| card(results, name, Unit::Plain, "gained a minute", |all| all.gains[name].per_minute));
    let stats = averages.stats.keys().map(|name| card(results, name, Unit::Plain, "on average", |all| all.stats[name]));
    let triggers = averages
        .triggers
        .keys()
        .map(|name| card(results, name, Unit::Plain, "firings a minute", |all| all.triggers[name].per_minute));
    estimate_note(results) + &html::cards(buffs.chain(procs).chain(gains).chain(stats).chain(triggers))
}

/// That `results` are an estimate, if they are, and any reason to doubt it.
fn estimate_note(results: &Results) -> String {
    let warnings = results
        .estimate
        .iter()
        .flat_map(|estimate| &estimate.warnings)
        .map(|warning| html::paragraph(&format!("Warning: {warning}.")));
    results
        .estimate
        .iter()
        .map(|estimate| html::aside(text::estimate_line(estimate).trim_end()))
        .chain(warnings)
        .collect()
}

fn fight_section(fought: &Results, long_run: &Averages, seconds: f64) -> String {
    let averages = &fought.averages;
    let buffs = averages.buffs.iter().map(|(name, buff)| {
        let spread =
            number(significant(100.0 * buff.uptime_sd.unwrap_or(0.0), if fought.estimate.is_some() { 2 } else { 4 }));
        card(fought, name, Unit::Percent, &format!("uptime, sd {spread}% between fights"), |all| all.buffs[name].uptime)
    });
    let procs = averages.procs.keys().map(|name| {
        card(fought, name, Unit::Plain, "procs on average", |all| all.procs[name].per_minute * seconds / 60.0)
    });
    let gains = averages
        .gains
        .keys()
        .map(|name| card(fought, name, Unit::Plain, "gained on average", |all| all.gains[name].total.unwrap_or(0.0)));
    estimate_note(fought)
        + &html::cards(buffs.chain(procs).chain(gains))
        + &html::figures(pictures::stacks_over_time(fought, long_run).chain(pictures::counts(&fought.averages)))
}

fn gaps_section(model: &Model, options: &Options) -> String {
    let (mut figures, mut notes) = (Vec::new(), String::new());
    let shared = options.clone().shared_among(model.proc_names().count());
    for name in model.proc_names() {
        match gaps_or_estimate(model, name, &shared) {
            Ok(gaps) => match &gaps.between.reason {
                None => figures.push(pictures::gaps(&gaps)),
                Some(reason) => notes += &html::aside(&format!("{name}: {reason}.")),
            },
            Err(fault) => notes += &left_out(&fault),
        }
    }
    html::figures(figures) + &notes
}

fn comparison_section(compared: &Comparison) -> String {
    let folk = comparison::approximations(compared).map(|table| {
        html::paragraph("The usual approximations, where λ is the nominal proc rate times the duration:")
            + &html::table(&table)
    });
    let left_out: String = comparison::left_out(compared).map(|line| html::aside(&line)).collect();
    html::paragraph(comparison::verdict(compared))
        + &html::table(&comparison::methods(compared, false))
        + &folk.unwrap_or_default()
        + &left_out
}
