//! From bytes to syntax trees: decoding, tokens, items, the parser, and located diagnostics.

pub mod ast;
mod decode;
mod diagnostic;
mod habits;
mod intent;
mod items;
mod lexer;
mod parser;
mod source;

pub use decode::{decode, is_utf16};
pub use diagnostic::{Code, Diagnostic, Field};
pub use intent::intended_names;
pub use items::{ItemEnd, Items, RawItem};
pub use lexer::{Lexer, Token, TokenKind, is_name_continue};
pub use parser::Grammar;
pub use source::{Position, Source, Span};
