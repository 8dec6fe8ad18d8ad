//! A checked model with its constants evaluated. `docs/language.md` gives the meaning of every field.

use crate::amount::{Amount, Argument};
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
    /// The params that times, counts and other fixed fields read, with repeats.
    pub(crate) read_by_constants: Vec<usize>,
    pub pace: Pace<S>,
    pub stats: Vec<Named>,
    /// Each stat comes after those that it reads.
    pub stat_order: Vec<usize>,
    pub(crate) stat_reads: Vec<Reads>,
    pub buffs: Vec<Buff<S>>,
    /// None with triggers.
    pub choices: Vec<Choice>,
    pub procs: Vec<Proc<S>>,
    /// The name of each gain.
    pub gains: Vec<String>,
    /// Several may add to one gain.
    pub flows: Vec<Flow>,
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
    /// The buff that must be up for its timer to run. It then has an `every`, and an `offset` of 0 that means nothing.
    pub during: Option<usize>,
    pub weapon_speed: Option<Expr>,
}

/// What makes a trigger fire, besides `Fire`.
#[derive(Debug, Clone)]
pub enum Timing<S> {
    Never,
    Even { every: Expr, offset: Time<S> },
    Cast { every: Expr, offset: Time<S> },
    Random { every: Expr },
}

impl<S> Trigger<S> {
    pub fn every(&self) -> Option<&Expr> {
        match &self.timing {
            Timing::Never => None,
            Timing::Even { every, .. } | Timing::Cast { every, .. } | Timing::Random { every } => Some(every),
        }
    }

    /// The `offset` of its timer, if it keeps a beat: it is `Even` or `Cast`.
    pub fn offset(&self) -> Option<&Time<S>> {
        match &self.timing {
            Timing::Even { offset, .. } | Timing::Cast { offset, .. } => Some(offset),
            Timing::Never | Timing::Random { .. } => None,
        }
    }

    pub fn is_random(&self) -> bool {
        matches!(self.timing, Timing::Random { .. })
    }
}

/// A gain that grows all the time.
#[derive(Debug, Clone)]
pub struct Flow {
    pub gain: usize,
    pub per_second: Expr,
}

#[derive(Debug, Clone, Copy)]
pub struct GainSite {
    pub gain: usize,
    /// The proc or buff whose list it is in, and what its amount and conditions read.
    pub depends_on: Reads,
    /// Those of these whose timers are read.
    pub timers: Reads,
}

#[derive(Debug, Clone, Copy)]
pub struct Influence {
    pub target: Reads,
    /// The proc or buff whose list the effect is in, and what its conditions and amounts read.
    pub depends_on: Reads,
    /// Those of these whose timers are read.
    pub timers: Reads,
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
    pub refresh: Refresh,
    pub max_duration: Option<Time<S>>,
    pub expiry: Expiry,
    pub ramp: Option<Ramp<S>>,
    pub on_expire: Vec<Effect<S>>,
    /// `None` if the field is left out, which an empty list is not.
    pub on_stack_expire: Option<Vec<Effect<S>>>,
}

#[derive(Debug, Clone)]
pub enum Refresh {
    Reset,
    Keep,
    Extend,
    /// With the place of the word, to blame for the time that it carries over.
    Pandemic(Span),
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
pub struct Choice {
    pub name: String,
    pub span: Span,
    /// The label of each.
    pub options: Vec<String>,
    /// For each option, its condition, unless it is always allowed.
    pub allowed: Vec<Option<Expr>>,
    pub rule: Expr,
}

impl Choice {
    /// What making it evaluates.
    pub fn expressions(&self) -> impl Iterator<Item = &Expr> {
        self.allowed.iter().flatten().chain([&self.rule])
    }
}

#[derive(Debug, Clone)]
pub struct Proc<S> {
    pub name: String,
    pub span: Span,
    pub roll: Roll<S>,
    pub due: Due<S>,
    pub attempt_chance: Expr,
    /// Never a `Between`.
    pub cooldown: Argument<Time<S>>,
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

