//! Which cells each draw of a model adds its luck to.

use procchain_model::internal::{Action, Effect, Kind, Rules, Set, Timing, actions, flatten};

use super::axis::{Axis, Grain};
use crate::program::Register;
use crate::script::{Attempt, Script};

const FINE: Grain = Grain { stack_levels: 5, powers: 4 };
const COARSE: Grain = Grain { stack_levels: 3, powers: 2 };

/// The most cells and marks. The regression's time grows with their square.
const MAX_COLUMNS: usize = 1200;

/// The most buffs that one draw is weighed by, and the most choices of a `OneOf` to follow.
const MAX_TARGETS: usize = 3;
const MAX_CHOICES: usize = 8;

/// Where the luck of one kind of draw goes.
#[derive(Clone, Default)]
pub(super) struct Site {
    /// A row whose first cell takes all of it. `None` for a draw that has no luck, or is not followed.
    pub plain: Option<usize>,
    pub axes: Vec<Axis>,
    pub followers: Vec<Follower>,
}

/// A proc that gets attempts from the draw, so that the draw matters when the proc does.
#[derive(Clone)]
pub(super) struct Follower {
    pub proc: usize,
    /// If it is attempted in the same firing, the input of its roll: the luck is then weighed by its chance.
    pub input: Option<Register>,
    pub axis: Axis,
}

#[derive(Default)]
pub(crate) struct Cells {
    /// How many cells there are, and how many marks.
    pub cells: usize,
    pub marks: usize,
    /// For each row of cells and of marks, how many of its four are used.
    pub(super) cell_rows: Vec<usize>,
    pub(super) mark_rows: Vec<usize>,
    /// By the number of the attempt.
    pub(super) rolls: Vec<Site>,
    pub(super) attempts: Vec<Site>,
    /// By trigger.
    pub(super) waits: Vec<Site>,
    /// By the number of the `OneOf`, and then by choice.
    pub(super) choices: Vec<Vec<Site>>,
    pub(super) mark_axes: Vec<Axis>,
}

impl Cells {
    /// The finest cells that `windows` are enough to weigh.
    pub fn new(script: &Script, windows: f64) -> Self {
        let most = MAX_COLUMNS.min((windows / 6.0) as usize);
        let fits = |cells: &Self| cells.cells + cells.marks <= most;
        let mut layouts = [Some(FINE), Some(COARSE), None].into_iter().map(|grain| Builder::build(script, grain, true));
        layouts.find(fits).unwrap_or_else(|| Builder::build(script, None, false))
    }
}

struct Builder<'a> {
    script: &'a Script<'a>,
    rules: &'a Rules<f64>,
    /// `None` for plain cells alone.
    grain: Option<Grain>,
    /// Whether to have any cells.
    is_on: bool,
    rows: Vec<usize>,
}

impl<'a> Builder<'a> {
    fn build(script: &'a Script, grain: Option<Grain>, is_on: bool) -> Cells {
        let (rules, attempts) = (script.rules, || script.attempts());
        let mut builder = Self { script, rules, grain, is_on, rows: Vec::new() };
        let mark_axes = builder.marks();
        let mark_rows = std::mem::take(&mut builder.rows);

        let (mut rolls, mut gates) =
            (vec![Site::default(); attempts().count()], vec![Site::default(); attempts().count()]);
        for proc in 0..rules.procs.len() {
            let own = || attempts().filter(|attempt| attempt.proc == proc);
            if own().any(|attempt| !attempt.is_certain) {
                let mut shared = None;
                for attempt in own().filter(|attempt| !attempt.is_certain) {
                    let site = shared
                        .take()
                        .filter(|_| !builder.differs_by_trigger(proc))
                        .unwrap_or_else(|| builder.roll(proc));
                    rolls[attempt.number] = builder.for_attempt(&site, attempt);
                    shared = Some(site);
                }
            }
            if own().any(|attempt| attempt.attempt_chance.is_some()) && !builder.reads_only_procs(proc) {
                let site = Site { followers: builder.followers([proc], true), ..Site::default() };
                own().for_each(|attempt| gates[attempt.number] = builder.for_attempt(&site, attempt));
            }
        }
        let waits = (0..rules.triggers().len()).map(|trigger| builder.wait(trigger)).collect();
        let choices = script.choices.iter().map(|choices| builder.choices(choices)).collect();
        Cells {
            cells: builder.rows.iter().sum(),
            marks: mark_rows.iter().sum(),
            cell_rows: builder.rows,
            mark_rows,
            rolls,
            attempts: gates,
            waits,
            choices,
            mark_axes,
        }
    }

    fn place(&mut self, axes: impl IntoIterator<Item = Axis>) -> Vec<Axis> {
        let placed = |axis: Axis| {
            let first = self.rows.len();
            self.rows.extend(axis.shape());
            axis.at(first)
        };
        axes.into_iter().map(placed).collect()
    }

    fn plain(&mut self) -> Option<usize> {
        self.rows.extend(self.is_on.then_some(1));
        self.is_on.then(|| self.rows.len() - 1)
    }

    fn memory(&self, proc: usize, grain: Grain) -> Option<Axis> {
        let inputs = self.script.attempts().filter(|attempt| attempt.proc == proc);
        let rate =
            inputs.map(|attempt| self.script.program.initial[attempt.input.register as usize]).fold(0.0, f64::max);
        Axis::of_memory(self.rules, proc, rate, grain)
    }

