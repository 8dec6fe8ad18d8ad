//! All the texts that make up one model. They are read once, so a model never changes with the files on a disk.

use crate::diagnostic::{Diagnostic, placed_at};
use crate::item::{self, Item};
use crate::limits::MAX_ITEMS;
use crate::source::Source;
use crate::syntax::{self, Listing};

/// A model's own text, and that of each item that it takes from elsewhere.
#[derive(Debug, Clone)]
pub struct Texts {
    /// The wearer.
    pub model: Source,
    /// For each `from` in its list of items, in order.
    pub listed: Vec<Source>,
    /// Items that it wears after those in its list.
    pub equipped: Vec<Item>,
    /// The places in its list of the items that it does not wear for now.
    pub taken_off: Vec<usize>,
    /// Whether it is only there to have items tried on, which may bring all its procs.
    pub awaits_items: bool,
    /// Each is the text `BUFF=EXPRESSION`, which replaces that buff's `start`.
    pub starts: Vec<Source>,
    /// None, or for each choice an expression that replaces its `rule`.
    pub rules: Vec<Source>,
}

impl Texts {
    /// Reads what `model` names.
    ///
    /// # Errors
    /// If the syntax of the model or of an item is at fault, or an item cannot be read.
    pub fn gather(model: Source, equipped: &[Item]) -> Result<Self, Diagnostic> {
        let mut listed = Vec::new();
        // A longer list is refused when it is put together, and need not be read first.
        for from in syntax::parse(&model)?.items.iter().take(MAX_ITEMS).filter_map(|item| item.from) {
            let found = item::find(&syntax::text(&model, from)?, model.folder());
            let source = found.map_err(|fault| placed_at(&syntax::span(&model, from), fault))?;
            listed.push(Item::load(source)?.source().clone());
        }
        Ok(Self {
            model,
            listed,
            equipped: equipped.to_vec(),
            taken_off: Vec::new(),
            awaits_items: false,
            starts: Vec::new(),
            rules: Vec::new(),
        })
    }

    /// Each item in the model's list.
    pub(crate) fn listed_items(&self) -> Result<Vec<Item>, Diagnostic> {
        let listing = Listing::of(&self.model);
        let mut from_elsewhere = self.listed.iter().cloned();
        let item = |(place, entry): (usize, &syntax::Item)| {
            let written_out = || Source::new(format!("item {}", place + 1), &listing.entry(place).unwrap_or_default());
            let mut item = Item::load(entry.from.and_then(|_| from_elsewhere.next()).unwrap_or_else(written_out))?;
            item.name = entry.name.map(|name| syntax::text(&self.model, name)).transpose()?.or(item.name);
            item.place = Some(place);
            Ok(item)
        };
        syntax::parse(&self.model)?.items.iter().enumerate().map(item).collect()
    }

    /// The text of each item that is not in the model's own.
    pub fn of_items(&self) -> impl Iterator<Item = &Source> {
        self.listed.iter().chain(self.equipped.iter().map(Item::source))
    }
}
