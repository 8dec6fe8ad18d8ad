//! Every field reads numbers in one way, and a likely slip is pointed out.

use procchain_questions::live::{Work, describe};
use serde_json::{Value, json};

use crate::{asking, built_in, last_stage};

#[test]
fn thousands_may_be_marked_in_any_field() {
    let budget = |typed| asking("upgrade-ladder", "until", json!({"goal": "level == 3", "budget": typed}));
    let steps = |typed| asking("unknown-rate", "rate", json!({"seen": "69", "steps": typed}));
    for (figure, plain, others) in [
        ("/within_budget", budget("gold=2000"), vec![budget("gold=2,000"), budget("2 000"), budget("2000")]),
        ("/fit/value", steps("1543"), vec![steps("1,543"), steps("1 543")]),
    ] {
        let found = |work: &Work| {
            let answer: Value = serde_json::from_str(&last_stage(work).json.unwrap()).unwrap();
            answer.pointer(figure).and_then(Value::as_f64).expect(figure)
        };
        others.iter().for_each(|work| assert_eq!(found(work), found(&plain)));
    }
}

fn mends(work: &Work) -> Value {
    Value::from_iter(describe(work).doubts.iter().map(|doubt| json!(doubt.mend)))
}

#[test]
fn a_likely_slip_is_read_as_typed_and_gets_the_other_reading() {
    for (param, typed, read, mend) in [
        ("gear_strength", "17.302", 17.302, Some(json!("17302"))),
        ("gear_strength", "17,302", 17302.0, None),
        ("gear_crit", "27.3", 27.3, Some(Value::Null)),
        ("gear_crit", "-5000", -5000.0, Some(Value::Null)),
        ("gear_crit", "0", 0.0, None),
        ("crit_weight", "59", 59.0, Some(json!("59%"))),
        ("gear_crit", "12k", 12000.0, None),
        ("crit_weight", "0,5", 0.5, None),
        ("crit_weight", "1.125", 1.125, None),
        ("crit_weight", "1,125", 1125.0, Some(json!("1.125"))),
    ] {
        let mut work = built_in("mists-strength");
        work.item.settings.insert(param.to_owned(), typed.to_owned());
        let sliders = describe(&work).controls.unwrap().sliders;
        assert_eq!(sliders.iter().find(|slider| slider.name == param).unwrap().value, read, "{typed}");
        assert_eq!(mends(&work), Value::from_iter(mend.map(|mend| json!({"setting": [param, mend]}))), "{typed}");
    }
    let budget = asking("upgrade-ladder", "until", json!({"budget": "gold=100.000", "within": "1,000"}));
    assert_eq!(mends(&budget), json!([{"field": ["budget", "gold=100000"]}]));
    assert_eq!(mends(&asking("simple", "sweep", json!({"to": "1,000"}))), json!([{"field": ["to", "1"]}]));
    for (typed, mend) in [("5", Some("5m")), ("4..6", Some("4m..6m")), ("5s", None), ("300", None), ("", None)] {
        let work = asking("mists-arms", "rank", json!({"length": typed}));
        assert_eq!(mends(&work), Value::from_iter(mend.map(|mend| json!({"field": ["length", mend]}))), "{typed}");
    }
}
