//! The pieces of a random model that read the state or a timer, or are drawn from a range.

use rand::RngExt;

use super::{Pace, Writer};

/// A buff that has a duration.
#[derive(Clone, Copy)]
pub(super) struct Timed {
    index: usize,
    takes_apply_for: bool,
    /// Whether its times must be whole ticks.
    acts_on_expiry: bool,
}

impl Writer {
    /// One time in `odds`, if amounts may vary.
    pub(super) fn varies_now(&mut self, odds: u32) -> bool {
        self.varies && self.random.random_ratio(1, odds)
    }

    pub(super) fn if_varying(&mut self, odds: u32, field: impl FnOnce(&mut Self) -> String) -> String {
        if self.varies { self.maybe(odds, field) } else { String::new() }
    }

    fn any_buff(&mut self) -> String {
        format!("b{}", self.random.random_range(0..self.buffs))
    }

    fn any_proc(&mut self) -> String {
        format!("p{}", self.random.random_range(0..self.procs))
    }

    /// Makes casts of some of the triggers' `timers`, and may add one that runs during a buff.
    pub(super) fn vary_timers(&mut self, timers: &mut Vec<String>) {
        for timer in timers.iter_mut().filter(|timer| !timer.contains("Random")) {
            *timer += &self.maybe(2, |_| "timing: Cast".into());
        }
        if self.varies_now(2) {
            let every = self.pick(&["1", "2", "2.5", "if(b0 > 1, 1, 2)"]);
            let timing = self.pick(&["Even", "Even", "Cast", "Cast", "Random"]);
            let place = self.random.random_range(1..=timers.len());
            timers.insert(place, format!(r#"every: "{every}", timing: {timing}, during: "{}""#, self.any_buff()));
        }
    }

    /// Notes the `timer` of the buff `index`, and may replace it with one that acts as each stack runs out.
    pub(super) fn vary_timer(&mut self, index: usize, timer: String) -> String {
        if timer.is_empty() {
            return timer;
        }
        let is_replaced = !timer.contains("on_expire") && self.varies_now(3);
        let timer = if is_replaced {
            self.prolongable.retain(|&buff| buff != index);
            let manner = self.pick(&[
                "expiry: Together",
                "expiry: Independent",
                "expiry: Independent, max_duration: 4",
                "expiry: OneAtATime",
                "refresh: Keep",
                "refresh: Extend, max_duration: 6",
            ]);
            format!(", duration: 4, {manner}")
        } else {
            timer
        };
        let acts_on_expiry = is_replaced || timer.contains("on_expire");
        let takes_apply_for = !timer.contains("ramp") && !timer.contains("OneAtATime");
        self.timed.push(Timed { index, takes_apply_for, acts_on_expiry });
        let odds = if is_replaced { 1 } else { 2 };
        if !acts_on_expiry {
            return timer;
        }
        timer + &self.maybe(odds, |writer| format!("on_stack_expire: [{}]", writer.effect(0, 1)))
    }

    pub(super) fn flows(&mut self) -> String {
        let damage = self.pick(&["0.5", "b0", "2 * capped"]);
        let other = self.maybe(2, |writer| format!(r#""g0": "1 - {}""#, writer.any_buff()));
        format!(r#"flows: {{"damage": "{damage}"{other}}}"#)
    }

    pub(super) fn damage(&mut self) -> String {
        format!(r#"Gain("damage", {})"#, if self.varies_now(2) { self.count() } else { "2".to_owned() })
    }

    fn timer(&mut self) -> String {
        if self.timed.is_empty() || self.varies_now(3) {
            return format!("ready_in({})", self.any_proc());
        }
        format!("left(b{})", self.pick(&self.timed.clone()).index)
    }

    /// Most of these tie with a time that can be left.
    pub(super) fn timer_test(&mut self) -> String {
        format!("{} {}", self.timer(), self.pick(&["< 2", "<= 2", "> 0", "== 0", ">= 3", "> 1.2", "== 4"]))
    }

    pub(super) fn timer_factor(&mut self) -> String {
        match self.varies_now(2) {
            true => format!("(1 + 0.6 * ({}))", self.timer_test()),
            false => format!("(1 + 0.1 * min(6, {}))", self.timer()),
        }
    }

    /// A whole number from 0.
    fn count(&mut self) -> String {
        let buff = self.any_buff();
        match self.random.random_range(0..8) {
            0 => format!(r#""{buff}""#),
            1 => format!(r#""pick({buff}, 2, 0, 1)""#),
            2 => format!(r#""ceil({} / 3)""#, self.timer()),
            3 => "Between(0, 2)".to_owned(),
            4 => "Between(0.5, 4.5)".to_owned(),
            5 => format!(r#"Between("{buff} / 2 - 0.5", "{buff} + 1.5")"#),
            6 => format!(r#"Between(0, "{} / 2")"#, self.timer()),
            _ => r#""1 + capped""#.to_owned(),
        }
    }

    /// Only triggers let these read the state. They stay on a grid, so that the chain closes.
    fn seconds(&mut self, fixed: &[&'static str]) -> String {
        if self.pace != Pace::Triggers || self.varies_now(4) {
            return self.pick(fixed).to_owned();
        }
        let buff = self.any_buff();
        match self.random.random_range(0..5) {
            0 => format!(r#""1 + {buff}""#),
            1 => format!(r#""pick({buff}, 2.5, 0, 6)""#),
            2 => format!(r#""min(8, {})""#, self.timer()),
            3 => format!(r#""max(0, 4 - {})""#, self.timer()),
            _ => r#""if(t0, 5, 2)""#.to_owned(),
        }
    }

    /// It applies only buffs from `first` on.
    pub(super) fn varying_effect(&mut self, first: usize, depth: u32) -> String {
        let fits = |buff: &Timed| buff.takes_apply_for && buff.index >= first;
        let targets: Vec<Timed> = self.timed.iter().copied().filter(fits).collect();
        let inner = |writer: &mut Self| writer.effect(first, depth.saturating_sub(1));
        match self.random.random_range(0..14) {
            0 | 1 if first < self.buffs => {
                format!(r#"Apply("b{}", {})"#, self.random.random_range(first..self.buffs), self.count())
            }
            2..5 if !targets.is_empty() => {
                let Timed { index, acts_on_expiry, .. } = self.pick(&targets);
                let seconds = self.seconds(if acts_on_expiry { &["2", "6"] } else { &["0", "1", "2", "5", "12"] });
                format!(r#"ApplyFor("b{index}", {seconds}{})"#, self.maybe(2, Self::count))
            }
            5 | 6 if !self.prolongable.is_empty() => {
                let buff = self.pick(&self.prolongable.clone());
                format!(r#"{}("b{buff}", {})"#, self.pick(&["Prolong", "Shorten"]), self.seconds(&["0", "1", "2"]))
            }
            7 => format!(r#"Ready("{}", {})"#, self.any_proc(), self.seconds(&["0", "2", "4"])),
            8 if depth > 0 => {
                let weights = [self.any_buff(), if self.varies_now(2) { self.timer() } else { self.any_buff() }];
                format!(r#"Weighted([("{}", {}), ("{}", {})])"#, weights[0], inner(self), weights[1], inner(self))
            }
            9 if depth > 0 => format!(r#"If("{}", {}{})"#, self.timer_test(), inner(self), self.maybe(2, inner)),
            10 => match self.random.random_range(0..3) {
                0 => format!(r#"Gain("g0", "{}")"#, self.timer()),
                1 => format!(r#"Gain("g0", Between(-2.5, "{} - 0.5"))"#, self.any_buff()),
                _ => format!(r#"Gain("g1", {})"#, self.count()),
            },
            11 => self.damage(),
            12 if self.can_restart && self.triggers > 2 => {
                r#"Weighted([(1, Restart("t0")), ("3 + b0", Fire("t2")), (12, All([]))])"#.to_owned()
            }
            _ => format!(r#"Spend("{}", {})"#, self.any_buff(), self.count()),
        }
    }
}
