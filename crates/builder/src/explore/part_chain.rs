//! The chain of one part of a model, with what happens in each state.

use procchain_model::Model;
use procchain_model::internal::{Number, Rules, rules_of};
use procchain_solver::internal::{Columns, matrix_of};

use crate::chain::{Describe, StateView};
use crate::explore::instants::{self as explorer, Keys, Stop};
use crate::explore::oversize;
use crate::explore::rewards::Profiles;
use crate::part::Part;
use crate::time::ticks::{Extras, Machine};
use crate::{BuildError, Chain, Options};

/// The states of a part that can be reached. State 0 is the one before the pull.
pub struct PartChain<S> {
    /// The transitions.
    pub columns: Columns<S>,
    /// What holds in each state, and what is expected at the instant after it.
    pub profiles: Profiles<S>,
    /// For each state, whether the proc that [`Extras`] watches has just fired. Empty if none is watched.
    pub just_fired: Vec<bool>,
}

impl<S: Number> PartChain<S> {
    /// `rules` are those of `model`, in either arithmetic.
    pub fn build(
        model: &Model,
        rules: &Rules<S>,
        part: Part,
        extras: Extras,
        options: &Options,
    ) -> Result<Self, BuildError> {
        let machine = Machine::new(rules, part, extras)?;
        let (columns, profiles, keys) = explore(model, rules, &machine, options)?;
        let just_fired = extras
            .watch
            .map(|_| keys.by_column().chunks(machine.words).map(|state| machine.just_fired(state)).collect());
        Ok(Self { columns, profiles, just_fired: just_fired.unwrap_or_default() })
    }
}

impl PartChain<f64> {
    /// The smallest chain that tells when `proc` has just fired.
    pub fn watching(model: &Model, proc: usize, options: &Options) -> Result<Self, BuildError> {
        let (rules, extras) = (rules_of(model), Extras { watch: Some(proc), period: None });
        Self::build(model, rules, Part::around_proc(rules, proc), extras, options)
    }
}

/// The labelled chain of one part of a model.
pub fn chain_of_part(model: &Model, part: Part, options: &Options) -> Result<Chain, BuildError> {
    let machine = Machine::new(rules_of(model), part, Extras::default())?;
    let (columns, _, keys) = explore(model, rules_of(model), &machine, options)?;
    Ok(Chain::new(matrix_of(columns), 0, PackedStates { machine, words: keys.by_column() }))
}

fn explore<S: Number>(
    model: &Model,
    rules: &Rules<S>,
    machine: &Machine<S>,
    options: &Options,
) -> Result<(Columns<S>, Profiles<S>, Keys), BuildError> {
    oversize::check_known(model, rules, machine, options)?;
    explorer::explore(rules, machine, options, &|| oversize::estimate(model, machine)).map_err(|stop| match stop {
        Stop::Failed(error) => error,
        Stop::Passed(limit) => oversize::explain(model, machine, limit, options),
    })
}

struct PackedStates {
    machine: Machine<f64>,
    words: Vec<u64>,
}

impl PackedStates {
    fn of(&self, state: usize) -> &[u64] {
        &self.words[state * self.machine.words..][..self.machine.words]
    }
}

impl Describe for PackedStates {
    fn label(&self, state: usize) -> String {
        self.machine.label(self.of(state))
    }

    fn view(&self, state: usize) -> StateView {
        self.machine.view(self.of(state))
    }
}
