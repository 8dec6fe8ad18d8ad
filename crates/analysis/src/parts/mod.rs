//! A model split into parts that are solved apart, and their answers put back together.
//!
//! A buff, proc, trigger or `Gain` needs only the part around it. A stat or a flow is a sum of products, or *terms*,
//! and each term needs the joint distribution of its buffs: one part where they share an influence, and a product of
//! independent parts where they do not. A part is *solved* by a chain or by a closed form.

mod assembly;
mod chains;
mod needs;
mod solved_part;
mod spanning;
mod terms;

pub(crate) use assembly::Assembly;
pub(crate) use chains::{build_chain, build_chains, size_of};
pub(crate) use needs::{Needs, largest};
pub(crate) use solved_part::{SolvedPart, Weights};
pub(crate) use terms::Integrand;
