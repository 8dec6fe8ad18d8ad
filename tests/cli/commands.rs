//! What each command prints, and how it ends.

use crate::{assert_near, files, json, piped, run};

#[test]
fn every_built_in_model_is_documented_and_solves_without_warnings() {
    let catalogue = ["docs/models.md", "docs/items.md"]
        .map(|page| std::fs::read_to_string(crate::root().join(page)).unwrap())
        .concat();
    let listed = json("models");
    assert_eq!(
        listed["models"].as_array().unwrap().len(),
        ["models", "models/specs"]
            .into_iter()
            .flat_map(files)
            .filter(|path| path.extension() == Some("ron".as_ref()))
            .count()
    );
    for model in listed["models"].as_array().unwrap() {
        let name = model["name"].as_str().unwrap();
        assert!(model["about"].is_string() && catalogue.contains(&format!("`{name}`")), "{name}");
        let solved = piped("solve -", run(&format!("models {name}")).text());
        assert_eq!((solved.status, solved.stderr.as_str()), (Some(0), ""), "{name}");
    }
}

#[test]
fn the_distribution_is_in_the_order_of_the_matrix() {
    let solved = json("solve simple --distribution --exact");
    for (state, share) in [0.1, 0.09, 0.081, 0.0729, 0.06561, 0.59049].into_iter().enumerate() {
        assert_near(&solved["distribution"][state], share, 1e-15);
    }
    assert_eq!(solved["state_labels"][5], "buff down");
    assert_eq!(solved["exact"]["buffs"]["buff"]["uptime"], "40951/100000");
}

#[test]
fn a_high_power_has_the_steady_state_in_every_column() {
    let text = run("matrix simple --power 200").text();
    for (line, share) in text.lines().skip(3).zip(["0.1", "0.09", "0.081", "0.0729", "0.06561", "0.59049"]) {
        assert_eq!(line.split_whitespace().take(6).collect::<Vec<_>>(), [share; 6]);
    }
    assert_eq!(text.lines().count(), 9);
}

#[test]
fn blocks_are_ruled_off_in_latex() {
    let latex = run("matrix three-stacks --set tick=10 --layout blocks --symbolic --format latex").text();
    assert!(latex.contains("{ccc|ccc|ccc}") && latex.matches("\\hline").count() == 2, "{latex}");
    assert!(latex.contains("1 - p - 3 \\cdot \\mathit{dp}"), "{latex}");
}

#[test]
fn compare_has_every_method_and_they_agree() {
    let compared = json("compare self-boosting");
    let names: Vec<_> = compared["methods"].as_object().unwrap().keys().collect();
    assert_eq!(names, ["closed_form", "formula", "lu", "power", "condense", "iterate", "simulation", "estimate"]);
    assert_eq!(compared["agree"], true);
    assert_near(&compared["approximations"]["poisson"]["buffs"]["buff"]["uptime"], 1.0 - (-0.5_f64).exp(), 1e-15);
}

#[test]
fn a_sweep_keeps_the_points_that_work() {
    let swept = run("sweep simple --vary p=0.5,2,1 --metric buffs.buff.uptime --format csv");
    assert_eq!((swept.status, swept.stdout.as_str()), (Some(1), "p,buffs.buff.uptime\n0.5,0.96875\n2.0,\n1.0,1.0\n"));
    assert!(swept.stderr.contains("p=2"));
}

#[test]
fn a_plot_has_a_labelled_line_for_each_value_of_the_other_params() {
    let svg = run("sweep three-stacks --vary dp=0,0.01 --vary p=0:0.2:0.05 --metric stats.crit --format svg").text();
    assert_eq!(svg.matches("<polyline").count(), 2);
    assert!([">dp=0.01<", ">stats.crit<", ">p<"].iter().all(|label| svg.contains(label)));
}

#[test]
fn a_report_has_every_section_and_needs_no_network() {
    let page = run("report simple").text();
    assert_eq!((page.matches("<h2>").count(), page.matches("<svg").count()), (8, 7));
    assert!(page.contains("40.95%") && !page.contains("http") && !page.contains("<script") && !page.contains("NaN"));
}

#[test]
fn no_trustworthy_answer_is_status_1() {
    run("solve three-stacks --method power --max-iterations 3").fails(1, "did not converge");
    run("solve three-stacks --tolerance 1e-30").fails(1, "tolerance");
    run("fit simple --vary p=0:0.1 --target buffs.buff.uptime=0.9").fails(1, "0.40951");
}

#[test]
fn a_bad_question_is_status_2() {
    run("solve simple --set q=0.1").fails(2, "did you mean `p`?");
    run("solve simple --set p=0,5").fails(2, "decimal");
    run("solve simpel").fails(2, "did you mean `simple`?");
    run("solve simple --start 1").fails(2, "bare chain");
    run("gaps gear-set").fails(2, "--proc");
    run("fight simple --length -5").fails(2, "positive");
    run("fight simple --length 30 --observed hit=1").fails(2, "no proc `hit`");
    run("matrix windsong --symbolic").fails(2, "without a memory");
    run("formula renataki").fails(2, "Keep");
}

#[test]
fn check_goes_on_after_a_bad_model() {
    let checked = run("check simple nonesuch three-stacks");
    assert_eq!(checked.status, Some(2));
    assert!(checked.stdout.contains("three-stacks: ok, 61 states, 122 transitions"));
}
