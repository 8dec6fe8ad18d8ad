//! The questions about a chain.

use clap::ValueEnum;
use procchain_analysis::{Error, Options};
use procchain_model::internal::error;
use procchain_render::report::html;

use super::form::TableControls;
use crate::ask::{after, report, solve, until};
use crate::bare::{Bare, Reading, Stochastic, Subject};
use crate::command::Ask;
use crate::framing::GoalStates;
use crate::input::BareFile;
use crate::live::shown::Shown;
use crate::live::work::field;
use crate::numbers::parse_exact_steps;
use crate::starts::Starts;

/// A menu of more states would be slow, and of no use.
const MAX_LISTED: usize = 1000;

const USUAL_STEPS: &str = "10";

/// The answer, and the whole report if that is it.
pub(super) fn show(
    file: BareFile,
    controls: &mut TableControls,
    options: &Options,
) -> Result<(Shown, Option<String>), Error> {
    let form = controls.form.clone();
    controls.fields.push("sums");
    let mut bare = Bare::default();
    (bare.counts, bare.stochastic) = (form.kind == "counts", Stochastic::from_str(&form.sums, false).ok());
    let Subject::Chain(mut named) = bare.read(file, &Starts::default(), options.builder.max_states, Reading::Chain)?
    else {
        return Err(error("these cells hold no chain").into());
    };
    let states = Vec::from_iter(
        (0..named.chain().matrix.states().min(MAX_LISTED))
            .map(|state| (named.names().of(state), named.names().of(state))),
    );
    controls.fields.push("question");
    if form.question == "until" {
        controls.form.goal = controls.menu("goal", &form.goal, states.into_iter().rev().collect());
        named.is_from_each = true;
    } else {
        let given = if form.start.is_empty() { named.names().of(named.chain().start) } else { form.start.clone() };
        controls.form.start = controls.menu("start", &given, states);
        named.file.start_in(named.chain().state(&controls.form.start)?)?;
    }

    let question: Box<dyn Ask> = match form.question.as_str() {
        "until" => Box::new(until::Question {
            states: GoalStates { state: vec![controls.form.goal.clone()], label: Vec::new() },
            ..Default::default()
        }),
        "after" => {
            controls.fields.push("steps");
            if form.steps.trim().is_empty() {
                USUAL_STEPS.clone_into(&mut controls.form.steps);
            }
            let steps = field("number of steps", &controls.form.steps, parse_exact_steps)?.unwrap_or_default();
            Box::new(after::Question { steps, distribution: false })
        }
        _ => {
            let report = report::Question::default().of_chain(&named, options)?;
            let long_run = solve::Question::default().of_chain(&named, options)?;
            return Ok((Shown::of(&long_run, report.header() + &report.sections(), true), Some(report.to_page())));
        }
    };
    let warnings = html::warnings(&named.file.warnings);
    let subject = Subject::Chain(named);
    let answer = question.ask(&subject, options)?;
    Ok((Shown::of(&*answer, warnings + &answer.to_html(), true), None))
}
