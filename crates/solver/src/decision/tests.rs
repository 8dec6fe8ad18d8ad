//! Best plays against every play there is, and against derivations.

use itertools::Itertools;
use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::play::Direction::{Highest, Lowest};
use super::play::{Direction, Objective, Play, best_play};
use super::process::DecisionProcess;
use crate::options::Options;

fn solve(process: &DecisionProcess, objective: Objective, direction: Direction) -> Play {
    best_play(process, objective, direction, &Options::default()).unwrap()
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64, seed: u64) {
    let is_near = found == expected || (found - expected).abs() <= tolerance * expected.abs().max(1.0);
    assert!(is_near, "seed {seed}: found {found}, expected {expected}");
}

/// Small and sparse, so that traps, free loops and ties are common. The goal is state 0.
fn random_process(seed: u64) -> (DecisionProcess, Vec<f64>) {
    let mut random = Random::seed_from_u64(seed);
    let states = random.random_range(2..=6);
    let mut state = |_| {
        let actions = random.random_range(1..=3);
        let mut action = |_| {
            let chances = [&[1.0][..], &[0.5, 0.5], &[0.1, 0.9], &[0.3, 0.3, 0.4]][random.random_range(0..4)];
            Vec::from_iter(chances.iter().map(|&chance| (random.random_range(0..states), chance)))
        };
        Vec::from_iter((0..actions).map(&mut action))
    };
    let process = DecisionProcess::new(Vec::from_iter((0..states).map(&mut state))).unwrap();
    let rewards =
        (0..process.actions()).map(|_| [0.0, 0.0, 0.0, 1.0, 2.5, 7.0, -1.0][random.random_range(0..7)]).collect();
    (process, rewards)
}

/// One play as a dense matrix, by rows, with its rewards.
struct Dense(DMatrix<f64>, DVector<f64>);

impl Dense {
    fn new(process: &DecisionProcess, rewards: &[f64], play: &[usize], ends_at_goal: bool) -> Self {
        let mut dense = Self(DMatrix::zeros(play.len(), play.len()), DVector::zeros(play.len()));
        dense.0[(0, 0)] = f64::from(ends_at_goal);
        for (state, &action) in play.iter().enumerate().skip(ends_at_goal.into()) {
            process.moves(action).for_each(|(target, chance)| dense.0[(state, target)] += chance);
            dense.1[state] = rewards[action];
        }
        dense
    }

    /// The limit of the powers of the lazy chain, which has the same long run and no period.
    fn limit(&self) -> DMatrix<f64> {
        let mut power = (&self.0 + DMatrix::identity(self.1.len(), self.1.len())) / 2.0;
        for _ in 0..40 {
            power = &power * &power;
            power.row_iter_mut().for_each(|mut row| row /= row.sum());
        }
        power
    }

    /// The total with each step discounted, or for 1 until the goal. It is right for the states that are sure of that.
    fn total(&self, discount: f64) -> DVector<f64> {
        let limit = if discount == 1.0 { self.limit() } else { 0.0 * &self.0 };
        let identity = DMatrix::identity(self.1.len(), self.1.len());
        (identity - discount * &self.0 + limit).lu().solve(&self.1).unwrap()
    }
}

/// The value of `objective` from each state under one play; NaN for a total that is not sure to end.
fn evaluate(process: &DecisionProcess, rewards: &[f64], objective: &Objective, play: &[usize]) -> DVector<f64> {
    let dense = Dense::new(process, rewards, play, !objective.goals().is_empty());
    match *objective {
        Objective::Chance { .. } => dense.limit().column(0).into(),
        Objective::Discounted { discount, .. } => dense.total(discount),
        Objective::Average { .. } => dense.limit() * &dense.1,
        _ => dense
            .total(1.0)
            .zip_map(&dense.limit().column(0), |total, chance| if chance > 1.0 - 1e-9 { total } else { f64::NAN }),
    }
}

