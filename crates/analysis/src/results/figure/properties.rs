//! What can be asked of a quantity.

use strum::VariantArray;

use super::definition::Shape::Quantiles;
use super::definition::{Owner, Topic, Unit};
use super::quantity::Quantity;
use crate::results::details::{Details, GoalDetails};

impl Quantity {
    /// What it is, to follow its owner's name.
    pub fn label(self) -> &'static str {
        self.definition().label
    }

    /// What kind of number it is.
    pub fn unit(self) -> Unit {
        self.definition().unit
    }

    /// The question whose answer has it.
    pub fn topic(self) -> Topic {
        self.definition().place.topic_and_owner().0
    }

    /// The kind of thing that it is about.
    pub fn owner(self) -> Owner {
        self.definition().place.topic_and_owner().1
    }

    /// Whether only a fight has it.
    pub fn is_of_fight(self) -> bool {
        self.definition().fight_details.is_some()
    }

    /// Whether it is a total over a fight, divided by its length. A ratio of two counts is not, and nor is a spread.
    pub(crate) fn is_average_over_time(self) -> bool {
        let is_of_a_member = !matches!(self.owner(), Owner::Param | Owner::Nobody);
        self.topic() == Topic::Averages && is_of_a_member && !self.is_of_fight() && self != Self::ChancePerAttempt
    }

    /// Whether it is a quantile, which moves in steps where what it counts is whole.
    pub fn is_quantile(self) -> bool {
        matches!(self.definition().shape, Quantiles(_))
    }

    /// What it needs of the way to a goal, if it is a figure of that.
    pub(crate) fn goal_details(self) -> GoalDetails {
        match self {
            Self::GoalChance | Self::GoalWithinBudget => GoalDetails::CHANCE,
            Self::StepsMean | Self::SecondsMean => GoalDetails::MEAN_STEPS,
            Self::ProcsToGoal | Self::AttemptsToGoal | Self::GainToGoal => GoalDetails::TOTALS,
            _ if self.is_spread_of_gain() => GoalDetails::ALL,
            _ => GoalDetails::DISTRIBUTION,
        }
    }

    /// Whether it is how far a gain strays on the way to a goal, which is only ever estimated.
    pub(crate) fn is_spread_of_gain(self) -> bool {
        matches!(self, Self::GainToGoalSd | Self::GainToGoalQuantiles)
    }

    /// The extra work that it takes in a fight.
    pub(crate) fn details(self) -> Details {
        self.definition().fight_details.unwrap_or(Details::NONE)
    }

    /// Those that the summary of a `topic` shows for each `owner`, with their headings.
    pub fn columns(topic: Topic, owner: Owner) -> impl Iterator<Item = (Self, &'static str)> {
        let own = Self::VARIANTS.iter().filter(move |quantity| quantity.topic() == topic && quantity.owner() == owner);
        own.filter_map(|&quantity| Some((quantity, quantity.definition().column?)))
    }
}
