//! Edits to the variables of a `λ` or `Λ`, and to a definition's parameters.
//!
//! Several variables can share one symbol, and an edit must keep to the user's style. When `y` gains a
//! type, `λx y. t` becomes `λx. λy:T. t`, but `λ(x:S) y. t` becomes `λ(x:S) (y:T). t`.

use super::{Editor, Standing};
use crate::base::deeper;
use crate::syntax::TokenKind::*;
use crate::syntax::{Span, Token, is_capitalized};
use crate::system_f::{Annotation, Binder, Name, Scope, Term, TermKind, Ty, Types};

/// The variables that share one `λ` or `Λ`.
#[derive(Clone, Copy, PartialEq)]
pub struct BinderList {
    symbol: Token,
    /// Whether some are written `(x:T)`. If none is, one that gains a type gets a `λ` of its own.
    has_groups: bool,
    /// Whether the variable before got a `λ` of its own, so that this one has to start another.
    is_ended: bool,
    /// The group that the variable before is in.
    group: Option<Group>,
}

/// `(x y:T)`.
#[derive(Clone, Copy, PartialEq)]
struct Group {
    open: Span,
    /// From the colon to the closing parenthesis.
    ending: Span,
    /// Whether all of its variables keep their type.
    stays: bool,
}

/// Whether the variables that `tokens` start with have a type in brackets among them.
fn has_groups(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let end = tokens.iter().find(|token| {
        depth += token.kind.bracket_change();
        matches!(token.kind, Colon | Dot | Below)
    });
    end.is_some() && depth > 0
}

/// `term`, with the type that `signature` gives each of its parameters, and what is left of that.
fn with_domains(
    types: &Types,
    term: &Term,
    signature: Ty,
    scope: &Scope,
) -> Option<(Term, Ty, Scope)> {
    let Some((x, body)) = term.binding().filter(|_| term.is_parameter()) else {
        return Some((term.clone(), signature, scope.clone()));
    };
    if let TermKind::TypeLambda(_, bound, _) = term.kind() {
        let inner = types
            .instantiate(types.as_forall(signature)?.body, &[types.variable(scope.next_type())]);
        let (body, result, scope) =
            deeper(|| with_domains(types, body, inner, &scope.with_type(&x.name)))?;
        return Some((
            term.with(TermKind::TypeLambda(x.clone(), bound.clone(), body)),
            result,
            scope,
        ));
    }
    let (domain, codomain) = types.as_arrow(signature)?;
    let (body, result, scope) =
        deeper(|| with_domains(types, body.past_pattern(), codomain, scope))?;
    let domain = term.annotation().unwrap_or(Annotation::inferred(domain));
    Some((term.with(TermKind::Lambda(x.clone(), Some(domain), body)), result, scope))
}

