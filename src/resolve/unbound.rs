//! The errors for names that mean nothing, each with its likely cause.

use super::Resolver;
use crate::base::{Text, code, limits, text};
use crate::syntax::ast::{self, Reference};
use crate::syntax::{Code, Diagnostic, Feature, Lexer, Span, Token, TokenKind, foreign_word};
use crate::system_f::{Annotation, Meaning, Telescope, Term, TermKind, Ty, TyKind};

const NOT_HIDDEN: &str =
    "`#n` goes back past `n` declarations of a name, and there are not so many";
const DECLARED_BELOW: &str =
    "move its declaration above this one: a file is read from the top down";

impl Resolver<'_> {
    /// Whether one of `names` was reported as unbound, by an error from position `since` on. Then it was
    /// meant to be bound, so those errors make way for one that says why it is not.
    pub(super) fn takes_back_uses(&mut self, since: usize, names: &[Span]) -> bool {
        let (text, errors) = (self.text, &mut self.resolution.errors);
        let is_use = |it: &mut Diagnostic| {
            it.code == Code::UnboundVariable
                && names.iter().any(|name| name.of(text) == it.span.of(text))
        };
        errors.extract_if(since.min(errors.len()).., is_use).count() > 0
    }

    /// Whether `name` is that of a definition around `span`. If so, that gets one error.
    #[cold]
    pub(super) fn lacks_rec(&mut self, name: &str, span: Span) -> bool {
        const MOST_SEARCHED: usize = 100;
        let around = self.being_bound.iter().rev().take(MOST_SEARCHED).chain(&self.being_defined);
        let Some(defined) = around.copied().find(|&it| self.name(it) == name) else { return false };
        let lack_rec = &mut self.resolution.lack_rec;
        if lack_rec.len() < limits::ERRORS && !lack_rec.contains(&defined) {
            lack_rec.push(defined);
            let keyword = if self.being_defined == Some(defined) { "def" } else { "let" };
            let message = text![code(name), " uses itself, but its definition has no `rec`"];
            let advice = text!["write ", code(format!("{keyword} rec {name} …"))];
            self.report(Diagnostic::new(Code::UnboundVariable, span, message).advice(advice));
        }
        true
    }

    #[cold]
    pub(super) fn unbound_variable(&mut self, name: &str, span: Span) {
        let error = |message: Text| Diagnostic::new(Code::UnboundVariable, span, message);
        let unbound = || error(text!["there is no variable ", code(name), " in scope"]);
        let error = match name {
            _ if self.is_type(name) => {
                error(text![code(name), " is a type, but a term is needed here"])
                    .help(text!["a type argument goes in brackets: ", code(format!("f [{name}]"))])
                    .help(text![
                        "an alias is `type A = T`, and ",
                        code(format!(":info {name}")),
                        " describes this type"
                    ])
            }
            _ if let Some(error) = foreign_word(name, span, false, Code::UnboundVariable) => {
                return self.report_misreading(error);
            }
            _ if let Some(error) = Feature::undefined(name, span, Code::UnboundVariable) => error,
            _ if name.contains('#') => unbound().help(NOT_HIDDEN),
            "help" | "quit" => {
                unbound().help(text!["commands start with a colon: ", code(format!(":{name}"))])
            }
            "exit" => unbound().help("`:quit` leaves"),
            "then" | "else" => unbound().help("a conditional is `if b then t else u`"),
            "match" => unbound().help("a `match` goes on `with | c x → u | …`"),
            "as" => unbound().help("an ascription is `t as T`, with a type after the `as`"),
            _ if self.is_advising() && self.is_mutual(name, span) => {
                if self.has_reported(name) {
                    return;
                }
                let feature = Feature::MutualRecursion;
                let defined = self.being_defined.map(|it| code(self.name(it)));
                error(text![defined, " and ", code(name), " use each other, but ", feature.lack()])
                    .help(feature.instead())
            }
            _ if self.is_advising() && self.declaration_below(name, span).is_some() => {
                unbound().help(DECLARED_BELOW)
            }
            _ if self.is_advising()
                && let Some(advice) = self.missing_fold(name) =>
            {
                unbound().help(advice)
            }
            _ => {
                let names = self.context.term_names().chain(self.locals.names());
                if let Some(similar) = self.suggestion(name, names) {
                    unbound().suggesting(span, similar)
                } else {
                    let definition = code(format!("def {name} = …"));
                    unbound().advice(text!["bind it with a `λ`, or define it first: ", definition])
                }
            }
        };
        self.report(error);
    }

    #[cold]
    pub(super) fn unbound_type(&mut self, reference: Reference) {
        let (name, span) = (self.name(reference.span), reference.span);
        let error = |message: Text| Diagnostic::new(Code::UnboundType, span, message);
        let error = match self.locals.lookup(name, 0).ok().and_then(|it| it.binder) {
            None if self.has_reported(name) => return,
            Some(binder) if self.meant_as_types.contains(&binder) => return,
            Some(binder) => {
                self.meant_as_types.push(binder);
                error(text![code(name), " is a term variable, not a type"])
                    .related(binder, "bound here as a term")
                    .help(text![
                        "`λ` binds terms and `Λ` binds types: write ",
                        code(format!("Λ{name}. …")),
                        ", or ",
                        code(format!("/\\{name}. …")),
                    ])
            }
            None if let Some(error) =
                foreign_word(name, span, self.being_declared.is_some(), Code::UnboundType) =>
            {
                return self.report_misreading(error);
            }
            None if let Some(error) = Feature::undefined(name, span, Code::UnboundType) => error,
            None => {
                self.with_type_advice(error(text!["there is no type ", code(name), " in scope"]))
            }
        };
        self.report(error);
    }

    fn with_type_advice(&self, error: Diagnostic) -> Diagnostic {
        let (name, span) = (self.name(error.span), error.span);
        if name.contains('#') {
            return error.help(NOT_HIDDEN);
        }
        let declared = self.context.visible_types().map(|entry| &**entry.symbol.name());
        let spellings = ["Nat", "Bool"].into_iter();
        let spellings = spellings.filter(|it| self.context.visible_type(it).is_some());
        let candidates = declared.chain(spellings).chain(self.local_types.names());
        if self.is_advising() && self.declaration_below(name, span).is_some() {
            return error.help(DECLARED_BELOW);
        } else if let Some(similar) = self.suggestion(name, candidates) {
            return error.suggesting(span, similar);
        }
        error.help(match name {
            "×" | "*" | "+" => {
                text!["the prelude declares it; so does ", code(format!("type A {name} B"))]
            }
            "Int" | "Integer" | "int" | "nat" => {
                text!["the prelude's numbers are `ℕ`, also spelled `Nat`"]
            }
            "Maybe" => text!["the prelude calls it `Option`"],
            _ if let Some(data) = &self.being_declared => {
                text![
                    "make it a parameter: ",
                    code(format!("data {} {name} = …", data.symbol.name()))
                ]
            }
            _ if let Some(defined) = self.being_defined.map(|it| self.name(it)) => text![
                "bind it: ",
                code(format!("def {defined} [{name}] …")),
                ", or ",
                code(format!("∀{name}. …")),
                " in a type; ",
                code(format!("type {name}")),
                " would declare one fixed type"
            ],
            _ => text![
                "bind it: ",
                code(format!("∀{name}. …")),
                " in a type, or ",
                code(format!("Λ{name}. …")),
                " in a term; ",
                code(format!("type {name}")),
                " would declare one fixed type"
            ],
        })
    }

    /// The type written for `term`. In `ΛX. t : X` it is outside the `Λ`, which is one mistake.
    pub(super) fn annotation_of(&mut self, term: &Term, ty: &ast::Type) -> Annotation {
        let since = self.resolution.errors.len();
        let annotation = self.annotation(ty);
        let Some(first) = self.resolution.errors.get(since).map(|it| it.span) else {
            return annotation;
        };
        let name = self.name(first);
        let type_lambdas = term.bodies().filter(|it| matches!(it.kind(), TermKind::TypeLambda(..)));
        let Some((binder, _)) =
            type_lambdas.filter_map(Term::binding).find(|(x, _)| *x.name == *name)
        else {
            return annotation;
        };
        self.resolution.errors.truncate(since);
        let message = text!["this type is outside the `Λ`, so it cannot mention ", code(name)];
        let quantified = text!["∀", name, ". ", text![self.name(annotation.span)].clipped(40)];
        let inside = (annotation.span.start > binder.span.start)
            .then(|| text![", or bring it inside: ", code(format!("Λ{name}. (… : …)"))]);
        self.report(
            Diagnostic::new(Code::UnboundType, first, message)
                .related(binder.span, "bound here, for the body only")
                .help(text!["write ", code(quantified), inside]),
        );
        Annotation { ty: Ty::INVALID, ..annotation }
    }

    fn has_reported(&self, name: &str) -> bool {
        self.resolution
            .errors
            .iter()
            .any(|it| self.name(it.span) == name && it.code != Code::TypeArity)
    }

    fn report_misreading(&mut self, error: Diagnostic) {
        if !self.is_misread {
            self.resolution.errors.clear();
        }
        self.report(error);
        self.is_misread = true;
    }

    /// Advice is sought for the first few errors only, since it reads every name in scope.
    fn is_advising(&self) -> bool {
        self.suggests && self.resolution.errors.len() < 10
    }

    fn suggestion<'n>(&self, name: &str, names: impl Iterator<Item = &'n str>) -> Option<&'n str> {
        if self.is_advising() { self.types.meter.closest(name, names) } else { None }
    }

    /// Whether `name` is defined further down, by an item that uses the name being defined.
    fn is_mutual(&self, name: &str, span: Span) -> bool {
        let (Some(defined), Some(item)) = (self.being_defined, self.declaration_below(name, span))
        else {
            return false;
        };
        let names_it =
            |line: &&str| Lexer::new(line).any(|it| it.span.of(line) == self.name(defined));
        item.iter().any(names_it)
    }

    /// The line that declares `name` soon after `span`, and the indented ones under it.
    fn declaration_below(&self, name: &str, span: Span) -> Option<Vec<&str>> {
        const MOST_BYTES: usize = 20_000;
        let start = span.range().end;
        let below = &self.text[start..self.text.floor_char_boundary(start + MOST_BYTES)];
        let declares = |line: &str| {
            let tokens: Vec<Token> = Lexer::new(line).take(3).collect();
            let word = |position: usize| tokens.get(position).map(|it| it.span.of(line));
            match &tokens[..] {
                [first, ..] if first.kind.starts_declaration() => {
                    word(1) == Some(name) || [word(1), word(2)] == [Some("rec"), Some(name)]
                }
                [first, second, ..] => {
                    first.span.start == 0
                        && word(0) == Some(name)
                        && second.kind == TokenKind::Equals
                }
                _ => false,
            }
        };
        let mut lines = below.lines().skip(1);
        let first = lines.find(|it| it.contains(name) && declares(it))?;
        let rest = lines.take_while(|it| it.starts_with(char::is_whitespace));
        Some(std::iter::once(first).chain(rest).collect())
    }

    /// For `foldTree`, where `Tree` is a data type.
    fn missing_fold(&self, name: &str) -> Option<Text> {
        let wanted = name.strip_prefix("fold").or(name.strip_suffix("Fold"))?.trim_matches('_');
        let mut types = self.context.visible_types();
        let entry = types.find(|it| it.symbol.name().eq_ignore_ascii_case(wanted))?;
        let arguments = vec![Ty::INVALID; entry.parameters.len()].into();
        let applied = self.types.intern(TyKind::Constructor(entry.symbol.clone(), arguments));
        // Only a data type can have a fold.
        self.types.as_data(applied)?;
        let folds =
            self.context.visible_terms().filter(|it| matches!(it.meaning, Meaning::Fold(_)));
        let takes_it = |ty: Ty| {
            let mut ty = Telescope::new(self.types, ty);
            while ty.forall(|_| Ty::INVALID) {}
            let value = ty.arrow().map(|it| self.types.unfold(it));
            matches!(value, Some(TyKind::Constructor(it, _)) if it == entry.symbol)
        };
        let data = &**entry.symbol.name();
        Some(match folds.filter(|it| takes_it(it.ty)).map(|it| it.symbol.name()).min() {
            Some(fold) => text!["the fold of ", code(data), " is called ", code(&**fold)],
            None => text![
                "add ",
                code(format!("with {name}")),
                " to the end of ",
                code(format!("data {data}"))
            ],
        })
    }
}
