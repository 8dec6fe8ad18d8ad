//! What each direct method would cost on a chain, found before any of it is spent.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::problem::Irreducible;

/// So few feedback states that condensing costs about as many sweeps as iterating.
const FEW_FEEDBACK_STATES: usize = 48;

/// So few operations, about a tenth of a second, that full relative accuracy is worth them.
const CHEAP: f64 = 1e8;

/// A state with more ways in or out than this is a hub. Elimination leaves hubs to the last, where a few cost little.
const HUB: usize = 64;
const FEW_HUBS: usize = 16;

/// The most multiplications and entries that a minimum-degree factorisation may have. That of `lu` has several times as
/// many, which is then some ten seconds and a gigabyte or two.
const MAX_MULTIPLICATIONS: f64 = 5e10;
const MAX_ENTRIES: f64 = 4e7;

pub(super) fn condensing_is_cheap(chain: &Irreducible<f64>) -> bool {
    let feedback = chain.class.feedback.len();
    let operations = feedback as f64 * chain.columns.transitions() as f64 + (feedback as f64).powi(3) / 3.0;
    feedback <= FEW_FEEDBACK_STATES || operations <= CHEAP
}

/// Whether most states only count down, so that one sweep carries probability a long way.
pub(super) fn has_countdowns(chain: &Irreducible<f64>) -> bool {
    8 * chain.class.feedback.len() < chain.states()
}

/// Whether a factorisation would beat sweeps.
///
/// Sort the states into levels by their distance from one of them. Sweeps need a pass over all states for about each
/// level. Elimination needs about the cube of the states that cut the chain in two. Queues and planes are deep and
/// narrow, and cubes and networks shallow and wide.
pub(super) fn is_narrow(chain: &Irreducible<f64>) -> bool {
    let columns = chain.columns;
    let ways_in = chain.columns.ways_in();
    let is_hub = |state: usize| columns.entries(state).len().max(ways_in[state].into()) > HUB;
    if (0..chain.states()).filter(|&state| is_hub(state)).count() > FEW_HUBS {
        return false;
    }
    let mut levels = vec![u32::MAX; chain.states()];
    let mut widest = 0;
    let mut deepest = 0;
    let mut longest_fall = 1;
    // Without its hubs, the chain may fall into pieces.
    for first in chain.class.order.iter().map(|&state| state as usize).filter(|&state| !is_hub(state)) {
        let mut current = Vec::from_iter((levels[first] == u32::MAX).then_some(first));
        let mut level = 0;
        current.iter().for_each(|&state| levels[state] = 0);
        while !current.is_empty() {
            widest = widest.max(current.len());
            level += 1;
            if (widest as f64).powi(3) > MAX_MULTIPLICATIONS {
                return false;
            }
            for state in std::mem::take(&mut current) {
                for (target, _) in columns.moves(state).filter(|&(target, _)| !is_hub(target)) {
                    if levels[target] == u32::MAX {
                        levels[target] = level;
                        current.push(target);
                    }
                    longest_fall = longest_fall.max(levels[state].saturating_sub(levels[target]));
                }
            }
        }
        deepest = deepest.max(level);
    }
    let cut = widest as f64 * f64::from(longest_fall);
    cut.powi(3) <= (60.0 * chain.states() as f64 * f64::from(deepest)).min(MAX_MULTIPLICATIONS)
        || (deepest > 400 && factors_fit(chain, 1.0))
}

/// Whether a symbolic factorisation stays within the share `patience` of the limits. On a large chain with many hubs,
/// finding that out would itself take a minute, and the answer is no.
pub(super) fn factors_fit(chain: &Irreducible<f64>, patience: f64) -> bool {
    let states = chain.states();
    let (starts, targets) = chain.columns.pattern();
    if states > 20_000 && chain.columns.ways_in().into_iter().filter(|&ways| usize::from(ways) > HUB).count() > FEW_HUBS
    {
        return false;
    }
    let pattern = SymbolicSparseColMatRef::new_unsorted_checked(states, states, starts, None, targets);
    let mut order = vec![0_u32; states];
    let mut inverse = vec![0_u32; states];
    let mut scratch = MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(states, targets.len()));
    let counted = amd::order_maybe_unsorted(
        &mut order,
        &mut inverse,
        pattern,
        amd::Control::default(),
        MemStack::new(&mut scratch),
    );
    counted.is_ok_and(|count| count.n_mult_subs_lu <= MAX_MULTIPLICATIONS * patience && count.n_div <= MAX_ENTRIES)
}
