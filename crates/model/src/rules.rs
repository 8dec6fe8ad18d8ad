//! A checked model with its constants evaluated. `docs/language.md` gives the meaning of every field.

use crate::Diagnostic;
use crate::expr::{Expr, Kind, Reads};
use crate::number::Number;
use crate::source::Span;

/// Seconds at which the clock of bad-luck protection stops.
pub const BAD_LUCK_CAP: u64 = 1000;

/// Everything that decides a model's behaviour, in the arithmetic `S`.
#[derive(Debug, Clone)]
pub struct Rules<S> {
    pub params: Vec<Named>,
    pub(crate) param_values: Vec<Result<S, Diagnostic>>,
    pub tick: Time<S>,
    pub stats: Vec<Named>,
    /// Each stat comes after those that it reads.
    pub stat_order: Vec<usize>,
    pub(crate) stat_reads: Vec<Reads>,
    pub buffs: Vec<Buff<S>>,
    pub procs: Vec<Proc<S>>,
}

/// A param or a stat.
#[derive(Debug, Clone)]
pub struct Named {
    pub name: String,
    pub expr: Expr,
}

#[derive(Debug, Clone)]
pub struct Time<S> {
    pub seconds: S,
    /// Made whole where it nearly is.
    pub ticks: S,
    pub expr: Expr,
}

impl<S: Number> Time<S> {
    pub fn whole_ticks(&self) -> u64 {
        self.ticks.approx().floor() as u64
    }

    pub fn ticks_rounded_up(&self) -> u64 {
        self.ticks.approx().ceil() as u64
    }

    pub fn is_whole(&self) -> bool {
        self.whole_ticks() == self.ticks_rounded_up()
    }
}

#[derive(Debug, Clone)]
pub struct Buff<S> {
    pub name: String,
    pub span: Span,
    pub max_stacks: u32,
    pub max_stacks_expr: Expr,
    /// At most `max_stacks`.
    pub per_apply: u32,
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
    pub every: Time<S>,
    pub offset: Time<S>,
    pub attempt_chance: Expr,
    pub cooldown: Time<S>,
    pub pull_cooldown: Time<S>,
    pub on_proc: Vec<Effect<S>>,
    pub on_miss: Vec<Effect<S>>,
}

/// `Prd` is a `Pity` with its constant solved.
#[derive(Debug, Clone)]
pub enum Roll<S> {
    Chance(Expr),
    Ppm { rate: Expr, weapon_speed: Expr },
    Rppm(Box<Rppm<S>>),
    Pity(Pity<S>),
    Deck { successes: u32, cards: u32 },
}

#[derive(Debug, Clone)]
pub struct Rppm<S> {
    pub rate: Expr,
    pub bad_luck: BadLuck,
    pub max_gap: Time<S>,
    pub pull_gap: Time<S>,
    pub pull_since_proc: Time<S>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum BadLuck {
    Off,
    Clock,
    Accumulated,
}

#[derive(Debug, Clone)]
pub struct Pity<S> {
    pub base: S,
    pub step: S,
    pub step_after: S,
    pub ceiling: S,
    pub certain_at: Option<u32>,
    pub pull_misses: u32,
    /// For `Prd`, the share of attempts that succeed.
    pub share: Option<S>,
}

#[derive(Debug, Clone)]
pub enum Effect<S> {
    On { buff: usize, action: Action<S>, span: Span },
    OneOf(Vec<Effect<S>>),
    All(Vec<Effect<S>>),
}

#[derive(Debug, Clone)]
pub enum Action<S> {
    Apply,
    Spend,
    Clear,
    Prolong(Time<S>),
}

/// Every `(buff, action, place)` in `effects`, whichever branch it is on.
pub fn actions<S>(effects: &[Effect<S>]) -> Vec<(usize, &Action<S>, &Span)> {
    let of_effect = |effect| match effect {
        &Effect::On { buff, ref action, ref span } => vec![(buff, action, span)],
        Effect::OneOf(effects) | Effect::All(effects) => actions(effects),
    };
    effects.iter().flat_map(of_effect).collect()
}

impl<S> Buff<S> {
    pub fn on_expire(&self) -> &[Effect<S>] {
        self.timer.as_ref().map_or(&[], |timer| &timer.on_expire)
    }

    /// Everything that this buff can do to buffs.
    pub fn actions(&self) -> Vec<(usize, &Action<S>, &Span)> {
        [actions(&self.on_max), actions(self.on_expire())].concat()
    }
}

impl<S> Proc<S> {
    /// Everything that this proc can do to buffs.
    pub fn actions(&self) -> Vec<(usize, &Action<S>, &Span)> {
        [actions(&self.on_proc), actions(&self.on_miss)].concat()
    }
}

impl<S> Rules<S> {
    /// The buffs and procs that `expr` reads, directly or through stats.
    pub fn reads(&self, expr: &Expr) -> Reads {
        expr.reads(|stat| self.stat_reads[stat])
    }

    /// The buffs and procs that decide whether `proc` fires.
    pub fn read_by(&self, proc: &Proc<S>) -> Reads {
        self.reads(&proc.attempt_chance).union(match &proc.roll {
            Roll::Chance(chance) => self.reads(chance),
            Roll::Ppm { rate, weapon_speed } => self.reads(rate).union(self.reads(weapon_speed)),
            Roll::Rppm(rppm) => self.reads(&rppm.rate),
            Roll::Pity(_) | Roll::Deck { .. } => Reads::default(),
        })
    }

    /// Every action of every buff and proc.
    pub fn actions(&self) -> impl Iterator<Item = (usize, &Action<S>, &Span)> {
        self.buffs.iter().flat_map(Buff::actions).chain(self.procs.iter().flat_map(Proc::actions))
    }

    /// The time of each `Prolong` of `buff`.
    pub fn prolongs(&self, buff: usize) -> Vec<&Time<S>> {
        let on_buff = self.actions().filter(|action| action.0 == buff);
        on_buff.filter_map(|action| if let Action::Prolong(time) = action.1 { Some(time) } else { None }).collect()
    }

    /// The duration of `buff`, and every time that can be added to it or caps it.
    pub fn times_of(&self, buff: usize) -> Vec<&Time<S>> {
        let Some(timer) = &self.buffs[buff].timer else { return Vec::new() };
        let mut times = [vec![&timer.duration], self.prolongs(buff)].concat();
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
    (buff.per_apply == 1 && buff.on_max.is_empty())
        && (matches!(timer.refresh, Refresh::Reset)
            && timer.expiry == Expiry::Together
            && timer.ramp.is_none()
            && timer.on_expire.is_empty())
        && matches!(proc.roll, Roll::Chance(_) | Roll::Ppm { .. })
        && matches!(&proc.attempt_chance.kind, Kind::Literal(literal) if literal.value == 1.0)
        && (proc.every.ticks.is_one() && proc.cooldown.ticks.is_zero() && proc.pull_cooldown.ticks.is_zero())
        && (matches!(proc.on_proc[..], [Effect::On { action: Action::Apply, .. }]) && proc.on_miss.is_empty())
}

impl<S: Number> Rppm<S> {
    /// The time since the last attempt, as the pull counts it.
    pub fn gap_at_pull(&self) -> &Time<S> {
        if self.pull_gap.ticks < self.max_gap.ticks { &self.pull_gap } else { &self.max_gap }
    }
}
