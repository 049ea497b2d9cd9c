//! The replacements that turn the user's text of a term into the same term with other annotations.
//!
//! The old term and the new are walked side by side. The old one's spans say where things are, and
//! the tokens around them say which parentheses are there already.
//!
//! For example, when the `nil` of `cons z nil` gains `[ℕ]`, the edits put `(` before it and ` [ℕ])` after
//! it. The `nil` of `let xs = nil in xs` needs no parentheses. `Standing` tells the two apart.

mod binders;
mod spelling;

use self::binders::BinderList;
pub use self::spelling::Spelling;
use crate::base::deeper;
use crate::explain::Explainer;
use crate::print::Size;
use crate::syntax::{Draft, Edit, Span};
use crate::system_f::{Argument, Arm, Name, Operand, Scope, Sugar, Term, TermKind, Ty};

/// Edits, and how many annotations and `Λ`s they put in and take out.
#[derive(Clone, Default)]
pub struct Changes {
    pub edits: Vec<Edit>,
    pub added: usize,
    pub removed: usize,
}

/// Where a term stands, which decides what it can gain without parentheses.
#[derive(Clone, Copy, PartialEq)]
enum Standing {
    /// It reaches to a bracket or keyword.
    Free,
    /// It can take more arguments.
    Head,
    /// It must be one atom.
    Atom,
    /// It starts at a later variable of a `λ` or `Λ`.
    InList(BinderList),
}

/// Each of its methods gives `None` if the text has no place for a change.
struct Editor<'a> {
    explainer: Explainer<'a>,
    spelling: &'a Spelling,
    draft: Draft<'a>,
    added: usize,
    removed: usize,
    /// The names such as `nil` in the enclosing patterns that a bare use would turn into variables.
    fragile: Vec<Span>,
}

impl Explainer<'_> {
    /// `old` was read from the `item` in `text`, among this explainer's names.
    pub fn changes(
        self,
        text: &str,
        item: Span,
        spelling: &Spelling,
        [old, new]: [&Term; 2],
    ) -> Option<Changes> {
        let draft = Draft::new(text, item);
        let mut editor =
            Editor { explainer: self, spelling, draft, added: 0, removed: 0, fragile: Vec::new() };
        editor.term(old, new, &Scope::default(), Standing::Free)?;
        Some(Changes { edits: editor.draft.finish(), added: editor.added, removed: editor.removed })
    }
}

/// Whether its text would take in a type argument written after it.
pub fn is_open_ended(term: &Term) -> bool {
    let ends_with = |part: &Term| part.span().end == term.span().end;
    match term.kind() {
        TermKind::Apply(head, arguments) => {
            head.sugar() == Some(Sugar::Conditional) && arguments.len() == 3
                || arguments
                    .last()
                    .and_then(Argument::term)
                    .is_some_and(|it| ends_with(it) && deeper(|| is_open_ended(it)))
        }
        TermKind::Let(..) => term.sugar() != Some(Sugar::Sequence),
        TermKind::Lambda(..)
        | TermKind::TypeLambda(..)
        | TermKind::LetRec(..)
        | TermKind::Unpack(..)
        | TermKind::Match(..) => true,
        TermKind::Local(_)
        | TermKind::Global(_)
        | TermKind::Numeral(..)
        | TermKind::Ascribe(..)
        | TermKind::Record(..)
        | TermKind::Project(..)
        | TermKind::Pack(..)
        | TermKind::Hole(_)
        | TermKind::Unresolved(..) => false,
    }
}

pub(super) fn has_added_type_lambda(term: &Term) -> bool {
    matches!(term.kind(), TermKind::TypeLambda(x, ..) if !x.span.is_written())
}

/// The type arguments before each term argument, and after the last.
fn runs(arguments: &[Argument]) -> impl Iterator<Item = &[Argument]> {
    arguments.split(|it| it.term().is_some())
}

