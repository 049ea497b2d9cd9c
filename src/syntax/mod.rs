//! From bytes to syntax trees: decoding, tokens, items, the parser, and located diagnostics.

pub mod ast;
mod debts;
mod decode;
mod diagnostic;
mod edit;
mod foreign;
mod habits;
mod intent;
mod items;
mod lexer;
mod missing;
mod parser;
mod slips;
mod source;
mod vocabulary;
mod words;

pub use debts::completed;
pub use decode::{decode, is_utf16};
pub use diagnostic::{Code, Diagnostic, Field};
pub use edit::{Edit, edited, edited_bytes};
pub use foreign::foreign_word;
pub use intent::{Signature, intended_names};
pub use items::{ItemEnd, Items, RawItem};
pub use lexer::{Lexer, Token, TokenKind, is_name_continue};
pub use missing::Feature;
pub use parser::Grammar;
pub use source::{Position, Source, Span};
pub use vocabulary::{Conventions, Vocabulary, is_capitalized};
