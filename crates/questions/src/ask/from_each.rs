//! The way to a goal of a bare chain, from each of its states.

use procchain_analysis::{Analysis, Error, FromStart, Options};
use procchain_model::internal::{Remedy, Setting, count, one_line};
use procchain_model::remedy;
use procchain_render::records::{self, Records};
use procchain_render::{report, text};
use serde_json::{Value, json};

use crate::answer::{Answer, joined};
use crate::bare::NamedChain;

/// Whoever asks about every start wants the whole table, unless no screen would hold it.
const SHOWN: usize = 1000;

pub struct FromEachAnswer<'a> {
    named: &'a NamedChain,
    /// To follow "until".
    goal: String,
    pub ways: Vec<FromStart>,
}

impl<'a> FromEachAnswer<'a> {
    pub fn new(named: &'a NamedChain, (goals, goal): (&[usize], String), options: &Options) -> Result<Self, Error> {
        let figures =
            |ways: &Vec<FromStart>| ways.iter().flat_map(|way| [way.chance, way.steps.unwrap_or(0.0)]).collect();
        Ok(Self {
            named,
            goal,
            ways: named.ask(|chain| Analysis::of(chain).with(options).until_from_each(goals), figures)?,
        })
    }
}

impl Answer for FromEachAnswer<'_> {
    fn to_json(&self) -> Value {
        joined([self.named.to_json(), json!({"from_each": self.ways})])
    }

    fn to_text(&self) -> String {
        let table = text::bare::from_each(self.named.names(), &self.ways, SHOWN);
        let rest = self.ways.len().checked_sub(SHOWN + 1).map(|more| format!("… and {} more\n", count(more + 1)));
        let [name, goal] = [&self.named.name, &self.goal].map(|text| one_line(text));
        format!("{name}\nUntil {goal}\n\n{table}{}\nExact to rounding. A step is one move.\n", rest.unwrap_or_default())
    }

    fn to_html(&self) -> String {
        report::bare::from_each(self.named.names(), &self.ways)
    }

    fn to_records(&self) -> Result<Records, Error> {
        let cells = self.ways.iter().map(|way| vec![way.chance.into(), way.steps.into()]);
        Ok(records::by_state(self.named.names(), &["chance", "steps"], cells))
    }

    fn remedies(&self) -> Vec<Remedy> {
        Vec::from_iter((self.ways.len() > SHOWN).then(|| remedy![Setting::Format.to("csv"), " lists every state"]))
    }
}
