//! The built-in models by game and kind, each with the view that shows it best.

use procchain_model::Diagnostic;
use serde::Serialize;

use super::work::{Draft, FIRST_VIEW, Form, Work};
use crate::catalogue::built_in;
use crate::wardrobe::wearers;

/// The game, the kind, and the names of its models, for those that follow the wearers.
const SHELVES: &[(&str, &str, &str)] = &[
    (
        "World of Warcraft",
        "trinkets",
        "gaze-of-the-twins-5.4 gaze-of-the-twins-5.2 primordius-5.4 primordius-5.2 bloodlust-5.4 bloodlust-5.2 \
 bloodlust-hasted renataki renataki-hasted unerring-vision ticking-ebon-detonator darkmoon-greatness \
 dragonspine-trophy tears-of-bitter-anguish comets-trail mirror-of-truth hand-of-justice \
 tiny-abomination lightning-capacitor",
    ),
    (
        "World of Warcraft",
        "weapons, enchants and gems",
        "dancing-steel two-dancing-steels windsong windsong-5.2 mongoose mongoose-hasted windfury \
 empyrean-demolisher ironfoe shadowmourne capacitive-primal-diamond sinister-primal-diamond unknown-rate",
    ),
    (
        "World of Warcraft",
        "talents and spells",
        "flurry flurry-hasted flurry-mists tiger-strikes lava-surge sudden-death impending-doom bloodworms \
 bloodlust-at-the-pull big-brained elemental-blast flowing-spirits",
    ),
    (
        "World of Warcraft",
        "gear sets and characters",
        "bloodlust-capacitive gear-set rppm-eras fury rogue enhancement caster",
    ),
    ("Genshin Impact", "wishes", "genshin-copies genshin-soft-pity genshin-fifty-fifty"),
    ("MapleStory", "upgrades", "star-force"),
    ("Lost Ark", "upgrades", "ability-stone"),
    ("Dota 2", "pseudo-random procs", "dota-bash dota-constant"),
    ("Any game", "upgrades and drops", "upgrade-ladder set-of-parts collection"),
    ("Any game", "damage and timing", "time-to-kill damage-over-time accumulator hold-for-a-proc"),
    ("Any game", "textbook cases", "simple self-boosting three-stacks five-stacks"),
];

#[derive(Serialize)]
pub struct Shelf {
    pub game: &'static str,
    pub kind: &'static str,
    pub models: Vec<Entry>,
}

#[derive(Serialize)]
pub struct Entry {
    pub title: String,
    /// What opening it gives.
    pub work: Work,
}

/// The very first model is the one to greet a newcomer with.
pub fn shelves() -> Result<Vec<Shelf>, Diagnostic> {
    let entry = |name: &str| {
        let item = Draft { name: name.to_owned(), text: built_in(name)?.to_owned(), ..Draft::default() };
        let title = item.as_written()?.name().to_owned();
        let (view, form) = opening(name);
        Ok(Entry { title, work: Work { item, rival: None, view: view.to_owned(), form } })
    };
    let shelf = |(game, kind, names): (_, _, Vec<&str>)| {
        Ok(Shelf { game, kind, models: names.into_iter().map(entry).collect::<Result<_, Diagnostic>>()? })
    };
    let others = SHELVES.iter().map(|&(game, kind, names)| (game, kind, names.split_whitespace().collect()));
    [("World of Warcraft", "characters to put items on", wearers())].into_iter().chain(others).map(shelf).collect()
}

/// For the models whose long run says little.
fn opening(name: &str) -> (&'static str, Form) {
    let until_holds = |goal: &str| ("until", Form { goal: goal.to_owned(), ..Form::default() });
    let until_fires = |proc: &str| ("until", Form { proc: proc.to_owned(), ..Form::default() });
    let play = |goal: &str, aim: &str| ("play", Form { goal: goal.to_owned(), aim: aim.to_owned(), ..Form::default() });
    match name {
        "star-force" => play("star == 22", "until.gains.mesos.total"),
        "ability-stone" => {
            // Every stone takes as many cuts, so a formula for the wait would say nothing.
            let (view, form) = play("won", "until.chance");
            let [figure, fitted, low, high] = ["buffs.first.mean_stacks", "slots", "6", "10"].map(str::to_owned);
            (view, Form { figure, fitted, low, high, ..form })
        }
        "genshin-copies" | "genshin-fifty-fifty" => until_fires("featured"),
        "genshin-soft-pity" => until_fires("five_star"),
        "upgrade-ladder" => until_holds("level == 7"),
        "set-of-parts" => until_holds("chassis && neuroptics && systems"),
        "collection" => until_holds("owned == pieces"),
        "time-to-kill" => until_holds("health == 0"),
        "unknown-rate" => ("rate", Form::default()),
        "bloodlust-at-the-pull" => ("fight", Form { length: "120".to_owned(), ..Form::default() }),
        _ if wearers().contains(&name) => {
            ("rank", Form { over: "fight".to_owned(), length: "4m..6m".to_owned(), ..Form::default() })
        }
        _ => (FIRST_VIEW, Form::default()),
    }
}
