//! Rough sizes of a model, for laying out runs. Times are in ticks, or with triggers in seconds.

use procchain_model::internal::{Rules, Set, Situation, memoryless_chance};

/// The time between the due attempts of each proc, or between the firings of each trigger at the pull.
fn intervals(rules: &Rules<f64>) -> Vec<f64> {
    if rules.tick().is_some() {
        return rules.procs.iter().map(|proc| proc.schedule()[0] as f64).collect();
    }
    let at_pull = Situation::new(rules, rules.start());
    rules
        .triggers()
        .iter()
        .map(|trigger| trigger.every().and_then(|every| at_pull.interval(every).ok()).unwrap_or(0.0))
        .collect()
}

/// The longest duration, cooldown or interval.
pub fn longest_timer(rules: &Rules<f64>) -> f64 {
    let durations = rules.buffs.iter().flat_map(|buff| &buff.timer).map(|timer| timer.duration.ticks);
    let cooldowns = rules.procs.iter().map(|proc| proc.cooldown.ticks);
    durations.chain(cooldowns).chain(intervals(rules)).fold(0.0, f64::max)
}

/// About how many rolls a plain run works through in a unit of time.
pub fn work_per_unit(rules: &Rules<f64>) -> f64 {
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
        let jumps = proc.on_miss.is_empty() && rules.read_by(proc).procs.is_empty();
        let chance = |situation| {
            memoryless_chance(&proc.roll, situation, Set::default())
                .filter(|_| jumps)
                .and_then(Result::ok)
                .unwrap_or(1.0)
        };
        (8.0 * extremes.iter().map(chance).fold(0.0, f64::max)).min(1.0) / intervals[index]
    });
    let firings =
        intervals.iter().filter(|&&interval| rules.tick().is_none() && interval > 0.0).map(|interval| 1.0 / interval);
    ramps.chain(procs).chain(firings).sum::<f64>().max(1.0 / longest_timer(rules))
}
