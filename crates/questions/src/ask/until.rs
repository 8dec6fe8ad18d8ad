//! The way to a goal.

use clap::Args;
use procchain_analysis::{Error, Model, Options, Until, until_in_chain, until_or_estimate};
use procchain_model::internal::{Explain, error};
use procchain_render::text::until::Wording;
use procchain_render::{svg, text};
use serde_json::{Value, json};

use crate::answer::{Answer, warnings_of};
use crate::bare::{NamedChain, Subject, for_a_model};
use crate::estimating::is_forced;
use crate::framing::Aim;

#[derive(Args, Default)]
pub struct Question {
    #[command(flatten)]
    pub aim: Aim,

    /// For a bare chain: until a state with this label; may be repeated
    #[arg(long, value_name = "NAME")]
    pub label: Vec<String>,

    /// For a bare chain: until this state, from 0; may be repeated
    #[arg(long, value_name = "K")]
    pub state: Vec<usize>,
}

pub struct Journey<'a> {
    subject: &'a Subject,
    pub way: Until,
    pub wording: Wording,
}

impl Question {
    pub fn ask<'a>(&self, subject: &'a Subject, options: &Options) -> Result<Journey<'a>, Error> {
        let (way, wording) = match subject {
            Subject::Model(model) => self.of_model(model, options),
            Subject::Chain(named) => self.of_chain(named, options),
        }?;
        Ok(Journey { subject, way, wording })
    }

    fn of_model(&self, model: &Model, options: &Options) -> Result<(Until, Wording), Error> {
        let goal = self.aim.goal().filter(|_| self.label.is_empty() && self.state.is_empty()).ok_or_else(|| {
            error("a model needs a goal, and has no labels or numbered states")
                .help("give `--goal EXPR`, such as `--goal 'level == 7'`, or `--proc P`")
        })?;
        let step = match () {
            () if model.counts_tries() => "one pull or try",
            () if model.has_triggers() => "one firing of any trigger",
            () => "one tick, the first of which is at 0 s",
        };
        let way = until_or_estimate(model, &goal, options)?;
        Ok((
            way,
            Wording { goal: self.aim.in_words(), step, shows_seconds: !model.counts_tries(), within: self.aim.within },
        ))
    }

    fn of_chain(&self, named: &NamedChain, options: &Options) -> Result<(Until, Wording), Error> {
        if is_forced(options) {
            return Err(for_a_model("--method estimate"));
        }
        if self.aim.goal().is_some() || (self.label.is_empty() && self.state.is_empty()) {
            return Err(error("the goal of a bare chain is a set of its states")
                .help("give `--label NAME` or `--state K`, and no `--goal` or `--proc`")
                .into());
        }
        let mut goals = self.state.clone();
        self.label.iter().try_for_each(|label| named.chain().labelled(label).map(|states| goals.extend(states)))?;
        let figures = |way: &Until| {
            let steps = way.steps.iter().flat_map(|steps| {
                [steps.mean, steps.sd].into_iter().chain(steps.quantiles.values().flatten().copied())
            });
            steps
                .chain([way.chance])
                .chain(way.within)
                .chain(way.curve.iter().flat_map(|curve| curve.done.clone()))
                .collect()
        };
        let way = named.ask(|chain| until_in_chain(chain, &goals, self.aim.within, options), figures)?;
        let names: Vec<_> =
            self.label.iter().cloned().chain(self.state.iter().map(|state| format!("state {state}"))).collect();
        Ok((way, Wording { goal: names.join(" or "), step: "one move", shows_seconds: false, within: self.aim.within }))
    }
}

impl Answer for Journey<'_> {
    fn to_json(&self) -> Value {
        let mut answer = json!({"schema": 1, "model": self.subject.name()});
        json!(self.way).as_object().into_iter().flatten().for_each(|(key, value)| answer[key] = value.clone());
        answer
    }

    fn to_text(&self) -> String {
        format!("{}\n{}", self.subject.heading(), text::until::sections(&self.way, &self.wording).join("\n"))
    }

    fn to_svg(&self) -> Result<String, Error> {
        let nothing = || {
            error(format!("there is nothing to plot: {}", self.way.reasons.join("; "))).help("leave out `--format svg`")
        };
        Ok(svg::document(self.subject.name(), &[svg::plots::until(&self.way, &self.wording.goal).ok_or_else(nothing)?]))
    }

    fn warnings(&self) -> Vec<String> {
        warnings_of(self.way.estimate.as_ref())
    }
}
