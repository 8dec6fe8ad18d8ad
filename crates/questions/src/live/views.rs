//! The answer of each view, as a piece of a page.

use procchain_analysis::{
    Error, Model, Notation, Options, Progress, Results, Until, WhenToEstimate, formula, solve_or_estimate,
};
use procchain_builder::Chain;
use procchain_exchange::Export;
use procchain_model::internal::{Explain, error, list, short};
use procchain_render::report::{self, figures, html, pictures};
use procchain_render::text;
use serde::Serialize;

use super::description::{Controls, Metric, OF_GOAL};
use super::marks::Problem;
use super::sliders::round_up;
use super::work::{Form, View, Work, field};
use crate::answer::Answer;
use crate::ask::{fight, matrix, solve, sweep, until, versus};
use crate::bare::Subject;
use crate::framing::{Aim, Framing};
use crate::numbers::{parse_count, parse_length, parse_number, parse_steps};

/// For each stage: the most states in a chain, and into how many shares the usual work of an estimate is cut. A chain of the last
/// size takes a few hundred megabytes, which a phone can spare.
const STAGES: [(usize, usize); 3] = [(20_000, 200), (100_000, 15), (1_000_000, 1)];

/// The most steps along the axis of a plot; and in the first stage for a model with triggers, where each may take an estimate.
const STEPS: f64 = 25.0;
const FEW_STEPS: f64 = 5.0;

/// The most states whose matrix is written out.
const MAX_GRID_STATES: usize = 100;

#[derive(Default, Serialize)]
pub struct Shown {
    /// Empty if there is an `error`, or if this stage could give nothing.
    pub html: String,
    pub error: Option<Problem>,
    /// Whether a later stage would add nothing.
    pub is_last: bool,
    /// The answer for saving, if it has that form.
    pub csv: Option<String>,
    pub json: Option<String>,
}

impl Shown {
    fn of(answer: &dyn Answer, html: String, is_last: bool) -> Self {
        Self { html, error: None, is_last, csv: Some(answer.to_csv()), json: Some(format!("{:#}\n", answer.to_json())) }
    }

    fn last(html: String) -> Self {
        Self { html, is_last: true, ..Self::default() }
    }
}

fn options(stage: usize, progress: &Progress) -> Options {
    let (states, shares) = STAGES[stage.min(STAGES.len() - 1)];
    let mut options = Options::default().with_progress(progress).hurried().shared_among(shares);
    (options.builder.max_states, options.estimates.when) = (states, WhenToEstimate::IfNeeded);
    options
}

/// The view of `work` at a `stage`, from 0.
pub fn show(work: &Work, stage: usize, progress: &Progress) -> Shown {
    let is_last = stage + 1 >= STAGES.len();
    match view(work, stage, &options(stage, progress)) {
        Ok(shown) => Shown { is_last: is_last || shown.is_last, ..shown },
        Err(Error::TooLarge(_) | Error::NoAnswer(_)) if !is_last => Shown::default(),
        Err(fault) => {
            Shown { error: Some(Problem::new(fault.diagnostic(), &work.item.source())), ..Shown::last(String::new()) }
        }
    }
}

/// A whole page about the model, within the limits of the last stage.
pub fn report(work: &Work, progress: &Progress) -> Result<String, Problem> {
    let page = || {
        let length = field("length", &work.form.length, parse_length)?;
        report::page(&work.item.load()?, length, &options(STAGES.len(), progress))
    };
    page().map_err(|fault| Problem::new(fault.diagnostic(), &work.item.source()))
}

fn view(work: &Work, stage: usize, options: &Options) -> Result<Shown, Error> {
    let model = &work.item.load()?;
    let controls = &Controls::new(work, &work.item.as_written()?, model);
    let is_coarse = stage == 0 && model.has_triggers();
    let steps = if is_coarse { FEW_STEPS } else { STEPS };
    let plot = |shown: Shown| Shown { is_last: shown.is_last && !is_coarse, ..shown };
    match work.view {
        View::LongRun => long_run(model, options),
        View::Fight => one_fight(model, &controls.form, stage == 0, options),
        View::Until => way_to_goal(model, &controls.form, stage, options),
        View::Sweep => one_sweep(model, controls, steps, options).map(plot),
        View::Versus => side_by_side(work, model, controls, steps, options).map(plot),
        View::Matrix => block_matrix(model, &controls.form, options),
        View::Formula => algebra(model),
    }
}

/// How an exact answer was found. An estimate says so above its figures.
fn method(results: &Results) -> String {
    if results.estimate.is_some() { String::new() } else { html::aside(text::method_line(results).trim_end()) }
}

fn long_run(model: &Model, options: &Options) -> Result<Shown, Error> {
    let answer = solve::Question::default().of_model(model, options)?;
    let results = &answer.results;
    Ok(Shown::of(
        &answer,
        figures::long_run(results, model.counts_tries()) + &method(results),
        results.estimate.is_none(),
    ))
}

