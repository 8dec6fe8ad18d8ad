//! One run from the pull, from event to event.

use procchain_model::Diagnostic;
use procchain_model::internal::{Action, Effect, Rules, Set, Situation, Totals};
use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::buffs::{LiveBuff, Moment};
use super::rolls::LiveProc;

/// One run from the pull.
pub struct Run<'a> {
    rules: &'a Rules<f64>,
    buffs: Vec<LiveBuff<'a>>,
    procs: Vec<LiveProc<'a>>,
    /// The next instant to happen.
    now: u64,
    /// The stack counts that have held `since`, and are not yet in the totals.
    stacks: Vec<u32>,
    situation: Situation<'a, f64>,
    since: Moment,
    totals: Totals<f64>,
}

/// The success that a jumping proc has drawn, if the stack counts last that long.
struct Jump {
    proc: usize,
    first_due: u64,
    success_at: u64,
    /// The chance that a due instant without a success had an attempt.
    failed_attempt: f64,
}

impl<'a> Run<'a> {
    /// A run at the pull.
    pub fn new(rules: &'a Rules<f64>) -> Self {
        let stacks = vec![0; rules.buffs.len()];
        Self {
            rules,
            buffs: rules.buffs.iter().map(LiveBuff::new).collect(),
            procs: rules.procs.iter().map(|proc| LiveProc::new(rules, proc)).collect(),
            now: 0,
            situation: Situation::new(rules, stacks.clone()),
            stacks,
            since: Moment::at(0),
            totals: Totals::new(rules),
        }
    }

    /// Runs for `ticks`, and returns what happened in them.
    pub fn advance(&mut self, ticks: u64, random: &mut Random) -> Result<Totals<f64>, Diagnostic> {
        let end = self.now + ticks;
        loop {
            let next_fixed = self.next_fixed_event().min(end);
            let winners = self.jump(next_fixed, random)?;
            self.drop_stacks_before_now()?;
            if self.now == end {
                self.settle(Moment::at(end))?;
                return Ok(std::mem::replace(&mut self.totals, Totals::new(self.rules)));
            }
            self.instant(winners, random)?;
            self.note_stacks(Moment::at(self.now))?;
            self.now += 1;
        }
    }

    /// The next instant at which something is sure to happen, or that follows the end of a stack.
    fn next_fixed_event(&self) -> u64 {
        let ends = self.buffs.iter().filter_map(LiveBuff::next_end).map(|end| end.instant + u64::from(end.after > 0.0));
        let ramps = self.buffs.iter().filter_map(|buff| buff.next_ramp(self.now));
        let attempts = self.procs.iter().filter(|proc| !proc.jumps).map(|proc| proc.next_due(self.now));
        ends.chain(ramps).chain(attempts).min().unwrap_or(u64::MAX)
    }

    /// Moves to the first success of a jumping proc before `limit` and returns all that succeed there, or else moves to
    /// `limit`. Failed attempts on the way are counted by their expected number.
    fn jump(&mut self, limit: u64, random: &mut Random) -> Result<Option<Set>, Diagnostic> {
        let mut jumps = Vec::new();
        for (index, proc) in
            self.procs.iter().enumerate().filter(|(_, proc)| proc.jumps && proc.next_due(self.now) < limit)
        {
            let first_due = proc.next_due(self.now);
            let attempt = self.situation.chance(&proc.rules.attempt_chance, Set::default())?;
            let chance =
                if attempt > 0.0 { attempt * proc.chance(first_due, &self.situation, Set::default())? } else { 0.0 };
            let failures =
                if chance > 0.0 { ((-random.random::<f64>()).ln_1p() / (-chance).ln_1p()) as u64 } else { u64::MAX };
            let success_at = failures.saturating_mul(proc.every()).saturating_add(first_due);
            let failed_attempt = if chance < 1.0 { (attempt - chance) / (1.0 - chance) } else { 0.0 };
            jumps.push(Jump { proc: index, first_due, success_at, failed_attempt });
        }
        self.now = jumps.iter().map(|jump| jump.success_at).fold(limit, u64::min);
        let decided_until = (self.now + 1).min(limit);
        for jump in &jumps {
            let failures = decided_until
                .min(jump.success_at)
                .saturating_sub(jump.first_due)
                .div_ceil(self.procs[jump.proc].every());
            self.totals.procs[jump.proc].attempts += failures as f64 * jump.failed_attempt;
        }
        Ok((self.now < limit)
            .then(|| jumps.iter().filter(|jump| jump.success_at == self.now).map(|jump| jump.proc).collect()))
    }

