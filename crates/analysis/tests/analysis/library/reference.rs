//! The mean stacks of an item's buff, with no code of the engine.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::facts::{Fact, Roll, Shape};

const BATCHES: usize = 40;
const SECONDS: f64 = 30_000.0;

/// With its standard error.
pub fn mean_stacks(fact: &Fact) -> (f64, f64) {
    let Fact { attempts, cooldown, duration, .. } = *fact;
    match (fact.roll, fact.shape) {
        // One buff in each cooldown and the wait that follows it.
        (Roll::Chance(chance), Shape::Stacks(1)) if cooldown >= duration => {
            (duration / (cooldown + 1.0 / (attempts * chance)), 0.0)
        }
        // It is down only if no proc came in the last duration.
        (Roll::Chance(chance), Shape::Stacks(1)) if cooldown == 0.0 => {
            (1.0 - (-attempts * chance * duration).exp(), 0.0)
        }
        _ => {
            let mut random = Random::seed_from_u64(1);
            let batches = [(); BATCHES].map(|()| simulated(fact, &mut random));
            let mean = batches.iter().sum::<f64>() / BATCHES as f64;
            let squares: f64 = batches.iter().map(|batch| (batch - mean).powi(2)).sum();
            (mean, (squares / (BATCHES * (BATCHES - 1)) as f64).sqrt())
        }
    }
}

fn simulated(fact: &Fact, random: &mut Random) -> f64 {
    let Fact { attempts, cooldown, duration, .. } = *fact;
    let (mut now, mut last_attempt, mut last_proc, mut stack_seconds) = (0.0, 0.0, 0.0, 0.0);
    // The buff as its latest application left it, and the charges towards the next.
    let (mut applied, mut stacks, mut charges) = (0.0, 0, 0);
    while now < SECONDS {
        now -= (1.0 - random.random::<f64>()).ln() / attempts;
        let left = (applied + duration - now).max(0.0);
        let chance = match fact.roll {
            Roll::Chance(chance) => chance,
            Roll::Rppm(per_minute) => {
                let rate = per_minute / 60.0;
                let bad_luck = 1.0 + 3.0 * (rate * f64::min(now - last_proc, 1000.0) - 1.5).max(0.0);
                rate * f64::min(now - last_attempt, 10.0) * bad_luck
            }
        };
        last_attempt = now;
        if random.random::<f64>() >= chance {
            continue;
        }
        charges = if now - last_proc > 60.0 { 1 } else { charges + 1 };
        last_proc = now;
        let is_applied = match fact.shape {
            Shape::Charges(needed) | Shape::Strikes(needed) => charges == needed,
            Shape::OneOfThree => random.random_range(0..3) == 0,
            Shape::Stacks(_) | Shape::Ramp(_) => true,
        };
        if is_applied {
            stack_seconds += match fact.shape {
                Shape::Ramp(mean) => mean * duration,
                Shape::Strikes(_) => 60.0,
                _ => f64::from(stacks) * f64::min(now - applied, duration),
            };
            let cap = if let Shape::Stacks(cap) = fact.shape { cap } else { 1 };
            stacks = if left > 0.0 { cap.min(stacks + 1) } else { 1 };
            (applied, charges) = (now, 0);
        }
        // Attempts have no memory, so those in the cooldown can be skipped.
        now += cooldown;
    }
    stack_seconds / now
}
