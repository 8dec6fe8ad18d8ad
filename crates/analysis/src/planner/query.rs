//! All that some metrics need to be asked, for code that only wants their figures.
//!
//! The *base* of a model is that model without the items that were equipped. A *worth* is a figure less that of the base.

use procchain_model::Model;
use procchain_model::internal::{rules_of, texts_of, without_equipped};

use super::any_question::{Answer, Question};
use super::attempt::{Attempt, why_never_tried};
use super::response::{Base, Response};
use crate::common::error::Error;
use crate::common::frame::{Frame, Horizon};
use crate::common::options::Options;
use crate::common::quantile::QuantileLevel;
use crate::exact;
use crate::results::figure::{Metric, Topic};

/// A variant of the seed that no point or row has, so that the errors of a model and of its base are independent.
const SEED_OF_BASE: usize = 1 << 29;

#[derive(Clone)]
pub(crate) struct Query {
    question: Question,
    /// Those of the quantiles among the metrics.
    levels: Vec<QuantileLevel>,
    /// Whether a worth is among them.
    needs_base: bool,
}

impl From<Question> for Query {
    fn from(question: Question) -> Self {
        Self { question, levels: Vec::new(), needs_base: false }
    }
}

impl Query {
    /// The fewest that answer `metrics`. Each part of `frame` must bear on one, or the user has misunderstood it.
    pub fn all_for(metrics: &[Metric], frame: &Frame) -> Result<Vec<Self>, Error> {
        let query = |question: Question| {
            let own = || metrics.iter().filter(|metric| question.answers(metric));
            Self {
                levels: own().filter_map(|metric| metric.level).collect(),
                needs_base: own().any(|metric| metric.is_worth),
                question,
            }
        };
        Ok(Question::all_for(metrics, frame)?.into_iter().map(query).collect())
    }

    /// The metric at `path`, and the query that answers it.
    pub fn for_path(model: &Model, frame: &Frame, path: &str) -> Result<(Metric, Self), Error> {
        frame.refuse_range()?;
        if let Horizon::Fight(length) = frame.horizon() {
            exact::fight::length_in_ticks(length, rules_of(model))?;
        }
        let metric = Metric::parse(model, frame, path)?;
        let query = Self::all_for(std::slice::from_ref(&metric), frame)?.remove(0);
        Ok((metric, query))
    }

    /// Whether one estimate can give all of `metrics` over a range of fights, where each fight would need its own.
    pub fn can_pool(model: &Model, metrics: &[Metric], options: &Options) -> bool {
        let is_linear =
            |metric: &Metric| metric.quantity.topic() != Topic::Averages || metric.quantity.is_average_over_time();
        why_never_tried(model, options).is_some() && metrics.iter().all(is_linear)
    }

    /// Whether `metric` is read from its response.
    pub fn answers(&self, metric: &Metric) -> bool {
        self.question.answers(metric)
    }

    /// The same query over another `horizon`, if it has one.
    pub fn over(&self, horizon: Horizon) -> Self {
        Self { question: self.question.over(horizon), ..self.clone() }
    }

    /// The same query, for a caller that hands on the whole way to its goal.
    pub fn with_whole_way(self) -> Self {
        Self { question: self.question.with_whole_way(), ..self }
    }

    /// The exact response, or a refusal.
    pub fn exactly(&self, model: &Model, options: &Options) -> Result<Response, Error> {
        let options = &self.with_levels(options);
        let answer = self.question.exactly(model, options)?;
        self.respond(answer, model, |base| self.question.exactly(base, options))
    }

    /// A base has less in it than its model, so where that is exact, it is answered at once.
    pub fn attempt(&self, model: &Model, options: &Options) -> Result<Attempt<Response>, Error> {
        let options = &self.with_levels(options);
        Ok(match self.question.attempt(model, options)? {
            Attempt::Exact(answer) => {
                Attempt::Exact(self.respond(answer, model, |base| self.answer_of_base(base, options))?)
            }
            Attempt::NeedsEstimate(shortfall) => Attempt::NeedsEstimate(shortfall),
        })
    }

    /// The response of an `attempt`, or else the estimate that it needs.
    pub fn finish(&self, model: &Model, attempt: Attempt<Response>, options: &Options) -> Result<Response, Error> {
        let shortfall = match attempt {
            Attempt::Exact(response) => return Ok(response),
            Attempt::NeedsEstimate(shortfall) => shortfall,
        };
        let options = &self.with_levels(options);
        let answer = self.question.finish(model, Attempt::NeedsEstimate(shortfall), options)?;
        self.respond(answer, model, |base| self.answer_of_base(base, options))
    }

    /// The exact response, or else an estimate if the options allow one.
    pub fn answer(&self, model: &Model, options: &Options) -> Result<Response, Error> {
        self.finish(model, self.attempt(model, options)?, options)
    }

    fn with_levels(&self, options: &Options) -> Options {
        Options { quantiles: options.levels(&self.levels), ..options.clone() }
    }

    fn answer_of_base(&self, base: &Model, options: &Options) -> Result<Answer, Error> {
        self.question.answer(base, &options.reseeded(SEED_OF_BASE))
    }

    fn respond(
        &self,
        answer: Answer,
        model: &Model,
        ask: impl FnOnce(&Model) -> Result<Answer, Error>,
    ) -> Result<Response, Error> {
        let base = || -> Result<Base, Error> {
            let base = without_equipped(model)?;
            let gains = base.gain_names().map(str::to_owned).collect();
            Ok(Base { answer: ask(&base)?, gains, is_the_model: texts_of(model).equipped.is_empty() })
        };
        let base = self
            .needs_base
            .then(base)
            .transpose()
            .map_err(|fault| fault.note("without the items that were equipped"))?;
        Ok(Response { answer, base })
    }
}
