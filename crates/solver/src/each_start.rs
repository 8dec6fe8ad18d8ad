//! The way to a goal from every state at once.
//!
//! Let Q be the chain among the states that can still reach the goal, and r their chances of doing so in one step. The
//! chances of ever reaching it solve (I − Q)·h = r. The steps of the runs that do, with the others counting 0, solve
//! (I − Q)·g = h, so the mean given the goal is g/h. Both are totals of a decision process with no choice, whose solver
//! checks each state's value against its own size.

use crate::columns::Columns;
use crate::decision::{DecisionProcess, Direction, Objective, Rows, best_play, process_of};
use crate::error::SolveError;
use crate::options::Options;
use crate::sum::accurate_sum;

/// Below this a chance has too few digits to divide by.
const SMALLEST_CHANCE: f64 = 1e-280;

/// For each state: its chance of ever reaching one of `goals`, and if that is over 1e-280, the mean steps given that it does.
///
/// # Errors
/// If a goal is no state, or the answer cannot be proved within the limits on work.
pub fn from_each_start(
    columns: &Columns<f64>,
    goals: &[usize],
    options: &Options,
) -> Result<Vec<(f64, Option<f64>)>, SolveError> {
    let states = columns.states();
    if let Some(&goal) = goals.iter().find(|&&goal| goal >= states) {
        return Err(SolveError::NoSuchGoal { goal, states });
    }
    let marked = |some: &[usize]| {
        let mut marks = vec![false; states];
        some.iter().for_each(|&state| marks[state] = true);
        marks
    };
    let (is_goal, backwards) = (marked(goals), columns.transposed_with(|_| ()));
    let is_live = marked(&backwards.reach(goals.iter().copied(), |_| true));
    let may_be_lost = marked(&backwards.reach((0..states).filter(|&state| !is_live[state]), |state| !is_goal[state]));
    let is_sure = |state: usize| is_goal[state] || !may_be_lost[state];

    let process = without_choices(columns);
    let total = |rewards: Vec<f64>, ends: &dyn Fn(usize) -> bool| {
        let goals = (0..states).filter(|&state| ends(state) || !is_live[state]).collect();
        best_play(&process, Objective::TotalUntil { goals, rewards }, Direction::Highest, options)
    };
    let into_sure = |state| accurate_sum(columns.moves(state).filter(|step| is_sure(step.0)).map(|step| *step.1));
    let unsure = total((0..states).map(into_sure).collect(), &is_sure)?;
    // Rounding must not make certain what is not.
    let chance = |state| if is_sure(state) { 1.0 } else { unsure.value(state, 0).min(1.0_f64.next_down()) };
    let chances = Vec::from_iter((0..states).map(chance));
    let steps = total(chances.clone(), &|state| is_goal[state])?;
    Ok((0..)
        .zip(chances)
        .map(|(state, chance)| (chance, (chance > SMALLEST_CHANCE).then(|| steps.value(state, 0) / chance)))
        .collect())
}

fn without_choices(columns: &Columns<f64>) -> DecisionProcess {
    let (starts, targets) = columns.pattern();
    process_of(Rows {
        first_action: (0..=columns.states() as u32).collect(),
        first_move: starts.to_vec(),
        targets: targets.to_vec(),
        chances: (0..columns.states()).flat_map(|state| columns.column(state).1).copied().collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A gambler who wins with the chance `p`, from 0 coins to `most`.
    fn ruin(p: f64, most: u32) -> Vec<(f64, Option<f64>)> {
        let moves =
            |coins| if coins % most == 0 { vec![(coins, 1.0)] } else { vec![(coins + 1, p), (coins - 1, 1.0 - p)] };
        from_each_start(&Columns::collect((0..=most).map(moves)), &[most as usize], &Options::default()).unwrap()
    }

    /// From k of N he wins with the chance k/N, and then takes (N² − k²)/3 bets (Stern, 1975).
    #[test]
    fn a_fair_gambler_has_his_known_chance_and_wait() {
        let found = ruin(0.5, 500);
        assert_eq!(found[0], (0.0, None));
        for (coins, (chance, steps)) in (0..).map(f64::from).zip(found).skip(1) {
            assert!((chance - coins / 500.0).abs() < 1e-14);
            assert!((steps.unwrap() - (500.0 * 500.0 - coins * coins) / 3.0).abs() < 1e-9);
        }
    }

    /// With odds of r against, the chance is (r^k − 1)/(r^N − 1). Given a win, he drifts up as he would else drift down.
    #[test]
    fn a_tiny_chance_keeps_its_digits() {
        let (chance, steps) = ruin(0.25, 200)[100];
        assert!((chance * 3.0_f64.powi(100) - 1.0).abs() < 1e-12, "{chance}");
        assert!((steps.unwrap() - 200.0).abs() < 1e-9, "{steps:?}");
    }
}
