//! Exact formulas. Their printed text is read back as a model's params, and held to the solver at other values.

use procchain_analysis::{Analysis, Axis, Error, Formula, Frame, Goal, Horizon, Model, Notation};
use proptest::prelude::*;

use crate::random_model::RandomModel;
use crate::{assert_near, model, seeded, single};

/// The `value` of the printed lines, by the model language's own arithmetic. `None` if they have sums or functions.
fn printed_value(formula: &Formula, params: &[(&str, f64)]) -> Option<f64> {
    let text = formula.print(Notation::Text);
    let lines = text.lines().filter_map(|line| line.split('#').next()?.split_once(" = "));
    let mut values = Vec::from_iter(params.iter().map(|(name, value)| (name.to_string(), *value)));
    for (name, expression) in lines {
        if name.contains('(') || expression.contains("..") {
            return None;
        }
        let words = Vec::from_iter(expression.split(|letter: char| !letter.is_alphanumeric() && letter != '_'));
        let read = values.iter().filter(|(name, _)| words.contains(&name.as_str()));
        let known: String = read.map(|(name, value)| format!("{name:?}: {value:?}, ")).collect();
        let line = model(&format!(
            r#"(params: {{{known}"line": {expression:?}}}, tick: 1, procs: [(name: "hit", roll: Chance(1))])"#
        ));
        values.push((name.to_owned(), line.param("line").unwrap()));
    }
    values.pop().filter(|last| last.0 == "value").map(|last| last.1)
}

fn solved(model: &Model, metric: &str, frame: &Frame, params: &[(&str, f64)]) -> Option<f64> {
    let axes = Vec::from_iter(params.iter().map(|&(name, value)| Axis::new(name, [value])));
    Analysis::of(model).sweep(&axes, &[metric], frame.clone()).unwrap()[0].metrics[metric]
}

#[track_caller]
fn exact(model: &Model, metric: &str, frame: impl Into<Frame>) -> Formula {
    Analysis::of(model).exact_formula(metric, frame).unwrap_or_else(|error| panic!("{error}"))
}

/// Returns whether `metric` has a formula at all.
fn holds_elsewhere(model: &Model, metric: &str, frame: Frame, others: [f64; 3]) -> bool {
    let own = Vec::from_iter(model.params());
    let formula = match Analysis::of(model).exact_formula(metric, frame.clone()) {
        Ok(formula) => formula,
        Err(Error::TooLarge(_)) => return false,
        Err(fault) => {
            let has_metric = Analysis::of(model).sweep(&[], &[metric], frame.clone()).is_ok();
            assert!(!has_metric || solved(model, metric, &frame, &own).is_none(), "{metric}: {fault}");
            return false;
        }
    };
    let moved = |(&(name, own), other): (&(&'static str, f64), f64)| {
        (name, if formula.fixed.contains_key(name) { own } else { other })
    };
    let params = Vec::from_iter([("p", 0.3), ("r", 6.0), ("k", 2.5)].iter().zip(others).map(moved));
    let expected = solved(model, metric, &frame, &params).unwrap();
    let is_short = formula.print(Notation::Text).lines().count() < 400;
    let printed = is_short.then(|| printed_value(&formula, &params)).flatten();
    for found in printed.into_iter().chain([formula.value_at(&params).unwrap()]) {
        let text = model.source().text();
        assert!(
            (found - expected).abs() <= 1e-9 * expected.abs().max(1.0),
            "{metric} at {params:?}: {found}, {expected}\n{text}"
        );
    }
    true
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn formulas_of_random_models_hold_at_other_params(
        seed: u64, varies: bool, p in 0.05..0.55, r in 1.0..25.0, k in 0.1..9.0,
    ) {
        let model = model(&RandomModel::with_params(seed, varies).text());
        let mut limits = procchain_analysis::Options::default();
        limits.builder.max_states = 300;
        prop_assume!(Analysis::of(&model).with(&limits).check().is_ok());
        let of_long_run = [
            "buffs.b0.uptime", "buffs.b0.mean_stacks", "buffs.b0.maxed_per_minute", "procs.p0.chance_per_attempt",
            "stats.product", "stats.capped", "gains.g0.per_minute", "gains.damage.per_minute", "gaps.p0.mean",
            "gaps.p0.mean_attempts", "gaps.p0.first.mean", "gaps.p0.first.mean_attempts",
        ];
        let of_goal = [
            "until.chance", "until.steps.mean", "until.seconds.mean", "until.procs.p0.attempts", "until.gains.g0.total",
            "until.gains.damage.total",
        ];
        let questions = of_long_run.map(|metric| (metric, Frame::default())).into_iter()
            .chain(["stats.product", "procs.p0.per_minute", "gains.damage.total"].map(|metric| (metric, Horizon::Fight(9.0).into())))
            .chain(of_goal.map(|metric| (metric, Goal::holds("capped == 2").into())))
            .chain(of_goal.map(|metric| (metric, Goal::procs("p0", 2).into())))
            .chain([("until.within", Goal::procs("p0", 2).within(5).into())]);
        let answered = questions.filter(|(metric, frame)| holds_elsewhere(&model, metric, frame.clone(), [p, r, k])).count();
        prop_assert!(answered >= 5);
    }
}

const LADDER: &str = r#"(params: {"a": 0.9, "b": 0.5, "price": 10}, tick: 1, buffs: [(name: "level", max_stacks: 2)],
    procs: [(name: "try", roll: Chance("pick(level, a, b)"),
             on_proc: [Apply("level"), Gain("gold", "price")], on_miss: [Spend("level"), Gain("gold", "price")])])"#;

