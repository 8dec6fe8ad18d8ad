//! The words of the model language, for completion in an editor.
//!
//! A *place* is the word before an open bracket, such as `Rppm`, or the field whose value is being written, such as
//! `roll`.

use procchain_model::internal::function_names;
use serde::Serialize;

/// Places, separated by spaces; and the words for them, each with its meaning.
type Words = &'static [(&'static str, &'static [(&'static str, &'static str)])];

#[derive(Serialize)]
pub struct Vocabulary {
    pub fields: Words,
    /// `${…}` marks what the user should fill in.
    pub values: Words,
    pub functions: Vec<&'static str>,
}

pub fn vocabulary() -> Vocabulary {
    Vocabulary { fields: FIELDS, values: VALUES, functions: function_names().collect() }
}

const FIELDS: Words = &[
    (
        "Model",
        &[
            ("name", "Any text"),
            ("about", "Any text: the source and what is assumed"),
            ("params", "Named constants, each with a slider"),
            ("labels", "Words for some params, to show in place of their names"),
            ("workings", "Buffs, procs and stats to leave out of a summary"),
            ("tick", "Seconds between attempts, in place of triggers"),
            ("triggers", "Swings and casts, each on its own timer"),
            ("stats", "What the buffs are worth"),
            ("flows", "Gains that grow all the time, by so much a second"),
            ("buffs", "A list of Buff"),
            ("choices", "A list of Choice: what the player decides"),
            ("procs", "A list of Proc"),
            ("items", "A list of Item, which it wears"),
            ("margin", "How far an item's worth may be off, as a share of it"),
            ("format", "The version of the language"),
        ],
    ),
    (
        "Item items",
        &[
            ("name", "Any text"),
            ("from", "A built-in item to wear"),
            ("prefix", "Goes before each name that it defines"),
            ("on", "The wearer's triggers that its procs attempt at"),
            ("params", "Named constants"),
            ("adds", "What it adds to the wearer's stats"),
            ("multiplies", "What it multiplies the wearer's stats by"),
            ("optional", "Those of these stats that a wearer may lack"),
            ("buffs", "A list of Buff"),
            ("choices", "A list of Choice"),
            ("procs", "A list of Proc"),
            ("triggers", "Timers of its own"),
            ("stats", "Stats of its own"),
            ("flows", "Gains that grow all the time, by so much a second"),
            ("about", "Any text: the source and what is left out"),
            ("tags", "Words to find it by"),
            ("level", "The name of the param that is its item level"),
            ("versions", "The levels at which the game has it"),
            ("margin", "Adds to the wearer's margin"),
            ("format", "The version of the language"),
        ],
    ),
    ("ramp", &[("every", "Seconds between steps"), ("by", "Stacks added, or taken if negative")]),
    ("Ppm", &[("rate", "Procs per minute"), ("weapon_speed", "The unhasted seconds between swings")]),
    (
        "Rppm",
        &[
            ("rate", "Real procs per minute"),
            ("bad_luck", "The protection against dry streaks"),
            ("max_gap", "The most seconds that one attempt makes up for"),
            ("pull_gap", "Seconds since the last attempt, at the pull"),
            ("pull_since_proc", "Seconds of bad luck, at the pull"),
            ("hold_pull_gap", "If true, misses do not use up that gap until the first proc"),
        ],
    ),
    (
        "Pity",
        &[
            ("base", "The chance at first"),
            ("step", "What each further miss adds"),
            ("step_after", "Attempts before the chance rises"),
            ("ceiling", "The most that it rises to"),
            ("certain_at", "The attempt that cannot fail"),
            ("pull_misses", "Misses already made, at the pull"),
        ],
    ),
    ("Deck", &[("successes", "Winning cards in the deck"), ("cards", "All cards in the deck")]),
    (
        "Trigger triggers",
        &[
            ("name", "What expressions and effects call it"),
            ("every", "Seconds between firings; may read buffs"),
            ("timing", "Even, Cast or Random"),
            ("during", "A buff that must be up for it to run"),
            ("offset", "When it first fires"),
            ("weapon_speed", "What a Ppm roll uses here"),
        ],
    ),
    (
        "Choice choices",
        &[
            ("name", "Stands for the number of the option taken, from 0"),
            ("options", "A label for each; without it, no and yes"),
            ("allowed", "A condition for each option that is not always open"),
            ("rule", "The number of the option that is usually taken"),
        ],
    ),
    (
        "Buff buffs",
        &[
            ("name", "Stands for its stack count"),
            ("duration", "Seconds; without it, a counter"),
            ("max_stacks", "The cap"),
            ("per_apply", "Stacks added by one Apply"),
            ("start", "Stacks at the pull"),
            ("refresh", "What an Apply does to a running timer"),
            ("max_duration", "The most time that can be left"),
            ("expiry", "How stacks time out"),
            ("ramp", "Stacks that come or go by themselves"),
            ("on_max", "Effects on reaching the cap"),
            ("on_expire", "Effects when the last stack times out"),
            ("on_stack_expire", "Effects for each stack that times out"),
        ],
    ),
    (
        "Proc procs",
        &[
            ("name", "Stands for 1 when it has just fired"),
            ("roll", "What decides an attempt"),
            ("on", "The triggers that it attempts at"),
            ("every", "With a tick: seconds between attempts"),
            ("offset", "With a tick: the first attempt"),
            ("attempt_chance", "The chance of attempting at all, such as crit"),
            ("cooldown", "Seconds after a proc without attempts"),
            ("pull_cooldown", "Seconds after the pull without attempts"),
            ("on_proc", "Effects of a success"),
            ("on_miss", "Effects of a failure"),
        ],
    ),
];

