//! The way to a goal.

use clap::Args;
use procchain_analysis::{Analysis, Error, Model, Options, Until, WhenToEstimate};
use procchain_model::internal::{Explain, Mention, Remedy, Setting, error};
use procchain_model::remedy;
use procchain_render::text::until::Wording;
use procchain_render::{svg, text};
use serde_json::{Value, json};

use super::from_each::FromEachAnswer;
use crate::answer::{Answer, joined, remedies_of, warnings_of};
use crate::bare::{NamedChain, Reading, Subject, for_a_model};
use crate::command::{Ask, Command, Flags};
use crate::estimating::is_forced;
use crate::format::Format;
use crate::framing::{GoalFlags, GoalStates, needs_goal};

pub const COMMAND: Command = Command {
    name: "until",
    about: "How many tries, how long or how much gold until a goal",
    examples: "\
Examples:
  procchain until genshin-copies --proc featured --count 2 --set pity=60 --within 90
  procchain until upgrade-ladder --goal level==7 --estimate
  procchain until upgrade-ladder --goal level==7 --budget gold=20000

With --estimate, an exact answer also gets the spread and the quantiles of each gain.",
    flags: Flags::of::<Question>(),
    may_estimate: true,
    takes_chains: true,
    formats: Format::PLOTS,
    plot: Some("the chance of being done against steps"),
};

#[derive(Args, Default)]
pub struct Question {
    #[command(flatten)]
    pub aim: GoalFlags,

    #[command(flatten)]
    pub states: GoalStates,
}

pub struct UntilAnswer<'a> {
    subject: &'a Subject,
    pub way: Until,
    pub wording: Wording,
    has_tried_estimate: bool,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        Ok(match subject {
            Subject::Chain(named) if named.is_from_each => Box::new(self.for_each_start(named, options)?),
            _ => Box::new(self.answer(subject, options)?),
        })
    }

    fn reading(&self) -> Reading {
        Reading::ChainFromAnyStart
    }
}

impl Question {
    pub fn answer<'a>(&self, subject: &'a Subject, options: &Options) -> Result<UntilAnswer<'a>, Error> {
        let (way, wording) = match subject {
            Subject::Chain(named) => self.of_chain(named, options),
            _ => self.of_model(subject.model()?, options),
        }?;
        Ok(UntilAnswer {
            subject,
            way,
            wording,
            has_tried_estimate: options.estimates.when == WhenToEstimate::IfNeeded,
        })
    }

    fn of_model(&self, model: &Model, options: &Options) -> Result<(Until, Wording), Error> {
        self.states.forbid()?;
        let goal = self.aim.goal().ok_or_else(needs_goal)?;
        Ok((Analysis::of(model).with(options).until(&goal)?, self.aim.wording(model)))
    }

    /// The states that are the goal of a bare chain.
    fn goals_in(&self, named: &NamedChain, options: &Options) -> Result<(Vec<usize>, Wording), Error> {
        if is_forced(options) {
            return Err(for_a_model(Setting::Method.to("estimate")));
        }
        if !self.aim.budget.is_empty() {
            return Err(for_a_model(Mention::Setting(Setting::Budget)));
        }
        if self.aim.goal().is_some() || self.states.is_empty() {
            return Err(error("the goal of a bare chain is a set of its states")
                .help(remedy!["give at least one ", Setting::State])
                .help(remedy!["or give a ", Setting::Label, ", and no ", Setting::Goal, " or ", Setting::Proc])
                .into());
        }
        let goals = self
            .states
            .goals(|state| named.chain().state(state), |label| named.chain().labelled(label))?
            .unwrap_or_default();
        let states = Vec::from_iter(goals[..self.states.state.len()].iter().map(|&state| named.names().of(state)));
        Ok((goals, Wording::of_chain(&self.states.label, &states, self.aim.within)))
    }

    fn for_each_start<'a>(&self, named: &'a NamedChain, options: &Options) -> Result<FromEachAnswer<'a>, Error> {
        if self.aim.within.is_some() {
            return Err(error("from every start at once, there is only the chance and the mean steps")
                .help(remedy!["leave out ", Setting::Within, ", or give one state for ", Setting::Start])
                .into());
        }
        let (goals, wording) = self.goals_in(named, options)?;
        FromEachAnswer::new(named, (&goals, wording.goal), options)
    }

    fn of_chain(&self, named: &NamedChain, options: &Options) -> Result<(Until, Wording), Error> {
        let (goals, wording) = self.goals_in(named, options)?;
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
        let way = named.ask(|chain| Analysis::of(chain).with(options).until(&goals, self.aim.within), figures)?;
        Ok((way, wording))
    }
}

impl Answer for UntilAnswer<'_> {
    fn to_json(&self) -> Value {
        let about = match self.subject {
            Subject::Chain(named) => named.to_json(),
            _ => json!({"schema": 1, "model": self.subject.name()}),
        };
        joined([about, json!(self.way)])
    }

    fn to_text(&self) -> String {
        format!("{}\n{}", self.subject.heading(), text::until::sections(&self.way, &self.wording).join("\n"))
    }

    fn to_svg(&self) -> Result<String, Error> {
        let nothing = || {
            error(format!("there is nothing to plot: {}", self.way.reasons.join("; ")))
                .help(remedy!["leave out ", Setting::Format.to("svg")])
        };
        Ok(svg::document(self.subject.name(), &[svg::plots::until(&self.way, &self.wording.goal).ok_or_else(nothing)?]))
    }

    fn warnings(&self) -> Vec<String> {
        warnings_of(self.way.estimate.as_ref())
    }

    fn remedies(&self) -> Vec<Remedy> {
        let lacks_totals = self.way.procs.values().any(|proc| proc.count.is_none())
            || self.way.gains.values().any(|gain| gain.total.is_none());
        let mut remedies = remedies_of(self.way.estimate.as_ref());
        let may_help = lacks_totals && !self.has_tried_estimate;
        remedies.extend(may_help.then(|| remedy![Setting::Estimate, " gives every total"]));
        remedies
    }
}
