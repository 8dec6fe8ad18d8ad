//! The distribution after a given number of steps, `P^K·b`, however large that number is.
//!
//! A small chain is squared. A large one is stepped until it has *settled*. The states of a closed class with the
//! period d fall into d *phases*, which the chain goes round in turn. It has settled once nothing is left outside those
//! classes, and the chance in each phase is spread as the long run spreads it. From then on the phases only hand their
//! chances on, so any later step is known at once.

use crate::budget::{Cost, price};
use crate::classes::closed_classes_from;
use crate::columns::Columns;
use crate::error::SolveError;
use crate::options::Options;
use crate::squaring;
use crate::starts::long_run_from;
use crate::sum::{Sum, accurate_sum, normalise};

/// Work that nobody waits for. A way that takes no more is taken without a look for a quicker one.
const BRIEF_WORK: f64 = 1e8;

/// Finding the long run can cost so many steps, so with fewer to take it cannot pay.
const STEPS_OF_A_SOLVE: u64 = 1000;

/// A look at whether the chain has settled costs about two steps, so it comes after so many.
const STEPS_BETWEEN_LOOKS: u64 = 32;

/// The L1 distance within which it has, beside the error of the long run itself.
const SETTLED: f64 = 1e-13;

/// A distribution, and how it was found.
#[derive(Debug, Clone)]
pub struct After {
    /// The chance of each state.
    pub distribution: Vec<f64>,
    /// `steps`, `squaring` or `settling`.
    pub method: &'static str,
    /// An estimate of its L1 error.
    pub error_estimate: f64,
}

/// The distribution so many `steps` after an even start in `starts`, which are distinct states, and at least one.
///
/// # Errors
/// If the chain is too large to square, and does not settle within the limit on work.
pub fn after(columns: &Columns<f64>, starts: &[usize], steps: u64, options: &Options) -> Result<After, SolveError> {
    let mut current = vec![0.0; columns.states()];
    starts.iter().for_each(|&start| current[start] = 1.0 / starts.len() as f64);
    let step_work = columns.step_cost() * price::STEP;
    let squaring_work =
        squaring::work_of_steps(columns, steps).filter(|&work| options.budget.extended().affords(Cost::of_work(work)));
    let most_steps = match squaring_work {
        Some(work) if work <= BRIEF_WORK && work < steps as f64 * step_work => 0,
        // Stepping for no longer than squaring takes can at worst double the wait.
        work => (work.unwrap_or(f64::INFINITY).min(options.budget.work()) / step_work) as u64,
    };
    let may_settle = most_steps > 0 && steps > STEPS_OF_A_SOLVE && steps as f64 * step_work > BRIEF_WORK;
    let phases = may_settle.then(|| Phases::of(columns, starts, options)).flatten();

    let mut next = current.clone();
    let taken = steps.min(most_steps);
    for step in 0..taken {
        if step % STEPS_BETWEEN_LOOKS == 0 {
            options.progress.report("steps", step, Some(taken));
            if let Some(settled) = phases.as_ref().and_then(|phases| phases.if_settled(&current, steps - step)) {
                return Ok(settled);
            }
        }
        columns.step(&current, &mut next);
        std::mem::swap(&mut current, &mut next);
    }
    let (mut distribution, method, roundings) = match squaring_work {
        _ if taken == steps => (current, "steps", taken as f64),
        Some(_) => (
            squaring::after(columns, current, steps - taken),
            "squaring",
            taken as f64 + 64.0 * columns.states() as f64,
        ),
        None => return Err(SolveError::TooManySteps { limit: most_steps as usize }),
    };
    normalise(&mut distribution);
    Ok(After { distribution, method, error_estimate: f64::EPSILON * roundings.sqrt() })
}

/// The phases of the closed classes that can be reached, numbered on from class to class.
struct Phases {
    /// The first phase and the period of each class.
    classes: Vec<(usize, usize)>,
    /// For each state of one: its phase, and its share of that in the long run.
    of_states: Vec<Option<(usize, f64)>>,
    tolerance: f64,
}

