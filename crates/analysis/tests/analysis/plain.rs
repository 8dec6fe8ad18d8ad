//! The chain against the closed forms.

use procchain_analysis::{Method, Model, Notation, closed_form, compare, formula, solve};
use proptest::prelude::*;

use crate::{assert_near, by, distance, long_run, model, seeded, single};

fn chance() -> impl Strategy<Value = f64> {
    prop_oneof![8 => 0.001..0.999, 1 => Just(0.0), 1 => Just(1.0)]
}

/// `chances[s]` at `s` stacks.
fn stacking(chances: &[f64], duration: f64, more: &str) -> Model {
    let terms: Vec<String> =
        chances.iter().enumerate().map(|(stacks, chance)| format!("{chance} * (b == {stacks})")).collect();
    let buff = format!("duration: {duration}, max_stacks: {}", chances.len() - 1);
    single(r#"tick: 1, stats: {"square": "b^2"}"#, &buff, &format!(r#"roll: Chance("{}"){more}"#, terms.join(" + ")))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_method_matches_the_closed_form(chances in prop::collection::vec(chance(), 2..7), quarters in 1..60) {
        let model = stacking(&chances, f64::from(quarters) / 4.0, "");
        let expected = closed_form(&model)?;
        for method in [Method::Lu, Method::Power, Method::Condense, Method::Iterate] {
            prop_assert!(distance(&expected, &solve(&model, &by(method))?.averages) < 1e-10, "{method}");
        }
    }

    #[test]
    fn the_closed_form_extends_to_cooldowns_and_schedules(
        chances in prop::collection::vec(chance(), 2..5), quarters in 1..60, cooldown in 0..40, every in 1..4, attempt in 0.1..1.0,
    ) {
        let more = format!(", cooldown: {}, every: {every}, attempt_chance: {attempt}", f64::from(cooldown) / 2.0);
        let model = stacking(&chances, f64::from(quarters) / 4.0, &more);
        prop_assert!(distance(&closed_form(&model)?, &long_run(&model)) < 1e-11);
    }

    #[test]
    fn the_closed_form_extends_to_independent_gaps(
        roll in prop::sample::select(&[
            "Prd(0.2)",
            "Pity(base: 0.02, step: 0.03, step_after: 4, ceiling: 0.3)",
            "Pity(base: 0.05, certain_at: 12)",
            "Rppm(rate: 5, bad_luck: Off)",
            "Rppm(rate: 4, bad_luck: Clock, pull_since_proc: 120)",
            "Rppm(rate: 8, bad_luck: Accumulated, max_gap: 3.5, pull_gap: 0)",
        ][..]),
        stacks in 1..4, quarters in 1..60, cooldown in 0..12, every in 1..3, attempt in prop::sample::select(&[1.0, 0.5][..]),
    ) {
        let proc = format!("roll: {roll}, cooldown: {cooldown}, every: {}, attempt_chance: {attempt}", 1.5 * f64::from(every));
        let model = single("tick: 1.5", &format!("duration: {}, max_stacks: {stacks}", f64::from(quarters) / 4.0), &proc);
        prop_assert!(distance(&closed_form(&model)?, &long_run(&model)) < 1e-12);
    }

    /// The text of a formula is itself a list of params.
    #[test]
    fn a_printed_formula_holds_at_other_params(
        chance in prop::sample::select(&["p", "p + dp * b", "if(b > 1, p, dp)", "p * (b < 2)", "p / 3 * 0.5 ^ b"][..]),
        stacks in 1..=3, has_cooldown: bool, p in 0.01..0.5, dp in 0.01..0.1, tenths in 1..120, tick in 1..30, cooldown in 0..20,
    ) {
        let proc = format!(r#"roll: Chance("{chance}"){}"#, if has_cooldown { r#", cooldown: "C""# } else { "" });
        let printed_from = single(r#"params: {"p": 0.1, "dp": 0.02, "N": 10, "t": 1, "C": 3}, tick: "t""#, &format!(r#"duration: "N", max_stacks: {stacks}"#), &proc);
        let values = [("p", p), ("dp", dp), ("N", f64::from(tenths) / 10.0), ("t", f64::from(tick) / 10.0), ("C", f64::from(cooldown) / 2.0)];

        let text = formula(&printed_from, Notation::Text)?;
        let lines = text.lines().filter_map(|line| line.split('#').next()?.split_once(" = ")).map(|(name, value)| format!(r#""{name}": "{value}""#));
        let params: Vec<String> = values.iter().map(|(name, value)| format!(r#""{name}": {value}"#)).chain(lines).collect();
        let evaluated = model(&format!(r#"(params: {{{}}}, tick: 1, procs: [(name: "hit", roll: Chance(0))])"#, params.join(", ")));
        let expected = &long_run(&printed_from.with_values(&values)?).buffs["b"];
        prop_assert!((evaluated.param("uptime").unwrap() - expected.uptime).abs() < 1e-10, "{text}");
        prop_assert!((evaluated.param("mean_stacks").unwrap() - expected.mean_stacks).abs() < 1e-10, "{text}");
    }
}

#[test]
fn a_self_boosting_proc_has_the_textbook_downtime() {
    let p = 0.1;
    let dp = 0.05;
    let runs_out = 0.85_f64.powi(5);
    let model = single("tick: 3", "duration: 15", r#"roll: Chance("0.1 + 0.05 * b")"#);
    assert_near(
        closed_form(&model).unwrap().buffs["b"].stack_distribution[0],
        (p + dp) * runs_out / (p + dp * runs_out),
        1e-15,
    );
}

#[test]
fn tiny_shares_keep_nine_digits_and_more() {
    let rarely_down = single("tick: 1", "duration: 3000", "roll: Chance(0.1)");
    let rarely_full = single("tick: 1", "duration: 10, max_stacks: 12", "roll: Chance(1e-5)");
    let refreshed = -(10.0 * (-1e-5_f64).ln_1p()).exp_m1();
    for averages in [long_run, |model: &Model| closed_form(model).unwrap()] {
        assert_near(averages(&rarely_down).buffs["b"].stack_distribution[0] / 0.9_f64.powi(3000), 1.0, 1e-11);
        assert_near(averages(&rarely_full).buffs["b"].stack_distribution[12] / refreshed.powi(12), 1.0, 1e-11);
    }
}

#[test]
fn a_million_states_have_the_uptime_of_the_closed_form() {
    let model = single("tick: 1", "duration: 50000, max_stacks: 20", r#"roll: Chance("1 / 50000 + 0.3 / 1e6 * b")"#);
    assert!(distance(&closed_form(&model).unwrap(), &long_run(&model)) < 1e-12);
}

#[test]
fn the_plain_model_counts_states_that_cannot_be_reached() {
    let size =
        solve(&single("tick: 1", "duration: 5, max_stacks: 3", "roll: Chance(0)"), &by(Method::Auto)).unwrap().chain;
    assert_eq!((size.states, size.transitions), (16, 16));
}

#[test]
fn what_has_no_closed_form_is_left_out_with_the_feature() {
    let compared =
        compare(&single("tick: 1", "duration: 8, refresh: Pandemic", "roll: Chance(0.1)"), &by(Method::Auto)).unwrap();
    assert!(compared.agree && compared.left_out["closed_form"].contains("Pandemic"));
    assert_near(compared.approximations["poisson"].uptimes["b"], 1.0 - (-0.8_f64).exp(), 1e-15);
    let error =
        formula(&single("tick: 1", "duration: 8", "roll: Deck(successes: 1, cards: 9)"), Notation::Text).unwrap_err();
    assert!(error.to_string().contains("`Deck`"));
}

#[test]
fn a_formula_that_is_zero_over_zero_at_its_own_params_is_refused() {
    let model =
        single(r#"params: {"p": 0}, tick: 1"#, "duration: 7, max_stacks: 2", r#"roll: Chance("if(b > 0, 1, p)")"#);
    assert!(formula(&model, Notation::Sympy).unwrap_err().to_string().contains("0/0"));
    assert!(formula(&model.with_param("p", "0.1").unwrap(), Notation::Sympy).is_ok());
}
