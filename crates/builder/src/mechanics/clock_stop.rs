//! How far a bad-luck clock needs to run.
//!
//! It may stop where a dry streak that long is negligible even at the lowest rate and attempt chance of any state. Each
//! bound below uses `1 − x ≤ e^(−x)`, and that an attempt's `g·B` is at least the integral of B over the `g` seconds
//! before it.

use procchain_model::internal::{
    BAD_LUCK_CAP, BOOST_FROM, BadLuck, Due, Effect, Number, Proc, Rppm, Rules, Set, Situation, Time, cumulative_hazard,
    memoryless_chance, streak_with_hazard,
};

/// The chance of a dry streak that need not be followed further.
pub(super) const NEGLIGIBLE: f64 = 1e-15;

const CAP: f64 = BAD_LUCK_CAP as f64;

/// The most combinations of stacks and procs to search for the worst case.
const MAX_CASES: f64 = 200_000.0;

/// The most steps of the recursion for `Clock`. It has fewer than the chain has states.
const MAX_STEPS: f64 = 2e7;

/// Seconds on the clock.
#[derive(Clone, Copy, Default)]
pub(crate) struct Stops {
    pub after_proc: f64,
    pub from_pull: f64,
}

/// `None` if the clock never changes a chance.
pub(crate) fn find<S: Number>(rules: &Rules<S>, proc: &Proc<S>, rppm: &Rppm<S>, is_kept_whole: bool) -> Option<Stops> {
    if rppm.bad_luck == BadLuck::Off {
        return None;
    }
    let whole = Some(Stops { after_proc: CAP, from_pull: CAP });
    let Some((worst, cooldown)) = Extremes::find(rules, proc, rppm).zip(proc.cooldown.fixed()) else { return whole };
    if worst.highest_rate * CAP < BOOST_FROM - 0.001 {
        return None;
    }
    if is_kept_whole || worst.lowest_rate == 0.0 {
        return whole;
    }
    let seconds = |time: &Time<S>| time.seconds.approx();
    let stop = |start: f64, idle: f64, is_pull: bool| match rppm.bad_luck {
        BadLuck::Clock => {
            let by_beat = |beat: &Beat| {
                worst.clock_stop(
                    start + idle + if is_pull { beat.late_start } else { 0.0 },
                    beat,
                    seconds(&rppm.max_gap),
                )
            };
            worst.beats.iter().map(by_beat).fold(CAP, f64::min)
        }
        _ => worst.accumulated_stop(start),
    };
    Some(Stops {
        after_proc: stop(0.0, seconds(cooldown), false),
        from_pull: stop(seconds(&rppm.pull_since_proc), seconds(&proc.pull_cooldown), true),
    })
}

/// Over every state, reachable or not. Rates are per second.
struct Extremes {
    lowest_rate: f64,
    highest_rate: f64,
    beats: Vec<Beat>,
}

/// Due attempts that nothing can hold off: the proc's schedule, or an `Even` or `Cast` trigger that is never restarted
/// or paused.
struct Beat {
    longest_interval: f64,
    lowest_attempt_chance: f64,
    /// How long after the pull the first of them can be, beyond one interval.
    late_start: f64,
}

impl Extremes {
    /// `None` if there are too many cases, or a value is out of range in one.
    fn find<S: Number>(rules: &Rules<S>, proc: &Proc<S>, rppm: &Rppm<S>) -> Option<Self> {
        let mut extremes = Self { lowest_rate: f64::INFINITY, highest_rate: 0.0, beats: Vec::new() };
        if let Due::Every { every, .. } = &proc.due {
            let (lowest_attempt_chance, _) = extremes.survey(rules, proc, rppm, None)?;
            extremes.beats.push(Beat {
                longest_interval: every.seconds.approx(),
                lowest_attempt_chance,
                late_start: 0.0,
            });
        }
        for trigger in proc.triggers().iter() {
            let (lowest_attempt_chance, longest_interval) = extremes.survey(rules, proc, rppm, Some(trigger))?;
            let restarts =
                |effect: &Effect<S>| matches!(effect, Effect::Restart { trigger: other, .. } if *other == trigger);
            let written = &rules.triggers()[trigger];
            let is_steady = written.during.is_none() && !rules.effects().any(restarts);
            if let Some((every, offset)) = written.every().zip(written.offset()).filter(|_| is_steady) {
                let at_pull = Situation::new(rules, rules.start()).interval(every).ok()?.approx();
                let late_start = offset.seconds.approx() / at_pull * longest_interval;
                extremes.beats.push(Beat { longest_interval, lowest_attempt_chance, late_start });
            }
        }
        Some(extremes)
    }

