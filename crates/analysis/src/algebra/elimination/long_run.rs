//! The long run of any chain, periodic and reducible ones included.

use std::collections::BTreeMap;

use procchain_model::internal::Number;
use procchain_solver::internal::closed_classes_of_columns;

use super::graph::{Graph, LabelledChain};
use super::reduce::reduce;
use super::workings::Workings;
use crate::algebra::symbolic::Symbolic;
use crate::common::error::Error;

/// The steps taken to find a likely node.
const SCOUTING_STEPS: usize = 100;

/// A closed class, over one *cycle*: the time from one visit to a chosen node to the next.
pub(crate) struct ClassShare {
    /// The chance of ending up in it.
    pub chance: Symbolic,
    /// The mean ticks in each state. Those of a countdown are all given to its first.
    pub ticks: Vec<(usize, Symbolic)>,
    /// Their sum.
    pub cycle: Symbolic,
}

pub(crate) fn closed_class_shares(chain: &LabelledChain, workings: &mut Workings) -> Result<Vec<ClassShare>, Error> {
    let graph = Graph::of(chain, |_| false, workings)?;
    let classes = closed_classes_of_columns(chain.columns, chain.start);
    let nodes_of =
        |states: &[usize]| Vec::from_iter(states.iter().copied().filter(|state| graph.nodes.contains_key(state)));
    let classes = Vec::from_iter(classes.iter().map(|class| nodes_of(&class.states)));
    let roots = Vec::from_iter(classes.iter().map(|nodes| likely_node(&graph, nodes)));
    let reduced = reduce(&graph, &roots.iter().copied().collect(), workings)?;
    let ticks = reduced.ticks_in_a_cycle(workings);
    let share = |(nodes, root): (&Vec<usize>, usize)| {
        let ticks = Vec::from_iter(nodes.iter().map(|&node| (node, ticks[&node].clone())));
        let cycle = Symbolic::total(ticks.iter().map(|(_, ticks)| ticks.clone()));
        workings
            .writer
            .note(&cycle, "Z", || format!("mean ticks in one cycle, from [{}] back to it", graph.nodes[&root].label));
        ClassShare { chance: reduced.arrivals[&root].clone(), ticks, cycle }
    };
    Ok(classes.iter().zip(roots).map(share).collect())
}

/// One of `nodes`, a closed class, that is often entered at the model's own params. Visits for each visit to a very
/// rare one could overflow.
fn likely_node(graph: &Graph, nodes: &[usize]) -> usize {
    let mut chances = BTreeMap::from([(nodes[0], 1.0)]);
    for _ in 0..SCOUTING_STEPS {
        // What is there stays too, so that a rhythm does not matter.
        for (node, chance) in chances.clone() {
            for (&target, step) in &graph.nodes[&node].moves {
                *chances.entry(target).or_insert(0.0) += chance * step.approx();
            }
        }
    }
    chances.into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(nodes[0], |likeliest| likeliest.0)
}
