//! What the shape of a chain tells of each method's cost, before any of it is spent.

use super::problem::Irreducible;

/// So few feedback states that condensing costs about as many sweeps as iterating.
const FEW_FEEDBACK_STATES: usize = 48;

/// So few operations, about a tenth of a second, that full relative accuracy is worth them.
const CHEAP: f64 = 1e8;

/// A state with more ways in or out than this is a *hub*. Elimination leaves hubs to the last, where a few cost little.
const HUB: usize = 64;
const FEW_HUBS: usize = 16;

/// With more states than this and many hubs, merely ordering them for elimination would take up to a minute.
const SLOW_TO_ORDER: usize = 20_000;

/// The widest cut through a chain whose elimination, at the cube of that, is within the budget.
const WIDEST_CUT: f64 = 3700.0;

/// The multiplications of elimination that take as long as the sweeps do for one state and one level.
const MULTIPLICATIONS_PER_SWEPT_STATE: f64 = 60.0;

/// With more levels than this, sweeps hardly ever converge within their limit.
const TOO_DEEP_TO_SWEEP: u32 = 400;

pub(super) fn condensing_is_cheap(chain: &Irreducible<f64>) -> bool {
    let feedback = chain.class.feedback.len();
    let operations = feedback as f64 * chain.columns.transitions() as f64 + (feedback as f64).powi(3) / 3.0;
    feedback <= FEW_FEEDBACK_STATES || operations <= CHEAP
}

/// Whether seven states in eight only count down, so that one sweep carries probability a long way.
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
            if widest as f64 > WIDEST_CUT {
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
    let as_sweeps = MULTIPLICATIONS_PER_SWEPT_STATE * chain.states() as f64 * f64::from(deepest);
    (cut <= WIDEST_CUT && cut.powi(3) <= as_sweeps) || deepest > TOO_DEEP_TO_SWEEP
}

/// Whether there are too many hubs to find out what a factorisation would cost.
pub(super) fn has_many_hubs(chain: &Irreducible<f64>) -> bool {
    chain.states() > SLOW_TO_ORDER
        && chain.columns.ways_in().into_iter().filter(|&ways| usize::from(ways) > HUB).count() > FEW_HUBS
}
