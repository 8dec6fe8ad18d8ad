//! One fight from the pull.

use clap::Args;
use procchain_analysis::{Averages, Error, Luck, Model, Options, Results, Seen, fight_or_estimate, luck};
use procchain_model::internal::{list, short, significant};
use procchain_render::text::{self, Bins, Unit, measured, number};
use serde_json::{Value, json};

use crate::answer::{Answer, warnings_of};
use crate::numbers::{parse_length, parse_number};

#[derive(Args)]
pub struct Question {
    /// The fight's length: 330, 5:30 or 5m
    #[arg(long, value_name = "L", value_parser = parse_length, allow_negative_numbers = true)]
    pub length: f64,

    /// Say how surprising it is to see K of a proc, or an uptime such as `gaze=7%`; may be repeated
    #[arg(long, value_name = "PROC=K|BUFF=UPTIME", value_parser = parse_observed)]
    pub observed: Vec<(String, f64)>,

    /// Leave out the distribution of each proc's count, which is most of the work of a large exact fight
    #[arg(long)]
    pub no_counts: bool,
}

pub fn parse_observed(text: &str) -> Result<(String, f64), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("expected a proc and its count, such as `eye=10`, or a buff and its uptime, such as `gaze=7%`")?;
    Ok((name.trim().to_owned(), parse_number(value)?))
}

pub struct Fought {
    pub results: Results,
    observations: Vec<Luck>,
    length: f64,
}

impl Question {
    pub fn ask(&self, model: &Model, options: &Options) -> Result<Fought, Error> {
        let seen =
            self.observed.iter().map(|(name, value)| Seen::new(model, name, *value)).collect::<Result<Vec<_>, _>>()?;
        let mut options = options.clone();
        options.skips_counts = self.no_counts;
        let results = fight_or_estimate(model, self.length, &options)?;
        let observations =
            seen.into_iter().map(|seen| luck(model, &results, seen, &options)).collect::<Result<_, _>>()?;
        Ok(Fought { results, observations, length: self.length })
    }
}

impl Fought {
    fn expected(&self, proc: &str) -> String {
        let count = |averages: &Averages| averages.procs[proc].per_minute * self.length / 60.0;
        measured(count(&self.results.averages), self.results.standard_errors.as_ref().map(count), Unit::Plain)
    }

    /// How surprising each observation is, in words.
    pub fn verdicts(&self) -> impl Iterator<Item = String> {
        let Results { averages, standard_errors, .. } = &self.results;
        self.observations.iter().map(|luck| match &luck.seen {
            Seen::Uptime { buff, .. } => {
                let error = standard_errors.as_ref().map(|errors| errors.buffs[buff].uptime);
                text::luck::in_words(luck, &measured(text::uptime(&averages.buffs[buff]), error, Unit::Percent))
            }
            Seen::Count { proc, .. } => text::luck::in_words(luck, &self.expected(proc)),
            _ => text::luck::in_words(luck, "another"),
        })
    }
}

impl Answer for Fought {
    fn to_json(&self) -> Value {
        let mut answer = json!(self.results);
        if let Some(first) = self.observations.first() {
            (answer["observed"], answer["observations"]) = (json!(first), json!(self.observations));
        }
        answer
    }

    fn to_text(&self) -> String {
        let (results, length) = (&self.results, self.length);
        let (mut sections, errors) = (vec![text::results(results)], results.standard_errors.as_ref());
        for (name, buff) in &results.averages.buffs {
            let stacks = buff
                .mean_stacks_by_tick
                .as_ref()
                .or(buff.mean_stacks_over_time.as_ref())
                .map_or(&[][..], Vec::as_slice);
            let peak =
                number(significant(stacks.iter().copied().fold(0.0, f64::max), if errors.is_some() { 2 } else { 6 }));
            sections.push(format!(
                "Mean stacks of {name} from 0 to {} s, at most {peak}\n  {}\n",
                short(length),
                text::sparkline(stacks)
            ));
        }
        for (name, proc) in &results.averages.procs {
            let bins = Bins::of(proc.count_distribution.as_deref().unwrap_or_default(), 14);
            let bins = bins.with_errors(errors.and_then(|errors| errors.procs[name].count_distribution.as_deref()));
            sections.push(format!(
                "Procs of {name} in a fight: {} on average\n{}",
                self.expected(name),
                bins.to_text(1.0, "")
            ));
        }
        sections.extend(self.verdicts());
        if !results.left_out.is_empty() {
            sections.push(format!(
                "Left out, as too slow to find exactly: {}. `--method estimate` gives every spread.\n",
                list(&results.left_out)
            ));
        }
        sections.push(text::method_line(results));
        sections.join("\n")
    }

    fn warnings(&self) -> Vec<String> {
        warnings_of(self.results.estimate.as_ref())
    }
}
