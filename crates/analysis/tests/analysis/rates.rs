//! A proc's rate from a count of it.

use std::collections::BTreeMap;

use procchain_analysis::{Analysis, Count, Error, FightLength, Horizon, Model, Rate};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::{assert_near, model};

fn coin(pace: &str) -> Model {
    model(&format!(r#"(params: {{"p": 0.1}}, {pace}, procs: [(name: "hit", roll: Chance("p"))])"#))
}

fn rate_of(model: &Model, highest: f64, count: &Count) -> Rate {
    Analysis::of(model).rate("p", 0.0..=highest, count).unwrap_or_else(|error| panic!("{error}"))
}

/// The chance of at most `most` successes in so many `tries`.
fn binomial_tail(tries: u32, most: u32, chance: f64) -> f64 {
    let mut term = (1.0 - chance).powi(tries as i32);
    let mut sum = term;
    for successes in 1..=most {
        term *= f64::from(tries - successes + 1) / f64::from(successes) * chance / (1.0 - chance);
        sum += term;
    }
    sum
}

/// Clopper and Pearson's 95% interval, by bisection.
fn clopper_pearson(seen: u32, tries: u32) -> [f64; 2] {
    [(seen - 1, 0.975), (seen, 0.025)].map(|(most, tail)| {
        let [mut low, mut high] = [0.0_f64, 0.9];
        for _ in 0..60 {
            let middle = low.midpoint(high);
            *(if binomial_tail(tries, most, middle) > tail { &mut low } else { &mut high }) = middle;
        }
        low
    })
}

#[test]
fn a_flat_chance_gets_clopper_and_pearsons_interval_however_the_hits_are_split_into_fights() {
    for (steps, fights) in [(120, 1), (40, 3), (1, 120)] {
        let rate = rate_of(&coin("tick: 2"), 1.0, &Count::new("hit", 9, FightLength::Steps(steps)).fights(fights));
        assert_near(rate.fit.value, 9.0 / 120.0, 1e-12);
        for (found, expected) in rate.interval.into_iter().zip(clopper_pearson(9, 120)) {
            assert_near(found.unwrap(), expected, 1e-9);
        }
        assert_eq!((rate.interval_errors, rate.agrees_with_model), (None, Some(true)));
    }
}

#[test]
fn with_triggers_the_ends_are_estimated_within_their_errors() {
    let model = coin(r#"triggers: [(name: "swing", every: 2)]"#);
    let rate = rate_of(&model, 0.5, &Count::new("hit", 6, FightLength::Seconds(120.0)));
    for (side, expected) in clopper_pearson(6, 60).into_iter().enumerate() {
        let error = rate.interval_errors.unwrap()[side].unwrap();
        assert!(0.0 < error && error < 0.02 * expected, "{error}");
        assert_near(rate.interval[side].unwrap(), expected, 4.0 * error);
    }
}

/// The procs in 150 hits, a second apart, of a chance that rises by 0.004 with each miss, with a cooldown of 5 s.
fn count_in_play(base: f64, random: &mut Random) -> usize {
    let mut procs = 0;
    let mut misses = 0.0;
    let mut ready_at = 0;
    for second in 0..150 {
        if second < ready_at {
            continue;
        }
        if random.random::<f64>() < base + 0.004 * (misses + 1.0) {
            procs += 1;
            misses = 0.0;
            ready_at = second + 5;
        } else {
            misses += 1.0;
        }
    }
    procs
}

#[test]
fn intervals_cover_the_true_rate_despite_a_cooldown_and_bad_luck_protection() {
    const TRUE_BASE: f64 = 0.15;
    let model = model(
        r#"(params: {"p": 0.5}, tick: 1, procs: [(name: "hit", roll: Pity(base: "p", step: 0.004), cooldown: 5)])"#,
    );
    let mut random = Random::seed_from_u64(1);
    let mut times_seen = BTreeMap::new();
    (0..300).for_each(|_| *times_seen.entry(count_in_play(TRUE_BASE, &mut random)).or_insert(0) += 1);
    let covers = |seen: usize| {
        let [low, high] = rate_of(&model, 0.9, &Count::new("hit", seen, FightLength::Steps(150))).interval;
        (low.unwrap_or(0.0)..=high.unwrap_or(0.9)).contains(&TRUE_BASE)
    };
    let covered: u32 = times_seen.into_iter().filter(|&(seen, _)| covers(seen)).map(|(_, times)| times).sum();
    // 95% of 300 is 285, with a standard deviation of 3.8. An interval that always covered would say nothing.
    assert!((278..300).contains(&covered), "{covered}");
}

#[test]
fn an_end_outside_the_range_is_missing_and_warned_of() {
    let rate = rate_of(&coin("tick: 1"), 0.1, &Count::new("hit", 9, FightLength::Steps(120)));
    assert!(rate.interval[0].is_some() && rate.interval[1].is_none());
    assert!(rate.fit.warnings.iter().any(|warning| warning.contains("lies above p=0.1")), "{:?}", rate.fit.warnings);
}

/// A buff runs out only after ten misses in a row, so that happens most often at a chance in between: p (1 − p)¹⁰ times
/// a second, which is highest at 1/11.
fn hump(pace: &str) -> Model {
    model(&format!(
        r#"(params: {{"p": 0.09}}, {pace}, buffs: [(name: "b", duration: 10, on_expire: [Apply("e")]), (name: "e")],
            procs: [(name: "x", roll: Chance("p"), on_proc: [Apply("b")]),
                    (name: "burst", roll: Chance("e"), on_proc: [Clear("e")])])"#
    ))
}

#[test]
fn a_value_between_two_stretches_does_not_agree() {
    // About 100 are to be expected at the model's own value.
    let rate = rate_of(&hump("tick: 1"), 1.0, &Count::new("burst", 50, FightLength::Seconds(300.0)).fights(10));
    let [[_, Some(first_end)], [Some(second_start), _]] = rate.stretches[..] else { panic!("{:?}", rate.stretches) };
    assert!(first_end < 0.09 && 0.09 < second_start);
    assert_eq!([rate.stretches[0][0], rate.stretches[1][1]], rate.interval);
    assert_eq!(rate.agrees_with_model, Some(false));
}

#[test]
fn an_estimated_fit_finds_both_sides_of_a_peak_between_the_points_of_its_scan() {
    let fit = |pace| {
        let target = ("procs.burst.per_minute", 2.0);
        Analysis::of(&hump(pace)).fit("p", 0.0..=1.0, target.0, target.1, Horizon::Fight(300.0)).unwrap()
    };
    let (exact, estimated) = (fit("tick: 1"), fit(r#"triggers: [(name: "t", every: 1)]"#));
    let error = estimated.standard_error.unwrap();
    assert!(error < 0.002, "{error}");
    assert_near(estimated.value, exact.value, 4.0 * error);
    assert_near(estimated.others[0], exact.others[0], 8.0 * error);
}

#[test]
fn a_count_that_no_value_gives_as_its_mean_gets_the_nearest() {
    let waits = model(
        r#"(params: {"cd": 45, "wait": 20}, tick: 1,
            procs: [(name: "x", roll: Chance(0.15), cooldown: "cd"), (name: "y", roll: Chance("1/wait"))])"#,
    );
    let rate = |param, range, count| Analysis::of(&waits).rate(param, range, &count);
    let in_steps = rate("cd", 10.0..=120.0, Count::new("x", 6, FightLength::Seconds(300.0))).unwrap();
    let miss = |cd: f64| {
        let fight = Analysis::of(&waits.with_values(&[("cd", cd)]).unwrap()).fight(300.0).unwrap();
        (5.0 * fight.averages.procs["x"].per_minute - 6.0).abs()
    };
    assert_eq!(Some(in_steps.fit.value), (40..55).map(f64::from).min_by(|a, b| miss(*a).total_cmp(&miss(*b))));

    let none = rate("wait", 1.0..=1000.0, Count::new("y", 0, FightLength::Steps(100))).unwrap();
    assert_eq!((none.fit.value, none.interval[1]), (1000.0, None));
    assert_near(none.interval[0].unwrap(), 1.0 / (1.0 - 0.025_f64.powf(0.01)), 1e-6);

    let too_many = rate("wait", 10.0..=1000.0, Count::new("y", 60, FightLength::Steps(100)));
    assert!(matches!(too_many, Err(Error::NoAnswer(_))));
}

#[test]
fn an_interval_ends_where_the_model_allows_no_more() {
    let rate = rate_of(&coin("tick: 1"), 1.0, &Count::new("hit", 10, FightLength::Steps(10)));
    assert_near(rate.interval[0].unwrap(), 0.025_f64.powf(0.1), 1e-9);
    assert_eq!((rate.fit.value, rate.interval[1]), (1.0, Some(1.0)));
}
