//! Ordinary slips of typing get a warning or a refusal, and never a confident wrong answer.

use crate::{piped, run, run_in};

const GAZE: &str = "gaze-of-the-twins-5.2";

#[track_caller]
fn warnings(line: &str) -> String {
    let done = run(line);
    assert_eq!(done.status, Some(0), "{}", done.stderr);
    done.stderr
}

#[test]
fn a_comma_in_a_flag_gets_both_readings() {
    run("fight simple --length 1,800").fails(2, "if it marks thousands, write `1800`");
    run("solve simple --set p=1,800").fails(2, "if it marks thousands, write `1800`");
}

#[test]
fn a_percentage_without_its_sign_is_warned_of() {
    assert!(warnings("solve three-stacks --set p=5% --set dp=0.02").is_empty());
    assert!(warnings(&format!("check {GAZE} --set haste=25")).contains("write `25%`"));
    assert!(warnings(&format!("check {GAZE} --set haste=2500%")).is_empty());
    let model = r#"(params: {"haste": "15%", "share": 0.15, "rate": 2}, stats: {"s": "haste + share + rate"}, tick: 1,
                    procs: [(name: "p", roll: Chance(1))])"#;
    for question in
        ["sweep - --vary haste=0:30:10", "sweep - --vary share=10,20", "fit - --vary haste=0:30 --target stats.s=3"]
    {
        assert!(piped(question, model).stderr.contains("0 is"), "{question}");
    }
    for question in ["sweep - --vary haste=0:30%:10%", "sweep - --vary haste=0,5%,10%", "sweep - --vary rate=1,10,100"]
    {
        assert_eq!(piped(question, model).stderr, "", "{question}");
    }
}

#[test]
fn a_list_with_decimal_commas_or_a_dash_is_not_taken_at_its_word() {
    let sweep = |values: &str| format!("sweep {GAZE} --metric buffs.gaze.uptime --vary haste={values}");
    run(&sweep("0,05,0,10")).fails(2, "cut in two");
    run(&sweep("0-0.3")).fails(2, "`0:0.3:STEP`");
    run(&sweep("10%-30%")).fails(2, "`10%:30%:STEP`");
    for values in ["12,5%", "0,5%", "0,1,0,2"] {
        assert!(warnings(&sweep(values)).contains("read as two values"), "{values}");
    }
    for values in ["0,0.1", "1e-3", "0.3-0.1"] {
        assert_eq!(warnings(&sweep(values)), "", "{values}");
    }
}

#[test]
fn a_slip_is_judged_by_the_param_that_it_is_for() {
    let model = r#"(params: {"gold": 1000, "icd": 0.5, "haste": 0}, stats: {"s": "gold + haste"}, tick: 1,
                    procs: [(name: "p", roll: Chance(1), cooldown: "icd")])"#;
    let sweep = |axis: &str| piped(&format!("sweep - --metric stats.s --vary {axis}"), model);
    for axis in ["gold=12,500", "gold=10,500,20,750", "haste=0.1,12,5%"] {
        assert!(sweep(axis).stderr.contains("read as two values"), "{axis}");
    }
    for axis in ["gold=1,100,1000", "gold=500,750", "icd=5,100", "icd=45"] {
        assert_eq!(sweep(axis).stderr, "", "{axis}");
    }
    assert!(sweep("haste=0:30%:5").stderr.contains("only its first value"));
    sweep("haste=0,1-0,3").fails(2, "not a range");
    assert_eq!(piped("check - --set icd=45", model).stderr, "");
    assert!(run("solve simple --set p=0.999999999").text().contains("p = 0.999999999,"));
}

