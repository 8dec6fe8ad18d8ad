//! Sparse LU on the balance equations, with one state pinned to weight 1 and its equation dropped.
//!
//! Elimination subtracts, so on a stiff chain the factors lose digits. Iterative refinement with a compensated residual
//! wins them back, and a probe first checks that the factors are good enough for refinement to converge.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::solvers::Solve;
use faer::perm::PermRef;
use faer::sparse::linalg::lu::simplicial;
use faer::sparse::{SparseColMat, SymbolicSparseColMat};
use faer::{Conj, MatMut, Par};

use super::elimination::Elimination;
use super::problem::{Irreducible, Solved};
use super::sweep::visit;
use crate::budget::Meter;
use crate::error::SolveError;
use crate::options::{Method, Options};
use crate::sum::{Sum, l1_norm, normalise};

/// Each refinement at least halves the error, so this many bring any to rounding.
const MAX_REFINEMENTS: usize = 60;

pub(super) fn solve(chain: &Irreducible<f64>, options: &Options, meter: &mut Meter) -> Result<Solved, SolveError> {
    let elimination = Elimination::of(chain).filter(|elimination| elimination.fits(&meter.budget));
    let elimination = elimination.ok_or_else(|| chain.too_much_work(Method::Lu))?;
    let mut pin = likely_state(chain);
    let mut error_estimate = 2.0;
    // Pinning a rare state makes the system singular in practice, but its answer still points to a likely one.
    for _ in 0..3 {
        options.progress.report("factorisations", 0, Some(1));
        meter.spent += elimination.cost.work;
        let Some(system) = Pinned::factorise(chain, &elimination, pin) else { break };
        let (mut weights, error) = system.refined_weights();
        if error <= options.accepted() {
            weights.iter_mut().for_each(|weight| *weight = weight.max(0.0));
            normalise(&mut weights);
            return Ok(Solved { distribution: weights, method: Method::Lu, error_estimate: error, iterations: 0 });
        }
        error_estimate = error.min(error_estimate);
        let heaviest = largest(&weights);
        if heaviest == pin {
            break;
        }
        pin = heaviest;
    }
    Err(SolveError::Inaccurate { method: Method::Lu, error_estimate, tolerance: options.accepted() })
}

/// The likeliest state after a few sweeps.
fn likely_state(chain: &Irreducible<f64>) -> usize {
    let mut inflow = vec![0.0; chain.states()];
    let mut times = vec![0.0; chain.states()];
    inflow[chain.class.order[0] as usize] = 1.0;
    for _ in 0..4 {
        for &state in &chain.class.order {
            let state = state as usize;
            let arrivals = std::mem::take(&mut inflow[state]);
            times[state] += visit(chain.columns, state, arrivals, |target, flow| inflow[target] += flow);
        }
    }
    largest(&times)
}

fn largest(values: &[f64]) -> usize {
    let size = |index: &usize| if values[*index].is_nan() { 0.0 } else { values[*index].abs() };
    (0..values.len()).max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or(0)
}

/// The factors of `I − P` without the pinned state. Vectors are indexed by state, and ignore the pin.
struct Pinned<'a> {
    chain: &'a Irreducible<'a, f64>,
    pin: usize,
    unknowns: Vec<u32>,
    factors: Factors,
}

impl<'a> Pinned<'a> {
    fn factorise(chain: &'a Irreducible<f64>, elimination: &Elimination, pin: usize) -> Option<Self> {
        let unknowns: Vec<u32> = elimination.order.iter().copied().filter(|&state| state as usize != pin).collect();
        let mut row_of = vec![0; chain.states()];
        unknowns.iter().enumerate().for_each(|(row, &state)| row_of[state as usize] = row as u32);
        let mut starts = vec![0];
        let mut entries = (Vec::new(), Vec::new());
        let mut column = Vec::new();
        for &state in &unknowns {
            let exits = || chain.columns.exits(state as usize);
            column.push((row_of[state as usize], exits().map(|(_, chance)| chance).sum::<f64>()));
            column
                .extend(exits().filter(|&(target, _)| target != pin).map(|(target, chance)| (row_of[target], -chance)));
            column.sort_unstable_by_key(|&(row, _)| row);
            entries.extend(column.drain(..));
            starts.push(entries.0.len() as u32);
        }
        let pattern = SymbolicSparseColMat::new_checked(unknowns.len(), unknowns.len(), starts, None, entries.0);
        let matrix = SparseColMat::new(pattern, entries.1);
        let factors =
            if elimination.suits_blocks(pin) { Factors::in_blocks(&matrix) } else { Factors::in_order(&matrix) }?;
        Some(Self { chain, pin, unknowns, factors })
    }

