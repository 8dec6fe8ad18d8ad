//! Answers as HTML: whole pages, and the pieces that the playground shows too. None has scripts or needs the network.

pub mod answers;
pub mod bare;
mod cards;
pub mod html;
mod outline;
mod page;
pub mod pictures;
pub mod play;
pub mod rank;
mod texts;
pub mod until;
pub mod versus;

pub use outline::Outline;
pub use page::Report;
