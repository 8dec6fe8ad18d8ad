//! Answers without a numeric solver: closed forms as numbers, and formulas as symbols.

pub(crate) mod closed_form;
pub(crate) mod elimination;
pub(crate) mod formula;
pub(crate) mod symbolic;
