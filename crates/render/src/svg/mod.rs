//! Pictures, drawn with CSS classes so that one style sheet themes them for light and dark.

mod chart;
mod diagram;
mod document;
mod markup;
mod pattern;
pub mod plots;
pub mod ranking;
mod scale;
pub mod timeline;

pub use chart::{Chart, MAX_SERIES, Mark, Series};
pub use diagram::{Diagram, MAX_DIAGRAM_STATES};
pub use document::document;
pub use markup::{STYLE, escape};
pub use pattern::pattern;
