//! The questions about one model with one set of params.

pub use procchain_builder::Layout;

use super::analysis::{Analysis, Error};
pub use crate::algebra::closed_form::Approximation;
pub use crate::algebra::formula::{Fitted, Formula, Notation};
pub use crate::common::frame::Horizon;
pub use crate::common::goal::Goal;
pub use crate::common::quantile::QuantileLevel;
pub use crate::compare::methods::{Answer, Comparison};
pub use crate::exact::after::{After, Stacks};
pub use crate::exact::mixing::{Class, Mixing};
pub use crate::exact::tails::{Luck, Observed, Seen};
pub use crate::results::averages::{
    Averages, BuffAverages, ChainSize, EstimateReport, GainAverages, ProcAverages, Results, SolverReport,
    TriggerAverages,
};
use crate::results::details::Details;
pub use crate::results::gaps::{Gaps, Histogram, Wait, WaitErrors};
pub use crate::results::histogram::TotalHistogram;
pub use crate::results::until::{Curve, GainTotal, ProcTotals, Spread, Until};
pub use crate::sampled::simulate::Simulation;
use crate::{algebra, best, compare, exact, planner, sampled};

impl Analysis<'_> {
    /// The long run: the limit of the time average from the pull.
    ///
    /// Parts of the model that do not affect each other are solved apart. Each is a chain, or has a closed form where
    /// its chain would be large or impossible. With triggers, a chain has at most 200,000 moments unless a method is
    /// named.
    ///
    /// An estimate is unbiased. In one, the parts that have a small chain or a closed form stay exact, with an error of
    /// 0.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Model};
    /// // The gap between attempts can be any time at all, so there is no chain.
    /// let model = Model::parse(
    ///     r#"(triggers: [(name: "hit", every: 0.5, timing: Random)], buffs: [(name: "buff", duration: 10)],
    ///         procs: [(name: "trinket", roll: Rppm(rate: 2, bad_luck: Off), on_proc: [Apply("buff")])])"#,
    /// )?;
    /// let results = Analysis::of(&model).long_run()?;
    /// let errors = results.standard_errors.unwrap();
    /// assert!(errors.buffs["buff"].uptime <= 1e-4);
    /// // RPPM keeps its rate, however the attempts fall.
    /// assert!((results.averages.procs["trinket"].per_minute - 2.0).abs() < 5.0 * errors.procs["trinket"].per_minute);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a value is out of range in a state that can be reached, a chain is too large and no estimate is allowed, or
    /// the solver cannot vouch for its answer.
    pub fn long_run(&self) -> Result<Results, Error> {
        self.averages(Horizon::LongRun)
    }

    /// Averages over the first `length` seconds from the pull, which need not be whole ticks.
    ///
    /// The results also have the spread of each uptime, stat and gain between fights, the mean stacks after each
    /// instant, and the whole distribution of each proc's count. A spread that would take long is named in
    /// [`Results::left_out`] instead.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Model};
    /// let darkmoon_card = Model::parse(
    ///     r#"(tick: 1.5,
    ///         buffs: [(name: "greatness", duration: 15)],
    ///         procs: [(name: "card", roll: Chance("35%"), cooldown: 45, on_proc: [Apply("greatness")])])"#,
    /// )?;
    /// let results = Analysis::of(&darkmoon_card).fight(30.0)?;
    /// // No proc at all takes twenty misses in a row.
    /// assert!((results.observed("card", 0)?.at_most - 0.65_f64.powi(20)).abs() < 1e-15);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `length` is not positive, or a value is out of range in some state. Where no estimate is allowed, also if the
    /// model has triggers, or the chain or the fight is too large.
    pub fn fight(&self, length: f64) -> Result<Results, Error> {
        self.averages(Horizon::Fight(length))
    }

    /// Whichever of those two `horizon` names.
    ///
    /// # Errors
    /// As [`long_run`](Self::long_run) or [`fight`](Self::fight).
    pub fn averages(&self, horizon: Horizon) -> Result<Results, Error> {
        planner::averages(self.subject, horizon, Details::ALL, &self.options)
    }

    /// How surprising `seen` is in a `fight` of this model. Exact tails keep their digits however small
    /// they are.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Model, Seen};
    /// let coin = Model::parse(r#"(tick: 1, procs: [(name: "heads", roll: Chance(0.5))])"#)?;
    /// let analysis = Analysis::of(&coin);
    /// let fight = analysis.fight(200.0)?;
    /// let none = analysis.luck(&fight, Seen::new(&coin, "heads", 0.0)?)?;
    /// assert_eq!(none.at_most, 0.5_f64.powi(200));
    /// assert!(analysis.luck(&fight, Seen::new(&coin, "heads", 201.0)?)?.impossible);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If those are not the results of a fight of that model, or the distribution would take too long to find.
    pub fn luck(&self, fight: &Results, seen: Seen) -> Result<Luck, Error> {
        planner::luck(self.subject, fight, seen, &self.options)
    }

    /// How long `proc` takes to come.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Model};
    /// let genshin = Model::parse(
    ///     r#"(tick: 1, procs: [(name: "five_star", roll: Pity(base: "0.6%", step: "6%", step_after: 73))])"#,
    /// )?;
    /// let pulls = Analysis::of(&genshin).gaps("five_star")?.between.mean_attempts.unwrap();
    /// assert!((pulls - 62.297).abs() < 5e-4);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`long_run`](Self::long_run); and if there is no such proc. Where no estimate is allowed, also if the model
    /// has triggers, or waits of over 20 million ticks are not negligible.
    pub fn gaps(&self, proc: &str) -> Result<Gaps, Error> {
        planner::gaps(self.subject, proc, &self.options)
    }

    /// The way from the pull to `goal`: its chance, its steps and seconds, and what is used and gained on it.
    ///
    /// Under [`WhenToEstimate::IfNeeded`](crate::WhenToEstimate::IfNeeded), an exact answer also gets an estimate of
    /// how far each gain strays.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Goal, Model};
    /// let forge = Model::parse(
    ///     r#"(tick: 1, buffs: [(name: "level", max_stacks: 2)],
    ///         procs: [(name: "upgrade", roll: Chance(0.5),
    ///                  on_proc: [Gain("gold", 10), Apply("level")], on_miss: [Gain("gold", 10), Clear("level")])])"#,
    /// )?;
    /// // Two heads in a row take six tosses on average.
    /// let way = Analysis::of(&forge).until(&Goal::holds("level == 2").within(2))?;
    /// assert!((way.steps.unwrap().mean - 6.0).abs() < 1e-13);
    /// assert!((way.gains["gold"].total.unwrap() - 60.0).abs() < 1e-12);
    /// assert_eq!(way.within, Some(0.25));
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the goal names nothing in the model, a value is out of range short of the goal, or the goal takes too long to
    /// sample. Where no estimate is allowed, also if the model has triggers, or the chain is too large.
    pub fn until(&self, goal: &Goal) -> Result<Until, Error> {
        planner::until(self.subject, goal, &self.options)
    }

    /// How fast the chain forgets its start. The distances go up to `steps`, or else until they are under 1e-12.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Model};
    /// let simple = Model::parse(
    ///     r#"(tick: 3, buffs: [(name: "buff", duration: 15)],
    ///         procs: [(name: "hit", roll: Chance(0.1), on_proc: [Apply("buff")])])"#,
    /// )?;
    /// // The buff remembers only the last five attempts.
    /// assert_eq!(Analysis::of(&simple).mixing(None)?.steps_to["1e-06"], Some(5.0));
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model has triggers, its whole chain cannot be built or solved, or `steps` is past the limit on work.
    pub fn mixing(&self, steps: Option<usize>) -> Result<Mixing, Error> {
        exact::mixing::mixing(self.subject, steps, &self.options)
    }

    /// The stacks and the stats just after so many instants, or for 0 before the pull.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Model};
    /// let heads = Model::parse(
    ///     r#"(tick: 1, buffs: [(name: "heads", max_stacks: 2)],
    ///         procs: [(name: "toss", roll: Chance(0.5), on_proc: [Apply("heads")])])"#,
    /// )?;
    /// assert_eq!(Analysis::of(&heads).after(2)?.buffs["heads"].stack_distribution, [0.25, 0.5, 0.25]);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model has triggers, a chain cannot be built, or a large one has not settled within the limit on work.
    pub fn after(&self, steps: u64) -> Result<After, Error> {
        exact::after::after(self.subject, steps, &self.options)
    }

    /// The long run as fractions in lowest terms, such as `"40951/100000"`, from the decimal text of the model.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Model};
    /// let darkmoon_card = Model::parse(
    ///     r#"(tick: 1.5,
    ///         buffs: [(name: "greatness", duration: 15)],
    ///         procs: [(name: "card", roll: Chance("35%"), cooldown: 45, on_proc: [Apply("greatness")])])"#,
    /// )?;
    /// assert_eq!(Analysis::of(&darkmoon_card).fractions()?.buffs["greatness"].uptime, "70/223");
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`long_run`](Self::long_run); and if the model has triggers, a value is irrational, a part has more than
    /// 20,000 states, or the fractions grow so long that they would take more than some ten seconds.
    pub fn fractions(&self) -> Result<Averages<String>, Error> {
        exact::long_run::solve_exactly(self.subject, &self.options)
    }

    /// The share of time in each state as a fraction, in the order of [`Chain::of`](procchain_builder::Chain::of).
    ///
    /// # Errors
    /// As [`fractions`](Self::fractions), for the whole chain; and if that chain cuts unlikely dry streaks short, so
    /// that its shares are not exact.
    pub fn state_fractions(&self) -> Result<Vec<String>, Error> {
        exact::long_run::distribution_exactly(self.subject, &self.options)
    }

    /// The long run from a formula.
    ///
    /// It exists for one proc that applies one buff, or none, and is due on a `tick`, one `Even` trigger or `Random`
    /// ones:
    /// - a `Reset` buff and a `Chance` or `Ppm` roll, with or without a cooldown. The stacks may change the chance and
    ///   the trigger's speed;
    /// - a `Reset` buff and evenly spaced `Pity`, `Prd` or `Rppm` rolls that it does not change, so that the gaps
    ///   between procs are independent;
    /// - `Independent` stacks, with a fixed chance and no cooldown;
    /// - `OneAtATime` stacks, with a `Chance` or `Ppm` roll, no cooldown, and a duration of whole attempts unless those
    ///   are `Random`;
    /// - charges that each proc refills and each miss spends one of, with such a roll and no cooldown.
    ///
    /// # Errors
    /// [`Error::Invalid`] names the feature that rules it out.
    pub fn closed_form(&self) -> Result<Averages, Error> {
        algebra::closed_form::closed_form(self.subject)
    }

    /// The closed form of `uptime` and `mean_stacks`, as a few assignments that hold for any duration.
    ///
    /// It exists where [`closed_form`](Self::closed_form) does. Without a buff it gives the proc's `chance_per_attempt`
    /// and `per_minute`.
    ///
    /// ```
    /// # use procchain_analysis::{Model, Notation, Analysis};
    /// let simple = Model::parse(
    ///     r#"(params: {"p": 0.1}, tick: 3,
    ///         buffs: [(name: "buff", duration: 15)],
    ///         procs: [(name: "hit", roll: Chance("p"), on_proc: [Apply("buff")])])"#,
    /// )?;
    /// assert!(Analysis::of(&simple).formula(Notation::Text)?.contains("uptime = 1 - (1 - p)^N"));
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] names the feature that rules it out.
    pub fn formula(&self, notation: Notation) -> Result<String, Error> {
        Ok(self.closed_formula()?.print(notation))
    }

    /// The same before it is printed, for a workbook. Not part of the stable API.
    #[doc(hidden)]
    pub fn closed_formula(&self) -> Result<Formula, Error> {
        exact::formula::whole_closed_form(self.subject)
    }

    /// The entries of a model's matrix that are not 0, as `(row, column, expression)`, with the states of
    /// [`Chain::of`](procchain_builder::Chain::of).
    ///
    /// Unless the model is plain, each `min`, `max` and `if` is decided at the model's own params, and a move that has
    /// no chance there is left out.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Layout, Model, Notation};
    /// let switch = Model::parse(
    ///     r#"(params: {"p": 0.1}, tick: 1, buffs: [(name: "on")],
    ///         procs: [(name: "hit", roll: Chance("p"), on_proc: [Apply("on")])])"#,
    /// )?;
    /// let entries = Analysis::of(&switch).symbolic_matrix(Layout::Compact, Notation::Text)?;
    /// assert_eq!(entries.iter().map(|entry| &entry.2).collect::<Vec<_>>(), ["1 - p", "p", "1"]);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a roll has a memory, the layout is in blocks and the model is not plain, or the matrix cannot be built.
    pub fn symbolic_matrix(&self, layout: Layout, notation: Notation) -> Result<Vec<(usize, usize, String)>, Error> {
        algebra::formula::symbolic_matrix(self.subject, layout, notation, &self.options)
    }

    /// Simulates about `seconds` of combat. Without them, it picks a length that takes well under a second.
    ///
    /// The same seed gives the same answer on any number of cores. Standard errors come from the means of long batches.
    /// Where the chain can end in several closed classes, each batch is an independent run from the pull.
    ///
    /// # Errors
    /// If a value is out of range in some state, or `seconds` is not positive or is past the limit.
    pub fn simulate(&self, seed: u64, seconds: Option<f64>) -> Result<Simulation, Error> {
        sampled::simulate::simulate(self.subject, seed, seconds, &self.options)
    }

    /// Solves the model by the closed form, each numeric method, a simulation and an estimate, and adds the usual
    /// approximations.
    ///
    /// # Errors
    /// As [`long_run`](Self::long_run). A single method that does not apply or does not converge is left out instead.
    pub fn compare(&self) -> Result<Comparison, Error> {
        compare::methods::compare(self.subject, &self.options)
    }

    /// Builds the model's chains, which checks every value in every state that can be reached, and gives their size. It
    /// is `None` for a model that will be estimated, of which only the states that a short estimate reaches are
    /// checked.
    ///
    /// # Errors
    /// If a value is out of range in such a state, or a chain is too large and no estimate is allowed.
    pub fn check(&self) -> Result<Option<ChainSize>, Error> {
        let size = planner::check(self.subject, &self.options)?;
        best::check_every_play(self.subject, &self.options).map(|()| size)
    }
}
