//! The figures of each built-in item in wowsims, and those of the wearer that they are tried on.

use Roll::{Chance, Rppm};
use Shape::{Charges, OneOfThree, Ramp, Stacks, Strikes};

/// The firings of each of the wearer's triggers in a second.
pub const RATES: [(&str, f64); 5] =
    [("main", 0.1), ("off", 0.06), ("ability", 0.15), ("cast", 0.2), ("periodic", 0.12)];
const MAIN_HAND: f64 = RATES[0].1 + RATES[2].1;
const OFF_HAND: f64 = RATES[1].1;
const BOLT: f64 = RATES[3].1;
const TICK: f64 = RATES[4].1;
const WEAPON: f64 = MAIN_HAND + OFF_HAND;
const SPELL: f64 = BOLT + TICK;
const HIT: f64 = WEAPON + BOLT;
const ANY: f64 = HIT + TICK;
pub const CRIT: f64 = 0.3;

const STR: &str = "strength";
const AGI: &str = "agility";
const INT: &str = "intellect";
const PRIMARY: &str = "primary";
const AP: &str = "attack_power";
const SP: &str = "spell_power";
const HASTE: &str = "haste_rating";
const CRIT_RATING: &str = "crit_rating";
const MASTERY: &str = "mastery_rating";
const HIT_RATING: &str = "hit_rating";
const EXPERTISE: &str = "expertise_rating";
const ARP: &str = "armor_penetration";

/// Each of the wearer's stats. None reads another.
pub const BASES: [(&str, f64); 14] = [
    (STR, 0.0),
    (AGI, 0.0),
    (INT, 0.0),
    (PRIMARY, 0.0),
    (AP, 1000.0),
    (SP, 0.0),
    (HASTE, 0.0),
    (CRIT_RATING, 0.0),
    (MASTERY, 0.0),
    (HIT_RATING, 0.0),
    (EXPERTISE, 0.0),
    (ARP, 0.0),
    ("haste", 1.2),
    ("crit", CRIT),
];

#[derive(Clone, Copy)]
pub enum Roll {
    Chance(f64),
    /// With bad-luck protection.
    Rppm(f64),
}

/// What procs come to.
#[derive(Clone, Copy)]
pub enum Shape {
    /// Each adds a stack, up to this cap.
    Stacks(u32),
    /// Each starts a buff with so many stacks on average.
    Ramp(f64),
    /// So many give the buff.
    Charges(u32),
    /// So many deal damage. The item's "mean stacks" are then its strikes in a minute.
    Strikes(u32),
    /// Each gives one of three buffs, of which the mean stacks are those of one.
    OneOfThree,
}

type Amounts = &'static [(&'static str, f64)];

pub struct Fact {
    pub name: &'static str,
    pub passive: Amounts,
    /// In a second.
    pub attempts: f64,
    pub roll: Roll,
    pub cooldown: f64,
    pub duration: f64,
    /// For each stack.
    pub gives: Amounts,
    pub shape: Shape,
}

const fn fact(
    name: &'static str,
    passive: Amounts,
    attempts: f64,
    roll: Roll,
    [cooldown, duration]: [f64; 2],
    gives: Amounts,
    shape: Shape,
) -> Fact {
    Fact { name, passive, attempts, roll, cooldown, duration, gives, shape }
}

