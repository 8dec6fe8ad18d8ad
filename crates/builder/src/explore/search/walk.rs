//! A search that is under way, and how it goes on with one core.

use super::generator::Generator;
use super::steps::Steps;
use crate::error::BuildError;
use crate::explore::limits::Spent;
use crate::explore::room::make_room;
use crate::explore::states::States;
use crate::work::Work;

/// The cores that several generators are taken to share. It is a constant, so a refusal is the same on every machine.
const CORES: Work = 2;

/// The work of a stretch. A check of the limits then takes a negligible share of the time.
const STRETCH: Work = 500_000;

/// A chain with so many transitions is large, and gets room for many more.
const LARGE: usize = 1 << 17;

const UNPLACED: u32 = u32::MAX;

/// Which state's step is taken next.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// That of the state that was found first. Many are then waiting, so the work can be shared.
    NearestFirst,
    /// That of the likeliest successor, if it is new. This follows each countdown to its end, so that neighbours in
    /// time are neighbours in memory for every later pass.
    LikeliestFirst,
}

/// All that a search has found.
pub(crate) struct Found<'a, G: Generator> {
    pub steps: Steps<G::Move, G::Note>,
    pub states: States<'a>,
    /// The column that each state became. Empty where it went nearest first, and each became that of its number.
    pub places: Vec<u32>,
    pub generators: Vec<G>,
}

/// A search that is under way.
pub(crate) struct Search<'a, G: Generator> {
    pub states: States<'a>,
    pub generators: Vec<G>,
    /// Their targets are in order of discovery.
    pub(super) steps: Steps<G::Move, G::Note>,
    pub(super) order: Order,
    /// The work of storing one transition, and later of solving it.
    pub(super) price: Work,
    /// For [`Order::LikeliestFirst`], the column of each state that has one.
    places: Vec<u32>,
    /// Every state before this one has had its step.
    pub(super) first_waiting: usize,
    /// The likeliest successor of the last state, if that is next.
    successor: Option<usize>,
    /// How many steps and transitions there have been, whether or not they were kept.
    pub(super) columns: usize,
    pub(super) transitions: usize,
    /// How many columns to keep, once the rest are only counted.
    kept: Option<usize>,
    /// What a step took in the last stretch, on average.
    pub(super) work_of_step: Work,
    has_room: bool,
}

impl<'a, G: Generator> Search<'a, G> {
    /// One that starts from all the `states` so far.
    pub fn new(states: States<'a>, generators: Vec<G>, order: Order, price: Work) -> Self {
        Self {
            places: vec![UNPLACED; if order == Order::LikeliestFirst { states.len() } else { 0 }],
            states,
            generators,
            steps: Steps::default(),
            order,
            price,
            first_waiting: 0,
            successor: None,
            columns: 0,
            transitions: 0,
            kept: None,
            work_of_step: 0,
            has_room: false,
        }
    }

    /// How many states have had their step.
    pub fn stepped(&self) -> usize {
        self.columns
    }

    /// How many are still to have it.
    pub fn waiting(&self) -> usize {
        self.states.len() - self.columns
    }

    pub fn is_waiting(&self, state: usize) -> bool {
        self.places.get(state).map_or(state >= self.columns, |&place| place == UNPLACED)
    }

    /// The transitions of a state so far, on average.
    pub fn branching(&self) -> f64 {
        self.transitions as f64 / self.columns.max(1) as f64
    }

    /// It names no memory, since only the caller knows what it cannot go on without.
    pub fn spent(&self) -> Spent {
        let cores = CORES.min(self.generators.len() as Work);
        let work = self.generators.iter().map(G::work).sum::<Work>() / cores + self.price * self.transitions as Work;
        Spent { states: self.states.len(), transitions: self.transitions, work, bytes: 0 }
    }

    /// About the memory that the states take.
    pub fn bytes_of_states(&self) -> usize {
        self.states.bytes() + size_of_val(&self.places[..])
    }

