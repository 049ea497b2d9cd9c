//! Declarations. One that fails adds nothing to the context.

use std::rc::Rc;

use super::failure::Failure;
use super::interpreter::{Audience, Done};
use super::log::{Declaration, Event, Form};
use super::site::Site;
use super::writing::is_saved;
use super::{Answer, At, Interpreter, Origin, Reply};
use crate::base::{Role, Text, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::print::Size;
use crate::syntax::{Code, Signature, Source, Span, ast, is_capitalized};
use crate::system_f::{
    Builtins, Declared, Global, GlobalEntry, Meaning, Scope, Symbol, Ty, TypeEntry,
};

impl Interpreter {
    pub(super) fn declare(&self, at: At<'_>, declaration: ast::Declaration) -> Done {
        self.declare_under(self.strategy_for(at.source), at, declaration)
    }

    /// A saved file is written for the paper's strategy, and must load under any.
    pub(super) fn strategy_for(&self, source: &Source) -> Strategy {
        let strategy = self.settings().strategy;
        // A submission must not choose its strategy by looking like one.
        let is_saved = is_saved(source) && self.audience != Audience::Marker;
        if is_saved { strategy.informing() } else { strategy }
    }

    pub(super) fn declare_under(
        &self,
        strategy: Strategy,
        at: At<'_>,
        declaration: ast::Declaration,
    ) -> Done {
        let (reply, event) =
            self.metered(at, |it| match it.check_declaration(strategy, at, declaration) {
                Ok(made) => {
                    let echoed = (at.origin == Origin::Prompt).then(|| it.echo(&made.declared));
                    (
                        at.answer(Answer::Declared(echoed.unwrap_or_default())),
                        Some(Event::Declared(made)),
                    )
                }
                Err(refused) => (refused.0, Some(Event::Failed(refused.1))),
            });
        (Reply { quiet: at.origin != Origin::Prompt, ..reply }, event)
    }

    fn check_declaration(
        &self,
        strategy: Strategy,
        at: At<'_>,
        declaration: ast::Declaration,
    ) -> Result<Declaration, Box<(Reply, Failure)>> {
        let mut resolver = self.resolver(at);
        let declared = match declaration {
            ast::Declaration::Define(binding) => return self.define(strategy, at, binding),
            ast::Declaration::Open(opening) => return self.open(strategy, at, &opening),
            ast::Declaration::Opaque(head) => resolver.type_declaration(&head, None),
            ast::Declaration::Alias(head, body) => resolver.type_declaration(&head, Some(&body)),
            ast::Declaration::Assume(name, ty) => resolver.assumption(name, &ty),
            ast::Declaration::Data { head, constructors, fold } => {
                let is_naturals =
                    at.origin == Origin::Prelude && at.text(head.name) == Builtins::NATURALS;
                resolver.data(&head, &constructors, fold, is_naturals)
            }
        };
        let resolution = resolver.finish();
        if resolution.is_clean() {
            return Ok(Declaration { declared, form: Form::Signature(resolution.uses) });
        }
        let failure = Failure {
            ty: declared.ty.map(|entry| entry.symbol.name().clone()),
            terms: declared
                .terms
                .iter()
                .map(|it| (it.symbol.name().clone(), Ty::INVALID))
                .collect(),
            ..Failure::default()
        };
        Err(Box::new((Reply::refusal(at.source, at.span, &resolution, Vec::new()), failure)))
    }

    fn define(
        &self,
        strategy: Strategy,
        at: At<'_>,
        binding: ast::Binding,
    ) -> Result<Declaration, Box<(Reply, Failure)>> {
        let site = self.pose(at, &binding.query, binding.name.to(at.span), Some(binding.name));
        // Inference can reuse the syntax tree's memory.
        drop(binding.query);
        let (name, explainer) = (at.text(binding.name), Explainer { strategy, ..self.explainer() });
        let outcome = explainer.checker().query(&site.query);
        let refusal = match site.judge(explainer, &outcome) {
            Ok((ty, elaboration)) => {
                let meaning =
                    match Builtins::arithmetic(name).filter(|_| at.origin == Origin::Prelude) {
                        Some(shortcut) => Meaning::Arithmetic(elaboration, shortcut),
                        None => Meaning::Defined(elaboration),
                    };
                let declared = definition(name, ty, meaning);
                return Ok(Declaration { declared, form: Form::Definition(site, strategy) });
            }
            Err(refusal) => self.for_want_of_its_type(at, &site, *refusal),
        };
        // `T = Oops` may be meant as an alias.
        let may_be_type = site.query.against.is_none()
            && is_capitalized(name)
            && explainer.context.visible_type(name).is_none();
        let failure = Failure {
            ty: may_be_type.then(|| name.into()),
            terms: vec![(name.into(), explainer.trusted_type(&site.query, &outcome.errors))],
            is_waiting: refusal.diagnostics.is_empty(),
            is_final: false,
            site: Some(site),
        };
        Err(Box::new((refusal, failure)))
    }

    /// A definition whose type stands on the line above has one mistake, and that is it.
    fn for_want_of_its_type(&self, at: At<'_>, site: &Site, refusal: Reply) -> Reply {
        let lacks_types = refusal.diagnostics.iter().any(|it| it.code == Code::NeedsAnnotation);
        let name = site.name.filter(|_| lacks_types && site.query.against.is_none());
        let Some(signature) = name.and_then(|it| Signature::above(it, &at.source.text)) else {
            return refusal;
        };
        match self.log.context().visible_term(at.text(signature.name)) {
            // The line above has said so already.
            None => Reply { diagnostics: Vec::new(), ..refusal },
            Some(_) => site.refusal(vec![signature.apart(Code::NeedsAnnotation, &at.source.text)]),
        }
    }

    /// Resolves a query's names. `span` is its text as views quote it, which for a definition
    /// starts with the name.
    pub(super) fn pose(
        &self,
        at: At<'_>,
        query: &ast::Query,
        span: Span,
        name: Option<Span>,
    ) -> Rc<Site> {
        let mut resolver = self.resolver(at).defining(name);
        let query = resolver.query(query);
        let site = Rc::new(Site {
            source: at.source.clone(),
            item: at.span,
            span,
            name,
            query,
            resolution: resolver.finish(),
        });
        self.note_site(&site);
        site
    }

    /// Its signatures, printed as they will read once the names are in scope.
    fn echo(&self, declared: &Declared) -> Vec<Text> {
        let mut context = std::borrow::Cow::Borrowed(self.log.context());
        if declared.ty.is_some() {
            context.to_mut().declare(declared);
        }
        signatures(Explainer { context: &context, ..self.explainer() }, declared)
    }
}

/// One line for each name.
pub fn signatures(explainer: Explainer<'_>, declared: &Declared) -> Vec<Text> {
    let ty = declared.ty.iter().map(|entry| type_signature(explainer, entry, Size::SCREENFUL));
    ty.chain(declared.terms.iter().map(|it| term_signature(explainer, it))).collect()
}

pub fn definition(name: &str, ty: Ty, meaning: Meaning) -> Declared {
    Declared {
        ty: None,
        terms: vec![Global::new(GlobalEntry { symbol: Symbol::new(name), ty, meaning })],
    }
}

/// `x : T`.
pub fn term_signature(explainer: Explainer<'_>, global: &Global) -> Text {
    let name = Text::styled(Role::Variable, global.symbol.name());
    text![name, " : ", explainer.top_level(Size::SCREENFUL).ty(global.ty)]
}

/// `type C X Y`, or for an alias `type C X Y = T`.
pub fn type_signature(explainer: Explainer<'_>, entry: &TypeEntry, size: Size) -> Text {
    let (scope, parameters) = parameter_scope(explainer, entry);
    let body = entry.body.map(|body| explainer.types.instantiate(body, &parameters));
    let body = body.map(|body| text![" = ", explainer.printer(&scope, size).ty(body)]);
    text![Text::styled(Role::Keyword, "type "), type_head(entry), body]
}

/// `C X Y`, or `X × Y`.
pub fn type_head(entry: &TypeEntry) -> Text {
    let mut words: Vec<_> = std::iter::once(entry.symbol.name()).chain(&entry.parameters).collect();
    if matches!(&**words[0], Builtins::PRODUCT | Builtins::SUM) {
        words.swap(0, 1);
    }
    Text::join(words.into_iter().map(|word| Text::styled(Role::Type, word)), " ")
}

/// A type's parameters as declared variables.
pub fn parameter_scope(explainer: Explainer<'_>, entry: &TypeEntry) -> (Scope, Vec<Ty>) {
    let (mut scope, mut variables) = (Scope::default(), Vec::new());
    for parameter in &entry.parameters {
        variables.push(explainer.types.variable(scope.next_type()));
        scope = scope.with_type(parameter);
    }
    (scope, variables)
}
