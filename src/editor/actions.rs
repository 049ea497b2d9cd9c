//! The changes that an editor can offer for an item. Each is the one that `:apply` would make, or
//! that an error advises.

use std::rc::Rc;

use super::Analysis;
use super::run::RanItem;
use crate::annotate::{Revision, Spelling};
use crate::base::{Style, Text, code, plural, text};
use crate::explain::{Explainer, on_one_line};
use crate::print::Size;
use crate::session::commands::{Command, grammar_of};
use crate::session::revising::Reviser;
use crate::session::{Host, Item, Origin, Posed, Session};
use crate::syntax::{Diagnostic, Draft, Edit, Items, Kind, Lexer, Source, Span, TokenKind, edited};

/// How many items of a selection get actions.
const MOST_ITEMS: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Remedy {
    Revise(Revision),
    /// What an error that is no missing annotation says to write.
    FollowAdvice,
    FillHole,
    AddRec,
    FixFile,
}

pub struct Action {
    pub remedy: Remedy,
    pub title: Text,
    /// The item or hole that it is for.
    pub span: Span,
    pub edits: Vec<Edit>,
    /// Whether an editor may apply it without showing its title.
    pub is_preferred: bool,
}

impl Analysis<'_> {
    pub fn actions(
        self,
        span: Span,
        is_wanted: &dyn Fn(Remedy) -> bool,
        host: &mut dyn Host,
    ) -> Vec<Action> {
        let spelling = self.document.derived.spelling.get_or_init(|| Spelling::of(self.text()));
        let mut actions = Vec::new();
        for position in self.items_at(span).take(MOST_ITEMS) {
            let (item, session) = (&self.run.items[position], self.session_before(position));
            if is_wanted(Remedy::FollowAdvice) {
                actions.extend(self.advised(item, span));
            }
            for (posed, strategy) in self.queries(position) {
                for revision in [Revision::Fix, Revision::Erase, Revision::Annotate] {
                    let revise = |explainer: Explainer<'_>| {
                        let reviser = Reviser { explainer, posed: &posed, spelling };
                        match item.command {
                            // The error is there on purpose.
                            Some(Command::Fail | Command::Export | Command::Require) => None,
                            // The other side's type may rest on any annotation that this one has.
                            Some(Command::Assert) if revision != Revision::Fix => None,
                            Some(Command::Assert) => repaired_side(&session, reviser),
                            _ => revised(reviser, revision),
                        }
                    };
                    if is_wanted(Remedy::Revise(revision)) {
                        actions.extend(session.look(strategy, revise));
                    }
                }
                if is_wanted(Remedy::AddRec) {
                    actions.extend(
                        posed.resolution.lack_rec.iter().map(|&name| with_rec(&posed, name)),
                    );
                }
                if is_wanted(Remedy::FillHole) {
                    let fill =
                        |explainer: Explainer<'_>| fillings(explainer, &posed, span, spelling);
                    actions.extend(session.look(strategy, fill).into_iter().flatten());
                }
            }
        }
        if is_wanted(Remedy::FixFile) {
            actions.extend(self.whole_fix(host));
        }
        actions
    }

    /// The changes that the errors of `item` advise, for those on a line that meets `span`.
    fn advised(self, item: &RanItem, span: Span) -> Vec<Action> {
        let Some(reply) = &item.reply else { return Vec::new() };
        if reply.ok || !reply.source.is_same_file(self.source()) {
            return Vec::new();
        }
        let line = |offset: u32| self.source().line_around(offset);
        let is_here = |it: &&Diagnostic| {
            item.span.covers(it.span) && line(it.span.start).to(line(it.span.end)).meets(span)
        };
        reply.diagnostics.iter().filter(is_here).filter_map(following).collect()
    }
}

fn revised(reviser: Reviser<'_>, revision: Revision) -> Option<Action> {
    const LONGEST_SHOWN: usize = 60;
    let revised = reviser.revised_as_far_as_possible(revision).ok()?;
    let (changes, posed) = (revised.changes, reviser.posed);
    let first_edit = changes.edits.first()?.span.start;
    let title = match revision {
        Revision::Fix => {
            let new = edited(&posed.source.text, posed.item, &changes.edits);
            let (same, changed) = new.split_at((first_edit - posed.item.start) as usize);
            let mut shown = text![on_one_line(same)];
            shown.push(Style { marked: true, ..Style::default() }, &on_one_line(changed));
            let added = plural(changes.added, "missing annotation");
            let shown = shown.around_first_mark(LONGEST_SHOWN);
            let cautions = revised.cautions.iter().map(|it| text![" (", it, ")"]);
            text!["Add ", added, ": ", code(shown), Text::join(cautions, "")]
        }
        Revision::Erase => text![
            "Erase ",
            plural(changes.removed.saturating_sub(changes.added), "needless annotation")
        ],
        Revision::Annotate => text!["Write in ", plural(changes.added, "inferred annotation")],
    };
    let is_preferred = revision == Revision::Fix && !revised.is_guess;
    let remedy = Remedy::Revise(revision);
    Some(Action { remedy, title, span: posed.item, edits: changes.edits, is_preferred })
}

