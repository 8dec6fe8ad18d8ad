//! `Independent` stacks with a fixed chance: they number the procs of the last duration, up to the cap.

use procchain_model::Diagnostic;
use procchain_model::internal::snap_ticks;
use procchain_solver::internal::accurate_sum;

use super::cycle::Cycle;
use super::single::{Attempts, Single, ruled_out};

/// Counts whose chance is below this share of the likeliest one's are left at 0.
const NEGLIGIBLE: f64 = 1e-300;

/// From one due attempt to the next, or with `Random` triggers one second.
pub(super) fn cycle(single: &Single) -> Result<Cycle, Diagnostic> {
    if single.has_feedback() {
        return Err(ruled_out(&single.proc.span, "`Independent` stacks change the rate of their own proc"));
    }
    if single.cooldown.ticks > 0.0 {
        return Err(ruled_out(&single.cooldown.expr.span, "`Independent` stacks come with a cooldown"));
    }
    let [attempts, procs] = single.chances(0)?;
    let stacks = |counts: Counts| counts.as_stacks(single.per_apply, single.max_stacks);
    let (at_roll, time_at) = if let Attempts::Random(_) = single.attempts {
        let shares = stacks(Counts::poisson(procs * single.duration()));
        (shares.clone(), shares)
    } else {
        // For the partial step after each attempt, one more attempt is recent enough to count.
        let interval = single.interval(0)?;
        let steps = snap_ticks(single.duration() / interval);
        let [fewer, more] = [0.0, 1.0].map(|extra| stacks(Counts::binomial(steps.floor() + extra, procs)));
        let time_at = fewer
            .iter()
            .zip(more)
            .map(|(fewer, more)| interval * (fewer * (1.0 - steps.fract()) + more * steps.fract()))
            .collect();
        (fewer, time_at)
    };
    let reaches_cap = accurate_sum(at_roll[single.max_stacks - single.per_apply..].iter().copied());
    Ok(Cycle { time_at, attempts, procs, maxed: procs * reaches_cap })
}

/// A distribution of counts, by its likeliest count and the ratio of the chance of each count to that of the one
/// before.
///
/// Working outwards from the likeliest count needs no factorials, and keeps the digits of both tails.
pub(crate) struct Counts {
    likeliest: f64,
    ratio: Box<dyn Fn(f64) -> f64>,
}

impl Counts {
    fn poisson(mean: f64) -> Self {
        Self { likeliest: mean.floor(), ratio: Box::new(move |count| mean / count) }
    }

    pub fn binomial(trials: f64, chance: f64) -> Self {
        let ratio = move |count: f64| {
            if count > trials { 0.0 } else { (trials - count + 1.0) / count * chance / (1.0 - chance) }
        };
        Self { likeliest: ((trials + 1.0) * chance).floor().min(trials), ratio: Box::new(ratio) }
    }

    /// The chance of each stack count, where each of the counted procs gave `per_apply`.
    pub fn as_stacks(&self, per_apply: usize, cap: usize) -> Vec<f64> {
        let mut chances = vec![0.0; cap + 1];
        // Fifty standard deviations above the cap, no lower count has a chance that a float can hold.
        if self.likeliest - 50.0 * self.likeliest.sqrt() > cap as f64 {
            chances[cap] = 1.0;
            return chances;
        }
        let upwards = std::iter::successors(Some((self.likeliest, 1.0)), |&(count, weight)| {
            Some((count + 1.0, weight * (self.ratio)(count + 1.0)))
        });
        let downwards = std::iter::successors(Some((self.likeliest, 1.0)), |&(count, weight)| {
            (count > 0.0).then(|| (count - 1.0, weight / (self.ratio)(count)))
        });
        let matters = |&(_, weight): &(f64, f64)| weight > NEGLIGIBLE;
        for (count, weight) in upwards.take_while(matters).chain(downwards.skip(1).take_while(matters)) {
            chances[(count as usize).saturating_mul(per_apply).min(cap)] += weight;
        }
        let total = accurate_sum(chances.iter().copied());
        chances.iter().map(|weight| weight / total).collect()
    }
}
