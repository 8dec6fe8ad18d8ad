//! The step that every sweep is made of.

use crate::columns::Columns;
use crate::scalar::Scalar;

/// In a table of slots by state: a state that has none.
pub(super) const NO_SLOT: u32 = u32::MAX;

/// Passes what `arrivals` at `state` send to each other state to `send`, and returns the time they spend there.
#[inline(always)]
pub(crate) fn visit<S: Scalar>(columns: &Columns<S>, state: usize, arrivals: S, mut send: impl FnMut(usize, S)) -> S {
    let (targets, chances) = columns.column(state);
    let others = sum(&chances[1..]);
    let time = if targets[0] as usize == state {
        arrivals / &others
    } else {
        send(targets[0] as usize, arrivals.clone().share(&chances[0], &others));
        arrivals
    };
    for (&target, chance) in targets[1..].iter().zip(&chances[1..]) {
        send(target as usize, time.clone() * chance);
    }
    time
}

#[inline(always)]
pub(super) fn sum<S: Scalar>(terms: &[S]) -> S {
    let mut total = S::zero();
    terms.iter().for_each(|term| total += term);
    total
}

/// Given the arrivals at each state that has a slot, and 0 for the rest, leaves the time spent in each of `states`.
/// Those are in sweep order, and every feedback state must have a slot.
pub(super) fn spread<S: Scalar>(
    columns: &Columns<S>,
    states: impl Iterator<Item = u32>,
    slots: &[u32],
    flows: &mut [S],
) {
    for state in states {
        flows[state as usize] = visit(columns, state as usize, flows[state as usize].clone(), |target, flow| {
            if slots[target] == NO_SLOT {
                flows[target] += &flow;
            }
        });
    }
}
