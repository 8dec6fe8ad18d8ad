use clap::Args;
use procchain_analysis::{Averages, Luck, Results, Seen, fight_or_estimate, luck};
use procchain_model::internal::{list, short, significant};
use procchain_render::text::{self, Bins, Unit, measured, number};
use serde::Serialize;

use crate::common::{Question, parse_length, parse_number};
use crate::estimating::{Estimating, warn_of};
use crate::failure::Outcome;

/// One fight from the pull: averages, their spread, and the count of procs
#[derive(Args)]
#[command(after_help = "Example:\n  procchain fight gaze-of-the-twins-5.4 --length 300 --observed eye=2")]
pub struct Fight {
    /// The fight's length: 330, 5:30 or 5m
    #[arg(long, value_name = "L", value_parser = parse_length, allow_negative_numbers = true)]
    length: f64,

    /// Say how surprising it is to see K of a proc, or an uptime such as `gaze=7%`; may be repeated
    #[arg(long, value_name = "PROC=K|BUFF=UPTIME", value_parser = parse_observed)]
    observed: Vec<(String, f64)>,

    /// Leave out the distribution of each proc's count, which is most of the work of a large exact fight
    #[arg(long)]
    no_counts: bool,

    #[command(flatten)]
    question: Question,

    #[command(flatten)]
    estimating: Estimating,
}

fn parse_observed(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("expected a proc and its count, such as `eye=10`, or a buff and its uptime, such as `gaze=7%`")?;
    Ok((name.trim().to_owned(), parse_number(value)?))
}

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    results: &'a Results,
    /// The first of `observations`.
    #[serde(skip_serializing_if = "Option::is_none")]
    observed: Option<&'a Luck>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    observations: &'a [Luck],
}

impl Fight {
    pub fn run(self) -> Outcome {
        let model = self.question.load()?;
        let seen =
            self.observed.iter().map(|(name, value)| Seen::new(&model, name, *value)).collect::<Result<Vec<_>, _>>()?;
        let (results, observations) = self.question.common.work(|options| -> Outcome<_> {
            let mut options = self.estimating.apply(options);
            options.skips_counts = self.no_counts;
            let results = fight_or_estimate(&model, self.length, &options)?;
            let observations =
                seen.into_iter().map(|seen| luck(&model, &results, seen, &options)).collect::<Result<Vec<_>, _>>()?;
            Ok((results, observations))
        })?;
        warn_of(results.estimate.as_ref());
        let answer = Answer { results: &results, observed: observations.first(), observations: &observations };
        self.question.answer(&answer, || to_text(&answer, self.length))
    }
}

fn to_text(Answer { results, observations, .. }: &Answer, length: f64) -> String {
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
    sections.extend(observations.iter().map(|luck| match &luck.seen {
        Seen::Uptime { buff, .. } => {
            let uptime = |averages: &Averages| averages.buffs[buff].uptime;
            text::luck::in_words(luck, &measured(uptime(&results.averages), errors.map(uptime), Unit::Percent))
        }
        Seen::Count { proc, .. } => text::luck::in_words(luck, &expected(proc)),
        _ => text::luck::in_words(luck, "another"),
    }));
    if !results.left_out.is_empty() {
        sections.push(format!(
            "Left out, as too slow to find exactly: {}. `--method estimate` gives every spread.\n",
            list(&results.left_out)
        ));
    }
    sections.push(text::method_line(results));
    sections.join("\n")
}