impl Phases {
    /// `None` if the long run is out of reach.
    fn of(columns: &Columns<f64>, starts: &[usize], options: &Options) -> Option<Self> {
        let found = closed_classes_from(columns, starts.iter().copied());
        let roots = Vec::from_iter(found.iter().map(|class| class.states[0]));
        let long_run = long_run_from(columns, &roots, options).ok()?;
        let mut depths = vec![None; columns.states()];
        roots.iter().for_each(|&root| depths[root] = Some(0));
        for state in columns.reach(roots.iter().copied(), |_| true) {
            let deeper = depths[state].map(|depth: usize| depth + 1);
            columns.moves(state).for_each(|(target, _)| depths[target] = depths[target].or(deeper));
        }

        let (mut classes, mut of_states, mut first) = (Vec::new(), vec![None; columns.states()], 0);
        for class in &found {
            let of_a_phase =
                accurate_sum(class.states.iter().map(|&state| long_run.distribution[state])) / class.period as f64;
            for &state in &class.states {
                of_states[state] =
                    Some((first + depths[state]? % class.period, long_run.distribution[state] / of_a_phase));
            }
            classes.push((first, class.period));
            first += class.period;
        }
        // Each class had an equal part of that long run, so its own error may be so many times as large.
        let tolerance = (SETTLED + long_run.error_estimate * found.len() as f64).min(options.accepted());
        Some(Self { classes, of_states, tolerance })
    }

    /// The distribution so many `steps` after `current`, if that has settled. No step widens an L1 distance.
    fn if_settled(&self, current: &[f64], steps: u64) -> Option<After> {
        let mut sums = vec![Sum::default(); self.classes.last().map_or(0, |(first, period)| first + period)];
        for (place, &chance) in self.of_states.iter().zip(current) {
            place.iter().for_each(|&(phase, _)| sums[phase].add(chance));
        }
        let mut chances = Vec::from_iter(sums.into_iter().map(Sum::value));
        let spread = |chances: &[f64]| {
            Vec::from_iter(
                self.of_states.iter().map(|place| place.map_or(0.0, |(phase, share)| chances[phase] * share)),
            )
        };
        let distance: f64 =
            spread(&chances).iter().zip(current).map(|(settled, chance)| (settled - chance).abs()).sum();
        if distance > self.tolerance {
            return None;
        }
        for &(first, period) in &self.classes {
            chances[first..first + period].rotate_right((steps % period as u64) as usize);
        }
        let mut distribution = spread(&chances);
        normalise(&mut distribution);
        Some(After { distribution, method: "settling", error_estimate: self.tolerance })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A move with the chance p each way is 1/2 − (1 − 2p)^K/2 to have changed sides.
    #[test]
    fn a_rare_move_keeps_its_digits_over_a_huge_number_of_steps() {
        let columns = Columns::collect([[(0, 1.0), (1, 1e-18)], [(1, 1.0), (0, 1e-18)]]);
        let found = after(&columns, &[0], 10_u64.pow(18), &Options::default()).unwrap();
        assert!((found.distribution[1] - (0.5 - 0.5 * (-2.0_f64).exp())).abs() < 1e-13, "{found:?}");
    }

    /// State 0 waits for heads, and then joins three layers that go round, each spread evenly. It joins the first at
    /// step k with the chance 2^−k, so after 3n steps the layers hold 1/7, 2/7 and 4/7.
    #[test]
    fn a_large_chain_with_a_period_is_known_at_any_step() {
        const LAYER: u32 = 1024;
        let onward = |state: u32| {
            let next = 1 + (state / LAYER + 1) % 3 * LAYER;
            vec![(next + 2 * state % LAYER, 0.5), (next + (2 * state + 1) % LAYER, 0.5)]
        };
        let columns = Columns::collect([vec![(0, 0.5), (1, 0.5)]].into_iter().chain((0..3 * LAYER).map(onward)));
        for (more, sevenths) in [(0, [1.0, 2.0, 4.0]), (1, [4.0, 1.0, 2.0])] {
            let found = after(&columns, &[0], 3 * 10_u64.pow(18) + more, &Options::default()).unwrap();
            for (layer, sevenths) in found.distribution[1..].chunks(LAYER as usize).zip(sevenths) {
                assert!(layer.iter().all(|chance| (chance * f64::from(LAYER) - sevenths / 7.0).abs() < 1e-12));
            }
        }
    }

    #[test]
    fn a_large_chain_that_does_not_settle_in_time_is_refused() {
        let ring = Columns::collect((0..3000).map(|state| [(state, 0.5), ((state + 1) % 3000, 0.5)]));
        let mut options = Options::default();
        options.budget = options.budget.capped(1e7);
        assert!(matches!(after(&ring, &[0], 1 << 40, &options), Err(SolveError::TooManySteps { .. })));
    }
}
