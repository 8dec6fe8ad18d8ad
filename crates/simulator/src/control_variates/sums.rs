//! Adds up the controls of a run as its draws are made.

use procchain_model::internal::SAME_MOMENT;

use super::controls::{Controls, DrawControls};
use super::feature::{Feature, Row};
use crate::draw::Draw;
use crate::engine::{Observer, State};

/// The running sum of each control in one run.
pub(crate) struct ControlSums<'a> {
    rows: Vec<Row>,
    controls: &'a Controls,
    /// When the fight ends; infinite in the long run.
    pub end: f64,
}

impl<'a> ControlSums<'a> {
    pub fn new(controls: &'a Controls, end: f64) -> Self {
        Self { rows: controls.control_rows.empty_rows(), controls, end }
    }

    /// The sum in each control since the last call.
    pub fn take(&mut self) -> Vec<f64> {
        let sums = self.controls.control_rows.in_use(&self.rows);
        self.rows.fill(Row::default());
        sums
    }

    /// The value of each covariate in `state`.
    pub fn covariates(&self, state: &State) -> Vec<f64> {
        let mut rows = self.controls.covariate_rows.empty_rows();
        self.controls.covariate_features.iter().for_each(|feature| feature.add(state, 1.0, &mut rows));
        self.controls.covariate_rows.in_use(&rows)
    }

    #[inline(always)]
    fn add(&mut self, draw: &DrawControls, state: &State, innovation: f64) {
        let Some(plain) = draw.plain else { return };
        let rows = &mut self.rows[..];
        let end = self.end;
        let in_time = |feature: &Feature| {
            if end == f64::INFINITY {
                innovation
            } else {
                innovation * feature.share_in_time(state, end - state.time())
            }
        };
        rows[plain][0] += innovation;
        for feature in &draw.features {
            feature.add(state, in_time(feature), rows);
        }
        for dependent in &draw.dependents {
            let proc = &state.procs[dependent.proc];
            if proc.ready_at - state.now <= SAME_MOMENT {
                let chance =
                    dependent.input.map_or(1.0, |input| proc.chance(state.now, state.registers[input as usize]));
                // The input may be out of range where the proc would not be attempted.
                if (0.0..=1.0).contains(&chance) {
                    dependent.feature.add(state, in_time(&dependent.feature) * chance, rows);
                }
            }
        }
    }
}

impl Observer for ControlSums<'_> {
    /// Rolling each attempt lets its innovation be taken out, which is worth far more rolls than a plain run would
    /// spend.
    const JUMP_BELOW: f64 = 0.002;

    #[inline(always)]
    fn drawn(&mut self, state: &State, draw: Draw, chances: &[f64], outcome: usize) {
        let controls = self.controls;
        let innovation = |index: usize| f64::from(index == outcome) - chances[index];
        match draw {
            Draw::Attempt(roller) => self.add(&controls.attempts[roller.number], state, innovation(1)),
            Draw::Roll(roller) => self.add(&controls.rolls[roller.number], state, innovation(1)),
            Draw::Choice(number) => {
                for (index, choice) in controls.choices[number].iter().enumerate() {
                    self.add(choice, state, innovation(index));
                }
            }
            Draw::Wait(_) | Draw::Range => {}
        }
    }

    #[inline(always)]
    fn wait(&mut self, state: &State, trigger: usize, innovation: f64) {
        self.add(&self.controls.waits[trigger], state, innovation);
    }
}
