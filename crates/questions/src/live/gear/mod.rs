//! The items in a model's list, for people who do not edit its text.
//!
//! The text stays the one truth. The *gear* is read from it, and a *change* gives a new text that differs only in the
//! entry concerned.

mod bags;
mod change;
mod entries;
mod readings;
mod summary;
mod tooltip;

pub(super) use bags::in_bags;
pub use change::{Change, Changed, Choice, change, choices, weights};
pub use entries::{Renamed, added_items, renamed, with_items};
pub use summary::Gear;
pub(super) use summary::{MINE, TRINKET, is_made_to_wear, is_wearer, places_of_kind};
