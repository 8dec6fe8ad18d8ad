//! Rolls with a memory that each proc wipes, and procs without a buff.

use dashu_ratio::RBig;
use procchain_model::Diagnostic;
use procchain_model::internal::{
    BAD_LUCK_CAP, BOOST_FROM, BOOST_SLOPE, BadLuck, Comparison, Function, Number, Pity, Roll, Rppm,
};

use super::sheet::{Sheet, one, written_out};
use super::sym::{Series, Sym};
use crate::algebra::closed_form::{Attempts, ruled_out};

/// The chance of each attempt since a proc.
struct Hazard {
    /// That of attempt `j`.
    chance: Sym,
    /// The attempts after which it no longer changes, or too few are left to matter.
    horizon: Sym,
}

/// `value` must be one that a float holds without rounding.
fn exactly(value: f64) -> Sym {
    Sym::Number(RBig::from_float(value))
}

impl Sheet<'_> {
    pub fn renewal(&mut self, most_written: usize) -> Result<(), Diagnostic> {
        let [i, j] = ["i", "j"].map(|base| self.index(base));
        let attempt = self.attempt_chance(&0.into())?;
        let timing = self.single.timer.map(|_| self.timing()).transpose()?;
        let [every, first_attempt] = timing
            .as_ref()
            .map_or_else(|| self.pace(), |timing| Ok([timing.every.clone(), timing.first_attempt.clone()]))?;
        let Hazard { chance, horizon } = match &self.single.proc.roll {
            Roll::Pity(pity) => self.pity(pity, &j)?,
            Roll::Rppm(rppm) if attempt.is(1) => self.rppm(rppm, &j, [&every, &first_attempt])?,
            _ => {
                return Err(ruled_out(
                    &self.single.proc.attempt_chance.span,
                    "where `Rppm` skips attempts, the gaps have a recursion that `compare` sums, but no formula",
                ));
            }
        };
        let chance = self.define_function("h", &j, chance, "chance on attempt j since a proc");
        let dry = Sym::series(Series::Product, &j, [one(), i.clone()], one() - chance(&j));
        let dry = self.define_function("S", &i, dry, "chance of i misses in a row");
        let horizon = self.define("K", horizon, "attempts after which the chance is steady, or the rest negligible");
        let attempts = Sym::series(Series::Sum, &i, [0.into(), horizon.clone() - 1], dry(&i))
            + dry(&horizon) / chance(&(horizon.clone() + 1));
        let attempts = self.define("A", attempts, "mean attempts for each proc");
        let attempt =
            if attempt.is(1) { attempt } else { self.define("a", attempt, "chance that an attempt takes place") };
        let gap = first_attempt - 1 + attempts.clone() / &attempt;
        let Some(timing) = timing else {
            self.rates(one() / attempts, gap * every);
            return Ok(());
        };
        let due = self.index("m");
        let waiting: Box<dyn Fn(&Sym) -> Sym> = if attempt.is(1) {
            Box::new(dry)
        } else {
            let waiting =
                Sym::series(Series::Sum, &i, [0.into(), due.clone()], dry(&i) * self.binomial(&due, &i, &attempt));
            Box::new(self.define_function("W", &due, waiting, "chance of no proc in m ticks off cooldown"))
        };
        let runs_out = self.define("Q", waiting(&timing.rolls), "chance that the buff runs out before the next proc");
        let up = timing.idle_up
            + timing.partial * &runs_out
            + Sym::series(Series::Sum, &due, [0.into(), timing.rolls - 1], waiting(&due));
        let up = self.define("U", up, "mean ticks up for each proc");
        self.geometric_results(up / gap, &runs_out, self.cap(most_written)?);
        Ok(())
    }

    /// A roll without a memory, and no buff.
    pub fn bare_proc(&mut self) -> Result<(), Diagnostic> {
        let chance = self.chance(&0.into())?;
        let attempt = self.attempt_chance(&0.into())?;
        if self.is_zero_now(0) {
            return Err(ruled_out(&self.single.proc.span, "at these params it divides by 0, as the proc never fires"));
        }
        if let Attempts::Random(_) = self.single.attempts {
            let (cooldown, rate) = (self.cooldown()?, self.define("r", chance, "procs a second off cooldown"));
            self.rates(rate.clone() / attempt, cooldown + one() / rate);
        } else {
            let [every, first_attempt] = self.pace()?;
            let chance = self.define("p", chance, "chance when an attempt is due");
            self.rates(chance.clone() / attempt, every * (first_attempt - 1 + one() / chance));
        }
        Ok(())
    }

    /// The seconds between attempts, and how many of those a proc is followed by before its next attempt.
    fn pace(&mut self) -> Result<[Sym; 2], Diagnostic> {
        let every = self.define("dt", self.interval(&0.into())?, "seconds between attempts");
        let cooldown = self.cooldown()?;
        let first_attempt = one().max((cooldown / &every).of_function(Function::Ceil));
        Ok([
            every,
            if first_attempt.is(1) {
                first_attempt
            } else {
                self.define("c", first_attempt, "ticks from a proc to the next attempt")
            },
        ])
    }

    fn rates(&mut self, chance: Sym, gap: Sym) {
        self.push(Sym::Term("chance_per_attempt".to_owned(), None), chance, "");
        self.push(Sym::Term("per_minute".to_owned(), None), Sym::from(60) / gap, "");
    }

    fn pity(&mut self, pity: &Pity<f64>, j: &Sym) -> Result<Hazard, Diagnostic> {
        let Some(written) = &pity.written else {
            let places = RBig::from(10).pow(20);
            let decimal = (RBig::from_float(pity.step) * &places).round_down() / places;
            let step =
                self.define("step", Sym::Number(decimal), "the Prd constant: a root found for these params only");
            return Ok(Hazard {
                chance: one().min(step.clone() * j),
                horizon: (one() / step).of_function(Function::Floor),
            });
        };
        let [base, step, after, ceiling] =
            [&written.base, &written.step, &written.step_after, &written.ceiling].map(|expr| self.constant(expr));
        let base = base?;
        let step = step?;
        let after = after?;
        let ceiling = ceiling?;
        let rises = if after.is(0) { j.clone() } else { (j.clone() - &after).max(0) };
        let chance = ceiling.clone().min(base.clone() + step.clone() * rises);
        Ok(match written.certain_at.as_ref().map(|expr| self.constant(expr)).transpose()? {
            Some(certain) => Hazard {
                chance: Sym::call(
                    Function::If,
                    vec![Sym::compare(Comparison::Less, j.clone(), certain.clone()), chance, one()],
                ),
                horizon: certain - 1,
            },
            None if pity.step == 0.0 => Hazard { chance, horizon: 0.into() },
            None => Hazard { chance, horizon: (after + (ceiling - base) / step).max(0).of_function(Function::Floor) },
        })
    }

    fn rppm(&mut self, rppm: &Rppm<f64>, j: &Sym, [every, first_attempt]: [&Sym; 2]) -> Result<Hazard, Diagnostic> {
        let rate =
            self.when_due(&0.into(), |trigger| written_out(self.single.rules, &rppm.rate, &0.into(), trigger))?;
        let rate = self.define("r", rate / 60, "nominal procs a second");
        let max_gap = self.constant(&rppm.max_gap.expr)?;
        let gap = self.define("g", every.clone().min(&max_gap), "seconds that an attempt is credited with");
        let (first_gap, own_gap) = if first_attempt.is(1) {
            (gap.clone(), gap.clone())
        } else {
            let first_gap =
                self.define("G", (first_attempt.clone() * every).min(max_gap), "those of the first after the cooldown");
            (
                first_gap.clone(),
                Sym::call(
                    Function::If,
                    vec![Sym::compare(Comparison::Equal, j.clone(), one()), first_gap, gap.clone()],
                ),
            )
        };
        let unlucky_for = match rppm.bad_luck {
            BadLuck::Off => return Ok(Hazard { chance: one().min(rate * own_gap), horizon: one() }),
            BadLuck::Clock => (j.clone() + first_attempt - 1) * every,
            BadLuck::Accumulated if first_attempt.is(1) => j.clone() * &gap,
            BadLuck::Accumulated => first_gap + (j.clone() - 1) * &gap,
        };
        let cap = Sym::from(BAD_LUCK_CAP as usize);
        let boost = one() + exactly(BOOST_SLOPE) * (rate.clone() * unlucky_for.min(&cap) - exactly(BOOST_FROM)).max(0);
        // A dry streak of 6.5 expected procs has a chance of under 1e-19.
        let horizon = (cap.min(exactly(6.5) / &rate) / gap).of_function(Function::Ceil);
        Ok(Hazard { chance: one().min(rate * own_gap * boost), horizon })
    }
}
