//! Tests of the analysis crate, in one binary so that they link once.

mod amounts;
mod bare;
mod choices;
mod closed_forms;
mod contests;
mod doubts;
mod effects;
mod estimates;
mod exact;
mod excel;
mod fitted_formulas;
mod foresight;
mod formulas;
mod goals;
mod hard_model;
mod items;
mod large;
mod library;
mod luck;
mod mechanics;
mod metrics;
mod mixed;
mod mixing;
mod parts;
mod plain;
mod plans;
mod random_model;
mod rankings;
mod rare_gains;
mod rates;
mod spreads;
mod symbolic;
mod triggers;
mod varying;
mod wearers;
mod what_if;
mod workbooks;

use procchain_analysis::{Averages, Method, Model, Options, solve};
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 50, ..Config::default() }
}

#[track_caller]
fn model(text: &str) -> Model {
    Model::parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// One buff `b`, applied by one proc `hit`, with further fields for each.
#[track_caller]
fn single(top: &str, buff: &str, proc: &str) -> Model {
    model(&format!(r#"({top}, buffs: [(name: "b", {buff})], procs: [(name: "hit", {proc}, on_proc: [Apply("b")])])"#))
}

fn by(method: Method) -> Options {
    let mut options = Options::default();
    options.solver.method = method;
    options
}

#[track_caller]
fn long_run(model: &Model) -> Averages {
    solve(model, &Options::default()).unwrap_or_else(|error| panic!("{error}")).averages
}

fn figures(averages: &Averages) -> Vec<f64> {
    let buffs = averages.buffs.values().flat_map(|buff| {
        let single = [buff.uptime, buff.mean_stacks, buff.applied_per_minute, buff.maxed_per_minute];
        single.into_iter().chain(buff.stack_distribution.clone())
    });
    let procs = averages.procs.values().flat_map(|proc| [proc.per_minute, proc.attempts_per_minute]);
    let gains = averages.gains.values().map(|gain| gain.per_minute);
    buffs.chain(procs).chain(averages.stats.values().copied()).chain(gains).collect()
}

/// The largest difference between figures, relative for those above 1.
fn distance(a: &Averages, b: &Averages) -> f64 {
    let a = figures(a);
    let b = figures(b);
    assert_eq!(a.len(), b.len());
    assert!(a.iter().chain(&b).all(|figure| figure.is_finite()));
    a.iter().zip(b).map(|(a, b)| (a - b).abs() / a.abs().max(1.0)).fold(0.0, f64::max)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}
