//! What the user wrote. A name is the [`Span`] where it stands.

use super::Span;
use crate::base::Shared;

/// A use of a name. `x#1` skips one binding of `x` to reach the one it hides.
#[derive(Clone, Copy)]
pub struct Reference {
    pub name: Span,
    pub skipped: usize,
    pub span: Span,
}

#[derive(Clone)]
pub struct Type {
    pub kind: Shared<TypeKind>,
    pub span: Span,
}

pub enum TypeKind {
    /// A variable, or a constructor or alias with its arguments. `×` and `+` are names too.
    Named(Reference, Vec<Type>),
    Arrow(Type, Type),
    /// With a bound, there is only one variable.
    Forall(Vec<Span>, Option<Box<Bound>>, Type),
    Exists(Vec<Span>, Option<Box<Bound>>, Type),
    Record(Vec<Field<Type>>),
    /// `?X`, which only `:match` reads.
    Meta(Span),
}

/// `<: T`.
#[derive(Clone)]
pub struct Bound {
    pub sign: Span,
    pub ty: Type,
}

pub struct Term {
    pub kind: Shared<TermKind>,
    pub span: Span,
}

pub enum TermKind {
    Variable(Reference),
    Numeral(u64),
    Hole,
    /// One `λ` or `Λ` with all the binders written after it.
    Abstraction(Vec<Parameter>, Term),
    Application(Term, Vec<Argument>),
    Let(Box<Binding>, Term),
    /// `let (a, b) = t in u`. The body is the arm's.
    LetPattern(Box<(Query, Arm)>),
    Ascription(Term, Type),
    Record(Vec<Field<Term>>),
    Projection(Term, Span),
    Package(Type, Term),
    Unpacking(Box<Opening>, Term),
    Match(Term, Vec<Arm>),
    /// `t as T`.
    As(Term, Type),
    /// `(t, u)`.
    Pair(Term, Term),
    /// The `u, v` of `(t, u, v)`.
    PairTail(Term, Term),
    /// `if b then t else u`.
    Conditional(Box<[Term; 3]>),
    /// `(t; u)`.
    Sequence(Term, Term),
}

/// Without a label, it is labelled by its position.
pub struct Field<T> {
    pub label: Option<Span>,
    pub value: T,
}

/// `{X, x} = t`.
pub struct Opening {
    pub ty: Span,
    pub name: Span,
    pub package: Query,
}

pub struct Arm {
    pub pattern: Pattern,
    pub body: Term,
}

#[derive(Clone)]
pub struct Pattern {
    pub kind: Shared<PatternKind>,
    /// With its own parentheses.
    pub span: Span,
}

pub enum PatternKind {
    /// `_`, or a bare name.
    Leaf(Span),
    Numeral(u64),
    /// With at least one field.
    Constructor(Span, Vec<Pattern>),
    /// `(p, q)`.
    Pair([Pattern; 2]),
    /// The `q, r` of `(p, q, r)`.
    PairTail([Pattern; 2]),
    Record(Vec<Field<Pattern>>),
}

#[derive(Clone)]
pub enum Parameter {
    Term(Span, Option<Type>),
    Pattern(Pattern, Option<Type>),
    Type(Span, Option<Bound>),
}

impl Parameter {
    /// Its name, or its pattern.
    pub fn name(&self) -> Span {
        let (Self::Term(span, _) | Self::Pattern(Pattern { span, .. }, _) | Self::Type(span, _)) =
            self;
        *span
    }
}

pub struct Argument {
    pub kind: ArgumentKind,
    /// The application that ends with this argument.
    pub applied: Span,
}

pub enum ArgumentKind {
    Term(Term),
    /// The span includes the brackets.
    Type(Type, Span),
    Skipped(Span),
}

/// `x = t` or `x : T = t`.
pub struct Binding {
    pub name: Span,
    pub query: Query,
}

/// `t` to synthesize, or `t : T` to check.
pub struct Query {
    /// In a binding with `rec`, the name.
    pub recursive: Option<Span>,
    /// In a binding, what stands between the name and the `:` or `=`.
    pub parameters: Vec<Parameter>,
    pub term: Term,
    pub against: Option<Type>,
}

impl Query {
    pub fn plain(term: Term, against: Option<Type>) -> Self {
        Self { recursive: None, parameters: Vec::new(), term, against }
    }
}

/// `? → … → ?` or `? → … → T`.
pub struct Prototype {
    pub arrows: usize,
    pub result: Option<Type>,
}

/// The left side of a type declaration.
pub struct TypeHead {
    pub name: Span,
    pub parameters: Vec<Span>,
}

pub struct Constructor {
    pub name: Span,
    pub fields: Vec<Type>,
}

pub enum Declaration {
    Opaque(TypeHead, Option<Bound>),
    Alias(TypeHead, Type),
    Data { head: TypeHead, constructors: Vec<Constructor>, fold: Option<Span> },
    Assume(Span, Type),
    Define(Binding),
    Open(Opening),
}

pub struct Command {
    /// Without the colon.
    pub name: Span,
    /// Each without its `+`.
    pub options: Vec<Span>,
    pub argument: CommandArgument,
}

impl Command {
    pub fn words(&self) -> Option<Span> {
        if let CommandArgument::Words(span) = self.argument { Some(span) } else { None }
    }
}

/// `[+rec] POINTS NAME : T`.
pub struct Exercise {
    pub allows_recursion: bool,
    pub points: Span,
    pub name: Span,
    pub ty: Type,
}

/// What follows `:require`.
pub struct Requirement {
    /// The name of a definition, as a term.
    pub subject: Query,
    pub demand: Demand,
}

pub enum Demand {
    Annotates(Query),
    /// With the numeral that bounds them, if one is written.
    Fewest(Option<Span>),
    /// With the name of a strategy.
    Passes(Span),
    Fails(Span),
}

pub enum CommandArgument {
    Nothing,
    Query(Query),
    Match(Type, Prototype),
    /// `S <: T`.
    Subtype(Type, Bound),
    /// `t`, or `t = u`.
    Assertion(Query, Option<Query>),
    Exercise(Exercise),
    Requirement(Box<Requirement>),
    /// The tokens from this position on, which are parsed only when they are run.
    Item(usize),
    Words(Span),
}

pub enum Item {
    Declaration(Declaration),
    Command(Command),
    Query(Query),
}

impl Item {
    /// The term in it, if it has one.
    pub fn query(&self) -> Option<&Query> {
        match self {
            Self::Query(query)
            | Self::Command(Command { argument: CommandArgument::Query(query), .. })
            | Self::Declaration(
                Declaration::Define(Binding { query, .. })
                | Declaration::Open(Opening { package: query, .. }),
            ) => Some(query),
            _ => None,
        }
    }
}
