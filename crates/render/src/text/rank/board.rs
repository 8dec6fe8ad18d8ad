//! The names and figures of a ranking, as they are shown.

use procchain_analysis::internal::{Quantity, Unit};
use procchain_analysis::{Candidate, Caveat, Model, Placing, Ranking, Shortlist};
use procchain_model::internal::{WornItem, one_line, short, worn_items};

use crate::text::horizon::over;
use crate::text::numbers::{Measurement, decimals, grouped, measured, rounded};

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

    /// Whether the wearer or an item says how far the game may differ.
    pub fn has_margins(&self) -> bool {
        self.found.rows.iter().any(|row| row.margin > 0.0)
    }

    /// Whether it is by damage, and no other metric was asked for. Players count that by the second.
    pub fn is_in_dps(&self) -> bool {
        self.shortlist.metric.is_none() && self.found.metric.quantity == Quantity::GainPerMinute
    }

    /// The item's own name, unless another candidate has that and its level too.
    pub fn name_of(&self, candidate: usize) -> String {
        let candidates = &self.shortlist.candidates;
        let item = &candidates[candidate].item;
        let is_alike = |other: &&Candidate| other.item.name() == item.name() && other.item.level() == item.level();
        one_line(if candidates.iter().filter(is_alike).count() > 1 {
            &candidates[candidate].label
        } else {
            item.name()
        })
    }

    /// Its items, without their levels.
    pub fn names(&self, row: &Placing) -> String {
        Vec::from_iter(row.candidates.iter().map(|&candidate| self.name_of(candidate))).join(" + ")
    }

    /// Their levels, with a dash for an item that has none; or nothing if none has one.
    pub fn levels(row: &Placing) -> String {
        let shown = row.levels.iter().map(|level| level.map_or_else(|| "-".to_owned(), short));
        if row.levels.iter().any(Option::is_some) { Vec::from_iter(shown).join(" + ") } else { String::new() }
    }

    /// Its items, each with its level.
    pub fn name(&self, row: &Placing) -> String {
        let items = row.candidates.iter().zip(&row.levels);
        Vec::from_iter(items.map(|(&candidate, &level)| with_level(&self.name_of(candidate), level))).join(" + ")
    }

    /// Whether a row is shown as tied. Beside margins, a tie within the noise would make other gaps look sure.
    pub fn shows_tie(&self, row: &Placing) -> bool {
        row.is_tied() && !self.has_margins()
    }

    /// That of the row at `index`: such as "4", or "4-6" for a tie.
    pub fn place(&self, index: usize) -> String {
        let row = &self.found.rows[index];
        let [first, last] = row.places;
        if self.shows_tie(row) { format!("{first}-{last}") } else { (index + 1).to_string() }
    }

    /// Whether the row at `index` is one of several that margins cannot tell from the best.
    pub fn may_be_best(&self, index: usize) -> bool {
        self.has_margins() && self.found.contenders.len() > 1 && self.found.contenders.contains(&index)
    }

    /// The ± of a row's worth: its margin and its standard error, added as independent errors are.
    pub fn leeway(row: &Placing) -> Option<f64> {
        Some(row.margin.hypot(row.standard_error.unwrap_or(0.0))).filter(|&leeway| leeway > 0.0)
    }

    /// The worth of `row` and its leeway as shares of the base, if that has a size to measure by.
    pub fn share(&self, row: &Placing) -> Option<(f64, Option<f64>)> {
        let Ranking { base, base_error, .. } = *self.found;
        let is_sized = base.abs() > 10.0 * base_error.unwrap_or(0.0);
        is_sized.then(|| (row.worth / base.abs(), Self::leeway(row).map(|leeway| leeway / base.abs())))
    }

    /// That share as a percentage with its sign, and its ±: to a hundredth of a point, or as far as the ± allows.
    pub fn percentage(&self, row: &Placing) -> Option<Measurement> {
        let (share, leeway) = self.share(row)?;
        let places = leeway.map_or(2, |leeway| decimals(100.0 * leeway).min(2));
        Some(Measurement {
            value: format!("{}{}%", if share > 0.0 { "+" } else { "" }, rounded(100.0 * share, places)),
            margin: leeway.map(|leeway| rounded(100.0 * leeway, decimals(100.0 * leeway)) + "%"),
        })
    }

    /// That percentage, with its ± if it has a margin.
    pub fn shown_share(&self, row: &Placing) -> Option<String> {
        let Measurement { value, margin } = self.percentage(row)?;
        Some(margin.filter(|_| row.margin > 0.0).map_or(value.clone(), |margin| format!("{value} ± {margin}")))
    }

    pub fn shown_worth(&self, row: &Placing) -> String {
        self.shown(row.worth, Self::leeway(row))
    }

    /// A `value` of the metric and its `error`, in the unit that it is shown in.
    fn shown(&self, value: f64, error: Option<f64>) -> String {
        let unit = if self.is_in_dps() { 60.0 } else { 1.0 };
        match error.map(|error| error / unit) {
            // A worth of 0 is a difference like any other, and not something that was never seen.
            Some(error) if value == 0.0 && error > 0.0 => format!("0 ± {}", rounded(error, decimals(error))),
            error => grouped(&measured(value / unit, error, Unit::Plain)),
        }
    }

    pub fn caveats(row: &Placing) -> Vec<String> {
        let in_words = |caveat: &Caveat| match caveat {
            Caveat::IgnoredStat(name) | Caveat::IgnoredGain(name) => format!("{name} not counted"),
            Caveat::MissingStat(name) => format!("{name} left out"),
            Caveat::NeedsMoreTargets => "Cleave needs more targets".to_owned(),
            Caveat::PartLeftOut => "a lesser effect left out".to_owned(),
            Caveat::SecondCopy => "a second copy".to_owned(),
            _ => "main effect left out".to_owned(),
        };
        row.caveats.iter().map(in_words).collect()
    }

    /// The wearer, and what it has on in every row.
    pub fn title(&self) -> String {
        let name = |item: &WornItem| Some(with_level(item.name.as_deref()?, item.level));
        let worn = Vec::from_iter(worn_items(self.wearer).iter().filter_map(name));
        let worn = if worn.is_empty() { String::new() } else { format!(", wearing {}", worn.join(", ")) };
        one_line(&format!("{}{worn}", self.wearer.name()))
    }

    /// The metric, and the time that it is over.
    pub fn measure(&self) -> String {
        let metric = &self.found.metric;
        let what = match metric.quantity {
            _ if self.is_in_dps() => "DPS".to_owned(),
            Quantity::GainPerMinute => format!("{} a minute", metric.owner),
            Quantity::StatAverage => format!("average {}", metric.owner),
            _ => metric.to_string(),
        };
        format!("{what} {}", over(&self.shortlist.frame))
    }

    pub fn question(&self) -> String {
        let base = self.shown(self.found.base, self.found.base_error);
        // Here a ± would be taken for a margin, and the base has none.
        let base = base.split_once(" ±").filter(|_| self.has_margins()).map_or(&base[..], |(value, _)| value);
        let best = match self.shortlist.metric {
            _ if self.shortlist.lowest => "; the lowest is best",
            Some(_) => "; the highest is best",
            None => "",
        };
        format!("What each adds to {}, from a base of {base}{best}", self.measure())
    }
}

/// The `name` of an item, and after it any `level` that it has.
pub fn with_level(name: &str, level: Option<f64>) -> String {
    level.map_or_else(|| name.to_owned(), |level| format!("{name} ({})", short(level)))
}
