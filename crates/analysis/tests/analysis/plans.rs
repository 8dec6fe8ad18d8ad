//! The planner: its reasons, and the same verdict for a model wherever it is met.

use std::time::Duration;

use procchain_analysis::{Analysis, Axis, Decision, Error, Frame, Horizon, Model, Options, Plan, WhenToEstimate};

use crate::{model, single};

fn decisions(mut options: Options, ask: impl FnOnce(Analysis) -> bool, model: &Model) -> Vec<Decision> {
    let plan = Plan::default();
    options = options.with_plan(&plan);
    assert!(ask(Analysis::of(model).with(&options)));
    plan.take()
}

fn taken(model: &Model, options: Options) -> Vec<&'static str> {
    let all = decisions(options, |analysis| analysis.long_run().is_ok(), model);
    assert!(all.iter().all(|decision| !decision.reason.is_empty()));
    all.iter().filter(|decision| decision.taken).map(|decision| decision.method).collect()
}

fn with_max_states(states: usize) -> Options {
    let mut options = Options::default();
    options.builder.max_states = states;
    options
}

/// Two cooldowns that are always pressed, and a buff that either gives. With no common factor, they stand in every
/// arrangement.
fn two_cooldowns() -> Model {
    model(
        r#"(params: {"wait": 100, "p": 1}, tick: 1, buffs: [(name: "b", duration: 1)],
            procs: [(name: "x", roll: Chance("p"), cooldown: 100, on_proc: [Apply("b")]),
                    (name: "y", roll: Chance("p"), cooldown: "wait", on_proc: [Apply("b")])])"#,
    )
}

#[test]
fn the_plan_names_the_method_that_each_size_of_model_gets() {
    let buff = |fields: &str| single("tick: 1", fields, "roll: Chance(0.001)");
    assert_eq!(taken(&buff("duration: 10"), Options::default()), ["whole chain", "condense"]);
    assert_eq!(taken(&buff("duration: 20000, max_stacks: 5"), Options::default()), ["folded chain", "condense"]);
    assert_eq!(taken(&buff("duration: 1e6, max_stacks: 50"), Options::default()), ["closed form"]);

    let mut options = with_max_states(1000);
    options.estimates.when = WhenToEstimate::IfNeeded;
    options.estimates.precision = Some(0.01);
    // Each proc alone still has a chain.
    let methods = taken(&two_cooldowns().with_values(&[("p", 0.5)]).unwrap(), options);
    assert_eq!(methods, ["whole chain", "condense", "whole chain", "condense", "estimate"]);
}

#[test]
fn a_sweep_answers_each_point_that_has_an_answer_alone() {
    let options = with_max_states(1000);
    // Cooldowns of 100 s stay in step if they never miss, and so do those of 100 and 150 s.
    for (param, values) in [("wait", [99.0, 100.0, 101.0, 150.0, 151.0]), ("p", [0.3, 1.0, 0.5, 0.0, 0.7])] {
        let swept = two_cooldowns();
        let axes = [Axis::new(param, values.to_vec())];
        let rows = Analysis::of(&swept).with(&options).sweep(&axes, &["buffs.b.uptime"], Frame::default()).unwrap();
        let refused = Vec::from_iter(rows.iter().map(|row| matches!(row.error, Some(Error::TooLarge(_)))));
        assert_eq!(refused, [true, false, true, false, true], "{param}");
        for (value, is_refused) in values.into_iter().zip(refused) {
            let alone = Analysis::of(&swept.with_values(&[(param, value)]).unwrap()).with(&options).long_run();
            assert_eq!(alone.is_err(), is_refused);
        }
    }
}

#[test]
fn points_with_the_same_decisions_are_listed_once() {
    let axes = [Axis::new("p", vec![0.7, 1.0, 0.3])];
    let sweep = |analysis: Analysis| analysis.sweep(&axes, &["buffs.b.uptime"], Frame::default()).is_ok();
    let all = decisions(with_max_states(1000), sweep, &two_cooldowns());
    let of_chains = all.iter().filter(|decision| decision.method == "whole chain");
    let found = Vec::from_iter(of_chains.map(|decision| (decision.at.join(" "), decision.taken)));
    assert_eq!(found, [("p=0.3 p=0.7".to_owned(), false), ("p=1".to_owned(), true)]);
}

/// Each step has 60,000 outcomes, in six million states.
#[test]
fn a_chain_of_wide_steps_is_neither_folded_nor_built_for_long() {
    let wide = model(
        r#"(tick: 1, buffs: [(name: "a", max_stacks: 1000000), (name: "t", duration: 5)],
            procs: [(name: "x", roll: Chance("0.5 + 0 * t"), on_proc: [Apply("a", Between(1, 60000)), Apply("t")],
                     on_miss: [Spend("a", Between(1, 60000))])])"#,
    );
    let all = decisions(Options::default(), |analysis| matches!(analysis.long_run(), Err(Error::TooLarge(_))), &wide);
    assert_eq!((all[0].method, all[0].reason.as_str()), ("folded chain", "its countdowns are too often cut short"));
}

#[test]
fn a_short_time_limit_leaves_less_for_an_exact_answer() {
    let is_estimated_within = |milliseconds: u64| {
        let mut options = Options::default();
        options.estimates.when = WhenToEstimate::IfNeeded;
        options.estimates.time_limit = Duration::from_millis(milliseconds);
        options.estimates.precision = Some(0.01);
        let model = two_cooldowns().with_values(&[("p", 0.5), ("wait", 101.0)]).unwrap();
        // 10,000 states for 5,000 ticks are a tenth of a second.
        let found = Analysis::of(&model).with(&options).sweep(&[], &["buffs.b.uptime"], Horizon::Fight(5000.0));
        found.unwrap()[0].standard_errors.is_some()
    };
    assert_eq!([is_estimated_within(100), is_estimated_within(30_000)], [true, false]);
}
