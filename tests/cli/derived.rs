//! Built-in models against answers that are worked out here, with no chain.

use crate::{assert_near, json};

/// The mean number of even draws from 1 to `most` that it takes for their sum to reach `total`.
fn draws_to_reach(total: usize, most: usize) -> f64 {
    let mut draws = vec![0.0_f64; total + 1];
    for left in 1..=total {
        draws[left] = 1.0 + (1..=most).map(|draw| draws[left.saturating_sub(draw)]).sum::<f64>() / most as f64;
    }
    draws[total]
}

#[test]
fn a_kill_takes_the_hits_that_it_needs_over_the_accuracy() {
    let swings = draws_to_reach(150, 30) / 0.7;
    let kill = json("until time-to-kill --goal health==0");
    assert_near(&kill["steps"]["mean"], swings, 1e-11);
    assert_near(&kill["seconds"]["mean"], 2.4 * (swings - 1.0), 1e-11);
}

#[test]
fn a_wound_bleeds_once_for_each_whole_three_seconds_that_it_stays_open() {
    let (p, q) = (0.2_f64, 0.8_f64);
    // The chance that a wound is refreshed so many swings after it opened. Six misses in a row close it.
    let mut refreshed = vec![1.0_f64];
    for swing in 1..2000_usize {
        let chance: f64 = (1..=swing.min(6)).map(|gap| refreshed[swing - gap] * p * q.powi(gap as i32 - 1)).sum();
        refreshed.push(chance);
    }
    let closes = q.powi(6);
    let bleeds: f64 =
        refreshed.iter().enumerate().map(|(last, chance)| chance * closes * ((2 * last + 12) / 3) as f64).sum();
    let wounds_per_minute = 30.0 * p * closes;
    let solved = json("solve damage-over-time");
    assert_near(&solved["gains"]["damage"]["per_minute"], 50.0 * bleeds * wounds_per_minute, 1e-9);
    assert_near(&solved["buffs"]["wound"]["uptime"], 1.0 - closes, 1e-12);
}

#[test]
fn an_accumulator_wastes_no_points() {
    // 30 hits a minute bring 10 points each, and 100 points make a proc.
    assert_near(&json("solve accumulator")["buffs"]["frenzy"]["applied_per_minute"], 3.0, 1e-11);
    assert_near(&json("until accumulator --goal frenzy")["steps"]["mean"], draws_to_reach(100, 19), 1e-11);
}

#[test]
fn a_held_on_use_goes_with_every_other_proc_and_one_that_is_not_held_is_independent() {
    let damage =
        |need: u32| json(&format!("solve hold-for-a-proc --set need={need}"))["gains"]["damage"]["per_minute"].clone();
    let gap = 45.0 + 0.85 / 0.15;
    let might = 1.0 + 0.3 * 20.0 / gap;
    assert_near(&damage(0), 6000.0 * might * (1.0 + 0.3 * 20.0 / 90.0), 1e-7);
    // A use comes 1 s after a proc, and so shares 19 s with it. Two gaps always cover its cooldown, and one does
    // after 45 misses.
    let between_uses = gap * (2.0 - 0.85_f64.powi(45));
    assert_near(&damage(19), 6000.0 * (might + (0.3 * 20.0 + 0.3 * 0.3 * 19.0) / between_uses), 1e-7);
}

#[test]
fn a_collection_is_the_coupon_collectors_problem() {
    let full = json("until collection --goal owned==pieces --budget gold=4000");
    assert_near(&full["steps"]["mean"], (1..=12).map(|missing| 12.0 / f64::from(missing)).sum(), 1e-11);
    // Inclusion and exclusion, over the pieces that 40 boxes lack.
    let (mut within, mut signed_ways) = (0.0, 1.0);
    for missing in (0..12).map(f64::from) {
        within += signed_ways * (1.0 - missing / 12.0).powi(40);
        signed_ways *= (missing - 12.0) / (missing + 1.0);
    }
    assert_near(&full["within_budget"], within, 1e-12);
}

#[test]
fn the_count_of_a_weapon_proc_is_binomial() {
    let p: f64 = 1.5 * 2.8 / 60.0;
    // 100 swings.
    let fight = json("fight unknown-rate --set ppm=1.5 --length 279");
    let two = 4950.0 * p * p * (1.0 - p).powi(98);
    assert_near(&fight["procs"]["proc"]["count_distribution"][2], two, 1e-13);
}
