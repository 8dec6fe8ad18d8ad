//! The search for the states of a part with a tick, and how it gives up on one that is too large.
//!
//! It follows countdowns. With a bad-luck clock it goes nearest first instead, which is nearly the order of the clock,
//! and keeps its own work within the cache.

use procchain_model::internal::{Number, Rules};
use procchain_solver::internal::{Columns, Outlook};

use super::census::Census;
use super::index::Index;
use super::limits::{Limit, Limits, SURE_MARGIN, Spent, Stop, UNCOUNTED_BITS};
use super::rewards::Rewards;
use super::room::FIRST_ROOM;
use super::search::{Found, Generator, Order, Search};
use super::states::States;
use super::templates::{Templates, apply};
use crate::error::BuildError;
use crate::options::Options;
use crate::time::ticks::Instants;
use crate::work::{self, Work};

/// The most to store of a chain that may pass a limit. The rest is only counted, until it is known to fit. Lists that
/// double can hold half as much again, which is all the memory of a probe.
const UNCOUNTED_BYTES: usize = 80_000_000;

/// Work to do before asking for a forecast, which may itself take as much.
const WORK_BEFORE_FORECAST: Work = 150_000_000;

/// The packed form of each state, in order of discovery, and the column that it became.
pub(crate) struct Keys {
    words: Vec<u64>,
    places: Vec<u32>,
}

impl Keys {
    /// The words of each state, with its column, in the order in which they were found.
    fn each(&self) -> impl Iterator<Item = (usize, &[u64])> {
        self.places.iter().map(|&place| place as usize).zip(self.words.chunks(self.words.len() / self.places.len()))
    }

    /// The words of each state in turn.
    pub fn by_column(self) -> Vec<u64> {
        let mut sorted = vec![0; self.words.len()];
        self.each().for_each(|(column, key)| sorted[column * key.len()..][..key.len()].copy_from_slice(key));
        sorted
    }

    /// What `read` finds in the words of each state in turn.
    pub fn map<T: Clone + Default>(&self, read: impl Fn(&[u64]) -> T) -> Vec<T> {
        let mut found = vec![T::default(); self.places.len()];
        self.each().for_each(|(column, key)| found[column] = read(key));
        found
    }
}

/// Names a limit that the chain is sure to pass, if it finds one.
type Forecast<'a> = &'a (dyn Fn() -> Option<Limit> + Sync);

/// The `forecast` is asked only once a chain has grown large.
pub(crate) fn explore<S: Number>(
    rules: &Rules<S>,
    instants: &Instants<S>,
    options: &Options,
    forecast: Forecast,
) -> Result<(Columns<S>, Rewards<S>, Keys), Stop> {
    let search = || {
        let mut explorer = Explorer::new(rules, instants, options, Size::Unknown(Some(forecast)));
        while explorer.search.waiting() > 0 {
            explorer.search.advance_on_all_cores().map_err(Stop::Failed)?;
            if !explorer.may_store_more()? {
                let transitions = explorer.count_the_rest()?;
                explorer = Explorer::new(rules, instants, options, Size::Counted { transitions });
            }
        }
        Ok(explorer.finish())
    };
    // Where the search goes to the pool so does the census, since an allocator is slow to reuse what one thread frees
    // for another.
    if instants.clocks.is_empty() { search() } else { rayon::scope(|_| search()) }
}

/// Takes steps by their templates. A state's note is its reward record.
struct ByTemplates<'a, S: Number> {
    templates: Templates<'a, S>,
    /// Room for one state.
    next: Vec<u64>,
}

impl<S: Number> Generator for ByTemplates<'_, S> {
    type Move = S;
    type Note = u32;

    #[inline(always)]
    fn step(&mut self, state: &[u64], mut arrive: impl FnMut(&[u64], S)) -> Result<u32, BuildError> {
        let next = &mut self.next[..state.len()];
        let moves = self.templates.moves(state)?;
        for (edits, chance) in moves.possible(state.len()) {
            apply(edits, state, next);
            arrive(next, chance.clone());
        }
        Ok(moves.reward)
    }

    #[inline(always)]
    fn work(&self) -> Work {
        self.templates.work()
    }
}

