//! Functions of the state that say how much a draw matters: a buff's stacks and time left, a roll's memory, a cooldown.
//!
//! A feature has one or more *rows* of four controls. It gives each state a row, and a place x from -1 to 1 within it.
//! A draw's innovation goes into that row's controls times 1, x, x² and x³, so the weights of a row make a cubic.

use std::hint::select_unpredictable;

use procchain_model::internal::{BOOST_FROM, Refresh, Rules};

use crate::engine::{Counter, State, greater, lesser};
use crate::scale::{longest_cooldown, longest_duration};

pub(super) type Row = [f64; 4];

/// Some rows, and which of their controls are used.
#[derive(Default)]
pub(super) struct Shape {
    rows: usize,
    /// Counted through all the rows.
    used: Vec<usize>,
}

impl Shape {
    /// From how many controls of each row are used.
    pub fn new(counts: &[usize]) -> Self {
        let firsts = (0..).step_by(Row::default().len());
        Self { rows: counts.len(), used: firsts.zip(counts).flat_map(|(first, count)| first..first + count).collect() }
    }

    pub fn empty_rows(&self) -> Vec<Row> {
        vec![Row::default(); self.rows]
    }

    /// The controls of `rows` that are used.
    pub fn in_use(&self, rows: &[Row]) -> Vec<f64> {
        self.used.iter().map(|&place| rows.as_flattened()[place]).collect()
    }
}

/// How finely the features are cut.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    /// The most rows for the stack counts of a buff that is up.
    pub stack_levels: u32,
    /// How many controls of each row are used.
    pub powers: usize,
}

#[derive(Clone, Copy)]
enum Kind {
    /// A row for the buff down, and then one over the time left for each level of stacks. The cap has its own.
    Timed {
        levels_per_stack: f64,
        duration: f64,
    },
    /// A row for each stack count.
    FewStacks,
    /// A row for the buff down, and one over the stacks.
    ManyStacks,
    /// Two rows over the time of bad luck.
    Streak,
    /// Two rows over the misses or the cards.
    Misses,
    Cooldown,
}

/// A function of the state, cut into rows.
#[derive(Clone, Copy)]
pub(super) struct Feature {
    kind: Kind,
    /// The buff or proc that it reads.
    member: usize,
    /// The first of its rows, once they have been handed out.
    first: usize,
    rows: u32,
    powers: usize,
    /// One over the range of a row.
    scale: f64,
}

impl Feature {
    fn new(kind: Kind, member: usize, rows: u32, range: f64, resolution: Resolution) -> Self {
        Self { kind, member, first: 0, rows, powers: resolution.powers, scale: range.recip() }
    }

    /// The same feature, with its rows from `first` on.
    pub fn at(self, first: usize) -> Self {
        Self { first, ..self }
    }

    /// For each of its rows, how many controls are used.
    pub fn shape(&self) -> impl Iterator<Item = usize> {
        (0..self.rows).map(|row| match self.kind {
            Kind::FewStacks => 1,
            Kind::Timed { .. } | Kind::ManyStacks if row == 0 => 1,
            _ => self.powers,
        })
    }

    pub fn of_buff(rules: &Rules<f64>, buff: usize, resolution: Resolution) -> Self {
        let cap = rules.buffs[buff].max_stacks;
        let Some(timer) = &rules.buffs[buff].timer else {
            let (kind, rows) = if cap <= 12 { (Kind::FewStacks, cap + 1) } else { (Kind::ManyStacks, 2) };
            return Self::new(kind, buff, rows, cap.into(), resolution);
        };
        let duration = longest_duration(rules, buff).unwrap_or(timer.duration.ticks);
        let levels = cap.min(resolution.stack_levels);
        let longest = if matches!(timer.refresh, Refresh::Pandemic(_)) { 1.3 * duration } else { duration };
        let levels_per_stack = (f64::from(levels - 1) + 1e-9) / f64::from(cap.max(2) - 1);
        Self::new(
            Kind::Timed { levels_per_stack, duration },
            buff,
            1 + levels,
            timer.max_duration.as_ref().map_or(longest, |cap| cap.ticks),
            resolution,
        )
    }

