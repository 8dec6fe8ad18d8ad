//! The lines of the closed form, in the letters of `docs/theory.md`.

use procchain_model::Diagnostic;
use procchain_model::internal::{Due, Expr, Function, Set, memoryless_chance};

use super::sym::{Series, Sym};
use super::{Notation, chance, written_out};
use crate::closed_form::{Single, ruled_out};

pub(super) struct Line {
    pub name: Sym,
    pub value: Sym,
    pub meaning: &'static str,
}

pub(super) fn lines(single: &Single, notation: Notation) -> Result<Vec<Line>, Diagnostic> {
    let rules = single.rules;
    let Some(timer) = single.timer else {
        return Err(ruled_out(&single.proc.span, "the model has no buff, and so no uptime"));
    };
    let Due::Every { every, .. } = &single.proc.due else {
        return Err(ruled_out(rules.pace_span(), "a formula is printed only for a model with a `tick`"));
    };
    if single.is_independent() {
        return Err(ruled_out(&rules.buffs[0].span, "no formula is printed for `expiry: Independent`"));
    }
    let mut sheet = Sheet { single, lines: Vec::new() };
    if chance(rules, &0.into())?.is(0) {
        sheet.results(0.into(), |_| 0.into());
        return Ok(sheet.lines);
    }
    let timing = sheet.timing(&timer.duration.expr, &every.expr)?;
    let cap = sheet.constant(&rules.buffs[0].max_stacks_expr)?;
    // People read a sum more easily than many lines, but SymPy evaluates the lines more reliably.
    let written_levels = if notation == Notation::Sympy { 100 } else { 3 };
    let levels = (cap.number().is_some() && single.max_stacks <= written_levels).then_some(single.max_stacks);
    match levels {
        _ if rules.read_by(single.proc).is_empty() => sheet.fixed_chance(&timing, cap, levels)?,
        Some(levels) => sheet.each_level(&timing, levels)?,
        None => sheet.any_level(&timing, cap)?,
    }
    Ok(sheet.lines)
}

/// All in ticks.
struct Timing {
    /// Rolls while the buff is up.
    rolls: Sym,
    /// The part of a tick left after the last of them.
    partial: Sym,
    /// The cooldown's share of the time up, and what is added to the wait of 1/p when down.
    idle_up: Sym,
    idle_down: Sym,
    /// Ticks from a proc to the next attempt.
    first_attempt: Sym,
}

struct Sheet<'a> {
    single: &'a Single<'a>,
    lines: Vec<Line>,
}

fn one() -> Sym {
    1.into()
}

