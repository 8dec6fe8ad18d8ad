//! Buffs that never time out and only ever move one way. They are how a model comes to differ for ever from one run to
//! the next, or to change for good long after it seemed to have settled.

use procchain_model::internal::{Action, Amount, Argument, Effect, Odds, Rules};

use crate::engine::State;

/// Where a run has got to, from the least to the most worrying.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Progress {
    /// Every such buff has gone all the way.
    #[default]
    Finished,
    /// One has not, and nothing is moving it. Other runs may have ended elsewhere.
    Stuck,
    /// This one moved while it was measured, or still can, so the long run has not begun.
    Moving(usize),
}

/// Each such buff, with the stacks at which it can go no further.
pub(super) struct OneWay(Vec<(usize, u32)>);

impl OneWay {
    pub fn new(rules: &Rules<f64>) -> Self {
        let last_stacks = |buff: usize| {
            let rises: Vec<bool> =
                rules.actions().filter(|action| action.0 == buff).map(|action| action.1.adds_stacks()).collect();
            let is_one_way = rules.buffs[buff].timer.is_none() && rises.windows(2).all(|pair| pair[0] == pair[1]);
            rises
                .first()
                .filter(|_| is_one_way)
                .map(|&rises| (buff, if rises { rules.buffs[buff].max_stacks } else { 0 }))
        };
        Self((0..rules.buffs.len()).filter_map(last_stacks).collect())
    }

    pub fn stacks(&self, state: &State) -> Vec<u32> {
        self.0.iter().map(|&(buff, _)| state.buffs[buff].stacks).collect()
    }

    /// For a run that has been measured, and had these `stacks` when that began. It disturbs the registers.
    pub fn progress(&self, state: &mut State, stacks: &[u32]) -> Progress {
        let mut worst = Progress::Finished;
        for (&(buff, last), &at_first) in self.0.iter().zip(stacks) {
            if state.buffs[buff].stacks != at_first {
                worst = worst.max(Progress::Moving(buff));
            } else if at_first != last {
                worst = worst.max(if can_move(state, buff) { Progress::Moving(buff) } else { Progress::Stuck });
            }
        }
        worst
    }
}

fn can_move(state: &mut State, buff: usize) -> bool {
    let rules = state.script.rules;
    let moves = |effects: &[Effect<f64>]| effects.iter().any(|effect| may_change(effect, buff));
    any_attempt(state, |proc, chance| {
        chance > 0.0 && moves(&rules.procs[proc].on_proc) || chance < 1.0 && moves(&rules.procs[proc].on_miss)
    })
}

/// Whether some proc can be attempted at these stacks, with none or all of the others fired, and passes `test` with its
/// chance. It disturbs the flags of the procs, which each firing sets again.
fn any_attempt(state: &mut State, test: impl Fn(usize, f64) -> bool) -> bool {
    let script = state.script;
    let first_flag = state.buffs.len();
    let procs = state.procs.len();
    state.read_timers();
    [0.0, 1.0].into_iter().any(|fired| {
        state.registers[first_flag..][..procs].fill(fired);
        script.attempts().any(|attempt| {
            let input = state.value(&attempt.input);
            test(attempt.proc, state.procs[attempt.proc].chance(state.now, input))
                && attempt.attempt_chance.as_ref().is_none_or(|chance| state.value(chance) > 0.0)
        })
    })
}

/// What hangs on a condition, a weight or a count that reads the state does not count, as that may be what holds the
/// buff back.
fn may_change(effect: &Effect<f64>, buff: usize) -> bool {
    match effect {
        // It does nothing to a buff that is down.
        Effect::On { action: Action::AddStacks(_), .. } => false,
        Effect::Repeat { times: Argument::Fixed(1..), effect } => may_change(effect, buff),
        Effect::On { buff: target, .. } => *target == buff && !matches!(effect.varying_stacks(), Some(Amount::Of(_))),
        Effect::All(effects) => effects.iter().any(|effect| may_change(effect, buff)),
        Effect::OneOf { odds: Odds::Chances(chances), choices } => {
            chances.iter().zip(choices).any(|(chance, effect)| *chance > 0.0 && may_change(effect, buff))
        }
        _ => false,
    }
}
