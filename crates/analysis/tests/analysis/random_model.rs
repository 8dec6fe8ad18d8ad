//! Small, legal models that mix every feature of the language.

mod varying;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A model's text in two halves, between which another proc can be put.
pub struct RandomModel {
    pub buffs: usize,
    head: String,
}

/// The kind of time of a random model.
#[derive(Clone, Copy, PartialEq)]
pub enum Pace {
    Tick,
    /// A tick of 2, at which every proc is due; and the same model with one trigger.
    EveryTick,
    OneTrigger,
    Triggers,
}

impl RandomModel {
    pub fn new(seed: u64) -> Self {
        Self::paced(seed, Pace::Tick)
    }

    pub fn paced(seed: u64, pace: Pace) -> Self {
        Self::write(seed, pace, false, false)
    }

    /// With a tick and no roll that has a memory. Its chances, weights and gains read the params `p`, `r` and `k`.
    pub fn with_params(seed: u64, varies: bool) -> Self {
        Self::write(seed, Pace::Tick, varies, true)
    }

    /// Also with amounts that vary, timers that are read, flows and casts. Its gain `damage` never falls.
    pub fn varying(seed: u64, pace: Pace) -> Self {
        Self::write(seed, pace, true, false)
    }

    fn write(seed: u64, pace: Pace, varies: bool, has_params: bool) -> Self {
        let random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut writer = Writer {
            random,
            pace,
            varies,
            has_params,
            prolongable: Vec::new(),
            timed: Vec::new(),
            buffs: 0,
            procs: 0,
            triggers: 0,
            can_restart: false,
        };
        writer.buffs = writer.random.random_range(1..=3);
        writer.procs = writer.random.random_range(1..=3);
        let time = writer.time();
        // Last first, so that each `on_max` can name the later buffs and no cycle arises.
        let mut buffs: Vec<String> = (0..writer.buffs).rev().map(|index| writer.buff(index)).collect();
        buffs.reverse();
        let procs: Vec<String> = (0..writer.procs).map(|index| writer.proc(index)).collect();
        let last = writer.buffs - 1;
        let stats = format!(
            r#"{{"sum": "b0 - 2 * b{last}", "product": "(1 + b0) * sum / (2 + b{last})", "capped": "min(2, b0 + b{last})"}}"#
        );
        let flows = writer.if_varying(2, Writer::flows);
        let [buffs, procs] = [buffs, procs].map(|entries| entries.join(",\n"));
        let head = format!("({time}{flows}, stats: {stats},\nbuffs: [{buffs}],\nprocs: [{procs}");
        let with_params = |head: &str| {
            let head = head.replace("(2.5, All", r#"("k", All"#).replace("1, -2, 5)", "1, -2, k)");
            head.replacen('(', r#"(params: {"p": 0.3, "r": 6, "k": 2.5}, "#, 1).replace("- 2 * b", "- k * b")
        };
        Self { buffs: writer.buffs, head: if has_params { with_params(&head) } else { head } }
    }

    pub fn text(&self) -> String {
        self.with_proc("")
    }

    pub fn with_proc(&self, proc: &str) -> String {
        format!("{},\n{proc}])", self.head)
    }
}

struct Writer {
    random: Xoshiro256PlusPlus,
    pace: Pace,
    /// Whether amounts may vary. If not, nothing is drawn for them, so that each seed keeps its model.
    varies: bool,
    has_params: bool,
    buffs: usize,
    procs: usize,
    /// With `Pace::Triggers`, how many there are. The last has no timer.
    triggers: usize,
    can_restart: bool,
    prolongable: Vec<usize>,
    /// The buffs so far that have a duration.
    timed: Vec<varying::Timed>,
}

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.random_range(0..choices.len())]
    }

    /// A field, one time in `odds`.
    fn maybe(&mut self, odds: u32, field: impl FnOnce(&mut Self) -> String) -> String {
        if self.random.random_ratio(1, odds) { format!(", {}", field(self)) } else { String::new() }
    }

    fn time(&mut self) -> String {
        match self.pace {
            Pace::Tick | Pace::EveryTick => return "tick: 2".to_owned(),
            Pace::OneTrigger => return r#"triggers: [(name: "t0", every: 2, weapon_speed: 2)]"#.to_owned(),
            Pace::Triggers => {}
        }
        let haste = self.pick(&["1", "1", "if(b0, 2, 1)", "(1 + 0.25 * b0)"]);
        let mut timers = vec![format!(r#"every: "2 / {haste}"{}"#, self.maybe(3, |_| "offset: 2.5".into()))];
        match self.random.random_range(0..6) {
            0 | 1 => timers.push(format!(r#"every: "3 / {haste}", offset: {}"#, self.pick(&["0", "0.5"]))),
            2 => timers[0] = format!(r#"every: "2 / {haste}", timing: Random"#),
            _ => {}
        }
        if self.varies {
            self.vary_timers(&mut timers);
        }
        timers.push("timing: Even".to_owned());
        self.triggers = timers.len();
        let trigger = |(index, timer)| format!(r#"(name: "t{index}", weapon_speed: {}, {timer})"#, index + 2);
        self.can_restart = !timers[0].contains("Random");
        format!("triggers: [{}]", timers.iter().enumerate().map(trigger).collect::<Vec<_>>().join(", "))
    }

    fn buff(&mut self, index: usize) -> String {
        let duration = self.pick(&["1.5", "2", "4", "5", "6", "7.5"]);
        let timer = match self.random.random_range(0..10) {
            0 => String::new(),
            1 => format!(", duration: {duration}, refresh: Keep"),
            2 => format!(", duration: {duration}, refresh: Extend, max_duration: 11"),
            3 => format!(
                ", duration: {}, refresh: Pandemic{}",
                self.pick(&["5", "10"]),
                self.maybe(2, |_| "max_duration: 10.5".into())
            ),
            4 => format!(", duration: 4, expiry: OneAtATime{}", self.on_expire(2)),
            5 => format!(", duration: {duration}, expiry: Independent"),
            6 => {
                let refresh = self.pick(&["Reset", "Keep"]);
                let every = self.pick(&[2, 4]);
                let by = self.pick(&[-2, -1, 1]);
                format!(", duration: {}, refresh: {refresh}, ramp: (every: {every}, by: {by})", self.pick(&["7", "8"]))
            }
            7 => format!(", duration: 4, expiry: {}{}", self.pick(&["Together", "Independent"]), self.on_expire(1)),
            8 => {
                self.prolongable.push(index);
                format!(", duration: {duration}, max_duration: 9, refresh: {}", self.pick(&["Reset", "Keep", "Extend"]))
            }
            _ => format!(", duration: {duration}"),
        };
        let timer = if self.varies { self.vary_timer(index, timer) } else { timer };
        let on_max = self.maybe(4, |writer| format!("on_max: [{}]", writer.effect(index + 1, 1)));
        let per_apply = self.maybe(4, |_| "per_apply: 2".into()) + &self.maybe(5, |_| "start: 1".into());
        format!(r#"(name: "b{index}", max_stacks: {}{per_apply}{timer}{on_max})"#, self.pick(&[1, 2, 3]))
    }

    fn on_expire(&mut self, odds: u32) -> String {
        self.maybe(odds, |writer| format!("on_expire: [{}]", writer.effect(0, 1)))
    }

    /// It applies only buffs from `first` on.
    fn effect(&mut self, first: usize, depth: u32) -> String {
        if self.varies_now(2) {
            return self.varying_effect(first, depth);
        }
        let any = self.random.random_range(0..self.buffs);
        let inner = |writer: &mut Self| writer.effect(first, depth.saturating_sub(1));
        match self.random.random_range(0..19) {
            10 if depth > 0 => format!(r#"If("{}", {}{})"#, self.condition(), inner(self), self.maybe(2, inner)),
            11 if depth > 0 => format!("Weighted([(1, {}), (0, {}), (2.5, All([]))])", inner(self), inner(self)),
            12 => format!(r#"Gain("g{}", "pick(b{any}, 1, -2, 5) + b0")"#, self.pick(&[0, 1])),
            13 => format!(r#"Ready("p{}"{})"#, self.random.random_range(0..self.procs), self.maybe(2, |_| "2".into())),
            14 if !self.prolongable.is_empty() => {
                format!(r#"Shorten("b{}", {})"#, self.pick(&self.prolongable.clone()), self.pick(&["2", "2.5"]))
            }
            15 if first < self.buffs => format!(r#"Apply("b{}", 2)"#, self.random.random_range(first..self.buffs)),
            16 => format!(r#"Spend("b{any}", 2)"#),
            // One time in four, so that no loop of firings is certain or long.
            17 if self.triggers > 0 => {
                format!(r#"Weighted([(1, Fire("t{}")), (3, All([]))])"#, self.random.random_range(0..self.triggers))
            }
            18 if self.can_restart => r#"Weighted([(1, Restart("t0")), (3, All([]))])"#.to_owned(),
            0 if depth > 0 => {
                format!("OneOf([{}, {}, All([])])", self.effect(first, depth - 1), self.effect(first, depth - 1))
            }
            1 if depth > 0 => format!("All([{}, {}])", self.effect(first, depth - 1), self.effect(first, depth - 1)),
            2 | 3 if !self.prolongable.is_empty() => {
                format!(r#"Prolong("b{}", {})"#, self.pick(&self.prolongable.clone()), self.pick(&["1", "2", "2.5"]))
            }
            4 => format!(r#"Clear("b{any}")"#),
            6..10 if first < self.buffs => format!(r#"Apply("b{}")"#, self.random.random_range(first..self.buffs)),
            _ => format!(r#"Spend("b{any}")"#),
        }
    }

    fn condition(&mut self) -> String {
        if self.varies_now(2) {
            return self.timer_test();
        }
        let a = self.random.random_range(0..self.buffs);
        let b = self.random.random_range(0..self.buffs);
        match self.random.random_range(0..3) {
            0 if self.triggers > 0 => format!("t0 && !b{a}"),
            0 => format!("!b{a}"),
            1 => format!("b{a} && b{b} < 2"),
            _ => format!("!b{a} || capped == 2"),
        }
    }

    /// A factor from 1 to 1.6 that may read the state.
    fn factor(&mut self, proc: usize) -> String {
        if self.varies_now(5) {
            return self.timer_factor();
        }
        match self.random.random_range(0..5) {
            0 => format!("(1 + 0.2 * b{})", self.random.random_range(0..self.buffs)),
            1 => "(1 + 0.3 * capped)".to_owned(),
            2 if proc > 0 => format!("(1 + 0.5 * p{})", self.random.random_range(0..proc)),
            3 if self.triggers > 0 => "(1 + 0.4 * t0)".to_owned(),
            _ => "1".to_owned(),
        }
    }

    fn roll(&mut self, proc: usize) -> String {
        let factor = self.factor(proc);
        match self.random.random_range(0..8) {
            0 | 1 if self.has_params => format!(r#"Ppm(rate: "r * {factor}")"#),
            2 if self.has_params => format!(r#"Chance("if(p < 0.4, p^2, min(0.5, p)) * {factor}")"#),
            _ if self.has_params => format!(r#"Chance("{} * {factor}")"#, self.pick(&["p", "p / 2", "0.25"])),
            0 => format!(r#"Ppm(rate: "6 * {factor}"{})"#, self.maybe(2, |_| "weapon_speed: 3.3".into())),
            1 | 2 => {
                let bad_luck = self.pick(&["Off", "Clock", "Accumulated"]);
                let max_gap = self.pick(&["3", "6"]);
                let pull =
                    self.maybe(2, |_| format!("pull_gap: 1, pull_since_proc: 15, hold_pull_gap: {}", max_gap == "3"));
                format!(r#"Rppm(rate: "9 * {factor}", bad_luck: {bad_luck}, max_gap: {max_gap}{pull})"#)
            }
            3 => format!(
                "Pity(base: 0.1, step: 0.15, step_after: 2, {})",
                self.pick(&["ceiling: 0.5", "certain_at: 5, pull_misses: 3"])
            ),
            4 => "Prd(0.4)".to_owned(),
            5 => "Deck(successes: 2, cards: 4)".to_owned(),
            _ => format!(r#"Chance("{} * {factor}")"#, self.pick(&["0.1", "0.3", "0.6"])),
        }
    }

    fn cooldown(&mut self) -> &'static str {
        if self.pace == Pace::Triggers && self.varies_now(2) {
            return self.pick(&[r#""4 - b0""#, r#""if(t0, 3, 0.5)""#, r#""2 * capped""#]);
        }
        self.pick(&["3", "4", "6"])
    }

    fn proc(&mut self, index: usize) -> String {
        let fields = [
            match self.pace {
                Pace::Tick => self
                    .maybe(3, |writer| writer.pick(&["every: 4", "every: 4, offset: 2", "every: 6, offset: 2"]).into()),
                Pace::Triggers => self.maybe(2, |writer| writer.pick(&[r#"on: ["t0"]"#, r#"on: ["t1"]"#]).into()),
                Pace::EveryTick | Pace::OneTrigger => String::new(),
            },
            self.maybe(3, |writer| format!(r#"attempt_chance: "0.5 * {}""#, writer.factor(index))),
            self.maybe(3, |writer| format!("cooldown: {}", writer.cooldown())),
            self.maybe(4, |_| "pull_cooldown: 5".into()),
            self.maybe(4, |writer| format!("on_miss: [{}]", writer.effect(0, 1))),
        ];
        let more = self.maybe(2, |writer| writer.effect(0, 2)) + &self.if_varying(1, Self::damage);
        format!(
            r#"(name: "p{index}", roll: {}{}, on_proc: [Apply("b{}"){more}])"#,
            self.roll(index),
            fields.concat(),
            index % self.buffs
        )
    }
}
