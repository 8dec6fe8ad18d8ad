//! An estimate of the waits of one proc.

use procchain_model::Model;
use procchain_model::internal::{SAME_MOMENT, count, rules_of, short, significant};
use procchain_simulator::internal::{self as simulator, Measured, Replications, Script};

use super::effort::{report, with_effort};
use crate::common::error::{Error, position_of};
use crate::common::options::Options;
use crate::common::quantile::QuantileLevel;
use crate::common::rounding::round_step;
use crate::results::averages::SolverReport;
use crate::results::gaps::{Gaps, Histogram, WAIT_QUANTILES, Wait, WaitErrors};

/// With triggers, the waits go into about this many bins.
const BINS: f64 = 100.0;

/// With a tick, the longest wait to list, in ticks.
const MAX_LISTED: f64 = 2e7;

pub(crate) fn gaps(model: &Model, proc: &str, options: &Options) -> Result<Gaps, Error> {
    let index = position_of("proc", proc, model.proc_names())?;
    let script = Script::plain(rules_of(model));
    let half = options.clone().shared_among(2);
    let between = with_effort(&half, false, |effort| simulator::gaps(&script, index, effort))?;
    let first = with_effort(&half.reseeded(1), false, |effort| simulator::first_waits(&script, index, effort))?;
    let doubtful = |wait: usize, _: &_| Some(format!("{} `{proc}`", ["the gaps of", "the wait for the first"][wait]));
    let mut estimate = report(&[&between.outlay, &first.outlay], model, options, doubtful);
    let has_allowance = [&between, &first].iter().any(|waits| waits.samples[0].is_mostly_allowance());
    estimate.allowances.extend(has_allowance.then(|| proc.to_owned()));
    let [[between, between_errors], [first, first_errors]] =
        [between, first].map(|waits| summarise(model, &waits, &options.levels(&WAIT_QUANTILES)));
    Ok(Gaps {
        proc: proc.to_owned(),
        tick: model.tick(),
        between,
        first,
        solver: Some(SolverReport::ESTIMATE),
        standard_errors: Some(WaitErrors { between: between_errors, first: first_errors }),
        estimate: Some(estimate),
    })
}

/// The estimates, and their standard errors.
fn summarise(model: &Model, waits: &Replications, levels: &[QuantileLevel]) -> [Wait; 2] {
    let unit = rules_of(model).unit();
    let times = &waits.samples[0];
    let finished = times.count() / (times.count() + waits.unfinished).max(1.0);
    let seconds = |time: f64| short(significant(time * unit, 2));
    let reason = if times.count() == 0.0 {
        Some(format!("this proc was never seen in {} runs of {} s", count(waits.outlay.runs), seconds(waits.horizon)))
    } else {
        (waits.unfinished > 0.0).then(|| {
            format!(
                "in {} of {} runs this proc had not fired after {} s",
                count(waits.unfinished as u64),
                count(waits.outlay.runs),
                seconds(waits.horizon)
            )
        })
    };
    let quantiles = times.quantiles(levels.iter().map(|level| level.share() / finished));
    let width = if model.has_triggers() {
        round_step(times.seen_quantile(0.999).map_or(1.0, |last| last.max(1e-6) / BINS))
    } else {
        1.0
    };
    let bins =
        if times.count() == 0.0 { 0 } else { (times.largest() / width + SAME_MOMENT).min(MAX_LISTED) as usize + 1 };
    let chances = times.histogram(bins, |time| (time / width + SAME_MOMENT) as usize);
    let moments = reason.is_none().then(|| [times.mean(), times.sd(), waits.samples[1].mean()]);

    let [values, errors] = Measured::SIDES.map(|side| {
        let chances: Vec<f64> = chances.iter().map(|chance| side(chance) * finished).collect();
        let (distribution, histogram) = if model.has_triggers() {
            (Vec::new(), Some(Histogram { bin_seconds: width, chances }))
        } else {
            (chances, None)
        };
        Wait {
            mean: moments.map(|[mean, ..]| side(&mean) * unit),
            sd: moments.map(|[_, sd, _]| side(&sd) * unit),
            mean_attempts: moments.map(|[.., attempts]| side(&attempts)),
            quantiles: levels
                .iter()
                .zip(&quantiles)
                .map(|(level, time)| (level.key(), time.as_ref().map(|time| side(time) * unit)))
                .collect(),
            distribution,
            histogram,
            reason: None,
        }
    });
    [Wait { reason, ..values }, errors]
}
