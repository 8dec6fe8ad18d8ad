//! A search on several cores.
//!
//! In each *round*, every generator takes the steps of a *batch* of the states that are waiting, while one core numbers
//! the arrivals of the round before. Those are numbered in order, so a chain does not depend on how many cores there
//! are.

use rayon::prelude::*;

use super::generator::Generator;
use super::steps::Steps;
use super::walk::{Order, Search};
use crate::error::BuildError;
use crate::explore::states::States;
use crate::work::Work;

/// The generators to give a search whose steps are dearer than their numbering. There are more than cores, so that a
/// slow batch does not leave one idle.
pub(crate) const GENERATORS: usize = 4;

/// The work of a batch, whose arrivals then fit the cache; and the least that repays handing it to another core.
const BATCH: Work = 1_000_000;
const LEAST_SHARED: Work = 40_000;

/// The work of a stretch. The numbering of its last round, which nothing overlaps, is then a small share of it.
const SHARED_STRETCH: Work = 30_000_000;

/// Steps whose targets are still to be numbered, and the words of those. Cores fill neighbouring batches at once, so no
/// two share a cache line.
#[repr(align(128))]
struct Batch<G: Generator> {
    steps: Steps<G::Move, G::Note>,
    arrivals: Vec<u64>,
}

impl<G: Generator> Batch<G> {
    fn new() -> Self {
        Self { steps: Steps::default(), arrivals: Vec::new() }
    }

    fn clear(&mut self) {
        self.steps.keep_first(0);
        self.arrivals.clear();
    }

    /// Takes the steps of `sources`, or of as many as take a few times the work that was expected.
    #[inline(always)]
    fn fill(&mut self, generator: &mut G, sources: &[u64], words: usize, price: Work) -> Result<(), BuildError> {
        let most_work = generator.work() + 4 * BATCH;
        for state in sources.chunks_exact(words) {
            let note = generator.step(state, |arrival, step| {
                self.arrivals.extend_from_slice(&arrival[..words]);
                self.steps.moves.push(step);
            })?;
            self.steps.end_column(note);
            if generator.work() + price * self.steps.moves.len() as Work > most_work {
                break;
            }
        }
        Ok(())
    }
}

impl<G: Generator<Move: Send, Note: Send> + Send> Search<'_, G> {
    /// Goes on for a stretch, on all cores if enough states are waiting.
    pub fn advance_on_all_cores(&mut self) -> Result<(), BuildError> {
        if self.order == Order::LikeliestFirst || !self.is_worth_sharing(self.waiting()) {
            return self.advance();
        }
        // From outside the pool, each of the many joins would put this thread to sleep and wake it again.
        rayon::scope(|_| self.measured(Self::take_batches))
    }

    fn is_worth_sharing(&self, states: usize) -> bool {
        states as Work * self.work_of_step >= LEAST_SHARED * (1 + self.generators.len() as Work)
    }

    fn take_batches(&mut self) -> Result<(), BuildError> {
        let end = self.work_of_all_cores() + SHARED_STRETCH;
        let [mut fresh, mut unnumbered] =
            [(); 2].map(|()| Vec::from_iter(self.generators.iter().map(|_| Batch::new())));
        let mut sources = Vec::new();
        let mut last_round = 0;
        while self.work_of_all_cores() < end && self.is_worth_sharing(self.waiting() + last_round) {
            // Half of the frontier has its steps while the arrivals of the other half are numbered. Those will be about
            // as many new states as the last round had.
            let share = self.waiting().min((self.waiting() + last_round).div_ceil(2));
            let each = share.div_ceil(fresh.len()).min((BATCH / self.work_of_step) as usize).max(1);
            let words = self.states.words();
            sources.clear();
            sources
                .extend_from_slice(&self.states.all()[self.columns * words..][..share.min(each * fresh.len()) * words]);

            let Self { states, steps, generators, price, .. } = self;
            let fill = |((batch, generator), sources): ((&mut Batch<G>, &mut G), &[u64])| match words {
                1 => batch.fill(generator, sources, 1, *price),
                _ => batch.fill(generator, sources, words, *price),
            };
            // The first job stays on this thread, which is the one to free the index that it grows.
            let ((), results): (_, Vec<_>) = rayon::join(
                || number(&mut unnumbered, states, steps),
                || fresh.par_iter_mut().zip(generators).zip(sources.par_chunks(each * words)).map(fill).collect(),
            );
            last_round = self.count_in_turn(&mut fresh, results, each)?;
            std::mem::swap(&mut fresh, &mut unnumbered);
        }
        number(&mut unnumbered, &mut self.states, &mut self.steps);
        self.first_waiting = self.columns;
        Ok(())
    }

    /// Counts the steps of `batches` that were given so many states `each`, and returns how many. Where one has stopped
    /// short, those after it are out of turn, and are emptied.
    fn count_in_turn(
        &mut self,
        batches: &mut [Batch<G>],
        results: Vec<Result<(), BuildError>>,
        each: usize,
    ) -> Result<usize, BuildError> {
        let first = self.columns;
        for (turn, (batch, result)) in batches.iter_mut().zip(results).enumerate() {
            if self.columns == first + turn * each {
                result?;
                self.columns += batch.steps.notes.len();
                self.transitions += batch.steps.moves.len();
            } else {
                batch.clear();
            }
        }
        Ok(self.columns - first)
    }
}

/// Moves the steps of `batches` to `steps`, with their targets.
fn number<G: Generator>(batches: &mut [Batch<G>], states: &mut States, steps: &mut Steps<G::Move, G::Note>) {
    for batch in batches {
        states.number_all(&batch.arrivals, &mut steps.targets);
        steps.append(&mut batch.steps);
        batch.clear();
    }
}
