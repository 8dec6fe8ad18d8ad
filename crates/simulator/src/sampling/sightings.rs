//! What fair runs have seen, beside what forced runs have shown to be possible.
//!
//! A value is *usual* if half of the streams have reached it. An outcome of a draw, or a branch of an `If`, is *rare*
//! if it can happen, and yet the streams have met it too seldom for their spread to show what it does.

use procchain_model::internal::{Amount, Effect, Reads, Set, flatten};

use super::effort::STREAMS;
use crate::draw::Draw;
use crate::engine::{Span, State};
use crate::ledger::Ledger;
use crate::ops::{Op, for_each_op};
use crate::script::Script;

/// How many events may have gone unseen, at 95% confidence.
pub(super) const UNSEEN_EVENTS: f64 = 3.0;

/// With fewer events than this in all, or in fewer streams than this, a spread is too skewed to go by.
const FEW_EVENTS: f64 = 48.0;
const FEW_STREAMS: usize = STREAMS / 4;

/// Events that fall at random take about [`FEW_EVENTS`] to reach so many streams.
pub(super) const USUAL_STREAMS: usize = STREAMS / 2;

/// What some runs have come across.
#[derive(Clone)]
pub(super) struct Sighting {
    /// How often each outcome was to be expected.
    outcomes: Vec<f64>,
    /// These three as a [`State`] has them.
    spans: Vec<Span>,
    largest_amounts: Vec<f64>,
    highest_stacks: Vec<u32>,
}

impl Sighting {
    /// That of no run at all.
    pub fn new(script: &Script) -> Self {
        let rules = script.rules;
        Self {
            outcomes: vec![0.0; script.ledger.outcomes().len()],
            spans: vec![Span::EMPTY; rules.stats.len() + rules.flows.len()],
            largest_amounts: vec![0.0; rules.gains.len()],
            highest_stacks: vec![0; rules.buffs.len()],
        }
    }

    /// Adds that of a run, in the time that its figures cover.
    pub fn take_in(&mut self, state: &State) {
        let outcomes = &state.figures[state.script.ledger.outcomes()];
        self.add_parts(outcomes, &state.spans, &state.largest_amounts, &state.highest_stacks);
    }

    /// What would be changed by the branches that these runs came to, and yet hardly took if at all, although
    /// they may well be taken: those of a choice, and those of an `If` that reads what a `Between` has drawn. Any other
    /// `If` that even forced runs never took is most likely a guard.
    pub fn untried(&self, script: &Script) -> Reads {
        let Script { rules, ledger, .. } = script;
        let drawn: Reads = rules.effects().filter(|effect| has_range(effect)).filter_map(Effect::target).collect();
        let mut changed = Reads::default();
        let mut look_at = |op: &Op| {
            let Some(first) = first_outcome(op, ledger) else { return };
            let taken = &self.outcomes[first - ledger.outcomes().start..][..op.branches().len()];
            let is_reached = taken.iter().any(|&times| times > 0.0);
            let is_possible = |times: f64| match op {
                Op::If(_, _, condition, _) => rules.reads(condition).overlaps(drawn),
                // A choice books its chances, so one that has had none is switched off.
                _ => times > 0.0,
            };
            let is_untried = |times: f64| times < UNSEEN_EVENTS && is_possible(times);
            for (branch, _) in op.branches().iter().zip(taken).filter(|(_, times)| is_reached && is_untried(**times)) {
                for_each_op(branch, &mut |effect| changed = changed.union(effect.target()));
            }
        };
        script.op_lists().for_each(|ops| for_each_op(ops, &mut look_at));
        changed
    }

    pub fn add(&mut self, other: &Self) {
        self.add_parts(&other.outcomes, &other.spans, &other.largest_amounts, &other.highest_stacks);
    }

    fn add_parts(&mut self, outcomes: &[f64], spans: &[Span], amounts: &[f64], stacks: &[u32]) {
        self.outcomes.iter_mut().zip(outcomes).for_each(|(own, other)| *own += other);
        self.spans.iter_mut().zip(spans).for_each(|(own, &other)| *own = own.union(other));
        self.largest_amounts.iter_mut().zip(amounts).for_each(|(own, &other)| *own = own.max(other));
        self.highest_stacks.iter_mut().zip(stacks).for_each(|(own, &other)| *own = other.max(*own));
    }
}

/// Whether the stacks or the seconds of `effect` are a `Between`.
fn has_range(effect: &Effect<f64>) -> bool {
    effect
        .varying_stacks()
        .into_iter()
        .chain(effect.varying_seconds())
        .any(|amount| matches!(amount, Amount::Between(_)))
}

/// The place in the `ledger` of the first branch of `op`, if it goes one of several ways.
fn first_outcome(op: &Op, ledger: &Ledger) -> Option<usize> {
    match *op {
        Op::If(number, ..) => Some(ledger.branches_of(number)),
        Op::OneOf(number, ..) => Some(ledger.outcomes_of(Draw::Choice(number))),
        _ => None,
    }
}

/// Where the rare outcomes are.
#[derive(Clone, Copy, Default)]
pub(super) struct Rare {
    /// The procs, buffs and triggers that have one which changes the state.
    pub members: Reads,
    /// The gains that one adds to, unless they are counted by their means.
    pub gains: Set,
}

impl Rare {
    pub fn is_none(self) -> bool {
        self.members.is_empty() && self.gains.is_empty()
    }
}

/// Those of all the runs of one estimate.
pub(super) struct Sightings<'a> {
    script: &'a Script<'a>,
    fair: Vec<Sighting>,
    /// `None` until runs have been forced. Anything is taken to be possible until then.
    forced: Option<Sighting>,
}

