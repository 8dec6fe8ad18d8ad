//! A model split into parts that are solved apart, and their answers put back together.
//!
//! A buff, proc, trigger or `Gain` needs only the part around it. A stat is a sum of products, or *terms*, and each term
//! needs the joint law of its buffs: one part where they share an influence, and a product of independent parts where
//! they do not. A *piece* is a part that has been solved, by a chain or by a formula.

mod assembly;
mod chains;
mod needs;
mod piece;
mod spanning;
mod terms;

pub(crate) use assembly::Assembly;
pub(crate) use chains::{build_chain, build_chains, size_of};
pub(crate) use needs::{Needs, largest};
pub(crate) use piece::{Piece, Weights};
