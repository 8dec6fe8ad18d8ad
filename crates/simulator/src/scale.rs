//! Rough sizes of a model, for laying out runs. Times are in ticks, or with triggers in seconds.

use procchain_model::internal::{
    Argument, BAD_LUCK_CAP, Expr, Proc, Rules, Set, Situation, Time, Trigger, memoryless_chance,
};

use crate::engine::Observer;
use crate::script::Script;

/// The time between the due attempts of each proc, or between the firings of each trigger at the pull.
fn intervals(rules: &Rules<f64>) -> Vec<f64> {
    if rules.tick().is_some() {
        return rules.procs.iter().map(|proc| proc.schedule()[0] as f64).collect();
    }
    let interval = |trigger: &Trigger<f64>| {
        let mut stacks = rules.start();
        trigger.during.into_iter().for_each(|buff| stacks[buff] = stacks[buff].max(1));
        Situation::new(rules, stacks).interval(trigger.every()?).ok()
    };
    rules.triggers().iter().map(|trigger| interval(trigger).unwrap_or(0.0)).collect()
}

/// About the most that a `time` can be: the longer of what it is with no stacks and with all, whatever is firing.
fn longest(rules: &Rules<f64>, time: &Argument<Time<f64>>) -> f64 {
    let Argument::Varying(seconds) = time else { return time.fixed().map_or(0.0, |time| time.ticks) };
    let mut longest = 0.0_f64;
    for share in [0, 1] {
        let mut situation = Situation::new(rules, rules.buffs.iter().map(|buff| buff.max_stacks * share).collect());
        situation.set_gauges(seconds.expressions().iter().flat_map(Expr::gauges).map(|gauge| (gauge, 0.0)));
        for trigger in 0..rules.triggers().len() {
            situation.trigger = Some(trigger);
            longest = longest.max(situation.seconds(seconds).map_or(0.0, |[_, most]| most));
        }
    }
    longest
}

/// About the most time that one application gives `buff`, if it has a timer.
pub(crate) fn longest_duration(rules: &Rules<f64>, buff: usize) -> Option<f64> {
    let timer = rules.buffs[buff].timer.as_ref()?;
    let cap = timer.max_duration.as_ref().map_or(f64::INFINITY, |cap| cap.ticks);
    Some(rules.other_durations(buff).map(|time| longest(rules, time)).fold(timer.duration.ticks, f64::max).min(cap))
}

/// About the longest cooldown of `proc`.
pub(crate) fn longest_cooldown(rules: &Rules<f64>, proc: usize) -> f64 {
    longest(rules, &rules.procs[proc].cooldown)
}

/// The longest duration, cooldown or interval.
pub fn longest_timer(rules: &Rules<f64>) -> f64 {
    let durations = (0..rules.buffs.len()).filter_map(|buff| longest_duration(rules, buff));
    let cooldowns = (0..rules.procs.len()).map(|proc| longest_cooldown(rules, proc));
    durations.chain(cooldowns).chain(intervals(rules)).fold(0.0, f64::max)
}

/// The shortest time between two due attempts, or two firings of a trigger, at the pull.
pub(crate) fn shortest_interval(rules: &Rules<f64>) -> f64 {
    intervals(rules).into_iter().filter(|&interval| interval > 0.0).fold(f64::INFINITY, f64::min)
}

/// About how long the pull shows in a run, unless the model has slow counters of its own.
pub fn settling_time(rules: &Rules<f64>) -> f64 {
    let intervals = intervals(rules);
    let at_pull = Situation::new(rules, rules.start());
    let offsets = rules.triggers().iter().filter_map(|trigger| Some(trigger.offset()?.ticks));
    let late_start = rules.procs.iter().map(|proc| proc.pull_cooldown.ticks).chain(offsets).fold(0.0, f64::max);
    let memory = |(index, proc): (usize, &Proc<f64>)| {
        let interval = proc
            .triggers()
            .iter()
            .map(|trigger| intervals[trigger])
            .reduce(f64::max)
            .unwrap_or_else(|| intervals[index]);
        match proc.roll.as_rppm() {
            Some(rppm) if proc.roll.is_protected() => {
                let mean_gap = |rate: f64| (60.0 / rate).min(BAD_LUCK_CAP as f64);
                at_pull.rate(&rppm.rate, Set::default()).map_or(0.0, mean_gap) / rules.unit()
            }
            Some(rppm) => rppm.max_gap.ticks,
            None => proc.roll.counted_attempts().map_or(0.0, |attempts| attempts * interval),
        }
    };
    late_start + 6.0 * rules.procs.iter().enumerate().map(memory).fold(longest_timer(rules), f64::max)
}

/// About how many rolls a plain run works through in a unit of time.
pub fn work_per_unit(script: &Script) -> f64 {
    work_with_jumps(script, <() as Observer>::JUMP_BELOW)
}

/// The rolls in a unit of time, where chances below `jump_below` are jumped over.
pub(crate) fn work_with_jumps(script: &Script, jump_below: f64) -> f64 {
    let rules = script.rules;
    let intervals = intervals(rules);
    let ramps =
        rules.buffs.iter().filter_map(|buff| buff.timer.as_ref()?.ramp.as_ref()).map(|ramp| 1.0 / ramp.every.ticks);
    let extremes =
        [0, 1].map(|share| Situation::new(rules, rules.buffs.iter().map(|buff| buff.max_stacks * share).collect()));
    let procs = rules.procs.iter().enumerate().map(|(index, proc)| {
        if rules.tick().is_none() {
            return proc
                .triggers()
                .iter()
                .filter(|&trigger| intervals[trigger] > 0.0)
                .map(|trigger| 1.0 / intervals[trigger])
                .sum();
        }
        // A proc that is jumped to costs several rolls' work, but only when it fires.
        let jumps = script.firings[0].attempts[index].can_jump;
        let chance = |situation| {
            memoryless_chance(&proc.roll, situation, Set::default())
                .filter(|_| jumps)
                .and_then(Result::ok)
                .unwrap_or(1.0)
        };
        let highest = extremes.iter().map(chance).fold(0.0, f64::max);
        (if highest < jump_below { 8.0 * highest } else { 1.0 }) / intervals[index]
    });
    let firings =
        intervals.iter().filter(|&&interval| rules.tick().is_none() && interval > 0.0).map(|interval| 1.0 / interval);
    ramps.chain(procs).chain(firings).sum::<f64>().max(1.0 / longest_timer(rules))
}

/// How long a window of the regression is: longer than the timers, and with enough rolls to dwarf the cost of storing
/// it.
pub(crate) fn window_length(rules: &Rules<f64>, work_per_unit: f64) -> f64 {
    longest_timer(rules).max(1000.0 / work_per_unit)
}
