//! What a player decides at each instant.
//!
//! A *choice* has *options*, of which some are *allowed* in a state. Its *rule* names the one that is usually taken.

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{Expr, table_index};
use crate::number::Number;
use crate::rules::Choice;
use crate::set::Set;
use crate::situation::Situation;
use crate::wording::short;

impl<S: Number> Situation<'_, S> {
    /// Whether a `condition` is not 0.
    pub fn holds(&self, condition: &Expr) -> Result<bool, Diagnostic> {
        Ok(self.value(condition, Set::default())?.approx() != 0.0)
    }

    /// The option that the rule of `choice` names, whether or not it is allowed.
    pub fn named_option(&self, choice: &Choice) -> Result<usize, Diagnostic> {
        let number = self.value(&choice.rule, Set::default())?.approx();
        table_index(number).filter(|&option| option < choice.options.len()).ok_or_else(|| {
            let when = self.when([&choice.rule], Set::default());
            let numbered = choice.options.iter().enumerate().map(|(number, label)| format!("{number} for `{label}`"));
            error_at(&choice.rule.span, format!("this `rule` is {}{when}, which is no option's number", short(number)))
                .help(format!("give {}", Vec::from_iter(numbered).join(", ")))
        })
    }

    /// The error for a `choice` that has no allowed option here.
    pub fn nothing_allowed(&self, choice: &Choice) -> Diagnostic {
        let when = self.when(choice.allowed.iter().flatten(), Set::default());
        error_at(&choice.span, format!("no option of `{}` is allowed{when}", choice.name))
            .help("take one option out of `allowed`, so that it is always allowed, or widen its condition")
    }
}
