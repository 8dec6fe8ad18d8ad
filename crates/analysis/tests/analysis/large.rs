//! The shortcuts that only large chains take: folded countdowns, and steps in another order on all cores.

use std::collections::BTreeMap;

use procchain_analysis::{Method, Options, fight, solve};
use procchain_builder::internal::{ExtraMemory, FoldedChain, Part, PartChain, Rewards};
use procchain_model::internal::rules_of;
use procchain_solver::internal::{Columns, long_run_of_columns, long_run_with_ages};

use crate::random_model::RandomModel;
use crate::{assert_near, by, distance, model, single};

/// The share of time with each timeline, and the rate of each event, by name.
fn long_run_rewards(columns: &Columns<f64>, rewards: &Rewards<f64>) -> BTreeMap<String, f64> {
    let mean = rewards.mean(&long_run_of_columns(columns, 0, &Default::default()).unwrap().distribution);
    let timelines = rewards.timelines.iter().map(|timeline| format!("{timeline:?}")).zip(mean.timelines);
    let mut figures = BTreeMap::new();
    for (name, figure) in
        timelines.chain(mean.events.iter().enumerate().map(|(index, event)| (index.to_string(), event.1)))
    {
        *figures.entry(name).or_default() += figure;
    }
    figures
}

#[test]
fn a_folded_chain_has_the_long_run_and_the_size_of_the_whole_one() {
    let mut options = Options::default().builder;
    options.max_states = 5000;
    options.skips_advice = true;
    let mut compared = 0;
    let mut shortened = 0;
    for seed in 0..600 {
        let text = RandomModel::new(seed).text();
        let model = model(&text);
        let rules = rules_of(&model);
        let part = Part::whole(rules_of(&model));
        let Ok(whole) = PartChain::build(&model, rules, part, ExtraMemory::default(), &options) else { continue };
        let Some(folded) = FoldedChain::build_even_if_small(rules, part, &options) else { continue };
        assert_eq!(
            (folded.states, folded.transitions),
            (whole.columns.states(), whole.columns.transitions()),
            "{text}"
        );
        let found = long_run_rewards(&folded.columns, &folded.rewards);
        let expected = long_run_rewards(&whole.columns, &whole.rewards);
        assert!(found.keys().eq(expected.keys()), "{text}");
        assert!(
            found.values().zip(expected.values()).all(|(a, b)| (a - b).abs() <= 1e-10 * b.abs().max(1.0)),
            "{text}"
        );
        compared += 1;
        shortened += usize::from(folded.columns.states() < folded.states);
    }
    assert!(compared > 150 && shortened > 30, "{compared}, {shortened}");
}

#[test]
fn a_long_countdown_keeps_the_digits_of_a_tiny_share() {
    // The buff is down after 60,000 misses in a row. Its runs are cut several times on the way, for underflow.
    let results = solve(&single("tick: 1", "duration: 60000", "roll: Chance(0.01)"), &Options::default()).unwrap();
    let expected = (60_000.0 * (-0.01_f64).ln_1p()).exp();
    assert_near(results.averages.buffs["b"].stack_distribution[0] / expected, 1.0, 1e-11);
    assert_eq!(results.chain.states, 60_001);
}

#[test]
fn coupled_buffs_get_the_same_answer_folded_as_by_a_named_method() {
    let coupled = model(
        r#"(tick: 1, buffs: [(name: "a", duration: 90.5, max_stacks: 3), (name: "b", duration: 80, max_stacks: 3)],
            procs: [(name: "p", roll: Chance("0.01 + 0.002 * b"), on_proc: [Apply("a"), Gain("g", "b")]),
                    (name: "q", roll: Chance("0.02 - 0.003 * a"), on_proc: [Apply("b")])])"#,
    );
    let [folded, whole] = [Method::Auto, Method::Iterate].map(|method| solve(&coupled, &by(method)).unwrap());
    assert!(whole.chain.states > 50_000);
    assert_eq!((folded.chain.states, folded.chain.transitions), (whole.chain.states, whole.chain.transitions));
    assert!(distance(&folded.averages, &whole.averages) < 1e-11);
}

