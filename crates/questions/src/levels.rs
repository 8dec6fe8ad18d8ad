//! Which versions of each item a ranking tries.

use std::str::FromStr;

use indexmap::IndexMap;
use procchain_model::internal::{Explain, error, list, short, split_level};
use procchain_model::{Diagnostic, Item};

use crate::numbers::parse_positive;

#[derive(Debug, Clone, PartialEq)]
pub enum Levels {
    All,
    Among(Vec<f64>),
}

impl FromStr for Levels {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.trim() == "all" {
            return Ok(Self::All);
        }
        let levels = text.split(',').map(|level| parse_positive(level.trim())).collect::<Result<_, _>>();
        levels.map(Self::Among).map_err(|_| "give `all`, or item levels such as `553,566`".to_owned())
    }
}

/// Items with their labels.
type Labelled = Vec<(String, Item)>;

/// What some items come to at some levels.
#[derive(Default)]
pub struct Versions {
    pub candidates: Labelled,
    /// The labels of the items that have no version at those levels.
    pub passed_over: Vec<String>,
    /// The levels at which none has a version.
    pub unknown: Vec<f64>,
}

impl Levels {
    fn has(&self, level: f64) -> bool {
        match self {
            Self::All => true,
            Self::Among(levels) => levels.contains(&level),
        }
    }

    /// Each of `items` at each of its versions among these levels. An item with no level, or
    /// whose label gives it one, stays as it is.
    pub fn versions_of(&self, items: Labelled) -> Result<Versions, Diagnostic> {
        let mut found = IndexMap::new();
        let mut passed_over = Vec::new();
        let mut known = Vec::new();
        for (label, item) in items {
            let versions =
                if item.versions().is_empty() { Vec::from_iter(item.level()) } else { item.versions().into() };
            if versions.is_empty() || matches!(split_level(&label), Ok((_, Some(_)))) {
                found.insert(label, item);
                continue;
            }
            for &level in versions.iter().filter(|&&level| self.has(level)) {
                found.insert(format!("{label}@{}", short(level)), item.at_level(level)?);
            }
            passed_over.extend((!versions.iter().any(|&level| self.has(level))).then_some(label));
            known.extend(versions);
        }
        if !known.is_empty() && !known.iter().any(|&level| self.has(level)) {
            known.sort_by(f64::total_cmp);
            known.dedup();
            return Err(error("none of the items has a version at those levels")
                .note(format!("their versions are at {}", list(known.into_iter().map(short))))
                .help("for any other level, such as an upgraded one, name the item with it: `ITEM@549`"));
        }
        let wanted = if let Self::Among(levels) = self { &levels[..] } else { &[] };
        let unknown = wanted.iter().copied().filter(|level| !known.contains(level)).collect();
        Ok(Versions { candidates: found.into_iter().collect(), passed_over, unknown })
    }
}
