//! A definition that needs several annotations only because it does not state its result type.

use super::case::{Case, Change};
use crate::annotate::Repaired;
use crate::base::{code, text};
use crate::print::Size;
use crate::syntax::TokenKind;
use crate::system_f::TermKind;

impl Case<'_> {
    /// `None` unless the result type that `repair` arrives at does all that its additions do.
    pub fn state_result_type(&mut self, repair: &Repaired) -> Option<()> {
        let (inquiry, types) = (self.inquiry, self.types());
        let name = inquiry.name?;
        if repair.added < 2 || repair.guess.is_some() || repair.stand_in.is_some() {
            return None;
        }
        let whole = inquiry.explainer.checker().recording().query(&repair.query).recording?;
        let mut body = &whole;
        while body.term.is_heading() || body.term.lambda_pattern().is_some() {
            body = body.premises.last()?;
        }
        // The annotations of a function's own variables are better than its type.
        if matches!(body.term.kind(), TermKind::Lambda(..) | TermKind::TypeLambda(..)) {
            return None;
        }
        let mut draft = inquiry.draft();
        let [.., last, equals] = *draft.up_to(draft.with_parentheses(body.term.span()).start)
        else {
            return None;
        };
        let ty = inquiry.explainer.printer(&body.scope, Size::Whole).ty(body.ty);
        let stated = format!(": {}", inquiry.spelling.respelled(ty.as_str()));
        draft.insert(last.span.end, &format!(" {stated}"));
        let edits = draft.finish();
        if equals.kind != TokenKind::Equals || !types.is_exact(body.ty) {
            return None;
        }
        if !(inquiry.reread)(&edits)?.is_empty() {
            return None;
        }

        let message = text![code(name.of(inquiry.text)), " needs its result type"];
        let advice = text!["write ", code(stated), " before its `=`"];
        let term = self.current.query.term.clone();
        let after = self.with(repair.query.term.clone());
        self.adopt(after, term, name, Change::ResultType { message, advice, edits });
        Some(())
    }
}
