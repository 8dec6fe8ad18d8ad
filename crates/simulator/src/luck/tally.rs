//! Adds up the luck of a run as it is drawn.

use procchain_model::internal::SAME_MOMENT;

use super::axis::{Axis, Row};
use super::cells::{Cells, Site};
use crate::engine::{Observer, State};
use crate::script::Attempt;

pub(crate) struct Tally<'a> {
    rows: Vec<Row>,
    cells: &'a Cells,
    /// When the fight ends; infinite in the long run.
    end: f64,
}

/// The cells of `rows` that `shape` says are used.
fn in_use(rows: &[Row], shape: &[usize]) -> Vec<f64> {
    rows.iter().zip(shape).flat_map(|(row, &used)| &row[..used]).copied().collect()
}

impl<'a> Tally<'a> {
    pub fn new(cells: &'a Cells, end: f64) -> Self {
        Self { rows: vec![Row::default(); cells.cell_rows.len()], cells, end }
    }

    /// The sum in each cell since the last call.
    pub fn take(&mut self) -> Vec<f64> {
        let sums = in_use(&self.rows, &self.cells.cell_rows);
        self.rows.fill(Row::default());
        sums
    }

    /// The value of each mark in `state`.
    pub fn marks(&self, state: &State) -> Vec<f64> {
        let mut rows = vec![Row::default(); self.cells.mark_rows.len()];
        self.cells.mark_axes.iter().for_each(|axis| axis.add(state, 1.0, &mut rows));
        in_use(&rows, &self.cells.mark_rows)
    }

    #[inline(always)]
    fn add(&mut self, site: &Site, state: &State, luck: f64) {
        let Some(plain) = site.plain else { return };
        let (rows, end) = (&mut self.rows[..], self.end);
        let in_time = |axis: &Axis| {
            if end == f64::INFINITY { luck } else { luck * axis.share_in_time(state, end - state.time()) }
        };
        rows[plain][0] += luck;
        for axis in &site.axes {
            axis.add(state, in_time(axis), rows);
        }
        for follower in &site.followers {
            let proc = &state.procs[follower.proc];
            if proc.ready_at - state.now <= SAME_MOMENT {
                let chance =
                    follower.input.map_or(1.0, |input| proc.chance(state.now, state.registers[input as usize]));
                // The input may be out of range where the proc would not be attempted.
                if (0.0..=1.0).contains(&chance) {
                    follower.axis.add(state, in_time(&follower.axis) * chance, rows);
                }
            }
        }
    }
}

impl Observer for Tally<'_> {
    /// Rolling each attempt lets its luck be taken out, which is worth far more rolls than a plain run would spend.
    const JUMP_BELOW: f64 = 0.002;

    #[inline(always)]
    fn attempt(&mut self, state: &State, attempt: &Attempt, luck: f64) {
        self.add(&self.cells.attempts[attempt.number], state, luck);
    }

    #[inline(always)]
    fn roll(&mut self, state: &State, attempt: &Attempt, luck: f64) {
        self.add(&self.cells.rolls[attempt.number], state, luck);
    }

    fn choice(&mut self, state: &State, number: usize, chosen: usize) {
        for (index, (site, (chance, _))) in
            self.cells.choices[number].iter().zip(state.script.choices[number]).enumerate()
        {
            self.add(site, state, f64::from(index == chosen) - chance);
        }
    }

    #[inline(always)]
    fn wait(&mut self, state: &State, trigger: usize, luck: f64) {
        self.add(&self.cells.waits[trigger], state, luck);
    }
}
