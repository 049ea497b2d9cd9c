//! A term that has errors, with the changes made to it so far.

use std::mem::{Discriminant, discriminant};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::annotate::{Aim, Changes, Spelling};
use crate::base::Text;
use crate::explain::Explainer;
use crate::infer::{Problem, TypeError};
use crate::syntax::{Draft, Edit, Span};
use crate::system_f::{Name, Query, Term, Ty, Types};

/// The characters that fit one line of advice.
pub const LONGEST_QUOTED: usize = 62;

/// What a search needs to know of a query's text.
#[derive(Clone, Copy)]
pub struct Inquiry<'a> {
    pub explainer: Explainer<'a>,
    pub text: &'a str,
    pub item: Span,
    /// The name that the item defines.
    pub name: Option<Span>,
    pub spelling: &'a Spelling,
    pub aim: Aim,
    /// Whether the text names a type that does not exist, which has an error of its own.
    pub has_unknown_type: bool,
    /// Parses and checks the query again with some edits. `None` if it then has a new unbound name,
    /// or does not parse.
    pub reread: &'a dyn Fn(&[Edit]) -> Option<Vec<Reread>>,
}

/// An error of an edited text, with just enough to compare it with those of the term.
pub struct Reread {
    pub start: u32,
    /// Whether it only asks for an annotation.
    pub is_lack: bool,
    pub is_about_arms: bool,
}

/// A form of the term, and its errors. Each part has the span that it had in the text.
pub struct Version {
    pub query: Query,
    /// In the order that the checker met them.
    pub errors: Vec<TypeError>,
    /// The place and sort of each error, which is what makes it the same error in another version.
    identities: FxHashSet<(Span, Discriminant<Problem>)>,
}

impl Version {
    pub fn has(&self, error: &TypeError) -> bool {
        self.identities.contains(&(error.span, discriminant(&error.problem)))
    }

    /// Its errors that `other` does not have.
    pub fn beyond<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'a TypeError> {
        self.errors.iter().filter(|it| !other.has(it))
    }
}

/// A change that made errors go away.
pub struct Cause {
    pub before: Rc<Version>,
    pub after: Rc<Version>,
    /// The term that it changed.
    pub term: Term,
    /// Where the mistake is.
    pub place: Span,
    pub change: Change,
}

pub enum Change {
    Annotations {
        changes: Changes,
        /// What to say at the cause's place if the checker's error is elsewhere. Without one, that
        /// error stays where it is.
        message: Option<Text>,
        /// What the repair chose, and the user may not have meant.
        caution: Option<Text>,
    },
    /// One annotation in a definition's heading, in place of several in its body.
    ResultType { message: Text, advice: Text, edits: Vec<Edit> },
    /// Arguments out of order, or parentheses left out.
    Slip { message: Text, advice: Text, edits: Vec<Edit> },
    /// A slip that changes what is in scope, and so was tried on the text.
    Misread { message: Text, advice: Text, edits: Vec<Edit> },
    /// An argument of the user's choice is lacking. The edits put a hole there.
    Gap { message: Text, advice: Text, edits: Vec<Edit> },
    /// Any of these would do at the place.
    Names(Vec<Name>),
}

impl Cause {
    pub fn edits(&self) -> Vec<Edit> {
        match &self.change {
            Change::Annotations { changes, .. } => changes.edits.clone(),
            Change::ResultType { edits, .. }
            | Change::Slip { edits, .. }
            | Change::Misread { edits, .. }
            | Change::Gap { edits, .. } => edits.clone(),
            Change::Names(names) => {
                let edit = |name: &Name| Edit { span: self.place, replacement: name.to_string() };
                names.iter().take(1).map(edit).collect()
            }
        }
    }
}

#[derive(Clone)]
pub struct Case<'a> {
    pub inquiry: Inquiry<'a>,
    pub current: Rc<Version>,
    pub causes: Vec<Rc<Cause>>,
}

impl<'a> Case<'a> {
    /// No more errors than this are shown, so no more causes are sought.
    const MOST_CAUSES: usize = 50;

    pub fn open(inquiry: Inquiry<'a>, query: &Query) -> Self {
        Self { inquiry, current: Rc::new(inquiry.version(query.clone())), causes: Vec::new() }
    }

