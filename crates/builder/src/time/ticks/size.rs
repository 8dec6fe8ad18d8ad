//! What multiplies the states of a part, and which of its fields only count down.

use procchain_model::internal::{BadLuck, Effect, Number, Rules, count};

use super::grid::Grid;
use crate::mechanics::Mechanics;
use crate::mechanics::buff::{BuffMechanic, Timing};
use crate::mechanics::proc::ProcMechanic;
use crate::mechanics::roll::RollMechanic;
use crate::mechanics::rppm::RppmMechanic;
use crate::state::Field;

/// A field whose value, while above `per_tick`, affects nothing, and is only lowered by `per_tick`, set to 0 or set to
/// its full length.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Countdown {
    pub field: Field,
    pub per_tick: u64,
}

/// A bad-luck clock. While it runs freely, its value affects nothing but the chance of its own roll.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clock {
    /// That of its proc.
    pub slot: usize,
    pub field: Field,
    /// The lowest value at which it runs freely.
    pub first_free: u64,
}

/// The most clocks to treat so. Each doubles the work on a step that is met only once.
pub(crate) const MAX_CLOCKS: usize = 3;

pub(super) fn clocks<S: Number>(rules: &Rules<S>, mechanics: &Mechanics<Grid<S>>) -> Vec<Clock> {
    let of_proc = |(slot, proc): (usize, &ProcMechanic<Grid<S>>)| {
        let RollMechanic::Rppm(rppm) = &proc.roll else { return None };
        let written = rules.procs[proc.index].roll.as_rppm()?;
        let clock = Clock { slot, field: rppm.clock, first_free: rppm.scale.per_tick + 1 };
        // A rate that reads other procs differs from one outcome to the next.
        (rppm.runs_freely(clock.first_free) && rules.reads(&written.rate).procs.is_empty()).then_some(clock)
    };
    mechanics.procs.iter().enumerate().filter_map(of_proc).take(MAX_CLOCKS).collect()
}

/// Something that multiplies the states, and by how much at most.
pub(crate) struct Factor {
    pub what: String,
    pub values: f64,
    /// Whether it takes about that many values whenever it is in use.
    pub is_tight: bool,
}

impl Factor {
    pub(super) fn new(values: f64, what: String) -> Self {
        Self { what, values, is_tight: false }
    }
}

pub(super) fn countdowns<S: Number>(rules: &Rules<S>, mechanics: &Mechanics<Grid<S>>) -> Vec<Countdown> {
    let of_buff = |buff: &BuffMechanic<Grid<S>>| {
        let Timing::Shared(timer) = &buff.timing else { return None };
        let has_ramp = rules.buffs[buff.index].timer.as_ref()?.ramp.is_some();
        (rules.times_of(buff.index).len() == 1 && !has_ramp && !mechanics.timers_read.buffs.contains(buff.index))
            .then_some(Countdown { field: timer.left, per_tick: timer.scale.per_tick })
    };
    let is_cut_short = |index: usize| {
        rules.effects().any(|effect| matches!(effect, Effect::Ready { proc, by: Some(_), .. } if *proc == index))
    };
    let cooldowns =
        mechanics.procs.iter().filter(|proc| proc.wait.is_used() && !proc.is_read && !is_cut_short(proc.index));
    let cooldowns = cooldowns.map(|proc| Countdown { field: proc.wait, per_tick: 1 });
    mechanics.buffs.iter().filter_map(of_buff).chain(cooldowns).collect()
}

pub(super) fn factors<S: Number>(rules: &Rules<S>, mechanics: &Mechanics<Grid<S>>) -> Vec<Factor> {
    let buffs = mechanics.buffs.iter().map(|buff| of_buff(&rules.buffs[buff.index].name, buff));
    buffs.chain(mechanics.procs.iter().flat_map(|proc| of_proc(&rules.procs[proc.index].name, proc))).collect()
}

fn of_buff<S: Number>(name: &str, buff: &BuffMechanic<Grid<S>>) -> Factor {
    let stacks = buff.max_stacks;
    match &buff.timing {
        Timing::Never => Factor::new(stacks as f64 + 1.0, format!("the stacks of `{name}`")),
        Timing::Independent { cap, scale, .. } => {
            let times = scale.values(*cap) as u64;
            // The ways to give at most `stacks` stacks one of `times` timers each.
            let ways = (1..=stacks.min(times)).map(|k| (stacks.max(times) + k) as f64 / k as f64).product();
            Factor::new(
                ways,
                format!("the {} independent timers of `{name}`, of {} ticks each", count(stacks), count(times)),
            )
        }
        Timing::Shared(timer) => {
            let levels = if stacks > 1 { format!(" at each of {} stack counts", count(stacks)) } else { String::new() };
            Factor {
                what: format!("the timer of `{name}`{levels}{}", timer.scale.remark()),
                values: stacks as f64 * timer.scale.values(timer.cap) + 1.0,
                // Times with no common unit leave a new remainder at each refresh.
                is_tight: timer.scale.rounded,
            }
        }
    }
}

fn of_proc<S: Number>(name: &str, proc: &ProcMechanic<Grid<S>>) -> Vec<Factor> {
    // On a finer grid, a cooldown has one run of values from the pull and one from a proc.
    let per_tick = proc.scale.per_tick;
    let waits = proc.longest_wait.div_ceil(per_tick) * per_tick.min(2);
    let mut factors = vec![Factor::new(waits as f64 + 1.0, format!("the cooldown of `{name}`"))];
    match &proc.roll {
        RollMechanic::Memoryless => {}
        RollMechanic::Rppm(rppm) => factors.extend(of_rppm(name, rppm)),
        RollMechanic::Pity { most, .. } => {
            factors.push(Factor::new(*most as f64 + 1.0, format!("the count of misses of `{name}`")))
        }
        RollMechanic::Deck { successes, cards, .. } => factors.push(Factor {
            what: format!("the deck of `{name}`"),
            values: ((successes + 1) * (cards - successes + 1) - 1) as f64,
            is_tight: true,
        }),
    }
    factors
}

fn of_rppm<S: Number>(name: &str, rppm: &RppmMechanic<Grid<S>>) -> impl Iterator<Item = Factor> {
    let per_tick = rppm.scale.per_tick;
    // A clock that rises a tick at a time has one run of values from the pull, and one from a proc.
    let values =
        |most: u64, start: u64| (most / per_tick + 2) as f64 * if start.is_multiple_of(per_tick) { 1.0 } else { 2.0 };
    let phases = if rppm.is_held.is_used() { 2.0 } else { 1.0 };
    let gap =
        Factor::new(phases * values(rppm.max_gap, rppm.pull_gap), format!("the time since `{name}` last attempted"));
    let what = format!("the bad-luck clock of `{name}`");
    let clock = match rppm.bad_luck {
        BadLuck::Off => None,
        BadLuck::Clock => Some(Factor::new(values(rppm.most_clock, rppm.pull_clock), what)),
        BadLuck::Accumulated => Some(Factor::new(rppm.most_clock as f64 + 1.0, what + &rppm.scale.remark())),
    };
    [gap].into_iter().chain(clock)
}
