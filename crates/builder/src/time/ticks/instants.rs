//! One instant: age, choices, roll, effects, close.

use num_integer::Integer;
use procchain_model::internal::{Due, Explain, Finish, Number, Proc, Referral, Rules, Setting, Shape, count, error_at};
use procchain_model::remedy;

use super::grid::{Grid, OneTick};
use super::layout::TickLayout;
use super::size::{self, Clock, Countdown, Factor};
use crate::error::BuildError;
use crate::mechanics::buff::BuffMechanic;
use crate::mechanics::roll::RollMechanic;
use crate::mechanics::rppm::RppmMechanic;
use crate::mechanics::{Chooser, ForcedRoll, Mechanics, Occasion, Outcome, Phases, Tallied, Tally};
use crate::part::Part;
use crate::state::{Field, Packer, Words, copy_of};
use crate::time::timeline::{Segment, Timeline};
use crate::work::Work;

const MAX_PERIOD: u64 = 1 << 40;

/// What a chain should remember beyond the needs of the model.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct ExtraMemory {
    /// Whether this proc has just fired.
    pub watch: Option<usize>,
    /// The number of the instant, modulo a multiple of this.
    pub period: Option<u64>,
    /// Dry streaks of any length, even those too unlikely to move an average.
    pub whole_streaks: bool,
    /// Whether the pull is still to come, even if nothing else depends on that.
    pub marks_pull: bool,
    /// How to put each state in words.
    pub labels: bool,
}

/// A part of a model with a tick.
pub(crate) struct Instants<S: Number> {
    pub mechanics: Mechanics<Grid<S>>,
    /// The size of a state.
    pub words: usize,
    pub bits: u32,
    /// For more fields, which a step leaves as they are.
    pub packer: Packer,
    pub countdowns: Vec<Countdown>,
    pub clocks: Vec<Clock>,
    pub factors: Vec<Factor>,
    /// The ticks after which the procs' schedules repeat.
    pub period: u64,
    /// The number of the next instant, modulo `period`.
    pub(super) phase: Field,
    /// 1 in the state before the pull if timers are then running, since they do not age at the pull; or if that
    /// was asked for.
    pub is_before_pull: Field,
    pub extra: ExtraMemory,
    /// For each proc, its `every` and `offset` in ticks.
    schedules: Vec<[u64; 2]>,
}

impl<S: Number> Instants<S> {
    pub fn new(rules: &Rules<S>, part: Part, extra: ExtraMemory) -> Result<Self, BuildError> {
        if rules.tick().is_none() {
            return Err(error_at(
                rules.pace_span(),
                "this needs a model with a `tick`: with `triggers`, steps have no one length",
            )
            .help(remedy![Referral::LongRun, " takes triggers"])
            .help("so do fights, gaps and goals, as estimates")
            .help(remedy!["if ", Setting::Method, " rules an estimate out, leave it out"])
            .into());
        }
        let mut layout =
            TickLayout { tick: rules.unit(), packer: Packer::default(), whole_streaks: extra.whole_streaks };
        let mut mechanics = Mechanics::new(rules, part, &mut layout)?;
        let procs = || part.procs().iter().map(|proc| &rules.procs[proc]);

        let mut period = extra.period.unwrap_or(1);
        for proc in procs() {
            let Due::Every { every, .. } = &proc.due else { continue };
            period = (period / period.gcd(&every.whole_ticks())).saturating_mul(every.whole_ticks());
            if period > MAX_PERIOD {
                let message = format!(
                    "too many states: the procs' schedules only repeat after more than the limit of {} ticks",
                    count(MAX_PERIOD)
                );
                return Err(BuildError::TooLarge(
                    error_at(&every.expr.span, message).help("round each `every` to a coarser `tick`"),
                ));
            }
        }
        let phase = layout.packer.field(period - 1);
        let is_before_pull =
            layout.packer.field((extra.marks_pull || mechanics.buffs.iter().any(BuffMechanic::starts_running)).into());
        mechanics.watched = extra.watch.map(|proc| (proc, layout.packer.field(1)));

        let mut factors = size::factors(rules, &mechanics);
        factors.push(Factor::new(
            period as f64,
            "the schedule of attempts, which repeats when every `every` does".to_owned(),
        ));
        factors.extend(extra.watch.map(|_| Factor::new(2.0, "whether the proc has just fired".to_owned())));
        Ok(Self {
            words: layout.packer.words(),
            bits: layout.packer.bits(),
            packer: layout.packer,
            countdowns: size::countdowns(rules, &mechanics),
            clocks: size::clocks(rules, &mechanics),
            factors,
            mechanics,
            period,
            phase,
            is_before_pull,
            extra,
            schedules: procs().map(Proc::schedule).collect(),
        })
    }

