//! Which controls each draw of a model adds its innovation to.

use procchain_model::internal::{Action, Effect, Kind, Rules, Set, actions, flatten};

use super::feature::{Feature, Resolution, Shape};
use crate::program::Register;
use crate::script::{Attempt, Script};

const FINE: Resolution = Resolution { stack_levels: 5, powers: 4 };
const COARSE: Resolution = Resolution { stack_levels: 3, powers: 2 };

/// The most controls and covariates. The regression's time grows with their square.
const MAX_COLUMNS: usize = 1200;

/// The most buffs that one draw is weighed by, and the most choices of a `OneOf` to follow.
const MAX_TARGETS: usize = 3;
const MAX_CHOICES: usize = 8;

/// Where the innovation of one kind of draw goes.
#[derive(Clone, Default)]
pub(super) struct DrawControls {
    /// A row whose first control takes all of it. `None` for a draw that has no innovation, or is not followed.
    pub plain: Option<usize>,
    pub features: Vec<Feature>,
    pub dependents: Vec<Dependent>,
}

/// A proc that gets attempts from the draw, so that the draw matters when the proc does.
#[derive(Clone)]
pub(super) struct Dependent {
    pub proc: usize,
    /// If it is attempted in the same firing, the input of its roll: the innovation is then weighed by its chance.
    pub input: Option<Register>,
    pub feature: Feature,
}

/// All the controls and covariates of a model, and which draws feed which.
#[derive(Default)]
pub(crate) struct Controls {
    /// How many controls there are, and how many covariates.
    pub controls: usize,
    pub covariates: usize,
    pub(super) control_rows: Shape,
    pub(super) covariate_rows: Shape,
    /// By the number of the attempt.
    pub(super) rolls: Vec<DrawControls>,
    pub(super) attempts: Vec<DrawControls>,
    /// By trigger.
    pub(super) waits: Vec<DrawControls>,
    /// By the number of the `OneOf`, and then by choice.
    pub(super) choices: Vec<Vec<DrawControls>>,
    pub(super) covariate_features: Vec<Feature>,
}

impl Controls {
    /// The finest controls that `windows` are enough to weigh.
    pub fn new(script: &Script, windows: f64) -> Self {
        let most = MAX_COLUMNS.min((windows / 4.0) as usize);
        let fits = |controls: &Self| controls.controls + controls.covariates <= most;
        let mut layouts =
            [Some(FINE), Some(COARSE), None].into_iter().map(|resolution| Builder::build(script, resolution, true));
        layouts.find(fits).unwrap_or_else(|| Builder::build(script, None, false))
    }
}

struct Builder<'a> {
    script: &'a Script<'a>,
    rules: &'a Rules<f64>,
    /// `None` for plain controls alone.
    resolution: Option<Resolution>,
    /// Whether to have any controls.
    is_on: bool,
    /// For each row so far, how many of its controls are used.
    rows: Vec<usize>,
}

impl<'a> Builder<'a> {
    fn build(script: &'a Script, resolution: Option<Resolution>, is_on: bool) -> Controls {
        let rules = script.rules;
        let attempts = || script.attempts();
        let mut builder = Self { script, rules, resolution, is_on, rows: Vec::new() };
        let covariate_features = builder.covariates();
        let covariate_rows = std::mem::take(&mut builder.rows);

        let mut rolls = vec![DrawControls::default(); attempts().count()];
        let mut gates = vec![DrawControls::default(); attempts().count()];
        for proc in 0..rules.procs.len() {
            let own = || attempts().filter(|attempt| attempt.proc == proc);
            if own().any(|attempt| !attempt.is_certain) {
                let mut shared = None;
                for attempt in own().filter(|attempt| !attempt.is_certain) {
                    let draw = shared
                        .take()
                        .filter(|_| !builder.differs_by_trigger(proc))
                        .unwrap_or_else(|| builder.roll(proc));
                    rolls[attempt.number] = builder.for_attempt(&draw, attempt);
                    shared = Some(draw);
                }
            }
            if own().any(|attempt| attempt.attempt_chance.is_some()) && !builder.reads_only_procs(proc) {
                let draw = DrawControls { dependents: builder.dependents([proc], true), ..DrawControls::default() };
                own().for_each(|attempt| gates[attempt.number] = builder.for_attempt(&draw, attempt));
            }
        }
        let waits = (0..rules.triggers().len()).map(|trigger| builder.wait(trigger)).collect();
        let choices = script.choices.iter().map(|choices| builder.choices(choices)).collect();
        Controls {
            controls: builder.rows.iter().sum(),
            covariates: covariate_rows.iter().sum(),
            control_rows: Shape::new(&builder.rows),
            covariate_rows: Shape::new(&covariate_rows),
            rolls,
            attempts: gates,
            waits,
            choices,
            covariate_features,
        }
    }

    fn place(&mut self, features: impl IntoIterator<Item = Feature>) -> Vec<Feature> {
        let placed = |feature: Feature| {
            let first = self.rows.len();
            self.rows.extend(feature.shape());
            feature.at(first)
        };
        features.into_iter().map(placed).collect()
    }

    fn plain(&mut self) -> Option<usize> {
        self.rows.extend(self.is_on.then_some(1));
        self.is_on.then(|| self.rows.len() - 1)
    }

    fn memory(&self, proc: usize, resolution: Resolution) -> Option<Feature> {
        let inputs = self.script.attempts().filter(|attempt| attempt.proc == proc);
        let rate =
            inputs.map(|attempt| self.script.program.initial[attempt.input.register as usize]).fold(0.0, f64::max);
        Feature::of_memory(self.rules, proc, rate, resolution)
    }

