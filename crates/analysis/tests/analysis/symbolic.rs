//! The symbolic matrix and the fractions of states, against the matrix in floats.

use procchain_analysis::{Layout, Model, Notation, Options, distribution_exactly, symbolic_matrix};
use procchain_builder::Chain;

use crate::{assert_near, model, single};

fn coupled() -> Model {
    model(
        r#"(params: {"p": 0.3, "q": "p / 2", "w": 2}, tick: 1, stats: {"boost": "1 + q * a"},
            buffs: [(name: "a", duration: 2, max_stacks: 2), (name: "b", max_stacks: 2)],
            procs: [(name: "idle", roll: Chance("q")),
                    (name: "one", roll: Chance("p * boost"), cooldown: 2, on_proc: [Weighted([("w", Apply("a")), (1, Apply("b"))])]),
                    (name: "two", roll: Ppm(rate: "30 * q"), attempt_chance: "!one", on_proc: [Clear("b")])])"#,
    )
}

#[test]
fn a_symbolic_matrix_holds_at_other_params() {
    let entries = symbolic_matrix(&coupled(), Layout::Compact, Notation::Text, &Options::default()).unwrap();
    let other = coupled().with_values(&[("p", 0.31), ("q", 0.14), ("w", 2.1)]).unwrap();
    let chain = Chain::of(&other, &Default::default()).unwrap();
    assert_eq!(entries.len(), chain.matrix().transitions());
    for (row, column, text) in entries {
        let probe = model(&format!(
            r#"(params: {{"p": 0.31, "q": 0.14, "w": 2.1, "entry": "{text}"}}, tick: 1, procs: [(name: "x", roll: Chance(1))])"#
        ));
        let expected = chain.matrix().moves_from(column).into_iter().find(|step| step.0 == row).unwrap().1;
        assert_near(probe.param("entry").unwrap(), expected, 1e-15);
        // The proc that changes nothing has cancelled out.
        assert!(!text.contains("(1 - q)"), "{text}");
    }
}

#[test]
fn fractions_come_in_the_order_of_the_matrix() {
    let simple = single("tick: 1", "duration: 2", "roll: Chance(0.1)");
    assert_eq!(distribution_exactly(&simple, &Options::default()).unwrap(), ["1/10", "9/100", "81/100"]);
    let chain = Chain::of(&coupled(), &Default::default()).unwrap();
    let shares = procchain_solver::long_run(chain.matrix(), chain.start(), &Default::default()).unwrap().distribution;
    for (fraction, share) in distribution_exactly(&coupled(), &Options::default()).unwrap().iter().zip(shares) {
        let (above, below) = fraction.split_once('/').unwrap_or((fraction, "1"));
        assert_near(above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap(), share, 1e-14);
    }
}
