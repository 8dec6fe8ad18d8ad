use clap::Args;
use procchain_analysis::{Averages, Observed, Results, fight_or_estimate};
use procchain_model::internal::{short, significant};
use serde::Serialize;

use crate::common::{Question, parse_positive};
use crate::estimating::{Estimating, warn_of};
use crate::failure::Outcome;
use crate::text::{self, Bins, Unit, measured, number, odds};

/// One fight from the pull: averages, their spread, and the count of procs
#[derive(Args)]
#[command(after_help = "Example:\n  procchain fight gaze-of-the-twins-5.4 --length 300 --observed eye=2")]
pub struct Fight {
    /// The fight's length in seconds
    #[arg(long, value_name = "L", value_parser = parse_positive, allow_negative_numbers = true)]
    length: f64,

    /// Say how surprising it is to see K of a proc
    #[arg(long, value_name = "PROC=K", value_parser = parse_observed)]
    observed: Option<(String, usize)>,

    #[command(flatten)]
    question: Question,

    #[command(flatten)]
    estimating: Estimating,
}

fn parse_observed(text: &str) -> Result<(String, usize), &'static str> {
    let parsed =
        text.split_once('=').and_then(|(proc, count)| Some((proc.trim().to_owned(), count.trim().parse().ok()?)));
    parsed.ok_or("expected the name of a proc and a whole number, such as `eye=10`")
}

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    results: Results,
    #[serde(skip_serializing_if = "Option::is_none")]
    observed: Option<Observed>,
}

impl Fight {
    pub fn run(self) -> Outcome {
        let model = self.question.load()?;
        let results = self
            .question
            .common
            .work(|options| fight_or_estimate(&model, self.length, &self.estimating.apply(options)))?;
        warn_of(results.estimate.as_ref());
        let observed = self.observed.map(|(proc, count)| results.observed(&proc, count)).transpose()?;
        let answer = Answer { results, observed };
        self.question.answer(&answer, || to_text(&answer, self.length))
    }
}

fn to_text(Answer { results, observed }: &Answer, length: f64) -> String {
    let (mut sections, errors) = (vec![text::results(results)], results.standard_errors.as_ref());
    for (name, buff) in &results.averages.buffs {
        let stacks =
            buff.mean_stacks_by_tick.as_ref().or(buff.mean_stacks_over_time.as_ref()).map_or(&[][..], Vec::as_slice);
        let peak =
            number(significant(stacks.iter().copied().fold(0.0, f64::max), if errors.is_some() { 2 } else { 6 }));
        sections.push(format!(
            "Mean stacks of {name} from 0 to {} s, at most {peak}\n  {}\n",
            short(length),
            text::sparkline(stacks)
        ));
    }
    let expected = |proc: &str| {
        let count = |averages: &Averages| averages.procs[proc].per_minute * length / 60.0;
        measured(count(&results.averages), errors.map(count), Unit::Plain)
    };
    for (name, proc) in &results.averages.procs {
        let bins = Bins::of(proc.count_distribution.as_deref().unwrap_or_default(), 14);
        let bins = bins.with_errors(errors.and_then(|errors| errors.procs[name].count_distribution.as_deref()));
        sections.push(format!("Procs of {name} in a fight: {} on average\n{}", expected(name), bins.to_text(1.0, "")));
    }
    sections.extend(observed.as_ref().map(|observed| in_words(observed, &expected(&observed.proc))));
    sections.push(text::method_line(results));
    sections.join("\n")
}

fn in_words(Observed { proc, count, at_most, at_least, standard_error, .. }: &Observed, expected: &str) -> String {
    let (tail, side, luck) =
        if at_most <= at_least { (*at_most, "few or fewer", "bad") } else { (*at_least, "many or more", "good") };
    // An estimate cannot tell how far below its error a chance lies.
    let verdict = match tail.max(standard_error.unwrap_or(0.0)) {
        0.05.. => "That is ordinary.".to_owned(),
        0.005.. => format!("That is {luck} luck, but it happens."),
        0.0001.. => format!("That is very {luck} luck. If it happens again, doubt the model."),
        _ => "Luck hardly explains that: the model or the game is not doing what you think.".to_owned(),
    };
    let share = measured(tail, *standard_error, Unit::Percent);
    let often = match tail {
        _ if tail >= 0.5 || standard_error.is_some_and(|error| tail < 3.0 * error) => format!("{share} of fights"),
        1e-12.. => format!("{share} of fights, {}", odds(tail)),
        _ => "under one fight in a trillion".to_owned(),
    };
    format!("You saw {count} of {proc} and expected {expected}. That {side} come in {often}.\n{verdict}\n")
}
