//! Patterns, and the arms of a `match`.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Binder, Global, Labels, Meaning, Name, Sugar, Term};
use crate::base::{Shared, deeper};
use crate::syntax::Span;

#[derive(Clone)]
pub struct Arm {
    pub pattern: Pattern,
    /// One for each leaf of the pattern, from the left.
    pub variables: Rc<[Binder]>,
    pub body: Term,
}

impl Arm {
    pub fn with(&self, body: Term) -> Self {
        Self { body, ..self.clone() }
    }
}

#[derive(Clone)]
pub struct Pattern(Shared<(PatternKind, Span, Option<Sugar>)>);

pub enum PatternKind {
    /// `_` as a whole arm, which binds nothing.
    Rest,
    Leaf(Leaf),
    Numeral(u64),
    /// A constructor's name. The type of what is matched says whose, so nothing can hide it.
    Named(Name, Vec<Pattern>),
    /// What elaboration makes of that, and what a tuple is from the start.
    Constructor(Global, Vec<Pattern>),
    /// It may leave out fields.
    Record(Labels, Vec<Pattern>),
}

/// `_` or a bare name, inside another pattern. Names are resolved before any type is known, so a
/// leaf binds a variable even if it turns out to be a constructor.
#[derive(Clone)]
pub struct Leaf {
    pub name: Name,
    /// Whether its arm uses the name with no type argument, as it would use a variable.
    pub is_used: bool,
    /// Whether its arm has the name at all, and a local or a definition outside has it too.
    pub is_hiding: bool,
    /// Whether it is in parentheses, which ask for the constructor.
    pub is_marked: bool,
    pub reading: Reading,
}

#[derive(Clone)]
pub enum Reading {
    /// Elaboration decides.
    Open,
    Variable,
    Constructor(Global),
}

impl Leaf {
    pub fn constructor(&self) -> Option<&Global> {
        if let Reading::Constructor(global) = &self.reading { Some(global) } else { None }
    }

    pub fn read_as(&self, reading: Reading) -> PatternKind {
        PatternKind::Leaf(Self { reading, ..self.clone() })
    }
}

impl Pattern {
    pub fn new(kind: PatternKind, span: Span, sugar: Option<Sugar>) -> Self {
        Self(Shared::new((kind, span, sugar)))
    }

    /// A pattern that nobody wrote.
    pub fn made(kind: PatternKind) -> Self {
        Self::new(kind, Span::default(), None)
    }

    pub fn kind(&self) -> &PatternKind {
        &self.0.0
    }

    pub fn span(&self) -> Span {
        self.0.1
    }

    pub fn sugar(&self) -> Option<Sugar> {
        self.0.2
    }

    pub fn address(&self) -> usize {
        self.0.address()
    }

    /// Another pattern in this one's place, with its span and sugar.
    pub fn with(&self, kind: PatternKind) -> Self {
        Self::new(kind, self.span(), self.sugar())
    }

    pub fn parts(&self) -> &[Self] {
        match self.kind() {
            PatternKind::Named(_, parts)
            | PatternKind::Constructor(_, parts)
            | PatternKind::Record(_, parts) => parts,
            PatternKind::Rest | PatternKind::Leaf(_) | PatternKind::Numeral(_) => &[],
        }
    }

    /// The part with this label, if it is a record that has one.
    pub fn field(&self, label: &str) -> Option<&Self> {
        let PatternKind::Record(labels, parts) = self.kind() else { return None };
        labels.pick(label, parts)
    }

    /// This pattern and all inside it, in the order that they are written.
    pub fn walk(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let pattern = pending.pop()?;
            pending.extend(pattern.parts().iter().rev());
            Some(pattern)
        })
    }

    pub fn as_leaf(&self) -> Option<&Leaf> {
        if let PatternKind::Leaf(leaf) = self.kind() { Some(leaf) } else { None }
    }

    pub fn leaves(&self) -> impl Iterator<Item = &Leaf> {
        self.walk().filter_map(Self::as_leaf)
    }

    /// The constructor at its top, if that is known.
    pub fn constructor(&self) -> Option<&Global> {
        if let PatternKind::Constructor(global, _) = self.kind() {
            return Some(global);
        }
        self.as_leaf()?.constructor()
    }

    /// The name of the constructor at its top, if it is written as one.
    pub fn constructor_name(&self) -> Option<&Name> {
        if let PatternKind::Named(name, _) = self.kind() {
            return Some(name);
        }
        Some(self.constructor()?.symbol.name())
    }

    /// The labels that any of these has, each once.
    pub fn labels_in(patterns: &[&Self]) -> Vec<Name> {
        let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
        for pattern in patterns {
            if let PatternKind::Record(labels, _) = pattern.kind() {
                names.extend(labels.names().iter().filter(|&it| seen.insert(it)).cloned());
            }
        }
        names
    }

    /// The position in its data type of the constructor at its top.
    pub fn position(&self) -> Option<usize> {
        self.constructor()?.meaning.constructor()
    }

    /// The one number that it takes, if it is a numeral or `z`.
    pub fn number(&self) -> Option<u64> {
        if let PatternKind::Numeral(number) = self.kind() {
            return Some(*number);
        }
        matches!(self.constructor()?.meaning, Meaning::Zero).then_some(0)
    }

    /// Whether it is `_`, or a constructor with only variables in it.
    pub fn is_flat(&self) -> bool {
        let is_variable = |it: &Self| it.as_leaf().is_some_and(|it| it.constructor().is_none());
        let has_constructor =
            matches!(self.kind(), PatternKind::Named(..) | PatternKind::Constructor(..));
        self.is_rest() || has_constructor && self.parts().iter().all(is_variable)
    }

    pub fn is_rest(&self) -> bool {
        matches!(self.kind(), PatternKind::Rest)
    }

    /// A copy in which `change` may give each part another form. It sees the parts from the inside out.
    pub fn rewritten(&self, change: &impl Fn(&Self) -> Option<PatternKind>) -> Self {
        let parts = self.parts().iter().map(|it| deeper(|| it.rewritten(change)));
        let rebuilt = self.with_parts(parts.collect());
        change(&rebuilt).map_or(rebuilt, |kind| self.with(kind))
    }

    pub fn with_parts(&self, parts: Vec<Self>) -> Self {
        match self.kind() {
            PatternKind::Named(name, _) => self.with(PatternKind::Named(name.clone(), parts)),
            PatternKind::Constructor(global, _) => {
                self.with(PatternKind::Constructor(global.clone(), parts))
            }
            PatternKind::Record(labels, _) => self.with(PatternKind::Record(labels.clone(), parts)),
            PatternKind::Rest | PatternKind::Leaf(_) | PatternKind::Numeral(_) => self.clone(),
        }
    }

    /// Whether the two are written alike, the names of variables aside.
    pub fn is_like(&self, other: &Self) -> bool {
        let is_same = |(ours, theirs): (&Self, &Self)| match (ours.kind(), theirs.kind()) {
            (PatternKind::Named(ours, _), PatternKind::Named(theirs, _)) => ours == theirs,
            (PatternKind::Numeral(ours), PatternKind::Numeral(theirs)) => ours == theirs,
            (PatternKind::Record(ours, _), PatternKind::Record(theirs, _)) => ours == theirs,
            (PatternKind::Rest, PatternKind::Rest)
            | (PatternKind::Leaf(_), PatternKind::Leaf(_))
            | (PatternKind::Constructor(..), PatternKind::Constructor(..)) => {
                ours.position() == theirs.position()
            }
            _ => false,
        };
        self.walk().zip(other.walk()).all(is_same)
    }
}
