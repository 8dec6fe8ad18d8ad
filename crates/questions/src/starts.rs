//! The flag that says where to start: stacks for a model, and a state for a bare chain.

use clap::Args;
use procchain_analysis::{Error, Model};
use procchain_exchange::BareChain;
use procchain_model::internal::{Explain, Setting, error, with_starts};
use procchain_model::remedy;

#[derive(Args, Default)]
pub struct Starts {
    /// Begin with so many stacks of a buff; may be repeated. For a bare chain: its start state, by name or from 0;
    /// `initial` to start evenly from all of the file's initial states; or in `until`, `all` for an answer from each
    #[arg(long, value_name = "BUFF=N")]
    pub start: Vec<String>,
}

impl Starts {
    pub fn of_model(&self, model: Model) -> Result<Model, Error> {
        if self.start.is_empty() { Ok(model) } else { Ok(with_starts(&model, &self.start)?) }
    }

    /// Where a bare chain starts. The name of a state of `chain`, if that has been read, wins over a number or a word.
    pub(crate) fn of_chain(&self, chain: Option<&BareChain>) -> Result<ChainStart, Error> {
        let start = match &self.start[..] {
            [] => return Ok(ChainStart::Usual),
            [start] => start,
            starts => return Err(cannot_start(&starts.join("` and `"))),
        };
        match (
            chain.map_or_else(|| start.parse().map_err(|_| cannot_start(start)), |chain| Ok(chain.state(start)?)),
            &**start,
        ) {
            (Ok(state), _) => Ok(ChainStart::State(state)),
            (_, "initial") => Ok(ChainStart::Initial),
            (_, "all") => Ok(ChainStart::Each),
            (Err(unknown), _) => Err(unknown),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ChainStart {
    /// That of the file.
    Usual,
    State(usize),
    /// Evenly, from all of the file's initial states.
    Initial,
    /// From each state in turn.
    Each,
}

fn cannot_start(at: &str) -> Error {
    let once = " once: the number of a state, counted from 0, or `initial`";
    error(format!("a bare chain cannot start at `{at}`")).help(remedy!["give ", Setting::Start, once]).into()
}
