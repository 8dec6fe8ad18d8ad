//! The reading of one piece's raw values against the names of the whole model.

use super::aliases::StatName;
use super::names::{Meaning, Names, Sort};
use super::pieces::Piece;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::expr::{self, Expr, Gauge, Kind, Name, TimerFunction, is_identifier};
use crate::reads::Reads;
use crate::rules::Named;
use crate::source::Span;
use crate::syntax::{Entries, Raw};
use crate::wording::suggest;

/// What a field may read.
#[derive(Clone, Copy)]
pub(super) enum Readable {
    Params,
    /// Params, stats and buffs.
    Stacks,
    /// Those, and gains.
    Goal,
    /// Params, stats, buffs and choices.
    Stat,
    /// Params, stats, buffs, timers, and the choices before this one.
    ChoicesBefore(usize),
    /// Params, stats, buffs and triggers.
    Cooldown,
    /// Those, timers and choices.
    Effect,
    /// Those, and the procs before this one.
    ProcsBefore(usize),
}

impl Readable {
    /// What to do instead, if `choice` cannot be read.
    fn obstacle_to(self, choice: usize) -> Option<&'static str> {
        match self {
            Self::Stat | Self::Effect | Self::ProcsBefore(_) => None,
            Self::ChoicesBefore(reader) if choice < reader => None,
            Self::ChoicesBefore(_) => Some("a choice may read only the choices earlier in the list"),
            Self::Params | Self::Stacks | Self::Goal | Self::Cooldown => {
                Some("a choice holds only during its instant: have a proc read it and apply a buff, and read that")
            }
        }
    }
}

/// The names of a model as one piece sees them: its own without their prefix, and all others by their full names.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    names: &'a Names,
    pub piece: &'a Piece<'a>,
    /// The index of that piece.
    index: usize,
}

