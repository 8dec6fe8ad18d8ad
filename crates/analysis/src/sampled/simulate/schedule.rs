//! How long to warm up, and how to cut the time into batches.

use procchain_model::internal::{Explain, Setting, count, error, rules_of, short};
use procchain_model::{Model, remedy};
use procchain_simulator::internal::{Script, longest_timer, settling_time, work_per_unit};

use super::survey::Survey;
use crate::common::error::Error;
use crate::common::options::Options;

const BATCHES: u64 = 100;

/// Runs where one would do, so that each core has some.
const FEW_RUNS: u64 = 10;

/// Runs where there are several closed classes: each is one draw of the class.
const MANY_RUNS: u64 = 1000;

/// Rolls to work through by default, and at most.
const DEFAULT_WORK: f64 = 2e7;
const MAX_WORK: f64 = 1e11;

/// Instants are counted in floats too.
const MAX_TICKS: f64 = 1e15;

/// How a simulation's time is laid out.
pub(super) struct Schedule {
    pub batches: u64,
    /// Times are in ticks, or with triggers in seconds.
    pub batch_ticks: f64,
    pub warm_up: f64,
    /// Runs from the pull, each with the same number of batches.
    pub runs: u64,
    /// The share of the time that one unseen event could stand for: a whole run, or else the longest timer.
    pub resolution: f64,
    pub warnings: Vec<String>,
}

impl Schedule {
    pub fn new(model: &Model, seconds: Option<f64>, options: &Options) -> Result<Self, Error> {
        let rules = rules_of(model);
        let longest = longest_timer(rules);
        let work = work_per_unit(&Script::plain(rules));
        let most_ticks = (MAX_WORK / work).min(MAX_TICKS);
        let ticks = match seconds {
            None => one_digit((DEFAULT_WORK / work).min(MAX_TICKS / 2.0) * rules.unit()) / rules.unit(),
            Some(seconds) if seconds.is_nan() || seconds <= 0.0 => {
                return Err(error("the seconds to simulate must be positive").into());
            }
            Some(seconds) if seconds / rules.unit() > most_ticks => {
                let message =
                    format!("{} s are past the limit of {} rolls to simulate", short(seconds), count(MAX_WORK as u64));
                return Err(Error::TooLarge(error(message).help(remedy![
                    "give ",
                    short(one_digit(most_ticks * rules.unit())),
                    " or less for ",
                    Setting::Seconds
                ])));
            }
            Some(seconds) => seconds / rules.unit(),
        };

        let survey = Survey::of(model, ticks / BATCHES as f64, options)?;
        let mut warnings = Vec::new();
        let pull = settling_time(rules);
        let settling = survey.settling.unwrap_or_else(|| {
            warnings.push("the chain lingers so long before it settles that the warm-up may not cover it".to_owned());
            ticks / BATCHES as f64
        });
        let wanted = if survey.several_classes { MANY_RUNS } else { BATCHES };
        let batches = ((ticks / (50.0 * longest)) as u64).clamp(BATCHES / 2, wanted) / FEW_RUNS * FEW_RUNS;
        let batch_ticks = (ticks / batches as f64).round().max(1.0);
        if batch_ticks < 10.0 * longest {
            warnings
                .push("the run is short beside the model's timers, so its standard errors may be too small".to_owned());
        }
        if survey.mixes_slowly {
            warnings.push(
                "the model changes slowly beside the length of the run, so its standard errors may be far too small"
                    .to_owned(),
            );
        }
        let independent = survey.several_classes || survey.incomplete;
        let runs = if independent { batches } else { FEW_RUNS };
        let wanted_warm_up = settling.max(pull) + (20.0 * longest).max(batch_ticks * (batches / runs) as f64 / 32.0);
        let warm_up = wanted_warm_up.min((ticks + 10.0 * DEFAULT_WORK / work) / runs as f64);
        if warm_up < wanted_warm_up {
            warnings.push("the warm-up was cut short, so the pull may still show in the estimates".to_owned());
        }
        let resolution = if survey.several_classes { 1.0 } else { longest / batch_ticks } / batches as f64;
        Ok(Self { batches, batch_ticks, warm_up, runs, resolution, warnings })
    }
}

fn one_digit(value: f64) -> f64 {
    let unit = 10_f64.powf(value.log10().floor());
    (value / unit).floor() * unit
}
