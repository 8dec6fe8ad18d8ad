//! Closed classes, their periods and their sweep order, from the graph alone.

use num_integer::Integer;

use crate::columns::{Columns, MAX_STATES};
use crate::error::SolveError;
use crate::matrix::StochasticMatrix;

/// A set of states that all reach each other and that is never left.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClosedClass {
    /// Its states, in ascending order.
    pub states: Vec<usize>,
    /// The greatest common divisor of the lengths of its cycles: 1 unless the chain keeps a rhythm for ever.
    pub period: usize,
}

/// The closed classes that can be reached from `start`, in order of their lowest state.
///
/// # Errors
/// If there is no state `start`.
pub fn closed_classes(matrix: &StochasticMatrix, start: usize) -> Result<Vec<ClosedClass>, SolveError> {
    check_start(&matrix.0, start)?;
    Ok(closed_classes_of_columns(&matrix.0, start))
}

/// [`closed_classes`] on bare columns that have the state `start`.
pub fn closed_classes_of_columns<S>(columns: &Columns<S>, start: usize) -> Vec<ClosedClass> {
    closed_classes_from(columns, [start])
}

/// The closed classes that can be reached from any of `starts`, in order of their lowest state.
pub fn closed_classes_from<S>(columns: &Columns<S>, starts: impl IntoIterator<Item = usize>) -> Vec<ClosedClass> {
    let mut levels = Levels::new(columns.states());
    let describe = |class: Class| {
        let mut states: Vec<usize> = class.order.iter().map(|&state| state as usize).collect();
        states.sort_unstable();
        ClosedClass { states, period: levels.period(columns, &class) }
    };
    let mut classes: Vec<_> =
        closed_unseen(columns, starts, &mut vec![UNSEEN; columns.states()]).map(describe).collect();
    classes.sort_by_key(|class| class.states[0]);
    classes
}

/// The period of each closed class that can be reached from `start`.
pub fn periods<S>(columns: &Columns<S>, start: usize) -> Vec<usize> {
    let mut levels = Levels::new(columns.states());
    search(columns, start).closed.iter().map(|class| levels.period(columns, class)).collect()
}

/// How many closed classes cannot be reached from any of `starts`.
pub fn unreached_classes<S>(columns: &Columns<S>, starts: &[usize]) -> usize {
    let mut marks = vec![UNSEEN; columns.states()];
    for state in columns.reach(starts.iter().copied(), |_| true) {
        marks[state] = ASSIGNED;
    }
    closed_unseen(columns, 0..columns.states(), &mut marks).count()
}

/// Refuses a `start` that is not a state.
pub fn check_start<S>(columns: &Columns<S>, start: usize) -> Result<(), SolveError> {
    let states = columns.states();
    if start < states { Ok(()) } else { Err(SolveError::NoSuchStart { start, states }) }
}

/// A closed class, ready to be swept.
#[derive(Debug, Clone)]
pub(crate) struct Class {
    /// Its states. Every transition leads forward in this order, to a feedback state, or nowhere.
    pub order: Vec<u32>,
    /// Its feedback states, in the same order. The first state is one.
    pub feedback: Vec<u32>,
    /// Whether another search, of this class alone, would find no better order.
    pub is_well_ordered: bool,
}

/// The states that can be reached from a start.
pub(crate) struct Reachable {
    pub closed: Vec<Class>,
    /// Needed only to weight several classes, and may be left empty beside one.
    pub transient: Vec<u32>,
}

/// What can be reached from `start`. If that is the whole chain and one class, it is ready to be solved.
pub(crate) fn survey<S>(columns: &Columns<S>, start: usize) -> Reachable {
    let mut marks = vec![UNSEEN; columns.states()];
    let mut from_hub = search_unseen(columns, hub(columns), &mut marks);
    if from_hub.transient.is_empty() {
        // The hub is in a closed class. If the start can end in no other, that class need not be searched again.
        from_hub.closed[0].is_well_ordered = true;
        if marks[start] != UNSEEN {
            return from_hub;
        }
        let rest = search_unseen(columns, start, &mut marks);
        if rest.closed.is_empty() {
            return Reachable { transient: rest.transient, ..from_hub };
        }
    }
    search(columns, start)
}

/// The one class of an irreducible chain.
pub(crate) fn of_irreducible<S>(columns: &Columns<S>) -> Class {
    search(columns, hub(columns)).closed.swap_remove(0)
}

/// The closed class that `root` is in, unless a search from there finds more than `most_feedback` feedback states. It
/// then stops at once.
pub(crate) fn class_within<S>(columns: &Columns<S>, root: usize, most_feedback: usize) -> Option<Class> {
    let mut found = search_within(columns, root, &mut vec![UNSEEN; columns.states()], most_feedback)?;
    Some(Class { is_well_ordered: true, ..found.closed.pop()? })
}

/// The state with the most ways in. Most cycles pass through it, so a search from it finds few feedback states.
pub(crate) fn hub<S>(columns: &Columns<S>) -> usize {
    let ways_in = columns.ways_in();
    let most = ways_in.iter().max();
    ways_in.iter().position(|ways| Some(ways) == most).unwrap_or(0)
}

