//! What is known of a budget's gain before its totals become part of the state.

use procchain_model::internal::{Number, Set};

use super::flows::{Flows, flowed};
use super::goal_states::{GainCap, GoalProblem};
use crate::error::BuildError;
use crate::mechanics::Tallied;
use crate::time::ticks::Step;

/// Which actions a search takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Followed {
    Rules,
    EveryAction,
}

/// The cap for each of `budgets`, which is a gain and the most that it may come to. `words` has each state of the
/// `problem` in turn.
pub(super) fn caps<S: Number>(
    problem: &GoalProblem<S>,
    words: &[u64],
    budgets: &[(usize, f64)],
    followed: Followed,
) -> Result<Vec<GainCap>, BuildError> {
    let GoalProblem { rules, instants, .. } = problem;
    let cap = |&(gain, most): &(usize, f64)| {
        let (mut step, tally) = Step::tallying(rules, instants, Tallied { drawn: Set::of(gain), ..Tallied::default() });
        let mut flows = Flows::new(rules, instants.mechanics.part, S::one(), |other| other == gain);
        let mut cap = GainCap { gain, most, never_falls: true, never_rises: true };
        for state in words.chunks(problem.words).filter(|state| !problem.has_ended(state)) {
            let (state, mut actions) = (&state[..instants.words], Vec::new());
            let flowed = flowed(&flows.after(instants, state)?, gain);
            let actions = match followed {
                Followed::Rules => vec![None],
                Followed::EveryAction => {
                    step.list_actions(state, &mut actions)?;
                    actions.chunks(rules.choices.len()).map(Some).collect()
                }
            };
            for action in actions {
                for added in
                    step.outcomes_of(state, action)?.iter().map(|outcome| flowed + tally.gained(&outcome.state, gain))
                {
                    cap.never_falls &= added >= 0.0;
                    cap.never_rises &= added <= 0.0;
                }
            }
        }
        Ok(cap)
    };
    budgets.iter().map(cap).collect()
}
