//! Chains whose long run can be derived on paper, by every method.

use nalgebra_sparse::CscMatrix;
use procchain_solver::{MatrixError, Method, Options, SolveError, StochasticMatrix, closed_classes, long_run};

const METHODS: [Method; 5] = [Method::Auto, Method::Lu, Method::Power, Method::Condense, Method::Iterate];

fn options(method: Method) -> Options {
    let mut options = Options::default();
    options.method = method;
    options
}

/// Whatever a state's moves leave over stays in it.
fn chain(states: usize, moves: impl IntoIterator<Item = (usize, usize, f64)>) -> StochasticMatrix {
    let mut moves: Vec<_> = moves.into_iter().collect();
    let mut staying = vec![1.0; states];
    moves.iter().for_each(|&(from, _, chance)| staying[from] -= chance);
    moves.extend(staying.iter().enumerate().filter(|(_, p)| **p > 1e-15).map(|(state, &p)| (state, state, p)));
    StochasticMatrix::from_transitions(states, moves).unwrap()
}

/// One buff of `ticks` ticks, refreshed with chance `p`; the last state is "down".
fn countdown(ticks: usize, p: f64) -> StochasticMatrix {
    chain(ticks + 1, (0..=ticks).flat_map(|state| [(state, 0, p), (state, (state + 1).min(ticks), 1.0 - p)]))
}

#[track_caller]
fn assert_long_run(matrix: &StochasticMatrix, start: usize, methods: &[Method], expected: &[f64]) {
    for &method in methods {
        let solution = long_run(matrix, start, &options(method)).unwrap_or_else(|error| panic!("{error}"));
        let error: f64 = solution.distribution.iter().zip(expected).map(|(a, b)| (a - b).abs()).sum();
        assert!(error < 1e-11, "{method} is off by {error:e}");
        assert!(error <= 10.0 * solution.error_estimate, "{method}: {error:e} > {:e}", solution.error_estimate);
    }
}

#[test]
fn a_countdown_is_geometric() {
    assert_long_run(&countdown(5, 0.1), 5, &METHODS, &[0.1, 0.09, 0.081, 0.0729, 0.06561, 0.59049]);
}

#[test]
fn a_short_way_into_a_long_countdown_gets_no_share() {
    // States 0 and 1 lead into the middle of a countdown, which has the states from 2 on.
    for (ticks, p) in [(100, 0.1), (2000, 0.25)] {
        let counting = (0..=ticks).flat_map(|left| [(left + 2, 2, p), (left + 2, (left + 1).min(ticks) + 2, 1.0 - p)]);
        let matrix = chain(ticks + 3, counting.chain([(0, 1, 0.5), (0, 40, 0.25), (1, 0, 0.5), (1, 50, 0.5)]));
        let mut expected = vec![0.0; 2];
        expected.extend((0..=ticks).map(|misses| (1.0 - p).powi(misses as i32) * if misses < ticks { p } else { 1.0 }));
        for method in [Method::Auto, Method::Lu, Method::Condense, Method::Iterate] {
            assert_long_run(&matrix, 0, &[method], &expected);
            assert_eq!(long_run(&matrix, 0, &options(method)).unwrap().distribution[..2], [0.0; 2]);
        }
        // Condensing keeps the digits of a share of 1e-250.
        let down = long_run(&matrix, 0, &options(Method::Condense)).unwrap().distribution[ticks + 2];
        assert!((down / expected[ticks + 2] - 1.0).abs() < 1e-11, "{down:e}");
    }
}

#[test]
fn a_single_state_holds_all_the_time() {
    assert_long_run(&chain(1, []), 0, &METHODS, &[1.0]);
}

#[test]
fn a_periodic_chain_gives_its_time_average() {
    let matrix = chain(4, [(0, 1, 0.25), (0, 2, 0.75), (1, 3, 1.0), (2, 3, 1.0), (3, 0, 1.0)]);
    assert_eq!(closed_classes(&matrix, 0).unwrap()[0].period, 3);
    assert_long_run(&matrix, 0, &METHODS, &[1.0 / 3.0, 1.0 / 12.0, 0.25, 1.0 / 3.0]);
}

#[test]
fn closed_classes_are_weighted_by_the_chance_of_ending_there() {
    let matrix = chain(5, [(0, 1, 0.1), (0, 2, 0.3), (2, 3, 1.0), (3, 2, 1.0)]);
    let classes: Vec<_> = closed_classes(&matrix, 0).unwrap().into_iter().map(|c| (c.states, c.period)).collect();
    assert_eq!(classes, [(vec![1], 1), (vec![2, 3], 2)]);
    assert_long_run(&matrix, 0, &METHODS, &[0.0, 0.25, 0.375, 0.375, 0.0]);
    assert_long_run(&matrix, 3, &METHODS, &[0.0, 0.0, 0.5, 0.5, 0.0]);
}

