//! A checked model with its constants evaluated. `docs/language.md` gives the meaning of every field.

use crate::diagnostic::Diagnostic;
use crate::effect::{Action, Effect, actions, flatten};
use crate::expr::{Expr, Kind};
use crate::number::Number;
use crate::reads::Reads;
use crate::roll::Roll;
use crate::set::Set;
use crate::source::Span;
use crate::time::Time;

/// Everything that decides a model's behaviour, in the arithmetic `S`.
#[derive(Debug, Clone)]
pub struct Rules<S> {
    pub params: Vec<Named>,
    pub(crate) param_values: Vec<Result<S, Diagnostic>>,
    pub pace: Pace<S>,
    pub stats: Vec<Named>,
    /// Each stat comes after those that it reads.
    pub stat_order: Vec<usize>,
    pub(crate) stat_reads: Vec<Reads>,
    pub buffs: Vec<Buff<S>>,
    pub procs: Vec<Proc<S>>,
    /// The name of each gain.
    pub gains: Vec<String>,
    /// By the `site` of each `Gain` effect.
    pub gain_sites: Vec<GainSite>,
    /// Every way in which an effect changes a buff, a proc or a trigger.
    pub influences: Vec<Influence>,
}

/// The kind of time that a model has.
#[derive(Debug, Clone)]
pub enum Pace<S> {
    Tick(Time<S>),
    /// At least one has a timer.
    Triggers(Vec<Trigger<S>>),
}

#[derive(Debug, Clone)]
pub struct Trigger<S> {
    pub name: String,
    pub span: Span,
    pub timing: Timing<S>,
    pub weapon_speed: Option<Expr>,
}

/// What makes a trigger fire, besides `Fire`.
#[derive(Debug, Clone)]
pub enum Timing<S> {
    Never,
    Even { every: Expr, offset: Time<S> },
    Random { every: Expr },
}

