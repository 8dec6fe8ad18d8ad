//! Estimates against exact answers: their errors must be honest.

use procchain_analysis::{
    Averages, Method, Model, Options, Results, WhenToEstimate, check, fight, fight_or_estimate, fit, gaps,
    gaps_or_estimate, sensitivity, solve, solve_or_estimate,
};

use crate::random_model::{Pace, RandomModel};
use crate::{assert_near, by, figures, long_run, model, single};

pub fn forced(seed: u64, precision: f64) -> Options {
    let mut options = Options::default();
    options.estimates.when = WhenToEstimate::Always;
    options.estimates.seed = seed;
    options.estimates.precision = Some(precision);
    // Or else a busy machine would end an estimate short of its precision.
    options.estimates.time_limit = std::time::Duration::from_secs(600);
    options
}

/// By how many standard errors each figure misses, of those that are not the same in every run.
fn misses(estimate: &Results, exact: &Averages) -> Vec<f64> {
    let values = figures(&estimate.averages);
    let errors = figures(estimate.standard_errors.as_ref().unwrap());
    let apart =
        values.iter().zip(figures(exact)).map(|(value, exact)| (value - exact).abs() - 1e-11 * exact.abs().max(1.0));
    apart.zip(errors).filter(|(apart, _)| *apart > 0.0).map(|(apart, error)| apart / error).collect()
}

/// Seeded models with an exact answer, with ticks and with triggers in turn.
pub fn solvable() -> impl Iterator<Item = (u64, String, Model)> {
    let mut small = by(Method::Auto);
    small.builder.max_states = 20_000;
    small.builder.skips_advice = true;
    let written =
        (0..).map(|seed| (seed, RandomModel::paced(seed, [Pace::Tick, Pace::Triggers][seed as usize % 2]).text()));
    written
        .map(|(seed, text)| (seed, text.clone(), model(&text)))
        .filter(move |(.., model)| check(model, &small).is_ok())
}

fn assert_honest(misses: &[f64], within_two: std::ops::RangeInclusive<f64>) {
    let share = misses.iter().filter(|&&miss| miss < 2.0).count() as f64 / misses.len() as f64;
    let worst = misses.iter().copied().fold(0.0, f64::max);
    println!(
        "{} figures: {:.1}% within two standard errors, and the worst {worst:.2} off",
        misses.len(),
        100.0 * share
    );
    assert!(within_two.contains(&share) && worst < 5.0, "{share} within two, and the worst {worst}");
}

fn calibrate(models: usize, precision: f64, within_two: std::ops::RangeInclusive<f64>) {
    let mut all = Vec::new();
    for (seed, text, model) in solvable().take(models) {
        // A random model may never settle. Its errors must be honest wherever the usual time limit stops it.
        let mut options = forced(seed, precision);
        options.estimates.time_limit = Options::default().estimates.time_limit;
        let found = misses(&solve_or_estimate(&model, &options).unwrap(), &long_run(&model));
        if found.iter().any(|&miss| miss > 4.0) {
            println!("seed {seed}: {found:.1?}\n{text}");
        }
        all.extend(found);
    }
    assert_honest(&all, within_two);
}

#[test]
fn two_standard_errors_cover_the_long_run_95_times_in_100() {
    calibrate(50, 1e-3, 0.91..=0.99);
}

#[test]
#[ignore = "takes some minutes: cargo test --release --test analysis many_models -- --ignored --nocapture"]
fn errors_are_honest_on_many_models() {
    calibrate(400, 1e-3, 0.94..=0.97);
}

#[test]
fn fights_and_their_details_are_within_their_errors() {
    let mut all = Vec::new();
    for (seed, _, model) in solvable().filter(|(.., model)| !model.has_triggers()).take(20) {
        let exact = fight(&model, 41.0, &by(Method::Auto)).unwrap().averages;
        let estimate = fight_or_estimate(&model, 41.0, &forced(seed, 1e-3)).unwrap();
        all.extend(misses(&estimate, &exact));
        let details = |averages: &Averages| -> Vec<f64> {
            let buff = &averages.buffs[0];
            let mut counts = averages.procs[0].count_distribution.clone().unwrap();
            counts.truncate(estimate.averages.procs[0].count_distribution.as_ref().unwrap().len());
            [vec![buff.uptime_sd.unwrap()], buff.mean_stacks_by_tick.clone().unwrap(), counts].concat()
        };
        let errors = details(estimate.standard_errors.as_ref().unwrap());
        for ((value, exact), error) in details(&estimate.averages).into_iter().zip(details(&exact)).zip(errors) {
            assert_near(value, exact, 5.0 * error + 1e-7);
        }
    }
    assert_honest(&all, 0.9..=0.995);
}

