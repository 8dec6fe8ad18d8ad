//! How much work and memory a method may take, and the one check that stops every search and every solver.
//!
//! *Work* is counted in operations, each at its [`price`] of about so many nanoseconds. It is never timed, so a refusal
//! is the same on every machine. Each method has the whole budget to itself: parts are solved side by side, and a
//! shared purse would go to whichever ran first.
//!
//! A method that cannot yet tell what it will cost gets a *probe*, which is a small part of the limit. So a refusal
//! comes in the first seconds or hardly at all, since a late one is the worst of both.

use std::time::Duration;

/// The work of one operation, fitted to the benchmarks.
pub mod price {
    /// Carrying a chance along one transition.
    pub const STEP: f64 = 1.5;
    /// The same in a sweep, which also reads what it has just written.
    pub const SWEEP: f64 = 2.0;
    /// A multiply-and-add along a dense row, where the processor does several at once.
    pub const DENSE: f64 = 0.15;
}

/// A quarter of a minute, which a user will wait out with a progress bar; and what a laptop can spare.
const LIMIT: Cost = Cost { work: 15e9, bytes: 1e9 };

/// With the advice that follows it, a refusal then comes within 5 s and 300 MB.
const PROBE: Cost = Cost { work: 2.2e9, bytes: 120e6 };

/// Less than the second or two that an estimate takes, so that trying for an exact answer first costs little.
const QUICK_WORK: f64 = 6e8;

/// How many times its limit a method may take where giving up would waste more. A forecast is rarely further out.
const GRACE: f64 = 4.0;

/// The share of its limit within which a forecast can still stop a method: under a second.
const EARLY: f64 = 0.05;

/// The share of a time limit that one exact method may take. A chain is built and then solved, and half the time must
/// be left for an estimate.
const SHARE_OF_TIME_LIMIT: f64 = 0.25;

/// Work that nobody notices, which even the shortest time limit allows.
const INSTANT_WORK: f64 = 5e7;

/// Work, and the most memory that is held at once.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Cost {
    /// About nanoseconds.
    pub work: f64,
    /// Bytes.
    pub bytes: f64,
}

impl Cost {
    /// So much `work`, in next to no memory.
    pub fn of_work(work: f64) -> Self {
        Self { work, bytes: 0.0 }
    }

    fn times(self, factor: f64) -> Self {
        Self { work: self.work * factor, bytes: self.bytes * factor }
    }
}

/// What a method knows of the cost that is still to come.
#[derive(Debug, Clone, Copy)]
pub enum Outlook {
    /// Nothing: it may have no end.
    Open,
    /// That the whole will come to about this.
    Forecast(Cost),
    /// That it will end, within a limit on its size that the user can set.
    Bounded,
}

/// A method has cost, or would cost, more than its budget.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct OverBudget;

/// What one method may cost.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Budget {
    limit: Cost,
    probe: Cost,
    /// Work that nothing may pass, whatever its outlook. It is for where something else can answer instead.
    cap: Option<f64>,
    /// The cap that a time limit sets, which is never lifted.
    time_cap: Option<f64>,
}

impl Default for Budget {
    fn default() -> Self {
        Self { limit: LIMIT, probe: PROBE, cap: None, time_cap: None }
    }
}

impl Budget {
    /// Whether a method that has `spent` so much, and has this `outlook`, may go on.
    ///
    /// # Errors
    /// If it may not.
    #[inline]
    pub fn check(&self, spent: Cost, outlook: Outlook) -> Result<(), OverBudget> {
        let is_early = self.cap.is_some() || spent.work < EARLY * self.limit.work;
        let (cost, allowed) = match outlook {
            Outlook::Open => (spent, self.probe),
            Outlook::Forecast(whole) if is_early => (whole, self.limit),
            Outlook::Forecast(_) => (spent, self.limit.times(GRACE)),
            Outlook::Bounded => (spent, LIMIT.times(f64::INFINITY)),
        };
        if cost.work <= self.under_cap(allowed.work) && cost.bytes <= allowed.bytes { Ok(()) } else { Err(OverBudget) }
    }

    /// Whether to begin what will `cost` so much.
    #[inline]
    pub fn affords(&self, cost: Cost) -> bool {
        self.check(Cost::default(), Outlook::Forecast(cost)).is_ok()
    }

