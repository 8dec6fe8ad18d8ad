//! The best play, beyond the values that `cases` checks: its words, its rules, and decision processes in files.

use std::fs;

use crate::{assert_near, json, piped, root, run, run_in};

/// A miss loses every level, unless it is guarded for 4 more gold. From level k, the next one costs 10 with a guard, and
/// without one 2 more than all those before it: 2, 4, 8 and 16. So only the last is worth guarding.
const LADDER: &str = r#"(tick: 1, buffs: [(name: "level", max_stacks: 4)], choices: [(name: "guard", rule: "RULE")],
    procs: [(name: "pay", roll: Chance(1), on_proc: [Gain("gold", "1 + 4 * guard")]),
            (name: "up", roll: Chance(0.5), on_proc: [Apply("level")], on_miss: [If("!guard", Clear("level"))])])"#;

const CHEAPEST: &str = "--goal level==4 --metric until.gains.gold.total --lowest";

fn ladder(rule: &str) -> String {
    LADDER.replace("RULE", rule)
}

#[test]
fn the_text_says_first_what_to_do_and_what_that_saves() {
    let text = piped(&format!("best - {CHEAPEST}"), ladder("0")).text();
    let parts =
        ["guard: yes at level 3", "gives 30, so this play saves 6, or 20%", "Under this play", "\"level >= 3\""];
    assert!(parts.map(|part| text.find(part).unwrap_or_else(|| panic!("no {part} in {text}"))).is_sorted(), "{text}");
}

#[test]
fn the_listing_has_each_decision_with_what_is_left_to_pay() {
    let listing = piped(&format!("best - {CHEAPEST} --format csv"), ladder("0")).text();
    let rows = Vec::from_iter(listing.lines().skip(1).map(|row| Vec::from_iter(row.split(','))));
    let expected = [("0", "no", 24.0), ("1", "no", 22.0), ("2", "no", 18.0), ("3", "yes", 10.0)];
    assert_eq!(rows.len(), expected.len(), "{listing}");
    for (row, (level, guard, value)) in rows.iter().zip(expected) {
        assert_eq!([row[0], row[2]], [level, guard]);
        assert_near(&row[3].parse().unwrap(), value, 1e-12);
    }
}

/// Each is beside the command that builds the chain of the rules alone.
#[test]
fn the_value_of_a_rule_and_of_the_pasted_one_is_what_other_commands_find() {
    for (command, flags, metric, place) in [
        ("until", "--goal level==4", "until.gains.gold.total --lowest", "/gains/gold/total"),
        ("until", "--goal level==4", "until.seconds.mean --lowest", "/seconds/mean"),
        ("until", "--goal level==4 --within 9", "until.within", "/within"),
        ("until", "--goal level==4 --budget gold=25", "until.within_budget", "/within_budget"),
        ("fight", "--length 7.5", "buffs.level.mean_stacks", "/buffs/level/mean_stacks"),
        ("solve", "--start level=1", "buffs.level.uptime --lowest", "/buffs/level/uptime"),
    ] {
        let under = |rule: &str| {
            let answer = piped(&format!("{command} - {flags} --format json"), ladder(rule)).json();
            answer.pointer(place).and_then(|value| value.as_f64()).unwrap_or_else(|| panic!("no {place} in {answer}"))
        };
        let best = piped(&format!("best - {flags} --metric {metric} --format json"), ladder("level == 2")).json();
        assert_near(&best["rule_value"], under("level == 2"), 1e-10);
        if let Some(pasted) = best["rules"]["guard"].as_str() {
            assert_near(&best["value"], under(pasted), 1e-10);
        }
    }
}

#[test]
fn no_advice_is_given_where_it_changes_nothing() {
    for (flags, words) in [
        ("--goal level==9 --metric until.chance", "the chance is 0 whatever you do"),
        ("--goal level==4 --metric until.within --within 3", "the chance is 0 whatever you do"),
        ("--goal level==4 --metric until.steps.mean --lowest --start level=4", "nothing to decide"),
    ] {
        let text = piped(&format!("best - {flags}"), ladder("0")).text();
        assert!(text.contains(words) && !text.contains("guard"), "{text}");
    }
}

