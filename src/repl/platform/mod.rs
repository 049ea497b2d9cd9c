//! What the standard library does not do alike on every system.

#[cfg(not(unix))]
mod other;
#[cfg(unix)]
mod unix;

#[cfg(not(unix))]
pub use other::*;
#[cfg(unix)]
pub use unix::*;

/// Whether the terminal can only print lines, by the line editor's own list.
pub fn is_dumb() -> bool {
    let name = std::env::var("TERM").unwrap_or_default().to_lowercase();
    matches!(&*name, "dumb" | "cons25" | "emacs")
}
