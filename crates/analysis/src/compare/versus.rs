//! Which of several models is best by one metric, and where that changes.

use std::collections::BTreeSet;

use procchain_model::Model;
use procchain_model::internal::{Explain, Remedy, error, short, significant, suggest};

use super::axis::{Axis, can_vary};
use super::sweep::sweep;
use crate::common::error::Error;
use crate::common::frame::Frame;
use crate::common::options::{Options, WhenToEstimate};

/// Halvings of a step of the grid, which leave some ten digits.
const HALVINGS: usize = 36;

/// The halvings where each takes an estimate.
const ESTIMATED_HALVINGS: usize = 8;

/// The standard errors of their difference by which one estimate must beat another.
pub(super) const CLEAR_LEAD: f64 = 3.0;

/// What decides between models. Assign the other fields that you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Contest {
    /// A metric, as for [`Analysis::sweep`](crate::Analysis::sweep).
    pub metric: String,
    /// Whether the lowest value is the best, and not the highest.
    pub lowest: bool,
    /// The fight or the goal that the metric is about.
    pub frame: Frame,
    /// A param to vary in every model that has it.
    pub axis: Option<Axis>,
    /// The index of a model that keeps its own value of that param. Not part of the stable API.
    #[doc(hidden)]
    pub held: Option<usize>,
}

impl Contest {
    /// The highest `metric` in the long run wins.
    pub fn new(metric: impl Into<String>) -> Self {
        Self { metric: metric.into(), lowest: false, frame: Frame::default(), axis: None, held: None }
    }
}

/// The outcome of a [`Contest`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Versus {
    /// One for each value of the axis, or only one if there is none.
    pub rows: Vec<Standing>,
    /// Where the lead changes, from the lowest value of the axis up.
    pub crossovers: Vec<Crossover>,
    /// Reasons to doubt the standard errors.
    pub warnings: Vec<String>,
    /// What would mend the warnings. Not part of the stable API.
    #[doc(hidden)]
    pub remedies: Vec<Remedy>,
}

/// The models at one point.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Standing {
    /// The value of the axis.
    pub at: Option<f64>,
    /// The metric of each model. It is NaN, which is `null` in JSON, where a model has none; such a model is never the
    /// best.
    pub values: Vec<f64>,
    /// If some value is an estimate, the standard error of each.
    pub standard_errors: Option<Vec<f64>>,
    /// The first model with the best value. If none has a value, all are tied.
    pub best: usize,
    /// Whether another is as good, to within rounding or three standard errors.
    pub is_tied: bool,
    /// Every model that is as good as the best.
    leaders: Vec<usize>,
}

/// A change of the lead.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Crossover {
    /// The value of the axis.
    pub at: f64,
    /// The nearest values on each side at which the lead is known. They meet at `at`, unless the metric is an estimate
    /// or the values between them have no answer. For a param that must be whole, `at` is the upper one.
    pub between: [f64; 2],
    /// The model that leads below it.
    pub from: usize,
    /// The model that leads above it.
    pub to: usize,
}

