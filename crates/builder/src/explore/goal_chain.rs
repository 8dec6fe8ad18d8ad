//! The chain of a part from the pull until a goal, with what each of its transitions earns.
//!
//! Nothing past the goal is explored, so a model may be too large or out of range only there.

use procchain_model::internal::{
    Comparison, Event, Explain, Expr, Finish, Kind, Number, Rules, Set, Setting, count, error, short,
};
use procchain_model::remedy;
use procchain_solver::internal::Columns;

use super::flows::Flows;
pub use super::goal_states::Budget;
use super::goal_states::{GoalStates, MET};
use super::index::merge_targets;
use crate::error::BuildError;
use crate::mechanics::Tallied;
use crate::options::Options;
use crate::part::Part;
use crate::time::ticks::{ExtraMemory, Instants, Step};

/// How many times the memory and time of the long run a passage takes for each state.
const COSTLIER: usize = 4;

/// State 0 stands for every state that meets the goal.
pub struct GoalChain<'a, S: Number> {
    /// The transitions.
    pub columns: Columns<S>,
    /// The state before the pull.
    pub start: usize,
    /// What a step counts, in order.
    pub events: Vec<Event>,
    rules: &'a Rules<S>,
    instants: Instants<S>,
    states: GoalStates<'a, S>,
    flows: Flows<'a, S>,
}

/// The sum of what `flows` add to `gain`.
fn flowed<S: Number>(flows: &[(usize, S)], gain: usize) -> f64 {
    flows.iter().filter(|flow| flow.0 == gain).map(|flow| flow.1.approx()).sum()
}

impl<'a, S: Number> GoalChain<'a, S> {
    /// `part` must hold all that `finish` and the `budget` read. Without that, the walk never ends.
    ///
    /// # Errors
    /// If the model has triggers, a value is out of range short of the goal, or there are too many states.
    pub fn build(
        rules: &'a Rules<S>,
        part: Part,
        finish: &'a Finish,
        budget: Option<Budget>,
        options: &Options,
    ) -> Result<Self, BuildError> {
        let mut flows = Flows::new(rules, part, S::one(), |_| true);
        let watch = if let &Finish::Procs { proc, .. } = finish { Some(proc) } else { None };
        let extra = ExtraMemory { watch, marks_pull: !flows.is_empty(), ..ExtraMemory::default() };
        let instants = Instants::new(rules, part, extra)?;
        let mut states = GoalStates::new(rules, finish, budget, instants.words);
        let start = states.number(&instants, &instants.before_pull(), &states.at_pull(), |_| 0.0)? as usize;

        let mut starts = vec![0, 1];
        let mut targets = vec![MET];
        let mut chances = vec![S::one()];
        let most_states = (options.state_limit() / COSTLIER)
            .max(options.state_limit().min(100_000))
            .min(options.entry_limit() / (instants.words + 1));
        let most_transitions = options.entry_limit() / COSTLIER;
        let (mut step, tally) =
            Step::tallying(rules, &instants, Tallied { drawn: states.followed, ..Tallied::default() });
        let mut column = Vec::new();
        while let Some(source) = Some(starts.len() as u32 - 1).filter(|&source| source <= states.count) {
            match states.get(source) {
                None => column.push((source, S::one())),
                Some((state, progress)) => {
                    let flows = flows.after(&instants, &state)?;
                    for outcome in step.outcomes(&state)? {
                        let gained = |gain| flowed(&flows, gain) + tally.gained(&outcome.state, gain);
                        column.push((
                            states.number(&instants, &outcome.state, &progress, gained)?,
                            outcome.chance.clone(),
                        ));
                    }
                }
            }
            merge_targets(&mut column);
            targets.extend(column.iter().map(|entry| entry.0));
            chances.extend(column.drain(..).map(|entry| entry.1));
            starts.push(targets.len() as u32);
            if source.is_multiple_of(1 << 14) {
                options.progress.report("states built", source.into(), None);
            }
            if states.count as usize > most_states {
                return Err(too_large(finish, most_states, "states"));
            }
            if targets.len() > most_transitions {
                return Err(too_large(finish, most_transitions, "transitions"));
            }
        }
        drop(step);
        let events = instants.mechanics.events().into_iter().chain(flows.events()).collect();
        Ok(Self { columns: Columns::new(starts, targets, chances), start, events, rules, instants, states, flows })
    }

