//! How long each way takes to a standard error of 1e-4 on every uptime: `cargo bench --bench characters`.
//!
//! Estimates are timed whole. A plain simulation is timed for a second or so, and scaled up by the square of its error.

mod fury_loop;

use std::time::Instant;

use fury_loop::{BUFFS, Fury};
use procchain_analysis::{Averages, Model, Options, fight_or_estimate, simulate, solve_or_estimate};

const PRECISION: f64 = 1e-4;
const SEEDS: u64 = 5;

const CHARACTERS: [(&str, &str); 3] = [
    ("fury", include_str!("../../models/fury.ron")),
    ("rogue", include_str!("../../models/rogue.ron")),
    ("enhancement", include_str!("../../models/enhancement.ron")),
];

fn timed<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let started = Instant::now();
    let answer = work();
    (started.elapsed().as_secs_f64(), answer)
}

fn median(of_seed: impl Fn(u64) -> f64) -> f64 {
    let mut values: Vec<f64> = (0..SEEDS).map(of_seed).collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn precise(seed: u64) -> Options {
    let mut options = Options::default();
    options.estimates.precision = Some(PRECISION);
    options.estimates.seed = seed;
    options
}

fn largest_error(errors: &Averages) -> f64 {
    errors.buffs.values().map(|buff| buff.uptime).fold(0.0, f64::max)
}

/// The time that the loop needs, from `batches` independent values of its uptimes.
fn by_the_loop(batches: u64, mut batch: impl FnMut(u64) -> [f64; BUFFS]) -> f64 {
    let (seconds, uptimes) = timed(|| (0..batches).map(&mut batch).collect::<Vec<_>>());
    let variance = |buff: usize| {
        let mean = uptimes.iter().map(|batch| batch[buff]).sum::<f64>() / batches as f64;
        uptimes.iter().map(|batch| (batch[buff] - mean).powi(2)).sum::<f64>() / (batches * (batches - 1)) as f64
    };
    seconds * (0..BUFFS).map(variance).fold(0.0, f64::max) / PRECISION.powi(2)
}

/// `procs` RPPM procs whose buffs all haste the weapons and raise each other's rates.
fn coupled(procs: usize) -> Model {
    let each = |item: &dyn Fn(usize) -> String, between| (0..procs).map(item).collect::<Vec<_>>().join(between);
    let proc = |n| {
        format!(
            r#"(name: "p{n}", roll: Rppm(rate: "{} * haste", bad_luck: Clock), on_proc: [Apply("b{n}")])"#,
            1.5 + 0.4 * (n % 5) as f64
        )
    };
    let text = format!(
        r#"(stats: {{"haste": "1.1 + {} * ({})"}},
            triggers: [(name: "main", every: "2.6 / haste"), (name: "off", every: "1.8 / haste"), (name: "ability", every: 2, timing: Random)],
            buffs: [{}], procs: [{}])"#,
        0.2 / procs as f64,
        each(&|n| format!("b{n}"), " + "),
        each(&|n| format!(r#"(name: "b{n}", duration: {})"#, 10 + n % 5), ", "),
        each(&proc, ", "),
    );
    Model::parse(&text).unwrap()
}

fn main() {
    let looped = median(|seed| {
        let mut fury = Fury::new(seed);
        by_the_loop(2000, |_| fury.run(2000.0))
    });
    println!("fury by its own loop, on one core: {looped:.1} s");
    for (name, text) in CHARACTERS {
        let model = Model::parse(text).unwrap();
        let estimated = median(|seed| timed(|| solve_or_estimate(&model, &precise(seed)).unwrap()).0);
        let simulated = median(|seed| {
            let (seconds, run) = timed(|| simulate(&model, seed, Some(1e7), &Options::default()).unwrap());
            seconds * (largest_error(&run.standard_errors) / PRECISION).powi(2)
        });
        let against_loop = if name == "fury" {
            format!(", and {:.0} times as fast as the loop", looped / estimated)
        } else {
            String::new()
        };
        println!(
            "{name}: {estimated:.2} s, against {simulated:.1} s by `simulate`: {:.0} times as fast{against_loop}",
            simulated / estimated
        );
    }

    let fury = Model::parse(CHARACTERS[0].1).unwrap();
    let estimated = median(|seed| timed(|| fight_or_estimate(&fury, 300.0, &precise(seed)).unwrap()).0);
    let looped = by_the_loop(20_000, |seed| Fury::new(seed).run(300.0));
    println!(
        "a 300 s fight of fury: {estimated:.2} s, against {looped:.1} s by the loop: {:.0} times as fast",
        looped / estimated
    );

    let plain =
        |model: &Model| median(|seed| timed(|| simulate(model, seed, Some(2e6), &Options::default()).unwrap()).0);
    let with_luck = |model: &Model| {
        median(|seed| {
            let (seconds, results) = timed(|| solve_or_estimate(model, &precise(seed)).unwrap());
            seconds / results.estimate.unwrap().seconds
        })
    };
    let few = coupled(5);
    let many = coupled(20);
    println!(
        "twenty coupled procs against five, for the same simulated time: {:.1} times the cost plain, {:.1} estimated",
        plain(&many) / plain(&few),
        with_luck(&many) / with_luck(&few)
    );
}
