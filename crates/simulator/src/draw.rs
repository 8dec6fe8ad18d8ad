//! The places in a model where chance decides.

/// One such place. Every random number of a run belongs to one, so whatever tests a run meets them all alike.
#[derive(Clone, Copy)]
pub(crate) enum Draw {
    /// Whether a due attempt takes place: not, or so.
    Attempt(Roller),
    /// Whether it misses or succeeds.
    Roll(Roller),
    /// Which choice the `OneOf` or `Weighted` with this number makes.
    Choice(usize),
    /// How long the `Random` trigger with this index waits. Its one outcome is a firing.
    Wait(usize),
    /// Where in its range a `Between` falls. All of them count as one draw, with one outcome.
    Range,
}

/// A proc at one firing.
#[derive(Clone, Copy)]
pub(crate) struct Roller {
    pub proc: usize,
    /// Its place among the attempts of all firings.
    pub number: usize,
}
