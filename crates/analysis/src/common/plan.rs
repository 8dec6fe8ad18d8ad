//! The record of which methods were considered, and of why each was taken or passed over.
//!
//! A *task* is one question about one part of one *variant*: a model with the params and items that it has at one point
//! of a sweep, a fit or a ranking. Tasks run side by side, so the record is sorted before it is read.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use procchain_builder::internal::Part;
use procchain_model::Model;
use procchain_model::internal::{count, counted, rules_of, short, worn_items};
use procchain_solver::internal::Choice;
use serde::Serialize;

/// Collects the reasons for the methods that answer some questions. Clones share one record.
///
/// ```
/// # use procchain_analysis::{Analysis, Model, Options, Plan};
/// let coin = Model::parse(r#"(tick: 1, procs: [(name: "heads", roll: Chance(0.5))])"#)?;
/// let plan = Plan::default();
/// Analysis::of(&coin).with(&Options::default().with_plan(&plan)).long_run()?;
/// assert!(plan.take().iter().any(|decision| decision.method == "whole chain" && decision.taken));
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Plan(Arc<Mutex<IndexMap<Key, IndexSet<Step>>>>);

/// What came of one method. The methods and the reasons may change between releases.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Decision {
    /// Such as `long run`, `fight`, `gaps` or `until`.
    pub question: &'static str,
    /// The buffs, procs and triggers of the part that it was for. Empty for the whole model.
    pub part: Vec<String>,
    /// The points, rows or models that it holds for. Empty if it holds for all.
    pub at: Vec<String>,
    /// Such as `closed form`, `folded chain`, `whole chain`, `estimate`, or a method of the solver.
    pub method: &'static str,
    /// Whether it gave the answer.
    pub taken: bool,
    /// Why, or why not.
    pub reason: String,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
struct Key {
    question: &'static str,
    part: Vec<String>,
    variant: Arc<Variant>,
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
struct Variant {
    name: String,
    items: Vec<String>,
    /// The bits of each param's value.
    params: BTreeMap<String, u64>,
}

/// A method, whether it was taken, and why.
type Step = (&'static str, bool, String);

impl Variant {
    fn of(model: &Model) -> Self {
        let items = worn_items(model).iter().map(|item| {
            let name = item.name.as_deref().unwrap_or("an item");
            item.level.map_or_else(|| name.to_owned(), |level| format!("{name} at {}", short(level)))
        });
        let params = model.params().map(|(name, value)| (name.to_owned(), value.to_bits()));
        Self { name: model.name().to_owned(), items: items.collect(), params: params.collect() }
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.params.values().copied().map(f64::from_bits)
    }

    /// For each of `variants`, in order, what sets it apart.
    fn labels<'a>(variants: &[&'a Self]) -> IndexMap<&'a Self, String> {
        let names_differ = !variants.iter().map(|variant| &variant.name).all_equal();
        let items_differ = !variants.iter().map(|variant| &variant.items).all_equal();
        let varies = |name: &&String| {
            let values = || variants.iter().map(|variant| variant.params.get(*name));
            values().all(|value| value.is_some()) && !values().all_equal()
        };
        let varied = Vec::from_iter(variants.iter().take(1).flat_map(|first| first.params.keys()).filter(varies));
        let label = |variant: &Self| {
            let name = names_differ.then(|| variant.name.clone());
            let items = if variant.items.is_empty() { "no item".to_owned() } else { variant.items.join(" and ") };
            let params = varied.iter().map(|&name| format!("{name}={}", short(f64::from_bits(variant.params[name]))));
            name.into_iter().chain(items_differ.then_some(items)).chain(params).join(" ")
        };
        let in_order = variants.iter().sorted_by(|a, b| {
            let by_values = a.values().partial_cmp(b.values()).unwrap_or(std::cmp::Ordering::Equal);
            (&a.name, &a.items).cmp(&(&b.name, &b.items)).then(by_values)
        });
        in_order.map(|&variant| (variant, label(variant))).collect()
    }
}

impl Plan {
    /// The decisions so far, which it then forgets. Those about the parts come before those about the whole. Where
    /// several points or rows had the same ones, they are listed once.
    pub fn take(&self) -> Vec<Decision> {
        let tasks = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        let labels = Variant::labels(&Vec::from_iter(tasks.keys().map(|key| &*key.variant).unique()));
        let place =
            |key: &Key| (key.question, key.part.is_empty(), key.part.clone(), labels.get_index_of(&*key.variant));
        let mut alike: IndexMap<_, Vec<String>> = IndexMap::new();
        for (key, steps) in tasks.iter().sorted_by_cached_key(|(key, _)| place(key)) {
            let group = (key.question, &key.part, Vec::from_iter(steps));
            alike.entry(group).or_default().push(labels[&*key.variant].clone());
        }
        let mut decisions = Vec::new();
        for ((question, part, steps), at) in alike {
            let at = if at.len() == labels.len() { Vec::new() } else { at };
            decisions.extend(steps.into_iter().cloned().map(|(method, taken, reason)| Decision {
                question,
                part: part.clone(),
                at: at.clone(),
                method,
                taken,
                reason,
            }));
        }
        decisions
    }
}

/// Where the decisions of one task go, if anybody has asked for them.
pub(crate) struct Task(Option<(Plan, Key)>);

impl Task {
    /// A `question` about a whole `model`, or without one about a bare chain.
    pub fn new(plan: Option<&Plan>, question: &'static str, model: Option<&Model>) -> Self {
        let key = || Key { question, part: Vec::new(), variant: Arc::new(model.map(Variant::of).unwrap_or_default()) };
        Self(plan.map(|plan| (plan.clone(), key())))
    }

    /// The same about only one `part` of the `model`.
    pub fn of_part(mut self, model: &Model, part: Part) -> Self {
        if let Some((_, key)) = &mut self.0 {
            let rules = rules_of(model);
            let buffs = part.buffs().iter().map(|buff| &rules.buffs[buff].name);
            let procs = part.procs().iter().map(|proc| &rules.procs[proc].name);
            let triggers = part.triggers().iter().map(|trigger| &rules.triggers()[trigger].name);
            key.part = buffs.chain(procs).chain(triggers).cloned().collect();
        }
        self
    }

    pub fn took(&self, method: &'static str, reason: impl Into<String>) {
        self.record(method, true, reason);
    }

    pub fn passed_over(&self, method: &'static str, reason: impl Into<String>) {
        self.record(method, false, reason);
    }

    /// The solver has made these `choices`.
    pub fn solved_by(&self, choices: &[Choice]) {
        choices.iter().for_each(|choice| self.record(choice.method.name(), choice.is_taken, &*choice.reason));
    }

    fn record(&self, method: &'static str, is_taken: bool, reason: impl Into<String>) {
        if let Some((plan, key)) = &self.0 {
            let mut tasks = plan.0.lock().unwrap_or_else(PoisonError::into_inner);
            tasks.entry(key.clone()).or_default().insert((method, is_taken, reason.into()));
        }
    }
}

/// The size of a chain, as the reason to take it.
pub(crate) fn fits(states: usize, transitions: usize) -> String {
    format!("it fits, with {} and {}", counted(count(states), "state"), counted(count(transitions), "transition"))
}
