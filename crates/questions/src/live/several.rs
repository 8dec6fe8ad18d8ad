//! The view of two models side by side, and what it shares with the other views of several answers.

use procchain_analysis::{Analysis, Error, Model, Options};
use procchain_model::internal::{Explain, error, number, short, worn_items};
use procchain_render::report::{self, Outline, answers, html};
use procchain_render::text::{self, versus::Scoreboard};

use super::asked::Asked;
use super::controls::Controls;
use super::offers::Offer;
use super::shown::Shown;
use super::single::{aim, one_fight, way_to_goal};
use super::sliders::{Slider, round_up};
use super::work::{Form, field};
use crate::ask::versus;
use crate::framing::{FrameFlags, GoalFlags};
use crate::numbers::{Fights, parse_lengths};

/// Only the Until tab shows a limit on steps and a budget, so elsewhere they must not count.
fn without_limits(form: &Form) -> Form {
    Form { within: String::new(), budget: String::new(), ..form.clone() }
}

/// What `metric` is about, and that in words.
pub(super) fn framing(metric: &Offer, form: &Form) -> Result<(FrameFlags, String), Error> {
    if metric.is_of_goal() {
        let aim = aim(&without_limits(form))?;
        let words = format!("Until {}.", aim.in_words());
        return Ok((FrameFlags { length: None, aim }, words));
    }
    let framing = fights_or_long_run(form)?;
    let words = in_a_sentence(&framing);
    Ok((framing, words))
}

pub(super) fn fights_or_long_run(form: &Form) -> Result<FrameFlags, Error> {
    let length = if form.over == "fight" { field("length", &form.length, parse_lengths)? } else { None };
    Ok(FrameFlags { length, aim: GoalFlags::default() })
}

fn in_a_sentence(framing: &FrameFlags) -> String {
    let words = text::over(&framing.frame());
    format!("{}{}.", words[..1].to_uppercase(), &words[1..])
}

/// The ends of an axis, as they were typed or else those of the `slider`.
pub(super) fn ends(slider: &Slider, from: &str, to: &str) -> Result<[f64; 2], Error> {
    let end = |label, typed, default: f64| {
        field(label, typed, |text| slider.read(text)).map(|end| end.unwrap_or(slider.plain(default)))
    };
    let from = end("start", from, slider.least)?;
    let to = end("end", to, slider.most)?;
    if from >= to {
        return Err(error(format!("the range of “{}” does not rise", slider.label))
            .help("give an end that is above its start")
            .into());
    }
    Ok([from, to])
}

/// As `--vary` takes it: both ends, with round values between them, in at most so many `steps`.
pub(super) fn axis(slider: &Slider, [from, to]: [f64; 2], steps: f64) -> String {
    let step = round_up((to - from) / steps).max(if slider.is_discrete { slider.plain(slider.step) } else { 0.0 });
    let before_the_end =
        (0..).map(|steps| from + f64::from(steps) * step).take_while(|value| *value < to - 1e-6 * step);
    let values = before_the_end.chain([to]).map(|plain| slider.shown(plain));
    format!("{}={}", slider.name, Vec::from_iter(values).join(", "))
}

