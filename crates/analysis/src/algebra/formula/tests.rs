//! Sums and products have no text that the model language can read, so the lines of a formula are evaluated here.

use std::collections::HashMap;

use procchain_model::Model;
use procchain_model::internal::{Function, Number, rules_of};

use super::lines;
use super::print::Notation;
use super::sheet::Line;
use super::sym::{Series, Sym};
use crate::algebra::closed_form::Single;
use crate::common::options::Options;
use crate::exact::long_run::solve;

fn evaluate(sym: &Sym, lines: &[Line], bound: &HashMap<String, f64>) -> f64 {
    let of = |sym| evaluate(sym, lines, bound);
    let with = |index: &Sym, value: f64, body| {
        let mut bound = bound.clone();
        bound.insert(Notation::Text.print(index), value);
        evaluate(body, lines, &bound)
    };
    match sym {
        Sym::Number(number) => number.approx(),
        Sym::Param(name) | Sym::Term(name, _) if bound.contains_key(name) => bound[name],
        Sym::Param(_) | Sym::Term(..) => of(&lines.iter().find(|line| line.name == *sym).unwrap().value),
        Sym::At(name, level) => {
            let call = |line| match line {
                &Line { name: Sym::At(ref other, ref index), ref value, .. } if other == name => {
                    Some(with(index, of(level), value))
                }
                _ => None,
            };
            lines.iter().find_map(call).unwrap()
        }
        Sym::Sum(terms) => terms.iter().map(|(minus, term)| if *minus { -of(term) } else { of(term) }).sum(),
        Sym::Product(factors) => {
            factors.iter().map(|(over, factor)| if *over { 1.0 / of(factor) } else { of(factor) }).product()
        }
        Sym::Power(operands) => of(&operands[0]).powf(of(&operands[1])),
        Sym::Call(Function::Min, pair) => of(&pair[0]).min(of(&pair[1])),
        Sym::Call(Function::Max, pair) => of(&pair[0]).max(of(&pair[1])),
        Sym::Call(Function::Floor, one) => (of(&one[0]) + 1e-9).floor(),
        Sym::Call(Function::Ceil, one) => (of(&one[0]) - 1e-9).ceil(),
        Sym::Series(series, operands) => {
            let values = (of(&operands[1]) as i32..=of(&operands[2]) as i32)
                .map(|value| with(&operands[0], value.into(), &operands[3]));
            if *series == Series::Sum { values.sum() } else { values.product() }
        }
        Sym::Call(Function::Exp, one) => of(&one[0]).exp(),
        Sym::Call(Function::If, choice) => of(&choice[if of(&choice[0]) == 0.0 { 2 } else { 1 }]),
        Sym::Compare(comparison, pair) => comparison.holds(of(&pair[0]).total_cmp(&of(&pair[1]))).into(),
        Sym::Call(..) => unreachable!("the models below have none"),
    }
}

