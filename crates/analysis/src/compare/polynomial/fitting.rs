//! Samples ever more finely until a polynomial is close enough, and says how close.

use std::ops::RangeInclusive;

use procchain_model::internal::{Explain, Setting, error, rules_of, short, significant, snap_ticks};
use procchain_model::{Model, remedy};

use super::grid::{Range, product, rounded_to};
use super::jumps::{self, Jump};
use super::lines;
use super::samples::{Sample, Sampler};
use super::terms::{Polynomial, polynomials};
use crate::algebra::formula::{Fitted, Formula, Line, Sym};
use crate::common::error::Error;
use crate::common::frame::Frame;
use crate::common::options::Options;
use crate::compare::axis::Axis;
use crate::compare::points::Points;
use crate::compare::sweep::check_axes;
use crate::planner::Query;

/// The miss to aim for, relative to the smallest value. Where that is near 0, a hundredth of the largest stands in.
const TARGET: f64 = 1e-4;

/// The gaps between nodes in each grid that is tried, for one param and for two.
const GAPS: [&[usize]; 2] = [&[16, 32, 64], &[8, 16]];

/// How far the miss between the samples is taken to pass the worst at them, for a smooth metric and for a rough one.
const MARGINS: [f64; 2] = [1.5, 2.0];

/// The standard errors by which the truth may lie beyond an estimate.
const NOISE: f64 = 3.0;

/// A miss of so many standard errors is not noise.
const BEYOND_NOISE: f64 = 5.0;

/// More terms are worth having only if they take the miss below this share of what it was.
const WORTHWHILE: f64 = 0.8;

pub(crate) fn fitted_formula(
    model: &Model,
    path: &str,
    ranges: &[(&str, RangeInclusive<f64>)],
    frame: &Frame,
    options: &Options,
) -> Result<Formula, Error> {
    let ends = Vec::from_iter(ranges.iter().map(|(name, range)| Axis::new(*name, [*range.start(), *range.end()])));
    let length_axis = check_axes(frame, model, &ends)?;
    let ranges = read_ranges(model, &ends)?;
    // Any one length stands for all, in telling which metrics exist.
    let any_length = Frame { length: frame.length.or(length_axis.map(|_| 1.0)), ..frame.clone() };
    let (metric, query) = Query::for_path(model, &any_length, path)?;
    let points =
        Points { model, frame, length_axis, columns: vec![(path.to_owned(), metric.clone())], queries: vec![query] };
    let mut sampler = Sampler::new(points, &ranges, options);

    sampler.at(&likely_points(model, &ranges))?;
    let (fit, roughness) = fit_on_finer_grids(&mut sampler)?;
    let worst_error = bound(&fit, &sampler.all(), &ranges, MARGINS[usize::from(roughness.is_some())]);
    let mut formula = Formula::new(model, Some(metric.to_string()), lines::lines(model, &fit, &ranges, metric.label()));
    formula.fitted = Some(Fitted {
        ranges: ranges.iter().map(|range| (range.name.clone(), [range.low, range.high])).collect(),
        worst_error,
        is_bound: roughness.is_none(),
        terms: fit.0.len(),
        estimated: sampler.is_estimated(),
    });
    formula.warnings = roughness.into_iter().chain(sampler.warnings).collect();
    formula.notes = frame.in_words();
    formula.checks.conditions = ranges.iter().map(lines::condition).collect();
    let in_steps = |range: &Range| Some(format!("It is for {} in steps of {}.", range.name, short(range.step?)));
    formula.notes.extend(ranges.iter().filter_map(in_steps));
    set_params(&mut formula, model, &ranges);
    Ok(formula)
}

fn read_ranges(model: &Model, ends: &[Axis]) -> Result<Vec<Range>, Error> {
    if !(1..=2).contains(&ends.len()) {
        let report = error(format!("a fit is in one or two params, and not {}", ends.len()));
        return Err(report.help(remedy!["give one or two ranges for ", Setting::Vary]).into());
    }
    let range = |Axis { name, values }: &Axis| {
        let [low, high] = [values[0], values[1]];
        if !(low < high && (high - low).is_finite()) {
            let report =
                error(format!("the range of `{name}` must rise, but runs from {} to {}", short(low), short(high)));
            return Err(report.help("give a finite LOW that is below HIGH").into());
        }
        let takes = |value: f64| model.with_values(&[(name, value)]).is_ok();
        let is_step = |step: &f64| {
            let spans = snap_ticks((high - low) / step).fract() == 0.0;
            spans && takes(low) && takes(low + step) && !takes(low + 0.37 * step)
        };
        let steps = [1.0].into_iter().chain((!model.has_triggers()).then(|| model.tick()));
        Ok(Range { name: name.clone(), low, high, step: steps.filter(is_step).reduce(f64::min) })
    };
    ends.iter().map(range).collect()
}

/// Where the formula is likeliest to be used, and so must be checked: at the model's own values, and with one of them
/// changed to a round value.
fn likely_points(model: &Model, ranges: &[Range]) -> Vec<Vec<f64>> {
    let own = Vec::from_iter(ranges.iter().map(|range| range.nearest_to(own_value(model, range))));
    let changed = |axis: usize, value: f64| {
        let mut point = own.clone();
        point[axis] = value;
        point
    };
    let along = |axis: usize| ranges[axis].round_values().into_iter().map(move |value| changed(axis, value));
    (0..ranges.len()).flat_map(along).chain([own.clone()]).collect()
}

fn own_value(model: &Model, range: &Range) -> Option<f64> {
    model.param(&range.name).or((range.name == "tick").then(|| model.tick()))
}

