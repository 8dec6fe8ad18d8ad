//! The stacks, seconds and amounts that effects take.

use crate::expr::Expr;
use crate::source::Span;

/// A number that is worked out each time that it is needed.
#[derive(Debug, Clone)]
pub enum Amount {
    Of(Expr),
    /// Drawn evenly from between two ends.
    Between(Box<[Expr; 2]>),
}

/// A `T` that the params settle, or else an amount. With a tick, no time varies.
#[derive(Debug, Clone)]
pub enum Argument<T> {
    Fixed(T),
    Varying(Amount),
}

impl Amount {
    /// Its one expression, or its two ends.
    pub fn expressions(&self) -> &[Expr] {
        match self {
            Self::Of(expr) => std::slice::from_ref(expr),
            Self::Between(ends) => &ends[..],
        }
    }

    pub fn span(&self) -> Span {
        match self {
            Self::Of(expr) => expr.span.clone(),
            Self::Between(ends) => ends[0].span.to(&ends[1].span),
        }
    }
}

impl<T> Argument<T> {
    pub fn fixed(&self) -> Option<&T> {
        if let Self::Fixed(value) = self { Some(value) } else { None }
    }

    pub fn varying(&self) -> Option<&Amount> {
        if let Self::Varying(amount) = self { Some(amount) } else { None }
    }
}
