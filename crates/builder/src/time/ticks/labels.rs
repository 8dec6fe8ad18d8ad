//! A state in words for people, and in named counts for other tools.

use procchain_model::internal::{Number, Rules, short};

use super::grid::Grid;
use super::instants::{Instants, early_ends};
use crate::chain::{BuffView, StateView, buff_label};
use crate::mechanics::buff::{BuffMechanic, Timing};
use crate::mechanics::independent::Batch;
use crate::mechanics::proc::ProcMechanic;
use crate::mechanics::roll::RollMechanic;
use crate::mechanics::timescale::Timescale;
use crate::state::Field;

impl<S: Number> Instants<S> {
    pub fn label(&self, rules: &Rules<S>, state: &[u64]) -> String {
        let buffs = self.mechanics.buffs.iter().map(|buff| of_buff(&rules.buffs[buff.index].name, buff, state));
        let procs = self.mechanics.procs.iter().filter_map(|proc| of_proc(&rules.procs[proc.index].name, proc, state));
        let phase = (self.period > 1).then(|| format!("next instant {} of {}", self.phase.get(state), self.period));
        let pull = (self.is_before_pull.get(state) == 1).then(|| "before the pull".to_owned());
        let facts: Vec<String> = pull.into_iter().chain(buffs).chain(procs).chain(phase).collect();
        if facts.is_empty() { "ready".to_owned() } else { facts.join("; ") }
    }
}

impl Instants<f64> {
    pub fn view(&self, rules: &Rules<f64>, state: &[u64]) -> StateView {
        let buffs = self.mechanics.buffs.iter().flat_map(|buff| buff_fields(&rules.buffs[buff.index].name, buff));
        let procs = self.mechanics.procs.iter().flat_map(|proc| proc_fields(&rules.procs[proc.index].name, proc));
        let mut fields: Vec<_> = buffs.chain(procs).collect();
        fields.extend(self.is_before_pull.is_used().then(|| ("before_pull".to_owned(), self.is_before_pull)));
        if self.period > 1 || fields.is_empty() {
            fields.push(("phase".to_owned(), self.phase));
        }
        let view = |buff: &BuffMechanic<Grid<f64>>| {
            BuffView::new(buff.stacks(state) as u32, early_ends(buff, state).map(|end| (end.stacks, end.share)))
        };
        StateView {
            variables: fields.into_iter().map(|(name, field)| (name, field.get(state))).collect(),
            buffs: self.mechanics.buffs.iter().map(view).collect(),
        }
    }
}

fn of_buff<S: Number>(name: &str, buff: &BuffMechanic<Grid<S>>, state: &[u64]) -> String {
    let batches = buff.batches(state);
    let describe = |batch: &Batch| {
        let seconds = short(buff.scale().map_or(0.0, |grid| grid.seconds(batch.left).approx()));
        if batches.len() > 1 && batch.stacks > 1 { format!("{} × {seconds}", batch.stacks) } else { seconds }
    };
    buff_label(name, buff.stacks(state), &batches.iter().map(describe).collect::<Vec<_>>())
}

/// Its memory as the next instant will find it.
fn of_proc<S: Number>(name: &str, proc: &ProcMechanic<Grid<S>>, state: &[u64]) -> Option<String> {
    let wait = proc.wait.get(state);
    let cooldown =
        (wait > 0).then(|| format!("ready in {} s", short(proc.scale.seconds(wait + proc.scale.per_tick).approx())));
    let roll = match &proc.roll {
        RollMechanic::Memoryless => None,
        RollMechanic::Rppm(rppm) => {
            let seconds = |field: Field| short(rppm.scale.seconds(field.get(state)).approx());
            let clock =
                if rppm.clock.is_used() { format!(", bad luck {} s", seconds(rppm.clock)) } else { String::new() };
            let held = if rppm.is_held.get(state) == 1 { " (held)" } else { "" };
            Some(format!("gap {} s{held}{clock}", seconds(rppm.gap)))
        }
        RollMechanic::Pity { misses, .. } => Some(format!("missed {}", misses.get(state))),
        RollMechanic::Deck { successes, cards, drawn_successes, drawn } => {
            Some(format!("has {} in {} cards", successes - drawn_successes.get(state), cards - drawn.get(state)))
        }
    };
    let facts: Vec<String> = cooldown.into_iter().chain(roll).collect();
    (!facts.is_empty()).then(|| format!("{name} {}", facts.join(", ")))
}

fn buff_fields(name: &str, buff: &BuffMechanic<Grid<f64>>) -> Vec<(String, Field)> {
    let mut fields = vec![(name.to_owned(), buff.stacks)];
    match &buff.timing {
        Timing::Never => {}
        Timing::Shared(timer) => fields.push((format!("{name}_timer"), timer.left)),
        Timing::Independent { slots, .. } => {
            for (slot, &[left, stacks]) in slots.0.iter().enumerate() {
                fields.extend([(format!("{name}_timer{slot}"), left), (format!("{name}_stacks{slot}"), stacks)]);
            }
        }
    }
    fields
}

fn proc_fields(name: &str, proc: &ProcMechanic<Grid<f64>>) -> impl Iterator<Item = (String, Field)> {
    let of_roll = match &proc.roll {
        RollMechanic::Memoryless => Vec::new(),
        RollMechanic::Rppm(rppm) => vec![("gap", rppm.gap), ("bad_luck", rppm.clock), ("held", rppm.is_held)],
        RollMechanic::Pity { misses, .. } => vec![("misses", *misses)],
        RollMechanic::Deck { drawn_successes, drawn, .. } => vec![("drawn", *drawn), ("successes", *drawn_successes)],
    };
    let used = [("wait", proc.wait)].into_iter().chain(of_roll).filter(|(_, field)| field.is_used());
    used.map(move |(what, field)| (format!("{name}_{what}"), field))
}
