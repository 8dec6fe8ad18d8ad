//! The baseline: a plain simulation of `models/fury.ron` and of nothing else, as a theorycrafter would write it.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const HASTE: f64 = 1.15;
const TIE: f64 = 1e-9;

const FLURRY: usize = 0;
const ENRAGE: usize = 1;
const GAZE: usize = 2;
const RAMPAGE: usize = 3;
const MAIN_STEEL: usize = 4;
const OFF_STEEL: usize = 5;
const CAPACITANCE: usize = 6;
pub const BUFFS: usize = 7;

const DURATIONS: [f64; BUFFS] = [15.0, 6.0, 20.0, 10.0, 12.0, 12.0, 60.0];
const CAPS: [u32; BUFFS] = [3, 1, 3, 5, 1, 1, 5];

const MAIN: usize = 0;
const OFF: usize = 1;
const ABILITY: usize = 2;

pub struct Fury {
    random: Xoshiro256PlusPlus,
    now: f64,
    due: [f64; 3],
    swing: f64,
    stacks: [u32; BUFFS],
    ends: [f64; BUFFS],
    /// For the RPPM proc of each buff.
    last_attempt: [f64; BUFFS],
    last_proc: [f64; BUFFS],
}

impl Fury {
    pub fn new(seed: u64) -> Self {
        Self {
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            now: 0.0,
            due: [0.0, 1.5, 0.3],
            swing: 3.6 / HASTE,
            stacks: [0; BUFFS],
            ends: [f64::INFINITY; BUFFS],
            last_attempt: [-10.0; BUFFS],
            last_proc: [-120.0; BUFFS],
        }
    }

    /// The uptime of each buff over the next `seconds`.
    pub fn run(&mut self, seconds: f64) -> [f64; BUFFS] {
        let mut time_up = [0.0; BUFFS];
        while self.now < seconds {
            let next =
                self.due.iter().chain(&self.ends).fold(seconds, |next, &time| if time < next { time } else { next });
            for (time, &stacks) in time_up.iter_mut().zip(&self.stacks) {
                *time += if stacks > 0 { next - self.now } else { 0.0 };
            }
            self.now = next;
            self.moment();
        }
        // Times start again from 0, or they would grow too coarse for ties.
        self.now = 0.0;
        let times = self.due.iter_mut().chain(&mut self.ends).chain(&mut self.last_attempt).chain(&mut self.last_proc);
        times.for_each(|time| *time -= seconds);
        time_up.map(|time| time / seconds)
    }

    fn moment(&mut self) {
        for trigger in [MAIN, OFF, ABILITY] {
            if self.due[trigger] - self.now <= TIE {
                self.due[trigger] = self.now + if trigger == ABILITY { 1.5 } else { self.swing };
                self.hit(trigger);
            }
        }
        for buff in 0..BUFFS {
            if self.ends[buff] - self.now <= TIE {
                self.clear(buff);
            }
        }
        let swing = 3.6 / HASTE / if self.stacks[FLURRY] > 0 { 1.25 } else { 1.0 };
        if swing != self.swing {
            for hand in [MAIN, OFF] {
                self.due[hand] = self.now + (self.due[hand] - self.now) * swing / self.swing;
            }
            self.swing = swing;
        }
    }

    fn hit(&mut self, trigger: usize) {
        let crit = 0.25 + 2868.0 / 60000.0 * f64::from(self.stacks[GAZE]);
        if trigger != ABILITY {
            self.stacks[FLURRY] = self.stacks[FLURRY].saturating_sub(1);
        }
        if self.random.random::<f64>() < 0.09 {
            self.apply(FLURRY, 3);
        }
        if self.random.random::<f64>() < crit {
            if trigger == ABILITY && self.random.random::<f64>() < 1.0 / 3.0 {
                self.apply(ENRAGE, 1);
            }
            self.rppm(GAZE, 0.825 * (1.0 + crit));
        }
        self.rppm(RAMPAGE, 3.3);
        self.rppm(if trigger == OFF { OFF_STEEL } else { MAIN_STEEL }, 2.3);
        self.rppm(CAPACITANCE, 19.27);
        if self.stacks[CAPACITANCE] == CAPS[CAPACITANCE] {
            self.clear(CAPACITANCE);
        }
    }

    fn rppm(&mut self, buff: usize, rate: f64) {
        let per_second = rate * (HASTE / 60.0);
        let gap = (self.now - self.last_attempt[buff]).min(10.0);
        let boost = (1.0 + 3.0 * (per_second * (self.now - self.last_proc[buff]).min(1000.0) - 1.5)).max(1.0);
        self.last_attempt[buff] = self.now;
        if self.random.random::<f64>() < per_second * gap * boost {
            self.last_proc[buff] = self.now;
            self.apply(buff, 1);
        }
    }

    fn apply(&mut self, buff: usize, stacks: u32) {
        self.stacks[buff] = (self.stacks[buff] + stacks).min(CAPS[buff]);
        self.ends[buff] = self.now + DURATIONS[buff];
    }

    fn clear(&mut self, buff: usize) {
        self.stacks[buff] = 0;
        self.ends[buff] = f64::INFINITY;
    }
}
