//! Memoryless rolls: each stack level is condensed to one state.

use procchain_model::Diagnostic;
use procchain_model::internal::{Set, memoryless_chance};

use super::{Cycle, Single};

/// One visit to a level: from a proc to the next proc, or to the end of the buff.
#[derive(Clone, Copy, Default)]
struct Visit {
    /// Of the visits in a cycle. Logarithms, as a chance to run out may be far below the range of a float.
    log_count: f64,
    time: f64,
    attempts: f64,
}

/// From the buff running out to the next time that it does, scaled to fit a float.
pub(super) fn cycle(single: &Single) -> Result<Cycle, Diagnostic> {
    let (duration, first_attempt) = (single.duration(), single.first_attempt());
    let (whole_steps, partial) = (duration.floor(), duration.fract());
    let rolls_while_up = (whole_steps - first_attempt + 1.0).max(0.0);

    let (attempt, chance) = chances(single, 0)?;
    let mut cycle = Cycle { time_at: vec![0.0; single.max_stacks + 1], attempts: 0.0, procs: 0.0, maxed: 0.0 };
    if chance == 0.0 {
        (cycle.time_at[0], cycle.attempts) = (1.0, attempt);
        return Ok(cycle);
    }
    let time = (first_attempt - 1.0).max(whole_steps) - duration + 1.0 / chance;
    let mut visits = vec![Visit { log_count: 0.0, time, attempts: attempt / chance }];

    let mut log_count = 0.0;
    for stacks in 1..=single.max_stacks {
        let (attempt, chance) = if rolls_while_up > 0.0 { chances(single, stacks)? } else { (0.0, 0.0) };
        let log_runs_out = rolls_while_up * (-chance).ln_1p();
        let refreshed = -log_runs_out.exp_m1();
        let rolls = if chance > 0.0 { refreshed / chance } else { rolls_while_up };
        let time = (first_attempt - 1.0).min(whole_steps) + rolls + partial * log_runs_out.exp();
        let repeats = if stacks == single.max_stacks { -log_runs_out } else { 0.0 };
        visits.push(Visit { log_count: log_count + repeats, time, attempts: attempt * rolls });
        if refreshed == 0.0 {
            break;
        }
        log_count += refreshed.ln();
    }

    let largest = visits.iter().map(|visit| visit.log_count).fold(0.0, f64::max);
    for (stacks, visit) in visits.iter().enumerate() {
        // A top level that never runs out has an infinite count, and all the time.
        let count = if visit.log_count == largest { 1.0 } else { (visit.log_count - largest).exp() };
        cycle.time_at[stacks] = count * visit.time;
        cycle.attempts += count * visit.attempts;
        cycle.procs += if stacks > 0 || single.max_stacks == 0 { count } else { 0.0 };
        cycle.maxed = if stacks == single.max_stacks { count } else { 0.0 };
    }
    Ok(cycle)
}

/// The chance that a due attempt takes place, and that it also succeeds.
fn chances(single: &Single, stacks: usize) -> Result<(f64, f64), Diagnostic> {
    let situation = single.situation(stacks);
    let attempt = situation.chance(&single.proc.attempt_chance, Set::default())?;
    let success = (attempt > 0.0).then(|| memoryless_chance(&single.proc.roll, &situation, Set::default())).flatten();
    Ok((attempt, attempt * success.transpose()?.unwrap_or(0.0)))
}
