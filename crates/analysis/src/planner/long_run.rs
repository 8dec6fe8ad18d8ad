//! The exact method for each part of the long run.

use indexmap::IndexSet;
use procchain_builder::internal::{FoldedChain, MomentChain, Part, most_states};
use procchain_model::Model;
use procchain_model::internal::{cause_of, rules_of};
use procchain_solver::Method;

use super::candidates::{Candidate, Declined, first_of};
use crate::algebra::closed_form::{ClosedForm, Single};
use crate::common::error::Error;
use crate::common::options::Options;
use crate::common::parallel::{each, each_index};
use crate::common::plan::fits;
use crate::exact::long_run::{Partial, Source, assembly_of, check_sources, solve_sources};
use crate::parts::{Needs, build_chain, largest};
use crate::results::averages::{ChainSize, Results};

/// The most states that are worth building where there may be no end to them, or where a formula would do. So many
/// moments take a fifth of a second.
const FEW_STATES: usize = 200_000;

/// The long run. Parts of the model that do not affect each other are solved apart.
pub(crate) fn exact_long_run(model: &Model, options: &Options) -> Result<Results, Error> {
    let needs = &Needs::new(rules_of(model));
    let solve = |sources: Vec<Source>| solve_sources(model, &mut assembly_of(needs, &sources), sources, options);
    let planner = Planner { model, needs, options, folding_has_failed: false };
    let sources = planner.for_all()?;
    let is_folded = sources.iter().any(|source| matches!(source, Source::Folded(_)));
    match solve(sources) {
        // The whole chain is swept in another order, which may suit it better. But it has more to sweep in a hurry.
        Err(Error::NoAnswer(_) | Error::TooLarge(_)) if is_folded && !options.budget().cuts_probe_short() => {
            solve(Planner { folding_has_failed: true, ..planner }.for_all()?)
        }
        solved => solved,
    }
}

/// Builds the model's chains, which checks every value in every state that can be reached.
pub(super) fn check_long_run(model: &Model, options: &Options) -> Result<ChainSize, Error> {
    let needs = &Needs::new(rules_of(model));
    check_sources(model, needs, Planner { model, needs, options, folding_has_failed: false }.for_all()?, options)
}

/// All that small chains and closed forms give.
pub(super) fn partial_long_run(model: &Model, options: &Options) -> Result<Partial, Error> {
    let needs = &Needs::new(rules_of(model));
    let options = &options.for_small_chains(FEW_STATES);
    let (sources, obstacle) = Planner { model, needs, options, folding_has_failed: false }.as_far_as_possible()?;
    match Partial::solve(model, (needs, sources), obstacle.is_none(), options) {
        Err(Error::TooLarge(_) | Error::NoAnswer(_)) => Partial::constants(model),
        solved => solved,
    }
}

type Tried = Result<(Source, String), Declined>;

struct Planner<'a> {
    model: &'a Model,
    needs: &'a Needs<'a, f64>,
    options: &'a Options,
    folding_has_failed: bool,
}

impl<'a> Planner<'a> {
    /// Sources that together serve every figure.
    fn for_all(&self) -> Result<Vec<Source>, Error> {
        if self.model.has_triggers() {
            let (sources, obstacle) = self.as_far_as_possible()?;
            return obstacle.map_or(Ok(sources), Err);
        }
        let mut sources = each(&largest(self.needs.all()), |&part| self.source(part))?;
        let has_chain =
            |wanted: &Part| sources.iter().any(|source| source.columns().is_some() && source.part().includes(*wanted));
        let for_gains = largest(self.needs.of_gains.iter().copied().filter(|part| !has_chain(part)));
        sources.extend(each(&for_gains, |&part| self.source(part))?);
        Ok(sources)
    }

