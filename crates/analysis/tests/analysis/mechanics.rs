//! Corners of the language, each small enough to work out on paper.

use procchain_analysis::{Error, Method, check, simulate, solve};

use crate::{assert_near, by, long_run, model, single};

#[test]
fn a_proc_at_the_instant_of_expiry_keeps_the_stacks_and_is_warned_of() {
    let tied = single("tick: 1", "duration: 5, max_stacks: 3", "roll: Chance(1), cooldown: 5");
    assert_eq!((long_run(&tied).buffs["b"].mean_stacks, tied.warnings().len()), (3.0, 1));
    let early = single("tick: 1", "duration: 4.999, max_stacks: 3", "roll: Chance(1), cooldown: 5");
    assert_near(long_run(&early).buffs["b"].mean_stacks, 4.999 / 5.0, 1e-15);
    assert!(early.warnings().is_empty());
}

#[test]
fn keep_starts_afresh_at_exactly_no_time_left() {
    let buff = &long_run(&single("tick: 1", "duration: 4, max_stacks: 9, refresh: Keep", "roll: Chance(1)")).buffs["b"];
    assert_eq!((buff.uptime, buff.mean_stacks), (1.0, 2.5));
}

#[test]
fn decimal_times_are_whole_ticks() {
    assert_near(long_run(&single("tick: 0.1", "duration: 0.3", "roll: Chance(0.5)")).buffs["b"].uptime, 0.875, 1e-15);
}

#[test]
fn times_with_no_common_unit_still_add_up() {
    let text = r#"(tick: 1, buffs: [(name: "b", duration: "sqrt(2)", max_duration: 9)],
        procs: [(name: "hit", roll: Chance(1), every: 10, on_proc: [Apply("b"), Prolong("b", "exp(1)")])])"#;
    assert_near(long_run(&model(text)).buffs["b"].uptime, (2_f64.sqrt() + 1_f64.exp()) / 10.0, 1e-14);
}

#[test]
fn on_expire_runs_even_if_an_earlier_list_restarted_the_buff() {
    let text = r#"(tick: 1,
        buffs: [(name: "a", duration: 2, on_expire: [Apply("b")]), (name: "b", duration: 2, on_expire: [Apply("c")]), (name: "c", duration: 1)],
        procs: [(name: "hit", roll: Chance(1), every: 10, on_proc: [Apply("a"), Apply("b")])])"#;
    let buffs = long_run(&model(text)).buffs;
    assert_near(buffs["b"].uptime, 0.4, 1e-15);
    assert_near(buffs["c"].uptime, 0.2, 1e-15);
}

