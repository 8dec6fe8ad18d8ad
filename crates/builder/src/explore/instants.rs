//! The search for reachable states. It follows each countdown to its end, so that neighbours in time are neighbours in
//! memory for every later pass. With a bad-luck clock it goes nearest first instead, which is nearly the order of the
//! clock, and keeps its own work within the cache. Many states are then waiting at once, so one core takes their steps
//! while another numbers the states that earlier ones led to.

use procchain_model::internal::{Number, Rules};
use procchain_solver::internal::{Columns, Outlook};

use super::census::Census;
use super::departures::Departures;
use super::index::Index;
use super::limits::{BETWEEN_CHECKS, Limit, Limits, SURE_MARGIN, Spent, Stop};
use super::rewards::Rewards;
use super::room::make_room;
use crate::options::Options;
use crate::time::ticks::Instants;
use crate::work::{self, Work};

/// The most to store of a chain that may pass a limit. The rest is only counted, until it is known to fit. Lists that
/// double can hold half as much again, which is all the memory of a probe.
const UNCOUNTED_BYTES: usize = 80_000_000;

/// The longest keys for which an index with a slot for every key is within that.
const UNCOUNTED_BITS: u32 = 24;

/// Work to do before asking for a forecast, which may itself take as much.
const WORK_BEFORE_FORECAST: Work = 150_000_000;

/// A chain with so many transitions is large, and gets room for many more.
const LARGE: usize = 1 << 17;
const FIRST_ROOM: usize = 1 << 22;

/// The fewest states whose steps are worth a second core, and the most in one batch.
const SHARED_BATCH: usize = 128;
const MAX_BATCH: usize = 4096;

const UNPLACED: u32 = u32::MAX;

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
        while explorer.run()? == Pause::ForCensus {
            let transitions = explorer.count_the_rest()?;
            explorer = Explorer::new(rules, instants, options, Size::Counted { transitions });
        }
        Ok(explorer.finish())
    };
    // From outside the pool, each of the search's many joins would put this thread to sleep and wake it again.
    // The census goes to the pool too, since an allocator is slow to reuse what one thread frees for another.
    if instants.clocks.is_empty() { search() } else { rayon::scope(|_| search()) }
}

/// What is known of a chain's size.
enum Size<'a> {
    /// With the forecast, until that has been asked.
    Unknown(Option<Forecast<'a>>),
    /// It is within the limits.
    Counted { transitions: usize },
}

/// Why a search that has passed no limit returns.
#[derive(PartialEq)]
enum Pause {
    Finished,
    /// It has stored all that it may without a count.
    ForCensus,
}

/// The search of every state that the pull can reach.
struct Explorer<'a, S: Number> {
    rules: &'a Rules<S>,
    instants: &'a Instants<S>,
    options: &'a Options,
    limits: Limits,
    size: Size<'a>,
    index: Index,
    /// The column of each discovered state, once it has one.
    places: Vec<u32>,
    departures: Departures<'a, S>,
    /// In order of discovery until the end.
    targets: Vec<u32>,
    /// The transitions at which to look at the limits again.
    checkpoint: usize,
    has_room: bool,
}

impl<'a, S: Number> Explorer<'a, S> {
    fn new(rules: &'a Rules<S>, instants: &'a Instants<S>, options: &'a Options, size: Size<'a>) -> Self {
        let is_uncounted = matches!(size, Size::Unknown(_)) && instants.most_states() > options.state_limit() as f64;
        let direct_bits = Some(instants.bits).filter(|&bits| !is_uncounted || bits <= UNCOUNTED_BITS);
        let mut index = match instants.slowest_clock().filter(|rppm| rppm.scale.per_tick == 1) {
            Some(rppm) => Index::with_clock(instants.words, direct_bits, rppm.clock.shift()),
            None => Index::new(instants.words, direct_bits),
        };
        index.number(&instants.before_pull(), 0);
        Self {
            rules,
            instants,
            options,
            limits: Limits::new(options, instants.words),
            size,
            index,
            places: vec![UNPLACED],
            departures: Departures::new(rules, instants),
            targets: Vec::new(),
            checkpoint: 0,
            has_room: false,
        }
    }

    fn run(&mut self) -> Result<Pause, Stop> {
        if !self.instants.clocks.is_empty() {
            return self.go_nearest_first();
        }
        // Nearly every model fits one word, and a length known to the compiler removes the inner loops.
        match self.instants.words {
            1 => self.follow_countdowns(&mut [0], &mut [0]),
            words => self.follow_countdowns(&mut vec![0; words], &mut vec![0; words]),
        }
    }

    #[inline(always)]
    fn follow_countdowns(&mut self, state: &mut [u64], next: &mut [u64]) -> Result<Pause, Stop> {
        let mut seed = 0;
        while seed < self.places.len() {
            let mut number = seed as u32;
            while self.places[number as usize] == UNPLACED {
                let Self { index, places, departures, targets, .. } = self;
                places[number as usize] = departures.columns() as u32;
                state.copy_from_slice(index.key(number));
                let likeliest = targets.len();
                let arrive = |arrival: &[u64]| {
                    let target = index.number(arrival, places.len() as u32);
                    if target as usize == places.len() {
                        places.push(UNPLACED);
                    }
                    targets.push(target);
                };
                departures.add(state, next, arrive).map_err(Stop::Failed)?;
                number = targets[likeliest];
                if !self.may_go_on()? {
                    return Ok(Pause::ForCensus);
                }
            }
            seed += 1;
        }
        Ok(Pause::Finished)
    }

