//! A chain with each countdown condensed into one node.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use procchain_model::internal::Number;
use procchain_solver::internal::Columns;

use super::workings::Workings;
use crate::algebra::symbolic::Symbolic;
use crate::common::error::Error;

/// A shorter countdown reads better state by state.
const SHORTEST_COUNTDOWN: u64 = 3;

/// Below this chance of leaving a countdown on each tick, 1 − qⁿ would lose too many digits.
const SMALLEST_LEAK: f64 = 1e-4;

/// A chain, with what must be known of its states.
pub(crate) struct LabelledChain<'a> {
    pub columns: &'a Columns<Symbolic>,
    pub start: usize,
    pub label: &'a dyn Fn(usize) -> String,
    /// Whether two states earn the same, so that their visits may be counted together.
    pub are_alike: &'a dyn Fn(usize, usize) -> bool,
}

/// The nodes, each under the number of its first state.
pub(crate) struct Graph {
    pub(super) nodes: BTreeMap<usize, Node>,
    pub(super) start: usize,
}

pub(super) struct Node {
    pub label: String,
    /// The chance of each node that can come next.
    pub moves: BTreeMap<usize, Symbolic>,
    /// The mean ticks that one entry into it lasts.
    pub stay: Symbolic,
}

/// States in a row. Each goes on to the next with the same chance, and has the same other moves.
struct Countdown<'a> {
    /// All but the first.
    later_states: Vec<usize>,
    goes_on: &'a Symbolic,
    exits: Vec<(usize, &'a Symbolic)>,
    /// Where the last goes on to.
    end: usize,
}

impl Graph {
    /// What can be reached from the start. A state that `is_end` leads nowhere.
    pub fn of(chain: &LabelledChain, is_end: impl Fn(usize) -> bool, workings: &mut Workings) -> Result<Self, Error> {
        let LabelledChain { columns, start, .. } = *chain;
        let reached = columns.reach([start], |state| !is_end(state));
        let mut inflows = vec![0_usize; columns.states()];
        inflows[start] = 1;
        let moves = reached.iter().filter(|&&state| !is_end(state)).flat_map(|&state| columns.moves(state));
        moves.for_each(|(target, _)| inflows[target] += 1);
        let is_inner = |state: usize| inflows[state] == 1 && state != start && !is_end(state);

        let mut is_condensed = vec![false; columns.states()];
        let mut nodes = BTreeMap::new();
        // The first state of a countdown is reached before the rest.
        for state in reached {
            if is_condensed[state] {
                continue;
            }
            let moves =
                columns.moves(state).filter(|_| !is_end(state)).map(|(target, chance)| (target, chance.clone()));
            let mut node = Node { label: (chain.label)(state), moves: moves.collect(), stay: Symbolic::one() };
            workings.spend(1 + node.moves.len())?;
            for (&target, chance) in &node.moves {
                workings.writer.note(chance, "p", || {
                    format!("chance of a step from [{}] to [{}]", node.label, (chain.label)(target))
                });
            }
            if let Some(countdown) =
                node.moves.keys().find_map(|&next| Countdown::through(chain, [state, next], is_inner))
            {
                countdown.later_states.iter().for_each(|&later| is_condensed[later] = true);
                node = countdown.into_node(&node.label, workings);
            }
            nodes.insert(state, node);
        }
        Ok(Self { nodes, start })
    }
}

impl<'a> Countdown<'a> {
    /// The one that begins with these two states, if it is long enough.
    fn through(
        chain: &LabelledChain<'a>,
        [first, second]: [usize; 2],
        is_inner: impl Fn(usize) -> bool,
    ) -> Option<Self> {
        let may_follow = |state| is_inner(state) && (chain.are_alike)(first, state);
        let goes_on = chain.columns.moves(first).find(|&(target, _)| target == second && may_follow(second))?.1;
        let exits = chain.columns.moves(first).filter(|&(target, _)| target != second).collect();
        let mut countdown = Self { later_states: Vec::new(), goes_on, exits, end: second };
        while may_follow(countdown.end) {
            let moves = || chain.columns.moves(countdown.end);
            let mut own = moves().filter(|step| !countdown.exits.contains(step));
            match (own.next(), own.next()) {
                (Some((next, chance)), None) if chance == goes_on && moves().count() == countdown.exits.len() + 1 => {
                    countdown.later_states.push(std::mem::replace(&mut countdown.end, next));
                }
                _ => break,
            }
        }
        (countdown.ticks() >= SHORTEST_COUNTDOWN).then_some(countdown)
    }

    fn ticks(&self) -> u64 {
        self.later_states.len() as u64 + 1
    }

    fn into_node(self, first_label: &str, workings: &mut Workings) -> Node {
        let ticks = self.ticks();
        let label = format!("{ticks} ticks from {first_label}");
        let runs_out = power(self.goes_on, ticks);
        workings.writer.note(&runs_out, "q", || format!("chance that [{label}] run out"));
        let is_cut_short = Symbolic::one() - &runs_out;
        let leak = Symbolic::total(self.exits.iter().map(|exit| exit.1.clone()));
        let leaks_well = leak.approx() >= SMALLEST_LEAK;
        let stay = if leaks_well { is_cut_short.clone() / leak } else { geometric_sum(self.goes_on, ticks) };
        workings.writer.note(&stay, "n", || format!("mean ticks that [{label}] last"));
        let mut moves: BTreeMap<_, _> = match self.exits[..] {
            [(only, _)] if leaks_well => [(only, is_cut_short)].into(),
            _ => self.exits.iter().map(|&(target, chance)| (target, chance.clone() * &stay)).collect(),
        };
        *moves.entry(self.end).or_insert_with(Symbolic::zero) += &runs_out;
        Node { label, moves, stay }
    }
}

fn power(base: &Symbolic, exponent: u64) -> Symbolic {
    base.power(&Symbolic::whole(exponent)).unwrap_or_else(|_| unreachable!("floats have every power"))
}

/// 1 + q + … + qⁿ⁻¹, by halving n, which subtracts nothing.
fn geometric_sum(ratio: &Symbolic, terms: u64) -> Symbolic {
    match terms {
        1 => Symbolic::one(),
        _ if terms.is_multiple_of(2) => geometric_sum(ratio, terms / 2) * (Symbolic::one() + power(ratio, terms / 2)),
        _ => Symbolic::one() + geometric_sum(ratio, terms - 1) * ratio,
    }
}
