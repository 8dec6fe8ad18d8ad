//! The chain against the simulator, on models whose amounts vary and that read their timers.

use procchain_analysis::{Analysis, Averages, Error, Goal, Method, Model, Results, Seen, Until, simulate, solve};
use proptest::prelude::*;

use crate::estimates::forced;
use crate::mixed::within;
use crate::random_model::{Pace, RandomModel};
use crate::{by, distance, figures, long_run, model, seeded};

/// It ends within a tick.
const LENGTH: f64 = 21.0;

fn text(seed: u64, pace: Pace) -> String {
    RandomModel::varying(seed, pace).text()
}

/// The text of a model with a tick, and that of the one to estimate: the same, or its twin with one trigger.
fn twins(seed: u64) -> [String; 2] {
    [[Pace::Tick; 2], [Pace::EveryTick, Pace::OneTrigger]][seed as usize % 2].map(|pace| text(seed, pace))
}

fn unless_too_large<T>(answer: Result<T, Error>) -> Result<T, TestCaseError> {
    match answer {
        Err(Error::TooLarge(_)) => Err(TestCaseError::reject("too large to be quick")),
        answer => Ok(answer?),
    }
}

/// Each `estimate` is within five `errors` of the `exact` figure, and five times what one of its `runs` can add.
fn agree(exact: &[f64], estimate: &[f64], errors: &[f64], runs: u64) -> Result<(), String> {
    assert_eq!([estimate.len(), errors.len()], [exact.len(); 2]);
    let is_near = |&at: &usize| (estimate[at] - exact[at]).abs() <= 5.0 * (errors[at] + 1.0 / runs as f64);
    match (0..exact.len()).find(|at| !is_near(at)) {
        Some(at) => Err(format!("figure {at} is {} ± {} against {}", estimate[at], errors[at], exact[at])),
        None => Ok(()),
    }
}

fn covers(estimate: &Results, exact: &Averages, figures: impl Fn(&Averages) -> Vec<f64>) -> Result<(), String> {
    let errors = figures(estimate.standard_errors.as_ref().unwrap());
    agree(&figures(exact), &figures(&estimate.averages), &errors, estimate.estimate.as_ref().unwrap().runs)
}

fn goal_figures(way: &Until) -> Vec<f64> {
    let procs = way.procs.values().flat_map(|proc| [proc.count, proc.attempts]);
    let totals = procs.chain(way.gains.values().map(|gain| gain.total));
    let chances = [Some(way.chance), way.within, way.within_budget, way.seconds.as_ref().map(|seconds| seconds.mean)];
    chances.into_iter().chain(totals).map(Option::unwrap).collect()
}

