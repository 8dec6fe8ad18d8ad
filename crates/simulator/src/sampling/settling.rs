//! How long runs must be to forget the pull.
//!
//! The model's timers give a first answer. [Rhythms](super::rhythms) that drift slowly raise it, and so do
//! [excursions](super::excursion) that are slow to come home. What no affordable run could settle becomes a doubt
//! instead.

use procchain_model::internal::Set;

use super::doubt::Doubt;
use super::effort::{Fault, Rounds, STREAMS, Stream};
use super::excursion::{Excursion, largest_difference, largest_excess, largest_stays};
use super::forcing::{force, longest_forcing};
use super::pool::Means;
use super::rhythms::turns;
use super::sightings::{Sighting, UNSEEN_EVENTS};
use crate::engine::Run;
use crate::scale::settling_time;
use crate::script::Script;

/// The turns of a rhythm, or the lengths of an excursion, that a warm-up spans. The pull then shows by under half a
/// standard error.
const SPANS: f64 = 3.0;

/// The time that a fresh run takes, in its least warm-ups.
pub(super) const WARM_UPS_PER_RUN: f64 = 3.0;

/// Excursions that a run must have room for.
const EXCURSIONS_PER_RUN: f64 = 4.0;

/// Of the excursions from the pull, so many have no forcing at all.
const UNFORCED: usize = 4;

/// What the tests so far have shown of how long the runs must be.
pub(super) struct Settling<'a> {
    script: &'a Script<'a>,
    /// The least warm-up that will do.
    pub warm_up: f64,
    /// The longest that the effort can afford.
    longest_warm_up: f64,
    slowest_turn: f64,
    doubts: Vec<Doubt>,
    /// Excursions of runs that had settled, each back to where its own run had been.
    late: Vec<Excursion>,
    /// Excursions from the pull, to where all the runs are. One that never gets there has found another *ending*.
    early: Vec<Excursion>,
}

impl<'a> Settling<'a> {
    pub fn new(script: &'a Script<'a>, rounds: &Rounds) -> Self {
        Self {
            script,
            warm_up: settling_time(script.rules),
            longest_warm_up: rounds.most_in_all() / rounds.work_per_unit / STREAMS as f64 / WARM_UPS_PER_RUN,
            slowest_turn: 0.0,
            doubts: Vec::new(),
            late: Vec::new(),
            early: Vec::new(),
        }
    }

    /// Makes the warm-up span `time` several times, or else notes the `doubt`.
    fn span(&mut self, time: f64, doubt: Doubt) {
        if SPANS * time <= self.longest_warm_up.max(self.warm_up) {
            self.warm_up = self.warm_up.max(SPANS * time);
        } else if !self.doubts.contains(&doubt) {
            self.doubts.push(doubt);
        }
    }

    /// Looks for slow rhythms in runs of this `length`.
    pub fn test_rhythms(&mut self, rounds: &mut Rounds, length: f64) -> Result<(), Fault> {
        for turn in turns(self.script, rounds, length)? {
            self.slowest_turn = self.slowest_turn.max(turn.time);
            self.span(turn.time, turn.doubt);
        }
        Ok(())
    }

    /// Looks for far states, beside runs of this `length` that have these `medians` of stacks. `fork` gives a stream's
    /// latest run, with its own medians.
    pub fn test_far_states(
        &mut self,
        rounds: &mut Rounds,
        length: f64,
        medians: &[u32],
        fork: impl Fn(&Stream) -> Option<(Run<'a>, Vec<u32>)> + Sync,
    ) -> Result<(), Fault> {
        let longest_forcing = longest_forcing(self.script, length / 8.0);
        let horizon = 4.0 * length;
        let late = rounds.run_aside(STREAMS, |stream| {
            let Some((mut run, medians)) = fork(stream) else { return Ok(None) };
            force(stream, &mut run, longest_forcing, &mut ())?;
            Excursion::follow(stream, &mut run, &medians, horizon.max(self.longest_warm_up / SPANS)).map(Some)
        })?;
        self.early = rounds.run_aside(STREAMS / 2 + UNFORCED, |stream| {
            let mut run = Run::new(self.script, stream.seed(0));
            if stream.index >= UNFORCED {
                force(stream, &mut run, longest_forcing, &mut ())?;
            }
            Excursion::follow(stream, &mut run, medians, horizon + 2.0 * self.warm_up)
        })?;
        self.late = late.into_iter().flatten().collect();

        self.doubts.retain(|doubt| !matches!(doubt, Doubt::Sticky { .. }));
        for buff in 0..medians.len() {
            let is_slow = |excursion: &&Excursion| {
                excursion.away.contains(buff) || excursion.away.is_empty() && excursion.slow.contains(buff)
            };
            let slowest = self.late.iter().filter(is_slow).max_by(|a, b| a.time.total_cmp(&b.time));
            if let Some(excursion) = slowest.filter(|excursion| EXCURSIONS_PER_RUN * excursion.time > length) {
                let doubt = Doubt::Sticky { buff, stacks: excursion.stacks[buff], time: excursion.time };
                self.span(if excursion.away.is_empty() { excursion.time } else { f64::INFINITY }, doubt);
            }
        }
        Ok(())
    }

    /// The buffs that can end up for good where they are not in most runs. Only more runs can tell how often.
    pub fn ending_buffs(&self) -> Set {
        self.early.iter().fold(Set::default(), |buffs, excursion| buffs | excursion.away)
    }

    /// What the forced runs came across that had settled. What only a pull can bring is no part of the long run.
    pub fn sightings(&self) -> impl Iterator<Item = &Sighting> {
        self.late.iter().map(|excursion| &excursion.sighting)
    }

    /// The longest that a run which had settled was away.
    pub fn longest_excursion(&self) -> f64 {
        self.late.iter().map(|excursion| excursion.time).fold(0.0, f64::max)
    }

    /// For each leading figure, the most that an excursion of a run which had settled added to it.
    pub fn largest_excess(&self, usual: &Means) -> Vec<f64> {
        largest_excess(self.script, &self.late, usual)
    }

    /// Widens the errors of `figures` for excursions and endings that were never seen, in `runs` that cover `time` in
    /// all.
    pub fn allow_for_far_states(&self, time: f64, runs: f64, figures: &mut Means) {
        let of_excursions = self.largest_excess(figures);
        let of_endings = largest_difference(self.script, &self.early, figures);
        let of_stays = largest_stays(self.script, &self.late, figures);
        figures.widen(&of_excursions, UNSEEN_EVENTS / time);
        figures.widen(&of_stays, UNSEEN_EVENTS / time);
        figures.widen(&of_endings, UNSEEN_EVENTS / runs);
    }

    /// Widens the errors of `figures` for the states that a run never came back from. The long run may be anywhere on
    /// the way there.
    pub fn allow_for_sticky_states(&self, figures: &mut Means) {
        figures.widen(&largest_difference(self.script, &self.late, figures), 0.5);
    }

    /// About how long the long run takes to arrive. Excursions to where the streams have hardly been do not count.
    pub fn arrival(&self, figures: &Means) -> f64 {
        let usual = self.late.iter().filter(|excursion| excursion.at_rare_stacks(self.script, figures).is_empty());
        let from_the_pull = self.early.iter().take(UNFORCED).filter(|excursion| excursion.away.is_empty());
        usual.chain(from_the_pull).map(|excursion| excursion.time).fold(self.slowest_turn, f64::max)
    }

    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }
}
