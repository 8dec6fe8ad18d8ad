//! `Independent` stacks, which number the procs of the last duration.

use procchain_model::Diagnostic;
use procchain_model::internal::{Function, actions};

use super::sheet::{Sheet, one};
use super::sym::{Series, Sym};
use crate::algebra::closed_form::Attempts;

impl Sheet<'_> {
    /// The chance of `count` successes in `trials` with `chance`.
    pub fn binomial(&self, trials: &Sym, count: &Sym, chance: &Sym) -> Sym {
        let j = self.index("j");
        let ways = Sym::series(Series::Product, &j, [one(), count.clone()], (trials.clone() - &j + 1) / &j);
        chance.clone().pow(count.clone()) * (one() - chance).pow(trials.clone() - count) * ways
    }

    pub fn independent(&mut self) -> Result<(), Diagnostic> {
        let [i, j] = ["i", "j"].map(|base| self.index(base));
        let none = Sym::from(0);
        let cap = self.define("M", self.cap(0)?.0, "most stacks");
        let given =
            actions(&self.single.proc.on_proc).into_iter().find_map(|action| action.1.stacks()?.fixed().copied());
        let each = Sym::from(given.or(self.single.buff.map(|(_, buff)| buff.per_apply)).unwrap_or(1) as usize);
        let each = if each.is(1) { each } else { self.define("a", each, "stacks from each proc, at these params") };
        // Only counts below the cap need a term, for what they fall short of it.
        let below_cap = if each.is(1) { cap.clone() - 1 } else { (cap.clone() / &each).of_function(Function::Floor) };
        let shortfall = |last: Sym, chance: Sym| {
            Sym::series(Series::Sum, &i, [0.into(), last], (cap.clone() - each.clone() * &i) * chance)
        };
        if let Attempts::Random(_) = self.single.attempts {
            let mean = self.duration()? * self.chance(&none)?;
            let mean = self.define("L", mean, "mean procs in one duration");
            let empty = (none - &mean).of_function(Function::Exp);
            let poisson = Sym::series(Series::Product, &j, [one(), i.clone()], mean / &j);
            self.results(one() - &empty, |_| cap.clone() - empty * shortfall(below_cap, poisson));
            return Ok(());
        }
        let timing = self.timing()?;
        let trials = self.index("m");
        let chance = self.define("p", self.chance(&none)?, "chance on each attempt");
        let value = cap.clone() - shortfall(below_cap.min(&trials), self.binomial(&trials, &i, &chance));
        let stacks = self.define_function("B", &trials, value, "mean stacks from m attempts");
        let whole = timing.rolls;
        let partial = timing.partial;
        let mean_stacks = (one() - &partial) * stacks(&whole) + partial.clone() * stacks(&(whole.clone() + 1));
        self.results(one() - (one() - &chance).pow(whole) * (one() - partial * chance), |_| mean_stacks);
        Ok(())
    }
}
