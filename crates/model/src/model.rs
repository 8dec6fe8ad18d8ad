//! The public face of a checked model.

use crate::diagnostic::Diagnostic;
use crate::item::Item;
use crate::margin::Margins;
use crate::number::Number;
use crate::remedy::Setting;
use crate::resolve::{Resolved, WornItem, resolve};
use crate::rules::{Named, Proc, Rules};
use crate::source::{Source, source_of_setting};
use crate::texts::Texts;
use crate::workings::Workings;

/// A model whose syntax, names, constants and combinations of features have been checked.
///
/// What depends on the state, such as a chance that passes 1 at three stacks, is checked when a chain is built.
#[derive(Debug, Clone)]
pub struct Model {
    texts: Texts,
    settings: Vec<Source>,
    resolved: Resolved<f64>,
    margins: Margins,
}

impl Model {
    /// Reads a model from text.
    ///
    /// # Errors
    /// The first fault found, with its place and its fix.
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        Self::load(Source::new("model", text), &[])
    }

    /// Reads a model, with each of `settings`, written `NAME=EXPRESSION`, in place of that param's value in the file.
    /// Here and in the methods that change params, `tick` names the model's tick if no param has that name.
    ///
    /// # Errors
    /// The first fault found, with its place and its fix.
    pub fn load(source: Source, settings: &[&str]) -> Result<Self, Diagnostic> {
        Self::load_wearing(source, &[], settings)
    }

    /// As [`load`](Self::load), with `items` after those that it lists. The settings reach their params too.
    ///
    /// # Errors
    /// The first fault found, with its place and its fix. One that comes from an item is placed in the item's text.
    pub fn load_wearing(source: Source, items: &[Item], settings: &[&str]) -> Result<Self, Diagnostic> {
        model_of(Texts::gather(source, items)?, settings)
    }

    /// The same model, wearing `items` too.
    ///
    /// # Errors
    /// If one does not fit, or defines a name that the model already has.
    pub fn wearing(&self, items: &[Item]) -> Result<Self, Diagnostic> {
        let mut texts = self.texts.clone();
        texts.equipped.extend_from_slice(items);
        Self::resolve(texts, self.settings.clone())
    }

    /// The same model with `expression` as the value of one param. Params that read it follow.
    ///
    /// # Errors
    /// If there is no such param, or the model is not valid with that value.
    pub fn with_param(&self, name: &str, expression: &str) -> Result<Self, Diagnostic> {
        self.with_settings([format!("{name}={expression}")])
    }

    /// The same model with several params changed at once.
    ///
    /// # Errors
    /// If there is no such param, or the model is not valid with those values.
    pub fn with_values(&self, values: &[(&str, f64)]) -> Result<Self, Diagnostic> {
        self.with_settings(values.iter().map(|(name, value)| format!("{name}={value:?}")))
    }

    /// The same model, in which `buff` has so many `stacks` at the pull.
    ///
    /// # Errors
    /// If there is no such buff, or that is past its cap.
    pub fn with_start(&self, buff: &str, stacks: u32) -> Result<Self, Diagnostic> {
        with_starts(self, &[format!("{buff}={stacks}")])
    }

    fn with_settings(&self, settings: impl IntoIterator<Item = String>) -> Result<Self, Diagnostic> {
        let added = settings.into_iter().map(|setting| Source::new("param", &setting));
        Self::resolve(self.texts.clone(), self.settings.iter().cloned().chain(added).collect())
    }

    fn resolve(texts: Texts, settings: Vec<Source>) -> Result<Self, Diagnostic> {
        let resolved = resolve(&texts, &settings, None, &|_| true)?;
        Ok(Self { margins: Margins::of(&resolved)?, resolved, texts, settings })
    }

    /// Its `name`, or else the stem of its source's name.
    pub fn name(&self) -> &str {
        self.resolved.name.as_deref().or_else(|| self.source().stem()).unwrap_or("model")
    }

    /// Its `about`.
    pub fn about(&self) -> Option<&str> {
        self.resolved.about.as_deref()
    }

    /// What its `labels` call the param of this `name`, or else that name.
    pub fn label<'a>(&'a self, name: &'a str) -> &'a str {
        self.resolved.labels.get(name).map_or(name, String::as_str)
    }

    /// The text that it was read from.
    pub fn source(&self) -> &Source {
        &self.texts.model
    }

    /// Seconds between instants. NaN if the model [has triggers](Self::has_triggers), and so no tick.
    pub fn tick(&self) -> f64 {
        self.resolved.rules.tick().map_or(f64::NAN, |tick| tick.seconds)
    }

    /// Whether it has `triggers` in place of a `tick`.
    pub fn has_triggers(&self) -> bool {
        self.resolved.rules.tick().is_none()
    }

    /// Whether this is a model of pulls or tries: it has a tick of 1, and nothing in it is timed. Its waits are then
    /// better read as counts than as seconds.
    pub fn counts_tries(&self) -> bool {
        let rules = &self.resolved.rules;
        let is_untimed = |proc: &Proc<f64>| {
            proc.is_ready_within(0.0) && proc.pull_cooldown.ticks == 0.0 && !proc.roll.is_per_minute()
        };
        self.tick() == 1.0
            && rules.flows.is_empty()
            && rules.buffs.iter().all(|buff| buff.timer.is_none())
            && rules.procs.iter().all(is_untimed)
    }

    /// The name and value of each param, in the order written.
    pub fn params(&self) -> impl Iterator<Item = (&str, f64)> {
        let rules = &self.resolved.rules;
        rules.params.iter().zip(rules.param_values.iter().flatten()).map(|(param, &value)| (param.name.as_str(), value))
    }

    /// The value of one param.
    pub fn param(&self, name: &str) -> Option<f64> {
        self.params().find(|&(other, _)| other == name).map(|(_, value)| value)
    }

    /// The names of its buffs, in the order written.
    pub fn buff_names(&self) -> impl Iterator<Item = &str> {
        self.resolved.rules.buffs.iter().map(|buff| buff.name.as_str())
    }

    /// The name of each choice and the labels of its options, in the order written.
    pub fn choices(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.resolved.rules.choices.iter().map(|choice| (choice.name.as_str(), &choice.options[..]))
    }

    /// The names of its procs, in the order written.
    pub fn proc_names(&self) -> impl Iterator<Item = &str> {
        self.resolved.rules.procs.iter().map(|proc| proc.name.as_str())
    }

    /// The names of its triggers, in the order written.
    pub fn trigger_names(&self) -> impl Iterator<Item = &str> {
        self.resolved.rules.triggers().iter().map(|trigger| trigger.name.as_str())
    }

    /// The names of its gains: those of the buffs' effects, then those of the procs', and then those of its flows.
    pub fn gain_names(&self) -> impl Iterator<Item = &str> {
        self.resolved.rules.gains.iter().map(String::as_str)
    }

    /// What is legal but may not be what the author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.resolved.warnings
    }
}

