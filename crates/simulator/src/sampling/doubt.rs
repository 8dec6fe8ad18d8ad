//! Reasons why some figures may be further off than their standard errors say.

use procchain_model::internal::Reads;

/// A reason to doubt some figures. Times are in ticks, or with triggers in seconds.
#[derive(Debug, Clone, PartialEq)]
pub enum Doubt {
    /// The runs were too short to forget the pull.
    Unsettled,
    /// This buff only ever moves one way, and had not yet got to the end of it.
    StillMoving(usize),
    /// A buff can get to stacks that it leaves too slowly for the runs to show how often it is there.
    Sticky {
        /// Its index.
        buff: usize,
        /// Where it was.
        stacks: u32,
        /// How long it was away from its usual stacks, at least.
        time: f64,
    },
    /// These two keep rhythms that go round each other too slowly for the runs to span. Both are the same for one
    /// rhythm that is too slow by itself.
    SlowRhythms([Reads; 2]),
    /// Runs end up in different places for good, and too few were made to weigh those.
    SeveralEndings,
    /// The runs had too few gaps each for the longest to be seen.
    ShortRuns,
    /// A run can get to where it has not finished after this time, though none did by chance.
    Trap(f64),
    /// Only so many replications finished.
    FewFinished(u64),
}

impl Doubt {
    /// Whether it bears on a figure that has these members `upstream`.
    pub fn reaches(&self, upstream: Reads) -> bool {
        match *self {
            Self::StillMoving(buff) | Self::Sticky { buff, .. } => upstream.buffs.contains(buff),
            Self::SlowRhythms(rhythms) => rhythms.iter().all(|members| upstream.overlaps(*members)),
            Self::Unsettled | Self::SeveralEndings | Self::ShortRuns | Self::Trap(_) | Self::FewFinished(_) => true,
        }
    }
}