/// Sweeps each of `models` along the axis, and then narrows each change of the lead by bisection.
pub(crate) fn versus(models: &[Model], contest: &Contest, options: &Options) -> Result<Versus, Error> {
    if models.len() < 2 {
        return Err(error("a comparison needs at least two models").help("name another").into());
    }
    let name = contest.axis.as_ref().map(|axis| axis.name.as_str());
    // A param named `length` wins over the length of the fight, in all the models or in none.
    let is_length = name == Some("length") && !models.iter().any(|model| can_vary(model, "length"));
    let has_param = |model: &Model| is_length || name.is_some_and(|name| can_vary(model, name));
    let varies =
        Vec::from_iter(models.iter().enumerate().map(|(index, model)| contest.held != Some(index) && has_param(model)));
    if let Some(name) = name.filter(|_| !varies.contains(&true)) {
        let params: BTreeSet<_> = models.iter().flat_map(|model| model.params().map(|param| param.0)).collect();
        return Err(error(format!("none of the models has a param `{name}`"))
            .help(suggest(name, params, "params"))
            .into());
    }
    let mut comparer = Comparer {
        models,
        contest,
        varies,
        options: options.clone().shared_among(models.len()),
        warnings: Vec::new(),
        remedies: Vec::new(),
    };
    let rows = comparer.standings(contest.axis.as_ref())?;

    if rows.iter().flat_map(|row| &row.values).all(|value| value.is_nan()) {
        let report = error(format!("`{}` has no value in any of the models", contest.metric));
        let report = comparer.warnings.iter().fold(report, Explain::note);
        return Err(Error::NoAnswer(comparer.remedies.into_iter().take(1).fold(report, Explain::help)));
    }

    let mut sorted: Vec<(f64, Standing)> = rows.iter().filter_map(|row| Some((row.at?, row.clone()))).collect();
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
    // The models that have led at every point since the last change.
    let mut leading = Vec::from_iter(0..models.len());
    let mut crossovers = Vec::new();
    for (index, point) in sorted.iter().enumerate() {
        leading.retain(|model| point.1.leaders.contains(model));
        if leading.is_empty() {
            let behind = sorted[..index].iter().rfind(|earlier| !earlier.1.leaders.contains(&point.1.best));
            crossovers.extend(
                behind.into_iter().flat_map(|behind| comparer.crossovers([behind.clone(), point.clone()], options)),
            );
            leading.clone_from(&point.1.leaders);
        }
    }
    comparer.warnings.sort();
    comparer.warnings.dedup();
    Ok(Versus { rows, crossovers, warnings: comparer.warnings, remedies: comparer.remedies })
}

/// Finds how the models stand at any value of the axis, and gathers the warnings on the way.
struct Comparer<'a> {
    models: &'a [Model],
    contest: &'a Contest,
    /// Whether each model has the param of the axis.
    varies: Vec<bool>,
    options: Options,
    warnings: Vec<String>,
    remedies: Vec<Remedy>,
}

