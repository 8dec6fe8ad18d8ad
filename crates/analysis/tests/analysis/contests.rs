//! `versus`, and sweeps over lengths, gaps and whole distributions.

use procchain_analysis::{Axis, Contest, Model, Options, Row, sweep, versus};

use crate::estimates::forced;
use crate::{assert_near, model, single};

fn worth(params: &str, value: &str) -> Model {
    model(&format!(
        r#"(params: {{{params}}}, tick: 1, stats: {{"worth": "{value}"}}, procs: [(name: "hit", roll: Chance(0.5))])"#
    ))
}

fn over(axis: &str) -> Contest {
    let mut contest = Contest::new("stats.worth");
    contest.axis = Some(Axis::parse(axis).unwrap());
    contest
}

#[test]
fn a_third_model_that_leads_only_between_two_points_is_found() {
    let models = [worth(r#""x": 0"#, "1 - x"), worth(r#""x": 0"#, "x * x"), worth("", "0.55")];
    let found = versus(&models, &over("x=0,1"), &Options::default()).unwrap();
    assert_eq!(found.crossovers.iter().map(|change| (change.from, change.to)).collect::<Vec<_>>(), [(0, 2), (2, 1)]);
    assert_near(found.crossovers[0].at, 0.45, 1e-9);
    assert_near(found.crossovers[1].at, 0.55_f64.sqrt(), 1e-9);
}

#[test]
fn a_tie_is_no_change_of_lead_and_the_lowest_can_win() {
    let models = [worth(r#""x": 0"#, "x"), worth(r#""x": 0"#, "2 * x")];
    let mut contest = over("x=0,1");
    let highest = versus(&models, &contest, &Options::default()).unwrap();
    assert!(highest.rows[0].is_tied && highest.rows[1].best == 1 && highest.crossovers.is_empty());
    contest.lowest = true;
    assert_eq!(versus(&models, &contest, &Options::default()).unwrap().rows[1].best, 0);
    assert!(
        versus(&models, &over("y=0,1"), &Options::default()).unwrap_err().to_string().contains("none of the models")
    );
}

#[test]
fn twins_that_take_the_lead_together_still_take_it() {
    let models = [worth(r#""x": 0"#, "x"), worth(r#""x": 0"#, "x"), worth("", "0.3")];
    assert_near(versus(&models, &over("x=0,1"), &Options::default()).unwrap().crossovers[0].at, 0.3, 1e-9);
}

#[test]
fn an_estimated_change_of_lead_is_narrowed_too() {
    let models = [
        single(r#"params: {"p": 0.1}, tick: 1"#, "duration: 10", r#"roll: Chance("p")"#),
        single("tick: 1", "duration: 5", "roll: Chance(0.2)"),
    ];
    let mut contest = over("p=0.05,0.5");
    let exact = 1.0 - 0.8_f64.sqrt();
    contest.metric = "buffs.b.uptime".to_owned();
    let change = versus(&models, &contest, &forced(0, 1e-3)).unwrap().crossovers.remove(0);
    assert!(change.between[0] < exact && exact < change.between[1] && (change.at - exact).abs() < 2e-3, "{change:?}");
}

#[test]
fn the_length_of_a_fight_can_decide() {
    let models = [
        single("tick: 1", "duration: 10", "roll: Chance(1), cooldown: 1000"),
        single("tick: 1", "duration: 0.25", "roll: Chance(1)"),
    ];
    let mut contest = over("length=20,1m");
    contest.metric = "buffs.b.uptime".to_owned();
    assert_near(versus(&models, &contest, &Options::default()).unwrap().crossovers[0].at, 40.0, 1e-7);
}

fn rows(model: &Model, axis: &str, metric: &str) -> Vec<Row> {
    sweep(model, &[Axis::parse(axis).unwrap()], &[metric], None, &Options::default()).unwrap()
}

#[test]
fn a_param_named_length_wins() {
    assert_eq!(rows(&worth(r#""length": 1"#, "length"), "length=7", "stats.worth")[0].metrics[0], Some(7.0));
}

#[test]
fn a_metric_may_come_from_gaps_or_be_a_whole_distribution() {
    let model = single(r#"params: {"cap": 1}, tick: 2"#, r#"duration: 4, max_stacks: "cap""#, "roll: Chance(0.5)");
    assert_eq!(rows(&model, "cap=1", "gaps.hit.quantiles.0.9")[0].metrics[0], Some(8.0));
    let whole = rows(&model, "cap=1,2", "buffs.b.stack_distribution");
    assert_eq!(whole[0].metrics.values().copied().collect::<Vec<_>>(), [0.25, 0.75, 0.0].map(Some));
    assert_near(whole[1].metrics[2].unwrap(), 0.5625, 1e-15);
}
