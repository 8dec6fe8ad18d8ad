//! The long run without a matrix, for one proc and at most one buff. `docs/theory.md` has the derivations.

mod approximations;
mod levels;
mod renewal;

pub use approximations::Approximation;
pub(crate) use approximations::approximations;

use procchain_model::internal::{
    Action, BuffEvents, Effect, Expiry, Explain, Proc, ProcEvents, Refresh, Roll, Rules, Set, Situation, Span, Timer,
    Totals, error_at, rules_of, snap_ticks,
};
use procchain_model::{Diagnostic, Model};

use crate::averages::averages;
use crate::{Averages, Error};

/// The long run from a formula.
///
/// It exists for one proc that applies one `Reset` buff, or none, with or without a cooldown, where the roll is
/// - `Chance` or `Ppm`, which may depend on the stack count; or
/// - `Pity`, `Prd` or `Rppm` that does not, so that the gaps between procs are independent.
///
/// # Errors
/// [`Error::Invalid`] names the feature that rules it out.
pub fn closed_form(model: &Model) -> Result<Averages, Error> {
    let rules = rules_of(model);
    let single = Single::of(rules)?;
    let cycle = match &single.proc.roll {
        Roll::Chance(_) | Roll::Ppm { .. } => levels::cycle(&single)?,
        Roll::Deck { .. } => {
            return Err(ruled_out(&single.proc.span, "a `Deck` ties each gap to those before it").into());
        }
        Roll::Rppm(_) | Roll::Pity(_) => renewal::cycle(&single)?,
    };

    let mut totals = Totals::new(rules);
    let time_at: Vec<f64> = cycle.time_at.iter().map(|time| time * single.proc.every.ticks).collect();
    for (stacks, time) in time_at.iter().enumerate().filter(|(_, time)| **time > 0.0) {
        let situation = single.situation(stacks);
        for (total, stat) in totals.stats.iter_mut().zip(&rules.stats) {
            *total += time * situation.value(&stat.expr, Set::default())?;
        }
    }
    totals.procs[0] = ProcEvents { attempts: cycle.attempts, fired: cycle.procs };
    totals.buffs.fill(BuffEvents { applied: cycle.procs, maxed: cycle.maxed });
    totals.time_at.fill(time_at.clone());
    Ok(averages(&totals, rules, &time_at.iter().sum(), |figure| figure))
}

/// Expected sums over a stretch that repeats. Times are in steps of the proc's `every`.
struct Cycle {
    time_at: Vec<f64>,
    attempts: f64,
    procs: f64,
    maxed: f64,
}

/// One proc that does nothing but apply one simple buff, if that.
pub(crate) struct Single<'a> {
    pub rules: &'a Rules<f64>,
    pub proc: &'a Proc<f64>,
    pub timer: Option<&'a Timer<f64>>,
    pub max_stacks: usize,
}

pub(crate) fn ruled_out(span: &Span, feature: &str) -> Diagnostic {
    error_at(span, format!("there is no closed form: {feature}")).help("`procchain solve` answers any model")
}

impl<'a> Single<'a> {
    pub fn of(rules: &'a Rules<f64>) -> Result<Self, Diagnostic> {
        let proc = &rules.procs[0];
        if let Some(second) = rules.procs.get(1) {
            return Err(ruled_out(&second.span, "the model has several procs"));
        }
        let buff = match &rules.buffs[..] {
            [] => return Ok(Self { rules, proc, timer: None, max_stacks: 0 }),
            [buff] => buff,
            [_, second, ..] => return Err(ruled_out(&second.span, "the model has several buffs")),
        };
        let Some(timer) = &buff.timer else { return Err(ruled_out(&buff.span, "the buff has no `duration`")) };
        let features = [
            (matches!(timer.refresh, Refresh::Keep), &buff.span, "the buff has `refresh: Keep`"),
            (matches!(timer.refresh, Refresh::Extend), &buff.span, "the buff has `refresh: Extend`"),
            (matches!(timer.refresh, Refresh::Pandemic(_)), &buff.span, "the buff has `refresh: Pandemic`"),
            (timer.expiry == Expiry::OneAtATime, &buff.span, "the buff has `expiry: OneAtATime`"),
            (timer.expiry == Expiry::Independent, &buff.span, "the buff has `expiry: Independent`"),
            (timer.ramp.is_some(), &buff.span, "the buff has a `ramp`"),
            (buff.per_apply > 1, &buff.span, "the buff has `per_apply`"),
            (!buff.on_max.is_empty(), &buff.span, "the buff has `on_max`"),
            (!timer.on_expire.is_empty(), &buff.span, "the buff has `on_expire`"),
            (!proc.on_miss.is_empty(), &proc.span, "the proc has `on_miss`"),
            (
                !matches!(proc.on_proc[..], [Effect::On { action: Action::Apply, .. }]),
                &proc.span,
                "`on_proc` is not a single `Apply`",
            ),
        ];
        match features.into_iter().find(|feature| feature.0) {
            Some((_, span, feature)) => Err(ruled_out(span, feature)),
            None => Ok(Self { rules, proc, timer: Some(timer), max_stacks: buff.max_stacks as usize }),
        }
    }

    pub fn situation(&self, stacks: usize) -> Situation<'a, f64> {
        Situation::new(self.rules, vec![stacks as u32; self.rules.buffs.len()])
    }

    /// The duration in steps.
    fn duration(&self) -> f64 {
        self.timer.map_or(0.0, |timer| snap_ticks(timer.duration.ticks / self.proc.every.ticks))
    }

    /// Steps from a proc to the first attempt after it.
    fn first_attempt(&self) -> f64 {
        (self.proc.cooldown.ticks.ceil() / self.proc.every.ticks).ceil().max(1.0)
    }
}
