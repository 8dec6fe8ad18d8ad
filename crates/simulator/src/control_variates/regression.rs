//! The weights of the controls, by least squares over windows.
//!
//! Weights that were fitted to a run would fit its noise too, and bias it. So the runs are in two halves, and each half
//! is corrected with the weights of the other.

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::linalg::solvers::Solve;
use faer::{Accum, Mat, MatRef, Par, Side};

use super::controls::Controls;

/// Added to each column's sum of squares, in units of about one draw's innovation: a control that is seldom used gets
/// little weight.
const RIDGE: f64 = 0.5;

/// The same in proportion to that sum. Controls overlap, and the sums are only good to single precision.
const RELATIVE_RIDGE: f64 = 1e-5;

/// Windows of some runs. Single precision halves the time, and a weight needs few digits.
#[derive(Default)]
pub(crate) struct Windows {
    /// For each window: its controls, its covariates, and room for its figures.
    rows: Vec<f32>,
    figures: Vec<f64>,
    count: usize,
}

impl Windows {
    pub fn push(&mut self, controls: &[f64], covariates: impl Iterator<Item = f64>, figures: &[f64]) {
        self.rows.extend(controls.iter().copied().chain(covariates).map(|value| value as f32));
        self.rows.extend(figures.iter().map(|_| 0.0));
        self.figures.extend_from_slice(figures);
        self.count += 1;
    }

    /// Multiplies the last `count` windows by `factor`. That leaves the weights that they point to as they are.
    pub fn scale_last(&mut self, count: usize, factor: f64) {
        let [rows, figures] = [self.rows.len(), self.figures.len()].map(|all| all - all / self.count * count);
        self.rows[rows..].iter_mut().for_each(|entry| *entry *= factor as f32);
        self.figures[figures..].iter_mut().for_each(|figure| *figure *= factor);
    }

    /// Once all the windows are in, puts the figures into the rows, and takes from every column its mean.
    ///
    /// The controls have a true mean of 0, but must be centred like the figures. Otherwise every weight would fall short
    /// by one part in the number of windows, and that part of the noise is often most of what is left.
    pub fn centre(&mut self) {
        let Some(figures) = self.figures.len().checked_div(self.count) else { return };
        let width = self.rows.len() / self.count;
        let columns = width - figures;
        let mut means = vec![0.0; width];
        for (row, window) in self.rows.chunks(width).zip(self.figures.chunks(figures)) {
            means.iter_mut().zip(&row[..columns]).for_each(|(sum, &entry)| *sum += f64::from(entry));
            means[columns..].iter_mut().zip(window).for_each(|(sum, figure)| *sum += figure);
        }
        means.iter_mut().for_each(|sum| *sum /= self.count as f64);
        for (row, window) in self.rows.chunks_mut(width).zip(self.figures.chunks(figures)) {
            row.iter_mut().zip(&means[..columns]).for_each(|(entry, &mean)| *entry -= mean as f32);
            let centred = window.iter().zip(&means[columns..]).map(|(figure, mean)| (figure - mean) as f32);
            row[columns..].iter_mut().zip(centred).for_each(|(entry, figure)| *entry = figure);
        }
        self.figures = Vec::new();
    }
}

pub(crate) struct Regression {
    /// The windows that each half has learnt from.
    pub windows: usize,
    controls: usize,
    /// Controls and covariates.
    columns: usize,
    halves: [Half; 2],
}

#[derive(Clone)]
struct Half {
    /// The lower triangle of the sums of products of the columns and the figures.
    products: Mat<f64>,
    /// A row for each control and then for each covariate, and a column for each figure.
    weights: Mat<f64>,
}

impl Regression {
    pub fn new(controls: &Controls, figures: usize) -> Self {
        let columns = controls.controls + controls.covariates;
        let controls = controls.controls;
        let width = if controls == 0 { 0 } else { columns + figures };
        let half = Half { products: Mat::zeros(width, width), weights: Mat::zeros(columns, figures) };
        Self { windows: 0, controls, columns, halves: [half.clone(), half] }
    }

    /// Whether more windows would still improve the weights by much.
    pub fn wants_more(&self) -> bool {
        self.controls > 0 && self.windows < 20 * self.columns.max(50)
    }

