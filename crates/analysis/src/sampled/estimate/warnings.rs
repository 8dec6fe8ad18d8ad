//! The doubts about an estimate, in words.

use procchain_model::internal::{Reads, Rules, count, list, short, significant};
use procchain_simulator::internal::Doubt;

/// A long run that takes longer than this many seconds to arrive is no guide to any fight.
const HOURS: f64 = 2.0 * 3600.0;

/// `doubt`, and that it makes `what` doubtful.
pub(super) fn of_doubt(doubt: &Doubt, what: &str, rules: &Rules<f64>) -> String {
    let seconds = |time: f64| short(significant(time * rules.unit(), 2));
    let cause = match *doubt {
        Doubt::Unsettled => "the runs had not settled, so the pull may still show".to_owned(),
        Doubt::StillMoving(buff) => format!("`{}` had not yet got to where it stays for good", rules.buffs[buff].name),
        Doubt::Sticky { buff, stacks, time } => format!(
            "once `{}` is at {stacks}, it can take {} s or more to get back to its usual stacks, \
             and the runs were too short to tell how often that happens",
            rules.buffs[buff].name,
            seconds(time)
        ),
        Doubt::SlowRhythms([one, other]) if one == other => {
            format!("the runs were too short for the rhythm of `{}`", first_name(one, rules))
        }
        Doubt::SlowRhythms([one, other]) => format!(
            "the rhythms of `{}` and `{}` drift apart too slowly for the runs to show how they fall in the end",
            first_name(one, rules),
            first_name(other, rules)
        ),
        Doubt::SeveralEndings => {
            "runs can end up in different places for good, and too few were made to weigh those".to_owned()
        }
        Doubt::ShortRuns => "the runs were short beside the gaps, so long gaps may be missed".to_owned(),
        Doubt::Trap(time) => {
            format!("a rare turn of events, which no run took by chance, can make the wait over {} s", seconds(time))
        }
        Doubt::FewFinished(runs) => format!("only {} of the runs got there", count(runs)),
    };
    format!("doubtful: {what}, as {cause}")
}

/// The figures of these buffs, procs, triggers, gains and stats.
pub(super) fn figures_of<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    format!("the figures of {}", list(names))
}

/// Advice, if the long run takes hours to arrive. `arrival` is in ticks, or with triggers in seconds.
pub(super) fn of_arrival(arrival: f64, rules: &Rules<f64>) -> Option<String> {
    let seconds = arrival * rules.unit();
    let how_long = match significant(seconds / 3600.0, 1) {
        hours if hours < 1e4 => format!("some {} hours", short(hours)),
        _ => "years".to_owned(),
    };
    (seconds > HOURS).then(|| format!("the long run takes {how_long} to arrive, so one fight is the better question"))
}

fn first_name(members: Reads, rules: &Rules<f64>) -> &str {
    let triggers = members.triggers.iter().map(|trigger| &rules.triggers()[trigger].name);
    let procs = members.procs.iter().map(|proc| &rules.procs[proc].name);
    let buffs = members.buffs.iter().map(|buff| &rules.buffs[buff].name);
    triggers.chain(procs).chain(buffs).next().map_or("", String::as_str)
}
