//! A sheet of params for the open model: a metric of each row, or the value of a param that balances it.

use procchain_analysis::{Error, Model, Options};
use procchain_exchange::Spreadsheet;
use procchain_model::internal::{Explain, error, listed_items, short, without_items};
use procchain_render::report::html;
use procchain_render::text::fit::Target;

use super::form::TableControls;
use crate::answer::Answer;
use crate::ask::fitted_sheet::FittedSheet;
use crate::ask::sweep;
use crate::live::controls::Controls;
use crate::live::offers::offers;
use crate::live::several::framing;
use crate::live::shown::Shown;
use crate::live::work::{Work, field};
use crate::numbers::parse_number;
use crate::sheet::ParamSheet;

/// How many times the highest value that a param has anywhere its usual range reaches.
const HEADROOM: f64 = 10.0;

/// Whether some cell names a param, and the cells are no list of moves, whose chances may be headed `p`.
pub(super) fn seems_to_be_one(cells: &Spreadsheet, work: &Work) -> bool {
    let has = |word: &str| {
        cells
            .tables()
            .iter()
            .flat_map(|table| table.rows().flatten())
            .any(|cell| cell.text().eq_ignore_ascii_case(word))
    };
    !(has("from") && has("to")) && work.item.load().is_ok_and(|model| model.params().any(|(param, _)| has(param)))
}

/// `model` with its gear taken off and equipped again, so that a worth is that of the gear. `None` if it has none.
fn with_gear_equipped(model: &Model, work: &Work) -> Option<Model> {
    let written = work.item.as_written().ok()?;
    let gear = listed_items(&written).ok().filter(|gear| !gear.is_empty())?;
    let equipped = without_items(&written, &Vec::from_iter(0..gear.len())).ok()?.wearing(&gear).ok()?;
    equipped
        .with_values(&Vec::from_iter(model.params().filter(|(param, _)| work.item.settings.contains_key(*param))))
        .ok()
}

pub(super) fn show(
    cells: &Spreadsheet,
    work: &Work,
    controls: &mut TableControls,
    options: &Options,
) -> Result<Shown, Error> {
    let (form, loaded) = (controls.form.clone(), work.item.load()?);
    let page = Controls::new(work, &work.item.as_written()?, &loaded);
    let equipped = with_gear_equipped(&loaded, work);
    let model = equipped.as_ref().unwrap_or(&loaded);

    let mut metrics = offers(model);
    if equipped.is_some() {
        metrics.splice(..0, Vec::from_iter(metrics.iter().take(1).map(|first| first.as_worth())));
    }
    let entries = metrics.iter().map(|metric| (metric.path.clone(), metric.label.clone())).collect();
    controls.form.metric = controls.menu("metric", &form.metric, entries);
    let params = model.params().map(|(param, _)| (param.to_owned(), param.to_owned()));
    let entries = [(String::new(), "nothing".to_owned())].into_iter().chain(params).collect();
    controls.form.balanced = controls.menu("balanced", &form.balanced, entries);

    let sheet = ParamSheet::read(cells, model)?;
    let metric = metrics
        .iter()
        .find(|metric| metric.path == controls.form.metric)
        .ok_or_else(|| error("this model has no figures"))?;
    let (framing, words) = framing(metric, &page.form)?;
    let about = html::aside(&format!("For “{}”, with the page's settings. {words}", model.name()));
    let shown = |answer: &dyn Answer| {
        let faults = answer.faults().into_iter().map(|fault| fault.message().to_owned());
        Shown::of(
            answer,
            html::warnings(answer.warnings().into_iter().chain(faults)) + &about + &answer.to_html(),
            true,
        )
    };
    let param = controls.form.balanced.clone();
    if param.is_empty() {
        let question = sweep::Question { metric: vec![metric.path.clone()], framing, ..Default::default() };
        return Ok(shown(&question.of_sheet(model, sheet, options)?));
    }

    controls.fields.extend(["target", "low", "high"]);
    let highest = sheet
        .settings()
        .concat()
        .into_iter()
        .chain(model.params())
        .filter(|setting| setting.0 == param)
        .fold(0.0, |highest, setting| setting.1.max(highest));
    let low = field("lowest value", &form.low, parse_number)?.unwrap_or(0.0);
    let high = field("highest value", &form.high, parse_number)?.unwrap_or(if highest <= 1.0 {
        1.0
    } else {
        HEADROOM * highest
    });
    [controls.form.low, controls.form.high] = [low, high].map(short);
    let no_target = || {
        error("there is no target yet").help(format!("type the value that “{}” should have in every row", metric.label))
    };
    let target = Target {
        param: &param,
        metric: &metric.path,
        value: field("target", &form.target, parse_number)?.ok_or_else(no_target)?,
    };
    Ok(shown(&FittedSheet::new(model, sheet, (target, low..=high), &framing.frame(), options)?))
}
