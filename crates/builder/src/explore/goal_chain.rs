//! The chain of a part from the pull until a goal, with what each of its transitions earns.
//!
//! Nothing past the goal is explored, so a model may be too large or out of range only there.

use procchain_model::internal::{Event, Finish, Number, Rules};
use procchain_solver::internal::Columns;

use super::caps::{Followed, caps};
use super::earnings::Earnings;
use super::goal_search::search;
pub use super::goal_states::GainCap;
use super::goal_states::GoalProblem;
use super::goal_steps::{GoalSteps, Row};
use super::search::Found;
use crate::error::BuildError;
use crate::options::Options;
use crate::part::Part;
use crate::refusals::Sought;

/// How many times the memory and time of the long run a passage takes for each state.
const PASSAGE: usize = 4;

/// State 0 stands for every state that meets the goal.
pub struct GoalChain<S: Number> {
    /// The transitions.
    pub columns: Columns<S>,
    /// The state before the pull.
    pub start: usize,
    /// What a step earns, in order: attempts, procs and gains.
    pub events: Vec<Event>,
    problem: GoalProblem<S>,
    /// The words of each state in turn.
    words: Vec<u64>,
    /// Those of each generator, and the row of each state among them.
    earnings: Vec<Earnings<S>>,
    rows: Vec<Row>,
}

impl<S: Number> GoalChain<S> {
    /// `part` must hold all that `finish` and the `budgets` read. Without that, the walk never ends.
    ///
    /// # Errors
    /// If the model has triggers, a value is out of range short of the goal, or there are too many states.
    pub fn build(
        rules: &Rules<S>,
        part: Part,
        finish: &Finish,
        budgets: &[GainCap],
        options: &Options,
    ) -> Result<Self, BuildError> {
        let problem = GoalProblem::new(rules, part, finish, budgets, false)?;
        let run = || search(&problem, |turn| GoalSteps::new(&problem, turn), PASSAGE, options);
        // Under a cap, the amounts of its gain shape the chain too.
        let (Found { steps, states, generators, .. }, start) = match budgets {
            [_, ..] => run(),
            [] => options.run_unless_refused(
                (Sought::StatesShortOfGoal, part),
                || problem.instants.shape(rules, Some(finish)),
                run,
            ),
        }?;
        let words = states.into_words();
        // Outcomes that differ in what they gain may come to the same totals.
        let (columns, rows) =
            if problem.followed().is_empty() { steps.into_columns() } else { steps.into_merged_columns() };
        let events = generators[0].events();
        let earnings = generators.into_iter().map(|steps| steps.earnings).collect();
        Ok(Self { columns, start, events, problem, words, earnings, rows })
    }

    /// Each state that has not ended, with its number.
    fn on_the_way(&self) -> impl Iterator<Item = (usize, &[u64])> {
        self.words.chunks(self.problem.words).enumerate().filter(|(_, state)| !self.problem.has_ended(state))
    }

    /// A state in words.
    pub fn label(&self, state: usize) -> String {
        self.problem.label(&self.words[state * self.problem.words..][..self.problem.words])
    }

    /// The expected count of each event in the step from `state`.
    pub fn earned_after(&self, state: usize) -> &[S] {
        let Row { generator, row } = self.rows[state];
        self.earnings[usize::from(generator)].row(row)
    }

    /// Gives `visit` each way that a step can go: its source, its target, its chance, and the count of each event on
    /// it.
    ///
    /// # Errors
    /// If a step can go too many ways, once those that earn differently are told apart.
    pub fn each_outcome(&self, mut visit: impl FnMut(usize, usize, &S, &[S])) -> Result<(), BuildError> {
        let mut steps = GoalSteps::tallying(&self.problem);
        let mut states = self.problem.no_states(true);
        states.number_all(&self.words, &mut Vec::new());
        for (source, state) in self.on_the_way() {
            steps.each_outcome(state, |next, chance, counts| {
                visit(source, states.number(next) as usize, chance, counts)
            })?;
        }
        Ok(())
    }

    /// The cap for each of `budgets`, which is a gain and the most that it may come to.
    ///
    /// # Errors
    /// If a step can go too many ways, once those that add differently are told apart.
    pub fn caps(&self, budgets: &[(usize, f64)]) -> Result<Vec<GainCap>, BuildError> {
        caps(&self.problem, &self.words, budgets, Followed::Rules)
    }
}
