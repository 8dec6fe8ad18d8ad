//! Which controls some work needs, and what each blank field stands for.

use procchain_model::Model;
use procchain_model::internal::{rules_of, short};
use procchain_render::report::html;
use serde::Serialize;

use super::marks::Problem;
use super::sliders::{Slider, sliders};
use super::work::{Form, View, Work};
use crate::ask::report::DEFAULT_LENGTH;

/// How the metrics of the way to a goal begin.
pub(super) const OF_GOAL: &str = "until.";

#[derive(Serialize)]
pub struct Description {
    /// Why the model cannot be read, or cannot have these settings.
    pub error: Option<Problem>,
    pub warnings: Vec<Problem>,
    /// `None` unless the text is sound.
    pub controls: Option<Controls>,
}

#[derive(Serialize)]
pub struct Controls {
    pub title: String,
    pub about_html: String,
    pub sliders: Vec<Slider>,
    /// All that the model names, for completion.
    pub names: Vec<String>,
    pub params: Vec<String>,
    pub procs: Vec<String>,
    pub metrics: Vec<Metric>,
    /// Those that the rival has too.
    pub shared_metrics: Vec<Metric>,
    /// The form with its defaults filled in.
    pub form: Form,
    /// The fields that bear on the open view.
    pub fields: Vec<&'static str>,
    /// What could be typed in the fields that have no default.
    pub examples: Form,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct Metric {
    pub path: String,
    pub label: String,
}

pub fn describe(work: &Work) -> Description {
    let problem = |diagnostic: &_| Problem::new(diagnostic, &work.item.source());
    let written = match work.item.as_written() {
        Ok(written) => written,
        Err(fault) => return Description { error: Some(problem(&fault)), warnings: Vec::new(), controls: None },
    };
    let set = work.item.load();
    let model = set.as_ref().unwrap_or(&written);
    Description {
        error: set.as_ref().err().map(problem),
        warnings: model.warnings().iter().map(problem).collect(),
        controls: Some(Controls::new(work, &written, model)),
    }
}

impl Controls {
    pub(super) fn slider(&self, name: &str) -> Option<&Slider> {
        self.sliders.iter().find(|slider| slider.name == name)
    }

    pub(super) fn new(work: &Work, written: &Model, model: &Model) -> Self {
        let (sliders, metrics, procs) =
            (sliders(written, model), metrics(model), Vec::from_iter(model.proc_names().map(str::to_owned)));
        let rival = work.rival.as_ref().and_then(|rival| rival.as_written().ok());
        let mut of_rival = rival.as_ref().map(self::metrics).unwrap_or_default();
        // A goal is put in this model's words.
        let shares_goals = rival.is_some_and(|rival| rival.proc_names().eq(model.proc_names()));
        of_rival.retain(|metric| shares_goals || !metric.path.starts_with(OF_GOAL));

        let shared_metrics: Vec<Metric> = metrics.iter().filter(|metric| of_rival.contains(metric)).cloned().collect();

        let (given, mut form) = (&work.form, work.form.clone());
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
        form.count = or(&given.count, "1".to_owned());
        form.proc = among(&given.proc, procs.iter().rev().collect());
        form.metric = among(&given.metric, metrics.iter().map(|metric| &metric.path).collect());
        form.contest = among(&given.contest, shared_metrics.iter().map(|metric| &metric.path).collect());
        form.best = or(&given.best, if form.contest.starts_with(OF_GOAL) { "lowest" } else { "highest" }.to_owned());
        form.param = among(&given.param, sliders.iter().map(|slider| &slider.name).collect());
        form.across = among(
            &given.across,
            [&String::new()].into_iter().chain(sliders.iter().map(|slider| &slider.name)).collect(),
        );
        if let Some(slider) = sliders.iter().find(|slider| slider.name == form.param) {
            (form.from, form.to) =
                (or(&given.from, slider.with_unit(slider.least)), or(&given.to, slider.with_unit(slider.most)));
        }

        let stats = rules_of(model).stats.iter().map(|stat| stat.name.as_str());
        let names = model
            .params()
            .map(|param| param.0)
            .chain(stats)
            .chain(model.buff_names())
            .chain(model.proc_names())
            .chain(model.trigger_names());
        Self {
            title: model.name().to_owned(),
            about_html: model.about().map(html::paragraph).unwrap_or_default(),
            names: names.map(str::to_owned).collect(),
            fields: fields(work.view, &form),
            params: model.params().map(|param| param.0.to_owned()).collect(),
            examples: examples(model, &form),
            sliders,
            procs,
            metrics,
            shared_metrics,
            form,
        }
    }
}

fn examples(model: &Model, form: &Form) -> Form {
    let goal = rules_of(model).buffs.first().map(|buff| format!("such as {} == {}", buff.name, buff.max_stacks));
    Form {
        observed: format!("such as {}=2", form.proc),
        goal: goal.unwrap_or_default(),
        within: "steps".to_owned(),
        ..Form::default()
    }
}

fn fields(view: View, form: &Form) -> Vec<&'static str> {
    let goal: &[&str] = if form.goal.trim().is_empty() { &["proc", "count", "goal"] } else { &["goal"] };
    let about = |metric: &str| match () {
        () if metric.starts_with(OF_GOAL) => goal,
        () if form.over == "fight" => &["over", "length"],
        () => &["over"],
    };
    match view {
        View::LongRun | View::Formula => Vec::new(),
        View::Fight => vec!["length", "observed"],
        View::Until => [goal, &["within"]].concat(),
        View::Sweep if form.param.is_empty() => Vec::new(),
        View::Sweep => [&["metric", "param", "from", "to"], about(&form.metric)].concat(),
        View::Versus if form.contest.is_empty() => vec!["rival"],
        View::Versus => [&["rival", "contest", "best", "across"], about(&form.contest)].concat(),
        View::Matrix => vec!["entries"],
    }
}

/// The likeliest to be wanted comes first.
fn metrics(model: &Model) -> Vec<Metric> {
    let metric = |path: String, label: String| Metric { path, label };
    let buffs = rules_of(model).buffs.iter().flat_map(|buff| {
        let name = &buff.name;
        let stacks =
            (buff.max_stacks > 1).then(|| metric(format!("buffs.{name}.mean_stacks"), format!("{name}: mean stacks")));
        [metric(format!("buffs.{name}.uptime"), format!("{name}: uptime"))].into_iter().chain(stacks)
    });
    let stats = rules_of(model)
        .stats
        .iter()
        .map(|stat| metric(format!("stats.{}", stat.name), format!("{}: average", stat.name)));
    let of_goal = [("mean", "mean steps to the goal"), ("quantiles.0.9", "steps that are enough nine times in ten")];
    let mut of_goal: Vec<_> = of_goal.map(|(key, label)| metric(format!("until.steps.{key}"), label.to_owned())).into();
    of_goal.extend(
        model
            .gain_names()
            .map(|name| metric(format!("until.gains.{name}.total"), format!("{name}: total to the goal"))),
    );
    if model.counts_tries() {
        let chances = model
            .proc_names()
            .map(|name| metric(format!("procs.{name}.chance_per_attempt"), format!("{name}: chance per attempt")));
        return of_goal.into_iter().chain(chances).chain(buffs).chain(stats).collect();
    }
    let procs =
        model.proc_names().map(|name| metric(format!("procs.{name}.per_minute"), format!("{name}: procs a minute")));
    let gains =
        model.gain_names().map(|name| metric(format!("gains.{name}.per_minute"), format!("{name}: gained a minute")));
    buffs.chain(stats).chain(gains).chain(procs).chain(of_goal).collect()
}
