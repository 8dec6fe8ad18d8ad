//! A Krylov method on the sweep, with vectors only as long as the feedback set.
//!
//! A sweep `S` takes the flow back into the feedback states to that flow one round later. The stationary flow solves
//! `(I − S + u·1ᵀ)·x = u` for any distribution `u`, and one more sweep turns it into time spent in each state.
//!
//! A small residual is not a small error when parts of the chain barely communicate. So a second thread solves the
//! same system for a random right-hand side, which shows how far the chain magnifies a residual (after Kenney and
//! Laub, SIAM J. Sci. Comput. 15, 1994).

use nalgebra::DVector;

use super::bicgstab;
use super::gmres::{self, End};
use super::junctions::Junctions;
use super::problem::{Irreducible, Solved};
use super::shape::has_countdowns;
use crate::arbitrary::arbitrary_numbers;
use crate::budget::{Meter, price};
use crate::error::SolveError;
use crate::options::{Method, Options};
use crate::progress::Progress;
use crate::sum::{accurate_sum, normalise};

/// Chains of timers converge within a few hundred sweeps. One that takes this many is better solved directly.
const DEFAULT_MAX_SWEEPS: u64 = 2000;

/// From this many feedback states on in a chain without countdowns, GMRES would spend most of its time on its basis.
const LONG_VECTORS: usize = 5000;

/// The chance that the probe's random part in a slow mode is too small to be noticed.
const CHANCE_TO_MISS: f64 = 1e-5;

/// Allows for a probe that happens to lie across a slow mode.
const SAFETY: f64 = 100.0;

/// From this many feedback states on, rounding errors are spread widely enough to be measured like the probe.
const MANY: usize = 1000;

pub(super) fn solve(chain: &Irreducible<f64>, options: &Options, meter: &mut Meter) -> Result<Solved, SolveError> {
    let feedback = chain.class.feedback.len();
    let tolerance = options.accepted();
    let has_long_vectors = feedback >= LONG_VECTORS && !has_countdowns(chain);
    let usual_sweeps = if has_long_vectors { 2 * DEFAULT_MAX_SWEEPS } else { DEFAULT_MAX_SWEEPS };
    let sweep_work = price::SWEEP * chain.columns.transitions() as f64;
    let affordable_sweeps = meter.budget.under_cap(usual_sweeps as f64 * sweep_work) / sweep_work;
    let max_sweeps = options.max_iterations.unwrap_or(affordable_sweeps.ceil() as u64);
    let system = System { junctions: Junctions::new(chain), has_long_vectors, unseen: options.progress.muted() };
    let (mut flow, probe) = rayon::join(
        || system.stationary_flow(options, max_sweeps),
        || system.response(&random_residual(feedback), max_sweeps),
    );

    // A residual may lie along one mode, where a random vector has only 1/√n of its length.
    let magnification = probe.as_error_of(&flow);
    let bound = |residual: f64| magnification * (SAFETY + (feedback as f64).sqrt()) * residual.max(f64::EPSILON);
    let mut error = bound(flow.residual.lp_norm(1));
    if error > tolerance && bound(0.0) < tolerance / 2.0 && flow.end == End::Converged {
        // Many small entries add up to a residual that is still well above rounding.
        flow = system.refined(flow, tolerance / error / 8.0, max_sweeps);
        error = bound(flow.residual.lp_norm(1));
    }
    let rounding_alone = 10.0 * magnification * f64::EPSILON;
    if error > tolerance && rounding_alone < tolerance && feedback >= MANY && flow.end != End::OutOfProducts {
        // That bound was too cautious. Solving for the residual itself measures the error, and removes most of it.
        let correction = system.response(&flow.residual, max_sweeps.saturating_sub(flow.sweeps));
        error = 10.0 * correction.as_error_of(&flow) + rounding_alone;
        flow.arrivals
            .iter_mut()
            .zip(correction.arrivals)
            .for_each(|(arrivals, change)| *arrivals = (*arrivals + change).max(0.0));
        flow.sweeps += correction.sweeps;
    }

    meter.spent += flow.sweeps.max(probe.sweeps) as f64 * sweep_work;
    let method = Method::Iterate;
    let error_estimate = (error + f64::EPSILON * (chain.states() as f64).sqrt()).min(2.0);
    if error_estimate <= tolerance {
        let mut distribution = system.junctions.into_times(chain.states(), &flow.arrivals);
        normalise(&mut distribution);
        Ok(Solved { distribution, method, error_estimate, iterations: flow.sweeps })
    } else if flow.end == End::OutOfProducts || probe.end == End::OutOfProducts {
        Err(SolveError::NotConverged { method, iterations: max_sweeps, error_estimate, tolerance })
    } else {
        Err(SolveError::Inaccurate { method, error_estimate, tolerance })
    }
}

/// A solved flow, followed for one more sweep.
struct Expanded {
    /// Into each feedback state.
    solution: DVector<f64>,
    /// At each junction.
    arrivals: Vec<f64>,
    /// In each junction's tree.
    times: Vec<f64>,
    /// `S·x − x`.
    residual: DVector<f64>,
    sweeps: u64,
    end: End,
}

