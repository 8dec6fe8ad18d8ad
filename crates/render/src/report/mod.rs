//! One self-contained page about a model: no scripts, and nothing from the network.

pub mod figures;
pub mod html;
pub mod pictures;
pub mod versus;

use procchain_analysis::{
    Comparison, Error, Notation, Options, WhenToEstimate, compare, fight_or_estimate, formula, gaps_or_estimate,
    mixing, solve_or_estimate,
};
use procchain_model::Model;
use procchain_model::internal::{counted, error, short};

use crate::svg;
use crate::text::{self, comparison, number};

/// The seconds of a fight whose length nobody gave.
pub const DEFAULT_LENGTH: f64 = 300.0;
const MAX_MIXING_STATES: usize = 100_000;

/// A question that is past a limit is estimated, or else left out with the reason unless the user asked for it.
pub fn page(model: &Model, length: Option<f64>, options: &Options) -> Result<String, Error> {
    let results = solve_or_estimate(model, options)?;
    let seconds = length.unwrap_or(DEFAULT_LENGTH);
    let fought = match without_delay(options, |options| fight_or_estimate(model, seconds, options)) {
        Ok(fought) => figures::fight(&fought, &results.averages, seconds),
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
        html::section("In the long run", &figures::long_run(&results, model.counts_tries())),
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
    let warnings = html::warnings(model.warnings().iter().map(|warning| warning.message()));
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
        "No chance is more than 1 point from the long run after {} of {} s, or a millionth after {}.",
        counted(steps("0.01"), "step"),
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
