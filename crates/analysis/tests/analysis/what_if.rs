//! Sweeps, fits and derivatives.

use procchain_analysis::{Analysis, Axis, Error, Goal, Horizon, Method, Model, Options, fit, sensitivity, sweep};

use crate::estimates::forced;
use crate::{assert_near, by, model, single};

const UPTIME: &str = "buffs.b.uptime";

fn simple(chance: &str) -> Model {
    let top = r#"params: {"p": 0.1, "D": 15, "t": 3, "M": 2}, tick: "t""#;
    single(top, r#"duration: "D", max_stacks: "M""#, &format!(r#"roll: Chance("{chance}")"#))
}

#[test]
fn a_grid_steps_in_decimals() {
    assert_eq!(Axis::parse("p=0:0.3:0.1").unwrap().values, [0.0, 0.1, 0.2, 0.3]);
    assert_eq!(Axis::parse("p=1:0:-40%").unwrap().values, [1.0, 0.6, 0.2]);
    assert!(matches!(Axis::parse("p=0:1:1e-12"), Err(Error::TooLarge(_))));
    for bad in ["p", "p=", "p=0:1", "p=0:1:0", "p=1:0:1", "p=a,b"] {
        assert!(matches!(Axis::parse(bad), Err(Error::Invalid(_))), "{bad}");
    }
}

#[test]
fn a_failed_point_loses_no_other() {
    let axes = [Axis::new("tick", [3.0, 5.0]), Axis::new("p", [0.5, 2.0])];
    let rows = sweep(&simple("p"), &axes, &[UPTIME], None, &by(Method::Auto)).unwrap();
    assert_eq!(
        rows.iter().map(|row| row.metrics[UPTIME]).collect::<Vec<_>>(),
        [Some(0.96875), None, Some(0.875), None]
    );
    assert!(rows[3].error.as_ref().unwrap().to_string().contains("tick=5, p=2"));
}

#[test]
fn an_unknown_metric_is_refused_with_the_nearest() {
    let refusal = |metric| {
        sweep(&simple("p"), &[Axis::new("p", [0.1])], &[metric], None, &by(Method::Auto)).unwrap_err().to_string()
    };
    assert!(refusal("buffs.b.uptiem").contains("did you mean `uptime`?"));
    assert!(refusal("buffs.b.uptime_sd").contains("give the length of the fight"));
    assert!(refusal("buffs.b").contains("add a key"));
}

#[test]
fn a_fit_finds_the_lowest_root_and_names_the_others() {
    // One tick of duration makes the uptime the chance itself.
    let found =
        fit(&simple("4 * p * (1 - p)").with_param("D", "3").unwrap(), "p", 0.0..=1.0, UPTIME, 0.64, &by(Method::Auto))
            .unwrap();
    assert_near(found.value, 0.2, 1e-15);
    assert_near(found.others[0], 0.8, 1e-15);
}

#[test]
fn a_fit_finds_roots_beside_a_narrow_peak() {
    let peaked = simple("max(0, 0.5 - 20 * (p - 0.51)^2)").with_param("D", "3").unwrap();
    assert_near(fit(&peaked, "p", 0.0..=1.0, UPTIME, 0.49998, &by(Method::Auto)).unwrap().value, 0.509, 1e-12);
}

#[test]
fn a_target_out_of_reach_gives_the_range() {
    let miss = |chance, target| fit(&simple(chance), "p", 0.1..=0.5, UPTIME, target, &by(Method::Auto)).unwrap_err();
    assert!(
        matches!(miss("p", 0.99), Error::NoAnswer(report) if report.message().contains("0.40951") && report.message().contains("0.96875"))
    );
    assert!(
        matches!(miss("if(p < 0.3, 0.1, 0.5)", 0.7), Error::NoAnswer(report) if report.to_string().contains("jumps"))
    );
}

#[test]
fn derivatives_follow_the_tick_and_the_duration() {
    // Uptime is 1 − q^n·(1 − f·p), where D / t = n + f.
    let p = 0.1;
    let q = 0.9_f64;
    let duration = 15.0;
    let tick = 2.6;
    let partial = duration / tick - 5.0;
    let weights = sensitivity(&simple("p").with_param("t", "2.6").unwrap(), UPTIME, &by(Method::Auto)).unwrap();
    let slope = |name: &str| weights.derivatives[name].unwrap();
    assert_near(slope("p"), 5.0 * q.powi(4) * (1.0 - partial * p) + q.powi(5) * partial, 1e-8);
    assert_near(slope("D"), q.powi(5) * p / tick, 1e-10);
    assert_near(slope("t"), -q.powi(5) * p * duration / (tick * tick), 1e-10);
    assert!(weights.derivatives["M"].is_none() && weights.reasons["M"].contains("whole number"));
}

#[test]
fn a_breakpoint_has_no_derivative_but_its_neighbour_has() {
    let by_duration =
        |duration| sensitivity(&simple("p").with_param("D", duration).unwrap(), UPTIME, &by(Method::Auto)).unwrap();
    assert!(by_duration("15").reasons["D"].contains("breakpoint"));
    assert_near(by_duration("15.0001").derivatives["D"].unwrap(), 0.9_f64.powi(5) * 0.1 / 3.0, 1e-8);
}

#[test]
fn small_and_edge_values_have_derivatives() {
    let slope = |chance, p| {
        sensitivity(&simple(chance).with_param("p", p).unwrap(), UPTIME, &by(Method::Auto)).unwrap().derivatives["p"]
            .unwrap()
    };
    assert_near(slope("p", "0"), 5.0, 1e-7);
    assert_near(slope("p", "1e-9"), 5.0, 1e-7);
    assert_near(slope("0.1 * (1 + p)", "1e-12"), 0.5 * 0.9_f64.powi(4), 1e-8);
}

#[test]
fn a_fine_staircase_is_not_taken_for_a_slope() {
    let by_cooldown = |seconds: f64| {
        let model = single(
            &format!(r#"params: {{"c": {seconds}}}, tick: 0.01"#),
            "duration: 10",
            r#"roll: Chance(0.001), cooldown: "c""#,
        );
        sensitivity(&model, UPTIME, &by(Method::Auto)).unwrap().derivatives["c"]
    };
    assert_eq!([120.0, 120.005].map(by_cooldown), [None, Some(0.0)]);
}

#[test]
fn a_flat_spot_is_no_breakpoint() {
    let slope = |chance, p, metric| {
        sensitivity(&simple(chance).with_param("p", p).unwrap(), metric, &by(Method::Auto)).unwrap().derivatives["p"]
            .unwrap()
    };
    assert_near(slope("(p - 2)^2", "2", UPTIME), 0.0, 1e-9);
    assert_near(slope("p", "0", "buffs.b.stack_distribution.2"), 0.0, 1e-9);
}

#[test]
fn a_fit_works_on_whole_numbers_and_near_the_edge_of_a_range() {
    let rare = simple("p").with_param("p", "0.5").unwrap();
    // Each further stack adds uptime · a^(M − 1), and here both are 31/32.
    let mean_stacks = (1..=7).map(|stacks| (31.0_f64 / 32.0).powi(stacks)).sum();
    assert_eq!(fit(&rare, "M", 1.0..=20.0, "buffs.b.mean_stacks", mean_stacks, &by(Method::Auto)).unwrap().value, 7.0);
    assert_near(fit(&simple("p"), "D", 0.0..=1000.0, UPTIME, 1e-5, &by(Method::Auto)).unwrap().value, 3e-4, 1e-15);
}

#[test]
fn a_fit_of_times_that_add_up_settles_for_a_fraction() {
    let model = single(r#"params: {"d": 10}, tick: 1"#, r#"duration: "d", refresh: Pandemic"#, "roll: Chance(0.1)");
    let mut options = by(Method::Auto);
    options.builder.max_states = 100_000;
    assert_near(
        fit(&model, "d", 5.0..=7.0, UPTIME, 0.5, &options).unwrap().results.averages.buffs["b"].uptime,
        0.5,
        5e-6,
    );
}

const DROP: &str =
    r#"(params: {"p": 0.1, "pity": 500}, tick: 1, procs: [(name: "drop", roll: Pity(base: "p", certain_at: "pity"))])"#;

#[test]
fn a_fit_takes_the_metrics_of_gaps_and_goals() {
    let drop = model(DROP).with_values(&[("pity", 5000.0)]).unwrap();
    let analysis = Analysis::of(&drop);
    let mean = analysis.fit("p", 0.01..=1.0, "gaps.drop.mean_attempts", 40.0, Horizon::LongRun).unwrap();
    assert_near(mean.value, 1.0 / 40.0, 1e-12);
    assert_near(mean.gaps.unwrap().between.mean_attempts.unwrap(), 40.0, 1e-9);

    // Nine in ten are done within 70 tries once (1 - p)^70 is 0.1.
    let least_chance = 1.0 - 0.1_f64.powf(1.0 / 70.0);
    let goal = Goal::procs("drop", 1);
    let within = analysis.fit("p", 0.01..=1.0, "until.within", 0.9, goal.clone().within(70)).unwrap();
    assert_near(within.value, least_chance, 1e-12);
    let quantile = analysis.fit("p", 0.01..=1.0, "until.steps.quantiles.0.9", 70.0, goal).unwrap();
    assert_near(quantile.value, least_chance, 1e-9);
    assert!(quantile.miss == 0.0 && quantile.others.is_empty() && quantile.warnings[0].contains("the lowest"));
}

#[test]
fn a_quantile_can_be_fitted_by_a_param_that_must_be_whole() {
    let rare = model(DROP).with_values(&[("p", 0.001)]).unwrap();
    let found =
        Analysis::of(&rare).fit("pity", 10.0..=106.0, "until.steps.quantiles.0.9", 71.0, Goal::procs("drop", 1));
    assert_eq!(found.unwrap().value, 71.0);
}

#[test]
fn a_sensitivity_takes_the_metrics_of_gaps_and_goals() {
    let drop = model(DROP);
    let analysis = Analysis::of(&drop);
    // A mean of n / p tries has a slope of -n / p².
    let of_gap = analysis.sensitivity("gaps.drop.mean_attempts", Horizon::LongRun).unwrap();
    assert_near(of_gap.derivatives["p"].unwrap(), -100.0, 1e-5);
    let of_goal = analysis.sensitivity("until.steps.mean", Goal::procs("drop", 3)).unwrap();
    assert_near(of_goal.derivatives["p"].unwrap(), -300.0, 1e-5);
    let of_quantile = analysis.sensitivity("gaps.drop.quantiles.0.9", Horizon::LongRun).unwrap();
    assert!(of_quantile.warnings[0].contains("moves in steps"));
}

#[test]
fn a_fit_finds_a_wait_near_a_chance_of_zero() {
    let drop = model(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"))])"#);
    let fit = |options: &Options| {
        Analysis::of(&drop)
            .with(options)
            .fit("p", 0.0..=1.0, "gaps.drop.mean_attempts", 100.0, Horizon::LongRun)
            .unwrap()
    };
    assert_near(fit(&Options::default()).value, 0.01, 1e-12);
    let estimated = fit(&forced(0, 2e-3));
    assert_near(estimated.value, 0.01, 4.0 * estimated.standard_error.unwrap());
}

#[test]
fn an_estimated_fit_to_a_quantile_does_not_claim_to_know_the_param() {
    let drop = model(DROP);
    let analysis = Analysis::of(&drop).with(&forced(0, 2e-3));
    let found = analysis.fit("p", 0.1..=0.9, "until.steps.quantiles.0.9", 4.0, Goal::procs("drop", 1)).unwrap();
    // Four tries are enough nine times in ten, and three are not, from 1 - 0.1^(1/4) to 1 - 0.1^(1/3).
    assert!((0.4376..0.536).contains(&found.value) && found.standard_error.unwrap() > 0.01, "{found:?}");
    assert!(found.warnings[0].contains("moves in steps"));
}

#[test]
fn a_param_that_must_be_whole_is_only_given_whole_values() {
    let sure = model(DROP).with_values(&[("p", 0.0)]).unwrap();
    let fit = |options: &Options, target| {
        Analysis::of(&sure).with(options).fit("pity", 10.0..=93.0, "until.steps.mean", target, Goal::procs("drop", 1))
    };
    for options in [Options::default(), forced(0, 1e-2)] {
        let found = fit(&options, 40.0).unwrap();
        assert!(found.value == 40.0 && found.skipped.is_none());
        let refusal = fit(&options, 40.5).unwrap_err().to_string();
        assert!(refusal.contains("pity=40,") && refusal.contains("pity=41"), "{refusal}");
    }
}

#[test]
fn an_end_of_the_range_with_no_value_is_not_called_a_skipped_part() {
    let drop = model(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"))])"#);
    let found = Analysis::of(&drop).fit("p", 0.0..=1.0, "until.steps.mean", 40.0, Goal::procs("drop", 1)).unwrap();
    assert_near(found.value, 1.0 / 40.0, 1e-14);
    assert!(found.skipped.is_none());
}
