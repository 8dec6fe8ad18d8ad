//! The questions about the long run that have exact answers.

use dashu_ratio::RBig;
use procchain_model::Model;
use procchain_model::internal::{Explain, Totals, count, error, error_at, rules_in, rules_of};
use procchain_solver::internal::{Budget, exact_long_run};

use super::periods::{count_shared_periods, totals};
use super::sources::{self, Source};
use crate::averages::averages;
use crate::parallel::each;
use crate::parts::{Assembly, Needs, Piece, build_chains, size_of};
use crate::{Averages, ChainSize, Error, Options, Results, SolverReport};

/// The most states in one part for an answer in fractions.
const MAX_EXACT_STATES: usize = 20_000;

/// Operations for an answer in fractions: some ten seconds.
const EXACT_OPERATIONS: u64 = 15_000_000_000;

/// The long run: the limit of the time average from the pull.
///
/// Parts of the model that do not affect each other are solved apart. Each is a chain, or has a closed form
/// where its chain would be large or impossible. With triggers, a chain has at most 200,000 moments unless a method is named.
///
/// # Errors
/// If a value is out of range in a state that can be reached, a chain is too large, or the solver cannot vouch for its
/// answer.
pub fn solve(model: &Model, options: &Options) -> Result<Results, Error> {
    let needs = Needs::new(rules_of(model));
    let sources = sources::for_all(model, &needs, options)?;
    solve_sources(
        model,
        &mut Assembly { needs: &needs, pieces: sources.iter().map(Source::piece).collect() },
        sources,
        options,
    )
}

/// `assembly` has the piece of each of `sources`.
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
        || sources.iter().zip(&solutions).filter_map(|(source, solution)| source.columns().zip(solution.as_ref()));
    let largest = solved().max_by_key(|(columns, _)| columns.states());
    let solver = SolverReport {
        residual: solved().map(|(_, solution)| solution.residual).reduce(f64::max),
        error_estimate: solved().map(|(_, solution)| solution.error_estimate).reduce(f64::max),
        ..largest.map_or(SolverReport::named("closed_form"), |(_, solution)| SolverReport::of(solution))
    };
    let averages = averages(&totals(assembly, &means, &counted)?, rules, &1.0, |figure| figure);
    Ok(Results::new(model, size_of(rules, sources.iter().filter_map(Source::columns)), solver, averages))
}

/// The long run as fractions in lowest terms, such as `"40951/100000"`, from the decimal text of the model.
///
/// ```
/// # use procchain_analysis::{Model, Options, solve_exactly};
/// let darkmoon_card = Model::parse(
///     r#"(tick: 1.5,
///         buffs: [(name: "greatness", duration: 15)],
///         procs: [(name: "card", roll: Chance("35%"), cooldown: 45, on_proc: [Apply("greatness")])])"#,
/// )?;
/// assert_eq!(solve_exactly(&darkmoon_card, &Options::default())?.buffs["greatness"].uptime, "70/223");
/// # Ok::<(), procchain_analysis::Error>(())
/// ```
///
/// # Errors
/// As [`solve`]; and if the model has triggers, a value is irrational, a part has more than 20,000 states, or the fractions grow so long that
/// they would take more than some ten seconds.
pub fn solve_exactly(model: &Model, options: &Options) -> Result<Averages<String>, Error> {
    if model.has_triggers() {
        let report =
            error_at(rules_of(model).pace_span(), "there is no answer in fractions for a model with `triggers`");
        return Err(report
            .help("solve in floating point, which is exact to rounding; or give the model a `tick`")
            .into());
    }
    let rules = rules_in::<RBig>(model)?;
    let mut options = options.clone();
    options.builder.max_states = options.builder.max_states.min(MAX_EXACT_STATES);
    let too_large = |what: String| {
        let report = error(format!("this model is too large for exact fractions: {what}"));
        Error::TooLarge(report.help("use a coarser `tick` or shorter decimals, or solve in floating point"))
    };
    let limit = |fault| match fault {
        Error::TooLarge(_) => too_large(format!("it passes the limit of {} states", count(options.builder.max_states))),
        other => other,
    };
    let needs = Needs::new(&rules);
    let mut chains = build_chains(model, &needs, &options).map_err(limit)?;
    let mut assembly = Assembly { needs: &needs, pieces: chains.iter().map(Piece::of_chain).collect() };
    let counted =
        count_shared_periods(model, &mut assembly, chains.iter_mut().map(Some).collect(), &options).map_err(limit)?;
    let means = each(&chains, |chain| {
        let distribution = exact_long_run(&chain.columns, 0, &mut Budget::new(EXACT_OPERATIONS))
            .ok_or_else(|| too_large("its numbers grow so long that the work passes the limit".to_owned()))?;
        Ok(chain.rewards.mean_exactly(&distribution))
    })?;
    Ok(averages(&totals(&assembly, &means, &counted)?, &rules, &RBig::ONE, |fraction| fraction.to_string()))
}

/// Builds the model's chains, which checks every value in every state that can be reached. They are solved only if a
/// stat spans several, to learn which of their states occur together.
///
/// # Errors
/// If a value is out of range in such a state, or a chain is too large.
pub fn check(model: &Model, options: &Options) -> Result<ChainSize, Error> {
    let needs = Needs::new(rules_of(model));
    let sources = sources::for_all(model, &needs, options)?;
    let mut assembly = Assembly { needs: &needs, pieces: sources.iter().map(Source::piece).collect() };
    let size = size_of(needs.rules, sources.iter().filter_map(Source::columns));
    let mut totals = Totals::new(needs.rules);
    for (index, piece) in assembly.pieces.iter().enumerate() {
        assembly.add_time(&mut totals, index, &vec![0.0; piece.timelines.len()], &1.0)?;
    }
    if assembly.spanned_pieces().next().is_some() {
        solve_sources(model, &mut assembly, sources, options)?;
    }
    Ok(size)
}
