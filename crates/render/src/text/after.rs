//! Where things stand after some steps.

use procchain_analysis::{After, ChainAfter, Model};
use procchain_model::internal::{Workings, count, counted, number, short, workings_of};

use super::bare::{by_state, marks};
use super::bins::bar;
use super::method::solved_line;
use super::numbers::{certain_unless, percent};
use super::state_names::StateNames;
use super::table::Table;

/// The most stack counts to list for one buff.
const MAX_ROWS: usize = 40;

/// Such as "Just after instant 10, at 27 s".
pub fn moment(model: &Model, steps: u64) -> String {
    match steps {
        0 => "Before the pull".to_owned(),
        _ if model.counts_tries() => format!("After {} (pulls or tries)", counted(count(steps), "step")),
        _ => format!("Just after instant {}, at {} s", count(steps), short((steps - 1) as f64 * model.tick())),
    }
}

/// One for each buff, and one for the stats.
pub fn tables(found: &After, workings: &Workings) -> Vec<Table> {
    let of_buff = |name: &String| {
        let chances = &found.buffs[name].stack_distribution;
        let mut table = Table::new([&format!("{name}: stacks"), "chance", "at least", ""]).with_text_in([3]);
        let mut likely = Vec::from_iter((0..chances.len()).filter(|&stacks| chances[stacks] > 0.0));
        likely.sort_by(|&a, &b| chances[b].total_cmp(&chances[a]));
        let rare = likely.split_off(MAX_ROWS.min(likely.len()));
        likely.sort_unstable();
        for stacks in likely {
            let [fewer, more] = [&chances[..stacks], &chances[stacks + 1..]].map(|chances| chances.iter().sum::<f64>());
            let [exactly, at_least] =
                [certain_unless(chances[stacks], fewer + more), certain_unless(chances[stacks] + more, fewer)];
            table.row([stacks.to_string(), percent(exactly), percent(at_least), bar(exactly)]);
        }
        if !rare.is_empty() {
            table.row([
                format!("{} others", count(rare.len())),
                percent(rare.iter().map(|&stacks| chances[stacks]).sum()),
            ]);
        }
        table.row(["mean".to_owned(), number(found.buffs[name].mean_stacks)]);
        table
    };
    let mut stats = Table::new(["stat", "mean"]);
    workings.others_in(&found.stats).for_each(|name| stats.row([name.clone(), number(found.stats[name])]));
    workings.others_in(&found.buffs).map(of_buff).chain((!stats.rows.is_empty()).then_some(stats)).collect()
}

pub fn of_model(model: &Model, found: &After) -> Vec<String> {
    let tables = Vec::from_iter(tables(found, workings_of(model)).iter().map(Table::to_string));
    let nothing = if tables.is_empty() { ": this model has no buffs or stats to show." } else { "" };
    [vec![format!("{}{nothing}\n", moment(model, found.steps))], tables, vec![solved_line(&found.solver, "")]].concat()
}

pub fn of_chain(names: StateNames, found: &ChainAfter, lists_all: bool) -> Vec<String> {
    let heading = format!("chance after {}", counted(count(found.steps), "step"));
    let states = by_state(names, &heading, (&found.shares.distribution, None), lists_all);
    let marks = marks(&found.shares, None, [&heading, "for the next step"]);
    [states].into_iter().chain(marks.iter().map(Table::to_string)).chain([solved_line(&found.solver, "")]).collect()
}
