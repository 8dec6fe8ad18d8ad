//! Chains with no model behind them.

use procchain_analysis::{BareChain, Options, StochasticMatrix, compare_chain, solve_chain, until_in_chain};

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
