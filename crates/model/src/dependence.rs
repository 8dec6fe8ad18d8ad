//! What depends on what in a model, which decides the parts that can be solved apart.

use crate::effect::Effect;
use crate::expr::{Expr, Kind};
use crate::reads::Reads;
use crate::rules::{GainSite, Influence, Proc, Rules, Trigger};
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

    /// For each stat, whether it bears on a flow, a proc, an effect or a trigger, or on one of the stats `also`.
    pub fn stats_in_use(&self, also: &[usize]) -> Vec<bool> {
        let mut is_used = vec![false; self.stats.len()];
        also.iter().for_each(|&stat| is_used[stat] = true);
        let mark = |expr: &Expr, is_used: &mut [bool]| {
            expr.walk(&mut |node| {
                if let Kind::Stat(stat) = node.kind {
                    is_used[stat] = true;
                }
            });
        };
        let flows = self.flows.iter().map(|flow| &flow.per_second);
        let procs = self.procs.iter().flat_map(Proc::expressions);
        let effects = self.effects().flat_map(Effect::expressions);
        let intervals = self.triggers().iter().filter_map(Trigger::every);
        flows.chain(procs).chain(effects).chain(intervals).for_each(|expr| mark(expr, &mut is_used));
        for &stat in self.stat_order.iter().rev() {
            if is_used[stat] {
                mark(&self.stats[stat].expr, &mut is_used);
            }
        }
        is_used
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
            let influences = self.influences_on(members).map(|influence| influence.depends_on);
            let grown = of_procs.chain(of_triggers).chain(influences).fold(members, Reads::union);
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
        of_rolls.chain(of_effects).chain(gains.map(|site| site.timers)).collect()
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
            let mut changes = |target| influences.push(Influence { target, depends_on, timers });
            match *effect {
                Effect::On { buff, .. } => changes(Reads::of_buffs(Set::of(buff))),
                Effect::Ready { proc, .. } => changes(Reads::of_procs(Set::of(proc))),
                Effect::Fire { trigger, .. } | Effect::Restart { trigger, .. } => {
                    changes(Reads::of_triggers(Set::of(trigger)))
                }
                Effect::Gain { gain, site, .. } => gain_sites[site] = GainSite { gain, depends_on, timers },
                Effect::If { .. } | Effect::OneOf { .. } | Effect::All(_) => {}
            }
            rest.extend(effect.branches().into_iter().map(|branch| (branch, depends_on, timers)));
        }
        self.influences = influences;
        self.gain_sites = gain_sites;
    }
}
