//! `:fix`, and the diff that it and `:erase` show for a query of several lines.

use std::rc::Rc;

use super::asked::Asked;
use crate::annotate::{Effort, Revision, Spelling};
use crate::base::{Text, code, text};
use crate::explain::{Explainer, enumerated};
use crate::print::Size;
use crate::reply::{Answer, Diff, Repair, Reply};
use crate::session::revising::Reviser;
use crate::session::{Posed, Session};
use crate::syntax::{Code, Diagnostic, Kind, Position};

impl Asked<'_> {
    pub fn fix(self) -> Reply {
        let Self { explainer, posed, .. } = self;
        let outcome = explainer.checker().query(&posed.query);
        let mut no_repair = None;
        if let Some(query) = posed.repairable(explainer, &outcome) {
            match explainer
                .repair(&query, posed.aim(), Effort::Thorough, &|it| posed.printed(explainer, it))
            {
                Ok(repair) => return self.reply(Answer::Repaired(repair)),
                Err(why) => no_repair = Some(posed.why_not(why)),
            }
        }
        let mut reply = match posed.judge(explainer, &outcome) {
            Ok((ty, _)) => {
                let term = self.as_posed(&posed.query);
                let ty = explainer.top_level(Size::Whole).ty(ty);
                let unchanged = Repair { term, ty, added: 0, stand_in: None, guess: None };
                self.reply(Answer::Repaired(unchanged))
            }
            Err(refusal) => *refusal,
        };
        let lacks = reply.diagnostics.iter().filter(|it| it.kind == Some(Kind::Annotation)).count();
        let is_mixed = 0 < lacks && lacks < reply.diagnostics.len();
        if !is_mixed {
            if no_repair.is_none()
                && !reply.diagnostics.is_empty()
                && let Some(name) = reply.depends_on.first()
            {
                no_repair = Some(text!["no repair is sought until ", code(name), " is mended"]);
            }
            reply.notes.extend(no_repair);
        }
        if is_mixed || posed.has_lines() {
            reply.notes.extend(sorted_by_kind(posed, &reply.diagnostics));
        }
        reply
    }
}

/// A sentence for each kind of error, which says where those of that kind are.
fn sorted_by_kind(posed: &Posed, errors: &[Diagnostic]) -> Vec<Text> {
    const MOST_LISTED: usize = 12;
    let sentences = [
        (Some(Kind::Annotation), "only needs an annotation", "only need annotations"),
        (
            Some(Kind::Type),
            "has a real type error, which no annotation mends",
            "have real type errors, which no annotation mends",
        ),
        (
            None,
            "has an error for which no annotation was found",
            "have errors for which no annotation was found",
        ),
    ];
    let position = |error: &Diagnostic| posed.source.position(error.span.start);
    let shares_line = errors
        .windows(2)
        .any(|it| it[0].kind != it[1].kind && position(&it[0]).line == position(&it[1]).line);
    let (unit, place): (&str, fn(Position) -> String) = match (posed.has_lines(), shares_line) {
        (false, _) => ("column", |it| it.column.to_string()),
        (true, false) => ("line", |it| it.line.to_string()),
        (true, true) => ("place", |it| it.to_string()),
    };
    let mut notes = Vec::new();
    for (kind, one, several) in sentences {
        let own = errors.iter().filter(|it| it.kind == kind && it.code != Code::Hole);
        let mut places: Vec<String> = own.map(|it| place(position(it))).collect();
        places.dedup();
        let more = (places.len() > MOST_LISTED).then(|| text![places.len() - MOST_LISTED, " more"]);
        let listed =
            enumerated(places.iter().take(MOST_LISTED).map(|it| text![it]).chain(more).collect());
        match places.len() {
            0 => {}
            1 => notes.push(text![unit, " ", listed, " ", one]),
            _ => notes.push(text![unit, "s ", listed, " ", several]),
        }
    }
    notes
}

impl Session {
    /// `reply` with the change that `:apply` would make, where printing the term would not do: if the
    /// query has several lines, or only some of its errors can be mended.
    pub(super) fn with_diff(&self, reply: Reply, posed: &Rc<Posed>, revision: Revision) -> Reply {
        let is_partial = revision == Revision::Fix
            && reply.diagnostics.iter().any(|it| it.kind == Some(Kind::Annotation));
        let is_long = reply.ok && posed.has_lines();
        if !is_partial && !is_long {
            return reply;
        }
        // Later declarations may hide the names that its text must use.
        let earlier = self.log.number_of(posed).map(|number| self.log.up_to(number));
        let context = earlier.as_ref().unwrap_or(&self.log).names();
        let (explainer, spelling) =
            (Explainer { context, ..self.explainer() }, Spelling::of(&posed.source.text));
        let reviser = Reviser { explainer, posed, spelling: &spelling };
        match reviser.revised_as_far_as_possible(revision) {
            Ok(revised) => Reply {
                diff: Some(Diff { item: posed.own_span(), changes: revised.changes }),
                ..reply
            },
            Err(_) => reply,
        }
    }
}
