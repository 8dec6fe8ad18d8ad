//! The figures of a play that no rules can express, from its own table.

use procchain_builder::internal::ChoiceProcess;
use procchain_model::Model;
use procchain_model::internal::{Event, Explain, Totals, error};
use procchain_solver::internal::{Extent, columns_of, matrix_of_moves, passage_from};
use procchain_solver::{Passage, StochasticMatrix, long_run};

use super::game::{Game, Position};
use super::timelines::Timelines;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::exact::fight::{last_share, length_in_ticks};
use crate::exact::until::summarise;
use crate::results::averages::{ChainSize, Results, SolverReport};
use crate::results::from_totals::averages;
use crate::results::until::{GainTotal, ProcTotals, Until};

/// The chain of a play that does not count the steps, on the states that it reaches. The start comes first.
pub(super) struct PlayChain {
    pub matrix: StochasticMatrix,
    /// The number of each state in the process, and its action unless the game is over there.
    pub states: Vec<(usize, Option<usize>)>,
}

impl PlayChain {
    pub fn of(game: &Game) -> Result<Self, Error> {
        const UNSEEN: u32 = u32::MAX;
        let mut places = vec![UNSEEN; game.play.process().states()];
        let (mut states, mut moves) = (vec![(game.start().state, None)], Vec::new());
        places[game.start().state] = 0;
        for from in 0.. {
            let Some(&(state, _)) = states.get(from) else { break };
            let position = Position { state, step: 0 };
            if game.is_over(position) {
                moves.push((from as u32, from as u32, 1.0));
                continue;
            }
            let action = *states[from].1.insert(game.action(position));
            for (next, chance) in game.after(position, action) {
                if places[next.state] == UNSEEN {
                    places[next.state] = states.len() as u32;
                    states.push((next.state, None));
                }
                moves.push((from as u32, places[next.state], chance));
            }
        }
        let matrix = matrix_of_moves(states.len(), moves.iter().copied())
            .map_err(|fault| Error::TooLarge(error(fault.to_string()).help("make the model smaller")))?;
        Ok(Self { matrix, states })
    }

    pub fn passage(&self, game: &Game, options: &Options) -> Result<Passage, Error> {
        let is_goal = |&place: &usize| game.is_goal(Position { state: self.states[place].0, step: 0 });
        let goals = Vec::from_iter((0..self.states.len()).filter(is_goal));
        Ok(passage_from(columns_of(&self.matrix), &[0], &goals, Extent::Whole, &options.solver)?)
    }

    /// Each action of the play, with the one of `weights` that its state has.
    pub fn weighted<'a>(&'a self, weights: &'a [f64]) -> impl Iterator<Item = (usize, f64)> + 'a {
        self.states.iter().zip(weights).filter_map(|(&(_, action), &weight)| Some((action?, weight)))
    }
}

/// The way to the goal. It has the totals of the part's procs and gains, if the goal is sure.
pub(super) fn until(
    game: &Game,
    found: &ChoiceProcess,
    within: Option<u64>,
    options: &Options,
) -> Result<Until, Error> {
    let (rules, part) = (found.rules(), found.part());
    let chain = PlayChain::of(game)?;
    let mut passage = chain.passage(game, options)?;
    let mut way = summarise(&mut passage, within, options)?;
    way.seconds = way.steps.as_ref().map(|steps| steps.moved(-1.0, rules.unit()));
    if passage.is_certain {
        let totals = totals_of(found, chain.weighted(&passage.visits), true);
        let of_proc = |proc: usize| ProcTotals {
            count: Some(totals.procs[proc].fired),
            attempts: Some(totals.procs[proc].attempts),
        };
        way.procs = part.procs().iter().map(|proc| (rules.procs[proc].name.clone(), of_proc(proc))).collect();
        let gains = (0..rules.gains.len()).filter(|&gain| part.holds(rules.sources_of(gain)));
        let of_gain = |gain: usize| GainTotal { total: Some(totals.gains[gain]), ..GainTotal::default() };
        way.gains = gains.map(|gain| (rules.gains[gain].clone(), of_gain(gain))).collect();
    }
    Ok(way)
}

