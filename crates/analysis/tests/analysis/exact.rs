//! Answers in fractions.

use dashu_ratio::RBig;
use procchain_analysis::{Error, Method, check, solve_exactly};
use proptest::prelude::*;

use crate::random_model::RandomModel;
use crate::{by, figures, long_run, model, seeded, single};

#[test]
fn decimals_are_read_from_their_text() {
    let uptime =
        |top, buff, proc| solve_exactly(&single(top, buff, proc), &by(Method::Auto)).unwrap().buffs["b"].uptime.clone();
    assert_eq!(uptime("tick: 3", "duration: 15", "roll: Chance(0.1)"), "40951/100000");
    assert_eq!(uptime("tick: 2.6", "duration: 1", r#"roll: Chance("sqrt(1 / 9)")"#), "5/39");
    assert_eq!(uptime(r#"params: {"unused": "ln(2)"}, tick: 1"#, "duration: 1", r#"roll: Prd("70%")"#), "7/10");
}

#[test]
fn a_refusal_names_the_cause() {
    let refusal = |buff, proc| solve_exactly(&single("tick: 1", buff, proc), &by(Method::Auto)).unwrap_err();
    assert!(refusal("duration: 5", r#"roll: Chance("exp(-2)")"#).to_string().contains("`exp(-2)` is irrational"));
    assert!(refusal("duration: 5", "roll: Prd(0.25)").to_string().contains("`Prd`"));
    assert!(matches!(refusal("duration: 30000", "roll: Chance(0.1)"), Error::TooLarge(_)));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn fractions_equal_the_floats(seed: u64) {
        let text = RandomModel::new(seed).text();
        prop_assume!(!["Prd", "Clock", "Accumulated"].iter().any(|costly| text.contains(costly)));
let model = model(&text);
let mut options = by(Method::Auto);
        options.builder.max_states = 150;
        prop_assume!(check(&model, &options).is_ok());

        let exact = solve_exactly(&model, &by(Method::Auto))?;
        let buffs = exact.buffs.values().flat_map(|buff| {
            [&buff.uptime, &buff.mean_stacks, &buff.applied_per_minute, &buff.maxed_per_minute].into_iter().chain(&buff.stack_distribution)
        });
        let procs = exact.procs.values().flat_map(|proc| [&proc.per_minute, &proc.attempts_per_minute]);
        for (fraction, float) in buffs.chain(procs).chain(exact.stats.values()).chain(exact.gains.values().map(|gain| &gain.per_minute)).zip(figures(&long_run(&model))) {
            let rounded = fraction.parse::<RBig>().unwrap().to_f64().value();
            prop_assert!((rounded - float).abs() <= 1e-13 * float.abs().max(1.0), "{text}");
        }
    }
}