const VALUES: Words = &[
    (
        "roll",
        &[
            ("Chance(${0.1})", "The same chance on each attempt"),
            ("Ppm(rate: ${1})", "Procs per minute, by weapon speed"),
            ("Rppm(rate: ${2}, bad_luck: ${Clock})", "Real procs per minute"),
            ("Pity(base: ${0.01}, certain_at: ${90})", "A chance that rises with each miss"),
            ("Prd(${0.25})", "Pseudo-random, as in Dota 2"),
            ("Deck(successes: ${3}, cards: ${50})", "Drawn without replacement"),
        ],
    ),
    (
        "on_proc on_miss on_max on_expire on_stack_expire OneOf All If Weighted Repeat",
        &[
            (r#"Apply("${buff}")"#, "Starts a buff, or adds stacks"),
            (r#"ApplyFor("${buff}", ${5})"#, "Applies a buff for so many seconds"),
            (r#"Refresh("${buff}")"#, "Renews a running buff's timer"),
            (r#"AddStacks("${buff}")"#, "Adds to a running buff's stacks"),
            (r#"Spend("${buff}")"#, "Takes a stack"),
            (r#"Clear("${buff}")"#, "Ends a buff"),
            (r#"Prolong("${buff}", ${1})"#, "Adds seconds"),
            (r#"Shorten("${buff}", ${1})"#, "Takes seconds off"),
            (r#"Ready("${proc}")"#, "Ends a cooldown"),
            (r#"Gain("${damage}", ${100})"#, "Adds to a total"),
            (r#"Fire("${trigger}")"#, "An extra attack"),
            (r#"Restart("${trigger}")"#, "Starts a swing timer again"),
            (r#"If("${condition}", ${All([])})"#, "An effect that depends on the stacks"),
            ("OneOf([${All([])}])", "One effect at random"),
            ("Weighted([(${1}, ${All([])})])", "One effect, at unequal odds"),
            ("All([${}])", "Several effects in order"),
            ("Repeat(${2}, ${All([])})", "An effect, several times over"),
        ],
    ),
    (
        "Apply ApplyFor AddStacks Spend Prolong Shorten Ready Gain",
        &[("Between(${1}, ${6})", "Any value in a range, with equal odds")],
    ),
    ("triggers", &[(r#"Trigger(name: "${swing}", every: ${2.6})"#, "A swing or a cast")]),
    ("buffs", &[(r#"Buff(name: "${buff}", duration: ${10})"#, "A buff or a counter")]),
    ("choices", &[(r#"Choice(name: "${guard}", rule: ${0})"#, "Something that the player decides")]),
    ("procs", &[(r#"Proc(name: "${proc}", roll: Chance(${0.1}), on_proc: [${}])"#, "Something that may happen")]),
    (
        "timing",
        &[
            ("Even", "A swing timer"),
            ("Cast", "Keeps the speed at which it began"),
            ("Random", "At any time, with equal odds"),
        ],
    ),
    (
        "refresh",
        &[
            ("Reset", "Back to the full duration"),
            ("Keep", "The timer runs on"),
            ("Extend", "Adds the full duration"),
            ("Pandemic", "Keeps up to 30% of it"),
        ],
    ),
    (
        "expiry",
        &[
            ("Together", "One timer takes all stacks"),
            ("OneAtATime", "One timer takes a stack, and starts again"),
            ("Independent", "A timer for each stack"),
        ],
    ),
    (
        "bad_luck",
        &[
            ("Off", "No protection"),
            ("Clock", "By the time since the last proc"),
            ("Accumulated", "By the time that attempts have covered"),
        ],
    ),
    ("hold_pull_gap", &[("true", "As in Mists Classic"), ("false", "Each attempt uses up the gap")]),
];
