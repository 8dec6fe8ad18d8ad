//! The views, each of which is a tab on the page.

use procchain_analysis::internal::Share;
use procchain_analysis::{Diagnostic, Error, Model};
use procchain_model::internal::{error, param_places};
use serde_json::Value;

use super::asked::Asked;
use super::controls::Controls;
use super::offers::Offer;
use super::several::side_by_side;
use super::shown::Shown;
use super::single::{block_matrix, fight_length, one_fight, way_to_goal};
use super::work::{FIRST_VIEW, Work, field};
use super::{formula, gear, play, rank, rate, sweep};
use crate::ask::{after, solve};
use crate::bare::Subject;
use crate::command::Ask;
use crate::numbers::parse_exact_steps;

pub struct View {
    /// Links and stored work hold it, so it never changes.
    pub id: &'static str,
    /// What its tab says.
    pub label: &'static str,
    /// Why it cannot apply to a model, if it cannot.
    pub(super) obstacle: fn(&Model) -> Option<String>,
    /// The fields of the form that bear on it.
    pub(super) fields: fn(&Controls) -> Vec<&'static str>,
    pub(super) labour: Labour,
}

/// How a view's answer is found.
pub(super) enum Labour {
    Whole(fn(&Asked) -> Result<Shown, Error>),
    /// In one stage and without hurry, since the view keeps what it finds and has no estimate to turn to.
    Once(fn(&Asked) -> Result<Shown, Error>),
    /// Several workers each `find` a share, and then one of them is given all the shares to `show`.
    Shared {
        find: fn(&Asked, Share) -> Result<Value, Error>,
        show: fn(&Asked, &[Value]) -> Result<Shown, Error>,
    },
}

/// In the order of their tabs.
pub const VIEWS: &[View] = &[
    View {
        id: "rank",
        label: "Rank",
        obstacle: |model| {
            unless(
                gear::is_wearer(model),
                "Items are ranked by the damage of whoever wears them. Choose a character first.",
            )
        },
        fields: rank::fields,
        labour: Labour::Shared { find: rank::find, show: rank::show },
    },
    View {
        id: FIRST_VIEW,
        label: "Long run",
        obstacle: |_| None,
        fields: |_| Vec::new(),
        labour: Labour::Whole(|asked| rank::after_worths(asked, None, answer(asked, &solve::Question::default())?)),
    },
    View {
        id: "fight",
        label: "One fight",
        obstacle: |_| None,
        fields: |_| vec!["length", "observed", "quantiles"],
        labour: Labour::Whole(|asked| {
            let form = &asked.controls.form;
            let fight = one_fight(asked.model, form, asked.stage == 0, asked.options)?;
            rank::after_worths(asked, Some(fight_length(form)?), fight)
        }),
    },
    View {
        id: "until",
        label: "Until",
        obstacle: |_| None,
        fields: |controls| {
            let budget = controls.has_gains.then_some("budget");
            [goal_fields(controls), &["within"], budget.as_slice(), &["quantiles"]].concat()
        },
        labour: Labour::Whole(|asked| way_to_goal(asked.model, &asked.controls.form, asked.stage, asked.options)),
    },
    View {
        id: "after",
        label: "After",
        obstacle: |model| {
            unless(!model.has_triggers(), "Only a model with a `tick` has steps. One fight shows the stacks over time.")
                .or_else(|| {
                    unless(model.buff_names().next().is_some(), "This model has no buffs, and so no stacks to show.")
                })
        },
        fields: |_| vec!["instants"],
        labour: Labour::Whole(|asked| {
            let steps = field("number of steps", &asked.controls.form.instants, parse_exact_steps)?.unwrap_or_default();
            answer(asked, &after::Question { steps, distribution: false })
        }),
    },
    View {
        id: "play",
        label: "Play",
        obstacle: play::obstacle,
        fields: |controls| match controls.aimed_at() {
            Some(metric) => {
                [&["aim", "seek", "stand"], frame_fields(controls, metric), play::limit_field(controls).as_slice()]
                    .concat()
            }
            None => Vec::new(),
        },
        labour: Labour::Once(play::show),
    },
    View {
        id: "sweep",
        label: "Sweep",
        obstacle: needs_params,
        fields: |controls| match controls.plotted() {
            Some(metric) => [&["metric", "param", "from", "to"], frame_fields(controls, metric)].concat(),
            None => Vec::new(),
        },
        labour: Labour::Shared { find: sweep::find, show: sweep::show },
    },
    View {
        id: "versus",
        label: "Versus",
        obstacle: |_| None,
        fields: |controls| match controls.contest() {
            Some(metric) => {
                let range: &[_] = if controls.form.across.is_empty() { &[] } else { &["across_from", "across_to"] };
                [&["rival", "contest", "best", "across"], range, frame_fields(controls, metric)].concat()
            }
            None => vec!["rival"],
        },
        labour: Labour::Whole(side_by_side),
    },
    View {
        id: "rate",
        label: "Rate",
        obstacle: needs_params,
        fields: rate::fields,
        labour: Labour::Whole(|asked| rate::rate(asked.model, asked.controls, asked.options)),
    },
    View {
        id: "matrix",
        label: "Matrix",
        obstacle: |model| {
            unless(
                !model.has_triggers(),
                "Only a model with a `tick` has a matrix. With `triggers`, steps have no one length.",
            )
        },
        fields: |_| vec!["entries"],
        labour: Labour::Whole(|asked| block_matrix(asked.model, &asked.controls.form, asked.options)),
    },
    View {
        id: "formula",
        label: "Formula",
        obstacle: |_| None,
        fields: |controls| match controls.figure() {
            Some(metric) => [formula::fields(controls), frame_fields(controls, metric)].concat(),
            None => Vec::new(),
        },
        labour: Labour::Whole(formula::formula),
    },
];

/// The view that `work` has open.
pub fn view_of(work: &Work) -> Result<&'static View, Diagnostic> {
    VIEWS.iter().find(|view| view.id == work.view).ok_or_else(|| error(format!("unknown view `{}`", work.view)))
}

fn unless(applies: bool, reason: &str) -> Option<String> {
    (!applies).then(|| reason.to_owned())
}

fn needs_params(model: &Model) -> Option<String> {
    unless(!param_places(model.source()).is_empty(), formula::NAME_A_NUMBER)
}

fn goal_fields(controls: &Controls) -> &'static [&'static str] {
    if controls.form.goal.trim().is_empty() { &["proc", "count", "goal"] } else { &["goal"] }
}

/// Those that say what `metric` is about: a goal, a fight or the long run.
fn frame_fields(controls: &Controls, metric: &Offer) -> &'static [&'static str] {
    match () {
        () if metric.is_of_goal() => goal_fields(controls),
        () if controls.form.over == "fight" => &["over", "length"],
        () => &["over"],
    }
}

/// The answer to `question`, as it draws itself. An estimate is asked for again at the next stage.
fn answer(asked: &Asked, question: &dyn Ask) -> Result<Shown, Error> {
    let subject = Subject::Model(Box::new(asked.model.clone()));
    Ok(Shown::drawn_by(&*question.ask(&subject, asked.options)?))
}
