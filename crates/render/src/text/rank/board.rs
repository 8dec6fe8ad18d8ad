//! The names and figures of a ranking, as they are shown.

use procchain_analysis::internal::{Quantity, Unit};
use procchain_analysis::{Caveat, Model, Placing, Ranking, Shortlist};
use procchain_model::internal::{one_line, worn_items};

use crate::text::horizon::over;
use crate::text::numbers::{decimals, grouped, measured, rounded};

/// A ranking with what was asked.
pub struct Leaderboard<'a> {
    pub wearer: &'a Model,
    pub shortlist: &'a Shortlist,
    pub found: &'a Ranking,
}

impl Leaderboard<'_> {
    pub fn is_estimate(&self) -> bool {
        self.found.base_error.is_some() || self.found.rows.iter().any(|row| row.standard_error.is_some())
    }

    /// The item's own name, unless another candidate has that too.
    pub(super) fn name_of(&self, candidate: usize) -> String {
        let candidates = &self.shortlist.candidates;
        let name = candidates[candidate].item.name();
        let is_shared = candidates.iter().filter(|other| other.item.name() == name).count() > 1;
        one_line(if is_shared { &candidates[candidate].label } else { name })
    }

    pub fn name(&self, row: &Placing) -> String {
        Vec::from_iter(row.candidates.iter().map(|&candidate| self.name_of(candidate))).join(" + ")
    }

    /// Such as "4", or "4-6" for a tie.
    pub fn place(row: &Placing) -> String {
        let [first, last] = row.places;
        if row.is_tied() { format!("{first}-{last}") } else { first.to_string() }
    }

    /// The worth of `row` and its error as shares of the base, if that has a size to measure by.
    pub fn share(&self, row: &Placing) -> Option<(f64, Option<f64>)> {
        let Ranking { base, base_error, .. } = *self.found;
        let is_sized = base.abs() > 10.0 * base_error.unwrap_or(0.0);
        is_sized.then(|| (row.worth / base.abs(), row.standard_error.map(|error| error / base.abs())))
    }

    /// That share as a percentage with its sign, to a hundredth of a point or as far as its error allows.
    pub fn shown_share(&self, row: &Placing) -> Option<String> {
        let (share, error) = self.share(row)?;
        let places = error.filter(|&error| error > 0.0).map_or(2, |error| decimals(100.0 * error).min(2));
        Some(format!("{}{}%", if share > 0.0 { "+" } else { "" }, rounded(100.0 * share, places)))
    }

    pub fn shown_worth(&self, row: &Placing) -> String {
        match row.standard_error {
            // A worth of 0 is a difference like any other, and not something that was never seen.
            Some(error) if row.worth == 0.0 && error > 0.0 => format!("0 ± {}", rounded(error, decimals(error))),
            error => grouped(&measured(row.worth, error, Unit::Plain)),
        }
    }

    pub fn caveats(row: &Placing) -> Vec<String> {
        let in_words = |caveat: &Caveat| match caveat {
            Caveat::IgnoredStat(name) | Caveat::IgnoredGain(name) => format!("{name} not counted"),
            Caveat::MissingStat(name) => format!("{name} left out"),
            Caveat::PartLeftOut => "a lesser effect left out".to_owned(),
            Caveat::SecondCopy => "a second copy".to_owned(),
            _ => "main effect left out".to_owned(),
        };
        row.caveats.iter().map(in_words).collect()
    }

    /// The wearer, and what it has on in every row.
    pub fn title(&self) -> String {
        let worn = Vec::from_iter(worn_items(self.wearer).iter().filter_map(|item| item.name.as_deref()));
        let worn = if worn.is_empty() { String::new() } else { format!(", wearing {}", worn.join(", ")) };
        one_line(&format!("{}{worn}", self.wearer.name()))
    }

    /// The metric, and the time that it is over.
    pub fn measure(&self) -> String {
        let metric = &self.found.metric;
        let what = match metric.quantity {
            Quantity::GainPerMinute => format!("{} a minute", metric.owner),
            Quantity::StatAverage => format!("average {}", metric.owner),
            _ => metric.to_string(),
        };
        format!("{what} {}", over(&self.shortlist.frame))
    }

    pub fn question(&self) -> String {
        let base = grouped(&measured(self.found.base, self.found.base_error, Unit::Plain));
        let best = match self.shortlist.metric {
            _ if self.shortlist.lowest => "; the lowest is best",
            Some(_) => "; the highest is best",
            None => "",
        };
        format!("What each adds to {}, from a base of {base}{best}", self.measure())
    }
}
