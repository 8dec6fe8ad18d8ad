//! The order in which LU eliminates the states, and what it will then cost, found before any factor is stored.
//!
//! Eliminating a state joins each state that leads to it with each that it leads to. The new entries are *fill*, and
//! the order decides how much there is.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::problem::Irreducible;
use super::shape::{has_countdowns, has_many_hubs};
use crate::budget::{Budget, Cost, Outlook, price};

/// A state with this many ways in, such as a buff just refreshed, causes fill unless it is eliminated late.
const MANY_SOURCES: u8 = 12;

/// The most states to eliminate last. They end up as a dense block, which then takes 300 MB and most of a minute.
const MAX_LATE_STATES: usize = 5000;

/// The mean width of a band that is quicker to eliminate as it stands than to reorder.
const THIN_BAND: f64 = 8.0;

/// From so many multiplications for each entry on, dense blocks repay their overhead. This is CHOLMOD's rule (Chen,
/// Davis, Hager and Rajamanickam, ACM TOMS 35, 2008).
const DENSE_ENOUGH: f64 = 40.0;

/// The work of a multiplication in dense blocks. Their order has about twice as many as the one that is counted.
const IN_BLOCKS: f64 = 2.0 * price::DENSE;

/// The work of finding and storing an entry of the lower factor and its mirror image in the upper, and their memory.
const ENTRY: Cost = Cost { work: 60.0, bytes: 24.0 };

/// How to factorise one chain.
pub(super) struct Elimination {
    pub order: Vec<u32>,
    pub cost: Cost,
    /// Whether that is a count, and not a loose upper bound.
    is_counted: bool,
    /// Whether the factors have dense blocks, for which faer finds a quicker order of its own.
    has_dense_blocks: bool,
    /// The states with [many ways in](MANY_SOURCES).
    crowded: Vec<usize>,
}

impl Elimination {
    /// `None` if the factors would be too dense to consider.
    pub fn of(chain: &Irreducible<f64>) -> Option<Self> {
        if let Some(banded) = (chain.class.feedback.len() > MAX_LATE_STATES).then(|| Self::banded(chain)).flatten() {
            return Some(banded);
        }
        let mut sources = chain.columns.ways_in();
        let crowded = Vec::from_iter((0..chain.states()).filter(|&state| sources[state] >= MANY_SOURCES));
        if crowded.len() > MAX_LATE_STATES {
            return None;
        }
        chain.class.feedback.iter().for_each(|&state| sources[state as usize] = MANY_SOURCES);
        let (early, late): (Vec<u32>, Vec<u32>) =
            chain.class.order.iter().partition(|&&state| sources[state as usize] < MANY_SOURCES);
        let has_few_late_states = late.len() <= MAX_LATE_STATES;
        if (has_few_late_states && has_countdowns(chain)) || has_many_hubs(chain) {
            return Some(Self { has_dense_blocks: !has_few_late_states, ..Self::countdowns_first(chain, early, late) });
        }
        Self::by_minimum_degree(chain, crowded)
    }

    /// Whether to begin.
    pub fn fits(&self, budget: &Budget) -> bool {
        if self.is_counted { budget.affords(self.cost) } else { budget.check(self.cost, Outlook::Bounded).is_ok() }
    }

    /// Whether to leave the order to faer, once the equation of `pin` is dropped. It makes room for any choice of
    /// pivots, and so takes all the sources of one state to be joined, which for a crowded state means a dense block.
    pub fn suits_blocks(&self, pin: usize) -> bool {
        self.has_dense_blocks && self.crowded.iter().all(|&state| state == pin)
    }

    /// For factors of so many `entries`, which take this `work` to multiply out.
    fn in_order(order: Vec<u32>, entries: f64, work: f64) -> Self {
        let cost = Cost { work: work + entries * ENTRY.work, bytes: entries * ENTRY.bytes };
        Self { order, cost, is_counted: true, has_dense_blocks: false, crowded: Vec::new() }
    }

    /// Sweep order, if each state's neighbours are close to it there, as in a queue. Nothing outside that band fills.
    fn banded(chain: &Irreducible<f64>) -> Option<Self> {
        let mut places = vec![0; chain.states()];
        chain.class.order.iter().zip(0_u32..).for_each(|(&state, place)| places[state as usize] = place);
        let mut reach_back = vec![0; chain.states()];
        for (state, &from) in places.iter().enumerate() {
            for to in chain.columns.moves(state).map(|(target, _)| places[target]) {
                let later = &mut reach_back[from.max(to) as usize];
                *later = from.abs_diff(to).max(*later);
            }
        }
        let entries: f64 = reach_back.into_iter().map(f64::from).sum();
        (entries <= THIN_BAND * chain.states() as f64)
            .then(|| Self::in_order(chain.class.order.clone(), entries, entries * THIN_BAND * price::STEP))
    }

    /// The `early` states are triangular, and fill only the columns of the `late` ones, which they feed.
    fn countdowns_first(chain: &Irreducible<f64>, mut early: Vec<u32>, late: Vec<u32>) -> Self {
        let (block, transitions) = (late.len() as f64, chain.columns.transitions() as f64);
        let multiplications = block * transitions + block.powi(3) / 3.0;
        early.extend(late);
        Self { is_counted: false, ..Self::in_order(early, transitions + block * block, multiplications * price::DENSE) }
    }

    /// Approximate minimum degree (Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl. 17, 1996), which counts its
    /// fill.
    fn by_minimum_degree(chain: &Irreducible<f64>, crowded: Vec<usize>) -> Option<Self> {
        let states = chain.states();
        let (starts, targets) = chain.columns.pattern();
        let pattern = SymbolicSparseColMatRef::new_unsorted_checked(states, states, starts, None, targets);
        let mut order = vec![0_u32; states];
        let mut inverse = vec![0_u32; states];
        let mut scratch = MemBuffer::new(amd::order_maybe_unsorted_scratch::<u32>(states, targets.len()));
        let stack = MemStack::new(&mut scratch);
        let count =
            amd::order_maybe_unsorted(&mut order, &mut inverse, pattern, amd::Control::default(), stack).ok()?;
        let has_dense_blocks = count.n_mult_subs_lu > DENSE_ENOUGH * count.n_div;
        let each = if has_dense_blocks && crowded.is_empty() { IN_BLOCKS } else { price::STEP };
        Some(Self { has_dense_blocks, crowded, ..Self::in_order(order, count.n_div, count.n_mult_subs_lu * each) })
    }
}
