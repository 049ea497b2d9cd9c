//! Prints terms and types as source text that parses back to them.

mod output;
mod patterns;
mod precedence;
mod structures;
mod sugar;
mod terms;
mod types;

use self::output::{BinderId, Output};
use self::precedence::Slot;
use crate::base::{Role, Text, limits, text};
use crate::system_f::{
    Argument, Binder, Context, Depth, Level, Local, Name, Pattern, Query, Scope, Sort, Symbol,
    Term, TermKind, Ty, TypeVariable, Types, type_key,
};

/// How much to print before abridging.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Size {
    /// A result: all of it up to the limit, and otherwise a screenful.
    Whole,
    /// Up to this many symbols.
    Symbols(usize),
}

impl Size {
    /// A quotation inside a sentence.
    pub const GLIMPSE: Self = Self::Symbols(16);
    /// A row of a table or a part of a judgment.
    pub const BRIEF: Self = Self::Symbols(80);
    pub const SCREENFUL: Self = Self::Symbols(300);
}

/// What to mark in a term.
#[derive(Clone, Copy)]
pub enum Highlight<'a> {
    Nothing,
    /// The annotations and `Λ`s that nobody wrote.
    Additions,
    /// A sub-term, up to the given number of its arguments if it is an application.
    Part(&'a Term, usize),
}

#[derive(Clone, Copy)]
pub struct Printer<'a> {
    pub types: &'a Types,
    pub context: &'a Context,
    pub scope: &'a Scope,
    pub size: Size,
}

impl<'a> Printer<'a> {
    pub fn at<'b>(self, scope: &'b Scope) -> Printer<'b>
    where
        'a: 'b,
    {
        Printer { scope, ..self }
    }

    pub fn sized(self, size: Size) -> Self {
        Self { size, ..self }
    }

    pub fn ty(self, ty: Ty) -> Text {
        self.write(Highlight::Nothing, |writer| writer.ty(ty, Slot::WHOLE, None))
    }

    /// A type as it stands to the left of an arrow.
    pub fn domain(self, ty: Ty) -> Text {
        self.write(Highlight::Nothing, |writer| writer.ty(ty, Slot::DOMAIN, None))
    }

    /// A type as it stands after a constructor.
    pub fn type_atom(self, ty: Ty) -> Text {
        self.write(Highlight::Nothing, |writer| writer.ty(ty, Slot::ARGUMENT, None))
    }

    /// A type with the innermost parts marked in which it differs from `other`.
    pub fn contrasted(self, ty: Ty, other: Ty) -> Text {
        self.write(Highlight::Nothing, |writer| writer.ty(ty, Slot::WHOLE, Some(other)))
    }

    pub fn term(self, term: &Term) -> Text {
        self.highlighted(term, Highlight::Nothing)
    }

    pub fn highlighted(self, term: &Term, highlight: Highlight<'_>) -> Text {
        let term = self.unambiguous(term, highlight);
        self.write(highlight, |writer| writer.term(&term))
    }

    /// A query's term. For a definition with parameters or `rec`, that is all that follows its name.
    pub fn as_posed(self, query: &Query, highlight: Highlight<'_>) -> Text {
        let term = self.unambiguous(&query.term, highlight);
        if !term.is_heading() {
            return self.write(highlight, |writer| writer.term(&term));
        }
        let TermKind::LetRec(f, declared, bound, _) = term.kind() else {
            return self.write(highlight, |writer| writer.definition(&term, query.against));
        };
        let scope = self.scope.with_term(&f.name, Ty::INVALID);
        self.at(&scope).write(highlight, |writer| writer.definition(bound, *declared))
    }

    pub fn pattern(self, pattern: &Pattern) -> Text {
        self.write(Highlight::Nothing, |writer| {
            writer.pattern(pattern, false, &mut Default::default())
        })
    }

    /// A term as it stands after a function.
    pub fn argument(self, term: &Term) -> Text {
        self.write(Highlight::Nothing, |writer| writer.argument_term(term))
    }

    /// A head with some arguments, which are produced only as far as they are printed.
    pub fn spine(self, head: &Term, arguments: impl Iterator<Item = Argument> + Clone) -> Text {
        self.write(Highlight::Nothing, |writer| match arguments.clone().next() {
            None => writer.term(head),
            Some(_) => writer.spine(head, arguments.clone(), None),
        })
    }

    /// An application up to the given number of its arguments.
    pub fn prefix(self, term: &Term, count: usize) -> Text {
        let TermKind::Apply(head, arguments) = term.kind() else { return self.term(term) };
        self.spine(head, arguments[..count].iter().cloned())
    }

    /// The local variables in the order they were bound, the last `most` of each kind at most.
    pub fn locals(self, most: usize) -> Vec<Text> {
        self.locals_past(Depth::default(), most)
    }

    /// The same, without the `outer` ones.
    pub fn locals_past(self, outer: Depth, most: usize) -> Vec<Text> {
        // The keys put a term variable after the type variables that were bound before it.
        let term = |(level, local): (usize, &Local)| {
            let name = self.write(Highlight::Nothing, |writer| writer.local(Level(level)));
            ((local.after_types, 0, level), text![name, " : ", self.ty(local.ty)])
        };
        let ty = |(level, variable): (usize, &TypeVariable)| {
            let bound = Some(variable.bound.ty).filter(|&it| it != Ty::TOP);
            let name = self.write(Highlight::Nothing, |writer| writer.type_variable(Level(level)));
            ((level, 1, 0), text![name, bound.map(|it| text![" <: ", self.ty(it)])])
        };
        let (terms, types) = (&self.scope.terms, &self.scope.types);
        let is_variable = |local: &Local| {
            &*local.name != "_" && !Binder::is_pattern(&local.name) && local.constructor.is_none()
        };
        let (term_count, type_count) =
            (terms.len().saturating_sub(outer.terms), types.len().saturating_sub(outer.types));
        let named = terms.iter().take(most.min(term_count)).filter(|(_, local)| is_variable(local));
        let variables = types.iter().take(most.min(type_count)).map(ty);
        let mut locals: Vec<_> = named.map(term).chain(variables).collect();
        locals.sort_by_key(|(order, _)| *order);
        let omitted = (term_count.max(type_count) > most).then(Text::ellipsis);
        omitted.into_iter().chain(locals.into_iter().map(|(_, text)| text)).collect()
    }

    fn write(self, highlight: Highlight<'_>, content: impl Fn(&mut Writer<'_>)) -> Text {
        let symbols = match self.size {
            Size::Whole => limits::PRINTED_SYMBOLS,
            Size::Symbols(symbols) => symbols,
        };
        let (terms, variables, quantifiers) = Default::default();
        let out = Output::new(symbols);
        let mut writer = Writer { printer: self, highlight, out, terms, variables, quantifiers };
        content(&mut writer);
        if self.size == Size::Whole && writer.out.is_abridged() {
            return self.sized(Size::SCREENFUL).write(highlight, content);
        }
        writer.out.finish()
    }
}

