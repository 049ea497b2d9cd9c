//! Finds the query that a command is about, and picks its answer.

use std::rc::Rc;

use super::asked::Asked;
use super::commands::{self, Command, Question};
use super::state::{Effects, Form, Site, Traced};
use super::{Answer, At, Interpreter, Origin, Reply, Shown, View};
use crate::base::{code, text};
use crate::explain::Quotation;
use crate::explain::derivation::Rules;
use crate::infer::{Decorated, Prototype};
use crate::syntax::{Code, Diagnostic, Span, ast};
use crate::system_f::{Resolver, TermKind};

impl Interpreter {
    /// Resolves a query's names. `span` is its text as views quote it, which for a definition
    /// starts with the name.
    pub(super) fn pose(
        &self,
        at: At<'_>,
        query: &ast::Query,
        span: Span,
        name: Option<Span>,
    ) -> Rc<Site> {
        let mut resolver =
            Resolver::new(&self.state.types, &self.state.context, &at.source.text).defining(name);
        let query = resolver.query(query);
        Rc::new(Site {
            source: at.source.clone(),
            item: at.span,
            span,
            query,
            resolution: resolver.finish(),
        })
    }

    pub(super) fn bare_query(
        &self,
        at: At<'_>,
        query: &ast::Query,
        effects: &mut Effects,
    ) -> Reply {
        let site = effects.site.insert(self.pose(at, query, at.span, None)).clone();
        let mut reply = self.answer(at, Question::Eval, &site, &[], effects);
        if let (TermKind::Unresolved(name, _), Some(_)) =
            (site.query.term.kind(), site.query.against)
            && let Some(error) =
                reply.diagnostics.first_mut().filter(|it| it.code == Code::UnboundVariable)
        {
            let assumption = code(format!("assume {name} : …"));
            error
                .help
                .push(text!["on its own, `x : T` checks `x`; to declare it, write ", assumption]);
        }
        reply
    }

    pub(super) fn ask(
        &self,
        at: At<'_>,
        question: Question,
        written: &ast::Command,
        effects: &mut Effects,
    ) -> Reply {
        let site = match &written.argument {
            ast::CommandArgument::Query(query) => {
                let after = written.options.last().unwrap_or(&written.name).range().end;
                let text = at.source.text[after..at.span.range().end].trim_start();
                let span = Span::new(at.span.range().end - text.len()..at.span.range().end);
                let is_lone_name = question.opens_definitions() && span == query.term.span;
                let definition = is_lone_name.then(|| self.definition_named(text)).flatten();
                definition.unwrap_or_else(|| self.pose(at, query, span, None))
            }
            _ => match &self.state.latest {
                Some(site) => site.clone(),
                None => {
                    return at.error(
                        commands::usage(Command::Ask(question), at.span)
                            .label("there is no earlier query to take"),
                    );
                }
            },
        };
        if question == Question::Check && site.query.against.is_none() {
            return at.error(
                commands::usage(Command::Ask(question), at.span)
                    .label("there is no type to check against"),
            );
        }
        effects.site = Some(site.clone());
        let options: Vec<&str> = written.options.iter().map(|&option| at.text(option)).collect();
        self.answer(at, question, &site, &options, effects)
    }

    /// The body of the latest definition of `name`, even if that one failed.
    fn definition_named(&self, name: &str) -> Option<Rc<Site>> {
        self.state.failed_definitions.get(name).cloned().or_else(|| {
            let global = self.state.context.terms_named(name).next()?;
            match &self.state.declaration_of(&global.symbol)?.form {
                Form::Definition(site, _) => Some(site.clone()),
                _ => None,
            }
        })
    }

    fn answer(
        &self,
        at: At<'_>,
        question: Question,
        site: &Rc<Site>,
        options: &[&str],
        effects: &mut Effects,
    ) -> Reply {
        let asked = Asked { explainer: self.explainer(), site, settings: self.settings };
        let rules = if options.contains(&"spec") { Rules::Specification } else { Rules::Algorithm };
        if matches!(question, Question::Trace | Question::Step) {
            effects.traced = Some(Traced::Query(site.clone(), rules, self.settings.strategy));
        }
        let answer = || match question {
            Question::Type => asked.typed(Shown::Type),
            Question::Check => asked.typed(Shown::Verdict),
            Question::Elab => asked.typed(Shown::Elaboration),
            Question::Eval | Question::Reduce => {
                self.evaluate(at, site, question == Question::Reduce, effects)
            }
            Question::Trace => asked.trace(rules, view(options)),
            Question::Step => asked.trace(rules, View::Steps),
            Question::Types => asked.subterms(),
            Question::Why => asked.why(),
            Question::Annotations => asked.annotations(),
            Question::Erase => asked.erase(),
            Question::Fix => asked.fix(),
            Question::Compare => asked.compare(),
        };
        // Only a value outlives its reply.
        let mut reply = self.state.types.scratch(answer, |it: &Reply| {
            matches!(it.answer, Answer::Value(_) | Answer::Reduced(..))
        });
        if let Some(&used) = site
            .resolution
            .failed_uses
            .first()
            .filter(|_| reply.diagnostics.is_empty() && at.origin != Origin::File)
        {
            // In a file this follows from an error above it. Asked on its own, it needs an answer.
            let name = code(used.of(&site.source.text));
            let error = Diagnostic::new(
                Code::FailedDefinition,
                used,
                text![name, " is not in scope, because its declaration failed"],
            );
            let help = text![
                code(format!(":types {}", used.of(&site.source.text))),
                " looks inside a definition that failed"
            ];
            (reply.diagnostics, reply.notes) = (vec![error.help(help)], Vec::new());
        }
        reply
    }

    pub(super) fn match_command(
        &self,
        at: At<'_>,
        written: &ast::Command,
        effects: &mut Effects,
    ) -> Reply {
        let ast::CommandArgument::Match(ty, prototype) = &written.argument else {
            return at.error(commands::usage(Command::Match, at.span));
        };
        let (explainer, span) = (self.explainer(), ty.span);
        let mut resolver = Resolver::new(explainer.types, explainer.context, &at.source.text);
        let (ty, metas) = resolver.pattern(ty);
        let prototype = Prototype {
            arrows: prototype.arrows,
            result: prototype.result.as_ref().map(|it| resolver.ty(it)),
        };
        let resolution = resolver.finish();
        if !resolution.is_clean() {
            return Reply::refusal(at.source, at.span, &resolution, Vec::new());
        }
        let mut decorated = Decorated::default();
        metas.into_iter().for_each(|name| _ = decorated.metas.fresh(name));
        decorated.extend(explainer.types, ty, prototype);
        let result = explainer.match_result(&decorated, span);
        let after = written.options.last().unwrap_or(&written.name).range().end;
        let quotation = Quotation::new(&at.source.text, Span::new(after..at.span.range().end));
        let derivation =
            explainer.match_derivation(&decorated, quotation.clone(), span, self.settings.extent());
        effects.traced = Some(Traced::Match(Rc::new(decorated), quotation, span));
        let options: Vec<&str> = written.options.iter().map(|&option| at.text(option)).collect();
        let answer = |result| Answer::Match { derivation, view: view(&options), result };
        match result {
            Ok(result) => at.answer(answer(Some(result))),
            Err(error) => Reply { answer: answer(None), ..at.error(*error) },
        }
    }
}

fn view(options: &[&str]) -> View {
    match (options.contains(&"tree"), options.contains(&"latex")) {
        (true, _) => View::Tree,
        (_, true) => View::Latex,
        _ => View::Outline,
    }
}
