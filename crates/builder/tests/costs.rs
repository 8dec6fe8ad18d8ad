//! The method that `auto` picks, against the others, by counted work and by the bytes that are allocated.
//!
//! It has an executable and one test to itself, since the allocator counts every thread.

use peak_alloc::PeakAlloc;
use procchain_builder::Chain;
use procchain_model::Model;
use procchain_solver::internal::Cost;
use procchain_solver::{Method, Options, long_run};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// How many times the cost of the best method is "far more", and a cost that is too small to mind.
const FAR: f64 = 10.0;
const SMALL: Cost = Cost { work: 1e8, bytes: 2e7 };

/// A short buff and a long one, where the short one raises the chance of the long one.
fn timers([short, long]: [u32; 2], stacks: u32, [often, seldom]: [f64; 2], refresh: &str) -> String {
    format!(
        r#"(tick: 1, buffs: [(name: "short", duration: {short}, max_stacks: {stacks}),
                             (name: "long", duration: {long}, refresh: {refresh})],
            procs: [(name: "a", roll: Chance({often}), on_proc: [Apply("short")]),
                    (name: "b", roll: Chance("{seldom} * (1 + short)"), on_proc: [Apply("long")])])"#
    )
}

fn random_timers(random: &mut impl Rng) -> String {
    let durations = [[2, 5, 10, 30], [60, 300, 1200, 3600]].map(|values| *values.choose(random).unwrap());
    let chances = [[0.01, 0.05, 0.4], [1e-5, 1e-3, 0.05]].map(|values| *values.choose(random).unwrap());
    let stacks = if durations[0] * durations[1] < 20_000 { *[1, 3].choose(random).unwrap() } else { 1 };
    timers(durations, stacks, chances, ["Reset", "Keep"].choose(random).unwrap())
}

fn cost(chain: &Chain, method: Method) -> Option<Cost> {
    let mut options = Options::default();
    options.method = method;
    // A method that is this slow is not the best.
    options.budget = if method == Method::Auto { options.budget } else { options.budget.capped(2.0 * SMALL.work) };
    ALLOCATOR.reset_peak_usage();
    let before = ALLOCATOR.current_usage();
    let solution = long_run(chain.matrix(), chain.start(), &options).ok()?;
    Some(Cost { work: solution.work, bytes: ALLOCATOR.peak_usage().saturating_sub(before) as f64 })
}

#[test]
fn auto_never_costs_far_more_than_another_method() {
    let random = &mut Xoshiro256PlusPlus::seed_from_u64(29);
    let hour_long_flask = timers([10, 3600], 1, [0.05, 0.001], "Reset");
    for text in [hour_long_flask].into_iter().chain((0..12).map(|_| random_timers(random))) {
        let chain = Chain::of(&Model::parse(&text).unwrap(), &Default::default()).unwrap();
        let own = cost(&chain, Method::Auto).unwrap();
        assert!(own.bytes < 3e8, "{own:?} for {text}");
        for method in [Method::Lu, Method::Condense, Method::Iterate] {
            let Some(other) = cost(&chain, method) else { continue };
            assert!(
                own.work <= SMALL.work + FAR * other.work && own.bytes <= SMALL.bytes + FAR * other.bytes,
                "{own:?}, and by {method} {other:?}, for {text}"
            );
        }
    }
}
