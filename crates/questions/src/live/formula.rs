//! The view of one metric as a formula: exact if it has one, and else fitted.

use procchain_analysis::{Error, Notation};
use procchain_model::internal::cause_of;
use procchain_render::report::html;

use super::asked::Asked;
use super::controls::Controls;
use super::several::{ends, framing};
use super::shown::Shown;
use super::single::fight_length;
use crate::answer::Answer;
use crate::ask::formula::{FormulaAnswer, Question};
use crate::numbers::Fights;
use crate::range::Range;

/// A longer formula is folded away.
const MOST_LINES_SHOWN: usize = 60;

/// What a model without params is told.
pub(super) const NAME_A_NUMBER: &str =
    "This needs a param to vary. Name a number, as in `params: {\"p\": 0.1}`, and write `\"p\"` in its place.";

/// The fields that bear on it, besides those of its fight or goal.
pub(super) fn fields(controls: &Controls) -> &'static [&'static str] {
    if controls.sliders.is_empty() { &["figure"] } else { &["figure", "kind", "fitted", "low", "high"] }
}

pub(super) fn formula(asked: &Asked) -> Result<Shown, Error> {
    let Asked { model, controls, options, .. } = *asked;
    let form = &controls.form;
    let Some(metric) = controls.figure() else {
        return Ok(Shown::last(html::paragraph("This model has no figure to show.")));
    };
    let mut question =
        Question { metric: Some(metric.path.clone()), vary: Vec::new(), framing: framing(metric, form)?.0 };
    if question.framing.length.is_some() {
        question.framing.length = Some(Fights::Of(fight_length(form)?));
    }
    let slider = controls.slider(&form.fitted);
    let mut preface = String::new();
    if form.kind != "fit" || slider.is_none() {
        // Every stage has the room for it, or the first would show a fit in its place.
        let mut roomy = options.clone();
        roomy.builder.max_states = usize::MAX;
        match question.answer(model, &roomy) {
            Ok(answer) => return Ok(Shown::of(&answer, lines(&answer) + &closed_form(asked), true)),
            Err(fault) => {
                preface = html::aside(&format!("There is no exact formula here, as {}.", cause_of(fault.diagnostic())))
            }
        }
    }
    let Some(slider) = slider else {
        return Ok(Shown::last(preface + &html::paragraph(&format!("A fit may stand in for it. {NAME_A_NUMBER}"))));
    };
    let [low, high] = ends(slider, &form.low, &form.high)?;
    question.vary.push(Range { param: slider.name.clone(), ends: low..=high, as_typed: String::new() });
    let answer = question.answer(model, options)?;
    let is_estimated = answer.formula.fitted.as_ref().is_some_and(|fitted| fitted.estimated);
    Ok(Shown::of(&answer, preface + &lines(&answer) + &closed_form(asked), !is_estimated))
}

fn lines(answer: &FormulaAnswer) -> String {
    let formula = &answer.formula;
    let text = answer.to_text();
    let lines = Vec::from_iter(text.lines().filter(|line| !line.starts_with('#')));
    let code = html::code(&lines.join("\n"));
    let mut remarks = formula.remarks();
    remarks.truncate(remarks.len() - formula.warnings.len());
    let other = |name, notation| html::folded(name, &html::code(&formula.print(notation)));
    html::warnings(&formula.warnings)
        + &html::verdict(&remarks.remove(0))
        + &if lines.len() > MOST_LINES_SHOWN {
            html::folded(&format!("Its {} lines", lines.len()), &code)
        } else {
            code
        }
        + &remarks.iter().map(|remark| html::aside(remark)).collect::<String>()
        + &html::paragraph("The Workbook button below saves it as a spreadsheet, whose cells follow the params.")
        + &other("As LaTeX", Notation::Latex)
        + &other("For SymPy", Notation::Sympy)
}

/// That of the whole model, if it has one.
fn closed_form(asked: &Asked) -> String {
    let whole = Question::default().answer(asked.model, asked.options);
    whole
        .map(|answer| html::folded("The whole closed form of the long run", &html::code(&answer.to_text())))
        .unwrap_or_default()
}
