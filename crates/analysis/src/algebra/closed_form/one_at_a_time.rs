//! `OneAtATime` stacks: every change restarts the timer, so the levels are a birth-death chain.

use procchain_model::Diagnostic;
use procchain_model::internal::snap_ticks;

use super::cycle::Cycle;
use super::single::{Attempts, Single, ruled_out};

/// Scaled so that the level with the most time has 1.
pub(super) fn cycle(single: &Single) -> Result<Cycle, Diagnostic> {
    // For each level that is reached, the logarithms of its chances to rise and to fall, and the length of a visit.
    let mut levels = Vec::new();
    let mut rates = vec![single.rates(0)?];
    let mut rises = rates[0][1] > 0.0;
    levels.push([0.0, 0.0, if rises { 1.0 / rates[0][1] } else { 1.0 }]);
    while rises && levels.len() <= single.max_stacks {
        let stacks = levels.len();
        rates.push(single.rates(stacks)?);
        let log_falls = log_falls(single, stacks)?;
        rises = log_falls < 0.0;
        let visit = if rises { -log_falls.exp_m1() / rates[stacks][1] } else { single.duration() };
        levels.push([(-log_falls.exp_m1()).ln(), log_falls, visit]);
    }
    // As many visits rise from a level as fall from the next. Going down from the top copes with a level that never
    // falls.
    let mut log_times = vec![f64::NEG_INFINITY; single.max_stacks + 1];
    let mut log_visits = 0.0;
    for (stacks, [_, log_falls, visit]) in levels.iter().enumerate().rev() {
        log_times[stacks] = log_visits + visit.ln();
        log_visits += log_falls - levels[stacks.saturating_sub(1)][0];
    }
    let largest = log_times.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    Ok(Cycle::of_rates(
        log_times.iter().map(|log_time| (log_time - largest).exp()).collect(),
        &rates,
        single.max_stacks - 1,
    ))
}

/// The logarithm of the chance of no proc in a whole duration at `stacks`.
fn log_falls(single: &Single, stacks: usize) -> Result<f64, Diagnostic> {
    let [_, chance] = single.chances(stacks)?;
    if let Attempts::Random(_) = single.attempts {
        return Ok(-chance * single.duration());
    }
    let attempts = snap_ticks(single.duration() / single.interval(stacks)?);
    if attempts.fract() != 0.0 {
        return Err(ruled_out(&single.proc.span, "`OneAtATime` stacks fall between two attempts"));
    }
    Ok(attempts * (-chance).ln_1p())
}