#[test]
fn a_held_gap_at_the_pull_is_sampled_as_its_chain_has_it() {
    for bad_luck in ["Off", "Clock", "Accumulated"] {
        let roll =
            format!("Rppm(rate: 1.5, bad_luck: {bad_luck}, pull_gap: 4, pull_since_proc: 50, hold_pull_gap: true)");
        let model = single("tick: 1", "duration: 5", &format!("roll: {roll}, attempt_chance: 0.6, cooldown: 3"));
        let exact = procchain_analysis::Analysis::of(&model).fight(20.0).unwrap().averages.buffs["b"].uptime;
        let sampled = procchain_analysis::Analysis::of(&model).with(&forced(1, 1e-3)).fight(20.0).unwrap();
        let error = sampled.standard_errors.unwrap().buffs["b"].uptime;
        crate::assert_near(sampled.averages.buffs["b"].uptime, exact, 4.0 * error);
    }
}

#[test]
fn waits_are_within_their_errors() {
    let model = single(
        "tick: 1.5",
        "duration: 10",
        "roll: Rppm(rate: 3, bad_luck: Clock, pull_since_proc: 20), attempt_chance: 0.6, cooldown: 5",
    );
    let exact = gaps(&model, "hit", &by(Method::Auto)).unwrap();
    let estimate = gaps_or_estimate(&model, "hit", &forced(1, 3e-4)).unwrap();
    let errors = estimate.standard_errors.as_ref().unwrap();
    for waits in [[&exact.between, &estimate.between, &errors.between], [&exact.first, &estimate.first, &errors.first]]
    {
        let [exact, estimate, errors] = waits.map(|wait| -> Vec<f64> {
            let single = [wait.mean, wait.sd, wait.mean_attempts].into_iter().chain(wait.quantiles.values().copied());
            single.map(Option::unwrap).chain(wait.distribution[..30].iter().copied()).collect()
        });
        assert!(errors[0] <= 3e-3 * estimate[0]);
        (0..exact.len()).for_each(|figure| assert_near(estimate[figure], exact[figure], 5.0 * errors[figure] + 1e-9));
    }
}

/// The estimate of the first buff's uptime, its error, and the warnings.
fn uptime(model: &Model, options: &Options) -> (f64, f64, Vec<String>) {
    let results = solve_or_estimate(model, options).unwrap();
    (
        results.averages.buffs[0].uptime,
        results.standard_errors.unwrap().buffs[0].uptime,
        results.estimate.unwrap().warnings,
    )
}

#[test]
fn the_seed_alone_decides_the_answer() {
    let model = single("tick: 1", "duration: 10, max_stacks: 3", "roll: Rppm(rate: 3, bad_luck: Clock)");
    let on_cores = |cores, seed| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(cores)
            .build()
            .unwrap()
            .install(|| uptime(&model, &forced(seed, 1e-4)))
    };
    assert_eq!(on_cores(1, 7), on_cores(5, 7));
    assert_ne!(on_cores(2, 7), on_cores(2, 8));
}

#[test]
fn a_rare_ending_is_not_missed() {
    let text = r#"(tick: 1, buffs: [(name: "rare"), (name: "usual")],
        procs: [(name: "choose", roll: Chance(0.5), attempt_chance: "!rare && !usual", on_proc: [Weighted([(1, Apply("rare")), (499, Apply("usual"))])])])"#;
    for seed in 0..5 {
        let (value, error, _) = uptime(&model(text), &forced(seed, 1e-3));
        assert!(error <= 1e-3);
        assert_near(value, 0.002, 3.0 * error);
    }
}

