//! The exact method for each part of a fight.

use procchain_builder::internal::Part;
use procchain_model::Model;
use procchain_model::internal::rules_of;
use procchain_solver::Method;

use super::candidates::first_of;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::common::plan::fits;
use crate::exact::fight::{IndependentStacks, fight, length_in_ticks, with_room_for};
use crate::parts::{Needs, build_chain, largest};
use crate::results::averages::Results;
use crate::results::details::Details;

/// Closed forms are chosen first, since a part that one serves may hold a smaller part that then needs a chain.
pub(super) fn exact_fight(model: &Model, length: f64, details: Details, options: &Options) -> Result<Results, Error> {
    let needs = Needs::new(rules_of(model));
    let options = &with_room_for(length_in_ticks(length, needs.rules)?, options);
    let task = |part: Part| options.task("fight", model).of_part(model, part);
    let by_closed_form = |part: Part| {
        let task = task(part);
        let found = closed_form(&needs, part, options).inspect_err(|&why| task.passed_over("closed form", why)).ok()?;
        task.took("closed form", "its stacks are a binomial count");
        Some((part, found))
    };
    let (served, formulas): (Vec<_>, Vec<_>) = largest(needs.all()).into_iter().filter_map(by_closed_form).unzip();
    let by_chain = |&part: &Part| {
        let whole = || {
            let chain = build_chain(model, &needs, part, options)?.for_stepping();
            let size = fits(chain.columns.states(), chain.columns.transitions());
            Ok((chain, size))
        };
        first_of(&[("whole chain", &whole)], &task(part))
    };
    let chains = each(&largest(needs.all().filter(|part| !served.contains(part))), by_chain)?;
    fight(model, (&needs, (chains, formulas)), length, details, options)
}

fn closed_form<'a>(
    needs: &Needs<'a, f64>,
    part: Part,
    options: &Options,
) -> Result<IndependentStacks<'a>, &'static str> {
    match IndependentStacks::of(needs.rules, part) {
        None => Err("only `Independent` stacks with a fixed chance have one"),
        Some(_) if options.solver.method != Method::Auto => Err("a method was named"),
        Some(_) if needs.of_gains.contains(&part) => Err("it gives no gains"),
        Some(stacks) => Ok(stacks),
    }
}
