//! Evenly spaced rolls without a memory, and stacks that drop together.

use procchain_model::Diagnostic;
use procchain_model::internal::Function;

use super::sheet::{Sheet, one};
use super::sym::{Series, Sym};
use crate::algebra::closed_form::ruled_out;

/// All in ticks.
pub(super) struct Timing {
    /// Rolls while the buff is up.
    pub rolls: Sym,
    /// The part of a tick left after the last of them.
    pub partial: Sym,
    /// The cooldown's share of the time up, and what is added to the wait of 1/p when down.
    pub idle_up: Sym,
    idle_down: Sym,
    /// Ticks from a proc to the next attempt.
    pub first_attempt: Sym,
    /// Seconds in a tick.
    pub every: Sym,
}

impl Sheet<'_> {
    /// Up to `most_written` levels get a line each.
    pub fn on_the_beat(&mut self, most_written: usize) -> Result<(), Diagnostic> {
        let timing = self.timing()?;
        let (cap, levels) = self.cap(most_written)?;
        match levels {
            _ if !self.single.has_feedback() => self.fixed_chance(&timing, cap, levels),
            Some(levels) => self.each_level(&timing, levels),
            None => self.any_level(&timing, cap),
        }
    }

    /// For a model with a timed buff.
    pub fn timing(&mut self) -> Result<Timing, Diagnostic> {
        let written = self.single.timer.map(|timer| self.constant(&timer.duration.expr)).transpose()?;
        let every = self.interval(&0.into())?;
        let always_whole =
            written.is_some_and(|duration| (duration / &every).number().is_some_and(|ticks| ticks.is_int()));
        let duration = self.duration()?;
        let every = self.define("dt", every, "seconds between attempts");
        let ticks = self.define(
            "N",
            duration / &every,
            if always_whole { "duration in ticks, a whole number" } else { "duration in ticks" },
        );
        let (whole, partial) = if always_whole {
            (ticks.clone(), 0.into())
        } else {
            let whole = self.define("n", Sym::call(Function::Floor, vec![ticks.clone()]), "whole ticks");
            (whole.clone(), self.define("f", ticks.clone() - whole, "the partial tick"))
        };
        let cooldown = self.cooldown()?;
        if cooldown.is(0) {
            return Ok(Timing {
                rolls: whole,
                idle_up: 0.into(),
                idle_down: Sym::from(0) - &partial,
                partial,
                first_attempt: one(),
                every,
            });
        }
        let first_attempt = Sym::call(Function::Max, vec![one(), Sym::call(Function::Ceil, vec![cooldown / &every])]);
        let first_attempt = self.define("c", first_attempt, "ticks from a proc to the next attempt");
        let rolls = Sym::call(Function::Max, vec![0.into(), whole.clone() - &first_attempt + 1]);
        let idle = |function| Sym::call(function, vec![first_attempt.clone() - 1, whole.clone()]);
        let idle_up = idle(Function::Min);
        let idle_down = idle(Function::Max) - ticks;
        Ok(Timing {
            rolls: self.define("k", rolls, "attempts while the buff lasts"),
            partial,
            idle_up,
            idle_down,
            first_attempt,
            every,
        })
    }

    /// Refuses a top level that would never be left but is never reached: every weight is then 0.
    pub fn check_top(&self, top: usize) -> Result<(), Diagnostic> {
        match (0..top).find(|&stacks| self.is_zero_now(stacks)).filter(|_| self.chance_now(top) == Some(1.0)) {
            None => Ok(()),
            Some(stacks) => {
                let feature =
                    format!("at these params it is 0/0, with a chance of 0 at {stacks} stacks and of 1 at {top}");
                Err(ruled_out(&self.single.proc.span, &feature))
            }
        }
    }

    /// The mean length of a visit to a level with `chance` that runs out with chance `runs_out`.
    fn visit(&self, timing: &Timing, chance: &Sym, runs_out: &Sym, is_zero_now: bool) -> Sym {
        let rolls = if chance.is(0) {
            timing.rolls.clone()
        } else if is_zero_now {
            // The quotient would be 0/0 at the model's own params.
            let power = Sym::Term(self.free_name("i"), None);
            Sym::Series(
                Series::Sum,
                Box::new([power.clone(), 0.into(), timing.rolls.clone() - 1, (one() - chance).pow(power)]),
            )
        } else {
            (one() - runs_out) / chance
        };
        timing.idle_up.clone() + rolls + timing.partial.clone() * runs_out
    }

    fn fixed_chance(&mut self, timing: &Timing, cap: Sym, levels: Option<usize>) -> Result<(), Diagnostic> {
        let p = self.define("p", self.chance(&0.into())?, "chance on each attempt");
        let mut runs_out = (one() - &p).pow(timing.rolls.clone());
        if levels != Some(1) || !timing.first_attempt.is(1) {
            runs_out = self.define("Q", runs_out, "chance that the buff runs out before the next proc");
        }
        let uptime = if timing.first_attempt.is(1) {
            one() - runs_out.clone() * (one() - timing.partial.clone() * &p)
        } else {
            let up = one() - &runs_out + p.clone() * (timing.idle_up.clone() + timing.partial.clone() * &runs_out);
            up / (one() + p * (timing.first_attempt.clone() - 1))
        };
        self.geometric_results(uptime, &runs_out, (cap, levels));
        Ok(())
    }

    fn each_level(&mut self, timing: &Timing, mut levels: usize) -> Result<(), Diagnostic> {
        let mut chances = Vec::new();
        for stacks in 0..=levels {
            let value = self.chance(&stacks.into())?;
            if value.is(0) {
                // Nothing gets past this level.
                chances.push(value);
                levels = stacks;
                break;
            }
            chances.push(self.define_at("p", stacks, value, "chance at each stack count"));
        }
        self.check_top(levels)?;
        let mut runs_out = Vec::new();
        for (stacks, chance) in chances.iter().enumerate().skip(1) {
            let value = (one() - chance).pow(timing.rolls.clone());
            runs_out.push(if value.is(1) {
                value
            } else {
                self.define_at("Q", stacks, value, "chance that a level runs out")
            });
        }

        let start = &chances[0];
        let top_runs_out = &runs_out[levels - 1];
        let meaning = "time at each stack count, up to a common factor";
        let down = top_runs_out.clone() * (one() + start.clone() * &timing.idle_down);
        let mut weights = vec![self.define_at("w", 0, down, meaning)];
        let mut reaches = start.clone();
        for (stacks, runs_out) in (1..).zip(&runs_out) {
            let visits = if stacks < levels { reaches.clone() * top_runs_out } else { reaches.clone() };
            weights.push(self.define_at(
                "w",
                stacks,
                visits * self.visit(timing, &chances[stacks], runs_out, self.is_zero_now(stacks)),
                meaning,
            ));
            reaches = reaches * (one() - runs_out);
        }
        let total = self.define("Z", Sym::sum(weights.iter().map(|weight| (false, weight.clone()))), "");
        let stack_time = Sym::sum(weights.iter().enumerate().map(|(stacks, weight)| (false, weight.clone() * stacks)));
        self.results(
            one() - weights[0].clone() / &total,
            |uptime| if levels == 1 { uptime } else { stack_time / total },
        );
        Ok(())
    }

    fn any_level(&mut self, timing: &Timing, cap: Sym) -> Result<(), Diagnostic> {
        self.check_top(self.single.max_stacks)?;
        let cap = self.define("M", cap, "most stacks");
        let [s, j] = ["s", "j"].map(|index| Sym::Term(self.free_name(index), None));
        let p = self.define_function("P", &s, self.chance(&s)?, "chance at s stacks");
        let q =
            self.define_function("Q", &s, (one() - p(&s)).pow(timing.rolls.clone()), "chance that level s runs out");
        let stalls = (1..=self.single.max_stacks).any(|stacks| self.is_zero_now(stacks));
        let t =
            self.define_function("t", &s, self.visit(timing, &p(&s), &q(&s), stalls), "ticks that a visit to it lasts");
        let reaches = Sym::Series(Series::Product, Box::new([j.clone(), one(), s.clone() - 1, one() - q(&j)]));
        let w = self.define_function("w", &s, t(&s) * reaches, "time there in one climb");

        let start = p(&0.into());
        let below_top =
            |body: Sym| q(&cap) * Sym::Series(Series::Sum, Box::new([s.clone(), one(), cap.clone() - 1, body]));
        let up = self.define("U", start.clone() * (w(&cap) + below_top(w(&s))), "time up, up to a common factor");
        let total =
            self.define("Z", up.clone() + q(&cap) * (one() + start.clone() * &timing.idle_down), "all time, likewise");
        let stack_time = start * (cap.clone() * w(&cap) + below_top(s.clone() * w(&s)));
        self.results(up / &total, |_| stack_time / total);
        Ok(())
    }
}
