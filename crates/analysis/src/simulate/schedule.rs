//! How long to warm up, and how to cut the time into batches.

use procchain_model::Model;
use procchain_model::internal::{Explain, Rules, count, error, rules_of, short};
use procchain_simulator::internal::highest_jump_chance;

use super::survey::Survey;
use crate::{Error, Options};

const BATCHES: u64 = 100;

/// Runs where there are several closed classes: each is one draw of the class.
const MANY_RUNS: u64 = 1000;

/// Instants to work through by default, and at most.
const DEFAULT_WORK: f64 = 4e6;
const MAX_WORK: f64 = 1e10;

/// Instants are counted in floats too.
const MAX_TICKS: f64 = 1e15;

pub(super) struct Schedule {
    pub batches: u64,
    pub batch_ticks: u64,
    pub warm_up: u64,
    /// Whether each batch starts again from the pull.
    pub independent: bool,
    /// The share of the time that one unseen event could stand for: a whole run, or else the longest timer.
    pub resolution: f64,
    pub warnings: Vec<String>,
}

impl Schedule {
    pub fn new(model: &Model, seconds: Option<f64>, options: &Options) -> Result<Self, Error> {
        let rules = rules_of(model);
        let timers = (0..rules.buffs.len()).flat_map(|buff| rules.times_of(buff).into_iter().take(1));
        let longest = timers
            .chain(rules.procs.iter().flat_map(|proc| [&proc.cooldown, &proc.every]))
            .map(|time| time.ticks)
            .fold(1.0, f64::max);
        let work = work_per_tick(rules, longest);
        let most_ticks = (MAX_WORK / work).min(MAX_TICKS);
        let ticks = match seconds {
            None => one_digit((DEFAULT_WORK / work).min(MAX_TICKS / 2.0) * model.tick()) / model.tick(),
            Some(seconds) if seconds.is_nan() || seconds <= 0.0 => {
                return Err(error("the seconds to simulate must be positive").into());
            }
            Some(seconds) if seconds / model.tick() > most_ticks => {
                let message = format!(
                    "{} s are past the limit of {} instants to simulate",
                    short(seconds),
                    count(MAX_WORK as u64)
                );
                return Err(Error::TooLarge(
                    error(message)
                        .help(format!("give `--seconds` {} or less", short(one_digit(most_ticks * model.tick())))),
                ));
            }
            Some(seconds) => seconds / model.tick(),
        };

        let survey = Survey::of(model, ticks / BATCHES as f64, options)?;
        let mut warnings = Vec::new();
        let pull = rules.procs.iter().map(|proc| proc.pull_cooldown.ticks).fold(0.0, f64::max);
        let settling = survey.settling.unwrap_or_else(|| {
            warnings.push("the chain lingers so long before it settles that the warm-up may not cover it".to_owned());
            ticks / BATCHES as f64
        });
        let wanted = if survey.several_classes { MANY_RUNS } else { BATCHES };
        let batches = ((ticks / (50.0 * longest)) as u64).clamp(BATCHES / 2, wanted);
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
        let runs = if independent { batches as f64 } else { 1.0 };
        let wanted_warm_up = settling.max(pull) + (20.0 * longest).max(batch_ticks / 2.0);
        let warm_up = wanted_warm_up.min((ticks + 10.0 * DEFAULT_WORK / work) / runs);
        if warm_up < wanted_warm_up {
            warnings.push("the warm-up was cut short, so the pull may still show in the estimates".to_owned());
        }
        let resolution = if survey.several_classes { 1.0 } else { longest / batch_ticks } / batches as f64;
        Ok(Self {
            batches,
            batch_ticks: batch_ticks as u64,
            warm_up: warm_up as u64,
            independent,
            resolution,
            warnings,
        })
    }
}

fn one_digit(value: f64) -> f64 {
    let unit = 10_f64.powf(value.log10().floor());
    (value / unit).floor() * unit
}

/// About how many instants need working through for each tick that passes.
fn work_per_tick(rules: &Rules<f64>, longest: f64) -> f64 {
    let ramps =
        rules.buffs.iter().filter_map(|buff| buff.timer.as_ref()?.ramp.as_ref()).map(|ramp| 1.0 / ramp.every.ticks);
    // A proc that is jumped to costs several instants' work, but only when it fires.
    let procs = rules
        .procs
        .iter()
        .map(|proc| highest_jump_chance(rules, proc).map_or(1.0, |chance| (8.0 * chance).min(1.0)) / proc.every.ticks);
    ramps.chain(procs).sum::<f64>().max(1.0 / longest)
}
