//! The views, each of which is a tab on the page.

use procchain_analysis::{Diagnostic, Error, Model, Options};
use procchain_model::internal::error;
use serde::Serialize;

use super::controls::Controls;
use super::offers::Offer;
use super::several::{one_sweep, side_by_side};
use super::shown::Shown;
use super::single::{algebra, block_matrix, one_fight, way_to_goal};
use super::work::{FIRST_VIEW, Work};
use super::{rank, rate};
use crate::ask::solve;
use crate::bare::Subject;
use crate::command::Ask;

/// The most steps along the axis of a plot; and in the first stage for a model with triggers, where each may take an
/// estimate.
const STEPS: f64 = 25.0;
const FEW_STEPS: f64 = 5.0;

#[derive(Serialize)]
pub struct View {
    /// Links and stored work hold it, so it never changes.
    pub id: &'static str,
    /// What its tab says.
    pub label: &'static str,
    /// The fields of the form that bear on it.
    #[serde(skip)]
    pub(super) fields: fn(&Controls) -> Vec<&'static str>,
    #[serde(skip)]
    pub(super) show: fn(&Asked) -> Result<Shown, Error>,
}

/// All that a view is given.
pub(super) struct Asked<'a> {
    pub work: &'a Work,
    pub model: &'a Model,
    pub controls: &'a Controls,
    /// From 0.
    pub stage: usize,
    /// The limits of that stage.
    pub options: &'a Options,
}

/// In the order of their tabs.
pub const VIEWS: &[View] = &[
    View {
        id: FIRST_VIEW,
        label: "Long run",
        fields: |_| Vec::new(),
        show: |asked| asked.answer(&solve::WithoutFlags),
    },
    View {
        id: "fight",
        label: "One fight",
        fields: |_| vec!["length", "observed"],
        show: |asked| one_fight(asked.model, &asked.controls.form, asked.stage == 0, asked.options),
    },
    View {
        id: "until",
        label: "Until",
        fields: |controls| {
            let budget = controls.has_gains.then_some("budget");
            [goal_fields(controls), &["within"], budget.as_slice()].concat()
        },
        show: |asked| way_to_goal(asked.model, &asked.controls.form, asked.stage, asked.options),
    },
    View {
        id: "sweep",
        label: "Sweep",
        fields: |controls| match controls.plotted() {
            Some(metric) if !controls.form.param.is_empty() => {
                [&["metric", "param", "from", "to"], frame_fields(controls, metric)].concat()
            }
            _ => Vec::new(),
        },
        show: |asked| asked.plot(|steps| one_sweep(asked.model, asked.controls, steps, asked.options)),
    },
    View {
        id: "versus",
        label: "Versus",
        fields: |controls| match controls.contest() {
            Some(metric) => [&["rival", "contest", "best", "across"], frame_fields(controls, metric)].concat(),
            None => vec!["rival"],
        },
        show: |asked| asked.plot(|steps| side_by_side(asked.work, asked.model, asked.controls, steps, asked.options)),
    },
    View {
        id: "rank",
        label: "Rank",
        fields: rank::fields,
        show: |asked| rank::rank(asked.model, asked.controls, asked.options),
    },
    View {
        id: "rate",
        label: "Rate",
        fields: rate::fields,
        show: |asked| rate::rate(asked.model, asked.controls, asked.options),
    },
    View {
        id: "matrix",
        label: "Matrix",
        fields: |_| vec!["entries"],
        show: |asked| block_matrix(asked.model, &asked.controls.form, asked.options),
    },
    View { id: "formula", label: "Formula", fields: |_| Vec::new(), show: |asked| algebra(asked.model) },
];

/// The view that `work` has open.
pub fn view_of(work: &Work) -> Result<&'static View, Diagnostic> {
    VIEWS.iter().find(|view| view.id == work.view).ok_or_else(|| error(format!("unknown view `{}`", work.view)))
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

impl Asked<'_> {
    /// The answer to `question`, as it draws itself. An estimate is asked for again at the next stage.
    fn answer(&self, question: &dyn Ask) -> Result<Shown, Error> {
        let subject = Subject::Model(Box::new(self.model.clone()));
        let answer = question.ask(&subject, self.options)?;
        Ok(Shown::drawn_by(&*answer))
    }

    /// What `draw` gives with as many steps along its axis as this stage affords.
    fn plot(&self, draw: impl FnOnce(f64) -> Result<Shown, Error>) -> Result<Shown, Error> {
        let is_coarse = self.stage == 0 && self.model.has_triggers();
        let shown = draw(if is_coarse { FEW_STEPS } else { STEPS })?;
        Ok(Shown { is_last: shown.is_last && !is_coarse, ..shown })
    }
}
