//! The decision process of a part: every state that some play can reach, with each action that it allows.

use procchain_model::internal::{Event, Finish, Rules};
use procchain_solver::DecisionProcess;
use procchain_solver::internal::{Rows, process_of};
use rustc_hash::FxHashMap;

use super::action_steps::{ActionCodes, ActionNote, ActionSteps, FirstNote};
use super::caps::{Followed, caps};
use super::earnings::Earnings;
use super::goal_search::search;
use super::goal_states::{GainCap, GoalProblem};
use super::search::Found;
use crate::chain::StateView;
use crate::error::BuildError;
use crate::mechanics::Chooser;
use crate::mechanics::timescale::Timescale;
use crate::options::Options;
use crate::part::Part;
use crate::time::timeline::Timeline;

/// How many times the memory of the long run a best play takes for each state, unless it has long cycles.
const BEST_PLAY: usize = 1;

/// What the process of a model is for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// The way to a goal, within some budgets.
    Goal(&'a Finish, &'a [GainCap]),
    /// Averages over time.
    Averages,
}

/// What a rule can read of a state.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Reading {
    /// The stacks of a buff.
    Stacks(usize),
    /// The time left on a buff.
    Left(usize),
    /// What is left of a proc's cooldown.
    ReadyIn(usize),
}

/// A state is what holds just after an instant, so its actions are those of the next.
pub struct ChoiceProcess {
    /// The transitions.
    pub process: DecisionProcess,
    /// The state before the pull.
    pub start: usize,
    /// What a step earns, in order: applications, attempts, procs and gains.
    pub events: Vec<Event>,
    problem: GoalProblem<f64>,
    /// The words of each state in turn.
    words: Vec<u64>,
    codes: ActionCodes,
    /// By action.
    code_of: Vec<u32>,
    row_of: Vec<u32>,
    earnings: Earnings<f64>,
}

impl ChoiceProcess {
    /// The state that stands for all that meet the goal. Without a goal, nothing leads to it.
    pub const GOAL: usize = 0;

    /// The model has a choice, and `part` holds all that the `purpose` reads.
    ///
    /// # Errors
    /// If a value is out of range in a state that some play can reach, or there are too many states.
    pub fn build(rules: &Rules<f64>, part: Part, purpose: Purpose, options: &Options) -> Result<Self, BuildError> {
        let problem = match purpose {
            Purpose::Goal(finish, budgets) => GoalProblem::new(rules, part, finish, budgets, false),
            Purpose::Averages => GoalProblem::new(rules, part, &Finish::never(rules), &[], true),
        }?;
        let codes = ActionCodes::new(rules, part)?;
        let generator = |turn| {
            let mut generator = ActionSteps::new(&problem, &codes, turn);
            if matches!(purpose, Purpose::Averages) {
                generator.steps.count_applications();
            }
            generator
        };
        let (Found { steps, states, generators, .. }, start) = search(&problem, generator, BEST_PLAY, options)?;
        let words = states.into_words();
        let events = generators[0].steps.events();
        let mut earnings = Earnings::new(events.len());
        let first_rows = Vec::from_iter(generators.iter().map(|generator| earnings.append(&generator.steps.earnings)));

        let actions = generators.iter().map(|generator| generator.notes.len()).sum::<usize>();
        let [mut code_of, mut row_of, mut first_move] = [(); 3].map(|()| Vec::with_capacity(actions + 1));
        let mut first_action = Vec::with_capacity(steps.starts.len());
        for (&FirstNote { generator, place }, moves) in steps.notes.iter().zip(steps.starts.windows(2)) {
            first_action.push(code_of.len() as u32);
            let (mut first, generator) = (moves[0], usize::from(generator));
            for &ActionNote { code, row, moves: own } in &generators[generator].notes[place as usize..] {
                code_of.push(code);
                row_of.push(first_rows[generator] + row);
                first_move.push(first);
                first += own;
                if first == moves[1] {
                    break;
                }
            }
        }
        first_action.push(code_of.len() as u32);
        first_move.push(steps.targets.len() as u32);
        drop(generators);
        let process = process_of(Rows { first_action, first_move, targets: steps.targets, chances: steps.moves });
        Ok(Self { process, start, events, problem, words, codes, code_of, row_of, earnings })
    }

    /// The rules that it was built from.
    pub fn rules(&self) -> &Rules<f64> {
        &self.problem.rules
    }

    /// The part.
    pub fn part(&self) -> Part {
        self.problem.instants.mechanics.part
    }

    /// The cap for each of `budgets`, which is a gain and the most that it may come to.
    ///
    /// # Errors
    /// If a step can go too many ways, once those that add differently are told apart.
    pub fn caps(&self, budgets: &[(usize, f64)]) -> Result<Vec<GainCap>, BuildError> {
        caps(&self.problem, &self.words, budgets, Followed::EveryAction)
    }

