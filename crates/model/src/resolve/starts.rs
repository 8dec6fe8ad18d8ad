//! The stacks that a buff starts with, as its text has them or as they have been set.

use super::constants::Constants;
use super::scope::Readable;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::Expr;
use crate::limits::MAX_STACKS;
use crate::number::Number;
use crate::rules::Buff;
use crate::source::{Source, Span};

impl<S: Number> Constants<'_, S> {
    pub fn start(&self, expr: &Expr, max_stacks: u32) -> Result<u32, Diagnostic> {
        let start = self.count("start", expr, 0, MAX_STACKS)?;
        if start <= max_stacks {
            return Ok(start);
        }
        Err(error_at(&expr.span, format!("`start` is {start} stacks, but `max_stacks` is {max_stacks}"))
            .help(format!("give {max_stacks} or less, or raise `max_stacks`")))
    }

    /// `setting` is the text `BUFF=EXPRESSION`.
    pub fn replace_start(&self, setting: &Source, buffs: &mut [Buff<S>]) -> Result<(), Diagnostic> {
        let Some((name, stacks)) = setting.text().split_once('=') else {
            return Err(error_at(&Span::of(setting, setting.text()), "a model's start is the stacks of a buff")
                .note("a state, `initial` or `all` is for a bare chain")
                .help("write BUFF=N, such as `level=3`"));
        };
        let buff = &mut buffs[self.scope.buff_named(name.trim(), &Span::of(setting, name))?];
        buff.start =
            self.start(&self.scope.parse(stacks, &Span::of(setting, stacks), Readable::Params)?, buff.max_stacks)?;
        Ok(())
    }
}
