//! Fuzzing: whatever is done to a chain's text, reading it gives a solvable chain or a report.
//! For a long run: `PROPTEST_CASES=3000000 cargo test --bin procchain`.

use procchain_model::Source;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::{ChainFormat, Orientation, tra};

const FILES: &[(ChainFormat, &str)] = &[
    (ChainFormat::Tra, "# Transitions (DTMC)\n3 4\n0 1 0.5 go\n0 2 1/2\n1 1:0\n2 2 1\n"),
    (ChainFormat::Tra, "dtmc\n0 1 0.5\n0 0 0.5\n1 0 1\n"),
    (ChainFormat::Tra, "0=\"init\" 1=\"up\"\n1: 0 1\n"),
    (
        ChainFormat::Drn,
        "@type: DTMC\n@parameters\n\n@nr_states\n2\n@model\nstate 0 [1] init\n\taction 0\n\t\t1 : 1\nstate 1\n\t\t0 : 1\n",
    ),
    (
        ChainFormat::Mtx,
        "%%MatrixMarket matrix coordinate real general\n% start state, counted from 0: 1\n2 2 2\n1 2 1\n2 1 1\n",
    ),
    (ChainFormat::Mtx, "%%MatrixMarket matrix array real symmetric\n2 2\n0.5\n0.5\n0.5\n"),
];

const PIECES: &[&str] = &[
    "",
    " ",
    "\n",
    "\t",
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
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn edited_chains_never_panic((format, text) in select(FILES), edits in prop::collection::vec((any::<Index>(), 0_usize..4, select(PIECES)), 1..4)) {
        let mut bytes = text.as_bytes().to_vec();
        for (place, removed, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), piece.bytes());
        }
        let source = Source::from_bytes("fuzz", &bytes);
        prop_assert!(tra::initial_states(&source, 2).map_or(true, |states| states.iter().all(|&state| state < 2)));
        match format.read(&source, 1000).and_then(|entries| entries.matrix(entries.orientation().unwrap_or(Orientation::Rows))) {
            Ok(matrix) => prop_assert!(procchain_solver::long_run(&matrix, 0, &Default::default()).is_ok()),
            Err(report) => prop_assert!(report.to_string().contains("= help: "), "{report}"),
        }
    }
}
