//! Resolves the names in a syntax tree. What does not resolve is reported and replaced by
//! something that agrees with every type, so checking can go on around it.

mod bindings;
mod declarations;
mod mentions;
mod patterns;
mod structures;
mod sugar;
mod terms;
mod types;
mod unbound;

use std::cell::RefCell;

use self::bindings::Bindings;
pub use self::mentions::{Mention, Referent};
use crate::base::limits;
use crate::syntax::{Diagnostic, Span};
use crate::system_f::{Context, Level, Sort, Symbol, TypeEntry, Types};

/// What resolving found, besides the terms and types themselves.
#[derive(Clone, Default)]
pub struct Resolution {
    pub errors: Vec<Diagnostic>,
    /// Uses of names whose declaration failed.
    pub failed_uses: Vec<Span>,
    /// The declarations referred to.
    pub uses: Vec<Symbol>,
    /// The names of the definitions that use themselves with no `rec`.
    pub lack_rec: Vec<Span>,
}

impl Resolution {
    pub fn is_clean(&self) -> bool {
        self.errors.is_empty() && self.failed_uses.is_empty()
    }
}

#[derive(Clone, Copy)]
enum TypeBinding {
    Variable(Level),
    /// By a quantifier or as a parameter, with how many of those were outside it.
    Quantified(usize),
}

#[derive(Clone, Copy)]
struct TermBinding {
    level: Level,
    /// `None` for the name of a `def rec`, in its own definition.
    binder: Option<Span>,
}

#[derive(Clone, Copy, Default)]
struct UseCount {
    all: u32,
    with_type_argument: u32,
}

pub struct Resolver<'a> {
    types: &'a Types,
    context: &'a Context,
    text: &'a str,
    locals: Bindings<'a, TermBinding>,
    /// By level.
    use_counts: Vec<UseCount>,
    /// Each with the place of its binder.
    local_types: Bindings<'a, (TypeBinding, Span)>,
    type_depth: usize,
    quantifier_depth: usize,
    /// How many `.l` and `as T` are around. The parser reads those in a loop, so their limit is kept here.
    nesting: u32,
    /// The `λ`s whose variable was used as a type.
    meant_as_types: Vec<Span>,
    /// The data type whose fields are being read.
    being_declared: Option<TypeEntry>,
    being_defined: Option<Span>,
    /// The names of the `let`s whose right sides are being read.
    being_bound: Vec<Span>,
    /// The `?X`s seen, where they are allowed.
    metas: Option<Vec<&'a str>>,
    suggests: bool,
    /// Whether a word of another language was met, after which no name means what it seems to.
    is_misread: bool,
    /// Whether an error has said that subtyping is off.
    lacks_subtyping: bool,
    mentions: Option<&'a RefCell<Vec<Mention>>>,
    resolution: Resolution,
}

impl<'a> Resolver<'a> {
    pub fn new(types: &'a Types, context: &'a Context, text: &'a str) -> Self {
        Self {
            types,
            context,
            text,
            locals: Bindings::new(),
            local_types: Bindings::new(),
            type_depth: 0,
            quantifier_depth: 0,
            nesting: 0,
            meant_as_types: Vec::new(),
            being_declared: None,
            being_defined: None,
            being_bound: Vec::new(),
            use_counts: Vec::new(),
            metas: None,
            suggests: true,
            is_misread: false,
            lacks_subtyping: false,
            mentions: None,
            resolution: Resolution::default(),
        }
    }

    /// For when the errors will not be shown.
    pub fn without_suggestions(self) -> Self {
        Self { suggests: false, ..self }
    }

    /// For the body of the definition of `name`, if it is one.
    pub fn defining(self, name: Option<Span>) -> Self {
        Self { being_defined: name, ..self }
    }

    /// Has it add what each name means to `mentions`.
    pub fn noting(self, mentions: Option<&'a RefCell<Vec<Mention>>>) -> Self {
        Self { mentions, ..self }
    }

    #[inline]
    pub fn mention(&self, span: Span, sort: Sort, referent: impl FnOnce() -> Referent) {
        if let Some(mentions) = self.mentions
            && span.is_written()
        {
            mentions.borrow_mut().push(Mention { span, sort, referent: referent() });
        }
    }

    pub fn finish(self) -> Resolution {
        self.resolution
    }

    fn name(&self, span: Span) -> &'a str {
        span.of(self.text)
    }

    fn report(&mut self, error: Diagnostic) {
        // `λ(x y:T)` resolves `T` once for each variable.
        let repeats = || self.resolution.errors.iter().any(|earlier| earlier.span == error.span);
        if !self.is_misread && self.resolution.errors.len() < limits::ERRORS && !repeats() {
            self.resolution.errors.push(error);
        }
    }
}