/// Prints the formula at one set of params, and holds it to the chain at others.
fn assert_holds(pace: &str, buff: &str, proc: &str, cooldowns: [f64; 3]) {
    let buffs = if buff.is_empty() { String::new() } else { format!(r#"(name: "b", max_stacks: "M", {buff})"#) };
    let effects = if buff.is_empty() { "" } else { r#"Apply("b")"# };
    let text = format!(
        r#"(params: {{"p": 0.2, "M": 7, "C": {}}}, {pace}, buffs: [{buffs}], procs: [(name: "hit", {proc}, cooldown: "C", on_proc: [{effects}])])"#,
        cooldowns[0]
    );
    let model = Model::parse(&text).unwrap();
    let lines = lines(&Single::of(rules_of(&model)).unwrap(), Notation::Text).unwrap();
    for ((p, cap), cooldown) in [(0.3, 1.0), (0.1, 9.0), (0.5, 3.0)].into_iter().zip(cooldowns) {
        let values = [("p", p), ("M", cap), ("C", cooldown)];
        let solved = solve(&model.with_values(&values).unwrap(), &Options::default()).unwrap().averages;
        let expected = solved
            .buffs
            .get("b")
            .map_or([solved.procs[0].chance_per_attempt.unwrap(), solved.procs[0].per_minute], |buff| {
                [buff.uptime, buff.mean_stacks]
            });
        // Each line that is not a function is worked out once, in order.
        let mut bound: HashMap<_, _> = values.map(|(name, value)| (name.to_owned(), value)).into();
        for line in lines.iter().filter(|line| matches!(line.name, Sym::Term(_, None))) {
            bound.insert(Notation::Text.print(&line.name), evaluate(&line.value, &lines, &bound));
        }
        for (line, expected) in lines[lines.len() - 2..].iter().zip(expected) {
            let found = bound[&Notation::Text.print(&line.name)];
            assert!((found - expected).abs() < 1e-12, "{text} at {values:?}: {found} against {expected}");
        }
    }
}

const TICK: &str = "tick: 1.5";
const EVEN: &str = r#"triggers: [(name: "swing", every: 1.5)]"#;
const HASTED: &str = r#"triggers: [(name: "swing", every: "2.6 / (1 + 0.1 * b)")]"#;
const RANDOM: &str = r#"triggers: [(name: "a", every: 2, timing: Random), (name: "c", every: 3, timing: Random)]"#;
const CHANCES: [&str; 3] = [
    r#"roll: Chance("p")"#,
    r#"roll: Chance("p + 0.01 * b"), attempt_chance: 0.8"#,
    r#"roll: Chance("p * (1 - b / 4)^2")"#,
];

#[test]
fn stacks_that_drop_together() {
    for pace in [TICK, EVEN, HASTED, RANDOM] {
        CHANCES.into_iter().for_each(|chance| assert_holds(pace, "duration: 10", chance, [0.0, 4.0, 12.0]));
    }
}

#[test]
fn stacks_that_go_one_at_a_time() {
    for chance in CHANCES {
        [TICK, EVEN, RANDOM]
            .into_iter()
            .for_each(|pace| assert_holds(pace, "duration: 9, expiry: OneAtATime", chance, [0.0; 3]));
        let spends = format!(r#"{chance}, on_miss: [Spend("b")]"#);
        [TICK, HASTED, RANDOM].into_iter().for_each(|pace| assert_holds(pace, r#"per_apply: "M""#, &spends, [0.0; 3]));
    }
}

#[test]
fn independent_stacks() {
    for pace in [TICK, EVEN, RANDOM] {
        assert_holds(pace, "duration: 10, expiry: Independent", CHANCES[0], [0.0; 3]);
        assert_holds(pace, "duration: 9, expiry: Independent, per_apply: 2", CHANCES[0], [0.0; 3]);
    }
}

#[test]
fn rolls_with_a_memory() {
    let rolls = [
        r#"roll: Pity(step: "p / 4")"#,
        r#"roll: Pity(base: "p / 9", step: 0.05, step_after: 2.5, ceiling: 0.4), attempt_chance: 0.7"#,
        r#"roll: Pity(base: "p", certain_at: 5)"#,
        "roll: Prd(0.25)",
        r#"roll: Rppm(rate: "20 * p", bad_luck: Off)"#,
        r#"roll: Rppm(rate: "20 * p", bad_luck: Clock)"#,
        r#"roll: Rppm(rate: "20 * p", bad_luck: Accumulated)"#,
    ];
    for (pace, buff) in [(TICK, "duration: 10"), (EVEN, "duration: 10"), (TICK, "")] {
        rolls.into_iter().for_each(|roll| assert_holds(pace, buff, roll, [0.0, 4.0, 12.0]));
    }
}

#[test]
fn a_proc_without_a_buff() {
    [TICK, EVEN, RANDOM]
        .into_iter()
        .for_each(|pace| assert_holds(pace, "", r#"roll: Chance("p"), attempt_chance: 0.8"#, [0.0, 4.0, 12.0]));
}
