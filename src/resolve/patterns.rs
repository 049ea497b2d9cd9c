//! Names in patterns. Whether a bare name is a constructor depends on types, so here each binds.

use super::{Referent, Resolver};
use crate::base::{code, deeper, text};
use crate::syntax::ast::{self, Query};
use crate::syntax::{Code, Diagnostic, Span};
use crate::system_f::{
    Arm, Binder, Builtin, Global, Leaf, Level, Pattern, PatternKind, Reading, Sort, Sugar, Term,
    TermKind,
};

/// The names and `_`s inside a pattern, from the left.
fn leaves(pattern: &ast::Pattern) -> Vec<Span> {
    let (mut leaves, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(part) = pending.pop() {
        match &*part.kind {
            ast::PatternKind::Leaf(name) if !std::ptr::eq(part, pattern) => leaves.push(*name),
            ast::PatternKind::Leaf(_) | ast::PatternKind::Numeral(_) => {}
            ast::PatternKind::Constructor(_, parts) => pending.extend(parts.iter().rev()),
            ast::PatternKind::Pair(parts) | ast::PatternKind::PairTail(parts) => {
                pending.extend(parts.iter().rev());
            }
            ast::PatternKind::Record(fields) => {
                pending.extend(fields.iter().rev().map(|it| &it.value))
            }
        }
    }
    leaves
}

impl Resolver<'_> {
    #[inline(never)]
    pub(super) fn match_with(
        &mut self,
        subject: &ast::Term,
        arms: &[ast::Arm],
        span: Span,
    ) -> Term {
        let subject = self.term(subject);
        let arms =
            arms.iter().map(|arm| self.arm(&arm.pattern, &|it| it.term(&arm.body))).collect();
        self.matching(subject, arms, span, None)
    }

    /// `let p = t in u` is `match t with p → u`.
    #[inline(never)]
    pub(super) fn let_pattern(&mut self, (bound, arm): &(Query, ast::Arm), span: Span) -> Term {
        let subject = self.with_result(&bound.term, bound.against.as_ref());
        let arm = self.arm(&arm.pattern, &|it| it.term(&arm.body));
        self.matching(subject, vec![arm], span, Some(Sugar::LetPattern))
    }

    /// `λp. t` is `λx. match x with p → t`. Gives that `x` and the `match`, which ends with `span`.
    #[inline(never)]
    pub(super) fn lambda_pattern(
        &mut self,
        pattern: &ast::Pattern,
        span: Span,
        body: &dyn Fn(&mut Self) -> Term,
    ) -> (Binder, Term) {
        let words: Vec<&str> = self.name(pattern.span).split_whitespace().collect();
        let words = words.join(" ");
        let name = if Binder::is_pattern(&words) { words } else { format!("({words})") };
        let subject = Term::new(TermKind::Local(Level(self.locals.len())), pattern.span);
        let matched = self.with_local(Span::default(), |resolver| {
            let arm = resolver.arm(pattern, body);
            resolver.matching(subject, vec![arm], pattern.span.to(span), Some(Sugar::LambdaPattern))
        });
        (Binder { name: name.into(), span: pattern.span }, matched)
    }

    /// Whether it is `let c x = t`, with a constructor `c`, and its body uses `x`. That gets one error.
    #[cold]
    pub(super) fn is_meant_as_pattern(&mut self, binding: &ast::Binding, since: usize) -> bool {
        let fields: Vec<Span> = binding.query.parameters.iter().map(ast::Parameter::name).collect();
        let named = self.context.visible_term(self.name(binding.name));
        if named.is_none_or(|it| it.meaning.constructor().is_none())
            || !self.takes_back_uses(since, &fields)
        {
            return false;
        }
        let span = fields.iter().fold(binding.name, |span, &it| span.to(it));
        let message =
            text!["this defines a function ", code(self.name(binding.name)), ", and is no pattern"];
        let advice = text!["write ", code(text!["let (", self.name(span), ") = …"].clipped(60))];
        self.report(Diagnostic::new(Code::UnboundVariable, span, message).help(advice));
        true
    }

    /// A pattern that could not be made has its error already.
    fn matching(
        &self,
        subject: Term,
        arms: Vec<Option<Arm>>,
        span: Span,
        sugar: Option<Sugar>,
    ) -> Term {
        match arms.into_iter().collect() {
            Some(arms) => Term::spelled(TermKind::Match(subject, arms), span, sugar),
            None => self.unresolved(span),
        }
    }

    /// The body comes first, since a leaf notes whether it is used.
    fn arm(&mut self, written: &ast::Pattern, body: &dyn Fn(&mut Self) -> Term) -> Option<Arm> {
        let names = leaves(written);
        let mut level = self.locals.len();
        for &name in &names {
            self.bind(name);
        }
        let since = self.resolution.errors.len();
        let body = body(self);
        for _ in &names {
            self.locals.pop();
        }
        let pattern = match *written.kind {
            ast::PatternKind::Leaf(name) if self.takes_back_uses(since, &[name]) => {
                let message = text![
                    code(self.name(name)),
                    " is no constructor, and a whole arm cannot be a variable"
                ];
                let advice =
                    "write `_`, and use what is matched, with a `let` to name it if need be";
                self.report(Diagnostic::new(Code::BadMatch, name, message).help(advice));
                None
            }
            ast::PatternKind::Leaf(name) => {
                let kind = match self.name(name) {
                    "_" => PatternKind::Rest,
                    _ => self.named_pattern(name, Vec::new()),
                };
                Some(Pattern::new(kind, written.span, None))
            }
            _ => self.part(written, &mut level),
        };
        let variables = names.into_iter().map(|it| self.binder(it)).collect();
        Some(Arm { pattern: pattern?, variables, body })
    }

    fn named_pattern(&self, name: Span, parts: Vec<Pattern>) -> PatternKind {
        self.mention(name, Sort::Term, || Referent::Pattern);
        PatternKind::Named(self.name(name).into(), parts)
    }

    fn leaf(&self, span: Span, is_marked: bool, level: usize) -> Leaf {
        let (name, uses) = (self.binder(span).name, self.use_counts[level]);
        let reading = if &*name == "_" { Reading::Variable } else { Reading::Open };
        let is_other = |it: &Global| it.meaning.constructor().is_none();
        let is_hiding = uses.all > 0
            && (self.locals.lookup(&name, 0).is_ok()
                || self.context.visible_term(&name).is_some_and(is_other));
        Leaf { name, is_used: uses.all > uses.with_type_argument, is_hiding, is_marked, reading }
    }

    /// `level` is that of its first leaf, and moves past its last.
    fn part(&mut self, written: &ast::Pattern, level: &mut usize) -> Option<Pattern> {
        let mut all = |parts: &mut dyn Iterator<Item = &ast::Pattern>| -> Option<Vec<Pattern>> {
            parts.map(|part| deeper(|| self.part(part, level))).collect()
        };
        let (kind, sugar) = match &*written.kind {
            ast::PatternKind::Leaf(span) => {
                let is_parenthesized = *span != written.span;
                let leaf = self.leaf(*span, is_parenthesized, *level);
                *level += 1;
                (PatternKind::Leaf(leaf), None)
            }
            ast::PatternKind::Numeral(number) => (PatternKind::Numeral(*number), None),
            ast::PatternKind::Constructor(name, parts) => {
                let parts = all(&mut parts.iter())?;
                (self.named_pattern(*name, parts), None)
            }
            kind @ (ast::PatternKind::Pair(parts) | ast::PatternKind::PairTail(parts)) => {
                let parts = all(&mut parts.iter())?;
                let pair = Term::made(self.builtin(Builtin::Pair, written.span));
                let is_whole = matches!(kind, ast::PatternKind::Pair(_));
                let sugar = if is_whole { Sugar::Pair } else { Sugar::PairTail };
                (PatternKind::Constructor(pair.as_global()?.clone(), parts), Some(sugar))
            }
            ast::PatternKind::Record(fields) => {
                let parts = all(&mut fields.iter().map(|it| &it.value))?;
                (PatternKind::Record(self.labels(fields, |it| it.span)?, parts), None)
            }
        };
        Some(Pattern::new(kind, written.span, sugar))
    }
}
