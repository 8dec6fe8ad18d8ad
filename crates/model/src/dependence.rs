//! What depends on what in a model, which decides the parts that can be solved apart.

use crate::effect::{Effect, flatten};
use crate::expr::{Expr, Kind, Values};
use crate::reads::Reads;
use crate::rules::{Choice, Due, GainSite, Influence, Pace, Proc, Rules, Timing, Trigger};
use crate::set::Set;

impl<S> Rules<S> {
    /// What `expr` reads, directly or through stats.
    pub fn reads(&self, expr: &Expr) -> Reads {
        expr.reads(|stat| self.stat_reads[stat])
    }

    /// What an attempt of `proc` reads.
    pub fn read_by(&self, proc: &Proc<S>) -> Reads {
        proc.expressions().map(|expr| self.reads(expr)).collect()
    }

    /// What the effects and flows that add to `gain` depend on.
    pub fn sources_of(&self, gain: usize) -> Reads {
        let sites = self.gain_sites.iter().filter(|site| site.gain == gain).map(|site| site.depends_on);
        let flows = self.flows.iter().filter(|flow| flow.gain == gain).map(|flow| self.reads(&flow.per_second));
        sites.chain(flows).collect()
    }

    /// `members`, with all that they read or are changed by, however indirectly. Nothing else can affect them.
    pub fn upstream(&self, mut members: Reads) -> Reads {
        loop {
            let of_procs = members.procs.iter().map(|proc| &self.procs[proc]);
            let of_procs = of_procs.map(|proc| Reads { triggers: proc.triggers(), ..self.read_by(proc) });
            let of_triggers = members.triggers.iter().map(|trigger| &self.triggers()[trigger]).flat_map(|trigger| {
                let during = Reads::of_buffs(trigger.during.into_iter().collect());
                trigger.every().map(|every| self.reads(every).union(during))
            });
            let of_choices = self.expressions_of_choices(members).map(|expr| self.reads(expr));
            let influences = self.influences_on(members).map(|influence| influence.depends_on);
            let grown = of_procs.chain(of_triggers).chain(of_choices).chain(influences).fold(members, Reads::union);
            if grown == members {
                return members;
            }
            members = grown;
        }
    }

    /// The buffs and procs whose timers are read by `members`, by the effects on them, or by a `Gain` that depends on
    /// them alone.
    pub fn timers_read_within(&self, members: Reads) -> Reads {
        let of_rolls = members.procs.iter().map(|proc| self.procs[proc].timers());
        let gains = self.gain_sites.iter().filter(|site| members.union(site.depends_on) == members);
        let of_effects = self.influences_on(members).map(|influence| influence.timers);
        let of_choices = self.expressions_of_choices(members).map(Expr::timers);
        of_rolls.chain(of_choices).chain(of_effects).chain(gains.map(|site| site.timers)).collect()
    }

    fn expressions_of_choices(&self, members: Reads) -> impl Iterator<Item = &Expr> {
        members.choices.iter().flat_map(|choice| self.choices[choice].expressions())
    }

    /// Whether it can matter which of two sets of members comes first in the model's lists. It can if the effects of
    /// one change something that the other changes or looks at later in the same moment, as with a shared lockout.
    pub fn order_matters(&self, a: Reads, b: Reads) -> bool {
        let effects = |members: Reads| {
            self.lists().filter(move |(owner, _)| owner.overlaps(members)).flat_map(|(_, list)| flatten(list))
        };
        let changed_by = |members: Reads| Reads::from_iter(effects(members).filter_map(Effect::target));
        let seen_by = |members: Reads| {
            let in_effects = effects(members).flat_map(Effect::expressions).map(|expr| self.reads(expr));
            // The rolls of one firing are all made before its effects. Only those at an item's own trigger can be later.
            let rolls = members.procs.iter().map(|proc| &self.procs[proc]);
            let late_rolls = rolls.filter(|proc| !(proc.triggers() & members.triggers).is_empty());
            in_effects.chain(late_rolls.map(|proc| self.read_by(proc))).fold(changed_by(members), Reads::union)
        };
        changed_by(a).overlaps(seen_by(b)) || changed_by(b).overlaps(seen_by(a))
    }

