//! From bytes to syntax trees: decoding, tokens, items, the parser, and located diagnostics.

pub mod ast;
mod decode;
mod diagnostic;
mod draft;
mod edit;
mod items;
mod lexer;
mod mistakes;
mod parser;
mod source;
mod unclosed;
mod vocabulary;
mod words;

pub use decode::{decode, is_utf16};
pub use diagnostic::{Code, Diagnostic, Field, Kind};
pub use draft::Draft;
pub use edit::{Edit, edited, edited_bytes};
pub use items::{ItemEnd, Items, RawItem};
pub use lexer::{Lexer, Token, TokenKind, comments, is_name_continue};
pub use mistakes::{Feature, Signature, foreign_word, intended_names};
pub use parser::Grammar;
pub use source::{Position, Source, Span};
pub use unclosed::completed;
pub use vocabulary::{Conventions, Vocabulary, is_capitalized};
pub use words::starts_rec;