impl<S> Trigger<S> {
    pub fn every(&self) -> Option<&Expr> {
        match &self.timing {
            Timing::Never => None,
            Timing::Even { every, .. } | Timing::Random { every } => Some(every),
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct GainSite {
    pub gain: usize,
    /// The proc or buff whose list it is in, and what its amount and conditions read.
    pub depends_on: Reads,
}

#[derive(Debug, Clone, Copy)]
pub struct Influence {
    pub target: Reads,
    /// The proc or buff whose list the effect is in, and what its conditions read.
    pub depends_on: Reads,
}

/// A param or a stat.
#[derive(Debug, Clone)]
pub struct Named {
    pub name: String,
    pub expr: Expr,
}

#[derive(Debug, Clone)]
pub struct Buff<S> {
    pub name: String,
    pub span: Span,
    pub max_stacks: u32,
    pub max_stacks_expr: Expr,
    /// At most `max_stacks`.
    pub per_apply: u32,
    /// Stacks at the pull; at most `max_stacks`.
    pub start: u32,
    pub timer: Option<Timer<S>>,
    pub on_max: Vec<Effect<S>>,
}

#[derive(Debug, Clone)]
pub struct Timer<S> {
    pub duration: Time<S>,
    pub refresh: Refresh<S>,
    pub max_duration: Option<Time<S>>,
    pub expiry: Expiry,
    pub ramp: Option<Ramp<S>>,
    pub on_expire: Vec<Effect<S>>,
}

#[derive(Debug, Clone)]
pub enum Refresh<S> {
    Reset,
    Keep,
    Extend,
    /// With the most time that carries over: 30% of the duration.
    Pandemic(Time<S>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Expiry {
    Together,
    OneAtATime,
    Independent,
}

#[derive(Debug, Clone)]
pub struct Ramp<S> {
    pub every: Time<S>,
    pub by: i32,
}

#[derive(Debug, Clone)]
pub struct Proc<S> {
    pub name: String,
    pub span: Span,
    pub roll: Roll<S>,
    pub due: Due<S>,
    pub attempt_chance: Expr,
    pub cooldown: Time<S>,
    pub pull_cooldown: Time<S>,
    pub on_proc: Vec<Effect<S>>,
    pub on_miss: Vec<Effect<S>>,
}

/// When a proc is due. The kind goes with the model's [`Pace`].
#[derive(Debug, Clone)]
pub enum Due<S> {
    Every { every: Time<S>, offset: Time<S> },
    On(Set),
}

impl<S> Buff<S> {
    pub fn on_expire(&self) -> &[Effect<S>] {
        self.timer.as_ref().map_or(&[], |timer| &timer.on_expire)
    }
}

impl<S> Proc<S> {
    /// The triggers that it is `on`; none with a tick.
    pub fn triggers(&self) -> Set {
        if let Due::On(triggers) = self.due { triggers } else { Set::default() }
    }
}

impl<S: Number> Proc<S> {
    /// Its `every` and `offset` in ticks. With triggers, nothing is skipped: 1 and 0.
    pub fn schedule(&self) -> [u64; 2] {
        match &self.due {
            Due::Every { every, offset } => [every.whole_ticks(), offset.whole_ticks()],
            Due::On(_) => [1, 0],
        }
    }
}

impl<S: Number> Rules<S> {
    /// Seconds in the unit of [`Time::ticks`].
    pub fn unit(&self) -> S {
        self.tick().map_or_else(S::one, |tick| tick.seconds.clone())
    }
}

impl<S> Rules<S> {
    pub fn tick(&self) -> Option<&Time<S>> {
        if let Pace::Tick(tick) = &self.pace { Some(tick) } else { None }
    }

    /// None with a tick.
    pub fn triggers(&self) -> &[Trigger<S>] {
        if let Pace::Triggers(triggers) = &self.pace { triggers } else { &[] }
    }

    /// The `tick`, or the first trigger.
    pub fn pace_span(&self) -> &Span {
        match &self.pace {
            Pace::Tick(tick) => &tick.expr.span,
            Pace::Triggers(triggers) => &triggers[0].span,
        }
    }

    /// The stacks of each buff at the pull.
    pub fn start(&self) -> Vec<u32> {
        self.buffs.iter().map(|buff| buff.start).collect()
    }

    /// Every list of effects, with the buff or proc that has it.
    pub fn lists(&self) -> impl Iterator<Item = (Reads, &[Effect<S>])> {
        let buffs = self.buffs.iter().enumerate().flat_map(|(index, buff)| {
            [&buff.on_max[..], buff.on_expire()].map(|list| (Reads::of_buffs(Set::of(index)), list))
        });
        let procs = self.procs.iter().enumerate().flat_map(|(index, proc)| {
            [&proc.on_proc[..], &proc.on_miss[..]].map(|list| (Reads::of_procs(Set::of(index)), list))
        });
        buffs.chain(procs)
    }

    /// Every effect, whichever list and branch it is on.
    pub fn effects(&self) -> impl Iterator<Item = &Effect<S>> {
        self.lists().flat_map(|(_, list)| flatten(list))
    }

    /// What `expr` reads, directly or through stats.
    pub fn reads(&self, expr: &Expr) -> Reads {
        expr.reads(|stat| self.stat_reads[stat])
    }

    /// What the chance of `proc` reads.
    pub fn read_by(&self, proc: &Proc<S>) -> Reads {
        let of_roll = proc.roll.expressions().into_iter().map(|expr| self.reads(expr));
        of_roll.fold(self.reads(&proc.attempt_chance), Reads::union)
    }

    /// `members`, with all that they read or are changed by, however indirectly. Nothing else can affect them.
    pub fn upstream(&self, mut members: Reads) -> Reads {
        loop {
            let of_procs = members.procs.iter().map(|proc| &self.procs[proc]);
            let of_procs = of_procs.map(|proc| Reads { triggers: proc.triggers(), ..self.read_by(proc) });
            let intervals = members.triggers.iter().filter_map(|trigger| self.triggers()[trigger].every());
            let influences = self.influences.iter().filter(|influence| influence.target.overlaps(members));
            let grown = of_procs
                .chain(intervals.map(|every| self.reads(every)))
                .chain(influences.map(|influence| influence.depends_on))
                .fold(members, Reads::union);
            if grown == members {
                return members;
            }
            members = grown;
        }
    }

    /// Every action of every buff and proc.
    pub fn actions(&self) -> impl Iterator<Item = (usize, &Action<S>, &Span)> {
        self.lists().flat_map(|(_, list)| actions(list))
    }

    /// The time of each `Prolong` and `Shorten` of `buff`.
    fn adjustments(&self, buff: usize) -> Vec<&Time<S>> {
        let on_buff = self.actions().filter(|action| action.0 == buff);
        on_buff
            .filter_map(
                |action| if let Action::Prolong(time) | Action::Shorten(time) = action.1 { Some(time) } else { None },
            )
            .collect()
    }

    /// The duration of `buff`, and every time that can be added to it, taken off it or caps it.
    pub fn times_of(&self, buff: usize) -> Vec<&Time<S>> {
        let Some(timer) = &self.buffs[buff].timer else { return Vec::new() };
        let mut times = [vec![&timer.duration], self.adjustments(buff)].concat();
        if let Refresh::Pandemic(carried) = &timer.refresh {
            times.push(carried);
        }
        if times.len() > 1 || matches!(timer.refresh, Refresh::Extend) {
            times.extend(&timer.max_duration);
        }
        times
    }
}

/// Whether the model is one buff that sets only `duration` and `max_stacks`, and one proc that only rolls a `Chance`
/// or `Ppm` to apply it.
pub fn is_plain<S: Number>(rules: &Rules<S>) -> bool {
    let ([buff], [proc]) = (&rules.buffs[..], &rules.procs[..]) else { return false };
    let Some(timer) = &buff.timer else { return false };
    (rules.tick().is_some() && buff.start == 0 && buff.per_apply == 1 && buff.on_max.is_empty())
        && (matches!(timer.refresh, Refresh::Reset)
            && timer.expiry == Expiry::Together
            && timer.ramp.is_none()
            && timer.on_expire.is_empty())
        && proc.roll.is_memoryless()
        && matches!(&proc.attempt_chance.kind, Kind::Literal(literal) if literal.value == 1.0)
        && (proc.schedule()[0] == 1 && proc.cooldown.ticks.is_zero() && proc.pull_cooldown.ticks.is_zero())
        && (matches!(proc.on_proc[..], [Effect::On { action: Action::Apply(None), .. }]) && proc.on_miss.is_empty())
}
