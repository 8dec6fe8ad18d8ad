//! Choices, with their options.

use super::scope::{Readable, Scope};
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::Expr;
use crate::limits::MAX_MEMBERS;
use crate::rules::Choice;
use crate::syntax;
use crate::wording::suggest;

/// The choice that has this `index` in the model.
pub(super) fn read(scope: &Scope, index: usize, choice: &syntax::Choice) -> Result<Choice, Diagnostic> {
    let span = scope.span(choice.name);
    let options = options(scope, choice)?;
    let readable = Readable::ChoicesBefore(index);
    let mut allowed = vec![None; options.len()];
    for &(key, condition) in &choice.allowed.0 {
        let label = scope.text(key)?;
        let Some(option) = options.iter().position(|other| *other == label) else {
            return Err(error_at(&scope.span(key), format!("this choice has no option `{label}`"))
                .help(suggest(&label, &options, "options")));
        };
        if allowed[option].replace(scope.expr(condition, readable)?).is_some() {
            return Err(error_at(&scope.span(key), format!("the condition for `{label}` is repeated"))
                .help("join the two with `&&`"));
        }
    }
    let rule = choice.rule.map_or_else(|| Ok(Expr::whole(0, &span)), |rule| scope.expr(rule, readable))?;
    Ok(Choice { name: scope.name(choice.name)?, span, options, allowed, rule })
}

fn options(scope: &Scope, choice: &syntax::Choice) -> Result<Vec<String>, Diagnostic> {
    let Some(written) = &choice.options else { return Ok(vec!["no".to_owned(), "yes".to_owned()]) };
    if !(2..=MAX_MEMBERS).contains(&written.len()) {
        let message = format!("a choice has 2 to {MAX_MEMBERS} `options`, but this one has {}", written.len());
        return Err(error_at(&scope.span(choice.name), message)
            .help(r#"list them as in `options: ["plain", "safe"]`, or leave them out for "no" and "yes""#));
    }
    let mut options = Vec::new();
    for &raw in written {
        let label = scope.text(raw)?;
        if options.contains(&label) {
            return Err(error_at(&scope.span(raw), format!("the option `{label}` is repeated"))
                .help("give each option a label of its own"));
        }
        options.push(label);
    }
    Ok(options)
}

pub(super) fn refuse_with_triggers(scope: &Scope, choice: &syntax::Choice) -> Diagnostic {
    let fault = error_at(&scope.span(choice.name), "`choices` need a model with a `tick`, but this one has `triggers`");
    scope.piece.unfit(fault.help("use a `tick`; or write the rule as a proc's `attempt_chance`, or in an `If`"))
}
