//! The time between procs.

use clap::Args;
use procchain_analysis::{Error, Gaps, Model, Options, Wait, gaps_or_estimate};
use procchain_model::internal::{Explain, error, list};
use procchain_render::text::{self, Bins, Table, Unit, measured};
use serde_json::{Value, json};

use crate::answer::{Answer, warnings_of};

#[derive(Args)]
pub struct Question {
    /// The proc to time; needed if the model has several
    #[arg(long, value_name = "P")]
    proc: Option<String>,
}

pub struct Waits<'a> {
    model: &'a Model,
    gaps: Gaps,
}

impl Question {
    pub fn ask<'a>(&self, model: &'a Model, options: &Options) -> Result<Waits<'a>, Error> {
        let names: Vec<&str> = model.proc_names().collect();
        let proc = match (&self.proc, &names[..]) {
            (Some(proc), _) => proc.as_str(),
            (None, [only]) => only,
            (None, _) => {
                return Err(error("this model has several procs")
                    .help(format!("give `--proc` one of {}", list(names)))
                    .into());
            }
        };
        Ok(Waits { model, gaps: gaps_or_estimate(model, proc, options)? })
    }
}

impl Answer for Waits<'_> {
    fn to_json(&self) -> Value {
        json!(self.gaps)
    }

    fn to_text(&self) -> String {
        let Self { model, gaps } = self;
        let errors = gaps.standard_errors.as_ref();
        let waits = [
            ("between procs", &gaps.between, errors.map(|errors| &errors.between)),
            ("first, from the pull", &gaps.first, errors.map(|errors| &errors.first)),
        ];
        // The first try is at 0 s, so the count of tries is one more than the wait in ticks.
        let tries = |name: &str| model.counts_tries().then_some(usize::from(name.starts_with("first")));
        let mut table = Table::new([&gaps.proc, "mean", "sd", "median", "90% within", "99% within", "attempts"]);
        waits.iter().for_each(|(name, wait, errors)| table.row(row(name, wait, *errors, tries(name))));
        let note = if model.counts_tries() {
            "Waits are in steps, each one pull or try, with the successful one.\n"
        } else {
            "The first attempt can come at 0 s. To count attempts, read the last column.\n"
        };
        let mut sections = vec![text::heading(model), format!("{table}{note}")];
        for (name, wait, errors) in waits {
            let reason = wait.reason.as_ref().map_or_else(String::new, |reason| format!("  No mean: {reason}.\n"));
            let bins = Bins::of(wait.chances(), 12).with_errors(errors.map(Wait::chances));
            let bars = wait.histogram.as_ref().map_or_else(
                || tries(name).map_or_else(|| bins.to_text(gaps.tick, " s"), |added| bins.to_text_from(added)),
                |histogram| bins.to_text_of_spans(histogram.bin_seconds),
            );
            sections.push(format!("Wait {}\n{reason}{bars}", name.replace("first,", "for the first,")));
        }
        sections.extend(gaps.estimate.as_ref().map(text::estimate_line));
        sections.join("\n")
    }

    fn warnings(&self) -> Vec<String> {
        warnings_of(self.gaps.estimate.as_ref())
    }
}

/// `added_steps` turns the wait into a count of steps.
fn row(name: &str, wait: &Wait, errors: Option<&Wait>, added_steps: Option<usize>) -> Vec<String> {
    let figures = |wait: &Wait| -> Vec<_> {
        [wait.mean, wait.sd].into_iter().chain(wait.quantiles.values().copied()).chain([wait.mean_attempts]).collect()
    };
    let (values, errors) = (figures(wait), errors.map(figures));
    let cell = |(index, value): (usize, &Option<f64>)| {
        let (unit, error) = (
            if index + 1 < values.len() && added_steps.is_none() { Unit::Seconds } else { Unit::Plain },
            errors.as_ref().and_then(|errors| errors[index]),
        );
        let is_place = index != 1 && index + 1 < values.len();
        value
            .map(|value| value + added_steps.filter(|_| is_place).unwrap_or(0) as f64)
            .map_or_else(|| "-".to_owned(), |value| measured(value, error.filter(|_| value != 0.0), unit))
    };
    [name.to_owned()].into_iter().chain(values.iter().enumerate().map(cell)).collect()
}
