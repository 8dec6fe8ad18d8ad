//! The time that a metric is over, in words.

use procchain_analysis::Frame;
use procchain_model::internal::short;

/// Such as "in a fight of 300 s".
pub fn over(frame: &Frame) -> String {
    match (frame.lengths.map(|lengths| lengths.ends().map(short)), frame.length) {
        (Some([shortest, longest]), _) => format!("in fights of {shortest} to {longest} s"),
        (None, Some(length)) => format!("in a fight of {} s", short(length)),
        (None, None) if frame.goal.is_some() => "on the way to the goal".to_owned(),
        (None, None) => "in the long run".to_owned(),
    }
}
