//! How long a ranking of 20 trinkets takes over five minutes, alone and in pairs: `cargo bench --bench ranking`.
//!
//! The peer is `simulate` on each single trinket. It is timed briefly, and scaled up by the square of its error.

use std::time::Instant;

use procchain_analysis::{Analysis, Item, Model, Shortlist};

/// The standard error to reach, as a share of the base.
const AIM: f64 = 1e-4;

/// No wearer fits 20, so the trinkets for agility give strength here. Those that stack or ramp are the noisiest, and
/// come first.
fn trinkets(wearer: &Model) -> Vec<(&'static str, Item)> {
    let for_strength = |name| {
        let text = Item::open(name).unwrap().source().text().replace("\"agility\":", "\"strength\":");
        (name, Item::parse(&text).unwrap())
    };
    let is_wanted = |(_, item): &(&str, Item)| {
        item.tags().take(2).eq(["mists", "trinket"]) && wearer.wearing(std::slice::from_ref(item)).is_ok()
    };
    let mut all = Vec::from_iter(Item::built_in_names().map(for_strength).filter(is_wanted));
    all.sort_by_key(|(_, item)| !item.source().text().contains("max_stacks"));
    all.truncate(20);
    all
}

fn by_simulation(model: &Model, base: f64) -> f64 {
    let started = Instant::now();
    let error = Analysis::of(model).simulate(0, Some(2e6)).unwrap().standard_errors.gains["damage"].per_minute;
    started.elapsed().as_secs_f64() * (error / base / AIM).powi(2)
}

fn main() {
    // Without its margin, so that the rows get the full precision.
    let wearer = Model::parse(&include_str!("../models/mists-strength.ron").replace("margin:", "// margin:")).unwrap();
    let trinkets = trinkets(&wearer);
    let mut shortlist = Shortlist::new(trinkets.clone());
    shortlist.frame.length = Some(300.0);
    for (take, best) in [(1, 20), (2, 10)] {
        shortlist.take = take;
        let started = Instant::now();
        let ranking = Analysis::of(&wearer).rank(&shortlist).unwrap();
        let seconds = started.elapsed().as_secs_f64();
        let worst = ranking.rows[..best].iter().filter_map(|row| row.standard_error).fold(0.0, f64::max);
        let (rows, worst) = (ranking.rows.len(), 100.0 * worst / ranking.base);
        println!("{rows} rows: {seconds:.2} s, and the largest error of the best {best} is {worst:.4}% of the base");
        if take == 1 {
            let dressed = trinkets.iter().map(|(_, item)| wearer.wearing(std::slice::from_ref(item)).unwrap());
            let simulated: f64 = dressed.map(|model| by_simulation(&model, ranking.base)).sum();
            println!("by `simulate`: {simulated:.1} s, which is {:.1} times as long", simulated / seconds);
        }
    }
    // Only Linux has this file.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status
        .lines()
        .filter_map(|line| line.strip_prefix("VmHWM:"))
        .for_each(|peak| println!("peak memory: {}", peak.trim()));
}
