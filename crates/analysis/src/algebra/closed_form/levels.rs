//! Memoryless rolls: each stack level is condensed to one state.

use procchain_model::Diagnostic;
use procchain_model::internal::snap_ticks;

use super::cycle::Cycle;
use super::single::{Attempts, Single};

/// One visit to a level: from a proc to the next proc, or to the end of the buff.
struct Visit {
    /// The logarithm of the chance that it ends with the buff running out, which may be far below the range of a float.
    log_runs_out: f64,
    time: f64,
    attempts: f64,
    /// If it runs out: the mean time from then until the next proc.
    then_down: f64,
}

/// From the buff running out to the next time that it does, scaled to fit a float.
pub(super) fn cycle(single: &Single) -> Result<Cycle, Diagnostic> {
    let [attempt, chance] = single.chances(0)?;
    let mut cycle = Cycle { time_at: vec![0.0; single.max_stacks + 1], attempts: 0.0, procs: 0.0, maxed: 0.0 };
    if chance == 0.0 {
        cycle.time_at[0] = single.interval(0)?;
        cycle.attempts = attempt;
        return Ok(cycle);
    }
    // Each visit, with the logarithm of the chance that a cycle gets to its level.
    let mut visits = Vec::new();
    let mut log_reached = 0.0;
    for stacks in single.max_stacks.min(1)..=single.max_stacks {
        let visit = if let Attempts::Random(_) = single.attempts {
            at_random(single, stacks, chance)
        } else {
            on_the_beat(single, stacks, chance)
        }?;
        let refreshed = -visit.log_runs_out.exp_m1();
        visits.push((stacks, log_reached, visit));
        if refreshed == 0.0 {
            break;
        }
        log_reached += refreshed.ln();
    }

    // The top level is visited again and again until it runs out.
    let log_count = |(stacks, log_reached, visit): &(usize, f64, Visit)| {
        log_reached - if *stacks == single.max_stacks { visit.log_runs_out } else { 0.0 }
    };
    let largest = visits.iter().map(log_count).fold(0.0, f64::max);
    for level @ (stacks, _, visit) in &visits {
        // A top level that never runs out has an infinite count, and all the time.
        let count = if log_count(level) == largest { 1.0 } else { (log_count(level) - largest).exp() };
        let ends = count * visit.log_runs_out.exp();
        cycle.time_at[*stacks] += count * visit.time;
        cycle.time_at[0] += ends * visit.then_down;
        cycle.attempts += count * visit.attempts + ends * attempt / chance;
        cycle.procs += count;
        cycle.maxed = if *stacks == single.max_stacks { count } else { 0.0 };
    }
    Ok(cycle)
}

/// `chance_when_down` is that of a due attempt with no stacks.
fn on_the_beat(single: &Single, stacks: usize, chance_when_down: f64) -> Result<Visit, Diagnostic> {
    let interval = single.interval(stacks)?;
    let interval_when_down = single.interval(0)?;
    let steps = snap_ticks(single.duration() / interval);
    let whole_steps = steps.floor();
    let partial = steps.fract();
    let first_attempt = single.first_attempt(interval);
    let rolls_while_up = (whole_steps - first_attempt + 1.0).max(0.0);

    let [attempt, chance] = if rolls_while_up > 0.0 { single.chances(stacks)? } else { [0.0; 2] };
    let log_runs_out = rolls_while_up * (-chance).ln_1p();
    let rolls = if chance > 0.0 { -log_runs_out.exp_m1() / chance } else { rolls_while_up };
    // The swing that is under way when the buff runs out goes on at the slower speed.
    let cooldown_left = (single.cooldown.ticks - single.duration()) / interval_when_down;
    let idle = snap_ticks((cooldown_left - (1.0 - partial)).max(0.0)).ceil();
    Ok(Visit {
        log_runs_out,
        time: interval * ((first_attempt - 1.0).min(whole_steps) + rolls + partial * log_runs_out.exp()),
        attempts: attempt * rolls,
        then_down: interval_when_down * (idle - partial + 1.0 / chance_when_down),
    })
}

/// `rate_when_down` is that of procs with no stacks.
fn at_random(single: &Single, stacks: usize, rate_when_down: f64) -> Result<Visit, Diagnostic> {
    let duration = single.duration();
    let cooldown = single.cooldown.ticks;
    let window = (duration - cooldown).max(0.0);
    let [attempts, rate] = if window > 0.0 { single.chances(stacks)? } else { [0.0; 2] };
    let rolling = if rate > 0.0 { -(-rate * window).exp_m1() / rate } else { window };
    Ok(Visit {
        log_runs_out: -rate * window,
        time: cooldown.min(duration) + rolling,
        attempts: attempts * rolling,
        then_down: (cooldown - duration).max(0.0) + 1.0 / rate_when_down,
    })
}
