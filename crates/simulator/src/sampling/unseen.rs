//! The allowance for unseen events.
//!
//! The spread between streams says nothing of what none of them saw, and little of what few did. Three events are the
//! usual bound on that, at 95% confidence. So where there is a sign that something [rare](super::sightings) can move a
//! figure, three such events are added to its error. Where there is none, its error is the spread alone.
//!
//! An event can be worth more than one duration or one count. It may start a timer upstream of a figure, and so cause
//! an *upset*: a time for which the figure is not as usual.
//!
//! A *streak* is rare although each of its draws is common, such as thirty misses in a row. Its sign is a figure that
//! is the same in every stream, although something random is upstream of it.

use procchain_model::internal::{Event, Reads, Set};

use super::extremes::Extremes;
use super::pool::Means;
use super::sightings::{Rare, Sightings};
use crate::engine::Span;
use crate::scale::{longest_cooldown, longest_duration};
use crate::script::Script;

/// The sizes of the events behind a model's figures.
pub(super) struct Unseen<'a> {
    script: &'a Script<'a>,
    extremes: Extremes,
    untimed: f64,
}

impl<'a> Unseen<'a> {
    /// For the stacks that the `sightings` show to be possible. A buff with no duration is taken to keep them for the
    /// time `untimed`.
    pub fn new(script: &'a Script<'a>, sightings: &Sightings, untimed: f64) -> Self {
        Self { script, extremes: Extremes::new(script, sightings.highest_stacks(), untimed), untimed }
    }

    /// The longest that one event can disturb a figure that has these members `upstream`, if one of them has a `rare`
    /// outcome. Any buff there may be given its longest duration. A cooldown counts only if its proc is the cause,
    /// since the runs have seen what the others do.
    fn upset(&self, upstream: Reads, rare: Rare) -> Option<f64> {
        let rules = self.script.rules;
        let durations = upstream.buffs.iter().filter_map(|buff| longest_duration(rules, buff));
        let cooldowns = (upstream.procs & rare.members.procs).iter().map(|proc| longest_cooldown(rules, proc));
        upstream.overlaps(rare.members).then(|| durations.chain(cooldowns).fold(0.0, f64::max).min(self.untimed))
    }

