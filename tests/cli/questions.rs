//! `until`, `versus`, `mixing`, CSV and bare chains, as a user meets them.

use std::fs;

use crate::{assert_near, json, piped, run, run_in};

#[test]
fn a_model_of_pulls_speaks_of_steps_and_never_of_seconds() {
    for line in ["until genshin-fifty-fifty --proc featured", "gaps genshin-fifty-fifty --proc featured"] {
        let text = run(line).text();
        assert!(text.contains("93.446") && !text.contains("92.446") && !text.contains("seconds"), "{text}");
    }
    assert!(!run("report genshin-fifty-fifty").text().contains("92.45"));
    assert_near(&json("gaps genshin-fifty-fifty --proc featured")["first"]["mean"], 92.446, 5e-4);
}

#[test]
fn the_set_of_parts_is_the_coupon_collectors() {
    let common = 0.3872;
    let rare = 0.2256;
    let expected = 2.0 / common + 1.0 / rare - 1.0 / (2.0 * common) - 2.0 / (common + rare) + 1.0;
    assert_near(&json("until set-of-parts --goal chassis&&neuroptics&&systems")["steps"]["mean"], expected, 1e-13);
}

#[test]
fn a_bad_goal_is_refused_with_its_fix() {
    run("until upgrade-ladder").fails(2, "--goal");
    run("until upgrade-ladder --goal levle==7").fails(2, "did you mean `level`");
    run("until upgrade-ladder --goal 1/level").fails(2, "level = 0 stacks");
    run("until upgrade-ladder --goal level==11 --format svg").fails(2, "cannot be reached");
    run("sweep upgrade-ladder --vary from=0,1 --metric until.steps.mean").fails(2, "needs a goal");
    run("sweep simple --vary length=5,50 --metric gaps.proc.mean").fails(2, "no bearing");
    run("mixing flurry-hasted").fails(2, "`tick`");
    run("versus simple flurry --metric buffs.buff.uptime").fails(2, "flurry.ron");
    run("versus simple simple --metric buffs.buff.uptime --set q=1").fails(2, "none of the models");
}

#[test]
fn every_command_with_figures_gives_csv_with_every_digit() {
    let metric = "--metric buffs.buff.uptime";
    for line in [
        "solve simple",
        "compare simple",
        "fit simple --vary p=0:1 --target buffs.buff.uptime=0.40951",
        &format!("sensitivity simple {metric}"),
        &format!("versus simple simple {metric}"),
        "mixing simple",
    ] {
        let text = run(&format!("{line} --format csv")).text();
        let cells = text.lines().flat_map(|line| line.split(',')).filter_map(|cell| cell.parse::<f64>().ok());
        assert!(cells.into_iter().any(|cell| (cell - 0.40951).abs() < 1e-13), "{line}: {text}");
    }
    for line in [
        "fight simple --length 5m",
        "gaps simple",
        "until simple --proc proc",
        "simulate simple --seconds 1e4",
        "check simple",
    ] {
        assert!(run(&format!("{line} --format csv")).text().starts_with("metric,value\n"), "{line}");
    }
    let hostile = r#"(name: "=1+1", tick: 1, procs: [(name: "hit", roll: Chance(1))])"#;
    assert!(piped("solve - --format csv", hostile).text().contains("model,'=1+1"));
}

#[test]
fn several_observations_each_get_both_tails() {
    let answer = json("fight simple --length 50:00 --observed proc=5 --observed buff=7% --observed proc=1001");
    assert_near(&answer["observed"]["at_most"], 2.56e-38, 1e-40);
    assert_eq!(
        (&answer["observations"][1]["buff"], &answer["observations"][2]["impossible"]),
        (&"buff".into(), &true.into())
    );
    assert!(run("fight simple --length 30 --observed proc=11").text().contains("impossible"));
    run("fight simple --length 30 --observed buff=7").fails(2, "buff=7%");
    assert!(json("fight simple --length 30 --no-counts")["procs"]["proc"].get("count_distribution").is_none());
}

#[test]
fn a_mean_that_counts_only_lucky_runs_is_warned_of() {
    let risky = r#"(params: {"p": 0.1}, tick: 1, buffs: [(name: "lost")], procs: [(name: "up", roll: Chance("p * !lost"), on_miss: [Apply("lost")])])"#;
    assert!(
        piped("sweep - --vary p=0.5 --proc up --metric until.steps.mean", risky)
            .stderr
            .contains("only the runs that reach it")
    );
}

#[test]
fn power_says_how_many_steps_it_took() {
    let steps = json("solve three-stacks --method power")["solver"]["iterations"].as_u64().unwrap();
    assert!(steps > 20 && run("solve three-stacks --method power").text().contains(&format!("in {steps} steps")));
}

#[test]
fn names_stay_text_in_a_page_of_versus() {
    let hostile = r#"(name: "<script>", params: {"p": 0.2}, tick: 1, buffs: [(name: "buff", duration: 3)], procs: [(name: "hit", roll: Chance("p"), on_proc: [Apply("buff")])])"#;
    for format in ["html", "svg"] {
        let page =
            piped(&format!("versus simple - --metric buffs.buff.uptime --vary p=0:1:0.5 --format {format}"), hostile)
                .text();
        assert!(page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("NaN"));
    }
}

