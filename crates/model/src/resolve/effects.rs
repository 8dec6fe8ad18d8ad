//! Effects, and what each depends on.

use super::constants::Constants;
use super::scope::Readable;
use crate::diagnostic::{Diagnostic, Explain, error_at};
use crate::effect::{Action, Effect};
use crate::limits::MAX_STACKS;
use crate::number::Number;
use crate::reads::Reads;
use crate::rules::{GainSite, Influence, Rules};
use crate::set::Set;
use crate::syntax::{self, Raw};

impl<S: Number> Constants<'_, S> {
    pub fn effects(&self, effects: &[syntax::Effect]) -> Result<Vec<Effect<S>>, Diagnostic> {
        effects.iter().map(|effect| self.effect(effect)).collect()
    }

    fn effect(&self, effect: &syntax::Effect) -> Result<Effect<S>, Diagnostic> {
        let scope = self.scope;
        let on = |buff: Raw, action| Ok(Effect::On { buff: scope.buff(buff)?, action, span: scope.span(buff) });
        let stacks =
            |field, raw: Option<Raw>| raw.map(|raw| self.count(field, &self.expr(raw)?, 1, MAX_STACKS)).transpose();
        let positive = |field, raw: Raw| self.positive_time(field, self.expr(raw)?);
        match *effect {
            syntax::Effect::Apply(buff, count) => on(buff, Action::Apply(stacks("Apply", count)?)),
            syntax::Effect::Spend(buff, count) => on(buff, Action::Spend(stacks("Spend", count)?.unwrap_or(1))),
            syntax::Effect::Clear(buff) => on(buff, Action::Clear),
            syntax::Effect::Prolong(buff, time) => on(buff, Action::Prolong(self.time("Prolong", self.expr(time)?)?)),
            syntax::Effect::Shorten(buff, time) => on(buff, Action::Shorten(positive("Shorten", time)?)),
            syntax::Effect::Ready(proc, time) => Ok(Effect::Ready {
                proc: scope.proc(proc)?,
                by: time.map(|time| positive("Ready", time)).transpose()?,
                span: scope.span(proc),
            }),
            syntax::Effect::Fire(name) => {
                Ok(Effect::Fire { trigger: self.trigger_for("`Fire`", name)?, span: scope.span(name) })
            }
            syntax::Effect::Restart(name) => {
                Ok(Effect::Restart { trigger: self.trigger_for("`Restart`", name)?, span: scope.span(name) })
            }
            syntax::Effect::Gain(name, amount) => Ok(Effect::Gain {
                gain: scope.gain(name)?,
                site: self.gain_sites.replace(self.gain_sites.get() + 1),
                amount: scope.expr(amount, Readable::Firing)?,
                span: scope.span(name),
            }),
            syntax::Effect::If(condition, ref then, ref otherwise) => Ok(Effect::If {
                condition: scope.expr(condition, Readable::Firing)?,
                then: Box::new(self.effect(then)?),
                otherwise: Box::new(
                    otherwise.as_ref().map_or(Ok(Effect::All(Vec::new())), |effect| self.effect(effect))?,
                ),
            }),
            syntax::Effect::OneOf(ref effects) => {
                let chance = S::one() / &S::whole(effects.len() as u64);
                Ok(Effect::OneOf(self.effects(effects)?.into_iter().map(|effect| (chance.clone(), effect)).collect()))
            }
            syntax::Effect::Weighted(ref choices) => self.weighted(choices),
            syntax::Effect::All(ref effects) => self.effects(effects).map(Effect::All),
        }
    }

    fn weighted(&self, choices: &[(Raw, syntax::Effect)]) -> Result<Effect<S>, Diagnostic> {
        let weight = |choice: &(Raw, _)| self.not_negative("Weighted", &self.expr(choice.0)?);
        let weights: Vec<S> = choices.iter().map(weight).collect::<Result<_, _>>()?;
        let total = S::total(weights.iter().cloned());
        if total.is_zero() || !total.approx().is_finite() {
            let message =
                if total.is_zero() { "every weight of this `Weighted` is 0" } else { "these weights overflow" };
            return Err(
                error_at(&self.scope.span(choices[0].0), message).help("give each effect its odds, such as 1 and 3")
            );
        }
        let choice = |(weight, (_, effect)): (S, &(Raw, syntax::Effect))| Ok((weight / &total, self.effect(effect)?));
        weights.into_iter().zip(choices).map(choice).collect::<Result<_, _>>().map(Effect::OneOf)
    }
}

/// Fills in the `influences` and `gain_sites` of `rules`, which has `sites` of them.
pub(super) fn trace_dependence<S>(rules: &mut Rules<S>, sites: usize) {
    let mut influences = Vec::new();
    let mut gain_sites = vec![GainSite { gain: 0, depends_on: Reads::default() }; sites];
    let mut rest: Vec<_> =
        rules.lists().flat_map(|(owner, list)| list.iter().map(move |effect| (owner, effect))).collect();
    while let Some((mut depends_on, effect)) = rest.pop() {
        let mut changes = |target| influences.push(Influence { target, depends_on });
        match effect {
            Effect::On { buff, .. } => changes(Reads::of_buffs(Set::of(*buff))),
            Effect::Ready { proc, .. } => changes(Reads::of_procs(Set::of(*proc))),
            Effect::Fire { trigger, .. } | Effect::Restart { trigger, .. } => {
                changes(Reads::of_triggers(Set::of(*trigger)))
            }
            Effect::Gain { gain, site, amount, .. } => {
                gain_sites[*site] =
                    GainSite { gain: *gain, depends_on: depends_on.union(rules.reads(amount).of_state()) }
            }
            Effect::If { condition, .. } => depends_on = depends_on.union(rules.reads(condition).of_state()),
            Effect::OneOf(_) | Effect::All(_) => {}
        }
        rest.extend(effect.branches().into_iter().map(|branch| (depends_on, branch)));
    }
    rules.influences = influences;
    rules.gain_sites = gain_sites;
}
