//! What a visit to a far state adds to the figures.
//!
//! Runs that all start at the pull can agree with each other, and all have missed a state that is rarely entered but
//! slow to leave. So some runs start far away, as in Gelman and Rubin, "Inference from iterative simulation using
//! multiple sequences" (1992). An *excursion* lasts from the release of a [forced](super::forcing) run until it is
//! *home*: each buff has been back at its median stacks. A few excursions that no fair run happened to make would move
//! a figure by a few times what one adds to it.

use procchain_model::internal::Set;

use super::effort::{Fault, Stream};
use super::pool::Means;
use super::sightings::Sighting;
use crate::engine::{Observer, Run, State};
use crate::scale::{longest_timer, settling_time};
use crate::script::Script;
use crate::subjects::figures_downstream;

pub(super) struct Excursion {
    /// The stacks of each buff at the release.
    pub stacks: Vec<u32>,
    /// How long it lasted, or was followed for.
    pub time: f64,
    /// The buffs that were away for longer than the model's timers explain.
    pub slow: Set,
    /// Those that had not come home when it was given up.
    pub away: Set,
    /// What its run came across, while it was forced and after.
    pub sighting: Sighting,
    /// For each buff, the longest that it spent at any one count of stacks.
    longest_stays: Vec<f64>,
    /// The leading figures that it added up.
    figures: Vec<f64>,
}

/// The median stacks of each buff, by the time at each count in `figures`.
pub(super) fn medians(script: &Script, figures: &[f64]) -> Vec<u32> {
    let median = |buff: usize| {
        let times = &figures[script.ledger.time_at(buff)];
        let mut short_of_half = times.iter().sum::<f64>() / 2.0;
        let reaches_half = |time: &f64| {
            short_of_half -= time;
            short_of_half <= 0.0
        };
        times.iter().position(reaches_half).unwrap_or(0) as u32
    };
    (0..script.rules.buffs.len()).map(median).collect()
}

/// Stops a run when it is home.
struct Homecoming<'a> {
    medians: &'a [u32],
    /// The stacks at the release.
    stacks: Vec<u32>,
    away: Set,
}

impl Observer for Homecoming<'_> {
    fn moment_over(&mut self, state: &State) -> bool {
        for buff in (state.changed & self.away).iter() {
            let side = |stacks: u32| stacks.cmp(&self.medians[buff]);
            if side(state.buffs[buff].stacks) != side(self.stacks[buff]) {
                self.away.remove(buff);
            }
        }
        self.away.is_empty()
    }
}

impl Excursion {
    /// Follows `run` home to the `medians`, for at most the time `horizon`.
    pub fn follow(stream: &Stream, run: &mut Run, medians: &[u32], horizon: f64) -> Result<Self, Fault> {
        let script = run.state().script;
        let released = run.state().time();
        let stacks: Vec<u32> = run.state().buffs.iter().map(|buff| buff.stacks).collect();
        let away = (0..stacks.len()).filter(|&buff| stacks[buff] != medians[buff]).collect();
        let mut homecoming = Homecoming { medians, stacks, away };
        let mut sighting = Sighting::new(script);
        sighting.take_in(run.state());
        run.forget_figures();

        let explained = settling_time(script.rules).min(horizon);
        let [slow, away] = [explained, horizon - explained].map(|time| {
            if !homecoming.away.is_empty() {
                stream.watch(run, time, &mut homecoming)?;
            }
            Ok::<_, Fault>(homecoming.away)
        });
        sighting.take_in(run.state());
        // The end of a fight may come before a timer has had its chance.
        let was_long_enough = explained >= 2.0 * longest_timer(script.rules);
        let longest_stay = |buff| run.figures()[script.ledger.time_at(buff)].iter().copied().fold(0.0, f64::max);
        Ok(Self {
            longest_stays: (0..medians.len()).map(longest_stay).collect(),
            stacks: homecoming.stacks,
            time: run.state().time() - released,
            slow: if was_long_enough { slow? } else { Set::default() },
            sighting,
            away: away?,
            figures: run.figures()[..script.ledger.leading].to_vec(),
        })
    }

    /// The buffs that it began at a count of stacks that most streams never saw.
    pub fn at_rare_stacks(&self, script: &Script, usual: &Means) -> Set {
        let figure = |buff: usize| script.ledger.time_at(buff).start + self.stacks[buff] as usize;
        (0..self.stacks.len()).filter(|&buff| usual.is_rare(figure(buff))).collect()
    }

    /// How much more or less it added to a leading `figure` than as much usual time would have.
    fn excess(&self, figure: usize, usual: &Means) -> f64 {
        (self.figures[figure] - usual.means[figure] * self.time).abs()
    }
}

/// For each leading figure, the most that one of the `excursions` added to it. Those that the streams have made often
/// themselves are in their spread already, and do not count.
pub(super) fn largest_excess(script: &Script, excursions: &[Excursion], usual: &Means) -> Vec<f64> {
    let mut largest = vec![0.0; script.ledger.leading];
    for excursion in excursions {
        let unusual = excursion.slow | excursion.at_rare_stacks(script, usual);
        for figure in figures_downstream(&script.subjects, unusual) {
            largest[figure] = excursion.excess(figure, usual).max(largest[figure]);
        }
    }
    largest
}

/// For each figure that is the time at a count of stacks, the most that one such excursion moves it. Visits to a rare
/// count come in clusters, each about as long as an excursion's longest stay. Meanwhile the usual counts miss their
/// share.
pub(super) fn largest_stays(script: &Script, excursions: &[Excursion], usual: &Means) -> Vec<f64> {
    let mut largest = vec![0.0; script.ledger.figures];
    for buff in 0..script.rules.buffs.len() {
        let is_unusual =
            |excursion: &&Excursion| (excursion.slow | excursion.at_rare_stacks(script, usual)).contains(buff);
        let longest = |of: &dyn Fn(&Excursion) -> f64| excursions.iter().filter(is_unusual).map(of).fold(0.0, f64::max);
        let stay = longest(&|excursion| excursion.longest_stays[buff]);
        let absence = longest(&|excursion| excursion.time);
        for figure in script.ledger.time_at(buff) {
            largest[figure] = if usual.is_rare(figure) { stay } else { usual.means[figure] * absence };
        }
    }
    largest
}

/// For each leading figure, the most that its rate differs from the usual in one of the `excursions` that never came
/// home.
pub(super) fn largest_difference(script: &Script, excursions: &[Excursion], usual: &Means) -> Vec<f64> {
    let mut largest = vec![0.0; script.ledger.leading];
    for excursion in excursions {
        for figure in figures_downstream(&script.subjects, excursion.away) {
            largest[figure] = (excursion.excess(figure, usual) / excursion.time).max(largest[figure]);
        }
    }
    largest
}