impl Comparer<'_> {
    fn standings(&mut self, axis: Option<&Axis>) -> Result<Vec<Standing>, Error> {
        let Contest { metric, frame, .. } = self.contest;
        let mut columns = Vec::new();
        for (index, model) in self.models.iter().enumerate() {
            let axes = Vec::from_iter(axis.filter(|_| self.varies[index]).cloned());
            let in_model = |error: Error| error.note(format!("in `{}`", model.source().name()));
            let mut column = Vec::new();
            for row in sweep(model, &axes, &[metric], frame, &self.options.reseeded(index)).map_err(in_model)? {
                row.error.map_or(Ok(()), Err).map_err(in_model)?;
                if !row.metrics.contains_key(metric) {
                    return Err(error(format!("`{metric}` is several numbers, and one must decide"))
                        .help(format!("add an index, as in `{metric}.0`"))
                        .into());
                }
                self.remedies.extend(row.remedies);
                let value = row.metrics[metric].unwrap_or(f64::NAN);
                column.push((value, row.standard_errors.and_then(|errors| errors[metric])));
                self.warnings
                    .extend(row.warnings.iter().map(|warning| format!("in `{}`, {warning}", model.source().name())));
            }
            columns.push(column);
        }
        let points: Vec<Option<f64>> = axis.map_or(vec![None], |axis| axis.values.iter().copied().map(Some).collect());
        let standing = |(point, at): (usize, Option<f64>)| {
            self.standing(at, &columns.iter().map(|column| column[point.min(column.len() - 1)]).collect::<Vec<_>>())
        };
        Ok(points.into_iter().enumerate().map(standing).collect())
    }

    fn standing(&self, at: Option<f64>, figures: &[(f64, Option<f64>)]) -> Standing {
        let (values, errors): (Vec<f64>, Vec<f64>) =
            figures.iter().map(|&(value, error)| (value, error.unwrap_or(0.0))).unzip();
        let lead = |a: usize, b: usize| if self.contest.lowest { values[b] - values[a] } else { values[a] - values[b] };
        let rounding = |a: usize, b: usize| 1e-12 * values[a].abs().max(values[b].abs());
        let with_values = (0..values.len()).filter(|&model| !values[model].is_nan());
        let best =
            with_values.reduce(|best, other| if lead(other, best) > rounding(other, best) { other } else { best });
        let (best, is_blank) = best.map_or((0, true), |best| (best, false));
        let keeps_up = |&other: &usize| {
            is_blank || lead(best, other) <= rounding(best, other) + CLEAR_LEAD * errors[best].hypot(errors[other])
        };
        let leaders: Vec<usize> = (0..values.len()).filter(keeps_up).collect();
        let standard_errors = figures.iter().any(|figure| figure.1.is_some()).then_some(errors);
        Standing { at, standard_errors, values, best, is_tied: leaders.len() > 1, leaders }
    }

    /// The models near the middle of two values. Rounder values keep chains small, and some params must be whole.
    fn between(&mut self, low: f64, high: f64) -> Option<(f64, Standing)> {
        let name = &self.contest.axis.as_ref()?.name;
        let middle = low.midpoint(high);
        let round = (1..=15)
            .map(|digits| significant(middle, digits))
            .find(|round| (round - middle).abs() <= (high - low) / 8.0);
        let mut values = round.into_iter().chain([middle.round()]).filter(|&at| low < at && at < high);
        values.find_map(|at| Some((at, self.standings(Some(&Axis::new(name, [at]))).ok()?.pop()?)))
    }

    /// Each change of the lead between two points. A third model may lead for a while on the way.
    fn crossovers(&mut self, [mut low, last]: [(f64, Standing); 2], options: &Options) -> Vec<Crossover> {
        let mut found = Vec::new();
        let is_exact = low.1.standard_errors.is_none() && last.1.standard_errors.is_none();
        // Awkward values between the points may need far larger chains, and an estimate would only blur an exact
        // change.
        self.options = options.near(0).shared_among(ESTIMATED_HALVINGS * self.models.len());
        self.options.builder.skips_advice = true;
        self.options.estimates.when = if is_exact { WhenToEstimate::Never } else { options.estimates.when };
        while !last.1.leaders.contains(&low.1.best) && found.len() < 2 * self.models.len() {
            let mut high = last.clone();
            let from = low.1.best;
            let span = last.0 - low.0;
            let mut tie = None;
            for _ in 0..if is_exact { HALVINGS } else { ESTIMATED_HALVINGS } {
                match self.between(low.0, high.0) {
                    None => break,
                    Some(point) if !point.1.leaders.contains(&from) => high = point,
                    Some(point) if is_exact || !point.1.leaders.contains(&high.1.best) => low = point,
                    Some(point) => {
                        tie = Some(point.0);
                        break;
                    }
                }
            }
            let to = high.1.best;
            let is_narrow = is_exact && high.0 - low.0 <= 1e-7 * span;
            let [before, after] = [&low, &high].map(|(_, row)| (row.values[from] - row.values[to]).abs());
            let interpolated = low.0 + (high.0 - low.0) * before / (before + after).max(f64::MIN_POSITIVE);
            // Where a model's value begins or ends, there is nothing to interpolate.
            let interpolated = if interpolated.is_nan() { high.0 } else { interpolated };
            let is_whole_step = low.0.fract() == 0.0 && high.0 == low.0 + 1.0;
            let at = significant(tie.unwrap_or(if is_whole_step { high.0 } else { interpolated }), 10);
            if !is_narrow && !is_whole_step {
                self.warnings.push(format!(
                    "a change of lead is only known to lie between {} and {}",
                    short(low.0),
                    short(high.0)
                ));
            }
            found.push(Crossover { at, between: if is_narrow { [at; 2] } else { [low.0, high.0] }, from, to });
            low = high;
        }
        found
    }
}