/// The fit, and a warning if the metric is too rough for one.
fn fit_on_finer_grids(sampler: &mut Sampler) -> Result<(Polynomial, Option<String>), Error> {
    let ranges = sampler.ranges;
    let mut grids = GAPS[ranges.len() - 1].iter().peekable();
    loop {
        let gaps = grids.next().copied().unwrap_or_default();
        let spacings = Vec::from_iter(ranges.iter().map(|range| range.spacing(gaps)));
        let nodes = product(spacings.iter().map(|spacing| &spacing.nodes));
        let checks = product(spacings.iter().map(|spacing| &spacing.checks));
        let mut samples = sampler.at(&[&nodes[..], &checks].concat())?;
        samples.truncate(nodes.len());
        let highest = Vec::from_iter(spacings.iter().map(|spacing| spacing.degree));
        let (fit, is_close) = shortest_fit(&samples, &sampler.all(), ranges, &highest);
        if is_close {
            return Ok((fit, None));
        }
        if grids.peek().is_none() || sampler.is_estimated() {
            let jump = (!sampler.is_estimated()).then(|| jumps::find(sampler, &samples, &fit)).flatten();
            return Ok((fit, Some(warning(jump, ranges))));
        }
    }
}

/// For a fit that falls short of its aim.
fn warning(jump: Option<Jump>, ranges: &[Range]) -> String {
    let Some(Jump { axis, at, size }) = jump else {
        return "the fit misses by more than it aims to, as the metric bends sharply or has small steps; try a narrower range".to_owned();
    };
    let [size, at] = [significant(size, 2), significant(at, 4)].map(short);
    format!(
        "the metric jumps by {size} near {} = {at}, and maybe elsewhere; no polynomial can follow that, so solve the model at the value that you need",
        ranges[axis].name
    )
}

/// The polynomial with the fewest terms that is close to `all` the samples; or else the best worth having.
fn shortest_fit(nodes: &[Sample], all: &[Sample], ranges: &[Range], highest: &[usize]) -> (Polynomial, bool) {
    let sizes = || all.iter().map(|sample| sample.value.abs());
    let target = TARGET * sizes().fold(f64::INFINITY, f64::min).max(0.01 * sizes().fold(0.0, f64::max));
    let misses = |fit: &Polynomial| {
        Vec::from_iter(all.iter().map(|sample| (sample.value - fit.at(&sample.point, ranges)).abs()))
    };
    let mut best: Option<(Polynomial, f64)> = None;
    let mut last = Polynomial(Vec::new());
    for fit in polynomials(nodes, ranges, highest) {
        last = with_short_coefficients(fit, target);
        let worst = misses(&last).into_iter().fold(0.0, f64::max);
        if bound(&last, all, ranges, MARGINS[0]) <= target.max(rounding(all)) {
            return (last, true);
        }
        if best.as_ref().is_none_or(|best| worst < WORTHWHILE * best.1) {
            best = Some((last.clone(), worst));
        }
    }
    // With estimates, the last has every term that is more than noise.
    if misses(&last).iter().zip(all).all(|(miss, sample)| MARGINS[0] * (miss - BEYOND_NOISE * sample.error) <= target) {
        return (last, true);
    }
    (best.map_or(last, |best| best.0), false)
}

/// Rounded as far as moves the sum by a hundredth of the `target`.
fn with_short_coefficients(mut fit: Polynomial, target: f64) -> Polynomial {
    if target > 0.0 {
        let places = (50.0 * fit.0.len() as f64 / target).log10().ceil() as i32;
        fit.0.iter_mut().for_each(|(_, coefficient)| *coefficient = rounded_to(*coefficient, places));
    }
    fit
}

/// What rounding alone may add to a miss.
fn rounding(samples: &[Sample]) -> f64 {
    1e-12 * samples.iter().map(|sample| sample.value.abs()).fold(0.0, f64::max)
}

/// The worst miss with its `margin` and its noise, rounded up to two digits.
fn bound(fit: &Polynomial, samples: &[Sample], ranges: &[Range], margin: f64) -> f64 {
    let of = |sample: &Sample| {
        let miss = (sample.value - fit.at(&sample.point, ranges)).abs();
        (margin * miss).max(miss + NOISE * sample.error)
    };
    let worst = samples.iter().map(of).fold(rounding(samples), f64::max);
    if worst == 0.0 {
        return worst;
    }
    let places = 1 - worst.log10().floor() as i32;
    rounded_to(worst + 0.5 * 10_f64.powi(-places), places)
}

/// Those that vary start within their range. All others are fixed, unless they follow one that varies.
fn set_params(formula: &mut Formula, model: &Model, ranges: &[Range]) {
    let rules = rules_of(model);
    let varies = |param: usize| ranges.iter().any(|range| range.name == rules.params[param].name);
    let is_fixed =
        |param: usize| !varies(param) && !rules.params_behind(vec![&rules.params[param].expr]).into_iter().any(varies);
    let fixed = model.params().enumerate().filter(|&(param, _)| is_fixed(param));
    formula.fixed = fixed.map(|(_, (name, value))| (name.to_owned(), value)).collect();
    for range in ranges.iter().rev() {
        let name = Sym::Param(range.name.clone());
        let own = own_value(model, range);
        let value = Sym::of_float(range.nearest_to(own));
        formula.has_other_params |= !own.is_some_and(|own| (range.low..=range.high).contains(&own));
        formula.params.retain(|line| line.name != name);
        formula.params.insert(0, Line { name, value, meaning: String::new() });
    }
}
