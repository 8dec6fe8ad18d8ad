//! One self-contained page about a model: no scripts, and nothing from the network.

mod html;
mod pictures;
mod versus;

use procchain_analysis::{
    Averages, Comparison, Error, Notation, Options, Results, WhenToEstimate, compare, fight_or_estimate, formula,
    gaps_or_estimate, mixing, solve_or_estimate,
};
use procchain_model::Model;
use procchain_model::internal::{error, short, significant};

use crate::svg;
use crate::text::{self, Unit, comparison, measured, number};

pub use versus::versus_page;

const DEFAULT_LENGTH: f64 = 300.0;
const MAX_MIXING_STATES: usize = 100_000;

/// A question that is past a limit is estimated, or else left out with the reason unless the user asked for it.
pub fn page(model: &Model, length: Option<f64>, options: &Options) -> Result<String, Error> {
    let results = solve_or_estimate(model, options)?;
    let seconds = length.unwrap_or(DEFAULT_LENGTH);
    let fought = match without_delay(options, |options| fight_or_estimate(model, seconds, options)) {
        Ok(fought) => fight_section(&fought, &results.averages, seconds),
        Err(fault) if length.is_some() => return Err(fault),
        Err(fault) => left_out(&fault),
    };
    let compared = compare(model, &options.clone().hurried()).or_else(|_| compare(model, options))?;
    if !compared.agree {
        return Err(Error::NoAnswer(error(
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
        html::section("How fast the start is forgotten", &mixing_section(model, options)),
        html::section("The formula", &algebra),
        html::section(
            if results.chain.states > 0 && results.estimate.is_none() { "The chain" } else { "The method" },
            &(html::paragraph(&text::method_line(&results)) + &pictures::chains(model, options)),
        ),
        html::section("The model", &html::code(model.source().text())),
    ];
    let warnings: String =
        model.warnings().iter().map(|warning| html::paragraph(&format!("Warning: {}.", warning.message()))).collect();
    let about = model.about().map(html::paragraph).unwrap_or_default();
    Ok(html::page(
        model.name(),
        &(about + &html::aside(&text::settings(model.params(), model.tick())) + &warnings),
        &sections.concat(),
    ))
}

/// The exact answer if that takes only some seconds, and else an estimate.
fn without_delay<T>(options: &Options, question: impl FnOnce(&Options) -> T) -> T {
    let mut options = options.clone().hurried();
    if options.estimates.when == WhenToEstimate::WithTriggers {
        options.estimates.when = WhenToEstimate::IfNeeded;
    }
    question(&options)
}

fn mixing_section(model: &Model, options: &Options) -> String {
    if model.has_triggers() {
        return String::new();
    }
    let mut options = options.clone().hurried();
    options.builder.max_states = options.builder.max_states.min(MAX_MIXING_STATES);
    let Ok(found) = mixing(model, None, &options) else {
        return html::aside("Left out: the chain of the whole model is too large. `procchain mixing` allows more.");
    };
    let steps = |key: &str| found.steps_to[key].map_or_else(|| "very many".to_owned(), short);
    let caption = format!(
        "No chance is more than 1 point from the long run after {} steps of {} s, or a millionth after {}.",
        steps("0.01"),
        number(model.tick()),
        steps("1e-06")
    );
    let averaged = if found.classes.iter().any(|class| class.period > 1) {
        " That is on average over the chain's period."
    } else {
        ""
    };
    html::figures([(svg::plots::mixing(&found).to_inline(), caption + averaged)])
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
        let usual = buff.uptime_quantiles.as_ref().map_or_else(String::new, |at| {
            format!("; nine in ten have {:.0}% to {:.0}%", 100.0 * at["0.05"], 100.0 * at["0.95"])
        });
        card(fought, name, Unit::Percent, &format!("uptime, sd {spread}% between fights{usual}"), |all| {
            all.buffs[name].uptime
        })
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
    estimate_note(fought)
        + &html::cards(buffs.chain(procs).chain(gains))
        + &html::figures(pictures::stacks_over_time(fought, long_run).chain(pictures::counts(&fought.averages)))
}

fn gaps_section(model: &Model, options: &Options) -> String {
    let (mut figures, mut notes) = (Vec::new(), String::new());
    let shared = options.clone().shared_among(model.proc_names().count());
    for name in model.proc_names() {
        match without_delay(&shared, |options| gaps_or_estimate(model, name, options)) {
            Ok(gaps) => match &gaps.between.reason {
                None => figures.push(pictures::gaps(&gaps, model.counts_tries())),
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