    /// The lowest chance of an attempt when it is due through `trigger`, and that trigger's longest interval.
    fn survey<S: Number>(
        &mut self,
        rules: &Rules<S>,
        proc: &Proc<S>,
        rppm: &Rppm<S>,
        trigger: Option<usize>,
    ) -> Option<(f64, f64)> {
        let every = trigger.and_then(|trigger| rules.triggers()[trigger].every());
        let mut reads = every.map(|every| rules.reads(every)).unwrap_or_default().union(rules.read_by(proc));
        for earlier in (0..rules.procs.len()).rev() {
            if reads.procs.contains(earlier) && is_coin(&rules.procs[earlier], proc) {
                reads = reads.union(rules.read_by(&rules.procs[earlier]));
            }
        }
        let counts = |buff: usize| u64::from(rules.buffs[buff].max_stacks) + 1;
        let combinations: f64 = reads.buffs.iter().map(|buff| counts(buff) as f64).product();
        if combinations * 2_f64.powi(reads.procs.len() as i32) > MAX_CASES {
            return None;
        }

        let mut lowest_chance = 1.0_f64;
        let mut longest_interval = 0.0_f64;
        for mut combination in 0..combinations as u64 {
            let mut stacks = vec![0; rules.buffs.len()];
            for buff in reads.buffs.iter() {
                stacks[buff] = (combination % counts(buff)) as u32;
                combination /= counts(buff);
            }
            let mut situation = Situation::new(rules, stacks);
            situation.trigger = trigger;
            let earlier: Vec<usize> = reads.procs.iter().collect();
            lowest_chance =
                lowest_chance.min(self.attempt_chance(rules, proc, rppm, &situation, &earlier, Set::default())?);
            if let Some(every) = every {
                longest_interval = longest_interval.max(situation.interval(every).ok()?.approx());
            }
        }
        Some((lowest_chance, longest_interval))
    }

    /// The least chance of an attempt, over how the `earlier` procs turn out. Notes each rate on the way.
    fn attempt_chance<S: Number>(
        &mut self,
        rules: &Rules<S>,
        proc: &Proc<S>,
        rppm: &Rppm<S>,
        situation: &Situation<S>,
        earlier: &[usize],
        fired: Set,
    ) -> Option<f64> {
        let attempt = |proc: &Proc<S>| Some(situation.chance(&proc.attempt_chance, fired).ok()?.approx());
        let Some((&first, rest)) = earlier.split_first() else {
            let chance = attempt(proc)?;
            if chance > 0.0 {
                let rate = situation.rate(&rppm.rate, fired).ok()?.approx() / 60.0;
                self.lowest_rate = self.lowest_rate.min(rate);
                self.highest_rate = self.highest_rate.max(rate);
            }
            return Some(chance);
        };
        let if_not = self.attempt_chance(rules, proc, rppm, situation, rest, fired)?;
        let if_fired = self.attempt_chance(rules, proc, rppm, situation, rest, fired | Set::of(first))?;
        let other = &rules.procs[first];
        if !is_coin(other, proc) {
            return Some(if_not.min(if_fired));
        }
        let fires = attempt(other)? * memoryless_chance(&other.roll, situation, fired)?.ok()?.approx();
        Some(fires * if_fired + (1.0 - fires) * if_not)
    }

    /// The integral of r·B from 0 to `clock`.
    fn hazard(&self, clock: f64) -> f64 {
        cumulative_hazard(self.lowest_rate * clock)
    }

    /// Only attempts move this clock, so it passes T with a chance of at most e^(−hazard), whatever their pattern.
    fn accumulated_stop(&self, start: f64) -> f64 {
        let needed = self.hazard(start) - NEGLIGIBLE.ln();
        (streak_with_hazard(needed) / self.lowest_rate).min(CAP)
    }

    /// Follows a streak from `start` on, with attempts as rare as they can be: more of them only cover more time.
    fn clock_stop(&self, start: f64, beat: &Beat, max_gap: f64) -> f64 {
        let attempt = beat.lowest_attempt_chance;
        let every = beat.longest_interval;
        let gaps = if attempt == 1.0 { 1.0 } else { (max_gap / every).ceil() };
        if gaps * CAP / every > MAX_STEPS {
            return CAP;
        }
        // By the number of due instants since the last attempt, less one.
        let mut surviving = vec![0.0; gaps as usize];
        surviving[0] = 1.0;
        let mut clock = start;
        while clock < CAP && surviving.iter().sum::<f64>() >= NEGLIGIBLE {
            clock += every;
            let escapes = |index: usize| {
                (self.hazard(clock - max_gap.min((index + 1) as f64 * every)) - self.hazard(clock)).exp()
            };
            let missed: f64 =
                surviving.iter().enumerate().map(|(index, chance)| chance * attempt * escapes(index)).sum();
            let longest = surviving.pop().unwrap_or(0.0);
            surviving.iter_mut().for_each(|chance| *chance *= 1.0 - attempt);
            surviving.insert(0, missed);
            surviving[gaps as usize - 1] += longest * (1.0 - attempt);
        }
        // The first due instant may come up to a whole `every` after `start`.
        (clock + every).min(CAP)
    }
}

/// Whether `other` is rolled afresh, with no memory, whenever `reader` is due.
fn is_coin<S: Number>(other: &Proc<S>, reader: &Proc<S>) -> bool {
    let [every, offset] = other.schedule();
    let [reader_every, reader_offset] = reader.schedule();
    let is_always_ready = match other.due {
        Due::Every { .. } => other.is_ready_within(every as f64),
        Due::On(_) => other.is_ready_within(0.0),
    };
    other.roll.is_memoryless()
        && (is_always_ready && other.pull_cooldown.ticks.is_zero())
        && (reader_every.is_multiple_of(every) && reader_offset % every == offset)
        && other.triggers().includes(reader.triggers())
}
