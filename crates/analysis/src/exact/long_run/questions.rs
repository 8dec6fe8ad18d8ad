//! The questions about the long run that have exact answers.

use procchain_model::Model;
use procchain_model::internal::{Totals, rules_of};

use super::periods::{count_shared_periods, totals};
use super::sources::{self, Source};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::parts::{Assembly, Needs, size_of};
use crate::results::averages::{ChainSize, Results, SolverReport};
use crate::results::from_totals::averages;

/// The long run. Parts of the model that do not affect each other are solved apart, each by a chain or a closed form.
pub(crate) fn solve(model: &Model, options: &Options) -> Result<Results, Error> {
    let needs = Needs::new(rules_of(model));
    let sources = sources::for_all(model, &needs, options)?;
    let is_folded = sources.iter().any(|source| matches!(source, Source::Folded(_)));
    let mut assembly = Assembly { needs: &needs, solved_parts: sources.iter().map(Source::solved_part).collect() };
    match solve_sources(model, &mut assembly, sources, options) {
        // The whole chain is swept in another order, which may suit it better.
        Err(Error::NoAnswer(_) | Error::TooLarge(_)) if is_folded => {
            solve(model, &Options { keeps_countdowns: true, ..options.clone() })
        }
        solved => solved,
    }
}

/// `assembly` has the solved part of each of `sources`.
pub(super) fn solve_sources(
    model: &Model,
    assembly: &mut Assembly<f64>,
    mut sources: Vec<Source>,
    options: &Options,
) -> Result<Results, Error> {
    let rules = assembly.needs.rules;
    let chains = sources.iter_mut().map(|source| if let Source::Instants(chain) = source { Some(chain) } else { None });
    let counted = count_shared_periods(model, assembly, chains.collect(), options)?;
    let (means, solutions): (Vec<_>, Vec<_>) = each(&sources, |source| source.solve(options))?.into_iter().unzip();

    let solved =
        || sources.iter().zip(&solutions).filter_map(|(source, solution)| source.size().zip(solution.as_ref()));
    let largest = solved().max_by_key(|&([states, _], _)| states);
    let solver = SolverReport {
        residual: solved().map(|(_, solution)| solution.residual).reduce(f64::max),
        error_estimate: solved().map(|(_, solution)| solution.error_estimate).reduce(f64::max),
        ..largest.map_or(SolverReport::named("closed_form"), |(_, solution)| SolverReport::of(solution))
    };
    let averages = averages(&totals(assembly, &means, &counted)?, rules, &1.0, |figure| figure);
    Ok(Results::new(model, size_of(rules, sources.iter().filter_map(Source::size)), solver, averages))
}

/// Builds the model's chains, which checks every value in every state that can be reached. They are solved only if a
/// stat spans several, to learn which of their states occur together.
pub(crate) fn check(model: &Model, options: &Options) -> Result<ChainSize, Error> {
    let needs = Needs::new(rules_of(model));
    let sources = sources::for_all(model, &needs, options)?;
    let mut assembly = Assembly { needs: &needs, solved_parts: sources.iter().map(Source::solved_part).collect() };
    let size = size_of(needs.rules, sources.iter().filter_map(Source::size));
    let mut totals = Totals::new(needs.rules);
    for (index, solved_part) in assembly.solved_parts.iter().enumerate() {
        assembly.add_time(&mut totals, index, &vec![0.0; solved_part.timelines.len()], &1.0)?;
    }
    if assembly.spanned_solved_parts().next().is_some() {
        solve_sources(model, &mut assembly, sources, options)?;
    }
    Ok(size)
}