#[test]
fn a_limit_that_the_play_does_not_heed_gets_a_warning() {
    for (metric, words) in [("within", "and not the budget"), ("within_budget", "and not the limit on steps")] {
        let run =
            piped(&format!("best - --goal level==4 --within 6 --budget gold=20 --metric until.{metric}"), ladder("0"));
        assert!(run.status == Some(0) && run.stderr.contains(words), "{}", run.stderr);
    }
}

#[test]
fn a_short_play_of_a_bare_process_is_spelled_out() {
    let text =
        run_in(&root().join("tests/cases/best"), "best prism-choices.tra --state 2 --metric until.chance").text();
    assert!(text.contains("action: safe in state 0"), "{text}");
}

#[test]
fn a_check_finds_a_fault_that_only_another_play_meets() {
    let model = ladder("0").replace("Chance(0.5)", r#"Chance("0.5 + guard * level / 4")"#);
    piped("solve -", &model).text();
    piped("check -", &model).fails(2, "every play");
}

#[test]
fn a_process_that_is_too_large_is_refused_with_what_would_fit() {
    let line = "best ability-stone --goal won --metric until.chance --max-states 1000";
    run(line).fails(2, "never estimated");
    run(line).fails(2, "--start");
}

#[test]
fn a_process_that_is_written_for_storm_has_the_same_best_play() {
    let drn = piped("matrix - --choices --format drn", ladder("0")).text();
    let best = piped("best - --label level_max --metric until.gains.gold.total --lowest --format json", drn).json();
    assert_near(&best["value"], 24.0, 1e-12);
}

#[test]
fn prisms_transition_rewards_are_read_by_choice() {
    let folder = tempfile::tempdir().unwrap();
    // Ten tries at 1, or two at 4.
    let moves = "2 3 5\n0 0 0 0.9 cheap\n0 0 1 0.1 cheap\n0 1 0 0.5 dear\n0 1 1 0.5 dear\n1 0 1 1\n";
    let rewards = "# Reward structure \"cost\"\n2 3 4\n0 0 0 1\n0 0 1 1\n0 1 0 4\n0 1 1 4\n";
    fs::write(folder.path().join("tries.tra"), moves).unwrap();
    fs::write(folder.path().join("tries.trew"), rewards).unwrap();
    let line = "best tries.tra --state 1 --metric until.gains.cost.total --lowest --format json";
    let best = run_in(folder.path(), line).json();
    assert_near(&best["value"], 8.0, 1e-12);
    assert_near(&best["first_moves"][0]["value"], 1.0 + 0.9 * 8.0, 1e-12);
    assert_eq!(best["first_moves"][1]["options"]["action"], "dear");
}

#[test]
fn other_commands_refer_a_process_to_best() {
    run_in(&root().join("tests/cases/best"), "solve storm-choices.drn").fails(2, "best");
}

/// By plain recursion over the game's rules. Each line has its slots left, and how many have worked.
fn stone_chance(odds: i32, lines: [(i32, i32); 3]) -> f64 {
    let chance = 0.25 + 0.1 * f64::from(odds);
    let cut = |line: usize| {
        let after = |worked: i32, odds: i32| {
            let mut lines = lines;
            lines[line] = (lines[line].0 - 1, lines[line].1 + worked);
            stone_chance(odds.clamp(0, 5), lines)
        };
        chance * after(1, odds - 1) + (1.0 - chance) * after(0, odds + 1)
    };
    let has_won = lines[0].1 >= 3 && lines[1].1 >= 2 && lines[2].1 <= 1;
    (0..3).filter(|&line| lines[line].0 > 0).map(cut).reduce(f64::max).unwrap_or(f64::from(has_won))
}

#[test]
fn a_small_stone_is_won_as_often_as_by_trying_every_play() {
    let params = "--set slots=3 --set want_first=3 --set want_second=2 --set most_bad=1";
    let best = json(&format!("best ability-stone {params} --goal won --metric until.chance"));
    assert_near(&best["value"], stone_chance(5, [(3, 0); 3]), 1e-14);
}

#[test]
fn a_sweep_names_its_highest_and_lowest_row() {
    let model = r#"(params: {"p": 0}, tick: 1, procs: [(name: "hit", roll: Chance("p * (1 - p)"))])"#;
    let text = piped("sweep - --vary p=0,0.25,0.5,1 --metric procs.hit.per_minute", model).text();
    assert!(text.contains("highest at p=0.5 and lowest at p=0 (tied with 1 other row)"), "{text}");
}