    /// A state in words.
    pub fn label(&self, state: usize) -> String {
        let short_of_goal = (state != MET as usize).then(|| self.states.get(state as u32)).flatten();
        let Some((state, progress)) = short_of_goal else { return "the end".to_owned() };
        let mut facts = vec![self.instants.label(self.rules, &state)];
        facts.extend((progress.fired > 0).then(|| format!("{} so far", progress.fired)));
        let totals = self.states.followed.iter().zip(progress.totals);
        facts.extend(totals.map(|(gain, total)| format!("{} {}", self.rules.gains[gain], short(total))));
        facts.join("; ")
    }

    /// Gives `visit` each state short of the goal, with the expected count of each event in its next step.
    ///
    /// # Errors
    /// None that building did not find.
    pub fn each_state(&mut self, mut visit: impl FnMut(usize, &[S])) -> Result<(), BuildError> {
        let mut step = Step::new(self.rules, &self.instants);
        let mut counts = Vec::new();
        for source in 1..=self.states.count {
            let Some((state, _)) = self.states.get(source) else { continue };
            step.outcomes(&state)?;
            counts.clear();
            counts.extend_from_slice(step.events());
            counts.extend(self.flows.after(&self.instants, &state)?.into_iter().map(|flow| flow.1));
            visit(source as usize, &counts);
        }
        Ok(())
    }

    /// Gives `visit` each way that a step can go: its source, its target, its chance, and the count of each event on
    /// it. Of those, only attempts, procs and gains are counted.
    ///
    /// # Errors
    /// If a step can go too many ways, once those that earn differently are told apart.
    pub fn each_outcome(&mut self, mut visit: impl FnMut(usize, usize, &S, &[S])) -> Result<(), BuildError> {
        let tallied = Tallied { events: true, drawn: self.states.followed, with_variance: None };
        let (mut step, tally) = Step::tallying(self.rules, &self.instants, tallied);
        let of_effects = self.instants.mechanics.events();
        let mut counts = Vec::new();
        for source in 1..=self.states.count {
            let Some((state, progress)) = self.states.get(source) else { continue };
            let flows = self.flows.after(&self.instants, &state)?;
            step.outcomes(&state)?;
            let (outcomes, sums) = step.tallied_outcomes();
            for outcome in outcomes {
                counts.clear();
                counts.extend(of_effects.iter().map(|&event| tally.count(&outcome.state, event, sums)));
                counts.extend(flows.iter().map(|flow| flow.1.clone()));
                let gained = |gain| flowed(&flows, gain) + tally.gained(&outcome.state, gain);
                let target = self.states.number(&self.instants, &outcome.state, &progress, gained)?;
                visit(source as usize, target as usize, &outcome.chance, &counts);
            }
        }
        Ok(())
    }

    /// The least and the most that one step short of the goal adds to `gain`, with 0 among them.
    ///
    /// # Errors
    /// If a step can go too many ways, once those that add differently are told apart.
    pub fn range_of(&mut self, gain: usize) -> Result<[f64; 2], BuildError> {
        let (mut step, tally) =
            Step::tallying(self.rules, &self.instants, Tallied { drawn: Set::of(gain), ..Tallied::default() });
        let [mut least, mut most] = [0.0_f64; 2];
        for (state, _) in (1..=self.states.count).filter_map(|source| self.states.get(source)) {
            let flowed = flowed(&self.flows.after(&self.instants, &state)?, gain);
            for added in step.outcomes(&state)?.iter().map(|outcome| flowed + tally.gained(&outcome.state, gain)) {
                least = least.min(added);
                most = most.max(added);
            }
        }
        Ok([least, most])
    }
}

fn too_large(finish: &Finish, limit: usize, what: &str) -> BuildError {
    let mut report =
        error(format!("there are too many {what} short of the goal: more than the limit of {}", count(limit)));
    if !finish.gains().is_empty() {
        report = report.note("each total of a gain that the goal reads is a state");
    }
    if matches!(finish, Finish::Holds(goal) if asks_for_one_total(goal)) {
        report = report.help("a total can jump past one value, and then grows for ever: write `>=` in place of `==`");
    }
    BuildError::TooLarge(
        report
            .help("use a coarser `tick`, or a nearer goal")
            .help(remedy!["with memory to spare, raise ", Setting::MaxStates]),
    )
}

/// Whether `goal` tests a gain with `==`.
fn asks_for_one_total(goal: &Expr) -> bool {
    let mut found = false;
    goal.walk(&mut |node| {
        found |= matches!(node.kind, Kind::Compare(Comparison::Equal, ..)) && !node.gauges().is_empty()
    });
    found
}
