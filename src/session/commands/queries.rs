//! Finds the query that a command is about, and picks its answer.

use std::rc::Rc;

use super::asked::Asked;
use super::{Command, Question, usage};
use crate::annotate::Revision;
use crate::base::{code, text};
use crate::explain::Quotation;
use crate::explain::derivation::{Manner, Relation, Rules};
use crate::infer::{Decorated, Prototype};
use crate::reply::{Answer, Breadth, Reply, Shown, View};
use crate::session::{Answers, Event, Focus, Item, Origin, Performed, Posed, Product, Session};
use crate::syntax::{Code, Diagnostic, Signature, Span, Vocabulary, ast, is_capitalized};
use crate::system_f::{TermKind, Ty};

impl Session {
    pub fn bare_query(&self, item: Item<'_>, query: &ast::Query) -> Performed {
        let posed = self.pose(item, query, item.span, None);
        let (mut reply, mut event) = self.answer(item, Question::Eval, &posed, &[], None);
        if let TermKind::Unresolved(name, _) = posed.query.term.kind()
            && let Some(error) =
                reply.diagnostics.first_mut().filter(|it| it.code == Code::UnboundVariable)
        {
            // The rest of a file takes the name to be declared.
            let failure = match (&mut event, item.origin) {
                (Some(Event::Failed(failure)), Origin::File) => Some(failure),
                _ => None,
            };
            if posed.query.against.is_some() {
                error.advice = None;
                match Signature::at(error.span, &item.source.text) {
                    Some(signature) => *error = signature.apart(error.code, &item.source.text),
                    None => error.help.push(text![
                        "write ",
                        code(format!("def {name} : T = …")),
                        " to define it, or ",
                        code(format!("assume {name} : T")),
                        "; on its own, `x : T` only checks `x`"
                    ]),
                }
                if let Some(failure) = failure {
                    failure.terms.push((name.clone(), Ty::INVALID));
                }
            } else if is_capitalized(name)
                && **name == *posed.text()
                && self.log.names().arity(name).is_none()
            {
                error.advice = None;
                error.help.push(text!["to declare a type, write ", code(format!("type {name}"))]);
                if let Some(failure) = failure {
                    failure.ty = Some(name.clone());
                }
            }
        }
        (reply, event)
    }

    pub fn ask(&self, item: Item<'_>, question: Question, written: &ast::Command) -> Performed {
        let refuse =
            |label: &str| (item.error(usage(Command::Ask(question), item.span).label(label)), None);
        let focus = options(item, written).contains(&"error").then_some(Focus::FirstError);
        let implied = if focus.is_some() { Self::implied_failure } else { Self::implied_query };
        let (posed, note) = match &written.argument {
            ast::CommandArgument::Query(query) => {
                let text = item.text(argument(item, written)).trim_start();
                let end = item.span.range().end;
                let span = Span::new(end - text.len()..end);
                (self.named_or_posed(item, question, query, span), None)
            }
            _ => match implied(self, item) {
                Some(implied) => implied,
                None => return refuse("there is no earlier query to take"),
            },
        };
        if question == Question::Check && posed.query.against.is_none() {
            return refuse("there is no type to check against");
        }
        let (mut reply, event) = self.ask_about(item, question, written, &posed, focus);
        if focus.is_some() && reply.diagnostics.is_empty() && self.policy.answers == Answers::InFull
        {
            let mut refusal =
                item.refuse("`+error` needs a query that has an error, and this one has none");
            refusal.notes.extend(note);
            return (refusal, None);
        }
        reply.notes.splice(0..0, note);
        (reply, event)
    }

    pub fn ask_about(
        &self,
        item: Item<'_>,
        question: Question,
        written: &ast::Command,
        posed: &Rc<Posed>,
        focus: Option<Focus>,
    ) -> Performed {
        let options = options(item, written);
        if options.contains(&"error") && focus != Some(Focus::FirstError) {
            return (item.refuse("a place and `+error` cannot be combined"), None);
        }
        self.answer(item, question, posed, &options, focus)
    }

    /// The query written at `span`, or the definition that it names.
    pub fn named_or_posed(
        &self,
        item: Item<'_>,
        question: Question,
        query: &ast::Query,
        span: Span,
    ) -> Rc<Posed> {
        // Posed in either case, since that is how an editor learns what the name means.
        let posed = self.pose(item, query, span, None);
        if question.opens_definitions()
            && span == query.term.span
            && let Some(definition) = self.log.definition_named(item.text(span))
        {
            return definition.clone();
        }
        posed
    }