    fn marks(&mut self) -> Vec<Axis> {
        let Some(grain) = self.grain else { return Vec::new() };
        let buffs = (0..self.rules.buffs.len()).map(|buff| Axis::of_buff(self.rules, buff, grain));
        let procs = (0..self.rules.procs.len())
            .flat_map(|proc| [self.memory(proc, grain), Axis::of_cooldown(self.rules, proc, grain)]);
        let axes: Vec<Axis> = buffs.chain(procs.flatten()).collect();
        self.place(axes)
    }

    /// The buffs that `effects` change, directly first and then through `on_max`.
    fn targets(&self, effects: &[&[Effect<f64>]]) -> Vec<usize> {
        let direct: Vec<usize> = effects.iter().flat_map(|list| actions(list)).map(|action| action.0).collect();
        let further = direct.iter().flat_map(|&buff| actions(&self.rules.buffs[buff].on_max)).map(|action| action.0);
        let mut seen = Set::default();
        let is_new = |&buff: &usize| {
            let is_new = !seen.contains(buff);
            seen.insert(buff);
            is_new
        };
        direct.iter().copied().chain(further).filter(is_new).take(MAX_TARGETS).collect()
    }

    /// The state of what `effects` act on, and the procs that their extra firings attempt.
    fn site_of(&mut self, effects: &[&[Effect<f64>]]) -> Site {
        let Some(grain) = self.grain else { return Site::default() };
        let mut axes: Vec<Axis> =
            self.targets(effects).into_iter().map(|buff| Axis::of_buff(self.rules, buff, grain)).collect();
        let mut fired = Set::default();
        for effect in effects.iter().flat_map(|list| flatten(list)) {
            match *effect {
                Effect::Ready { proc, .. } if axes.len() <= MAX_TARGETS => {
                    axes.extend(Axis::of_cooldown(self.rules, proc, grain))
                }
                Effect::Fire { trigger, .. } => fired.insert(trigger),
                _ => {}
            }
        }
        Site { plain: None, axes: self.place(axes), followers: self.followers(self.attempted_by(fired), false) }
    }

    fn attempted_by(&self, triggers: Set) -> Vec<usize> {
        (0..self.rules.procs.len()).filter(|&proc| !(self.rules.procs[proc].triggers() & triggers).is_empty()).collect()
    }

    /// Those of `procs` that change a buff.
    fn followers(&mut self, procs: impl IntoIterator<Item = usize>, is_same_firing: bool) -> Vec<Follower> {
        let mut followers = Vec::new();
        for proc in procs.into_iter().filter(|_| self.grain.is_some()).collect::<Vec<_>>() {
            let written = &self.rules.procs[proc];
            // More attempts hardly change the rate of an RPPM proc.
            let is_steady = !is_same_firing && written.roll.as_rppm().is_some();
            if let (Some(&buff), false) = (self.targets(&[&written.on_proc, &written.on_miss]).first(), is_steady) {
                let axis = self.place([Axis::of_buff(self.rules, buff, COARSE)])[0];
                followers.push(Follower { proc, input: is_same_firing.then_some(0), axis });
            }
        }
        followers
    }

    fn roll(&mut self, proc: usize) -> Site {
        let rules = self.rules;
        let mut site = self.site_of(&[&rules.procs[proc].on_proc, &rules.procs[proc].on_miss]);
        site.axes.extend(self.place(self.grain.and_then(|grain| self.memory(proc, grain))));
        let readers = (0..rules.procs.len()).filter(|&reader| rules.read_by(&rules.procs[reader]).procs.contains(proc));
        site.followers.extend(self.followers(readers, true));
        site
    }

    /// `site` with a plain cell of its own, and with those followers that the firing of `attempt` has.
    fn for_attempt(&mut self, site: &Site, attempt: &Attempt) -> Site {
        let firing = self
            .script
            .firings
            .iter()
            .find(|firing| firing.attempts.iter().any(|other| other.number == attempt.number));
        let in_firing = |follower: &Follower| match follower.input {
            None => Some(follower.clone()),
            Some(_) => {
                let own = firing?.attempts.iter().find(|other| other.proc == follower.proc)?;
                Some(Follower { input: Some(own.input.register), ..follower.clone() })
            }
        };
        let followers = site.followers.iter().filter_map(in_firing).collect();
        Site { plain: self.plain(), axes: site.axes.clone(), followers }
    }

    /// Whether a roll of `proc` matters differently at each trigger, as it does for charges that only some triggers spend.
    /// Otherwise its triggers share their axes, and have only a plain cell each.
    fn differs_by_trigger(&self, proc: usize) -> bool {
        let (proc, is_spent) = (&self.rules.procs[proc], |buff| {
            self.rules.actions().any(|action| action.0 == buff && matches!(action.1, Action::Spend(_)))
        });
        self.grain.is_some_and(|grain| grain.powers == FINE.powers)
            && self.targets(&[&proc.on_proc, &proc.on_miss]).into_iter().any(is_spent)
    }

    /// Whether the attempt chance is just whether another proc fired, which takes no draw.
    fn reads_only_procs(&self, proc: usize) -> bool {
        matches!(self.rules.procs[proc].attempt_chance.kind, Kind::Proc(_))
    }

    fn wait(&mut self, trigger: usize) -> Site {
        if !matches!(self.rules.triggers()[trigger].timing, Timing::Random { .. }) {
            return Site::default();
        }
        Site {
            plain: self.plain(),
            axes: Vec::new(),
            followers: self.followers(self.attempted_by(Set::of(trigger)), false),
        }
    }

    fn choices(&mut self, choices: &[(f64, Effect<f64>)]) -> Vec<Site> {
        let site = |(_, effect): &(f64, Effect<f64>)| Site {
            plain: self.plain(),
            ..self.site_of(&[std::slice::from_ref(effect)])
        };
        choices.iter().take(MAX_CHOICES).map(site).collect()
    }
}