    /// The most work that it [`affords`](Self::affords).
    pub fn work(&self) -> f64 {
        self.under_cap(self.limit.work)
    }

    /// As much of `work` as a method whose outlook is [bounded](Outlook::Bounded) may do.
    #[inline]
    pub fn under_cap(&self, work: f64) -> f64 {
        self.cap.map_or(work, |cap| work.min(cap))
    }

    /// Whether a search is stopped before the end of a usual probe.
    pub fn cuts_probe_short(&self) -> bool {
        self.under_cap(PROBE.work) < PROBE.work
    }

    /// With no more than this `work` for anything.
    #[must_use]
    pub fn capped(self, work: f64) -> Self {
        Self { cap: Some(self.under_cap(work)), ..self }
    }

    /// With under a second for anything.
    #[must_use]
    pub fn quick(self) -> Self {
        self.capped(QUICK_WORK)
    }

    /// For exact work that must leave time for an estimate within `time_limit`.
    #[must_use]
    pub fn within(self, time_limit: Duration) -> Self {
        let work = (SHARE_OF_TIME_LIMIT * time_limit.as_nanos() as f64).max(INSTANT_WORK);
        Self { time_cap: Some(work), ..self.capped(work) }
    }

    /// With no cap but that of a time limit, for work that nothing else could do instead.
    #[must_use]
    pub fn uncapped(self) -> Self {
        Self { cap: self.time_cap, ..self }
    }

    /// With a higher limit, for a method that the user has named, or that no other could beat.
    #[must_use]
    pub fn extended(self) -> Self {
        Self { limit: self.limit.times(GRACE), ..self }
    }

    /// With a probe that has no end, for a user who is ready to wait.
    #[must_use]
    pub fn with_endless_probe(self) -> Self {
        Self { probe: self.probe.times(f64::INFINITY), ..self }
    }
}

/// A budget, and the work that one method has spent of it.
pub(crate) struct Meter {
    pub budget: Budget,
    pub spent: f64,
}

impl Meter {
    pub fn new(budget: Budget) -> Self {
        Self { budget, spent: 0.0 }
    }

    /// Checks that there is room for `more` than has been spent.
    #[inline]
    pub fn afford(&self, more: Cost) -> Result<(), OverBudget> {
        if self.budget.affords(Cost { work: self.spent + more.work, ..more }) { Ok(()) } else { Err(OverBudget) }
    }

    #[inline]
    pub fn spend(&mut self, work: f64) -> Result<(), OverBudget> {
        self.spent += work;
        self.afford(Cost::default())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn may_go_on(budget: Budget, spent: f64, outlook: Outlook) -> bool {
        budget.check(Cost::of_work(spent), outlook).is_ok()
    }

    fn forecast(limits: f64) -> Outlook {
        Outlook::Forecast(LIMIT.times(limits))
    }

    #[test]
    fn a_forecast_stops_work_early_or_hardly_at_all() {
        let after = |spent: f64, whole: f64| may_go_on(Budget::default(), spent * LIMIT.work, forecast(whole));
        assert_eq!([after(0.01, 0.99), after(0.01, 1.01)], [true, false]);
        assert_eq!([after(0.5, 3.0), after(4.01, 5.0)], [true, false]);
    }

    #[test]
    fn only_work_with_no_end_in_sight_is_held_to_the_probe() {
        let past_probe = |budget, outlook| may_go_on(budget, 2.0 * PROBE.work, outlook);
        assert!(!past_probe(Budget::default(), Outlook::Open));
        assert!(past_probe(Budget::default(), Outlook::Bounded));
        assert!(past_probe(Budget::default().with_endless_probe(), Outlook::Open));
        assert!(Budget::default().check(Cost { work: 0.0, bytes: 2.0 * PROBE.bytes }, Outlook::Open).is_err());
    }

    #[test]
    fn a_cap_stops_work_of_any_outlook() {
        let budget = Budget::default().quick().extended().with_endless_probe();
        for outlook in [Outlook::Open, forecast(0.5), Outlook::Bounded] {
            assert!(!may_go_on(budget, 2.0 * QUICK_WORK, outlook), "{outlook:?}");
        }
    }

    #[test]
    fn the_cap_of_a_time_limit_is_never_lifted() {
        assert_eq!(Budget::default().quick().uncapped(), Budget::default());
        assert_eq!(Budget::default().within(Duration::from_secs(8)).quick().uncapped().work(), 2e9);
    }
}
