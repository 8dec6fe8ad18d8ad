//! A metric of any model as a polynomial in one or two params.
//!
//! A *sample* is the metric at one point. The polynomial is fitted to the samples at the *nodes* of a grid, and its
//! *miss* is measured at those and at the *checks* between them. A *term* is a product of Chebyshev polynomials, one in
//! each param. `docs/theory.md` has the method.

mod fitting;
mod grid;
mod jumps;
mod lines;
mod samples;
mod terms;

pub(crate) use fitting::fitted_formula;
