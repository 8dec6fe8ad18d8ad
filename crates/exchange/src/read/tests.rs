//! Fuzzing: whatever is done to a chain's text, reading it gives a solvable chain or a report.
//! For a long run: `PROPTEST_CASES=3000000 cargo test -p procchain-exchange`.

use procchain_model::Source;
use procchain_model::internal::source_of;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::format::ChainFormat;
use super::options::ReadOptions;
use super::read;

const FILES: &[(ChainFormat, &str)] = &[
    (ChainFormat::Tra, "# Transitions (DTMC)\n3 4\n0 1 0.5 go\n0 2 1/2\n1 1:0\n2 2 1\n"),
    (ChainFormat::Tra, "dtmc\n0 1 0.5\n0 0 0.5\n1 0 1\n"),
    (ChainFormat::Tra, "0=\"init\" 1=\"up\"\n1: 0 1\n"),
    (ChainFormat::Tra, "#DECLARATION init #END\n1 init\n"),
    (
        ChainFormat::Tra,
        "2 2\n- 1 -\n0 1 1\n1 0 1\n\n# Labels\n0=\"init\"\n1: 0\n\n# Reward structure \"r\"\n# State rewards\n2 1\n1 -2.5\n",
    ),
    (
        ChainFormat::Drn,
        "@type: DTMC\n@placeholders\n$0 : 1/2\n@reward_models\nr s\n@nr_states\n1\n@model\nstate 0 [$0, 2] \"a b\"\naction 0 [1, 0]\n0 : $0\n0 : $0\n",
    ),
    (
        ChainFormat::Drn,
        "@type: DTMC\n@parameters\n\n@nr_states\n2\n@model\nstate 0 [1] init\n\taction 0\n\t\t1 : 1\nstate 1\n\t\t0 : 1\n",
    ),
    (
        ChainFormat::Mtx,
        "%%MatrixMarket matrix coordinate real general\n% start state, counted from 0: 1\n2 2 2\n1 2 1\n2 1 1\n",
    ),
    (ChainFormat::Mtx, "%%MatrixMarket matrix coordinate real general\n2 2 3\n1 1 0.25\n1 2 7.5E-1\n2 1 1\n"),
    (ChainFormat::Mtx, "%%MatrixMarket matrix array real symmetric\n2 2\n0.5\n0.5\n0.5\n"),
];

const PIECES: &[&str] = &[
    "",
    " ",
    "\n",
    "\t",
    "\r",
    "\u{feff}",
    ":",
    "/",
    ",",
    ".",
    "-",
    "#",
    "%",
    "@",
    "\"",
    "0",
    "1",
    "2",
    "e",
    "1e308",
    "1e-400",
    "5e-324",
    "nan",
    "inf",
    "18446744073709551615",
    "99999999999999999999999",
    "é",
    "\0",
    "state ",
    "action ",
    "@model\n",
    "pattern",
    "[",
    "]",
    "$0",
    "=",
    "- ",
    "# Labels\n",
    "#END",
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn edited_chains_never_panic((format, text) in select(FILES), flags in 0_u8..16, edits in prop::collection::vec((any::<Index>(), 0_usize..4, select(PIECES)), 1..4)) {
        let mut bytes = text.as_bytes().to_vec();
        for (place, removed, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), piece.bytes());
        }
        let source = Source::from_bytes("fuzz", &bytes);
        let options = ReadOptions { max_states: 1000, normalises: flags & 1 > 0, loops_deadlocks: flags & 2 > 0, exact: flags & 4 > 0, starts_from_all_initial: flags & 8 > 0, ..ReadOptions::default() };
        prop_assert_eq!(&source, &source_of("fuzz", bytes));
        if let (ChainFormat::Mtx, Ok(quickly)) = (format, read(&source, format, &|_| Ok(None), &options)) {
            // Tabs rule out the shortcut for plain lines.
            let tabbed = Source::new("fuzz", &source.text().replace(' ', "\t"));
            prop_assert_eq!(quickly.chain.matrix.to_csc(), read(&tabbed, format, &|_| Ok(None), &options).unwrap().chain.matrix.to_csc());
        }
let coin = Source::new("coin", "dtmc\n0 1 1\n1 0 1\n");
let beside = |ending: &str| Ok([".lab", ".srew"].contains(&ending).then(|| source.clone()));
        for file in [read(&source, format, &|_| Ok(None), &options), read(&coin, ChainFormat::Tra, &beside, &options)] {
            match file.map(|file| file.chain) {
                Ok(chain) => {
                    prop_assert!(procchain_solver::long_run(&chain.matrix, chain.start, &Default::default()).is_ok());
                    prop_assert!(chain.labels.values().flatten().chain(&chain.other_starts).all(|&state| state < chain.matrix.states()));
                }
                Err(report) => prop_assert!(report.to_string().contains("= help: "), "{report}"),
            }
        }
    }
}
