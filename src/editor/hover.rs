//! What there is to say about the place under the pointer.

use std::rc::Rc;

use super::hints::{MOST_IN_ITEM, lambda_sentence, type_argument_sentence};
use super::{Analysis, Class, LineResult, Occurrence};
use crate::base::{Text, code, text};
use crate::explain::{Explainer, SubtermMode, Why};
use crate::infer::Strategy;
use crate::print::Size;
use crate::reply::Block;
use crate::session::commands::find;
use crate::session::{Posed, Session};
use crate::syntax::{Lexer, Span};
use crate::system_f::Term;

/// How many characters of a term are quoted, and how many type arguments are explained.
const LONGEST_TERM: usize = 200;
const MOST_TYPE_ARGUMENTS: usize = 12;

impl Analysis<'_> {
    /// With the text that it is about.
    pub fn hover(self, offset: u32) -> Option<(Span, Vec<Block>)> {
        let position = self.item_at(offset)?;
        let names = self.names()?;
        let queries = self.queries(position);
        let name = names.at(self.source().file(), offset);
        // A cursor that has just finished a name is still about that name, unless it is on a space or
        // a bracket of an application.
        let finished = name.filter(|it| it.place.span.end == offset);
        let (name, offset) = match finished {
            Some(_) if queries.iter().any(|(it, _)| is_in_application(it, offset)) => {
                (None, offset)
            }
            Some(it) => (name, it.place.span.start),
            None => (name, offset),
        };
        let declares = name.is_some_and(|it| names.is_declaration(it));
        let heading = name.and_then(|it| names.headings.get(it.meaning?));
        let session = self.session_before(position + usize::from(declares && heading.is_some()));

        let in_term = queries.iter().find(|(posed, _)| {
            posed.draft().with_parentheses(posed.query.term.span()).contains(offset as usize)
        });
        let of_term = || {
            let (posed, strategy) = in_term?;
            session.look(*strategy, |explainer| match name {
                Some(it) if matches!(it.class, Class::Type | Class::TypeVariable) => None,
                Some(it) if declares => binder(explainer, posed, it),
                // The constructor of an arm is in the term, but is no part of it.
                Some(it) if it.class == Class::Constructor => subterm(explainer, posed, offset)
                    .filter(|(span, _)| span.start == it.place.span.start),
                _ => subterm(explainer, posed, offset),
            })
        };
        let (span, mut blocks) = of_term().or_else(|| self.of_name(&session, name?, &queries))?;
        blocks.extend(
            heading
                .map(|it| it.comment())
                .filter(|it| !it.is_empty())
                .map(|it| Block::Prose(text![it])),
        );
        let failed = heading.filter(|it| it.has_failed());
        blocks.extend(failed.map(|_| Block::Prose(text!["Its declaration has errors."])));
        Some((span, blocks))
    }

    /// If `offset` is in the name of a command: that name, its manual, and what came of it.
    pub fn command_at(self, offset: u32) -> Option<(Span, Vec<Block>, Option<LineResult>)> {
        let ran = &self.run.items[self.item_at(offset)?];
        let item = ran.command.and(Some(ran.span))?;
        let name =
            Lexer::within(self.text(), Span { start: item.start + 1, ..item }).hyphenated()?;
        let span = Some(item.to(name.span)).filter(|it| it.contains(offset as usize))?;
        let manual = find(name.span.of(self.text())).ok()?;
        let usage = text![":", manual.name, " ", manual.argument];
        Some((
            span,
            vec![Block::Code(vec![usage]), Block::Prose(text![manual.details])],
            self.line_result(ran),
        ))
    }

    /// For a name that is no term where it stands.
    fn of_name(
        self,
        session: &Session,
        name: &Occurrence,
        queries: &[(Rc<Posed>, Strategy)],
    ) -> Option<(Span, Vec<Block>)> {
        let (span, written) = (name.place.span, name.place.text());
        if name.class == Class::TypeVariable {
            return Some((span, vec![Block::Prose(text![code(written), " is a type variable"])]));
        }
        let heading = self.names()?.headings.get(name.meaning?)?;
        let signature = heading.signature(session);
        let own = queries.iter().find(|(posed, _)| posed.name == Some(span));
        let stated = || {
            let (posed, strategy) = own?;
            session.look(*strategy, |explainer| {
                let ty = explainer.checker().query(&posed.query).ty;
                Some(text![written, " : ", explainer.top_level(Size::SCREENFUL).ty(ty)])
            })
        };
        Some((
            span,
            vec![Block::Code(vec![signature.or_else(stated).unwrap_or_else(|| text![written])])],
        ))
    }
}

/// Whether the innermost term at `offset`, with its parentheses, is an application that was written.
fn is_in_application(posed: &Posed, offset: u32) -> bool {
    let draft = posed.draft();
    let holds_place = |it: &&Term| draft.with_parentheses(it.span()).contains(offset as usize);
    let whole = Some(&posed.query.term).filter(holds_place);
    let innermost = std::iter::successors(whole, |it| it.children().find(holds_place)).last();
    innermost.is_some_and(|it| {
        let is_in_type = it.type_arguments().any(|it| it.span.contains(offset as usize));
        !it.arguments().is_empty() && it.sugared_head().is_none() && !is_in_type
    })
}

fn binder(
    explainer: Explainer<'_>,
    posed: &Posed,
    name: &Occurrence,
) -> Option<(Span, Vec<Block>)> {
    let (recording, span) =
        (explainer.checker().recording().query(&posed.query).recording?, name.place.span);
    let signature = text![name.place.text(), " : ", explainer.type_of_binder(&recording, span)?];
    let why = explainer.why(&posed.query, [&recording; 2], &posed.quotation(), MOST_IN_ITEM);
    let source = why.lambdas.rows.iter().find(|it| it.span == span).and_then(lambda_sentence);
    Some((
        span,
        [Block::Code(vec![signature])].into_iter().chain(source.map(Block::Prose)).collect(),
    ))
}

fn subterm(explainer: Explainer<'_>, posed: &Posed, offset: u32) -> Option<(Span, Vec<Block>)> {
    let recording = explainer.checker().recording().query(&posed.query).recording?;
    let place = explainer.subterm_at(&recording, &posed.draft(), offset as usize);
    let row = &place.row;
    let expected = row.expected.as_ref().map(code);
    let mode: Text = match (row.mode, expected) {
        (SubtermMode::Check, expected) => text!["Checked against ", expected],
        (SubtermMode::Synthesize, None) => text!["Synthesized"],
        (SubtermMode::Synthesize, expected) => text!["Synthesized, for the domain ", expected],
        (SubtermMode::Partial, _) => text!["Partly inferred: more arguments follow in its spine"],
    };
    let mode = text![mode, row.failed.then_some(", and its rule fails"), "."];
    let mut blocks = vec![
        Block::Code(vec![text![row.text.clipped(LONGEST_TERM), " : ", row.ty]]),
        Block::Prose(mode),
    ];
    let Why { type_arguments, waits, joins, .. } =
        explainer.why_at(&recording, &place, &posed.quotation(), MOST_TYPE_ARGUMENTS);
    let waits = waits.rows.iter().map(|it| text![it.sentence(), "."]);
    let sentences =
        type_arguments.rows.iter().map(|it| type_argument_sentence(it, &posed.source.text));
    let more = type_arguments.abridged.then(Text::ellipsis);
    let joins = joins.rows.iter().map(|it| text![it.sentence, "."]);
    blocks.extend(waits.chain(sentences).chain(more).chain(joins).map(Block::Prose));
    Some((row.span, blocks))
}
