//! Stat weights as the addon Pawn writes them, and as simulators export them:
//! `( Pawn: v1: "Arms": Class=Warrior, Strength=1, CritRating=0.65 )`.
//!
//! Such weights are only ratios. They are scaled so that the wearer's first weight keeps its value, so a string in any
//! scale sets the same params.

use indexmap::IndexMap;
use procchain_model::internal::{Explain, error, list, short};
use procchain_model::{Diagnostic, Model};
use serde::Serialize;

/// Pawn's name for each stat, and the param that holds its weight. Attack power has two names, and hunters use the
/// second.
const STATS: [(&str, &str); 11] = [
    ("Strength", "strength_weight"),
    ("Agility", "agility_weight"),
    ("Intellect", "intellect_weight"),
    ("Ap", "attack_power_weight"),
    ("Rap", "attack_power_weight"),
    ("SpellDamage", "spell_power_weight"),
    ("SpellPower", "spell_power_weight"),
    ("HasteRating", "haste_weight"),
    ("CritRating", "crit_weight"),
    ("MasteryRating", "mastery_weight"),
    ("ArmorPenetration", "penetration_weight"),
];

/// The entries that are no weights.
const LABELS: [&str; 2] = ["Class", "Spec"];

const EXAMPLE: &str = r#"paste a whole Pawn string, such as ( Pawn: v1: "Arms": Strength=1, CritRating=0.65 )"#;

/// What a Pawn string does to one wearer.
#[derive(Debug, Serialize)]
pub struct Weights {
    /// A value for each of the wearer's weights, by the name of its param.
    pub settings: IndexMap<String, String>,
    /// About stats that only the string has, or only the wearer.
    pub warnings: Vec<String>,
}

impl Weights {
    /// The params that are `also_set` by name will replace what the string gives them.
    pub fn read(text: &str, wearer: &Model, also_set: &[&str]) -> Result<Self, Diagnostic> {
        let given = entries(text)?;
        let own = Vec::from_iter(wearer.params().filter(|&(param, _)| stat_of(param).is_some()));
        let Some(&(first, scale)) = own.first() else {
            return Err(error("this model has no stat weights to set")
                .note("they are params with names such as `strength_weight` and `crit_weight`")
                .help("start from a built-in wearer, such as `mists-arms`"));
        };
        let weight = |param: &str| {
            given.iter().filter(|(stat, _)| param_of(stat) == Some(param)).map(|&(_, weight)| weight).reduce(f64::max)
        };
        let Some(unit) = weight(first).filter(|&unit| unit > 0.0) else {
            return Err(error(format!("these weights give nothing for {}", list(stat_of(first))))
                .note(format!("the others are measured against that, on {}", wearer.name()))
                .help("check that they are for this spec"));
        };

        let scaled = |&(param, _): &(&str, f64)| (param.to_owned(), short(weight(param).unwrap_or(0.0) / unit * scale));
        let lacking = own.iter().filter(|(param, _)| weight(param).is_none()).filter_map(|(param, _)| stat_of(param));
        let is_used = |stat: &str| own.iter().any(|&(param, _)| param_of(stat) == Some(param));
        let unused = given.iter().filter(|&&(stat, weight)| weight != 0.0 && !is_used(stat)).map(|&(stat, _)| stat);
        let in_another_scale =
            format!("the string is scaled so that `{first}` is {}, and these are set in that scale", short(scale));
        let remarks = [
            (list(lacking), "what the Pawn string leaves out is worth nothing"),
            (list(unused), "the wearer has no weight for these, so they are not used"),
            (list(also_set.iter().filter(|param| stat_of(param).is_some())), &in_another_scale),
        ];
        let warnings = remarks.into_iter().filter(|(stats, _)| !stats.is_empty());
        Ok(Self {
            settings: own.iter().map(scaled).collect(),
            warnings: warnings.map(|(stats, remark)| format!("{remark}: {stats}")).collect(),
        })
    }
}

fn param_of(stat: &str) -> Option<&'static str> {
    STATS.iter().find(|known| known.0.eq_ignore_ascii_case(stat)).map(|known| known.1)
}

fn stat_of(param: &str) -> Option<&'static str> {
    STATS.iter().find(|known| known.1 == param).map(|known| known.0)
}

fn unreadable(reason: String) -> Diagnostic {
    error(format!("these weights cannot be read: {reason}")).help(EXAMPLE)
}

/// Each stat with its weight. The entries alone will do, without the brackets and the heading.
fn entries(text: &str) -> Result<Vec<(&str, f64)>, Diagnostic> {
    let mut entries: Vec<(&str, f64)> = Vec::new();
    for entry in after_heading(text.trim())?.split(',').map(str::trim).filter(|entry| !entry.is_empty()) {
        let Some((stat, value)) = entry.split_once('=').map(|(stat, value)| (stat.trim(), value.trim())) else {
            let fault = unreadable(format!("`{entry}` is not STAT=WEIGHT"));
            let is_decimals = entry.bytes().all(|digit| digit.is_ascii_digit());
            return Err(if is_decimals { fault.help("write decimals with a point, as in 0.65") } else { fault });
        };
        if LABELS.iter().any(|label| label.eq_ignore_ascii_case(stat)) {
            continue;
        }
        if entries.iter().any(|(earlier, _)| earlier.eq_ignore_ascii_case(stat)) {
            return Err(unreadable(format!("`{stat}` is there twice")));
        }
        // Pawn's mark for a stat to ignore.
        let weight = if value.eq_ignore_ascii_case("x") { Ok(0.0) } else { value.parse::<f64>() };
        match weight {
            Ok(weight) if weight.is_finite() => entries.push((stat, weight)),
            _ => return Err(unreadable(format!("the weight of `{stat}` is `{value}`, which is not a number"))),
        }
    }
    if entries.is_empty() { Err(unreadable("there are none".to_owned())) } else { Ok(entries) }
}

/// The part of `text` that has the entries.
fn after_heading(text: &str) -> Result<&str, Diagnostic> {
    let inside = match text.strip_prefix('(').map(|rest| rest.strip_suffix(')')) {
        None => text,
        Some(Some(inside)) => inside,
        // What was cut off would count for nothing.
        Some(None) => return Err(unreadable("the closing `)` is missing, so they may be cut short".to_owned())),
    };
    // The scale's name may have colons, but no entry has.
    let Some((heading, entries)) = inside.rsplit_once(':') else { return Ok(inside) };
    match Vec::from_iter(heading.split(':').map(str::trim).take(2))[..] {
        ["Pawn", "v1"] => Ok(entries),
        _ => Err(unreadable("they do not begin with `( Pawn: v1:`".to_owned())),
    }
}
