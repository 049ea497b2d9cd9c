//! The answers to questions about one query. None of them changes the session.

use crate::annotate::{Effort, Keep};
use crate::base::{Text, code, text};
use crate::explain::Explainer;
use crate::explain::derivation::{Extent, Manner};
use crate::infer::{Outcome, Recording, Strategy};
use crate::print::{Highlight, Size};
use crate::reply::{Answer, Repair, Reply, Shown, View};
use crate::session::Posed;
use crate::system_f::{Query, Term, Ty};

#[derive(Clone, Copy)]
pub struct Asked<'a> {
    pub extent: Extent,
    pub explainer: Explainer<'a>,
    pub posed: &'a Posed,
}

impl Asked<'_> {
    fn reply(self, answer: Answer) -> Reply {
        Reply::new(&self.posed.source, answer)
    }

    fn printed(self, (ty, elaboration): &(Ty, Term)) -> (Text, Text) {
        let print = self.explainer.top_level(Size::Whole);
        (print.ty(*ty), print.term(elaboration))
    }

    /// `query`, which is the posed one with other annotations, in the form the user wrote.
    fn as_posed(self, query: &Query) -> Text {
        self.posed
            .in_full(self.explainer.top_level(Size::Whole).as_posed(query, Highlight::Nothing))
    }

    /// Answers only for a query that is accepted.
    fn accepted(self, outcome: &Outcome, answer: impl FnOnce((Ty, Term)) -> Answer) -> Reply {
        self.posed
            .judge(self.explainer, outcome)
            .map_or_else(|refusal| *refusal, |typed| self.reply(answer(typed)))
    }

    /// Answers from the recording whether or not the query is accepted, and adds any errors.
    fn recorded(self, answer: impl FnOnce(&Recording, Option<&(Ty, Term)>) -> Answer) -> Reply {
        let outcome = self.explainer.checker().recording().query(&self.posed.query);
        let verdict = self.posed.judge(self.explainer, &outcome);
        let answer = outcome
            .recording
            .as_ref()
            .map_or(Answer::Nothing, |recording| answer(recording, verdict.as_ref().ok()));
        Reply { answer, ..verdict.map_or_else(|refusal| *refusal, |_| self.reply(Answer::Nothing)) }
    }

    pub fn verdict(self) -> Reply {
        self.accepted(&self.explainer.checker().query(&self.posed.query), |_| Answer::Nothing)
    }

    pub fn typed(self, shown: Shown) -> Reply {
        self.accepted(&self.explainer.checker().query(&self.posed.query), |typed| {
            let (ty, elaboration) = self.printed(&typed);
            let term = self.explainer.top_level(Size::BRIEF).term(&self.posed.query.term);
            Answer::Typed { shown, term, ty, elaboration }
        })
    }

    pub fn trace(self, manner: Manner, view: View) -> Reply {
        self.recorded(|recording, typed| {
            let derivation =
                self.explainer.derivation(recording, self.posed.quotation(), manner, self.extent);
            let shown = |typed: &(Ty, Term)| match (self.printed(typed), manner.is_blank) {
                (printed, false) => printed,
                ((ty, _), _) if self.posed.query.against.is_some() => (ty, Text::blank(16)),
                _ => (Text::blank(16), Text::blank(16)),
            };
            Answer::Derivation { derivation, view, typed: typed.map(shown) }
        })
    }

    pub fn subterms(self) -> Reply {
        self.recorded(|recording, _| {
            Answer::Subterms(self.explainer.subterms(recording, self.extent.steps))
        })
    }

    pub fn why(self) -> Reply {
        let (query, quotation) = (&self.posed.query, self.posed.quotation());
        self.recorded(|recording, _| {
            Answer::Why(self.explainer.why(query, recording, &quotation, self.extent.steps))
        })
    }

    pub fn annotations(self) -> Reply {
        let outcome = self.explainer.checker().recording().query(&self.posed.query);
        let (quotation, most) = (self.posed.quotation(), self.extent.steps);
        self.accepted(&outcome, |_| {
            let rows = |recording| {
                Answer::Annotations(self.explainer.annotations(recording, &quotation, most))
            };
            outcome.recording.as_ref().map_or(Answer::Nothing, rows)
        })
    }

    pub fn erase(self) -> Reply {
        self.accepted(&self.explainer.checker().query(&self.posed.query), |(_, elaboration)| {
            let of = elaboration.annotation_count();
            let explicit = Query { term: elaboration, against: self.posed.query.against };
            self.explainer.erase(&explicit, Keep::Nothing).map_or(Answer::Nothing, |erasure| {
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

    pub fn fix(self) -> Reply {
        let Self { explainer, posed, .. } = self;
        let outcome = explainer.checker().query(&posed.query);
        let Some(query) = posed.repairable(explainer, &outcome) else {
            let mut reply = self.accepted(&outcome, |(ty, _)| {
                let (term, ty) =
                    (self.as_posed(&posed.query), explainer.top_level(Size::Whole).ty(ty));
                Answer::Repaired(Repair { term, ty, added: 0, stand_in: None, is_guess: false })
            });
            if let Some(name) = reply.depends_on.first()
                && !reply.diagnostics.is_empty()
            {
                reply.notes.push(text!["no repair is sought until ", code(name), " is mended"]);
            }
            return reply;
        };
        let note = match posed.repair(explainer, &query, Effort::Thorough) {
            Ok(repair) => return self.reply(Answer::Repaired(repair)),
            Err(why) => posed.why_not(why),
        };
        let errors = posed.confirmed(explainer, &outcome).err().unwrap_or_default();
        Reply { notes: vec![note], ..posed.refusal(errors) }
    }

    pub fn compare(self) -> Reply {
        if !self.posed.resolution.is_clean() {
            return self.posed.refusal(Vec::new());
        }
        let comparison = |strategy: Strategy| {
            self.posed.compare(Explainer { strategy, ..self.explainer }, Size::Whole)
        };
        self.reply(Answer::Compared(Strategy::ALL.map(comparison).into()))
    }
}
