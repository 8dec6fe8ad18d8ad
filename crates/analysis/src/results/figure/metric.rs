//! The name of one number in an answer.

use std::fmt;

use procchain_model::internal::{Remedy, Setting, short};
use procchain_model::{Model, remedy};

use super::quantity::Quantity;
use crate::common::error::Error;
use crate::common::quantile::QuantileLevel;

/// What the path of a worth begins with.
pub(super) const WORTH: &str = "worth.";

/// One number, by name. It prints as its path into the JSON, such as `buffs.gaze.stack_distribution.3`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Metric {
    /// What kind of number it is.
    pub quantity: Quantity,
    /// Whose it is. Empty for a quantity of the whole answer.
    pub owner: String,
    /// Its place in a list. `None` for a single number, or for a list as a whole.
    pub entry: Option<usize>,
    /// Its level, if it is one quantile.
    pub level: Option<QuantileLevel>,
    /// Whether its value on the model without the items that were equipped is taken off.
    pub is_worth: bool,
}

impl Quantity {
    /// This quantity of the buff, proc or other `owner`.
    pub fn of(self, owner: &str) -> Metric {
        Metric { quantity: self, owner: owner.to_owned(), entry: None, level: None, is_worth: false }
    }

    /// This quantity of each owner in `model`.
    pub fn of_each(self, model: &Model) -> impl Iterator<Item = Metric> {
        self.owner().names(model).into_iter().map(move |owner| self.of(owner))
    }
}

impl Metric {
    /// One entry of this list.
    #[must_use]
    pub fn at(self, entry: usize) -> Self {
        Self { entry: Some(entry), ..self }
    }

    /// One of these quantiles.
    #[must_use]
    pub fn at_level(self, level: QuantileLevel) -> Self {
        Self { level: Some(level), ..self }
    }

    /// The one of these quantiles that has this `share`, if that is a level.
    pub fn at_share(self, share: f64) -> Option<Self> {
        QuantileLevel::new(share).ok().map(|level| self.at_level(level))
    }

    /// What it is, for people: "gaze: uptime".
    pub fn label(&self) -> String {
        let owner = if self.owner.is_empty() { String::new() } else { format!("{}: ", self.owner) };
        let entry = match (self.entry, self.level) {
            (Some(entry), _) => format!(" ({entry})"),
            (_, Some(level)) => format!(" {}% of the time", short(100.0 * level.share())),
            (None, None) => String::new(),
        };
        let worth = if self.is_worth { ", added by the items" } else { "" };
        format!("{owner}{}{entry}{worth}", self.quantity.label())
    }

    /// For a quantile of a cost, which is only ever estimated: how to ask the other way round, which is exact. It may be
    /// meant to be some `amount`.
    pub(crate) fn by_budget(&self, amount: Option<f64>) -> Option<Remedy> {
        let level = self.level.filter(|_| self.quantity == Quantity::GainToGoalQuantiles && !self.is_worth)?;
        let budget =
            Setting::Budget.to(format!("{}={}", self.owner, amount.map_or_else(|| "AMOUNT".to_owned(), short)));
        let question = match amount {
            Some(_) => Setting::Target.to(format!("until.within_budget={}", level.key())),
            None => Setting::Metric.to("until.within_budget"),
        };
        Some(remedy!["the chance of keeping to a budget is exact: give ", budget, " and ", question])
    }

    /// A `refusal` of it, with that way round if there is one.
    pub(crate) fn refusal(&self, refusal: Error, amount: Option<f64>) -> Error {
        self.by_budget(amount).into_iter().fold(refusal, Error::help)
    }

    /// The keys of its path. That of a quantile has a point in it.
    pub(super) fn keys(&self) -> Vec<String> {
        let definition = self.quantity.definition();
        let entry = self.entry.map(|entry| entry.to_string()).or(self.level.map(|level| level.key().to_owned()));
        let keys = definition.path.split('.').map(|key| if key == "*" { &self.owner } else { key });
        keys.map(str::to_owned).chain(entry).collect()
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_worth { WORTH } else { "" }, self.keys().join("."))
    }
}
