//! One self-contained page about a model: no scripts, and nothing from the network.

mod html;
mod pictures;

use procchain_analysis::{
    Averages, Comparison, Error, Notation, Options, Results, compare, fight, formula, gaps, solve,
};
use procchain_model::Model;
use procchain_model::internal::{error, short, significant};

use crate::failure::{Failure, Outcome};
use crate::svg::{self, escape};
use crate::text::{self, comparison, number};

const DEFAULT_LENGTH: f64 = 300.0;

/// A question that is past a limit is left out with the reason, unless the user asked for it.
pub fn page(model: &Model, length: Option<f64>, options: &Options) -> Outcome<String> {
    let results = solve(model, options)?;
    let seconds = length.unwrap_or(DEFAULT_LENGTH);
    let fought = match fight(model, seconds, options) {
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
            &(headline(&results.averages) + &html::figures(pictures::stack_distributions(&results.averages))),
        ),
        html::section(&format!("In a fight of {} s", short(seconds)), &fought),
        html::section("Time between procs", &gaps_section(model, options)),
        html::section("Analytic against numeric", &comparison_section(&compared)),
        html::section("The formula", &algebra),
        html::section(
            "The chain",
            &(html::paragraph(&text::method_line(&results.chain, &results.solver)) + &pictures::chains(model, options)),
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

fn headline(averages: &Averages) -> String {
    let buffs = averages.buffs.iter().map(|(name, buff)| {
        let stacks = if buff.stack_distribution.len() > 2 {
            format!(", {} stacks on average", rough(buff.mean_stacks))
        } else {
            String::new()
        };
        [name.clone(), rough_percent(buff.uptime), format!("uptime{stacks}")]
    });
    let procs =
        averages.procs.iter().map(|(name, proc)| [name.clone(), rough(proc.per_minute), "procs a minute".to_owned()]);
    let stats = averages.stats.iter().map(|(name, &stat)| [name.clone(), rough(stat), "on average".to_owned()]);
    let gains =
        averages.gains.iter().map(|(name, gain)| [name.clone(), rough(gain.per_minute), "gained a minute".to_owned()]);
    let triggers = averages
        .triggers
        .iter()
        .map(|(name, trigger)| [name.clone(), rough(trigger.per_minute), "firings a minute".to_owned()]);
    html::cards(buffs.chain(procs).chain(gains).chain(stats).chain(triggers))
}

fn fight_section(fought: &Results, long_run: &Averages, seconds: f64) -> String {
    let buffs = fought.averages.buffs.iter().map(|(name, buff)| {
        [
            name.clone(),
            rough_percent(buff.uptime),
            format!("uptime, sd {} between fights", rough_percent(buff.uptime_sd.unwrap_or(0.0))),
        ]
    });
    let procs = fought
        .averages
        .procs
        .iter()
        .map(|(name, proc)| [name.clone(), rough(proc.per_minute * seconds / 60.0), "procs on average".to_owned()]);
    let gains = fought
        .averages
        .gains
        .iter()
        .map(|(name, gain)| [name.clone(), rough(gain.total.unwrap_or(0.0)), "gained on average".to_owned()]);
    html::cards(buffs.chain(procs).chain(gains))
        + &html::figures(pictures::stacks_over_time(fought, long_run).chain(pictures::counts(&fought.averages)))
}

fn gaps_section(model: &Model, options: &Options) -> String {
    let (mut figures, mut notes) = (Vec::new(), String::new());
    for name in model.proc_names() {
        match gaps(model, name, options) {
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
