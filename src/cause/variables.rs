//! The variables of a `λ` in the wrong order, as in `foldList xs 0 (λtotal (a, b). add a total)`.
//!
//! Another order changes what each name is bound to, so it is tried on the text.

use super::case::{Case, Change};
use crate::base::{code, text};
use crate::explain::on_one_line;
use crate::syntax::{Draft, Span, TokenKind};
use crate::system_f::{Argument, Term, TermKind};

const MOST_TRIED: usize = 12;

impl Case<'_> {
    pub fn reorder_variables(&mut self) {
        let (version, draft) = (self.current.clone(), self.inquiry.draft());
        let meter = &self.types().meter;
        let mut tried = 0;
        for outer in version.query.term.walk().take_while(|_| meter.spend()) {
            let lambdas = outer.arguments().iter().filter_map(Argument::term);
            for lambda in lambdas.filter(|it| matches!(it.kind(), TermKind::Lambda(..))) {
                meter.spend_many(self.current.errors.len());
                for pair in variables(lambda, &draft).windows(2) {
                    let mut errors = self.current.errors.iter().filter(|it| !it.problem.is_lack());
                    if tried < MOST_TRIED && errors.any(|it| lambda.span().covers(it.span)) {
                        tried += 1;
                        self.swap_variables(outer, pair[0], pair[1]);
                    }
                }
            }
        }
    }

    fn swap_variables(&mut self, outer: &Term, first: Span, second: Span) {
        let (text, mut draft) = (self.inquiry.text, self.inquiry.draft());
        draft.replace(first, second.of(text));
        draft.replace(second, first.of(text));
        let edits = draft.finish();
        if self.errors_after(outer, &edits).is_some_and(|it| it.is_empty()) {
            let [one, other] = [first, second].map(|it| code(on_one_line(it.of(text))));
            let message = text!["the variables of this ", code("λ"), " seem to be out of order"];
            let advice = text!["swap ", one, " and ", other];
            self.adopt_misread(outer, first.to(second), Change::Misread { message, advice, edits });
        }
    }
}

/// The variables and patterns of the `λ`s that `lambda` starts with. There are none if one is written `x:T`.
fn variables(lambda: &Term, draft: &Draft<'_>) -> Vec<Span> {
    let mut variables: Vec<Span> = Vec::new();
    let (mut depth, mut expects_lambda) = (0, true);
    for token in draft.from(lambda.span().start) {
        match token.kind {
            // A pattern in brackets counts as one variable.
            _ if depth > 0 => {
                if let Some(pattern) = variables.last_mut() {
                    pattern.end = token.span.end;
                }
            }
            TokenKind::Lambda => expects_lambda = false,
            _ if expects_lambda || variables.len() > MOST_TRIED => break,
            TokenKind::Dot => expects_lambda = true,
            TokenKind::Colon => return Vec::new(),
            _ => variables.push(token.span),
        }
        depth += token.kind.bracket_change();
    }
    variables
}