/// The model of these `texts`, with `settings` as for [`Model::load`].
pub fn model_of(texts: Texts, settings: &[&str]) -> Result<Model, Diagnostic> {
    Model::resolve(texts, settings.iter().map(|setting| source_of_setting(Setting::Param, setting)).collect())
}

/// What a summary of `model` leaves out.
pub fn workings_of(model: &Model) -> &Workings {
    &model.resolved.workings
}

/// The items in the list of `model`. Each can be put back on it once it is off, but on no other model.
pub fn listed_items(model: &Model) -> Result<Vec<Item>, Diagnostic> {
    model.texts.listed_items()
}

/// `model` without the items at these `places` in its list.
pub fn without_items(model: &Model, places: &[usize]) -> Result<Model, Diagnostic> {
    Model::resolve(Texts { taken_off: places.to_vec(), ..model.texts.clone() }, model.settings.clone())
}

/// `model` without the items that were equipped, and without the settings and starts that were theirs. Each other
/// setting keeps its value, even if it read one of theirs.
pub fn without_equipped(model: &Model) -> Result<Model, Diagnostic> {
    let texts = Texts { equipped: Vec::new(), awaits_items: true, ..model.texts.clone() };
    let bare = Model::resolve(Texts { starts: Vec::new(), ..texts.clone() }, Vec::new())?;
    let name_of = |setting: &Source| setting.text().split('=').next().unwrap_or_default().trim().to_owned();
    let settings = model.settings.iter().map(name_of).filter_map(|name| {
        let value = match model.param(&name) {
            Some(value) => bare.param(&name).map(|_| value)?,
            None => model.tick(),
        };
        Some(Source::new("param", &format!("{name}={value:?}")))
    });
    let is_its_own = |start: &&Source| bare.buff_names().any(|buff| buff == name_of(start));
    let starts = model.texts.starts.iter().filter(is_its_own).cloned().collect();
    Model::resolve(Texts { starts, ..texts }, settings.collect())
}

/// `model` with more `starts`, each written `BUFF=EXPRESSION`.
pub fn with_starts(model: &Model, starts: &[String]) -> Result<Model, Diagnostic> {
    let mut texts = model.texts.clone();
    texts.starts.extend(starts.iter().map(|start| source_of_setting(Setting::Start, start)));
    Model::resolve(texts, model.settings.clone())
}

/// `model` with these expressions as the `rules` of its choices, in order.
pub fn with_rules<'a>(model: &Model, rules: impl IntoIterator<Item = &'a str>) -> Result<Model, Diagnostic> {
    let rules = rules.into_iter().map(|rule| Source::new("rule", rule)).collect();
    Model::resolve(Texts { rules, ..model.texts.clone() }, model.settings.clone())
}

/// All that `model` was read from.
pub fn texts_of(model: &Model) -> &Texts {
    &model.texts
}

/// The items of `model`, in order.
pub fn worn_items(model: &Model) -> &[WornItem] {
    &model.resolved.items
}

/// The `margin` of `model`, and those of its items.
pub fn margins_of(model: &Model) -> &Margins {
    &model.margins
}

/// What the model's file has for the param `name`, whatever has been set.
pub fn written_param<'a>(model: &'a Model, name: &str) -> Option<&'a Named> {
    model.resolved.written_params.iter().find(|param| param.name == name)
}

/// The rules in floating point.
pub fn rules_of(model: &Model) -> &Rules<f64> {
    &model.resolved.rules
}

/// The rules of a model in another arithmetic, such as fractions, from its decimal text.
pub fn rules_in<S: Number>(model: &Model) -> Result<Rules<S>, Diagnostic> {
    rules_keeping(model, &|_| true)
}

/// The rules in an arithmetic with symbols. A param that `is_kept`, by its index, is a symbol, and any other a number.
pub fn rules_keeping<S: Number>(model: &Model, is_kept: &dyn Fn(usize) -> bool) -> Result<Rules<S>, Diagnostic> {
    Ok(resolve(&model.texts, &model.settings, None, is_kept)?.rules)
}

/// The rules as they would be with another `tick`.
pub fn rules_at_tick(model: &Model, tick: f64) -> Result<Rules<f64>, Diagnostic> {
    Ok(resolve(&model.texts, &model.settings, Some(&Source::new("tick", &tick.to_string())), &|_| true)?.rules)
}