    fn influences_on(&self, members: Reads) -> impl Iterator<Item = &Influence> {
        self.influences.iter().filter(move |influence| influence.target.overlaps(members))
    }

    /// Fills in the `influences` and the `gain_sites`, of which there are so many `sites`.
    pub(crate) fn trace_dependence(&mut self, sites: usize) {
        let mut influences = Vec::new();
        let none = Reads::default();
        let mut gain_sites = vec![GainSite { gain: 0, depends_on: none, timers: none }; sites];
        let mut rest: Vec<_> =
            self.lists().flat_map(|(owner, list)| list.iter().map(move |effect| (effect, owner, none))).collect();
        while let Some((effect, mut depends_on, mut timers)) = rest.pop() {
            for expr in effect.expressions() {
                depends_on = depends_on.union(self.reads(expr).of_state());
                timers = timers.union(expr.timers());
            }
            influences.extend(effect.target().map(|target| Influence { target, depends_on, timers }));
            if let Effect::Gain { gain, site, .. } = *effect {
                gain_sites[site] = GainSite { gain, depends_on, timers };
            }
            rest.extend(effect.branches().into_iter().map(|branch| (branch, depends_on, timers)));
        }
        self.influences = influences;
        self.gain_sites = gain_sites;
    }
}

impl Rules<f64> {
    /// The same rules with triggers, but no proc is attempted and no timer runs unless it is upstream of `members`.
    /// Those behave just as before, and the rest cost a run nothing.
    #[must_use]
    pub fn silenced_but_for(&self, members: Reads) -> Self {
        let mut needed = self.upstream(members);
        // Rules with triggers always have a timer that runs, by which runs are laid out.
        let always_runs =
            |&trigger: &usize| self.triggers()[trigger].every().is_some() && self.triggers()[trigger].during.is_none();
        if !needed.triggers.iter().any(|trigger| always_runs(&trigger)) {
            needed.triggers = needed.triggers | (0..self.triggers().len()).find(always_runs).into_iter().collect();
        }
        let mut rules = self.clone();
        let Pace::Triggers(triggers) = &mut rules.pace else { return rules };
        for (_, trigger) in triggers.iter_mut().enumerate().filter(|(index, _)| !needed.triggers.contains(*index)) {
            (trigger.timing, trigger.during) = (Timing::Never, None);
        }
        for (_, proc) in rules.procs.iter_mut().enumerate().filter(|(index, _)| !needed.procs.contains(*index)) {
            proc.due = Due::On(Set::default());
        }
        rules
    }

    /// For each stat, whether it bears on a flow, a choice, a proc, an effect or a trigger, or on one of the stats `also`.
    pub fn stats_in_use(&self, also: &[usize]) -> Vec<bool> {
        let mut is_used = vec![false; self.stats.len()];
        also.iter().for_each(|&stat| is_used[stat] = true);
        let mark = |expr: &Expr, is_used: &mut [bool]| {
            expr.walk_while(&mut |node| {
                if let Kind::Stat(stat) = node.kind {
                    is_used[stat] = true;
                }
                !self.is_switched_off(node)
            });
        };
        let flows = self.flows.iter().map(|flow| &flow.per_second);
        let procs = self.procs.iter().flat_map(Proc::expressions);
        let effects = self.effects().flat_map(Effect::expressions);
        let intervals = self.triggers().iter().filter_map(Trigger::every);
        let choices = self.choices.iter().flat_map(Choice::expressions);
        flows.chain(choices).chain(procs).chain(effects).chain(intervals).for_each(|expr| mark(expr, &mut is_used));
        for &stat in self.stat_order.iter().rev() {
            if is_used[stat] {
                mark(&self.stats[stat].expr, &mut is_used);
            }
        }
        is_used
    }

    /// Whether `expr` is a product in which the params make a factor 0.
    fn is_switched_off(&self, expr: &Expr) -> bool {
        let is_zero = |factor: &Expr| {
            factor.is_constant() && factor.eval(&Values::of_params(&self.param_values)).is_ok_and(|value| value == 0.0)
        };
        matches!(&expr.kind, Kind::Product(factors) if factors.iter().any(|(_, factor)| is_zero(factor)))
    }
}
