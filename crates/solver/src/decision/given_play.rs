//! The value of a play that is given, for setting beside the best.
//!
//! It is the best play of a smaller process, which has only the states that it reaches and one action in each.

use super::play::{Direction, Objective, best_play};
use super::process::{DecisionProcess, Rows, process_of};
use crate::error::SolveError;
use crate::options::Options;

const UNREACHED: u32 = u32::MAX;

/// The `objective` from `start`, for the play that takes the action that it `picks` in each state. A total until a goal
/// is infinite unless the play is sure to reach one.
///
/// # Errors
/// Those of `picks` and of [`best_play`].
pub fn value_of_play<E: From<SolveError>>(
    (process, objective): (&DecisionProcess, &Objective),
    start: usize,
    mut picks: impl FnMut(usize) -> Result<usize, E>,
    options: &Options,
) -> Result<f64, E> {
    let mut rows = Rows { first_action: vec![0], first_move: vec![0], targets: Vec::new(), chances: Vec::new() };
    let (mut states, mut actions) = (vec![start], Vec::new());
    let mut places = vec![UNREACHED; process.states()];
    places[start] = 0;
    while let Some(&state) = states.get(actions.len()) {
        let action = picks(state)?;
        for (target, chance) in process.moves(action) {
            if places[target] == UNREACHED {
                places[target] = states.len() as u32;
                states.push(target);
            }
            rows.targets.push(places[target]);
            rows.chances.push(chance);
        }
        actions.push(action);
        rows.first_action.push(actions.len() as u32);
        rows.first_move.push(rows.targets.len() as u32);
    }

    let at = |amounts: &[f64], indices: &[usize]| indices.iter().map(|&index| amounts[index]).collect();
    let reached = objective.goals().iter().map(|&goal| places[goal]).filter(|&place| place != UNREACHED);
    let goals = reached.map(|place| place as usize).collect();
    let objective = match *objective {
        Objective::Chance { .. } => Objective::Chance { goals },
        Objective::ChanceWithin { steps, .. } => Objective::ChanceWithin { goals, steps },
        Objective::TotalUntil { ref rewards, .. } => Objective::TotalUntil { goals, rewards: at(rewards, &actions) },
        Objective::TotalOver { steps, ref rewards, ref last } => {
            Objective::TotalOver { steps, rewards: at(rewards, &actions), last: at(last, &states) }
        }
        Objective::Discounted { ref rewards, discount } => {
            Objective::Discounted { rewards: at(rewards, &actions), discount }
        }
        Objective::Average { ref rewards } => Objective::Average { rewards: at(rewards, &actions) },
    };
    Ok(best_play(&process_of(rows), objective, Direction::Highest, options)?.value(0, 0))
}
