//! Chains in symbols. Each is first built in floats, which is far quicker, to see that it is small enough.

use num_traits::Zero;
use procchain_builder::BuildError;
use procchain_builder::internal::{ExtraMemory, GoalChain, Part, PartChain};
use procchain_model::Model;
use procchain_model::internal::{Explain, Finish, Rules, count, error_at, rules_of};
use procchain_solver::internal::Columns;

use crate::algebra::elimination::{Workings, too_large};
use crate::algebra::symbolic::Symbolic;
use crate::common::error::Error;
use crate::common::options::Options;

/// The most states before countdowns are condensed.
const MAX_STATES: usize = 1_000_000;

/// The most states whose steps must each be worked out, and not copied from another's.
const MAX_WORKED_STATES: usize = 20_000;

/// Builds the chains for one formula.
pub(super) struct Chains<'a> {
    pub model: &'a Model,
    pub rules: &'a Rules<Symbolic>,
    pub options: &'a Options,
}

impl<'a> Chains<'a> {
    /// With `watch`, it tells when that proc has just fired.
    pub fn of_part(
        &self,
        part: Part,
        watch: Option<usize>,
        workings: &mut Workings,
    ) -> Result<PartChain<Symbolic>, Error> {
        self.check_kind(part)?;
        let extra = ExtraMemory { watch, ..ExtraMemory::default() };
        let in_floats = self
            .limited(MAX_STATES, |options| PartChain::build(self.model, rules_of(self.model), part, extra, options))?;
        if in_floats.rewards.records() > MAX_WORKED_STATES {
            return Err(too_large(&format!("it has {} states", count(in_floats.columns.states()))));
        }
        // Other values of the params may reach states that these do not.
        let most = 4 * in_floats.columns.states() + MAX_WORKED_STATES;
        let extra = ExtraMemory { labels: true, ..extra };
        let chain = self.limited(most, |options| PartChain::build(self.model, self.rules, part, extra, options))?;
        workings.add_chances(&chain.columns);
        Ok(chain)
    }

    pub fn to_goal(
        &self,
        part: Part,
        finish: &'a Finish,
        workings: &mut Workings,
    ) -> Result<GoalChain<Symbolic>, Error> {
        self.check_kind(part)?;
        self.limited(MAX_WORKED_STATES, |options| GoalChain::build(rules_of(self.model), part, finish, &[], options))?;
        let chain =
            self.limited(MAX_WORKED_STATES, |options| GoalChain::build(self.rules, part, finish, &[], options))?;
        workings.add_chances(&chain.columns);
        Ok(chain)
    }

    fn check_kind(&self, part: Part) -> Result<(), Error> {
        let mut procs = part.procs().iter().map(|proc| &self.rules.procs[proc]);
        let (span, reason) = match procs.find(|proc| !proc.roll.is_memoryless()) {
            _ if self.model.has_triggers() => (self.rules.pace_span(), "the model has `triggers` in place of a `tick`"),
            Some(proc) => (&proc.span, "this roll has a memory, unlike `Chance` and `Ppm`"),
            None => return Ok(()),
        };
        Err(error_at(span, "there is no exact formula for this figure").because(reason).into())
    }

    /// What `build` gives within a limit of `most` states.
    fn limited<T>(
        &self,
        most: usize,
        build: impl FnOnce(&procchain_builder::Options) -> Result<T, BuildError>,
    ) -> Result<T, Error> {
        let options = self.options.quiet().builder.for_small_chain(most);
        build(&options).map_err(|fault| match fault.into() {
            Error::TooLarge(_) => too_large(&format!("it passes the limit for {} states", count(options.max_states))),
            other => other,
        })
    }
}

/// The chance of each state a step after `current`.
pub(super) fn step(
    columns: &Columns<Symbolic>,
    current: &[Symbolic],
    workings: &mut Workings,
) -> Result<Vec<Symbolic>, Error> {
    workings.spend(1 + current.len() / 16)?;
    let mut next = vec![Symbolic::zero(); current.len()];
    for (state, chance) in current.iter().enumerate().filter(|(_, chance)| !chance.is_zero()) {
        workings.spend(columns.column(state).0.len())?;
        columns.moves(state).for_each(|(target, step)| next[target] += &(chance.clone() * step));
    }
    Ok(next)
}
