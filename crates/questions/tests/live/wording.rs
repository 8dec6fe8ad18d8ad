//! Answers in a player's words, with nothing drawn that says nothing.

use procchain_questions::live::{Work, sample};

use crate::{built_ins, last_stage, work};

const BUTTON: &str = r#"(tick: 1, stats: {"power": "90000 * b"}, buffs: [(name: "b", duration: 10)],
    procs: [(name: "p", roll: Chance(1), cooldown: 60, on_proc: [Apply("b")])])"#;

fn shown(work: Work, view: &str) -> String {
    last_stage(&Work { view: view.to_owned(), ..work }).html
}

#[test]
fn worth_comes_before_uptime_and_one_stack_gets_no_bars() {
    let html = shown(work(BUTTON, &[]), "long-run");
    assert!(html.find("15,000").unwrap() < html.find("16.67%").unwrap() && !html.contains("<svg"), "{html}");
}

#[test]
fn what_never_varies_has_no_spread() {
    let html = shown(work(BUTTON, &[]), "fight");
    assert!(!html.contains("in ten") && !html.contains("strays"), "{html}");
    assert!(shown(work(BUTTON, &[]), "until").contains("It happens at once"));
}

/// The first attempt is at 0 s, so a mean of four is 6 s.
#[test]
fn a_trinket_waits_in_seconds() {
    let html = shown(work(r#"(tick: 2, procs: [(name: "p", roll: Chance(0.25))])"#, &[]), "until");
    assert!(html.contains("<dd>6<small>seconds") && html.contains("seconds until"), "{html}");
}

#[test]
fn a_sweep_stops_where_nothing_more_changes() {
    let pity = r#"(params: {"misses": 30}, tick: 1,
        procs: [(name: "p", roll: Pity(base: 0.01, certain_at: 40, pull_misses: "misses"))])"#;
    assert!(shown(work(pity, &[]), "sweep").contains("Further right, nothing changes."));
    let idle = r#"(params: {"idle": 30}, tick: 1, procs: [(name: "p", roll: Chance(0.5))])"#;
    assert!(shown(work(idle, &[]), "sweep").contains("does not change with “idle”"));
}

/// In 300 s, 412 points across, the button is up from 0 to 10 s and again from 60 s.
#[test]
fn a_sample_fight_shows_when_each_buff_is_up() {
    assert!(sample(&work(BUTTON, &[]), 0).contains("H12V20.0H25.7V42.0H94.4V20.0"));
    let fury = built_ins().find(|work| work.item.name == "fury").unwrap();
    assert_ne!(sample(&fury, 0), sample(&fury, 1));
}

#[test]
fn a_stat_that_is_written_as_a_percentage_is_shown_as_one() {
    let text = BUTTON
        .replace(r#"stats: {"#, r#"params: {"base": "20%"}, stats: {"crit": "base + 6% * b", "half": "0.5 + 0 * b", "#);
    let html = shown(work(&text, &[("base", "0.3")]), "long-run");
    assert!(html.contains("<dd>31%") && html.contains("<dd>0.5<"), "{html}");
}
