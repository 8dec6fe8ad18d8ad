//! The constant of Dota's pseudo-random distribution.

use crate::number::Number;

/// The C for which a chance of `min(1, n·C)` on the n-th attempt makes `share` of all attempts succeed, or `None` if
/// `S` cannot hold it.
pub(crate) fn constant<S: Number>(share: &S) -> Option<S> {
    if share.is_zero() {
        return Some(S::zero());
    }
    // From C = 1/2 up the second attempt is certain, so 1 / share = 2 − C.
    if share.clone() * &S::whole(3) >= S::whole(2) {
        return Some(S::whole(2) - &(S::one() / share));
    }
    (!S::EXACT).then(|| S::from_float(bisect(share.approx())))
}

fn bisect(share: f64) -> f64 {
    // The mean wait is about √(π / 2C), so C lies between these.
    let mut low = share * share / 2.0;
    let mut high = (2.0 * share * share).min(share);
    loop {
        let middle = low.midpoint(high);
        if middle <= low || middle >= high {
            return high;
        }
        if mean_attempts(middle) * share > 1.0 { low = middle } else { high = middle }
    }
}

fn mean_attempts(constant: f64) -> f64 {
    let mut sum = 0.0;
    let mut surviving = 1.0;
    let mut attempt = 1.0;
    while surviving > 1e-20 {
        sum += surviving;
        surviving *= 1.0 - attempt * constant;
        attempt += 1.0;
    }
    sum
}

#[cfg(test)]
mod tests {
    /// Liquipedia, "Random Distribution".
    #[test]
    fn the_published_constants_are_reproduced() {
        for (share, published) in [(0.1, 0.014745844781072676), (0.25, 0.08474409185231699), (0.7, 4.0 / 7.0)] {
            assert!((super::constant(&share).unwrap() / published - 1.0_f64).abs() < 1e-14);
        }
    }
}
