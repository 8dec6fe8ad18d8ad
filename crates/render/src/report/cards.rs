//! Figures as cards.

use procchain_analysis::internal::{Figure, Figures, Quantity, Unit};

use super::html::{Accuracy, Card};
use super::outline::Outline;
use crate::text::{Measurement, figure_of, rough, rough_percent};

/// A card for `figure`. In an estimate it has its standard error, or says that it is exact.
pub(super) fn card(name: &str, figure: &Figure, detail: String) -> Card {
    card_in(figure.unit(), name, figure, detail)
}

/// The same in another `unit`.
pub(super) fn card_in(unit: Unit, name: &str, figure: &Figure, detail: String) -> Card {
    let (value, accuracy) = match figure.error {
        Some(error) if error > 0.0 => {
            let Measurement { value, margin } = Measurement::new(figure.value, Some(error), unit);
            (value, margin.map_or(Accuracy::Unstated, Accuracy::Margin))
        }
        error => {
            let value = if unit == Unit::Share { rough_percent(figure.value) } else { rough(figure.value) };
            (value, if error.is_some() { Accuracy::Exact } else { Accuracy::Unstated })
        }
    };
    Card { name: name.to_owned(), value, accuracy, detail }
}

/// A card for this `quantity` of each of `owners`, times `factor`. `detail` words what it is for one.
pub(super) fn cards_of<'a>(
    figures: Figures,
    quantity: Quantity,
    owners: impl Iterator<Item = &'a String>,
    factor: f64,
    detail: impl Fn(&str) -> String,
) -> Vec<Card> {
    let of_owner =
        |owner: &String| Some(card(owner, &figure_of(figures, &quantity.of(owner))?.times(factor), detail(owner)));
    owners.filter_map(of_owner).collect()
}

/// A card for the average of each of `stats`. `detail` is told a stat's name, and whether it is shown as a percentage.
pub(super) fn cards_of_stats<'a>(
    figures: Figures,
    stats: impl Iterator<Item = &'a String>,
    outline: &Outline,
    detail: impl Fn(&str, bool) -> String,
) -> Vec<Card> {
    let of_stat = |name: &String| {
        let figure = figure_of(figures, &Quantity::StatAverage.of(name))?;
        let is_share = outline.shares.contains(name) && (0.0..=1.0).contains(&figure.value);
        Some(card_in(if is_share { Unit::Share } else { Unit::Plain }, name, &figure, detail(name, is_share)))
    };
    stats.filter_map(of_stat).collect()
}