pub(super) fn side_by_side(asked: &Asked) -> Result<Shown, Error> {
    let Asked { work, model, controls, options, .. } = *asked;
    let Some(rival) = &work.rival else {
        return Ok(Shown::last(html::aside(
            "Choose a second model. A copy of this one shows what your next changes are worth.",
        )));
    };
    let models = [model.clone(), rival.load_over(&work.item.settings)?];
    let form = &controls.form;
    let labels = labels(&models);
    let mut columns = String::new();
    let mut is_exact = true;
    for (model, label) in models.iter().zip(&labels) {
        let column = column(model, controls, &options.clone().shared_among(4))?;
        is_exact &= column.is_last;
        columns +=
            &html::section(if models[0].name() == models[1].name() { label } else { model.name() }, &column.html);
    }
    let columns = differences(&models) + &html::columns(&columns);
    let Some(contest) = controls.contest() else {
        let note = html::aside(
            "These two share no figure to be ranked by. Give both a stat of the same name, such as `power`.",
        );
        return Ok(Shown { is_last: is_exact, ..Shown::last(columns + &note) });
    };
    let slider = controls.slider(&form.across);
    let axis_of =
        |slider| ends(slider, &form.across_from, &form.across_to).map(|ends| axis(slider, ends, asked.steps()));
    let vary = slider.map(axis_of).transpose()?;
    // Varied in both, it would wipe out the very difference that the user has made.
    let is_held =
        rival.settings.contains_key(&form.across) && models[1].param(&form.across) != model.param(&form.across);
    let (framing, words) = framing(contest, form)?;
    let label = &contest.label;
    let answer = versus::Question {
        metric: form.contest.clone(),
        lowest: form.best == "lowest",
        vary,
        held: is_held.then_some(1),
        framing,
    }
    .ask(&models, &labels, options)?;
    let axis_label = slider.map(|slider| slider.label.as_str());
    let board = Scoreboard { label, unit: contest.quantity.unit(), axis_label, ..answer.board() };
    let varied = slider.map(|slider| match models[1].param(&slider.name) {
        Some(own) if is_held => format!(" The other one keeps its “{}” of {}.", slider.label, slider.shown(own)),
        Some(_) => {
            format!(" “{}” varies in both. The figures under the chart are for its present values.", slider.label)
        }
        None => String::new(),
    });
    let ranking = format!(
        "{words} Ranked by “{label}” alone, which may not be what an item is worth.{}",
        varied.unwrap_or_default()
    );
    let mut table = board.table();
    label.clone_into(&mut table.header[1]);
    let chart = if board.axis().is_some() { report::versus::chart(&board) } else { html::table(&table) };
    let html = html::aside(&ranking) + &report::versus::verdicts(&board) + &chart + &columns;
    Ok(Shown::of(&answer, html, is_exact && !board.is_estimate() && !asked.is_coarse()))
}

/// What to call two models that have one name: by what they wear, if that differs.
fn labels(models: &[Model; 2]) -> [String; 2] {
    let gear =
        |model: &Model| Vec::from_iter(worn_items(model).iter().filter_map(|item| item.name.as_deref())).join(" + ");
    match models.each_ref().map(gear) {
        [own, other] if own == other => ["the one being edited", "the other one"].map(str::to_owned),
        both => {
            both.map(
                |gear| {
                    if gear.is_empty() { "the one with no items".to_owned() } else { format!("the one with {gear}") }
                },
            )
        }
    }
}

/// The figures of one model, over the same time as the ranking.
fn column(model: &Model, controls: &Controls, options: &Options) -> Result<Shown, Error> {
    let form = &controls.form;
    let in_the_long_run = || (FrameFlags::default(), "In the long run.".to_owned());
    let (mut framing, mut words) =
        controls.contest().map(|contest| framing(contest, form)).transpose()?.unwrap_or_else(in_the_long_run);
    // The figures of one fight have no mean over a range, so the middle length stands for it.
    if let Some(fights) = framing.length {
        framing.length = Some(Fights::Of(fights.middle()));
        words = in_a_sentence(&framing);
    }
    let Shown { html, is_last, .. } = if framing.aim.goal().is_some() {
        let mut without_spreads = options.clone();
        without_spreads.skips_spreads = true;
        way_to_goal(model, &without_limits(form), 1, &without_spreads)?
    } else if let Some(Fights::Of(length)) = framing.length {
        one_fight(model, &Form { observed: String::new(), length: short(length), ..form.clone() }, false, options)?
    } else {
        let results = Analysis::of(model).with(options).long_run()?;
        Shown { is_last: results.estimate.is_none(), ..Shown::last(answers::headline(&results, &Outline::of(model))) }
    };
    Ok(Shown { is_last, ..Shown::last(heading(&words, model) + &html) })
}

/// Many params would bury the figures, and any that differ are named apart.
fn heading(words: &str, model: &Model) -> String {
    let settings = text::settings(model.params().map(|(name, value)| (model.label(name), value)), model.tick());
    if model.params().count() > 4 { html::aside(words) } else { html::aside(&format!("{words} With {settings}.")) }
}

/// The params that both have, but with different values. Those may make the contest unfair.
fn differences([own, other]: &[Model; 2]) -> String {
    let differing = own.params().filter_map(|(name, value)| {
        other
            .param(name)
            .filter(|&theirs| theirs != value)
            .map(|theirs| format!("“{}” is {} against {}", own.label(name), number(value), number(theirs)))
    });
    let differing: Vec<String> = differing.collect();
    if differing.is_empty() {
        String::new()
    } else {
        html::paragraph(&format!("Their params differ: {}.", differing.join("; ")))
    }
}
