//! The lines of a formula as they are written, each naming one value.

use procchain_model::Diagnostic;
use procchain_model::internal::{Due, Explain, Expr, Proc, Roll, Rules, error_at};

use super::line::Line;
use super::sym::{Series, Sym};
use crate::algebra::closed_form::{Attempts, Single};

/// The lines of a formula, as they are written one after another.
pub(super) struct Sheet<'a> {
    pub single: &'a Single<'a>,
    pub lines: Vec<Line>,
}

pub(super) fn one() -> Sym {
    1.into()
}

impl Sheet<'_> {
    /// `base`, primed as often as it takes to differ from every param.
    pub fn free_name(&self, base: &str) -> String {
        let taken = |name: &str| self.single.rules.params.iter().any(|param| param.name == name);
        let mut name = base.to_owned();
        while taken(&name) {
            name.push('_');
        }
        name
    }

    pub fn push(&mut self, name: Sym, value: Sym, meaning: &'static str) -> Sym {
        self.lines.push(Line { name: name.clone(), value, meaning: meaning.to_owned() });
        name
    }

    /// Names a value, unless it is a name already.
    pub fn define(&mut self, base: &str, value: Sym, meaning: &'static str) -> Sym {
        if matches!(value, Sym::Param(_) | Sym::Term(..)) {
            value
        } else {
            self.push(Sym::Term(self.free_name(base), None), value, meaning)
        }
    }

    /// The meaning is given only with the first level.
    pub fn define_at(&mut self, base: &str, level: usize, value: Sym, meaning: &'static str) -> Sym {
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

    pub fn define_function(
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

    pub fn results(&mut self, uptime: Sym, mean_stacks: impl FnOnce(Sym) -> Sym) {
        let uptime = self.push(Sym::Term("uptime".to_owned(), None), uptime, "");
        self.push(Sym::Term("mean_stacks".to_owned(), None), mean_stacks(uptime), "");
    }

    pub fn constant(&self, expr: &Expr) -> Result<Sym, Diagnostic> {
        written_out(self.single.rules, expr, &0.into(), None)
    }

    /// An index for a sum or a function.
    pub fn index(&self, base: &str) -> Sym {
        Sym::Term(self.free_name(base), None)
    }

    /// The cap on stacks, and its value if that is a number of at most `most_written`.
    pub fn cap(&self, most_written: usize) -> Result<(Sym, Option<usize>), Diagnostic> {
        let cap = self.single.buff.map_or(Ok(0.into()), |(_, buff)| self.constant(&buff.max_stacks_expr))?;
        let levels =
            (cap.number().is_some() && self.single.max_stacks <= most_written).then_some(self.single.max_stacks);
        Ok((cap, levels))
    }

    pub fn duration(&mut self) -> Result<Sym, Diagnostic> {
        let duration = self.single.timer.map_or(Ok(0.into()), |timer| self.constant(&timer.duration.expr))?;
        Ok(self.define("D", duration, "duration, in seconds"))
    }

    /// A plain 0 if there is none.
    pub fn cooldown(&mut self) -> Result<Sym, Diagnostic> {
        let cooldown = self.constant(&self.single.cooldown.expr)?;
        Ok(if cooldown.is(0) { cooldown } else { self.define("C", cooldown, "cooldown, in seconds") })
    }

    /// The seconds between due attempts at `stacks`; 1 with `Random` triggers.
    pub fn interval(&self, stacks: &Sym) -> Result<Sym, Diagnostic> {
        match (&self.single.proc.due, &self.single.attempts) {
            (Due::Every { every, .. }, _) => self.constant(&every.expr),
            (_, Attempts::Even(_, every)) => written_out(self.single.rules, every, stacks, None),
            _ => Ok(one()),
        }
    }

    /// The sum of `term`, given the trigger that fires: when due, or with `Random` triggers in a second.
    pub fn when_due(
        &self,
        stacks: &Sym,
        term: impl Fn(Option<usize>) -> Result<Sym, Diagnostic>,
    ) -> Result<Sym, Diagnostic> {
        match &self.single.attempts {
            Attempts::Ticks => term(None),
            Attempts::Even(trigger, _) => term(Some(*trigger)),
            Attempts::Random(triggers) => triggers.iter().try_fold(Sym::from(0), |sum, &(trigger, every)| {
                Ok(sum + term(Some(trigger))? / written_out(self.single.rules, every, stacks, None)?)
            }),
        }
    }

    /// The chance that an attempt takes place when one is due, at these `stacks`; on `Random` triggers, the attempts a
    /// second.
    pub fn attempt_chance(&self, stacks: &Sym) -> Result<Sym, Diagnostic> {
        self.when_due(stacks, |trigger| {
            written_out(self.single.rules, &self.single.proc.attempt_chance, stacks, trigger)
        })
    }

    /// The chance of a proc when an attempt is due, at these `stacks`; on `Random` triggers, the procs a second.
    pub fn chance(&self, stacks: &Sym) -> Result<Sym, Diagnostic> {
        self.when_due(stacks, |trigger| memoryless_chance(self.single.rules, self.single.proc, stacks, trigger))
    }

    /// The chance at the model's own params, if it is valid there.
    pub fn chance_now(&self, stacks: usize) -> Option<f64> {
        self.single.chances(stacks).ok().map(|[_, chance]| chance)
    }

    pub fn is_zero_now(&self, stacks: usize) -> bool {
        self.chance_now(stacks) == Some(0.0)
    }

    /// The results, where every visit to a level runs out with the same chance.
    pub fn geometric_results(&mut self, uptime: Sym, runs_out: &Sym, (cap, levels): (Sym, Option<usize>)) {
        let reaches = |power: Sym| (one() - runs_out).pow(power);
        let stacks_when_up = match (levels, self.index("s")) {
            (Some(levels), _) => Sym::sum((0..levels).map(|power| (false, reaches(power.into())))),
            (None, index) => Sym::series(Series::Sum, &index, [0.into(), cap - 1], reaches(index.clone())),
        };
        self.results(uptime, |uptime| uptime * stacks_when_up);
    }
}

/// The chance that `proc` fires when it is due.
pub(super) fn memoryless_chance(
    rules: &Rules<f64>,
    proc: &Proc<f64>,
    stacks: &Sym,
    trigger: Option<usize>,
) -> Result<Sym, Diagnostic> {
    let of = |expr| written_out(rules, expr, stacks, trigger);
    let roll = match &proc.roll {
        Roll::Chance(chance) => of(chance)?,
        Roll::Ppm { rate, weapon_speed } => one().min(of(rate)? * of(weapon_speed)? / 60),
        Roll::Rppm(_) | Roll::Pity(_) | Roll::Deck { .. } => {
            unreachable!("rolls with a memory have formulas of their own")
        }
    };
    Ok(of(&proc.attempt_chance)? * roll)
}

pub(super) fn written_out(
    rules: &Rules<f64>,
    expr: &Expr,
    stacks: &Sym,
    trigger: Option<usize>,
) -> Result<Sym, Diagnostic> {
    Sym::of(rules, expr, stacks, trigger).ok_or_else(|| {
        error_at(&expr.span, "this expression is too long for a formula, once its stats are written out")
            .help("move its constant parts into `params`")
    })
}