    /// The option that `action` takes for a `choice` of the model.
    pub fn option(&self, action: usize, choice: usize) -> usize {
        self.codes.option(self.code_of[action], choice)
    }

    /// What gives the action that the model's own rules take in a state.
    pub fn rule_follower(&self) -> impl FnMut(usize) -> Result<usize, BuildError> {
        let instants = &self.problem.instants;
        let mut chooser = Chooser::new(self.rules(), &instants.mechanics);
        let mut options = vec![0; self.rules().choices.len()];
        move |state| {
            let mut actions = self.process.actions_of(state);
            let first = actions.start;
            if !self.has_ended(state) {
                chooser.follow_rules(&instants.aged(&self.words_of(state)[..instants.words]), &mut options)?;
            }
            let code = self.codes.code(&options);
            // The rules take only what is allowed. After the end there is one action.
            Ok(actions.find(|&action| self.code_of[action] == code).unwrap_or(first))
        }
    }

    /// The expected count of each event in the step of `action`.
    pub fn earned_by(&self, action: usize) -> &[f64] {
        self.earnings.row(self.row_of[action])
    }

    fn words_of(&self, state: usize) -> &[u64] {
        &self.words[state * self.problem.words..][..self.problem.words]
    }

    /// Whether the goal is met there, or a budget is passed for good.
    pub fn has_ended(&self, state: usize) -> bool {
        self.problem.has_ended(self.words_of(state))
    }

    /// A state in words.
    pub fn label(&self, state: usize) -> String {
        self.problem.label(self.words_of(state))
    }

    /// A state for other tools.
    pub fn view(&self, state: usize) -> StateView {
        self.problem.instants.view(self.rules(), self.words_of(state))
    }

    /// Each gain that the goal or a budget reads, with its total in `state`.
    pub fn totals(&self, state: usize) -> impl Iterator<Item = (usize, f64)> {
        self.problem.totals(self.words_of(state))
    }

    /// All that a rule can read of the part.
    pub fn readings(&self) -> Vec<Reading> {
        let mut readings = Vec::new();
        self.read(self.start, |reading, _| readings.push(reading));
        readings
    }

    /// Gives `visit` each of those, with its value for the choices that follow `state`. A cooldown that nothing reads
    /// is rounded up to whole ticks.
    pub fn read(&self, state: usize, mut visit: impl FnMut(Reading, f64)) {
        let instants = &self.problem.instants;
        let aged = instants.aged(&self.words_of(state)[..instants.words]);
        let to_nanoseconds = |seconds: f64| (seconds * 1e9).round() / 1e9;
        for buff in &instants.mechanics.buffs {
            visit(Reading::Stacks(buff.index), buff.stacks(&aged) as f64);
            if let Some(left) = buff.seconds_left(&aged) {
                visit(Reading::Left(buff.index), to_nanoseconds(left));
            }
        }
        for proc in instants.mechanics.procs.iter().filter(|proc| proc.wait.is_used()) {
            visit(Reading::ReadyIn(proc.index), to_nanoseconds(proc.scale.seconds(proc.wait.get(&aged))));
        }
    }

    /// The same and the totals, each named as an expression would name it.
    pub fn facts(&self, state: usize) -> Vec<(String, f64)> {
        let (rules, mut facts) = (self.rules(), Vec::new());
        self.read(state, |reading, value| {
            let name = match reading {
                Reading::Stacks(buff) => rules.buffs[buff].name.clone(),
                Reading::Left(buff) => format!("left({})", rules.buffs[buff].name),
                Reading::ReadyIn(proc) => format!("ready_in({})", rules.procs[proc].name),
            };
            facts.push((name, value));
        });
        facts.extend(self.totals(state).map(|(gain, total)| (rules.gains[gain].clone(), total)));
        facts
    }

    /// Each distinct timeline, and that of each state. No time passes before the pull, or after the end.
    pub fn timelines(&self) -> (Vec<Timeline<f64>>, Vec<Option<u32>>) {
        let instants = &self.problem.instants;
        let (mut timelines, mut by_key) = (Vec::new(), FxHashMap::default());
        let of_state = |state: &[u64]| {
            let is_timeless = self.problem.has_ended(state) || instants.is_before_pull.get(state) == 1;
            (!is_timeless).then(|| {
                *by_key.entry(instants.timeline_key(state)).or_insert_with(|| {
                    timelines.push(instants.timeline(state));
                    timelines.len() as u32 - 1
                })
            })
        };
        let of_states = self.words.chunks(self.problem.words).map(of_state).collect();
        (timelines, of_states)
    }
}