#[test]
fn sweeping_in_order_of_age_saves_sweeps_and_no_ages_change_the_answer() {
    let clocks = model(
        r#"(tick: 1, buffs: [(name: "a", duration: 10, max_stacks: 3), (name: "b", duration: 20)],
            procs: [(name: "p", roll: Rppm(rate: "4 + b", bad_luck: Clock), on_proc: [Apply("a")]),
                    (name: "q", roll: Rppm(rate: "0.7 + 0.1 * a", bad_luck: Clock, pull_since_proc: 90), on_proc: [Apply("b")])])"#,
    );
    let rules = rules_of(&clocks);
    let options = by(Method::Iterate);
    let chain = PartChain::build(&clocks, rules, Part::whole(rules), ExtraMemory::default(), &options.builder).unwrap();
    let by_ages = |ages: &[u32]| long_run_with_ages(&chain.columns, 0, ages, &options.solver).unwrap();
    let plain = by_ages(&[]);
    let aged = by_ages(&chain.ages);
    assert!(2 * aged.iterations < plain.iterations, "{}, {}", aged.iterations, plain.iterations);
    let misleading: Vec<u32> = chain.ages.iter().map(|age| age % 7).collect();
    for other in [aged, by_ages(&misleading), by_ages(&vec![0; misleading.len()])] {
        let error: f64 = other.distribution.iter().zip(&plain.distribution).map(|(a, b)| (a - b).abs()).sum();
        assert!(error <= other.error_estimate + plain.error_estimate, "{error}");
    }

    // The fight is stepped in that order too, and its counts must have the mean that the stepping finds.
    for proc in fight(&clocks, 100.0, &Options::default()).unwrap().averages.procs.values() {
        let counts = proc.count_distribution.as_ref().unwrap();
        assert_near(
            counts.iter().zip(0..).map(|(chance, count)| chance * f64::from(count)).sum(),
            proc.per_minute * 100.0 / 60.0,
            1e-12,
        );
    }
}

#[test]
fn a_chain_with_clocks_is_the_same_on_any_number_of_cores_and_as_one_found_step_by_step() {
    // A rate that reads a proc is never taken for that of a free clock, so `0 * coin` has each step worked out in full.
    let with = |extra: &str| {
        model(&format!(
            r#"(tick: 1, buffs: [(name: "a", duration: 10, max_stacks: 3), (name: "b", duration: 8)],
                procs: [(name: "coin", roll: Chance(0)),
                        (name: "p", roll: Rppm(rate: "9 + b{extra}", bad_luck: Clock), on_proc: [Apply("a")]),
                        (name: "q", roll: Rppm(rate: "4 + a{extra}", bad_luck: Accumulated), attempt_chance: 0.7,
                         pull_cooldown: 5, on_proc: [Apply("b")])])"#
        ))
    };
    let clocks = with("");
    let [alone, shared] = [1, 3].map(|cores| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(cores).build().unwrap();
        pool.install(|| solve(&clocks, &Options::default())).unwrap()
    });
    assert!(alone.chain.states > 20_000, "{}", alone.chain.states);
    assert_eq!((alone.chain.states, distance(&alone.averages, &shared.averages)), (shared.chain.states, 0.0));
    let step_by_step = solve(&with(" + 0 * coin"), &Options::default()).unwrap();
    assert!(distance(&alone.averages, &step_by_step.averages) < 1e-11);
}

#[test]
fn counts_on_a_large_chain_are_binomial_where_its_states_do_not_matter() {
    let coins = model(
        r#"(tick: 1, buffs: [(name: "a", duration: 150), (name: "b", duration: 150)],
            procs: [(name: "p", roll: Chance("0.1 + 0 * b"), on_proc: [Apply("a")]),
                    (name: "q", roll: Chance("0.3 + 0 * a"), on_proc: [Apply("b")])])"#,
    );
    let fought = fight(&coins, 170.0, &Options::default()).unwrap();
    assert!(fought.chain.states > 20_000);
    for (proc, chance) in [("p", 0.1_f64), ("q", 0.3)] {
        let mut expected = (1.0 - chance).powi(170);
        for (count, found) in (0..).map(f64::from).zip(fought.averages.procs[proc].count_distribution.as_ref().unwrap())
        {
            assert_near(*found, expected, 1e-13);
            expected *= (170.0 - count) / (count + 1.0) * chance / (1.0 - chance);
        }
        assert!(expected < 1e-15);
    }
    // Just after the first k instants, `a` is down only if all of them missed.
    assert_near(fought.averages.buffs["a"].mean_stacks_by_tick.as_ref().unwrap()[19], 1.0 - 0.9_f64.powi(20), 1e-14);
}
