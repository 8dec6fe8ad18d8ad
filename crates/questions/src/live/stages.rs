//! The stages of an answer, each with larger limits than the last.

use procchain_analysis::internal::{Share, sample_fight};
use procchain_analysis::{Error, Options, Plan, Progress, WhenToEstimate};
use procchain_render::report::{html, pictures};
use procchain_render::text::plan;
use serde_json::Value;

use super::asked::Asked;
use super::controls::Controls;
use super::marks::Problem;
use super::shown::Shown;
use super::single::{aim, fight_length, way_to_goal};
use super::views::{Labour, View, view_of};
use super::work::Work;
use crate::ask::report;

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

/// Whether several workers can each [`find`] a share of the open view.
pub fn is_shared(view: &View) -> bool {
    matches!(view.labour, Labour::Shared { .. })
}

/// The share with this `index`, of `count`, of the view of `work` at a `stage`. `None` if that fails, and then
/// [`show`] will say why.
pub fn find(work: &Work, stage: usize, [index, count]: [usize; 2], progress: &Progress) -> Option<Value> {
    let found = with_view(work, stage, progress, |view, asked| match view.labour {
        Labour::Shared { find, .. } if (view.obstacle)(asked.model).is_none() => {
            find(asked, Share { index, count }).map(Some)
        }
        _ => Ok(None),
    });
    found.ok().flatten()
}

/// The view of `work` at a `stage`, from 0. `shares` are all that were found of it, or none.
pub fn show(work: &Work, stage: usize, shares: &[Value], progress: &Progress) -> Shown {
    let is_once = view_of(work).is_ok_and(|view| matches!(view.labour, Labour::Once(_)));
    let is_last = is_once || stage + 1 >= STAGES.len();
    let shown = with_view(work, stage, progress, |view, asked| match ((view.obstacle)(asked.model), &view.labour) {
        (Some(obstacle), _) => Ok(Shown::last(html::paragraph(&obstacle))),
        (None, Labour::Whole(show)) => explained(show, asked),
        (None, Labour::Once(show)) => show(&Asked { options: &Options::default().with_progress(progress), ..*asked }),
        (None, Labour::Shared { find, show }) if shares.is_empty() => show(asked, &[find(asked, Share::WHOLE)?]),
        (None, Labour::Shared { show, .. }) => show(asked, shares),
    });
    match shown {
        Ok(shown) => Shown { is_last: is_last || shown.is_last, ..shown },
        Err(Error::TooLarge(_) | Error::NoAnswer(_)) if !is_last => Shown::default(),
        Err(fault) => {
            Shown { error: Some(Problem::new(fault.diagnostic(), &work.item.source())), ..Shown::last(String::new()) }
        }
    }
}

/// What `show` makes of `asked`, with the reasons for its methods folded away below it.
fn explained(show: impl Fn(&Asked) -> Result<Shown, Error>, asked: &Asked) -> Result<Shown, Error> {
    let record = Plan::default();
    let mut shown = show(&Asked { options: &asked.options.clone().with_plan(&record), ..*asked })?;
    let decisions = record.take();
    let tables: String =
        plan::tables(&decisions).map(|(heading, table)| html::aside(&heading) + &html::table(&table)).collect();
    if !tables.is_empty() && !shown.html.is_empty() {
        shown.html += &html::folded(plan::TITLE, &tables);
    }
    Ok(shown)
}

/// The picture of the sample fight that has this `seed`. It is empty if no buff is up in it, or the work has a fault.
pub fn sample(work: &Work, seed: u64) -> String {
    let fight = || sample_fight(&work.item.load()?, fight_length(&work.form)?, seed);
    html::pictures(fight().ok().as_ref().and_then(pictures::sample))
}

/// A whole page about the model, within the limits of the last stage. It has the goal of the Until view, if that is open.
pub fn report(work: &Work, progress: &Progress) -> Result<String, Problem> {
    let page = || {
        let length = (!work.form.length.trim().is_empty()).then(|| fight_length(&work.form)).transpose()?;
        with_view(work, STAGES.len(), progress, |view, Asked { model, controls, stage, options, .. }| {
            let mut report = report::Question { length }.answers(model, options)?;
            if view.id == "until" {
                let form = &controls.form;
                report.goal = Some([aim(form)?.in_words(), way_to_goal(model, form, *stage, options)?.html]);
            }
            Ok(report.into_page())
        })
    };
    page().map_err(|fault| Problem::new(fault.diagnostic(), &work.item.source()))
}

fn with_view<T>(
    work: &Work,
    stage: usize,
    progress: &Progress,
    job: impl FnOnce(&View, &Asked) -> Result<T, Error>,
) -> Result<T, Error> {
    let model = &work.item.load()?;
    let controls = &Controls::new(work, &work.item.as_written()?, model);
    job(view_of(work)?, &Asked { work, model, controls, stage, options: &options(stage, progress) })
}