    fn covariates(&mut self) -> Vec<Feature> {
        let Some(resolution) = self.resolution else { return Vec::new() };
        let buffs = (0..self.rules.buffs.len()).map(|buff| Feature::of_buff(self.rules, buff, resolution));
        let procs = (0..self.rules.procs.len())
            .flat_map(|proc| [self.memory(proc, resolution), Feature::of_cooldown(self.rules, proc, resolution)]);
        let features: Vec<Feature> = buffs.chain(procs.flatten()).collect();
        self.place(features)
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
    fn of_effects(&mut self, effects: &[&[Effect<f64>]]) -> DrawControls {
        let Some(resolution) = self.resolution else { return DrawControls::default() };
        let mut features: Vec<Feature> =
            self.targets(effects).into_iter().map(|buff| Feature::of_buff(self.rules, buff, resolution)).collect();
        let mut fired = Set::default();
        for effect in effects.iter().flat_map(|list| flatten(list)) {
            match *effect {
                Effect::Ready { proc, .. } if features.len() <= MAX_TARGETS => {
                    features.extend(Feature::of_cooldown(self.rules, proc, resolution))
                }
                Effect::Fire { trigger, .. } => fired.insert(trigger),
                _ => {}
            }
        }
        DrawControls {
            plain: None,
            features: self.place(features),
            dependents: self.dependents(self.attempted_by(fired), false),
        }
    }

    fn attempted_by(&self, triggers: Set) -> Vec<usize> {
        (0..self.rules.procs.len()).filter(|&proc| !(self.rules.procs[proc].triggers() & triggers).is_empty()).collect()
    }

    /// Those of `procs` that change a buff.
    fn dependents(&mut self, procs: impl IntoIterator<Item = usize>, is_same_firing: bool) -> Vec<Dependent> {
        let mut dependents = Vec::new();
        for proc in procs.into_iter().filter(|_| self.resolution.is_some()).collect::<Vec<_>>() {
            let written = &self.rules.procs[proc];
            // More attempts hardly change the rate of an RPPM proc.
            let is_steady = !is_same_firing && written.roll.as_rppm().is_some();
            if let (Some(&buff), false) = (self.targets(&[&written.on_proc, &written.on_miss]).first(), is_steady) {
                let feature = self.place([Feature::of_buff(self.rules, buff, COARSE)])[0];
                dependents.push(Dependent { proc, input: is_same_firing.then_some(0), feature });
            }
        }
        dependents
    }

    fn roll(&mut self, proc: usize) -> DrawControls {
        let rules = self.rules;
        let mut draw = self.of_effects(&[&rules.procs[proc].on_proc, &rules.procs[proc].on_miss]);
        draw.features.extend(self.place(self.resolution.and_then(|resolution| self.memory(proc, resolution))));
        let readers = (0..rules.procs.len()).filter(|&reader| rules.read_by(&rules.procs[reader]).procs.contains(proc));
        draw.dependents.extend(self.dependents(readers, true));
        draw
    }

    /// `draw` with a plain control of its own, and with those dependents that the firing of `attempt` has.
    fn for_attempt(&mut self, draw: &DrawControls, attempt: &Attempt) -> DrawControls {
        let firing = self
            .script
            .firings
            .iter()
            .find(|firing| firing.attempts.iter().any(|other| other.number == attempt.number));
        let in_firing = |dependent: &Dependent| match dependent.input {
            None => Some(dependent.clone()),
            Some(_) => {
                let own = firing?.attempts.iter().find(|other| other.proc == dependent.proc)?;
                Some(Dependent { input: Some(own.input.register), ..dependent.clone() })
            }
        };
        let dependents = draw.dependents.iter().filter_map(in_firing).collect();
        DrawControls { plain: self.plain(), features: draw.features.clone(), dependents }
    }

    /// Whether a roll of `proc` matters differently at each trigger, as it does for charges that only some triggers
    /// spend. Otherwise its triggers share their features, and have only a plain control each.
    fn differs_by_trigger(&self, proc: usize) -> bool {
        let proc = &self.rules.procs[proc];
        let is_spent =
            |buff| self.rules.actions().any(|action| action.0 == buff && matches!(action.1, Action::Spend(_)));
        self.resolution.is_some_and(|resolution| resolution.powers == FINE.powers)
            && self.targets(&[&proc.on_proc, &proc.on_miss]).into_iter().any(is_spent)
    }

    /// Whether the attempt chance is just whether another proc fired, which takes no draw.
    fn reads_only_procs(&self, proc: usize) -> bool {
        matches!(self.rules.procs[proc].attempt_chance.kind, Kind::Proc(_))
    }

    fn wait(&mut self, trigger: usize) -> DrawControls {
        if !self.rules.triggers()[trigger].is_random() {
            return DrawControls::default();
        }
        DrawControls {
            plain: self.plain(),
            features: Vec::new(),
            dependents: self.dependents(self.attempted_by(Set::of(trigger)), false),
        }
    }

    fn choices(&mut self, choices: &[Effect<f64>]) -> Vec<DrawControls> {
        let draw = |effect: &Effect<f64>| DrawControls {
            plain: self.plain(),
            ..self.of_effects(&[std::slice::from_ref(effect)])
        };
        choices.iter().take(MAX_CHOICES).map(draw).collect()
    }
}
