//! Quantiles at any level.

use crate::{assert_near, piped, run};

const DROP: &str =
    r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"), on_proc: [Gain("loot", 1)])])"#;

/// The least k with 1 − 0.9^k ≥ 0.95 is 29, and with 0.975 it is 36.
#[test]
fn a_level_is_added_to_each_set_and_can_be_a_metric() {
    let ask = |line: &str| piped(&format!("{line} --format json"), DROP).json();
    let steps = &ask("until - --proc drop --quantiles 97.5%,0.95,50%")["steps"]["quantiles"];
    assert_eq!(Vec::from_iter(steps.as_object().unwrap().keys()), ["0.5", "0.9", "0.95", "0.975", "0.99", "0.999"]);
    assert_eq!(
        [&steps["0.95"], &steps["0.975"], &ask("gaps - --quantiles 95%")["quantiles"]["0.95"]],
        [29.0, 36.0, 29.0]
    );
    // In ten tries there are at most two drops 93.0% of the time, and at most one 73.6%.
    assert_eq!(ask("fight - --length 10 --quantiles 80%")["gains"]["loot"]["total_quantiles"]["0.8"], 2.0);
    for path in ["until.steps.quantiles.0.95", "until.steps.quantiles.95%"] {
        assert_eq!(ask(&format!("sweep - --vary p=0.1 --proc drop --metric {path}"))["rows"][0]["metrics"][path], 29.0);
    }
    let estimate = ask("until - --proc drop --quantiles 95% --method estimate --precision 1e-3");
    assert_near(&estimate["steps"]["quantiles"]["0.95"], 29.0, 1.0);
    let text = piped("until - --proc drop --quantiles 95%", DROP).text();
    assert!(text.contains("90% within   95% within   99% within"), "{text}");
    run("gaps simple --quantiles 95").fails(2, "write `95%`");
}

#[test]
fn a_refused_target_on_a_quantile_of_cost_points_to_a_budget() {
    let ladder = "upgrade-ladder --goal level==3";
    let refusal =
        run(&format!("fit {ladder} --vary break_chance=0.1:0.9 --target until.gains.gold.quantiles.0.9=4000"));
    refusal.fails(1, "`--budget gold=4000` and `--target until.within_budget=0.9`");
    run(&format!("sensitivity {ladder} --metric until.gains.gold.quantiles.0.9")).fails(1, "`--budget gold=AMOUNT`");
}
