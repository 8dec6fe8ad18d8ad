//! Answers as HTML: whole pages, and the pieces that the playground shows too. None has scripts or needs the network.

pub mod answers;
pub mod html;
mod page;
pub mod pictures;
pub mod rank;
mod texts;
pub mod versus;

pub use page::Report;
