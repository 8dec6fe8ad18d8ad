//! Items in order of their worth, for the terminal and for a page.

use indexmap::IndexMap;
use procchain_analysis::internal::{Quantity, Unit};
use procchain_analysis::{Caveat, Model, Placing, Ranking, Shortlist};
use procchain_model::internal::{counted, one_line, worn_items};

use super::horizon::over;
use super::numbers::{decimals, grouped, measured, rounded};
use super::table::Table;

/// The most names to give in a sentence. Any more are counted.
const MAX_NAMED: usize = 3;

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
    fn name_of(&self, candidate: usize) -> String {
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

    pub fn to_text(&self) -> String {
        let table = if self.found.rows.is_empty() { String::new() } else { format!("{}\n", self.table()) };
        let lines = [vec![self.verdict()], self.remarks(), Vec::from_iter(self.about_errors())].concat().join("\n");
        format!("{}\n{}\n\n{table}{lines}\n", self.title(), self.question())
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

    pub fn table(&self) -> Table {
        let rows = &self.found.rows;
        let notes = |row: &Placing| {
            let tied = row.is_tied().then(|| "tied".to_owned());
            Vec::from_iter(tied.into_iter().chain(Self::caveats(row))).join("; ")
        };
        let has_notes = rows.iter().any(|row| !notes(row).is_empty());
        let has_shares = rows.iter().all(|row| self.share(row).is_some());
        let header = [
            Some("place"),
            Some("item"),
            Some("worth"),
            has_shares.then_some("of the base"),
            has_notes.then_some("note"),
        ];
        let header = Vec::from_iter(header.into_iter().flatten());
        let mut table = Table::new(&header).with_text_in([1].into_iter().chain(has_notes.then_some(header.len() - 1)));
        for row in rows {
            let cells = [Self::place(row), self.name(row), self.shown_worth(row)];
            table.row(cells.into_iter().chain(self.shown_share(row)).chain(has_notes.then(|| notes(row))));
        }
        table
    }

    /// Which is best, and over what time: the winner of a fight may lose in the long run.
    pub fn verdict(&self) -> String {
        let over = over(&self.shortlist.frame);
        let Some(best) = self.found.rows.first() else {
            return match self.shortlist.candidates.len() - self.found.left_out.len() {
                0 => "None of the items fits this wearer.".to_owned(),
                _ => format!("Fewer than {} of the items fit this wearer.", self.shortlist.take),
            };
        };
        if !best.is_tied() {
            let again = if best.caveats.contains(&Caveat::SecondCopy) { ", beside the copy already worn" } else { "" };
            return format!("The best {over} is {}{again}.", self.name(best));
        }
        let leaders = Vec::from_iter(self.found.rows[..best.places[1]].iter().map(|row| self.name(row)));
        let leaders = if leaders.len() > MAX_NAMED {
            format!("the first {}", leaders.len())
        } else {
            format!("{} and {}", leaders[..leaders.len() - 1].join(", "), leaders[leaders.len() - 1])
        };
        let tie = if self.is_estimate() { "too close to call" } else { "tied" };
        format!("There is no clear best {over}: {leaders} are {tie}.")
    }

    /// How to read the table, if it has estimates.
    pub fn about_errors(&self) -> Option<String> {
        self.is_estimate().then(|| "Estimated where there is a ±, which is one standard error.".to_owned())
    }

    /// What else a reader must know, in sentences.
    pub fn remarks(&self) -> Vec<String> {
        let has_caveats =
            self.found.rows.iter().flat_map(|row| &row.caveats).any(|caveat| *caveat != Caveat::SecondCopy);
        let caveats =
            has_caveats.then_some("A row with something left out or not counted may be worth more in the game.");
        caveats.map(str::to_owned).into_iter().chain(self.left_out()).collect()
    }

    /// The candidates that do not fit, in a sentence for each reason.
    pub fn left_out(&self) -> Vec<String> {
        let mut by_reason: IndexMap<&str, Vec<String>> = IndexMap::new();
        for left_out in &self.found.left_out {
            by_reason.entry(left_out.reason.message()).or_default().push(self.name_of(left_out.candidate));
        }
        by_reason
            .into_iter()
            .map(|(reason, names)| {
                let names =
                    if names.len() > MAX_NAMED { counted(names.len().to_string(), "item") } else { names.join(", ") };
                format!("Left out, as {}: {names}.", one_line(reason))
            })
            .collect()
    }
}
