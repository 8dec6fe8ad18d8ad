//! What a proc or a buff can do.

use crate::amount::{Amount, Argument};
use crate::expr::Expr;
use crate::reads::Reads;
use crate::set::Set;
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
        by: Option<Argument<Time<S>>>,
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
        amount: Amount,
        span: Span,
    },
    If {
        condition: Expr,
        then: Box<Effect<S>>,
        otherwise: Box<Effect<S>>,
    },
    /// `OneOf` and `Weighted`.
    OneOf {
        odds: Odds<S>,
        choices: Vec<Effect<S>>,
    },
    All(Vec<Effect<S>>),
    /// Its `times` are never a `Between`.
    Repeat {
        times: Argument<u32>,
        effect: Box<Effect<S>>,
    },
}

/// How likely each choice is.
#[derive(Debug, Clone)]
pub enum Odds<S> {
    Chances(Vec<S>),
    /// Some of them read the state.
    Weights(Vec<Expr>),
}

/// No fixed count or time is 0: such an effect is left out.
#[derive(Debug, Clone)]
pub enum Action<S> {
    /// So many `stacks` for so many `seconds`, or else the buff's `per_apply` and `duration`.
    Apply {
        stacks: Option<Argument<u32>>,
        seconds: Option<Argument<Time<S>>>,
    },
    Refresh,
    /// So many, or else the buff's `per_apply`.
    AddStacks(Option<Argument<u32>>),
    Spend(Argument<u32>),
    Clear,
    Prolong(Argument<Time<S>>),
    Shorten(Argument<Time<S>>),
}

impl<S> Action<S> {
    pub fn is_apply(&self) -> bool {
        matches!(self, Self::Apply { .. })
    }

    /// Whether it counts as an application, and so can set off `on_max`.
    pub fn adds_stacks(&self) -> bool {
        matches!(self, Self::Apply { .. } | Self::AddStacks(_))
    }

    /// The stacks that it adds, if it is an `Apply` for the buff's own duration, and those never vary.
    pub fn plain_stacks(&self, per_apply: u32) -> Option<u32> {
        match self {
            Self::Apply { stacks: None, seconds: None } => Some(per_apply),
            Self::Apply { stacks: Some(stacks), seconds: None } => stacks.fixed().copied(),
            _ => None,
        }
    }

    pub fn stacks(&self) -> Option<&Argument<u32>> {
        match self {
            Self::Apply { stacks, .. } | Self::AddStacks(stacks) => stacks.as_ref(),
            Self::Spend(stacks) => Some(stacks),
            Self::Refresh | Self::Clear | Self::Prolong(_) | Self::Shorten(_) => None,
        }
    }

    pub fn seconds(&self) -> Option<&Argument<Time<S>>> {
        match self {
            Self::Apply { seconds, .. } => seconds.as_ref(),
            Self::Prolong(seconds) | Self::Shorten(seconds) => Some(seconds),
            Self::Refresh | Self::AddStacks(_) | Self::Clear | Self::Spend(_) => None,
        }
    }
}

impl<S> Effect<S> {
    /// The effects directly within this one.
    pub fn branches(&self) -> Vec<&Self> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Repeat { effect, .. } => vec![effect],
            Self::OneOf { choices: effects, .. } | Self::All(effects) => effects.iter().collect(),
            Self::On { .. } | Self::Ready { .. } | Self::Fire { .. } | Self::Restart { .. } | Self::Gain { .. } => {
                Vec::new()
            }
        }
    }

    /// The buff, proc or trigger that it changes, apart from what the effects within it do.
    pub fn target(&self) -> Option<Reads> {
        match *self {
            Self::On { buff, .. } => Some(Reads::of_buffs(Set::of(buff))),
            Self::Ready { proc, .. } => Some(Reads::of_procs(Set::of(proc))),
            Self::Fire { trigger, .. } | Self::Restart { trigger, .. } => Some(Reads::of_triggers(Set::of(trigger))),
            Self::Gain { .. } | Self::If { .. } | Self::OneOf { .. } | Self::All(_) | Self::Repeat { .. } => None,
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
            Self::If { .. } | Self::OneOf { .. } | Self::All(_) | Self::Repeat { .. } => None,
        }
    }

    /// Its count of stacks, if that varies.
    pub fn varying_stacks(&self) -> Option<&Amount> {
        if let Self::On { action, .. } = self { action.stacks()?.varying() } else { None }
    }

    /// Its seconds, if those vary.
    pub fn varying_seconds(&self) -> Option<&Amount> {
        match self {
            Self::On { action, .. } => action.seconds()?.varying(),
            Self::Ready { by, .. } => by.as_ref()?.varying(),
            _ => None,
        }
    }

    /// What it evaluates each time that it runs, apart from the effects within it.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::On { .. } | Self::Ready { .. } => {
                self.varying_stacks().into_iter().chain(self.varying_seconds()).flat_map(Amount::expressions).collect()
            }
            Self::Gain { amount, .. } => amount.expressions().iter().collect(),
            Self::If { condition, .. } => vec![condition],
            Self::Repeat { times, .. } => times.varying().into_iter().flat_map(Amount::expressions).collect(),
            Self::OneOf { odds: Odds::Weights(weights), .. } => weights.iter().collect(),
            Self::OneOf { odds: Odds::Chances(_), .. } | Self::Fire { .. } | Self::Restart { .. } | Self::All(_) => {
                Vec::new()
            }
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
    actions(effects).iter().any(|action| action.0 == buff && action.1.is_apply())
}
