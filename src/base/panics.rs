//! Turns a panic into an error, so that a bug of ours does not end the session.

use std::panic::{AssertUnwindSafe, catch_unwind};

/// Runs `work`, and gives the message of its panic if it has one. The caller must not rely on
/// anything that `work` was in the middle of changing.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let message = payload.downcast_ref::<String>().map(String::as_str);
        message.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no cause given").to_owned()
    })
}