    /// By what share to let the runs grow at most. While the weights are rough, errors fall faster than they seem set
    /// to.
    pub fn safe_growth(&self) -> f64 {
        if self.windows < 5 * self.columns { 1.0 } else { f64::INFINITY }
    }

    /// Learns from the windows of each stream. The even streams are one half, and the odd ones the other.
    pub fn learn(&mut self, streams: Vec<Windows>) {
        let mut rows = [Vec::new(), Vec::new()];
        for (stream, windows) in streams.into_iter().enumerate() {
            self.windows += if stream % 2 == 0 { windows.count } else { 0 };
            rows[stream % 2].extend(windows.rows);
        }
        let [even, odd] = &mut self.halves;
        let columns = self.columns;
        if !rows[0].is_empty() {
            rayon::join(|| even.learn(&rows[0], columns), || odd.learn(&rows[1], columns));
        }
    }

    /// Subtracts the weighted `controls` from the leading `figures` of one stream. Any covariates that follow them are
    /// subtracted too.
    pub fn correct(&self, stream: usize, controls: &[f64], figures: &mut [f64]) {
        let weights = &self.halves[1 - stream % 2].weights;
        for (index, figure) in figures.iter_mut().enumerate().take(weights.ncols()).filter(|_| self.controls > 0) {
            let innovation: f64 =
                weights.col_as_slice(index).iter().zip(controls).map(|(weight, control)| weight * control).sum();
            // A figure too large for single precision is left as it is.
            *figure -= if innovation.is_finite() { innovation } else { 0.0 };
        }
    }
}

impl Half {
    fn learn(&mut self, rows: &[f32], columns: usize) {
        let width = self.products.nrows();
        let transposed = MatRef::from_column_major_slice(rows, width, rows.len() / width);
        let mut products = Mat::zeros(width, width);
        let lower = BlockStructure::TriangularLower;
        let full = BlockStructure::Rectangular;
        matmul(
            products.as_mut(),
            lower,
            Accum::Replace,
            transposed,
            full,
            transposed.transpose(),
            full,
            1.0_f32,
            Par::Seq,
        );
        for column in 0..columns {
            let added = self.products.col_as_slice_mut(column).iter_mut().zip(products.col_as_slice(column));
            added.skip(column).for_each(|(sum, &product)| *sum += f64::from(product));
        }

        let used: Vec<usize> = (0..columns).filter(|&column| self.products[(column, column)] > 0.0).collect();
        let entry = |row: usize, column: usize| {
            let product = self.products[(used[row.max(column)], used[row.min(column)])];
            if row == column { product * (1.0 + RELATIVE_RIDGE) + RIDGE } else { product }
        };
        // If rounding spoils the factorisation, the earlier weights still serve.
        let Ok(factors) = Mat::from_fn(used.len(), used.len(), entry).llt(Side::Lower) else { return };
        let solved = factors.solve(Mat::from_fn(used.len(), width - columns, |row, figure| {
            self.products[(columns + figure, used[row])]
        }));
        for (row, &column) in used.iter().enumerate() {
            (0..solved.ncols()).for_each(|figure| self.weights[(column, figure)] = solved[(row, figure)]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A figure that is 7 and three times a control is left at 7, however few windows each stream has.
    #[test]
    fn a_figure_that_the_controls_explain_loses_all_its_noise() {
        let controls = Controls { controls: 1, ..Controls::default() };
        let stream = |stream: usize| {
            let mut windows = Windows::default();
            for window in 0..2 {
                let control = 100.0 * ((7 * stream + 3 * window) as f64).sin();
                windows.push(&[control], std::iter::empty(), &[7.0 + 3.0 * control]);
            }
            windows.centre();
            windows
        };
        let mut regression = Regression::new(&controls, 1);
        regression.learn((0..64).map(stream).collect());
        let mut figures = [7.0 + 3.0 * 10.0];
        regression.correct(0, &[10.0], &mut figures);
        // The ridge takes a few parts in 100,000 from the weight.
        assert!((figures[0] - 7.0).abs() < 1e-3, "{figures:?}");
    }
}
