//! The choices of an instant, which follow their rules.

use procchain_model::Diagnostic;
use procchain_model::internal::{Choice, forgiving};

use super::faults::explained;
use super::state::State;
use crate::script::Decision;

impl State<'_> {
    /// Puts the option of each choice into its register.
    pub fn make_choices(&mut self) -> Result<(), Diagnostic> {
        let script = self.script;
        self.refresh();
        self.read_timers();
        for ((choice, decision), &register) in
            script.rules.choices.iter().zip(&script.decisions).zip(&script.program.choices)
        {
            self.registers[register as usize] = self.option(choice, decision)? as f64;
        }
        Ok(())
    }

    fn option(&mut self, choice: &Choice, decision: &Decision) -> Result<usize, Diagnostic> {
        let named = forgiving::table_index(self.value(&decision.rule)).filter(|&named| named < choice.options.len());
        let mut taken = None;
        for (option, condition) in decision.allowed.iter().enumerate() {
            let truth = condition.as_ref().map_or(1.0, |condition| self.value(condition));
            if let Some(written) = choice.allowed[option].as_ref().filter(|_| !truth.is_finite()) {
                return Err(self.bad_value(written, None));
            }
            if truth != 0.0 && (taken.is_none() || named == Some(option)) {
                taken = Some(option);
            }
        }
        match (taken, named) {
            (None, _) => Err(self.situation(None).nothing_allowed(choice)),
            (_, None) => Err(explained(self.situation(None).named_option(choice), &choice.rule.span)),
            (Some(taken), _) => Ok(taken),
        }
    }
}
