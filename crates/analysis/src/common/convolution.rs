//! The sum of several independent counts that have one distribution.

use procchain_model::internal::{Explain, error};

use super::error::Error;

/// Chances below this are dropped from both ends of a distribution.
const NEGLIGIBLE: f64 = 1e-22;

/// The most products for adding two counts: about a second of work.
const MAX_PRODUCTS: f64 = 2e9;

/// The chances of neighbouring counts.
#[derive(Clone)]
struct Window {
    first: usize,
    chances: Vec<f64>,
}

impl Window {
    /// Without what is negligible, or past the `highest` count.
    fn trimmed(mut self, highest: usize) -> Self {
        self.chances.truncate(highest.saturating_add(1).saturating_sub(self.first));
        let matters = |chance: &f64| *chance > NEGLIGIBLE;
        self.chances.truncate(self.chances.iter().rposition(matters).map_or(0, |last| last + 1));
        let dropped = self.chances.iter().position(matters).unwrap_or(0);
        Self { first: self.first + dropped, chances: self.chances.split_off(dropped) }
    }

    fn plus(&self, other: &Self, highest: usize) -> Result<Self, Error> {
        if self.chances.len() as f64 * other.chances.len() as f64 > MAX_PRODUCTS {
            let report = error("adding up the counts of so many fights is past the limit on work");
            return Err(Error::TooLarge(report.help("use a part of the fights")));
        }
        let mut chances = vec![0.0; self.chances.len() + other.chances.len()];
        for (shift, own) in self.chances.iter().enumerate() {
            chances[shift..].iter_mut().zip(&other.chances).for_each(|(sum, theirs)| *sum += own * theirs);
        }
        Ok(Self { first: self.first.saturating_add(other.first), chances }.trimmed(highest))
    }
}

/// The chances that the sum of so many `copies` is at most, and at least, `total`. `chances` are those of one copy,
/// from a count of 0, and may stop at `total`. Both tails are good to about 1e-14, however small they are.
pub(crate) fn tails_of_sum(chances: Vec<f64>, mut copies: u64, total: usize) -> Result<[f64; 2], Error> {
    let mut doubled = Window { first: 0, chances }.trimmed(total);
    let mut sum = Window { first: 0, chances: vec![1.0] };
    while copies > 0 {
        if copies % 2 == 1 {
            sum = sum.plus(&doubled, total)?;
        }
        copies /= 2;
        if copies > 0 {
            doubled = doubled.plus(&doubled, total)?;
        }
    }
    let at_most: f64 = sum.chances.iter().sum();
    let fewer: f64 = sum.chances.iter().take(total.saturating_sub(sum.first)).sum();
    Ok([at_most.min(1.0), (1.0 - fewer).max(0.0)])
}

#[cfg(test)]
mod tests {
    use super::tails_of_sum;

    #[test]
    fn tosses_of_a_coin_add_up_to_the_binomial() {
        let ways = [1.0, 7.0, 21.0, 35.0, 35.0, 21.0, 7.0, 1.0, 0.0];
        for heads in 0..ways.len() {
            let expected = [&ways[..=heads], &ways[heads..]].map(|ways| ways.iter().sum::<f64>() / 128.0);
            assert_eq!(tails_of_sum(vec![0.5, 0.5], 7, heads).unwrap(), expected);
        }
    }
}