impl Editor<'_> {
    /// The text of a type that is added, which this counts.
    fn addition(&mut self, ty: Ty, scope: &Scope) -> Option<String> {
        self.added += 1;
        self.spelled(ty, scope)
    }

    fn spelled(&self, ty: Ty, scope: &Scope) -> Option<String> {
        let printed = self.explainer.printer(scope, Size::Whole).ty(ty);
        let has_room = self.explainer.types.meter.spend_many(printed.as_str().len());
        (has_room && !printed.is_abridged()).then(|| self.spelling.respelled(printed.as_str()))
    }

    fn term(
        &mut self,
        old: &Term,
        mut new: &Term,
        scope: &Scope,
        standing: Standing,
    ) -> Option<()> {
        if !self.explainer.types.meter.spend() {
            return None;
        }
        let mut names: Vec<Name> = Vec::new();
        while let TermKind::TypeLambda(x, _, body) = new.kind()
            && !x.span.is_written()
        {
            names.push(x.name.clone());
            new = body;
        }
        self.added += names.len();
        let scope = &names.iter().fold(scope.clone(), |it, name| it.with_type(name));
        let ((old_head, before), (new_head, after)) = (old.unapply(), new.unapply());
        let last_run = |arguments| runs(arguments).last().unwrap_or_default();
        let is_old = |it: &Argument| before.last().is_some_and(|last| last.applied == it.applied);
        let gains_end = last_run(&after).last().is_some_and(|it| !is_old(it));

        if old.is_parameter() || matches!(standing, Standing::InList(_)) {
            if gains_end {
                return None;
            }
            return deeper(|| self.binder(old, new, scope, standing, &names));
        }
        // These have no text of their own that something could be put around.
        let is_unwritten = matches!(old.sugar(), Some(Sugar::Result | Sugar::Definition))
            || old_head.sugar() == Some(Sugar::PairTail);
        let gains = gains_end || !names.is_empty();
        if is_unwritten && gains {
            return None;
        }

        // From the outside in: parentheses, `Λ`s, parentheses, the old term; then type arguments.
        let span = old.span();
        let is_open = gains && is_open_ended(old);
        let outer = self.draft.with_parentheses(span);
        let encloses = gains_end && is_open;
        let core = if encloses { outer } else { span };
        let needs_parentheses = core == outer
            && match standing {
                Standing::Head => !names.is_empty(),
                Standing::Atom => gains_end || !names.is_empty() && !is_open,
                Standing::Free | Standing::InList(_) => false,
            };
        let bracket = |is_wanted: bool, bracket: &'static str| if is_wanted { bracket } else { "" };
        let lacks_own = encloses && outer == span;
        let lambdas = self.spelling.type_lambdas(&names);
        self.draft.insert(
            core.start,
            &[bracket(needs_parentheses, "("), &lambdas, bracket(lacks_own, "(")].concat(),
        );

        let is_enclosed = outer != span || needs_parentheses;
        let inner = if is_enclosed { Standing::Free } else { standing };
        deeper(|| match (before.is_empty(), after.is_empty()) {
            (true, true) => self.node(old, new, scope, inner),
            (true, false) if has_added_type_lambda(new_head) => None,
            (true, false) => self.node(old, new_head, scope, Standing::Head),
            (false, _) => self.spine([(old_head, &before), (new_head, &after)], scope),
        })?;
        self.draft.insert(core.end, bracket(lacks_own, ")"));
        self.run(last_run(&before), last_run(&after), core.end, scope)?;
        self.draft.insert(core.end, bracket(needs_parentheses, ")"));
        // `(nil [ℕ])` becomes `nil`.
        if !before.is_empty() && new.is_name_or_field() && names.is_empty() {
            self.remove_parentheses(outer, span);
            self.keep_constructor(old_head);
        }
        Some(())
    }

    /// Puts parentheses around a pattern's `nil` when its arm comes to have a bare `nil`.
    fn keep_constructor(&mut self, name: &Term) {
        let text = self.draft.text;
        if let Some(leaf) = self.fragile.iter_mut().rfind(|it| it.of(text) == name.span().of(text))
        {
            let leaf = std::mem::take(leaf);
            self.draft.insert(leaf.start, "(");
            self.draft.insert(leaf.end, ")");
        }
    }

    fn arm(&mut self, old: &Arm, new: &Arm, scope: &Scope) -> Option<()> {
        let Explainer { types, context, .. } = self.explainer;
        let outer = self.fragile.len();
        for part in old.pattern.walk() {
            if let Some(leaf) = part.as_leaf().filter(|it| !it.is_used && !it.is_marked)
                && context.has_bare_constructor(types, &leaf.name)
            {
                self.fragile.push(part.span());
            }
        }
        self.term(&old.body, &new.body, scope, Standing::Free)?;
        self.fragile.truncate(outer);
        Some(())
    }

    /// The head, and the arguments up to the last that is a term.
    fn spine(
        &mut self,
        [(old_head, before), (new_head, after)]: [(&Term, &[Argument]); 2],
        scope: &Scope,
    ) -> Option<()> {
        // A pair or conditional has no place for a head or its type arguments.
        let parts = old_head.sugared_arguments().unwrap_or(0);
        if parts == 0 {
            self.term(old_head, new_head, scope, Standing::Head)?;
        }
        let terms = |arguments| <[Argument]>::iter(arguments).filter_map(Argument::term);
        let both = terms(before).zip(terms(after)).zip(runs(before).zip(runs(after)));
        for (position, ((old, new), (old_run, new_run))) in both.enumerate() {
            if position >= parts {
                let end = self.draft.end_before(self.draft.with_parentheses(old.span()));
                self.run(old_run, new_run, end, scope)?;
            }
            let standing = if position < parts { Standing::Free } else { Standing::Atom };
            self.term(old, new, scope, standing)?;
        }
        Some(())
    }

    /// Consecutive type arguments, which end at `end`. Those that stay have their old places.
    fn run(
        &mut self,
        mut old: &[Argument],
        new: &[Argument],
        end: u32,
        scope: &Scope,
    ) -> Option<()> {
        for argument in new {
            let kept = old.split_first().filter(|(first, _)| first.applied == argument.applied);
            match (&argument.operand, kept.map(|(it, _)| &it.operand)) {
                (Operand::Type(new), None) => {
                    let offset = old.first().map_or(end, |next| self.draft.end_before(next.span()));
                    let ty = self.addition(new.ty, scope)?;
                    self.draft.insert(offset, &format!(" [{ty}]"));
                }
                (Operand::Type(new), Some(Operand::Skipped(brackets))) => {
                    let hole = self.draft.from(brackets.start).get(1)?.span;
                    let ty = self.addition(new.ty, scope)?;
                    self.draft.replace(hole, &ty);
                }
                _ => {}
            }
            old = kept.map_or(old, |(_, rest)| rest);
        }
        for argument in old {
            self.removed += usize::from(argument.ty().is_some());
            self.draft.delete(argument.span());
        }
        Some(())
    }

    /// A term that is no application.
    fn node(&mut self, old: &Term, new: &Term, scope: &Scope, standing: Standing) -> Option<()> {
        let mut inner_scope = scope.clone();
        let inner = match (old.kind(), new.kind()) {
            (TermKind::Lambda(..) | TermKind::TypeLambda(..), _) => {
                return self.binder(old, new, scope, Standing::Free, &[]);
            }
            (TermKind::Ascribe(package, _), TermKind::Pack(_, contents, own)) => {
                if own.is_none() {
                    self.remove_ascription(old.span(), self.draft.with_parentheses(package.span()));
                }
                let mut package = package;
                while let TermKind::Ascribe(inner, _) = package.kind() {
                    self.remove_ascription(
                        package.span(),
                        self.draft.with_parentheses(inner.span()),
                    );
                    package = inner;
                }
                return self.term(package.children().next()?, contents, scope, Standing::Free);
            }
            (TermKind::Pack(_, old_contents, _), TermKind::Pack(_, contents, Some(own))) => {
                let (span, ty) = (old.span(), self.addition(own.ty, scope)?);
                let has_parentheses = self.draft.with_parentheses(span) != span
                    && !self.draft.has_just_added_at(span.start);
                let (open, close) = if has_parentheses { ("", "") } else { ("(", ")") };
                self.draft.insert(span.start, open);
                self.draft.insert(span.end, &format!(" : {ty}{close}"));
                return self.term(old_contents, contents, scope, Standing::Free);
            }
            (
                TermKind::LetRec(f, None, bound, body),
                TermKind::LetRec(_, Some(added), new, rest),
            ) => {
                self.signature(f, [bound, new], added.ty, scope)?;
                return self.term(body, rest, scope, Standing::Free);
            }
            (TermKind::Match(subject, arms), TermKind::Match(new_subject, new_arms)) => {
                self.term(subject, new_subject, scope, Standing::Free)?;
                let mut both = arms.iter().zip(new_arms.iter());
                return both.try_for_each(|(old, new)| self.arm(old, new, scope));
            }
            (TermKind::Unpack(names, ..), _) => {
                inner_scope = scope.with_type(&names.ty.name);
                Standing::Free
            }
            (TermKind::Project(..), _) => Standing::Atom,
            // After a type argument, `as` takes the application so far. After a term, only that term.
            (TermKind::Ascribe(inner, _), TermKind::Ascribe(new_inner, _))
                if old.sugar() == Some(Sugar::As)
                    && self.draft.with_parentheses(inner.span()) == inner.span()
                    && inner.arguments().last().is_some_and(|it| it.term().is_none())
                    && new_inner.arguments().last().is_some_and(|it| it.term().is_some()) =>
            {
                self.draft.insert(inner.span().start, "(");
                self.term(inner, new_inner, scope, Standing::Free)?;
                self.draft.insert(inner.span().end, ")");
                return Some(());
            }
            (TermKind::Ascribe(..), _) if old.sugar() == Some(Sugar::As) => {
                if standing == Standing::Atom { Standing::Atom } else { Standing::Head }
            }
            (
                TermKind::Local(_)
                | TermKind::Global(_)
                | TermKind::Numeral(..)
                | TermKind::Apply(..)
                | TermKind::Let(..)
                | TermKind::LetRec(..)
                | TermKind::Ascribe(..)
                | TermKind::Record(..)
                | TermKind::Pack(..)
                | TermKind::Match(..)
                | TermKind::Hole(_)
                | TermKind::Unresolved(..),
                _,
            ) => Standing::Free,
        };
        let scopes = std::iter::once(scope).chain(std::iter::repeat(&inner_scope));
        let mut children = old.children().zip(new.children()).zip(scopes);
        children.try_for_each(|((old, new), scope)| self.term(old, new, scope, inner))
    }

    /// `whole` is `term` with the parentheses around it. They stay if they hold a line break or comment.
    fn remove_parentheses(&mut self, whole: Span, term: Span) {
        let sides = [Span { end: term.start, ..whole }, Span { start: term.end, ..whole }];
        if sides.iter().all(|it| it.of(self.draft.text).chars().all(|it| "() ".contains(it))) {
            sides.into_iter().for_each(|it| self.draft.replace(it, ""));
        }
    }

    /// Leaves `term` of `(term : T)` or `term as T`.
    fn remove_ascription(&mut self, whole: Span, term: Span) {
        self.removed += 1;
        if whole.start < term.start
            && let Some(open) = self.draft.from(whole.start).first()
        {
            self.draft.replace(open.span, "");
        }
        self.draft.delete(Span { start: term.end, ..whole });
    }
}
