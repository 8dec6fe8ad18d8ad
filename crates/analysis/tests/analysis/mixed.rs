//! Properties of models that mix all the features.

use procchain_analysis::{Error, Method, Model, check, fight, gaps, simulate, solve};
use proptest::prelude::*;

use crate::random_model::{Pace, RandomModel};
use crate::{by, distance, long_run, model, seeded};

/// The model, unless it has more than `states`.
pub fn within(text: &str, states: usize) -> Result<Model, TestCaseError> {
    let model = model(text);
    let mut options = by(Method::Auto);
    options.builder.max_states = states;
    match check(&model, &options) {
        Err(Error::TooLarge(_)) => Err(TestCaseError::reject("too large to be quick")),
        checked => Ok(checked.map(|_| model)?),
    }
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn the_chain_is_within_the_error_of_the_simulator(seed: u64) {
        let text = RandomModel::new(seed).text();
        let model = within(&text, 20_000)?;
let exact = long_run(&model);
let simulation = simulate(&model, seed, Some(3e5), &by(Method::Auto))?;
        prop_assert!(simulation.covers(&exact, 5.0), "{text}\n{exact:?}\n{simulation:?}");
    }

    #[test]
    fn the_chain_of_moments_is_within_the_error_of_the_simulator(seed: u64) {
        let text = RandomModel::paced(seed, Pace::Triggers).text();
        let model = within(&text, 10_000)?;
let exact = long_run(&model);
let simulation = simulate(&model, seed, Some(5e5), &by(Method::Auto))?;
        prop_assert!(simulation.covers(&exact, 5.0), "{text}\n{exact:?}\n{simulation:?}");
    }

    #[test]
    fn one_constant_trigger_is_a_tick(seed: u64) {
        let [with_tick, with_trigger] = [Pace::EveryTick, Pace::OneTrigger].map(|pace| RandomModel::paced(seed, pace).text());
let ticks = long_run(&within(&with_tick, 5000)?);
let moments = long_run(&within(&with_trigger, 20_000)?);
        prop_assert!(distance(&ticks, &moments) < 1e-12, "{with_trigger}\n{ticks:?}\n{moments:?}");
        prop_assert!((moments.triggers["t0"].per_minute - 30.0).abs() < 1e-11);
    }

    #[test]
    fn all_four_methods_agree(seed: u64) {
        let text = RandomModel::new(seed).text();
        let model = within(&text, 1500)?;
        let reference = solve(&model, &by(Method::Condense))?.averages;
        for method in [Method::Lu, Method::Power, Method::Iterate] {
            prop_assert!(distance(&reference, &solve(&model, &by(method))?.averages) < 1e-10, "{method}\n{text}");
        }
    }

    #[test]
    fn solving_parts_apart_changes_nothing(seed: u64) {
        // A proc that reads every buff, and does nothing, forces them into one chain.
        let random = RandomModel::new(seed);
        let all: Vec<String> = (0..random.buffs).map(|buff| format!("b{buff}")).collect();
        let joined = within(&random.with_proc(&format!(r#"(name: "joiner", roll: Chance("0 * ({})"))"#, all.join(" + "))), 5000)?;
let apart = model(&random.text());
let options = by(Method::Auto);
        for (mut joined, apart) in [(long_run(&joined), long_run(&apart)), (fight(&joined, 21.0, &options)?.averages, fight(&apart, 21.0, &options)?.averages)] {
            joined.procs.shift_remove("joiner");
            prop_assert!(distance(&joined, &apart) < 1e-12, "{}", random.text());
        }
    }

    #[test]
    fn the_mean_gap_is_a_minute_over_the_rate(seed: u64) {
        let model = within(&RandomModel::new(seed).text(), 3000)?;
let rates = &long_run(&model).procs["p0"];
let gaps = gaps(&model, "p0", &by(Method::Auto))?.between;
        prop_assert!((gaps.mean.unwrap() * rates.per_minute / 60.0 - 1.0).abs() < 1e-11);
        prop_assert!((gaps.mean_attempts.unwrap() * rates.chance_per_attempt.unwrap() - 1.0).abs() < 1e-11);
        prop_assert!((gaps.distribution.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn a_long_fight_tends_to_the_long_run(seed: u64) {
        let text = RandomModel::new(seed).text();
        let model = within(&text, 150)?;
        // The pull adds a constant to each total, which drops out of the second half. 4,800 s is whole periods.
        let [short, long] = [4800.0, 9600.0].map(|length| crate::figures(&fight(&model, length, &by(Method::Auto)).unwrap().averages));
        for ((short, long), limit) in short.iter().zip(long).zip(crate::figures(&long_run(&model))) {
            prop_assert!((2.0 * long - short - limit).abs() < 1e-7, "{text}");
        }
    }
}
