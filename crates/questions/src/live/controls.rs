//! Which controls some work needs, and what each blank field stands for.

use indexmap::IndexMap;
use procchain_model::Model;
use procchain_model::internal::{rules_of, short, workings_of};
use procchain_render::report::html;
use serde::Serialize;

use super::first_questions::with_first_questions;
use super::gear::Gear;
use super::names::names_in;
use super::offers::{Offer, aims, offers};
use super::sliders::{Slider, sliders};
use super::work::{Form, Work};
use crate::ask::report::DEFAULT_LENGTH;

/// The sliders, menus and fields that the page shows for some work.
#[derive(Serialize)]
pub struct Controls {
    pub title: String,
    pub about_html: String,
    pub sliders: Vec<Slider>,
    /// All that the model names, for completion.
    pub names: Vec<String>,
    pub params: Vec<String>,
    pub procs: Vec<String>,
    #[serde(skip)]
    pub has_gains: bool,
    #[serde(skip)]
    pub has_tick: bool,
    pub metrics: Vec<Offer>,
    /// Those that the rival has too.
    pub shared_metrics: Vec<Offer>,
    /// Those that a play can be for.
    pub aims: Vec<Offer>,
    /// The form with its defaults filled in.
    pub form: Form,
    /// The fields that bear on the open view.
    pub fields: Vec<&'static str>,
    /// Why each view that cannot apply does not.
    pub obstacles: IndexMap<&'static str, String>,
    pub gear: Gear,
    /// What could be typed in the fields that have no default.
    pub examples: Form,
}

impl Controls {
    pub(super) fn slider(&self, name: &str) -> Option<&Slider> {
        self.sliders.iter().find(|slider| slider.name == name)
    }

    /// The metric that a sweep plots.
    pub(super) fn plotted(&self) -> Option<&Offer> {
        self.metrics.iter().find(|metric| metric.path == self.form.metric)
    }

    /// The metric that has a formula.
    pub(super) fn figure(&self) -> Option<&Offer> {
        self.metrics.iter().find(|metric| metric.path == self.form.figure)
    }

    /// The metric to play for.
    pub(super) fn aimed_at(&self) -> Option<&Offer> {
        self.aims.iter().find(|metric| metric.path == self.form.aim)
    }

    /// The metric that decides between two models, if they share any.
    pub(super) fn contest(&self) -> Option<&Offer> {
        self.shared_metrics.iter().find(|metric| metric.path == self.form.contest)
    }

