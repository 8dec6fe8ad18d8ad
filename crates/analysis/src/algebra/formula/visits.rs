//! Rolls without a memory where each stack level has a pace of its own: hasted swings, `Random` triggers, stacks that
//! fall one at a time, and charges.

use procchain_model::Diagnostic;
use procchain_model::internal::Function;

use super::sheet::{Sheet, one};
use super::sym::{Series, Sym};
use crate::algebra::closed_form::{Attempts, ruled_out};

/// A value at any stack count.
type ByLevel = Box<dyn Fn(&Sym) -> Sym>;

/// One visit to a level, from a proc to the next or to the end of the buff. Times are in seconds.
struct Visit {
    runs_out: Sym,
    time: Sym,
    /// If it runs out: the mean time until the next proc.
    then_down: Sym,
}

impl Sheet<'_> {
    fn is_random(&self) -> bool {
        matches!(self.single.attempts, Attempts::Random(_))
    }

    /// Names `value`, as a function of the stacks `s` if it reads them.
    fn define_by_level(&mut self, base: &str, s: &Sym, value: Sym, meaning: &'static str) -> ByLevel {
        let mut reads_stacks = false;
        value.walk(&mut |node| reads_stacks |= node == s);
        if reads_stacks {
            return Box::new(self.define_function(base, s, value, meaning));
        }
        let name = if value.is(0) || value.is(1) { value } else { self.define(base, value, meaning) };
        Box::new(move |_| name.clone())
    }

    fn chance_by_level(&mut self, s: &Sym) -> Result<ByLevel, Diagnostic> {
        let (base, meaning) = if self.is_random() { ("r", "procs a second") } else { ("P", "chance on each attempt") };
        Ok(self.define_by_level(base, s, self.chance(s)?, meaning))
    }

    /// `(1 - runs_out) / chance`, which is `span` where there is no chance.
    fn rolling(&self, chance: Sym, runs_out: Sym, span: Sym) -> Sym {
        let quotient = (one() - runs_out) / &chance;
        let stalls = (1..=self.single.max_stacks).any(|stacks| self.is_zero_now(stacks));
        if stalls { Sym::call(Function::If, vec![chance, quotient, span]) } else { quotient }
    }

    fn visit_at(&mut self, s: &Sym) -> Result<Visit, Diagnostic> {
        let duration = self.duration()?;
        let cooldown = self.cooldown()?;
        let chance = self.chance_by_level(s)?;
        let none = Sym::from(0);
        let meaning = "chance that the buff runs out before the next proc";
        let or_none = |sym: Sym| if cooldown.is(0) { Sym::from(0) } else { sym };
        if self.is_random() {
            let window = if cooldown.is(0) { duration.clone() } else { (duration.clone() - &cooldown).max(0) };
            let runs_out =
                self.define_by_level("Q", s, (none.clone() - chance(s) * &window).of_function(Function::Exp), meaning)(
                    s,
                );
            return Ok(Visit {
                time: or_none(cooldown.clone().min(&duration)) + self.rolling(chance(s), runs_out.clone(), window),
                then_down: or_none((cooldown.clone() - duration).max(0)) + one() / chance(&none),
                runs_out,
            });
        }
        let every = self.define_by_level("dt", s, self.interval(s)?, "seconds between attempts");
        let whole = self.define_by_level(
            "n",
            s,
            (duration.clone() / every(s)).of_function(Function::Floor),
            "whole swings in the duration",
        )(s);
        let partial = self.define_by_level("f", s, duration.clone() / every(s) - &whole, "the partial swing")(s);
        let idle = or_none(((cooldown.clone() / every(s)).of_function(Function::Ceil) - 1).max(0).min(&whole));
        let idle = self.define_by_level("c", s, idle, "swings on cooldown while the buff lasts")(s);
        let runs_out = self.define_by_level("Q", s, (one() - chance(s)).pow(whole.clone() - &idle), meaning)(s);
        let idle_down =
            or_none(((cooldown.clone() - duration) / every(&none) - 1 + &partial).max(0).of_function(Function::Ceil));
        Ok(Visit {
            time: every(s)
                * (idle.clone()
                    + self.rolling(chance(s), runs_out.clone(), whole - idle)
                    + partial.clone() * &runs_out),
            then_down: every(&none) * (one() / chance(&none) + idle_down - partial),
            runs_out,
        })
    }

    /// Stacks that drop together.
    pub fn by_visits(&mut self, most_written: usize) -> Result<(), Diagnostic> {
        let [s, j] = ["s", "j"].map(|base| self.index(base));
        let (cap, levels) = self.cap(most_written)?;
        if !self.is_random() {
            self.check_top(self.single.max_stacks)?;
        }
        let Visit { runs_out, time, then_down } = self.visit_at(&s)?;
        let time = self.define_by_level("t", &s, time, "seconds from a proc to the next, or to the end of the buff");
        let down = self.define_by_level("d", &s, then_down, "seconds from that end to the next proc");
        let Sym::At(name, _) = &runs_out else {
            self.geometric_results(time(&s) / (time(&s) + runs_out.clone() * down(&s)), &runs_out, (cap, levels));
            return Ok(());
        };
        let q = |level: &Sym| Sym::At(name.clone(), Box::new(level.clone()));
        if levels == Some(1) {
            self.results(time(&cap) / (time(&cap) + q(&cap) * down(&cap)), |uptime| uptime);
            return Ok(());
        }
        let cap = self.define("M", cap, "most stacks");
        let reaches = Sym::series(Series::Product, &j, [one(), s.clone() - 1], one() - q(&j));
        let reaches = self.define_function("v", &s, reaches, "chance that a climb gets to s stacks");
        let total = |term: &dyn Fn(&Sym) -> Sym| {
            reaches(&cap) * term(&cap)
                + q(&cap) * Sym::series(Series::Sum, &s, [one(), cap.clone() - 1], reaches(&s) * term(&s))
        };
        let up = self.define("U", total(&time), "time up, up to a common factor");
        let all = self.define("Z", up.clone() + total(&|level| q(level) * down(level)), "all time, likewise");
        self.results(up / &all, |_| total(&|level| level.clone() * time(level)) / all);
        Ok(())
    }

    pub fn one_at_a_time(&mut self) -> Result<(), Diagnostic> {
        if !self.is_random() && (1..=self.single.max_stacks).any(|stacks| self.chance_now(stacks) == Some(1.0)) {
            return Err(ruled_out(
                &self.single.proc.span,
                "at these params it divides by 0, as a level has a chance of 1",
            ));
        }
        let [s, j] = ["s", "j"].map(|base| self.index(base));
        let duration = self.duration()?;
        let chance = self.chance_by_level(&s)?;
        let cap = self.cap(0)?.0;
        let every = self.define_by_level(
            "dt",
            &s,
            self.interval(&s)?,
            "seconds between attempts, which must go into the duration",
        );
        let span = duration / every(&s);
        let falls = if self.is_random() {
            (Sym::from(0) - chance(&s) * &span).of_function(Function::Exp)
        } else {
            (one() - chance(&s)).pow(span.clone())
        };
        let falls = self.define_by_level("Q", &s, falls, "chance that a stack falls before the next proc");
        let rises = Sym::series(Series::Product, &j, [one(), s.clone() - 1], (one() - falls(&j)) / falls(&j));
        let time = every(&s) * self.rolling(chance(&s), falls(&s), span) * rises / falls(&s);
        let time = self.define_function("w", &s, time, "seconds at s stacks for each time that the buff is down");
        self.results_of_levels(&s, cap, every(&0.into()) / chance(&0.into()), time);
        Ok(())
    }

    pub fn charges(&mut self) -> Result<(), Diagnostic> {
        let [s, j] = ["s", "j"].map(|base| self.index(base));
        let none = Sym::from(0);
        let chance = self.chance_by_level(&s)?;
        let cap = self.cap(0)?.0;
        let attempts = self.define_by_level(
            "a",
            &s,
            self.attempt_chance(&s)?,
            if self.is_random() { "attempts a second" } else { "chance that an attempt takes place" },
        );
        let every = self.define_by_level("dt", &s, self.interval(&s)?, "seconds between attempts");
        let miss = |level: &Sym| one() - chance(level) / attempts(level);
        let missed = |level: &Sym| match miss(&j) {
            fixed if fixed == miss(&s) => fixed.pow(cap.clone() - level),
            varying => Sym::series(Series::Product, &j, [level.clone() + 1, cap.clone()], varying),
        };
        if !self.single.has_feedback() {
            let stacks = Sym::series(Series::Sum, &s, [one(), cap.clone()], s.clone() * missed(&s));
            self.results(one() - missed(&none), |_| chance(&s) / attempts(&s) * stacks);
            return Ok(());
        }
        let time =
            self.define_function("w", &s, every(&s) / attempts(&s) * missed(&s), "seconds at s charges for each proc");
        self.results_of_levels(&s, cap.clone(), every(&none) / chance(&none) * missed(&none), time);
        Ok(())
    }

    /// From the time down and the time at each level.
    fn results_of_levels(&mut self, s: &Sym, cap: Sym, down: Sym, time: impl Fn(&Sym) -> Sym) {
        let total = |term: Sym| Sym::series(Series::Sum, s, [one(), cap.clone()], term);
        let up = self.define("U", total(time(s)), "time up");
        let all = self.define("Z", up.clone() + down, "all time");
        self.results(up / &all, |_| total(s.clone() * time(s)) / all);
    }
}