    fn answer(
        &self,
        item: Item<'_>,
        question: Question,
        posed: &Rc<Posed>,
        options: &[&str],
        focus: Option<Focus>,
    ) -> Performed {
        let asked = Asked { explainer: self.explainer(), posed, focus, extent: self.extent };
        let manner = manner(Manner::default(), options);
        let answer = || {
            let reply = match question {
                Question::Eval | Question::Reduce => {
                    return self.evaluate(item, posed, question == Question::Reduce);
                }
                _ if self.policy.answers == Answers::Verdicts && question.needs_acceptance() => {
                    asked.verdict()
                }
                _ if self.policy.answers != Answers::InFull => item.answer(Answer::Nothing),
                Question::Type => asked.typed(Shown::Type),
                Question::Check => asked.typed(Shown::Verdict),
                Question::Elab => asked.typed(Shown::Elaboration),
                Question::Trace => asked.trace(manner, view(options)),
                Question::Step => asked.trace(manner, View::Steps),
                Question::Types => asked.subterms(),
                Question::Why => asked.why(),
                Question::Annotations => asked.annotations(),
                Question::Erase => self.with_diff(asked.erase(), posed, Revision::Erase),
                Question::Fix => self.with_diff(asked.fix(), posed, Revision::Fix),
                Question::Compare => asked.compare(),
                Question::Ml => asked.ml(),
            };
            let product = match question {
                Question::Trace | Question::Step => Product::Derivation(manner, focus),
                _ if focus.is_some() => Product::Derivation(manner, focus),
                Question::Fix => Product::Proposal(Revision::Fix),
                Question::Erase => Product::Proposal(Revision::Erase),
                _ => Product::Answer,
            };
            (reply, Event::Asked(posed.clone(), product, self.settings().strategy))
        };
        // Only a value outlives its reply.
        let (mut reply, event) = self
            .log
            .types()
            .scratch_unless(answer, |(_, event)| matches!(event, Event::Declared(_)));
        reply = posed.answered(item, reply);
        reply.breadth = match focus {
            Some(_) if options.contains(&"full") => Breadth::FullPart,
            Some(_) => Breadth::Part,
            None if posed.has_lines() => Breadth::Whole,
            None => Breadth::Line,
        };
        let proposes = match &reply.answer {
            _ if let Some(diff) = &reply.diff => !diff.changes.edits.is_empty(),
            Answer::Repaired(repair) => repair.added > 0,
            Answer::Erased { annotations, .. } => {
                *annotations < posed.query.term.annotation_count()
            }
            _ => false,
        };
        if proposes && item.origin == Origin::Prompt && self.log.item_in_file(posed).is_some() {
            reply.notes.push(text!["`:apply` writes this to ", posed.location()]);
        }
        (reply, Some(event))
    }

    pub fn match_command(&self, item: Item<'_>, written: &ast::Command) -> Performed {
        let ast::CommandArgument::Match(ty, prototype) = &written.argument else {
            return (item.error(usage(Command::Match, item.span)), None);
        };
        let (explainer, span) = (self.explainer(), ty.span);
        let mut resolver = self.resolver(item);
        let (ty, metas) = resolver.pattern(ty);
        let prototype = Prototype {
            arrows: prototype.arrows,
            result: prototype.result.as_ref().map(|it| resolver.ty(it)),
        };
        let resolution = resolver.finish();
        if !resolution.is_clean() {
            return (item.unresolved(&resolution), None);
        }
        let has_subtyping = |ty: Ty| explainer.types.facts(ty).has_subtyping;
        if has_subtyping(ty) || prototype.result.is_some_and(has_subtyping) {
            let message = "prototype matching knows no bounds, `Top` or `Bot`";
            let error = Diagnostic::new(Code::Usage, item.span, message);
            return (item.error(error.help("`:subtype S <: T` compares such types")), None);
        }
        let mut decorated = Decorated::default();
        for name in metas {
            decorated.metas.fresh(name);
        }
        decorated.extend(explainer.types, ty, prototype);
        let result = explainer.match_result(&decorated, span);
        let quotation = Quotation::new(&item.source.text, argument(item, written));
        let relation = Relation::Match(Box::new(decorated));
        let derivation =
            explainer.relation_derivation(&relation, quotation.clone(), span, self.extent);
        let answer =
            |result| Answer::Match { derivation, view: view(&options(item, written)), result };
        let reply = match result {
            Ok(result) => item.answer(answer(Some(result))),
            Err(error) => Reply { answer: answer(None), ..item.error(*error) },
        };
        (reply, Some(Event::Related(relation, quotation, span)))
    }
}

/// All that follows a command's name and options.
pub fn argument(item: Item<'_>, written: &ast::Command) -> Span {
    Span { start: written.options.last().unwrap_or(&written.name).end, ..item.span }
}

pub fn options<'a>(item: Item<'a>, written: &ast::Command) -> Vec<&'a str> {
    written.options.iter().map(|&it| item.text(it)).collect()
}

/// `earlier` with what the options add to it.
pub fn manner(earlier: Manner, options: &[&str]) -> Manner {
    let rules = if options.contains(&"explicit") {
        Rules::Explicit
    } else if options.contains(&"spec") {
        Rules::Specification
    } else {
        earlier.rules
    };
    Manner {
        rules,
        is_brief: earlier.is_brief || options.contains(&"brief"),
        is_blank: earlier.is_blank || options.contains(&"blank"),
    }
}

pub fn view(options: &[&str]) -> View {
    match (options.contains(&"tree"), options.contains(&"latex")) {
        (true, _) => View::Tree,
        (_, true) => View::Latex,
        _ => View::Outline,
    }
}
