//! Many values of one quantity, such as a wait, and what can be said of its distribution.

use super::effort::STREAMS;
use super::pool::mean_and_error;
use super::sightings::UNSEEN_EVENTS;

/// The most values of one stream to keep for quantiles. The moments count them all.
const MAX_KEPT: usize = 1 << 14;

/// The fewest values that a quantile must have on each side of it.
const MIN_BEYOND: f64 = 10.0;

/// An estimate and its standard error.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Measured {
    /// The estimate.
    pub value: f64,
    /// Its standard error.
    pub error: f64,
}

impl Measured {
    /// What picks the value, and what picks the error, since an answer and its errors have one shape.
    pub const SIDES: [fn(&Self) -> f64; 2] = [|figure| figure.value, |figure| figure.error];
}

/// The standard error of a `chance` that a [`Sample`] of `count` independent values gave.
pub fn error_of_chance(chance: f64, count: f64) -> f64 {
    let kept = count.min((STREAMS * MAX_KEPT) as f64);
    (chance * (1.0 - chance).max(0.0) / kept).sqrt().hypot(UNSEEN_EVENTS / kept)
}

/// The values from one stream.
#[derive(Debug, Clone, Default)]
pub(super) struct Values {
    pub count: f64,
    mean: f64,
    /// The sum of squared deviations from the mean.
    squares: f64,
    /// The lowest and the highest, once there are any.
    range: Option<[f64; 2]>,
    kept: Vec<f64>,
}

impl Values {
    pub fn push(&mut self, value: f64) {
        self.push_unkept(value);
        self.kept.extend((self.kept.len() < MAX_KEPT).then_some(value));
    }

    /// For a quantity whose quantiles will not be asked for.
    pub fn push_unkept(&mut self, value: f64) {
        self.merge_moments(1.0, value, 0.0);
        self.cover([value; 2]);
    }

    fn cover(&mut self, [lowest, highest]: [f64; 2]) {
        let [own_lowest, own_highest] = self.range.unwrap_or([lowest, highest]);
        self.range = Some([own_lowest.min(lowest), own_highest.max(highest)]);
    }

    /// How far the furthest of them is from `centre`.
    fn furthest_from(&self, centre: f64) -> f64 {
        self.range.map_or(0.0, |[lowest, highest]| (highest - centre).max(centre - lowest))
    }

    /// The largest of them in size, if there are any.
    pub fn largest_size(&self) -> Option<f64> {
        self.range.map(|[lowest, highest]| highest.max(-lowest))
    }

    /// Chan's update, which subtracts no large sums.
    fn merge_moments(&mut self, count: f64, mean: f64, squares: f64) {
        let total = self.count + count;
        let apart = mean - self.mean;
        if total > 0.0 {
            self.squares += squares + apart * apart * self.count * count / total;
            self.mean += apart * count / total;
            self.count = total;
        }
    }
}

/// The values of one quantity. They may depend on each other within a stream.
///
/// Every error allows for a few more *outliers*: values as far out as any that was seen, or is known to be possible.
#[derive(Debug, Clone)]
pub struct Sample {
    streams: Vec<Values>,
    /// How far from the mean a value is known to be possible.
    pub(super) outlier: f64,
    /// How many values one unseen event can stand for.
    burst: f64,
}

impl Default for Sample {
    fn default() -> Self {
        Self { streams: vec![Values::default(); STREAMS], outlier: 0.0, burst: 1.0 }
    }
}

impl Sample {
    pub(super) fn add(&mut self, stream: usize, values: &Values) {
        let own = &mut self.streams[stream];
        own.merge_moments(values.count, values.mean, values.squares);
        values.range.into_iter().for_each(|range| own.cover(range));
        own.kept.extend(values.kept.iter().take(MAX_KEPT - own.kept.len()));
    }

    /// Notes that one event can bring so many `values`.
    pub(super) fn allow_for_burst(&mut self, values: f64) {
        self.burst = self.burst.max(values);
    }

    /// How far an outlier is from the `mean`. Values that were all alike prove nothing, so one is then as large again.
    fn outlier(&self, mean: f64) -> f64 {
        let furthest = self.streams.iter().map(|values| values.furthest_from(mean)).fold(self.outlier, f64::max);
        if furthest > 1e-9 * mean.abs() { furthest } else { mean.abs().max(1.0) }
    }

    /// The standard error of a `chance` that these values gave, if they were independent.
    fn error_of_chance(&self, chance: f64) -> f64 {
        error_of_chance(chance, self.count()).max(UNSEEN_EVENTS * self.burst / self.count())
    }

    /// How many values there are.
    pub fn count(&self) -> f64 {
        self.streams.iter().map(|values| values.count).sum()
    }

    /// The values that were kept.
    pub fn kept(&self) -> impl Iterator<Item = f64> + Clone {
        self.streams.iter().flat_map(|values| &values.kept).copied()
    }

    /// The largest of those; 0 if there are none.
    pub fn largest(&self) -> f64 {
        self.kept().fold(0.0, f64::max)
    }

    /// The mean over all values of something whose mean in each stream is given.
    fn weighted(&self, of_stream: impl Fn(&Values) -> f64) -> Measured {
        let means = self.streams.iter().map(of_stream).collect::<Vec<_>>();
        let per_stream = self.count() / STREAMS as f64;
        let weighted = |centre: f64| {
            let deviation = |stream: usize| {
                if self.streams[stream].count > 0.0 {
                    (means[stream] - centre) * self.streams[stream].count / per_stream
                } else {
                    0.0
                }
            };
            mean_and_error(std::array::from_fn(deviation))
        };
        let first = self.streams.iter().position(|values| values.count > 0.0).map_or(0.0, |stream| means[stream]);
        let value = first + weighted(first).0;
        Measured { value, error: weighted(value).1 }
    }