    /// Columns are in order of discovery, which does not depend on the batches or on how many cores there are.
    fn go_nearest_first(&mut self) -> Result<Pause, Stop> {
        let mut sources = Vec::new();
        // The arrivals of this batch, and those of the one before with its number of states.
        let mut arrivals = Vec::new();
        let mut unnumbered = Vec::new();
        let mut last_batch = 0;
        while self.departures.columns() < self.index.len() || last_batch > 0 {
            let Self { index, places, departures, targets, .. } = self;
            let first = departures.columns();
            // Half of the frontier is stepped while the arrivals of the other half are numbered. Those will be about
            // as many new states as the last batch had.
            let waiting = index.len() - first;
            let batch = waiting.min((waiting + last_batch).div_ceil(2)).min(MAX_BATCH);
            sources.clear();
            sources.extend_from_slice(&index.keys_from(first as u32)[..batch * self.instants.words]);

            let mut stepped = Ok(());
            let mut step = || stepped = departures.add_batch(&sources, &mut arrivals);
            let mut number = || index.number_all(&unnumbered, targets);
            if batch < SHARED_BATCH {
                step();
                number();
            } else {
                // The first job stays on this thread, which is the one to free the index that it grows.
                rayon::join(number, step);
            }
            stepped.map_err(Stop::Failed)?;
            unnumbered.clear();
            std::mem::swap(&mut arrivals, &mut unnumbered);
            last_batch = departures.columns() - first;
            places.resize(index.len(), UNPLACED);
            (first..departures.columns()).for_each(|state| places[state] = state as u32);

            if !self.may_go_on()? {
                self.index.number_all(&unnumbered, &mut self.targets);
                self.places.resize(self.index.len(), UNPLACED);
                return Ok(Pause::ForCensus);
            }
        }
        Ok(Pause::Finished)
    }

    /// Whether to store more states. A hopeless chain is an error.
    #[inline(always)]
    fn may_go_on(&mut self) -> Result<bool, Stop> {
        if self.places.len() <= self.limits.states && self.transitions() < self.checkpoint {
            return Ok(true);
        }
        self.checkpoint = self.transitions() + BETWEEN_CHECKS;
        self.may_store_more()
    }

    fn transitions(&self) -> usize {
        self.departures.chances.len()
    }

    fn work(&self) -> Work {
        self.departures.templates.work() + work::STORED * (self.instants.words * self.transitions()) as Work
    }

    /// Reports progress, and gives up on a hopeless chain.
    #[cold]
    fn may_store_more(&mut self) -> Result<bool, Stop> {
        let (states, transitions, work) = (self.places.len(), self.transitions(), self.work());
        let most_states = self.instants.most_states();
        let branching = transitions as f64 / self.departures.columns() as f64;
        let outlook = match self.size {
            Size::Unknown(_) => self.limits.outlook(most_states, branching),
            Size::Counted { .. } => Outlook::Bounded,
        };
        self.limits.check(Spent { states, transitions, work, bytes: 0 }, outlook)?;
        self.options.progress.report("states built", self.departures.columns() as u64, None);
        if !self.has_room && transitions >= LARGE {
            self.make_room(most_states * branching);
        }
        if matches!(outlook, Outlook::Bounded) || work <= WORK_BEFORE_FORECAST {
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
        Ok(12 * (transitions + states) + self.index.bytes() + self.departures.templates.bytes() <= UNCOUNTED_BYTES)
    }

    /// For a chain that is likely to have no more transitions than the `bound`.
    fn make_room(&mut self, bound: f64) {
        let expected = match self.size {
            Size::Unknown(_) => bound.min(FIRST_ROOM as f64),
            Size::Counted { transitions } => transitions as f64,
        };
        // With a little to spare, since one entry too many would double a list.
        let times = 1.125 * expected / self.transitions() as f64;
        self.departures.make_room(times);
        make_room(&mut self.targets, times);
        self.has_room = true;
    }

    /// Counts the chain's transitions, if it is within the limits. What was stored makes room for the count.
    fn count_the_rest(self) -> Result<usize, Stop> {
        let Self { rules, instants, options, limits, .. } = self;
        let states = self.places.len();
        let transitions = self.transitions();
        let work = self.work();
        let mut census = Census::after(instants, transitions, work);
        (0..).zip(&self.places).for_each(|(number, &place)| census.add(self.index.key(number), place == UNPLACED));
        drop(self);
        let [_, all] = census.finish(rules, instants, options)?;
        let work_to_store = (work as f64 * all / transitions as f64) as Work;
        limits.check(Spent { states, work: work_to_store, ..Spent::default() }, Outlook::Bounded)?;
        Ok(all as usize)
    }

    fn finish(mut self) -> (Columns<S>, Rewards<S>, Keys) {
        let words = self.index.into_keys();
        if !self.places.is_sorted() {
            self.targets.iter_mut().for_each(|target| *target = self.places[*target as usize]);
        }
        let Departures { templates, records, starts, chances, .. } = self.departures;
        let rewards = templates.into_rewards(records);
        (Columns::new(starts, self.targets, chances), rewards, Keys { words, places: self.places })
    }
}
