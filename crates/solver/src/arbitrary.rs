//! Starting vectors with no pattern.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Numbers in `[0, 1)`, the same on every run, for vectors that must have a part in every mode of a chain.
pub(crate) fn arbitrary_numbers() -> impl Iterator<Item = f64> {
    let mut generator = Xoshiro256PlusPlus::seed_from_u64(1);
    std::iter::repeat_with(move || generator.random())
}
