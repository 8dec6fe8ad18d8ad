//! Control variates, which take most of the noise out of an estimate.
//!
//! The *innovation* of a draw, its outcome less its mean, has a mean of 0 whatever went before. So has that innovation
//! times any *feature*, a function of the state before the draw. A *control* sums such products, and most of the noise
//! in a figure is a weighted sum of controls. Subtracting any weighted sum of them leaves the figure's mean alone, so a
//! poor choice of weights costs precision but adds no bias (Henderson and Glynn, "Approximating martingales for
//! variance reduction in Markov process simulation", 2002).
//!
//! The weights come from a regression over *windows* of the runs. A draw near the end of a window pays off in the next,
//! so the regression also has *covariates*: the change in each feature over the window. Over a run that has warmed up, those
//! have a mean of 0 as well, so the long run subtracts them like controls. A fight cannot.

mod controls;
mod feature;
mod regression;
mod sums;

pub(crate) use controls::Controls;
pub(crate) use regression::{Regression, Windows};
pub(crate) use sums::ControlSums;
