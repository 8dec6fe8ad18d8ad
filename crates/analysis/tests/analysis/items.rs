//! A model with items is the same model written out.

use procchain_analysis::{Item, Model};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{distance, long_run, model, seeded};

/// An item in which `@` stands before each name of its own.
#[derive(Debug, Clone)]
struct Random {
    amount: u32,
    adds: (&'static str, &'static str),
    multiplies: Option<(&'static str, &'static str)>,
    buff: &'static str,
    roll: &'static str,
    effect: &'static str,
    on: &'static [&'static str],
    has_trigger: bool,
}

fn items() -> impl Strategy<Value = Random> {
    let stats = || select(&["power", "luck"][..]);
    let adds = (stats(), select(&["@amount", "@amount * @glow - 1", "@bonus + size", "rage"][..]));
    let multiplies = prop::option::of((stats(), select(&["1.1", "1 + @glow / 4"][..])));
    let buffs =
        select(&["duration: 2", "duration: 3, max_stacks: 2", r#"max_stacks: 2, on_max: [Clear("@glow")]"#][..]);
    let rolls = select(&["Chance(0.3)", r#"Chance("0.5 * hit")"#, r#"Chance("min(1, luck / 100)"), cooldown: 2"#][..]);
    let effects = select(&[r#"Gain("gold", "power")"#, r#"Apply("rage")"#, r#"Gain("gems", "@amount")"#][..]);
    let on = select(vec![&[][..], &["main"], &["off", "cast"], &["main", "off"]]);
    (1..9_u32, adds, multiplies, buffs, rolls, effects, on, any::<bool>()).prop_map(
        |(amount, adds, multiplies, buff, roll, effect, on, has_trigger)| Random {
            amount,
            adds,
            multiplies,
            buff,
            roll,
            effect,
            on,
            has_trigger,
        },
    )
}

/// The lists of a model or an item.
#[derive(Default)]
struct Lists {
    params: String,
    stats: String,
    triggers: String,
    buffs: String,
    procs: String,
}

impl Lists {
    fn wearer(has_triggers: bool, on: &str) -> Self {
        let triggers = r#"(name: "main", every: 2), (name: "off", every: 1),"#;
        Self {
            params: r#""size": 2,"#.to_owned(),
            stats: String::new(),
            triggers: if has_triggers { triggers.to_owned() } else { String::new() },
            buffs: r#"(name: "rage", duration: 1),"#.to_owned(),
            procs: format!(r#"(name: "hit", {on} roll: Chance(0.4)),"#),
        }
    }

    /// Adds those of `item`, with `lead` before its names and `on` in its proc.
    fn add(&mut self, item: &Random, has_triggers: bool, lead: &str, on: &str) {
        let Random { amount, buff, roll, effect, .. } = item;
        let named = |text: String| text.replace('@', lead);
        self.params += &named(format!(r#""@amount": {amount},"#));
        self.stats += &named(r#""@bonus": "2 * @glow","#.to_owned());
        self.buffs += &named(format!(r#"(name: "@glow", {buff}),"#));
        self.procs += &named(format!(r#"(name: "@spark", {on} roll: {roll}, on_proc: [Apply("@glow"), {effect}]),"#));
        if has_triggers && item.has_trigger {
            self.triggers += &named(r#"(name: "@pulse", every: 2, offset: 1),"#.to_owned());
            self.procs +=
                &named(r#"(name: "@burn", on: ["@pulse"], roll: Chance(0.5), on_proc: [Spend("@glow")]),"#.to_owned());
        }
    }

    fn text(&self, more_stats: &str) -> String {
        let Self { params, stats, triggers, buffs, procs } = self;
        let triggers = if triggers.is_empty() { String::new() } else { format!("triggers: [{triggers}],") };
        format!("params: {{{params}}}, stats: {{{more_stats} {stats}}}, {triggers} buffs: [{buffs}], procs: [{procs}]")
    }
}

const LEADS: [&str; 2] = ["", "other_"];

fn on_field(names: &[&str]) -> String {
    if names.is_empty() { String::new() } else { format!("on: {names:?},") }
}

/// The first item is in the wearer's list, and the second is put on afterwards.
fn worn(items: &[Random; 2], has_triggers: bool) -> Model {
    let [listed, equipped] = items.each_ref().map(|item| {
        let mut lists = Lists::default();
        lists.add(item, has_triggers, "", "");
        let entry = |(stat, value): (&str, &str)| format!("{stat:?}: {:?}", value.replace('@', ""));
        let (adds, multiplies) = (entry(item.adds), item.multiplies.map(entry).unwrap_or_default());
        let on = on_field(item.on);
        format!(
            r#"Item({on} adds: {{{adds}}}, multiplies: {{{multiplies}}}, flows: {{"gold": "glow"}}, {})"#,
            lists.text("")
        )
    });
    let tick = if has_triggers { "" } else { "tick: 1," };
    let lists = Lists::wearer(has_triggers, "").text(r#""power": "10 + rage", "luck": 20,"#);
    let wearer = model(&format!(r#"({tick} {lists}, flows: {{"gold": "power"}}, items: [{listed}])"#));
    wearer.wearing(&[Item::parse(&equipped).unwrap().with_prefix("other").unwrap()]).unwrap()
}

fn written_out(items: &[Random; 2], has_triggers: bool) -> Model {
    let on = |wanted: &[&str]| {
        let is_on = |name: &&str| has_triggers && (wanted.is_empty() || wanted.contains(name));
        on_field(&Vec::from_iter(["main", "off"].into_iter().filter(is_on)))
    };
    let mut lists = Lists::wearer(has_triggers, &on(&[]));
    for (item, lead) in items.iter().zip(LEADS) {
        lists.add(item, has_triggers, lead, &on(item.on));
    }
    let stat = |name: &str, own: &str| {
        let joined = |sign: &str, change: fn(&Random) -> Option<(&'static str, &'static str)>| -> String {
            let term = |(item, lead): (&Random, &str)| {
                change(item)
                    .filter(|change| change.0 == name)
                    .map(|(_, value)| format!(" {sign} ({})", value.replace('@', lead)))
            };
            items.iter().zip(LEADS).filter_map(term).collect()
        };
        format!(r#""{name}": "({own}{}){}","#, joined("+", |item| Some(item.adds)), joined("*", |item| item.multiplies))
    };
    let tick = if has_triggers { "" } else { "tick: 1," };
    let lists = lists.text(&(stat("power", "10 + rage") + &stat("luck", "20")));
    model(&format!(r#"({tick} {lists}, flows: {{"gold": "power + glow + other_glow"}})"#))
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_model_with_items_is_the_model_written_out(items in [items(), items()], has_triggers in any::<bool>()) {
        let [worn, written] = [worn(&items, has_triggers), written_out(&items, has_triggers)];
        prop_assert!(worn.params().eq(written.params()) && worn.proc_names().eq(written.proc_names()));
        prop_assert!(worn.buff_names().eq(written.buff_names()) && worn.gain_names().eq(written.gain_names()));
        let [found, expected] = [&worn, &written].map(long_run);
        prop_assert!(distance(&found, &expected) < 1e-10, "{found:?}\n{expected:?}");
    }
}
