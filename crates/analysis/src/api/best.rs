//! The question of what to do.

pub use procchain_exchange::BareProcess;
pub use procchain_solver::{DecisionProcess, Direction};

use super::analysis::{Analysis, Error};
use crate::best;
pub use crate::best::{Advice, Best, Habit, Move, Outcome};
use crate::common::frame::Frame;

impl Analysis<'_> {
    /// The play of the model's choices that makes `metric` highest or lowest. It is exact, or refused.
    ///
    /// The metric is a stat, an uptime, mean stacks, or a proc's or a gain's rate or total; or with a goal, a chance or
    /// a mean. A mean is the best among the plays that are sure to reach the goal.
    ///
    /// ```
    /// # use procchain_analysis::{Analysis, Direction, Goal, Model};
    /// // A miss loses every level, unless it is guarded for 4 more gold.
    /// let model = Model::parse(
    ///     r#"(tick: 1, buffs: [(name: "level", max_stacks: 4)], choices: [(name: "guard")],
    ///         procs: [(name: "pay", roll: Chance(1), on_proc: [Gain("gold", "1 + 4 * guard")]),
    ///                 (name: "up", roll: Chance(0.5), on_proc: [Apply("level")], on_miss: [If("!guard", Clear("level"))])])"#,
    /// )?;
    /// let best = Analysis::of(&model).best("until.gains.gold.total", Direction::Lowest, Goal::holds("level == 4"))?;
    /// assert_eq!(best.rules.unwrap()["guard"], "level >= 3");
    /// assert!((best.value - 24.0).abs() < 1e-12 && (best.rule_value.unwrap() - 30.0).abs() < 1e-12);
    /// # Ok::<(), procchain_analysis::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the model has no choices, the metric is none of those, or there are too many states; and for a mean, if no
    /// play is sure to reach the goal, or one can better it without limit.
    pub fn best(&self, metric: &str, direction: Direction, frame: impl Into<Frame>) -> Result<Best, Error> {
        best::best(self.subject, metric, direction, &frame.into(), &self.options)
    }
}

impl Analysis<'_, BareProcess> {
    /// The play that makes a `metric` of the long run highest or lowest: `labels.NAME` or `rewards.NAME`.
    ///
    /// # Errors
    /// If there is no such label or reward, or the answer cannot be proved within the limits on work.
    pub fn best(&self, metric: &str, direction: Direction) -> Result<Best, Error> {
        best::best_of_process(self.subject, (metric, direction), (None, None), &self.options)
    }

    /// The same for a `metric` of the way to the states `goals`: `until.chance`, `until.within` so many steps,
    /// `until.steps.mean` or `until.gains.NAME.total`.
    ///
    /// # Errors
    /// As for the long run; and for a mean, if no play is sure to reach a goal, or one can better it without limit.
    pub fn best_until(
        &self,
        metric: &str,
        direction: Direction,
        goals: &[usize],
        within: Option<u64>,
    ) -> Result<Best, Error> {
        best::best_of_process(self.subject, (metric, direction), (Some(goals), within), &self.options)
    }
}
