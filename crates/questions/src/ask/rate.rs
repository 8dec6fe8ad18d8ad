//! A proc's rate from a count of it, which is `fit` with something observed in place of a target.

use std::ops::RangeInclusive;

use clap::Args;
use procchain_analysis::{Analysis, Count, Error, FightLength, Model, Options, Rate};
use procchain_model::internal::{Explain, Remedy, Setting, error};
use procchain_model::remedy;
use procchain_render::report::{answers, html};
use procchain_render::text;
use procchain_render::text::rate::Reading;
use serde_json::{Value, json};

use crate::answer::{Answer, remedies_of};
use crate::numbers::{parse_count, parse_number, parse_steps};

/// The flags of a goal, which a count has no use for.
const NOT_FOR_A_COUNT: [&str; 6] = ["target", "goal", "proc", "count", "within", "budget"];

#[derive(Args, Default)]
#[command(next_help_heading = "A rate from a count")]
pub struct CountFlags {
    /// In place of a target: K procs were seen in all. Gives the value that they point to, and its interval
    #[arg(long, value_name = "PROC=K", value_parser = parse_seen, conflicts_with_all = NOT_FOR_A_COUNT)]
    pub observed: Option<(String, usize)>,

    /// In place of a length: each fight had N instants, which are hits if the tick is one swing
    #[arg(long, value_name = "N", value_parser = parse_count, conflicts_with_all = ["target", "length"])]
    pub steps: Option<usize>,

    /// The count adds up F fights [default: 1]
    #[arg(long, value_name = "F", value_parser = parse_count, conflicts_with = "target")]
    pub fights: Option<usize>,

    /// How often the interval should hold the true value [default: 95%]
    #[arg(long, value_name = "C", value_parser = parse_number, conflicts_with = "target")]
    pub confidence: Option<f64>,
}

fn parse_seen(text: &str) -> Result<(String, usize), String> {
    let (proc, seen) = text.split_once('=').ok_or("expected a proc and its count, such as `crusader=69`")?;
    Ok((proc.trim().to_owned(), parse_steps(seen)? as usize))
}

impl CountFlags {
    /// `length` is that of a fight in seconds, if it was given so.
    pub fn count(&self, length: Option<f64>) -> Result<Count, Error> {
        let (proc, seen) = self.observed.as_ref().ok_or_else(|| error("there is no count to read"))?;
        let in_steps = self.steps.map(|steps| FightLength::Steps(steps as u64));
        let length = in_steps.or(length.map(FightLength::Seconds)).ok_or_else(|| {
            error("a count says nothing without the play that it came from").help(remedy![
                "give ",
                Setting::Length,
                " or ",
                Setting::Steps
            ])
        })?;
        let count = Count::new(proc, *seen, length).fights(self.fights.unwrap_or(1) as u64);
        Ok(self.confidence.into_iter().fold(count, Count::confidence))
    }
}

pub struct RateAnswer<'a> {
    model: &'a Model,
    param: &'a str,
    count: Count,
    pub rate: Rate,
    /// Warnings about how the question was typed.
    pub slips: Vec<String>,
}

impl<'a> RateAnswer<'a> {
    pub fn new(
        model: &'a Model,
        (param, range): (&'a str, RangeInclusive<f64>),
        count: Count,
        options: &Options,
    ) -> Result<Self, Error> {
        let rate = Analysis::of(model).with(options).rate(param, range, &count)?;
        Ok(Self { model, param, count, rate, slips: Vec::new() })
    }

    fn reading(&self) -> Reading<'_> {
        Reading { model: self.model, param: self.param, count: &self.count, rate: &self.rate }
    }
}

impl Answer for RateAnswer<'_> {
    fn to_json(&self) -> Value {
        let Self { count, rate, .. } = self;
        let mut answer = json!(rate.fit.results);
        answer["fit"] = json!({
            "param": self.param,
            "value": rate.fit.value,
            "interval": rate.interval,
            "stretches": rate.stretches,
            "confidence": count.confidence,
            "proc": count.proc,
            "count": count.seen,
            "fights": count.fights,
            "others": rate.fit.others,
            "agrees_with_model": rate.agrees_with_model,
        });
        if let Some(error) = rate.fit.standard_error {
            answer["fit"]["standard_error"] = json!(error);
        }
        if let Some((errors, estimate)) = rate.interval_errors.zip(rate.interval_estimate.as_ref()) {
            answer["fit"]["interval_standard_errors"] = json!(errors);
            answer["fit"]["interval_estimate"] = json!(estimate);
        }
        answer
    }

    fn to_text(&self) -> String {
        self.reading().to_text()
    }

    fn to_html(&self) -> String {
        html::warnings(self.warnings()) + &answers::rate(&self.reading())
    }

    fn warnings(&self) -> Vec<String> {
        [self.slips.clone(), text::fit::warnings(self.param, &self.rate.fit)].concat()
    }

    fn remedies(&self) -> Vec<Remedy> {
        [&self.rate.fit.results.estimate, &self.rate.interval_estimate].map(Option::as_ref).map(remedies_of).concat()
    }
}
