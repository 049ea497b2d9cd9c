//! Small tools that every layer uses and that know nothing about the language.

mod deep;
mod layout;
pub mod limits;
mod panics;
mod small_map;
mod stack;
mod text;

pub use deep::{Shared, deeper, is_stack_low, on_fresh_segment};
pub use layout::Layout;
pub use limits::Limit;
pub use panics::contained;
pub use small_map::SmallMap;
pub use stack::Stack;
pub(crate) use text::text;
pub use text::{Piece, Role, Style, Text, code, plural};

/// The candidate that `word` is most likely a misspelling of.
pub fn closest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 60;
    let length = word.chars().count();
    if length > LONGEST_COMPARED {
        return None;
    }
    // Any one-letter name is one edit from any other, so only a change of case counts there.
    let tolerance = (length + 1) / 3;
    let lowercase = word.to_lowercase();
    candidates
        .filter(|candidate| *candidate != word)
        .filter(|candidate| candidate.chars().count().abs_diff(length) <= tolerance)
        .map(|candidate| (strsim::osa_distance(&lowercase, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= tolerance)
        .min()
        .map(|(_, candidate)| candidate)
}
