//! The error for a value that a run has found out of range. The model crate evaluates it again, and so names the state.

use procchain_model::Diagnostic;
use procchain_model::internal::{Expr, Set, Span, error_at, roll_input};

use super::state::State;

pub(super) fn explained<T>(checked: Result<T, Diagnostic>, place: &Span) -> Diagnostic {
    checked.err().unwrap_or_else(|| error_at(place, "this value is out of range in a state that can be reached"))
}

impl State<'_> {
    fn fired(&self) -> Set {
        (0..self.procs.len()).filter(|proc| self.registers[self.buffs.len() + proc] == 1.0).collect()
    }

    #[cold]
    pub(super) fn bad_attempt_chance(&self, proc: usize, trigger: Option<usize>) -> Diagnostic {
        let chance = &self.script.rules.procs[proc].attempt_chance;
        explained(self.situation(trigger).chance(chance, self.fired()), &chance.span)
    }

    #[cold]
    pub(super) fn bad_roll(&self, proc: usize, trigger: Option<usize>) -> Diagnostic {
        let proc = &self.script.rules.procs[proc];
        let situation = self.situation(trigger);
        let checked = roll_input(&proc.roll, &situation, self.fired()).unwrap_or(Ok(0.0));
        explained(checked, &proc.span)
    }

    #[cold]
    pub(super) fn bad_value(&self, expr: &Expr, trigger: Option<usize>) -> Diagnostic {
        explained(self.situation(trigger).value(expr, Set::default()), &expr.span)
    }

    #[cold]
    pub(super) fn bad_stat(&self) -> Diagnostic {
        let rules = self.script.rules;
        let stats = rules.stat_order.iter().map(|&stat| (self.script.stats[stat], &rules.stats[stat].expr));
        let flows =
            self.script.flows.iter().zip(&rules.flows).map(|(&(_, register), flow)| (register, &flow.per_second));
        let bad = stats.chain(flows).find(|&(register, _)| !self.registers[register as usize].is_finite());
        bad.map_or_else(|| explained(Ok(()), rules.pace_span()), |(_, expr)| self.bad_value(expr, None))
    }

    #[cold]
    pub(super) fn bad_cooldown(&self, proc: usize, trigger: Option<usize>) -> Diagnostic {
        let proc = &self.script.rules.procs[proc];
        explained(
            proc.cooldown.varying().map(|seconds| self.situation(trigger).seconds(seconds)).transpose(),
            &proc.span,
        )
    }

    #[cold]
    pub(super) fn bad_interval(&self, trigger: usize) -> Diagnostic {
        let trigger = &self.script.rules.triggers()[trigger];
        explained(trigger.every().map_or(Ok(0.0), |every| self.situation(None).interval(every)), &trigger.span)
    }
}
