//! One figure of a model as an exact formula: its closed form if it has one, and else its chain solved in symbols.
//!
//! A param *shapes* a chain if it decides what the states are or where a step leads. Such a param is *fixed* at its
//! value, unless a closed form follows it. Every other param stays a symbol.

mod averages;
mod chains;
mod closed;
mod long_run;
mod of_metric;
mod waits;

pub(crate) use closed::whole_closed_form;
pub(crate) use long_run::long_run_by_formula;
pub(crate) use of_metric::exact_formula;
