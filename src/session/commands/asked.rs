//! The answers to questions about one query. None of them changes the session.

use crate::annotate::Keep;
use crate::base::{Text, code, text};
use crate::explain::derivation::{Extent, Manner, Rules};
use crate::explain::{Explainer, enumerated};
use crate::infer::{Recording, Strategy};
use crate::print::{Highlight, Size};
use crate::reply::{Answer, Comparison, Reply, Shown, View};
use crate::session::{Focus, Posed};
use crate::syntax::{Code, Diagnostic, Kind};
use crate::system_f::{Query, Term, Ty};

pub const NO_ELABORATION: &str =
    "`+explicit` derives the elaboration, and there is none until the term passes";

#[derive(Clone, Copy)]
pub struct Asked<'a> {
    pub extent: Extent,
    pub explainer: Explainer<'a>,
    pub posed: &'a Posed,
    pub focus: Option<Focus>,
}

impl Asked<'_> {
    pub(super) fn reply(self, answer: Answer) -> Reply {
        Reply::new(&self.posed.source, answer)
    }

    /// `query`, which is the posed one with other annotations, in the form the user wrote.
    pub(super) fn as_posed(self, query: &Query) -> Text {
        self.posed
            .in_full(self.explainer.top_level(Size::Whole).as_posed(query, Highlight::Nothing))
    }

    /// Answers only for a query that is accepted.
    fn accepted(self, answer: impl FnOnce(Ty, Term) -> Answer) -> Reply {
        match self.posed.check(self.explainer) {
            Ok((ty, elaboration)) => self.reply(answer(ty, elaboration)),
            Err(refusal) => *refusal,
        }
    }

    /// Answers from the recording of the whole and of the part in focus, whether or not the query is
    /// accepted, and adds the errors of that part. If it has none, `answer` is told so.
    fn recorded(self, answer: impl FnOnce([&Recording; 2], bool) -> Answer) -> Reply {
        let outcome = self.explainer.checker().recording().query(&self.posed.query);
        let refusal = self.posed.judge(self.explainer, &outcome).err();
        let mut reply = refusal.map_or_else(|| self.reply(Answer::Nothing), |it| *it);
        let Some(whole) = &outcome.recording else { return reply };
        let part = self.posed.part(whole, self.focus, &reply.diagnostics);
        if !part.term.is(&whole.term) {
            let span = self.posed.draft().with_parentheses(part.term.span());
            let is_inside =
                |it: &Diagnostic| span.contains(it.span.range().start) || it.code == Code::Internal;
            // A part can fail by a mistake outside it.
            if part.holds() || reply.diagnostics.iter().any(is_inside) {
                reply.diagnostics.retain(is_inside);
            }
            if part.holds() && reply.diagnostics.is_empty() {
                reply = self.reply(Answer::Nothing);
            }
        }
        Reply { answer: answer([whole, part], reply.ok), ..reply }
    }

    pub fn verdict(self) -> Reply {
        self.accepted(|_, _| Answer::Nothing)
    }

    pub fn typed(self, shown: Shown) -> Reply {
        self.accepted(|ty, elaboration| {
            let print = self.explainer.top_level(Size::Whole);
            let (ty, elaboration) = (print.ty(ty), print.term(&elaboration));
            let term = self.explainer.top_level(Size::BRIEF).term(&self.posed.query.term);
            Answer::Typed { shown, term, ty, elaboration }
        })
    }

    pub fn trace(self, manner: Manner, view: View) -> Reply {
        let mut reply = self.recorded(|[_, part], holds| {
            let derivation =
                |manner: Manner| self.posed.derivation(self.explainer, part, manner, self.extent);
            let may_be_cut = self.focus.is_some() && view == View::Outline && !manner.is_brief;
            let brief = if may_be_cut {
                derivation(Manner { is_brief: true, ..manner }).map(Box::new)
            } else {
                None
            };
            let typed = holds.then(|| {
                let print = self.explainer.printer(&part.scope, Size::Whole);
                let ty = part.contextual_type().filter(|&it| print.types.is_exact(it));
                match (manner.is_blank, ty) {
                    (false, _) => (print.ty(ty.unwrap_or(part.ty)), print.term(&part.elaboration)),
                    (true, Some(ty)) => (print.ty(ty), Text::blank(16)),
                    (true, None) => (Text::blank(16), Text::blank(16)),
                }
            });
            let answer = |derivation| Answer::Derivation { derivation, brief, view, typed };
            derivation(manner).map_or(Answer::Nothing, answer)
        });
        if manner.rules == Rules::Explicit && matches!(reply.answer, Answer::Nothing) {
            reply.ok = false;
            reply.notes.push(text![NO_ELABORATION]);
        }
        reply
    }

    pub fn subterms(self) -> Reply {
        self.recorded(|[_, part], _| {
            Answer::Subterms(self.explainer.subterms(part, self.extent.steps))
        })
    }

    pub fn why(self) -> Reply {
        let (query, quotation) = (&self.posed.query, self.posed.quotation());
        self.recorded(|both, _| {
            Answer::Why(self.explainer.why(query, both, &quotation, self.extent.steps))
        })
    }

    /// A query that fails has no answer, though a part of it has.
    pub fn annotations(self) -> Reply {
        let (quotation, most) = (self.posed.quotation(), self.extent.steps);
        let query = &self.posed.query;
        self.recorded(|both, holds| match holds || self.focus.is_some() {
            true => Answer::Annotations(self.explainer.annotations(query, both, &quotation, most)),
            false => Answer::Nothing,
        })
    }

    pub fn erase(self) -> Reply {
        self.accepted(|_, elaboration| {
            let of = elaboration.annotation_count();
            let explicit = Query { term: elaboration, against: self.posed.query.against };
            let mut erasure = self.explainer.erase(&explicit, Keep::Nothing);
            // A pair has no place for a type argument, so with subtyping an ascription may have to stay.
            let is_stuck = self.explainer.has_subtyping()
                && erasure.as_ref().is_none_or(|it| has_sugared_type_arguments(&it.term));
            if is_stuck && let Some(filled) = self.explainer.filled(&self.posed.query) {
                erasure = self.explainer.fewest(&filled).or(erasure);
            }
            erasure.map_or(Answer::Nothing, |erasure| {
                let erased = Query { term: erasure.term, ..explicit };
                Answer::Erased {
                    term: self.as_posed(&erased),
                    annotations: erasure.annotations,
                    of,
                    minimality: erasure.minimality,
                }
            })
        })
    }

    pub fn ml(self) -> Reply {
        let Self { explainer, posed, .. } = self;
        if !posed.resolution.is_clean() {
            return posed.refusal(Vec::new());
        }
        let outcome = explainer.checker().query(&posed.query);
        let print = explainer.top_level(Size::BRIEF);
        let own = outcome.accepted.then_some(outcome.ty);
        let has_written_type =
            |it: &Term| it.type_arguments().chain(it.annotation()).any(|it| it.span.is_written());
        match explainer.principal_type(&posed.query.term) {
            Ok(ty) => {
                let mut reply = self.reply(Answer::Principal(print.sized(Size::Whole).ty(ty)));
                let written = own.or(posed.query.against.map(|it| it.ty));
                if let Some(other) = written.filter(|&it| !explainer.types.equal(it, ty)) {
                    let other = code(print.ty(other));
                    reply.notes.push(text!["that sets aside the annotations, which say ", other]);
                } else if own.is_none() && posed.query.term.walk().any(has_written_type) {
                    reply.notes.push(text!["that sets aside the types that are written"]);
                }
                reply
            }
            Err(error) => {
                let calculus = if explainer.has_subtyping() { "F<:" } else { "System F" };
                let in_system_f =
                    own.map(|it| text![calculus, " gives it the type ", code(print.ty(it))]);
                posed.refusal(vec![error.help(in_system_f)])
            }
        }
    }

    pub fn compare(self) -> Reply {
        if !self.posed.resolution.is_clean() {
            return self.posed.refusal(Vec::new());
        }
        let comparison = |strategy: Strategy| {
            self.posed.compare(Explainer { strategy, ..self.explainer }, Size::Whole)
        };
        let mut rows: Vec<Comparison> = Strategy::ALL.map(comparison).into();
        // One strategy's elaboration is a repair for the others.
        if rows.iter().any(|it| it.verdict.is_ok()) {
            for error in rows.iter_mut().filter_map(|it| it.verdict.as_mut().err()).flatten() {
                error.kind = Some(Kind::Annotation);
            }
        }
        Reply { notes: self.differences(), ..self.reply(Answer::Compared(rows)) }
    }

    /// With subtyping, a note for each type that is not the one that the current strategy gives, or if that
    /// gives none the first strategy that does.
    fn differences(self) -> Vec<Text> {
        let Self { explainer, posed, .. } = self;
        if !explainer.has_subtyping() {
            return Vec::new();
        }
        let mut groups: Vec<(Ty, Vec<Strategy>)> = Vec::new();
        for strategy in Strategy::ALL {
            let outcome = Explainer { strategy, ..explainer }.checker().query(&posed.query);
            if !outcome.accepted {
                continue;
            }
            match groups.iter_mut().find(|(ty, _)| explainer.types.equal(*ty, outcome.ty)) {
                Some((_, agreeing)) => agreeing.push(strategy),
                None => groups.push((outcome.ty, vec![strategy])),
            }
        }
        groups.sort_by_key(|(_, it)| !it.contains(&explainer.strategy));
        let note = |(ty, strategies): &(Ty, Vec<Strategy>)| {
            let names = enumerated(strategies.iter().map(|it| code(it.to_string())).collect());
            text!["under ", names, " the type is ", explainer.contrast(*ty, groups[0].0)]
        };
        groups.iter().skip(1).map(note).collect()
    }
}

fn has_sugared_type_arguments(term: &Term) -> bool {
    term.walk().any(|it| {
        it.innermost_head().sugared_arguments().is_some()
            && it.arguments().first().is_some_and(|it| it.ty().is_some())
    })
}
