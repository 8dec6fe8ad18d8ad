//! Questions that set several answers side by side: of methods, of values of a param, of models or of items.

pub(crate) mod axis;
pub(crate) mod fit;
pub(crate) mod methods;
mod points;
pub(crate) mod polynomial;
pub(crate) mod rank;
pub(crate) mod row;
pub(crate) mod sensitivity;
pub(crate) mod sweep;
pub(crate) mod versus;
