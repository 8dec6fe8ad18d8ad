//! Fitted formulas, held to their stated miss at points that they have not seen.

use std::ops::RangeInclusive;

use procchain_analysis::{Analysis, Axis, Formula, Horizon, Model, Notation, Options, WhenToEstimate};
use proptest::prelude::*;

use crate::random_model::RandomModel;
use crate::{model, seeded, single};

fn fit(model: &Model, metric: &str, ranges: &[(&str, RangeInclusive<f64>)]) -> (Formula, f64) {
    let formula =
        Analysis::of(model).fitted_formula(metric, ranges, Horizon::LongRun).unwrap_or_else(|error| panic!("{error}"));
    let worst_error = formula.fitted.as_ref().unwrap().worst_error;
    (formula, worst_error)
}

/// Spread evenly over 0 to 1 by the golden ratio, so they fall on no grid.
fn fresh(count: u32) -> impl Iterator<Item = f64> {
    (1..=count).map(|index| (f64::from(index) * 0.618_033_988_749_895).fract())
}

fn plain(cap: &str) -> Model {
    single(
        r#"params: {"p": 0.1, "d": 15, "cap": 3}, tick: 3"#,
        &format!(r#"duration: "d", max_stacks: {cap}"#),
        r#"roll: Chance("p")"#,
    )
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn fits_of_random_models_stay_within_their_miss(seed: u64, in_two: bool) {
        let model = model(&RandomModel::with_params(seed, false).text());
        let mut limits = Options::default();
        limits.builder.max_states = 200;
        prop_assume!(Analysis::of(&model).with(&limits).check().is_ok());
        let ranges = [("p", 0.05..=0.55), ("r", 1.0..=25.0)];
        let ranges = &ranges[..1 + usize::from(in_two)];
        let (formula, worst_error) = fit(&model, "stats.product", ranges);
        let axes = Vec::from_iter(ranges.iter().map(|(name, range)| {
            Axis::new(*name, fresh(if in_two { 7 } else { 40 }).map(|share| range.start() + share * (range.end() - range.start())))
        }));
        for row in Analysis::of(&model).sweep(&axes, &["stats.product"], Horizon::LongRun).unwrap() {
            let point = Vec::from_iter(row.params.iter().map(|(name, &value)| (name.as_str(), value)));
            let miss = formula.value_at(&point).unwrap() - row.metrics[0].unwrap();
            prop_assert!(miss.abs() <= worst_error, "{miss} at {point:?}\n{}", formula.print(Notation::Text));
        }
    }
}

#[test]
fn a_smooth_metric_is_met_to_a_ten_thousandth_with_few_terms() {
    let (formula, worst_error) = fit(&plain("1"), "buffs.b.uptime", &[("p", 0.1..=0.4)]);
    assert!(worst_error <= 1e-4 * (1.0 - 0.9_f64.powi(5)) && formula.warnings.is_empty());
    assert!(formula.fitted.as_ref().unwrap().terms <= 5);
    for p in fresh(100).map(|share| 0.1 + 0.3 * share) {
        assert!((formula.value_at(&[("p", p)]).unwrap() - (1.0 - (1.0 - p).powi(5))).abs() <= worst_error);
    }
    assert_eq!([formula.value_at(&[("p", 0.41)]), formula.value_at(&[("d", 12.0)])], [None, None]);
    for notation in [Notation::Text, Notation::Latex, Notation::Sympy] {
        assert!(formula.print(notation).contains("not an exact formula: it holds only for p from 0.1 to 0.4"));
    }
    assert_eq!(fit(&plain("1"), "procs.hit.per_minute", &[("p", 0.0..=1.0)]).0.fitted.unwrap().terms, 2);
}

/// Only whole ticks of the cooldown count, so the rate is a staircase in it.
#[test]
fn a_jump_is_named_and_the_miss_covers_it() {
    let model = single(r#"params: {"c": 4}, tick: 3"#, "duration: 3", r#"roll: Chance(0.5), cooldown: "c""#);
    let (formula, worst_error) = fit(&model, "procs.hit.per_minute", &[("c", 4.0..=8.0)]);
    assert!(formula.warnings[0].contains("jumps by 1.7 near c = 6"), "{:?}", formula.warnings);
    for c in fresh(200).map(|share| 4.0 + 4.0 * share).chain([6.0, 6.000_001]) {
        let expected = 20.0 / ((c / 3.0).ceil() + 1.0);
        assert!((formula.value_at(&[("c", c)]).unwrap() - expected).abs() <= worst_error);
    }
}

/// A stack count of at least s takes s procs in a row, each within the duration of the last.
#[test]
fn a_cap_is_fitted_at_whole_numbers() {
    let (formula, worst_error) = fit(&plain(r#""cap""#), "buffs.b.mean_stacks", &[("cap", 1.0..=6.0)]);
    let up = 1.0 - 0.9_f64.powi(5);
    for cap in 1..=6 {
        let expected: f64 = (1..=cap).map(|stacks| up.powi(stacks)).sum();
        assert!((formula.value_at(&[("cap", cap.into())]).unwrap() - expected).abs() <= worst_error);
    }
    assert_eq!(formula.value_at(&[("cap", 2.5)]), None);
}

#[test]
fn a_fit_to_estimates_stops_at_their_noise_and_covers_it() {
    let model = plain("1");
    let mut options = Options::default().shared_among(10);
    options.estimates.when = WhenToEstimate::Always;
    let formula = Analysis::of(&model)
        .with(&options)
        .fitted_formula("buffs.b.uptime", &[("p", 0.1..=0.4)], Horizon::LongRun)
        .unwrap();
    let fitted = formula.fitted.as_ref().unwrap();
    assert!(
        fitted.estimated && fitted.terms <= 5 && fitted.worst_error < 0.02 && formula.warnings.is_empty(),
        "{formula:?}"
    );
    for p in fresh(50).map(|share| 0.1 + 0.3 * share) {
        assert!((formula.value_at(&[("p", p)]).unwrap() - (1.0 - (1.0 - p).powi(5))).abs() <= fitted.worst_error);
    }
}

#[test]
fn bad_ranges_are_refused() {
    let model = plain("1");
    let refusal = |ranges: &[(&str, RangeInclusive<f64>)]| {
        Analysis::of(&model).fitted_formula("buffs.b.uptime", ranges, Horizon::LongRun).unwrap_err().to_string()
    };
    assert!(refusal(&[("p", 0.5..=0.5)]).contains("must rise"));
    assert!(refusal(&[("p", 0.5..=1.5)]).contains("all through the range"));
    assert!(refusal(&[("p", 0.1..=0.2), ("d", 3.0..=6.0), ("cap", 1.0..=2.0)]).contains("one or two"));
    assert!(refusal(&[("q", 0.1..=0.2)]).contains("no param `q`"));
}

#[test]
fn a_spike_is_seen_at_the_models_own_value_and_at_round_ones_and_leaves_no_bound() {
    for own in [120, 131] {
        let buttons = model(&format!(
            r#"(params: {{"cd": {own}}}, stats: {{"both": "a * b"}}, tick: 0.5,
                buffs: [(name: "a", duration: 10), (name: "b", duration: 10)],
                procs: [(name: "ua", roll: Chance(1), cooldown: 120, on_proc: [Apply("a")]),
                        (name: "ub", roll: Chance(1), cooldown: "cd", on_proc: [Apply("b")])])"#
        ));
        let (formula, worst_error) = fit(&buttons, "stats.both", &[("cd", 90.0..=170.0)]);
        // With one cooldown, both are always up together.
        assert!((formula.value_at(&[("cd", 120.0)]).unwrap() - 10.0 / 120.0).abs() <= worst_error);
        assert!(!formula.fitted.as_ref().unwrap().is_bound && !formula.remarks()[0].contains("at most"));
    }
}