#[test]
fn the_extension_of_the_output_names_its_format() {
    let folder = tempfile::tempdir().unwrap();
    let written = |line: &str| {
        let done = run_in(folder.path(), line);
        (std::fs::read_to_string(folder.path().join(line.rsplit(' ').next().unwrap())).unwrap(), done.stderr)
    };
    for (line, start) in [
        ("solve simple -o out.csv", "\u{feff}metric,value\n"),
        ("solve simple -o OUT.JSON", "{"),
        ("solve simple -o out.txt", "Simple proc"),
        ("solve simple -o out.log", "Simple proc"),
        ("solve simple --format json -o out.csv", "{"),
        ("sweep simple --vary p=0.1,0.2 -o out.svg", "<svg"),
        ("versus simple mongoose --metric chain.states -o out.html", "<!doctype"),
        ("formula simple -o out.tex", "\\begin"),
        ("formula simple -o out.py", "D = "),
        ("matrix simple -o out.mtx", "%%MatrixMarket"),
        ("matrix simple -o out.tra", "6 12\n"),
    ] {
        let (text, warnings) = written(line);
        assert!(text.starts_with(start) && warnings.is_empty(), "{line}: {text}{warnings}");
    }
    assert!(written("matrix simple -o out.mtx.gz").1.contains("never compressed"));
    let (text, warnings) = written("solve simple -o out.svg");
    assert!(text.starts_with("Simple proc") && warnings.contains("no `svg` format"), "{warnings}");
}

#[test]
fn only_what_is_certain_is_100_percent() {
    let with_chance = |chance: &str| {
        format!(
            r#"(tick: 1, buffs: [(name: "b", duration: 100)], procs: [(name: "p", roll: Chance({chance}), on_proc: [Apply("b")])])"#
        )
    };
    let questions = [
        "solve -",
        "solve - --method estimate",
        "until - --proc p --within 1000",
        "fight - --length 200 --observed p=199",
    ];
    for (question, chance) in questions.into_iter().flat_map(|question| [(question, "0.15"), (question, "0.5")]) {
        let text = piped(question, with_chance(chance)).text();
        assert!(!text.contains("100.0000%") && !text.contains("100%"), "{text}");
    }
    assert!(run("sweep simple --vary p=0.99 --metric buffs.buff.uptime").text().contains(">0.999999"));
    assert!(!run("sensitivity simple --metric params.p").text().contains('>'));
    assert!(piped("solve -", with_chance("1")).text().contains("uptime 100.0000%"));
    assert!(run("until genshin-soft-pity --proc five_star --within 90").text().contains("90 steps is 100.0000%"));
    let all_but_sure = r#"(tick: 1, buffs: [(name: "won"), (name: "lost")], procs: [(name: "p", attempt_chance: "!lost",
        roll: Chance(1e-20), on_proc: [Apply("lost")], on_miss: [Apply("won")])])"#;
    assert!(piped("until - --goal won", all_but_sure).text().contains("the chance is >99.9999%"));
}

#[test]
fn one_step_is_singular() {
    assert!(run("until simple --proc proc --within 1").text().contains("within 1 step is"));
    assert!(piped("solve -", "dtmc\n0 0 1\n").text().contains("1 state,"));
}

#[test]
fn a_wait_past_the_range_of_a_float_advises_no_method() {
    let streak = r#"(tick: 1, buffs: [(name: "c", max_stacks: 50)],
        procs: [(name: "q", roll: Chance(1e-9), on_proc: [Apply("c")], on_miss: [Clear("c")])])"#;
    let refused = piped("until - --goal c==50", streak);
    assert!(!refused.stderr.contains("method"), "{}", refused.stderr);
    refused.fails(1, "nearer goal");
}

#[test]
fn versus_has_a_dash_where_a_model_has_no_value() {
    let question = "versus simple self-boosting --proc proc --metric until.steps.mean --lowest --vary p=0,0.5";
    let table = run(question).text();
    assert!(table.lines().any(|line| line.split_whitespace().eq(["0", "-", "-"])), "{table}");

    let never = r#"(tick: 1, procs: [(name: "proc", roll: Chance(0))])"#;
    let answer = piped("versus - simple --proc proc --metric until.steps.mean --lowest --format json", never).json();
    assert!(answer["models"][0]["value"].is_null() && answer["best"] == 1 && answer["tied"] == false, "{answer}");
}
