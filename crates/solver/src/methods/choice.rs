//! The methods that could solve a chain, the likeliest to be quickest first. They are tried in turn, and what came of
//! each is kept.

use std::borrow::Cow;

use super::problem::{Irreducible, Solved};
use super::shape::{condensing_is_cheap, has_countdowns, has_many_hubs, is_narrow};
use super::{condense, iterate, lu, power};
use crate::budget::{Budget, Meter};
use crate::error::SolveError;
use crate::options::Method::{Auto, Condense, Iterate, Lu, Power};
use crate::options::{Method, Options};

/// What came of one method.
#[derive(Debug, Clone)]
pub struct Choice {
    /// The method.
    pub method: Method,
    /// Whether it gave the answer.
    pub is_taken: bool,
    /// Why it was tried, if so; and else why it failed or was passed over.
    pub reason: Cow<'static, str>,
}

/// A method, the budget to try it with if it is to be tried, and why it is or is not.
type Candidate = (Method, Option<Budget>, &'static str);

const FALLBACK: &str = "the methods before it gave no answer";

fn candidates(chain: &Irreducible<f64>, options: &Options) -> Vec<Candidate> {
    let budget = Some(options.budget);
    let cheap = (Condense, budget, "it has few feedback states, and this keeps every digit of a tiny share");
    let dear = (Condense, None, "it has too many feedback states for this to be quickest");
    match options.method {
        Auto if condensing_is_cheap(chain) => vec![cheap],
        Auto | Iterate if options.max_iterations.is_some() => {
            vec![(Iterate, budget, "a limit on iterations was given")]
        }
        Auto if !has_countdowns(chain) && is_narrow(chain) => vec![
            dear,
            (
                Lu,
                Some(options.budget.extended()),
                "it is long and narrow, so its factors are small and sweeps are slow",
            ),
            // What makes factors inaccurate stalls sweeps too.
            (Condense, Some(options.budget.quick()), FALLBACK),
            (Iterate, budget, FALLBACK),
            (Condense, budget, FALLBACK),
        ],
        Auto => vec![
            dear,
            (Lu, None, "it is too wide, or has too many countdowns, for this to be quickest"),
            (Iterate, budget, "a few sweeps reach all of it"),
            (Lu, budget, FALLBACK),
            (Condense, budget, FALLBACK),
        ],
        Iterate if condensing_is_cheap(chain) => vec![(Iterate, budget, "it was named"), (Condense, budget, FALLBACK)],
        Iterate => vec![(Iterate, budget, "it was named"), (Lu, budget, FALLBACK), (Condense, budget, FALLBACK)],
        Lu => vec![(Lu, Some(options.budget.extended()), "it was named")],
        Power | Condense => vec![(options.method, budget, "it was named")],
    }
}

/// Whether `lu` is out of the question for a chain, unless it is named.
fn rules_out_lu(chain: &Irreducible<f64>) -> bool {
    has_countdowns(chain) || has_many_hubs(chain)
}

/// Whether only methods that sweep will be tried, which never look at a state outside the class.
pub(crate) fn only_sweeps(chain: &Irreducible<f64>, options: &Options) -> bool {
    matches!(options.method, Auto | Iterate | Condense) && has_countdowns(chain)
}

/// The methods that have been tried on one chain, and the work that they took.
#[derive(Default)]
pub(crate) struct Attempts {
    pub choices: Vec<Choice>,
    pub work: f64,
}

impl Attempts {
    /// The answer of the first method that has one. Failing all, the fault is that of `iterate`, whose settings are the
    /// ones to mend, or else that of the first.
    pub fn solve(&mut self, chain: &Irreducible<f64>, options: &Options) -> Result<Solved, SolveError> {
        if chain.states() == 1 {
            let method = if options.method == Auto { Condense } else { options.method };
            return Ok(Solved { distribution: vec![1.0], method, error_estimate: 0.0, iterations: 0 });
        }
        let mut fault = None;
        for (method, budget, reason) in candidates(chain, options) {
            let Some(budget) = budget else {
                self.choices.push(Choice { method, is_taken: false, reason: reason.into() });
                continue;
            };
            if method == Lu && options.method != Lu && rules_out_lu(chain) {
                continue;
            }
            let run = match method {
                Lu => lu::solve,
                Power => power::solve,
                Iterate => iterate::solve,
                Auto | Condense => condense::solve,
            };
            match self.metered(budget, |meter| run(chain, options, meter)) {
                Ok(solved) => {
                    self.choices.push(Choice { method, is_taken: true, reason: reason.into() });
                    return Ok(solved);
                }
                Err(failure) => {
                    self.choices.push(Choice { method, is_taken: false, reason: failure.to_string().into() });
                    fault = fault.filter(|_| method != Iterate).or(Some(failure));
                }
            }
        }
        Err(fault.unwrap_or_else(|| chain.too_much_work(options.method)))
    }

    /// Solves a restart chain, of which only the ratios among the first `classes` states matter. Their shares are tiny
    /// if the chain lingers before it ends, so this is left to methods that keep relative accuracy wherever they can.
    pub fn solve_weights(
        &mut self,
        chain: &Irreducible<f64>,
        classes: usize,
        options: &Options,
    ) -> Result<Solved, SolveError> {
        if !condensing_is_cheap(chain)
            && let Ok(mut solved) = self.metered(options.budget, |meter| iterate::solve(chain, options, meter))
        {
            solved.error_estimate *= 2.0 / solved.distribution[..classes].iter().sum::<f64>();
            if solved.error_estimate <= options.accepted() / 2.0 {
                return Ok(solved);
            }
        }
        self.metered(options.budget, |meter| condense::solve_first(chain, classes, options, meter))
    }

    fn metered<T>(&mut self, budget: Budget, run: impl FnOnce(&mut Meter) -> T) -> T {
        let mut meter = Meter::new(budget);
        let outcome = run(&mut meter);
        self.work += meter.spent;
        outcome
    }
}
