//! All the texts that make up one model. They are read once, so a model never changes with the files on a disk.

use crate::diagnostic::{Diagnostic, placed_at};
use crate::item::{self, Item};
use crate::limits::MAX_ITEMS;
use crate::source::Source;
use crate::syntax;

/// A model's own text, and that of each item that it takes from elsewhere.
#[derive(Debug, Clone)]
pub struct Texts {
    /// The wearer.
    pub model: Source,
    /// For each `from` in its list of items, in order.
    pub listed: Vec<Source>,
    /// Items that it wears after those in its list.
    pub equipped: Vec<Item>,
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
        Ok(Self { model, listed, equipped: equipped.to_vec() })
    }

    /// The text of each item that is not in the model's own.
    pub fn of_items(&self) -> impl Iterator<Item = &Source> {
        self.listed.iter().chain(self.equipped.iter().map(Item::source))
    }
}