/// The state of printing one term or type.
struct Writer<'a> {
    printer: Printer<'a>,
    highlight: Highlight<'a>,
    out: Output,
    /// The term variables, type variables and quantifiers that the output is inside.
    terms: Vec<BinderId>,
    variables: Vec<BinderId>,
    quantifiers: Vec<BinderId>,
}

impl Writer<'_> {
    fn local(&mut self, Level(level): Level) {
        let outer = &self.printer.scope.terms;
        match (outer.get(level), self.terms.get(level.wrapping_sub(outer.len()))) {
            (Some(local), _) => self.out.free(Sort::Term, &local.name, level, || {
                let later = outer.iter().take_while(|(other, _)| *other > level);
                Some(later.filter(|(_, other)| other.name == local.name).count())
            }),
            (None, Some(&binder)) => self.out.bound(binder),
            (None, None) => self.out.word(Role::Bad, "_"),
        }
    }

    fn type_variable(&mut self, Level(level): Level) {
        let outer = &self.printer.scope.types;
        match (outer.get(level), self.variables.get(level.wrapping_sub(outer.len()))) {
            (Some(TypeVariable { name, .. }), _) => self.out.free(Sort::Type, name, level, || {
                let later = outer.iter().take_while(|(other, _)| *other > level);
                Some(later.filter(|(_, other)| type_key(&other.name) == type_key(name)).count())
            }),
            (None, Some(&binder)) => self.out.bound(binder),
            (None, None) => self.out.word(Role::Bad, "_"),
        }
    }

    fn global(&mut self, symbol: &Symbol) {
        let (Printer { context, scope, .. }, name) = (self.printer, symbol.name());
        self.out.free(Sort::Term, name, identity(symbol), || {
            let later = context.hiding_term(symbol)?;
            let hides = |local: &Local| local.name == *name && local.constructor.is_none();
            Some(later + scope.terms.iter().filter(|(_, local)| hides(local)).count())
        });
    }

    fn type_name(&mut self, symbol: &Symbol) {
        let context = self.printer.context;
        self.declared_type(symbol.name(), identity(symbol), || context.hiding_type(symbol));
    }

    /// `Top` or `Bot`, which every declaration of that name hides.
    fn extreme(&mut self, name: &'static str) {
        let later = self.printer.context.types_named(name).count();
        self.declared_type(&name.into(), !name.as_ptr().addr(), || Some(later));
    }

    fn declared_type(
        &mut self,
        name: &Name,
        identity: usize,
        later: impl FnOnce() -> Option<usize>,
    ) {
        let variables = self.printer.scope.types.iter();
        self.out.free(Sort::Type, name, identity, || {
            Some(
                later()? + variables.filter(|(_, it)| type_key(&it.name) == type_key(name)).count(),
            )
        });
    }
}

/// A number for a declared name that no local variable's level can equal.
fn identity(symbol: &Symbol) -> usize {
    !std::ptr::from_ref(symbol.name()).addr()
}
