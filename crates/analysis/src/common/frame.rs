//! What a question is about, beyond the model: the time that it averages over, or a goal.

use procchain_model::internal::{Explain, Setting, error, short};
use procchain_model::remedy;

use super::error::Error;
use super::goal::Goal;

/// The time that figures are averages over.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Horizon {
    /// The limit of ever longer fights.
    #[default]
    LongRun,
    /// So many seconds from the pull.
    Fight(f64),
}

/// A range of fights, since any one length flatters whichever cooldown happens to fit it. A metric is its mean over 25
/// evenly spaced lengths, both ends included.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Lengths([f64; 2]);

impl Lengths {
    pub(crate) const COUNT: usize = 25;

    /// From `shortest` to `longest` seconds.
    ///
    /// # Errors
    /// Unless both are positive and finite, and in that order.
    pub fn new(shortest: f64, longest: f64) -> Result<Self, Error> {
        if 0.0 < shortest && shortest <= longest && longest.is_finite() {
            return Ok(Self([shortest, longest]));
        }
        Err(error(format!("fights cannot last from {} to {} s", short(shortest), short(longest)))
            .help("give the shorter length first, and both above 0")
            .into())
    }

    /// The shortest and the longest, in seconds.
    pub fn ends(self) -> [f64; 2] {
        self.0
    }

    pub(crate) fn each(self) -> impl Iterator<Item = f64> {
        let [shortest, longest] = self.0;
        (0..Self::COUNT).map(move |step| shortest + (longest - shortest) * step as f64 / (Self::COUNT - 1) as f64)
    }
}

/// What metrics are about. A [`Horizon`], [`Lengths`] or a [`Goal`] converts into one. For a goal and a fight, start
/// from the default and assign the fields.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Frame {
    /// Averages are over a fight of this many seconds, or else over the long run.
    pub length: Option<f64>,
    /// In place of one `length`, for a sweep, a contest or a ranking.
    pub lengths: Option<Lengths>,
    /// The goal of the metrics that begin with `until.`.
    pub goal: Option<Goal>,
}

impl Frame {
    /// The time that its averages are over; of a range of lengths, the longest.
    pub fn horizon(&self) -> Horizon {
        self.lengths.map(|lengths| lengths.0[1]).or(self.length).map_or(Horizon::LongRun, Horizon::Fight)
    }

    /// A sentence for the length of the fight and one for the goal, if it has them.
    pub(crate) fn in_words(&self) -> Vec<String> {
        let length = self.length.map(|length| format!("It is for a fight of {} s.", short(length)));
        length
            .into_iter()
            .chain(self.goal.as_ref().map(|goal| format!("It is for the goal {}.", goal.in_words())))
            .collect()
    }

    /// For a question that takes no range of lengths. Not part of the stable API.
    #[doc(hidden)]
    pub fn refuse_range(&self) -> Result<(), Error> {
        self.lengths.map_or(Ok(()), |_| {
            Err(error("this question is about fights of one length, and not a range")
                .help(remedy!["give one value for ", Setting::Length])
                .into())
        })
    }
}

impl From<Horizon> for Frame {
    fn from(horizon: Horizon) -> Self {
        match horizon {
            Horizon::LongRun => Self::default(),
            Horizon::Fight(length) => Self { length: Some(length), ..Self::default() },
        }
    }
}

impl From<Goal> for Frame {
    fn from(goal: Goal) -> Self {
        Self { goal: Some(goal), ..Self::default() }
    }
}

impl From<Lengths> for Frame {
    fn from(lengths: Lengths) -> Self {
        Self { lengths: Some(lengths), ..Self::default() }
    }
}