    /// The change to `weights` that would balance every unknown state, were `source` also to flow into each.
    fn correction(&self, weights: &[f64], source: f64) -> Vec<f64> {
        // Each flow is rounded once and booked at both ends. That is the exact balance of a chain with chances changed
        // in their last digit, whose distribution is as close (O'Cinneide, Numer. Math. 65, 1993).
        let mut surplus = vec![Sum::default(); weights.len()];
        for (state, weight) in weights.iter().enumerate() {
            surplus[state].add(source);
            for (target, chance) in self.chain.columns.exits(state) {
                surplus[target].add(weight * chance);
                surplus[state].add(-(weight * chance));
            }
        }
        let mut packed: Vec<f64> = self.unknowns.iter().map(|&state| surplus[state as usize].value()).collect();
        drop(surplus);
        self.factors.solve(&mut packed);
        let mut correction = vec![0.0; weights.len()];
        self.unknowns.iter().zip(packed).for_each(|(&state, change)| correction[state as usize] = change);
        correction
    }

    /// The share of an error that survives one refinement. A source at every state excites the slowest mode.
    fn contraction(&self) -> f64 {
        let first = self.correction(&vec![0.0; self.chain.states()], 1.0);
        l1_norm(&self.correction(&first, 1.0)) / l1_norm(&first)
    }

    /// A multiple of the stationary distribution, and its relative L1 error.
    fn refined_weights(&self) -> (Vec<f64>, f64) {
        let rounding = f64::EPSILON * (self.chain.states() as f64).sqrt();
        let refinable = self.contraction() < 0.5;
        let mut weights = vec![0.0; self.chain.states()];
        weights[self.pin] = 1.0;
        let mut last_change = f64::INFINITY;
        for round in 0..MAX_REFINEMENTS {
            let correction = self.correction(&weights, 0.0);
            weights.iter_mut().zip(&correction).for_each(|(weight, change)| *weight += change);
            let change = l1_norm(&correction) / l1_norm(&weights);
            if !refinable || !change.is_finite() {
                return (weights, f64::INFINITY);
            }
            let settled = round > 0 && (change <= rounding || change > 0.75 * last_change);
            last_change = change;
            if settled {
                break;
            }
        }
        (weights, 4.0 * last_change + rounding)
    }
}

enum Factors {
    InOrder { lu: Box<simplicial::SimplicialLu<u32, f64>>, rows: Vec<u32>, rows_inverse: Vec<u32>, identity: Vec<u32> },
    Reordered(Box<faer::sparse::linalg::solvers::Lu<u32, f64>>),
}

impl Factors {
    fn in_blocks(matrix: &SparseColMat<u32, f64>) -> Option<Self> {
        matrix.sp_lu().ok().map(|lu| Self::Reordered(Box::new(lu)))
    }

    fn in_order(matrix: &SparseColMat<u32, f64>) -> Option<Self> {
        let size = matrix.ncols();
        let identity: Vec<u32> = (0..size as u32).collect();
        let mut rows = identity.clone();
        let mut rows_inverse = identity.clone();
        let mut lu = Box::new(simplicial::SimplicialLu::new());
        let mut scratch = MemBuffer::new(simplicial::factorize_simplicial_numeric_lu_scratch::<u32, f64>(size, size));
        let columns = PermRef::new_checked(&identity, &identity, size);
        let stack = MemStack::new(&mut scratch);
        simplicial::factorize_simplicial_numeric_lu(
            &mut rows,
            &mut rows_inverse,
            &mut lu,
            matrix.as_ref(),
            columns,
            stack,
        )
        .ok()?;
        Some(Self::InOrder { lu, rows, rows_inverse, identity })
    }

    fn solve(&self, vector: &mut [f64]) {
        let size = vector.len();
        let vector = MatMut::from_column_major_slice_mut(vector, size, 1);
        match self {
            Self::Reordered(lu) => lu.solve_in_place(vector),
            Self::InOrder { lu, rows, rows_inverse, identity } => {
                let mut scratch = MemBuffer::new(simplicial::solve_in_place_scratch::<u32, f64>(size, 1, Par::Seq));
                let rows = PermRef::new_checked(rows, rows_inverse, size);
                let columns = PermRef::new_checked(identity, identity, size);
                lu.solve_in_place_with_conj(rows, columns, Conj::No, vector, Par::Seq, MemStack::new(&mut scratch));
            }
        }
    }
}