    /// An upper bound on the states that can be reached.
    pub fn most_states(&self) -> f64 {
        self.factors.iter().map(|factor| factor.values).product::<f64>() + f64::from(self.is_before_pull.is_used())
    }

    /// What decides which states can be reached; with a `finish`, short of that.
    pub fn shape(&self, rules: &Rules<S>, finish: Option<&Finish>) -> Shape {
        Shape::of(rules, self.mechanics.part.procs(), finish).with_room(self.factors.iter().map(|factor| factor.values))
    }

    /// The roll whose memory `clock` is.
    #[inline]
    pub fn roll_of(&self, clock: &Clock) -> &RppmMechanic<Grid<S>> {
        match &self.mechanics.procs[clock.slot].roll {
            RollMechanic::Rppm(rppm) => rppm,
            _ => unreachable!("only `Rppm` has a clock"),
        }
    }

    /// The roll whose bad-luck clock can run longest.
    pub fn slowest_clock(&self) -> Option<&RppmMechanic<Grid<S>>> {
        self.clocks.iter().map(|clock| self.roll_of(clock)).max_by_key(|rppm| rppm.most_clock / rppm.scale.per_tick)
    }

    /// `state` as the choices and the rolls of the next instant find it.
    #[inline]
    pub fn aged(&self, state: &[u64]) -> Words {
        let Self { mechanics, period, phase, is_before_pull, .. } = self;
        let mut aged = copy_of(state);
        if is_before_pull.get(state) == 0 {
            mechanics.timed.iter().for_each(|&slot| mechanics.buffs[slot].age(&mut aged, OneTick));
        }
        is_before_pull.set(&mut aged, 0);
        let next_instant = phase.get(state) + 1;
        phase.set(&mut aged, if next_instant < *period { next_instant } else { 0 });
        if let Some((_, just_fired)) = mechanics.watched {
            just_fired.set(&mut aged, 0);
        }
        aged
    }

    pub fn before_pull(&self) -> Words {
        let mut state = Words::from_elem(0, self.words);
        self.mechanics.set_for_pull(&mut state);
        self.is_before_pull.fill(&mut state);
        state
    }

    /// The divisor of `period` that timelines tell apart.
    fn counted_period(&self) -> u64 {
        self.extra.period.unwrap_or(1)
    }

    /// Equal for states with equal timelines.
    pub fn timeline_key(&self, state: &[u64]) -> Words {
        let mut key = self.mechanics.stack_key(state);
        key.push(self.phase.get(state) % self.counted_period());
        for buff in &self.mechanics.buffs {
            key.extend(early_ends(buff, state).flat_map(|end| [buff.index as u64, end.units, end.stacks.into()]));
        }
        key
    }

    pub fn timeline(&self, state: &[u64]) -> Timeline<S> {
        let buffs = self.mechanics.buffs.iter();
        let mut ends: Vec<_> = buffs.flat_map(|buff| early_ends(buff, state).map(|end| (buff.index, end))).collect();
        ends.sort_by(|a, b| a.1.share.approx().total_cmp(&b.1.share.approx()));
        let mut stacks = self.mechanics.stacks(state);
        let mut segments: Vec<Segment<S>> = Vec::new();
        for (buff, end) in ends {
            if segments.last().is_none_or(|last| !Segment::same_moment(&last.until, &end.share)) {
                segments.push(Segment { until: end.share, stacks: stacks.clone() });
            }
            stacks[buff] -= end.stacks;
        }
        segments.push(Segment { until: S::one(), stacks });
        Timeline { phase: self.phase.get(state) % self.counted_period(), segments }
    }
}

