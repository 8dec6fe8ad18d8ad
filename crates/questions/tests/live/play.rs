//! The view that advises as the user plays.

use procchain_questions::live::{Form, Work};

use crate::{last_stage, work};

/// The four levels cost 2, 4, 8 and 16 gold unguarded, or each 2 + 2 × `price` with a guard.
const LADDER: &str = r#"(params: {"price": 4}, tick: 1, buffs: [(name: "level", max_stacks: 4)],
    choices: [(name: "guard", options: ["no", "<yes>"])],
    procs: [(name: "pay", roll: Chance(1), on_proc: [Gain("gold", "1 + price * guard")]),
            (name: "up", roll: Chance(0.5), on_proc: [Apply("level")], on_miss: [If("!guard", Clear("level"))])])"#;

fn ladder() -> Work {
    let form = Form { goal: "level == 4".to_owned(), aim: "until.gains.gold.total".to_owned(), ..Form::default() };
    Work { view: "play".to_owned(), form, ..work(LADDER, &[]) }
}

/// Presses the first button whose text begins so.
fn tap(work: &mut Work, text: &str) {
    let html = last_stage(work).html;
    let (before, _) = html.split_once(&format!("\">{text}")).unwrap_or_else(|| panic!("no {text} in {html}"));
    work.form.taps = before.rsplit('"').next().unwrap().to_owned();
}

#[track_caller]
fn assert_shows(work: &Work, parts: &[&str]) {
    let shown = last_stage(work);
    let text = shown.error.map_or(shown.html, |error| error.report);
    parts.iter().for_each(|part| assert!(text.contains(part), "no {part} in {text}"));
}

fn at_level_3() -> Work {
    let mut work = ladder();
    ["level 0 → 1", "level 1 → 2", "level 2 → 3"].into_iter().for_each(|text| tap(&mut work, text));
    work
}

#[test]
fn taps_lead_to_the_goal_and_can_be_undone() {
    assert_shows(&ladder(), &["Best move: guard: no", "worse by 4", "<dd>24<"]);
    let mut work = at_level_3();
    // One unguarded try costs 1, and half the time 24 more.
    assert_shows(&work, &["Best move: guard: &lt;yes&gt;", "After 3 steps: level 3.", "worse by 3", "<dd>10<"]);
    tap(&mut work, "the goal is reached");
    assert_shows(&work, &["The goal is reached."]);
    tap(&mut work, "Undo");
    assert_eq!(work.form.taps, at_level_3().form.taps);
    tap(&mut work, "Back to the start");
    assert_shows(&work, &["After 0 steps: level 0."]);
}

/// The marks are the FNV-1a hashes of "level 1", "level 2" and "level 3".
#[test]
fn the_history_of_a_link_keeps_its_meaning() {
    assert_eq!(at_level_3().form.taps, "b7a902c2 b6a9012f b5a8ff9c");
}

#[test]
fn the_history_outlasts_a_change_of_price_but_not_of_the_goal() {
    let mut work = at_level_3();
    work.item.settings.insert("price".to_owned(), "20".to_owned());
    assert_shows(&work, &["Best move: guard: no", "After 3 steps: level 3.", "<dd>16<"]);
    work.form.goal = "level == 2".to_owned();
    assert_shows(&work, &["2 later taps cannot happen", "After 1 step: level 1."]);
}

#[test]
fn a_player_can_say_where_they_start() {
    let mut work = ladder();
    work.form.stand = "level=2".to_owned();
    assert_shows(&work, &["After 0 steps: level 2.", "<dd>18<"]);
    work.form.stand = "lvl=2".to_owned();
    assert_shows(&work, &["error", "level"]);
}

#[test]
fn steps_run_out_and_a_limit_that_is_not_on_show_is_not_read() {
    let mut work = ladder();
    [work.form.aim, work.form.within, work.form.budget] = ["until.within", "4", "nonsense"].map(str::to_owned);
    assert_shows(&work, &["with 4 left", "<dd>6.2500%"]);
    tap(&mut work, "no change");
    assert_shows(&work, &["No play can reach the goal from here.", "with 3 left"]);
}

/// By their text, a miss would come after a hit on `a`, and before one on `z`.
#[test]
fn a_miss_comes_before_a_hit_in_every_move() {
    let model = r#"(tick: 1, buffs: [(name: "a", max_stacks: 2), (name: "z", max_stacks: 2), (name: "m", max_stacks: 9)],
        choices: [(name: "line", options: ["left", "right"])],
        procs: [(name: "cut", roll: Chance(0.5), on_proc: [If("line", Apply("z")), If("!line", Apply("a"))], on_miss: [Apply("m")])])"#;
    let form = Form { goal: "a + z + m == 2".to_owned(), aim: "until.steps.mean".to_owned(), ..Form::default() };
    let html = last_stage(&Work { view: "play".to_owned(), form, ..work(model, &[]) }).html;
    let changed = Vec::from_iter(html.match_indices(" 0 → 1").map(|(end, _)| &html[end - 1..end]));
    assert_eq!(changed, ["m", "a", "m", "z"]);
}
