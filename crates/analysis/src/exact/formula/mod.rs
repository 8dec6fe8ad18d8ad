//! Exact formulas.

mod closed;

pub(crate) use closed::whole_closed_form;
