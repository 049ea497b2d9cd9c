//! Declarations. One that fails adds nothing to the context.

use std::borrow::Cow;

use super::writing::is_saved;
use super::{Declaration, Event, Failure, Form, Item, Origin, Performed, Posed, Session};
use crate::base::{Role, Text, text};
use crate::explain::Explainer;
use crate::infer::Strategy;
use crate::print::Size;
use crate::reply::{Answer, Reply};
use crate::resolve::Resolver;
use crate::syntax::{Code, Signature, Source, ast, is_capitalized};
use crate::system_f::{Builtins, Declared, Global, Meaning, Scope, Symbol, Ty, TypeEntry};

/// The reply to a declaration that fails, and what it leaves in the log.
pub(super) type Refused = Box<(Reply, Failure)>;

impl Session {
    pub fn declare(&self, item: Item<'_>, declaration: ast::Declaration) -> Performed {
        let strategy = self.strategy_for(item.source);
        let (reply, event) =
            self.metered(item, |it| match it.check_declaration(strategy, item, declaration) {
                Ok(made) => {
                    let echoed = if item.origin == Origin::Prompt {
                        it.echo(&made.declared)
                    } else {
                        Vec::new()
                    };
                    (item.answer(Answer::Declared(echoed)), Some(Event::Declared(made)))
                }
                Err(refused) => (refused.0, Some(Event::Failed(refused.1))),
            });
        (Reply { quiet: item.origin != Origin::Prompt, ..reply }, event)
    }

    /// A saved file is written for the paper's strategy, and must load under any.
    pub fn strategy_for(&self, source: &Source) -> Strategy {
        match self.policy.strategy {
            Some(strategy) => strategy,
            None if is_saved(source) => self.settings().strategy.informing(),
            None => self.settings().strategy,
        }
    }

    fn check_declaration(
        &self,
        strategy: Strategy,
        item: Item<'_>,
        declaration: ast::Declaration,
    ) -> Result<Declaration, Refused> {
        match declaration {
            ast::Declaration::Define(binding) => self.define(strategy, item, binding),
            ast::Declaration::Open(opening) => self.open(strategy, item, &opening),
            ast::Declaration::Opaque(head, bound) => {
                self.signature(item, |it| it.opaque(&head, bound.as_ref()))
            }
            ast::Declaration::Alias(head, body) => {
                self.signature(item, |it| it.alias(&head, &body))
            }
            ast::Declaration::Assume(name, ty) => {
                self.signature(item, |it| it.assumption(name, &ty))
            }
            ast::Declaration::Data { head, constructors, fold } => {
                let is_naturals =
                    item.origin == Origin::Prelude && item.text(head.name) == Builtins::NATURALS;
                self.signature(item, |it| it.data(&head, &constructors, fold, is_naturals))
            }
        }
    }

    /// A declaration with no term in it, so that only its names can be wrong.
    fn signature(
        &self,
        item: Item<'_>,
        resolve: impl FnOnce(&mut Resolver<'_>) -> Declared,
    ) -> Result<Declaration, Refused> {
        let mut resolver = self.resolver(item);
        let declared = resolve(&mut resolver);
        let resolution = resolver.finish();
        if resolution.is_clean() {
            return Ok(Declaration { declared, form: Form::Signature(resolution.uses) });
        }
        let terms = declared.terms.iter().map(|it| (it.symbol.name().clone(), Ty::INVALID));
        let failure = Failure {
            ty: declared.ty.map(|entry| entry.symbol.name().clone()),
            terms: terms.collect(),
            ..Failure::default()
        };
        Err(Box::new((item.unresolved(&resolution), failure)))
    }

    fn define(
        &self,
        strategy: Strategy,
        item: Item<'_>,
        binding: ast::Binding,
    ) -> Result<Declaration, Refused> {
        let posed = self.pose(item, &binding.query, binding.name.to(item.span), Some(binding.name));
        // Inference can reuse the syntax tree's memory.
        drop(binding.query);
        let name = item.text(binding.name);
        let explainer = Explainer { strategy, ..self.explainer() };
        let outcome = explainer.checker().query(&posed.query);
        let refusal = match posed.judge(explainer, &outcome) {
            Ok((ty, elaboration)) => {
                let meaning = match item.origin {
                    Origin::Prelude => Builtins::meaning(name, elaboration),
                    _ => Meaning::Defined(elaboration),
                };
                let declared = definition(name, ty, meaning);
                return Ok(Declaration { declared, form: Form::Definition(posed, strategy) });
            }
            Err(refusal) => self.for_want_of_its_type(item, &posed, *refusal),
        };
        // `T = Oops` may be meant as an alias.
        let may_be_type = posed.query.against.is_none()
            && is_capitalized(name)
            && explainer.context.visible_type(name).is_none();
        let failure = Failure {
            ty: may_be_type.then(|| name.into()),
            terms: vec![(name.into(), explainer.trusted_type(&posed.query, &outcome.errors))],
            is_waiting: refusal.diagnostics.is_empty(),
            is_final: false,
            posed: Some(posed),
        };
        Err(Box::new((refusal, failure)))
    }

    /// Haskell's `f : T` on a line above `f = t` gives `t` no type here. That is then the one error,
    /// in place of each annotation that `t` lacks.
    fn for_want_of_its_type(&self, item: Item<'_>, posed: &Posed, refusal: Reply) -> Reply {
        let lacks_types = refusal.diagnostics.iter().any(|it| it.code == Code::NeedsAnnotation);
        if !lacks_types || posed.query.against.is_some() {
            return refusal;
        }
        let Some(signature) = posed.name.and_then(|it| Signature::above(it, &item.source.text))
        else {
            return refusal;
        };
        match self.log.context().visible_term(item.text(signature.name)) {
            // The line above has said so already.
            None => Reply { diagnostics: Vec::new(), ..refusal },
            Some(_) => {
                posed.refusal(vec![signature.apart(Code::NeedsAnnotation, &item.source.text)])
            }
        }
    }

    /// Its signatures, printed as they will read once the names are in scope.
    fn echo(&self, declared: &Declared) -> Vec<Text> {
        let mut context = Cow::Borrowed(self.log.context());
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
    Declared { ty: None, terms: vec![Global::declared(Symbol::new(name), ty, meaning)] }
}

/// `x : T`.
pub fn term_signature(explainer: Explainer<'_>, global: &Global) -> Text {
    let name = Text::styled(Role::Variable, global.symbol.name());
    text![name, " : ", explainer.top_level(Size::SCREENFUL).ty(global.ty)]
}

/// `type C X Y`, with its bound if it has one, or for an alias `type C X Y = T`.
pub fn type_signature(explainer: Explainer<'_>, entry: &TypeEntry, size: Size) -> Text {
    let (scope, parameters) = parameter_scope(explainer, entry);
    let print =
        |ty: Ty| explainer.printer(&scope, size).ty(explainer.types.instantiate(ty, &parameters));
    let body = entry.body.map(|it| text![" = ", print(it)]);
    let bound = explainer.types.declared_bound(&entry.symbol).map(|it| text![" <: ", print(it)]);
    text![Text::styled(Role::Keyword, "type "), type_head(entry), bound, body]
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
