//! How large a model may be. `docs/limits.md` states these for users.

/// The size of a model file.
pub const MAX_MODEL_BYTES: usize = 4 << 20;
/// Brackets within brackets, in the file and in each expression.
pub(crate) const MAX_NESTING: usize = 100;
pub(crate) const MAX_EXPRESSION_BYTES: usize = 20_000;
/// Stats that read a choice, each within the next. Evaluation recurses through all their brackets.
pub(crate) const MAX_ALIAS_DEPTH: usize = 10;
/// Params, and stats.
pub(crate) const MAX_DEFINITIONS: usize = 10_000;
/// Buffs, choices, their options, procs, triggers and gains: a set of any one kind is the bits of a `u128`.
pub(crate) const MAX_MEMBERS: usize = 128;
pub(crate) const MAX_STACKS: u32 = 1_000_000;
/// Cards, and attempts counted by `Pity`.
pub(crate) const MAX_COUNT: u32 = 1_000_000_000;
/// Any one time, in ticks; with triggers, in seconds.
pub const MAX_TICKS: f64 = 1e9;
/// The shortest `every` of a trigger, which must stay well clear of the times that count as one moment.
pub const MIN_INTERVAL: f64 = 1e-6;
/// Effects that one list can set off, through `on_max`.
pub(crate) const MAX_EFFECTS: u64 = 10_000;
/// The times of one `Repeat`.
pub const MAX_REPEATS: u32 = 1000;
/// The times of several, each within the one before, multiplied.
pub(crate) const MAX_NESTED_REPEATS: u64 = 1_000_000;
/// Effects within effects, through `on_max`.
pub(crate) const MAX_EFFECT_DEPTH: u64 = 300;
/// The lowest share of `Prd` but for 0.
pub(crate) const MIN_PRD: f64 = 1e-5;
/// The items that one model wears.
pub(crate) const MAX_ITEMS: usize = 200;
