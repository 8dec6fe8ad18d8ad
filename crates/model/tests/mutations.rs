//! Fuzzing: whatever is done to a model's text, loading it gives a model or a report.
//! For a long run: `PROPTEST_CASES=3000000 cargo test -p procchain-model --test mutations`.

use procchain_model::{Model, Source};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const MODEL: &str = r#"Model(format: 1, name: "é\n", params: {"p": 0.1, "q": "min(1, p^2 - -3%) * (p >= 1e-3)"}, tick: 0.5,
stats: {"s": "if(a, floor(b / 2), 1)"}, /* comment */
buffs: [Buff(name: "a", duration: 3, max_stacks: 2, refresh: Pandemic, max_duration: 5, on_max: [Clear("a"), Apply("b")]),
(name: "b", duration: Some(2), ramp: (every: 1, by: -1), per_apply: 2, on_expire: [OneOf([Spend("a"), All([])])])], // comment
procs: [(name: "x", roll: Rppm(rate: "s + q", bad_luck: Clock), every: 1, offset: 0.5, on_proc: [Prolong("a", 1)]),
(name: "y", roll: Deck(successes: 1, cards: 3), attempt_chance: r"x", cooldown: 2), (name: "z", roll: Prd(0.3))])"#;

/// With triggers, which let the most fields read the state.
const VARYING: &str = r#"(params: {"p": 0.1, "q": 2}, stats: {"s": "1 + a"}, flows: {"g": "q * s", "h": -1},
triggers: [(name: "t", every: "2 / s", timing: Cast, offset: 1), (name: "u", every: 1, during: "b")],
buffs: [(name: "a", duration: 3, max_stacks: 4, expiry: Independent, on_expire: [Gain("h", Between(-1.5, "q"))],
on_stack_expire: [Spend("b", "a")]), (name: "b", duration: 2, max_duration: 5, on_max: [Ready("x", "left(a)")])],
procs: [(name: "x", roll: Chance("left(b) < 1"), cooldown: "s + t", on_proc: [ApplyFor("a", Between(1, 4), "s")]),
(name: "y", on: ["u"], roll: Chance("p"), on_proc: [Apply("b", Between(0, 2)), Prolong("b", "ready_in(x)")],
on_miss: [Weighted([("a", Shorten("b", Between(0.5, "q"))), (1, ApplyFor("b", 1)), (0, Restart("u"))])])])"#;

const DRESSED: &str = r#"(params: {"p": 0.1, "q": 2}, stats: {"haste": 1, "s": "haste * q"},
triggers: [(name: "t", every: 2)],
items: [Item(from: "bloodlust", prefix: "a", name: "n", on: ["t"], params: {"bloodlust_amount": "p"}),
(tags: ["x"], on: ["t", "u"], prefix: "b", format: 1, params: {"p": "q"}, adds: {"s": "p * a"},
multiplies: {"haste": "1 + r"}, stats: {"r": "a_bloodlust"}, flows: {"g": "s"},
triggers: [(name: "u", every: 1, during: "a")], buffs: [(name: "a", duration: 2)],
procs: [(name: "x", roll: Chance(0.5), on_proc: [Apply("a"), Gain("g", 1), Ready("a_bloodlust_use")])])])"#;

const PIECES: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ",",
    ":",
    "\"",
    "'",
    "\\",
    "#",
    "r#\"",
    "//",
    "/*",
    "*/",
    "\n",
    "\r",
    "\t",
    " ",
    "%",
    "^",
    "-",
    "+",
    "/",
    "<",
    "=",
    ".",
    "_",
    "e",
    "0",
    "9",
    "1e308",
    "1e-308",
    "99999999999999999999",
    "1e99999",
    "NaN",
    "inf",
    "None",
    "Some(",
    "“",
    "é",
    "𝒳",
    "\u{a0}",
    "\0",
    "\u{301}",
    "a",
    "p",
    "s",
    "min(",
    "Pity()",
    "Independent",
    "Extend",
    "\"0/0\"",
    "\"\"",
    "b'",
    "0x",
    "Between",
    "Between(",
    "Between(2, 1)",
    "Between(-1e308, 1e308)",
    "ApplyFor",
    "left(",
    "left(a)",
    "ready_in(",
    "ready_in(x)",
    "on_stack_expire: [],",
    "flows: {\"g\": 1},",
    "during: \"a\",",
    "Cast",
    "Random",
    "OneAtATime",
    "tick: 1,",
    "from: \"windsong\",",
    "items: [],",
    "Item",
    "g",
    "t",
];

fn load(bytes: &[u8], settings: &[&str]) -> Result<(), TestCaseError> {
    match Model::load(Source::from_bytes("fuzz.ron", bytes), settings) {
        Ok(model) => {
            prop_assert!(model.has_triggers() || model.tick() > 0.0);
            prop_assert!(model.params().all(|(_, value)| value.is_finite()));
        }
        Err(report) => prop_assert!(report.position().is_some() && report.to_string().contains("= help: "), "{report}"),
    }
    Ok(())
}

#[test]
fn the_unchanged_models_load() {
    assert_eq!(Model::parse(VARYING).unwrap().gain_names().count(), 2);
    assert_eq!(Model::parse(DRESSED).unwrap().param("b_p"), Some(2.0));
    assert_eq!(Model::parse(MODEL).unwrap().proc_names().count(), 3);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn edited_models_never_panic(
        model in select(&[MODEL, VARYING, DRESSED][..]),
        edits in prop::collection::vec((any::<Index>(), 0_usize..6, select(PIECES)), 1..4),
        cut in any::<Index>(),
    ) {
        let mut bytes = model.as_bytes().to_vec();
        for (place, removed, piece) in edits {
            let start = place.index(bytes.len());
            bytes.splice(start..bytes.len().min(start + removed), piece.bytes());
        }
        load(&bytes, &[])?;
        load(&bytes[..cut.index(bytes.len())], &[])?;
    }

    #[test]
    fn random_expressions_never_panic(pieces in prop::collection::vec(select(PIECES), 0..8)) {
        let text = pieces.concat();
        load(MODEL.as_bytes(), &[&format!("q={text}")])?;
        load(VARYING.as_bytes(), &[&format!("q={text}")])?;
        load(VARYING.replace("ready_in(x)", &text).as_bytes(), &[])?;
    }
}