    /// About the memory that the steps which were kept take.
    pub fn bytes_of_steps(&self) -> usize {
        let Steps { starts, targets, moves, notes } = &self.steps;
        size_of_val(&starts[..]) + size_of_val(&targets[..]) + size_of_val(&moves[..]) + size_of_val(&notes[..])
    }

    /// Once a chain is large, makes room for the `transitions` that it is likely to have at most. Returns how many
    /// times its present size that is, the one time that it does.
    pub fn expect(&mut self, transitions: f64) -> Option<f64> {
        if self.has_room || self.transitions < LARGE {
            return None;
        }
        // With a little to spare, since one entry too many would double a list.
        let times = 1.125 * transitions / self.transitions as f64;
        make_room(&mut self.steps.starts, times);
        make_room(&mut self.steps.targets, times);
        make_room(&mut self.steps.moves, times);
        make_room(&mut self.steps.notes, times);
        self.has_room = true;
        Some(times)
    }

    /// From now on, steps are only counted. The search must go nearest first.
    pub fn stop_keeping(&mut self) {
        self.kept.get_or_insert(self.columns);
    }

    /// Makes the states whose steps were only counted wait again, and keeps their steps.
    pub fn rewind(&mut self) {
        if let Some(kept) = self.kept.take() {
            (self.first_waiting, self.columns, self.transitions) = (kept, kept, self.steps.moves.len());
        }
    }

    /// Goes on for a stretch, on this core.
    pub fn advance(&mut self) -> Result<(), BuildError> {
        // Nearly every model fits one word, and a length known to the compiler removes the inner loops.
        self.measured(|search| match search.states.words() {
            1 => search.advance_with(&mut [0]),
            words => search.advance_with(&mut vec![0; words]),
        })
    }

    /// Runs a `stretch`, and notes what its steps took.
    pub(super) fn measured(
        &mut self,
        stretch: impl FnOnce(&mut Self) -> Result<(), BuildError>,
    ) -> Result<(), BuildError> {
        let (columns, work) = (self.columns, self.work_of_all_cores());
        stretch(self)?;
        self.work_of_step = (self.work_of_all_cores() - work) / (self.columns - columns).max(1) as Work;
        self.kept.into_iter().for_each(|kept| self.steps.keep_first(kept));
        Ok(())
    }

    pub(super) fn work_of_all_cores(&self) -> Work {
        self.generators.iter().map(G::work).sum::<Work>() + self.price * self.transitions as Work
    }

    /// `state` is room for one.
    #[inline(always)]
    fn advance_with(&mut self, state: &mut [u64]) -> Result<(), BuildError> {
        let work = |search: &Self| search.generators[0].work() + search.price * search.transitions as Work;
        let (end, words) = (work(self) + STRETCH, state.len());
        while work(self) < end
            && let Some(source) = self.next_source()
        {
            let Self { states, steps, .. } = self;
            state.copy_from_slice(&states.all()[source * words..][..words]);
            let first = steps.targets.len();
            let note = self.generators[0].step(state, |arrival, step| {
                steps.targets.push(states.number(&arrival[..words]));
                steps.moves.push(step);
            })?;
            steps.end_column(note);
            if self.order == Order::LikeliestFirst {
                self.places.resize(states.len(), UNPLACED);
                self.places[source] = self.columns as u32;
                self.successor = steps.targets.get(first).map(|&target| target as usize);
            }
            self.columns += 1;
            self.transitions += steps.targets.len() - first;
        }
        Ok(())
    }

    #[inline(always)]
    fn next_source(&mut self) -> Option<usize> {
        self.successor.filter(|&state| self.is_waiting(state)).or_else(|| {
            self.first_waiting = (self.first_waiting..self.states.len()).find(|&state| self.is_waiting(state))?;
            Some(self.first_waiting)
        })
    }

    /// For a search in which no state is waiting.
    pub fn finish(mut self) -> Found<'a, G> {
        if !self.places.is_sorted() {
            self.steps.targets.iter_mut().for_each(|target| *target = self.places[*target as usize]);
        }
        Found { steps: self.steps, states: self.states, places: self.places, generators: self.generators }
    }
}
