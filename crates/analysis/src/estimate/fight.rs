//! An estimate of one fight.

use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_simulator::internal::{FightDetails, Measured, Script, fights};

use super::effort::with_effort;
use super::figures::{results, targets};
use crate::fight::length_in_ticks;
use crate::long_run::Partial;
use crate::{Averages, Error, Options, Results};

/// With triggers, the stacks are given at up to this many times.
const MAX_TIMES: f64 = 600.0;

/// Without `details`, only the averages.
pub(crate) fn fight(model: &Model, seconds: f64, details: bool, options: &Options) -> Result<Results, Error> {
    let (script, known) = (Script::new(rules_of(model)), Partial::constants(model)?);
    let length = length_in_ticks(seconds, script.rules)?;
    let time_step = (details && model.has_triggers()).then(|| round_step(seconds / MAX_TIMES));
    let (targets, spacing) = (targets(&script, &known.coverage), details.then_some(time_step.unwrap_or(1.0)));
    let (estimate, found) = with_effort(options, false, |effort| fights(&script, length, spacing, &targets, effort))?;

    let mut results = Results { length: Some(seconds), time_step, ..results(&script, &estimate, known, options) };
    let sides: [(_, fn(&Measured) -> f64); 2] = [
        (Some(&mut results.averages), |figure| figure.value),
        (results.standard_errors.as_mut(), |figure| figure.error),
    ];
    for (averages, side) in sides.into_iter().filter_map(|(averages, side)| Some((averages?, side))) {
        averages.add_gain_totals(seconds);
        if details {
            add_details(averages, &found, model.has_triggers(), side);
        }
    }
    Ok(results)
}

/// The least of 1, 2 or 5 times a power of ten that is at least `step`.
pub(super) fn round_step(step: f64) -> f64 {
    let decade = step.log10().floor() as i32;
    let round = ["1", "2", "5", "10"].into_iter().filter_map(|digits| format!("{digits}e{decade}").parse().ok());
    round.into_iter().find(|round: &f64| *round >= step * (1.0 - 1e-12)).unwrap_or(step)
}

fn add_details(averages: &mut Averages, details: &FightDetails, has_triggers: bool, side: fn(&Measured) -> f64) {
    for ((buff, uptimes), stacks) in averages.buffs.values_mut().zip(&details.uptimes).zip(&details.stacks_over_time) {
        buff.uptime_sd = Some(side(&uptimes.sd()));
        let series = if has_triggers { &mut buff.mean_stacks_over_time } else { &mut buff.mean_stacks_by_tick };
        *series = Some(stacks.iter().map(side).collect());
    }
    for (proc, counts) in averages.procs.values_mut().zip(&details.counts) {
        proc.count_distribution =
            Some(counts.histogram(counts.largest() as usize + 1, |count| count as usize).iter().map(side).collect());
    }
}
