//! The one namespace of a model, and the reading of raw values against it.

use std::collections::BTreeMap;

use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{self, Expr, Gauge, Kind, Name, TimerFunction, is_identifier};
use crate::limits::{MAX_DEFINITIONS, MAX_MEMBERS};
use crate::rules::Named;
use crate::set::Set;
use crate::source::{Source, Span};
use crate::syntax::{self, Entries, Raw};
use crate::wording::{count, suggest};

/// What a field may read.
#[derive(Clone, Copy)]
pub(super) enum Readable {
    Params,
    /// Params, stats and buffs.
    Stacks,
    /// Those, and gains.
    Goal,
    /// Params, stats, buffs and triggers.
    Cooldown,
    /// Those, and timers.
    Effect,
    /// Those, and the procs before this one.
    ProcsBefore(usize),
}

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Param,
    Stat,
    Buff,
    Proc,
    Trigger,
    Gain,
}

impl Sort {
    fn word(self) -> &'static str {
        match self {
            Self::Param => "param",
            Self::Stat => "stat",
            Self::Buff => "buff",
            Self::Proc => "proc",
            Self::Trigger => "trigger",
            Self::Gain => "gain",
        }
    }
}

/// The names of a model, against which its expressions are parsed.
pub(super) struct Scope<'a> {
    source: &'a Source,
    names: BTreeMap<String, (Sort, usize)>,
    /// The name of each gain.
    pub gains: Vec<String>,
    /// The buffs that have a `duration`.
    timed: Set,
}

impl<'a> Scope<'a> {
    pub fn new(source: &'a Source, file: &syntax::Model) -> Result<Self, Diagnostic> {
        let mut scope = Self { source, names: BTreeMap::new(), gains: Vec::new(), timed: Set::default() };
        scope.declare(Sort::Param, MAX_DEFINITIONS, file.params.0.iter().map(|entry| entry.0))?;
        scope.declare(Sort::Stat, MAX_DEFINITIONS, file.stats.0.iter().map(|entry| entry.0))?;
        scope.declare(Sort::Buff, MAX_MEMBERS, file.buffs.iter().map(|buff| buff.name))?;
        scope.declare(Sort::Proc, MAX_MEMBERS, file.procs.iter().map(|proc| proc.name))?;
        scope.declare(Sort::Trigger, MAX_MEMBERS, file.triggers.iter().map(|trigger| trigger.name))?;
        scope.timed = (0..file.buffs.len()).filter(|&buff| file.buffs[buff].duration.is_some()).collect();
        let mut first_uses = Vec::new();
        for raw in file.gains() {
            let name = scope.text(raw)?;
            if scope.gains.len() <= MAX_MEMBERS && !scope.gains.contains(&name) {
                scope.gains.push(name);
                first_uses.push(raw);
            }
        }
        scope.declare(Sort::Gain, MAX_MEMBERS, first_uses.into_iter())?;
        Ok(scope)
    }

