//! Real procs per minute: the time since the last attempt, and the clock of bad-luck protection.

use procchain_model::Diagnostic;
use procchain_model::internal::{BAD_LUCK_CAP, BadLuck, Number, Proc, Rppm, Rules, short};

use super::clock_stop::{self, Stops};
use crate::state::{Field, Packer};
use crate::time::ticks::grid::Grid;

/// Times are in units of `grid`.
pub(crate) struct RppmMachine<S> {
    pub gap: Field,
    pub clock: Field,
    bad_luck: BadLuck,
    grid: Grid<S>,
    tick: S,
    max_gap: u64,
    max_gap_seconds: S,
    pull_gap: u64,
    pull_clock: u64,
    cap: u64,
    /// Where the clock stops after a proc, and where once it has passed `pull_clock`.
    stops: [u64; 2],
}

impl<S: Number> RppmMachine<S> {
    pub fn new(rules: &Rules<S>, proc: &Proc<S>, rppm: &Rppm<S>, packer: &mut Packer) -> Result<Self, Diagnostic> {
        let stops = clock_stop::find(rules, proc, rppm);
        let bad_luck = if stops.is_some() { rppm.bad_luck } else { BadLuck::Off };
        let Stops { after_proc, from_pull } = stops.unwrap_or_default();

        let tick = rules.tick.seconds.clone();
        let pull_gap = if rppm.pull_gap.ticks < rppm.max_gap.ticks { &rppm.pull_gap } else { &rppm.max_gap };
        let most_ticks = BAD_LUCK_CAP as f64 / tick.approx()
            + rppm.max_gap.ticks.approx()
            + rppm.pull_since_proc.ticks.approx()
            + 1.0;
        let grid = Grid::common(&[&rppm.max_gap, pull_gap, &rppm.pull_since_proc], most_ticks)?;
        let at_least = |seconds: f64| (seconds / tick.approx() * grid.per_tick as f64).ceil() as u64;

        let cap = if bad_luck == BadLuck::Off { 0 } else { at_least(BAD_LUCK_CAP as f64) };
        let (max_gap, pull_clock) = (grid.units(&rppm.max_gap), grid.units(&rppm.pull_since_proc).min(cap));
        let stops = [at_least(after_proc).min(cap), at_least(from_pull.max(after_proc)).min(cap)];
        let most_clock = (stops[1].max(pull_clock) + max_gap.max(grid.per_tick)).min(cap);

        // A clock that rises a tick at a time has one run of values from the pull, and one from a proc.
        let values = |most: u64, start: u64| {
            (most / grid.per_tick + 2) as f64 * if start.is_multiple_of(grid.per_tick) { 1.0 } else { 2.0 }
        };
        packer.factor(values(max_gap, grid.units(pull_gap)), format!("the time since `{}` last attempted", proc.name));
        let what = format!("the bad-luck clock of `{}`", proc.name);
        match bad_luck {
            BadLuck::Off => {}
            BadLuck::Clock => packer.factor(values(most_clock, pull_clock), what),
            BadLuck::Accumulated => packer.factor(most_clock as f64 + 1.0, what + &grid.remark()),
        }
        Ok(Self {
            gap: packer.field(max_gap),
            clock: packer.field(most_clock),
            pull_gap: grid.units(pull_gap),
            max_gap_seconds: rppm.max_gap.seconds.clone(),
            bad_luck,
            grid,
            tick,
            max_gap,
            pull_clock,
            cap,
            stops,
        })
    }

    pub fn set_for_pull(&self, state: &mut [u64]) {
        self.gap.set(state, self.pull_gap);
        self.clock.set(state, self.pull_clock);
    }

    fn seconds(&self, units: u64) -> S {
        self.grid.ticks(units) * &self.tick
    }

    pub fn chance(&self, state: &[u64], rate: S) -> S {
        let (gap, per_second) = (self.gap.get(state), rate / &S::whole(60));
        let base =
            per_second.clone() * &if gap == self.max_gap { self.max_gap_seconds.clone() } else { self.seconds(gap) };
        let unlucky_for = match self.bad_luck {
            _ if gap == 0 => return S::zero(),
            BadLuck::Off => return base.at_most_certain(),
            BadLuck::Clock => self.clock.get(state),
            BadLuck::Accumulated => self.clock.get(state) + gap,
        };
        let expected_procs = per_second * &self.seconds(unlucky_for).lesser(S::whole(BAD_LUCK_CAP));
        let boost = S::one() + &(S::whole(3) * &(expected_procs - &S::from_float(1.5)));
        (base * &boost.greater(S::one())).at_most_certain()
    }

    pub fn advance(&self, state: &mut [u64], success: Option<bool>) {
        let gap = self.gap.get(state);
        let clock = if success == Some(true) { 0 } else { self.clock.get(state) };
        let rise = match (self.bad_luck, success) {
            (BadLuck::Clock, _) => self.grid.per_tick,
            (BadLuck::Accumulated, Some(false)) => gap,
            _ => 0,
        };
        let running = clock < self.stops[usize::from(clock >= self.pull_clock)];
        self.clock.set(state, if running { (clock + rise).min(self.cap) } else { clock });
        self.gap.set(state, (if success.is_some() { 0 } else { gap } + self.grid.per_tick).min(self.max_gap));
    }

    /// As the next instant will find them.
    pub fn label(&self, state: &[u64]) -> String {
        let seconds = |field: Field| short(self.seconds(field.get(state)).approx());
        let clock = if self.clock.is_used() { format!(", bad luck {} s", seconds(self.clock)) } else { String::new() };
        format!("gap {} s{clock}", seconds(self.gap))
    }
}