#[test]
fn a_fair_gambler_is_ruined_in_proportion_to_the_stake() {
    let matrix = chain(2001, (1..2000).flat_map(|state| [(state, state - 1, 0.5), (state, state + 1, 0.5)]));
    let mut expected = vec![0.0; 2001];
    expected[0] = 0.75;
    expected[2000] = 0.25;
    assert_long_run(&matrix, 500, &METHODS, &expected);
}

#[test]
fn a_very_long_wait_does_not_blur_the_weights() {
    let matrix = chain(4, [(0, 1, 1.0), (1, 0, 1.0), (1, 2, 1e-200), (1, 3, 3e-200)]);
    assert_long_run(&matrix, 0, &METHODS, &[0.0, 0.0, 0.25, 0.75]);
}

/// Two pairs that swap freely, joined by moves of `weak` one way and three times that the other.
fn two_blocks(weak: f64) -> StochasticMatrix {
    chain(4, [(0, 1, 0.3), (1, 0, 0.3), (2, 3, 0.7), (3, 2, 0.7), (1, 2, weak), (2, 1, 3.0 * weak)])
}

#[test]
fn a_nearly_decomposable_chain_is_solved_by_every_method() {
    assert_long_run(&two_blocks(1e-14), 0, &METHODS, &[0.375, 0.375, 0.125, 0.125]);
}

#[test]
fn lu_refuses_a_coupling_that_is_lost_in_rounding() {
    let matrix = two_blocks(1e-30);
    assert!(matches!(long_run(&matrix, 0, &options(Method::Lu)), Err(SolveError::Inaccurate { .. })));
    assert_long_run(&matrix, 0, &[Method::Auto, Method::Power, Method::Iterate], &[0.375, 0.375, 0.125, 0.125]);
}

#[test]
fn a_large_nearly_decomposable_chain_does_not_fool_the_default() {
    // Each block is a sum of permutations, so uniform inside.
    let size = 1009;
    let block = |base: usize| {
        (0..size).flat_map(move |i| [2, 5, 11].map(|factor| (base + i, base + (i * factor + 1) % size, 0.25)))
    };
    let matrix = chain(2 * size, block(0).chain(block(size)).chain([(0, size, 1e-14), (size, 0, 3e-14)]));
    let expected = [vec![0.75 / size as f64; size], vec![0.25 / size as f64; size]].concat();
    assert_long_run(&matrix, 0, &[Method::Auto, Method::Iterate], &expected);
    let mut limited = options(Method::Power);
    limited.max_iterations = Some(500);
    assert!(matches!(long_run(&matrix, 0, &limited), Err(SolveError::NotConverged { .. })));
}

#[test]
fn tiny_probabilities_keep_their_digits() {
    let solution = long_run(&countdown(3000, 0.1), 0, &Options::default()).unwrap();
    assert!((solution.distribution[3000] / 0.9_f64.powi(3000) - 1.0).abs() < 1e-12);
}

#[test]
fn two_wells_are_weighed_though_both_barriers_underflow() {
    // Each well is left after 1100 or 1101 tails in a row, so the second holds the chain twice as long.
    let well = |first: usize, depth: usize, exit: usize| {
        let last = first + depth - 1;
        (first..=last)
            .flat_map(move |state| [(state, first, 0.5), (state, if state == last { exit } else { state + 1 }, 0.5)])
    };
    let matrix = chain(2201, well(0, 1100, 1100).chain(well(1100, 1101, 0)));
    for method in [Method::Auto, Method::Iterate] {
        let solution = long_run(&matrix, 0, &options(method)).unwrap();
        assert!((solution.distribution[..1100].iter().sum::<f64>() - 1.0 / 3.0).abs() < 1e-13);
    }
}

#[test]
fn a_long_birth_and_death_chain_is_geometric() {
    let states = 20_000;
    let matrix = chain(states, (1..states).flat_map(|state| [(state - 1, state, 0.4), (state, state - 1, 0.2)]));
    let expected: Vec<f64> = (0..states).map(|state| 0.5_f64.powi((states - state) as i32)).collect();
    assert_long_run(&matrix, 0, &[Method::Auto, Method::Condense, Method::Lu], &expected);
}

#[test]
fn a_path_of_a_million_states_needs_no_recursion() {
    let solution = long_run(&countdown(1_000_000, 1e-6), 0, &Options::default()).unwrap();
    assert!((solution.distribution[1_000_000] - (1e6 * (-1e-6_f64).ln_1p()).exp()).abs() < 1e-12);
}

#[test]
fn too_few_iterations_give_an_error_and_no_number() {
    let mut options = options(Method::Power);
    options.max_iterations = Some(3);
    assert!(matches!(long_run(&countdown(50, 0.02), 0, &options), Err(SolveError::NotConverged { .. })));
}