    fn drop_stacks_before_now(&mut self) -> Result<(), Diagnostic> {
        let earliest =
            |buffs: &[LiveBuff]| buffs.iter().filter_map(LiveBuff::next_end).reduce(|a, b| if b < a { b } else { a });
        while let Some(moment) = earliest(&self.buffs).filter(|moment| moment.instant < self.now) {
            self.buffs.iter_mut().for_each(|buff| _ = buff.time_out(moment));
            self.note_stacks(moment)?;
        }
        Ok(())
    }

    /// Rolls, effects and closing. `winners`, if given, have been drawn already, and all other procs have failed.
    fn instant(&mut self, winners: Option<Set>, random: &mut Random) -> Result<(), Diagnostic> {
        let (rules, now) = (self.rules, self.now);
        let (mut fired, mut missed) = (Set::default(), Set::default());
        for (index, proc) in self.procs.iter_mut().enumerate().filter(|(_, proc)| proc.next_due(now) == now) {
            let success = match winners {
                Some(winners) if winners.contains(index) => true,
                None if random.random::<f64>() < self.situation.chance(&proc.rules.attempt_chance, fired)? => {
                    random.random::<f64>() < proc.chance(now, &self.situation, fired)?
                }
                _ => continue,
            };
            proc.record(now, success);
            self.totals.procs[index].attempts += 1.0;
            self.totals.procs[index].fired += f64::from(success);
            if success { fired.insert(index) } else { missed.insert(index) }
        }
        for index in (fired | missed).iter() {
            let proc = &rules.procs[index];
            self.run(if fired.contains(index) { &proc.on_proc } else { &proc.on_miss }, random);
        }
        self.buffs.iter_mut().for_each(|buff| buff.ramp(now));
        let ended: Set = (0..self.buffs.len()).filter(|&buff| self.buffs[buff].time_out(Moment::at(now))).collect();
        ended.iter().for_each(|buff| self.run(rules.buffs[buff].on_expire(), random));
        Ok(())
    }

    fn run(&mut self, effects: &[Effect<f64>], random: &mut Random) {
        for effect in effects {
            match effect {
                Effect::All(effects) => self.run(effects, random),
                Effect::OneOf(effects) => {
                    self.run(std::slice::from_ref(&effects[random.random_range(0..effects.len())]), random)
                }
                Effect::On { buff, action: Action::Spend, .. } => self.buffs[*buff].spend(),
                Effect::On { buff, action: Action::Clear, .. } => self.buffs[*buff].clear(),
                Effect::On { buff, action: Action::Prolong(time), .. } => {
                    self.buffs[*buff].prolong(self.now, time.ticks)
                }
                Effect::On { buff, action: Action::Apply, .. } => {
                    let live = &mut self.buffs[*buff];
                    live.apply(self.now);
                    self.totals.buffs[*buff].applied += 1.0;
                    if live.stacks == live.rules.max_stacks {
                        self.totals.buffs[*buff].maxed += 1.0;
                        let on_max = &live.rules.on_max;
                        self.run(on_max, random);
                    }
                }
            }
        }
    }

    fn note_stacks(&mut self, moment: Moment) -> Result<(), Diagnostic> {
        let live = self.buffs.iter().map(|buff| buff.stacks);
        if !live.clone().eq(self.stacks.iter().copied()) {
            let stacks: Vec<u32> = live.collect();
            self.settle(moment)?;
            self.stacks.clone_from(&stacks);
            self.situation = Situation::new(self.rules, stacks);
        }
        Ok(())
    }

    /// Books the time up to `moment` to the stack counts that have held.
    fn settle(&mut self, moment: Moment) -> Result<(), Diagnostic> {
        let ticks = moment.ticks_since(self.since);
        // Stacks that end together may be apart by rounding, and the state between them is not real.
        if ticks > 1e-12 {
            self.since = moment;
            self.totals
                .time_at
                .iter_mut()
                .zip(&self.stacks)
                .for_each(|(time_at, &stacks)| time_at[stacks as usize] += ticks);
            for (total, stat) in self.totals.stats.iter_mut().zip(&self.rules.stats) {
                *total += ticks * self.situation.value(&stat.expr, Set::default())?;
            }
        }
        Ok(())
    }
}
