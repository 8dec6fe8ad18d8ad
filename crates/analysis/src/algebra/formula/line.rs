//! A formula is a list of *lines*. Each gives a name to one value, and reads only params and earlier lines.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::sym::Sym;

/// One assignment of a formula, with its comment.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Line {
    pub name: Sym,
    pub value: Sym,
    pub meaning: String,
}

impl Line {
    pub fn new(name: &str, value: Sym, meaning: impl Into<String>) -> Self {
        Self { name: Sym::Term(name.to_owned(), None), value, meaning: meaning.into() }
    }
}

/// The line called `result`, after those that it reads, however indirectly. Empty if there is no such line.
pub(crate) fn leading_to(result: &str, lines: Vec<Line>) -> Vec<Line> {
    // A function is known by its name alone.
    let key = |name: &Sym| if let Sym::At(name, _) = name { Sym::Term(name.clone(), None) } else { name.clone() };
    let mut wanted = FxHashSet::from_iter([Sym::Term(result.to_owned(), None)]);
    let mut kept = Vec::new();
    for line in lines.into_iter().rev() {
        if wanted.contains(&key(&line.name)) {
            line.value.walk(&mut |node| wanted.extend(matches!(node, Sym::Term(..) | Sym::At(..)).then(|| key(node))));
            kept.push(line);
        }
    }
    kept.reverse();
    kept
}

/// The params that `lines` read.
pub(crate) fn params_in(lines: &[Line]) -> BTreeSet<String> {
    let mut names = BTreeSet::new();
    for line in lines {
        line.value.walk(&mut |node| names.extend(if let Sym::Param(name) = node { Some(name.clone()) } else { None }));
    }
    names
}
