//! Chains with no model behind them.

use procchain_analysis::{Analysis, BareChain, Options, StochasticMatrix, compare_chain, solve_chain, until_in_chain};

use crate::assert_near;

/// A fair walk between two ends that are never left.
fn ruin(last: usize, start: usize) -> BareChain {
    let moves = (1..last)
        .flat_map(|state| [(state, state - 1, 0.5), (state, state + 1, 0.5)])
        .chain([(0, 0, 1.0), (last, last, 1.0)]);
    BareChain::new(StochasticMatrix::from_transitions(last + 1, moves).unwrap(), start)
}

#[test]
fn the_gamblers_ruin_given_a_win() {
    let mut chain = ruin(30, 10);
    chain.rewards.insert("bets".to_owned(), vec![2.0; 31]);
    let way = until_in_chain(&chain, &[30], Some(20), &Options::default()).unwrap();
    assert_near(way.chance, 1.0 / 3.0, 1e-14);
    assert_near(way.within.unwrap(), 0.5_f64.powi(20), 1e-20);
    // Given a win, the walk from i to n takes (n² − i²) / 3 steps.
    assert_near(way.steps.unwrap().mean, 800.0 / 3.0, 1e-10);
    assert_near(way.gains["bets"].total.unwrap(), 1600.0 / 3.0, 1e-10);
}

#[test]
fn classes_out_of_reach_are_counted() {
    let [inside, at_an_end] = [2, 4].map(|start| solve_chain(&ruin(4, start), &Options::default()).unwrap());
    assert_eq!(
        (inside.classes.len(), inside.unreached_classes, at_an_end.classes.len(), at_an_end.unreached_classes),
        (2, 0, 1, 1)
    );
    let compared = compare_chain(&ruin(4, 1), &Options::default()).unwrap();
    assert!(compared.agree && compared.methods.len() == 4);
}

fn starting_in(mut chain: BareChain, starts: &[usize]) -> BareChain {
    chain.start = starts[0];
    chain.other_starts = starts[1..].to_vec();
    chain
}

#[test]
fn several_starts_are_weighted_by_their_chance_of_the_goal() {
    let mut chain = starting_in(ruin(30, 0), &[20, 0, 30, 10, 20]);
    chain.rewards.insert("bets".to_owned(), vec![2.0; 31]);
    let way = until_in_chain(&chain, &[30], Some(10), &Options::default()).unwrap();
    // From 0, 10, 20 and 30, a win has a chance of 0, 1/3, 2/3 and 1, and takes 800/3, 500/3 and 0 steps.
    assert_near(way.chance, 0.5, 1e-14);
    assert_near(way.within.unwrap(), (1.0 + 0.5_f64.powi(10)) / 4.0, 1e-15);
    assert_near(way.steps.unwrap().mean, 100.0, 1e-10);
    assert_near(way.gains["bets"].total.unwrap(), 200.0, 1e-10);
}

#[test]
fn a_start_at_the_goal_takes_no_steps() {
    // Half the time no steps, and else a geometric wait, whose moments are 1/p and (2 − p)/p².
    for chance in [1.0, 0.25, 1e-9] {
        let moves = [(0, 0, 1.0 - chance), (0, 1, chance), (1, 1, 1.0)];
        let chain = starting_in(BareChain::new(StochasticMatrix::from_transitions(2, moves).unwrap(), 0), &[0, 1]);
        let way = until_in_chain(&chain, &[1], Some(3), &Options::default()).unwrap();
        let steps = way.steps.unwrap();
        assert_eq!((way.chance, steps.quantiles["0.5"]), (1.0, Some(0.0)));
        assert_near(way.within.unwrap(), 1.0 - (1.0 - chance).powi(3) / 2.0, 1e-15);
        assert_near(steps.mean * chance, 0.5, 1e-14);
        assert_near(steps.sd * chance, (0.75 - chance / 2.0).sqrt(), 1e-12);
        let until_a_fifth_is_left = (0.2_f64.ln() / (-chance).ln_1p()).ceil().max(1.0);
        assert_near(steps.quantiles["0.9"].unwrap(), until_a_fifth_is_left, 1e-9 / chance);
    }
    let at_either_end = until_in_chain(&starting_in(ruin(4, 0), &[0, 4]), &[4], None, &Options::default()).unwrap();
    assert_eq!((at_either_end.chance, at_either_end.steps.unwrap().mean), (0.5, 0.0));
}

#[test]
fn one_rare_start_at_the_goal_shows_in_the_spread() {
    // Every other start takes one step, so the steps are a coin with a chance of 1/n of 0.
    let states = 100_000;
    let matrix = StochasticMatrix::from_transitions(states, (0..states).map(|state| (state, 0, 1.0))).unwrap();
    let chain = starting_in(BareChain::new(matrix, 0), &Vec::from_iter(0..states));
    let steps = until_in_chain(&chain, &[0], None, &Options::default()).unwrap().steps.unwrap();
    assert_near(steps.sd, (1e-5_f64 * (1.0 - 1e-5)).sqrt(), 1e-12);
}

#[test]
fn an_even_start_is_forgotten_at_the_second_eigenvalue() {
    // The long run is (3/4, 1/4), and each step keeps 0.9 − 0.3 of a difference.
    let matrix = StochasticMatrix::from_transitions(2, [(0, 0, 0.9), (0, 1, 0.1), (1, 0, 0.3), (1, 1, 0.7)]).unwrap();
    let chain = starting_in(BareChain::new(matrix, 0), &[0, 1]);
    let mixing = Analysis::of(&chain).mixing(Some(3)).unwrap();
    (0..).zip(&mixing.distance).for_each(|(step, &distance)| assert_near(distance, 0.25 * 0.6_f64.powi(step), 1e-15));
    assert_near(mixing.second_eigenvalue.unwrap(), 0.6, 1e-12);
}

#[test]
fn every_start_must_be_a_state() {
    let chain = starting_in(ruin(4, 0), &[1, 5]);
    let analysis = Analysis::of(&chain);
    assert!(analysis.long_run().is_err() && analysis.until(&[0], None).is_err() && analysis.mixing(None).is_err());
}
