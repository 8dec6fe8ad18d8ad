//! What each item of a model does to its wearer.

use super::scope::Scope;
use super::stats::Changes;
use crate::diagnostic::Diagnostic;
use crate::level::Levels;
use crate::number::Number;
use crate::reads::Reads;
use crate::rules::Rules;

/// What one item does to its wearer.
#[derive(Debug, Clone)]
pub struct WornItem {
    /// Its `name`, or else the stem of its file's.
    pub name: Option<String>,
    /// Its item level, whatever has set that.
    pub level: Option<f64>,
    /// The stats that it adds to or multiplies.
    pub stats: Vec<usize>,
    /// The names of those that it would change too, if the wearer had them.
    pub missing_stats: Vec<String>,
    /// The gains that it adds to.
    pub gains: Vec<usize>,
    /// The buffs, choices, procs and triggers that it defines.
    pub members: Reads,
}

impl WornItem {
    pub(super) fn new<S: Number>(scope: &Scope, changes: &Changes, rules: &Rules<S>) -> Result<Self, Diagnostic> {
        let mut stats = Vec::from_iter(changes.made.iter().filter_map(|change| scope.reported_stat(change.stat)));
        let gains = scope.piece.definitions.gains().concat();
        let mut gains: Vec<usize> = gains.into_iter().map(|gain| scope.gain(gain)).collect::<Result<_, _>>()?;
        for indices in [&mut stats, &mut gains] {
            indices.sort_unstable();
            indices.dedup();
        }
        Ok(Self {
            name: scope.piece.worn.as_ref().and_then(|worn| worn.name.clone()),
            level: level(scope, rules)?,
            stats,
            missing_stats: changes.left_out.clone(),
            gains,
            members: scope.members(),
        })
    }
}

fn level<S: Number>(scope: &Scope, rules: &Rules<S>) -> Result<Option<f64>, Diagnostic> {
    let Some(worn) = &scope.piece.worn else { return Ok(None) };
    let Some(levels) = Levels::of(scope.piece.source, worn.item)? else { return Ok(None) };
    let name = scope.piece.full_name(&levels.param);
    let mut params = rules.params.iter().zip(&rules.param_values);
    Ok(params.find(|(param, _)| param.name == name).and_then(|(_, value)| value.as_ref().ok()).map(S::approx))
}
