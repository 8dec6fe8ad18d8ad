//! What would mend a fault, as data.
//!
//! A library cannot know whether its user types flags, passes keywords or moves sliders. So a *remedy* is a sentence in
//! which each setting or question is only *mentioned*, and each front end supplies its own *terms* for those. One that
//! lacks the setting leaves the whole sentence out, so each alternative should be a remedy of its own.

/// Something that a user can choose, beside the model.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is described in `names`")]
pub enum Setting {
    Param,
    Equip,
    Weights,
    Tag,
    Take,
    Metric,
    MaxStates,
    Method,
    Estimate,
    TimeLimit,
    Tolerance,
    MaxIterations,
    Exact,
    Distribution,
    Length,
    NoCounts,
    Goal,
    Proc,
    Within,
    Budget,
    Steps,
    Fights,
    Vary,
    Lowest,
    Seconds,
    Layout,
    Symbolic,
    Format,
    Start,
    AllClasses,
    State,
    Label,
    Stochastic,
    Normalise,
    Deadlocks,
    Counts,
    Sheet,
    Rows,
    Target,
}

impl Setting {
    /// Its key, and how it is put where no front end has a term for it.
    fn names(self) -> [&'static str; 2] {
        match self {
            Self::Param => ["set", "another value for a param"],
            Self::Equip => ["equip", "an item to wear"],
            Self::Weights => ["weights", "stat weights"],
            Self::Tag => ["tag", "a tag"],
            Self::Take => ["take", "the number of items in a row"],
            Self::Metric => ["metric", "the metric"],
            Self::MaxStates => ["max_states", "the limit on states"],
            Self::Method => ["method", "the method"],
            Self::Estimate => ["estimate", "the option to estimate"],
            Self::TimeLimit => ["time_limit", "the time limit"],
            Self::Tolerance => ["tolerance", "the tolerance"],
            Self::MaxIterations => ["max_iterations", "the limit on iterations"],
            Self::Exact => ["exact", "fractions"],
            Self::Distribution => ["distribution", "the distribution over states"],
            Self::Length => ["length", "the length of the fight"],
            Self::NoCounts => ["no_counts", "the option to skip counts"],
            Self::Goal => ["goal", "a condition"],
            Self::Proc => ["proc", "the proc"],
            Self::Within => ["within", "the limit on steps"],
            Self::Budget => ["budget", "the budget"],
            Self::Steps => ["steps", "the number of hits"],
            Self::Fights => ["fights", "the number of fights"],
            Self::Vary => ["vary", "what is varied"],
            Self::Lowest => ["lowest", "the option for the lowest"],
            Self::Seconds => ["seconds", "the seconds to simulate"],
            Self::Layout => ["layout", "the layout"],
            Self::Symbolic => ["symbolic", "symbols"],
            Self::Format => ["format", "the format"],
            Self::Start => ["start", "the start"],
            Self::AllClasses => ["all_classes", "the long run of every closed class"],
            Self::State => ["state", "a state"],
            Self::Label => ["label", "a label"],
            Self::Stochastic => ["stochastic", "sums of 1 in"],
            Self::Normalise => ["normalise", "the option to rescale"],
            Self::Deadlocks => ["deadlocks", "deadlocks set to"],
            Self::Counts => ["counts", "the option for counts"],
            Self::Sheet => ["sheet", "the choice of a sheet"],
            Self::Target => ["target", "the target"],
            Self::Rows => ["rows", "the sheet of params"],
        }
    }

    /// The name of the field that holds it in a question, from which flags and keywords are made.
    pub fn key(self) -> &'static str {
        self.names()[0]
    }

    /// This setting with one of its values.
    pub fn to(self, value: impl Into<String>) -> Mention {
        Mention::Choice(self, value.into())
    }
}

/// Another question that would help.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Referral {
    /// The long run.
    LongRun,
    /// One fight.
    Fight,
    /// Every method side by side.
    Compare,
    /// A plain simulation.
    Simulate,
    /// The best play.
    Best,
    /// The list of built-in models.
    Models,
    /// The list of built-in items.
    Items,
    /// The text of the built-in model `simple`.
    Example,
}

/// What a front end has a term for.
#[derive(Debug, Clone, PartialEq)]
pub enum Mention {
    /// A setting.
    Setting(Setting),
    /// A setting with a value.
    Choice(Setting, String),
    /// A question.
    Referral(Referral),
    /// The long run of a built-in model with an item on it.
    Wearing {
        /// The model's name.
        wearer: String,
        /// The item's name, or the path of its file.
        item: String,
    },
}

/// How one front end speaks of settings and questions.
pub trait Terms {
    /// A noun phrase for `mention`, or `None` if the user has no such thing here.
    fn term(&self, mention: &Mention) -> Option<String>;
}

/// Everyday words, for a program that calls the libraries itself.
pub struct PlainWords;

impl Terms for PlainWords {
    fn term(&self, mention: &Mention) -> Option<String> {
        Some(match mention {
            Mention::Setting(setting) => setting.names()[1].to_owned(),
            Mention::Choice(Setting::Param, assignment) => format!("`{assignment}`"),
            Mention::Choice(setting, value) => format!("{} `{value}`", setting.names()[1]),
            Mention::Referral(Referral::LongRun) => "the long run".to_owned(),
            Mention::Referral(Referral::Fight) => "one fight".to_owned(),
            Mention::Referral(Referral::Best) => "the best play".to_owned(),
            Mention::Referral(Referral::Compare) => "a comparison of methods".to_owned(),
            Mention::Referral(Referral::Simulate) => "a simulation".to_owned(),
            Mention::Referral(Referral::Models | Referral::Items | Referral::Example) => "the manual".to_owned(),
            Mention::Wearing { wearer, item } => format!("`{wearer}` with `{item}` among its `items`"),
        })
    }
}

#[derive(Debug, Clone, PartialEq)]
enum Piece {
    Text(String),
    Mention(Mention),
}

/// One thing that the user could do. The macro `remedy!` writes one.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Remedy(Vec<Piece>);

impl Remedy {
    /// This, and then `more`.
    #[must_use]
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    /// The sentence, or `None` if `terms` lack something that it mentions.
    pub fn in_terms(&self, terms: &dyn Terms) -> Option<String> {
        let word = |piece: &Piece| match piece {
            Piece::Text(text) => Some(text.clone()),
            Piece::Mention(mention) => terms.term(mention),
        };
        self.0.iter().map(word).collect()
    }
}

/// A remedy from its pieces in order, as in `remedy!["raise ", Setting::MaxStates]`. Not part of the stable API.
#[doc(hidden)]
#[macro_export]
macro_rules! remedy {
    ($($piece:expr),+ $(,)?) => {
        $crate::internal::Remedy::default()$(.then($piece))+
    };
}

impl From<String> for Remedy {
    fn from(text: String) -> Self {
        Self(vec![Piece::Text(text)])
    }
}

impl From<&str> for Remedy {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<Mention> for Remedy {
    fn from(mention: Mention) -> Self {
        Self(vec![Piece::Mention(mention)])
    }
}

impl From<Setting> for Remedy {
    fn from(setting: Setting) -> Self {
        Mention::Setting(setting).into()
    }
}

impl From<Referral> for Remedy {
    fn from(referral: Referral) -> Self {
        Mention::Referral(referral).into()
    }
}
