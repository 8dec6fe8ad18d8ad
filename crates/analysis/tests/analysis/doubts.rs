//! Estimates of hard models: each figure is within its errors of the truth, or a warning names it as doubtful.

use procchain_analysis::{
    Averages, Error, EstimateReport, Goal, Model, Options, Results, Spread, Until, Wait, fight, fight_or_estimate,
    gaps, gaps_or_estimate, solve, solve_or_estimate, until, until_or_estimate,
};

use crate::estimates::forced;
use crate::hard_model::hard_model;
use crate::{assert_near, figures, model, single};

/// A forced estimate whose work is set by a budget, and so does not depend on the machine.
fn on_a_budget(seed: u64, shares: usize) -> Options {
    let mut options = forced(seed, 1.0).shared_among(shares);
    options.estimates.precision = None;
    options
}

fn has_doubts(report: Option<&EstimateReport>) -> bool {
    report.is_some_and(|report| report.warnings.iter().any(|warning| warning.starts_with("doubtful")))
}

/// `averages` without the buffs, procs, gains and stats that a warning names as doubtful.
fn undoubted(averages: &Averages, report: Option<&EstimateReport>) -> Averages {
    let doubts = report.iter().flat_map(|report| &report.warnings).filter_map(|warning| warning.split_once(", as "));
    let named: String = doubts.map(|(figures, _)| figures).collect();
    let is_trusted = |name: &String| !named.contains(&format!("`{name}`"));
    let mut averages = averages.clone();
    averages.buffs.retain(|name, _| is_trusted(name));
    averages.procs.retain(|name, _| is_trusted(name));
    averages.gains.retain(|name, _| is_trusted(name));
    averages.stats.retain(|name, _| is_trusted(name));
    averages
}

/// One question's exact figures, their estimates and their errors. A figure that is not given, or is doubted, is `None`
/// or left out.
struct Outcome {
    figures: [Vec<Option<f64>>; 3],
    has_doubts: bool,
}

impl Outcome {
    fn of_averages(exact: &Results, estimate: &Results) -> Self {
        let all = [&exact.averages, &estimate.averages, estimate.standard_errors.as_ref().unwrap()];
        let figures = all.map(|averages| {
            let averages = &undoubted(averages, estimate.estimate.as_ref());
            let of_buffs = averages.buffs.values().map(|buff| buff.uptime_sd);
            let spreads = of_buffs.chain(averages.gains.values().map(|gain| gain.total_sd));
            figures(averages).into_iter().map(Some).chain(spreads).collect()
        });
        Self { figures, has_doubts: has_doubts(estimate.estimate.as_ref()) }
    }

    fn of_gaps(model: &Model, options: &Options) -> Result<Self, Error> {
        let exact = gaps(model, "main", &Options::default().hurried())?;
        let estimate = gaps_or_estimate(model, "main", options)?;
        let errors = estimate.standard_errors.as_ref().unwrap();
        let of_wait = |wait: &Wait| -> Vec<_> {
            [wait.mean, wait.sd, wait.mean_attempts].into_iter().chain(wait.quantiles.values().copied()).collect()
        };
        let all =
            [[&exact.between, &exact.first], [&estimate.between, &estimate.first], [&errors.between, &errors.first]];
        Ok(Self::of_one_subject(all.map(|waits| waits.map(of_wait).concat()), estimate.estimate.as_ref()))
    }

    fn of_until(model: &Model, options: &Options) -> Result<Self, Error> {
        let goal = Goal::procs("main", 3);
        let exact = until(model, &goal, &Options::default().hurried())?;
        let estimate = until_or_estimate(model, &goal, options)?;
        let of_way = |way: &Until| {
            let Spread { mean, sd, quantiles, .. } = way.steps.clone().unwrap();
            let single = [Some(way.chance), Some(mean), Some(sd), way.gains["gold"].total];
            single.into_iter().chain(quantiles.into_values()).collect()
        };
        let figures = [&exact, &estimate, estimate.standard_errors.as_ref().unwrap()].map(of_way);
        Ok(Self::of_one_subject(figures, estimate.estimate.as_ref()))
    }

