//! Cells that were pasted or opened from a file: a chain, or a sheet of params for the open model.

mod chain;
mod form;
mod opening;
mod sheet;
mod showing;

pub use form::TableForm;
pub use opening::{Opened, open};
pub use showing::{TableShown, show_table};
