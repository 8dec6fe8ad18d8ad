//! The axes of a grid, and its points.

use dashu_ratio::RBig;
use procchain_model::internal::{Explain, Number, Setting, Span, constant, count, error, error_at, source_of_setting};
use procchain_model::{Diagnostic, Model, Source};

use crate::common::error::{Error, position_of};

/// The most points in a grid.
const MAX_POINTS: usize = 100_000;

/// A param and the values that it takes.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Axis {
    /// The param; or where there is none of that name, `tick` for the model's tick or `length` for the seconds of a
    /// fight.
    pub name: String,
    /// In order.
    pub values: Vec<f64>,
}

impl Axis {
    /// An axis with the given values.
    pub fn new(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self { name: name.into(), values: values.into_iter().collect() }
    }

    /// Reads `NAME=FROM:TO:STEP` or `NAME=A,B,C`. Steps are taken in exact decimals, so `0:0.3:0.1` ends at 0.3. A
    /// value may be in minutes, as in `5m`.
    ///
    /// # Errors
    /// If it has neither form, the step leads away from `TO`, or there would be more than 100,000 values.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let source = source_of_setting(Setting::Vary, text);
        let whole = Span::of(&source, source.text());
        let malformed = || {
            error_at(&whole, "expected NAME=FROM:TO:STEP or NAME=A,B,C")
                .help("for example, `haste=0:0.3:0.05`, with decimal points")
        };
        let (name, values) = source.text().split_once('=').ok_or_else(malformed)?;
        let number = |text: &str| -> Result<RBig, Diagnostic> {
            let (text, unit) = text.trim_end().strip_suffix('m').map_or((text, 1), |minutes| (minutes, 60));
            let span = Span::of(&source, text);
            let value =
                constant::<f64>(&span).map(|rounded| constant(&span).unwrap_or_else(|_| RBig::from_float(rounded)));
            Ok(value? * RBig::from(unit))
        };
        let values = match values.split(':').collect::<Vec<_>>()[..] {
            [list] => checked_list(&source, list)?.split(',').map(number).collect::<Result<_, _>>()?,
            [from, to, step] => steps(number(from)?, &number(to)?, &number(step)?, &Span::of(&source, step))?,
            _ => {
                return Err(malformed()
                    .help("here a colon separates FROM, TO and STEP: write a length of 5:30 as `330` or `5.5m`")
                    .into());
            }
        };
        Ok(Self::new(name.trim(), values.iter().map(RBig::approx)))
    }
}

/// `list`, unless it has a slip that nobody can have meant: a decimal comma before a 0, or a dash for a range.
fn checked_list<'a>(source: &Source, list: &'a str) -> Result<&'a str, Diagnostic> {
    let entries: Vec<&str> = list.split(',').collect();
    let is_padded = |entry: &str| matches!(entry.as_bytes(), [b'0', b'0'..=b'9', ..]);
    let is_whole = |entry: &str| entry.trim_start().trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
    let is_dashed = |entry: &str| entry.strip_suffix("-0").is_some_and(|start| !start.is_empty() && is_whole(start));
    if let Some(pair) = entries.windows(2).find(|pair| is_whole(pair[0]) && !is_padded(pair[0]) && is_padded(pair[1])) {
        let report = error_at(&Span::of(source, pair[1]), "here a comma separates values, and this one is cut in two");
        return Err(report.help("write decimal points, and no separator for thousands, as in `0.05,0.10,1000`"));
    }
    let number = |text: &str| constant::<f64>(&Span::of(source, text.trim().trim_end_matches('m'))).ok();
    if let Some(pair) = entries.windows(2).find(|pair| is_whole(pair[0]) && is_dashed(pair[1])) {
        let report = error_at(&Span::of(source, pair[1]), "this is a subtraction within a list, and not a range");
        return Err(report.help("write a range as `FROM:TO:STEP`, with decimal points"));
    }
    let dash = list.rsplit_once('-').filter(|(from, _)| entries.len() == 1 && !from.contains(['+', '*', '/', '(']));
    if let Some((from, to)) = dash.filter(|(from, to)| number(from).zip(number(to)).is_some_and(|(from, to)| from < to))
    {
        let report = error_at(&Span::of(source, list), "this is one value, a subtraction, and not a range");
        return Err(report.help(format!("for a range, write `{}:{}:STEP`", from.trim(), to.trim())));
    }
    Ok(list)
}

fn steps(from: RBig, to: &RBig, step: &RBig, place: &Span) -> Result<Vec<RBig>, Error> {
    let Some(last) = (!step.is_zero()).then(|| (to - &from) / step).filter(|last| *last >= RBig::ZERO) else {
        return Err(error_at(place, "this step never gets from FROM to TO")
            .help("give a step that is not 0, and negative only to go down")
            .into());
    };
    let points = last.round_down().approx() + 1.0;
    check_points(points)?;
    Ok((0..points as u64).map(|index| &from + step * RBig::from(index)).collect())
}

pub(crate) fn check_points(points: f64) -> Result<(), Error> {
    if points <= MAX_POINTS as f64 {
        return Ok(());
    }
    let shown = if points < 1e15 { count(points as u64) } else { format!("{points:.1e}") };
    let message = format!("a grid of {shown} points is past the limit of {}", count(MAX_POINTS));
    Err(Error::TooLarge(error(message).help("take larger steps, or vary fewer params")))
}

/// Whether `name` is a param of `model`, or its tick.
pub fn can_vary(model: &Model, name: &str) -> bool {
    model.param(name).is_some() || name == "tick" && !model.has_triggers()
}

/// Refuses a `name` that cannot vary.
pub(crate) fn check_variable(model: &Model, name: &str) -> Result<(), Error> {
    if can_vary(model, name) {
        Ok(())
    } else {
        position_of("param", name, model.params().map(|(name, _)| name)).map(drop)
    }
}

/// A note that says where an error arose.
pub(crate) fn at_point(values: &[(&str, f64)]) -> String {
    format!("at {}", values.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(", "))
}

pub(crate) fn values_at(axes: &[Axis], mut point: usize) -> Vec<(&str, f64)> {
    let mut values = Vec::new();
    for axis in axes.iter().rev() {
        values.insert(0, (axis.name.as_str(), axis.values[point % axis.values.len()]));
        point /= axis.values.len();
    }
    values
}
