//! Fights and gaps against the binomial and geometric laws.

use procchain_analysis::{Error, Method, fight, gaps};

use crate::{assert_near, by, model, single};

#[test]
fn a_flat_chance_gives_a_binomial_count() {
    let results = fight(&single("tick: 1", "duration: 1", "roll: Chance(0.06)"), 300.0, &by(Method::Auto)).unwrap();
    let binomial: Vec<f64> = (0..=300)
        .scan(0.94_f64.powi(300), |term, k| {
            Some(std::mem::replace(term, *term * f64::from(300 - k) / f64::from(k + 1) * 0.06 / 0.94))
        })
        .collect();
    let counts = results.averages.procs["hit"].count_distribution.as_ref().unwrap();
    binomial
        .iter()
        .enumerate()
        .for_each(|(k, &chance)| assert_near(counts.get(k).copied().unwrap_or(0.0), chance, 1e-14));

    let observed = results.observed("hit", 10).unwrap();
    assert_near(observed.at_most, binomial[..=10].iter().sum(), 1e-14);
    assert_near(observed.at_least, binomial[10..].iter().sum(), 1e-13);
    assert_near(results.averages.buffs["b"].uptime_sd.unwrap(), (0.06 * 0.94 / 300_f64).sqrt(), 1e-14);
}

#[test]
fn a_fight_may_end_within_a_tick() {
    let results = fight(&single("tick: 2", "duration: 1.5", "roll: Chance(1)"), 5.0, &by(Method::Auto)).unwrap();
    let buff = &results.averages.buffs["b"];
    let proc = &results.averages.procs["hit"];
    assert_eq!((buff.uptime, buff.uptime_sd, proc.per_minute), (0.8, Some(0.0), 36.0));
    assert_eq!(proc.count_distribution, Some(vec![0.0, 0.0, 0.0, 1.0]));
}

#[test]
fn a_fight_past_the_limit_is_refused() {
    assert!(matches!(
        fight(&single("tick: 1", "duration: 1", "roll: Chance(0.5)"), 1e12, &by(Method::Auto)),
        Err(Error::TooLarge(_))
    ));
}

#[test]
fn a_flat_chance_gives_geometric_gaps() {
    let gaps = gaps(&single("tick: 2", "duration: 1", "roll: Chance(0.5)"), "hit", &by(Method::Auto)).unwrap();
    assert_near(gaps.between.sd.unwrap(), 2.0 * 2_f64.sqrt(), 1e-13);
    assert_eq!(gaps.between.quantiles.values().copied().collect::<Vec<_>>(), [Some(2.0), Some(8.0), Some(14.0)]);
    assert_eq!((gaps.first.quantiles["0.5"], &gaps.first.distribution[..2]), (Some(0.0), &[0.5, 0.25][..]));
}

#[test]
fn a_proc_that_may_never_fire_has_no_mean_wait() {
    let text = r#"(tick: 1, buffs: [(name: "jammed"), (name: "free")], procs: [
        (name: "fate", roll: Chance(0.25), attempt_chance: "1 - jammed - free", on_proc: [Apply("jammed")], on_miss: [Apply("free")]),
        (name: "hit", roll: Chance("0.5 * free"))])"#;
    let hit = gaps(&model(text), "hit", &by(Method::Auto)).unwrap();
    assert_near(hit.between.mean.unwrap(), 2.0, 1e-13);
    assert_eq!((hit.first.mean, hit.first.quantiles["0.5"], hit.first.quantiles["0.9"]), (None, Some(2.0), None));
    assert!(hit.first.reason.unwrap().contains("0.25"));
    assert!(gaps(&model(text), "fate", &by(Method::Auto)).unwrap().between.mean.is_none());
}
