//! What every closed form gives.

/// Expected sums over a stretch that repeats. Times are in ticks, or with triggers in seconds.
pub(super) struct Cycle {
    /// The time at each stack count.
    pub time_at: Vec<f64>,
    pub attempts: f64,
    pub procs: f64,
    /// The procs that leave the buff at its cap.
    pub maxed: f64,
}