/// From 0 it takes 1/a tries, and from 1 it takes t = 1 + (1 − b)(1/a + t).
#[test]
fn the_cost_of_a_ladder_is_a_formula_in_its_chances() {
    let formula = exact(&model(LADDER), "until.gains.gold.total", Goal::holds("level == 2"));
    let (a, b) = (0.3, 0.2);
    let expected = 7.0 * (1.0 / a + (1.0 + (1.0 - b) / a) / b);
    assert_near(printed_value(&formula, &[("a", a), ("b", b), ("price", 7.0)]).unwrap(), expected, 1e-12);
    assert_near(formula.value_at(&[("a", 1.0), ("b", 1.0)]).unwrap(), 20.0, 1e-12);
    assert_eq!([0.0, 1.2].map(|b| formula.value_at(&[("b", b)])), [None, None]);
}

#[test]
fn a_long_countdown_is_one_power() {
    let model = single(
        r#"params: {"p": 0.01, "d": 900}, tick: 0.01"#,
        r#"duration: "d", refresh: Keep"#,
        r#"roll: Chance("p"), cooldown: 1000"#,
    );
    let formula = exact(&model, "buffs.b.uptime", Horizon::LongRun);
    assert!(formula.print(Notation::Text).lines().count() < 15, "{}", formula.print(Notation::Text));
    assert_eq!(Vec::from_iter(&formula.fixed), [(&"d".to_owned(), &900.0)]);
    assert_near(formula.value_at(&[("p", 0.002)]).unwrap(), 90_000.0 / (99_999.0 + 500.0), 1e-12);
    assert_eq!(formula.value_at(&[("d", 800.0)]), None);
}

#[test]
fn a_closed_form_follows_its_duration_but_not_what_is_built_into_it() {
    let params = r#"params: {"p": 0.1, "d": 15, "n": 2}, tick: 3"#;
    let plain = exact(&single(params, r#"duration: "d""#, r#"roll: Chance("p")"#), "buffs.b.uptime", Horizon::LongRun);
    assert_near(plain.value_at(&[("p", 0.5), ("d", 6.0)]).unwrap(), 0.75, 1e-15);
    assert_eq!([("p", 1.5), ("p", -0.1), ("d", -3.0)].map(|change| plain.value_at(&[change])), [None; 3]);
    let falling = single(params, r#"duration: "d", max_stacks: 2, expiry: OneAtATime"#, r#"roll: Chance("p")"#);
    let falling = exact(&falling, "buffs.b.uptime", Horizon::LongRun);
    assert!(falling.value_at(&[("d", 9.0)]).is_some() && falling.value_at(&[("d", 10.0)]).is_none());
    let buff = r#"duration: "d", expiry: Independent, max_stacks: "3 * n", per_apply: "n""#;
    let batches = exact(&single(params, buff, r#"roll: Chance("p")"#), "buffs.b.mean_stacks", Horizon::LongRun);
    assert_eq!(Vec::from_iter(batches.fixed.keys()), ["n"]);
}

/// Whichever proc comes first wins for good, and with no chance neither does.
#[test]
fn a_reducible_chain_has_the_chance_of_each_end() {
    let race = model(
        r#"(params: {"p": 0.2, "q": 0.1}, tick: 1, buffs: [(name: "won"), (name: "lost")],
            procs: [(name: "win", roll: Chance("p * !lost"), on_proc: [Apply("won")]),
                    (name: "lose", roll: Chance("q * !won * !win"), on_proc: [Apply("lost")])])"#,
    );
    let formula = exact(&race, "buffs.won.uptime", Horizon::LongRun);
    assert_near(printed_value(&formula, &[("p", 0.3), ("q", 0.6)]).unwrap(), 0.3 / (0.3 + 0.7 * 0.6), 1e-15);
    assert_eq!(formula.value_at(&[("p", 0.0), ("q", 0.0)]), None);

    let stuck = exact(&race.with_values(&[("p", 0.0), ("q", 0.0)]).unwrap(), "buffs.won.uptime", Horizon::LongRun);
    assert_eq!((stuck.value_at(&[]), stuck.fixed.len()), (Some(0.0), 2));
}

/// Every one of 50 states leads to every other.
#[test]
fn a_dense_chain_of_fifty_states_has_a_formula_and_a_large_one_points_to_a_fit() {
    let dense = |states: usize| {
        let jumps = (1..states).map(|to| format!(r#"("1 + p * abs(b - {to}) + b / {to}", Apply("b", {to}))"#));
        let jumps = Vec::from_iter(jumps).join(", ");
        model(&format!(
            r#"(params: {{"p": 0.5}}, tick: 1, buffs: [(name: "b", max_stacks: {})],
                procs: [(name: "jump", roll: Chance(0.9), on_proc: [Clear("b"), Weighted([(1, All([])), {jumps}])])])"#,
            states - 1
        ))
    };
    let formula = exact(&dense(50), "buffs.b.mean_stacks", Horizon::LongRun);
    let expected = solved(&dense(50), "buffs.b.mean_stacks", &Frame::default(), &[("p", 3.0)]).unwrap();
    assert_near(formula.value_at(&[("p", 3.0)]).unwrap(), expected, 1e-9);

    let refusal = Analysis::of(&dense(100)).exact_formula("buffs.b.mean_stacks", Horizon::LongRun).unwrap_err();
    assert!(matches!(refusal, Error::TooLarge(_)) && refusal.to_string().contains("fitted"), "{refusal}");
}

#[test]
fn a_comparison_has_a_row_for_the_formula() {
    let compared = Analysis::of(&model(LADDER)).compare().unwrap();
    assert!(compared.methods["formula"].agrees);
}