pub const FACTS: &[Fact] = &[
    fact("relic-of-xuen-strength", &[(STR, 956.0)], WEAPON, Chance(0.2), [55.0, 15.0], &[(STR, 3027.0)], Stacks(1)),
    fact(
        "relic-of-xuen-agility",
        &[(AGI, 956.0)],
        WEAPON * CRIT,
        Chance(0.2),
        [55.0, 15.0],
        &[(AGI, 3027.0)],
        Stacks(1),
    ),
    fact("relic-of-yulon", &[(INT, 956.0)], SPELL, Chance(0.2), [50.0, 15.0], &[(INT, 3027.0)], Stacks(1)),
    fact("iron-belly-wok", &[(STR, 1079.0)], ANY, Chance(1.0), [60.0, 15.0], &[(HASTE, 3595.0)], Stacks(1)),
    fact("hawkmasters-talon", &[(AGI, 1079.0)], ANY, Chance(1.0), [60.0, 15.0], &[(HASTE, 3595.0)], Stacks(1)),
    fact("blossom-of-pure-snow", &[(INT, 1079.0)], ANY, Chance(1.0), [60.0, 15.0], &[(CRIT_RATING, 3595.0)], Stacks(1)),
    fact("lei-shens-final-orders", &[(HASTE, 1079.0)], HIT, Chance(0.15), [55.0, 20.0], &[(STR, 3236.0)], Stacks(1)),
    fact(
        "bottle-of-infinite-stars",
        &[(MASTERY, 1079.0)],
        HIT,
        Chance(0.15),
        [55.0, 20.0],
        &[(AGI, 3236.0)],
        Stacks(1),
    ),
    fact("light-of-the-cosmos", &[(HASTE, 1079.0)], TICK, Chance(0.15), [55.0, 20.0], &[(INT, 3236.0)], Stacks(1)),
    fact("darkmist-vortex", &[(STR, 1152.0)], HIT, Chance(0.15), [115.0, 20.0], &[(HASTE, 6908.0)], Stacks(1)),
    fact(
        "terror-in-the-mists",
        &[(AGI, 1152.0)],
        HIT,
        Chance(0.15),
        [115.0, 20.0],
        &[(CRIT_RATING, 6908.0)],
        Stacks(1),
    ),
    fact("essence-of-terror", &[(INT, 1152.0)], BOLT, Chance(0.15), [115.0, 20.0], &[(HASTE, 6908.0)], Stacks(1)),
    fact("brutal-talisman", &[(EXPERTISE, 1467.0)], HIT, Chance(0.15), [85.0, 15.0], &[(STR, 8800.0)], Stacks(1)),
    fact("vicious-talisman", &[(HIT_RATING, 1467.0)], HIT, Chance(0.15), [115.0, 20.0], &[(AGI, 8800.0)], Stacks(1)),
    fact("volatile-talisman", &[(INT, 1467.0)], BOLT, Chance(0.15), [55.0, 10.0], &[(HASTE, 8800.0)], Stacks(1)),
    fact(
        "fabled-feather-of-ji-kun",
        &[(HIT_RATING, 1467.0)],
        HIT,
        Rppm(1.21),
        [10.0, 10.0],
        &[(STR, 1333.0)],
        Ramp(5.5),
    ),
    fact("renatakis-soul-charm", &[(EXPERTISE, 1467.0)], HIT, Rppm(1.21), [10.0, 10.0], &[(AGI, 1333.0)], Ramp(5.5)),
    fact(
        "wushoolays-final-choice",
        &[(HIT_RATING, 1467.0)],
        SPELL,
        Rppm(1.21),
        [10.0, 10.0],
        &[(INT, 1333.0)],
        Ramp(5.5),
    ),
    fact(
        "primordius-talisman-of-rage",
        &[(CRIT_RATING, 1467.0)],
        HIT,
        Rppm(3.5),
        [5.0, 10.0],
        &[(STR, 1538.0)],
        Stacks(5),
    ),
    fact("talisman-of-bloodlust", &[(AGI, 1467.0)], HIT, Rppm(3.5), [5.0, 10.0], &[(HASTE, 1538.0)], Stacks(5)),
    fact(
        "gaze-of-the-twins",
        &[(STR, 1467.0)],
        ANY * CRIT,
        Rppm(0.72 * 1.3),
        [10.0, 20.0],
        &[(CRIT_RATING, 2868.0)],
        Stacks(3),
    ),
    fact("spark-of-zandalar", &[(HASTE, 1467.0)], ANY, Rppm(11.1), [0.0, 10.0], &[(STR, 7333.0)], Charges(10)),
    fact("bad-juju", &[(MASTERY, 1467.0)], HIT, Rppm(1.1), [10.0, 10.0], &[(AGI, 7333.0)], Stacks(1)),
    fact(
        "rune-of-re-origination",
        &[(AGI, 1467.0)],
        ANY,
        Rppm(1.1 * 0.9456),
        [10.0, 10.0],
        &[(HASTE, 6000.0), (CRIT_RATING, -2000.0), (MASTERY, -1000.0)],
        Stacks(1),
    ),
    fact("breath-of-the-hydra", &[(HASTE, 1467.0)], TICK, Rppm(1.1), [10.0, 10.0], &[(INT, 7333.0)], Stacks(1)),
    fact(
        "cha-yes-essence-of-brilliance",
        &[(CRIT_RATING, 1467.0)],
        SPELL * CRIT,
        Rppm(0.85 * 1.3),
        [10.0, 10.0],
        &[(INT, 7333.0)],
        Stacks(1),
    ),
    fact(
        "unerring-vision-of-lei-shen",
        &[(INT, 1467.0)],
        SPELL,
        Rppm(0.58 * 0.9456),
        [3.0, 4.0],
        &[("crit", 1.0)],
        Stacks(1),
    ),
    fact("alacrity-of-xuen", &[(STR, 1152.0)], WEAPON, Chance(0.15), [115.0, 20.0], &[(HASTE, 6915.0)], Stacks(1)),
    fact("discipline-of-xuen", &[(AGI, 1152.0)], HIT, Chance(0.15), [115.0, 20.0], &[(MASTERY, 6915.0)], Stacks(1)),
    fact("yulons-bite", &[(INT, 1152.0)], SPELL, Chance(0.15), [115.0, 20.0], &[(CRIT_RATING, 6915.0)], Stacks(1)),
    fact(
        "skeers-bloodsoaked-talisman",
        &[(STR, 1959.0)],
        WEAPON,
        Rppm(0.92),
        [10.0, 10.0],
        &[(CRIT_RATING, 1175.0)],
        Ramp(10.5),
    ),
    fact("ticking-ebon-detonator", &[(MASTERY, 1959.0)], HIT, Rppm(1.0), [10.0, 10.0], &[(AGI, 1069.0)], Ramp(10.5)),
    fact("black-blood-of-yshaarj", &[(HASTE, 1959.0)], HIT, Rppm(0.92), [10.0, 10.0], &[(INT, 2350.0)], Ramp(5.5)),
    fact("evil-eye-of-galakras", &[], HIT, Chance(0.15), [55.0, 10.0], &[(STR, 11761.0)], Stacks(1)),
    fact("assurance-of-consequence", &[], HIT, Chance(0.15), [115.0, 20.0], &[(AGI, 11761.0)], Stacks(1)),
    fact("thoks-tail-tip", &[], HIT, Chance(0.15), [115.0, 20.0], &[(STR, 11761.0)], Stacks(1)),
    fact("purified-bindings-of-immerseus", &[], HIT, Chance(0.15), [115.0, 20.0], &[(INT, 11761.0)], Stacks(1)),
    fact("haromms-talisman", &[], HIT, Rppm(0.92), [10.0, 10.0], &[(AGI, 11761.0)], Stacks(1)),
    fact("kardris-toxic-totem", &[], HIT, Rppm(0.92), [10.0, 10.0], &[(INT, 11761.0)], Stacks(1)),
    fact("fusion-fire-core", &[], HIT, Chance(0.15), [85.0, 15.0], &[(STR, 11761.0)], Stacks(1)),
    fact("sigil-of-rampage", &[], HIT, Chance(0.15), [85.0, 15.0], &[(AGI, 11761.0)], Stacks(1)),
    fact("frenzied-crystal-of-rage", &[], HIT, Chance(0.15), [85.0, 15.0], &[(INT, 11761.0)], Stacks(1)),
    fact("dancing-steel", &[], MAIN_HAND, Rppm(2.53), [0.0, 12.0], &[(PRIMARY, 1650.0)], Stacks(1)),
    fact("dancing-steel-off-hand", &[], OFF_HAND, Rppm(2.53), [0.0, 12.0], &[(PRIMARY, 1650.0)], Stacks(1)),
    fact("jade-spirit", &[], ANY, Rppm(2.2), [3.0, 12.0], &[(INT, 1650.0)], Stacks(1)),
    fact(
        "windsong",
        &[],
        ANY - OFF_HAND,
        Rppm(2.2),
        [0.0, 12.0],
        &[(CRIT_RATING, 1500.0), (HASTE, 1500.0), (MASTERY, 1500.0)],
        OneOfThree,
    ),
    fact("lightweave-embroidery", &[], SPELL, Chance(0.25), [57.0, 15.0], &[(INT, 2000.0)], Stacks(1)),
    fact("swordguard-embroidery", &[], WEAPON, Chance(0.15), [57.0, 15.0], &[(AP, 4000.0)], Stacks(1)),
    fact("synapse-springs", &[], ANY, Chance(1.0), [60.0, 10.0], &[(PRIMARY, 1920.0)], Stacks(1)),
    fact(
        "capacitive-primal-diamond",
        &[(CRIT_RATING, 324.0)],
        WEAPON,
        Rppm(19.27 * 1.2 * 1.5),
        [0.0, 0.0],
        &[("damage", (227.0 + 0.75 * 1.1 * 1000.0) * 1.3)],
        Strikes(5),
    ),
    fact(
        "sinister-primal-diamond",
        &[(CRIT_RATING, 324.0)],
        SPELL,
        Rppm(1.35 * 1.5),
        [3.0, 10.0],
        &[("haste", 0.3 * 1.2)],
        Stacks(1),
    ),
    fact("bloodlust", &[], ANY, Chance(1.0), [600.0, 40.0], &[("haste", 0.3 * 1.2)], Stacks(1)),
    fact(
        "darkmoon-card-greatness",
        &[(PRIMARY, 90.0)],
        ANY,
        Chance(0.35),
        [45.0, 15.0],
        &[(PRIMARY, 300.0)],
        Stacks(1),
    ),
    fact("mjolnir-runestone", &[(CRIT_RATING, 115.0)], WEAPON, Chance(0.15), [45.0, 10.0], &[(ARP, 751.0)], Stacks(1)),
    fact("dark-matter", &[(AP, 251.0)], WEAPON, Chance(0.15), [45.0, 10.0], &[(CRIT_RATING, 692.0)], Stacks(1)),
    fact("deaths-verdict", &[(AP, 256.0)], ANY, Chance(0.35), [45.0, 15.0], &[(PRIMARY, 450.0)], Stacks(1)),
    fact(
        "whispering-fanged-skull",
        &[(CRIT_RATING, 131.0)],
        HIT,
        Chance(0.35),
        [45.0, 15.0],
        &[(AP, 1100.0)],
        Stacks(1),
    ),
    fact("muradins-spyglass", &[(CRIT_RATING, 131.0)], SPELL, Chance(1.0), [0.0, 10.0], &[(SP, 18.0)], Stacks(10)),
    fact(
        "deathbringers-will",
        &[(ARP, 155.0)],
        WEAPON,
        Chance(0.35),
        [105.0, 30.0],
        &[(STR, 600.0), (CRIT_RATING, 600.0), (HASTE, 600.0)],
        OneOfThree,
    ),
    fact(
        "phylactery-of-the-nameless-lich",
        &[(CRIT_RATING, 152.0)],
        TICK,
        Chance(0.3),
        [100.0, 20.0],
        &[(SP, 1074.0)],
        Stacks(1),
    ),
    fact("dislodged-foreign-object", &[(HASTE, 155.0)], BOLT, Chance(0.1), [45.0, 20.0], &[(SP, 105.0)], Ramp(5.5)),
    fact("charred-twilight-scale", &[(HASTE, 163.0)], SPELL, Chance(0.1), [50.0, 15.0], &[(SP, 763.0)], Stacks(1)),
    fact("berserking", &[], MAIN_HAND, Chance(3.0 / 60.0), [0.0, 15.0], &[(AP, 400.0)], Stacks(1)),
    fact("berserking-off-hand", &[], OFF_HAND, Chance(3.0 / 60.0), [0.0, 15.0], &[(AP, 400.0)], Stacks(1)),
    fact("black-magic", &[], BOLT, Chance(0.35), [35.0, 10.0], &[(HASTE, 250.0)], Stacks(1)),
];