/// One of four kinds of goal. The last reads no gain.
fn goal(kind: u64, model: &Model) -> Goal {
    let last_gain = model.gain_names().last().unwrap();
    match kind {
        0 => Goal::holds("damage >= 9").budget("damage", 10.0),
        1 => Goal::holds("damage > 5 && b0").budget(last_gain, 7.0),
        2 => Goal::holds("b0 >= 2 || damage >= 6").budget(last_gain, 4.0),
        _ => Goal::procs("p0", 2).budget("damage", 6.5),
    }
    .within(6)
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn the_chain_is_within_the_error_of_the_simulator(seed: u64) {
        let text = text(seed, Pace::Tick);
        let model = within(&text, 20_000)?;
        let exact = long_run(&model);
        let simulation = simulate(&model, seed, Some(3e5), &by(Method::Auto))?;
        prop_assert!(simulation.covers(&exact, 5.0), "{text}\n{exact:?}\n{simulation:?}");
    }

    #[test]
    fn the_chain_of_moments_is_within_the_error_of_the_simulator(seed: u64) {
        let text = text(seed, Pace::Triggers);
        let model = within(&text, 10_000)?;
        let exact = long_run(&model);
        let simulation = simulate(&model, seed, Some(5e5), &by(Method::Auto))?;
        prop_assert!(simulation.covers(&exact, 5.0), "{text}\n{exact:?}\n{simulation:?}");
    }

    #[test]
    fn one_constant_trigger_is_a_tick(seed: u64) {
        let [with_tick, with_trigger] = [Pace::EveryTick, Pace::OneTrigger].map(|pace| text(seed, pace));
        let ticks = long_run(&within(&with_tick, 5000)?);
        let moments = long_run(&within(&with_trigger, 20_000)?);
        prop_assert!(distance(&ticks, &moments) < 1e-12, "{with_trigger}\n{ticks:?}\n{moments:?}");
    }

    #[test]
    fn no_shortcut_changes_the_long_run(seed: u64) {
        // A proc that reads every buff and proc joins the parts, and a named method takes no closed form or folding.
        let random = RandomModel::varying(seed, [Pace::Tick, Pace::Triggers][seed as usize % 2]);
        let apart = model(&random.text());
        let all: Vec<&str> = apart.buff_names().chain(apart.proc_names()).collect();
        let joiner = format!(r#"(name: "joiner", roll: Chance("0 * ({})"))"#, all.join(" + "));
        let mut joined = solve(&within(&random.with_proc(&joiner), 3000)?, &by(Method::Lu))?.averages;
        joined.procs.shift_remove("joiner");
        prop_assert!(distance(&joined, &long_run(&apart)) < 1e-10, "{}", random.text());
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn an_estimate_covers_the_long_run(seed: u64) {
        let text = text(seed, [Pace::Tick, Pace::Triggers][seed as usize % 2]);
        let model = within(&text, 10_000)?;
        let estimate = Analysis::of(&model).with(&forced(seed, 2e-3)).long_run()?;
        let errors = figures(estimate.standard_errors.as_ref().unwrap());
        let seconds = estimate.estimate.as_ref().unwrap().seconds;
        let found = agree(&figures(&long_run(&model)), &figures(&estimate.averages), &errors, seconds as u64);
        prop_assert_eq!(found, Ok(()), "{}", text);
    }

    #[test]
    fn a_fight_and_the_luck_of_its_gains_are_within_their_errors(seed: u64) {
        let [with_tick, text] = twins(seed);
        let [with_tick, twin] = [within(&with_tick, 2000)?, model(&text)];
        let [exactly, sampling] = [Analysis::of(&with_tick), Analysis::of(&twin).with(&forced(seed, 2e-3))];
        let [exact, estimate] = [exactly.fight(LENGTH)?, sampling.fight(LENGTH)?];
        prop_assert_eq!(covers(&estimate, &exact.averages, figures), Ok(()), "{}", text);
        let runs = estimate.estimate.as_ref().unwrap().runs;

        for (name, gain) in &exact.averages.gains {
            let spread = |averages: &Averages| Vec::from_iter(averages.gains[name].total_sd);
            prop_assert_eq!(covers(&estimate, &exact.averages, spread), Ok(()), "sd of {} in {}", name, text);
            for (&key, &total) in gain.total_quantiles.iter().flatten() {
                let quantile = |averages: &Averages| vec![averages.gains[name].total_quantiles.as_ref().unwrap()[key]];
                prop_assert_eq!(covers(&estimate, &exact.averages, quantile), Ok(()), "{} of {} in {}", key, name, text);

                let seen = Seen::new(&twin, name, total)?;
                let [luck, sampled] = [exactly.luck(&exact, seen.clone())?, sampling.luck(&estimate, seen)?];
                let share: f64 = key.parse().unwrap();
                prop_assert!(luck.at_most >= share - 1e-11 && 1.0 - luck.at_least < share, "{luck:?} in {text}");
                let [tails, sampled] = [luck, sampled].map(|luck| [luck.at_most, luck.at_least]);
                let errors = tails.map(|tail| (tail * (1.0 - tail) / runs as f64).sqrt());
                prop_assert_eq!(agree(&tails, &sampled, &errors, runs), Ok(()), "{}={} in {}", name, total, text);
            }
        }
    }

    #[test]
    fn goals_and_budgets_of_gains_are_within_their_errors(seed: u64, kind in 0..4_u64) {
        let [with_tick, twin] = twins(seed);
        // With triggers the goal is also tested as a buff runs out between firings, when a flow may have met it.
        let text = if twin.contains("flows") && kind < 3 { with_tick.clone() } else { twin };
        let with_tick = within(&with_tick, 500)?;
        let goal = goal(kind, &with_tick);
        let mut small = by(Method::Auto);
        small.builder.max_states = 30_000;
        let exact = unless_too_large(Analysis::of(&with_tick).with(&small).until(&goal))?;
        prop_assume!(exact.chance > 0.999 && exact.steps.as_ref().is_some_and(|steps| steps.mean < 200.0));
        let sampled = Analysis::of(&model(&text)).with(&forced(seed, 2e-3)).until(&goal)?;
        let errors = goal_figures(sampled.standard_errors.as_ref().unwrap());
        let runs = sampled.estimate.as_ref().unwrap().runs;
        let found = agree(&goal_figures(&exact), &goal_figures(&sampled), &errors, runs);
        prop_assert_eq!(found, Ok(()), "{:?} in {}", goal, text);
    }
}
