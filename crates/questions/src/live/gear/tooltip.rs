//! An item as a player knows it from its tooltip, and the ordinary text that it comes to.

use procchain_model::internal::{Explain, error, rules_of, short};
use procchain_model::{Diagnostic, Model};
use procchain_render::text::{grouped, one_line};
use serde::{Deserialize, Serialize};

use crate::live::typed::plain;
use crate::numbers::{parse_count, parse_length, parse_number, parse_positive};

/// The stats that the built-in wearers may have, each with its name for players.
pub(super) const STATS: [(&str, &str); 11] = [
    ("strength", "strength"),
    ("agility", "agility"),
    ("intellect", "intellect"),
    ("attack_power", "attack power"),
    ("spell_power", "spell power"),
    ("haste_rating", "haste"),
    ("crit_rating", "critical strike"),
    ("mastery_rating", "mastery"),
    ("armor_penetration", "armour penetration"),
    ("hit_rating", "hit"),
    ("expertise_rating", "expertise"),
];

/// How a rate of procs a minute is rolled in each expansion, with `RATE` for its place.
const RULES: [(&str, &str); 6] = [
    ("classic", "Ppm(rate: RATE)"),
    ("mists-5.0", r#"Rppm(rate: "RATE * haste", bad_luck: Off)"#),
    ("mists-5.2", r#"Rppm(rate: "RATE * haste", bad_luck: Clock, pull_since_proc: 300)"#),
    ("mists", "Rppm(rate: RATE, bad_luck: Clock, pull_since_proc: 120)"),
    ("mists-classic", "Rppm(rate: RATE, bad_luck: Clock, pull_since_proc: 120, hold_pull_gap: true)"),
    ("modern", "Rppm(rate: RATE, bad_luck: Accumulated, max_gap: 3.5, pull_gap: 0)"),
];

/// The triggers of each kind of attack that a proc can be on.
const ATTACKS: [(&str, &[&str]); 5] = [
    ("hits", &["main", "off", "ability", "cast"]),
    ("crits", &["main", "off", "ability", "cast", "periodic"]),
    ("any", &["main", "off", "ability", "cast", "periodic"]),
    ("ticks", &["periodic"]),
    ("weapons", &["main", "off", "ability"]),
];

/// Each field of the form, as it was typed or chosen.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, Serialize)]
#[serde(default)]
pub struct Tooltip {
    pub name: String,
    /// `use`, `chance` or `rate`; or `passive`, for an item with no buff.
    pub kind: String,
    /// What the buff gives for each stack, and for how long.
    pub stat: String,
    pub amount: String,
    pub duration: String,
    pub stacks: String,
    /// In percent.
    pub chance: String,
    /// Procs a minute, and the expansion whose `rules` they follow.
    pub rate: String,
    pub rules: String,
    /// The kind of attack that can proc it.
    pub on: String,
    pub cooldown: String,
    /// What it gives all the time.
    pub passive_stat: String,
    pub passive: String,
}

fn parse_amount(text: &str) -> Result<f64, String> {
    if text.contains('%') {
        return Err("give it as a rating or a plain amount, as the tooltip does".to_owned());
    }
    parse_number(text)
}

fn parse_percentage(text: &str) -> Result<f64, String> {
    let percent = parse_positive(text.trim_end_matches('%'))?;
    if percent <= 100.0 { Ok(percent) } else { Err("it can be at most 100".to_owned()) }
}

/// What `parse` makes of a field that must be filled in, as it is written in a model.
fn required(label: &str, text: &str, parse: impl Fn(&str) -> Result<f64, String>) -> Result<String, Diagnostic> {
    match text.trim() {
        "" => Err(error(format!("the {label} is missing"))),
        text => {
            parse(&plain(text)).map(short).map_err(|fault| error(format!("the {label} cannot be “{text}”")).help(fault))
        }
    }
}

fn optional(
    label: &str,
    text: &str,
    parse: impl Fn(&str) -> Result<f64, String>,
) -> Result<Option<String>, Diagnostic> {
    (!["", "0"].contains(&text.trim())).then(|| required(label, text, parse)).transpose()
}

fn chosen<T: Copy>(label: &str, choices: &[(&str, T)], key: &str) -> Result<T, Diagnostic> {
    choices
        .iter()
        .find(|choice| choice.0 == key)
        .map(|choice| choice.1)
        .ok_or_else(|| error(format!("choose the {label}")))
}

impl Tooltip {
    /// Whether that is its kind, or only its passive amount was filled in.
    fn is_passive(&self) -> bool {
        let is_blank = |field: &String| field.trim().is_empty();
        let effect = [&self.amount, &self.duration, &self.cooldown, &self.chance, &self.rate];
        self.kind == "passive" || !is_blank(&self.passive) && effect.into_iter().all(is_blank)
    }

    /// The item for `wearer`, whose buff is called `buff`.
    pub(super) fn write(&self, buff: &str, wearer: &Model) -> Result<String, Diagnostic> {
        let name = one_line(self.name.trim());
        if name.is_empty() {
            return Err(error("the name is missing"));
        }
        let opening = format!("Item(\n    name: {},\n    tags: [\"trinket\"],", quoted(&name));
        if self.is_passive() {
            let passive = required("passive amount", &self.passive, parse_amount)?;
            return Ok(format!("{opening}\n    adds: {{{:?}: {passive}}},\n)", self.passive_stat));
        }
        let given = format!("{} * {buff}", required("amount", &self.amount, parse_amount)?);
        let adds = match optional("passive amount", &self.passive, parse_amount)? {
            Some(passive) if self.passive_stat == self.stat => format!("{:?}: \"{passive} + {given}\"", self.stat),
            Some(passive) => format!("{:?}: {passive}, {:?}: \"{given}\"", self.passive_stat, self.stat),
            None => format!("{:?}: \"{given}\"", self.stat),
        };
        let duration = required("duration", &self.duration, parse_length)?;
        let stacks = optional("number of stacks", &self.stacks, |text| parse_count(text).map(|count| count as f64))?;
        let stacks =
            stacks.filter(|stacks| stacks != "1" && self.kind != "use").map(|stacks| format!(", max_stacks: {stacks}"));
        let proc = if self.kind == "use" { self.button(buff, wearer)? } else { self.proc(buff, wearer)? };
        let lines = [
            opening,
            format!("    adds: {{{adds}}},"),
            format!("    buffs: [Buff(name: \"{buff}\", duration: {duration}{})],", stacks.unwrap_or_default()),
            format!("    procs: [\n        Proc(\n            {},\n        ),\n    ],", proc.join(",\n            ")),
            ")".to_owned(),
        ];
        Ok(lines.join("\n"))
    }

    /// The fields of a proc that is pressed whenever it is ready, and that shares the wearer's lockout if it has one.
    fn button(&self, buff: &str, wearer: &Model) -> Result<Vec<String>, Diagnostic> {
        let mut fields = vec![
            format!("name: \"{buff}_use\""),
            "roll: Chance(1)".to_owned(),
            format!("cooldown: {}", required("cooldown", &self.cooldown, parse_length)?),
        ];
        // A lockout that outlasted the cooldown would hold back the item itself.
        let lockout =
            rules_of(wearer).buffs.iter().find(|buff| buff.name == "locked").and_then(|buff| buff.timer.as_ref());
        if lockout.is_some_and(|lockout| {
            parse_length(&plain(&self.cooldown)).is_ok_and(|cooldown| cooldown > lockout.duration.seconds)
        }) {
            fields.push("attempt_chance: \"!locked\"".to_owned());
            fields.push(format!(
                r#"on_proc: [If("locked", Ready("{buff}_use"), All([Apply("{buff}"), Apply("locked")]))]"#
            ));
        } else {
            fields.push(format!("on_proc: [Apply(\"{buff}\")]"));
        }
        Ok(fields)
    }

    fn proc(&self, buff: &str, wearer: &Model) -> Result<Vec<String>, Diagnostic> {
        let roll = match self.kind.as_str() {
            "chance" => format!("Chance(\"{}%\")", required("chance", &self.chance, parse_percentage)?),
            _ => chosen("expansion", &RULES, &self.rules)?
                .replace("RATE", &required("rate", &self.rate, parse_positive)?),
        };
        let mut fields = vec![format!("name: \"{buff}_proc\""), format!("roll: {roll}")];
        fields.extend(self.triggers(wearer)?.map(|on| format!("on: {on:?}")));
        fields.extend((self.on == "crits").then(|| "attempt_chance: \"critical\"".to_owned()));
        fields.extend(
            optional("cooldown", &self.cooldown, parse_length)?.map(|cooldown| format!("cooldown: {cooldown}")),
        );
        fields.push(format!("on_proc: [Apply(\"{buff}\")]"));
        Ok(fields)
    }

    /// Those of the wearer's triggers that it is on; or `None` for a wearer that has none of the usual names.
    fn triggers(&self, wearer: &Model) -> Result<Option<Vec<&'static str>>, Diagnostic> {
        let needs_weapon = self.kind == "rate" && self.rules == "classic";
        let triggers = rules_of(wearer).triggers();
        let find = |name: &str| triggers.iter().find(|trigger| trigger.name == name);
        if ATTACKS.iter().flat_map(|attack| attack.1).all(|name| find(name).is_none()) {
            return Ok(None);
        }
        let can_proc = |name: &&str| find(name).is_some_and(|trigger| !needs_weapon || trigger.weapon_speed.is_some());
        match Vec::from_iter(chosen("kind of attack", &ATTACKS, &self.on)?.iter().copied().filter(can_proc)) {
            on if !on.is_empty() => Ok(Some(on)),
            _ if needs_weapon => {
                Err(error("before Mists, procs a minute go by a weapon's speed, and these attacks have none")
                    .help("give its chance instead"))
            }
            _ => Err(error("this character makes no such attacks")),
        }
    }

    /// The form that would write `text` for `wearer`, with the name of its buff, which is empty if it is passive. There
    /// is none once the text has been changed in a way that the form would undo.
    pub(super) fn read_with_buff(text: &str, wearer: &Model) -> Option<(Self, String)> {
        let between = |before: &str, after: &[char]| Some(text.split_once(before)?.1.split(after).next()?.to_owned());
        let value = |field: &str| between(&format!("{field}: "), &[',', ')']).unwrap_or_default();
        let name = procchain_model::Item::parse(text).ok()?.name().to_owned();
        let adds = between("adds: {", &['}'])?.replace('"', "");
        let entries: Vec<(&str, &str)> = adds.split(", ").map(|entry| entry.split_once(": ")).collect::<Option<_>>()?;
        let &(stat, given) = entries.last()?;
        let Some(buff) = between("Buff(name: \"", &['"']) else {
            let [kind, passive_stat, passive, rules, on] =
                ["passive", stat, given, "mists-classic", "hits"].map(str::to_owned);
            let guess = Self { name, kind, stat: stat.to_owned(), passive_stat, passive, rules, on, ..Self::default() };
            return guess.write("", wearer).is_ok_and(|written| written == text).then(|| (guess, String::new()));
        };
        let (passive, given) =
            given.split_once(" + ").unwrap_or((if entries.len() > 1 { entries[0].1 } else { "" }, given));
        let known = Self {
            name,
            stat: stat.to_owned(),
            amount: given.split(' ').next()?.to_owned(),
            duration: value("duration"),
            stacks: value("max_stacks"),
            chance: between("Chance(\"", &['%']).unwrap_or_default(),
            rate: value("rate").trim_matches('"').replace(" * haste", ""),
            cooldown: value("cooldown"),
            passive_stat: entries[0].0.to_owned(),
            passive: passive.to_owned(),
            ..Self::default()
        };
        // The choices are few, so each is tried.
        let rolls =
            [("use", "mists"), ("chance", "mists")].into_iter().chain(RULES.iter().map(|rules| ("rate", rules.0)));
        let guess = |(kind, rules): (&str, &str), on: &str| Self {
            kind: kind.to_owned(),
            rules: rules.to_owned(),
            on: on.to_owned(),
            ..known.clone()
        };
        let mut guesses = rolls.flat_map(|roll| ATTACKS.map(|attack| guess(roll, attack.0)));
        guesses.find(|guess| guess.write(&buff, wearer).is_ok_and(|written| written == text)).map(|found| (found, buff))
    }

    pub(super) fn read(text: &str, wearer: &Model) -> Option<Self> {
        Self::read_with_buff(text, wearer).map(|(tooltip, _)| tooltip)
    }

    /// What one that was [`read`](Self::read) does, in a line.
    pub(super) fn in_words(&self) -> String {
        let stat = |name: &str| STATS.iter().find(|stat| stat.0 == name).map_or(name, |stat| stat.1).to_owned();
        let unless_blank = |field: &str, words: String| if field.is_empty() { String::new() } else { words };
        let when = match self.kind.as_str() {
            "passive" => return grouped(&format!("{} {}", self.passive, stat(&self.passive_stat))),
            "use" => "On use".to_owned(),
            "chance" => format!("{}% chance", self.chance),
            _ => format!("{} a minute", self.rate),
        };
        grouped(&format!(
            "{}{when}: {} {} for {} s{}{}",
            unless_blank(&self.passive, format!("{} {}. ", self.passive, stat(&self.passive_stat))),
            self.amount,
            stat(&self.stat),
            self.duration,
            unless_blank(&self.stacks, format!(", up to {} stacks", self.stacks)),
            unless_blank(&self.cooldown, format!(", {} s cooldown", self.cooldown)),
        ))
    }
}

/// As a string of the model language.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