    pub fn on_stack_expire(&self) -> &[Effect<S>] {
        self.timer.as_ref().and_then(|timer| timer.on_stack_expire.as_deref()).unwrap_or_default()
    }

    /// Whether a stack that times out can set off effects.
    pub fn acts_on_expiry(&self) -> bool {
        !(self.on_expire().is_empty() && self.on_stack_expire().is_empty())
    }
}

impl<S> Proc<S> {
    /// The triggers that it is `on`; none with a tick.
    pub fn triggers(&self) -> Set {
        if let Due::On(triggers) = self.due { triggers } else { Set::default() }
    }

    /// What an attempt evaluates, with the cooldown that it may start.
    pub(crate) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let cooldown = self.cooldown.varying().into_iter().flat_map(Amount::expressions);
        self.roll.expressions().into_iter().chain([&self.attempt_chance]).chain(cooldown)
    }

    /// The buffs and procs whose timers an attempt reads.
    pub fn timers(&self) -> Reads {
        self.expressions().map(Expr::timers).collect()
    }

    /// Whether an attempt reads a timer or a choice, which the stacks do not tell.
    pub fn reads_gauges(&self) -> bool {
        self.expressions().any(|expr| !expr.gauges().is_empty())
    }
}

impl<S: Number> Proc<S> {
    /// Whether its cooldown is sure to be no longer than so many `ticks`.
    pub fn is_ready_within(&self, ticks: f64) -> bool {
        self.cooldown.fixed().is_some_and(|cooldown| cooldown.ticks.approx() <= ticks)
    }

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
            [&buff.on_max[..], buff.on_stack_expire(), buff.on_expire()]
                .map(|list| (Reads::of_buffs(Set::of(index)), list))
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

    /// Every action of every buff and proc.
    pub fn actions(&self) -> impl Iterator<Item = (usize, &Action<S>, &Span)> {
        self.lists().flat_map(|(_, list)| actions(list))
    }

    /// The seconds of each `ApplyFor` of `buff`.
    pub fn other_durations(&self, buff: usize) -> impl Iterator<Item = &Argument<Time<S>>> {
        self.actions()
            .filter(move |action| action.0 == buff && action.1.is_apply())
            .filter_map(|action| action.1.seconds())
    }
}

impl<S: Number> Rules<S> {
    /// The duration of `buff`, and every fixed time that can stand in for it, be added to it, be taken off it or cap
    /// it.
    pub fn times_of(&self, buff: usize) -> Vec<Time<S>> {
        let Some(timer) = &self.buffs[buff].timer else { return Vec::new() };
        let of_actions = || self.actions().filter(|action| action.0 == buff).filter_map(|action| action.1.seconds());
        let mut times = vec![timer.duration.clone()];
        times.extend(of_actions().filter_map(Argument::fixed).cloned());
        if let Refresh::Pandemic(word) = &timer.refresh {
            let durations = [&timer.duration].into_iter().chain(self.other_durations(buff).filter_map(Argument::fixed));
            times.extend(durations.map(|duration| duration.pandemic_window().blamed_on(word)));
        }
        if of_actions().next().is_some() || matches!(timer.refresh, Refresh::Extend | Refresh::Pandemic(_)) {
            times.extend(timer.max_duration.clone());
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
            && !buff.acts_on_expiry())
        && (proc.roll.is_memoryless() && !proc.reads_gauges() && rules.choices.is_empty())
        && matches!(&proc.attempt_chance.kind, Kind::Literal(literal) if literal.value == 1.0)
        && (proc.schedule()[0] == 1 && proc.is_ready_within(0.0) && proc.pull_cooldown.ticks.is_zero())
        && (matches!(proc.on_proc[..], [Effect::On { action: Action::Apply { stacks: None, seconds: None }, .. }])
            && proc.on_miss.is_empty())
}
