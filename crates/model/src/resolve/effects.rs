//! Effects.

use super::arguments::{is_no_stacks, is_no_time};
use super::constants::Constants;
use super::scope::Readable;
use crate::amount::{Amount, Argument};
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::effect::{Action, Effect, Odds};
use crate::expr::Expr;
use crate::number::Number;
use crate::syntax::{self, Raw};

impl<S: Number> Constants<'_, S> {
    pub fn effects(&self, effects: &[syntax::Effect]) -> Result<Vec<Effect<S>>, Diagnostic> {
        effects.iter().map(|effect| self.effect(effect)).collect()
    }

    fn effect(&self, effect: &syntax::Effect) -> Result<Effect<S>, Diagnostic> {
        let scope = self.scope;
        let stacks = |field, raw: Option<Raw>| raw.map(|raw| self.stacks(field, raw)).transpose();
        match *effect {
            syntax::Effect::Apply(buff, count) => {
                self.on(buff, Action::Apply { stacks: stacks("Apply", count)?, seconds: None })
            }
            syntax::Effect::ApplyFor(buff, time, count) => {
                let seconds = Some(self.seconds("ApplyFor", time)?);
                self.on(buff, Action::Apply { stacks: stacks("ApplyFor", count)?, seconds })
            }
            syntax::Effect::Refresh(buff) => self.on(buff, Action::Refresh),
            syntax::Effect::AddStacks(buff, count) => self.on(buff, Action::AddStacks(stacks("AddStacks", count)?)),
            syntax::Effect::Spend(buff, count) => {
                self.on(buff, Action::Spend(stacks("Spend", count)?.unwrap_or(Argument::Fixed(1))))
            }
            syntax::Effect::Clear(buff) => self.on(buff, Action::Clear),
            syntax::Effect::Prolong(buff, time) => self.on(buff, Action::Prolong(self.seconds("Prolong", time)?)),
            syntax::Effect::Shorten(buff, time) => self.on(buff, Action::Shorten(self.seconds("Shorten", time)?)),
            syntax::Effect::Ready(name, time) => {
                let proc = scope.proc(name)?;
                Ok(match time.map(|time| self.seconds("Ready", time)).transpose()? {
                    Some(by) if is_no_time(&by) => Effect::All(Vec::new()),
                    by => Effect::Ready { proc, by, span: scope.span(name) },
                })
            }
            syntax::Effect::Fire(name) => {
                Ok(Effect::Fire { trigger: self.trigger_for("`Fire`", name)?, span: scope.span(name) })
            }
            syntax::Effect::Restart(name) => {
                Ok(Effect::Restart { trigger: self.trigger_for("`Restart`", name)?, span: scope.span(name) })
            }
            syntax::Effect::Gain(name, amount) => Ok(Effect::Gain {
                gain: scope.gain(name)?,
                site: self.gathered.gain_sites.replace(self.gathered.gain_sites.get() + 1),
                amount: self.amount(amount)?,
                span: scope.span(name),
            }),
            syntax::Effect::If(condition, ref then, ref otherwise) => Ok(Effect::If {
                condition: scope.expr(condition, Readable::Effect)?,
                then: Box::new(self.effect(then)?),
                otherwise: Box::new(
                    otherwise.as_ref().map_or(Ok(Effect::All(Vec::new())), |effect| self.effect(effect))?,
                ),
            }),
            syntax::Effect::OneOf(ref effects) => {
                let chance = S::one() / &S::whole(effects.len() as u64);
                Ok(Effect::OneOf { odds: Odds::Chances(vec![chance; effects.len()]), choices: self.effects(effects)? })
            }
            syntax::Effect::Weighted(ref choices) => self.weighted(choices),
            syntax::Effect::All(ref effects) => self.effects(effects).map(Effect::All),
            syntax::Effect::Repeat(times, ref effect) => {
                Ok(Effect::Repeat { times: self.repeats(times)?, effect: Box::new(self.effect(effect)?) })
            }
        }
    }

    fn on(&self, name: Raw, action: Action<S>) -> Result<Effect<S>, Diagnostic> {
        let buff = self.scope.buff(name)?;
        let amounts = [action.stacks().and_then(Argument::varying), action.seconds().and_then(Argument::varying)];
        if let [Some(stacks @ Amount::Between(_)), Some(Amount::Between(_))] = amounts {
            return Err(error_at(
                &stacks.span(),
                "only one of the seconds and the stacks of an `ApplyFor` can be a `Between`",
            )
            .help("choose the stacks with `OneOf([ApplyFor(…, 1), ApplyFor(…, 2)])`"));
        }
        let does_nothing = action.stacks().is_some_and(is_no_stacks) || action.seconds().is_some_and(is_no_time);
        Ok(if does_nothing {
            Effect::All(Vec::new())
        } else {
            Effect::On { buff, action, span: self.scope.span(name) }
        })
    }

    fn weighted(&self, choices: &[(Raw, syntax::Effect)]) -> Result<Effect<S>, Diagnostic> {
        let weights: Vec<Expr> =
            choices.iter().map(|choice| self.scope.expr(choice.0, Readable::Effect)).collect::<Result<_, _>>()?;
        let constants = weights.iter().filter(|weight| weight.is_constant());
        let fixed: Vec<S> = constants.map(|weight| self.not_negative("Weighted", weight)).collect::<Result<_, _>>()?;
        let total = S::total(fixed.iter().cloned());
        let odds = if fixed.len() < weights.len() {
            Odds::Weights(weights)
        } else if !total.is_zero() && total.approx().is_finite() {
            Odds::Chances(fixed.into_iter().map(|weight| weight / &total).collect())
        } else {
            let message =
                if total.is_zero() { "every weight of this `Weighted` is 0" } else { "these weights overflow" };
            return Err(
                error_at(&self.scope.span(choices[0].0), message).help("give each effect its odds, such as 1 and 3")
            );
        };
        let choices = choices.iter().map(|choice| self.effect(&choice.1)).collect::<Result<_, _>>()?;
        Ok(Effect::OneOf { odds, choices })
    }
}
