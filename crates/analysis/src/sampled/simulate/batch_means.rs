//! Means and standard errors from equal batches.

use procchain_model::internal::{Rules, Totals, counted};

use crate::results::averages::Averages;
use crate::results::from_totals::averages;

/// Running sums over the batches so far.
#[derive(Default)]
pub(super) struct BatchMeans {
    batches: f64,
    /// Welford's running mean and sum of squared deviations, for each figure.
    moments: Vec<(f64, f64)>,
    /// Each figure in the last batch, and its sum of squared changes from batch to batch.
    changes: Vec<(f64, f64)>,
    /// For each proc, its name and each batch's `[procs, attempts]` a minute.
    rates: Vec<(String, Vec<[f64; 2]>)>,
}

impl BatchMeans {
    pub fn add(&mut self, batch: Averages) {
        let figures = batch.time_averages();
        if self.batches == 0.0 {
            self.moments = vec![(0.0, 0.0); figures.len()];
            self.changes = figures.iter().map(|&figure| (figure, 0.0)).collect();
            self.rates = batch.procs.keys().map(|name| (name.clone(), Vec::new())).collect();
        }
        self.batches += 1.0;
        for ((figure, (mean, squares)), (last, changes)) in
            figures.into_iter().zip(&mut self.moments).zip(&mut self.changes)
        {
            let deviation = figure - *mean;
            *mean += deviation / self.batches;
            *squares += deviation * (figure - *mean);
            *changes += (figure - *last).powi(2);
            *last = figure;
        }
        for ((_, rates), proc) in self.rates.iter_mut().zip(batch.procs.values()) {
            rates.push([proc.per_minute, proc.attempts_per_minute]);
        }
    }

    /// Signs that the standard errors are too small.
    pub fn doubts(&self, seconds: f64, independent: bool) -> Vec<String> {
        let mut doubts = Vec::new();
        for (name, rates) in &self.rates {
            let procs = (rates.iter().map(|rate| rate[0]).sum::<f64>() / self.batches * seconds / 60.0).round();
            if (1.0..100.0).contains(&procs) {
                doubts.push(format!(
                    "`{name}` fired only {}, so its standard errors are rough",
                    counted(procs.to_string(), "time")
                ));
            }
        }
        // Von Neumann's ratio is 2 for independent batches, and far less where neighbours are alike.
        let drifts = |(&(mean, squares), &(_, changes)): (&(f64, f64), &(f64, f64))| {
            squares > 1e-18 * mean * mean && changes < 0.7 * squares
        };
        if !independent && self.moments.iter().zip(&self.changes).any(drifts) {
            doubts.push("neighbouring batches are alike, so the standard errors may be too small".to_owned());
        }
        doubts
    }

    /// The estimates and their standard errors.
    pub fn finish(self, rules: &Rules<f64>) -> (Averages, Averages) {
        let standard_error = |squares: f64| (squares / (self.batches - 1.0) / self.batches).sqrt();
        let mut means = averages(&Totals::new(rules), rules, &1.0, |figure| figure);
        let mut errors = means.clone();
        for ((mean, error), moments) in means.time_averages_mut().zip(errors.time_averages_mut()).zip(&self.moments) {
            *mean = moments.0;
            *error = standard_error(moments.1);
        }
        for ((mean, error), (_, rates)) in means.procs.values_mut().zip(errors.procs.values_mut()).zip(&self.rates) {
            if mean.attempts_per_minute > 0.0 {
                // The delta method for a ratio.
                let chance = mean.per_minute / mean.attempts_per_minute;
                let squares = rates.iter().map(|[procs, attempts]| (procs - chance * attempts).powi(2)).sum();
                mean.chance_per_attempt = Some(chance);
                error.chance_per_attempt = Some(standard_error(squares) / mean.attempts_per_minute);
            }
        }
        (means, errors)
    }
}
