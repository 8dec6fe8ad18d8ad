//! Many values of one quantity, such as a wait, and what can be said of its law.

use super::effort::STREAMS;
use super::pool::mean_and_error;
use super::unseen::UNSEEN_EVENTS;

/// The most values of one stream to keep for quantiles. The moments count them all.
const MAX_KEPT: usize = 1 << 14;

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
    kept: Vec<f64>,
}

impl Values {
    pub fn push(&mut self, value: f64) {
        self.merge_moments(1.0, value, 0.0);
        self.kept.extend((self.kept.len() < MAX_KEPT).then_some(value));
    }

    /// For a quantity whose quantiles will not be asked for.
    pub fn push_unkept(&mut self, value: f64) {
        self.merge_moments(1.0, value, 0.0);
    }

    /// Chan's update, which subtracts no large sums.
    fn merge_moments(&mut self, count: f64, mean: f64, squares: f64) {
        let (total, apart) = (self.count + count, mean - self.mean);
        if total > 0.0 {
            self.squares += squares + apart * apart * self.count * count / total;
            (self.mean, self.count) = (self.mean + apart * count / total, total);
        }
    }
}

/// The values of one quantity. They may depend on each other within a stream.
#[derive(Debug, Clone)]
pub struct Sample(Vec<Values>);

impl Default for Sample {
    fn default() -> Self {
        Self(vec![Values::default(); STREAMS])
    }
}

impl Sample {
    pub(super) fn add(&mut self, stream: usize, values: &Values) {
        let own = &mut self.0[stream];
        own.merge_moments(values.count, values.mean, values.squares);
        own.kept.extend(values.kept.iter().take(MAX_KEPT - own.kept.len()));
    }

    /// How many values there are.
    pub fn count(&self) -> f64 {
        self.0.iter().map(|values| values.count).sum()
    }

    /// The largest of the values that were kept; 0 if there are none.
    pub fn largest(&self) -> f64 {
        self.0.iter().flat_map(|values| &values.kept).copied().fold(0.0, f64::max)
    }

    /// The mean over all values of something whose mean in each stream is given.
    fn weighted(&self, of_stream: impl Fn(&Values) -> f64) -> Measured {
        let (means, per_stream) = (self.0.iter().map(of_stream).collect::<Vec<_>>(), self.count() / STREAMS as f64);
        let weighted = |centre: f64| {
            let deviation = |stream: usize| {
                if self.0[stream].count > 0.0 {
                    (means[stream] - centre) * self.0[stream].count / per_stream
                } else {
                    0.0
                }
            };
            mean_and_error(std::array::from_fn(deviation))
        };
        let first = self.0.iter().position(|values| values.count > 0.0).map_or(0.0, |stream| means[stream]);
        let value = first + weighted(first).0;
        Measured { value, error: weighted(value).1 }
    }

    /// The mean.
    pub fn mean(&self) -> Measured {
        self.weighted(|values| values.mean)
    }

    /// The standard deviation. One that is only rounding is 0.
    pub fn sd(&self) -> Measured {
        let (mean, count) = (self.mean().value, self.count());
        let variance = self.weighted(|values| values.squares / values.count + (values.mean - mean).powi(2));
        match (variance.value * count / (count - 1.0).max(1.0)).sqrt() {
            sd if sd > 1e-9 * mean.abs() => Measured { value: sd, error: variance.error / (2.0 * sd) },
            _ => Measured { value: 0.0, error: 0.0 },
        }
    }

    /// The chance that a value `counts`. If none or few did, the error allows for some more.
    pub fn chance(&self, counts: impl Fn(f64) -> bool) -> Measured {
        let share = self.weighted(|values| {
            values.kept.iter().filter(|&&value| counts(value)).count() as f64 / values.kept.len() as f64
        });
        Measured { error: share.error.max(error_of_chance(share.value, self.count())), ..share }
    }

    /// The chance of each of `bins` bins, given the bin of a value. Values past the last are left out.
    pub fn histogram(&self, bins: usize, bin_of: impl Fn(f64) -> usize) -> Vec<Measured> {
        let (mut chances, count) = (vec![0.0; bins], self.count());
        for values in &self.0 {
            let weight = values.count / values.kept.len() as f64 / count;
            values
                .kept
                .iter()
                .filter_map(|&value| Some(bin_of(value)).filter(|&bin| bin < bins))
                .for_each(|bin| chances[bin] += weight);
        }
        chances.into_iter().map(|value| Measured { value, error: error_of_chance(value, count) }).collect()
    }

    /// For each of `shares`, the least value that so many are at or below. Empty if there are no values.
    pub fn quantiles(&self, shares: &[f64]) -> Vec<Measured> {
        let count = self.count();
        let weighted = self.0.iter().flat_map(|values| {
            values.kept.iter().map(move |&value| (value, values.count / values.kept.len() as f64 / count))
        });
        let mut sorted: Vec<(f64, f64)> = weighted.collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        (1..sorted.len()).for_each(|index| sorted[index].1 += sorted[index - 1].1);
        let at = |share: f64| sorted[sorted.partition_point(|entry| entry.1 < share - 1e-12).min(sorted.len() - 1)].0;
        let quantile = |&share: &f64| {
            // Half of how far the quantile moves within two errors of the share either way, on its longer side.
            let value = at(share);
            let doubt = 2.0 * self.chance(|other| other <= value).error.max(error_of_chance(share, count));
            let error = (at(share + doubt) - value).max(value - at(share - doubt)) / 2.0;
            Measured { value, error: if error > 1e-8 * value.abs() { error } else { 0.0 } }
        };
        shares.iter().filter(|_| !sorted.is_empty()).map(quantile).collect()
    }
}
