//! Errors and warnings that point at their cause.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use crate::remedy::{Mention, PlainWords, Remedy, Terms};
use crate::source::{Source, Span};

/// Bytes of a long line to show on either side of the start of a span.
const CONTEXT: usize = 140;

/// An error or warning: what is wrong, where, and how to fix it.
///
/// `Display` gives the whole report, with the source line underlined, in the style of the Rust compiler.
#[derive(Debug, Clone)]
pub struct Diagnostic(Box<Parts>);

#[derive(Debug, Clone)]
struct Parts {
    warning: bool,
    /// Whether it comes only from an item being on this wearer.
    misfit: bool,
    message: String,
    /// The end of the message, if that gives a reason which reads well alone.
    cause: Option<String>,
    span: Option<Span>,
    /// What to call the source of the span, if not by its name.
    origin: Option<String>,
    label: Option<String>,
    notes: Vec<String>,
    help: Vec<Remedy>,
}

impl Diagnostic {
    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The line and column of the cause, both from 1, if it has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        let span = self.0.span.as_ref()?;
        let before = &span.source.text()[..span.range.start];
        let column = before.chars().rev().take_while(|&character| character != '\n').count();
        Some((before.matches('\n').count() + 1, column + 1))
    }

    /// The report with a terminal's colours.
    pub fn to_ansi(&self) -> String {
        self.render(&Renderer::styled())
    }

    /// Each remedy, in plain words unless a front end has put it in its own.
    fn help_lines(&self) -> impl Iterator<Item = String> {
        self.0.help.iter().filter_map(|remedy| remedy.in_terms(&PlainWords)).map(|line| printable(&line))
    }

    fn render(&self, renderer: &Renderer) -> String {
        let Parts { warning, message, span, origin, label, notes, .. } = &*self.0;
        let level = if *warning { Level::WARNING } else { Level::ERROR };
        let mut group = Group::with_title(level.primary_title(printable(message)));
        if let (Some(span), Some((line, _))) = (span, self.position()) {
            let text = span.source.text();
            let start = span.range.start;
            let line_start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
            let line_end = text[start..].find('\n').map_or(text.len(), |length| start + length);
            let shown = &text[line_start..line_end.min(text.ceil_char_boundary(start + CONTEXT))];
            let marked = start - line_start..(span.range.end - line_start).min(shown.len());
            let mark = AnnotationKind::Primary.span(marked).label(label.as_deref().map(printable));
            group = group.element(
                Snippet::source(shown)
                    .line_start(line)
                    .path(origin.as_deref().unwrap_or(span.source.name()))
                    .annotation(mark),
            );
        }
        let notes = notes.iter().map(|note| Level::NOTE.message(printable(note)));
        let help = self.help_lines().map(|help| Level::HELP.message(help));
        renderer.render(&[group.elements(notes.chain(help))])
    }
}

/// Messages quote the user's text, which must not drive the terminal or flood it.
fn printable(text: &str) -> String {
    let mut characters = text.chars().map(|character| if character.is_control() { '\u{fffd}' } else { character });
    let mut shown: String = characters.by_ref().take(600).collect();
    shown.extend(characters.next().map(|_| '…'));
    shown
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain()))
    }
}

impl std::error::Error for Diagnostic {}

/// An error with no place in a file.
pub fn error(message: impl Into<String>) -> Diagnostic {
    let message = message.into();
    Diagnostic(Box::new(Parts {
        warning: false,
        misfit: false,
        message,
        cause: None,
        span: None,
        origin: None,
        label: None,
        notes: Vec::new(),
        help: Vec::new(),
    }))
}

/// For an editor: the bytes of `source` that `diagnostic` points at, if any, and its words without the quoted line.
pub fn underline(diagnostic: &Diagnostic, source: &Source) -> Option<(Range<usize>, String)> {
    let Parts { message, span, label, notes, .. } = &*diagnostic.0;
    let lines = [message].into_iter().chain(label).chain(notes).map(|line| printable(line));
    let lines: Vec<String> = lines.chain(diagnostic.help_lines()).collect();
    span.as_ref().filter(|span| span.source == *source).map(|span| (span.range.clone(), lines.join("\n")))
}

/// What is wrong and its fix, in one line and without the place.
pub fn in_one_line(diagnostic: &Diagnostic) -> String {
    [printable(diagnostic.message())].into_iter().chain(diagnostic.help_lines()).collect::<Vec<_>>().join("; ")
}

/// `diagnostic` as a front end with these `terms` gives it.
pub fn in_terms(diagnostic: &Diagnostic, terms: &dyn Terms) -> Diagnostic {
    let mut worded = diagnostic.clone();
    worded.0.help = diagnostic.0.help.iter().filter_map(|remedy| remedy.in_terms(terms)).map(Remedy::from).collect();
    let setting = diagnostic.0.span.as_ref().and_then(|span| span.source.setting());
    let term = setting.and_then(|setting| terms.term(&Mention::Setting(setting)));
    worded.0.origin = term.map(|term| term.replace('`', ""));
    worded
}

/// Why `diagnostic` arose, to follow "as": the reason that was given with [`Explain::because`], or else its whole
/// message.
pub fn cause_of(diagnostic: &Diagnostic) -> &str {
    diagnostic.0.cause.as_deref().unwrap_or(diagnostic.message())
}

/// An error about `span`.
pub fn error_at(span: &Span, message: impl Into<String>) -> Diagnostic {
    placed_at(span, error(message))
}

/// The same error, about `span`.
pub(crate) fn placed_at(span: &Span, mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.0.span = Some(span.clone());
    diagnostic
}

/// The same error, as one that another wearer might not give.
pub(crate) fn as_misfit(mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic.0.misfit = true;
    diagnostic
}

/// Whether `diagnostic` says that an item does not fit, though it might on another wearer.
pub fn is_misfit(diagnostic: &Diagnostic) -> bool {
    diagnostic.0.misfit
}

/// Additions to a diagnostic.
pub trait Explain {
    /// The reason for it, which ends its message.
    fn because(self, cause: &str) -> Self;
    /// Where it arose, which begins its message.
    fn at_place(self, place: &str) -> Self;
    /// Words beside the underline.
    fn label(self, label: impl Into<String>) -> Self;
    /// A fact that explains the error.
    fn note(self, note: impl Into<String>) -> Self;
    /// What would work.
    fn help(self, help: impl Into<Remedy>) -> Self;
    /// Makes it a warning.
    fn warning(self) -> Self;
}

impl Explain for Diagnostic {
    fn because(mut self, cause: &str) -> Self {
        self.0.message += &format!(": {cause}");
        self.0.cause = Some(cause.to_owned());
        self
    }

    fn at_place(mut self, place: &str) -> Self {
        self.0.message.insert_str(0, &format!("{place}: "));
        self
    }

    fn label(mut self, label: impl Into<String>) -> Self {
        self.0.label = Some(label.into());
        self
    }

    fn note(mut self, note: impl Into<String>) -> Self {
        self.0.notes.push(note.into());
        self
    }

    fn help(mut self, help: impl Into<Remedy>) -> Self {
        self.0.help.push(help.into());
        self
    }

    fn warning(mut self) -> Self {
        self.0.warning = true;
        self
    }
}