impl Editor<'_> {
    /// Writes the type of a `rec` that had none: on each parameter, and the rest before the `=`.
    pub(super) fn signature(
        &mut self,
        f: &Binder,
        [old, new]: [&Term; 2],
        ty: Ty,
        scope: &Scope,
    ) -> Option<()> {
        let (new, result, inside) = with_domains(self.explainer.types, new, ty, scope)?;
        self.term(old, &new, scope, Standing::Free)?;
        let mut depth = 0;
        let sign = *self.draft.from(f.span.end).iter().find(|token| {
            depth += token.kind.bracket_change();
            depth == 0 && matches!(token.kind, Colon | Equals)
        })?;
        if sign.kind == Equals {
            let result = self.addition(result, &inside)?;
            self.draft.insert(self.draft.end_before(sign.span), &format!(" : {result}"));
        }
        Some(())
    }

    /// `added` are the `Λ`s that go before it, if it does not start with a symbol.
    pub(super) fn binder(
        &mut self,
        old: &Term,
        new: &Term,
        scope: &Scope,
        standing: Standing,
        added: &[Name],
    ) -> Option<()> {
        let ((x, old_body), (_, new_body)) = (old.binding()?, new.binding()?);
        let (old_body, new_body) = (old_body.past_pattern(), new_body.past_pattern());
        let list = match standing {
            _ if old.is_parameter() => {
                self.parameter(x, new, scope, added)?;
                None
            }
            Standing::InList(list) => Some(self.variable(old, new, scope, list, added)?),
            Standing::Free | Standing::Head | Standing::Atom => {
                let (&symbol, rest) = self.draft.from(old.span().start).split_first()?;
                let has_groups = has_groups(rest);
                let list = BinderList { symbol, has_groups, is_ended: false, group: None };
                Some(self.variable(old, new, scope, list, added)?)
            }
        };
        let goes_on =
            old_body.binding().is_some_and(|(next, _)| next.span.start == old_body.span().start);
        let scope = if matches!(old.kind(), TermKind::TypeLambda(..)) {
            &scope.with_type(&x.name)
        } else {
            scope
        };
        let standing = match list {
            Some(list) if goes_on => Standing::InList(list),
            _ => Standing::Free,
        };
        self.term(old_body, new_body, scope, standing)
    }

    /// The bracket that opens the group which `name` is in, and whether `name` comes first there.
    fn opener(&self, name: Span) -> Option<(Span, bool)> {
        let mut before = self.draft.up_to(name.start).iter().rev().enumerate();
        let (others, open) = before.find(|(_, it)| !matches!(it.kind, Name | Hole))?;
        self.explainer.types.meter.spend_many(others);
        let after = self.draft.from(name.end).iter().find(|it| !matches!(it.kind, Name | Hole))?;
        matches!((open.kind, after.kind), (OpenRound, Colon) | (OpenSquare, CloseSquare | Below))
            .then_some((open.span, others == 0))
    }

    /// A parameter with a type keeps it, since that is part of the definition's signature.
    fn parameter(&mut self, x: &Binder, new: &Term, scope: &Scope, added: &[Name]) -> Option<()> {
        let opener = self.opener(x.span);
        if !added.is_empty() {
            let (start, is_first) = opener.unwrap_or((x.span, true));
            if !is_first {
                return None;
            }
            self.draft.insert(start.start, &format!("[{}] ", added.join(" ")));
        }
        if let (None, Some(domain)) = (opener, new.annotation()) {
            let ty = self.addition(domain.ty, scope)?;
            self.draft.insert(x.span.start, "(");
            self.draft.insert(x.span.end, &format!(" : {ty})"));
        }
        Some(())
    }

    fn variable(
        &mut self,
        old: &Term,
        new: &Term,
        scope: &Scope,
        list: BinderList,
        added: &[Name],
    ) -> Option<BinderList> {
        let (x, written) = (old.binding()?.0, old.annotation());
        let gained = new.annotation().filter(|_| written.is_none());
        let is_in_last_group = list.group.is_some_and(|it| x.span.end <= it.ending.start);
        let group = match written {
            _ if !list.has_groups => None,
            Some(_) if is_in_last_group => list.group,
            Some(written) => Some(self.group(x, written.span, old, new)?),
            None => None,
        };
        let is_first = old.span().start == list.symbol.span.start;
        let stands_alone = gained.is_some() && !list.has_groups;
        if !is_first && (list.is_ended || stands_alone || !added.is_empty()) {
            // A new `λ` cannot start in the middle of `(x y:T)`.
            if is_in_last_group {
                return None;
            }
            let start = group.map_or(x.span, |it| it.open);
            let space = if list.symbol.kind == LambdaWord { " " } else { "" };
            let symbol = list.symbol.span.of(self.draft.text);
            self.draft.insert(self.draft.end_before(start), ".");
            self.draft
                .insert(start.start, &[&self.spelling.type_lambdas(added), symbol, space].concat());
        }
        let is_lost = written.is_some() && new.annotation().is_none();
        self.removed += usize::from(is_lost);
        if let Some(domain) = gained {
            let (open, close) = if list.has_groups { ("(", ")") } else { ("", "") };
            let ty = self.addition(domain.ty, scope)?;
            self.draft.insert(x.span.start, open);
            self.draft.insert(x.span.end, &format!(":{ty}{close}"));
        } else if group.is_some_and(|it| !it.stays && !is_lost) {
            let ty = self.spelled(written?.ty, scope)?;
            self.draft.insert(x.span.start, "(");
            self.draft.insert(x.span.end, &format!(":{ty})"));
        } else if is_lost && group.is_none() {
            self.draft
                .delete(Span { start: x.span.end, ..self.draft.with_parentheses(written?.span) });
        }
        if is_lost && list.symbol.kind == LambdaWord && is_capitalized(&x.name) {
            // `lambda X.` would bind a type.
            let with_gap = Span { end: x.span.start, ..list.symbol.span };
            let is_next = with_gap.of(self.draft.text) == "lambda ";
            self.draft.replace(if is_next { with_gap } else { list.symbol.span }, "\\");
        }
        Some(BinderList { is_ended: stands_alone, group, ..list })
    }

    /// The group that `x` starts, whose type is at `ty`. It comes apart if a variable loses that.
    fn group(&mut self, x: &Binder, ty: Span, mut old: &Term, mut new: &Term) -> Option<Group> {
        let (open, ty) = (self.opener(x.span)?.0, self.draft.with_parentheses(ty));
        let ending =
            self.draft.up_to(ty.start).last()?.span.to(self.draft.from(ty.end).first()?.span);
        let mut stays = true;
        while old.binding().is_some_and(|(it, _)| it.span.end <= ending.start) {
            stays &= new.annotation().is_some();
            (old, new) = (old.binding()?.1, new.binding()?.1);
        }
        if !stays {
            self.draft.replace(open, "");
            self.draft.delete(ending);
        }
        Some(Group { open, ending, stays })
    }
}
