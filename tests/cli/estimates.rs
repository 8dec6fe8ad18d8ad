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
