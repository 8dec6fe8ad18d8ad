//! What a ranking comes to, and how to read it, in sentences.

use indexmap::{IndexMap, IndexSet};
use procchain_analysis::Caveat;
use procchain_model::internal::{counted, one_line};

use super::board::Leaderboard;
use crate::text::horizon::over;

/// The most names to give in a sentence. Any more are counted.
const MAX_NAMED: usize = 3;

/// How the sentence begins in which a wearer says what it knows nothing of.
const BLIND_SPOTS: &str = "It cannot see ";

impl Leaderboard<'_> {
    /// Which is best, and over what time: the winner of a fight may lose in the long run.
    pub fn verdict(&self) -> String {
        let over = over(&self.shortlist.frame);
        let Some(best) = self.found.rows.first() else {
            return match self.shortlist.candidates.len() - self.found.left_out.len() {
                0 => "None of the items fits this wearer.".to_owned(),
                _ => format!("Fewer than {} different items fit this wearer.", self.shortlist.take),
            };
        };
        let names = Vec::from_iter(self.found.contenders.iter().map(|&index| self.name(&self.found.rows[index])));
        if let [name] = &names[..] {
            let again = if best.caveats.contains(&Caveat::SecondCopy) { ", beside the copy already worn" } else { "" };
            return format!("The best {over} is {name}{again}.");
        }
        let are_many = names.len() > MAX_NAMED;
        if self.has_margins() {
            let leaders = match are_many {
                true => format!("{} or one of {} others", names[0], names.len() - 1),
                false => joined(&names, "or"),
            };
            return format!("The best {over} is {leaders}: the lead is inside the margin.");
        }
        let leaders = if are_many { format!("the first {}", names.len()) } else { joined(&names, "and") };
        let tie = if self.is_estimate() { "too close to call" } else { "tied" };
        format!("There is no clear best {over}: {leaders} are {tie}.")
    }

    /// What a ± means, if there is one.
    pub fn about_errors(&self) -> Option<String> {
        let meaning = match (self.has_margins(), self.is_estimate()) {
            (true, true) => "A ± is the margin by which the game may differ, with the error of the estimate.",
            (true, false) => "A ± is the margin by which the game may differ.",
            (false, true) => "Estimated where there is a ±, which is one standard error.",
            (false, false) => return None,
        };
        Some(meaning.to_owned())
    }

    /// The sentence of the wearer's `about` that says what it cannot see.
    pub fn blind_spots(&self) -> Option<String> {
        let about = Vec::from_iter(self.wearer.about()?.split_whitespace()).join(" ");
        let (_, rest) = about.split_once(BLIND_SPOTS)?;
        let sentence = rest.split_once(". ").map_or(rest.trim_end_matches('.'), |(sentence, _)| sentence);
        Some(one_line(&format!("This wearer cannot see {sentence}.")))
    }

    /// What else a reader must know, in sentences.
    pub fn remarks(&self) -> Vec<String> {
        let mut caveats = self.found.rows.iter().flat_map(|row| &row.caveats);
        let is_short = caveats.any(|caveat| !matches!(caveat, Caveat::SecondCopy | Caveat::NeedsMoreTargets));
        let caveats = is_short.then_some("A row with something left out or not counted may be worth more in the game.");
        self.blind_spots().into_iter().chain(caveats.map(str::to_owned)).chain(self.left_out()).collect()
    }

    /// The candidates that do not fit, in a sentence for each reason.
    pub fn left_out(&self) -> Vec<String> {
        let mut by_reason: IndexMap<&str, IndexSet<String>> = IndexMap::new();
        for left_out in &self.found.left_out {
            by_reason.entry(left_out.reason.message()).or_default().insert(self.name_of(left_out.candidate));
        }
        by_reason
            .into_iter()
            .map(|(reason, names)| {
                let names = Vec::from_iter(names);
                let names =
                    if names.len() > MAX_NAMED { counted(names.len().to_string(), "item") } else { names.join(", ") };
                format!("Left out, as {}: {names}.", one_line(reason))
            })
            .collect()
    }
}

/// Two or more `names`, with a `conjunction` before the last.
fn joined(names: &[String], conjunction: &str) -> String {
    let (others, last) = names.split_at(names.len() - 1);
    format!("{} {conjunction} {}", others.join(", "), last.concat())
}
