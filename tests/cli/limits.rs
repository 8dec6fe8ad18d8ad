//! Past each limit in `docs/limits.md` there is a refusal, never a crash.

use crate::{assert_near, piped, run};

fn with_chance(chance: &str) -> String {
    format!(r#"(tick: 1, procs: [(name: "hit", roll: Chance({chance}))])"#)
}

fn many(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(", ")
}

#[test]
fn text_that_is_too_long_or_too_deep_is_refused_briefly() {
    let nested = |depth| format!("{}0.1{}", "(".repeat(depth), ")".repeat(depth));
    for text in [
        with_chance(&format!("\"{}\"", nested(200_000))),
        with_chance(&format!("\"{}\"", nested(5000))),
        with_chance(&nested(200_000)),
        with_chance(&format!("\"{}0\"", "0+".repeat(300_000))),
        with_chance(&format!("\"{}0\"", "-".repeat(5000))),
        with_chance(&format!("\"{}1\"", "1^".repeat(5000))),
        format!(r#"(tick: 1, procs: [(name: "hit", roll: Chance(1), on_proc: [{}"#, "All([".repeat(100_000)),
        " ".repeat(5 << 20),
    ] {
        let refused = piped("solve -", text);
        assert!(refused.stderr.len() < 2000, "{}", refused.stderr.len());
        refused.fails(2, "limit");
    }
}

#[test]
fn what_is_within_the_limits_works() {
    let chain_of_params = many(9999, |index| format!(r#""p{index}": "p{}""#, index + 1));
    let doubling_stats = many(200, |index| format!(r#""s{}": "(s{index} + s{index}) / 2""#, index + 1));
    let sum = format!("{}{}s200{}", "0+".repeat(5000), "(".repeat(90), ")".repeat(90));
    let text = format!(
        r#"(params: {{{chain_of_params}, "p9999": 0.25}}, stats: {{"s0": "p0", {doubling_stats}}}, tick: 1, procs: [(name: "hit", roll: Chance("{sum}"))])"#
    );
    assert_near(&piped("solve - --format json", text).json()["procs"]["hit"]["per_minute"], 15.0, 1e-13);
}

#[test]
fn too_many_branches_or_effects_are_refused() {
    let buffs = many(40, |index| format!(r#"(name: "b{index}")"#));
    let coins = many(40, |index| format!(r#"OneOf([Apply("b{index}"), All([])])"#));
    let all = many(40, |index| format!("b{index}"));
    let branching = format!(
        r#"(tick: 1, buffs: [{buffs}], procs: [(name: "hit", roll: Chance("0.5 + 0 * max({all})"), on_proc: [{coins}])])"#
    );
    piped("solve -", branching).fails(2, "too many branches");

    let doubling =
        many(60, |index| format!(r#"(name: "b{index}", on_max: [Apply("b{0}"), Apply("b{0}")])"#, index + 1));
    let cascade = format!(
        r#"(tick: 1, buffs: [{doubling}, (name: "b60")], procs: [(name: "hit", roll: Chance(1), on_proc: [Apply("b0")])])"#
    );
    piped("solve -", cascade).fails(2, "limit");
}

/// The setting that a refusal recommends, if it does.
fn advice(refusal: &str) -> Option<String> {
    let setting = refusal.split_once("a coarser tick would fit: `")?.1.split('`').next()?;
    Some(setting.replace("tick: ", "--set tick="))
}

#[test]
fn the_tick_that_is_advised_does_fit() {
    let buffs = r#"buffs: [(name: "a", duration: 20, max_stacks: 3), (name: "b", duration: 15)]"#;
    let procs = |chance: &str, every: &str| {
        format!(
            r#"procs: [(name: "p", roll: Chance("{chance} * (1 + b)"), {every} on_proc: [Apply("a")]),
                       (name: "q", roll: Chance("{chance} * (1 + a)"), cooldown: 30, on_proc: [Apply("b")])]"#
        )
    };
    for (pace, procs, expected) in [
        ("tick: 0.05", procs("0.01", ""), "--set tick="),
        (r#"params: {"dt": 0.05}, tick: "dt""#, procs("dt / 5", ""), "--set dt="),
        (r#"params: {"dt": 0.05}, tick: "dt""#, procs("0.01", r#"every: "2 * dt","#), "--set dt="),
    ] {
        let model = format!("({pace}, {buffs}, {procs})");
        let refused = piped("solve - --max-states 20000", &model);
        let setting = advice(&refused.stderr).unwrap_or_else(|| panic!("{}", refused.stderr));
        assert!(setting.starts_with(expected) && refused.stderr.contains("--estimate"), "{}", refused.stderr);
        let states =
            piped(&format!("solve - --max-states 20000 {setting} --format json"), &model).json()["chain"]["states"]
                .clone();
        assert!(states.as_u64().unwrap() > 2000, "{setting} is coarser than it need be");
    }
}

#[test]
fn a_tick_that_takes_a_chance_out_of_range_is_not_advised() {
    let model = r#"(params: {"dt": 0.01}, tick: "dt", buffs: [(name: "a", duration: 20, refresh: Keep)], procs: [(name: "p", roll: Chance("70 * dt"), on_proc: [Apply("a")])])"#;
    assert_eq!(advice(&piped("solve - --max-states 1000", model).stderr), None);
}

#[test]
fn questions_that_are_too_large_are_refused() {
    run("solve gaze-of-the-twins-5.4 --max-states 1000").fails(2, "a coarser tick would fit");
    run("solve elemental-blast --set interval=sqrt(2) --max-states 10000").fails(2, "awkward ratio");
    run("solve elemental-blast --set interval=1.304347826 --max-states 10000").fails(2, "`--set interval=1.304`");
    run("matrix gear-set --format mtx").fails(2, "far past");
    piped("check -", r#"(tick: 1, procs: [(name: "hit", roll: Deck(successes: 1, cards: 2), every: 1e9)])"#)
        .fails(2, "too many states");
    piped("check -", r#"(tick: 1, procs: [(name: "hit", roll: Deck(successes: 5e8, cards: 1e9))])"#)
        .fails(2, "far past");
    run("sweep three-stacks --vary p=0:1:0.001 --vary dp=0:1:0.001").fails(2, "limit");
    run("fight simple --length 1e12").fails(2, "limit");
    run("simulate simple --seconds 1e18").fails(2, "limit");
    run("gaps simple --set p=1e-12").fails(2, "limit");
    run("matrix gaze-of-the-twins-5.4").fails(2, "--format mtx");
    run("matrix gaze-of-the-twins-5.4 --power 2 --format mtx").fails(2, "limit");
}

#[test]
fn a_point_that_fits_is_solved_wherever_it_stands_in_a_sweep() {
    let model = r#"(tick: 1, params: {"n": 1}, buffs: [(name: "x", max_stacks: "n"), (name: "y", max_stacks: 150)],
        procs: [(name: "p", roll: Chance(0.5), on_proc: [Apply("x"), Spend("y")], on_miss: [OneOf([Apply("y"), Clear("x")])]),
                (name: "q", roll: Chance(0.1), on_proc: [Apply("y"), If("y > x", Spend("x"))])])"#;
    let alone = piped("solve - --set n=60 --format json", model).json()["buffs"]["x"]["uptime"].as_f64().unwrap();
    for values in ["400,60,500", "60,400,500", "500,400,60", "400,60"] {
        let sweep = format!("sweep - --vary n={values} --max-states 20000 --metric buffs.x.uptime --format csv");
        let swept = piped(&sweep, model).stdout;
        let row = swept.lines().find_map(|line| line.strip_prefix("60.0,")).unwrap_or_else(|| panic!("{swept}"));
        assert_near(&row.split(',').next().unwrap().parse::<f64>().unwrap().into(), alone, 1e-12);
    }
}

#[test]
fn a_fight_too_long_for_its_chain_is_told_to_be_shorter() {
    let model = r#"(tick: 1, buffs: [(name: "a", duration: 1500), (name: "b", duration: 1500)],
        procs: [(name: "p", roll: Chance("0.1 + 0.1 * b"), on_proc: [Apply("a")]),
                (name: "q", roll: Chance("0.1 + 0.1 * a"), on_proc: [Apply("b")])])"#;
    piped("fight - --length 100000 --no-counts", model).fails(2, "shorten");
}
