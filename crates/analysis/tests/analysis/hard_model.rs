//! Seeded models on which runs fool themselves: long cooldowns, rare outcomes, sticky states and slow counters.
//!
//! Each has a tick, and so an exact answer. Each has a proc `main`, and a gain `gold`.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub fn hard_model(seed: u64) -> String {
    let mut writer = Writer(Xoshiro256PlusPlus::seed_from_u64(seed));
    let body = match seed % 4 {
        0 => writer.long_cooldowns(),
        1 => writer.rare_outcome(),
        2 => writer.sticky_state(),
        _ => writer.slow_counter(),
    };
    format!("(tick: 1, {body})")
}

struct Writer(Xoshiro256PlusPlus);

impl Writer {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.random_range(0..choices.len())]
    }

    /// A number from 10^`low` to 10^`high`, evenly on a log scale, with two digits.
    fn magnitude(&mut self, low: f64, high: f64) -> f64 {
        format!("{:.1e}", 10_f64.powf(self.0.random_range(low..high))).parse().unwrap()
    }

    fn long_cooldowns(&mut self) -> String {
        let first = self.pick(&[120, 180, 300, 600]);
        let second = self.pick(&[
            first,
            first,
            first - 1,
            first - 5,
            first + 3,
            first / 2,
            first / 3 * 2,
            first / 6 * 5,
            first / 12 * 7,
        ]);
        let [press, hit] = [self.pick(&[1.0, 1.0, 0.9]), self.pick(&[1.0, 0.99999, 0.999, 0.95, 0.8, 0.3, 0.15])];
        let [long, short] = [self.pick(&[15, 20, 40]), self.pick(&[10, 20])];
        let late = self.pick(&[0, 0, 30]);
        format!(
            r#"stats: {{"both": "a * b", "power": "(1 + a) * (1 + 2 * b)"}},
            buffs: [(name: "a", duration: {long}), (name: "b", duration: {short})],
            procs: [(name: "press", roll: Chance({press}), cooldown: {first}, on_proc: [Apply("a")]),
                    (name: "main", roll: Chance({hit}), cooldown: {second}, pull_cooldown: {late},
                     on_proc: [Apply("b"), Gain("gold", 1)])]"#
        )
    }

    fn rare_outcome(&mut self) -> String {
        let rare = self.magnitude(-9.0, -4.0);
        let prize = self.magnitude(-1.0, 1.0) / rare;
        let uncommon = self.magnitude(-4.0, -2.5);
        let rest = match self.0.random_range(0..6) {
            0 => format!(r#"(name: "big", roll: Chance({rare}), on_proc: [Gain("gold", {prize})])"#),
            1 => format!(
                r#"(name: "big", roll: Chance(0.3), on_proc: [Weighted([(1, All([])), ({rare}, Gain("gold", {prize}))])])"#
            ),
            2 => format!(
                r#"(name: "big", roll: Chance({rare}), on_proc: [Apply("x")]),
                (name: "shower", roll: Chance("0.5 * x"), on_proc: [Gain("gold", {prize})])"#
            ),
            3 => {
                format!(r#"(name: "big", attempt_chance: {rare}, roll: Chance(0.5), on_proc: [Gain("gold", {prize})])"#)
            }
            4 => format!(
                r#"(name: "luck", roll: Chance("if(rich || poor, 0, {uncommon})"), on_proc: [Apply("rich")]),
                (name: "fate", roll: Chance("if(rich || poor || luck, 0, 0.5)"), on_proc: [Apply("poor")])"#
            ),
            _ => format!(
                r#"(name: "px", roll: Chance({uncommon}), on_proc: [Apply("x")]),
                (name: "py", roll: Chance({uncommon}), on_proc: [Apply("y"), If("x", Gain("gold", 1e6))])"#
            ),
        };
        format!(
            r#"stats: {{"power": "1 + 1e6 * x * y"}},
            buffs: [(name: "x", duration: 10), (name: "y", duration: 5), (name: "rich"), (name: "poor")],
            procs: [(name: "main", roll: Chance("0.1 + 0.5 * rich"), on_proc: [Gain("gold", "1 + 1000 * rich")]), {rest}]"#
        )
    }

    fn sticky_state(&mut self) -> String {
        let duration = self.pick(&[10, 20]);
        let base = self.magnitude(-3.3, -1.7);
        let top = self.pick(&[0.2, 0.3, 0.4, 0.5, 0.7]);
        if self.0.random() {
            let cap = self.0.random_range(2..=5);
            return format!(
                r#"buffs: [(name: "b", duration: {duration}, max_stacks: {cap})],
                procs: [(name: "main", roll: Chance("if(b == {cap}, {top}, {base} * (1 + b))"), on_proc: [Apply("b"), Gain("gold", 1)])]"#
            );
        }
        // Neither buff is rare. Together they keep each other up.
        format!(
            r#"stats: {{"both": "a * b"}}, buffs: [(name: "a", duration: {duration}), (name: "b", duration: {duration})],
            procs: [(name: "main", roll: Chance("if(a && b, {top}, {base})"), on_proc: [Apply("a"), Gain("gold", 1)]),
                    (name: "other", roll: Chance("if(a && b, {top}, {base})"), on_proc: [Apply("b")])]"#
        )
    }

    fn slow_counter(&mut self) -> String {
        let cap = self.pick(&[30, 100, 300, 1000]);
        let chance = self.magnitude(-2.5, -0.7);
        let rises = self.pick(&[0.45, 0.49, 0.5, 0.51]);
        let (buff, proc) = match self.0.random_range(0..4) {
            0 => (String::new(), format!(r#"roll: Chance("{chance} + 0.4 * c / {cap}")"#)),
            1 => (String::new(), format!(r#"roll: Chance({rises}), on_miss: [Spend("c")]"#)),
            2 => (r#"on_max: [Clear("c"), Gain("gold", 1000)]"#.to_owned(), format!("roll: Chance({chance})")),
            _ => {
                (String::new(), format!(r#"roll: Chance("if(c == {cap}, 0.999999, {rises})"), on_miss: [Spend("c")]"#))
            }
        };
        format!(
            r#"buffs: [(name: "c", max_stacks: {cap}, {buff})],
            procs: [(name: "main", {proc}, on_proc: [Apply("c"), Gain("gold", 1)])]"#
        )
    }
}
