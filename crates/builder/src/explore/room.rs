//! Room for lists that will grow large.

/// The most transitions to make room for in a chain that has not been counted.
pub(super) const FIRST_ROOM: f64 = 4e6;

/// Makes room in `list` for so many `times` its length.
///
/// A list that doubles is copied each time, into memory that the system must first clear. Room that is never used takes
/// only addresses.
pub(super) fn make_room<T>(list: &mut Vec<T>, times: f64) {
    let room = (list.len() as f64 * times) as usize;
    list.reserve_exact(room.saturating_sub(list.len()));
}
