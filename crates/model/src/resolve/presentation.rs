//! What a model says of how to show it: its `labels` and its `workings`. Neither changes a figure.

use std::collections::BTreeMap;

use super::names::{Names, Sort};
use super::scope::Scope;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::syntax::{Entries, Raw};
use crate::wording::{one_line, suggest};
use crate::workings::Workings;

/// By the name of their param.
pub(super) fn labels(wearer: &Scope, entries: &Entries) -> Result<BTreeMap<String, String>, Diagnostic> {
    let mut labels = BTreeMap::new();
    for &(raw, label) in &entries.0 {
        let (name, span) = (wearer.text(raw)?, wearer.span(raw));
        wearer.param(&name, &span)?;
        let words = one_line(wearer.text(label)?.trim());
        if words.is_empty() {
            return Err(error_at(&wearer.span(label), "this label is empty").help("give it words, or delete it"));
        }
        if labels.insert(name.clone(), words).is_some() {
            return Err(error_at(&span, format!("`{name}` has a label already")).help("delete one of the two"));
        }
    }
    Ok(labels)
}

pub(super) fn workings(wearer: &Scope, names: &Names, list: &[Raw]) -> Result<Workings, Diagnostic> {
    let figures =
        names.meanings.iter().filter(|(_, meaning)| matches!(meaning.sort, Sort::Buff | Sort::Proc | Sort::Stat));
    let known = Vec::from_iter(figures.filter(|(_, meaning)| meaning.piece == 0).map(|(name, _)| name));
    let read = |&raw: &Raw| {
        let name = wearer.text(raw)?;
        if known.contains(&&name) {
            return Ok(name);
        }
        let fault = error_at(&wearer.span(raw), format!("the model has no buff, proc or stat `{name}`"));
        Err(fault.help(suggest(&name, &known, "buffs, procs and stats")))
    };
    Ok(Workings { listed: list.iter().map(read).collect::<Result<_, _>>()? })
}
