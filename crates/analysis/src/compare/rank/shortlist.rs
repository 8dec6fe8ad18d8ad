//! What is to be ranked, and by what.

use procchain_model::internal::{Explain, Setting, are_versions, error, with_hidden_prefix};
use procchain_model::{Diagnostic, Item, Model, remedy};

use crate::common::error::Error;
use crate::common::frame::Frame;

/// An item to try.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Candidate {
    /// What the answer calls it.
    pub label: String,
    /// It is worn with a prefix that nothing else can name, so the wearer may already have one like it.
    pub item: Item,
}

/// The items to rank. Assign the other fields that you need.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Shortlist {
    /// No two have the same label.
    pub candidates: Vec<Candidate>,
    /// How many different candidates each row wears. No two of those are versions of one item.
    pub take: usize,
    /// A metric, as for [`Analysis::sweep`](crate::Analysis::sweep). Without one it is `gains.damage.per_minute` if the
    /// wearer has that gain, and else `stats.damage`.
    pub metric: Option<String>,
    /// Whether the lowest value is the best, and not the highest.
    pub lowest: bool,
    /// The fights or the goal that the metric is about.
    pub frame: Frame,
}

impl Shortlist {
    /// Each of `items`, which come with their labels, is worn alone. The most damage in the long run wins.
    pub fn new(items: impl IntoIterator<Item = (impl Into<String>, Item)>) -> Self {
        let candidates = items.into_iter().map(|(label, item)| Candidate { label: label.into(), item }).collect();
        Self { candidates, take: 1, metric: None, lowest: false, frame: Frame::default() }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let labels = Vec::from_iter(self.candidates.iter().map(|candidate| &candidate.label));
        if let Some(twice) = (0..labels.len()).find(|&index| labels[..index].contains(&labels[index])) {
            let label = labels[twice];
            return Err(error(format!("`{label}` is named twice"))
                .help(remedy!["for the worth of a second one, name it once, and wear the first with ", Setting::Equip])
                .into());
        }
        let items = self.versions_together(0..labels.len()).len();
        if !(1..=items).contains(&self.take) {
            let report = error(format!("a row cannot wear {} of {items} different items", self.take));
            let versions = (items < labels.len()).then_some("two versions of one item cannot be worn together");
            return Err(versions
                .into_iter()
                .fold(report, Explain::note)
                .help(remedy!["name more items, or change ", Setting::Take])
                .into());
        }
        Ok(())
    }

    /// Some `candidates`, in a list for each item that they are versions of. Not part of the stable API.
    #[doc(hidden)]
    pub fn versions_together(&self, candidates: impl IntoIterator<Item = usize>) -> Vec<Vec<usize>> {
        let mut items: Vec<Vec<usize>> = Vec::new();
        for candidate in candidates {
            match items.iter_mut().find(|versions| self.is_same_item(versions[0], candidate)) {
                Some(versions) => versions.push(candidate),
                None => items.push(vec![candidate]),
            }
        }
        items
    }

    /// Whether two candidates are one, or versions of one item.
    pub(super) fn is_same_item(&self, a: usize, b: usize) -> bool {
        a == b || are_versions(&self.candidates[a].item, &self.candidates[b].item)
    }

    /// Whether two rows differ at most in the versions of their items.
    pub(super) fn have_same_items(&self, a: &[usize], b: &[usize]) -> bool {
        a.len() == b.len() && a.iter().all(|&own| b.iter().any(|&theirs| self.is_same_item(own, theirs)))
    }

    /// The path of the metric.
    pub(super) fn path(&self, wearer: &Model) -> &str {
        let has_gain = wearer.gain_names().any(|gain| gain == "damage");
        self.metric.as_deref().unwrap_or(if has_gain { "gains.damage.per_minute" } else { "stats.damage" })
    }

    /// `wearer` with the candidates that have these indices.
    pub(super) fn dress(&self, wearer: &Model, row: &[usize]) -> Result<Model, Diagnostic> {
        let worn = row.iter().map(|&index| &self.candidates[index]);
        wearer.wearing(&Vec::from_iter(worn.map(|Candidate { label, item }| with_hidden_prefix(item, label))))
    }

    /// The labels of a row, to follow "with".
    pub(super) fn in_words(&self, row: &[usize]) -> String {
        let labels = Vec::from_iter(row.iter().map(|&index| format!("`{}`", self.candidates[index].label)));
        if labels.is_empty() { "no candidate".to_owned() } else { labels.join(" and ") }
    }
}