    /// For each of the `figures`, the most that one unseen event could add to its total; 0 where there is no sign of
    /// one. Each stream has run for `time`.
    pub fn events(&self, figures: &Means, sightings: &Sightings, time: f64) -> Vec<f64> {
        let Script { rules, ledger, subjects, .. } = self.script;
        let means = &figures.means;
        let rare = sightings.rare();
        let random = sightings.random();
        let has_streaks = |upstream: Reads, figure: usize| upstream.overlaps(random) && figures.never_varied(figure);
        // A streak only moves or drops what would have happened anyway, so it upsets nothing for longer.
        let upset_of = |upstream, figure| self.upset(upstream, rare).or(has_streaks(upstream, figure).then_some(0.0));
        let mut upstreams = subjects.iter().map(|subject| subject.upstream);
        let mut events = vec![0.0; means.len()];
        // An upset may stop a figure, or take it to its `highest` rate. Without one, it may itself be rare.
        let mut add = |figure: usize, event: f64, highest: f64, upset: Option<f64>, has_sign: bool| {
            events[figure] = match upset {
                Some(upset) => event.max(upset * highest.max(means[figure])),
                None if has_sign || figures.is_rare(figure) => event,
                None => 0.0,
            };
        };
        // No count can rise faster than the attempts, or at once by more than there are effects.
        let attempts = (0..rules.procs.len()).map(|proc| means[ledger.count(Event::Attempt(proc))]);
        let most_attempts = attempts.fold(0.0, f64::max);
        let most_at_once = rules.effects().count().max(1) as f64 * self.extremes.repeats;
        let mut counts = Vec::new();

        for ((index, buff), upstream) in rules.buffs.iter().enumerate().zip(&mut upstreams) {
            let spell = longest_duration(rules, index).map_or(self.untimed, |duration| duration.min(time));
            let levels = ledger.time_at(index);
            let stacks = f64::from(buff.per_apply);
            add(
                ledger.time_up(index),
                spell,
                1.0,
                upset_of(upstream, ledger.time_up(index)),
                figures.is_rare(levels.start),
            );
            let upset = upset_of(upstream, ledger.stack_time(index));
            let has_one_usual_level = levels.clone().filter(|&level| !figures.is_rare(level)).count() == 1;
            add(ledger.stack_time(index), spell * stacks, stacks, upset, has_one_usual_level);
            levels.for_each(|level| add(level, spell, 1.0, upset, has_one_usual_level));
            counts.extend(
                [Event::Applied(index), Event::Maxed(index)]
                    .map(|event| (event, upset_of(upstream, ledger.count(event)))),
            );
        }
        for (proc, upstream) in (0..rules.procs.len()).zip(&mut upstreams) {
            let of_attempts = upset_of(self.upstream_of_attempts(proc), ledger.count(Event::Attempt(proc)));
            counts.push((Event::Attempt(proc), self.upset(upstream, rare).or(of_attempts)));
            counts.push((Event::Success(proc), upset_of(upstream, ledger.count(Event::Success(proc)))));
        }
        let firings = (0..rules.triggers().len()).map(Event::Firing).zip(&mut upstreams);
        counts.extend(firings.map(|(event, upstream)| (event, upset_of(upstream, ledger.count(event)))));
        for (event, upset) in counts {
            add(ledger.count(event), if upset.is_some() { most_at_once } else { 1.0 }, most_attempts, upset, false);
        }

        let firings = |trigger| means[ledger.count(Event::Firing(trigger))];
        for (gain, upstream) in (0..rules.gains.len()).zip(&mut upstreams) {
            let upset = upset_of(upstream, ledger.gain(gain));
            let highest = self.extremes.rate_of_gain(gain, firings, most_attempts);
            let of_upset = upset.map_or(0.0, |upset| upset * highest.max(means[ledger.size_of(ledger.gain(gain))]));
            let [of_payment, _] = self.of_payment(gain, sightings, upset.is_some() || rare.gains.contains(gain));
            let usual = |index| {
                if has_streaks(upstream, ledger.gain(gain)) { Span::EMPTY } else { sightings.usual_span(index) }
            };
            events[ledger.gain(gain)] = of_payment.max(self.of_flows(gain, usual)).max(of_upset);
        }
        for (stat, upstream) in upstreams.enumerate() {
            let upset = upset_of(upstream, ledger.stat(stat));
            let mean = Span::of(means[ledger.stat(stat)]);
            let usual = if upset.is_some() { mean } else { sightings.usual_span(stat).union(mean) };
            events[ledger.stat(stat)] = self.extremes.ranges[stat].beyond(usual, upset.unwrap_or(0.0));
        }
        events
    }

    /// All that can affect how often `proc` is attempted. Its own roll does so only through a cooldown.
    fn upstream_of_attempts(&self, index: usize) -> Reads {
        let rules = self.script.rules;
        let proc = &rules.procs[index];
        let is_plain = proc.is_ready_within(0.0) && proc.attempt_chance.is_constant();
        rules.upstream(if is_plain { Reads::of_triggers(proc.triggers()) } else { Reads::of_procs(Set::of(index)) })
    }

    /// The most that one unseen spell of a flow adds to `gain`, beyond one within its `usual` values.
    fn of_flows(&self, gain: usize, usual: impl Fn(usize) -> Span) -> f64 {
        let flows = (self.script.stats.len()..).zip(&self.script.flows).filter(|(_, flow)| flow.0 == gain);
        flows.map(|(index, _)| self.extremes.ranges[index].beyond(usual(index), 0.0)).fold(0.0, f64::max)
    }

    /// The most that one unseen payment adds to `gain`: as a run counts it, and as it falls. Unless it
    /// `has_rare_cause`, that is only what it adds beyond a usual one.
    pub fn of_payment(&self, gain: usize, sightings: &Sightings, has_rare_cause: bool) -> [f64; 2] {
        let (counted, amount) = (self.extremes.payments[gain], self.extremes.amounts[gain]);
        let usual = if has_rare_cause { 0.0 } else { sightings.usual_amount(gain) };
        let unusual_share = if usual < amount { 1.0 - usual / amount } else { 0.0 };
        [counted, counted.max(amount)].map(|most| unusual_share * most)
    }
}
