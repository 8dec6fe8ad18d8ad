//! Dense powers of a small chain by repeated squaring. Nothing is subtracted, so tiny chances survive.

use nalgebra::{DMatrix, DVector};

use crate::budget::price;
use crate::columns::Columns;

/// The powers `P^(2^j)`, as far as they have been needed.
pub(crate) struct Squares(Vec<DMatrix<f64>>);

impl Squares {
    /// The most steps that can be taken at once.
    pub const MAX_STEPS: f64 = 4e18;

    /// What squaring costs, in the operations of sparse steps. `None` if it would take too much memory.
    pub fn cost(columns: &Columns<f64>) -> Option<f64> {
        (columns.states() <= 1000).then(|| 2.0 * (columns.states() as f64).powi(3) + 2e5)
    }

    pub fn new(columns: &Columns<f64>) -> Self {
        Self(vec![dense(columns)])
    }

    /// `P^steps·vector`.
    pub fn after(&mut self, steps: u64, vector: &[f64]) -> DVector<f64> {
        let bits = (u64::BITS - steps.leading_zeros()) as usize;
        while self.0.len() < bits {
            let last = &self.0[self.0.len() - 1];
            self.0.push(product(last, last));
        }
        (0..bits)
            .filter(|bit| steps >> bit & 1 == 1)
            .fold(DVector::from_column_slice(vector), |vector, bit| &self.0[bit] * vector)
    }
}

/// The least number of steps that `is_enough`, where any more are too. `None` as soon as that cannot tell.
pub(crate) fn least_steps(mut is_enough: impl FnMut(f64) -> Option<bool>) -> Option<f64> {
    let mut too_few = -1.0;
    let mut enough = 0.0_f64;
    while !is_enough(enough)? {
        too_few = enough;
        enough = Some((2.0 * enough).max(1.0)).filter(|more| more.is_finite())?;
    }
    loop {
        let middle = too_few.midpoint(enough).floor();
        if middle <= too_few || middle >= enough {
            return Some(enough);
        }
        *(if is_enough(middle)? { &mut enough } else { &mut too_few }) = middle;
    }
}

/// The most states for a dense power: a product then takes some 10^10 operations.
pub(crate) const MAX_DENSE_STATES: usize = 2000;

/// The work of [`after`]. `None` if there are too many states.
pub(crate) fn work_of_steps(columns: &Columns<f64>, steps: u64) -> Option<f64> {
    let products = f64::from(steps.max(2).ilog2());
    (columns.states() <= MAX_DENSE_STATES).then(|| products * (columns.states() as f64).powi(3) * price::DENSE)
}

/// `P^steps·vector`, in the memory of two squares.
pub(crate) fn after(columns: &Columns<f64>, vector: Vec<f64>, mut steps: u64) -> Vec<f64> {
    let (mut square, mut vector) = (dense(columns), DVector::from_vec(vector));
    while steps > 0 {
        if steps % 2 == 1 {
            vector = &square * vector;
        }
        steps /= 2;
        if steps > 0 {
            square = product(&square, &square);
        }
    }
    vector.data.into()
}

/// `P^exponent`.
pub(crate) fn power(columns: &Columns<f64>, mut exponent: u64) -> DMatrix<f64> {
    let mut square = dense(columns);
    let mut power = None;
    while exponent > 0 {
        if exponent % 2 == 1 {
            power = Some(power.map_or_else(|| square.clone(), |power| product(&power, &square)));
        }
        exponent /= 2;
        if exponent > 0 {
            square = product(&square, &square);
        }
    }
    power.unwrap_or_else(|| DMatrix::identity(columns.states(), columns.states()))
}

/// The stationary distribution of an irreducible chain and a bound on its L1 error, from squaring until the columns
/// are within `aim` of each other. The distribution is a mixture of the columns, so it is as close to each.
pub(super) fn limit(columns: &Columns<f64>, aim: f64) -> (Vec<f64>, f64) {
    // Pausing half the time removes any period and keeps the distribution.
    let mut power = (dense(columns) + DMatrix::identity(columns.states(), columns.states())) / 2.0;
    let mut spread = 2.0;
    for _ in 0..f64::MAX_EXP {
        power = product(&power, &power);
        spread = power.column_iter().map(|column| (column - power.column(0)).lp_norm(1)).fold(0.0, f64::max);
        if spread <= aim {
            break;
        }
    }
    (power.column(0).iter().copied().collect(), spread)
}

fn dense(columns: &Columns<f64>) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(columns.states(), columns.states());
    for from in 0..columns.states() {
        columns.moves(from).for_each(|(to, &chance)| matrix[(to, from)] = chance);
    }
    matrix
}

/// Rescales the columns, or each squaring would double the error in their sums.
fn product(a: &DMatrix<f64>, b: &DMatrix<f64>) -> DMatrix<f64> {
    let mut product = a * b;
    for mut column in product.column_iter_mut() {
        column /= column.sum();
    }
    product
}
