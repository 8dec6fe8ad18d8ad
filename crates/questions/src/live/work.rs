//! What the user has typed and chosen.

use indexmap::IndexMap;
use procchain_model::internal::{Explain, error, param_places};
use procchain_model::{Diagnostic, Model, Source};
use serde::{Deserialize, Serialize};

use super::typed::plain;

/// The view that work opens with.
pub(super) const FIRST_VIEW: &str = "long-run";

#[derive(Clone, Deserialize, Serialize)]
#[serde(default)]
pub struct Work {
    pub item: Draft,
    /// The model to set beside it.
    pub rival: Option<Draft>,
    /// The `id` of the open view.
    pub view: String,
    pub form: Form,
}

impl Default for Work {
    fn default() -> Self {
        Self { item: Draft::default(), rival: None, view: FIRST_VIEW.to_owned(), form: Form::default() }
    }
}

/// A model as it is being edited.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Draft {
    /// The stem of its file.
    pub name: String,
    pub text: String,
    /// An expression for some params. One for a param that the text no longer has is passed over.
    pub settings: IndexMap<String, String>,
    /// What the text had for those params when they were set. Only the page reads it.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub written: IndexMap<String, String>,
    /// Whether it came by a link, and so may be someone else's. Only the page reads it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_from_link: bool,
}

/// Each field as it was typed.
#[derive(Clone, Default, Deserialize, Serialize)]
#[serde(default)]
pub struct Form {
    /// A fight's length, and what was seen in it.
    pub length: String,
    pub observed: String,
    /// The goal: a condition, or else a count of a proc.
    pub goal: String,
    pub proc: String,
    pub count: String,
    pub within: String,
    pub budget: String,
    /// More levels for the quantiles of a fight or a goal.
    pub quantiles: String,
    /// How many instants have passed.
    pub instants: String,
    /// What a sweep varies, and what it plots.
    pub param: String,
    pub from: String,
    pub to: String,
    pub metric: String,
    /// `fight` where that is over a fight, and not the long run.
    pub over: String,
    /// The metric that decides between two models, `lowest` if that is the best, and a param to vary in both.
    pub contest: String,
    pub best: String,
    pub across: String,
    /// The range of that param.
    pub across_from: String,
    pub across_to: String,
    /// The tags of the items to rank, and how many each row wears.
    pub tags: String,
    pub take: String,
    /// `all` to rank every version of those.
    pub levels: String,
    /// The built-in trinkets that the user has, parted by spaces. Each may have its level, as in `bad-juju@530`.
    pub bags: String,
    /// A count to find a rate from: how many procs, in how many steps if not in a fight's length, and in how many
    /// fights.
    pub seen: String,
    pub steps: String,
    pub fights: String,
    /// The proc that was counted, and the param to find.
    pub counted: String,
    pub unknown: String,
    /// The range to look for it in.
    pub least: String,
    pub most: String,
    /// `numbers` for a matrix without symbols.
    pub entries: String,
    /// The metric to have a formula for, and `fit` for a fitted one even where there is an exact one.
    pub figure: String,
    pub kind: String,
    /// The param of a fit, and its range.
    pub fitted: String,
    pub low: String,
    pub high: String,
    /// The metric to play for, and `lowest` if that is the best.
    pub aim: String,
    pub seek: String,
    /// The stacks to start with, such as `star=17`, and the history since.
    pub stand: String,
    pub taps: String,
}

impl Draft {
    pub fn source(&self) -> Source {
        Source::new(format!("{}.ron", self.name), &self.text)
    }

    /// The model as its text has it.
    pub(super) fn as_written(&self) -> Result<Model, Diagnostic> {
        Model::load(self.source(), &[])
    }

    pub(super) fn load(&self) -> Result<Model, Diagnostic> {
        self.load_over(&IndexMap::new())
    }

    /// With the `shared` settings too, where it has none of its own.
    pub(super) fn load_over(&self, shared: &IndexMap<String, String>) -> Result<Model, Diagnostic> {
        let written = self.as_written()?;
        // A character sheet shows haste as 28.2%, which would be taken for a rating of 0.282.
        if let Some((name, _)) =
            self.settings.iter().find(|(name, typed)| is_total(name, &written) && typed.contains('%'))
        {
            return Err(error(format!("“{}” is a rating or an amount, not a percentage", written.label(name)))
                .help("give the total on your gear"));
        }
        let setting =
            |(name, _): (&str, f64)| Some(format!("{name}={}", plain(self.settings.get(name).or(shared.get(name))?)));
        let settings: Vec<String> = written.params().filter_map(setting).collect();
        Model::load(self.source(), &Vec::from_iter(settings.iter().map(String::as_str)))
    }

    /// Its text with the settings written in, so that the file alone gives the same answers.
    pub fn to_ron(&self) -> String {
        let source = self.source();
        let mut text = source.text().to_owned();
        // A broken model can still be saved. In a sound one no setting holds a quote.
        let Ok(model) = self.load() else { return text };
        for ((name, _), place) in model.params().zip(param_places(&source)).collect::<Vec<_>>().into_iter().rev() {
            if let Some(setting) = self.settings.get(name) {
                text.replace_range(place, &format!("\"{}\"", plain(setting.trim())));
            }
        }
        text
    }
}

/// A total on gear that is under this is likelier to be a percentage from the character sheet.
pub(super) const LEAST_TOTAL: f64 = 100.0;

/// Whether the param of this `name` is the DPS of a wearer, which is as `written`, or a total on its gear.
pub(super) fn is_total(name: &str, written: &Model) -> bool {
    (name.starts_with("gear_") || name == "dps") && written.param(name).is_some_and(|total| total >= LEAST_TOTAL)
}

/// What `parse` makes of a field called `label`, or `None` if it is blank.
pub(super) fn field<T>(
    label: &str,
    text: &str,
    parse: impl Fn(&str) -> Result<T, String>,
) -> Result<Option<T>, Diagnostic> {
    let refusal = |fault| error(format!("the {label} cannot be `{text}`")).help(fault);
    Some(text.trim()).filter(|text| !text.is_empty()).map(|text| parse(&plain(text))).transpose().map_err(refusal)
}
