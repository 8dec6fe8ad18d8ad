//! The layouts of the plain model, and chains from a step function.

use procchain_builder::{Blocks, BuildError, Chain, Layout, Options, Process, explore};
use procchain_model::Model;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn long_run(chain: &Chain) -> Vec<f64> {
    procchain_solver::long_run(chain.matrix(), chain.start(), &Default::default()).unwrap().distribution
}

fn rows(chain: &Chain) -> Vec<Vec<f64>> {
    let matrix = chain.to_csc();
    (0..chain.states())
        .map(|row| (0..chain.states()).map(|column| matrix.get_entry(row, column).unwrap().into_value()).collect())
        .collect()
}

#[test]
fn the_block_layout_has_a_state_for_running_out_at_each_level() {
    let chain = Blocks::new(vec![0.125, 0.25, 0.5], 2.0).unwrap().chain(Layout::Blocks, &Options::default()).unwrap();
    let expected = [
        [0.0, 0.0, 0.125, 0.0, 0.0, 0.125],
        [0.75, 0.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.75, 0.875, 0.0, 0.0, 0.0],
        [0.25, 0.25, 0.0, 0.5, 0.5, 0.0],
        [0.0, 0.0, 0.0, 0.5, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 0.5, 0.875],
    ];
    assert_eq!(rows(&chain), expected);
    assert_eq!([chain.label(1), chain.label(5)], ["buff 1 (1 s left)", "buff down (ran out at 2)"]);
}

#[test]
fn a_partial_tick_has_run_out_before_the_next_roll() {
    let chain = Blocks::new(vec![0.25, 0.5], 1.5).unwrap().chain(Layout::Compact, &Options::default()).unwrap();
    assert_eq!(rows(&chain), [[0.5, 0.25, 0.25], [0.5, 0.0, 0.0], [0.0, 0.75, 0.75]]);
}

#[test]
fn blocks_refuse_what_is_not_a_buff() {
    assert!(
        Blocks::new(vec![0.5], 2.0).is_err()
            && Blocks::new(vec![0.5, 1.5], 2.0).is_err()
            && Blocks::new(vec![0.5, 0.5], 0.0).is_err()
    );
    assert!(matches!(
        Blocks::new(vec![0.5, 0.5], 1e300).unwrap().chain(Layout::Blocks, &Options::default()),
        Err(BuildError::TooLarge(_))
    ));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn both_layouts_and_the_general_builder_agree(
        chances in prop::collection::vec(prop_oneof![8 => 0.001..0.999, 1 => Just(0.0), 1 => Just(1.0)], 2..7),
        halves in 1_u32..30,
    ) {
let options = Options::default();
let ticks = f64::from(halves) / 2.0;
let levels = chances.len() - 1;
        let blocks = Blocks::new(chances.clone(), ticks)?;
        let compact = blocks.chain(Layout::Compact, &options)?;
        let expected = long_run(&compact);

        let in_blocks = long_run(&blocks.chain(Layout::Blocks, &options)?);
        let by_level = || in_blocks.chunks(halves.div_ceil(2) as usize + 1).map(|level| level.split_last().unwrap());
        let summed = by_level().flat_map(|(_, running)| running.to_vec()).chain([by_level().map(|(ran_out, _)| ran_out).sum()]);
        prop_assert!(summed.zip(&expected).all(|(a, b)| (a - b).abs() < 1e-12));

        // An empty `on_miss` effect changes nothing, but the model is no longer plain.
        let terms: Vec<String> = chances.iter().enumerate().map(|(stacks, chance)| format!("{chance} * (buff == {stacks})")).collect();
        let general = Chain::of(&Model::parse(&format!(
            r#"(tick: 1, buffs: [(name: "buff", duration: {ticks}, max_stacks: {levels})],
                procs: [(name: "hit", roll: Chance("{}"), on_proc: [Apply("buff")], on_miss: [All([])])])"#,
            terms.join(" + ")
        ))?, &options)?;
        for (state, share) in long_run(&general).into_iter().enumerate() {
            let twin = (0..compact.states()).find(|&twin| compact.label(twin) == general.label(state)).unwrap();
            prop_assert!((share - expected[twin]).abs() < 1e-12);
        }
    }
}

/// Counts up for ever, with the given chance.
struct Counter(f64);

impl Process for Counter {
    type State = u32;

    fn start(&self) -> u32 {
        7
    }

    fn step(&self, &count: &u32) -> Vec<(u32, f64)> {
        vec![(count + 1, self.0), (count, 0.5)]
    }
}

#[test]
fn a_faulty_process_is_refused_with_its_state() {
    let mut options = Options::default();
    options.max_states = 100;
    assert!(matches!(explore(&Counter(0.5), &options), Err(BuildError::TooLarge(_))));
    assert!(explore(&Counter(0.0), &options).unwrap_err().to_string().contains("state 0 is 7"));
}

#[test]
fn a_refusal_carries_over_only_to_a_chain_with_the_same_states() {
    let text = r#"(params: {"p": 0.5, "q": 0.5, "time": 300}, tick: 1,
        buffs: [(name: "streak", max_stacks: 20), (name: "a", duration: "time"), (name: "b", duration: 300)],
        procs: [(name: "hit", roll: Chance("p"), on_proc: [Apply("streak")], on_miss: [Clear("streak")]),
                (name: "bonus", roll: Chance("if(streak == 20, q, 0)"), on_proc: [OneOf([Apply("a"), Apply("b")])])])"#;
    let mut options = Options::default().for_small_chain(20_000);
    options.refusals = Some(Default::default());
    let mut verdict = |param: &str, value: f64| {
        options.progress = Default::default();
        let built = Chain::of(&Model::parse(text).unwrap().with_values(&[(param, value)]).unwrap(), &options);
        let was_searched = !options.progress.status().unit.is_empty();
        (built.is_ok(), was_searched)
    };
    assert_eq!(verdict("p", 0.5), (false, true));
    assert_eq!(verdict("p", 0.01), (false, false));
    assert_eq!(verdict("p", 0.0), (true, true));
    // Only twenty hits in a row show that this changes anything.
    assert_eq!(verdict("q", 0.0), (true, true));
    assert_eq!(verdict("time", 301.0), (false, true));
}
