//! A param between two ends.

use std::ops::RangeInclusive;

use crate::numbers::parse_number;

#[derive(Clone)]
pub struct Range {
    pub param: String,
    pub ends: RangeInclusive<f64>,
    pub as_typed: String,
}

pub fn parse_range(text: &str) -> Result<Range, String> {
    let parts = text
        .split_once('=')
        .and_then(|(name, range)| Some((name, range.split_once(':').filter(|(_, high)| !high.contains(':'))?)));
    let (name, (low, high)) = parts.ok_or("expected a param and two ends, such as `p=0:1`")?;
    Ok(Range {
        param: name.trim().to_owned(),
        ends: parse_number(low)?..=parse_number(high)?,
        as_typed: text.to_owned(),
    })
}
