//! The flags that say what a question is about: a goal, or a fight.

use clap::Args;
use indexmap::IndexMap;
use procchain_analysis::{Diagnostic, Error, Frame, Goal, Model};
use procchain_model::internal::{Explain, Setting, error};
use procchain_model::remedy;
use procchain_render::text::until::Wording;

use crate::numbers::{Fights, parse_count, parse_lengths, parse_number, parse_steps};

#[derive(Args, Default)]
#[command(next_help_heading = "The goal")]
pub struct GoalFlags {
    /// Until this holds; it may read params, stats, buffs and gains
    #[arg(long, value_name = "EXPR", conflicts_with = "proc", allow_hyphen_values = true)]
    pub goal: Option<String>,

    /// Until this proc fires
    #[arg(long, value_name = "P")]
    pub proc: Option<String>,

    /// How often it must fire [default: 1]
    #[arg(long, value_name = "N", requires = "proc", conflicts_with = "goal", value_parser = parse_count)]
    pub count: Option<usize>,

    /// Also give the chance of getting there in at most K steps
    #[arg(long, value_name = "K", value_parser = parse_steps)]
    pub within: Option<u64>,

    /// Also give the chance of getting there with at most this total of a gain, such as `gold=4000`; may be repeated
    #[arg(long, value_name = "G=AMOUNT", value_parser = parse_budget)]
    pub budget: Vec<(String, f64)>,
}

pub fn parse_budget(text: &str) -> Result<(String, f64), String> {
    let (gain, most) = text.split_once('=').ok_or("expected a gain and the most of it, such as `gold=4000`")?;
    Ok((gain.trim().to_owned(), parse_number(most)?))
}

impl GoalFlags {
    pub fn goal(&self) -> Option<Goal> {
        let of_proc = || self.proc.as_ref().map(|proc| Goal::procs(proc, self.count.unwrap_or(1) as u64));
        let goal = self.goal.as_ref().map(Goal::holds).or_else(of_proc)?;
        let goal = self.budget.iter().fold(goal, |goal, (gain, most)| goal.budget(gain, *most));
        Some(self.within.into_iter().fold(goal, Goal::within))
    }

    /// How to put the way of `model` to this goal.
    pub fn wording(&self, model: &Model) -> Wording {
        Wording {
            budgets: Vec::from_iter(IndexMap::<_, _>::from_iter(self.budget.clone())),
            ..Wording::of_model(model, self.in_words(), self.within)
        }
    }

    /// The goal, to follow "until".
    pub fn in_words(&self) -> String {
        match (&self.proc, self.count) {
            (Some(proc), None | Some(1)) => format!("{proc} fires"),
            (Some(proc), Some(count)) => format!("{proc} has fired {count} times"),
            (None, _) => self.goal.clone().unwrap_or_default(),
        }
    }
}

/// The goal of a bare chain or process.
#[derive(Args, Default)]
#[command(next_help_heading = "The goal")]
pub struct GoalStates {
    /// For a bare chain or process: until a state with this label; may be repeated
    #[arg(long, value_name = "NAME")]
    pub label: Vec<String>,

    /// For a bare chain or process: until this state, by name or from 0; may be repeated
    #[arg(long, value_name = "K")]
    pub state: Vec<String>,
}

impl GoalStates {
    pub fn is_empty(&self) -> bool {
        self.label.is_empty() && self.state.is_empty()
    }

    /// The states, given which is `named` so and which are `labelled` so. `None` if no flag was given.
    pub fn goals<'a>(
        &self,
        named: impl Fn(&str) -> Result<usize, Diagnostic>,
        labelled: impl Fn(&str) -> Result<&'a [usize], Diagnostic>,
    ) -> Result<Option<Vec<usize>>, Error> {
        let mut goals: Vec<usize> = self.state.iter().map(|state| named(state)).collect::<Result<_, _>>()?;
        self.label.iter().try_for_each(|label| labelled(label).map(|states| goals.extend(states)))?;
        Ok((!self.is_empty()).then_some(goals))
    }

    /// Refuses these flags, for a model.
    pub fn forbid(&self) -> Result<(), Error> {
        if self.is_empty() { Ok(()) } else { Err(needs_goal()) }
    }
}

pub fn needs_goal() -> Error {
    error("a model needs a goal, and has no labels or numbered states")
        .help(remedy!["give one such as ", Setting::Goal.to("level == 7"), ", or give ", Setting::Proc])
        .into()
}

#[derive(Args, Default)]
pub struct FrameFlags {
    /// Average over a fight this long, not the long run: 330, 5:30 or 5m; in sweep, versus and rank, also over a range
    /// such as 4m..6m
    #[arg(long, value_name = "L", value_parser = parse_lengths, allow_negative_numbers = true)]
    pub length: Option<Fights>,

    #[command(flatten)]
    pub aim: GoalFlags,
}

impl FrameFlags {
    /// Refuses a limit on the steps to no goal, or a budget for none.
    pub fn checked_frame(&self) -> Result<Frame, Error> {
        let limits = [
            self.aim.within.map(|_| ("a limit on steps", Setting::Within)),
            self.aim.budget.first().map(|_| ("a budget", Setting::Budget)),
        ];
        if let Some((limit, setting)) = limits.into_iter().flatten().next().filter(|_| self.aim.goal().is_none()) {
            return Err(error(format!("there is {limit}, but no goal"))
                .help(remedy!["give ", Setting::Goal, " or ", Setting::Proc, ", or leave out ", setting])
                .into());
        }
        Ok(self.frame())
    }

    /// Refuses a range.
    pub fn one_length(&self) -> Result<Option<f64>, Error> {
        let frame = self.frame();
        frame.refuse_range().map(|()| frame.length)
    }

    pub fn frame(&self) -> Frame {
        let mut frame = self.length.map(Frame::from).unwrap_or_default();
        frame.goal = self.aim.goal();
        frame
    }
}
