//! The actions of a decision process as a file lists them. Each is a *row* of the entries, numbered in the order of the
//! file.

use procchain_model::Diagnostic;
use procchain_model::internal::{Explain, Referral, Setting, error};
use procchain_model::remedy;
use procchain_solver::DecisionProcess;

use super::entries::Entries;
use super::marks::Marks;
use super::options::ReadOptions;
use crate::process::BareProcess;

/// What model checkers call an action that has no name.
const NO_NAME: &str = "__NOLABEL__";

/// The state and the name of each row.
#[derive(Default)]
pub(super) struct Actions<'a>(Vec<(usize, &'a str)>);

impl<'a> Actions<'a> {
    /// Returns its row. A `name` may be empty.
    pub fn add(&mut self, state: usize, name: &'a str) -> usize {
        self.0.push((state, if name == NO_NAME { "" } else { name }));
        self.0.len() - 1
    }

    pub fn into_process(
        self,
        entries: &Entries,
        marks: &mut Marks,
        start: usize,
        options: &ReadOptions,
    ) -> Result<BareProcess, Diagnostic> {
        let mut moves = vec![Vec::new(); self.0.len()];
        entries.each().for_each(|(row, target, chance)| moves[row].push((target, chance)));
        // A state with no action gets one of no row.
        let mut rows_of = vec![Vec::new(); entries.states];
        for (row, &(state, _)) in self.0.iter().enumerate() {
            entries
                .rescale_row(row, &mut moves[row], || format!("action {} of state {state}", rows_of[state].len()))?;
            rows_of[state].push(Some(row));
        }
        for (state, rows) in rows_of.iter_mut().enumerate().filter(|(_, rows)| rows.is_empty()) {
            if !options.loops_deadlocks {
                return Err(error(format!("{}: state {state} has no action", entries.source.name()))
                    .help(remedy!["to make such a state stay where it is, add ", Setting::Deadlocks.to("loop")]));
            }
            rows.push(None);
        }
        let moves_of =
            |state: usize, row: Option<usize>| row.map_or_else(|| vec![(state, 1.0)], |row| moves[row].clone());
        let states = rows_of.iter().enumerate().map(|(state, rows)| rows.iter().map(move |&row| moves_of(state, row)));
        let mut bare = BareProcess::new(DecisionProcess::new(states).map_err(|fault| error(fault.to_string()))?, start);

        let actions = || rows_of.iter().enumerate().flat_map(|(state, rows)| rows.iter().map(move |&row| (state, row)));
        let name_of = |row: Option<usize>| Some(self.0[row?].1).filter(|name| !name.is_empty()).map(Box::from);
        bare.action_names = actions().map(|(_, row)| name_of(row)).collect();
        let (labels, of_states, _) = marks.tables(entries.states);
        let of_rows = marks.table_of_actions(self.0.len());
        for name in of_states.keys().chain(of_rows.keys()) {
            let amount = |(state, row): (usize, Option<usize>)| {
                let of_row = of_rows.get(name).zip(row).map_or(0.0, |(amounts, row)| amounts[row]);
                of_states.get(name).map_or(0.0, |amounts| amounts[state]) + of_row
            };
            bare.rewards.insert(name.clone(), actions().map(amount).collect());
        }
        Ok(BareProcess { labels, ..bare })
    }
}

/// `fault`, which says that a file is a decision process where a chain is needed, with what to do.
pub(super) fn not_a_chain(fault: Diagnostic) -> Diagnostic {
    fault.help("a chain has no choices: export a DTMC").help(remedy![Referral::Best, " takes a decision process"])
}