#[test]
fn a_high_power_has_the_steady_state_in_every_column() {
    let matrix = countdown(5, 0.1);
    for exponent in [200, u64::MAX] {
        assert!(matrix.dense_power(exponent).unwrap().row(5).iter().all(|down| (down - 0.59049).abs() < 1e-14));
    }
    assert!((matrix.dense_power(3).unwrap()[(3, 0)] - 0.729).abs() < 1e-15);
    assert!(matrix.dense_power(0).unwrap().is_identity(0.0));
}

#[test]
fn matrices_convert_to_and_from_nalgebra_sparse() {
    let csc = countdown(2, 0.25).to_csc();
    assert_eq!(csc.get_entry(1, 0).unwrap().into_value(), 0.75);
    assert_eq!(StochasticMatrix::try_from(&csc).unwrap().moves_from(2), [(0, 0.25), (2, 0.75)]);
}

#[test]
fn bad_matrices_are_refused() {
    let refusal = |moves: &[(usize, usize, f64)]| StochasticMatrix::from_transitions(2, moves.to_vec()).unwrap_err();
    assert!(matches!(refusal(&[(0, 0, 1.0), (1, 0, 0.9)]), MatrixError::Sum { state: 1, .. }));
    assert!(matches!(refusal(&[(0, 0, 1.5), (0, 1, -0.5)]), MatrixError::NotAProbability { .. }));
    assert!(matches!(refusal(&[(0, 0, f64::NAN)]), MatrixError::NotAProbability { .. }));
    assert!(matches!(refusal(&[(0, 2, 1.0)]), MatrixError::NoSuchState { state: 2, .. }));
    assert!(matches!(StochasticMatrix::try_from(&CscMatrix::zeros(2, 3)), Err(MatrixError::Shape { .. })));
    assert!(matches!(long_run(&chain(1, []), 1, &Options::default()), Err(SolveError::NoSuchStart { .. })));
}

#[test]
fn a_bottleneck_too_large_to_condense_is_still_iterated() {
    let size = 10_007;
    let block = |base: usize| {
        (0..size).flat_map(move |i| [2, 5, 11].map(|factor| (base + i, base + (i * factor + 1) % size, 0.25)))
    };
    let matrix = chain(2 * size, block(0).chain(block(size)).chain([(0, size, 0.05), (size, 0, 0.15)]));
    let expected = [vec![0.75 / size as f64; size], vec![0.25 / size as f64; size]].concat();
    assert_eq!(long_run(&matrix, 0, &Options::default()).unwrap().method, Method::Iterate);
    assert_long_run(&matrix, 0, &[Method::Auto], &expected);
}

/// A walk on a box that drifts towards its first corner, and its long run, which is geometric along each axis.
fn walk(side: usize, dimensions: u32, ratio: f64) -> (StochasticMatrix, Vec<f64>) {
    let states = side.pow(dimensions);
    let down = 1.0 / (f64::from(dimensions) * (1.0 + ratio));
    let places = move |state: usize| (0..dimensions).map(move |axis| (side.pow(axis), state / side.pow(axis) % side));
    let moves = (0..states).flat_map(|state| {
        places(state).flat_map(move |(stride, place)| {
            [
                (state, if place + 1 < side { state + stride } else { state }, ratio * down),
                (state, if place > 0 { state - stride } else { state }, down),
            ]
        })
    });
    let weights: Vec<f64> =
        (0..states).map(|state| places(state).map(|(_, place)| ratio.powi(place as i32)).product()).collect();
    let total: f64 = weights.iter().sum();
    (StochasticMatrix::from_transitions(states, moves).unwrap(), weights.iter().map(|weight| weight / total).collect())
}

#[test]
fn queues_and_planes_are_factorised_and_cubes_are_iterated() {
    for (side, dimensions, ratio, method) in [
        (20_000, 1, 0.999, Method::Lu),
        (120, 2, 0.98, Method::Lu),
        (120, 2, 1.5, Method::Lu),
        (32, 3, 0.95, Method::Iterate),
    ] {
        let (matrix, expected) = walk(side, dimensions, ratio);
        let solution = long_run(&matrix, 0, &Options::default()).unwrap();
        let error: f64 =
            solution.distribution.iter().zip(expected).map(|(found, expected)| (found - expected).abs()).sum();
        assert!(solution.method == method && error < 1e-10, "{side}^{dimensions} by {}: {error:e}", solution.method);
    }
}

#[test]
fn a_limit_on_sweeps_holds_and_has_no_fallback() {
    let (matrix, _) = walk(12, 3, 0.95);
    for most in [3, 20, 60, 1000] {
        let mut limited = options(Method::Iterate);
        limited.max_iterations = Some(most);
        match long_run(&matrix, 0, &limited) {
            Ok(solution) => assert!(most > 3 && solution.method == Method::Iterate && solution.iterations <= most),
            Err(fault) => assert!(most < 1000 && matches!(fault, SolveError::NotConverged { .. }), "{fault}"),
        }
    }
}
