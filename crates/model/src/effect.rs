//! What a proc or a buff can do.

use crate::expr::Expr;
use crate::source::Span;
use crate::time::Time;

/// The most firings that can wait on one trigger.
pub const MAX_WAITING: u32 = 10;

/// Each `span` is the name of what it acts on.
#[derive(Debug, Clone)]
pub enum Effect<S> {
    On {
        buff: usize,
        action: Action<S>,
        span: Span,
    },
    /// Takes `by` off the cooldown, or all of it.
    Ready {
        proc: usize,
        by: Option<Time<S>>,
        span: Span,
    },
    Fire {
        trigger: usize,
        span: Span,
    },
    Restart {
        trigger: usize,
        span: Span,
    },
    /// A *site* is one `Gain` in the file. Several may add to the same `gain`.
    Gain {
        gain: usize,
        site: usize,
        amount: Expr,
        span: Span,
    },
    If {
        condition: Expr,
        then: Box<Effect<S>>,
        otherwise: Box<Effect<S>>,
    },
    /// `OneOf` and `Weighted`: each choice with its chance.
    OneOf(Vec<(S, Effect<S>)>),
    All(Vec<Effect<S>>),
}

#[derive(Debug, Clone)]
pub enum Action<S> {
    /// This many stacks, or else the buff's `per_apply`.
    Apply(Option<u32>),
    Spend(u32),
    Clear,
    Prolong(Time<S>),
    Shorten(Time<S>),
}

impl<S> Effect<S> {
    /// The effects directly within this one.
    pub fn branches(&self) -> Vec<&Self> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::OneOf(choices) => choices.iter().map(|choice| &choice.1).collect(),
            Self::All(effects) => effects.iter().collect(),
            Self::On { .. } | Self::Ready { .. } | Self::Fire { .. } | Self::Restart { .. } | Self::Gain { .. } => {
                Vec::new()
            }
        }
    }

    /// The name of what it acts on, unless it only holds other effects.
    pub fn span(&self) -> Option<&Span> {
        match self {
            Self::On { span, .. }
            | Self::Ready { span, .. }
            | Self::Fire { span, .. }
            | Self::Restart { span, .. }
            | Self::Gain { span, .. } => Some(span),
            Self::If { .. } | Self::OneOf(_) | Self::All(_) => None,
        }
    }
}

/// Each of `effects` and all those within them, in the order written.
pub fn flatten<S>(effects: &[Effect<S>]) -> Vec<&Effect<S>> {
    let (mut found, mut rest): (Vec<_>, Vec<_>) = (Vec::new(), effects.iter().rev().collect());
    while let Some(effect) = rest.pop() {
        found.push(effect);
        rest.extend(effect.branches().into_iter().rev());
    }
    found
}

/// Every `(buff, action, place)` in `effects`, whichever branch it is on.
pub fn actions<S>(effects: &[Effect<S>]) -> Vec<(usize, &Action<S>, &Span)> {
    let action = |effect| match effect {
        &Effect::On { buff, ref action, ref span } => Some((buff, action, span)),
        _ => None,
    };
    flatten(effects).into_iter().filter_map(action).collect()
}

/// Whether some branch of `effects` applies `buff`.
pub fn applies<S>(effects: &[Effect<S>], buff: usize) -> bool {
    actions(effects).iter().any(|action| action.0 == buff && matches!(action.1, Action::Apply(_)))
}
