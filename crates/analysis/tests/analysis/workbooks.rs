//! A workbook comes to what the chain does: as it is stored, and as Excel works it out.

use procchain_analysis::{Analysis, Horizon, Model};

use crate::excel::recalculated;
use crate::{assert_near, long_run, model, single};

/// The uptime of `b` is as `expected` at each of some `values` of one param, the first of which is the model's own.
#[track_caller]
fn assert_uptimes(model: &Model, param: &str, expected: &[(f64, f64)]) {
    let formula = Analysis::of(model).exact_formula("buffs.b.uptime", Horizon::LongRun).unwrap();
    assert_near(formula.value_at(&[]).unwrap(), expected[0].1, 1e-12);
    for &(value, uptime) in expected {
        assert_near(recalculated(&formula, &[(param, value)]), uptime, 1e-12);
    }
}

/// That of a buff which lasts four rolls.
fn uptime(chance: f64) -> f64 {
    1.0 - (1.0 - chance).powi(4)
}

#[test]
fn a_sure_proc_takes_no_power_of_0_to_0() {
    let top = r#"params: {"p": 1, "cd": 120}, tick: 1"#;
    let on_use = single(top, "duration: 20", r#"roll: Chance("p"), cooldown: "cd""#);
    assert_uptimes(&on_use, "cd", &[(120.0, 20.0 / 120.0), (60.0, 20.0 / 60.0)]);
}

#[test]
fn decisions_forgive_rounding() {
    for (params, chance) in [
        ("", "if(0.3 - 3*q >= 0, 0.2, 0.1)"),
        ("", "if(3*q <= 0.3, 0.2, 0.1)"),
        ("", "if(2 * (0.3 - 3*q), 0.1, 0.2)"),
        (r#", "r": 0.3"#, "0.1 + 0.1 * (3*q == r)"),
        (r#", "left": "0.3 - 3*q", "share": "left / 2""#, "if(share < 0, 0.1, 0.2)"),
    ] {
        let top = format!(r#"params: {{"q": 0.1{params}}}, tick: 1"#);
        let model = single(&top, "duration: 4", &format!(r#"roll: Chance("{chance}")"#));
        assert_uptimes(&model, "q", &[(0.1, uptime(0.2)), (0.11, uptime(0.1))]);
    }
}

#[test]
fn long_tables_and_lists_keep_within_excels_limits() {
    let entries = |count: u32| Vec::from_iter((1..=count).map(|entry| format!("{entry} * u"))).join(", ");
    let with_chance = |chance: String| {
        single(r#"params: {"i": 70, "u": 0.001}, tick: 1"#, "duration: 4", &format!(r#"roll: Chance("{chance}")"#))
    };
    let table = with_chance(format!("pick(i, {})", entries(80)));
    assert_uptimes(&table, "i", &[(70.0, uptime(0.071)), (0.0, uptime(0.001)), (100.0, uptime(0.08))]);
    assert_uptimes(&with_chance(format!("max({})", entries(300))), "u", &[(0.001, uptime(0.3))]);
}

#[test]
fn a_formula_from_a_chain_follows_its_params() {
    let coupled = model(
        r#"(params: {"p": 0.2, "q": 0.1}, tick: 1, buffs: [(name: "b", duration: 3), (name: "c", duration: 2)],
            procs: [(name: "x", roll: Chance("if(0.3 - 3*q >= 0, p, 0.1) * (1 + c)"), on_proc: [Apply("b")]),
                    (name: "y", roll: Chance("q * (1 + b)"), on_proc: [Apply("c")])])"#,
    );
    let solved = |p: f64| (p, long_run(&coupled.with_values(&[("p", p)]).unwrap()).buffs["b"].uptime);
    assert_uptimes(&coupled, "p", &[0.2, 0.35].map(solved));
}