impl<'a> Sightings<'a> {
    pub fn new(script: &'a Script<'a>) -> Self {
        Self { script, fair: vec![Sighting::new(script); STREAMS], forced: None }
    }

    pub fn add_fair(&mut self, stream: usize, sighting: &Sighting) {
        self.fair[stream].add(sighting);
    }

    pub fn add_forced(&mut self, sighting: &Sighting) {
        self.forced.get_or_insert_with(|| Sighting::new(self.script)).add(sighting);
    }

    /// The usual values of the stat, or after those of the flow, with this `index`.
    pub fn usual_span(&self, index: usize) -> Span {
        Span {
            lowest: -self.usual_most(|stream| -stream.spans[index].lowest),
            highest: self.usual_most(|stream| stream.spans[index].highest),
        }
    }

    /// The largest usual amount of `gain`.
    pub fn usual_amount(&self, gain: usize) -> f64 {
        self.usual_most(|stream| stream.largest_amounts[gain])
    }

    /// The largest usual value of something, from the `most` that each stream has seen of it.
    fn usual_most(&self, most: impl Fn(&Sighting) -> f64) -> f64 {
        let mut by_stream: Vec<f64> = self.fair.iter().map(most).collect();
        by_stream.sort_by(|a, b| b.total_cmp(a));
        by_stream[USUAL_STREAMS - 1]
    }

    /// The most stacks that each buff can have.
    pub fn highest_stacks(&self) -> Vec<u32> {
        let of_buff = |(index, cap): (usize, u32)| {
            let of_fair = self.fair.iter().map(|stream| stream.highest_stacks[index]);
            self.forced.as_ref().map_or(cap, |forced| of_fair.fold(forced.highest_stacks[index], u32::max))
        };
        self.script.rules.buffs.iter().map(|buff| buff.max_stacks).enumerate().map(of_buff).collect()
    }

    /// Whether one of so many `outcomes`, from the figure `first` on, is rare.
    fn has_rare(&self, first: usize, outcomes: usize) -> bool {
        let first = first - self.script.ledger.outcomes().start;
        (first..first + outcomes).any(|outcome| {
            let by_stream = || self.fair.iter().map(|stream| stream.outcomes[outcome]);
            let expected: f64 = by_stream().sum();
            let is_possible =
                expected > 0.0 || self.forced.as_ref().is_none_or(|forced| forced.outcomes[outcome] > 0.0);
            is_possible && (expected < FEW_EVENTS || by_stream().filter(|&own| own > 0.0).count() < FEW_STREAMS)
        })
    }

    /// The procs, buffs and triggers that have a draw which can go more than one way.
    pub fn random(&self) -> Reads {
        let Script { rules, ledger, .. } = self.script;
        let is_seen =
            |outcome: usize| self.fair.iter().any(|stream| stream.outcomes[outcome - ledger.outcomes().start] > 0.0);
        let goes_both_ways = |draw| is_seen(ledger.outcomes_of(draw)) && is_seen(ledger.outcomes_of(draw) + 1);
        let rolled = self.script.attempts().filter(|attempt| {
            goes_both_ways(Draw::Attempt(attempt.roller())) || goes_both_ways(Draw::Roll(attempt.roller()))
        });
        let draws = |effect: &Effect<f64>| matches!(effect, Effect::OneOf { .. }) || has_range(effect);
        let owners = rules.lists().filter(|(_, list)| flatten(list).into_iter().any(draws)).map(|(owner, _)| owner);
        let triggers = (0..rules.triggers().len()).filter(|&trigger| rules.triggers()[trigger].is_random()).collect();
        let procs = rolled.map(|attempt| attempt.proc).collect();
        owners.fold(Reads { procs, triggers, ..Reads::default() }, Reads::union)
    }

    pub fn rare(&self) -> Rare {
        let Script { ledger, intervals, .. } = self.script;
        let mut rare = Rare::default();
        for attempt in self.script.attempts() {
            let draws = [Draw::Attempt(attempt.roller()), Draw::Roll(attempt.roller())];
            if draws.into_iter().any(|draw| self.has_rare(ledger.outcomes_of(draw), 2)) {
                rare.members.procs.insert(attempt.proc);
            }
            attempt
                .effects
                .iter()
                .for_each(|ops| self.add_rare(ops, Reads::of_procs(Set::of(attempt.proc)), &mut rare));
        }
        self.script
            .buff_op_lists()
            .for_each(|(buff, ops)| self.add_rare(ops, Reads::of_buffs(Set::of(buff)), &mut rare));
        let waits = intervals.iter().map(|&(trigger, _)| trigger);
        rare.members.triggers =
            waits.filter(|&trigger| self.has_rare(ledger.outcomes_of(Draw::Wait(trigger)), 1)).collect();
        rare
    }

    /// Adds to `rare` those among `ops`, which `owner` sets off. What a rare branch leaves undone counts as much as
    /// what it does, so all the branches beside it are looked through.
    fn add_rare(&self, ops: &[Op], owner: Reads, rare: &mut Rare) {
        let ledger = &self.script.ledger;
        let mut take_in = |effect: &Op| match *effect {
            Op::Gain { gain, is_prepaid: false, .. } => rare.gains.insert(gain),
            Op::Pay(ref payments) => payments.iter().for_each(|payment| rare.gains.insert(payment.gain)),
            Op::Gain { .. } | Op::PayRoll(..) | Op::Read(_) | Op::If(..) | Op::OneOf(..) | Op::Repeat(..) => {}
            _ => rare.members = rare.members.union(owner),
        };
        for_each_op(ops, &mut |op| {
            if first_outcome(op, ledger).is_some_and(|first| self.has_rare(first, op.branches().len())) {
                op.branches().iter().for_each(|branch| for_each_op(branch, &mut take_in));
            }
        });
    }
}
