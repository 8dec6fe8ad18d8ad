//! Which param a heading names, or nearly names.

use procchain_analysis::Model;

/// Those of `model`, and its tick if that can be set.
pub(super) fn params_of(model: &Model) -> Vec<&str> {
    let has_tick = !model.has_triggers() && model.param("tick").is_none();
    model.params().map(|(name, _)| name).chain(has_tick.then_some("tick")).collect()
}

/// The one of `params` that is spelt as `heading`; or else all that are in another letter case.
pub(super) fn named_by<'a>(heading: &str, params: &[&'a str]) -> Vec<&'a str> {
    let exact = params.iter().find(|param| **param == heading);
    let in_any_case =
        || params.iter().filter(|param| param.to_lowercase() == heading.to_lowercase()).copied().collect();
    exact.map_or_else(in_any_case, |param| vec![*param])
}

/// One of `params` that `heading` has among other words, or is the end of, or misspells by a letter in four.
pub(super) fn nearly_named_by<'a>(heading: &str, params: &[&'a str]) -> Option<&'a str> {
    let words = |text: &str| {
        let lower = text.to_lowercase();
        Vec::from_iter(
            lower.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned),
        )
    };
    let own = words(heading);
    let is_near = |param: &&str| {
        let theirs = words(param);
        if own.is_empty() || theirs.is_empty() {
            return false;
        }
        let [own_letters, their_letters] = [own.concat(), theirs.concat()];
        own.windows(theirs.len()).any(|run| run == theirs)
            || theirs.ends_with(&own)
            || own_letters.len() < 100 && strsim::osa_distance(&own_letters, &their_letters) <= their_letters.len() / 4
    };
    params.iter().copied().find(is_near)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_or_a_unit_is_near_and_another_word_is_not() {
        let params = ["rate", "cooldown", "base_crit", "drum_amount"];
        for (heading, near) in [
            ("Cooldown (s)", Some("cooldown")),
            ("Cooldwon", Some("cooldown")),
            ("Base crit", Some("base_crit")),
            ("BaseCrit", Some("base_crit")),
            ("Amount", Some("drum_amount")),
            ("Name", None),
            ("#", None),
        ] {
            assert_eq!(nearly_named_by(heading, &params), near, "{heading}");
        }
    }
}
