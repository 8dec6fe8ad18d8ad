//! A *sheet of params*: a table with a header, in which each row is one item or one point.
//!
//! A column that names a param sets it. The others are the user's *own*, and are handed back as they came.

mod flags;
mod headings;
mod reading;
mod writing;

pub use flags::RowFlags;
pub use reading::ParamSheet;
pub(crate) use writing::faults_of_rows;
