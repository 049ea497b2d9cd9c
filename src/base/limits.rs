//! The limits past which an item is refused. `docs/limits.md` lists them for users.

/// A browser has less memory to give, and a small stack that cannot be grown.
pub const IN_BROWSER: bool = cfg!(target_family = "wasm");

pub const FILE_BYTES: usize = 32 << 20;
pub const ITEM_TOKENS: usize = 4_000_000;
pub const NESTING: u32 = if IN_BROWSER { 400 } else { 100_000 };
pub const SPINE_ARGUMENTS: usize = 250_000;
pub const NUMERAL: u64 = 1_000_000_000_000_000_000;
pub const TYPE_DEPTH: u32 = NESTING + NESTING / 5;
pub const ITEM_TYPES: usize = 2_000_000;
pub const SESSION_TYPES: usize = 7_000_000;
pub const ITEM_WORK: u64 = 20_000_000;
pub const DEFAULT_EVALUATION_STEPS: u64 = 20_000_000;
/// Caps the budget of an evaluation that nobody is waiting for, so that it ends within seconds.
pub const UNASKED_EVALUATION_STEPS: u64 = 10 * DEFAULT_EVALUATION_STEPS;
pub const EVALUATION_BYTES: usize = if IN_BROWSER { MARKING_BYTES } else { 1 << 30 };
/// What evaluation may use while a submission is marked. A browser has this much, so its marks agree.
pub const MARKING_BYTES: usize = 256 << 20;
pub const VALUE_NODES: usize = 800_000;
pub const LOAD_DEPTH: usize = 64;
/// Errors and holes kept for one item.
pub const ERRORS: usize = 1_000;
/// Symbols in one printed result.
pub const PRINTED_SYMBOLS: usize = 2_000_000;

/// Why an item was stopped before it had a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("the input is larger than {} MiB", FILE_BYTES >> 20)]
    FileSize,
    #[error("the item has more than {ITEM_TOKENS} tokens")]
    ItemSize,
    #[error("this is nested more than {NESTING} levels deep")]
    Nesting,
    #[error("this application has more than {SPINE_ARGUMENTS} arguments")]
    SpineLength,
    #[error("this numeral is larger than {NUMERAL}")]
    Numeral,
    #[error("evaluation came to a number above 10^{}, the largest numeral", NUMERAL.ilog10())]
    Computed,
    #[error("a type here is more than {TYPE_DEPTH} levels deep once its aliases are expanded")]
    TypeDepth,
    #[error("the types here have more than {ITEM_TYPES} distinct parts once aliases are expanded")]
    ItemTypes,
    #[error("the session holds more than {SESSION_TYPES} distinct types; `:reset` frees them")]
    SessionTypes,
    #[error("this takes more than {ITEM_WORK} steps of work on types")]
    Work,
    #[error("there are too many cases to tell whether the arms of this `match` cover them all")]
    Coverage,
    #[error("evaluation used up its budget of {0} steps")]
    Evaluation(u64),
    #[error("evaluation needs more than {} MiB for its values and calls", .0 >> 20)]
    EvaluationMemory(usize),
    #[error("the submission has used up its allowance of time and memory")]
    Allowance,
    #[error("the normal form has more than {VALUE_NODES} parts")]
    ValueSize,
    #[error("the normal form is nested more than {NESTING} levels deep")]
    ValueDepth,
    #[error("this goes deeper than the browser's stack holds")]
    Stack,
    #[error("files load each other more than {LOAD_DEPTH} deep")]
    LoadDepth,
    #[error("this file is already being loaded, so the files form a cycle")]
    LoadCycle,
    #[error("a declaration would take more than {PRINTED_SYMBOLS} symbols to write out")]
    PrintedSize,
    #[error("interrupted")]
    Interrupted,
}