#[test]
fn no_play_is_better_and_every_pick_among_the_best_actions_is_as_good() {
    let mut unlimited = 0;
    for seed in 0..400 {
        let (process, rewards) = random_process(seed);
        let states = 0..process.states();
        for objective in [
            Objective::Chance { goals: vec![0] },
            Objective::TotalUntil { goals: vec![0], rewards: rewards.clone() },
            Objective::Discounted { rewards: rewards.clone(), discount: 0.9 },
            Objective::Average { rewards: rewards.clone() },
        ] {
            let value_of = |play: Vec<usize>| evaluate(&process, &rewards, &objective, &play);
            let all = Vec::from_iter(
                states.clone().map(|state| process.actions_of(state)).multi_cartesian_product().map(value_of),
            );
            for (direction, sign) in [(Highest, 1.0), (Lowest, -1.0)] {
                let play = solve(&process, objective.clone(), direction);
                let picks = states.clone().map(|state| Vec::from_iter(play.best_actions(state, 0)));
                let picked = Vec::from_iter(picks.multi_cartesian_product().map(value_of));
                for state in states.clone() {
                    let best = sign * all.iter().map(|values| sign * values[state]).fold(f64::NEG_INFINITY, f64::max);
                    if sign * play.value(state, 0) == f64::INFINITY {
                        unlimited += 1;
                        assert!(best.is_finite(), "seed {seed}");
                        continue;
                    }
                    assert_near(play.value(state, 0), best, 1e-9, seed);
                    assert!(play.error_bound(state) < 1e-9, "seed {seed}");
                    picked
                        .iter()
                        .filter(|_| best.is_finite())
                        .for_each(|values| assert_near(values[state], best, 1e-9, seed));
                }
            }
        }
    }
    assert!(unlimited > 0);
}

/// Buying at state 1 and selling at state 2 can go on for ever before the goal.
#[test]
fn a_cycle_is_unlimited_only_if_it_gains() {
    let process = DecisionProcess::new([vec![[(0, 1.0)]], vec![[(2, 1.0)], [(0, 1.0)]], vec![[(1, 1.0)]]]).unwrap();
    let cost = |refund: f64| {
        let rewards = vec![0.0, 0.1 + 0.2, 5.0, -refund];
        solve(&process, Objective::TotalUntil { goals: vec![0], rewards }, Lowest).value(1, 0)
    };
    assert_eq!([0.2, 0.3, 0.3 + 1e-16, 0.3 + 1e-9].map(cost), [5.0, 5.0, 5.0, f64::NEG_INFINITY]);
}

/// Each round picks a coin, which counts only if 60 heads follow. So the better coin gains 1e-19 a round.
#[test]
fn an_edge_far_below_the_rounding_of_the_values_is_found() {
    let place = |run: usize, side: usize| if run == 60 { side } else { 3 + 2 * run + side };
    let coin = |wins: f64| vec![(place(0, 0), wins), (place(0, 1), 1.0 - wins)];
    let tosses = (0..120).map(|at| vec![vec![(2, 0.5), (place(at / 2 + 1, at % 2), 0.5)]]);
    let first = [vec![vec![(0, 1.0)]], vec![vec![(1, 1.0)]], vec![coin(0.6), coin(0.7), coin(0.5)]];
    let process = DecisionProcess::new(first.into_iter().chain(tosses)).unwrap();
    for (direction, chance) in [(Highest, 0.7), (Lowest, 0.5)] {
        assert_near(solve(&process, Objective::Chance { goals: vec![0] }, direction).value(2, 0), chance, 1e-9, 0);
    }
}

/// A fair walk from k to 0 or n takes k·(n − k) steps, and one that moves half the time twice as many.
#[test]
fn a_long_walk_takes_the_steps_of_its_formula() {
    let n: usize = 3000;
    let walk =
        |k: usize, moves: f64| vec![(k.max(1) - 1, moves / 2.0), ((k + 1).min(n), moves / 2.0), (k, 1.0 - moves)];
    let process = DecisionProcess::new((0..=n).map(|k| [walk(k, 0.5), walk(k, 1.0)])).unwrap();
    let steps = Objective::TotalUntil { goals: vec![0, n], rewards: vec![1.0; process.actions()] };
    for (direction, factor) in [(Lowest, 1.0), (Highest, 2.0)] {
        let play = solve(&process, steps.clone(), direction);
        assert_near(play.value(1000, 0), factor * 1000.0 * 2000.0, 1e-14, 0);
        assert!(play.error_bound(1000) < 1e-9 * play.value(1000, 0));
    }
}

/// Two steps left suit the sure way, and one only the gamble.
#[test]
fn the_best_action_can_depend_on_the_steps_left() {
    let from_start = vec![vec![(1, 1.0)], vec![(0, 0.3), (3, 0.7)]];
    let process =
        DecisionProcess::new([vec![vec![(3, 1.0)]], vec![vec![(0, 1.0)]], from_start, vec![vec![(3, 1.0)]]]).unwrap();
    let play = solve(&process, Objective::ChanceWithin { goals: vec![0], steps: 2 }, Highest);
    assert_eq!([0, 1].map(|step| (play.action(2, step), play.value(2, step))), [(2, 1.0), (3, 0.3)]);
}