impl<'a> Scope<'a> {
    /// That of each piece, the wearer's first.
    pub fn of_each(pieces: &'a [Piece<'a>], names: &'a Names) -> Vec<Self> {
        pieces.iter().enumerate().map(|(index, piece)| Self { names, piece, index }).collect()
    }

    pub fn span(&self, raw: Raw) -> Span {
        self.piece.span(raw)
    }

    /// The contents of a string.
    pub fn text(&self, raw: Raw) -> Result<String, Diagnostic> {
        self.piece.text(raw)
    }

    /// The full name of what this piece defines as `raw`.
    pub fn name(&self, raw: Raw) -> Result<String, Diagnostic> {
        Ok(self.piece.full_name(&self.text(raw)?))
    }

    /// What this piece itself defines as `name`.
    fn own(&self, name: &str) -> Option<Meaning> {
        let found = self.names.meanings.get(&self.piece.full_name(name)).copied();
        found.filter(|meaning| meaning.piece == self.index && meaning.sort != Sort::Gain)
    }

    fn meaning(&self, name: &str) -> Option<Meaning> {
        self.own(name).or_else(|| self.names.meanings.get(name).copied())
    }

    /// Each name that this piece could write.
    fn known(&self) -> impl Iterator<Item = (&'a str, Meaning)> {
        let lead = self.piece.lead();
        let index = self.index;
        let names = self.names.meanings.iter().map(move |(name, &meaning)| match name.strip_prefix(lead) {
            Some(short) if meaning.piece == index && meaning.sort != Sort::Gain => (short, meaning),
            _ => (name.as_str(), meaning),
        });
        names.filter(|(name, _)| is_identifier(name))
    }

    /// `fault`, which is about `name`. If this piece does not define that, another wearer might mend it.
    fn about(&self, name: &str, fault: Diagnostic) -> Diagnostic {
        if self.own(name).is_some() { fault } else { self.piece.unfit(fault) }
    }

    /// How to begin saying that something is missing.
    fn lacks(&self) -> &'static str {
        if self.piece.worn.is_some() { "the wearer has" } else { "there is" }
    }

    /// What a bare word stands for among `choices`, or the first if the field is left out.
    pub fn keyword<T: Copy>(&self, raw: Option<Raw>, field: &str, choices: &[(&str, T)]) -> Result<T, Diagnostic> {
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
            return self.parse(&text, &Span::of(self.piece.source, inside), readable);
        }
        let unsigned = written.trim_start_matches(['+', '-']);
        if unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            self.parse(written, &span, readable)
        } else if ["NaN", "inf"].contains(&unsigned) && self.meaning(written).is_none() {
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
            .map(|&(name, value)| Ok(Named { name: self.name(name)?, expr: self.expr(value, readable)? }))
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
        if !matches!(readable, Readable::Effect | Readable::ProcsBefore(_) | Readable::ChoicesBefore(_)) {
            return Err(error_at(span, format!("`{}({name})` cannot be read here", function.name()))
                .help("only choices, a proc's chances and the values of effects may read a timer: have a proc test it, and apply a buff"));
        }
        match function {
            TimerFunction::ReadyIn => self.find(Sort::Proc, name, span).map(Gauge::ReadyIn),
            TimerFunction::Left => match self.find(Sort::Buff, name, span)? {
                buff if self.names.timed.contains(buff) => Ok(Gauge::Left(buff)),
                _ => Err(error_at(span, format!("`{name}` has no `duration`, and so no time left"))
                    .help(format!("give the buff a `duration`, or read its stacks as `{name}`"))),
            },
        }
    }

    fn read(&self, name: &str, span: &Span, readable: Readable) -> Result<Kind, Diagnostic> {
        let Some(Meaning { sort, index, .. }) = self.meaning(name) else {
            let help = suggest(name, self.known().map(|known| known.0), "names");
            return Err(self.about(name, error_at(span, format!("{} nothing named `{name}`", self.lacks())).help(help)));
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
            (Sort::Stat, _) => return self.read_stat(index, span, readable),
            (Sort::Choice, _) => match readable.obstacle_to(index) {
                None => return Ok(Kind::Gauge(Gauge::Choice(index))),
                Some(help) => help,
            },
            (Sort::Proc | Sort::Trigger, Readable::ChoicesBefore(_)) => {
                "choices are made before any roll: have the proc apply a buff, and read that"
            }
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
            (Sort::Trigger, Readable::Stacks | Readable::Stat | Readable::Goal) => {
                "a trigger's name has a value only while it fires: read it in a proc's chance, an `If` or a `Gain`"
            }
            (Sort::Proc, Readable::ProcsBefore(_)) => {
                "a proc may read only the procs earlier in the list: move that one up"
            }
            (Sort::Proc, Readable::Stacks | Readable::Stat | Readable::Goal | Readable::Cooldown) => {
                "this may read params, stats and buffs: have the proc apply a buff, and read that"
            }
        };
        Err(self.about(name, error_at(span, format!("the {} `{name}` cannot be read here", sort.word())).help(help)))
    }

    fn read_stat(&self, index: usize, span: &Span, readable: Readable) -> Result<Kind, Diagnostic> {
        let Some(name) = self.names.stats.get(index) else { return Ok(Kind::Stat(index)) };
        if let StatName::Alias(expr) = name
            && let Some(help) = expr.choices().iter().find_map(|choice| readable.obstacle_to(choice))
        {
            let fault =
                error_at(span, format!("the stat `{}` cannot be read here, since it reads a choice", span.text()));
            return Err(self.about(span.text(), fault.help(help)));
        }
        Ok(name.kind())
    }

    /// The index in the rules of the stat that is written at this `place`, unless it is an alias.
    pub fn reported_stat(&self, place: usize) -> Option<usize> {
        self.names.stats[place].index()
    }

    pub fn param(&self, name: &str, span: &Span) -> Result<usize, Diagnostic> {
        self.find(Sort::Param, name, span)
    }

    pub fn buff_named(&self, name: &str, span: &Span) -> Result<usize, Diagnostic> {
        self.find(Sort::Buff, name, span)
    }

    pub fn buff(&self, raw: Raw) -> Result<usize, Diagnostic> {
        self.buff_named(&self.text(raw)?, &self.span(raw))
    }

    pub fn proc(&self, raw: Raw) -> Result<usize, Diagnostic> {
        self.find(Sort::Proc, &self.text(raw)?, &self.span(raw))
    }

    pub fn trigger(&self, raw: Raw) -> Result<usize, Diagnostic> {
        self.find(Sort::Trigger, &self.text(raw)?, &self.span(raw))
    }

    /// A gain has no prefix, and each that is named exists.
    pub fn gain(&self, raw: Raw) -> Result<usize, Diagnostic> {
        Ok(self.names.meanings[&self.text(raw)?].index)
    }

    /// The index of the wearer's stat or trigger `name`, if it has one.
    pub fn of_wearer(&self, sort: Sort, name: &str) -> Option<usize> {
        let found = self.names.meanings.get(name).filter(|meaning| meaning.sort == sort && meaning.piece == 0);
        found.map(|meaning| meaning.index)
    }

    /// The buffs, choices, procs and triggers that this piece defines.
    pub fn members(&self) -> Reads {
        let own = |sort: Sort| {
            let all = self.names.meanings.values();
            all.filter(|meaning| meaning.sort == sort && meaning.piece == self.index).map(|own| own.index).collect()
        };
        Reads {
            buffs: own(Sort::Buff),
            choices: own(Sort::Choice),
            procs: own(Sort::Proc),
            triggers: own(Sort::Trigger),
        }
    }

    /// The names of the wearer's stats or triggers.
    pub fn all_of_wearer(&self, sort: Sort) -> impl Iterator<Item = &'a str> {
        let all = self.names.meanings.iter();
        all.filter(move |(_, meaning)| meaning.sort == sort && meaning.piece == 0).map(|(name, _)| name.as_str())
    }

    fn find(&self, sort: Sort, name: &str, span: &Span) -> Result<usize, Diagnostic> {
        let found = self.meaning(name);
        if let Some(meaning) = found.filter(|meaning| meaning.sort == sort) {
            return Ok(meaning.index);
        }
        let known = self.known().filter(|(_, meaning)| meaning.sort == sort).map(|(name, _)| name);
        let error = error_at(span, format!("{} no {} `{name}`", self.lacks(), sort.word()));
        let error = error.help(suggest(name, known, &format!("{}s", sort.word())));
        Err(self.about(
            name,
            found.into_iter().fold(error, |error, other| error.label(format!("this is a {}", other.sort.word()))),
        ))
    }
}

/// Whether `raw` is written as a `Between`, rightly or not.
pub(super) fn is_between(raw: Raw) -> bool {
    raw.trim().get_ron().strip_prefix("Between").is_some_and(|rest| rest.trim_start().starts_with('('))
}
