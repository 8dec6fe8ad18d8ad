//! The shape of model that has a closed form: one proc that does nothing but apply one simple buff, or keep charges, if
//! that.

use procchain_builder::internal::Part;
use procchain_model::internal::{
    Action, Argument, Buff, Effect, Expiry, Explain, Expr, Proc, Referral, Refresh, Rules, Set, Situation, Span, Time,
    Timer, Timing, Trigger, error_at, flatten, memoryless_chance, snap_ticks,
};
use procchain_model::{Diagnostic, remedy};

/// A part that is one proc and at most one buff, which is what a closed form needs.
pub(crate) struct Single<'a> {
    pub rules: &'a Rules<f64>,
    pub part: Part,
    pub proc: &'a Proc<f64>,
    pub cooldown: &'a Time<f64>,
    /// With its index in the model.
    pub buff: Option<(usize, &'a Buff<f64>)>,
    pub timer: Option<&'a Timer<f64>>,
    pub max_stacks: usize,
    /// The stacks that each proc adds.
    pub per_apply: usize,
    pub attempts: Attempts<'a>,
}

/// When the proc is due.
pub(crate) enum Attempts<'a> {
    /// On its schedule of ticks.
    Ticks,
    /// At one `Even` trigger, with this `every`.
    Even(usize, &'a Expr),
    /// At these `Random` triggers.
    Random(Vec<(usize, &'a Expr)>),
}

pub(crate) fn ruled_out(span: &Span, feature: &str) -> Diagnostic {
    error_at(span, "there is no closed form").because(feature).help(remedy![Referral::LongRun, " answers any model"])
}

impl<'a> Single<'a> {
    pub fn of(rules: &'a Rules<f64>) -> Result<Self, Diagnostic> {
        Self::of_part(rules, Part::whole(rules))
    }

    pub fn of_part(rules: &'a Rules<f64>, part: Part) -> Result<Self, Diagnostic> {
        let procs: Vec<_> = part.procs().iter().map(|proc| &rules.procs[proc]).collect();
        let proc = match procs[..] {
            [proc] => proc,
            [] => return Err(ruled_out(rules.pace_span(), "there is no proc")),
            [_, second, ..] => return Err(ruled_out(&second.span, "the model has several procs")),
        };
        let mut buffs = part.buffs().iter().map(|buff| (buff, &rules.buffs[buff]));
        let buff = buffs.next();
        if let Some((_, second)) = buffs.next() {
            return Err(ruled_out(&second.span, "the model has several buffs"));
        }
        part.triggers().iter().try_for_each(|trigger| check_trigger(rules, &rules.triggers()[trigger]))?;
        let attempts = attempts(rules, proc)?;
        let cooldown = proc.cooldown.fixed().ok_or_else(|| ruled_out(&proc.span, "the cooldown reads the state"))?;
        if let Some(choice) = part.choices().iter().next() {
            return Err(ruled_out(&rules.choices[choice].span, "the model has a choice"));
        }
        if !proc.timers().is_empty() {
            return Err(ruled_out(&proc.span, "the chance reads a timer"));
        }
        let mut single = Self { rules, part, proc, cooldown, buff, timer: None, max_stacks: 0, per_apply: 1, attempts };
        let spends_charges = match single.within(&proc.on_miss)[..] {
            [] => false,
            [Effect::On { action: Action::Spend(Argument::Fixed(1)), .. }]
                if buff.is_some_and(|(_, buff)| buff.timer.is_none()) =>
            {
                true
            }
            _ => return Err(ruled_out(&proc.span, "the proc has an `on_miss` that does more than spend a charge")),
        };
        let on_proc = single.within(&proc.on_proc);
        let (buff, stacks) = match (buff, &on_proc[..]) {
            (None, []) => return Ok(single),
            (Some((_, buff)), [Effect::On { action, .. }])
                if let Some(stacks) = action.plain_stacks(buff.per_apply) =>
            {
                (buff, stacks)
            }
            _ => return Err(ruled_out(&proc.span, "`on_proc` is not a single `Apply` of fixed stacks")),
        };
        if spends_charges {
            if stacks < buff.max_stacks || buff.start > 0 || !single.within(&buff.on_max).is_empty() {
                return Err(ruled_out(
                    &buff.span,
                    "the charges have a `start` or an `on_max`, or a proc does not refill them",
                ));
            }
            return Ok(Self { max_stacks: buff.max_stacks as usize, per_apply: buff.max_stacks as usize, ..single });
        }
        let Some(timer) = &buff.timer else { return Err(ruled_out(&buff.span, "the buff has no `duration`")) };
        single.timer = Some(timer);
        single.max_stacks = buff.max_stacks as usize;
        single.per_apply = stacks.min(buff.max_stacks) as usize;
        let features = [
            (matches!(timer.refresh, Refresh::Keep), "`refresh: Keep`"),
            (matches!(timer.refresh, Refresh::Extend), "`refresh: Extend`"),
            (matches!(timer.refresh, Refresh::Pandemic(_)), "`refresh: Pandemic`"),
            (timer.ramp.is_some(), "a `ramp`"),
            (single.per_apply > 1 && !single.is_independent(), "several stacks to an `Apply`"),
            (buff.start > 0 && !single.is_independent(), "a `start`"),
            (!single.within(&buff.on_max).is_empty(), "`on_max`"),
            (!single.within(&timer.on_expire).is_empty(), "`on_expire`"),
            (!single.within(buff.on_stack_expire()).is_empty(), "`on_stack_expire`"),
        ];
        match features.into_iter().find(|feature| feature.0) {
            Some((_, feature)) => Err(ruled_out(&buff.span, &format!("the buff has {feature}"))),
            None => Ok(single),
        }
    }

    /// Those of `effects` that can change the part.
    fn within(&self, effects: &'a [Effect<f64>]) -> Vec<&'a Effect<f64>> {
        let changes = |effect: &Effect<f64>| match effect {
            Effect::On { buff, .. } => self.part.buffs().contains(*buff),
            Effect::Ready { proc, .. } => self.part.procs().contains(*proc),
            Effect::Fire { trigger, .. } | Effect::Restart { trigger, .. } => self.part.triggers().contains(*trigger),
            Effect::Gain { .. } | Effect::If { .. } | Effect::OneOf { .. } | Effect::All(_) | Effect::Repeat { .. } => {
                false
            }
        };
        effects.iter().filter(|effect| flatten(std::slice::from_ref(effect)).into_iter().any(changes)).collect()
    }

    pub fn is_independent(&self) -> bool {
        self.timer.is_some_and(|timer| timer.expiry == Expiry::Independent)
    }

    pub fn falls_one_at_a_time(&self) -> bool {
        self.timer.is_some_and(|timer| timer.expiry == Expiry::OneAtATime)
    }

    /// Whether the buff is charges: each proc refills them, and each miss spends one.
    pub fn has_charges(&self) -> bool {
        self.buff.is_some() && self.timer.is_none()
    }

    /// The stacks of every buff of the model, with `stacks` for this one.
    pub fn stacks(&self, stacks: usize) -> Vec<u32> {
        (0..self.rules.buffs.len())
            .map(|buff| if self.part.buffs().contains(buff) { stacks as u32 } else { 0 })
            .collect()
    }

    pub fn situation(&self, stacks: usize) -> Situation<'a, f64> {
        let mut situation = Situation::new(self.rules, self.stacks(stacks));
        situation.trigger = if let Attempts::Even(trigger, _) = self.attempts { Some(trigger) } else { None };
        situation
    }

    /// Whether the buff changes the proc's chance, or how often it is due.
    pub fn has_feedback(&self) -> bool {
        let intervals = self.proc.triggers().iter().filter_map(|trigger| self.rules.triggers()[trigger].every());
        intervals
            .map(|every| self.rules.reads(every))
            .chain([self.rules.read_by(self.proc)])
            .any(|reads| !reads.buffs.is_empty())
    }

    /// The duration in ticks, or with triggers in seconds.
    pub fn duration(&self) -> f64 {
        self.timer.map_or(0.0, |timer| timer.duration.ticks)
    }

    /// For attempts that are not `Random`: the time from one to the next, in ticks or with triggers in seconds.
    pub fn interval(&self, stacks: usize) -> Result<f64, Diagnostic> {
        match self.attempts {
            Attempts::Even(_, every) => self.situation(stacks).interval(every),
            Attempts::Ticks | Attempts::Random(_) => Ok(self.proc.schedule()[0] as f64),
        }
    }

    /// Intervals from a proc to the first attempt after it, while they are `interval` long.
    pub fn first_attempt(&self, interval: f64) -> f64 {
        snap_ticks(self.cooldown.ticks / interval).ceil().max(1.0)
    }

    /// Attempts and successes in a unit of time at `stacks`, with no cooldown.
    pub fn rates(&self, stacks: usize) -> Result<[f64; 2], Diagnostic> {
        if self.cooldown.ticks > 0.0 {
            return Err(ruled_out(&self.cooldown.expr.span, "stacks that go one at a time come with a cooldown"));
        }
        let interval = self.interval(stacks)?;
        Ok(self.chances(stacks)?.map(|chance| chance / interval))
    }

    /// Attempts and successes at `stacks`: their chances when due, or with `Random` triggers their rates a second.
    pub fn chances(&self, stacks: usize) -> Result<[f64; 2], Diagnostic> {
        let mut situation = self.situation(stacks);
        let when_due = |situation: &Situation<f64>| {
            let attempt = situation.chance(&self.proc.attempt_chance, Set::default())?;
            let success =
                (attempt > 0.0).then(|| memoryless_chance(&self.proc.roll, situation, Set::default())).flatten();
            Ok([attempt, attempt * success.transpose()?.unwrap_or(0.0)])
        };
        let Attempts::Random(triggers) = &self.attempts else { return when_due(&situation) };
        triggers.iter().try_fold([0.0; 2], |rates, &(trigger, every)| {
            situation.trigger = Some(trigger);
            let chances = when_due(&situation)?;
            let interval = situation.interval(every)?;
            Ok([0, 1].map(|which| rates[which] + chances[which] / interval))
        })
    }
}

/// A `Cast` at one speed is an `Even` timer. At several it is not, and nor is a timer that pauses.
fn check_trigger(rules: &Rules<f64>, trigger: &Trigger<f64>) -> Result<(), Diagnostic> {
    match &trigger.timing {
        _ if trigger.during.is_some() => Err(ruled_out(&trigger.span, "a trigger runs `during` a buff")),
        Timing::Cast { every, .. } if !rules.reads(every).is_empty() => {
            Err(ruled_out(&trigger.span, "the speed of a `Cast` changes"))
        }
        _ => Ok(()),
    }
}

fn attempts<'a>(rules: &'a Rules<f64>, proc: &Proc<f64>) -> Result<Attempts<'a>, Diagnostic> {
    let mut even = Vec::new();
    let mut random = Vec::new();
    for trigger in proc.triggers().iter() {
        match &rules.triggers()[trigger].timing {
            Timing::Even { every, .. } | Timing::Cast { every, .. } => even.push((trigger, every)),
            Timing::Random { every } => random.push((trigger, every)),
            Timing::Never => {}
        }
    }
    match even[..] {
        _ if rules.tick().is_some() => Ok(Attempts::Ticks),
        [] => Ok(Attempts::Random(random)),
        [(trigger, every)] if random.is_empty() => Ok(Attempts::Even(trigger, every)),
        _ => Err(ruled_out(&proc.span, "the proc is on an `Even` trigger and on another")),
    }
}
