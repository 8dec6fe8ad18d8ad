//! `until`, against paper, the simulator and `gaps`.

use procchain_analysis::{
    Analysis, Axis, Error, Goal, Model, Options, Until, WhenToEstimate, gaps, until, until_or_estimate,
};

use crate::estimates::{forced, solvable};
use crate::{assert_near, model, single};

fn exactly(model: &Model, goal: &Goal) -> Until {
    until(model, goal, &Options::default()).unwrap_or_else(|error| panic!("{error}\n{}", model.source().text()))
}

fn coin(chance: f64) -> Model {
    model(&format!(r#"(tick: 2, procs: [(name: "hit", roll: Chance({chance:e}))])"#))
}

fn with_a_tick() -> impl Iterator<Item = (u64, String, Model)> {
    solvable().filter(|(.., model)| !model.has_triggers())
}

#[test]
fn a_geometric_wait_of_any_length_keeps_its_digits() {
    for chance in [0.1, 1e-7, 1e-13] {
        let way = exactly(&coin(chance), &Goal::procs("hit", 1).within(3));
        let steps = way.steps.unwrap();
        let log_miss = (-chance).ln_1p();
        assert_near(steps.mean * chance, 1.0, 1e-14);
        assert_near(steps.sd * chance, (1.0 - chance).sqrt(), 1e-14);
        assert_near(way.within.unwrap() / -(3.0 * log_miss).exp_m1(), 1.0, 1e-14);
        assert_eq!(steps.quantiles["0.9"], Some(((0.1_f64 + 1e-12).ln() / log_miss).ceil()));
        assert_near(way.seconds.unwrap().mean * chance, 2.0 * (1.0 - chance), 1e-13);
    }
}

#[test]
fn two_rare_procs_have_no_geometric_tail() {
    let chance = 1e-7;
    let within = 30_000_000;
    let way = exactly(&coin(chance), &Goal::procs("hit", 2).within(within));
    let done = |steps: f64| 1.0 - ((steps - 1.0) * (-chance).ln_1p()).exp() * (1.0 - chance + steps * chance);
    assert_near(way.within.unwrap(), done(within as f64), 1e-12);
    let median = way.steps.unwrap().quantiles["0.5"].unwrap();
    assert!(done(median) >= 0.5 - 1e-12 && done(median - 1.0) < 0.5 - 1e-12);
}

#[test]
fn a_rare_proc_on_a_schedule_keeps_its_rhythm() {
    let model = model(r#"(tick: 1, procs: [(name: "hit", roll: Chance(1e-6), every: 7, offset: 3)])"#);
    let attempts = ((0.5_f64 + 1e-12).ln() / (-1e-6_f64).ln_1p()).ceil();
    assert_eq!(
        exactly(&model, &Goal::procs("hit", 1)).steps.unwrap().quantiles["0.5"],
        Some(7.0 * (attempts - 1.0) + 4.0)
    );
}

#[test]
fn the_pull_and_before_it_and_never() {
    let model = single("tick: 1", "max_stacks: 9, start: 2", "roll: Chance(1)");
    for options in [Options::default(), forced(0, 1e-2)] {
        for (goal, steps, seconds) in [("b >= 2", 0.0, 0.0), ("b == 3", 1.0, 0.0), ("b == 9", 7.0, 6.0)] {
            let way = until_or_estimate(&model, &Goal::holds(goal), &options).unwrap();
            let spread = way.steps.unwrap();
            assert_eq!(
                (spread.mean, spread.sd, way.seconds.unwrap().mean, way.procs["hit"].count),
                (steps, 0.0, seconds, Some(steps))
            );
        }
    }
    let never = exactly(&model, &Goal::holds("b == 1").within(5));
    assert!(never.chance == 0.0 && never.within == Some(0.0) && never.steps.is_none());
}

#[test]
fn totals_are_given_that_the_goal_is_reached() {
    // Each step wins, loses or goes on, at 1 : 1 : 2. The prize and the fine come only with the last step.
    let game = model(
        r#"(tick: 1, buffs: [(name: "won"), (name: "lost")],
            procs: [(name: "play", attempt_chance: "!lost", roll: Chance(0.5), on_miss: [Gain("gold", -1)],
                     on_proc: [OneOf([All([Apply("won"), Gain("gold", 100)]), All([Apply("lost"), Gain("gold", -1000)])])]),
                    (name: "apart", roll: Chance(0.3))])"#,
    );
    let way = exactly(&game, &Goal::holds("won"));
    assert_near(way.chance, 0.5, 1e-15);
    assert_near(way.gains["gold"].total.unwrap(), 99.0, 1e-12);
    assert_near(way.procs["play"].count.unwrap(), 1.0, 1e-14);
    assert_near(way.procs["apart"].count.unwrap(), 0.6, 1e-14);
}

#[test]
fn a_value_out_of_range_past_the_goal_does_no_harm() {
    let model = single("tick: 1", "max_stacks: 9", r#"roll: Chance("0.5 + 0.25 * b")"#);
    assert_near(exactly(&model, &Goal::holds("b == 3")).steps.unwrap().mean, 2.0 + 4.0 / 3.0 + 1.0, 1e-14);
}

#[test]
fn the_first_proc_takes_the_first_wait_plus_one() {
    let mut compared = 0;
    for (_, text, model) in with_a_tick().take(40) {
        let proc = model.proc_names().last().unwrap();
        let first =
            gaps(&model, proc, &Options::default()).ok().map(|gaps| gaps.first).filter(|first| first.mean.is_some());
        let Some(first) = first else { continue };
        let way = exactly(&model, &Goal::procs(proc, 1));
        let tick = model.tick();
        let steps = way.steps.unwrap();
        let pairs = [
            (steps.mean - 1.0, first.mean),
            (steps.sd, first.sd),
            (way.procs[proc].attempts.unwrap() / tick, first.mean_attempts),
        ];
        let quantiles = first.quantiles.iter().map(|(key, &seconds)| (steps.quantiles[key].unwrap() - 1.0, seconds));
        for (ticks, seconds) in pairs.into_iter().chain(quantiles) {
            assert!(
                (ticks * tick - seconds.unwrap()).abs() <= 1e-8 * (1.0 + ticks * tick),
                "{ticks} against {seconds:?} in {text}"
            );
        }
        compared += 1;
    }
    assert!(compared >= 20);
}

#[test]
fn the_simulator_agrees() {
    let figures = |way: &Until| -> Vec<f64> {
        let procs = way.procs.values().flat_map(|proc| [proc.count, proc.attempts]);
        let totals = procs.chain(way.gains.values().map(|gain| gain.total)).map(Option::unwrap);
        [way.chance, way.within.unwrap(), way.steps.as_ref().unwrap().mean, way.seconds.as_ref().unwrap().mean]
            .into_iter()
            .chain(totals)
            .collect()
    };
    let mut compared = 0;
    for (seed, text, model) in with_a_tick().take(30) {
        let buff = model.buff_names().next().unwrap();
        let goal = [
            Goal::holds(format!("{buff} >= 2")),
            Goal::holds(format!("{buff} == 0")),
            Goal::procs(model.proc_names().next().unwrap(), 3),
        ];
        let goal = goal[(seed / 2 % 3) as usize].clone().within(6);
        let exact = exactly(&model, &goal);
        if exact.chance < 0.2 || exact.steps.as_ref().unwrap().mean == 0.0 {
            continue;
        }
        let sampled = until_or_estimate(&model, &goal, &forced(seed, 3e-3)).unwrap();
        let errors = figures(sampled.standard_errors.as_ref().unwrap());
        let runs = sampled.estimate.as_ref().unwrap().runs as f64;
        for ((value, expected), error) in figures(&sampled).into_iter().zip(figures(&exact)).zip(errors) {
            assert!(
                (value - expected).abs() <= 5.0 * error + 5.0 / runs,
                "{value} ± {error} against {expected} for {goal:?} in {text}"
            );
        }
        compared += 1;
    }
    assert!(compared >= 10);
}

#[test]
fn a_buff_that_ends_between_instants_meets_its_goal_only_at_the_next() {
    // It runs out at 2.5, and the instant at 3 may bring it back before the goal is tested.
    let model = single("tick: 1", "duration: 2.5, start: 1", "roll: Chance(0.5), every: 3, pull_cooldown: 1");
    assert_near(exactly(&model, &Goal::holds("!b")).steps.unwrap().mean, 7.0, 1e-13);
    let sampled = until_or_estimate(&model, &Goal::holds("!b"), &forced(0, 1e-3)).unwrap();
    assert_near(sampled.steps.unwrap().mean, 7.0, 5.0 * sampled.standard_errors.unwrap().steps.unwrap().mean);
}

#[test]
fn with_triggers_a_step_is_a_firing_and_the_whole_moment_counts() {
    let model = model(
        r#"(triggers: [(name: "main", every: 2), (name: "off", every: 2)], procs: [(name: "hit", on: ["main"], roll: Chance(0.25))])"#,
    );
    let way = until_or_estimate(&model, &Goal::procs("hit", 1), &Options::default()).unwrap();
    let errors = way.standard_errors.unwrap();
    assert_near(way.steps.unwrap().mean, 8.0, 5.0 * errors.steps.unwrap().mean);
    assert_near(way.seconds.unwrap().mean, 6.0, 5.0 * errors.seconds.unwrap().mean);
}

#[test]
fn an_estimate_tells_a_lost_goal_from_a_far_one() {
    let swing = r#"triggers: [(name: "swing", every: 1)]"#;
    let options = Options::default();
    let fragile = model(&format!(
        r#"({swing}, buffs: [(name: "level", max_stacks: 3), (name: "broken")],
            procs: [(name: "up", roll: Chance("if(broken, 0, 0.5)"), on_proc: [Apply("level")], on_miss: [Apply("broken")])])"#
    ));
    let way = until_or_estimate(&fragile, &Goal::holds("level == 3"), &forced(0, 3e-4)).unwrap();
    let error = way.standard_errors.unwrap().chance;
    assert!(error < 4e-3 && way.estimate.unwrap().warnings.is_empty());
    assert_near(way.chance, 0.125, 5.0 * error);
    let impossible = until_or_estimate(&fragile, &Goal::holds("level == 4"), &options).unwrap();
    assert!(impossible.chance == 0.0 && impossible.standard_errors.is_none());
    // This is sure to happen, but not within 10^10 swings on average.
    let far = single(swing, "duration: 2, max_stacks: 9", "roll: Chance(0.02)");
    assert!(matches!(
        until_or_estimate(&far, &Goal::holds("b == 9"), &options.shared_among(50)),
        Err(Error::NoAnswer(_))
    ));
}

#[test]
fn an_exact_answer_gains_the_spread_of_its_gains() {
    let model = model(
        r#"(tick: 1, procs: [(name: "hit", roll: Chance(0.2), on_proc: [Gain("gold", 10)], on_miss: [Gain("gold", 10)])])"#,
    );
    let mut options = Options::default();
    options.estimates.when = WhenToEstimate::IfNeeded;
    let way = until_or_estimate(&model, &Goal::procs("hit", 1), &options).unwrap();
    let (gold, errors) = (&way.gains["gold"], &way.standard_errors.unwrap().gains["gold"]);
    assert_eq!((errors.total, gold.quantiles["0.5"]), (Some(0.0), Some(40.0)));
    assert_near(gold.total.unwrap(), 50.0, 1e-12);
    assert_near(gold.sd.unwrap(), 50.0 * 0.8_f64.sqrt(), 5.0 * errors.sd.unwrap());
}

/// The one figure at `path`, which a sweep finds with no more work than it needs.
fn alone(model: &Model, goal: &Goal, path: &str) -> Option<f64> {
    Analysis::of(model).sweep(&[Axis::new("p", [0.4])], &[path], goal.clone()).unwrap()[0].metrics[path]
}

#[test]
fn each_figure_alone_is_that_of_a_gamblers_ruin() {
    let walk = model(
        r#"(params: {"p": 0.4}, tick: 2, buffs: [(name: "coins", max_stacks: 3, start: 1)],
            procs: [(name: "bet", roll: Chance("p"), attempt_chance: "coins > 0",
                     on_proc: [Apply("coins"), Gain("won", 5)], on_miss: [Spend("coins")])])"#,
    );
    // Two wins in a row, after k rounds of a win and a loss, where k is geometric with the ratio p·(1 − p).
    let (chance, rounds) = (0.16 / 0.76, 0.24 / 0.76);
    for (path, expected) in [
        ("until.chance", chance),
        ("until.steps.mean", 2.0 + 2.0 * rounds),
        ("until.seconds.mean", 2.0 * (1.0 + 2.0 * rounds)),
        ("until.steps.sd", 2.0 * 0.24_f64.sqrt() / 0.76),
        ("until.gains.won.total", 5.0 * (2.0 + rounds)),
    ] {
        assert_near(alone(&walk, &Goal::holds("coins == 3"), path).unwrap(), expected, 1e-13);
    }
    assert_eq!(alone(&walk, &Goal::holds("coins != 1"), "until.chance"), Some(1.0));
    assert_eq!(alone(&walk, &Goal::holds("coins == 4"), "until.chance"), Some(0.0));
    assert_eq!(alone(&walk, &Goal::holds("coins == 4"), "until.steps.mean"), None);
}

#[test]
fn a_large_ladder_has_the_mean_and_variance_of_its_rungs() {
    let ladder = model(
        r#"(tick: 1, buffs: [(name: "level", max_stacks: 3), (name: "a", max_stacks: 40), (name: "b", max_stacks: 40),
                             (name: "c", max_stacks: 40)],
            procs: [(name: "tap", roll: Chance("0.2 + 0.01 * pick(level, a, b, c)"),
                on_proc: [If("level == 0", Clear("a"), If("level == 1", Clear("b"), Clear("c"))), Apply("level")],
                on_miss: [If("level == 0", Apply("a"), If("level == 1", Apply("b"), Apply("c"))), Clear("level")])])"#,
    );
    // The tries that one rung takes, each of which needs a whole climb to it.
    let mut unlucky = 1.0;
    let mut moments = [0.0; 2];
    for tries in 1..200 {
        let chance = 0.2 + 0.01 * f64::from((tries - 1).min(40));
        moments = [1, 2].map(|power| moments[power - 1] + unlucky * chance * f64::from(tries).powi(power as i32));
        unlucky *= 1.0 - chance;
    }
    let (tries, variance_of_tries) = (moments[0], moments[1] - moments[0].powi(2));
    let climb = |(mean, variance): (f64, f64), _| {
        (tries * (mean + 1.0), tries * variance + variance_of_tries * (mean + 1.0).powi(2))
    };
    let (mean, variance) = (0..3).fold((0.0, 0.0), climb);

    let way = exactly(&ladder, &Goal::holds("level == 3"));
    assert_near(way.procs["tap"].attempts.unwrap() / mean, 1.0, 1e-11);
    assert_near(way.steps.unwrap().sd / variance.sqrt(), 1.0, 1e-10);
}

/// Each try costs 1 gold, and each miss also a scroll one time in two. Within 3 gold and no scroll, the goal comes at
/// the first try, or after one or two free misses.
#[test]
fn several_budgets_must_all_be_kept() {
    let model = model(
        r#"(tick: 1, procs: [(name: "hit", roll: Chance(0.2), on_proc: [Gain("gold", 1)],
                              on_miss: [Gain("gold", 1), OneOf([Gain("scrolls", 1), All([])])])])"#,
    );
    let goal = Goal::procs("hit", 1).budget("gold", 3.0).budget("scrolls", 0.0);
    let expected = 0.2 * (1.0 + 0.4 + 0.4 * 0.4);
    assert_near(procchain_analysis::Analysis::of(&model).until(&goal).unwrap().within_budget.unwrap(), expected, 1e-14);
    let mut options = Options::default();
    options.estimates.when = procchain_analysis::WhenToEstimate::Always;
    let estimate = procchain_analysis::Analysis::of(&model).with(&options).until(&goal).unwrap();
    assert_near(
        estimate.within_budget.unwrap(),
        expected,
        5.0 * estimate.standard_errors.unwrap().within_budget.unwrap(),
    );
}
