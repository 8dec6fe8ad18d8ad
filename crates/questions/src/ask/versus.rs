//! Which of several models is best.

use clap::Args;
use procchain_analysis::internal::{Unit, can_vary};
use procchain_analysis::{Analysis, Axis, Contest, Error, Model, Options, Standing, Versus};
use procchain_model::internal::{Explain, Remedy, Setting, error};
use procchain_model::remedy;
use procchain_render::records::{self, Records};
use procchain_render::text::versus::Scoreboard;
use procchain_render::{report, svg, text, workbook};
use serde_json::{Value, json};

use crate::answer::{Answer, cautions};
use crate::framing::FrameFlags;
use crate::slips;

#[derive(Args)]
pub struct Question {
    /// A path into the JSON results that every model has, `gaps.PROC.…` or `until.…`
    #[arg(long, value_name = "M")]
    pub metric: String,

    /// The lowest value is the best, not the highest
    #[arg(long)]
    pub lowest: bool,

    /// A param, `tick` or `length`, and its values
    #[arg(long, value_name = "NAME=FROM:TO:STEP|NAME=A,B,C")]
    pub vary: Option<String>,

    /// The index of a model in which that is not varied.
    #[arg(skip)]
    pub held: Option<usize>,

    #[command(flatten)]
    pub framing: FrameFlags,
}

pub struct VersusAnswer<'a> {
    models: &'a [Model],
    names: Vec<String>,
    contest: Contest,
    found: Versus,
}

/// Refuses, before any work, so many `models` that they could not be plotted.
pub fn check_plot(models: usize) -> Result<(), Error> {
    if models > svg::MAX_SERIES {
        return Err(error(format!("a plot holds at most {} models", svg::MAX_SERIES))
            .help(remedy!["use ", Setting::Format.to("csv")])
            .into());
    }
    Ok(())
}

/// For each of `models`, those of `settings` whose param it has. Some model must have each.
pub fn share_settings<'a>(models: &[Model], settings: &'a [String]) -> Result<Vec<Vec<&'a str>>, Error> {
    let applies =
        |setting: &str, model: &Model| setting.split_once('=').is_none_or(|(name, _)| can_vary(model, name.trim()));
    if let Some(unused) = settings.iter().find(|setting| !models.iter().any(|model| applies(setting, model))) {
        return Err(error(format!("none of the models has the param of `{unused}`"))
            .help("check its name, or leave it out")
            .into());
    }
    let own = |model| settings.iter().map(String::as_str).filter(|setting| applies(setting, model)).collect();
    Ok(models.iter().map(own).collect())
}

impl Question {
    /// Copies of one file keep its name, so those are told apart by their `labels`.
    pub fn ask<'a>(
        &self,
        models: &'a [Model],
        labels: &[String],
        options: &Options,
    ) -> Result<VersusAnswer<'a>, Error> {
        let mut contest = Contest::new(&self.metric);
        contest.lowest = self.lowest;
        contest.held = self.held;
        contest.frame = self.framing.frame();
        contest.axis = self.vary.as_deref().map(Axis::parse).transpose()?;
        let is_shared = |model: &Model| models.iter().filter(|other| other.name() == model.name()).count() > 1;
        let name =
            |(model, label): (&Model, &String)| text::one_line(if is_shared(model) { label } else { model.name() });
        let names = models.iter().zip(labels).map(name).collect();
        let mut found = Analysis::of(models).with(options).versus(&contest)?;
        found.warnings.extend(self.vary.iter().flat_map(|axis| slips::of_axis(axis, &Vec::from_iter(models))));
        Ok(VersusAnswer { models, names, found, contest })
    }
}

impl VersusAnswer<'_> {
    pub fn board(&self) -> Scoreboard<'_> {
        Scoreboard {
            names: &self.names,
            contest: &self.contest,
            found: &self.found,
            label: &self.contest.metric,
            unit: Unit::Plain,
            axis_label: None,
        }
    }
}

impl Answer for VersusAnswer<'_> {
    fn to_json(&self) -> Value {
        to_json(&self.board())
    }

    fn to_text(&self) -> String {
        self.board().to_text()
    }

    fn to_records(&self) -> Result<Records, Error> {
        Ok(records::of_versus(&self.board()))
    }

    fn to_page(&self) -> Result<String, Error> {
        Ok(report::versus::page(&self.board(), self.models))
    }

    fn to_xlsx(&self) -> Result<Vec<u8>, Error> {
        workbook::of_versus(&self.board(), [self.board().question()].into_iter().chain(cautions(self)).collect())
    }

    fn to_svg(&self) -> Result<String, Error> {
        Ok(svg::document(&self.board().question(), &[svg::plots::versus(&self.board())]))
    }

    fn warnings(&self) -> Vec<String> {
        self.found.warnings.clone()
    }

    fn remedies(&self) -> Vec<Remedy> {
        self.found.remedies.clone()
    }
}

/// `None` where no model has a value.
fn best(row: &Standing) -> Option<usize> {
    Some(row.best).filter(|&best| !row.values[best].is_nan())
}

fn to_json(board: &Scoreboard) -> Value {
    let rows = &board.found.rows;
    let crossovers = &board.found.crossovers;
    let mut answer = json!({"schema": 1, "metric": board.contest.metric});
    let errors = if let Some(axis) = board.axis() {
        answer["models"] = board.names.iter().map(|name| json!({"model": name})).collect();
        answer["rows"] = rows
            .iter()
            .map(|row| json!({"params": {axis: row.at}, "values": row.values, "best": best(row), "tied": row.is_tied}))
            .collect();
        answer["crossovers"] = crossovers.iter().map(|crossover| crossover.at).collect();
        answer["changes"] = crossovers
            .iter()
            .map(|change| json!({"from": change.from, "to": change.to, "between": change.between}))
            .collect();
        json!({"rows": rows.iter().map(|row| json!({"values": Scoreboard::errors(row)})).collect::<Value>()})
    } else {
        answer["models"] = board
            .names
            .iter()
            .zip(&rows[0].values)
            .map(|(name, value)| json!({"model": name, "value": value}))
            .collect();
        answer["best"] = json!(rows[0].best);
        answer["tied"] = json!(rows[0].is_tied);
        json!({"models": Scoreboard::errors(&rows[0]).iter().map(|error| json!({"value": error})).collect::<Value>()})
    };
    if board.is_estimate() {
        answer["solver"] = json!({"method": "estimate"});
        answer["standard_errors"] = errors;
    }
    answer
}
