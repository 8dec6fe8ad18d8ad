//! Answers as rows of values under a header, with every digit, for CSV and for workbooks.

use procchain_analysis::internal::{Game, Position};
use procchain_analysis::{Mixing, Placing, Row, Standing};
use procchain_exchange::Export;
use serde_json::Value;

use crate::text::rank::Leaderboard;
use crate::text::versus::Scoreboard;
use crate::text::{StateNames, sweep};

/// The first is the header.
pub type Records = Vec<Vec<Value>>;

fn under(header: &[&str], rows: impl Iterator<Item = Vec<Value>>) -> Records {
    [header.iter().copied().map(Value::from).collect()].into_iter().chain(rows).collect()
}

/// A row for each value of `answer`, under its path.
pub fn of_json(answer: &Value) -> Records {
    let mut rows = Vec::new();
    flatten("", answer, &mut rows);
    under(&["metric", "value"], rows.into_iter())
}

fn flatten(path: &str, value: &Value, rows: &mut Records) {
    let within = |key: &str| if path.is_empty() { key.to_owned() } else { format!("{path}.{key}") };
    match value {
        Value::Object(entries) => entries.iter().for_each(|(key, value)| flatten(&within(key), value, rows)),
        Value::Array(entries) => {
            entries.iter().enumerate().for_each(|(index, value)| flatten(&within(&index.to_string()), value, rows))
        }
        single => rows.push(vec![path.into(), single.clone()]),
    }
}

/// The name of `state`, or else its number.
fn state_cell(names: StateNames, state: usize) -> Value {
    names.0.get(state).map_or(state.into(), |name| name.as_str().into())
}

/// A row for each state, with its `cells` under these `headings`.
pub fn by_state(names: StateNames, headings: &[&str], cells: impl Iterator<Item = Vec<Value>>) -> Records {
    let rows = cells.enumerate().map(|(state, cells)| [vec![state_cell(names, state)], cells].concat());
    under(&[&["state"], headings].concat(), rows)
}

/// A row for each entry that is not 0. There may be millions, so they come one at a time.
pub fn of_matrix(export: &Export) -> impl Iterator<Item = Vec<Value>> {
    let state = |state| state_cell(StateNames(export.state_labels()), state);
    let moves = export.entries().map(move |(from, to, chance)| vec![state(from), state(to), chance.into()]);
    [["from", "to", "chance"].map(Value::from).to_vec()].into_iter().chain(moves)
}

pub fn of_mixing(mixing: &Mixing) -> Records {
    under(
        &["step", "distance"],
        mixing.distance.iter().enumerate().map(|(step, &distance)| vec![step.into(), distance.into()]),
    )
}

/// A row for each point. If some are estimates, each metric also has a column of standard errors.
pub fn of_sweep(rows: &[Row]) -> Records {
    let is_estimate = sweep::is_estimate(rows);
    let with_errors = rows.iter().take(1).filter(|_| is_estimate).flat_map(|row| row.metrics.keys());
    let header = sweep::columns(rows).cloned().chain(with_errors.map(|metric| format!("standard_errors.{metric}")));
    let cells = |row: &Row| {
        let values = row.params.values().copied().map(Some).chain(row.metrics.values().copied());
        values.chain(sweep::errors(row).filter(|_| is_estimate)).map(Value::from).collect()
    };
    [header.map(Value::from).collect()].into_iter().chain(rows.iter().map(cells)).collect()
}

/// A column for each model, and if some value is an estimate, one for its standard errors.
pub fn of_versus(board: &Scoreboard) -> Records {
    let with_errors = board.names.iter().filter(|_| board.is_estimate()).map(|name| format!("standard_errors.{name}"));
    let header = board.axis().map(str::to_owned).into_iter().chain(board.names.iter().cloned()).chain(with_errors);
    let cells = |row: &Standing| {
        row.at
            .into_iter()
            .chain(row.values.iter().copied())
            .chain(Scoreboard::errors(row).into_iter().filter(|_| board.is_estimate()))
            .map(Value::from)
            .collect()
    };
    [header.map(Value::from).collect()].into_iter().chain(board.found.rows.iter().map(cells)).collect()
}

/// A row for each of the `decisions` of a game: where the player stands, what to do, and the value from there.
pub fn of_play(game: &Game, decisions: &[(Position, usize)]) -> Records {
    let cells = |position: Position, action: usize| {
        let mut cells =
            Vec::from_iter(game.steps().map(|steps| ("steps left".to_owned(), (steps - position.step).into())));
        match game.of_model() {
            None => cells.push(("state".to_owned(), position.state.into())),
            Some(found) => {
                let number =
                    |value: f64| if value as u32 as f64 == value { (value as u32).into() } else { value.into() };
                cells.extend(found.facts(position.state).into_iter().map(|(name, value)| (name, number(value))));
                cells.push(("after the last step".to_owned(), found.label(position.state).into()));
            }
        }
        cells.extend(game.options(position.state, action).into_iter().map(|(choice, option)| (choice, option.into())));
        cells.push(("value".to_owned(), Value::from(game.value(position))));
        cells
    };
    let header = cells(game.start(), game.action(game.start())).into_iter().map(|(name, _)| name.into()).collect();
    let row =
        |&(position, action): &(Position, usize)| cells(position, action).into_iter().map(|(_, cell)| cell).collect();
    [header].into_iter().chain(decisions.iter().map(row)).collect()
}

/// A row for each of the ranking's, the best first.
pub fn of_ranking(board: &Leaderboard) -> Records {
    // Programs may read columns by their places, so a new one goes last.
    let header = "items value worth standard_error share_of_base tied notes names levels dps margin contender first";
    let label = |candidate: usize| board.shortlist.candidates[candidate].label.as_str();
    let cells = |(index, row): (usize, &Placing)| {
        vec![
            Vec::from_iter(row.candidates.iter().copied().map(label)).join(" + ").into(),
            row.value.into(),
            row.worth.into(),
            row.standard_error.into(),
            board.share(row).map(|(share, _)| share).into(),
            row.is_tied().into(),
            Leaderboard::caveats(row).join("; ").into(),
            board.names(row).into(),
            if let [level] = row.levels[..] { level.into() } else { Leaderboard::levels(row).into() },
            board.is_in_dps().then_some(row.worth / 60.0).into(),
            row.margin.into(),
            board.found.contenders.contains(&index).into(),
            row.first.map(label).into(),
        ]
    };
    let rows = board.found.rows.iter().enumerate().map(cells);
    [header.split(' ').map(Value::from).collect()].into_iter().chain(rows).collect()
}
