//! The long run of a bare chain.

use procchain_analysis::{BareChain, ChainComparison, ChainResults, Class, ClassShares, FromStart, Shares};
use procchain_model::internal::one_line;
use procchain_model::internal::{count, counted, number, short};

use super::long_run::distribution;
use super::method::solved_line;
use super::numbers::{certain_unless, percent};
use super::state_names::StateNames;
use super::table::Table;

/// States and classes to list, unless all are asked for.
pub const SHOWN: usize = 40;

/// The headings of its labels and its rewards.
pub const OF_THE_LONG_RUN: [&str; 2] = ["share of time", "for each step"];

/// `all_classes` is a section from [`all_classes`].
pub fn long_run(
    name: &str,
    chain: &BareChain,
    results: &ChainResults,
    exact: Option<&Shares<String>>,
    all_classes: Option<String>,
    lists_all: bool,
) -> String {
    let shares = &results.shares;
    let states = results.shares.distribution.len();
    let names = StateNames(&chain.state_labels);
    let ends = if results.classes.len() > 1 {
        format!(", which can end in {} closed classes", results.classes.len())
    } else {
        String::new()
    };
    let mut sections = vec![
        format!("{}\nThe long run from {}{ends}\n", one_line(name), names.start_in_words(&chain.starts())),
        by_state(names, "share of time", (&shares.distribution, exact.map(|exact| &exact.distribution[..])), lists_all),
    ];
    sections.extend(marks(shares, exact, OF_THE_LONG_RUN).iter().map(Table::to_string));
    sections.extend(classes(&results.classes));
    sections.extend(all_classes);
    sections.push(solved_line(&results.solver, &counted(count(states), "state")));
    sections.join("\n")
}

/// A line for each state, with its share or its `exact` one under this `heading`.
pub fn by_state(
    names: StateNames,
    heading: &str,
    (shares, exact): (&[f64], Option<&[String]>),
    lists_all: bool,
) -> String {
    let shown = if lists_all { shares.len() } else { shares.len().min(SHOWN) };
    let rest =
        if shown < shares.len() { format!("  … and {} more\n", count(shares.len() - shown)) } else { String::new() };
    if names.0.is_empty() {
        return distribution(heading, &shares[..shown], exact, |_| "") + &rest;
    }
    let mut table = Table::new(["state", heading]).all_left();
    (0..shown).for_each(|state| {
        table.row([names.of(state), exact.map_or_else(|| short(shares[state]), |exact| exact[state].clone())])
    });
    format!("{table}{rest}")
}

/// A table of the labels and one of the rewards, if there are any, under these `headings`.
pub fn marks(shares: &Shares, exact: Option<&Shares<String>>, headings: [&str; 2]) -> Vec<Table> {
    let mut sections = Vec::new();
    let tables = [
        (["label", headings[0]], &shares.labels, exact.map(|exact| &exact.labels)),
        (["reward", headings[1]], &shares.rewards, exact.map(|exact| &exact.rewards)),
    ];
    for (header, figures, exact) in tables.into_iter().filter(|table| !table.1.is_empty()) {
        let mut table = Table::new(header);
        figures.iter().for_each(|(name, &figure)| {
            table.row([one_line(name), exact.map_or_else(|| short(figure), |exact| exact[name].clone())])
        });
        sections.push(table);
    }
    sections
}

/// The long run within each closed class, on its own states.
pub fn all_classes(
    names: StateNames,
    classes: &[ClassShares],
    exact: Option<&[ClassShares<String>]>,
    lists_all: bool,
) -> String {
    let shown = if lists_all { usize::MAX } else { SHOWN };
    let mut text = "Every closed class, whether or not it is reached\n".to_owned();
    for (index, class) in classes.iter().enumerate().take(shown) {
        let fractions = exact.and_then(|exact| exact.get(index)).map(|exact| &exact.distribution);
        let mut table = Table::new(["state", "share of time"]).all_left();
        for (state, &share) in class.distribution.iter().enumerate().filter(|(_, share)| **share > 0.0).take(shown) {
            table.row([names.of(state), fractions.map_or_else(|| short(share), |fractions| fractions[state].clone())]);
        }
        text += &format!(
            "\nA class of {}, with period {}\n{table}",
            counted(count(class.states), "state"),
            count(class.period)
        );
        if class.states > table.rows.len() {
            text += &format!("… and {} more\n", count(class.states - table.rows.len()));
        }
    }
    if classes.len() > shown {
        text += &format!("\n… and {} more of the {} classes\n", count(classes.len() - shown), count(classes.len()));
    }
    text
}

/// `None` for one class without a period, of which there is nothing to say.
pub fn classes(classes: &[Class]) -> Option<String> {
    let mut table = Table::new(["closed class", "states", "period", "chance of ending there"]);
    for (number, class) in (1..).zip(classes).take(SHOWN) {
        table.row([
            count(number),
            count(class.states),
            count(class.period),
            percent(certain_unless(class.chance, (classes.len() - 1) as f64)),
        ]);
    }
    let rest = if classes.len() > SHOWN { "… the JSON has the rest\n" } else { "" };
    (classes.len() > 1 || classes.iter().any(|class| class.period > 1)).then(|| format!("{table}{rest}"))
}

/// The way to a goal from each of the first so many states.
pub fn from_each(names: StateNames, ways: &[FromStart], shown: usize) -> Table {
    let mut table = Table::new(["from state", "chance of getting there", "mean steps, if it does"]);
    for (state, way) in ways.iter().enumerate().take(shown) {
        table.row([names.of(state), percent(way.chance), way.steps.map_or_else(|| "-".to_owned(), number)]);
    }
    table
}

pub fn comparison(name: &str, compared: &ChainComparison) -> String {
    let mut table = Table::new(["method", "L1 difference", "time"]);
    for (method, answer) in &compared.methods {
        table.row([
            (*method).to_owned(),
            format!("{:.0e}", answer.difference).replace("0e0", "0"),
            format!("{:.2} ms", answer.elapsed_seconds * 1e3),
        ]);
    }
    let left_out: String = compared.left_out.values().map(|reason| format!("Left out: {reason}.\n")).collect();
    format!(
        "{}\n\n{table}\n{left_out}The methods {}.\n",
        one_line(name),
        if compared.agree { "agree" } else { "DISAGREE" }
    )
}

/// The name of a chain, and its start.
pub fn heading(name: &str, names: StateNames, starts: &[usize]) -> String {
    format!("{}\nFrom {}\n", one_line(name), names.start_in_words(starts))
}
