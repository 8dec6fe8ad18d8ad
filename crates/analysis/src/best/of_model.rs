//! The best play of a model.

use indexmap::IndexMap;
use procchain_builder::internal::{ChoiceProcess, Part, Purpose, most_states};
use procchain_model::internal::{Explain, Reads, Rules, Set, Setting, count, error, rules_of, with_rules};
use procchain_model::{Model, remedy};
use procchain_solver::Direction;

use super::aim::Aim;
use super::answer::{Best, Outcome};
use super::game::{Board, Game};
use super::outcome;
use super::rules::{NoRules, Trees};
use super::words::{Advice, Wording};
use crate::common::error::Error;
use crate::common::frame::Frame;
use crate::common::options::{Options, WhenToEstimate};
use crate::common::plan::fits;
use crate::exact::until::totals_are_states;
use crate::parts::largest;
use crate::planner::{self, Query};
use crate::results::details::Details;
use crate::results::figure::{Metric, Quantity};
use crate::sampled::estimate;

/// The longest rule to offer, in characters.
const MAX_RULE_LENGTH: usize = 2000;

/// The spread of each cost gets one part in so many of an estimate's usual work, since nobody asked for it by name.
const SPREADS_AMONG: usize = 8;

/// The best play for the metric at `path`, with the value of the rules, the play as rules, and what else it comes to.
pub(crate) fn best(
    model: &Model,
    path: &str,
    direction: Direction,
    frame: &Frame,
    options: &Options,
) -> Result<Best, Error> {
    let mut options = options.clone();
    options.estimates.when = WhenToEstimate::Never;
    let (metric, _) = Query::for_path(model, frame, path)?;
    if metric.is_worth {
        let report = error("a best play is of one model, and a worth is of two");
        return Err(report.help("leave out `worth.`").into());
    }
    let mut best = Best::of(game(model, &metric, direction, frame, &options)?);
    let (own, (pasted, outcome)) = rayon::join(
        || best.game.value_of_rules(&options),
        || {
            let pasted = Pasted::of(&best.game, model);
            let outcome = match &pasted {
                Ok(pasted) => under_rules(&pasted.model, frame, &options),
                Err(_) => from_table(&best.game, model, (&metric, frame), &options),
            };
            (pasted, outcome)
        },
    );
    best.rule_value = best.unless_missing("the model's own rules have no value", own)?;
    match pasted {
        Ok(Pasted { rules, advice, .. }) => (best.rules, best.advice) = (Some(rules), advice),
        Err(why) => best.reasons.push(why_no_rules(why, &metric)),
    }
    best.answer = best.unless_missing("the other figures of this play are left out", outcome)?;
    Ok(best)
}

