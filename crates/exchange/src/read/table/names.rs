//! The names of states, which match in any letter case.

use indexmap::IndexMap;

use crate::spreadsheet::Cell;

/// In the order and spelling of their first mention.
#[derive(Default)]
pub(super) struct Names {
    by_key: IndexMap<String, String>,
    /// The first name to come in a second spelling, and that spelling.
    respelling: Option<[String; 2]>,
}

impl Names {
    /// The state that `cell` names, which is added if it is new.
    pub fn state(&mut self, cell: &Cell) -> u32 {
        self.state_called(cell.text())
    }

    pub fn state_called(&mut self, name: &str) -> u32 {
        let entry = self.by_key.entry(name.to_lowercase());
        let state = entry.index() as u32;
        let first = entry.or_insert_with(|| name.to_owned());
        if first != name {
            self.respelling.get_or_insert_with(|| [first.clone(), name.to_owned()]);
        }
        state
    }

    pub fn has(&self, cell: &Cell) -> bool {
        self.by_key.contains_key(&cell.key())
    }

    pub fn respelling(&self) -> Option<&[String; 2]> {
        self.respelling.as_ref()
    }

    pub fn into_list(self) -> Vec<String> {
        self.by_key.into_values().collect()
    }
}

/// Whether `cells` only count from 0 or 1, as `0, 1, 2` and `V1, V2, V3` do.
pub(super) fn only_count<'a>(cells: impl Iterator<Item = &'a Cell>) -> bool {
    let number = |cell: &Cell| cell.text().trim_matches(|character: char| !character.is_ascii_digit()).parse().ok();
    let numbers: Vec<Option<u64>> = cells.map(number).collect();
    [0, 1].into_iter().any(|first| numbers.iter().zip(first..).all(|(&number, place)| number == Some(place)))
}