    /// Any doubt bears on all of these `figures`.
    fn of_one_subject(figures: [Vec<Option<f64>>; 3], report: Option<&EstimateReport>) -> Self {
        let has_doubts = has_doubts(report);
        Self { figures: if has_doubts { Default::default() } else { figures }, has_doubts }
    }

    /// The figure that is furthest off: by how many standard errors, its place, and its exact value.
    fn worst(&self) -> (f64, usize, f64) {
        let [exact, values, errors] = &self.figures;
        let miss = |place: usize| {
            let exact = exact[place]?;
            let apart = (values[place]? - exact).abs() - 1e-9 * exact.abs().max(1.0);
            Some((if apart > 0.0 { apart / errors[place]? } else { 0.0 }, place, exact))
        };
        (0..exact.len()).filter_map(miss).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default()
    }
}

fn calibrate(models: u64, options: impl Fn(u64) -> Options) {
    let questions = ["solve", "fight", "gaps", "until"];
    let [mut asked, mut doubted] = [[0; 4]; 2];
    let mut worst = 0.0_f64;
    for seed in 0..models {
        let text = hard_model(seed);
        let model = &model(&text);
        let options = &options(seed);
        let exactly = &Options::default().hurried();
        let long_run = || Ok(Outcome::of_averages(&solve(model, exactly)?, &solve_or_estimate(model, options)?));
        let one_fight =
            || Ok(Outcome::of_averages(&fight(model, 200.0, exactly)?, &fight_or_estimate(model, 200.0, options)?));
        let outcomes = [long_run(), one_fight(), Outcome::of_gaps(model, options), Outcome::of_until(model, options)];
        for (question, outcome) in outcomes.into_iter().enumerate() {
            let outcome = match outcome {
                Err(Error::TooLarge(_) | Error::NoAnswer(_)) => continue,
                outcome => outcome.unwrap(),
            };
            asked[question] += 1;
            doubted[question] += u32::from(outcome.has_doubts);
            let (miss, place, exact) = outcome.worst();
            if miss > 4.0 {
                let [value, error] = [1, 2].map(|side| outcome.figures[side][place].unwrap());
                println!(
                    "seed {seed}, {}, figure {place}: {value} ± {error}, for {exact}\n{text}",
                    questions[question]
                );
            }
            worst = worst.max(miss);
        }
    }
    println!(
        "{questions:?}: {asked:?} answers, {doubted:?} with doubts; the worst of the rest is {worst:.2} errors off"
    );
    assert!(worst < 5.0);
    // Doubting everything would pass too.
    assert!(asked.iter().zip(doubted).all(|(asked, doubted)| u64::from(asked - doubted) >= models / 4));
}

#[test]
fn no_figure_is_far_off_without_a_warning() {
    calibrate(16, |seed| on_a_budget(seed, 10));
}

#[test]
#[ignore = "takes some minutes: cargo test --release --test analysis hard_models -- --ignored --nocapture"]
fn errors_are_honest_on_hard_models() {
    calibrate(300, |seed| on_a_budget(seed, 10));
}

/// A button and a proc with this `chance`, on the same cooldown.
fn two_cooldowns(chance: f64, stats: &str) -> Model {
    model(&format!(
        r#"(tick: 1, stats: {{{stats}}}, buffs: [(name: "a", duration: 40), (name: "b", duration: 20)],
            procs: [(name: "press", roll: Chance(1), cooldown: 600, on_proc: [Apply("a")]),
                    (name: "hit", roll: Chance({chance}), cooldown: 600, on_proc: [Apply("b")])])"#
    ))
}

#[test]
fn a_plain_rhythm_allows_for_the_ends_of_the_runs() {
    for seed in 0..16 {
        let results = solve_or_estimate(&two_cooldowns(0.8, ""), &forced(seed, 1e-4)).unwrap();
        let error = results.standard_errors.unwrap().buffs["a"].uptime;
        assert_near(results.averages.buffs["a"].uptime, 40.0 / 600.0, 4.0 * error);
        assert!(results.estimate.unwrap().warnings.is_empty());
    }
}

