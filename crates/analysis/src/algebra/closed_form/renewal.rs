//! Rolls with a memory that each proc wipes, so that gaps are independent: uptime is `E[min(G, D)] / E[G]`.

use procchain_model::Diagnostic;
use procchain_model::internal::{BadLuck, Roll, Set, bad_luck_boost, snap_ticks};
use procchain_solver::internal::Sum;
use rustc_hash::FxHashMap;

use super::cycle::Cycle;
use super::single::{Single, ruled_out};

/// The most terms of the series to sum.
const MAX_TERMS: usize = 20_000_000;

/// What a roll remembers within one gap, in steps and in attempts.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Memory {
    since_attempt: u32,
    misses: u32,
    /// `Accumulated` time, in whole picoseconds so that equal sums are one term.
    accumulated: u64,
}

/// From one proc to the next.
pub(super) fn cycle(single: &Single) -> Result<Cycle, Diagnostic> {
    if single.has_feedback() {
        return Err(ruled_out(
            &single.proc.span,
            "the buff changes a roll that has a memory, so the gaps depend on each other",
        ));
    }
    let interval = single.interval(0)?;
    let duration = snap_ticks(single.duration() / interval);
    let first_attempt = single.first_attempt(interval);
    let attempt = single.situation(0).chance(&single.proc.attempt_chance, Set::default())?;
    let hazard = Hazard::new(single)?;

    let [mut up, mut down, mut attempts, mut refreshed] = [Sum::default(); 4];
    up.add(first_attempt.min(duration));
    down.add((first_attempt - duration).max(0.0));
    let mut runs_out = 1.0;
    let mut waiting =
        FxHashMap::from_iter([(Memory { since_attempt: hazard.capped(first_attempt), ..Memory::default() }, 1.0)]);
    let mut step = first_attempt;
    let mut terms = 0;
    while !waiting.is_empty() {
        terms += waiting.len();
        if terms > MAX_TERMS || attempt == 0.0 {
            return Err(ruled_out(&single.proc.span, "the gaps are too long to sum"));
        }
        let mut next = FxHashMap::default();
        for (memory, chance) in waiting {
            let (success, after_miss) = hazard.attempt(memory, step);
            attempts.add(chance * attempt);
            refreshed.add(if step <= duration { chance * attempt * success } else { 0.0 });
            let skipped = Memory { since_attempt: hazard.capped(f64::from(memory.since_attempt) + 1.0), ..memory };
            *next.entry(skipped).or_insert(0.0) += chance * (1.0 - attempt);
            *next.entry(after_miss).or_insert(0.0) += chance * attempt * (1.0 - success);
        }
        next.retain(|_, chance| *chance > 1e-22);
        let surviving: f64 = next.values().sum();
        let covered = (duration - step).clamp(0.0, 1.0);
        up.add(surviving * covered);
        down.add(surviving * (1.0 - covered));
        runs_out = if step <= duration { surviving } else { runs_out };
        waiting = next;
        step += 1.0;
    }

    // The stack count after a proc is one more than the run of refreshes before it.
    let reaches = |stacks: usize| refreshed.value().powi(stacks as i32 - 1);
    let level = |stacks| up.value() * reaches(stacks) * if stacks < single.max_stacks { runs_out } else { 1.0 };
    let time_at =
        [down.value()].into_iter().chain((1..=single.max_stacks).map(level)).map(|steps| steps * interval).collect();
    Ok(Cycle { time_at, attempts: attempts.value(), procs: 1.0, maxed: reaches(single.max_stacks.max(1)) })
}

/// The chance of each attempt, given that none has succeeded since the last proc.
struct Hazard<'a> {
    roll: &'a Roll<f64>,
    step_seconds: f64,
    per_second: f64,
    /// Steps since an attempt past which nothing changes.
    longest_gap: f64,
}

impl<'a> Hazard<'a> {
    fn new(single: &Single<'a>) -> Result<Self, Diagnostic> {
        let roll = &single.proc.roll;
        let step_seconds = single.interval(0)? * single.rules.unit();
        let (per_second, longest_gap) = match roll.as_rppm() {
            Some(rppm) => (
                single.situation(0).rate(&rppm.rate, Set::default())? / 60.0,
                (rppm.max_gap.seconds / step_seconds).ceil(),
            ),
            None => (0.0, 1.0),
        };
        Ok(Self { roll, step_seconds, per_second, longest_gap })
    }

    fn capped(&self, steps: f64) -> u32 {
        steps.min(self.longest_gap) as u32
    }

    /// The chance of an attempt `step` steps after the proc, and the memory one step after it misses.
    fn attempt(&self, memory: Memory, step: f64) -> (f64, Memory) {
        let mut after = Memory { since_attempt: 1, ..memory };
        let chance = match self.roll {
            Roll::Pity(pity) => {
                after.misses += 1;
                pity.chance(after.misses.into())
            }
            Roll::Rppm(rppm) => {
                let gap = f64::from(memory.since_attempt) * self.step_seconds;
                let max_gap = rppm.max_gap.seconds;
                let unlucky_for = match rppm.bad_luck {
                    BadLuck::Off => 0.0,
                    BadLuck::Clock => step * self.step_seconds,
                    BadLuck::Accumulated => {
                        after.accumulated = after.accumulated.saturating_add((gap.min(max_gap) * 1e12).round() as u64);
                        after.accumulated as f64 / 1e12
                    }
                };
                let boost = bad_luck_boost(self.per_second, unlucky_for);
                (self.per_second * gap.min(max_gap) * boost).min(1.0)
            }
            Roll::Chance(_) | Roll::Ppm { .. } | Roll::Deck { .. } => {
                unreachable!("only `Pity` and `Rppm` renew at each proc")
            }
        };
        (chance, after)
    }
}
