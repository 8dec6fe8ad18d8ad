//! The long run of a model, from a source for each of its parts.

use procchain_model::Model;
use procchain_model::internal::Totals;

use super::periods::{count_shared_periods, totals};
use super::sources::Source;
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::each;
use crate::parts::{Assembly, Needs, size_of};
use crate::results::averages::{ChainSize, Results, SolverReport};
use crate::results::from_totals::averages;

/// The parts that `sources` have solved, ready to be put together.
pub(crate) fn assembly_of<'a>(needs: &'a Needs<'a, f64>, sources: &[Source]) -> Assembly<'a, f64> {
    Assembly { needs, solved_parts: sources.iter().map(Source::solved_part).collect() }
}

/// `assembly` has the solved part of each of `sources`.
pub(crate) fn solve_sources(
    model: &Model,
    assembly: &mut Assembly<f64>,
    mut sources: Vec<Source>,
    options: &Options,
) -> Result<Results, Error> {
    let rules = assembly.needs.rules;
    let chains = sources.iter_mut().map(|source| if let Source::Instants(chain) = source { Some(chain) } else { None });
    let counted = count_shared_periods(model, assembly, chains.collect(), options)?;
    let solve = |source: &Source| {
        let task = options.task("long run", model).of_part(model, source.part());
        let failed = |fault: &Error| task.passed_over("every solver", fault.diagnostic().message());
        let (mean, solution) = source.solve(options).inspect_err(failed)?;
        solution.iter().for_each(|solution| task.solved_by(&solution.choices));
        Ok((mean, solution))
    };
    let (means, solutions): (Vec<_>, Vec<_>) = each(&sources, solve)?.into_iter().unzip();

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

/// Checks every stat in every state of the `sources`, and gives their size. They are solved only if a stat spans
/// several, to learn which of their states occur together.
pub(crate) fn check_sources(
    model: &Model,
    needs: &Needs<f64>,
    sources: Vec<Source>,
    options: &Options,
) -> Result<ChainSize, Error> {
    let mut assembly = assembly_of(needs, &sources);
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
