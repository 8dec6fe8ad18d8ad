//! The views of one model with one set of params.

use procchain_analysis::{Analysis, Error, GainTotal, Model, Notation, Options, Until};
use procchain_builder::Chain;
use procchain_exchange::Export;
use procchain_model::internal::short;
use procchain_render::report::{self, Outline, answers, html, pictures};
use procchain_render::text;
use procchain_render::{csv, records};

use super::shown::Shown;
use super::typed::plain;
use super::work::{Form, field};
use crate::ask::report::DEFAULT_LENGTH;
use crate::ask::{fight, matrix, until};
use crate::bare::Subject;
use crate::framing::{GoalFlags, parse_budget};
use crate::numbers::{Fights, parse_count, parse_lengths, parse_level, parse_steps};
use crate::pictured;

/// The most states whose matrix is written out.
const MAX_GRID_STATES: usize = 100;

/// What `parse` makes of each entry of a list. A comma separates those, but one that is left before a digit is a slip
/// in a number, which then says what is wrong with it.
pub(super) fn entries<T>(text: &str, parse: fn(&str) -> Result<T, String>) -> Result<Vec<T>, String> {
    let mut entries: Vec<String> = Vec::new();
    for piece in text.split(',') {
        match entries.last_mut() {
            Some(last) if piece.starts_with(|first: char| first.is_ascii_digit()) => *last += &format!(",{piece}"),
            _ => entries.push(piece.to_owned()),
        }
    }
    entries.iter().map(|entry| parse(entry)).collect()
}

/// One length serves every view. Of a range, one fight has the middle.
pub(super) fn fight_length(form: &Form) -> Result<f64, Error> {
    Ok(field("length", &form.length, parse_lengths)?.map_or(DEFAULT_LENGTH, Fights::middle))
}

fn with_quantiles(form: &Form, options: &Options) -> Result<Options, Error> {
    let levels = |text: &str| text.split([',', ' ']).filter(|level| !level.is_empty()).map(parse_level).collect();
    let mut options = options.clone();
    options.quantiles = field("share of cases", &form.quantiles, levels)?.unwrap_or_default();
    Ok(options)
}

/// One that `is_brief` has only what is quick to find.
pub(super) fn one_fight(model: &Model, form: &Form, is_brief: bool, options: &Options) -> Result<Shown, Error> {
    let length = fight_length(form)?;
    let mut observed: Vec<_> =
        field("observation", &form.observed, |text| entries(text, fight::parse_observed))?.unwrap_or_default();
    let mut options = with_quantiles(form, options)?;
    if is_brief {
        options.skips_spreads = true;
        observed = Vec::new();
    }
    let answer = fight::Question { length, observed, no_counts: is_brief }.answer(model, &options)?;
    // Only a dashed line and a caption need the long run.
    let long_run = Analysis::of(model).with(&options.clone().shared_among(4)).long_run()?;
    let results = &answer.results;
    let verdict = |luck| html::paragraph(&text::fight::verdict(results, luck));
    let luck: String = answer.observations.iter().map(verdict).collect();
    let left_out = text::fight::left_out(results).map(|line| html::aside(&line));
    let tries = model
        .counts_tries()
        .then(|| html::aside("Here a second stands for one pull or try, and a fight for that many of them."));
    let middle = form
        .length
        .contains("..")
        .then(|| html::aside(&format!("This is a fight of {} s, the middle of the range.", short(length))));
    let html = tries.or(middle).unwrap_or_default()
        + &luck
        + &answers::fight(results, &long_run.averages, &Outline::of(model))
        + &String::from_iter(
            text::quantile_tables(results).iter().filter(|_| !options.quantiles.is_empty()).map(html::table),
        )
        + &left_out.unwrap_or_default()
        + &answers::method(results);
    Ok(Shown::of(&answer, html, !is_brief && results.estimate.is_none()))
}

/// A bare number has been given its gain, if the model has only one.
fn parse_named_budget(text: &str) -> Result<(String, f64), String> {
    if text.contains('=') {
        parse_budget(text)
    } else {
        Err("say what it is of, as the example in the field does".to_owned())
    }
}

pub(super) fn aim(form: &Form) -> Result<GoalFlags, Error> {
    let within = field("number of steps", &form.within, parse_steps)?;
    let budget = field("budget", &form.budget, |text| entries(text, parse_named_budget))?.unwrap_or_default();
    Ok(match form.goal.trim() {
        "" => GoalFlags {
            goal: None,
            proc: Some(form.proc.clone()),
            count: field("count", &form.count, parse_count)?,
            within,
            budget,
        },
        goal => GoalFlags { goal: Some(plain(goal)), within, budget, ..GoalFlags::default() },
    })
}

pub(super) fn way_to_goal(model: &Model, form: &Form, stage: usize, options: &Options) -> Result<Shown, Error> {
    let subject = Subject::Model(Box::new(model.clone()));
    let options = with_quantiles(form, options)?;
    let answer = until::Question { aim: aim(form)?, ..until::Question::default() }.answer(&subject, &options)?;
    // Where only the spread of each gain is estimated, that is not worth the longest stage.
    let has_exact_steps =
        |errors: &Until| errors.chance == 0.0 && errors.steps.as_ref().is_some_and(|steps| steps.mean == 0.0);
    let lacks_spread = |gain: &GainTotal| gain.sd.is_none() || gain.quantiles.values().any(Option::is_none);
    let needs_more_runs = !options.skips_spreads && answer.way.gains.values().any(lacks_spread);
    let is_last = !needs_more_runs
        && answer.way.standard_errors.as_deref().is_none_or(|errors| stage > 0 && has_exact_steps(errors));
    Ok(Shown::of(&answer, report::until::answer(&answer.way, &answer.wording, model, &options.quantiles), is_last))
}

pub(super) fn block_matrix(model: &Model, form: &Form, options: &Options) -> Result<Shown, Error> {
    let mut small = options.clone();
    small.builder.max_states = MAX_GRID_STATES;
    let chain = match Chain::of(model, &small.builder).map_err(Error::from) {
        Err(Error::TooLarge(_)) => {
            let note = html::aside(&format!("It has over {MAX_GRID_STATES} states, which is too many to write out."));
            let mut chains = pictured::chains(model, options).peekable();
            // If none fits, a later stage allows more states.
            return Ok(Shown {
                is_last: chains.peek().is_some(),
                ..Shown::last(pictures::chains(model, chains) + &note)
            });
        }
        chain => chain?,
    };
    let export = Export::of_model(model, &chain);
    let grid = |symbolic| {
        matrix::Question { symbolic, ..matrix::Question::default() }.grid(&export, Some(model), Notation::Text, &small)
    };
    // Rolls with a memory have no symbols.
    let grid = grid(form.entries != "numbers").or_else(|_| grid(false))?;
    let html = html::aside("Each column is a state before an instant, and each row a state after it.")
        + &html::grid(&grid, |state| export.describe(state))
        + &pictures::chains(model, pictured::chains(model, options));
    Ok(Shown { csv: Some(csv::of_rows(records::of_matrix(&export))), ..Shown::last(html) })
}
