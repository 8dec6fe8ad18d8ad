//! Stops a run when its goal is met, or cannot be worked out.

use procchain_model::Diagnostic;
use procchain_model::internal::{Finish, Gauge, Rules, SAME_MOMENT, Set, Situation, forgiving};
use rustc_hash::FxHashMap;

use crate::engine::{Observer, State};

pub(super) struct Referee<'a> {
    rules: &'a Rules<f64>,
    finish: &'a Finish,
    /// The buffs and the gains that the goal itself reads.
    buffs: Set,
    gains: Set,
    /// Whether one of those gains flows, and so may meet the goal while nothing happens.
    reads_a_flow: bool,
    fired: u64,
    /// Whether those buffs have changed since the last verdict.
    is_outdated: bool,
    verdict: Result<bool, Diagnostic>,
    /// The latest stacks that were judged.
    situation: Option<Situation<'a, f64>>,
    /// Unless it reads gains: by a number that the stacks it reads are the digits of, where that fits.
    verdicts: FxHashMap<u64, bool>,
    /// The largest total that it has seen, beside which a sum may be only rounding.
    largest_total: f64,
}

impl<'a> Referee<'a> {
    pub fn new(rules: &'a Rules<f64>, finish: &'a Finish) -> Self {
        let gains = finish.gains();
        Self {
            rules,
            finish,
            buffs: if let Finish::Holds(expr) = finish { rules.reads(expr).buffs } else { Set::default() },
            gains,
            reads_a_flow: rules.flows.iter().any(|flow| gains.contains(flow.gain)),
            fired: 0,
            is_outdated: false,
            verdict: Ok(false),
            situation: None,
            verdicts: FxHashMap::default(),
            largest_total: 0.0,
        }
    }

    /// For a run that it has stopped: the time of the deciding instant or moment.
    pub fn time_met(&self, state: &State) -> Result<f64, Diagnostic> {
        let time = if self.rules.tick().is_some() { state.time().round() } else { state.time() };
        self.verdict.clone().map(|_| time)
    }

    fn judge_stacks(&mut self, state: &State) -> Result<bool, Diagnostic> {
        let key = self.buffs.iter().try_fold(0_u64, |key, buff| {
            key.checked_mul(u64::from(self.rules.buffs[buff].max_stacks) + 1)?
                .checked_add(state.buffs[buff].stacks.into())
        });
        if let Some(&known) = key.and_then(|key| self.verdicts.get(&key)) {
            return Ok(known);
        }
        let verdict = self.finish.is_met(&situation_of(self.rules, state), self.fired)?;
        self.verdicts.extend(key.map(|key| (key, verdict)));
        Ok(verdict)
    }

    fn judge_totals(&mut self, state: &State) -> Result<bool, Diagnostic> {
        self.situation.take_if(|_| self.is_outdated);
        let situation = self.situation.get_or_insert_with(|| situation_of(self.rules, state));
        situation.set_gauges(self.gains.iter().map(|gain| {
            let total = state.total_of(gain);
            self.largest_total = self.largest_total.max(total.abs());
            (Gauge::Total(gain), forgiving::total(total, self.largest_total))
        }));
        self.finish.is_met(situation, self.fired)
    }
}

fn situation_of<'a>(rules: &'a Rules<f64>, state: &State) -> Situation<'a, f64> {
    Situation::new(rules, state.buffs.iter().map(|buff| buff.stacks).collect())
}

impl Observer for Referee<'_> {
    #[inline]
    fn outcome(&mut self, _: &State, proc: usize, success: bool) {
        if success
            && let Finish::Procs { proc: wanted, count } = *self.finish
            && proc == wanted
        {
            self.fired += 1;
            self.verdict = Ok(self.fired >= count);
        }
    }

    #[inline]
    fn needs_next_instant(&self) -> bool {
        self.reads_a_flow || self.is_outdated
    }

    #[inline]
    fn moment_over(&mut self, state: &State) -> bool {
        self.is_outdated |= !(state.changed & self.buffs).is_empty();
        // A timer can run out between two instants, but the goal is only tested after each.
        let is_between_instants = || self.rules.tick().is_some() && (state.now - state.now.round()).abs() > SAME_MOMENT;
        if (self.is_outdated || !self.gains.is_empty()) && !is_between_instants() && !state.is_idle {
            self.verdict = if self.gains.is_empty() { self.judge_stacks(state) } else { self.judge_totals(state) };
            self.is_outdated = false;
        }
        !matches!(self.verdict, Ok(false))
    }
}
