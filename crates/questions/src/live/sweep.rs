//! The view of one metric against one param.

use procchain_analysis::internal::{PortableRow, Share, Unit};
use procchain_analysis::{Analysis, Axis, Error, Frame, Row};
use procchain_model::internal::error;
use procchain_render::report::html;
use procchain_render::{svg, text};
use serde_json::{Value, json};

use super::asked::Asked;
use super::offers::Offer;
use super::several::{axis, ends, framing};
use super::shown::{Shown, gathered};
use super::sliders::Slider;
use crate::answer::Answer;
use crate::ask::sweep::SweepAnswer;
use crate::slips;

/// What is plotted.
struct Plot<'a> {
    slider: &'a Slider,
    metric: &'a Offer,
    /// The axis, as it would be typed.
    vary: String,
    frame: Frame,
    /// The frame, in a sentence.
    words: String,
}

impl<'a> Plot<'a> {
    fn new(asked: &Asked<'a>) -> Result<Self, Error> {
        let controls = asked.controls;
        let form = &controls.form;
        let (slider, metric) =
            controls.slider(&form.param).zip(controls.plotted()).ok_or_else(|| error("there is nothing to plot"))?;
        let (framing, words) = framing(metric, form)?;
        let vary = axis(slider, ends(slider, &form.from, &form.to)?, asked.steps());
        Ok(Self { slider, metric, vary, frame: framing.frame(), words })
    }
}

pub(super) fn find(asked: &Asked, share: Share) -> Result<Value, Error> {
    let plot = Plot::new(asked)?;
    let whole = Axis::parse(&plot.vary)?;
    let own = Axis::new(whole.name, share.of(whole.values));
    if own.values.is_empty() {
        return Ok(json!([]));
    }
    // A line needs less precision than a figure that is read on its own.
    let options = asked.options.clone().shared_among(2 * share.count);
    let rows = Analysis::of(asked.model).with(&options).sweep(&[own], &[&plot.metric.path], plot.frame)?;
    Ok(json!(Vec::from_iter(rows.into_iter().map(PortableRow::from))))
}

pub(super) fn show(asked: &Asked, shares: &[Value]) -> Result<Shown, Error> {
    let Plot { slider, metric, vary, frame, words } = Plot::new(asked)?;
    let model = asked.model;
    let rows = gathered::<PortableRow>(shares)?.concat().into_iter().map(|row| row.into_row(model, &frame));
    let mut rows: Vec<Row> = rows.collect::<Result<_, _>>()?;
    rows.sort_by(|a, b| a.params[0].total_cmp(&b.params[0]));
    let slips = slips::of_axis(&vary, &[model]).into_iter().collect();
    let answer = SweepAnswer { name: model.name(), axes: vec![Axis::parse(&vary)?], rows, slips };

    let all = &answer.rows;
    // An end that the user typed is one that they want to see.
    let drawn = if asked.work.form.to.trim().is_empty() { without_flat_end(all) } else { all };
    let present = model.param(&slider.name).filter(|value| {
        drawn.first().zip(drawn.last()).is_some_and(|(first, last)| (first.params[0]..=last.params[0]).contains(value))
    });
    let marked = present.map(|_| format!(" A dashed line marks the present value of “{}”.", slider.label));
    let cut = (drawn.len() < all.len()).then_some(" Further right, nothing changes.");
    let caption = format!("{words}{}{}", marked.unwrap_or_default(), cut.unwrap_or_default());
    let axis = Axis::new(&slider.name, drawn.iter().map(|row| row.params[0]));
    let charts = svg::plots::sweep(&[axis], drawn).into_iter().map(|mut chart| {
        chart.x_label.clone_from(&slider.label);
        chart.y_label.clone_from(&metric.label);
        chart.percent = metric.quantity.unit() == Unit::Share;
        chart.percent_x = !slider.unit.is_empty();
        chart.places.extend(present);
        (chart.to_inline(), caption.clone())
    });
    let picture = match drawn {
        [_] if all.len() > 1 => {
            html::paragraph(&format!("{words} “{}” does not change with “{}” here.", metric.label, slider.label))
        }
        _ => html::pictures(charts),
    };

    let faults = answer.faults();
    let failed = faults
        .last()
        .zip(faults.first())
        .map(|(all, first)| format!("{}. The first says: {}", all.message(), first.message()));
    let mut table = text::sweep::table_in_units(all, &metric.label, !slider.unit.is_empty());
    table.header[0].clone_from(&slider.label);
    let html = html::warnings(answer.warnings().into_iter().chain(failed))
        + &picture
        + &html::folded("The numbers", &html::table(&table));
    Ok(Shown::of(&answer, html, !text::sweep::is_estimate(all) && !asked.is_coarse()))
}

/// `rows` up to the first of any that end them with one value, as those past the cap of a pity do.
fn without_flat_end(rows: &[Row]) -> &[Row] {
    let value = |row: &Row| row.metrics.first().and_then(|(_, value)| *value);
    let Some(last) = rows.last().and_then(value) else { return rows };
    let is_level = |row: &&Row| value(row).is_some_and(|value| (value - last).abs() <= 1e-10 * last.abs());
    match rows.iter().rev().take_while(is_level).count() {
        ..3 => rows,
        level => &rows[..=rows.len() - level],
    }
}
