//! One self-contained page about a model.

use procchain_analysis::internal::SampleFight;
use procchain_analysis::{Comparison, Error, Gaps, Mixing, Model, Results};
use procchain_model::internal::short;

use super::outline::Outline;
use super::pictures::{self, Pictured};
use super::{answers, html, texts};
use crate::text::{self, comparison};

/// The answers that a page shows. One that is an error is left out, with the reason.
pub struct Report<'a> {
    pub model: &'a Model,
    /// A goal in words, and the way to it as HTML.
    pub goal: Option<[String; 2]>,
    pub long_run: Results,
    pub fight_length: f64,
    pub fight: Result<Results, Error>,
    pub sample: SampleFight,
    /// For each proc.
    pub gaps: Vec<Result<Gaps, Error>>,
    pub comparison: Comparison,
    pub formula: Option<String>,
    /// `None` for a model with triggers, which has no matrix.
    pub mixing: Option<Result<Mixing, Error>>,
    /// `None` for a model with triggers.
    pub chains: Option<Box<dyn Iterator<Item = Pictured> + 'a>>,
}

impl Report<'_> {
    pub fn into_page(self) -> String {
        let model = self.model;
        let long_run = &self.long_run;
        let outline = Outline::of(model);
        let fight =
            self.fight.as_ref().map_or_else(left_out, |fight| answers::fight(fight, &long_run.averages, &outline))
                + &html::pictures(pictures::sample(&self.sample));
        let mixing = self.mixing.as_ref().map(|found| match found {
            Ok(found) => pictures::mixing(found, Some(model.tick())),
            Err(_) => html::aside("Left out: the chain of the whole model is too large for a report."),
        });
        let is_exact = long_run.estimate.is_none();
        let method = html::paragraph(&text::method_line(long_run))
            + &self.chains.map(|chains| pictures::chains(model, chains)).unwrap_or_default();
        let sections = [
            self.goal.map(|[goal, way]| html::section(&format!("Until {goal}"), &way)).unwrap_or_default(),
            html::section("In the long run", &answers::long_run(long_run, &outline)),
            html::section(&format!("In a fight of {} s", short(self.fight_length)), &fight),
            html::section("Time between procs", &gaps_section(&self.gaps, model.counts_tries())),
            html::section(
                if is_exact { "Analytic against numeric" } else { "Checks" },
                &comparison_section(&self.comparison),
            ),
            html::section("How fast the start is forgotten", &mixing.unwrap_or_default()),
            html::section("The formula", &self.formula.as_deref().map(html::code).unwrap_or_default()),
            html::section(if is_exact && long_run.chain.states > 0 { "The chain" } else { "The method" }, &method),
            html::section("The model", &texts::of_model(model)),
        ];
        let about = model.about().map(html::paragraph).unwrap_or_default();
        let settings = html::aside(&text::settings(model.params(), model.tick()));
        let warnings = html::warnings(model.warnings().iter().map(|warning| warning.message()));
        html::page(model.name(), &(about + &settings + &warnings), &sections.concat())
    }
}

fn left_out(fault: &Error) -> String {
    html::aside(&format!("Left out: {}.", fault.diagnostic().message()))
}

fn gaps_section(all: &[Result<Gaps, Error>], counts_tries: bool) -> String {
    let mut charts = Vec::new();
    let mut notes = String::new();
    for gaps in all {
        match gaps {
            Ok(gaps) => match &gaps.between.reason {
                None => charts.push(pictures::gaps(gaps, counts_tries)),
                Some(reason) => notes += &html::aside(&format!("{}: {reason}.", gaps.proc)),
            },
            Err(fault) => notes += &left_out(fault),
        }
    }
    html::pictures(charts) + &notes
}

fn comparison_section(compared: &Comparison) -> String {
    let folk = comparison::approximations(compared).map(|table| {
        html::paragraph("The usual approximations, where λ is the nominal proc rate times the duration:")
            + &html::table(&table)
    });
    let left_out: String = comparison::left_out(compared).map(|line| html::aside(&line)).collect();
    html::paragraph(comparison::verdict(compared))
        + &html::table(&comparison::methods(compared, false))
        + &folk.unwrap_or_default()
        + &left_out
}
