//! The answer about some cells, whichever they are.

use procchain_analysis::{Error, Options, Progress, WhenToEstimate};
use procchain_exchange::{ChainFormat, Spreadsheet};
use procchain_model::Source;
use serde::Serialize;

use super::form::{TableControls, TableForm};
use super::{chain, sheet};
use crate::input::BareFile;
use crate::live::marks::Problem;
use crate::live::shown::Shown;
use crate::live::work::Work;

#[derive(Serialize)]
pub struct TableShown {
    #[serde(flatten)]
    pub controls: TableControls,
    pub shown: Shown,
    /// A whole page, if that is what is shown.
    pub report: Option<String>,
}

/// `work` has the model that a sheet of params is for.
pub fn show_table(work: &Work, form: &TableForm, progress: &Progress) -> TableShown {
    let mut options = Options::default().with_progress(progress);
    options.estimates.when = WhenToEstimate::IfNeeded;
    let mut controls = TableControls { form: form.clone(), fields: vec!["kind"], menus: Default::default() };
    let (shown, report) = answer(work, &mut controls, &options).unwrap_or_else(|fault| {
        let error = Some(Problem::new(fault.diagnostic(), &work.item.source()));
        (Shown { error, ..Shown::last(String::new()) }, None)
    });
    TableShown { controls, shown, report }
}

fn answer(work: &Work, controls: &mut TableControls, options: &Options) -> Result<(Shown, Option<String>), Error> {
    let source = Source::new(&controls.form.name, &controls.form.cells);
    if let Some(format) = ChainFormat::of_text(&source)? {
        controls.fields.clear();
        controls.form.kind.clear();
        return chain::show(BareFile::Chain(source, format), controls, options);
    }
    let cells = Spreadsheet::read(source.name(), source.text().into())?;
    if controls.form.kind.is_empty() {
        controls.form.kind = if sheet::seems_to_be_one(&cells, work) { "items" } else { "chain" }.to_owned();
    }
    match controls.form.kind.as_str() {
        "items" => Ok((sheet::show(&cells, work, controls, options)?, None)),
        _ => chain::show(BareFile::Table(cells), controls, options),
    }
}
