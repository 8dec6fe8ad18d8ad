//! `mixing`, on chains whose modes are known.

use procchain_analysis::{BareChain, Mixing, Options, StochasticMatrix, mixing, mixing_of_chain};

use crate::{assert_near, single};

fn of(
    states: usize,
    moves: impl IntoIterator<Item = (usize, usize, f64)>,
    start: usize,
    steps: Option<usize>,
) -> Mixing {
    mixing_of_chain(
        &BareChain::new(StochasticMatrix::from_transitions(states, moves).unwrap(), start),
        steps,
        &Options::default(),
    )
    .unwrap()
}

#[test]
fn a_slow_chain_is_followed_far_past_its_list() {
    let leave = 1e-9;
    let found = of(2, [(0, 0, 1.0 - leave), (0, 1, leave), (1, 0, leave), (1, 1, 1.0 - leave)], 0, Some(2));
    assert_eq!(found.distance.len(), 3);
    assert_near(found.steps_to["0.01"].unwrap(), (0.02_f64 + 2e-12).ln() / (-2.0 * leave).ln_1p() + 0.5, 1.0);
    assert_near(found.second_eigenvalue.unwrap(), 1.0 - 2.0 * leave, 1e-15);
}

#[test]
fn a_complex_pair_has_its_modulus() {
    let ring = (0..7).flat_map(|state| [(state, state, 0.5), (state, (state + 1) % 7, 0.5)]);
    assert_near(of(7, ring, 0, None).second_eigenvalue.unwrap(), (std::f64::consts::PI / 7.0).cos(), 1e-9);
}

#[test]
fn a_mode_that_the_start_has_no_part_in_is_still_found() {
    let line = [(0, 0, 0.75), (0, 1, 0.25), (1, 0, 0.25), (1, 1, 0.5), (1, 2, 0.25), (2, 1, 0.25), (2, 2, 0.75)];
    assert_near(of(3, line, 1, None).second_eigenvalue.unwrap(), 0.75, 1e-9);
}

#[test]
fn a_countdown_has_no_false_eigenvalue() {
    for chance in [0.01, 0.1, 0.5] {
        let found =
            mixing(&single("tick: 1", "duration: 60", &format!("roll: Chance({chance})")), None, &Options::default())
                .unwrap();
        assert!(found.second_eigenvalue.is_none() && found.reason.is_some() && found.distance.len() <= 61, "{found:?}");
    }
}

#[test]
fn periods_are_averaged_over_their_common_multiple() {
    let cycles = [(0, 1, 0.5), (0, 3, 0.5), (1, 2, 1.0), (2, 1, 1.0), (3, 4, 1.0), (4, 5, 1.0), (5, 3, 1.0)];
    let found = of(6, cycles, 0, None);
    assert_eq!(
        found.classes.iter().map(|class| (class.states, class.period, class.chance)).collect::<Vec<_>>(),
        [(2, 2, 0.5), (3, 3, 0.5)]
    );
    assert_near(found.distance[0], 1.0 / 6.0, 1e-15);
    assert_eq!((found.distance.len(), found.second_eigenvalue), (2, Some(1.0)));
}
