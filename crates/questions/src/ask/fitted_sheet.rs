//! For each row of a sheet, the value of a param that meets a target.

use std::ops::RangeInclusive;

use indexmap::IndexMap;
use procchain_analysis::internal::Unit;
use procchain_analysis::{Analysis, Diagnostic, Error, Fit, Frame, Model, Options};
use procchain_model::internal::{Remedy, short};
use procchain_render::records::Records;
use procchain_render::report::html;
use procchain_render::text::fit::Target;
use procchain_render::text::{self, Table, measured};
use serde_json::{Value, json};

use crate::answer::{Answer, remedies_of};
use crate::sheet::{ParamSheet, faults_of_rows};

pub struct FittedSheet<'a> {
    name: &'a str,
    pub(super) sheet: ParamSheet,
    target: Target<'a>,
    /// One for each row.
    fits: Vec<Result<Fit, Error>>,
}

impl<'a> FittedSheet<'a> {
    /// The param of the `target` is looked for in its `range`, whatever the sheet has for it.
    pub fn new(
        model: &'a Model,
        sheet: ParamSheet,
        (target, range): (Target<'a>, RangeInclusive<f64>),
        frame: &Frame,
        options: &Options,
    ) -> Result<Self, Error> {
        let settings = sheet.settings();
        let rows = settings.len() as u64;
        let quiet = options.clone().with_progress(&options.solver.progress.muted());
        let fit = |(index, mut values): (u64, Vec<(&str, f64)>)| {
            options.solver.progress.report("rows", index, Some(rows));
            values.retain(|&(name, _)| name != target.param);
            Analysis::of(&model.with_values(&values)?).with(&quiet).fit(
                target.param,
                range.clone(),
                target.metric,
                target.value,
                frame.clone(),
            )
        };
        let fits = Vec::from_iter((0..).zip(settings).map(fit));
        // A fault of the question, such as an unknown metric, is the same in every row.
        if let Some(Err(first @ Error::Invalid(fault))) = fits.first()
            && fits.iter().all(|fit| fit.as_ref().is_err_and(|other| other.diagnostic().message() == fault.message()))
        {
            return Err(first.clone());
        }
        Ok(Self { name: model.name(), sheet, target, fits })
    }

    fn found(&self) -> impl Iterator<Item = (usize, Option<&Fit>)> {
        self.fits.iter().map(|fit| fit.as_ref().ok()).enumerate()
    }

    fn is_estimate(&self) -> bool {
        self.fits.iter().flatten().any(|fit| fit.standard_error.is_some())
    }

    fn verdict(&self) -> String {
        let Target { param, metric, value } = self.target;
        format!("The {param} that gives {metric} = {} in each row", short(value))
    }

    fn table(&self) -> Table {
        let cell = |fit: &Fit| measured(fit.value, fit.standard_error, Unit::Plain);
        let rows = self.found().map(|(row, fit)| (row, vec![fit.map_or_else(|| "failed".to_owned(), cell)]));
        self.sheet.to_table(&[self.target.param.to_owned()], rows)
    }

    fn about_errors(&self) -> &'static str {
        if self.is_estimate() { text::sweep::ABOUT_ERRORS } else { "" }
    }
}

/// What was asked of a `fit`, and what it found.
pub(super) fn fit_to_json(target: &Target, fit: &Fit) -> Value {
    let mut json = json!({
        "param": target.param,
        "value": fit.value,
        "metric": target.metric,
        "target": target.value,
        "miss": fit.miss,
        "others": fit.others,
    });
    if let Some(error) = fit.standard_error {
        json["standard_error"] = json!(error);
    }
    json
}

impl Answer for FittedSheet<'_> {
    fn to_json(&self) -> Value {
        let row = |(index, settings): (usize, Vec<(&str, f64)>)| {
            let columns: Value = self.sheet.own_cells(index).collect();
            match &self.fits[index] {
                Ok(fit) => {
                    json!({"columns": columns, "params": fit.results.params, "fit": fit_to_json(&self.target, fit)})
                }
                Err(error) => {
                    let mut params: Value = settings.into_iter().collect();
                    params[self.target.param] = Value::Null;
                    json!({"columns": columns, "params": params, "error": error.diagnostic().message()})
                }
            }
        };
        let rows: Value = self.sheet.settings().into_iter().enumerate().map(row).collect();
        let mut answer = json!({"schema": 1, "model": self.name, "rows": rows});
        if self.is_estimate() {
            let errors = |(_, fit): (_, Option<&Fit>)| json!({"params": {self.target.param: fit.map(|fit| fit.standard_error.unwrap_or(0.0))}});
            answer["solver"] = json!({"method": "estimate"});
            answer["standard_errors"] = json!({"rows": self.found().map(errors).collect::<Value>()});
        }
        answer
    }

    fn to_text(&self) -> String {
        format!("{}\n\n{}{}", self.verdict(), self.table(), self.about_errors())
    }

    fn to_html(&self) -> String {
        html::paragraph(&format!("{}.", self.verdict()))
            + &html::table(&self.table())
            + &html::aside(self.about_errors().trim())
    }

    fn to_records(&self) -> Result<Records, Error> {
        let Target { param, metric, value } = self.target;
        let mut headings = vec![param.to_owned(), metric.to_owned()];
        headings.extend(self.is_estimate().then(|| format!("standard_errors.{param}")));
        let cells = |fit: Option<&Fit>| {
            let all =
                fit.map_or([None; 3], |fit| [fit.value, value + fit.miss, fit.standard_error.unwrap_or(0.0)].map(Some));
            all.map(Value::from).to_vec()
        };
        Ok(self.sheet.to_records(&headings, self.found().map(|(row, fit)| (row, cells(fit)))))
    }

    fn warnings(&self) -> Vec<String> {
        let of_row = |(row, fit): (usize, Option<&Fit>)| {
            let own = fit.map(|fit| {
                text::fit::miss(self.target.value, fit).into_iter().chain(text::fit::warnings(self.target.param, fit))
            });
            Vec::from_iter(own.into_iter().flatten().map(|warning| (warning, row)))
        };
        let mut rows_by_warning = IndexMap::<String, Vec<usize>>::new();
        self.found().flat_map(of_row).for_each(|(warning, row)| rows_by_warning.entry(warning).or_default().push(row));
        let placed = |(warning, rows): (String, Vec<usize>)| match rows.len() - 1 {
            0 => format!("in {}, {warning}", self.sheet.place(rows[0])),
            more => format!("in {} and {more} more, {warning}", self.sheet.place(rows[0])),
        };
        self.sheet.warnings.iter().cloned().chain(rows_by_warning.into_iter().map(placed)).collect()
    }

    fn remedies(&self) -> Vec<Remedy> {
        self.fits.iter().flatten().flat_map(|fit| remedies_of(fit.results.estimate.as_ref())).collect()
    }

    fn faults(&self) -> Vec<Diagnostic> {
        let failures = self
            .fits
            .iter()
            .enumerate()
            .filter_map(|(row, fit)| fit.as_ref().err().map(|error| (self.sheet.place(row), error.diagnostic())));
        faults_of_rows(failures, self.fits.len())
    }
}
