//! A formula as the cells of a spreadsheet, which follow a change to any param.
//!
//! Each sheet has names in column A and values in column B. The results show an error unless every check holds.

use itertools::Itertools;
use procchain_model::internal::{Comparison, Explain, Function, count, error, short};
use rustc_hash::FxHashMap;

use super::answer::Formula;
use super::excel::{Printer, read_by_decisions};
use super::line::Line;
use super::print::Notation;
use super::sym::Sym;
use super::unroll::{MAX_STEPS, Unroller, Worked};
use crate::common::error::Error;

/// The name of each sheet: the params and lines, the conditions, and the steps that either needs.
const SHEETS: [&str; 3] = ["formula", "checks", "steps"];

/// The most characters that spreadsheets take in one cell's formula.
const MAX_FORMULA_LENGTH: usize = 8000;

/// One row of a sheet.
#[derive(Debug, Clone)]
pub struct Cell {
    /// For column A.
    pub name: String,
    /// For column B, without its `=`. `None` for a plain number.
    pub formula: Option<String>,
    /// What column B comes to; NaN for an error.
    pub value: f64,
    /// For column C.
    pub meaning: String,
    /// Whether it is a param that the reader may change.
    pub is_input: bool,
}

/// A formula with every line worked out, sheet by sheet.
struct Workings {
    sheets: [Vec<Worked>; 3],
    /// The rows of the first sheet that are results.
    results: std::ops::Range<usize>,
}

impl Formula {
    /// Its `value` where the params have these `values`, and any other its own. `None` where it does not hold.
    pub fn value_at(&self, values: &[(&str, f64)]) -> Option<f64> {
        let mut changed = self.clone();
        for &(name, value) in values {
            let param = changed.params.iter_mut().find(|line| line.name == Sym::Param(name.to_owned()));
            param.filter(|_| value.is_finite())?.value = Sym::of_float(value);
        }
        let Workings { sheets: [lines, checks, _], results } = changed.work_out().ok()?;
        Some(lines[results.start].value)
            .filter(|value| value.is_finite() && checks.iter().all(|check| check.value == 1.0))
    }

    /// The name and the rows of each sheet that has any. Not part of the stable API.
    #[doc(hidden)]
    pub fn sheets(&self) -> Result<Vec<(&'static str, Vec<Cell>)>, Error> {
        let Workings { sheets, results } = self.work_out()?;
        let rows = sheets.iter().enumerate().flat_map(|(sheet, rows)| (1..).zip(rows).map(move |row| (sheet, row)));
        let places: FxHashMap<_, _> = rows.map(|(sheet, (row, worked))| (&worked.line.name, (sheet, row))).collect();
        let checks = &sheets[1];
        let deciding = read_by_decisions([&sheets[0], &sheets[2]].into_iter().flatten().map(|worked| &worked.line));
        let cell = |sheet: usize, row: usize| {
            let Worked { line, value } = &sheets[sheet][row];
            let is_input = matches!(&line.name, Sym::Param(name) if !self.fixed.contains_key(name))
                && line.value.number().is_some();
            let reference = |name: &Sym| match places[name] {
                (there, row) if there == sheet => format!("B{row}"),
                (there, row) => format!("{}!B{row}", SHEETS[there]),
            };
            let printed = Printer { reference: &reference, cancels: deciding.contains(&line.name) }.print(&line.value);
            let mut cell = Cell {
                name: Notation::Text.print(&line.name).replace(" _", " "),
                formula: line.value.number().is_none().then(|| printed.clone()),
                value: *value,
                meaning: line.meaning.clone(),
                is_input,
            };
            if sheet == 0 && results.contains(&row) && !checks.is_empty() {
                cell.formula = Some(format!("IF(MIN({}!B1:B{})=1,{printed},NA())", SHEETS[1], checks.len()));
                cell.value = if checks.iter().all(|check| check.value == 1.0) { *value } else { f64::NAN };
            }
            if printed.len() > MAX_FORMULA_LENGTH { Err(too_long("a line is too long for one cell")) } else { Ok(cell) }
        };
        let sheet = |sheet: usize| {
            Ok((SHEETS[sheet], (0..sheets[sheet].len()).map(|row| cell(sheet, row)).try_collect::<_, _, Error>()?))
        };
        (0..SHEETS.len()).filter(|&sheet| !sheets[sheet].is_empty()).map(sheet).collect()
    }

    fn work_out(&self) -> Result<Workings, Error> {
        let mut unroller = Unroller::default();
        let params = self.params.iter().map(|line| Line { meaning: self.meaning_of(line), ..line.clone() });
        let mut lines = Vec::from_iter(params.chain(self.lines.clone()).filter_map(|line| unroller.add(&line)));
        // A whole closed form ends in two results, such as the uptime and the mean stacks.
        let result_count = if self.metric.is_some() { 1 } else { 2 };
        let results = lines.len() - result_count..lines.len();
        lines[results.start].line.meaning = self.remarks().remove(0);
        lines.extend(self.worst_error_line().and_then(|line| unroller.add(&line)));

        let mut steps = Vec::from_iter(self.checks.lines.iter().filter_map(|line| unroller.add(line)));
        let is_fixed = |(name, &value): (&String, &f64)| {
            let apart = (Sym::Param(name.clone()) - Sym::of_float(value)).of_function(Function::Abs);
            let slack = Sym::of_float(value.abs()) * Sym::of_float(1e-12);
            (Sym::compare(Comparison::LessOrEqual, apart, slack), format!("{name} is still {}", short(value)))
        };
        let room = "a sum or product has enough rows: for more, write the workbook again";
        let has_room = std::mem::take(&mut unroller.has_room).into_iter().unique().map(|test| (test, room.to_owned()));
        let conditions = self.fixed.iter().map(is_fixed).chain(self.checks.conditions.clone()).chain(has_room);
        let check = |(row, (value, meaning))| Line { name: Sym::Term("check ".to_owned(), Some(row)), value, meaning };
        let checks = (1..).zip(conditions).filter_map(|condition| unroller.add(&check(condition))).collect();
        if unroller.is_too_long() {
            return Err(too_long(&format!("its sums need more than {} rows", count(MAX_STEPS))));
        }
        steps.extend(unroller.steps);
        Ok(Workings { sheets: [lines, checks, steps], results })
    }

    fn meaning_of(&self, param: &Line) -> String {
        let name = Notation::Text.print(&param.name);
        match self.fitted.as_ref().and_then(|fitted| fitted.ranges.get(&name)) {
            Some([low, high]) => format!("a param: change it, from {} to {}", short(*low), short(*high)),
            None if self.fixed.contains_key(&name) => {
                "a param that is fixed: another value needs a new formula".to_owned()
            }
            None if param.value.number().is_none() => "a param that follows others".to_owned(),
            None => "a param: change it".to_owned(),
        }
    }
}

fn too_long(reason: &str) -> Error {
    Error::TooLarge(error(format!("this formula does not fit in a workbook: {reason}")).help("ask for a fit instead"))
}