    pub(super) fn new(work: &Work, written: &Model, model: &Model) -> Self {
        let sliders = sliders(written, model);
        let metrics = offers(model);
        let mut procs = Vec::from_iter(model.proc_names().map(str::to_owned));
        let rival = work.rival.as_ref().and_then(|rival| rival.as_written().ok());
        let mut of_rival = rival.as_ref().map(offers).unwrap_or_default();
        // A goal is put in this model's words.
        let shares_goals = rival.is_some_and(|rival| rival.proc_names().eq(model.proc_names()));
        of_rival.retain(|metric| shares_goals || !metric.is_of_goal());

        let shared_metrics: Vec<Offer> = metrics.iter().filter(|metric| of_rival.contains(metric)).cloned().collect();

        let given = &with_first_questions(work, model);
        let mut form = given.clone();
        let or = |given: &str, default: String| if given.trim().is_empty() { default } else { given.to_owned() };
        // A choice may be left over from before the model was edited.
        let among = |given: &str, choices: Vec<&String>| {
            choices
                .iter()
                .find(|choice| **choice == given)
                .or(choices.first())
                .map_or_else(String::new, |choice| (*choice).clone())
        };
        form.length = or(&given.length, short(DEFAULT_LENGTH));
        match Vec::from_iter(model.gain_names())[..] {
            [] => form.budget.clear(),
            [gain] if !given.budget.contains('=') && !given.budget.trim().is_empty() => {
                form.budget = format!("{gain}={}", given.budget);
            }
            _ => {}
        }
        form.instants = or(&given.instants, "10".to_owned());
        form.count = or(&given.count, "1".to_owned());
        form.proc = among(&given.proc, procs.iter().rev().collect());
        form.metric = among(&given.metric, metrics.iter().map(|metric| &metric.path).collect());
        form.contest = among(&given.contest, shared_metrics.iter().map(|metric| &metric.path).collect());
        let is_a_wait = shared_metrics.iter().any(|metric| metric.path == form.contest && metric.is_of_goal());
        form.best = or(&given.best, if is_a_wait { "lowest" } else { "highest" }.to_owned());
        let aims = aims(model);
        form.aim = among(&given.aim, aims.iter().map(|metric| &metric.path).collect());
        let is_a_cost = aims.iter().any(|metric| metric.path == form.aim && metric.is_cost());
        form.seek = or(&given.seek, if is_a_cost { "lowest" } else { "highest" }.to_owned());
        form.param = among(&given.param, sliders.iter().map(|slider| &slider.name).collect());
        form.across = among(
            &given.across,
            [&String::new()].into_iter().chain(sliders.iter().map(|slider| &slider.name)).collect(),
        );
        if let Some(slider) = sliders.iter().find(|slider| slider.name == form.param) {
            [form.from, form.to] = slider.ends_or([&given.from, &given.to], [slider.least, slider.most], model);
        }
        if let Some(slider) = sliders.iter().find(|slider| slider.name == form.across) {
            let typed = [given.across_from.as_str(), &given.across_to];
            [form.across_from, form.across_to] = slider.ends_or(typed, [slider.least, slider.most], model);
        }
        form.figure = among(&given.figure, metrics.iter().map(|metric| &metric.path).collect());
        form.fitted = among(&given.fitted, sliders.iter().map(|slider| &slider.name).collect());
        if let Some(slider) = sliders.iter().find(|slider| slider.name == form.fitted) {
            [form.low, form.high] = slider.ends_or([&given.low, &given.high], slider.neighbourhood(), model);
        }
        if model.has_triggers() {
            form.steps.clear();
        }
        let gear = Gear::of(model, given);
        form.tags = or(&given.tags, gear.usual_tags.clone());
        form.fights = or(&given.fights, "1".to_owned());
        form.counted = among(&given.counted, procs.iter().rev().collect());
        form.unknown = among(&given.unknown, sliders.iter().map(|slider| &slider.name).collect());
        procs.retain(|proc| !workings_of(model).has(proc) || [&form.proc, &form.counted].contains(&proc));

        Self {
            title: model.name().to_owned(),
            about_html: model.about().map(html::paragraph).unwrap_or_default(),
            names: names_in(model).map(str::to_owned).collect(),
            fields: Vec::new(),
            obstacles: IndexMap::new(),
            gear,
            params: model.params().map(|param| param.0.to_owned()).collect(),
            examples: examples(model, &form),
            has_gains: model.gain_names().next().is_some(),
            has_tick: !model.has_triggers(),
            sliders,
            procs,
            metrics,
            shared_metrics,
            aims,
            form,
        }
    }
}

fn examples(model: &Model, form: &Form) -> Form {
    let goal = rules_of(model).buffs.first().map(|buff| format!("such as {} == {}", buff.name, buff.max_stacks));
    let stand = rules_of(model).buffs.first().map(|buff| format!("such as {}={}", buff.name, buff.max_stacks / 2));
    Form {
        stand: stand.unwrap_or_default(),
        observed: format!("such as {}=2", form.proc),
        goal: goal.unwrap_or_default(),
        seen: "such as 69".to_owned(),
        least: "any".to_owned(),
        most: "any".to_owned(),
        steps: "hits".to_owned(),
        quantiles: "such as 95%".to_owned(),
        within: "steps".to_owned(),
        budget: model.gain_names().next().map(|gain| format!("such as {gain}=1000")).unwrap_or_default(),
        ..Form::default()
    }
}