#[test]
fn a_slow_warm_up_is_waited_out() {
    // It takes 200,000 ticks on average to lock in, and no timer hints at that.
    let locks_in = single("tick: 1", "max_stacks: 2000", "roll: Chance(0.01)");
    assert_near(solve_or_estimate(&locks_in, &forced(0, 1e-3)).unwrap().averages.buffs["b"].mean_stacks, 2000.0, 1e-10);
    let drifts = single("tick: 1", "max_stacks: 300", r#"roll: Chance(0.505), on_miss: [Spend("b")]"#);
    let results = solve_or_estimate(&drifts, &forced(0, 1e-4)).unwrap();
    assert_near(
        results.averages.buffs["b"].mean_stacks,
        long_run(&drifts).buffs["b"].mean_stacks,
        4.0 * results.standard_errors.unwrap().buffs["b"].mean_stacks,
    );
}

#[test]
fn what_was_never_seen_gets_a_bound() {
    let (value, bound, warnings) = uptime(&single("tick: 1", "duration: 10", "roll: Chance(1e-13)"), &forced(0, 1e-4));
    assert!(value == 0.0 && bound > 1e-12 && warnings.is_empty());
    let (_, _, warnings) =
        uptime(&single("tick: 1", "duration: 10", r#"roll: Chance("if(b, 0.99, 1e-13)")"#), &forced(0, 1e-4));
    assert!(warnings[0].starts_with("doubtful: the figures of `b`, `hit`, as once `b` is at 1"));
}

const RANDOM_HITS: &str = r#"(params: {"rate": 2, "stacks": 3}, stats: {"both": "b * phase", "double": "2 * phase"},
    triggers: [(name: "hit", every: 0.5, timing: Random), (name: "clock", every: 20)],
    buffs: [(name: "b", duration: 10, max_stacks: "stacks"), (name: "phase", duration: 5)],
    procs: [(name: "trinket", on: ["hit"], roll: Rppm(rate: "rate", bad_luck: Off), on_proc: [Apply("b")]),
            (name: "boss", on: ["clock"], roll: Chance(1), on_proc: [Apply("phase")])])"#;

#[test]
fn parts_with_a_chain_stay_exact_and_solve_never_estimates() {
    let results = solve_or_estimate(&model(RANDOM_HITS), &Options::default()).unwrap();
    let errors = results.standard_errors.unwrap();
    assert_eq!(
        (results.solver.method, results.averages.buffs["phase"].uptime, results.averages.stats["double"]),
        ("estimate", 0.25, 0.5)
    );
    assert_eq!([errors.buffs["phase"].uptime, errors.stats["double"], errors.triggers["hit"].per_minute], [0.0; 3]);
    assert!(errors.buffs["b"].uptime > 0.0 && errors.buffs["b"].uptime <= 1e-4 && errors.stats["both"] > 0.0);
    assert!(solve(&model(RANDOM_HITS), &Options::default()).is_err());
}

#[test]
fn an_estimated_weight_and_fit_find_the_rate_of_rppm() {
    // Gaps of over ten seconds aside, the procs a minute are the rate.
    let model = model(RANDOM_HITS);
    let mut options = Options::default();
    options.estimates.precision = Some(1e-3);
    let weights = sensitivity(&model, "procs.trinket.per_minute", &options).unwrap();
    let error = weights.standard_errors.unwrap().derivatives["rate"].unwrap();
    assert!(
        error > 0.0
            && error < 0.02
            && weights.steps["rate"] == [1.8, 2.2]
            && weights.reasons["stacks"].contains("whole")
    );
    assert_near(weights.derivatives["rate"].unwrap(), 1.0, 4.0 * error);
    let found = fit(&model, "rate", 1.0..=4.0, "procs.trinket.per_minute", 2.7, &options).unwrap();
    assert_near(found.value, 2.7, 4.0 * found.standard_error.unwrap());
}

#[test]
fn a_slope_on_one_tooth_of_a_saw_is_warned_of() {
    let top = r#"params: {"haste": "15%", "rate": 3.5}, tick: "1.5 / (1 + haste)""#;
    let model = single(top, "duration: 10, max_stacks: 5", r#"roll: Rppm(rate: "rate", bad_luck: Clock), cooldown: 5"#);
    let weights = sensitivity(&model, "buffs.b.mean_stacks", &Options::default()).unwrap();
    assert!(weights.derivatives["haste"].unwrap() < -0.6 && weights.wide_slopes["haste"].slope.abs() < 0.15);
    assert!(
        weights.warnings.len() == 1
            && weights.warnings[0].contains("`haste`")
            && !weights.wide_slopes.contains_key("rate")
    );

    let smooth = single(top, "duration: 10", "roll: Ppm(rate: 1, weapon_speed: 1.5)");
    assert!(sensitivity(&smooth, "buffs.b.uptime", &Options::default()).unwrap().warnings.is_empty());
}

/// One buff with a fixed chance has no noise that the controls and the change in its state do not explain.
#[test]
fn a_long_run_loses_the_noise_at_the_ends_of_its_runs() {
    let plain = single("tick: 1", "duration: 10", "roll: Chance(0.1)");
    for seed in 0..5 {
        let mut options = Options::default();
        options.estimates.when = WhenToEstimate::Always;
        options.estimates.seed = seed;
        let found = solve_or_estimate(&plain, &options).unwrap();
        let one_spell = 10.0 / found.estimate.unwrap().seconds;
        assert_near(found.averages.buffs["b"].uptime, 1.0 - 0.9_f64.powi(10), one_spell / 2.0);
        assert!(found.standard_errors.unwrap().buffs["b"].uptime < one_spell);
    }
}
