//! What is gathered on the way to one formula.

use indexmap::{IndexMap, IndexSet};
use procchain_model::Model;
use procchain_model::internal::{Comparison, Number, error};
use procchain_solver::internal::Columns;

use crate::algebra::formula::{Checks, Sym};
use crate::algebra::symbolic::{Symbolic, Writer};
use crate::common::error::Error;

/// The most products in a formula. Fifty states that all lead to one another take 42,000.
const MAX_PRODUCTS: usize = 120_000;

/// How far below 0 rounding may take a chance.
const SLACK: f64 = 1e-12;

pub(crate) struct Workings {
    pub writer: Writer,
    products: usize,
    /// Each open chance of a step.
    chances: IndexSet<Symbolic>,
    /// Each open chance of leaving a node, with the node in words. Where one is 0 the chain is another.
    leaving: IndexMap<Symbolic, String>,
}

pub(crate) fn too_large(reason: &str) -> Error {
    Error::TooLarge(error(format!("this chain is too large for an exact formula: {reason}")))
}

impl Workings {
    pub fn new(model: &Model) -> Self {
        Self { writer: Writer::new(model), products: 0, chances: IndexSet::new(), leaving: IndexMap::new() }
    }

    /// Counts `products` that are about to be worked out.
    pub fn spend(&mut self, products: usize) -> Result<(), Error> {
        self.products = self.products.saturating_add(products);
        if self.products > MAX_PRODUCTS { Err(too_large("it would run to many thousands of lines")) } else { Ok(()) }
    }

    pub fn add_chances(&mut self, columns: &Columns<Symbolic>) {
        let chances = (0..columns.states()).flat_map(|state| columns.column(state).1);
        for chance in chances.filter(|chance| chance.is_open()) {
            if !self.chances.contains(chance) {
                self.chances.insert(chance.clone());
            }
        }
    }

    pub(super) fn add_leaving(&mut self, chance: &Symbolic, label: &str) {
        if chance.is_open() {
            self.leaving.entry(chance.clone()).or_insert_with(|| label.to_owned());
        }
    }

    /// The chances of the steps that the model's own params rule out, and others allow.
    pub fn idle_chances(&self) -> impl Iterator<Item = &Symbolic> {
        self.chances.iter().filter(|chance| chance.approx() <= f64::EPSILON)
    }

    /// Whether the formula took it that a node can be left, which other params could undo.
    pub fn rests_on_chances(&self) -> bool {
        !self.leaving.is_empty()
    }

    /// The conditions under which what has been written holds.
    pub fn checks(&mut self) -> Checks {
        let (lines, written) =
            self.writer.write(&Vec::from_iter(self.chances.iter().chain(self.leaving.keys()).cloned()));
        let is_chance = (Comparison::GreaterOrEqual, Sym::of_float(-SLACK), "a chance is in range".to_owned());
        let is_left = |label| (Comparison::Greater, Sym::from(0), format!("[{label}] can be left"));
        let tests = std::iter::repeat_n(is_chance, self.chances.len()).chain(self.leaving.values().map(is_left));
        let condition = |(value, (comparison, bound, meaning))| (Sym::compare(comparison, value, bound), meaning);
        Checks { lines, conditions: written.into_iter().zip(tests).map(condition).collect() }
    }
}