/// Which slip was made is only likely, so the user has to choose this.
fn following(error: &Diagnostic) -> Option<Action> {
    if error.kind == Some(Kind::Annotation) {
        return None;
    }
    let title = match &error.edits[..] {
        [] => return None,
        [name] if name.span.is_written() => text!["Change to ", code(&name.replacement)],
        _ => {
            let advice = error.advice.as_ref()?.as_str();
            let (first, rest) = advice.split_at_checked(1)?;
            text![first.to_uppercase(), rest]
        }
    };
    let (span, edits) = (error.span, error.edits.clone());
    Some(Action { remedy: Remedy::FollowAdvice, title, span, edits, is_preferred: false })
}

/// Makes the definition of `name` recursive. With no keyword before it, `rec` would be the name.
fn with_rec(posed: &Posed, name: Span) -> Action {
    let mut draft = posed.draft();
    let has_keyword = draft.up_to(name.start).last().is_some_and(|it| it.kind.is_keyword());
    draft.insert(name.start, if has_keyword { "rec " } else { "def rec " });
    let title = text!["Add `rec` to ", code(name.of(&posed.source.text))];
    let edits = draft.finish();
    Action { remedy: Remedy::AddRec, title, span: posed.item, edits, is_preferred: true }
}

/// A side of an assertion is repaired as a query of its own, with the type that it was checked against.
fn repaired_side(session: &Session, reviser: Reviser<'_>) -> Option<Action> {
    let Reviser { explainer, posed, .. } = reviser;
    let span = posed.draft().with_parentheses(posed.span);
    let against =
        posed.query.against.map(|it| text![" : ", explainer.top_level(Size::Whole).ty(it.ty)]);
    let source = Rc::new(Source::new("", text![span.of(&posed.source.text), against].as_str(), 1));
    let raw = Items::new(&source.text, grammar_of).next_among(explainer.context)?;
    let parsed = raw.parse(&source.text, grammar_of, explainer.context).ok()?;
    let item = Item { source: &source, span: raw.span, origin: Origin::File };
    let alone = session.pose(item, parsed.query()?, raw.span, None);
    let mut action = revised(Reviser { posed: &alone, ..reviser }, Revision::Fix)?;
    for Edit { span: it, .. } in &mut action.edits {
        *it = Span { start: span.start + it.start, end: span.start + it.end };
    }
    Some(Action { span, ..action })
}

/// For the first hole that meets `span`.
fn fillings(
    explainer: Explainer<'_>,
    posed: &Posed,
    span: Span,
    spelling: &Spelling,
) -> Option<Vec<Action>> {
    let errors = explainer.checker().query(&posed.query).errors;
    let hole = errors.iter().find(|it| it.problem.is_hole() && it.span.meets(span))?;
    let (span, draft) = (hole.span, posed.draft());
    // A command's name is no function.
    let before = draft.up_to(span.start).last().filter(|it| it.span.start >= posed.span.start);
    let after = draft.from(span.end).first();
    let is_atom = before.is_some_and(|it| it.kind.ends_atom())
        || after.is_some_and(|it| it.kind == TokenKind::Dot || it.may_be == Some(TokenKind::As));
    let fits = explainer.fits(&posed.query, hole, &errors).rows;
    let fits = fits.into_iter().filter(|it| !it.term.is_abridged());
    let actions = fits.map(|fit| {
        let term = spelling.respelled(fit.term.as_str());
        let title = text!["Fill the hole with ", code(&term)];
        let mut draft = Draft::new(&posed.source.text, span);
        let may_be_syntax = Lexer::new(&term).any(|it| it.may_be.is_some());
        let needs_parentheses = may_be_syntax || is_atom && term.contains(' ');
        draft.replace(span, &if needs_parentheses { format!("({term})") } else { term });
        Action { remedy: Remedy::FillHole, title, span, edits: draft.finish(), is_preferred: false }
    });
    Some(actions.collect())
}
