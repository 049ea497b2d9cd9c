//! Everything a session remembers, and the changes that an item makes to it.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Origin;
use crate::explain::Quotation;
use crate::explain::derivation::Rules;
use crate::infer::{Decorated, Strategy};
use crate::syntax::{RawItem, Source, Span, TokenKind};
use crate::system_f::{Context, Declared, Name, Query, Resolution, Symbol, Ty, Types};

/// A query where it was posed, in a command or as the body of a definition. Its names keep the
/// meaning they had there, so it can be explained at any later time.
pub struct Site {
    pub source: Rc<Source>,
    pub item: Span,
    /// The query's own text within the item.
    pub span: Span,
    pub query: Query,
    pub resolution: Resolution,
}

impl Site {
    pub fn is_on_line(&self, line: usize) -> bool {
        self.source
            .line(line)
            .is_some_and(|it| it.start < self.item.end && self.item.start <= it.end)
    }

    pub fn quotation(&self) -> Quotation {
        Quotation::new(&self.source.text, self.span)
    }
}

pub struct Declaration {
    pub source: Rc<Source>,
    pub span: Span,
    pub origin: Origin,
    pub declared: Declared,
    pub form: Form,
}

pub enum Form {
    /// A type, a data type or an assumption, with the declarations it refers to.
    Signature(Vec<Symbol>),
    Definition(Rc<Site>, Strategy),
    /// `it`, with the query that was evaluated.
    LastValue(Rc<Site>, Strategy),
}

impl Declaration {
    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        let ty = self.declared.ty.iter().map(|entry| &entry.symbol);
        ty.chain(self.declared.terms.iter().map(|global| &global.symbol))
    }

    pub fn site(&self) -> Option<(&Rc<Site>, Strategy)> {
        match &self.form {
            Form::Signature(_) => None,
            Form::Definition(site, strategy) | Form::LastValue(site, strategy) => {
                Some((site, *strategy))
            }
        }
    }

    fn uses(&self) -> &[Symbol] {
        match &self.form {
            Form::Signature(uses) => uses,
            Form::Definition(site, _) | Form::LastValue(site, _) => &site.resolution.uses,
        }
    }
}

/// The declarations that `wanted` picks and all they depend on, in the order given.
pub fn with_dependencies<'a>(
    declarations: impl DoubleEndedIterator<Item = &'a Rc<Declaration>>,
    wanted: impl Fn(&Rc<Declaration>) -> bool,
) -> Vec<Rc<Declaration>> {
    let (mut needed, mut picked) = (FxHashSet::<&Symbol>::default(), Vec::new());
    for declaration in declarations.rev().filter(|it| it.origin != Origin::Prelude) {
        if wanted(declaration) || declaration.symbols().any(|symbol| needed.contains(symbol)) {
            needed.extend(declaration.uses());
            picked.push(declaration.clone());
        }
    }
    picked.reverse();
    picked
}

/// What `:reload` does again, in order.
#[derive(Clone)]
pub enum Event {
    Loaded(PathBuf),
    LoadedChurch,
    Declared(Rc<Declaration>),
}

/// What a derivation was of, so that it can be laid out again in full.
#[derive(Clone)]
pub enum Traced {
    Query(Rc<Site>, Rules, Strategy),
    Match(Rc<Decorated>, Quotation, Span),
}

/// The names of a declaration that failed.
#[derive(Default)]
pub struct Failed {
    pub ty: Option<Name>,
    pub terms: Vec<(Name, Ty)>,
}

#[derive(Default)]
pub struct Effects {
    pub site: Option<Rc<Site>>,
    pub declaration: Option<Declaration>,
    pub failed: Failed,
    /// Whether the site has no error of its own, only a use of a declaration that failed.
    pub is_waiting: bool,
    pub traced: Option<Traced>,
}

impl Effects {
    /// For an item that could not be parsed or checked to the end: the names it meant to declare.
    pub fn unparsed(item: &RawItem, source: &Source) -> Self {
        use TokenKind::*;
        let kind = |position: usize| item.tokens.get(position).map(|token| token.kind);
        let name = |position: usize| {
            let token = item.tokens.get(position).filter(|token| token.kind == Name)?;
            Some(token.span.of(&source.text).into())
        };
        let has = |kind: TokenKind| item.tokens.iter().any(|token| token.kind == kind);
        let positions = match (kind(0), kind(1)) {
            (Some(Def | Assume), _) => vec![1],
            (Some(Let), _) if !has(In) => vec![1],
            (Some(Name), Some(Equals | Colon)) if has(Equals) => vec![0],
            (Some(Data), _) => (1..item.tokens.len())
                .filter(|it| matches!(kind(it - 1), Some(Equals | Bar | With)))
                .collect(),
            _ => Vec::new(),
        };
        let terms =
            positions.into_iter().filter_map(name).map(|name| (name, Ty::INVALID)).collect();
        let ty = name(1).filter(|_| matches!(kind(0), Some(Type | Data)));
        Self { failed: Failed { ty, terms }, ..Self::default() }
    }
}

#[derive(Clone)]
pub struct State {
    pub types: Rc<Types>,
    pub context: Context,
    pub declarations: Vec<Rc<Declaration>>,
    /// Those a reload dropped but that a kept declaration still refers to.
    pub forgotten: Vec<Rc<Declaration>>,
    pub journal: Vec<Event>,
    pub sites: Vec<Rc<Site>>,
    /// The latest definition of each name, where that one failed.
    pub failed_definitions: FxHashMap<Name, Rc<Site>>,
    /// What a command means when it is given no query.
    pub latest: Option<Rc<Site>>,
    pub traced: Option<Traced>,
}

impl State {
    pub fn new(interrupt: &Arc<AtomicBool>) -> Self {
        let mut types = Types::default();
        types.meter.interrupt = interrupt.clone();
        let (context, declarations, forgotten, journal, sites, failed_definitions) =
            Default::default();
        Self {
            types: Rc::new(types),
            context,
            declarations,
            forgotten,
            journal,
            sites,
            failed_definitions,
            latest: None,
            traced: None,
        }
    }

    pub fn commit(
        &mut self,
        Effects { site, declaration, failed, is_waiting, traced }: Effects,
        origin: Origin,
    ) {
        self.traced = traced.or(self.traced.take());
        failed.ty.into_iter().for_each(|name| self.context.note_failed_type(&name));
        for (name, ty) in failed.terms {
            self.context.note_failed_term(&name, ty);
            self.failed_definitions.extend(site.clone().map(|site| (name, site)));
        }
        let is_definition =
            declaration.as_ref().is_some_and(|it| matches!(it.form, Form::Definition(..)));
        if let Some(site) = site {
            self.sites.push(site.clone());
            if !is_definition && !is_waiting {
                self.latest = Some(site);
            }
        }
        if let Some(declaration) = declaration.map(Rc::new) {
            if matches!(origin, Origin::Prompt | Origin::Script) {
                self.journal.push(Event::Declared(declaration.clone()));
            }
            self.add(declaration);
        }
    }

    pub fn add(&mut self, declaration: Rc<Declaration>) {
        for global in &declaration.declared.terms {
            self.failed_definitions.remove(global.symbol.name());
        }
        self.context.declare(&declaration.declared);
        self.declarations.push(declaration);
    }

    pub fn declaration_of(&self, symbol: &Symbol) -> Option<&Rc<Declaration>> {
        self.declarations
            .iter()
            .rev()
            .find(|declaration| declaration.symbols().any(|it| it == symbol))
    }
}
