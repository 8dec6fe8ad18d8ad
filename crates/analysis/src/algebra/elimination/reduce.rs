//! The elimination itself, and what can be read back from it.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use num_traits::{One, Zero};
use procchain_model::internal::Number;
use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::workings::Workings;
use crate::algebra::symbolic::Symbolic;
use crate::common::error::Error;

/// A node before all others, which leads only to the start.
const OUTSIDE: usize = usize::MAX;

/// A graph with every node eliminated but those that were to be kept, and those that can never be left.
pub(crate) struct Reduced<'a> {
    graph: &'a Graph,
    steps: Vec<Step>,
    /// The chance that each of the nodes that remain is the first of them to be reached.
    pub arrivals: BTreeMap<usize, Symbolic>,
}

/// A node as it was when it was eliminated.
struct Step {
    node: usize,
    /// Each node that led to it, with the chance of that move.
    inflows: Vec<(usize, Symbolic)>,
    /// Its moves to other nodes, and their sum.
    exits: BTreeMap<usize, Symbolic>,
    leaving: Symbolic,
}

/// The moves between the nodes that remain. None leads from a node to itself.
struct Remaining {
    exits: FxHashMap<usize, BTreeMap<usize, Symbolic>>,
    sources: FxHashMap<usize, BTreeSet<usize>>,
}

/// Eliminates the nodes with the fewest neighbours first, which keeps the formula short (Markowitz, 1957).
pub(crate) fn reduce<'a>(
    graph: &'a Graph,
    kept: &BTreeSet<usize>,
    workings: &mut Workings,
) -> Result<Reduced<'a>, Error> {
    let mut remaining = Remaining::of(graph);
    let mut queue =
        BinaryHeap::from_iter(graph.nodes.keys().map(|&node| Reverse((remaining.cost(node), Reverse(node)))));
    let mut steps = Vec::new();
    while let Some(Reverse((cost, Reverse(node)))) = queue.pop() {
        let can_go = !kept.contains(&node) && remaining.exits.get(&node).is_some_and(|exits| !exits.is_empty());
        // A node is queued again whenever its cost changes.
        if can_go && cost == remaining.cost(node) {
            workings.spend(cost)?;
            let step = remaining.eliminate(node, graph, workings);
            let neighbours = step.inflows.iter().map(|inflow| inflow.0).chain(step.exits.keys().copied());
            queue.extend(
                neighbours.filter(|&node| node != OUTSIDE).map(|node| Reverse((remaining.cost(node), Reverse(node)))),
            );
            steps.push(step);
        }
    }
    let arrivals = remaining.exits.remove(&OUTSIDE).unwrap_or_default();
    for (node, chance) in &arrivals {
        workings.writer.note(chance, "c", || format!("chance of ever reaching [{}]", graph.nodes[node].label));
    }
    Ok(Reduced { graph, steps, arrivals })
}

impl Remaining {
    fn of(graph: &Graph) -> Self {
        let mut remaining = Self {
            exits: graph.nodes.keys().chain([&OUTSIDE]).map(|&node| (node, BTreeMap::new())).collect(),
            sources: graph.nodes.keys().map(|&node| (node, BTreeSet::new())).collect(),
        };
        remaining.add(OUTSIDE, graph.start, Symbolic::one);
        for (&source, node) in &graph.nodes {
            node.moves.iter().for_each(|(&target, chance)| remaining.add(source, target, || chance.clone()));
        }
        remaining
    }

    fn add(&mut self, source: usize, target: usize, chance: impl FnOnce() -> Symbolic) {
        if source != target {
            *self.exits.entry(source).or_default().entry(target).or_insert_with(Symbolic::zero) += &chance();
            self.sources.entry(target).or_default().insert(source);
        }
    }

    /// The products that eliminating `node` takes.
    fn cost(&self, node: usize) -> usize {
        self.sources[&node].len() * self.exits[&node].len()
    }

    fn eliminate(&mut self, node: usize, graph: &Graph, workings: &mut Workings) -> Step {
        let label = |node: usize| graph.nodes.get(&node).map_or("the pull", |node| &node.label);
        let exits = self.exits.remove(&node).unwrap_or_default();
        for (&target, chance) in &exits {
            workings.writer.note(chance, "a", || {
                format!("chance of [{}] to [{}], once the states between are cut out", label(node), label(target))
            });
            self.sources.entry(target).or_default().remove(&node);
        }
        let leaving = Symbolic::total(exits.values().cloned());
        workings
            .writer
            .note(&leaving, "s", || format!("chance of moving on from [{}] before coming back", label(node)));
        workings.add_leaving(&leaving, label(node));

        let mut inflows = Vec::new();
        for source in self.sources.remove(&node).unwrap_or_default() {
            let entering = self.exits.entry(source).or_default().remove(&node).unwrap_or_else(Symbolic::zero);
            let entries = entering.clone() / &leaving;
            exits.iter().for_each(|(&target, chance)| self.add(source, target, || entries.clone() * chance));
            inflows.push((source, entering));
        }
        Step { node, inflows, exits, leaving }
    }
}

impl Reduced<'_> {
    /// The mean ticks in each eliminated node on the way from the start to one that remains.
    pub fn ticks_on_the_way(&self, workings: &mut Workings) -> BTreeMap<usize, Symbolic> {
        self.ticks([OUTSIDE], "on the way", workings)
    }

    /// The mean ticks in each node from one entry into the node that remains of its closed class to the next.
    pub(super) fn ticks_in_a_cycle(&self, workings: &mut Workings) -> BTreeMap<usize, Symbolic> {
        self.ticks(self.arrivals.keys().copied(), "in one cycle", workings)
    }

    /// Those that follow one entry into each of `origins`.
    fn ticks(
        &self,
        origins: impl IntoIterator<Item = usize>,
        when: &str,
        workings: &mut Workings,
    ) -> BTreeMap<usize, Symbolic> {
        let mut entries = BTreeMap::from_iter(origins.into_iter().map(|node| (node, Symbolic::one())));
        for Step { node, inflows, leaving, .. } in self.steps.iter().rev() {
            let arrivals = inflows.iter().filter_map(|(source, chance)| Some(entries.get(source)?.clone() * chance));
            let own = Symbolic::total(arrivals) / leaving;
            workings.writer.note(&own, "w", || format!("visits to [{}] {when}", self.graph.nodes[node].label));
            entries.insert(*node, own);
        }
        entries
            .into_iter()
            .filter_map(|(node, entries)| Some((node, entries * &self.graph.nodes.get(&node)?.stay)))
            .collect()
    }

    /// The chance of reaching `goal`, which remains, from each node that has any.
    pub fn chances_of(&self, goal: usize, workings: &mut Workings) -> BTreeMap<usize, Symbolic> {
        let mut chances = BTreeMap::from([(goal, Symbolic::one())]);
        for Step { node, exits, leaving, .. } in self.steps.iter().rev() {
            let own =
                Symbolic::total(exits.iter().filter_map(|(target, step)| Some(step.clone() * chances.get(target)?)))
                    / leaving;
            workings.writer.note(&own, "h", || format!("chance of the goal from [{}]", self.graph.nodes[node].label));
            chances.insert(*node, own);
        }
        chances
    }
}