impl Expanded {
    /// How far adding this flow to `flow` would move its distribution, in L1. Unbounded unless this one converged.
    fn as_error_of(&self, flow: &Self) -> f64 {
        let own_time = accurate_sum(self.times.iter().copied());
        let total_time = accurate_sum(flow.times.iter().copied());
        // The part that is a multiple of the distribution drops out.
        let moved: f64 =
            self.times.iter().zip(&flow.times).map(|(own, time)| (own - own_time * (time / total_time)).abs()).sum();
        if self.end == End::Converged && (moved / total_time).is_finite() { moved / total_time } else { f64::INFINITY }
    }
}

/// The equations of the flow into the feedback states.
struct System {
    junctions: Junctions,
    has_long_vectors: bool,
    /// For the solves that only check or polish the answer.
    unseen: Progress,
}

impl System {
    fn solve(&self, b: &DVector<f64>, target: f64, max_sweeps: u64, progress: &Progress) -> gmres::Outcome {
        let mut sweeper = Sweeper::new(&self.junctions);
        let mut sweeps = 0;
        let mut apply = |flow: &DVector<f64>| {
            sweeps += 1;
            progress.report("sweeps", sweeps, None);
            sweeper.deflated(flow)
        };
        let spent = match self.has_long_vectors.then(|| bicgstab::solve(&mut apply, b, target, max_sweeps)) {
            Some(outcome) if outcome.end != End::Stalled => return outcome,
            stalled => stalled.map_or(0, |outcome| outcome.products),
        };
        let outcome = gmres::solve(apply, b, target, max_sweeps - spent);
        gmres::Outcome { products: outcome.products + spent, ..outcome }
    }

    /// Solved to rounding whatever the tolerance, since the chain may magnify what is left.
    fn stationary_flow(&self, options: &Options, max_sweeps: u64) -> Expanded {
        let sweeper = Sweeper::new(&self.junctions);
        let mut outcome = self.solve(&sweeper.uniform(), 4.0 * f64::EPSILON, max_sweeps, &options.progress);
        outcome.solution.apply(|flow| *flow = flow.max(0.0));
        sweeper.expand(outcome)
    }

    /// `flow` with its residual cut to the share `kept`, as far as rounding and the sweeps that are left allow.
    fn refined(&self, flow: Expanded, kept: f64, max_sweeps: u64) -> Expanded {
        let change = self.solve(
            &flow.residual,
            kept * flow.residual.norm(),
            max_sweeps.saturating_sub(flow.sweeps),
            &self.unseen,
        );
        let solution = (flow.solution + change.solution).map(|flow| flow.max(0.0));
        Sweeper::new(&self.junctions).expand(gmres::Outcome {
            solution,
            products: flow.sweeps + change.products,
            end: change.end,
        })
    }

    /// The error in a flow that would leave `residual`.
    fn response(&self, residual: &DVector<f64>, max_sweeps: u64) -> Expanded {
        let target = CHANCE_TO_MISS * residual.norm() / (residual.len() as f64).sqrt();
        Sweeper::new(&self.junctions).expand(self.solve(residual, target, max_sweeps, &self.unseen))
    }
}

/// A made-up residual to probe the chain with. Like a true one it sums to 0, and its L1 norm is 1.
fn random_residual(feedback: usize) -> DVector<f64> {
    let mut residual = DVector::from_iterator(feedback, arbitrary_numbers().take(feedback));
    residual.add_scalar_mut(-residual.mean());
    let norm = residual.lp_norm(1);
    residual / norm.max(f64::MIN_POSITIVE)
}

struct Sweeper<'a> {
    junctions: &'a Junctions,
    /// All zero between sweeps.
    waiting: Vec<f64>,
    arrivals: Vec<f64>,
}

impl<'a> Sweeper<'a> {
    fn new(junctions: &'a Junctions) -> Self {
        let zeros = vec![0.0; junctions.tree_times.len()];
        Self { junctions, waiting: zeros.clone(), arrivals: zeros }
    }

    fn uniform(&self) -> DVector<f64> {
        let feedback = self.junctions.feedback.len();
        DVector::repeat(feedback, 1.0 / feedback as f64)
    }

    /// `S·flow`.
    fn sweep(&mut self, flow: &DVector<f64>) -> DVector<f64> {
        let feedback = &self.junctions.feedback;
        feedback.iter().zip(flow).for_each(|(&slot, &flow)| self.waiting[slot as usize] = flow);
        self.junctions.sweep(&mut self.waiting, &mut self.arrivals);
        DVector::from_iterator(
            flow.len(),
            feedback.iter().map(|&slot| std::mem::take(&mut self.waiting[slot as usize])),
        )
    }

    /// `(I − S + u·1ᵀ)·flow`, with `u` uniform.
    fn deflated(&mut self, flow: &DVector<f64>) -> DVector<f64> {
        let mut swept = self.sweep(flow);
        let mean = flow.mean();
        swept.zip_apply(flow, |swept, flow| *swept = flow - *swept + mean);
        swept
    }

    fn expand(mut self, outcome: gmres::Outcome) -> Expanded {
        let residual = self.sweep(&outcome.solution) - &outcome.solution;
        let times =
            self.arrivals.iter().zip(&self.junctions.tree_times).map(|(arrivals, time)| arrivals * time).collect();
        Expanded {
            solution: outcome.solution,
            arrivals: self.arrivals,
            times,
            residual,
            sweeps: outcome.products,
            end: outcome.end,
        }
    }
}