    /// `rate` is the usual one of an `Rppm` roll, in a unit of time.
    pub fn of_memory(rules: &Rules<f64>, proc: usize, rate: f64, resolution: Resolution) -> Option<Self> {
        let roll = &rules.procs[proc].roll;
        if roll.is_protected() && rate > 0.0 {
            return Some(Self::new(Kind::Streak, proc, 2, BOOST_FROM / rate, resolution));
        }
        Some(Self::new(Kind::Misses, proc, 2, roll.counted_attempts()? / 2.0, resolution))
    }

    pub fn of_cooldown(rules: &Rules<f64>, proc: usize, resolution: Resolution) -> Option<Self> {
        let cooldown = longest_cooldown(rules, proc);
        (cooldown > 0.0).then(|| Self::new(Kind::Cooldown, proc, 1, cooldown, resolution))
    }

    /// The share of a draw's effect that comes within the `time_left` in a fight.
    #[inline(always)]
    pub fn share_in_time(&self, state: &State, time_left: f64) -> f64 {
        match self.kind {
            Kind::Timed { duration, .. } if time_left < duration => {
                let buff = &state.buffs[self.member];
                let left = if buff.stacks == 0 { 0.0 } else { buff.end - state.now };
                lesser(greater(time_left - left, 0.0) / greater(duration - left, f64::MIN_POSITIVE), 1.0)
            }
            Kind::Streak => lesser(time_left * self.scale * BOOST_FROM, 1.0),
            _ => 1.0,
        }
    }

    /// Adds `innovation` to one of `rows`.
    #[inline(always)]
    pub fn add(&self, state: &State, innovation: f64, rows: &mut [Row]) {
        let (row, x) = if let Kind::Timed { levels_per_stack, .. } = self.kind {
            let buff = &state.buffs[self.member];
            let level = if levels_per_stack >= 1.0 {
                buff.stacks
            } else {
                ((f64::from(buff.stacks) - 1.0) * levels_per_stack + 1.0) as u32
            };
            // The row for a buff that is down uses only its first control, so any x will do there.
            (select_unpredictable(buff.stacks == 0, 0, level), (buff.end - state.now) * self.scale)
        } else if let Kind::Streak = self.kind {
            second_row_past_one(state.procs[self.member].streak(state.now) * self.scale)
        } else {
            self.locate_rarer_kind(state)
        };
        let x = 2.0 * lesser(x, 1.0) - 1.0;
        let controls = &mut rows[self.first + row as usize];
        let square = x * x;
        let added = [innovation, innovation * x, innovation * square, innovation * x * square];
        *controls = std::array::from_fn(|power| controls[power] + added[power]);
    }

    #[inline]
    fn locate_rarer_kind(&self, state: &State) -> (u32, f64) {
        match self.kind {
            Kind::FewStacks => (state.buffs[self.member].stacks, 0.0),
            Kind::ManyStacks => {
                (state.buffs[self.member].stacks.min(1), f64::from(state.buffs[self.member].stacks) * self.scale)
            }
            Kind::Misses => second_row_past_one(match state.procs[self.member].counter {
                Counter::Pity { misses, .. } => misses as f64 * self.scale,
                Counter::Deck { cards_left, .. } => f64::from(cards_left) * self.scale,
                Counter::None | Counter::Accumulated(_) => 0.0,
            }),
            _ => (0, greater(state.procs[self.member].ready_at - state.now, 0.0) * self.scale),
        }
    }
}

#[inline(always)]
fn second_row_past_one(place: f64) -> (u32, f64) {
    let row = u32::from(place > 1.0);
    (row, place - f64::from(row))
}
