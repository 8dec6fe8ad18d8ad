//! Stat weights from a Pawn string.

use serde_json::json;

use crate::{Run, command, finish};

fn with_weights(line: &str, pawn: &str) -> Run {
    finish(command(&line.split(' ').collect::<Vec<_>>()).args(["--weights", pawn]), "")
}

const FIGHT: &str = "fight mists-arms --length 10 --precision 0.1 --format json";

#[test]
fn a_pawn_string_sets_every_weight_in_the_wearers_own_scale() {
    let pawn =
        "( Pawn: v1: \"A, b: (c)\": Class=Warrior, Spec=Arms,\n Strength=2, critrating=1.5, Ap=X, Stamina=0.1 ) ";
    let run = with_weights(&format!("{FIGHT} --set mastery_weight=7"), pawn);
    assert!(run.stderr.contains("worth nothing: `HasteRating`, `MasteryRating`"), "{}", run.stderr);
    assert!(run.stderr.contains("not used: `Stamina`"), "{}", run.stderr);
    assert!(run.stderr.contains("is 4.672, and these are set in that scale: `mastery_weight`"), "{}", run.stderr);
    let params = &run.json()["params"];
    let weights =
        ["strength", "crit", "attack_power", "haste", "mastery"].map(|stat| &params[format!("{stat}_weight")]);
    assert_eq!(json!(weights), json!([4.672, 3.504, 0.0, 0.0, 7.0]));
}

#[test]
fn weights_in_any_scale_give_the_same_ranking() {
    let line = "rank mists-arms thoks-tail-tip gaze-of-the-twins capacitive-primal-diamond --length 60 --format json";
    let [small, large] = [1.0, 250.0].map(|scale| {
        let [ap, rating] = [0.5 * scale, 0.625 * scale];
        let pawn = format!("Strength={scale}, Ap={ap}, HasteRating={ap}, CritRating={rating}, MasteryRating={rating}");
        with_weights(line, &pawn).json()["rows"].clone()
    });
    assert_eq!(small, large);
}

#[test]
fn a_string_that_cannot_be_read_is_refused() {
    for (pawn, words) in [
        ("", "there are none"),
        ("my weights", "`my weights` is not STAT=WEIGHT"),
        ("( Pawn: v1: \"A\": Strength=1, CritRating=0.6", "cut short"),
        ("( Pawn: v2: \"A\": Strength=1 )", "do not begin with"),
        ("Strength=1, CritRating=0,65", "decimals with a point"),
        ("Strength=1, CritRating=high", "not a number"),
        ("Strength=1, CritRating=NaN", "not a number"),
        ("Strength=1, strength=2", "twice"),
        ("Agility=1, CritRating=0.5", "nothing for `Strength`"),
    ] {
        with_weights(FIGHT, pawn).fails(2, words);
    }
    with_weights("solve simple", "Strength=1").fails(2, "no stat weights");
    with_weights("models simple", "Strength=1").fails(2, "give `--weights` to");
}
