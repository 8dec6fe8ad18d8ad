//! `fit --observed`, as it words its answers and its refusals.

use crate::run;

const WEAPON: &str = "fit unknown-rate --vary ppm=0.1:5";

#[test]
fn a_count_far_from_the_model_disagrees_with_it_and_blames_no_bug() {
    let text = run(&format!("{WEAPON} --observed proc=140 --steps 1543")).text();
    assert!(text.contains("disagrees with this model and these attempts") && !text.contains("bug"), "{text}");
    assert!(text.contains("about 4,600 steps more"), "{text}");
}

#[test]
fn an_estimated_interval_says_so() {
    let text = run(&format!("{WEAPON} --observed proc=3 --steps 40 --method estimate")).text();
    assert!(text.contains("interval: from about 0.3") && text.contains("behind the interval are estimated"), "{text}");
}

#[test]
fn a_count_that_cannot_be_read_is_refused_with_its_fix() {
    run(&format!("{WEAPON} --observed proc=69")).fails(2, "give `--length` or `--steps`");
    run(&format!("{WEAPON} --observed prok=69 --steps 1543")).fails(2, "did you mean `proc`?");
    run(&format!("{WEAPON} --observed proc=69 --steps 1543 --confidence 95")).fails(2, "such as 0.95 or 95%");
    run("fit fury --vary base_crit=0:1 --observed eye=3 --steps 100").fails(2, "give `--length` in place of `--steps`");
}

#[test]
fn a_value_beside_a_jump_says_which_side_it_is_on() {
    // A press at the pull and after each cooldown makes 7 in 300 s for cooldowns of 43 to 49 ticks.
    let button = r#"(params: {"cd": 30}, tick: 1, procs: [(name: "x", roll: Chance(1), cooldown: "cd")])"#;
    let text = crate::piped("fit - --vary cd=10:100 --observed x=7 --length 300", button).text();
    assert!(text.contains("cd is just above 42\n95% interval: from just above 42 to 49\n"), "{text}");
    let coin = r#"(params: {"p": 0.5}, tick: 1, procs: [(name: "x", roll: Chance("p"))])"#;
    assert!(!crate::piped("fit - --vary p=0:1 --observed x=7 --steps 64", coin).text().contains("just"));
}

#[test]
fn each_of_many_stretches_is_found() {
    // The chance is 0.1 twice in each fifth of the range, and 0 or 0.5 between.
    let wave =
        r#"(params: {"p": 0.2}, tick: 1, procs: [(name: "x", roll: Chance("abs(5 * p - floor(5 * p) - 0.5)"))])"#;
    let run = crate::piped("fit - --vary p=0:1 --observed x=100 --steps 1000 --format json", wave);
    assert!(run.stderr.contains("10 separate stretches") && run.stderr.contains("and 4 more"), "{}", run.stderr);
}
