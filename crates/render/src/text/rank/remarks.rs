//! What a ranking comes to, and how to read it, in sentences.

use indexmap::IndexMap;
use procchain_analysis::Caveat;
use procchain_model::internal::{counted, one_line};

use super::board::Leaderboard;
use crate::text::horizon::over;

/// The most names to give in a sentence. Any more are counted.
const MAX_NAMED: usize = 3;

impl Leaderboard<'_> {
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
