//! The sums of each stream, and the estimates that follow from them.

use procchain_model::internal::Event;

use super::effort::{Fault, Outlay, STREAMS, Stream};
use super::sightings::{UNSEEN_EVENTS, USUAL_STREAMS};
use crate::control_variates::{ControlSums, Regression, Windows};
use crate::engine::{Observer, Run};
use crate::script::Script;

/// Figures, and the controls that go with them. The totals of the long run have their covariates after those.
#[derive(Clone, Default)]
pub(super) struct Sums {
    pub figures: Vec<f64>,
    pub controls: Vec<f64>,
}

impl Sums {
    /// Adds `other`, with no copy if it is the first.
    pub fn absorb(&mut self, other: Self) {
        if self.figures.is_empty() { *self = other } else { self.add(1.0, &other.figures, &other.controls) }
    }

    pub fn add(&mut self, factor: f64, figures: &[f64], controls: &[f64]) {
        if self.figures.is_empty() {
            self.figures = vec![0.0; figures.len()];
        }
        // Skipping zeros leaves most of a long stack distribution out of memory.
        let nonzero = self.figures.iter_mut().zip(figures).filter(|(_, added)| **added != 0.0);
        nonzero.for_each(|(sum, added)| *sum += factor * added);
        self.controls.resize(controls.len(), 0.0);
        self.controls.iter_mut().zip(controls).for_each(|(sum, added)| *sum += factor * added);
    }
}

/// Runs for `count` windows that make up `time`, and keeps them if there are `windows` to learn from. Returns the
/// leading figures and the controls; the other figures stay in the run.
pub(super) fn measure<'a, O: Observer + AsMut<ControlSums<'a>>>(
    stream: &Stream,
    run: &mut Run,
    observer: &mut O,
    (time, count): (f64, usize),
    mut windows: Option<&mut Windows>,
) -> Result<Sums, Fault> {
    let leading = run.state().script.ledger.leading;
    let count = if windows.is_some() { count } else { 1 };
    let mut sums = Sums::default();
    let mut covariates = windows.as_ref().map(|_| observer.as_mut().covariates(run.state()));
    for _ in 0..count {
        stream.watch(run, time / count as f64, observer)?;
        let control_sums = observer.as_mut();
        let state = run.state();
        let controls = control_sums.take();
        if let (Some(windows), Some(covariates)) = (&mut windows, &mut covariates) {
            let before = std::mem::replace(covariates, control_sums.covariates(state));
            windows.push(
                &controls,
                covariates.iter().zip(before).map(|(after, before)| after - before),
                &state.figures[..leading],
            );
        }
        sums.add(1.0, &state.figures[..leading], &controls);
        state.figures[..leading].fill(0.0);
    }
    Ok(sums)
}

impl<'a> AsMut<Self> for ControlSums<'a> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

/// The figures whose errors decide when to stop, by their places in the ledger.
#[derive(Debug, Clone, Default)]
pub struct Targets {
    /// Shares of time, whose errors count as they are.
    pub shares: Vec<usize>,
    /// Others, each with the figure that its error is relative to.
    pub relative: Vec<(usize, usize)>,
}

impl Targets {
    /// The uptime of each buff, each gain and each stat, of those that are `wanted`. If there are none, each proc's
    /// count.
    pub fn usual(script: &Script, wanted: impl Fn(usize) -> bool) -> Self {
        let rules = script.rules;
        let ledger = &script.ledger;
        let shares: Vec<_> =
            (0..rules.buffs.len()).map(|buff| ledger.time_up(buff)).filter(|&figure| wanted(figure)).collect();
        let sized = (0..rules.gains.len())
            .map(|gain| ledger.gain(gain))
            .chain((0..rules.stats.len()).map(|stat| ledger.stat(stat)));
        let mut relative: Vec<_> =
            sized.filter(|&figure| wanted(figure)).map(|figure| (figure, ledger.size_of(figure))).collect();
        if shares.is_empty() && relative.is_empty() {
            let counts = (0..rules.procs.len()).map(|proc| ledger.count(Event::Success(proc)));
            relative.extend(counts.filter(|&figure| wanted(figure)).map(|figure| (figure, figure)));
        }
        Self { shares, relative }
    }

