//! A sweep order from the states' ages.
//!
//! An *age* is any small number that most transitions raise and few reset, such as the time since a rare event. In
//! order of age, a sweep spans the whole time between two resets. It is also quicker to find than the usual order,
//! since a search that goes depth first across the ages of a large chain waits for memory at every state.

use std::collections::VecDeque;

use crate::classes::{self, Class, Reachable};
use crate::columns::Columns;

/// The passes in which every state must be seen to lead to the hub. Failing that, the usual search decides.
const MAX_PASSES: usize = 16;

/// As [`classes::survey`], but an only closed class is in order of `ages` if that leaves it fewer feedback states.
pub(crate) fn survey(columns: &Columns<f64>, start: usize, ages: &[u32]) -> Reachable {
    // If every state leads to the hub, what the hub reaches is the only closed class.
    let hub = classes::hub(columns);
    let (by_age, is_only_class) = rayon::join(|| in_order_of_age(columns, hub, ages), || all_lead_to(columns, hub));
    if is_only_class {
        let class = classes::class_within(columns, hub, by_age.feedback.len()).unwrap_or(by_age);
        return Reachable { closed: vec![class], transient: Vec::new() };
    }
    let mut reachable = classes::survey(columns, start);
    if let [class] = &mut reachable.closed[..] {
        let by_age = in_order_of_age(columns, class.order[0] as usize, ages);
        if by_age.feedback.len() < class.feedback.len() {
            *class = by_age;
        }
    }
    reachable
}

/// Whether a few passes, from the last state to the first, prove that every state can reach `goal`.
fn all_lead_to(columns: &Columns<f64>, goal: usize) -> bool {
    let mut leads_there = vec![false; columns.states()];
    leads_there[goal] = true;
    let mut unproved: Vec<u32> = (0..columns.states() as u32).rev().collect();
    for _ in 0..MAX_PASSES {
        let before = unproved.len();
        unproved.retain(|&state| {
            let state = state as usize;
            leads_there[state] |= columns.column(state).0.iter().any(|&target| leads_there[target as usize]);
            !leads_there[state]
        });
        if unproved.len() == before {
            break;
        }
    }
    unproved.is_empty()
}

/// How far the search has come with a state.
#[derive(Clone, Copy, PartialEq)]
enum Mark {
    Unseen,
    Queued,
    OnPath,
    Finished,
}

/// The states that `root` reaches, which are a closed class if it is in one.
///
/// Moves to another age are followed nearest first, and those within one age depth first. So each age has its states in
/// reverse order of finishing, and the only moves back are those to a younger state or into the path.
fn in_order_of_age(columns: &Columns<f64>, root: usize, ages: &[u32]) -> Class {
    let all_targets = columns.all_targets();
    let mut marks = vec![Mark::Unseen; columns.states()];
    let mut is_feedback = vec![false; columns.states()];
    let mut finished = Vec::with_capacity(columns.states());
    let mut queue = VecDeque::from([root as u32]);
    // The states on the path before the present one, each with the entries that it has yet to follow.
    let mut path = Vec::new();
    while let Some(first) = queue.pop_front() {
        if marks[first as usize] == Mark::Finished {
            continue;
        }
        let mut state = first as usize;
        let mut entries = columns.entries(state);
        let age = ages[state];
        marks[state] = Mark::OnPath;
        loop {
            while let Some(entry) = entries.next() {
                let target = all_targets[entry] as usize;
                match marks[target] {
                    Mark::OnPath => is_feedback[target] |= target != state,
                    Mark::Unseen | Mark::Queued if ages[target] == age => {
                        path.push((state, entries));
                        (state, entries) = (target, columns.entries(target));
                        marks[target] = Mark::OnPath;
                    }
                    mark => {
                        if ages[target] < age {
                            is_feedback[target] = true;
                        }
                        if mark == Mark::Unseen {
                            marks[target] = Mark::Queued;
                            queue.push_back(target as u32);
                        }
                    }
                }
            }
            marks[state] = Mark::Finished;
            finished.push(state as u32);
            let Some(earlier) = path.pop() else { break };
            (state, entries) = earlier;
        }
    }
    finished.reverse();
    let order = sorted_by_age(&finished, ages);
    // A class of one state has no move back.
    is_feedback[order[0] as usize] = true;
    let feedback = order.iter().copied().filter(|&state| is_feedback[state as usize]).collect();
    Class { order, feedback, is_well_ordered: true }
}

/// A counting sort, which keeps the order of the `states` within each age.
fn sorted_by_age(states: &[u32], ages: &[u32]) -> Vec<u32> {
    // Where the next state of each age goes.
    let mut free = vec![0; ages.iter().max().map_or(0, |&oldest| oldest as usize + 2)];
    states.iter().for_each(|&state| free[ages[state as usize] as usize + 1] += 1);
    (1..free.len()).for_each(|age| free[age] += free[age - 1]);
    let mut order = vec![0; states.len()];
    for &state in states {
        let place = &mut free[ages[state as usize] as usize];
        order[*place] = state;
        *place += 1;
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arbitrary::arbitrary_numbers;

    /// Each state has a few moves, mostly to a neighbour, so that some chains have several classes or a transient hub.
    fn random_chain(states: usize, below: &mut impl FnMut(usize) -> usize) -> Columns<f64> {
        Columns::collect((0..states).map(|state| {
            let moves = 1 + below(3);
            let target = |_| if below(4) == 0 { below(states) } else { (state + below(3)).min(states - 1) };
            let mut targets: Vec<usize> = (0..moves).map(target).collect();
            targets.sort_unstable();
            targets.dedup();
            let chance = 1.0 / targets.len() as f64;
            targets.into_iter().map(move |target| (target as u32, chance))
        }))
    }

    fn assert_can_be_swept(columns: &Columns<f64>, class: &Class) {
        let place = |state: u32| class.order.iter().position(|&other| other == state).expect("a closed class");
        assert_eq!(class.feedback[0], class.order[0]);
        assert!(class.feedback.is_sorted_by_key(|&state| place(state)));
        for &state in &class.order {
            for &target in columns.column(state as usize).0 {
                assert!(place(target) >= place(state) || class.feedback.contains(&target));
            }
        }
    }

    #[test]
    fn any_ages_give_the_same_classes_in_an_order_that_can_be_swept() {
        let mut numbers = arbitrary_numbers();
        let mut below = |end: usize| (numbers.next().unwrap() * end as f64) as usize;
        let members = |class: &Class| std::collections::BTreeSet::from_iter(class.order.iter().copied());
        // Chains whose states all lead to the hub, others with one class, and those with several.
        let mut kinds = [0; 3];
        for _ in 0..3000 {
            let states = 1 + below(25);
            let columns = random_chain(states, &mut below);
            let oldest = below(states);
            let ages: Vec<u32> = (0..states).map(|_| below(oldest + 1) as u32).collect();
            let found = survey(&columns, 0, &ages).closed;
            let expected = classes::survey(&columns, 0).closed;
            assert!(found.iter().map(members).eq(expected.iter().map(members)));
            for class in &found {
                assert_can_be_swept(&columns, class);
                let by_age = in_order_of_age(&columns, class.order[0] as usize, &ages);
                assert_eq!(members(&by_age), members(class));
                assert_can_be_swept(&columns, &by_age);
            }
            kinds[if all_lead_to(&columns, classes::hub(&columns)) { 0 } else { found.len().min(2) }] += 1;
        }
        assert!(kinds.iter().all(|&count| count > 100), "{kinds:?}");
    }
}
