//! The steps from states on the way to a goal.

use procchain_model::internal::{Event, Number};

use super::earnings::Earnings;
use super::flows::{Flows, flowed};
use super::goal_states::{End, GoalProblem, GoalTest};
use super::search::Generator;
use crate::error::BuildError;
use crate::mechanics::{Tallied, Tally};
use crate::state::Words;
use crate::time::ticks::Step;
use crate::work::Work;

pub(super) struct GoalSteps<'a, S: Number> {
    /// The rows that its notes point to, if it keeps them.
    pub earnings: Earnings<S>,
    pub keeps_earnings: bool,
    /// Which of a search's generators it is.
    turn: u8,
    problem: &'a GoalProblem<S>,
    step: Step<'a, S>,
    tally: Tally,
    flows: Flows<'a, S>,
    test: GoalTest<'a, S>,
    /// Each event of a step that is earned, with its place among all of them.
    earned: Vec<(usize, Event)>,
    /// Room for one state, and for one row.
    next: Words,
    counts: Vec<S>,
}

/// Where the earnings of a state are: a generator, and one of its rows.
#[derive(Clone, Copy)]
#[repr(Rust, packed)]
pub(super) struct Row {
    pub generator: u8,
    pub row: u32,
}

impl<'a, S: Number> GoalSteps<'a, S> {
    /// For the generator of a search that has this `turn`.
    pub fn new(problem: &'a GoalProblem<S>, turn: u8) -> Self {
        Self::with_tally(problem, turn, Tallied { drawn: problem.followed(), ..Tallied::default() })
    }

    /// One that tells apart outcomes that earn differently.
    pub fn tallying(problem: &'a GoalProblem<S>) -> Self {
        Self::with_tally(problem, 0, Tallied { events: true, drawn: problem.followed(), with_variance: None })
    }

    fn with_tally(problem: &'a GoalProblem<S>, turn: u8, tallied: Tallied) -> Self {
        let GoalProblem { rules, instants, .. } = problem;
        let (step, tally) = Step::tallying(rules, instants, tallied);
        let flows = Flows::new(rules, instants.mechanics.part, S::one(), |_| true);
        let is_earned = |(_, event): &(usize, Event)| !matches!(event, Event::Applied(_) | Event::Maxed(_));
        let earned = Vec::from_iter(instants.mechanics.events().into_iter().enumerate().filter(is_earned));
        Self {
            earnings: Earnings::new(earned.len() + flows.events().count()),
            keeps_earnings: true,
            turn,
            problem,
            step,
            tally,
            flows,
            test: GoalTest::new(problem),
            earned,
            next: Words::from_elem(0, problem.words),
            counts: Vec::new(),
        }
    }

    /// Makes its rows count applications too. It must not have taken a step.
    pub fn count_applications(&mut self) {
        self.earned = self.problem.instants.mechanics.events().into_iter().enumerate().collect();
        self.earnings = Earnings::new(self.events().len());
    }

    /// What a row counts, in order: attempts, procs and gains.
    pub fn events(&self) -> Vec<Event> {
        self.earned.iter().map(|earned| earned.1).chain(self.flows.events()).collect()
    }

    /// The state before the pull, which may have ended already.
    pub fn start(&mut self) -> Result<Words, BuildError> {
        let (nothing, pull) = (Words::from_elem(0, self.problem.words), self.problem.instants.before_pull());
        let end = self.test.arrive((&nothing, &pull), |_| 0.0, &mut self.next)?;
        Ok(end.map_or_else(|| self.next.clone(), |end| self.problem.state_of(end)))
    }

    /// Gives `visit` each way that the step from `state` can go: the next state, its chance, and the count of each
    /// event on it. The steps must be [tallying](Self::tallying).
    pub fn each_outcome(&mut self, state: &[u64], mut visit: impl FnMut(&[u64], &S, &[S])) -> Result<(), BuildError> {
        let Self { problem, step, tally, flows, test, earned, next, counts, .. } = self;
        let flows = flows.after(&problem.instants, state)?;
        step.outcomes(&state[..problem.instants.words])?;
        let (outcomes, sums) = step.tallied_outcomes();
        for outcome in outcomes {
            let gained = |gain| flowed(&flows, gain) + tally.gained(&outcome.state, gain);
            let end = test.arrive((state, &outcome.state), gained, next)?.map(|end| problem.state_of(end));
            counts.clear();
            counts.extend(earned.iter().map(|&(_, event)| tally.count(&outcome.state, event, sums)));
            counts.extend(flows.iter().map(|flow| flow.1.clone()));
            visit(end.as_ref().unwrap_or(next), &outcome.chance, counts);
        }
        Ok(())
    }

    /// Adds each action that is allowed after `state` to `actions`, as an option for each choice.
    pub fn list_actions(&mut self, state: &[u64], actions: &mut Vec<u8>) -> Result<(), BuildError> {
        self.step.list_actions(&state[..self.problem.instants.words], actions)
    }

    /// The step from `state` with this `action`, or else by the rules.
    #[inline]
    pub fn step_by(
        &mut self,
        state: &[u64],
        action: Option<&[u8]>,
        mut arrive: impl FnMut(&[u64], S),
    ) -> Result<Row, BuildError> {
        let Self { problem, step, tally, flows, test, earned, next, counts, .. } = self;
        let mut note = Row { generator: self.turn, row: Earnings::<S>::NOTHING };
        if problem.has_ended(state) {
            arrive(state, S::one());
            return Ok(note);
        }
        let flows = flows.after(&problem.instants, state)?;
        let mut chances_of_ends: [Option<S>; 2] = [None, None];
        for outcome in step.outcomes_of(&state[..problem.instants.words], action)? {
            let gained = |gain| flowed(&flows, gain) + tally.gained(&outcome.state, gain);
            match test.arrive((state, &outcome.state), gained, next)? {
                Some(end) => *chances_of_ends[end as usize].get_or_insert_with(S::zero) += &outcome.chance,
                None => arrive(next, outcome.chance.clone()),
            }
        }
        for (end, chance) in End::ALL.into_iter().zip(chances_of_ends) {
            chance.into_iter().for_each(|chance| arrive(&problem.state_of(end), chance));
        }
        if self.keeps_earnings {
            counts.clear();
            counts.extend(earned.iter().map(|&(place, _)| step.events()[place].clone()));
            counts.extend(flows.into_iter().map(|flow| flow.1));
            note.row = self.earnings.add(counts);
        }
        Ok(note)
    }
}

impl<S: Number> AsMut<Self> for GoalSteps<'_, S> {
    fn as_mut(&mut self) -> &mut Self {
        self
    }
}

impl<S: Number> Generator for GoalSteps<'_, S> {
    type Move = S;
    type Note = Row;

    fn step(&mut self, state: &[u64], arrive: impl FnMut(&[u64], S)) -> Result<Row, BuildError> {
        self.step_by(state, None, arrive)
    }

    fn work(&self) -> Work {
        self.step.work() + self.test.work()
    }
}
