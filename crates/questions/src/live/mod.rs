//! For a front end whose answers follow a model as it is edited.
//!
//! The user's *work* is a model's text, the params that they have *set*, the *view* that is open, and the *form* of
//! fields that the views ask for. Any field may be blank, and then has a default. A *description* of the work says
//! which controls to show. An answer comes in *stages*, from a quick and rough one to the last. Several workers may
//! each find a *share* of a stage.

mod asked;
mod controls;
mod description;
mod doubts;
mod first_questions;
mod formula;
mod gear;
mod marks;
mod names;
mod offers;
mod play;
mod rank;
mod rate;
mod several;
mod shelves;
mod shown;
mod single;
mod sliders;
mod stages;
mod sweep;
mod table;
mod terms;
mod typed;
mod views;
mod vocabulary;
mod work;

pub use description::{Description, describe};
pub use gear::{Change, Changed, Choice, Renamed, added_items, change, choices, renamed, weights, with_items};
pub use marks::Problem;
pub use shelves::{Shelf, shelves};
pub use shown::Shown;
pub use stages::{find, is_shared, report, sample, show};
pub use table::{Opened, TableForm, TableShown, open, show_table};
pub use views::{VIEWS, View, view_of};
pub use vocabulary::{Vocabulary, vocabulary};
pub use work::{Draft, Form, Work};
