//! The way to a goal.

use procchain_analysis::{EstimateReport, Spread, Until};
use procchain_model::internal::one_line;
use procchain_model::internal::{count, counted, short};

use super::bins::Bins;
use super::numbers::{Unit, measured};
use super::summary::solved_line;
use super::table::Table;

/// How the answer should be put.
pub struct Wording {
    /// The goal, to follow "until".
    pub goal: String,
    /// What one step is.
    pub step: &'static str,
    pub shows_seconds: bool,
    pub within: Option<u64>,
}

/// Whether the goal is reached, in a line or two.
pub fn verdict(answer: &Until, wording: &Wording) -> String {
    let errors = answer.standard_errors.as_deref();
    let chance = match measured(answer.chance, errors.map(|errors| errors.chance), Unit::Percent) {
        _ if answer.chance == 1.0 && errors.is_none_or(|errors| errors.chance == 0.0) => {
            "it is sure to happen".to_owned()
        }
        _ if answer.chance == 1.0 => "it happened in every run".to_owned(),
        chance if answer.steps.is_none() => format!("the chance is {chance}"),
        chance => format!("the chance is {chance}. The tables are for when it does happen"),
    };
    let within = wording.within.zip(answer.within).map(|(steps, within)| {
        format!(
            "The chance within {} is {}.\n",
            counted(count(steps), "step"),
            measured(within, errors.and_then(|errors| errors.within), Unit::Percent)
        )
    });
    format!("Until {}: {chance}.\n{}", one_line(&wording.goal), within.unwrap_or_default())
}

pub fn step_line(wording: &Wording) -> String {
    format!("A step is {}, and the last one counts.", wording.step)
}

/// The spread of the steps, and then the mean totals. There are none if the goal is never reached.
pub fn tables(answer: &Until, wording: &Wording) -> Vec<Table> {
    let all = [spreads(answer, wording)].into_iter().chain(totals(answer));
    all.filter(|table| answer.steps.is_some() && !table.rows.is_empty()).collect()
}

pub fn sections(answer: &Until, wording: &Wording) -> Vec<String> {
    let (errors, mut sections) = (answer.standard_errors.as_deref(), vec![verdict(answer, wording)]);
    sections.extend(tables(answer, wording).iter().map(Table::to_string));
    if let Some(spreads) = sections.get_mut(1) {
        *spreads += &(step_line(wording) + "\n");
    }
    sections.extend(answer.curve.as_ref().map(|curve| {
        let chances: Vec<f64> = curve
            .done
            .iter()
            .scan(0.0, |before, &done| Some((done - std::mem::replace(before, done)).max(0.0)))
            .collect();
        // The error of a cumulative chance is largest at a half, and no bin's is larger.
        let error = errors
            .and_then(|errors| errors.curve.as_ref())
            .map(|errors| errors.done.iter().copied().fold(0.0, f64::max));
        let bins = Bins::of(&chances, 12).with_error(error);
        format!(
            "Steps taken\n{}",
            bins.into_text_of_strides(curve.stride, 1.0 - curve.done.last().copied().unwrap_or(1.0))
        )
    }));
    sections.extend(remarks(answer));
    sections
}

/// Why figures are missing, and how the rest were found.
pub fn remarks(answer: &Until) -> Vec<String> {
    let errors = answer.standard_errors.as_deref();
    let mut sections: Vec<String> = answer.reasons.iter().map(|reason| format!("Note: {reason}.\n")).collect();
    sections.extend(
        answer
            .estimate
            .as_ref()
            .map(|estimate| estimate_line(estimate, errors.is_some_and(|errors| errors.chance == 0.0)))
            .or_else(|| {
                answer
                    .solver
                    .as_ref()
                    .filter(|solver| solver.error_estimate.is_some())
                    .map(|solver| solved_line(solver, ""))
            }),
    );
    sections
}

fn estimate_line(estimate: &EstimateReport, is_mostly_exact: bool) -> String {
    let what = if is_mostly_exact {
        "The spread of each gain is estimated, and the rest exact. It comes"
    } else {
        "An estimate,"
    };
    format!("{what} from {} runs with seed {}. Each ± is one standard error.\n", count(estimate.runs), estimate.seed)
}

/// Whole numbers in full, as a count of steps may have many digits.
fn cell(value: Option<f64>, error: Option<f64>) -> String {
    match (value, error.filter(|&error| error > 0.0)) {
        (None, _) => "-".to_owned(),
        (Some(value), None) if (1e5..1e15).contains(&value.abs()) => short(value.round()),
        (Some(value), error) => measured(value, error.filter(|_| value != 0.0), Unit::Plain),
    }
}

fn spreads(answer: &Until, wording: &Wording) -> Table {
    let figures = |spread: &Spread| {
        [Some(spread.mean), Some(spread.sd)].into_iter().chain(spread.quantiles.values().copied()).collect::<Vec<_>>()
    };
    let rows = |answer: &Until| -> Vec<(String, Vec<Option<f64>>)> {
        let times =
            [("steps", answer.steps.as_ref()), ("seconds", answer.seconds.as_ref().filter(|_| wording.shows_seconds))];
        let gains = answer.gains.iter().filter(|(_, gain)| gain.sd.is_some());
        let gains = gains.map(|(name, gain)| {
            (one_line(name), [gain.total, gain.sd].into_iter().chain(gain.quantiles.values().copied()).collect())
        });
        times.into_iter().filter_map(|(name, spread)| Some((name.to_owned(), figures(spread?)))).chain(gains).collect()
    };
    let (mut table, errors) = (
        Table::new(["", "mean", "sd", "median", "90% within", "99% within", "99.9% within"]),
        answer.standard_errors.as_deref().map(rows),
    );
    for (row, (name, values)) in rows(answer).into_iter().enumerate() {
        let error = |column: usize| *errors.as_ref()?.get(row)?.1.get(column)?;
        table.row(
            [name].into_iter().chain(values.into_iter().enumerate().map(|(column, value)| cell(value, error(column)))),
        );
    }
    table
}

fn totals(answer: &Until) -> [Table; 2] {
    let (mut procs, mut gains, errors) = (
        Table::new(["proc", "mean count", "mean attempts"]),
        Table::new(["gain", "mean total"]),
        answer.standard_errors.as_deref(),
    );
    for (name, proc) in &answer.procs {
        let errors = errors.map(|errors| errors.procs[name].clone()).unwrap_or_default();
        procs.row([name.clone(), cell(proc.count, errors.count), cell(proc.attempts, errors.attempts)]);
    }
    for (name, gain) in answer.gains.iter().filter(|(_, gain)| gain.sd.is_none()) {
        gains.row([one_line(name), cell(gain.total, errors.and_then(|errors| errors.gains[name].total))]);
    }
    [procs, gains]
}
