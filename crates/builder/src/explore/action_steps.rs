//! The steps of every action that a state allows.

use procchain_model::internal::{Explain, Rules, count, error_at};

use super::goal_states::GoalProblem;
use super::goal_steps::GoalSteps;
use super::search::Generator;
use crate::error::BuildError;
use crate::part::Part;
use crate::work::Work;

/// An action in one number, with a digit for each choice of a part.
pub(super) struct ActionCodes {
    /// For each choice of the model, the number of its options; 1 outside the part.
    bases: Vec<u32>,
}

impl ActionCodes {
    pub fn new(rules: &Rules<f64>, part: Part) -> Result<Self, BuildError> {
        let (mut bases, mut codes) = (vec![1; rules.choices.len()], 1_u32);
        for (index, choice) in part.choices().iter().map(|index| (index, &rules.choices[index])) {
            bases[index] = choice.options.len() as u32;
            codes = codes.checked_mul(bases[index]).ok_or_else(|| {
                let message = format!("the choices have more than the limit of {} sets of options", count(u32::MAX));
                let help = "join choices that exclude each other into one, with an option for each";
                BuildError::TooLarge(error_at(&choice.span, message).help(help))
            })?;
        }
        Ok(Self { bases })
    }

    pub fn code(&self, action: &[u8]) -> u32 {
        action.iter().zip(&self.bases).rfold(0, |code, (&option, base)| code * base + u32::from(option))
    }

    pub fn option(&self, code: u32, choice: usize) -> usize {
        (code / self.bases[..choice].iter().product::<u32>() % self.bases[choice]) as usize
    }
}

/// What a generator keeps of an action.
#[derive(Clone, Copy)]
pub(super) struct ActionNote {
    pub code: u32,
    /// Its row among the generator's earnings.
    pub row: u32,
    /// How many of its state's moves are its own.
    pub moves: u32,
}

/// Where the notes of a state's actions begin: a generator, and a place among its notes.
#[derive(Clone, Copy)]
#[repr(Rust, packed)]
pub(super) struct FirstNote {
    pub generator: u8,
    pub place: u32,
}

pub(super) struct ActionSteps<'a> {
    pub steps: GoalSteps<'a, f64>,
    pub notes: Vec<ActionNote>,
    turn: u8,
    problem: &'a GoalProblem<f64>,
    codes: &'a ActionCodes,
    /// Room for the actions of one state.
    actions: Vec<u8>,
}

impl<'a> ActionSteps<'a> {
    /// For the generator of a search that has this `turn`. The model has a choice.
    pub fn new(problem: &'a GoalProblem<f64>, codes: &'a ActionCodes, turn: u8) -> Self {
        Self { steps: GoalSteps::new(problem, turn), notes: Vec::new(), turn, problem, codes, actions: Vec::new() }
    }
}

impl<'a> AsMut<GoalSteps<'a, f64>> for ActionSteps<'a> {
    fn as_mut(&mut self) -> &mut GoalSteps<'a, f64> {
        &mut self.steps
    }
}

impl Generator for ActionSteps<'_> {
    type Move = f64;
    type Note = FirstNote;

    fn step(&mut self, state: &[u64], mut arrive: impl FnMut(&[u64], f64)) -> Result<FirstNote, BuildError> {
        let first = FirstNote { generator: self.turn, place: self.notes.len() as u32 };
        let choices = self.problem.rules.choices.len();
        self.actions.clear();
        if self.problem.has_ended(state) {
            self.actions.resize(choices, 0);
        } else {
            self.steps.list_actions(state, &mut self.actions)?;
        }
        for action in self.actions.chunks_exact(choices) {
            let mut moves = 0;
            let count_and_arrive = |next: &[u64], chance| {
                moves += 1;
                arrive(next, chance);
            };
            let row = self.steps.step_by(state, Some(action), count_and_arrive)?.row;
            if self.steps.keeps_earnings {
                self.notes.push(ActionNote { code: self.codes.code(action), row, moves });
            }
        }
        Ok(first)
    }

    fn work(&self) -> Work {
        self.steps.work()
    }
}
