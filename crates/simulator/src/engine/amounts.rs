//! What effects work out each time that they run: an amount, which may be a `Between`, and one of several choices.

use std::borrow::Cow;

use procchain_model::Diagnostic;
use procchain_model::internal::{Amount, MAX_REPEATS, MAX_TICKS, forgiving};

use super::draws::place_in_range;
use super::effects::World;
use super::faults::explained;
use super::observer::Observer;
use super::proc::greater;
use crate::draw::Draw;
use crate::ops::{Chances, Ends};
use crate::program::Register;

impl World<'_> {
    /// The least and the most that an amount can be now, if they are finite and in that order.
    #[inline(always)]
    fn ends(&mut self, Ends { least, most, .. }: Ends) -> Option<[f64; 2]> {
        self.state.refresh();
        let [least, most] = [least, most].map(|end| self.state.registers[end as usize]);
        ((most - least).is_finite() && forgiving::is_at_most(least, most)).then_some([least, most])
    }

    /// The one value of `ends`, or else a whole number between them.
    #[inline(always)]
    fn whole(&mut self, [least, most]: [f64; 2], observer: &mut impl Observer) -> f64 {
        if least == most {
            least
        } else {
            least + (place_in_range(&mut self.random, observer) * (most - least + 1.0)).floor()
        }
    }

    #[inline(always)]
    pub fn draw_gain(
        &mut self,
        (gain, amount): (usize, Ends),
        trigger: Option<usize>,
        observer: &mut impl Observer,
    ) -> Result<f64, Diagnostic> {
        match self.ends(amount) {
            Some(ends @ [least, most]) => {
                let largest = &mut self.state.largest_amounts[gain];
                *largest = greater(*largest, greater(most, -least));
                Ok(self.whole(ends, observer))
            }
            None => Err(explained(self.state.situation(trigger).gained(amount.written), &amount.written.span())),
        }
    }

    pub fn draw_stacks(
        &mut self,
        stacks: Ends,
        trigger: Option<usize>,
        observer: &mut impl Observer,
    ) -> Result<u32, Diagnostic> {
        match self.ends(stacks).filter(|&[least, _]| forgiving::table_index(least).is_some()) {
            // No cap is near this, and stacks can be added to it without overflow.
            Some(ends) => Ok(self.whole(ends, observer).round().min(1e9) as u32),
            None => Err(explained(self.state.situation(trigger).stack_count(stacks.written), &stacks.written.span())),
        }
    }

    /// The times of a `Repeat`, which are in the register `times`. Fixed ones were checked when they were read.
    pub fn repeats(
        &mut self,
        times: Register,
        written: Option<&Amount>,
        trigger: Option<usize>,
    ) -> Result<usize, Diagnostic> {
        self.state.refresh();
        let times = forgiving::table_index(self.state.registers[times as usize]);
        match (times.filter(|&times| times <= MAX_REPEATS as usize), written) {
            (None, Some(written)) => Err(explained(self.state.situation(trigger).repeats(written), &written.span())),
            (times, _) => Ok(times.unwrap_or(0)),
        }
    }

    pub fn draw_seconds(
        &mut self,
        seconds: Ends,
        trigger: Option<usize>,
        observer: &mut impl Observer,
    ) -> Result<f64, Diagnostic> {
        match self.ends(seconds).filter(|&[least, most]| least >= 0.0 && most <= MAX_TICKS) {
            Some([least, most]) if least < most => {
                Ok(least + place_in_range(&mut self.random, observer) * (most - least))
            }
            Some([least, _]) => Ok(least),
            None => Err(explained(self.state.situation(trigger).seconds(seconds.written), &seconds.written.span())),
        }
    }

    /// The choice of the `OneOf` with this `number`; `None` if its weights are all 0.
    pub fn draw_choice(
        &mut self,
        number: usize,
        chances: &Chances,
        trigger: Option<usize>,
        observer: &mut impl Observer,
    ) -> Result<Option<usize>, Diagnostic> {
        let chances: Cow<[f64]> = match *chances {
            Chances::Fixed(chances) => chances.into(),
            Chances::Weighted(ref registers, written) => {
                self.state.refresh();
                let weights = || registers.iter().map(|&weight| self.state.registers[weight as usize]);
                let total: f64 = weights().sum();
                if !(total.is_finite() && weights().all(|weight| weight >= 0.0)) {
                    return Err(explained(self.state.situation(trigger).odds(written), &written[0].span));
                }
                weights().filter(|_| total > 0.0).map(|weight| weight / total).collect()
            }
        };
        Ok(self.state.choose(Draw::Choice(number), &chances, &mut self.random, observer))
    }
}
