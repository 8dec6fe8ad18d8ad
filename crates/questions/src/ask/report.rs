//! One page with the answer to each question that suits a model, or a bare chain.

use clap::Args;
use procchain_analysis::internal::sample_fight;
use procchain_analysis::{Analysis, Error, Model, Notation, Options, WhenToEstimate};
use procchain_model::internal::{Explain, Mention, Referral, Setting, error, workings_of};
use procchain_model::remedy;
use procchain_render::report::Report;
use procchain_render::report::bare::ChainReport;

use crate::bare::{NamedChain, Subject, for_a_model};
use crate::estimating::is_forced;
use crate::numbers::parse_length;
use crate::pictured;

/// The seconds of a fight whose length nobody gave.
pub const DEFAULT_LENGTH: f64 = 300.0;

const MAX_MIXING_STATES: usize = 100_000;

#[derive(Args, Default)]
pub struct Question {
    /// The length of the fight that it shows: 330, 5:30 or 5m [default: 300]
    #[arg(long, value_name = "L", value_parser = parse_length, allow_negative_numbers = true)]
    pub length: Option<f64>,
}

impl Question {
    /// The page.
    pub fn ask(&self, model: &Model, options: &Options) -> Result<String, Error> {
        Ok(self.answers(model, options)?.into_page())
    }

    /// A question that is past a limit is estimated, or else left out with the reason unless the user asked for it.
    pub(crate) fn answers<'a>(&self, model: &'a Model, options: &'a Options) -> Result<Report<'a>, Error> {
        let with = |options: &Options| Analysis::of(model).with(options);
        let long_run = with(options).long_run()?;
        let fight_length = self.length.unwrap_or(DEFAULT_LENGTH);
        let fight = match with(&without_delay(options)).fight(fight_length) {
            Err(fault) if self.length.is_some() => return Err(fault),
            fight => fight,
        };
        let comparison = with(&options.clone().hurried()).compare().or_else(|_| with(options).compare())?;
        if !comparison.agree {
            let report = error("the methods disagree, so no report was written");
            return Err(Error::NoAnswer(report.help(remedy![Referral::Compare, " shows how"])));
        }
        let for_each_proc = with(&without_delay(options).shared_among(model.proc_names().count()));
        let mut for_mixing = options.clone().hurried();
        for_mixing.builder.max_states = options.builder.max_states.min(MAX_MIXING_STATES);
        let has_matrix = !model.has_triggers();
        Ok(Report {
            model,
            goal: None,
            long_run,
            fight_length,
            fight,
            sample: sample_fight(model, fight_length, options.estimates.seed)?,
            gaps: model
                .proc_names()
                .filter(|proc| !workings_of(model).has(proc))
                .map(|proc| for_each_proc.gaps(proc))
                .collect(),
            comparison,
            formula: with(options).formula(Notation::Text).ok(),
            mixing: has_matrix.then(|| with(&for_mixing).mixing(None)),
            chains: has_matrix.then(|| Box::new(pictured::chains(model, options)) as _),
        })
    }

    /// The page about either kind of `subject`.
    pub fn of_subject(&self, subject: &Subject, options: &Options) -> Result<String, Error> {
        match subject {
            Subject::Chain(named) => Ok(self.of_chain(named, options)?.to_page()),
            _ => self.ask(subject.model()?, options),
        }
    }

    pub fn of_chain<'a>(&self, named: &'a NamedChain, options: &Options) -> Result<ChainReport<'a>, Error> {
        if self.length.is_some() {
            return Err(for_a_model(Mention::Setting(Setting::Length)));
        }
        if is_forced(options) {
            return Err(for_a_model(Setting::Method.to("estimate")));
        }
        // The page shows the moves themselves.
        named.check_one_way()?;
        let chain = named.chain();
        let quickly = Analysis::of(chain).with(&options.clone().hurried());
        let is_end = |&state: &usize| matches!(chain.matrix.moves_from(state)[..], [(to, _)] if to == state);
        let ends = Some(Vec::from_iter((0..chain.matrix.states()).filter(is_end))).filter(|ends| !ends.is_empty());
        Ok(ChainReport {
            name: &named.name,
            chain,
            warnings: &named.file.warnings,
            long_run: Analysis::of(chain).with(options).long_run()?,
            ends: ends.and_then(|ends| quickly.until_from_each(&ends).ok().map(|ways| (ends, ways))),
            mixing: quickly.mixing(None),
        })
    }
}

/// For the exact answer if that takes only some seconds, and else an estimate.
fn without_delay(options: &Options) -> Options {
    let mut options = options.clone().hurried();
    if options.estimates.when == WhenToEstimate::WithTriggers {
        options.estimates.when = WhenToEstimate::IfNeeded;
    }
    options
}
