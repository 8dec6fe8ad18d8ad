//! A model's *workings*: the buffs, procs and stats that are only steps on the way to its figures. A summary for people
//! leaves them out.

/// Those that a model lists, and any whose name starts with `_`.
#[derive(Debug, Clone, Default)]
pub struct Workings {
    pub(crate) listed: Vec<String>,
}

impl Workings {
    /// Whether `name` is one.
    pub fn has(&self, name: &str) -> bool {
        name.starts_with('_') || self.listed.iter().any(|listed| listed == name)
    }

    /// The names in the map `all` that are not.
    pub fn others_in<'a, T>(&self, all: impl IntoIterator<Item = (&'a String, T)>) -> impl Iterator<Item = &'a String> {
        all.into_iter().map(|(name, _)| name).filter(|name| !self.has(name))
    }
}
