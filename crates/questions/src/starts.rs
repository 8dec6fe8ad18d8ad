//! The flag that says where to start: stacks for a model, and a state for a bare chain.

use clap::Args;
use procchain_analysis::{Error, Model};
use procchain_exchange::ReadOptions;
use procchain_model::internal::{Explain, Setting, error, with_starts};
use procchain_model::remedy;

#[derive(Args, Default)]
pub struct Starts {
    /// Begin with so many stacks of a buff; may be repeated. For a bare chain: its start state, from 0, or `initial` to
    /// start evenly from all of the file's initial states
    #[arg(long, value_name = "BUFF=N")]
    pub start: Vec<String>,
}

impl Starts {
    pub fn of_model(&self, model: Model) -> Result<Model, Error> {
        if self.start.is_empty() { Ok(model) } else { Ok(with_starts(&model, &self.start)?) }
    }

    pub(crate) fn of_chain(&self, options: &mut ReadOptions) -> Result<(), Error> {
        match &self.start[..] {
            [] => {}
            [start] if start == "initial" => options.starts_from_all_initial = true,
            [start] if let Ok(state) = start.parse() => options.start = Some(state),
            starts => {
                let report = error(format!("a bare chain cannot start at `{}`", starts.join("` and `")));
                let once = " once: the number of a state, counted from 0, or `initial`";
                return Err(report.help(remedy!["give ", Setting::Start, once]).into());
            }
        }
        Ok(())
    }
}
