//! The one namespace of a model, which all its pieces share.

use std::collections::BTreeMap;

use super::aliases::StatName;
use super::pieces::Piece;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::is_identifier;
use crate::limits::{MAX_DEFINITIONS, MAX_MEMBERS};
use crate::remedy;
use crate::remedy::Setting;
use crate::set::Set;
use crate::syntax::{Definitions, Raw};
use crate::wording::count;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Param,
    Stat,
    Buff,
    Choice,
    Proc,
    Trigger,
    Gain,
}

impl Sort {
    pub fn word(self) -> &'static str {
        match self {
            Self::Param => "param",
            Self::Stat => "stat",
            Self::Buff => "buff",
            Self::Choice => "choice",
            Self::Proc => "proc",
            Self::Trigger => "trigger",
            Self::Gain => "gain",
        }
    }
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub sort: Sort,
    /// Its place among all of that sort in the model.
    pub index: usize,
    /// The index of the piece that defines it, or for a gain that first names it.
    pub piece: usize,
}

#[derive(Default)]
pub(super) struct Names {
    /// By full name, with any prefix.
    pub meanings: BTreeMap<String, Meaning>,
    /// The name of each gain.
    pub gains: Vec<String>,
    /// The buffs that have a `duration`.
    pub timed: Set,
    /// What the name of each stat comes to. It is empty while the stats themselves are read.
    pub stats: Vec<StatName>,
}

/// The names that `of` picks from each piece, each with the index of its piece.
fn in_all<'a>(pieces: &[Piece<'a>], of: impl Fn(&Definitions<'a>) -> Vec<Raw<'a>>) -> Vec<(usize, Raw<'a>)> {
    let of_piece =
        |(index, piece): (usize, &Piece<'a>)| of(&piece.definitions).into_iter().map(move |name| (index, name));
    pieces.iter().enumerate().flat_map(of_piece).collect()
}

impl Names {
    pub fn new(pieces: &[Piece]) -> Result<Self, Diagnostic> {
        let mut names = Self::default();
        names.declare(Sort::Param, pieces, in_all(pieces, |own| own.params.names().collect()))?;
        names.declare(Sort::Stat, pieces, in_all(pieces, |own| own.stats.names().collect()))?;
        names.declare(Sort::Buff, pieces, in_all(pieces, |own| own.buffs.iter().map(|buff| buff.name).collect()))?;
        let choices = in_all(pieces, |own| own.choices.iter().map(|choice| choice.name).collect());
        names.declare(Sort::Choice, pieces, choices)?;
        names.declare(Sort::Proc, pieces, in_all(pieces, |own| own.procs.iter().map(|proc| proc.name).collect()))?;
        let triggers = in_all(pieces, |own| own.triggers.iter().map(|trigger| trigger.name).collect());
        names.declare(Sort::Trigger, pieces, triggers)?;

        let buffs = pieces.iter().flat_map(|piece| piece.definitions.buffs);
        names.timed = buffs.enumerate().filter(|(_, buff)| buff.duration.is_some()).map(|(index, _)| index).collect();
        let mut first_uses = Vec::new();
        for (piece, raw) in (0..3).flat_map(|list| in_all(pieces, |own| own.gains()[list].clone())) {
            let name = pieces[piece].text(raw)?;
            if names.gains.len() <= MAX_MEMBERS && !names.gains.contains(&name) {
                names.gains.push(name);
                first_uses.push((piece, raw));
            }
        }
        names.declare(Sort::Gain, pieces, first_uses)?;
        Ok(names)
    }

    fn declare(&mut self, sort: Sort, pieces: &[Piece], names: Vec<(usize, Raw)>) -> Result<(), Diagnostic> {
        let limit = if matches!(sort, Sort::Param | Sort::Stat) { MAX_DEFINITIONS } else { MAX_MEMBERS };
        let word = sort.word();
        for (index, (piece, raw)) in names.into_iter().enumerate() {
            let name = pieces[piece].text(raw)?;
            let span = pieces[piece].span(raw);
            if index == limit {
                let message = format!("this {word} is past the limit of {} {word}s", count(limit));
                return Err(error_at(&span, message).help("split the model into several files"));
            }
            if !is_identifier(&name) {
                let mended: String = name.chars().map(|c| if c.is_alphanumeric() { c } else { '_' }).collect();
                let example = if is_identifier(&mended) { mended } else { format!("{word}_{index}") };
                return Err(error_at(&span, format!("`{name}` cannot be the name of a {word}"))
                    .help(format!("a name is a letter or `_`, then letters, digits or `_`: try `{example}`")));
            }
            let name = if sort == Sort::Gain { name } else { pieces[piece].full_name(&name) };
            let second = Meaning { sort, index, piece };
            if let Some(first) = self.meanings.insert(name.clone(), second) {
                return Err(repeated(
                    error_at(&span, format!("the name `{name}` is repeated")),
                    [first, second],
                    pieces,
                ));
            }
        }
        Ok(())
    }
}

/// `fault`, which is at the second of two definitions, with what the first is and how to part them.
fn repeated(fault: Diagnostic, [first, second]: [Meaning; 2], pieces: &[Piece]) -> Diagnostic {
    if first.piece == second.piece {
        return fault.label(format!("there is already a {} of this name", first.sort.word())).help(
            "rename one of the two: params, stats, buffs, choices, procs, triggers and gains share one namespace",
        );
    }
    let fault =
        fault.label(format!("{} already has a {} of this name", pieces[first.piece].in_words(), first.sort.word()));
    if second.sort == Sort::Gain && first.piece == 0 {
        return pieces[second.piece].unfit(fault.help("rename one of the two: a `prefix` never renames a gain"));
    }
    fault
        .help("give the item a `prefix`, such as `prefix: \"second\"`, which goes before each name that it defines")
        .help(remedy!["or give it one with ", Setting::Equip.to("second=ITEM")])
}
