//! The metrics that the page's menus offer.

use procchain_analysis::internal::{Metric, Quantity, Topic};
use procchain_model::Model;
use procchain_model::internal::{Buff, rules_of, workings_of};
use serde::Serialize;

use super::gear::is_made_to_wear;

/// One entry of a menu of metrics.
#[derive(Clone, PartialEq, Serialize)]
pub struct Offer {
    pub path: String,
    pub label: String,
    #[serde(skip)]
    pub(super) quantity: Quantity,
}

impl Offer {
    fn of(metric: &Metric) -> Self {
        Self { path: metric.to_string(), label: metric.label(), quantity: metric.quantity }
    }

    /// The same, less its value without the gear.
    pub(super) fn as_worth(&self) -> Self {
        Self { path: format!("worth.{}", self.path), label: format!("{}, added by the gear", self.label), ..*self }
    }

    /// Whether it is a wait or a total on the way to a goal, of which less is better as a rule.
    pub(super) fn is_cost(&self) -> bool {
        matches!(self.quantity, Quantity::StepsMean | Quantity::GainToGoal)
    }

    pub(super) fn is_of_goal(&self) -> bool {
        self.quantity.topic() == Topic::Until
    }
}

/// The likeliest to be wanted comes first.
pub(super) fn offers(model: &Model) -> Vec<Offer> {
    let each = |quantity: Quantity| Vec::from_iter(quantity.of_each(model));
    let of_buff = |buff: &Buff<f64>| {
        let stacks = (buff.max_stacks > 1).then(|| Quantity::MeanStacks.of(&buff.name));
        [Quantity::Uptime.of(&buff.name)].into_iter().chain(stacks)
    };
    let buffs = Vec::from_iter(rules_of(model).buffs.iter().flat_map(of_buff));
    let stats = each(Quantity::StatAverage);
    let enough_steps = Vec::from_iter(Quantity::StepsQuantiles.of("").at_share(0.9));
    let of_goal = [each(Quantity::StepsMean), enough_steps, each(Quantity::GainToGoal)].concat();
    let mut metrics = if model.counts_tries() {
        [of_goal, each(Quantity::ChancePerAttempt), buffs, stats].concat()
    } else {
        [buffs, stats, each(Quantity::GainPerMinute), each(Quantity::ProcsPerMinute), of_goal].concat()
    };
    // A wearer is about its damage. Other models keep their order, since a link need not name the first.
    if is_made_to_wear(model) {
        metrics.sort_by_key(|metric| (metric.owner != "damage", workings_of(model).has(&metric.owner)));
    }
    metrics.iter().map(Offer::of).collect()
}

/// Those that a best play can be for, in the same order.
pub(super) fn aims(model: &Model) -> Vec<Offer> {
    let each = |quantity: Quantity| Vec::from_iter(quantity.of_each(model).map(|metric| Offer::of(&metric)));
    let mut aims = offers(model);
    aims.retain(|offer| ![Quantity::StepsQuantiles, Quantity::ChancePerAttempt].contains(&offer.quantity));
    let within_budget = model.gain_names().next().map(|_| Quantity::GoalWithinBudget);
    let chances = [Quantity::GoalChance, Quantity::GoalWithin].into_iter().chain(within_budget).flat_map(each);
    let after_goals = aims.iter().rposition(Offer::is_of_goal).map_or(0, |last| last + 1);
    aims.splice(after_goals..after_goals, chances);
    aims
}
