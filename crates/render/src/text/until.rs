//! The way to a goal.

use procchain_analysis::internal::{Figure, Figures, Owner, Quantity, Topic, Unit};
use procchain_analysis::{EstimateReport, Until};
use procchain_model::Model;
use procchain_model::internal::one_line;
use procchain_model::internal::{count, counted, short};

use super::bins::Bins;
use super::lookup::level_headings;
use super::method::{meaning_of_errors, solved_line};
use super::numbers::measured;
use super::table::Table;

/// How the answer should be put.
pub struct Wording {
    /// The goal, to follow "until".
    pub goal: String,
    /// What one step is.
    pub step: &'static str,
    pub shows_seconds: bool,
    pub within: Option<u64>,
    /// Some gains, and the most that each may come to.
    pub budgets: Vec<(String, f64)>,
}

impl Wording {
    /// Such as "gold at 40 or less".
    pub fn budgets_in_words(&self) -> String {
        Vec::from_iter(self.budgets.iter().map(|(gain, most)| format!("{gain} at {} or less", short(*most))))
            .join(" and ")
    }

    /// For a `goal` of `model`, and the chance of that `within` so many steps.
    pub fn of_model(model: &Model, goal: String, within: Option<u64>) -> Self {
        let step = match () {
            () if model.counts_tries() => "one pull or try",
            () if model.has_triggers() => "one firing of any trigger",
            () => "one tick, the first of which is at 0 s",
        };
        Self { goal, step, shows_seconds: !model.counts_tries(), within, budgets: Vec::new() }
    }

    /// For a goal that is any of these `labels` or `states` of a bare chain.
    pub fn of_chain(labels: &[String], states: &[String], within: Option<u64>) -> Self {
        let names = labels.iter().cloned().chain(states.iter().map(|state| format!("state {state}")));
        Self {
            goal: Vec::from_iter(names).join(" or "),
            step: "one move",
            shows_seconds: false,
            within,
            budgets: Vec::new(),
        }
    }
}

/// Whether the goal is reached, in a line or two.
pub fn verdict(answer: &Until, wording: &Wording) -> String {
    let errors = answer.standard_errors.as_deref();
    let chance = match measured(answer.chance, errors.map(|errors| errors.chance), Unit::Share) {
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
            measured(within, errors.and_then(|errors| errors.within), Unit::Share)
        )
    });
    let within_budget = answer.within_budget.map(|chance| {
        let chance = measured(chance, errors.and_then(|errors| errors.within_budget), Unit::Share);
        format!("The chance of getting there with {} is {chance}.\n", wording.budgets_in_words())
    });
    let limits: String = within.into_iter().chain(within_budget).collect();
    format!("Until {}: {chance}.\n{limits}", one_line(&wording.goal))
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
    let errors = answer.standard_errors.as_deref();
    let mut sections = vec![verdict(answer, wording)];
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
        "The chances, the wait and any mean without a ± are exact. The rest is an estimate,"
    } else {
        "An estimate,"
    };
    format!("{what} from {} runs with seed {}. {}\n", count(estimate.runs), estimate.seed, meaning_of_errors(estimate))
}

/// Whole numbers in full, as a count of steps may have many digits.
fn cell(figure: Option<Figure>) -> String {
    let Some(Figure { value, error, .. }) = figure else { return "-".to_owned() };
    match error.filter(|&error| error > 0.0) {
        None if (1e5..1e15).contains(&value.abs()) => short(value.round()),
        error => measured(value, error.filter(|_| value != 0.0), Unit::Plain),
    }
}

/// `name`, and each entry of these `quantities` of `owner`.
fn row(answer: &Until, name: &str, owner: &str, quantities: &[Quantity]) -> Vec<String> {
    let figures = quantities.iter().flat_map(|quantity| Figures::Until(answer).entries(&quantity.of(owner)));
    [one_line(name)].into_iter().chain(figures.map(cell)).collect()
}

fn spreads(answer: &Until, wording: &Wording) -> Table {
    let levels = level_headings(Figures::Until(answer), &Quantity::StepsQuantiles.of(""), " within");
    let mut table = Table::new(["", "mean", "sd"].into_iter().chain(levels.iter().map(String::as_str)));
    table.row(row(answer, "steps", "", &[Quantity::StepsMean, Quantity::StepsSd, Quantity::StepsQuantiles]));
    if wording.shows_seconds {
        table.row(row(
            answer,
            "seconds",
            "",
            &[Quantity::SecondsMean, Quantity::SecondsSd, Quantity::SecondsQuantiles],
        ));
    }
    for (name, _) in answer.gains.iter().filter(|(_, gain)| gain.sd.is_some()) {
        table.row(row(
            answer,
            name,
            name,
            &[Quantity::GainToGoal, Quantity::GainToGoalSd, Quantity::GainToGoalQuantiles],
        ));
    }
    table
}

fn totals(answer: &Until) -> [Table; 2] {
    let (quantities, headings): (Vec<_>, Vec<_>) = Quantity::columns(Topic::Until, Owner::Proc).unzip();
    let mut procs = Table::new(["proc"].into_iter().chain(headings));
    answer.procs.keys().for_each(|name| procs.row(row(answer, name, name, &quantities)));
    let mut gains = Table::new(["gain", "mean total"]);
    for (name, _) in answer.gains.iter().filter(|(_, gain)| gain.sd.is_none()) {
        gains.row(row(answer, name, name, &[Quantity::GainToGoal]));
    }
    [procs, gains]
}
