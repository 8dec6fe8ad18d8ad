//! The best play.

use clap::Args;
use procchain_analysis::{Analysis, Best, Direction, Error, Model, Options, Outcome};
use procchain_model::internal::{Explain, Mention, Setting, count, error, short};
use procchain_model::remedy;
use procchain_render::records::{self, Records};
use procchain_render::text::until::Wording;
use procchain_render::{text, workbook};
use serde_json::{Value, json};

use crate::answer::{Answer, joined, warnings_of};
use crate::bare::{NamedProcess, Reading, Subject, for_a_model};
use crate::command::{Ask, Command, Flags};
use crate::format::Format;
use crate::framing::{FrameFlags, GoalStates};

pub const COMMAND: Command = Command {
    name: "best",
    about: "What to do: the play of a model's choices that makes a metric highest or lowest",
    examples: "\
Examples:
  procchain best star-force --goal star==22 --metric until.gains.mesos.total --lowest
  procchain best star-force --goal star==22 --metric until.within --within 100 --start star=17
  procchain best ability-stone --set slots=8 --goal won --metric until.chance

MODEL may also be a decision process, as a .tra or .drn file. With --format csv, the whole play is listed.",
    flags: Flags::of::<Question>(),
    may_estimate: false,
    takes_chains: true,
    formats: Format::TABLES,
    plot: None,
};

/// The most states to list. A spreadsheet has no more rows.
const MAX_LISTED: usize = 1_000_000;

#[derive(Args)]
pub struct Question {
    /// A stat, an uptime, mean stacks, a rate or a total; or with a goal, a chance or a mean such as `until.chance`
    #[arg(long, value_name = "M")]
    pub metric: String,

    /// Make it lowest, as for a cost or a wait
    #[arg(long)]
    pub lowest: bool,

    #[command(flatten)]
    pub framing: FrameFlags,

    #[command(flatten)]
    pub states: GoalStates,
}

pub struct BestAnswer<'a> {
    subject: &'a Subject,
    pub best: Best,
    /// What the metric is about, to follow "the best play".
    pub over: String,
    wording: Wording,
}

impl Ask for Question {
    fn ask<'a>(&'a self, subject: &'a Subject, options: &Options) -> Result<Box<dyn Answer + 'a>, Error> {
        Ok(Box::new(self.answer(subject, options)?))
    }

    fn reading(&self) -> Reading {
        Reading::Process
    }
}

impl Question {
    pub fn direction(&self) -> Direction {
        if self.lowest { Direction::Lowest } else { Direction::Highest }
    }

    pub fn answer<'a>(&self, subject: &'a Subject, options: &Options) -> Result<BestAnswer<'a>, Error> {
        let (best, wording) = match subject {
            Subject::Process(named) => self.of_process(named, options),
            _ => self.of_model(subject.model()?, options),
        }?;
        Ok(BestAnswer { subject, over: self.over(&wording)?, best, wording })
    }

    /// Such as "until level == 4".
    pub fn over(&self, wording: &Wording) -> Result<String, Error> {
        let limit = match (self.metric.as_str(), wording.within) {
            ("until.within", Some(steps)) => format!(", within {} steps", count(steps)),
            ("until.within_budget", _) => format!(", with {}", wording.budgets_in_words()),
            _ => String::new(),
        };
        Ok(match self.framing.one_length()? {
            Some(length) => format!("in a fight of {} s", short(length)),
            None if wording.goal.is_empty() => "in the long run".to_owned(),
            None => format!("until {}{limit}", wording.goal),
        })
    }

    fn of_model(&self, model: &Model, options: &Options) -> Result<(Best, Wording), Error> {
        self.states.forbid()?;
        let best =
            Analysis::of(model).with(options).best(&self.metric, self.direction(), self.framing.checked_frame()?)?;
        Ok((best, self.framing.aim.wording(model)))
    }

    fn of_process(&self, named: &NamedProcess, options: &Options) -> Result<(Best, Wording), Error> {
        let FrameFlags { length, aim } = &self.framing;
        let of_a_model = [
            (length.is_some(), Setting::Length),
            (aim.goal.is_some(), Setting::Goal),
            (aim.proc.is_some(), Setting::Proc),
            (!aim.budget.is_empty(), Setting::Budget),
        ];
        if let Some((_, setting)) = of_a_model.into_iter().find(|flag| flag.0) {
            return Err(for_a_model(Mention::Setting(setting)));
        }
        let numbered = |state: &str| {
            state.parse().map_err(|_| {
                error(format!("there is no state `{state}`")).help("give the number of one, counted from 0")
            })
        };
        let analysis = Analysis::of(&named.process).with(options);
        let best = match self.states.goals(numbered, |label| named.process.labelled(label))? {
            Some(goals) => analysis.best_until(&self.metric, self.direction(), &goals, aim.within),
            None => analysis.best(&self.metric, self.direction()),
        }?;
        Ok((best, Wording::of_chain(&self.states.label, &self.states.state, aim.within)))
    }
}

impl BestAnswer<'_> {
    fn listing(&self) -> Result<Records, Error> {
        let too_long = || {
            let report =
                error(format!("this play has too many states to list: more than the limit of {}", count(MAX_LISTED)));
            Error::TooLarge(
                report.help(remedy!["list it from further on, with ", Setting::Start]).help("or ask for fewer steps"),
            )
        };
        Ok(records::of_play(&self.best.game, &self.best.game.decisions(MAX_LISTED).ok_or_else(too_long)?))
    }
}

impl Answer for BestAnswer<'_> {
    fn to_json(&self) -> Value {
        let mut answer = joined([json!({"schema": 1, "model": self.subject.name()}), json!(self.best)]);
        // A play that ends with its steps or its budget has just this one figure of `until`.
        if let (None, Some(key @ ("within" | "within_budget"))) =
            (&self.best.answer, self.best.metric.strip_prefix("until."))
        {
            answer["answer"] = json!({key: self.best.value});
        }
        answer
    }

    fn to_text(&self) -> String {
        format!(
            "{}\n{}",
            self.subject.heading(),
            text::best::sections(&self.best, &self.over, &self.wording).join("\n")
        )
    }

    fn to_records(&self) -> Result<Records, Error> {
        self.listing()
    }

    fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        let about = [self.subject.name().to_owned(), format!("The best play {}.", self.over)];
        let worth = text::best::worth(&self.best);
        workbook::of_records(
            "play",
            self.listing()?,
            about.into_iter().chain(worth.lines().map(str::to_owned)).collect(),
        )
    }

    fn warnings(&self) -> Vec<String> {
        let unheeded = match self.best.metric.as_str() {
            "until.within_budget" if self.wording.within.is_some() => Some(["budget", "limit on steps"]),
            "until.within" if !self.wording.budgets.is_empty() => Some(["limit on steps", "budget"]),
            _ => None,
        };
        let unheeded = unheeded
            .map(|[kept, other]| format!("this play and its chance are for the {kept} alone, and not the {other}"));
        let estimate = if let Some(Outcome::Until(way)) = &self.best.answer { way.estimate.as_ref() } else { None };
        unheeded.into_iter().chain(warnings_of(estimate)).collect()
    }
}