/// One that `is_brief` has only what is quick to find.
fn one_fight(model: &Model, form: &Form, is_brief: bool, options: &Options) -> Result<Shown, Error> {
    let length = field("length", &form.length, parse_length)?.unwrap_or(report::DEFAULT_LENGTH);
    let mut observed: Vec<_> =
        field("observation", &form.observed, |text| text.split(',').map(fight::parse_observed).collect())?
            .unwrap_or_default();
    let mut options = options.clone();
    if is_brief {
        (options.skips_spreads, observed) = (true, Vec::new());
    }
    let answer = fight::Question { length, observed, no_counts: is_brief }.ask(model, &options)?;
    // Only a dashed line and a caption need the long run.
    let long_run = solve_or_estimate(model, &options.clone().shared_among(4))?;
    let (results, luck) =
        (&answer.results, answer.verdicts().map(|verdict| html::paragraph(&verdict)).collect::<String>());
    let left_out = (!results.left_out.is_empty())
        .then(|| html::aside(&format!("Left out, as too slow: {}.", list(&results.left_out))));
    let html =
        luck + &figures::fight(results, &long_run.averages, length) + &left_out.unwrap_or_default() + &method(results);
    Ok(Shown::of(&answer, html, !is_brief && results.estimate.is_none()))
}

fn aim(form: &Form) -> Result<Aim, Error> {
    let within = field("number of steps", &form.within, parse_steps)?;
    Ok(match form.goal.trim() {
        "" => {
            Aim { goal: None, proc: Some(form.proc.clone()), count: field("count", &form.count, parse_count)?, within }
        }
        goal => Aim { goal: Some(goal.to_owned()), within, ..Aim::default() },
    })
}

fn way_to_goal(model: &Model, form: &Form, stage: usize, options: &Options) -> Result<Shown, Error> {
    let subject = Subject::Model(Box::new(model.clone()));
    let answer = until::Question { aim: aim(form)?, ..until::Question::default() }.ask(&subject, options)?;
    // Where only the spread of each gain is estimated, that is not worth the longest stage.
    let has_exact_steps =
        |errors: &Until| errors.chance == 0.0 && errors.steps.as_ref().is_some_and(|steps| steps.mean == 0.0);
    let is_last = answer.way.standard_errors.as_deref().is_none_or(|errors| stage > 0 && has_exact_steps(errors));
    Ok(Shown::of(&answer, figures::until(&answer.way, &answer.wording), is_last))
}

/// What `metric` is about, and that in words.
fn framing(metric: &str, form: &Form) -> Result<(Framing, String), Error> {
    if metric.starts_with(OF_GOAL) {
        let aim = Aim { within: None, ..aim(form)? };
        let words = format!("Until {}.", aim.in_words());
        return Ok((Framing { length: None, aim }, words));
    }
    let length = if form.over == "fight" { field("length", &form.length, parse_length)? } else { None };
    let words =
        length.map_or_else(|| "In the long run.".to_owned(), |length| format!("In a fight of {} s.", short(length)));
    Ok((Framing { length, aim: Aim::default() }, words))
}

/// The param `name` as `--vary` takes it, in at most so many round `steps` over `range`, or else over that of its slider.
fn slider_axis(controls: &Controls, name: &str, range: [Option<f64>; 2], steps: f64) -> Result<Option<String>, Error> {
    let Some(slider) = controls.sliders.iter().find(|slider| slider.name == name) else { return Ok(None) };
    let scale = if slider.unit.is_empty() { 1.0 } else { 0.01 };
    let (from, to) = (range[0].unwrap_or(slider.least * scale), range[1].unwrap_or(slider.most * scale));
    if from >= to {
        return Err(error(format!("the range of `{name}` does not rise"))
            .help("give an end that is above its start")
            .into());
    }
    let step = round_up((to - from) / steps).max(f64::from(slider.is_whole));
    Ok(Some(format!("{name}={}:{}:{}", short(from), short(to), short(step))))
}

fn label<'a>(metrics: &'a [Metric], path: &'a str) -> &'a str {
    metrics.iter().find(|metric| metric.path == path).map_or(path, |metric| &metric.label)
}

