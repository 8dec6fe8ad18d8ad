//! The layout of a state in continuous time: a float for each timer.

use procchain_model::internal::{MAX_WAITING, Proc, Rppm, Rules, SAME_MOMENT, Situation, Timing};

use super::seconds::Seconds;
use crate::error::BuildError;
use crate::mechanics::Mechanics;
use crate::mechanics::timescale::{Duration, StateLayout};
use crate::mechanics::trigger::TriggerMechanic;
use crate::part::Part;
use crate::state::{Field, Packer, Words};

/// `Independent` stacks with more different times left than this could be arranged in countless ways.
const MAX_SEPARATE_TIMERS: u64 = 32;

/// A part of a model with triggers.
pub(crate) struct Moments {
    pub mechanics: Mechanics<Seconds>,
    /// The size of a state.
    pub words: usize,
    pub at_pull: Words,
    /// 1 while the Close of the current moment is still to come.
    pub(super) is_open: Field,
    /// Each field that holds a float, and the seconds that 1 in it stands for.
    floats: Vec<(Field, f64)>,
}

impl Moments {
    pub fn new(rules: &Rules<f64>, part: Part) -> Result<Self, BuildError> {
        let mut layout = FloatLayout::default();
        let mut mechanics = Mechanics::new(rules, part, &mut layout)?;
        let start = Situation::new(rules, rules.start());
        // For each trigger, the seconds that 1 on its timer stands for at the pull.
        let mut units = Vec::new();
        for index in part.triggers().iter() {
            let written = &rules.triggers()[index];
            let unit = match &written.timing {
                // While its buff is down, `every` need not have a value.
                Timing::Even { every, .. } => {
                    start.interval(every).or_else(|fault| written.during.map(|_| 1.0).ok_or(fault))?
                }
                Timing::Cast { .. } | Timing::Never | Timing::Random { .. } => 1.0,
            };
            mechanics.triggers.push(TriggerMechanic {
                index,
                timer: written.offset().map_or_else(Field::default, |_| layout.float(unit)),
                waiting: layout.counter(MAX_WAITING.into()),
                is_cast: matches!(written.timing, Timing::Cast { .. }),
                during: part.buffs().iter().position(|buff| Some(buff) == written.during),
            });
            units.push(unit);
        }
        let is_open = layout.counter(1);

        let mut at_pull = Words::from_elem(0, layout.packer.words());
        mechanics.set_for_pull(&mut at_pull);
        for (trigger, unit) in mechanics.triggers.iter().zip(units) {
            match rules.triggers()[trigger.index].offset() {
                _ if mechanics.is_paused(trigger, &at_pull) => {}
                _ if trigger.during.is_some() => trigger.restart(&mut at_pull),
                Some(offset) if offset.seconds > SAME_MOMENT => trigger.set_left(&mut at_pull, offset.seconds / unit),
                Some(_) => {
                    trigger.fire(&mut at_pull);
                    trigger.restart(&mut at_pull);
                    is_open.set(&mut at_pull, 1);
                }
                None => {}
            }
        }
        Ok(Self { mechanics, words: at_pull.len(), at_pull, is_open, floats: layout.floats })
    }

    /// Rounds the times of `state` to whole nanoseconds. It is then only good for telling states apart.
    pub fn round(&self, state: &mut [u64]) {
        for &(field, seconds) in &self.floats {
            field.set(state, (f64::from_bits(field.get(state)) * (seconds / SAME_MOMENT) + 0.5) as u64);
        }
    }

    /// Equal for states whose times round alike.
    pub fn key(&self, state: &[u64]) -> Words {
        let mut key = Words::from_slice(state);
        self.round(&mut key);
        key
    }

    /// The slot of the trigger that fires next in this moment.
    pub fn first_waiting(&self, state: &[u64]) -> Option<usize> {
        self.mechanics.triggers.iter().position(|trigger| trigger.waiting.get(state) > 0)
    }
}

#[derive(Default)]
struct FloatLayout {
    packer: Packer,
    floats: Vec<(Field, f64)>,
}

impl FloatLayout {
    fn float(&mut self, seconds: f64) -> Field {
        let field = self.packer.whole_word();
        self.floats.push((field, seconds));
        field
    }
}

impl StateLayout<Seconds> for FloatLayout {
    fn buff_scale(&self, _: &Rules<f64>, _: usize) -> Result<Seconds, BuildError> {
        Ok(Seconds)
    }

    fn cooldown_scale(&self, _: &Proc<f64>, _: bool) -> Result<Seconds, BuildError> {
        Ok(Seconds)
    }

    fn rppm_scale(&self, _: &Rppm<f64>) -> Result<Seconds, BuildError> {
        Ok(Seconds)
    }

    fn separate_timers(&self, rules: &Rules<f64>, buff: usize) -> Result<u64, BuildError> {
        Ok(u64::from(rules.buffs[buff].max_stacks).min(MAX_SEPARATE_TIMERS))
    }

    fn counter(&mut self, most: u64) -> Field {
        self.packer.field(most)
    }

    fn timer(&mut self, most: Duration) -> Field {
        if most == 0 { Field::default() } else { self.float(1.0) }
    }
}
