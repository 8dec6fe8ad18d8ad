//! The chain of one part of a model, with what happens in each state.

use procchain_model::Model;
use procchain_model::internal::{Number, Rules, rules_of};
use procchain_solver::internal::{Columns, matrix_of};
use rustc_hash::FxHashMap;

use super::instants::{self as search, Keys};
use super::limits::Stop;
use super::rewards::Rewards;
use super::{forecast, oversize};
use crate::chain::{Chain, Describe, StateView};
use crate::error::BuildError;
use crate::options::Options;
use crate::part::Part;
use crate::refusals::Sought;
use crate::time::ticks::{ExtraMemory, Instants};

/// So few states that their order does not matter to the cache.
const CACHED_STATES: usize = 20_000;

/// A state, by its number, in words.
pub type Labels = Box<dyn Fn(usize) -> String + Send + Sync>;

/// The states of a part that can be reached. State 0 is the one before the pull.
pub struct PartChain<S> {
    /// The part.
    pub part: Part,
    /// The transitions.
    pub columns: Columns<S>,
    /// What holds in each state, and what is expected at the instant after it.
    pub rewards: Rewards<S>,
    /// For each state, whether the proc that [`ExtraMemory`] watches has just fired. Empty if none is watched.
    pub just_fired: Vec<bool>,
    /// For each state, its ticks of bad luck by the clock that runs longest. Empty if there is none, or if the chain is
    /// small.
    pub ages: Vec<u32>,
    /// Each state in words, if [`ExtraMemory`] asked for that.
    pub labels: Option<Labels>,
}

impl<S: Number> PartChain<S> {
    /// `rules` are those of `model`, in either arithmetic.
    pub fn build(
        model: &Model,
        rules: &Rules<S>,
        part: Part,
        extra: ExtraMemory,
        options: &Options,
    ) -> Result<Self, BuildError> {
        let instants = Instants::new(rules, part, extra)?;
        let (columns, rewards, keys) = explore(model, rules, &instants, options)?;
        let just_fired = extra.watch.map(|_| keys.map(|state| instants.mechanics.just_fired(state)));
        let slowest = instants.slowest_clock().filter(|_| columns.states() > CACHED_STATES);
        let oldest = columns.states() as u64;
        let ages =
            slowest.map(|rppm| keys.map(|state| (rppm.unlucky_for(state) / rppm.scale.per_tick).min(oldest) as u32));
        let labels = extra.labels.then(|| -> Labels {
            let rules = rules.clone();
            let words = keys.by_column();
            Box::new(move |state| instants.label(&rules, &words[state * instants.words..][..instants.words]))
        });
        let just_fired = just_fired.unwrap_or_default();
        Ok(Self { part, columns, rewards, just_fired, ages: ages.unwrap_or_default(), labels })
    }
}

impl PartChain<f64> {
    /// A large chain with its states in order of age, of timeline, and then of distance from the pull. States that lead
    /// to one another are then close together, so a step of the whole distribution works within the cache. The usual
    /// order is better for sweeps.
    #[must_use]
    pub fn for_stepping(mut self) -> Self {
        if self.columns.states() <= CACHED_STATES {
            return self;
        }
        let ages = std::mem::take(&mut self.ages);
        // With a clock, the states were found nearest first.
        let mut order =
            if ages.is_empty() { self.columns.reach([0], |_| true) } else { (0..self.columns.states()).collect() };
        let place_of = |&state: &usize| (ages.get(state).copied().unwrap_or(0), self.rewards.timeline_of(state) as u32);
        order[1..].sort_by_cached_key(place_of);
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&state, place)| places[state] = place);
        self.labels = None;
        self.columns = self.columns.select(order.iter().copied(), &places);
        self.rewards.of_state = order.iter().map(|&state| self.rewards.of_state[state]).collect();
        self.just_fired = order.iter().filter_map(|&state| self.just_fired.get(state).copied()).collect();
        self
    }

    /// The smallest chain that tells when `proc` has just fired. See [`ExtraMemory`] for `whole_streaks`.
    pub fn watching(model: &Model, proc: usize, whole_streaks: bool, options: &Options) -> Result<Self, BuildError> {
        let rules = rules_of(model);
        let extra = ExtraMemory { watch: Some(proc), whole_streaks, ..ExtraMemory::default() };
        Self::build(model, rules, Part::around_proc(rules, proc), extra, options)
    }
}

/// An upper bound on the states of one part of a model with a tick; infinite if it has no chain at all.
pub fn most_states(rules: &Rules<f64>, part: Part) -> f64 {
    Instants::new(rules, part, ExtraMemory::default()).map_or(f64::INFINITY, |instants| instants.most_states())
}

/// The labelled chain of one part of a model.
pub fn chain_of_part(model: &Model, part: Part, options: &Options) -> Result<Chain, BuildError> {
    let instants = Instants::new(rules_of(model), part, ExtraMemory::default())?;
    let (columns, _, keys) = explore(model, rules_of(model), &instants, options)?;
    Ok(Chain::new(matrix_of(columns), 0, PackedStates { model: model.clone(), instants, words: keys.by_column() }))
}

/// The whole chain in the arithmetic of `rules`, with its states in the order that floats give them. `None` if they are
/// not the same.
pub(crate) fn renumbered<S: Number>(
    model: &Model,
    rules: &Rules<S>,
    options: &Options,
) -> Result<Option<Columns<S>>, BuildError> {
    let own = Instants::new(rules, Part::whole(rules), ExtraMemory::default())?;
    let of_floats = Instants::new(rules_of(model), Part::whole(rules), ExtraMemory::default())?;
    let (columns, _, keys) = explore(model, rules, &own, options)?;
    let (_, _, float_keys) = explore(model, rules_of(model), &of_floats, options)?;
    let keys = keys.by_column();
    let float_keys = float_keys.by_column();
    let wanted: FxHashMap<&[u64], u32> = float_keys.chunks(of_floats.words).zip(0..).collect();
    let places: Option<Vec<u32>> = keys.chunks(own.words).map(|key| wanted.get(key).copied()).collect();
    Ok(places.filter(|places| places.len() == wanted.len() && own.bits == of_floats.bits).map(|places| {
        let mut states: Vec<usize> = (0..places.len()).collect();
        states.sort_by_key(|&state| places[state]);
        columns.select(states.into_iter(), &places)
    }))
}

fn explore<S: Number>(
    model: &Model,
    rules: &Rules<S>,
    instants: &Instants<S>,
    options: &Options,
) -> Result<(Columns<S>, Rewards<S>, Keys), BuildError> {
    let run = || {
        oversize::check_known(model, rules, instants, options)?;
        let found = search::explore(rules, instants, options, &|| forecast::sure_limit(model, instants, options));
        found.map_err(|stop| match stop {
            Stop::Failed(error) => error,
            Stop::Passed(limit) => oversize::explain(model, instants, limit, options),
        })
    };
    options.run_unless_refused(
        (Sought::Instants(instants.extra), instants.mechanics.part),
        || instants.shape(rules, None),
        run,
    )
}

struct PackedStates {
    model: Model,
    instants: Instants<f64>,
    words: Vec<u64>,
}

impl PackedStates {
    fn of(&self, state: usize) -> &[u64] {
        &self.words[state * self.instants.words..][..self.instants.words]
    }
}

impl Describe for PackedStates {
    fn label(&self, state: usize) -> String {
        self.instants.label(rules_of(&self.model), self.of(state))
    }

    fn view(&self, state: usize) -> StateView {
        self.instants.view(rules_of(&self.model), self.of(state))
    }
}