#[test]
fn what_we_write_has_its_labels_and_rewards_when_read_back() {
    let folder = tempfile::tempdir().unwrap();
    let model = json("solve windsong");
    for (format, file) in [("prism", "chain.tra"), ("drn", "chain.drn")] {
        run_in(folder.path(), &format!("matrix windsong --format {format} -o {file}")).text();
        let chain = run_in(folder.path(), &format!("solve {file} --format json")).json();
        for (name, buff) in model["buffs"].as_object().unwrap() {
            assert_near(&chain["rewards"][name], buff["mean_stacks"].as_f64().unwrap(), 1e-12);
            assert!(chain["labels"][name].as_f64().unwrap() > 0.0);
        }
    }
    assert!(fs::read_to_string(folder.path().join("chain3.srew")).unwrap().starts_with("# Reward structure"));
}

#[test]
fn a_bare_chain_has_fractions_powers_and_warnings() {
    let two = "2 4\n0 0 0.9\n0 1 1/10\n1 0 3e-1\n1 1 0.7\n";
    assert_eq!(piped("solve - --exact --format json", two).json()["exact"]["distribution"][1], "1/4");
    assert!(piped("matrix - --power 2", two).text().contains("0.84"));
    assert_eq!(piped("compare - --format json", two).json()["agree"], true);
    assert!(piped("solve -", "2 2\n0 0 1\n1 1 1\n").stderr.contains("cannot reach 1 closed class"));
    assert!(piped("solve -", "2 2\n- 0 -\n- 1 -\n0 1 1\n1 0 1\n").stderr.contains("several initial states"));
    piped("solve -", "2 3\n0 0 0.33333\n0 1 0.66666\n1 0 1\n").fails(2, "--normalise");
    let ring = "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 1\n";
    piped("until - --state 1", ring).fails(2, "--stochastic");
    assert_eq!(piped("until - --state 1 --stochastic columns --format json", ring).json()["steps"]["mean"], 2.0);
}

#[test]
fn other_compressed_files_are_named_as_such() {
    for (bytes, kind) in
        [(&b"PK\x03\x04rest"[..], "zip"), (b"BZh91AY", "bzip2"), (b"\xfd7zXZ\0\0", "xz"), (b"\x1f\x8b\x08cut", "gzip")]
    {
        piped("solve -", bytes).fails(2, kind);
    }
}

#[test]
fn latex_is_ascii_and_prism_gets_no_reserved_word() {
    let model = r#"(params: {"λ": 0.1, "é": 1}, tick: 1, buffs: [(name: "Pmax", duration: 2)], procs: [(name: "hit", roll: Chance("λ * é"), on_proc: [Apply("Pmax")])])"#;
    let latex = piped("formula - --format latex", model).text();
    assert!(latex.is_ascii() && latex.contains("\\lambda"), "{latex}");
    assert!(piped("matrix - --format drn", model).text().contains("\nPmax_ Pmax_uptime\n"));
}

#[test]
fn a_fit_to_a_goal_gives_the_way_there() {
    let line = "fit simple --vary p=0.01:1 --proc proc --count 2 --target until.steps.mean=40";
    let fitted = run(&format!("{line} --format json")).json();
    assert!((fitted["params"]["p"].as_f64().unwrap() - 2.0 / 40.0).abs() < 1e-12);
    assert!((fitted["until"]["steps"]["mean"].as_f64().unwrap() - 40.0).abs() < 1e-9);
    assert!(run(line).text().contains("Until proc has fired 2 times"));
    let weights = run("sensitivity simple --metric gaps.proc.mean_attempts --format json").json();
    assert!((weights["derivatives"]["p"].as_f64().unwrap() + 100.0).abs() < 1e-5);
}

#[test]
fn a_remedy_names_only_flags_that_the_command_has() {
    assert!(run("solve gear-set --max-states 5").stderr.contains("add `--estimate`"));
    let refusal = run("mixing gear-set --max-states 5").stderr;
    assert!(refusal.contains("raise `--max-states`") && !refusal.contains("--estimate"), "{refusal}");
    assert!(run("solve simple --set q=1").stderr.contains("--set:1:1"));
}

#[test]
fn a_metric_that_is_nearly_right_gets_its_fix() {
    let fit = |rest: &str| run(&format!("fit simple --vary p=0.01:1 {rest}"));
    fit("--proc proc --target until.within=0.9").fails(2, "give `--within`");
    fit("--proc proc --target until.steps.quantiles.95=5").fails(2, "write `95%`");
    fit("--within 5 --target buffs.buff.uptime=0.9").fails(2, "no goal");
    fit("--target stats.crit=1").fails(2, "nothing under `stats`");
    fit("--target gap.proc.mean=9").fails(2, "`gaps.PROC.mean`");
}