/// Stacks whose time runs out before the next instant.
pub(super) struct EarlyEnd<S> {
    pub stacks: u32,
    /// Their time left, as a share of the tick and on the buff's grid.
    pub share: S,
    units: u64,
}

/// Soonest first.
pub(super) fn early_ends<S: Number>(buff: &BuffMechanic<Grid<S>>, state: &[u64]) -> impl Iterator<Item = EarlyEnd<S>> {
    buff.scale().filter(|grid| grid.per_tick > 1).into_iter().flat_map(|grid| {
        let batches = buff.batches(state).into_iter().take_while(|batch| batch.left < grid.per_tick);
        batches.map(|batch| EarlyEnd { stacks: batch.stacks as u32, share: grid.ticks(batch.left), units: batch.left })
    })
}

/// Works out instants.
pub(crate) struct Step<'a, S: Number> {
    instants: &'a Instants<S>,
    phases: Phases<'a, Grid<S>>,
    chooser: Chooser<'a, Grid<S>>,
    /// The option of each choice at the instant that is being worked out.
    action: Vec<u8>,
}

impl<'a, S: Number> Step<'a, S> {
    pub fn new(rules: &'a Rules<S>, instants: &'a Instants<S>) -> Self {
        Self {
            instants,
            phases: Phases::new(rules, &instants.mechanics),
            chooser: Chooser::new(rules, &instants.mechanics),
            action: vec![0; rules.choices.len()],
        }
    }

    /// One whose outcomes each keep a tally past their state.
    pub fn tallying(rules: &'a Rules<S>, instants: &'a Instants<S>, tallied: Tallied) -> (Self, Tally) {
        let tally = Tally::new(tallied, &instants.mechanics.events(), instants.words);
        let mut step = Self::new(rules, instants);
        step.phases.tally = tally.clone();
        (step, tally)
    }

    /// All that the instants so far have taken.
    pub fn work(&self) -> Work {
        self.phases.work() + self.chooser.work()
    }

    /// The expected count of each event at the last instant worked out.
    pub fn events(&self) -> &[S] {
        &self.phases.events
    }

    /// The outcomes of the last instant worked out, and the sums that their tallies point to.
    pub fn tallied_outcomes(&self) -> (&[Outcome<S>], &[S]) {
        (&self.phases.outcomes, &self.phases.sums)
    }

    /// By slot, the rolls to rig from now on.
    pub fn forced(&mut self) -> &mut Vec<Option<ForcedRoll<S>>> {
        &mut self.phases.forced
    }

    /// The distinct states that can follow `state` under the rules, likeliest first.
    pub fn outcomes(&mut self, state: &[u64]) -> Result<&[Outcome<S>], BuildError> {
        self.outcomes_of(state, None)
    }

    /// Adds each action that is allowed at the instant after `state` to `actions`, as an option for each choice.
    pub fn list_actions(&mut self, state: &[u64], actions: &mut Vec<u8>) -> Result<(), BuildError> {
        self.chooser.list_actions(&self.instants.aged(state), &mut self.action, actions)
    }

    /// As [`outcomes`](Self::outcomes), with this `action` if there is one.
    pub fn outcomes_of(&mut self, state: &[u64], action: Option<&[u8]>) -> Result<&[Outcome<S>], BuildError> {
        let Instants { mechanics, phase, schedules, .. } = self.instants;
        let (instant, aged) = (phase.get(state), self.instants.aged(state));
        if action.is_none() {
            self.chooser.follow_rules(&aged, &mut self.action)?;
        }
        let occasion = Occasion { trigger: None, options: action.unwrap_or(&self.action) };
        self.phases.begin(&aged);
        // Most procs are due at every instant, and a division is slow.
        let is_due = |slot: usize| schedules[slot][0] == 1 || instant % schedules[slot][0] == schedules[slot][1];
        self.phases.roll(&aged, occasion, is_due)?;
        self.phases.close(occasion)?;
        for proc in mechanics.procs.iter().filter(|proc| proc.is_read) {
            self.phases.outcomes.iter_mut().for_each(|outcome| proc.hasten(&mut outcome.state, proc.scale.per_tick));
        }
        Ok(self.phases.finish())
    }
}