/// The best play alone.
fn game(model: &Model, metric: &Metric, direction: Direction, frame: &Frame, options: &Options) -> Result<Game, Error> {
    let rules = rules_of(model);
    if rules.choices.is_empty() {
        return Err(error("this model has no `choices`, so there is nothing to decide")
            .help(r#"say what the player may do, as in `choices: [Choice(name: "guard")]`, and read it in a proc"#)
            .into());
    }
    let aim = Aim::of(model, metric, frame)?;
    let finish = frame.goal.as_ref().map(|goal| goal.bind(model)).transpose()?;
    let budgeted = frame.goal.as_ref().filter(|_| metric.quantity == Quantity::GoalWithinBudget);
    let budgets = budgeted.map(|goal| goal.bind_budgets(model)).transpose()?.unwrap_or_default();
    let of_goal = finish.iter().map(|finish| finish.reads(rules));
    let reads =
        of_goal.chain(budgets.iter().map(|&(gain, _)| rules.sources_of(gain))).fold(aim.reads(rules), Reads::union);
    let part = part_around(rules, reads);

    let build = |caps: &[_]| {
        let purpose = finish.as_ref().map_or(Purpose::Averages, |finish| Purpose::Goal(finish, caps));
        ChoiceProcess::build(rules, part, purpose, &options.builder).map_err(Error::from)
    };
    let mut found = build(&[]).map_err(|fault| with_what_would_fit(fault, rules, part))?;
    if !budgets.is_empty() {
        found = build(&found.caps(&budgets)?).map_err(|fault| {
            fault.note(totals_are_states(rules, &budgets)).help(
                "lower the budget, or round the amounts; if a play can make a gain fall, its totals may have no end",
            )
        })?;
    }
    let task = options.task("best play", model).of_part(model, part);
    task.took("decision process", fits(found.process.states(), found.process.transitions()));
    let stakes = aim.stakes(&found, metric)?;
    Game::solve(Board::Model(Box::new(found)), stakes, direction, options)
}

/// The part that holds every choice and all that is `read`; and each proc that adds no states, for its figures.
fn part_around(rules: &Rules<f64>, read: Reads) -> Part {
    let needed = Part::around(rules, read.union(Reads::of_choices((0..rules.choices.len()).collect())));
    let with_each = (0..rules.procs.len()).map(|proc| needed.union(Part::around_proc(rules, proc)));
    let bound = most_states(rules, needed);
    with_each.filter(|&part| bound.is_finite() && most_states(rules, part) == bound).fold(needed, Part::union)
}

/// A best play is never estimated, so a refusal for size names the buff that multiplies the states most.
fn with_what_would_fit(fault: Error, rules: &Rules<f64>, part: Part) -> Error {
    let values = |buff: usize| {
        let buff = &rules.buffs[buff];
        f64::from(buff.max_stacks) * buff.timer.as_ref().map_or(1.0, |timer| timer.duration.ticks.ceil()) + 1.0
    };
    let widest = part.buffs().iter().max_by(|&a, &b| values(a).total_cmp(&values(b)));
    match (fault, widest) {
        (fault @ Error::TooLarge(_), Some(buff)) => fault
            .note("a best play needs every state that any play can reach, and is never estimated")
            .help(format!(
                "`{}` multiplies them most, by up to {}: lower its cap or its duration, or narrow the options with `allowed`",
                rules.buffs[buff].name,
                count(values(buff) as u64)
            ))
            .help(remedy!["from further on, fewer states may be left: give ", Setting::Start]),
        (fault, _) => fault,
    }
}

/// Looks for a value that is out of range under any play, in each part that has a choice.
pub(crate) fn check_every_play(model: &Model, options: &Options) -> Result<(), Error> {
    let rules = rules_of(model);
    let members = [
        (rules.buffs.len(), Reads::of_buffs as fn(Set) -> Reads),
        (rules.choices.len(), Reads::of_choices),
        (rules.procs.len(), Reads::of_procs),
    ];
    let members = members.into_iter().flat_map(|(count, kind)| (0..count).map(move |index| kind(Set::of(index))));
    let parts =
        members.chain(rules.gain_sites.iter().map(|site| site.depends_on)).map(|reads| Part::around(rules, reads));
    for part in largest(parts.filter(|part| !part.choices().is_empty())) {
        ChoiceProcess::build(rules, part, Purpose::Averages, &options.builder)
            .map_err(|fault| Error::from(fault).note("a check looks at every play, and not only at the rules"))?;
    }
    Ok(())
}

/// The best play as rules and as advice, and the model that follows them.
struct Pasted {
    rules: IndexMap<String, String>,
    advice: Option<IndexMap<String, Advice>>,
    model: Model,
}

impl Pasted {
    fn of(game: &Game, model: &Model) -> Result<Self, NoRules> {
        let found = game.of_model().ok_or(NoRules::ReadsMore)?;
        let trees = Trees::of(game, found)?;
        let wording = Wording::new(found.rules(), &trees);
        let each = || found.rules().choices.iter().zip(&trees.trees);
        let rules: IndexMap<_, _> = each().map(|(choice, tree)| (choice.name.clone(), wording.rule(tree))).collect();
        if rules.values().any(|rule| rule.chars().count() > MAX_RULE_LENGTH) {
            return Err(NoRules::TooLong);
        }
        // Only the limit on brackets within brackets can refuse them.
        let model = with_rules(model, rules.values().map(String::as_str)).map_err(|_| NoRules::TooLong)?;
        let advice = each().map(|(choice, tree)| Some((choice.name.clone(), wording.advice(choice, tree)?))).collect();
        Ok(Self { rules, advice, model })
    }
}

impl Best {
    /// What was `found`. If it is only out of reach, the reason is kept after these words of what is `missing`.
    pub(super) fn unless_missing<T>(
        &mut self,
        missing: &str,
        found: Result<Option<T>, Error>,
    ) -> Result<Option<T>, Error> {
        match found {
            Err(Error::TooLarge(why) | Error::NoAnswer(why)) => {
                self.reasons.push(format!("{missing}: {}", why.message()));
                Ok(None)
            }
            found => found,
        }
    }
}

fn why_no_rules(why: NoRules, metric: &Metric) -> String {
    let because = match why {
        NoRules::ReadsTime if metric.quantity == Quantity::GoalWithin => {
            "it depends on the steps that are left".to_owned()
        }
        NoRules::ReadsTime => "it depends on the time that is left".to_owned(),
        NoRules::ReadsMore if metric.quantity == Quantity::GoalWithinBudget => {
            "it depends on what is left of the budget".to_owned()
        }
        NoRules::ReadsMore => {
            "it depends on what no rule can read, such as a total, a count or the memory of a roll".to_owned()
        }
        NoRules::TooLong => format!("one would take over {} characters", count(MAX_RULE_LENGTH)),
    };
    format!("the best play has no rule to paste: {because}")
}

/// The usual answer for a model that follows the best play. Only the spread of each gain until a goal is an estimate.
fn under_rules(ruled: &Model, frame: &Frame, options: &Options) -> Result<Option<Outcome>, Error> {
    let Some(goal) = &frame.goal else {
        let results = planner::averages(ruled, frame.horizon(), Details::ALL, options)?;
        return Ok(Some(Outcome::Averages(Box::new(results))));
    };
    let exact = planner::until(ruled, goal, options)?;
    let way = estimate::complete(ruled, goal, exact, &options.clone().shared_among(SPREADS_AMONG))?;
    Ok(Some(Outcome::Until(Box::new(way))))
}

/// `None` for a play that ends with its steps or its budget, and so does not lead to the goal.
fn from_table(
    game: &Game,
    model: &Model,
    (metric, frame): (&Metric, &Frame),
    options: &Options,
) -> Result<Option<Outcome>, Error> {
    let Some(found) = game.of_model() else { return Ok(None) };
    Ok(match &frame.goal {
        _ if matches!(metric.quantity, Quantity::GoalWithin | Quantity::GoalWithinBudget) => None,
        Some(goal) => Some(Outcome::Until(Box::new(outcome::until(game, found, goal.within, options)?))),
        None => Some(Outcome::Averages(Box::new(outcome::over_time(game, found, model, frame.length, options)?))),
    })
}