    /// The figure that is furthest from `precision`, and how many times the work so far it needs. A figure that has
    /// never been seen has no size to measure its error by, and is left with its bound.
    pub(super) fn worst(&self, figures: &Means, precision: f64) -> Option<(usize, f64)> {
        let shares = self.shares.iter().map(|&figure| (figure, precision));
        let relative = self.relative.iter().map(|&(figure, size)| (figure, 10.0 * precision * figures.means[size]));
        let aims = shares.chain(relative).filter(|(_, aim)| *aim > 0.0);
        aims.map(|(figure, aim)| (figure, figures.work_needed(figure, aim))).max_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// An error is never less than this share of its figure, since times are told apart only to the nanosecond. An error of
/// 0 would claim a proof.
const ROUNDING: f64 = 1e-9;

/// With deviations d, the spread comes from about (Σd²)² / Σd⁴ of the streams. Normal ones give a third of them, and
/// fewer than this once in two thousand times.
const FEW_OUTLIERS: f64 = 10.0;

/// The mean of each figure for a unit of time, and its error.
#[derive(Debug, Clone)]
pub(super) struct Means {
    pub means: Vec<f64>,
    /// The standard error, with any allowance for unseen events.
    pub errors: Vec<f64>,
    /// The leading figures of each stream, less its weighted controls.
    by_stream: Vec<Vec<f64>>,
    /// How many streams have seen each figure.
    seen_by: Vec<u8>,
    /// For each leading figure, whether all the streams saw it, and all alike.
    never_varied: Vec<bool>,
}

impl Means {
    /// From the sums of each stream, which cover `time` each.
    pub fn new(streams: &[Sums], regression: &Regression, leading: usize, time: f64) -> Self {
        let correct = |(stream, sums): (usize, &Sums)| {
            let mut figures = sums.figures[..leading].to_vec();
            regression.correct(stream, &sums.controls, &mut figures);
            figures.iter().map(|figure| figure / time).collect()
        };
        let by_stream: Vec<Vec<f64>> = streams.iter().enumerate().map(correct).collect();
        let figures = streams[0].figures.len();
        // A long stack distribution has millions of figures, so each stream is read in order.
        let mut seen_by = vec![0; figures];
        let mut means = vec![0.0; figures];
        let mut errors = vec![0.0; figures];
        for sums in streams {
            seen_by.iter_mut().zip(&sums.figures).for_each(|(seen_by, &sum)| *seen_by += u8::from(sum != 0.0));
            means.iter_mut().zip(&sums.figures).for_each(|(mean, sum)| *mean += sum);
        }
        means.iter_mut().for_each(|mean| *mean /= time * STREAMS as f64);
        let per_time = time.recip();
        for sums in streams {
            let deviations = sums.figures.iter().zip(&means).map(|(sum, mean)| sum * per_time - mean);
            errors.iter_mut().zip(deviations).for_each(|(squares, deviation)| *squares += deviation * deviation);
        }
        errors.iter_mut().for_each(|squares| *squares = (*squares / (STREAMS * (STREAMS - 1)) as f64).sqrt());
        let never_varied = (0..leading).map(|figure| errors[figure] < ROUNDING * means[figure].abs()).collect();
        for figure in 0..leading {
            let values = std::array::from_fn(|stream| by_stream[stream][figure]);
            let (mean, error) = mean_and_error(values);
            (means[figure], errors[figure]) =
                (mean, error.hypot(UNSEEN_EVENTS * outlier(values, mean) / STREAMS as f64));
        }
        Self { means, errors, by_stream, seen_by, never_varied }
    }

    /// Whether all the streams saw a leading `figure`, and all alike.
    pub fn never_varied(&self, figure: usize) -> bool {
        self.never_varied[figure]
    }

    /// Whether too few streams saw a `figure` for it to be [usual](super::sightings).
    pub fn is_rare(&self, figure: usize) -> bool {
        usize::from(self.seen_by[figure]) < USUAL_STREAMS
    }

    /// Adds to the error of each of the first figures a further one, which is its entry of `sizes` times `factor`.
    pub fn widen(&mut self, sizes: &[f64], factor: f64) {
        let widened = self.errors.iter_mut().zip(sizes).filter(|(_, size)| **size > 0.0);
        widened.for_each(|(error, size)| *error = error.hypot(factor * size));
    }

    /// Raises each error to the rounding of its figure. A figure of 0 that has none counts as 1.
    fn allow_for_rounding(&mut self) {
        for (error, &mean) in self.errors.iter_mut().zip(&self.means) {
            *error = error.max(ROUNDING * if mean == 0.0 && *error == 0.0 { 1.0 } else { mean.abs() });
        }
    }

    /// How many times the work would bring the error of a leading figure to its `aim`. The spread between streams falls
    /// with the root of the work, and what is allowed for unseen events falls with the work itself.
    fn work_needed(&self, figure: usize, aim: f64) -> f64 {
        let spread = self.spread(figure) / aim;
        let allowance = ((self.errors[figure] / aim).powi(2) - spread * spread).max(0.0).sqrt();
        let half = spread * spread / 2.0;
        half + half.hypot(allowance)
    }

    /// The part of a leading figure's error that comes from the spread between streams.
    pub fn spread(&self, figure: usize) -> f64 {
        mean_and_error(std::array::from_fn(|stream| self.by_stream[stream][figure])).1
    }
}

/// The mean of one value from each stream, and its standard error.
pub(super) fn mean_and_error(values: [f64; STREAMS]) -> (f64, f64) {
    let mean = values[0] + values.iter().map(|value| value - values[0]).sum::<f64>() / STREAMS as f64;
    // In units of the largest, no square overflows.
    let largest = values.iter().map(|value| (value - mean).abs()).fold(f64::MIN_POSITIVE, f64::max);
    let squares: f64 = values.iter().map(|value| ((value - mean) / largest).powi(2)).sum();
    (mean, largest * (squares / (STREAMS * (STREAMS - 1)) as f64).sqrt())
}

/// If the spread of these `values` comes from only a few of them, the furthest that one lies from their `mean`; else 0.
/// That is a sign of a rare event, as where controls have removed all other noise.
fn outlier(values: [f64; STREAMS], mean: f64) -> f64 {
    let largest = values.iter().map(|value| (value - mean).abs()).fold(f64::MIN_POSITIVE, f64::max);
    let [squares, fourths] =
        [2, 4].map(|power| values.iter().map(|value| ((value - mean) / largest).powi(power)).sum::<f64>());
    if squares * squares < FEW_OUTLIERS * fourths { largest } else { 0.0 }
}

/// Estimates of the figures of the ledger, for one unit of time.
#[derive(Debug, Clone)]
pub struct Estimate {
    figures: Means,
    /// What went into them.
    pub outlay: Outlay,
}

impl Estimate {
    pub(super) fn new(mut figures: Means, outlay: Outlay) -> Self {
        figures.allow_for_rounding();
        Self { figures, outlay }
    }

    /// Whether most of the error of a leading `figure` that was seen is no spread, but the allowance for unseen events.
    pub fn is_mostly_allowance(&self, figure: usize) -> bool {
        let (mean, error) = (self.means()[figure], self.errors()[figure]);
        mean != 0.0 && error > 2.0 * self.figures.spread(figure).max(ROUNDING * mean.abs())
    }

    /// The estimates. Less the controls, one that is all but 0 may come out just below it.
    pub fn means(&self) -> &[f64] {
        &self.figures.means
    }

    /// Their standard errors, with any allowance for unseen events. That of a figure that was never seen is a bound on
    /// it, at 95% confidence.
    pub fn errors(&self) -> &[f64] {
        &self.figures.errors
    }

    /// The standard error of one count less `factor` times another. Counts rise and fall together, so it does not
    /// follow from their own errors.
    pub fn error_of_difference(&self, count: usize, factor: f64, other: usize) -> f64 {
        let Means { errors, by_stream, .. } = &self.figures;
        let (_, spread) =
            mean_and_error(std::array::from_fn(|stream| by_stream[stream][count] - factor * by_stream[stream][other]));
        // Whatever was added to the error of a rare count holds for the difference too.
        spread.hypot((errors[count].powi(2) - self.figures.spread(count).powi(2)).max(0.0).sqrt())
    }

    /// The standard error of the ratio of two counts, by the delta method.
    pub fn error_of_ratio(&self, top: usize, bottom: usize) -> f64 {
        let means = self.means();
        self.error_of_difference(top, means[top] / means[bottom], bottom) / means[bottom]
    }
}
