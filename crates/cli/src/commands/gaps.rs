use clap::Args;
use procchain_analysis::{Wait, gaps_or_estimate};
use procchain_model::internal::{Explain, error, list};

use crate::common::Question;
use crate::estimating::{Estimating, warn_of};
use crate::failure::Outcome;
use crate::text::{self, Bins, Table, Unit, measured};

/// The time between procs, and the wait for the first
#[derive(Args)]
#[command(after_help = "Example:\n  procchain gaps genshin-soft-pity --proc five_star")]
pub struct Gaps {
    /// The proc to time; needed if the model has several
    #[arg(long, value_name = "P")]
    proc: Option<String>,

    #[command(flatten)]
    question: Question,

    #[command(flatten)]
    estimating: Estimating,
}

impl Gaps {
    pub fn run(self) -> Outcome {
        let model = self.question.load()?;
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
        let gaps =
            self.question.common.work(|options| gaps_or_estimate(&model, proc, &self.estimating.apply(options)))?;
        warn_of(gaps.estimate.as_ref());
        self.question.answer(&gaps, || {
            let errors = gaps.standard_errors.as_ref();
            let waits = [
                ("between procs", &gaps.between, errors.map(|errors| &errors.between)),
                ("first, from the pull", &gaps.first, errors.map(|errors| &errors.first)),
            ];
            let mut table = Table::new([proc, "mean", "sd", "median", "90% within", "99% within", "attempts"]);
            waits.iter().for_each(|(name, wait, errors)| table.row(row(name, wait, *errors)));
            let mut sections = vec![text::heading(&model), table.to_string()];
            for (name, wait, errors) in waits {
                let reason = wait.reason.as_ref().map_or_else(String::new, |reason| format!("  No mean: {reason}.\n"));
                let bins = Bins::of(wait.chances(), 12).with_errors(errors.map(Wait::chances));
                let bars = wait.histogram.as_ref().map_or_else(
                    || bins.to_text(gaps.tick, " s"),
                    |histogram| bins.to_text_of_spans(histogram.bin_seconds),
                );
                sections.push(format!("Wait {}\n{reason}{bars}", name.replace("first,", "for the first,")));
            }
            sections.extend(gaps.estimate.as_ref().map(text::estimate_line));
            sections.join("\n")
        })
    }
}

fn row(name: &str, wait: &Wait, errors: Option<&Wait>) -> Vec<String> {
    let figures = |wait: &Wait| -> Vec<_> {
        [wait.mean, wait.sd].into_iter().chain(wait.quantiles.values().copied()).chain([wait.mean_attempts]).collect()
    };
    let (values, errors) = (figures(wait), errors.map(figures));
    let cell = |(index, value): (usize, &Option<f64>)| {
        let (unit, error) = (
            if index + 1 < values.len() { Unit::Seconds } else { Unit::Plain },
            errors.as_ref().and_then(|errors| errors[index]),
        );
        value.map_or_else(|| "-".to_owned(), |value| measured(value, error.filter(|_| value != 0.0), unit))
    };
    [name.to_owned()].into_iter().chain(values.iter().enumerate().map(cell)).collect()
}
