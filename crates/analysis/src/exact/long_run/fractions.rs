//! The long run in fractions.

use dashu_ratio::RBig;
use procchain_builder::internal::columns_in;
use procchain_model::internal::{Explain, Rules, Setting, count, error, error_at, rules_in, rules_of};
use procchain_model::{Model, remedy};
use procchain_solver::internal::{Budget, Columns, exact_long_run};

use super::periods::{count_shared_periods, totals};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::parts::{Assembly, Needs, SolvedPart, build_chains};
use crate::results::averages::Averages;
use crate::results::from_totals::averages;

/// The most states in one part for an answer in fractions. Even a plain countdown this long is near the budget.
const MAX_EXACT_STATES: usize = 20_000;

/// The averages as fractions in lowest terms, from the decimal text of the model.
pub(crate) fn solve_exactly(model: &Model, options: &Options) -> Result<Averages<String>, Error> {
    let (rules, options) = prepare(model, options)?;
    let limit = |fault| too_many_states(fault, &options);
    let needs = Needs::new(&rules);
    let mut chains = build_chains(model, &needs, &options).map_err(limit)?;
    let mut assembly = Assembly { needs: &needs, solved_parts: chains.iter().map(SolvedPart::of_chain).collect() };
    let counted =
        count_shared_periods(model, &mut assembly, chains.iter_mut().map(Some).collect(), &options).map_err(limit)?;
    let means = each(&chains, |chain| Ok(chain.rewards.mean_exactly(&in_fractions(&chain.columns, 0)?)))?;
    Ok(averages(&totals(&assembly, &means, &counted)?, &rules, &RBig::ONE, |fraction| fraction.to_string()))
}

/// The share of time in each state of the whole chain, as a fraction.
pub(crate) fn distribution_exactly(model: &Model, options: &Options) -> Result<Vec<String>, Error> {
    let (rules, options) = prepare(model, options)?;
    let (columns, start) = columns_in(model, &rules, &options.builder)
        .map_err(|fault| too_many_states(fault.into(), &options))?
        .ok_or_else(|| {
            error("these states have no exact shares: the chain stops counting a dry streak where it is negligible")
                .help(remedy![
                    "leave out ",
                    Setting::Distribution,
                    " for exact averages, or ",
                    Setting::Exact,
                    " for the shares to rounding"
                ])
        })?;
    Ok(in_fractions(&columns, start)?.iter().map(RBig::to_string).collect())
}

fn prepare(model: &Model, options: &Options) -> Result<(Rules<RBig>, Options), Error> {
    if model.has_triggers() {
        let report =
            error_at(rules_of(model).pace_span(), "there is no answer in fractions for a model with `triggers`");
        return Err(report
            .help("solve in floating point, which is exact to rounding; or give the model a `tick`")
            .into());
    }
    options.task("long run", model).took("condense", "fractions were asked for, and it needs only sums and products");
    Ok((rules_in::<RBig>(model)?, options.for_small_chains(MAX_EXACT_STATES)))
}

pub(crate) fn in_fractions(columns: &Columns<RBig>, start: usize) -> Result<Vec<RBig>, Error> {
    exact_long_run(columns, start, Budget::default())
        .ok_or_else(|| too_large("its numbers grow so long that the work passes the limit"))
}

fn too_large(what: &str) -> Error {
    let report = error(format!("this model is too large for exact fractions: {what}"));
    Error::TooLarge(report.help("use a coarser `tick` or shorter decimals, or solve in floating point"))
}

fn too_many_states(fault: Error, options: &Options) -> Error {
    match fault {
        Error::TooLarge(_) => {
            too_large(&format!("it passes the limit of {} states", count(options.builder.max_states)))
        }
        other => other,
    }
}