    /// The mean.
    pub fn mean(&self) -> Measured {
        let Measured { value, error } = self.weighted(|values| values.mean);
        let unseen = self.outlier(value).max((self.burst - 1.0) * value.abs());
        Measured { value, error: error.hypot(UNSEEN_EVENTS * unseen / self.count()) }
    }

    /// Whether most of the error of the mean is no spread, but the allowance for outliers.
    pub fn is_mostly_allowance(&self) -> bool {
        self.count() > 0.0 && self.mean().error > 2.0 * self.weighted(|values| values.mean).error
    }

    /// The standard deviation. One that is only rounding is 0.
    pub fn sd(&self) -> Measured {
        let mean = self.mean().value;
        let count = self.count();
        let variance = self.weighted(|values| values.squares / values.count + (values.mean - mean).powi(2));
        let sd = (variance.value * count / (count - 1.0).max(1.0)).sqrt();
        let value = if sd > 1e-9 * mean.abs() { sd } else { 0.0 };
        let unseen = self.outlier(mean).powi(2).max((self.burst - 1.0) * mean * mean);
        let of_variance = variance.error.hypot(UNSEEN_EVENTS * unseen / count);
        // How far the root moves when the variance does by one error.
        Measured { value, error: of_variance / ((value * value + of_variance).sqrt() + value) }
    }

    /// The chance that a value `counts`. If none or few did, the error allows for some more.
    pub fn chance(&self, counts: impl Fn(f64) -> bool) -> Measured {
        let share = self.weighted(|values| {
            values.kept.iter().filter(|&&value| counts(value)).count() as f64 / values.kept.len() as f64
        });
        Measured { error: share.error.max(self.error_of_chance(share.value)), ..share }
    }

    /// The chance that a run's value in each of `samples` `counts`, given the place of its sample. They are quantities
    /// of the same runs, and there is one at least.
    pub fn joint_chance(samples: &[&Self], counts: impl Fn(usize, f64) -> bool) -> f64 {
        let of_stream = |(stream, values): (usize, &Values)| {
            let all_count = |run: &usize| {
                (0..).zip(samples).all(|(place, sample)| counts(place, sample.streams[stream].kept[*run]))
            };
            (0..values.kept.len()).filter(all_count).count() as f64 / values.kept.len().max(1) as f64 * values.count
        };
        samples[0].streams.iter().enumerate().map(of_stream).sum::<f64>() / samples[0].count()
    }

    /// The chance of each of `bins` bins, given the bin of a value. Values past the last are left out.
    pub fn histogram(&self, bins: usize, bin_of: impl Fn(f64) -> usize) -> Vec<Measured> {
        let mut chances = vec![0.0; bins];
        let count = self.count();
        for values in &self.streams {
            let weight = values.count / values.kept.len() as f64 / count;
            values
                .kept
                .iter()
                .filter_map(|&value| Some(bin_of(value)).filter(|&bin| bin < bins))
                .for_each(|bin| chances[bin] += weight);
        }
        chances.into_iter().map(|value| Measured { value, error: self.error_of_chance(value) }).collect()
    }

    /// The values that were kept, in order, each with the share of all values that are no further on.
    fn cumulative(&self) -> Vec<(f64, f64)> {
        let count = self.count();
        let weighted = self.streams.iter().flat_map(|values| {
            values.kept.iter().map(move |&value| (value, values.count / values.kept.len() as f64 / count))
        });
        let mut sorted: Vec<(f64, f64)> = weighted.collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        (1..sorted.len()).for_each(|index| sorted[index].1 += sorted[index - 1].1);
        sorted
    }

    /// The least value that a `share` of those seen are at or below, however few they are: for the end of an axis.
    pub fn seen_quantile(&self, share: f64) -> Option<f64> {
        (self.count() > 0.0).then(|| value_at(&self.cumulative(), share))
    }

    /// For each of `shares`, the least value that so many are at or below. `None` where too few were seen beyond it.
    pub fn quantiles(&self, shares: impl IntoIterator<Item = f64>) -> Vec<Option<Measured>> {
        let cumulative = self.cumulative();
        let quantile = |share: f64| {
            let value = value_at(&cumulative, share);
            let of_share = self.chance(|other| other <= value).error.max(self.error_of_chance(share));
            // How far it moves for each error of the share, on its longer side. It may jump, and a jump at k errors of
            // the share should then count as k errors, so the steepest of several counts.
            let slope = |errors: f64| {
                let [below, above] = [-errors, errors].map(|moved| value_at(&cumulative, share + moved * of_share));
                (above - value).max(value - below) / errors
            };
            let error = [2.0, 3.0, 4.0, 5.0].map(slope).into_iter().fold(0.0, f64::max);
            // One that no likely error moves is all but sure. That is not proved, so its error is not quite 0.
            let rounding = f64::EPSILON * value.abs().max(1.0);
            Measured { value, error: if error > 1e-8 * value.abs() { error } else { rounding } }
        };
        let is_seen = |share: f64| share.min(1.0 - share) * cumulative.len() as f64 >= MIN_BEYOND;
        shares.into_iter().map(|share| is_seen(share).then(|| quantile(share))).collect()
    }
}

/// The least of the `cumulative` values, of which there is one, that a `share` are at or below.
fn value_at(cumulative: &[(f64, f64)], share: f64) -> f64 {
    cumulative[cumulative.partition_point(|entry| entry.1 < share - 1e-12).min(cumulative.len() - 1)].0
}
