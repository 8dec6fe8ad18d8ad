//! How well each spec's wearer agrees with wowsims, and how long it takes: `cargo bench --bench specs`.
//!
//! With `-- fit`, it prints the fitted figures of `models/specs/` instead.

mod fit;
mod results;

use std::time::Instant;

use procchain_analysis::Options;
use procchain_questions::catalogue::SPECS;
use procchain_questions::levels::Levels;
use procchain_questions::wardrobe::tagged;

use results::{Row, compare, mean, rank, wearer};

/// How one spec did.
struct Score {
    spec: &'static str,
    /// The trinkets that wowsims has a result for.
    rows: Vec<Row>,
    /// Of all its game's trinkets.
    contenders: usize,
    /// To rank those, and all their versions.
    seconds: [f64; 2],
}

impl Score {
    fn of(spec: &'static str) -> Self {
        let (wearer, options) = (wearer(spec), Options::default());
        let game = spec.split('-').next().unwrap();
        let trinkets = tagged(&[game.to_owned(), "trinket".to_owned()]).unwrap();
        let versions = Levels::All.versions_of(trinkets.clone()).unwrap().candidates;
        let [(ranking, usual), (_, all)] = [trinkets, versions].map(|items| {
            let started = Instant::now();
            (rank(&wearer, items, &options), started.elapsed().as_secs_f64())
        });
        let rows = compare(&wearer, spec, &options);
        Self { spec, rows, contenders: ranking.contenders.len(), seconds: [usual, all] }
    }

    fn miss(&self) -> f64 {
        mean(self.rows.iter().map(Row::miss))
    }

    fn best_in_wowsims(&self) -> &Row {
        self.rows.iter().max_by(|a, b| a.in_wowsims.total_cmp(&b.in_wowsims)).unwrap()
    }

    /// What our pick loses against that.
    fn loss(&self) -> f64 {
        self.best_in_wowsims().in_wowsims - self.rows[0].in_wowsims
    }
}

fn summarise(title: &str, scores: &[&Score]) {
    let mut misses = Vec::from_iter(scores.iter().map(|score| score.miss()));
    misses.sort_by(f64::total_cmp);
    let median = misses[(misses.len() - 1) / 2].midpoint(misses[misses.len() / 2]);
    let over_specs = |figure: fn(&Score) -> f64| mean(scores.iter().map(|score| figure(score)));
    let within = mean(scores.iter().flat_map(|score| &score.rows).map(|row| f64::from(row.miss() <= row.margin)));
    let slowest = [0, 1].map(|kind| scores.iter().map(|score| score.seconds[kind]).fold(0.0, f64::max));
    println!("\n{title}");
    println!("  miss: {median:.2} points on the median spec, {:.2} on average", over_specs(Score::miss));
    println!("  our pick loses {:.2} on average", over_specs(Score::loss));
    println!("  within their margins: {:.0}% of results", 100.0 * within);
    let is_found = over_specs(|score| score.best_in_wowsims().is_contender.into());
    println!("  wowsims' best is a contender for {:.0}% of specs", 100.0 * is_found);
    println!("  contenders among all trinkets: {:.2} on average", over_specs(|score| score.contenders as f64));
    println!("  the slowest: {:.2} s, and {:.2} s for all versions", slowest[0], slowest[1]);
}

fn main() {
    if std::env::args().any(|argument| argument == "fit") {
        return fit::print();
    }
    println!("{:22}  miss  loss  contenders  seconds  all versions", "spec");
    let scores = Vec::from_iter(SPECS.iter().map(|spec| Score::of(spec)).inspect(|score| {
        let Score { spec, contenders, seconds: [usual, all], .. } = score;
        println!("{spec:22}  {:.2}  {:.2}  {contenders:10}  {usual:7.2}  {all:12.2}", score.miss(), score.loss());
    }));
    summarise("All specs", &Vec::from_iter(&scores));
    summarise("Mists alone", &Vec::from_iter(scores.iter().filter(|score| score.spec.starts_with("mists"))));
}
