//! A page about a bare chain.

use procchain_analysis::{BareChain, ChainResults, Error, FromStart, Mixing};
use procchain_exchange::Export;
use procchain_model::internal::{count, counted, number};

use super::{html, pictures};
use crate::svg::{self, Diagram};
use crate::text::{StateNames, Table, bar, bare, certain_unless, percent, solved_line};

/// The most rows in a table. The JSON has them all.
const MAX_ROWS: usize = 200;

/// The most states whose matrix fits a screen.
const MAX_GRID_STATES: usize = 20;

pub struct ChainReport<'a> {
    pub name: &'a str,
    pub chain: &'a BareChain,
    /// About the file.
    pub warnings: &'a [String],
    pub long_run: ChainResults,
    /// If some states are never left: those, and the way to any of them from each state.
    pub ends: Option<(Vec<usize>, Vec<FromStart>)>,
    pub mixing: Result<Mixing, Error>,
}

impl ChainReport<'_> {
    pub fn to_page(&self) -> String {
        html::page(self.name, &self.header(), &self.sections())
    }

    /// What it is, and what was assumed in reading it.
    pub fn header(&self) -> String {
        let [states, moves] = [self.chain.matrix.states(), self.chain.matrix.transitions()].map(count);
        let start = self.names().start_in_words(&self.chain.starts());
        html::aside(&format!("{} and {}, from {start}.", counted(states, "state"), counted(moves, "move")))
            + &html::warnings(self.warnings)
    }

    pub fn sections(&self) -> String {
        let mixing = match &self.mixing {
            Ok(found) => pictures::mixing(found, None),
            Err(fault) => html::aside(&format!("Left out: {}.", fault.diagnostic().message())),
        };
        [
            html::section("In the long run", &self.in_the_long_run()),
            html::section("Until it ends", &self.until_it_ends().unwrap_or_default()),
            html::section("The chain", &self.moves()),
            html::section("How fast the start is forgotten", &mixing),
        ]
        .concat()
    }

    fn names(&self) -> StateNames<'_> {
        StateNames(&self.chain.state_labels)
    }

    fn in_the_long_run(&self) -> String {
        let ChainResults { shares, classes, unreached_classes, solver, .. } = &self.long_run;
        let caveats = [
            (classes.len() > 1).then_some("Each run is caught for good in one of several sets of states. These shares are averages over all runs."),
            (*unreached_classes > 0).then_some("Another start has another long run."),
        ];
        let marks: String = bare::marks(shares, None, bare::OF_THE_LONG_RUN).iter().map(html::table).collect();
        String::from_iter(caveats.into_iter().flatten().map(html::paragraph))
            + &distribution(self.names(), "share of time", &shares.distribution)
            + &marks
            + &html::aside(solved_line(solver, "").trim_end())
    }

    fn until_it_ends(&self) -> Option<String> {
        let (ends, ways) = self.ends.as_ref()?;
        Some(
            html::paragraph(&format!("It ends in {}, which it never leaves.", self.names().in_words(ends)))
                + &from_each(self.names(), ways),
        )
    }

    fn moves(&self) -> String {
        let (export, states) = (Export::of_bare(self.name, self.chain), self.chain.matrix.states());
        let picture = match Diagram::of(&export) {
            Some(diagram) => (diagram.to_inline(), diagram.caption().to_owned()),
            None => (
                svg::pattern(&self.chain.matrix, None),
                "The transition matrix. Stronger colour is likelier.".to_owned(),
            ),
        };
        let grid = (states <= MAX_GRID_STATES).then(|| {
            let mut table = Table::new(
                ["from \\ to".to_owned()].into_iter().chain((0..states).map(|state| self.names().of(state))),
            );
            for from in 0..states {
                let mut cells = vec![String::new(); states];
                self.chain.matrix.moves_from(from).into_iter().for_each(|(to, chance)| cells[to] = number(chance));
                table.row([self.names().of(from)].into_iter().chain(cells));
            }
            html::table(&table)
        });
        html::pictures([picture]) + &grid.unwrap_or_default()
    }
}

/// The share of each state under this `heading`; or of many states, the largest.
pub fn distribution(names: StateNames, heading: &str, shares: &[f64]) -> String {
    let mut states = Vec::from_iter(0..shares.len());
    let note = (shares.len() > MAX_ROWS).then(|| {
        states.sort_by(|&a, &b| shares[b].total_cmp(&shares[a]));
        html::aside(&format!("These are the likeliest {MAX_ROWS} of {} states.", count(shares.len())))
    });
    let others = shares.iter().filter(|&&share| share > 0.0).count().saturating_sub(1) as f64;
    let mut table = Table::new(["state", heading, ""]).with_text_in([2]);
    for state in states.into_iter().take(MAX_ROWS) {
        table.row([names.of(state), percent(certain_unless(shares[state], others)), bar(shares[state])]);
    }
    html::table(&table) + &note.unwrap_or_default()
}

/// The way to a goal from each state.
pub fn from_each(names: StateNames, ways: &[FromStart]) -> String {
    let note = (ways.len() > MAX_ROWS)
        .then(|| html::aside(&format!("These are the first {MAX_ROWS} of {} states.", count(ways.len()))));
    html::table(&bare::from_each(names, ways, MAX_ROWS)) + &note.unwrap_or_default()
}