/// What is known of a chain's size.
enum Size<'a> {
    /// With the forecast, until that has been asked.
    Unknown(Option<Forecast<'a>>),
    /// It is within the limits.
    Counted { transitions: usize },
}

/// A search, with its limits.
struct Explorer<'a, S: Number> {
    rules: &'a Rules<S>,
    instants: &'a Instants<S>,
    options: &'a Options,
    limits: Limits,
    size: Size<'a>,
    /// It has one generator, since a step by a template is no dearer than its numbering.
    search: Search<'a, ByTemplates<'a, S>>,
}

impl<'a, S: Number> Explorer<'a, S> {
    fn new(rules: &'a Rules<S>, instants: &'a Instants<S>, options: &'a Options, size: Size<'a>) -> Self {
        let is_uncounted = matches!(size, Size::Unknown(_)) && instants.most_states() > options.state_limit() as f64;
        let direct_bits = Some(instants.bits).filter(|&bits| !is_uncounted || bits <= UNCOUNTED_BITS);
        let mut states = States::new(match instants.slowest_clock().filter(|rppm| rppm.scale.per_tick == 1) {
            Some(rppm) => Index::with_clock(instants.words, direct_bits, rppm.clock.shift()),
            None => Index::new(instants.words, direct_bits),
        });
        states.number(&instants.before_pull());
        let generator = ByTemplates { templates: Templates::new(rules, instants), next: vec![0; instants.words] };
        let order = if instants.clocks.is_empty() { Order::LikeliestFirst } else { Order::NearestFirst };
        let search = Search::new(states, vec![generator], order, work::STORED * instants.words as Work);
        Self { rules, instants, options, limits: Limits::new(options, instants.words), size, search }
    }

    /// Reports progress, and gives up on a hopeless chain.
    fn may_store_more(&mut self) -> Result<bool, Stop> {
        let search = &mut self.search;
        let spent @ Spent { states, work, .. } = search.spent();
        let (most_states, branching) = (self.instants.most_states(), search.branching());
        let (outlook, expected) = match self.size {
            Size::Unknown(_) => (self.limits.outlook(most_states, branching), FIRST_ROOM.min(most_states * branching)),
            Size::Counted { transitions } => (Outlook::Bounded, transitions as f64),
        };
        self.limits.check(spent, outlook)?;
        self.options.progress.report("states built", search.stepped() as u64, None);
        if let Some(times) = search.expect(expected) {
            search.generators[0].templates.make_room(times);
        }
        if matches!(outlook, Outlook::Bounded) || work <= WORK_BEFORE_FORECAST || search.waiting() == 0 {
            return Ok(true);
        }
        if states as f64 * branching > SURE_MARGIN * self.limits.transitions as f64 {
            return Err(Limit::Transitions(self.limits.transitions).into());
        }
        if let Size::Unknown(forecast) = &mut self.size
            && let Some(limit) = forecast.take().and_then(|forecast| forecast())
        {
            return Err(Stop::Passed(limit));
        }
        Ok(search.bytes_of_steps() + search.bytes_of_states() + search.generators[0].templates.bytes()
            <= UNCOUNTED_BYTES)
    }

    /// Counts the chain's transitions, if it is within the limits. What was stored makes room for the count.
    fn count_the_rest(self) -> Result<usize, Stop> {
        let Self { rules, instants, options, limits, search, .. } = self;
        let Spent { states, transitions, work, .. } = search.spent();
        let mut census = Census::after(instants, transitions, work);
        (0..states).for_each(|state| census.add(search.states.get(state), search.is_waiting(state)));
        drop(search);
        let [_, all] = census.finish(rules, instants, options)?;
        let work_to_store = (work as f64 * all / transitions as f64) as Work;
        limits.check(Spent { states, work: work_to_store, ..Spent::default() }, Outlook::Bounded)?;
        Ok(all as usize)
    }

    fn finish(self) -> (Columns<S>, Rewards<S>, Keys) {
        let Found { steps, states, mut places, mut generators } = self.search.finish();
        places.extend(places.len() as u32..states.len() as u32);
        let words = states.into_words();
        let (columns, records) = steps.into_columns();
        (columns, generators.remove(0).templates.into_rewards(records), Keys { words, places })
    }
}
