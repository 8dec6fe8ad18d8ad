//! Parts of a model that can be solved without the rest.

use procchain_model::internal::{Reads, Rules, Set};

/// Some buffs, choices, procs and triggers, with all that they read or are changed by.
///
/// The rest of the model cannot affect a part, so it is a chain of its own. Parts that share nothing are independent at
/// any given time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Part(Reads);

impl Part {
    /// The whole model.
    pub fn whole<S>(rules: &Rules<S>) -> Self {
        let [buffs, choices, procs, triggers] =
            [rules.buffs.len(), rules.choices.len(), rules.procs.len(), rules.triggers().len()]
                .map(|members| (0..members).collect());
        Self(Reads { buffs, choices, procs, triggers })
    }

    /// The smallest part that holds `members`.
    pub fn around<S>(rules: &Rules<S>, members: Reads) -> Self {
        Self(rules.upstream(members))
    }

    /// The smallest part that holds `buffs`.
    pub fn around_buffs<S>(rules: &Rules<S>, buffs: Set) -> Self {
        Self::around(rules, Reads::of_buffs(buffs))
    }

    /// The smallest part that holds `proc`.
    pub fn around_proc<S>(rules: &Rules<S>, proc: usize) -> Self {
        Self::around(rules, Reads::of_procs(Set::of(proc)))
    }

    /// Its buffs.
    pub fn buffs(self) -> Set {
        self.0.buffs
    }

    /// Its choices.
    pub fn choices(self) -> Set {
        self.0.choices
    }

    /// Its procs.
    pub fn procs(self) -> Set {
        self.0.procs
    }

    /// Its triggers.
    pub fn triggers(self) -> Set {
        self.0.triggers
    }

    /// Those of its buffs and procs whose timers are read within it.
    pub fn timers_read<S>(self, rules: &Rules<S>) -> Reads {
        rules.timers_read_within(self.0)
    }

    /// How many buffs, procs and triggers it has.
    pub fn members(self) -> usize {
        self.buffs().len() + self.procs().len() + self.triggers().len()
    }

    /// Both parts as one.
    pub fn union(self, other: Self) -> Self {
        Self(self.0.union(other.0))
    }

    /// Whether all of `other` is in this part.
    pub fn includes(self, other: Self) -> bool {
        self.holds(other.0)
    }

    /// Whether all of `members` are in this part.
    pub fn holds(self, members: Reads) -> bool {
        self.0.union(members) == self.0
    }

    /// Whether the parts share a member.
    pub fn overlaps(self, other: Self) -> bool {
        self.0.overlaps(other.0)
    }
}