fn one_sweep(model: &Model, controls: &Controls, steps: f64, options: &Options) -> Result<Shown, Error> {
    let form = &controls.form;
    let range = [field("start", &form.from, parse_number)?, field("end", &form.to, parse_number)?];
    let no_params = || {
        error("this model has no params to vary")
            .help("name a number, as in `params: {\"p\": 0.1}`, and write `\"p\"` in its place")
    };
    let (vary, (framing, words)) =
        (slider_axis(controls, &form.param, range, steps)?.ok_or_else(no_params)?, framing(&form.metric, form)?);
    let answer =
        sweep::Question { vary: vec![vary], metric: vec![form.metric.clone()], framing }.ask(model, options)?;
    let charts = answer.charts().into_iter().map(|mut chart| {
        chart.y_label = label(&controls.metrics, &form.metric).to_owned();
        chart.percent = [".uptime", ".chance_per_attempt"].iter().any(|share| form.metric.ends_with(share));
        chart.places.extend(model.param(&form.param));
        (chart.to_inline(), format!("{words} A dashed line marks the present value of {}.", form.param))
    });
    let faults = answer.faults();
    let failed = faults
        .last()
        .zip(faults.first())
        .map(|(all, first)| format!("{}. The first says: {}", all.message(), first.message()));
    let html = html::warnings(answer.warnings().into_iter().chain(failed))
        + &html::figures(charts)
        + &html::folded("The numbers", &html::table(&answer.table()));
    Ok(Shown::of(&answer, html, !answer.is_estimate()))
}

fn side_by_side(
    work: &Work,
    model: &Model,
    controls: &Controls,
    steps: f64,
    options: &Options,
) -> Result<Shown, Error> {
    let Some(rival) = &work.rival else {
        return Ok(Shown::last(html::aside(
            "Choose a second model. A copy of this one shows what your next changes are worth.",
        )));
    };
    let (models, form) = ([model.clone(), rival.load_over(&work.item.settings)?], &controls.form);
    let (mut columns, mut is_exact) = (String::new(), true);
    let labels = ["This one", "The other"].map(str::to_owned);
    for (model, label) in models.iter().zip(&labels) {
        let results = solve_or_estimate(model, &options.clone().shared_among(4))?;
        is_exact &= results.estimate.is_none();
        let figures = html::aside(&format!("In the long run, with {}.", text::settings(model.params(), model.tick())))
            + &figures::headline(&results, model.counts_tries());
        columns += &html::section(if models[0].name() == models[1].name() { label } else { model.name() }, &figures);
    }
    if form.contest.is_empty() {
        let note = html::aside(
            "These two share no figure to be ranked by. Give both a stat of the same name, such as `power`.",
        );
        return Ok(Shown { is_last: is_exact, ..Shown::last(html::columns(&columns) + &note) });
    }
    let (vary, (framing, words)) =
        (slider_axis(controls, &form.across, [None; 2], steps)?, framing(&form.contest, form)?);
    let question = versus::Question { metric: form.contest.clone(), lowest: form.best == "lowest", vary, framing };
    let answer = question.ask(&models, &labels, options)?;
    let board = answer.board();
    let chart = if board.axis().is_some() { report::versus::chart(&board) } else { html::table(&board.table()) };
    let html = html::aside(&words) + &report::versus::verdicts(&board) + &chart + &html::columns(&columns);
    Ok(Shown::of(&answer, html, is_exact && !board.is_estimate()))
}

fn block_matrix(model: &Model, form: &Form, options: &Options) -> Result<Shown, Error> {
    if model.has_triggers() {
        return Ok(Shown::last(html::paragraph(
            "Only a model with a `tick` has a matrix. With `triggers`, steps have no one length.",
        )));
    }
    let mut small = options.clone();
    small.builder.max_states = MAX_GRID_STATES;
    let chain = match Chain::of(model, &small.builder).map_err(Error::from) {
        Err(Error::TooLarge(_)) => {
            let note = html::aside(&format!("It has over {MAX_GRID_STATES} states, which is too many to write out."));
            let pictures = pictures::chains(model, options);
            return Ok(Shown { is_last: pictures.contains("<svg"), ..Shown::last(pictures + &note) });
        }
        chain => chain?,
    };
    let export = Export::of_model(model, &chain);
    let grid = |symbolic| {
        matrix::Question { symbolic, ..matrix::Question::default() }.grid(&export, Some(model), Notation::Text, &small)
    };
    // Rolls with a memory have no symbols.
    let grid = grid(form.entries != "numbers").or_else(|_| grid(false))?;
    let html = html::aside(
        "Each column is a state before an instant, and each row a state after it. Both come in the same order.",
    ) + &html::grid(&grid, |state| export.describe(state))
        + &pictures::chains(model, options);
    Ok(Shown { csv: Some(matrix::to_csv(&export)), ..Shown::last(html) })
}

fn algebra(model: &Model) -> Result<Shown, Error> {
    let text = match formula(model, Notation::Text) {
        Ok(text) => text,
        Err(fault) => {
            return Ok(Shown::last(html::paragraph(&format!(
                "There is no formula here: {}.",
                fault.diagnostic().message()
            ))));
        }
    };
    let other = |name, notation| {
        formula(model, notation).map(|text| html::folded(name, &html::code(&text))).unwrap_or_default()
    };
    Ok(Shown::last(html::code(&text) + &other("As LaTeX", Notation::Latex) + &other("For SymPy", Notation::Sympy)))
}
