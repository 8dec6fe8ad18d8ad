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