impl Sheet<'_> {
    /// `base`, primed as often as it takes to differ from every param.
    fn free_name(&self, base: &str) -> String {
        let taken = |name: &str| self.single.rules.params.iter().any(|param| param.name == name);
        let mut name = base.to_owned();
        while taken(&name) {
            name.push('_');
        }
        name
    }

    fn push(&mut self, name: Sym, value: Sym, meaning: &'static str) -> Sym {
        self.lines.push(Line { name: name.clone(), value, meaning });
        name
    }

    /// Names a value, unless it is a name already.
    fn define(&mut self, base: &str, value: Sym, meaning: &'static str) -> Sym {
        if matches!(value, Sym::Param(_) | Sym::Term(..)) {
            value
        } else {
            self.push(Sym::Term(self.free_name(base), None), value, meaning)
        }
    }

    /// The meaning is given only with the first level.
    fn define_at(&mut self, base: &str, level: usize, value: Sym, meaning: &'static str) -> Sym {
        let mut name = base.to_owned();
        while self
            .single
            .rules
            .params
            .iter()
            .any(|param| param.name.rsplit_once('_').is_some_and(|(stem, _)| stem == name))
        {
            name.push_str(base);
        }
        let explained = self.lines.iter().any(|line| line.meaning == meaning);
        self.push(Sym::Term(name, Some(level)), value, if explained { "" } else { meaning })
    }

    fn define_function(
        &mut self,
        base: &str,
        index: &Sym,
        value: Sym,
        meaning: &'static str,
    ) -> impl Fn(&Sym) -> Sym + use<> {
        let name = self.free_name(base);
        let at = move |level: &Sym| Sym::At(name.clone(), Box::new(level.clone()));
        self.push(at(index), value, meaning);
        at
    }

    fn results(&mut self, uptime: Sym, mean_stacks: impl FnOnce(Sym) -> Sym) {
        let uptime = self.push(Sym::Term("uptime".to_owned(), None), uptime, "");
        self.push(Sym::Term("mean_stacks".to_owned(), None), mean_stacks(uptime), "");
    }

    fn constant(&self, expr: &Expr) -> Result<Sym, Diagnostic> {
        written_out(self.single.rules, expr, &0.into())
    }

    fn timing(&mut self, duration: &Expr, every: &Expr) -> Result<Timing, Diagnostic> {
        let (duration, every, cooldown) =
            (self.constant(duration)?, self.constant(every)?, self.constant(&self.single.proc.cooldown.expr)?);
        let always_whole = (duration.clone() / &every).number().is_some_and(|ticks| ticks.is_int());
        let duration = self.define("D", duration, "duration, in seconds");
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
        if cooldown.is(0) {
            return Ok(Timing {
                rolls: whole,
                idle_up: 0.into(),
                idle_down: Sym::from(0) - &partial,
                partial,
                first_attempt: one(),
            });
        }
        let cooldown = self.define("C", cooldown, "cooldown, in seconds");
        let first_attempt = Sym::call(Function::Max, vec![one(), Sym::call(Function::Ceil, vec![cooldown / every])]);
        let first_attempt = self.define("c", first_attempt, "ticks from a proc to the next attempt");
        let rolls = Sym::call(Function::Max, vec![0.into(), whole.clone() - &first_attempt + 1]);
        let idle = |function| Sym::call(function, vec![first_attempt.clone() - 1, whole.clone()]);
        let (idle_up, idle_down) = (idle(Function::Min), idle(Function::Max) - ticks);
        Ok(Timing {
            rolls: self.define("k", rolls, "attempts while the buff lasts"),
            partial,
            idle_up,
            idle_down,
            first_attempt,
        })
    }

    /// The chance at the model's own params, if it is valid there.
    fn chance_now(&self, stacks: usize) -> Option<f64> {
        let (proc, situation) = (self.single.proc, self.single.situation(stacks));
        let attempt = situation.chance(&proc.attempt_chance, Set::default()).ok()?;
        if attempt == 0.0 {
            Some(0.0)
        } else {
            Some(attempt * memoryless_chance(&proc.roll, &situation, Set::default())?.ok()?)
        }
    }

    fn is_zero_now(&self, stacks: usize) -> bool {
        self.chance_now(stacks) == Some(0.0)
    }

    /// Refuses a top level that would never be left but is never reached: every weight is then 0.
    fn check_top(&self, top: usize) -> Result<(), Diagnostic> {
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
        let p = self.define("p", chance(self.single.rules, &0.into())?, "chance on each attempt");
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
        let reaches = |power: Sym| (one() - &runs_out).pow(power);
        let stacks_when_up = match levels {
            Some(levels) => Sym::sum((0..levels).map(|power| (false, reaches(power.into())))),
            None => {
                let index = Sym::Term(self.free_name("s"), None);
                Sym::Series(Series::Sum, Box::new([index.clone(), 0.into(), cap - 1, reaches(index)]))
            }
        };
        self.results(uptime, |uptime| uptime * stacks_when_up);
        Ok(())
    }

    fn each_level(&mut self, timing: &Timing, mut levels: usize) -> Result<(), Diagnostic> {
        let mut chances = Vec::new();
        for stacks in 0..=levels {
            let value = chance(self.single.rules, &stacks.into())?;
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

        let (start, top_runs_out) = (&chances[0], &runs_out[levels - 1]);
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
        let p = self.define_function("P", &s, chance(self.single.rules, &s)?, "chance at s stacks");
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

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use procchain_model::Model;
    use procchain_model::internal::{Number, rules_of};

    use super::*;
    use crate::{Options, solve};

    /// Sums and products have no text that the model language can read, so their lines are evaluated here.
    fn evaluate(sym: &Sym, lines: &[Line], bound: &HashMap<String, f64>) -> f64 {
        let of = |sym| evaluate(sym, lines, bound);
        let with = |index: &Sym, value: f64, body| {
            let mut bound = bound.clone();
            bound.insert(Notation::Text.print(index), value);
            evaluate(body, lines, &bound)
        };
        match sym {
            Sym::Number(number) => number.approx(),
            Sym::Param(name) | Sym::Term(name, _) if bound.contains_key(name) => bound[name],
            Sym::Param(_) | Sym::Term(..) => of(&lines.iter().find(|line| line.name == *sym).unwrap().value),
            Sym::At(name, level) => {
                let call = |line| match line {
                    &Line { name: Sym::At(ref other, ref index), ref value, .. } if other == name => {
                        Some(with(index, of(level), value))
                    }
                    _ => None,
                };
                lines.iter().find_map(call).unwrap()
            }
            Sym::Sum(terms) => terms.iter().map(|(minus, term)| if *minus { -of(term) } else { of(term) }).sum(),
            Sym::Product(factors) => {
                factors.iter().map(|(over, factor)| if *over { 1.0 / of(factor) } else { of(factor) }).product()
            }
            Sym::Power(operands) => of(&operands[0]).powf(of(&operands[1])),
            Sym::Call(Function::Min, pair) => of(&pair[0]).min(of(&pair[1])),
            Sym::Call(Function::Max, pair) => of(&pair[0]).max(of(&pair[1])),
            Sym::Call(Function::Floor, one) => of(&one[0]).floor(),
            Sym::Call(Function::Ceil, one) => of(&one[0]).ceil(),
            Sym::Series(series, operands) => {
                let values = (of(&operands[1]) as i32..=of(&operands[2]) as i32)
                    .map(|value| with(&operands[0], value.into(), &operands[3]));
                if *series == Series::Sum { values.sum() } else { values.product() }
            }
            Sym::Call(..) | Sym::Compare(..) => unreachable!("the models below have none"),
        }
    }

    #[test]
    fn the_form_for_any_number_of_stacks_equals_the_chain() {
        for chance in ["p", "p + 0.01 * b", "p * (1 - b / 4)^2"] {
            let model = Model::parse(&format!(
                r#"(params: {{"p": 0.2, "M": 7, "C": 2}}, tick: 1.5, buffs: [(name: "b", duration: 10, max_stacks: "M")],
                    procs: [(name: "hit", roll: Chance("{chance}"), cooldown: "C", on_proc: [Apply("b")])])"#
            ))
            .unwrap();
            let lines = lines(&Single::of(rules_of(&model)).unwrap(), Notation::Text).unwrap();
            for values in [
                [("p", 0.3), ("M", 1.0), ("C", 0.0)],
                [("p", 0.1), ("M", 9.0), ("C", 4.0)],
                [("p", 0.5), ("M", 3.0), ("C", 12.0)],
            ] {
                let expected =
                    &solve(&model.with_values(&values).unwrap(), &Options::default()).unwrap().averages.buffs["b"];
                let bound = values.map(|(name, value)| (name.to_owned(), value)).into();
                for (line, expected) in lines[lines.len() - 2..].iter().zip([expected.uptime, expected.mean_stacks]) {
                    assert!((evaluate(&line.value, &lines, &bound) - expected).abs() < 1e-13, "{chance} at {values:?}");
                }
            }
        }
    }
}
