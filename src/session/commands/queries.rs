//! Finds the query that a command is about, and picks its answer.

use std::rc::Rc;

use super::asked::Asked;
use super::{Command, Question, usage};
use crate::base::{code, text};
use crate::explain::Quotation;
use crate::explain::derivation::{Manner, Rules};
use crate::infer::{Decorated, Prototype};
use crate::session::interpreter::{Audience, Done};
use crate::session::log::{Event, Product};
use crate::session::site::Site;
use crate::session::{Answer, At, Interpreter, Origin, Reply, Revision, Shown, View};
use crate::syntax::{Code, Signature, Span, Vocabulary, ast, is_capitalized};
use crate::system_f::{TermKind, Ty};

impl Interpreter {
    pub(in crate::session) fn bare_query(&self, at: At<'_>, query: &ast::Query) -> Done {
        let site = self.pose(at, query, at.span, None);
        let (mut reply, mut event) = self.answer(at, Question::Eval, &site, &[]);
        if let TermKind::Unresolved(name, _) = site.query.term.kind()
            && let Some(error) =
                reply.diagnostics.first_mut().filter(|it| it.code == Code::UnboundVariable)
        {
            // The rest of a file takes the name to be declared.
            let failure = match (&mut event, at.origin) {
                (Some(Event::Failed(failure)), Origin::File) => Some(failure),
                _ => None,
            };
            if site.query.against.is_some() {
                error.advice = None;
                match Signature::at(error.span, &at.source.text) {
                    Some(signature) => *error = signature.apart(error.code, &at.source.text),
                    None => error.help.push(text![
                        "write ",
                        code(format!("def {name} : T = …")),
                        " to define it, or ",
                        code(format!("assume {name} : T")),
                        "; on its own, `x : T` only checks `x`"
                    ]),
                }
                failure.into_iter().for_each(|it| it.terms.push((name.clone(), Ty::INVALID)));
            } else if is_capitalized(name)
                && **name == *site.text()
                && self.log.names().arity(name).is_none()
            {
                error.advice = None;
                error.help.push(text!["to declare a type, write ", code(format!("type {name}"))]);
                failure.into_iter().for_each(|it| it.ty = Some(name.clone()));
            }
        }
        (reply, event)
    }

    pub(super) fn ask(&self, at: At<'_>, question: Question, written: &ast::Command) -> Done {
        let refuse =
            |label: &str| (at.error(usage(Command::Ask(question), at.span).label(label)), None);
        let (site, note) = match &written.argument {
            ast::CommandArgument::Query(query) => {
                let (text, end) =
                    (at.text(argument(at, written)).trim_start(), at.span.range().end);
                let span = Span::new(end - text.len()..end);
                (self.named_or_posed(at, question, query, span), None)
            }
            _ => match self.implied_query(at) {
                Some(implied) => implied,
                None => return refuse("there is no earlier query to take"),
            },
        };
        if question == Question::Check && site.query.against.is_none() {
            return refuse("there is no type to check against");
        }
        let (mut reply, event) = self.answer(at, question, &site, &options(at, written));
        reply.notes.splice(0..0, note);
        (reply, event)
    }

    /// The query written at `span`, or the definition that it names.
    pub(super) fn named_or_posed(
        &self,
        at: At<'_>,
        question: Question,
        query: &ast::Query,
        span: Span,
    ) -> Rc<Site> {
        let is_lone_name = question.opens_definitions() && span == query.term.span;
        let definition = is_lone_name.then(|| self.log.definition_named(at.text(span))).flatten();
        // Posed in either case, since that is how an editor learns what the name means.
        let posed = self.pose(at, query, span, None);
        definition.cloned().unwrap_or(posed)
    }

