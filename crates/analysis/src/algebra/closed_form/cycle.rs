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

impl Cycle {
    /// From the time at each stack count, and the attempts and procs in a unit of time there. Procs reach the cap from
    /// `maxed_from` up.
    pub fn of_rates(time_at: Vec<f64>, rates: &[[f64; 2]], maxed_from: usize) -> Self {
        let total = |which: usize, from: usize| {
            time_at.iter().zip(rates).skip(from).map(|(time, rates)| time * rates[which]).sum()
        };
        Self { attempts: total(0, 0), procs: total(1, 0), maxed: total(1, maxed_from), time_at }
    }
}
