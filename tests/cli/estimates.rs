//! An estimate comes only where it is allowed, and says what it is in every format.

use crate::{json, run};

#[test]
fn a_model_with_a_tick_is_estimated_only_when_asked() {
    let too_large = "solve gaze-of-the-twins-5.4 --max-states 1000";
    run(too_large).fails(2, "`--estimate`");
    assert_eq!(json(&format!("{too_large} --estimate --precision 1e-3"))["solver"]["method"], "estimate");
    assert_eq!(json("solve simple --estimate")["solver"]["method"], "condense");
    assert_eq!(json("solve simple --method estimate")["solver"]["method"], "estimate");
}

#[test]
fn a_named_method_fractions_and_states_rule_an_estimate_out() {
    run("solve rogue --method lu").fails(2, "no exact answer");
    run("solve rogue --exact").fails(2, "fractions");
    run("solve rogue --distribution").fails(2, "no exact answer");
    run("solve simple --method estimate --exact").fails(2, "fractions");
    run("matrix flurry-hasted").fails(2, "`tick`");
}

#[test]
fn every_question_marks_its_estimate() {
    for question in [
        "solve rogue",
        "fight rogue --length 60",
        "gaps rogue --proc charm",
        "sweep rogue --vary base_haste=0,0.2 --metric stats.power",
        "fit rogue --vary base_haste=0:0.4 --target stats.haste=1.3",
        "sensitivity rogue --metric stats.power",
    ] {
        let question = format!("{question} --precision 3e-3");
        let answer = json(&question);
        assert!(answer["solver"]["method"] == "estimate" && answer["standard_errors"].is_object(), "{question}");
        assert!(run(&question).text().contains("one standard error"), "{question}");
    }
    let sweep = "sweep rogue --vary base_haste=0,0.2 --metric stats.power --precision 3e-3 --format";
    assert!(run(&format!("{sweep} csv")).text().starts_with("base_haste,stats.power,standard_errors.stats.power\n"));
    assert!(run(&format!("{sweep} svg")).text().contains("<polygon"));
}

#[test]
fn a_fight_with_triggers_is_counted_in_seconds() {
    let fought = json("fight flurry-hasted --length 30 --precision 3e-3");
    let flurry = &fought["buffs"]["flurry"];
    assert!(fought["tick"].is_null() && flurry.get("mean_stacks_by_tick").is_none());
    assert_eq!(
        flurry["mean_stacks_over_time"].as_array().unwrap().len() as f64 * fought["time_step"].as_f64().unwrap(),
        30.0
    );
    assert!(json("gaps flurry-hasted --precision 3e-3").get("distribution").is_none());
}

#[test]
fn the_time_limit_ends_an_estimate_with_a_warning() {
    let hurried = run("solve rogue --precision 1e-9 --time-limit 0.2");
    assert!(hurried.status == Some(0) && hurried.stderr.contains("time limit"), "{}", hurried.stderr);
}

#[test]
fn an_error_is_about_as_large_as_the_spread_between_seeds() {
    let poison = r#"(tick: 0.25, flows: {"damage": "1000 * poison"},
        buffs: [(name: "poison", duration: 8, max_stacks: 100, expiry: Independent)],
        procs: [(name: "hit", roll: Chance(0.6), on_proc: [Apply("poison")])])"#;
    let ranking = "rank mists-strength iron-belly-wok gaze-of-the-twins --length 4m..6m";
    let kill = "until - --goal damage>=300000 --method estimate";
    for (question, value, error) in [
        (ranking, "/rows/0/worth", "/rows/0/standard_error"),
        (ranking, "/rows/1/worth", "/rows/1/standard_error"),
        (kill, "/gains/damage/total", "/standard_errors/gains/damage/total"),
        (kill, "/gains/damage/sd", "/standard_errors/gains/damage/sd"),
    ] {
        let answers =
            (0..16).map(|seed| crate::piped(&format!("{question} --seed {seed} --format json"), poison).json());
        let figure = |answer: &serde_json::Value, path| answer.pointer(path).unwrap().as_f64().unwrap();
        let (values, errors): (Vec<_>, Vec<_>) =
            answers.map(|answer| (figure(&answer, value), figure(&answer, error))).unzip();
        let mean = |all: &[f64]| all.iter().sum::<f64>() / all.len() as f64;
        let spread = (values.iter().map(|value| (value - mean(&values)).powi(2)).sum::<f64>() / 15.0).sqrt();
        // Sixteen seeds tell a spread to about a fifth.
        assert!((0.5..2.0).contains(&(mean(&errors) / spread)), "{value}: ± {}, for {spread}", mean(&errors));
    }
}

#[test]
fn an_ordinary_item_gets_no_doubts() {
    // Its guard against another button is a branch that no run takes.
    assert!(!run("rank mists-strength iron-belly-wok").stderr.contains("doubtful"));
    for seed in 0..6 {
        let ranked = crate::run(&format!("rank mists-strength spark-of-zandalar --seed {seed}"));
        assert!(ranked.status == Some(0) && !ranked.stderr.contains("doubtful"), "{}", ranked.stderr);
    }
}
