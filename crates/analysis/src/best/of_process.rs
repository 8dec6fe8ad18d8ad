//! The best play of a decision process with no model behind it.

use procchain_exchange::{BareChain, BareProcess};
use procchain_model::internal::{Explain, Setting, error, suggest};
use procchain_model::remedy;
use procchain_solver::internal::accurate_sum;
use procchain_solver::{Direction, Objective};

use super::aim::unfit;
use super::answer::{Best, Outcome};
use super::game::{Board, Game, Stakes};
use super::outcome::PlayChain;
use crate::bare::solve_chain;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::exact::until::summarise;
use crate::results::figure::{Quantity, Unit};
use crate::results::until::{GainTotal, Until};

/// The best play for the metric at `path`. It has `goals` if that is about a goal.
pub(crate) fn best_of_process(
    bare: &BareProcess,
    (path, direction): (&str, Direction),
    (goals, within): (Option<&[usize]>, Option<u64>),
    options: &Options,
) -> Result<Best, Error> {
    check(bare)?;
    let stakes = stakes(bare, path, goals, within)?;
    let mut best = Best::of(Game::solve(Board::Bare(Box::new(bare.clone())), stakes, direction, options)?);
    let outcome = match (best.game.steps(), goals) {
        (Some(_), _) => Ok(None),
        (None, Some(_)) => until(&best.game, bare, within, options).map(|way| Some(Outcome::Until(Box::new(way)))),
        (None, None) => long_run(&best.game, bare, options).map(Some),
    };
    best.answer = best.unless_missing("the other figures of this play are left out", outcome)?;
    Ok(best)
}

fn check(bare: &BareProcess) -> Result<(), Error> {
    let marked = bare.labels.values().flatten().chain([&bare.start]);
    if marked.copied().any(|state| state >= bare.process.states())
        || bare.rewards.values().any(|amounts| amounts.len() != bare.process.actions())
    {
        return Err(error("the start, the labels or the rewards of this process do not fit it")
            .help("give each reward an amount for every action")
            .into());
    }
    Ok(())
}

fn stakes(bare: &BareProcess, path: &str, goals: Option<&[usize]>, within: Option<u64>) -> Result<Stakes, Error> {
    let reward = |name: &str| {
        let unknown =
            || error(format!("there is no reward `{name}`")).help(suggest(name, bare.rewards.keys(), "rewards"));
        bare.rewards.get(name).cloned().ok_or_else(unknown)
    };
    let of = |objective, label: String, unit| Ok(Stakes { objective, offset: 0.0, path: path.to_owned(), label, unit });
    let named = |objective, quantity: Quantity, owner| of(objective, quantity.of(owner).label(), quantity.unit());
    match (path.split_once('.').unwrap_or_default(), goals.map(<[usize]>::to_vec)) {
        (("until", _), None) => Err(error(format!("the metric `{path}` needs a goal"))
            .help(remedy!["give a ", Setting::Label])
            .help(remedy!["or give a ", Setting::State])
            .into()),
        (("labels" | "rewards", _), Some(_)) => {
            Err(error("there is a goal, but no metric asks about it").help("give one such as `until.chance`").into())
        }
        (("until", "chance"), Some(goals)) => named(Objective::Chance { goals }, Quantity::GoalChance, ""),
        (("until", "within"), Some(goals)) => {
            let lacking =
                || error("the metric `until.within` needs a limit on steps").help(remedy!["give ", Setting::Within]);
            let steps = within.ok_or_else(lacking)?.try_into().unwrap_or(usize::MAX);
            named(Objective::ChanceWithin { goals, steps }, Quantity::GoalWithin, "")
        }
        (("until", "steps.mean"), Some(goals)) => {
            named(Objective::TotalUntil { goals, rewards: vec![1.0; bare.process.actions()] }, Quantity::StepsMean, "")
        }
        (("until", rest), Some(goals))
            if let Some(name) = rest.strip_prefix("gains.").and_then(|rest| rest.strip_suffix(".total")) =>
        {
            named(Objective::TotalUntil { goals, rewards: reward(name)? }, Quantity::GainToGoal, name)
        }
        (("rewards", name), None) => {
            of(Objective::Average { rewards: reward(name)? }, format!("{name}: for each step"), Unit::Plain)
        }
        (("labels", name), None) => {
            let mut rewards = vec![0.0; bare.process.actions()];
            bare.labelled(name)?.iter().for_each(|&state| rewards[bare.process.actions_of(state)].fill(1.0));
            of(Objective::Average { rewards }, format!("{name}: share of time"), Unit::Share)
        }
        _ => Err(unfit(path, "for the long run, `labels.NAME` or `rewards.NAME`")),
    }
}

/// A reward is earned on leaving a state, so it counts by that state's chance of the goal.
fn until(game: &Game, bare: &BareProcess, within: Option<u64>, options: &Options) -> Result<Until, Error> {
    let chain = PlayChain::of(game)?;
    let mut passage = chain.passage(game, options)?;
    let mut way = Until { is_bare: true, ..summarise(&mut passage, within, options)? };
    if way.steps.is_some() {
        let given_goal = |(visits, absorbed): (&f64, &f64)| visits * (absorbed / passage.chance);
        let visits = Vec::from_iter(passage.visits.iter().zip(&passage.absorption).map(given_goal));
        let total =
            |amounts: &[f64]| accurate_sum(chain.weighted(&visits).map(|(action, visits)| visits * amounts[action]));
        let gain = |amounts: &[f64]| GainTotal { total: Some(total(amounts)), ..GainTotal::default() };
        way.gains = bare.rewards.iter().map(|(name, amounts)| (name.clone(), gain(amounts))).collect();
    }
    Ok(way)
}

/// That of the chain which the play makes of the whole process.
fn long_run(game: &Game, bare: &BareProcess, options: &Options) -> Result<Outcome, Error> {
    let process = &bare.process;
    let actions = Vec::from_iter((0..process.states()).map(|state| game.play.action(state, 0)));
    let moves = actions
        .iter()
        .enumerate()
        .flat_map(|(from, &action)| process.moves(action).map(move |(to, chance)| (from, to, chance)));
    let matrix = procchain_solver::StochasticMatrix::from_transitions(process.states(), moves);
    let mut chain = BareChain::new(matrix.map_err(|fault| error(fault.to_string()))?, bare.start);
    chain.labels.clone_from(&bare.labels);
    let of_states = |amounts: &[f64]| actions.iter().map(|&action| amounts[action]).collect();
    chain.rewards = bare.rewards.iter().map(|(name, amounts)| (name.clone(), of_states(amounts))).collect();
    Ok(Outcome::Shares(Box::new(solve_chain(&chain, options)?)))
}
