//! Declarations. One that fails adds nothing to the context.

use std::rc::Rc;

use super::commands::grammar_of;
use super::state::{Declaration, Effects, Failed, Form};
use super::{Answer, At, Interpreter, Origin, Reply};
use crate::base::{Role, Text, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::syntax::{Items, Source, ast};
use crate::system_f::{
    Declared, Global, GlobalEntry, Meaning, Resolver, Scope, Size, Symbol, Ty, TyKind, TypeEntry,
};

impl Interpreter {
    /// Runs a part of the prelude, always under the paper's strategy. Says how many items failed.
    pub(super) fn declare_built_in(&mut self, source: &Rc<Source>, origin: Origin) -> usize {
        let mut failures = 0;
        for item in Items::new(&source.text, grammar_of) {
            let Ok(ast::Item::Declaration(declaration)) = item.parse(&source.text, grammar_of)
            else {
                failures += 1;
                continue;
            };
            let (reply, effects) =
                self.declare(At { source, span: item.span, origin }, declaration, Strategy::Spine);
            failures += usize::from(!reply.ok);
            self.state.commit(effects, origin);
            if origin == Origin::Prelude && self.state.context.naturals.is_none() {
                let naturals =
                    self.state.context.types_named("ℕ").next().map(|entry| entry.symbol.clone());
                self.state.context.naturals = naturals
                    .map(|it| self.state.types.intern(TyKind::Constructor(it, Rc::default())));
            }
        }
        failures
    }

    pub(super) fn declare(
        &self,
        at: At<'_>,
        declaration: ast::Declaration,
        strategy: Strategy,
    ) -> (Reply, Effects) {
        let (mut reply, mut effects) = self.metered(at, |it, effects| {
            let reply = it.check_declaration(at, declaration, strategy, effects);
            match &effects.declaration {
                Some(made) if at.origin == Origin::Prompt => {
                    at.answer(Answer::Declared(it.signatures(&made.declared)))
                }
                _ => reply,
            }
        });
        if self.state.types.meter.stopped().is_some() {
            let item = Items::within(&at.source.text, at.span, grammar_of).next();
            effects = item.map(|item| Effects::unparsed(&item, at.source)).unwrap_or_default();
        }
        reply.quiet = at.origin != Origin::Prompt;
        (reply, effects)
    }

    fn check_declaration(
        &self,
        at: At<'_>,
        declaration: ast::Declaration,
        strategy: Strategy,
        effects: &mut Effects,
    ) -> Reply {
        let mut resolver = Resolver::new(&self.state.types, &self.state.context, &at.source.text);
        let declared = match declaration {
            ast::Declaration::Define(binding) => {
                return self.define(at, binding, strategy, effects);
            }
            ast::Declaration::Opaque(head) => resolver.type_declaration(&head, None),
            ast::Declaration::Alias(head, body) => resolver.type_declaration(&head, Some(&body)),
            ast::Declaration::Assume(name, ty) => resolver.assumption(name, &ty),
            ast::Declaration::Data { head, constructors, fold } => {
                let is_naturals = at.origin == Origin::Prelude && at.text(head.name) == "ℕ";
                resolver.data(&head, &constructors, fold, is_naturals)
            }
        };
        let resolution = resolver.finish();
        if !resolution.is_clean() {
            let ty = declared.ty.map(|entry| entry.symbol.name().clone());
            let terms = declared.terms.iter().map(|it| {
                (it.symbol.name().clone(), if ty.is_some() { Ty::INVALID } else { it.ty })
            });
            effects.failed = Failed { terms: terms.collect(), ty };
            return Reply::refusal(at.source, at.span, &resolution, Vec::new());
        }
        effects.declaration = Some(at.declaration(declared, Form::Signature(resolution.uses)));
        at.answer(Answer::Declared(Vec::new()))
    }

    fn define(
        &self,
        at: At<'_>,
        binding: ast::Binding,
        strategy: Strategy,
        effects: &mut Effects,
    ) -> Reply {
        let site = self.pose(at, &binding.query, binding.name.to(at.span), Some(binding.name));
        // Inference can reuse the syntax tree's memory.
        drop(binding.query);
        effects.site = Some(site.clone());
        let (name, explainer) = (at.text(binding.name), Explainer { strategy, ..self.explainer() });
        match site.judge(explainer, &explainer.checker().query(&site.query)) {
            Ok((ty, elaboration)) => {
                let declared = definition(name, ty, Meaning::Defined(elaboration));
                effects.declaration =
                    Some(at.declaration(declared, Form::Definition(site, strategy)));
                at.answer(Answer::Declared(Vec::new()))
            }
            Err(refusal) => {
                effects.is_waiting = refusal.diagnostics.is_empty();
                effects
                    .failed
                    .terms
                    .push((name.into(), site.query.against.map_or(Ty::INVALID, |it| it.ty)));
                *refusal
            }
        }
    }

    /// One line for each name, printed as it will read once the names are in scope.
    fn signatures(&self, declared: &Declared) -> Vec<Text> {
        let mut context = std::borrow::Cow::Borrowed(&self.state.context);
        if declared.ty.is_some() {
            context.to_mut().declare(declared);
        }
        let explainer = Explainer { context: &context, ..self.explainer() };
        let ty = declared.ty.iter().map(|entry| type_signature(explainer, entry, Size::SCREENFUL));
        let terms = declared.terms.iter().map(|it| term_signature(explainer, it));
        ty.chain(terms).collect()
    }
}

impl At<'_> {
    pub(super) fn declaration(self, declared: Declared, form: Form) -> Declaration {
        Declaration {
            source: self.source.clone(),
            span: self.span,
            origin: self.origin,
            declared,
            form,
        }
    }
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
    if matches!(&**words[0], "×" | "+") {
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
