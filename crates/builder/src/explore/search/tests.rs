//! Each way to search, against a plain queue.

use indexmap::IndexSet;

use super::{Found, GENERATORS, Generator, Order, Search};
use crate::error::BuildError;
use crate::explore::index::Index;
use crate::explore::states::States;
use crate::work::Work;

const STATES: u64 = 60_013;

/// Jumps about the numbers below [`STATES`]. A few steps are very dear, which makes their batches stop short.
struct Jumps(Work);

fn successors(state: u64) -> impl Iterator<Item = u64> {
    [state + 1, 3 * state, state * state + 7].into_iter().take(1 + (state as usize + 2) % 3).map(|next| next % STATES)
}

impl Generator for Jumps {
    type Move = u64;
    type Note = u64;

    fn step(&mut self, state: &[u64], mut arrive: impl FnMut(&[u64], u64)) -> Result<u64, BuildError> {
        self.0 += if state[0].is_multiple_of(5000) { 10_000_000 } else { 500 };
        successors(state[0]).for_each(|next| arrive(&[next], next));
        Ok(state[0])
    }

    fn work(&self) -> Work {
        self.0
    }
}

fn begin(order: Order) -> Search<'static, Jumps> {
    let mut states = States::new(Index::new(1, Some(16)));
    states.number(&[0]);
    Search::new(states, (0..GENERATORS).map(|_| Jumps(0)).collect(), order, 70)
}

fn nearest_first() -> Vec<u64> {
    let mut states = IndexSet::from([0]);
    for source in 0.. {
        let Some(&state) = states.get_index(source) else { break };
        states.extend(successors(state));
    }
    states.into_iter().collect()
}

/// The state of each column, once its moves and their targets have been checked.
fn checked_columns(Found { steps, .. }: Found<Jumps>) -> Vec<u64> {
    let expected = steps.notes.iter().flat_map(|&state| successors(state).map(move |next| (state, next, next)));
    let state = |column: u32| steps.notes[column as usize];
    assert!(steps.each().map(|(source, target, &next)| (state(source), state(target), next)).eq(expected));
    steps.notes
}

#[test]
fn states_are_numbered_alike_on_any_number_of_cores() {
    for advance in [Search::advance, Search::advance_on_all_cores] {
        let mut search = begin(Order::NearestFirst);
        while search.waiting() > 0 {
            advance(&mut search).unwrap();
        }
        assert_eq!(checked_columns(search.finish()), nearest_first());
    }
}

#[test]
fn steps_that_were_only_counted_are_taken_again() {
    let mut search = begin(Order::NearestFirst);
    search.advance_on_all_cores().unwrap();
    search.stop_keeping();
    let kept = search.bytes_of_steps();
    while search.waiting() > 0 {
        search.advance_on_all_cores().unwrap();
    }
    assert_eq!(search.bytes_of_steps(), kept);
    search.rewind();
    assert!(search.waiting() > 0);
    while search.waiting() > 0 {
        search.advance_on_all_cores().unwrap();
    }
    assert_eq!(checked_columns(search.finish()), nearest_first());
}

#[test]
fn the_likeliest_successor_is_the_next_column_if_it_is_new() {
    let mut search = begin(Order::LikeliestFirst);
    while search.waiting() > 0 {
        search.advance_on_all_cores().unwrap();
    }
    assert_eq!(checked_columns(search.finish()), Vec::from_iter(0..STATES));
}
