//! The long run of a model, in floats or in fractions.

mod fractions;
mod partial;
mod periods;
mod solving;
mod sources;

pub(crate) use fractions::in_fractions;
pub(crate) use fractions::{distribution_exactly, solve_exactly};
pub(crate) use partial::{Coverage, Partial};
pub(crate) use periods::{count_shared_periods, totals};
pub(crate) use solving::{assembly_of, check_sources, solve_sources};
pub(crate) use sources::Source;
