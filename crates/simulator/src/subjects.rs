//! What the figures are about, and what each depends on.
//!
//! A *subject* is a buff, proc, trigger, gain or stat. Trouble in one member of a model reaches only the subjects
//! downstream of it.

use procchain_model::internal::{Event, Reads, Rules, Set};

use crate::ledger::Ledger;

/// A buff, proc, trigger, gain or stat.
pub struct Subject<'a> {
    /// Its name in the model.
    pub name: &'a str,
    /// Its leading figures, by their places in the ledger.
    pub figures: Vec<usize>,
    /// All that can affect it.
    pub upstream: Reads,
}

/// Those of the buffs first, and then of the procs, triggers, gains and stats.
pub(crate) fn subjects<'a>(rules: &'a Rules<f64>, ledger: &Ledger) -> Vec<Subject<'a>> {
    let subject = |name: &'a String, figures: Vec<usize>, members: Reads| Subject {
        name,
        figures,
        upstream: rules.upstream(members),
    };
    let buffs = rules.buffs.iter().enumerate().map(|(index, buff)| {
        let times = [ledger.time_up(index), ledger.stack_time(index)];
        let counts = [Event::Applied(index), Event::Maxed(index)].map(|event| ledger.count(event));
        let levels = ledger.time_at(index).take_while(|&figure| figure < ledger.leading);
        subject(&buff.name, times.into_iter().chain(counts).chain(levels).collect(), Reads::of_buffs(Set::of(index)))
    });
    let procs = rules.procs.iter().enumerate().map(|(index, proc)| {
        let counts = [Event::Success(index), Event::Attempt(index)].map(|event| ledger.count(event));
        subject(&proc.name, counts.into(), Reads::of_procs(Set::of(index)))
    });
    let triggers = rules.triggers().iter().enumerate().map(|(index, trigger)| {
        subject(&trigger.name, vec![ledger.count(Event::Firing(index))], Reads::of_triggers(Set::of(index)))
    });
    let gains = rules
        .gains
        .iter()
        .enumerate()
        .map(|(index, name)| subject(name, vec![ledger.gain(index)], rules.sources_of(index)));
    let stats = rules.stats.iter().enumerate();
    let stats = stats.map(|(index, stat)| subject(&stat.name, vec![ledger.stat(index)], rules.reads(&stat.expr)));
    buffs.chain(procs).chain(triggers).chain(gains).chain(stats).collect()
}

/// The leading figures that `buffs` can affect.
pub(crate) fn figures_downstream(subjects: &[Subject], buffs: Set) -> impl Iterator<Item = usize> {
    let reached = subjects.iter().filter(move |subject| !(subject.upstream.buffs & buffs).is_empty());
    reached.flat_map(|subject| subject.figures.iter().copied())
}
