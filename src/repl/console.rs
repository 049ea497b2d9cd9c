//! Standard output and error. Windows' classic console shows an escape as text unless it is told not to.

use std::io::{self, Stderr, Stdout};

use anstream::AutoStream;

pub fn output() -> AutoStream<Stdout> {
    AutoStream::always(io::stdout())
}

pub fn errors() -> AutoStream<Stderr> {
    AutoStream::always(io::stderr())
}
