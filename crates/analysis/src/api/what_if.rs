//! The questions that change a param, or choose between models.

use std::ops::RangeInclusive;

use super::analysis::{Analysis, Error, Model};
use crate::algebra::formula::Formula;
pub use crate::common::count::{Count, FightLength};
pub use crate::common::frame::{Frame, Lengths};
pub use crate::compare::axis::Axis;
pub use crate::compare::fit::{Fit, Rate};
pub use crate::compare::rank::{Candidate, Caveat, LeftOut, Placing, Ranking, Shortlist};
pub use crate::compare::row::Row;
pub use crate::compare::sensitivity::{Sensitivity, SensitivityErrors, WideSlope};
pub use crate::compare::versus::{Contest, Crossover, Standing, Versus};
use crate::planner::Query;
use crate::{compare, exact};

impl Analysis<'_> {
    /// Solves the model at every point of a grid, in parallel. The last axis changes fastest.
    ///
    /// A metric is a path into the JSON results, such as `buffs.gaze.uptime`. It may also be a whole
    /// `stack_distribution`, or a path into the [gaps](Self::gaps) of a proc, such as `gaps.eye.quantiles.0.9`, where
    /// any level will do. `worth.` before one takes off its value without the items that the model was given to
    /// [wear](Model::wearing). With none given, they are each buff's uptime and mean stacks, the rate of each proc and gain, and each stat. Points
    /// with no exact answer are estimated, if the options allow it.
    ///
    /// `frame` is a [`Horizon`](crate::Horizon) for a metric of the averages, or a [`Goal`](crate::Goal) for one such
    /// as `until.steps.mean`. A metric such as `gaps.eye.mean` takes the long run.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Axis, Horizon, Model};
    /// let mongoose = Model::parse(
    ///     r#"(params: {"speed": 2.6}, tick: "speed",
    ///         buffs: [(name: "mongoose", duration: 15)],
    ///         procs: [(name: "hit", roll: Ppm(rate: 1), on_proc: [Apply("mongoose")])])"#,
    /// )?;
    /// let rows = Analysis::of(&mongoose).sweep(&[Axis::parse("speed=1.5,3")?], &["buffs.mongoose.uptime"], Horizon::LongRun)?;
    /// assert!((rows[1].metrics["buffs.mongoose.uptime"].unwrap() - (1.0 - 0.95_f64.powi(5))).abs() < 1e-15);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an axis or a metric is unknown, or the grid has more than 100,000 points. A point that fails has its own
    /// error.
    pub fn sweep(&self, axes: &[Axis], metrics: &[&str], frame: impl Into<Frame>) -> Result<Vec<Row>, Error> {
        compare::sweep::sweep(self.subject, axes, metrics, &frame.into(), &self.options)
    }

    /// As [`sweep`](Self::sweep), for each of `rows` in turn, which gives some params their values. An axis overrides a
    /// row, and with no axes there is one point for each.
    ///
    /// # Errors
    /// As for that, and if a row names no param.
    pub fn sweep_rows(
        &self,
        rows: &[Vec<(&str, f64)>],
        axes: &[Axis],
        metrics: &[&str],
        frame: impl Into<Frame>,
    ) -> Result<Vec<Row>, Error> {
        compare::sweep::sweep_rows(self.subject, rows, axes, metrics, &frame.into(), &self.options)
    }

    /// Finds where in `range` the `param` makes `metric`, a path such as `buffs.gaze.uptime`, equal `target`.
    ///
    /// The range is scanned in 48 steps, and each crossing is then narrowed to rounding. Two crossings within one step
    /// are found only if they lie by the scan's highest or lowest point. Where the options allow an estimate and one is
    /// needed, the scan has 8 steps, and the lowest crossing is narrowed until the noise hides it.
    ///
    /// `frame` is a [`Horizon`](crate::Horizon) for a metric of the averages, or a [`Goal`](crate::Goal) for one such
    /// as `until.steps.mean`. A metric such as `gaps.eye.mean` takes the long run.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Goal, Horizon, Model};
    /// let bash = Model::parse(r#"(params: {"c": 0.1}, tick: 1, procs: [(name: "bash", roll: Pity(step: "c"))])"#)?;
    /// let found = Analysis::of(&bash).fit("c", 0.01..=0.5, "procs.bash.chance_per_attempt", 0.25, Horizon::LongRun)?;
    /// assert!((found.value - 0.08474409185231699).abs() < 1e-14);
    ///
    /// // Three drops take 3 / p tries on average.
    /// let drop = Model::parse(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"))])"#)?;
    /// let found = Analysis::of(&drop).fit("p", 0.01..=1.0, "until.steps.mean", 40.0, Goal::procs("drop", 3))?;
    /// assert!((found.value - 3.0 / 40.0).abs() < 1e-14);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoAnswer`] if the target is out of reach, with the values that were reached, or lies within a jump.
    pub fn fit(
        &self,
        param: &str,
        range: RangeInclusive<f64>,
        metric: &str,
        target: f64,
        frame: impl Into<Frame>,
    ) -> Result<Fit, Error> {
        compare::fit::fit(self.subject, (param, range), (metric, target), &frame.into(), &self.options)
    }

    /// What a `count` of procs says of `param`: the value in `range` that it points to, and the interval of those that
    /// it agrees with. Cooldowns, bad-luck protection and all else in the model are allowed for.
    ///
    /// ```
    /// use procchain_analysis::{Analysis, Count, FightLength, Model};
    ///
    /// let drop = Model::parse(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"))])"#)?;
    /// let rate = Analysis::of(&drop).rate("p", 0.0..=1.0, &Count::new("drop", 0, FightLength::Steps(100)))?;
    /// // No drop in 100 tries has a chance of 2.5% where (1 − p)^100 = 0.025.
    /// assert!((rate.interval[1].unwrap() - (1.0 - 0.025_f64.powf(0.01))).abs() < 1e-12);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`fit`](Self::fit), where the target is the mean count.
    pub fn rate(&self, param: &str, range: RangeInclusive<f64>, count: &Count) -> Result<Rate, Error> {
        compare::fit::rate(self.subject, (param, range), count, &self.options)
    }

    /// The derivative of `metric`, a path such as `stats.crit`, by every param: stat weights.
    ///
    /// A param at the edge of its range, such as a chance of 0, gets the derivative from the side that exists. Where
    /// the options allow an estimate and one is needed, a derivative is the slope over a tenth of the param each way.
    ///
    /// `frame` is a [`Horizon`](crate::Horizon) for a metric of the averages, or a [`Goal`](crate::Goal) for one such
    /// as `until.steps.mean`. A metric such as `gaps.eye.mean` takes the long run.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Horizon, Model};
    /// let mongoose = Model::parse(
    ///     r#"(params: {"rate": 1, "duration": 15}, tick: 3,
    ///         buffs: [(name: "mongoose", duration: "duration")],
    ///         procs: [(name: "hit", roll: Ppm(rate: "rate"), on_proc: [Apply("mongoose")])])"#,
    /// )?;
    /// let weights = Analysis::of(&mongoose).sensitivity("buffs.mongoose.uptime", Horizon::LongRun)?;
    /// // Uptime is 1 - (1 - rate / 20)^5, and bends where the duration is a whole number of swings.
    /// assert!((weights.derivatives["rate"].unwrap() - 0.25 * 0.95_f64.powi(4)).abs() < 1e-9);
    /// assert_eq!(weights.derivatives["duration"], None);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`long_run`](Self::long_run); and if the metric is unknown or has no value.
    pub fn sensitivity(&self, metric: &str, frame: impl Into<Frame>) -> Result<Sensitivity, Error> {
        compare::sensitivity::sensitivity(self.subject, metric, &frame.into(), &self.options)
    }

    /// `metric` as an exact formula in the params. Those that shape the chain, such as a duration, are
    /// [fixed](Formula::fixed), unless a closed form follows them.
    ///
    /// It exists where the metric has a [closed form](Self::closed_form), and for the averages, means and chances of
    /// any small model with a tick and only `Chance` or `Ppm` rolls. `frame` is as for [`sweep`](Self::sweep).
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Goal, Model, Notation};
    /// let drop = Model::parse(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "drop", roll: Chance("p"))])"#)?;
    /// let formula = Analysis::of(&drop).exact_formula("until.steps.mean", Goal::procs("drop", 3))?;
    /// assert_eq!(formula.value_at(&[("p", 0.25)]), Some(12.0));
    /// println!("{}", formula.print(Notation::Text));
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model or the metric is of another kind, the chain is too large, or the metric has no value.
    pub fn exact_formula(&self, metric: &str, frame: impl Into<Frame>) -> Result<Formula, Error> {
        let frame = frame.into();
        let (metric, _) = Query::for_path(self.subject, &frame, metric)?;
        exact::formula::exact_formula(self.subject, &metric, &frame, &self.options)
    }

    /// `metric` of any model as a polynomial in one or two params, [fitted](Formula::fitted) over their `ranges`.
    ///
    /// It has the fewest terms found that miss by under 1e-4 of the value, or by the noise of the estimates. Where no
    /// polynomial does, as across a jump, it has a [warning](Formula::warnings).
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Horizon, Model};
    /// let bash = Model::parse(r#"(params: {"p": 0.1}, tick: 1, procs: [(name: "hit", roll: Chance("p"), cooldown: 5)])"#)?;
    /// let fit = Analysis::of(&bash).fitted_formula("procs.hit.per_minute", &[("p", 0.1..=0.5)], Horizon::LongRun)?;
    /// let miss = fit.value_at(&[("p", 0.25)]).unwrap() - 60.0 / (4.0 + 1.0 / 0.25);
    /// assert!(miss.abs() <= fit.fitted.as_ref().unwrap().worst_error);
    /// assert_eq!(fit.value_at(&[("p", 0.6)]), None);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a param or the metric is unknown, or the metric has no value at some point in the ranges.
    pub fn fitted_formula(
        &self,
        metric: &str,
        ranges: &[(&str, RangeInclusive<f64>)],
        frame: impl Into<Frame>,
    ) -> Result<Formula, Error> {
        compare::polynomial::fitted_formula(self.subject, metric, ranges, &frame.into(), &self.options)
    }

    /// What each candidate of `shortlist`, or each choice of several, is worth to the model that wears it.
    ///
    /// Estimates aim for an error under 0.01% of the metric. Of more than 30 rows only the best ten do, unless the
    /// options give a precision.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Item, Model, Shortlist};
    /// let wearer = Model::parse(r#"(tick: 1, stats: {"damage": 100}, procs: [(name: "hit", roll: Chance(1))])"#)?;
    /// let ring = Item::parse(r#"Item(adds: {"damage": 4})"#)?;
    /// let charm = Item::parse(
    ///     r#"Item(adds: {"damage": "30 * surge"}, buffs: [(name: "surge", duration: 10)],
    ///             procs: [(name: "use", roll: Chance(1), cooldown: 60, on_proc: [Apply("surge")])])"#,
    /// )?;
    /// let ranking = Analysis::of(&wearer).rank(&Shortlist::new([("ring", ring), ("charm", charm)]))?;
    /// assert_eq!(ranking.rows[0].candidates, [1]);
    /// assert!((ranking.rows[0].worth - 30.0 * 10.0 / 60.0).abs() < 1e-12);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the metric is unknown, there are more than 5,000 rows, or a row has no answer. A candidate that does not fit
    /// is no error, but any other fault in it is.
    pub fn rank(&self, shortlist: &Shortlist) -> Result<Ranking, Error> {
        compare::rank::rank(self.subject, shortlist, &self.options)
    }
}

impl Analysis<'_, [Model]> {
    /// Compares the models by the metric of `contest`. A lead that changes and changes back between two values of the
    /// axis is not seen.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Axis, Contest, Model};
    /// let item = |chance: &str| {
    ///     Model::parse(&format!(r#"(params: {{"crit": 0.2}}, tick: 1, procs: [(name: "hit", roll: Chance("{chance}"))])"#))
    /// };
    /// let mut contest = Contest::new("procs.hit.per_minute");
    /// contest.axis = Some(Axis::parse("crit=0:1:0.25")?);
    /// let items = [item("15%")?, item("crit / 2")?];
    /// let found = Analysis::of(items.as_slice()).versus(&contest)?;
    /// assert_eq!(found.rows[0].best, 0);
    /// assert!((found.crossovers[0].at - 0.3).abs() < 1e-9);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there are fewer than two models, none has the param of the axis, one cannot be solved at some point, or none
    /// has a value for the metric anywhere.
    pub fn versus(&self, contest: &Contest) -> Result<Versus, Error> {
        compare::versus::versus(self.subject, contest, &self.options)
    }
}
