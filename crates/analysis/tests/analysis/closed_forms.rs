//! The closed forms for triggers and for `Independent` stacks, against the chain and against known laws.

use procchain_analysis::{Method, closed_form, compare, solve};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{assert_near, by, distance, long_run, model, seeded, single};

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_stacking_form_equals_the_chain_of_moments(
        timing in select(&["Even", "Random"][..]),
        haste in select(&[0.0, 0.25, 0.137, -0.1][..]),
        duration in select(&[0.7, 2.0, 6.0, 7.3][..]),
        cooldown in select(&[0.0, 0.0, 2.0, 3.1, 6.0, 11.0][..]),
        stacks in 1..5,
        chance in select(&["0.2", "0.05 + 0.1 * b", "if(b, 1, 0.3)", "0.4 * (b != 2)"][..]),
    ) {
        let model = single(
            &format!(r#"stats: {{"square": "b^2"}}, triggers: [(name: "swing", every: "2 / (1 + {haste} * b)", timing: {timing})]"#),
            &format!("duration: {duration}, max_stacks: {stacks}"),
            &format!(r#"roll: Chance("{chance}"), attempt_chance: 0.8, cooldown: {cooldown}"#),
        );
let formula = closed_form(&model)?;
let chain = solve(&model, &by(Method::Condense))?;
        prop_assert!(chain.chain.states > 0 && distance(&formula, &chain.averages) < 1e-12, "{formula:?}\n{chain:?}");
        prop_assert!((formula.triggers["swing"].per_minute - chain.averages.triggers["swing"].per_minute).abs() < 1e-11);
    }

    #[test]
    fn independent_stacks_equal_the_chain(
        pace in select(&["tick: 2", r#"triggers: [(name: "swing", every: 2)]"#][..]),
        duration in select(&[0.5, 2.0, 7.0, 12.0][..]),
        stacks in 1..9,
        per_apply in 1..4,
        chance in select(&[0.0, 0.1, 0.75, 1.0][..]),
    ) {
        let buff = format!("duration: {duration}, max_stacks: {stacks}, per_apply: {per_apply}, expiry: Independent");
        let model = single(pace, &buff, &format!("roll: Chance({chance})"));
let formula = closed_form(&model)?;
let chain = solve(&model, &by(Method::Condense))?;
        prop_assert!(chain.chain.states > 0 && distance(&formula, &chain.averages) < 1e-13, "{formula:?}\n{chain:?}");
    }
}

#[test]
fn a_fast_poison_beside_another_item_is_exact_with_its_damage() {
    let text = r#"(tick: 0.125, stats: {"product": "poison * other"},
        buffs: [(name: "poison", duration: 4, max_stacks: 1000, expiry: Independent), (name: "other", duration: 0.25)],
        procs: [(name: "hit", roll: Chance(0.6), on_proc: [Apply("poison"), Gain("damage", 5)]), (name: "luck", roll: Chance(0.5), on_proc: [Apply("other")])])"#;
    let averages = long_run(&model(text));
    assert_near(averages.buffs["poison"].mean_stacks, 32.0 * 0.6, 1e-13);
    assert_near(averages.buffs["poison"].stack_distribution[0] / 0.4_f64.powi(32), 1.0, 1e-13);
    assert_near(averages.stats["product"], 32.0 * 0.6 * 0.75, 1e-13);
    assert_near(averages.gains["damage"].per_minute, 480.0 * 0.6 * 5.0, 1e-11);
}

#[test]
fn charges_and_stacks_that_fall_one_at_a_time_equal_the_chain() {
    let paces = [
        "tick: 1.5",
        r#"triggers: [(name: "swing", every: 1.5)]"#,
        r#"triggers: [(name: "hit_at_random", every: 2, timing: Random)]"#,
    ];
    for (pace, chance) in paces
        .into_iter()
        .flat_map(|pace| ["0.2", "0", "1", "0.1 + 0.3 * min(b, 3)", "0.3 * (b < 2)"].map(|chance| (pace, chance)))
    {
        let roll = format!(r#"roll: Chance("{chance}"), attempt_chance: 0.9"#);
        for model in [
            single(pace, "duration: 6, max_stacks: 4, expiry: OneAtATime", &roll),
            single(pace, "max_stacks: 4, per_apply: 4", &format!(r#"{roll}, on_miss: [Spend("b")]"#)),
        ] {
            let chain = solve(&model, &by(Method::Condense)).unwrap();
            assert!(
                chain.chain.states > 0 && distance(&closed_form(&model).unwrap(), &chain.averages) < 1e-12,
                "{}",
                model.source().text()
            );
        }
    }
}

#[test]
fn a_long_cooldown_gets_the_cooldown_rule() {
    let card = single("tick: 1.5", "duration: 15", "roll: Chance(0.35), cooldown: 45");
    let approximations = procchain_analysis::compare(&card, &by(Method::Auto)).unwrap().approximations;
    ["cooldown", "poisson"]
        .into_iter()
        .for_each(|name| assert_near(approximations[name].uptimes["b"], 15.0 / (45.0 + 1.5 / 0.35), 1e-15));
}

#[test]
fn a_chain_past_the_limit_gives_way_to_the_closed_form() {
    let results = solve(&single("tick: 1e-6", "duration: 15", "roll: Chance(1e-7)"), &by(Method::Auto)).unwrap();
    assert_eq!((results.solver.method, results.chain.states), ("closed_form", 0));
    assert_near(results.averages.buffs["b"].uptime, -(15e6 * (-1e-7_f64).ln_1p()).exp_m1(), 1e-14);
}

#[test]
fn compare_credits_no_method_with_the_closed_forms_answer() {
    let model = single(
        r#"triggers: [(name: "swing", every: 0.125, timing: Random)]"#,
        "duration: 4, max_stacks: 1000, expiry: Independent",
        "roll: Chance(0.6)",
    );
    let compared = compare(&model, &by(Method::Auto)).unwrap();
    assert!(
        compared.agree && compared.methods.keys().take(2).eq(&["closed_form", "simulation"]),
        "{:?}",
        compared.methods.keys()
    );
    assert_near(compared.reference.buffs["b"].mean_stacks, 19.2, 1e-13);
}