/// The events of `actions`, each taken so many times.
fn totals_of(found: &ChoiceProcess, actions: impl Iterator<Item = (usize, f64)>, counts_flows: bool) -> Totals<f64> {
    let mut totals = Totals::new(found.rules());
    for (action, times) in actions.filter(|&(_, times)| times > 0.0) {
        let events = found.events.iter().zip(found.earned_by(action));
        for (&event, count) in events.filter(|(event, _)| counts_flows || !matches!(event, Event::Flow { .. })) {
            *totals.of_event(event) += times * count;
        }
    }
    totals
}

/// The averages that the part decides, over a fight of this `length` or else the long run.
pub(super) fn over_time(
    game: &Game,
    found: &ChoiceProcess,
    model: &Model,
    length: Option<f64>,
    options: &Options,
) -> Result<Results, Error> {
    let (rules, part) = (found.rules(), found.part());
    let timelines = Timelines::of(found);
    let (totals, ticks, solver) = match length {
        Some(length) => {
            let ticks = length_in_ticks(length, rules)?;
            (in_a_fight(game, found, &timelines, ticks)?, ticks, SolverReport::named("steps"))
        }
        None => {
            let chain = PlayChain::of(game)?;
            let solution = long_run(&chain.matrix, 0, &options.solver)?;
            let mut totals = totals_of(found, chain.weighted(&solution.distribution), false);
            let mut shares = vec![0.0; found.process.states()];
            chain.states.iter().zip(&solution.distribution).for_each(|(&(state, _), &share)| shares[state] = share);
            timelines.add_to(&mut totals, &shares, 1.0)?;
            (totals, 1.0, SolverReport::of(&solution))
        }
    };
    let mut all = averages(&totals, rules, &ticks, |figure| figure);
    length.into_iter().for_each(|length| all.add_gain_totals(length));
    keep_places(&mut all.buffs, |buff| part.buffs().contains(buff));
    keep_places(&mut all.procs, |proc| part.procs().contains(proc));
    keep_places(&mut all.stats, |stat| part.holds(rules.reads(&rules.stats[stat].expr)));
    keep_places(&mut all.gains, |gain| part.holds(rules.sources_of(gain)));
    let size = ChainSize { states: found.process.states(), transitions: found.process.transitions(), parts: 1 };
    Ok(Results { length, ..Results::new(model, size, solver, all) })
}

fn keep_places<T>(figures: &mut indexmap::IndexMap<String, T>, is_kept: impl Fn(usize) -> bool) {
    let mut places = 0..;
    figures.retain(|_, _| places.next().is_some_and(&is_kept));
}

/// Carries the distribution over states forward, an instant at a time.
fn in_a_fight(game: &Game, found: &ChoiceProcess, timelines: &Timelines, ticks: f64) -> Result<Totals<f64>, Error> {
    let states = found.process.states();
    let (mut times_taken, mut time_in, mut now) =
        (vec![0.0; found.process.actions()], vec![0.0; states], vec![0.0; states]);
    now[found.start] = 1.0;
    for step in 0..ticks.ceil() as usize {
        let mut next = vec![0.0; states];
        for (state, &share) in now.iter().enumerate().filter(|&(_, &share)| share > 0.0) {
            let action = game.action(Position { state, step });
            times_taken[action] += share;
            time_in[state] += share;
            found.process.moves(action).for_each(|(target, chance)| next[target] += share * chance);
        }
        now = next;
    }
    let mut totals = totals_of(found, times_taken.into_iter().enumerate(), false);
    timelines.add_to(&mut totals, &time_in, 1.0)?;
    timelines.add_to(&mut totals, &now, last_share(ticks))?;
    Ok(totals)
}