// A state's mark is its visit number, from 1, and these flags.
const UNSEEN: u32 = 0;
const OFF_PATH: u32 = 1 << 31;
const FEEDBACK: u32 = 1 << 30;
const VISIT: u32 = FEEDBACK - 1;
const ASSIGNED: u32 = u32::MAX;

/// A state on the path of the search.
struct Frame {
    state: u32,
    next_entry: u32,
    /// The earliest visit still unassigned that the search below this state reached.
    earliest: u32,
    /// Whether that search reached another component.
    leaks: bool,
}

fn search<S>(columns: &Columns<S>, start: usize) -> Reachable {
    search_unseen(columns, start, &mut vec![UNSEEN; columns.states()])
}

/// Each closed class that `starts` can reach and that has no `marks` yet, once.
fn closed_unseen<S>(
    columns: &Columns<S>,
    starts: impl IntoIterator<Item = usize>,
    marks: &mut [u32],
) -> impl Iterator<Item = Class> {
    starts.into_iter().flat_map(move |start| match marks[start] {
        UNSEEN => search_unseen(columns, start, marks).closed,
        _ => Vec::new(),
    })
}

fn search_unseen<S>(columns: &Columns<S>, start: usize, marks: &mut [u32]) -> Reachable {
    search_within(columns, start, marks, MAX_STATES).expect("no chain has more feedback states than states")
}

/// Tarjan's search for strongly connected components, without recursion, as timers make very long paths.
///
/// A component's states finish in depth-first postorder. Reversed, that is a sweep order, and the targets of the
/// edges back into the path are its feedback states. It gives up on finding more than `most_feedback` of those.
fn search_within<S>(columns: &Columns<S>, start: usize, marks: &mut [u32], most_feedback: usize) -> Option<Reachable> {
    let mut feedback_left = most_feedback;
    let targets = columns.all_targets();
    let mut finished: Vec<u32> = Vec::new();
    let mut reachable = Reachable { closed: Vec::new(), transient: Vec::new() };
    let mut path = Vec::new();
    let mut visits = 0;
    let mut enter = |state: u32, marks: &mut [u32]| {
        visits += 1;
        marks[state as usize] = visits;
        Frame { state, next_entry: columns.entries(state as usize).start as u32, earliest: visits, leaks: false }
    };

    let mut frame = enter(start as u32, marks);
    'search: loop {
        for entry in frame.next_entry..columns.entries(frame.state as usize).end as u32 {
            let target = targets[entry as usize];
            match marks[target as usize] {
                UNSEEN => {
                    path.push(Frame { next_entry: entry + 1, ..frame });
                    frame = enter(target, marks);
                    continue 'search;
                }
                ASSIGNED => frame.leaks = true,
                mark => {
                    frame.earliest = frame.earliest.min(mark & VISIT);
                    if mark & (OFF_PATH | FEEDBACK) == 0 && target != frame.state {
                        feedback_left = feedback_left.checked_sub(1)?;
                        marks[target as usize] |= FEEDBACK;
                    }
                }
            }
        }
        marks[frame.state as usize] |= OFF_PATH;
        finished.push(frame.state);
        let is_root = frame.earliest == marks[frame.state as usize] & VISIT;
        if is_root {
            assign_component(&frame, &mut finished, marks, &mut reachable);
        }
        let Some(mut parent) = path.pop() else { return Some(reachable) };
        parent.earliest = parent.earliest.min(frame.earliest);
        parent.leaks |= is_root || frame.leaks;
        frame = parent;
    }
}

/// Takes the component of `root` off the end of `finished`.
fn assign_component(root: &Frame, finished: &mut Vec<u32>, marks: &mut [u32], reachable: &mut Reachable) {
    let mut feedback = Vec::new();
    let mut first = finished.len();
    while first > 0 && marks[finished[first - 1] as usize] & VISIT >= root.earliest {
        first -= 1;
        let state = finished[first];
        if !root.leaks && (marks[state as usize] & FEEDBACK != 0 || state == root.state) {
            feedback.push(state);
        }
        marks[state as usize] = ASSIGNED;
    }
    if root.leaks {
        reachable.transient.extend(finished.drain(first..));
    } else {
        let mut order = if first == 0 { std::mem::take(finished) } else { finished.split_off(first) };
        order.reverse();
        reachable.closed.push(Class { order, feedback, is_well_ordered: false });
    }
}

/// The length of some path to each state from the first of its class.
pub(crate) struct Levels(Vec<u32>);

impl Levels {
    pub fn new(states: usize) -> Self {
        Self(vec![u32::MAX; states])
    }

    /// The period of `class`. Afterwards each of its states has its level.
    pub fn period<S>(&mut self, columns: &Columns<S>, class: &Class) -> usize {
        self.0[class.order[0] as usize] = 0;
        let mut period = 0;
        for &state in &class.order {
            let next_level = self.0[state as usize] + 1;
            for (target, _) in columns.moves(state as usize) {
                match self.0[target] {
                    u32::MAX => self.0[target] = next_level,
                    level if period != 1 => period = next_level.abs_diff(level).gcd(&period),
                    _ => {}
                }
            }
        }
        period as usize
    }

    pub fn of(&self, state: usize) -> usize {
        self.0[state] as usize
    }
}
