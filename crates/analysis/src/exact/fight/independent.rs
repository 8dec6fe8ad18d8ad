//! A fight of `Independent` stacks with a fixed chance. They number the procs of the last duration, up to the cap, and
//! that count is binomial.

use procchain_builder::internal::{MeanRewards, Part, Segment, Timeline};
use procchain_model::internal::{Event, Rules};
use procchain_solver::internal::accurate_sum;

use crate::algebra::closed_form::{Counts, Single};
use crate::parts::SolvedPart;

/// Such a buff, part of the way through a fight.
pub(crate) struct IndependentStacks<'a> {
    single: Single<'a>,
    pub buff: usize,
    /// The chance of a proc when an attempt is due.
    chance: f64,
    /// The fewest procs that fill it; or else the most that can last at once.
    most_procs: usize,
    /// Timeline `k` has the stacks of `k` procs. If the duration ends within a tick, there follow those that begin with
    /// one proc more.
    pub weights: Vec<f64>,
    /// The attempts that `weights` are for: those that last the whole tick, and whether one more ends within it.
    window: Option<(u64, bool)>,
    /// The mean applications so far, and those that have reached the cap.
    events: [f64; 2],
}

impl<'a> IndependentStacks<'a> {
    /// `None` unless `part` is one such buff and its proc.
    pub fn of(rules: &'a Rules<f64>, part: Part) -> Option<Self> {
        let single = Single::of_part(rules, part).ok()?;
        let (buff, written) = single.buff?;
        let is_plain = single.is_independent()
            && rules.tick().is_some()
            && single.proc.roll.is_memoryless()
            && !single.has_feedback()
            && single.cooldown.ticks + single.proc.pull_cooldown.ticks == 0.0
            && written.start == 0;
        // A proc that is certain, or never fires, has a tiny chain.
        let chance = is_plain.then(|| single.chances(0).ok())??[1];
        let at_once = (single.duration() / single.proc.schedule()[0] as f64).ceil() as usize;
        let most_procs = single.max_stacks.div_ceil(single.per_apply).min(at_once);
        (0.0 < chance && chance < 1.0).then(|| Self {
            single,
            buff,
            chance,
            most_procs,
            weights: Vec::new(),
            window: None,
            events: [0.0; 2],
        })
    }

    pub fn solved_part(&self) -> SolvedPart<f64> {
        let Single { per_apply, max_stacks, part, .. } = self.single;
        let segment =
            |until, procs: usize| Segment { until, stacks: self.single.stacks((procs * per_apply).min(max_stacks)) };
        let steady = (0..=self.most_procs).map(|procs| vec![segment(1.0, procs)]);
        let share = self.single.duration().fract();
        let falling = (0..self.most_procs)
            .filter(|_| share > 0.0)
            .map(|procs| vec![segment(share, procs + 1), segment(1.0, procs)]);
        let timelines = steady.chain(falling).map(|segments| Timeline { phase: 0, segments }).collect();
        SolvedPart { part, timelines, is_formula: true }
    }

    /// How many attempts are due at the instants before `end`, from so many `ticks` before that on.
    fn due_within(&self, end: u64, ticks: u64) -> u64 {
        let [every, offset] = self.single.proc.schedule();
        let before = |instant: u64| instant.saturating_sub(offset).div_ceil(every);
        before(end) - before(end.saturating_sub(ticks))
    }

    /// The chance of each number of procs in so many `attempts`, where the last stands for all above it too.
    fn procs_in(&self, attempts: u64) -> Vec<f64> {
        Counts::binomial(attempts as f64, self.chance).as_stacks(1, self.most_procs)
    }

    /// Takes in the `instant` with this number.
    pub fn step(&mut self, instant: u64) {
        let duration = self.single.duration();
        let lasting = self.due_within(instant + 1, duration as u64);
        let at_instant = self.due_within(instant + 1, duration.ceil() as u64);
        if self.due_within(instant + 1, 1) == 1 {
            let others_needed = self.single.max_stacks.div_ceil(self.single.per_apply) - 1;
            self.events[0] += self.chance;
            // A stack that ends at this very instant is still there for its effects.
            let others = self.due_within(instant, duration as u64);
            self.events[1] += self.chance * accurate_sum(self.procs_in(others).into_iter().skip(others_needed));
        }
        let window = (lasting, at_instant > lasting);
        if self.window.replace(window) != Some(window) {
            let one_ends = if window.1 { self.chance } else { 0.0 };
            self.weights = self.procs_in(lasting);
            for procs in (0..self.most_procs).filter(|_| duration.fract() > 0.0) {
                self.weights.push(one_ends * self.weights[procs]);
                self.weights[procs] *= 1.0 - one_ends;
            }
        }
    }

    /// The buff's own events so far.
    pub fn events(&self) -> MeanRewards<f64> {
        let events = [Event::Applied(self.buff), Event::Maxed(self.buff)].into_iter().zip(self.events).collect();
        MeanRewards { timelines: Vec::new(), events }
    }
}