#[test]
fn a_state_wider_than_one_word_works() {
    let phase =
        |index: usize| format!(r#"(name: "b{index}", duration: 20, on_expire: [Apply("b{}")])"#, (index + 1) % 30);
    let buffs: Vec<String> = (0..30).map(phase).collect();
    let text = format!(
        r#"(tick: 1, buffs: [{}, (name: "begun")], procs: [(name: "start", roll: Chance("1 - begun"), on_proc: [Apply("begun"), Apply("b0")])])"#,
        buffs.join(", ")
    );
    assert_near(long_run(&model(&text)).buffs["b17"].uptime, 1.0 / 30.0, 1e-15);
}

#[test]
fn a_bad_chance_is_an_error_only_where_it_can_be_reached() {
    let reached =
        check(&single("tick: 1", "duration: 5, max_stacks: 4", r#"roll: Chance("0.3 + 0.3 * b")"#), &by(Method::Auto));
    assert!(matches!(&reached, Err(Error::Invalid(error)) if error.message().contains("b = 3 stacks")));
    let unreached = single("tick: 1", "duration: 5, max_stacks: 4", r#"roll: Chance("0.3 + 0.3 * b"), cooldown: 6"#);
    assert_near(long_run(&unreached).buffs["b"].uptime, 5.0 / (5.0 + 1.0 / 0.3), 1e-15);
}

#[test]
fn the_suggested_tick_fits() {
    let model = single(
        r#"params: {"t": 0.01}, tick: "t""#,
        "duration: 20, max_stacks: 3",
        r#"roll: Rppm(rate: "1 + b / 10", bad_luck: Clock), cooldown: 10"#,
    );
    let mut options = by(Method::Auto);
    options.builder.max_states = 3000;
    let report = solve(&model, &options).unwrap_err().to_string();
    assert!(report.contains("timer of `b`") && report.contains("bad-luck clock of `hit`"), "{report}");
    let tick = report.split("would fit: `t=").nth(1).and_then(|rest| rest.split('`').next()).unwrap();
    assert!(solve(&model.with_param("t", tick).unwrap(), &options).unwrap().chain.states <= 3000);
}

#[test]
fn several_endings_are_simulated_by_independent_runs() {
    let text = r#"(tick: 1, buffs: [(name: "left"), (name: "right")],
        procs: [(name: "choose", roll: Chance(0.01), attempt_chance: "1 - left - right", on_proc: [OneOf([Apply("left"), Apply("right"), Apply("right")])])])"#;
    let simulation = simulate(&model(text), 1, Some(1e5), &by(Method::Auto)).unwrap();
    let binomial = (2.0 / 9.0 / simulation.runs as f64).sqrt();
    assert_near(simulation.standard_errors.buffs["left"].uptime, binomial, 0.1 * binomial);
    assert_near(simulation.results.averages.buffs["left"].uptime, 1.0 / 3.0, 4.0 * binomial);
}

#[test]
fn standard_errors_are_the_spread_between_seeds() {
    let model = single("tick: 3", "duration: 15", "roll: Chance(0.1)");
    let score = |seed| {
        let simulation = simulate(&model, seed, Some(1e5), &by(Method::Auto)).unwrap();
        (simulation.results.averages.buffs["b"].uptime - 0.40951) / simulation.standard_errors.buffs["b"].uptime
    };
    // The mean of 400 squared normal scores is 1, give or take 0.07.
    assert_near((0..400).map(|seed| score(seed).powi(2)).sum::<f64>() / 400.0, 1.0, 0.25);
    assert_eq!(score(7), score(7));
}

#[test]
fn a_run_too_short_to_see_a_second_regime_says_so() {
    let model = single("tick: 1", "duration: 10", r#"roll: Chance("if(b, 0.9, 1e-10)")"#);
    assert_near(long_run(&model).buffs["b"].uptime, 1.0 / 1.9, 1e-9);
    assert!(simulate(&model, 0, None, &by(Method::Auto)).unwrap().warnings[0].contains("changes slowly"));
    let compared = procchain_analysis::compare(&model, &by(Method::Auto)).unwrap();
    assert!(compared.agree && compared.left_out.contains_key("simulation"));
}

#[test]
fn a_hopeless_chain_is_refused() {
    let model = single(
        "tick: 0.001",
        "duration: 20",
        r#"roll: Rppm(rate: "1 + b / 10", bad_luck: Clock), attempt_chance: 0.5"#,
    );
    assert!(
        matches!(check(&model, &by(Method::Auto)), Err(Error::TooLarge(report)) if report.message().contains("too many states"))
    );
}

#[test]
fn rounding_opens_no_door_that_the_decimals_keep_shut() {
    let stops_at_three = single("tick: 1", "max_stacks: 5", r#"roll: Chance("max(0, 0.9 - 0.3 * b)")"#);
    assert_eq!(long_run(&stops_at_three).buffs["b"].mean_stacks, 3.0);
    let never_misses = single("tick: 1", "max_stacks: 3", r#"roll: Chance("0.1 + 0.3 * b"), on_miss: [Clear("b")]"#);
    assert_eq!(long_run(&never_misses).buffs["b"].stack_distribution, [0.0, 0.0, 0.0, 1.0]);
}
