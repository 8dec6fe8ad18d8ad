//! Tails from the exact distribution of a fight's count.

use procchain_model::internal::{Explain, Setting, error, rules_of};
use procchain_model::{Model, remedy};
use procchain_solver::internal::{Budget, Depth};

use super::search::{End, Method, Tails, agrees};
use crate::common::convolution::tails_of_sum;
use crate::common::count::Count;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::compare::fit::narrow::{Crossing, narrow, tidied};
use crate::compare::fit::problem::{Point, Problem};
use crate::exact::fight::{Counter, length_in_ticks};

/// An interval takes about so many distributions, which share the work that one would be allowed.
const DISTRIBUTIONS: f64 = 40.0;

pub(super) struct Exact<'a> {
    pub problem: &'a Problem<'a>,
    pub proc: usize,
    pub count: &'a Count,
    pub options: Options,
}

impl Exact<'_> {
    fn at(&self, x: f64) -> Result<Tails, Error> {
        let chances = self.problem.ask(x, |model| self.chances(model))?;
        Ok(chances.map(|chance| Point { x, miss: chance - self.count.least_tail(), error: 0.0, states: 0 }))
    }

    fn chances(&self, model: &Model) -> Result<[f64; 2], Error> {
        let Count { seen, fights, .. } = *self.count;
        let ticks = length_in_ticks(self.count.seconds(model)?, rules_of(model))?;
        let counter = Counter::of_proc(model, self.proc, ticks, false, &self.options)?;
        let budget = self.options.budget().capped(Budget::default().work() / DISTRIBUTIONS);
        let of_one_fight = counter.total().distribution(Depth::Likely, seen, &budget, self.options.progress());
        let too_long = || {
            let report = error("the exact distribution of so long a count is past the limit on work");
            Error::TooLarge(report.help(remedy!["if it adds up several fights, give ", Setting::Fights]))
        };
        tails_of_sum(of_one_fight.ok_or_else(too_long)?.chances, fights, seen)
    }
}

impl Method for Exact<'_> {
    fn tails(&mut self, x: f64) -> Result<Tails, Error> {
        self.at(x)
    }

    fn verdict(&mut self, x: f64) -> Result<Option<bool>, Error> {
        Ok(Some(agrees(&self.at(x)?)))
    }

    fn crossing(&mut self, side: usize, [a, b]: [Point; 2]) -> Result<Option<End>, Error> {
        Ok(match narrow(a, b, self.count.least_tail(), &|x| Ok(self.at(x)?[side]))? {
            Crossing::Root(x) => Some(End::At { x, error: 0.0 }),
            // The count may jump from too few straight to too many.
            Crossing::Jump([a, b]) => {
                let x = if a.miss >= 0.0 { a.x } else { b.x };
                let agrees_at = |x: f64| self.at(x).is_ok_and(|tails| agrees(&tails));
                agrees(&self.at(x)?).then(|| End::At { x: tidied(x, agrees_at), error: 0.0 })
            }
        })
    }
}