    pub fn types(&self) -> &'a Types {
        self.inquiry.explainer.types
    }

    /// How many errors it would show.
    pub fn mistakes(&self) -> usize {
        self.causes.len() + self.current.errors.len()
    }

    pub fn goes_on(&self) -> bool {
        !self.current.errors.is_empty()
            && self.causes.len() < Self::MOST_CAUSES
            && self.types().meter.keeps_going()
    }

    /// The current version with `term` in the place of its own.
    pub fn with(&self, term: Term) -> Version {
        self.inquiry.version(Query { term, ..self.current.query })
    }

    pub fn replacing(&self, old: &Term, new: &Term) -> Version {
        self.with(self.current.query.term.replacing(old, new))
    }

    /// The errors that `term` has after the causes so far and `edits`, missing annotations aside.
    pub fn errors_after(&self, term: &Term, edits: &[Edit]) -> Option<Vec<Reread>> {
        let earlier = self.causes.iter().fold(Vec::new(), |all, it| joined(&all, &it.edits()));
        let edits = &joined(&earlier, edits);
        self.inquiry.charge_for_reading();
        let mut errors = (self.inquiry.reread)(edits)?;
        let whole = moved(term.span(), edits);
        errors.retain(|it| whole.contains(it.start as usize) && !it.is_lack);
        Some(errors)
    }

    /// For a change that was tried on the text. `term` is then a misreading of what was meant, so a
    /// stand-in takes its place, and no more causes are sought in it.
    pub fn adopt_misread(&mut self, term: &Term, place: Span, change: Change) {
        let after = self.replacing(term, &Term::stand_in_at(Ty::INVALID, term.span()));
        self.adopt(after, term.clone(), place, change);
    }

    /// What a run that the meter has stopped says means nothing, so then nothing is adopted.
    pub fn adopt(&mut self, after: Version, term: Term, place: Span, change: Change) {
        if self.types().meter.keeps_going() {
            let after = Rc::new(after);
            let before = std::mem::replace(&mut self.current, after.clone());
            self.causes.push(Rc::new(Cause { before, after, term, place, change }));
        }
    }
}

impl<'a> Inquiry<'a> {
    fn version(self, query: Query) -> Version {
        let mut errors = self.explainer.checker().query(&query).errors;
        errors.retain(|it| {
            !(self.has_unknown_type && is_about_unknown_type(self.explainer.types, it))
        });
        for error in errors.iter_mut().filter(|it| it.span == Span::default()) {
            error.span = error.term.span();
        }
        let identities = errors.iter().map(|it| (it.span, discriminant(&it.problem))).collect();
        Version { query, errors, identities }
    }

    pub fn draft(self) -> Draft<'a> {
        self.charge_for_reading();
        Draft::new(self.text, self.item)
    }

    /// Neither the lexer nor the parser counts its steps.
    pub fn charge_for_reading(self) {
        self.explainer.types.meter.spend_many(self.item.range().len() / 4);
    }

    pub fn is_on_one_line(self, ours: u32, theirs: u32) -> bool {
        !Span { start: ours.min(theirs), end: ours.max(theirs) }.of(self.text).contains('\n')
    }
}

/// Whether a type that `error` would show has a part that means nothing.
fn is_about_unknown_type(types: &Types, error: &TypeError) -> bool {
    let shown = match &error.problem {
        Problem::Mismatch(it, expectation) => [Some(it.synthesized), expectation.ty],
        Problem::NoSuchField(ty, _) | Problem::WrongShape(ty, _) => [Some(*ty), None],
        _ => return false,
    };
    shown.into_iter().flatten().any(|it| types.meaning(it).has_invalid)
}

/// Both lists of edits, in order. Of two that meet, only the `later` is kept.
pub fn joined(earlier: &[Edit], later: &[Edit]) -> Vec<Edit> {
    let kept = earlier.iter().filter(|it| !later.iter().any(|later| later.span.meets(it.span)));
    let mut edits = Vec::from_iter(kept.chain(later).cloned());
    edits.sort_by_key(|it| it.span);
    edits
}

/// Where the text at `span` stands after `edits`. Those at its ends count as inside it.
pub fn moved(span: Span, edits: &[Edit]) -> Span {
    let (mut start, mut end) = (span.range().start, span.range().end);
    for edit in edits.iter().filter(|it| it.span.start <= span.end) {
        let shifted = |offset: usize| {
            (offset + edit.replacement.len()).saturating_sub(edit.span.range().len())
        };
        if edit.span.start < span.start {
            start = shifted(start);
        }
        end = shifted(end);
    }
    Span::new(start..end)
}
