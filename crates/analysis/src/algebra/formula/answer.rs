//! A formula as the answer to a question: its lines, and where it holds.

use indexmap::IndexMap;
use itertools::Itertools;
use procchain_model::Model;
use procchain_model::internal::{rules_of, short};
use serde::Serialize;

use super::line::{Line, params_in};
use super::listing::listing;
use super::print::Notation;
use super::sym::Sym;

/// One figure of a model in terms of its params, exact or fitted.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Formula {
    /// The path of the figure, which the formula calls `value`. `None` for a whole closed form.
    pub metric: Option<String>,
    /// The params that must keep these values for the formula to hold.
    pub fixed: IndexMap<String, f64>,
    /// What it was fitted to. `None` if it is exact.
    pub fitted: Option<Fitted>,
    /// Reasons to take care with it. They are among its remarks too.
    pub warnings: Vec<String>,
    /// A line for each param, after those that it is defined by.
    pub(crate) params: Vec<Line>,
    /// Whether a fit's range leaves out the model's own value, so that its line has another.
    pub(crate) has_other_params: bool,
    pub(crate) lines: Vec<Line>,
    /// The same with short sums written term by term, which SymPy evaluates more reliably.
    pub(crate) lines_for_sympy: Option<Vec<Line>>,
    pub(crate) checks: Checks,
    /// What else a reader must know.
    pub(crate) notes: Vec<String>,
}

/// How far a fitted [`Formula`] can be trusted.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Fitted {
    /// The lowest and highest value of each param that may vary.
    pub ranges: IndexMap<String, [f64; 2]>,
    /// The worst miss within those, with a margin, measured at points that were not fitted. It covers an estimate's
    /// noise.
    pub worst_error: f64,
    /// Whether that can be taken to hold between the points too. It cannot where the metric jumps or bends sharply.
    pub is_bound: bool,
    /// How many terms the polynomial has.
    pub terms: usize,
    /// Whether the points were estimated.
    pub estimated: bool,
}

/// What must be true for a formula to hold, besides its fixed params.
#[derive(Debug, Clone, Default)]
pub(crate) struct Checks {
    /// Lines that only the conditions read.
    pub lines: Vec<Line>,
    /// Each is a comparison, with what it means.
    pub conditions: Vec<(Sym, String)>,
}

/// The remark on a formula that divides by chances.
pub(crate) const NOT_AT_THE_EDGE: &str = "It need not hold where a param takes a chance to exactly 0 or 1.";

/// The name of a formula's result.
pub(crate) const VALUE: &str = "value";

impl Formula {
    /// An exact one, with no params fixed.
    pub(crate) fn new(model: &Model, metric: Option<String>, lines: Vec<Line>) -> Self {
        Self {
            metric,
            fixed: IndexMap::new(),
            fitted: None,
            warnings: Vec::new(),
            params: param_lines(model),
            has_other_params: false,
            lines,
            lines_for_sympy: None,
            checks: Checks::default(),
            notes: Vec::new(),
        }
    }

    /// Its lines, with its remarks as comments, or in LaTeX as a paragraph.
    pub fn print(&self, notation: Notation) -> String {
        let lines = self.lines_for_sympy.as_ref().filter(|_| notation == Notation::Sympy).unwrap_or(&self.lines);
        let lines = Vec::from_iter(lines.iter().cloned().chain(self.worst_error_line()));
        let remarks = if self.metric.is_some() { self.remarks() } else { Vec::new() };
        listing(&lines, &remarks, notation)
    }

    /// What it is and where it holds, in sentences. The first says whether it is exact.
    pub fn remarks(&self) -> Vec<String> {
        let subject = self.metric.as_ref().map_or("the long run".to_owned(), |metric| format!("`{metric}`"));
        let mut remarks = vec![match &self.fitted {
            None => format!("An exact formula for {subject}."),
            Some(Fitted { ranges, worst_error, is_bound, estimated, .. }) => format!(
                "A fit to {}{subject}, not an exact formula: it holds only for {}, and {}.",
                if *estimated { "estimates of " } else { "" },
                ranges
                    .iter()
                    .map(|(name, [low, high])| format!("{name} from {} to {}", short(*low), short(*high)))
                    .join(" and "),
                match is_bound {
                    true => format!("there misses by at most {}", short(*worst_error)),
                    false => "nothing bounds how far it misses".to_owned(),
                }
            ),
        }];
        if !self.fixed.is_empty() {
            let values = self.fixed.iter().map(|(name, value)| format!("{name} = {}", short(*value))).join(", ");
            remarks.push(format!("Fixed, so that other values need a new formula: {values}."));
        }
        let read = params_in(&self.lines);
        let print = |sym| Notation::Text.print(sym);
        let derived =
            self.params.iter().filter(|line| line.value.number().is_none() && read.contains(&print(&line.name)));
        let derived = derived.map(|line| format!("{} = {}", print(&line.name), print(&line.value))).join(", ");
        remarks.extend((!derived.is_empty()).then(|| format!("The model defines {derived}.")));
        let warnings = self.warnings.iter().map(|warning| format!("Take care: {warning}."));
        remarks.into_iter().chain(self.notes.iter().cloned()).chain(warnings).collect()
    }

    pub(super) fn worst_error_line(&self) -> Option<Line> {
        let fitted = self.fitted.as_ref()?;
        let meaning = match fitted.is_bound {
            true => "the most that the fit misses by",
            false => "no bound: only twice the worst miss that was seen",
        };
        Some(Line::new("worst_error", Sym::of_float(fitted.worst_error), meaning))
    }
}

/// A param that reads others keeps its definition, and any other is its value.
fn param_lines(model: &Model) -> Vec<Line> {
    let rules = rules_of(model);
    let behind = |param: usize| rules.params_behind(vec![&rules.params[param].expr]).len();
    let line = |(param, (name, value)): (usize, (&str, f64))| {
        let definition =
            (behind(param) > 0).then(|| Sym::of(rules, &rules.params[param].expr, &0.into(), None)).flatten();
        let value = definition.unwrap_or_else(|| Sym::of_float(value));
        Line { name: Sym::Param(name.to_owned()), value, meaning: String::new() }
    };
    model.params().enumerate().sorted_by_cached_key(|&(param, _)| behind(param)).map(line).collect()
}