    /// Sources for the figures that have one, and why the first part that has none does not.
    ///
    /// Smaller parts go first: they fail soonest, and what includes them need not be tried.
    fn as_far_as_possible(&self) -> Result<(Vec<Source>, Option<Error>), Error> {
        let mut untried = Vec::from_iter(self.needs.all().collect::<IndexSet<Part>>());
        let mut sources = Vec::<Source>::new();
        let mut obstacle = None;
        while !untried.is_empty() {
            let includes_another = |part: &Part| untried.iter().any(|other| other != part && part.includes(*other));
            let (larger, smallest): (Vec<Part>, Vec<Part>) = untried.iter().partition(|part| includes_another(part));
            untried = larger;
            let built = each_index(smallest.len(), |index| self.source(smallest[index]));
            for (part, source) in smallest.into_iter().zip(built) {
                match source {
                    Ok(source) => {
                        let serves_a_gain =
                            |other: &Source| self.needs.of_gains.iter().any(|&gain| other.part().includes(gain));
                        let is_needed = |other: &Source| source.columns().is_none() && serves_a_gain(other);
                        sources.retain(|other| !part.includes(other.part()) || is_needed(other));
                        sources.push(source);
                    }
                    Err(error @ Error::TooLarge(_)) => {
                        untried.retain(|other| !other.includes(part));
                        obstacle.get_or_insert(error);
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        Ok((sources, obstacle))
    }

    /// A chain gives every figure, so a closed form comes first only where the chain is sure to be large.
    fn source(&self, part: Part) -> Result<Source, Error> {
        let goes_first = self.single(part).is_ok_and(|single| self.is_sure_to_be_large(&single));
        let closed_form = || self.closed_form(part);
        let (folded, whole) = (|| self.folded(part), || self.whole(part));
        let mut candidates: [Candidate<Source>; 3] =
            [("folded chain", &folded), ("whole chain", &whole), ("closed form", &closed_form)];
        candidates.rotate_right(usize::from(goes_first));
        let task = self.options.task("long run", self.model).of_part(self.model, part);
        first_of(&candidates, &task).inspect(|source| {
            if !goes_first && source.columns().is_some() {
                task.passed_over(
                    "closed form",
                    self.single(part).err().unwrap_or_else(|| "the chain will do".to_owned()),
                );
            }
        })
    }

    /// The part as a closed form sees it, if that could serve.
    fn single(&self, part: Part) -> Result<Single<'a>, String> {
        let Self { needs, .. } = *self;
        let single = Single::of_part(needs.rules, part)
            .map_err(|obstacle| cause_of(&obstacle).replace("the model has", "the part has"))?;
        let is_steady = single.is_independent() && single.proc.schedule()[0] == 1 && single.duration().fract() == 0.0;
        if needs.of_gains.contains(&part) {
            Err("it gives no gains".to_owned())
        } else if needs.rules.tick().is_some() && !is_steady && needs.is_spanned(part) {
            Err("a stat multiplies it by another part, and so needs its rhythm".to_owned())
        } else {
            Ok(single)
        }
    }

    /// Whether it is known, without building any of it, that the chain is too large to be worth building.
    fn is_sure_to_be_large(&self, single: &Single) -> bool {
        let is_auto = self.options.solver.method == Method::Auto;
        if self.model.has_triggers() {
            return is_auto && single.is_independent();
        }
        // The bound is far too high where clocks or cooldowns run in step with the buff's timer.
        let bound_is_close = single.proc.roll.is_memoryless() && (is_auto || single.cooldown.ticks == 0.0);
        let most = if is_auto && single.is_independent() { FEW_STATES } else { usize::MAX };
        bound_is_close && most_states(single.rules, single.part) > self.options.builder.max_states.min(most) as f64
    }

    fn closed_form(&self, part: Part) -> Tried {
        let single = self.single(part).map_err(Declined::Unsuited)?;
        let found = ClosedForm::of(&single).map_err(|obstacle| Declined::from(cause_of(&obstacle)))?;
        Ok((Source::Formula(found), "it has one, and its chain is large".to_owned()))
    }

    fn folded(&self, part: Part) -> Tried {
        let solver = &self.options.solver;
        let is_held = solver.method != Method::Auto || solver.max_iterations.is_some() || solver.tolerance.is_some();
        let chain = match () {
            () if self.model.has_triggers() => Err("with triggers, there are no ticks to count down"),
            () if is_held => Err("a method, a tolerance or a limit on iterations was given for the chain as it is"),
            () if self.needs.is_spanned(part) => Err("a stat multiplies it by another part, and so needs its rhythm"),
            () if self.folding_has_failed => Err("once folded, it could not be solved"),
            () => FoldedChain::build(self.needs.rules, part, &self.options.builder),
        }?;
        let size = fits(chain.states, chain.transitions);
        Ok((Source::Folded(chain), size))
    }

    fn whole(&self, part: Part) -> Tried {
        let source = if self.model.has_triggers() {
            let mut limits = self.options.builder.clone();
            if self.options.solver.method == Method::Auto {
                limits.max_states = limits.max_states.min(FEW_STATES);
            }
            Source::Moments(MomentChain::build(self.needs.rules, part, &limits).map_err(Error::from)?)
        } else {
            Source::Instants(build_chain(self.model, self.needs, part, self.options)?)
        };
        let [states, transitions] = source.size().unwrap_or_default();
        Ok((source, fits(states, transitions)))
    }
}
