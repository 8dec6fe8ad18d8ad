//! Sets of buffs, choices, procs and triggers together.

use crate::set::Set;

/// Some buffs, choices, procs and triggers, such as those that an expression depends on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Reads {
    pub buffs: Set,
    pub choices: Set,
    pub procs: Set,
    pub triggers: Set,
}

impl Reads {
    pub fn of_buffs(buffs: Set) -> Self {
        Self { buffs, ..Self::default() }
    }

    pub fn of_choices(choices: Set) -> Self {
        Self { choices, ..Self::default() }
    }

    pub fn of_procs(procs: Set) -> Self {
        Self { procs, ..Self::default() }
    }

    pub fn of_triggers(triggers: Set) -> Self {
        Self { triggers, ..Self::default() }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            buffs: self.buffs | other.buffs,
            choices: self.choices | other.choices,
            procs: self.procs | other.procs,
            triggers: self.triggers | other.triggers,
        }
    }

    pub fn overlaps(self, other: Self) -> bool {
        let shared = (self.buffs & other.buffs) | (self.choices & other.choices) | (self.procs & other.procs);
        !(shared | (self.triggers & other.triggers)).is_empty()
    }

    /// Without the triggers. Reading a trigger's name tells only which one is firing, and depends on no timer.
    pub fn of_state(self) -> Self {
        Self { triggers: Set::default(), ..self }
    }

    pub fn is_empty(self) -> bool {
        self == Self::default()
    }
}

/// Their union.
impl FromIterator<Reads> for Reads {
    fn from_iter<I: IntoIterator<Item = Self>>(all: I) -> Self {
        all.into_iter().fold(Self::default(), Self::union)
    }
}