    fn answer(&self, at: At<'_>, question: Question, site: &Rc<Site>, options: &[&str]) -> Done {
        let asked = Asked { explainer: self.explainer(), site, extent: self.extent };
        let manner = manner(Manner::default(), options);
        let answer = || {
            let reply = match question {
                Question::Eval | Question::Reduce => {
                    return self.evaluate(at, site, question == Question::Reduce);
                }
                _ if self.audience == Audience::Editor && question.needs_acceptance() => {
                    asked.verdict()
                }
                _ if !self.audience.wants_answers() => at.answer(Answer::Nothing),
                Question::Type => asked.typed(Shown::Type),
                Question::Check => asked.typed(Shown::Verdict),
                Question::Elab => asked.typed(Shown::Elaboration),
                Question::Trace => asked.trace(manner, view(options)),
                Question::Step => asked.trace(manner, View::Steps),
                Question::Types => asked.subterms(),
                Question::Why => asked.why(),
                Question::Annotations => asked.annotations(),
                Question::Erase => asked.erase(),
                Question::Fix => asked.fix(),
                Question::Compare => asked.compare(),
            };
            let product = match question {
                Question::Trace | Question::Step => Product::Derivation(manner),
                Question::Fix => Product::Proposal(Revision::Fix),
                Question::Erase => Product::Proposal(Revision::Erase),
                _ => Product::Answer,
            };
            (reply, Event::Asked(site.clone(), product, self.settings().strategy))
        };
        // Only a value outlives its reply.
        let (mut reply, event) = self
            .log
            .types()
            .scratch_unless(answer, |(_, event)| matches!(event, Event::Declared(_)));
        reply = site.answered(at, reply);
        let proposes = match &reply.answer {
            Answer::Repaired(repair) => repair.added > 0,
            Answer::Erased { annotations, .. } => *annotations < site.query.term.annotation_count(),
            _ => false,
        };
        if proposes && at.origin == Origin::Prompt && self.item_in_file(site).is_some() {
            reply.notes.push(text!["`:apply` writes this to ", site.source.location(site.item)]);
        }
        (reply, Some(event))
    }

    pub(super) fn match_command(&self, at: At<'_>, written: &ast::Command) -> Done {
        let ast::CommandArgument::Match(ty, prototype) = &written.argument else {
            return (at.error(usage(Command::Match, at.span)), None);
        };
        let (explainer, span) = (self.explainer(), ty.span);
        let mut resolver = self.resolver(at);
        let (ty, metas) = resolver.pattern(ty);
        let prototype = Prototype {
            arrows: prototype.arrows,
            result: prototype.result.as_ref().map(|it| resolver.ty(it)),
        };
        let resolution = resolver.finish();
        if !resolution.is_clean() {
            return (Reply::refusal(at.source, at.span, &resolution, Vec::new()), None);
        }
        let mut decorated = Decorated::default();
        metas.into_iter().for_each(|name| _ = decorated.metas.fresh(name));
        decorated.extend(explainer.types, ty, prototype);
        let result = explainer.match_result(&decorated, span);
        let quotation = Quotation::new(&at.source.text, argument(at, written));
        let derivation =
            explainer.match_derivation(&decorated, quotation.clone(), span, self.extent);
        let answer =
            |result| Answer::Match { derivation, view: view(&options(at, written)), result };
        let reply = match result {
            Ok(result) => at.answer(answer(Some(result))),
            Err(error) => Reply { answer: answer(None), ..at.error(*error) },
        };
        (reply, Some(Event::Matched(Box::new(decorated), quotation, span)))
    }
}

/// All that follows a command's name and options.
fn argument(at: At<'_>, written: &ast::Command) -> Span {
    Span { start: written.options.last().unwrap_or(&written.name).end, ..at.span }
}

fn options<'a>(at: At<'a>, written: &ast::Command) -> Vec<&'a str> {
    written.options.iter().map(|&it| at.text(it)).collect()
}

/// `earlier` with what the options add to it.
pub fn manner(earlier: Manner, options: &[&str]) -> Manner {
    Manner {
        rules: if options.contains(&"spec") { Rules::Specification } else { earlier.rules },
        is_brief: earlier.is_brief || options.contains(&"brief"),
        is_blank: earlier.is_blank || options.contains(&"blank"),
    }
}

fn view(options: &[&str]) -> View {
    match (options.contains(&"tree"), options.contains(&"latex")) {
        (true, _) => View::Tree,
        (_, true) => View::Latex,
        _ => View::Outline,
    }
}
