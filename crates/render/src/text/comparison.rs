//! A comparison of methods, for the terminal and for the report.

use procchain_analysis::internal::{Figure, Figures, Quantity, Unit};
use procchain_analysis::{Averages, Comparison};
use procchain_model::Model;

use super::lookup::figure_of;
use super::numbers::{ALL_BUT_CERTAIN, decimals, measured, percent};
use super::summary::heading;
use super::table::Table;

/// Figures to show for each method. The difference covers them all.
const SHOWN: usize = 3;

fn headline(averages: &Averages) -> impl Iterator<Item = (String, f64)> {
    let buffs = averages.buffs.iter().flat_map(|(name, buff)| {
        let stacks = (buff.stack_distribution.len() > 2).then(|| (format!("{name} stacks"), buff.mean_stacks));
        [(format!("{name} uptime"), buff.uptime)].into_iter().chain(stacks)
    });
    buffs.chain(averages.procs.iter().map(|(name, proc)| (format!("{name} a minute"), proc.per_minute))).take(SHOWN)
}

pub fn methods(compared: &Comparison, timed: bool) -> Table {
    let figures = headline(&compared.reference).map(|figure| figure.0);
    let mut table = Table::new(
        ["method".to_owned()]
            .into_iter()
            .chain(figures)
            .chain(["difference".to_owned()])
            .chain(timed.then(|| "time".to_owned())),
    );
    for (name, answer) in &compared.methods {
        let least_error = answer
            .standard_errors
            .iter()
            .flat_map(headline)
            .map(|figure| figure.1)
            .filter(|&error| error > 1e-12)
            .reduce(f64::min);
        let digits = least_error.map_or(if answer.standard_errors.is_some() { 5 } else { 12 }, |error| {
            decimals(error).clamp(0, 12) as usize
        });
        let cells = |averages| {
            headline(averages).map(move |figure| format!("{:.digits$}{}", figure.1, " ".repeat(12 - digits)))
        };
        let difference =
            format!("{}{:.0e}", if answer.agrees { "" } else { "DIFFERS " }, answer.difference).replace("0e0", "0");
        let time = timed.then(|| format!("{:.2} ms", answer.time.as_secs_f64() * 1e3));
        table.row([name.replace('_', " ")].into_iter().chain(cells(&answer.averages)).chain([difference]).chain(time));
        if let Some(errors) = &answer.standard_errors {
            table.row(["  standard error".to_owned()].into_iter().chain(cells(errors)));
        }
    }
    table
}

pub fn approximations(compared: &Comparison) -> Option<Table> {
    let mut table = Table::new([
        "approximation",
        "buff",
        "uptime",
        if compared.reference_errors.is_some() { "estimate" } else { "exact" },
        "error in points",
    ]);
    for (name, approximation) in &compared.approximations {
        // The cooldown rule has a row of its own, in place of the Poisson figure that equals it.
        let by_cooldown = compared.approximations.get("cooldown").filter(|_| *name == "poisson");
        for (buff, &uptime) in approximation
            .uptimes
            .iter()
            .filter(|(buff, _)| by_cooldown.is_none_or(|rule| !rule.uptimes.contains_key(*buff)))
        {
            let reference = Figures::Averages(&compared.reference, compared.reference_errors.as_ref());
            let Some(Figure { value: exact, error, .. }) = figure_of(reference, &Quantity::Uptime.of(buff)) else {
                continue;
            };
            let formula = format!("{}, {}", title(name), approximation.own_formula);
            table.row([
                formula,
                buff.clone(),
                percent(if uptime == 1.0 { ALL_BUT_CERTAIN } else { uptime }),
                measured(exact, error, Unit::Share),
                format!(
                    "{:+.*}",
                    error.filter(|&error| error > 0.0).map_or(4, |error| decimals(100.0 * error).clamp(0, 4) as usize),
                    100.0 * (uptime - exact)
                ),
            ]);
        }
    }
    (!table.rows.is_empty()).then_some(table)
}

pub fn left_out(compared: &Comparison) -> impl Iterator<Item = String> {
    let mut by_reason: Vec<(&str, Vec<String>)> = Vec::new();
    for (name, reason) in &compared.left_out {
        match by_reason.iter_mut().find(|group| group.0 == reason) {
            Some(group) => group.1.push(title(name)),
            None => by_reason.push((reason, vec![title(name)])),
        }
    }
    by_reason.into_iter().map(|(reason, names)| format!("Left out: {}, as {}.", names.join(", "), reason))
}

pub fn verdict(compared: &Comparison) -> &'static str {
    if compared.agree { "The methods agree." } else { "The methods DISAGREE." }
}

fn title(name: &str) -> String {
    match name {
        "poisson" => "Poisson".to_owned(),
        "bad_luck" => "bad-luck rule".to_owned(),
        "cooldown" => "cooldown rule".to_owned(),
        other => other.replace('_', " "),
    }
}

pub fn answer(model: &Model, compared: &Comparison) -> String {
    let mut sections = vec![heading(model), methods(compared, true).to_string()];
    sections.extend(approximations(compared).map(|table| table.to_string()));
    sections
        .extend(Some(left_out(compared).map(|line| line + "\n").collect::<String>()).filter(|lines| !lines.is_empty()));
    sections.push(format!("{}\n", verdict(compared)));
    sections.join("\n")
}
