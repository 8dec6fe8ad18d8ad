//! What can be done to the entries of a model's list without reading the rest, which may have an error.

use procchain_model::Source;
use procchain_model::internal::{Listing, one_line, with_item_field};
use serde::Serialize;

use crate::catalogue::built_in;
use crate::live::work::Draft;

#[derive(Serialize)]
pub struct Renamed {
    pub item: String,
    pub models: Vec<String>,
}

/// The text of an `item` with a new `name`, and those of `models`, in which it has that name too.
pub fn renamed(item: &str, name: &str, models: &[String]) -> Renamed {
    let rename = |item: &str| with_item_field(item, "name", &one_line(name));
    let in_model = |text: &String| {
        let source = Source::new("", text);
        let listing = Listing::of(&source);
        let found = listing.place_of_version(item).and_then(|place| Some((place, listing.entry(place)?)));
        found.map_or_else(|| text.clone(), |(place, entry)| listing.replacing(place, &rename(&entry)))
    };
    Renamed { item: rename(item), models: models.iter().map(in_model).collect() }
}

/// The text of a model with these `entries` added to its list.
pub fn with_items(text: &str, entries: &[String]) -> String {
    entries.iter().fold(text.to_owned(), |text, entry| Listing::of(&Source::new("", &text)).with(entry))
}

/// The entries of `draft`, if [`with_items`] makes just its text from the built-in model of its name.
pub fn added_items(draft: &Draft) -> Option<Vec<String>> {
    let source = draft.source();
    let listing = Listing::of(&source);
    let entries = Vec::from_iter((0..).map_while(|place| listing.entry(place)));
    (with_items(built_in(&draft.name).ok()?, &entries) == draft.text).then_some(entries)
}