    fn declare<'r>(
        &mut self,
        sort: Sort,
        limit: usize,
        names: impl Iterator<Item = Raw<'r>>,
    ) -> Result<(), Diagnostic> {
        for (index, raw) in names.enumerate() {
            let name = self.text(raw)?;
            let span = self.span(raw);
            let word = sort.word();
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
            if let Some((first, _)) = self.names.insert(name.clone(), (sort, index)) {
                return Err(error_at(&span, format!("the name `{name}` is repeated"))
                    .label(format!("there is already a {} of this name", first.word()))
                    .help(
                        "rename one of the two: params, stats, buffs, procs, triggers and gains share one namespace",
                    ));
            }
        }
        Ok(())
    }

    pub fn span(&self, raw: Raw) -> Span {
        Span::of(self.source, raw.trim().get_ron())
    }

    /// The contents of a string.
    pub fn text(&self, raw: Raw) -> Result<String, Diagnostic> {
        let span = self.span(raw);
        raw.into_rust().map_err(|_| {
            error_at(&span, "this needs quotes").help(format!("write `\"{}\"`", span.text().trim_matches('\'')))
        })
    }

    /// The choice that a bare word names, or the first if the field is left out.
    pub fn choice<T: Copy>(&self, raw: Option<Raw>, field: &str, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
        let Some(span) = raw.map(|raw| self.span(raw)) else { return Ok(choices[0].1) };
        let find = |word: &str| choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1);
        find(span.text()).ok_or_else(|| {
            let word = span.text().trim_matches('"');
            let help = match find(word) {
                Some(_) => format!("write `{word}` without quotes"),
                None => suggest(word, choices.iter().map(|choice| choice.0), "choices"),
            };
            error_at(&span, format!("`{field}` cannot be `{}`", span.text())).help(help)
        })
    }

    /// A number or a quoted expression.
    pub fn expr(&self, raw: Raw, readable: Readable) -> Result<Expr, Diagnostic> {
        let span = self.span(raw);
        let written = raw.trim().get_ron();
        if let Ok(text) = raw.into_rust::<String>() {
            let inside = written.trim_start_matches(['r', '#']).trim_end_matches('#');
            let inside = inside.get(1..inside.len().saturating_sub(1)).unwrap_or(written);
            return self.parse(&text, &Span::of(self.source, inside), readable);
        }
        let unsigned = written.trim_start_matches(['+', '-']);
        if unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            self.parse(written, &span, readable)
        } else if ["NaN", "inf"].contains(&unsigned) && !self.names.contains_key(written) {
            Err(error_at(&span, format!("{written} is not a finite number"))
                .help("write a number, or leave out a field that has no limit"))
        } else if is_between(raw) {
            Err(error_at(&span, "`Between` cannot stand here")
                .note("it is for an effect's stacks or seconds, or the amount of a `Gain`")
                .help(
                    "write one number; for a random duration, apply the buff with `ApplyFor(\"buff\", Between(4, 12))`",
                ))
        } else if unsigned.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '(') {
            let what = if is_identifier(written) { "a name" } else { "an expression" };
            Err(error_at(&span, format!("{what} needs quotes here")).help(format!("write `\"{written}\"`")))
        } else {
            Err(error_at(&span, "expected a number or a quoted expression")
                .help("for example, `0.15` or `\"15% + 2 * p\"`"))
        }
    }

    pub fn definitions(&self, entries: &Entries, readable: Readable) -> Result<Vec<Named>, Diagnostic> {
        entries
            .0
            .iter()
            .map(|&(name, value)| Ok(Named { name: self.text(name)?, expr: self.expr(value, readable)? }))
            .collect()
    }

    pub fn parse(&self, text: &str, span: &Span, readable: Readable) -> Result<Expr, Diagnostic> {
        expr::parse(text, span, &|Name { text, span, within }| match within {
            None => self.read(text, span, readable),
            Some(function) => self.read_timer(function, text, span, readable).map(Kind::Gauge),
        })
    }

    fn read_timer(
        &self,
        function: TimerFunction,
        name: &str,
        span: &Span,
        readable: Readable,
    ) -> Result<Gauge, Diagnostic> {
        if !matches!(readable, Readable::Effect | Readable::ProcsBefore(_)) {
            return Err(error_at(span, format!("`{}({name})` cannot be read here", function.name()))
                .help("only a proc's chances and the values of effects may read a timer: have a proc test it, and apply a buff"));
        }
        match function {
            TimerFunction::ReadyIn => self.find(Sort::Proc, name, span).map(Gauge::ReadyIn),
            TimerFunction::Left => match self.find(Sort::Buff, name, span)? {
                buff if self.timed.contains(buff) => Ok(Gauge::Left(buff)),
                _ => Err(error_at(span, format!("`{name}` has no `duration`, and so no time left"))
                    .help(format!("give the buff a `duration`, or read its stacks as `{name}`"))),
            },
        }
    }

    fn read(&self, name: &str, span: &Span, readable: Readable) -> Result<Kind, Diagnostic> {
        let Some(&(sort, index)) = self.names.get(name) else {
            return Err(error_at(span, format!("there is nothing named `{name}`")).help(suggest(
                name,
                self.names.keys(),
                "names",
            )));
        };
        let help = match (sort, readable) {
            (Sort::Param, _) => return Ok(Kind::Param(index)),
            (Sort::Gain, Readable::Goal) => return Ok(Kind::Gauge(Gauge::Total(index))),
            (Sort::Gain, _) => {
                "only a goal can read a gain: to keep a count that matters, use a buff with no `duration`"
            }
            (_, Readable::Params) => {
                "this field is a constant, and may read only params; chances, rates and stats may read the state"
            }
            (Sort::Stat, _) => return Ok(Kind::Stat(index)),
            (Sort::Buff, _) => return Ok(Kind::Buff(index)),
            (Sort::Proc, Readable::ProcsBefore(reader)) if index < reader => return Ok(Kind::Proc(index)),
            (Sort::Proc, Readable::ProcsBefore(reader)) if index == reader => {
                "a proc cannot read itself, since it has not been rolled yet: have it apply a buff, and read that"
            }
            (Sort::Proc, Readable::Effect) => {
                "an effect may read params, stats, buffs, triggers and timers: put it in that proc's `on_proc` or `on_miss`"
            }
            (Sort::Trigger, Readable::Cooldown | Readable::Effect | Readable::ProcsBefore(_)) => {
                return Ok(Kind::Trigger(index));
            }
            (Sort::Trigger, Readable::Stacks | Readable::Goal) => {
                "a trigger's name has a value only while it fires: read it in a proc's chance, an `If` or a `Gain`"
            }
            (Sort::Proc, Readable::ProcsBefore(_)) => {
                "a proc may read only the procs earlier in the list: move that one up"
            }
            (Sort::Proc, Readable::Stacks | Readable::Goal | Readable::Cooldown) => {
                "this may read params, stats and buffs: have the proc apply a buff, and read that"
            }
        };
        Err(error_at(span, format!("the {} `{name}` cannot be read here", sort.word())).help(help))
    }

    pub fn param(&self, name: &str, span: &Span) -> Result<usize, Diagnostic> {
        self.find(Sort::Param, name, span)
    }

    pub fn buff(&self, raw: Raw) -> Result<usize, Diagnostic> {
        self.find(Sort::Buff, &self.text(raw)?, &self.span(raw))
    }

    pub fn proc(&self, raw: Raw) -> Result<usize, Diagnostic> {
        self.find(Sort::Proc, &self.text(raw)?, &self.span(raw))
    }

    pub fn trigger(&self, raw: Raw) -> Result<usize, Diagnostic> {
        self.find(Sort::Trigger, &self.text(raw)?, &self.span(raw))
    }

    pub fn gain(&self, raw: Raw) -> Result<usize, Diagnostic> {
        self.find(Sort::Gain, &self.text(raw)?, &self.span(raw))
    }

    fn find(&self, sort: Sort, name: &str, span: &Span) -> Result<usize, Diagnostic> {
        let found = self.names.get(name);
        if let Some(&(_, index)) = found.filter(|found| found.0 == sort) {
            return Ok(index);
        }
        let known = self.names.iter().filter(|(_, meaning)| meaning.0 == sort).map(|(name, _)| name);
        let error = error_at(span, format!("there is no {} `{name}`", sort.word()));
        let error = error.help(suggest(name, known, &format!("{}s", sort.word())));
        Err(match found {
            Some((other, _)) => error.label(format!("this is a {}", other.word())),
            None => error,
        })
    }
}

/// Whether `raw` is written as a `Between`, rightly or not.
pub(super) fn is_between(raw: Raw) -> bool {
    raw.trim().get_ron().strip_prefix("Between").is_some_and(|rest| rest.trim_start().starts_with('('))
}