#[test]
fn cooldowns_that_drift_are_followed_round_each_other() {
    let results = solve_or_estimate(&two_cooldowns(0.3, r#""both": "a * b""#), &forced(0, 1e-2)).unwrap();
    let error = results.standard_errors.unwrap().stats["both"];
    // The proc waits 0.7 / 0.3 s on average, and in the end the two are independent.
    assert_near(results.averages.stats["both"], 40.0 / 600.0 * 20.0 / (600.0 + 0.7 / 0.3), 4.0 * error);
    let warnings = results.estimate.unwrap().warnings;
    assert!(error < 3e-4 && warnings.len() == 1 && warnings[0].contains("one fight is the better question"));
}

#[test]
fn cooldowns_stay_locked_only_if_neither_can_miss() {
    let estimate = |chance| solve_or_estimate(&two_cooldowns(chance, r#""both": "a * b""#), &forced(0, 1e-3)).unwrap();
    let locked = estimate(1.0);
    assert_near(locked.averages.stats["both"], 20.0 / 600.0, 4.0 * locked.standard_errors.unwrap().stats["both"]);
    assert!(locked.estimate.unwrap().warnings.is_empty());
    let warnings = estimate(1.0 - 1e-9).estimate.unwrap().warnings;
    assert!(warnings[0].starts_with("doubtful: the figures of `both`, as the rhythms of"), "{warnings:?}");
}

#[test]
fn a_lock_is_doubted_in_any_ratio_and_whatever_may_break_it() {
    let press = r#"(name: "pa", roll: Chance(1), cooldown: 350, on_proc: [Apply("a")])"#;
    let deck = r#"(name: "pa", roll: Deck(successes: 1, cards: 250), on_proc: [Apply("a")])"#;
    let all_but_sure = r#"(name: "pb", roll: Chance(0.99999), cooldown: 250, on_proc: [Apply("b")])"#;
    let rarely_reset = r#"(name: "pb", roll: Chance(1), cooldown: 350, on_proc: [Apply("b")]),
        (name: "reset", roll: Chance(1e-9), on_proc: [Ready("pb")])"#;
    for (first, second) in [(press, all_but_sure), (deck, all_but_sure), (press, rarely_reset)] {
        let model = model(&format!(
            r#"(tick: 1, stats: {{"both": "a * b"}}, buffs: [(name: "a", duration: 10), (name: "b", duration: 10)],
                procs: [{first}, {second}])"#
        ));
        for seed in 0..4 {
            let warnings = solve_or_estimate(&model, &on_a_budget(seed, 30)).unwrap().estimate.unwrap().warnings;
            assert!(
                warnings.iter().any(|warning| warning.starts_with("doubtful") && warning.contains("`both`")),
                "{first}, {second}: {warnings:?}"
            );
        }
    }
}

#[test]
fn a_count_of_stacks_that_is_visited_in_clusters_has_a_bound_to_match() {
    let walk = single("tick: 1", "max_stacks: 100", r#"roll: Chance(0.45), on_miss: [Spend("b")]"#);
    let results = solve_or_estimate(&walk, &on_a_budget(0, 10)).unwrap();
    let [shares, errors] =
        [&results.averages, results.standard_errors.as_ref().unwrap()].map(|all| &all.buffs["b"].stack_distribution);
    // A walk with a floor has a geometric distribution.
    let ratio = 0.45_f64 / 0.55;
    for stacks in 40..100 {
        assert_near(shares[stacks], (1.0 - ratio) * ratio.powi(stacks as i32), 2.0 * errors[stacks]);
    }
}

#[test]
fn what_was_never_seen_together_is_not_called_exact() {
    let model = model(
        r#"(tick: 1, stats: {"all_up": "x * y * z"},
            buffs: [(name: "x", duration: 10), (name: "y", duration: 10), (name: "z", duration: 10)],
            procs: [(name: "px", roll: Chance(1e-4), on_proc: [Apply("x")]), (name: "py", roll: Chance(1e-4), on_proc: [Apply("y")]),
                    (name: "pz", roll: Chance(1e-4), on_proc: [Apply("z"), If("x && y", Gain("jackpot", 1e9))])])"#,
    );
    let results = solve_or_estimate(&model, &on_a_budget(0, 100)).unwrap();
    let errors = results.standard_errors.unwrap();
    let uptime = 1.0 - 0.9999_f64.powi(10);
    assert_near(results.averages.stats["all_up"], uptime.powi(3), 3.0 * errors.stats["all_up"]);
    let jackpot = 60.0 * 1e-4 * uptime.powi(2) * 1e9;
    assert_near(results.averages.gains["jackpot"].per_minute, jackpot, 3.0 * errors.gains["jackpot"].per_minute);
}

#[test]
fn a_top_stack_that_sustains_itself_is_named() {
    let chances = r#"roll: Chance("pick(b, 0.001, 0.002, 0.005, 0.01, 0.02, 0.5)")"#;
    let model = single("tick: 1", "duration: 20, max_stacks: 5", chances);
    let results = solve_or_estimate(&model, &on_a_budget(0, 10)).unwrap();
    assert!(
        results.estimate.unwrap().warnings[0].starts_with("doubtful: the figures of `b`, `hit`, as once `b` is at 5")
    );
    let exact = solve(&model, &Options::default()).unwrap().averages.buffs["b"].uptime;
    assert_near(results.averages.buffs["b"].uptime, exact, 2.0 * results.standard_errors.unwrap().buffs["b"].uptime);
}

#[test]
fn a_rare_event_may_be_worth_far_more_than_one_duration_or_one_count() {
    let ten_at_once = [r#"Apply("b")"#; 10].join(", ");
    let all_procs = [
        r#"(name: "rare", roll: Chance(3e-7), cooldown: 300),
           (name: "p", roll: Chance("if(ready_in(rare) > 0, 0, 0.1)"), on_proc: [Apply("b")])"#,
        r#"(name: "p", roll: Chance("if(left(b) > 10, 0, 0.1)"), on_proc: [Apply("b")]),
           (name: "rare", roll: Chance(3e-7), on_proc: [ApplyFor("b", 200)])"#,
        r#"(name: "p", roll: Chance(0.1), on_proc: [Weighted([(1, If("left(b) <= 10", Apply("b"))), (3e-6, ApplyFor("b", 500))])])"#,
        &format!(
            r#"(name: "p", roll: Chance(0.1), on_proc: [Apply("b")]), (name: "rare", roll: Chance(5e-7), on_proc: [{ten_at_once}])"#
        ),
    ];
    for procs in all_procs {
        let model = model(&format!(
            r#"(tick: 1, stats: {{"s": "100 * b"}}, buffs: [(name: "b", duration: 10)], procs: [{procs}])"#
        ));
        let exact = figures(&solve(&model, &Options::default()).unwrap().averages);
        for seed in 0..4 {
            let found = solve_or_estimate(&model, &forced(seed, 1e-2)).unwrap();
            let errors = figures(&found.standard_errors.unwrap());
            for ((found, exact), error) in figures(&found.averages).into_iter().zip(&exact).zip(errors) {
                assert_near(found, *exact, 4.0 * error + 1e-12);
            }
        }
    }
}

#[test]
fn a_rare_proc_or_branch_may_take_a_gain_to_its_highest_rate() {
    let earner = r#"(name: "earner", roll: Chance("if(b || ready_in(rare) > 0, 1, 0.01)"), on_proc: [Gain("d", 1)])"#;
    let rare_procs = [
        r#"roll: Chance(3e-7), cooldown: 500"#,
        r#"roll: Chance(3e-7), on_proc: [ApplyFor("b", 500)]"#,
        r#"roll: Chance(0.01), on_proc: [Weighted([(1, All([])), (3e-5, ApplyFor("b", 500))])]"#,
    ];
    for rare in rare_procs {
        let model = model(&format!(
            r#"(tick: 1, flows: {{"flow": "0.01 + b"}}, buffs: [(name: "b", duration: 1)],
                procs: [(name: "rare", {rare}), {earner}])"#
        ));
        let exact = solve(&model, &Options::default()).unwrap().averages;
        // A spell of some 500 s comes once in 1 / 3e-7, and earns 0.99 a second more.
        assert_near(exact.gains["d"].per_minute, 60.0 * (0.01 + 3e-7 * 500.0 * 0.99), 3e-5);
        for seed in 0..4 {
            let found = solve_or_estimate(&model, &forced(seed, 1e-2)).unwrap();
            let errors = found.standard_errors.unwrap();
            for (name, gain) in &found.averages.gains {
                assert_near(gain.per_minute, exact.gains[name].per_minute, 4.0 * errors.gains[name].per_minute + 1e-12);
            }
            let [found, exact, error] = [&found.averages, &exact, &errors].map(|all| all.procs["earner"].per_minute);
            assert_near(found, exact, 4.0 * error);
        }
    }
}

#[test]
fn the_highest_rate_of_a_gain_counts_each_proc_as_often_as_it_can_pay() {
    // The cause is too rare to be seen, so the error is the allowance for it: three spells at the highest rate.
    let error_with = |earners: &[&str]| {
        let earners = earners.iter().enumerate().map(|(index, earner)| {
            format!(r#"(name: "e{index}", roll: Chance("if(ready_in(rare) > 0, 1, 1e-3)"), {earner})"#)
        });
        let earners = Vec::from_iter(earners).join(", ");
        let model =
            model(&format!(r#"(tick: 1, procs: [(name: "rare", roll: Chance(1e-12), cooldown: 500), {earners}])"#));
        let found = solve_or_estimate(&model, &forced(0, 1.0)).unwrap();
        let errors = found.standard_errors.unwrap();
        // A count has the same allowance, at one proc a tick.
        errors.gains["d"].per_minute / errors.procs["e0"].per_minute
    };
    let small = r#"on_proc: [Gain("d", 1)]"#;
    assert_near(error_with(&[small; 12]), 12.0, 0.1);
    assert_near(error_with(&[small, r#"cooldown: 50, on_proc: [Gain("d", 100)]"#]), 1.0 + 100.0 / 50.0, 0.1);
}

#[test]
fn a_quantile_needs_runs_beyond_it() {
    let ruin = model(
        r#"(tick: 1, buffs: [(name: "c", max_stacks: 30, start: 5)],
            procs: [(name: "p", roll: Chance(0.45), attempt_chance: "c > 0", on_proc: [Apply("c")], on_miss: [Spend("c")])])"#,
    );
    let goal = Goal::holds("c == 30");
    let exact = until(&ruin, &goal, &Options::default()).unwrap().steps.unwrap().quantiles;
    let way = until_or_estimate(&ruin, &goal, &forced(4, 5e-3)).unwrap();
    let [found, errors] =
        [&way, way.standard_errors.as_ref().unwrap()].map(|way| &way.steps.as_ref().unwrap().quantiles);
    assert_eq!([found["0.99"], found["0.999"]], [None; 2]);
    assert_near(found["0.5"].unwrap(), exact["0.5"].unwrap(), 4.0 * errors["0.5"].unwrap());
    assert!(way.reasons[0].contains("too few runs"));

    let few_fights = fight_or_estimate(&ruin, 1e5, &on_a_budget(0, 100)).unwrap();
    let quantiles = few_fights.averages.buffs["c"].uptime_quantiles.as_ref().unwrap();
    assert!(quantiles["0.05"].is_nan() && quantiles["0.5"] > 0.0);
}

#[test]
fn values_that_were_all_alike_prove_nothing() {
    let steady = single(r#"triggers: [(name: "swing", every: 2)]"#, "duration: 1", "roll: Chance(1)");
    let errors = gaps_or_estimate(&steady, "hit", &forced(0, 1e-3)).unwrap().standard_errors.unwrap().between;
    let errors = [errors.mean, errors.sd, errors.mean_attempts, errors.quantiles["0.5"]];
    assert!(errors.iter().all(|error| error.unwrap() > 0.0), "{errors:?}");
}

/// The estimate of one figure is near the `truth`, unless it is doubted.
#[track_caller]
fn assert_right_or_doubted(model: &Model, figure: impl Fn(&Averages) -> f64, truth: f64) {
    for seed in 0..3 {
        let found = solve_or_estimate(model, &on_a_budget(seed, 30)).unwrap();
        if !has_doubts(found.estimate.as_ref()) {
            assert_near(figure(&found.averages), truth, 4.0 * figure(&found.standard_errors.unwrap()));
        }
    }
}

#[test]
fn a_rare_slip_is_seen_whatever_draws_it() {
    let nested =
        (0..5).fold(r#"Ready("ub", 1)"#.to_owned(), |inner, _| format!("OneOf([{inner}{}])", ", All([])".repeat(6)));
    for slip in [
        &nested,
        r#"All([Apply("drawn", Between(1, 20000)), If("drawn == 7777", Ready("ub", 1)), Clear("drawn")])"#,
        r#"Weighted([(1, Ready("ub", 1)), (9999, All([]))])"#,
        r#"If("slipping", All([Ready("ub", 1), Clear("slipping")]))"#,
    ] {
        let buttons = model(&format!(
            r#"(triggers: [(name: "t", every: 1)], stats: {{"both": "a * b"}},
                buffs: [(name: "a", duration: 10), (name: "b", duration: 10), (name: "slipping"),
                        (name: "drawn", max_stacks: 20000)],
                procs: [(name: "ua", roll: Chance(1), cooldown: 120, on_proc: [Apply("a")]),
                        (name: "ub", roll: Chance(1), cooldown: 120, on_proc: [Apply("b"), {slip}]),
                        (name: "slip", roll: Chance(1e-6), on_proc: [Apply("slipping")])])"#
        ));
        // In the end the two fall anywhere in each other's rhythm.
        assert_right_or_doubted(&buttons, |averages| averages.stats["both"], (10.0_f64 / 120.0).powi(2));
    }
}

#[test]
fn a_branch_that_is_never_taken_breaks_a_lock_only_if_a_draw_picks_it() {
    let doubts = |effects: &str| {
        let buttons = model(&format!(
            r#"(tick: 1, stats: {{"both": "a * b"}},
                buffs: [(name: "a", duration: 10), (name: "b", duration: 10), (name: "drawn", max_stacks: 20000), (name: "slipping")],
                procs: [(name: "ua", roll: Chance(1), cooldown: 120, on_proc: [Apply("a")]),
                        (name: "ub", roll: Chance(1), cooldown: 120, on_proc: [Apply("b"), {effects}]),
                        (name: "slip", roll: Chance("slipping"), on_proc: [Ready("ub", 1), Clear("slipping")])])"#
        ));
        has_doubts(solve_or_estimate(&buttons, &on_a_budget(0, 30)).unwrap().estimate.as_ref())
    };
    assert!(doubts(r#"Apply("drawn", Between(1, 20000)), If("drawn == 7777", Apply("slipping")), Clear("drawn")"#));
    assert!(!doubts(r#"If("!b", Apply("slipping"))"#));
}

#[test]
fn a_figure_that_only_a_long_streak_can_move_has_an_error_to_match() {
    // One fight in a million misses for so long that its buff is cut short.
    let nearly_sure = model(
        r#"(tick: 1, stats: {"power": "1 + b"}, flows: {"damage": "3 * b"}, buffs: [(name: "b", duration: 10)],
            procs: [(name: "x", roll: Chance(0.5), cooldown: 100, on_proc: [Apply("b"), Gain("gold", 1)])])"#,
    );
    let exact = fight(&nearly_sure, 30.0, &Options::default()).unwrap().averages;
    let found = fight_or_estimate(&nearly_sure, 30.0, &on_a_budget(0, 30)).unwrap();
    let errors = figures(found.standard_errors.as_ref().unwrap());
    for ((value, truth), error) in figures(&found.averages).into_iter().zip(figures(&exact)).zip(errors) {
        assert_near(value, truth, 4.0 * error + 1e-14);
        assert!(error < 0.01 * truth.max(1.0), "{value} ± {error}");
    }
}

#[test]
fn a_rare_restart_of_a_trigger_is_seen() {
    let hands = model(
        r#"(triggers: [(name: "m", every: 2.6), (name: "o", every: 2.6, offset: 0.1), (name: "parry", every: 10, timing: Random)],
            buffs: [(name: "a", duration: 0.5)],
            procs: [(name: "x", on: ["m"], roll: Chance(0.5), on_proc: [Apply("a")]),
                    (name: "y", on: ["o"], roll: Chance("a")),
                    (name: "r", on: ["parry"], roll: Chance(1), on_proc: [Weighted([(1, Restart("o")), (999999, All([]))])])])"#,
    );
    assert_right_or_doubted(&hands, |averages| averages.procs["y"].per_minute, 60.0 / 2.6 * 0.5 * 0.5 / 2.6);
}
