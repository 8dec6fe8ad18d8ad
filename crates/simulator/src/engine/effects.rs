//! What effects do to a run.

use procchain_model::Diagnostic;
use procchain_model::internal::{Event, Expr, SAME_MOMENT};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::instants::Instants;
use super::observer::Observer;
use super::proc::lesser;
use super::state::State;
use super::timers::Timers;
use crate::ops::{Ends, Op};
use crate::program::Register;

/// Everything in a run that a moment can change.
#[derive(Clone)]
pub(super) struct World<'a> {
    pub state: State<'a>,
    /// With a tick there are no timers, and with triggers no instants.
    pub timers: Timers,
    pub instants: Instants,
    pub random: Random,
    /// Room for the attempts of one firing that have effects to run: each one's place, and whether it succeeded.
    pub verdicts: Vec<(usize, bool)>,
}

/// The trigger that is firing, and each buff's `on_max` as it runs then.
#[derive(Clone, Copy)]
pub(super) struct During<'a> {
    pub trigger: Option<usize>,
    pub on_max: &'a [Vec<Op<'a>>],
}

impl World<'_> {
    pub fn run(&mut self, ops: &[Op], during: During, observer: &mut impl Observer) -> Result<(), Diagnostic> {
        let now = self.state.now;
        let script = self.state.script;
        for op in ops {
            let state = &mut self.state;
            match *op {
                Op::Apply(buff, stacks, duration) => {
                    let (has_started, is_at_cap) =
                        state.change(buff, |live| (live.apply(now, stacks, duration), live.stacks == live.max_stacks));
                    if self.timers.follows_buffs && has_started {
                        state.started.insert(buff);
                    }
                    self.after_application(buff, is_at_cap, during, observer)?;
                }
                Op::AddStacks(buff, stacks) => {
                    if state.buffs[buff].stacks > 0 {
                        let is_at_cap = state.change(buff, |live| live.add_stacks(stacks));
                        self.after_application(buff, is_at_cap, during, observer)?;
                    }
                }
                Op::Refresh(buff, duration) => state.change(buff, |live| live.refresh(now, duration)),
                Op::Spend(buff, stacks) => state.change(buff, |live| live.spend(stacks)),
                Op::Clear(buff) => state.change(buff, |live| live.clear()),
                Op::Prolong(buff, by) => state.change(buff, |live| live.prolong(now, by)),
                Op::Shorten(buff, by) => state.change(buff, |live| live.shorten(now, by)),
                Op::Ready(proc, by) => {
                    state.procs[proc].ready_at = (state.procs[proc].ready_at - by).max(now);
                    self.instants.unscheduled.insert(proc);
                }
                Op::Fire(trigger) => self.timers.fire(trigger),
                Op::Restart(trigger) => self.timers.restart(trigger, now),
                Op::Varying { ref effect, stacks, seconds } => {
                    self.vary(&effect[0], stacks, seconds, during, observer)?
                }
                Op::Read(ref value) => {
                    state.refresh();
                    state.read_timers();
                    state.value(value);
                }
                Op::Gain { gain, amount, is_prepaid, .. } => {
                    let amount = self.draw_gain((gain, amount), during.trigger, observer)?;
                    self.state.book_as_fell(gain, amount);
                    if !is_prepaid {
                        self.state.book_gain(gain, amount, amount.abs());
                    }
                }
                Op::Pay(ref payments) => state.pay(payments, 1.0),
                Op::PayRoll(proc, [ref of_miss, ref of_success]) => {
                    let chance = state.procs[proc].last_chance;
                    state.pay(of_miss, 1.0 - chance);
                    state.pay(of_success, chance);
                }
                Op::If(number, condition, expr, ref branches) => {
                    let branch = usize::from(self.finite(condition, expr, during)? != 0.0);
                    self.state.figures[script.ledger.branches_of(number) + branch] += 1.0;
                    self.run(&branches[branch], during, observer)?;
                }
                Op::OneOf(number, ref chances, ref branches) => {
                    if let Some(chosen) = self.draw_choice(number, chances, during.trigger, observer)? {
                        self.run(&branches[chosen], during, observer)?;
                    }
                }
                Op::Repeat(times, written, [ref ops]) => {
                    let times = self.repeats(times, written, during.trigger)?;
                    (0..times).try_for_each(|_| self.run(ops, during, observer))?;
                }
            }
        }
        Ok(())
    }

    /// Counts an application, and runs `on_max` if it has left the buff at its cap.
    #[inline(always)]
    fn after_application(
        &mut self,
        buff: usize,
        is_at_cap: bool,
        during: During,
        observer: &mut impl Observer,
    ) -> Result<(), Diagnostic> {
        let ledger = &self.state.script.ledger;
        self.state.figures[ledger.count(Event::Applied(buff))] += 1.0;
        self.state.figures[ledger.count(Event::Maxed(buff))] += f64::from(is_at_cap);
        if !during.on_max[buff].is_empty() && is_at_cap {
            self.run(&during.on_max[buff], during, observer)
        } else {
            Ok(())
        }
    }

    /// Runs `effect` with the `stacks` and `seconds` that it has now, unless either is none.
    #[inline(never)]
    fn vary(
        &mut self,
        effect: &Op,
        stacks: Option<Ends>,
        seconds: Option<Ends>,
        during: During,
        observer: &mut impl Observer,
    ) -> Result<(), Diagnostic> {
        let stacks = stacks.map(|stacks| self.draw_stacks(stacks, during.trigger, observer)).transpose()?;
        let seconds = seconds.map(|seconds| self.draw_seconds(seconds, during.trigger, observer)).transpose()?;
        let does_something = stacks != Some(0) && seconds.is_none_or(|seconds| seconds > SAME_MOMENT);
        self.run(effect.with(stacks, seconds).filter(|_| does_something).as_slice(), during, observer)
    }

    #[inline]
    fn finite(&mut self, register: Register, expr: &Expr, during: During) -> Result<f64, Diagnostic> {
        self.state.refresh();
        let value = self.state.registers[register as usize];
        if value.is_finite() { Ok(value) } else { Err(self.state.bad_value(expr, during.trigger)) }
    }

    /// Steps the ramps, drops the stacks that have run out, and runs the effects of each stack and buff that has.
    pub fn close(&mut self, observer: &mut impl Observer) -> Result<(), Diagnostic> {
        let state = &mut self.state;
        // Each buff with such effects, with the stacks that it has lost and whether those were the last.
        let mut expired = Vec::new();
        let mut next_change = f64::INFINITY;
        let now = state.now;
        let script = state.script;
        for buff in 0..state.buffs.len() {
            if state.buffs[buff].next_change() - now <= SAME_MOMENT {
                let stacks = state.change(buff, |live| live.close(now));
                state.is_idle = false;
                if stacks > 0 && !(script.on_expire[buff].is_empty() && script.on_stack_expire[buff].is_empty()) {
                    expired.push((buff, stacks, state.buffs[buff].stacks == 0));
                }
            }
            next_change = lesser(next_change, state.buffs[buff].next_change());
        }
        state.next_change = next_change;
        let during = During { trigger: None, on_max: &script.on_max_at_close };
        for (buff, stacks, has_ended) in expired {
            if !script.on_stack_expire[buff].is_empty() {
                (0..stacks).try_for_each(|_| self.run(&script.on_stack_expire[buff], during, observer))?;
            }
            if has_ended {
                self.run(&script.on_expire[buff], during, observer)?;
            }
        }
        Ok(())
    }
}
