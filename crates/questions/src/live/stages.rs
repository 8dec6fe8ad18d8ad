//! The stages of an answer, each with larger limits than the last.

use procchain_analysis::{Error, Options, Progress, WhenToEstimate};

use super::controls::Controls;
use super::marks::Problem;
use super::shown::Shown;
use super::views::{Asked, view_of};
use super::work::{Work, field};
use crate::ask::report;
use crate::numbers::parse_length;

/// For each stage: the most states in a chain, and into how many shares the usual work of an estimate is cut. A chain
/// of the last size takes a few hundred megabytes, which a phone can spare.
const STAGES: [(usize, usize); 3] = [(20_000, 200), (100_000, 15), (1_000_000, 1)];

fn options(stage: usize, progress: &Progress) -> Options {
    let (states, shares) = STAGES[stage.min(STAGES.len() - 1)];
    let mut options = Options::default().with_progress(progress).hurried().shared_among(shares);
    options.builder.max_states = states;
    options.estimates.when = WhenToEstimate::IfNeeded;
    options
}

/// The view of `work` at a `stage`, from 0.
pub fn show(work: &Work, stage: usize, progress: &Progress) -> Shown {
    let is_last = stage + 1 >= STAGES.len();
    match answer(work, stage, &options(stage, progress)) {
        Ok(shown) => Shown { is_last: is_last || shown.is_last, ..shown },
        Err(Error::TooLarge(_) | Error::NoAnswer(_)) if !is_last => Shown::default(),
        Err(fault) => {
            Shown { error: Some(Problem::new(fault.diagnostic(), &work.item.source())), ..Shown::last(String::new()) }
        }
    }
}

/// A whole page about the model, within the limits of the last stage.
pub fn report(work: &Work, progress: &Progress) -> Result<String, Problem> {
    let page = || {
        // In another view that field is hidden, so it should not count.
        let length = if work.view == "fight" { field("length", &work.form.length, parse_length)? } else { None };
        report::Question { length }.ask(&work.item.load()?, &options(STAGES.len(), progress))
    };
    page().map_err(|fault| Problem::new(fault.diagnostic(), &work.item.source()))
}

fn answer(work: &Work, stage: usize, options: &Options) -> Result<Shown, Error> {
    let model = &work.item.load()?;
    let controls = &Controls::new(work, &work.item.as_written()?, model);
    (view_of(work)?.show)(&Asked { work, model, controls, stage, options })
}
