//! For a front end whose answers follow a model as it is edited.
//!
//! The user's *work* is a model's text, the params that they have *set*, the *view* that is open, and the *form* of
//! fields that the views ask for. Any field may be blank, and then has a default. A *description* of the work says
//! which controls to show. An answer comes in *stages*, from a quick and rough one to the last.

mod controls;
mod description;
mod marks;
mod offers;
mod rank;
mod rate;
mod several;
mod shelves;
mod shown;
mod single;
mod sliders;
mod stages;
mod terms;
mod views;
mod vocabulary;
mod work;

pub use description::{Description, describe};
pub use marks::Problem;
pub use shelves::{Shelf, shelves};
pub use shown::Shown;
pub use stages::{report, show};
pub use views::{VIEWS, View, view_of};
pub use vocabulary::{Vocabulary, vocabulary};
pub use work::{Form, Item, Work};
