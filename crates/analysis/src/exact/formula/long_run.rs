//! The elimination as one more method for the long run, to compare with the others.

use std::cell::RefCell;

use procchain_model::Model;
use procchain_model::internal::{error, rules_keeping, rules_of};
use rustc_hash::FxHashMap;

use super::averages;
use super::chains::Chains;
use crate::algebra::elimination::Workings;
use crate::algebra::formula::{Sym, evaluate};
use crate::common::error::Error;
use crate::common::frame::Horizon;
use crate::common::options::Options;
use crate::parts::Needs;
use crate::results::averages::Averages;
use crate::results::from_totals;

/// Every average of the long run, from the lines of its formula at the model's own params.
pub(crate) fn long_run_by_formula(model: &Model, options: &Options) -> Result<Averages, Error> {
    let shaping = rules_of(model).shaping_params(None);
    let is_inside = Vec::from_iter(model.params().map(|(_, value)| value != 0.0 && value != 1.0));
    let rules = rules_keeping(model, &|param| is_inside[param] && !shaping.contains(&param))?;
    let needs = Needs::new(&rules);
    let mut workings = Workings::new(model);
    let (totals, ticks) = averages::totals_over(
        &Chains { model, rules: &rules, options },
        &needs,
        needs.all().collect(),
        Horizon::LongRun,
        &mut workings,
    )?;
    let figures = RefCell::new(Vec::new());
    from_totals::averages(&totals, &rules, &ticks, |figure| figures.borrow_mut().push(figure));
    let figures = figures.into_inner();
    let (lines, written) = workings.writer.write(&figures);
    let checks = workings.checks();

    let mut values: FxHashMap<Sym, f64> =
        model.params().map(|(name, value)| (Sym::Param(name.to_owned()), value)).collect();
    for line in lines.into_iter().chain(checks.lines) {
        values.insert(line.name, evaluate(&line.value, &|name| values[name]));
    }
    let value_of = |sym: &Sym| evaluate(sym, &|name| values[name]);
    if checks.conditions.iter().any(|condition| value_of(&condition.0) != 1.0)
        || written.iter().map(value_of).any(f64::is_nan)
    {
        return Err(error("at these params a chance of 0 or 1 cuts the chain apart").into());
    }
    let found: FxHashMap<_, _> = figures.iter().zip(written.iter().map(value_of)).collect();
    Ok(from_totals::averages(&totals, &rules, &ticks, |figure| found[&figure]))
}
