//! What holds in a state and what is expected next, stored once for all the states that share it.

use procchain_model::internal::Number;
use procchain_solver::internal::Sum;
use rustc_hash::FxHashMap;

use crate::time::ticks::{Machine, Words};

/// Stack counts that hold for part of a tick.
#[derive(Debug, Clone)]
pub struct Stretch<S> {
    /// The share of the tick at which it ends. The last ends at 1.
    pub until: S,
    /// For each of the model's buffs; 0 for those outside the part.
    pub stacks: Vec<u32>,
}

/// The stack counts over the tick that follows a state.
#[derive(Debug, Clone)]
pub struct Occupancy<S> {
    /// The number of the next instant, modulo the period that [`Extras`](crate::time::ticks::Extras) asked for.
    pub phase: u64,
    /// In order of time.
    pub stretches: Vec<Stretch<S>>,
}

/// How often a buff is expected to be applied.
#[derive(Debug, Clone)]
pub struct BuffEvents<S> {
    /// All applications.
    pub applied: S,
    /// Those that leave it at its cap.
    pub maxed: S,
}

/// How often a proc is expected to be tried.
#[derive(Debug, Clone)]
pub struct ProcEvents<S> {
    /// Attempts that take place.
    pub attempts: S,
    /// Those that succeed.
    pub fired: S,
}

/// The profile of each state: its occupancy, and the events expected at the next instant.
pub struct Profiles<S> {
    /// Each distinct occupancy.
    pub occupancies: Vec<Occupancy<S>>,
    pub(crate) of_state: Vec<u32>,
    occupancy_of_profile: Vec<u32>,
    /// A pair of counts for each of `members`, for each profile.
    events: Vec<[S; 2]>,
    /// The model's indices of the part's buffs, and of its procs.
    members: [Vec<usize>; 2],
    occupancy_by_key: FxHashMap<Words, u32>,
}

/// A distribution over states, summed up.
#[derive(Debug, Clone)]
pub struct Tally<S> {
    /// The probability of each occupancy.
    pub occupancies: Vec<S>,
    /// The events expected at the next instant, by the model's index of the buff.
    pub buffs: Vec<(usize, BuffEvents<S>)>,
    /// Likewise for procs.
    pub procs: Vec<(usize, ProcEvents<S>)>,
}

impl<S: Number> Profiles<S> {
    pub(crate) fn new(machine: &Machine<S>) -> Self {
        Self {
            occupancies: Vec::new(),
            of_state: Vec::new(),
            occupancy_of_profile: Vec::new(),
            events: Vec::new(),
            members: [machine.part.buffs().iter().collect(), machine.part.procs().iter().collect()],
            occupancy_by_key: FxHashMap::default(),
        }
    }

    /// Adds the profile of `state`, with `events` as [`Step`](crate::time::ticks::Step) counts them.
    pub(crate) fn add(&mut self, machine: &Machine<S>, state: &[u64], events: &[[S; 2]]) -> u32 {
        let occupancy = *self.occupancy_by_key.entry(machine.occupancy_key(state)).or_insert_with(|| {
            self.occupancies.push(machine.occupancy(state));
            self.occupancies.len() as u32 - 1
        });
        self.occupancy_of_profile.push(occupancy);
        self.events.extend_from_slice(events);
        self.occupancy_of_profile.len() as u32 - 1
    }

    /// The index of the occupancy of `state`.
    pub fn occupancy_of(&self, state: usize) -> usize {
        self.occupancy_of_profile[self.of_state[state] as usize] as usize
    }

    /// The attempts that `proc` is expected to make at the instant after `state`.
    pub fn attempts_after(&self, state: usize, proc: usize) -> &S {
        let [buffs, procs] = &self.members;
        let slot = buffs.len() + procs.partition_point(|&other| other < proc);
        &self.events[self.of_state[state] as usize * (buffs.len() + procs.len()) + slot][0]
    }

    /// Sums a distribution in the arithmetic of `S`.
    pub fn tally_exactly(&self, distribution: &[S]) -> Tally<S> {
        let mut weights = vec![S::zero(); self.occupancy_of_profile.len()];
        self.of_state.iter().zip(distribution).for_each(|(&profile, share)| weights[profile as usize] += share);
        self.tally_profiles(weights.into_iter())
    }

    fn tally_profiles(&self, weights: impl Iterator<Item = S>) -> Tally<S> {
        let [buffs, procs] = &self.members;
        let mut occupancies = vec![S::zero(); self.occupancies.len()];
        let mut totals = vec![[S::zero(), S::zero()]; buffs.len() + procs.len()];
        for ((weight, &occupancy), events) in
            weights.zip(&self.occupancy_of_profile).zip(self.events.chunks(totals.len()))
        {
            occupancies[occupancy as usize] += &weight;
            for (total, expected) in totals.as_flattened_mut().iter_mut().zip(events.as_flattened()) {
                *total += &(weight.clone() * expected);
            }
        }
        let of_procs = totals.split_off(buffs.len());
        Tally {
            occupancies,
            buffs: buffs
                .iter()
                .zip(totals)
                .map(|(&buff, [applied, maxed])| (buff, BuffEvents { applied, maxed }))
                .collect(),
            procs: procs
                .iter()
                .zip(of_procs)
                .map(|(&proc, [attempts, fired])| (proc, ProcEvents { attempts, fired }))
                .collect(),
        }
    }
}

impl Profiles<f64> {
    /// Sums a distribution with compensation, as one profile may stand for millions of states.
    pub fn tally(&self, distribution: &[f64]) -> Tally<f64> {
        let mut weights = vec![Sum::default(); self.occupancy_of_profile.len()];
        self.of_state.iter().zip(distribution).for_each(|(&profile, &share)| weights[profile as usize].add(share));
        self.tally_profiles(weights.into_iter().map(Sum::value))
    }
}
