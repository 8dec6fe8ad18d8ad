//! Taking the luck out of runs.
//!
//! The luck of a draw has a mean of 0, whatever went before. So has that luck times any function of the state before the
//! draw. A *cell* sums such products, and most of the noise in a figure is a weighted sum of cells. Subtracting any weighted sum of
//! them leaves the figure's mean alone, so a poor choice of weights costs precision but adds no bias (Henderson and Glynn,
//! "Approximating martingales for variance reduction in Markov process simulation", 2002).
//!
//! The weights come from a regression over *windows* of the runs. Luck near the end of a window pays off in the next, so
//! the regression also has *marks*: the change, over the window, in functions of the state. They only sharpen the weights,
//! and are never subtracted.

mod axis;
mod cells;
mod regression;
mod tally;

pub(crate) use cells::Cells;
pub(crate) use regression::{Regression, Windows};
pub(crate) use tally::Tally;
