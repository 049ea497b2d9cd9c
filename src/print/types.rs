//! Types, with the fewest parentheses.

use std::mem::discriminant;

use super::{Size, Writer};
use crate::base::{Role, deeper};
use crate::system_f::{Name, Sort, Symbol, Ty, TyKind};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Arrow,
    Sum,
    Product,
    Application,
    Atom,
}

/// Where a type stands.
#[derive(Clone, Copy)]
pub struct Slot {
    /// The loosest form that needs no parentheses here.
    precedence: Precedence,
    /// Whether nothing follows that a quantifier would swallow.
    last: bool,
}

impl Slot {
    pub const WHOLE: Self = Self { precedence: Precedence::Arrow, last: true };
    pub const DOMAIN: Self = Self { precedence: Precedence::Sum, last: false };
    pub const ARGUMENT: Self = Self { precedence: Precedence::Atom, last: false };
}

fn precedence(kind: &TyKind) -> Precedence {
    match kind {
        TyKind::Arrow(..) => Precedence::Arrow,
        TyKind::Constructor(symbol, arguments) | TyKind::Alias(symbol, arguments, _) => {
            match (&**symbol.name(), arguments.len()) {
                (_, 0) => Precedence::Atom,
                ("+", 2) => Precedence::Sum,
                ("×", 2) => Precedence::Product,
                _ => Precedence::Application,
            }
        }
        TyKind::Bound(_)
        | TyKind::Variable(_)
        | TyKind::Forall(..)
        | TyKind::Exists(..)
        | TyKind::Record(..)
        | TyKind::Meta(_)
        | TyKind::Label(_)
        | TyKind::Unknown
        | TyKind::Invalid => Precedence::Atom,
    }
}

impl Writer<'_> {
    /// `other` is the type to mark the differences from.
    pub fn ty(&mut self, ty: Ty, slot: Slot, other: Option<Ty>) {
        let types = self.printer.types;
        if self.printer.size == Size::Whole {
            self.out.require(types.facts(ty).printed as usize);
        }
        if !self.out.take_room() {
            return;
        }
        let kind = types.kind(ty);
        let was_marked = self.out.marked;
        let counterparts = other.map(|other| self.counterparts(ty, other));
        self.out.marked |= counterparts.as_ref().is_some_and(Option::is_none);
        let counterparts = counterparts.flatten().unwrap_or_default();
        let parenthesized = if let TyKind::Forall(..) | TyKind::Exists(..) = kind {
            !slot.last
        } else {
            precedence(&kind) < slot.precedence
        };
        self.out.plain(if parenthesized { "(" } else { "" });
        deeper(|| self.type_node(&kind, slot.last || parenthesized, &counterparts));
        self.out.plain(if parenthesized { ")" } else { "" });
        self.out.marked = was_marked;
    }

    /// The parts of `other` that face the parts of `ty`, or `None` if they differ right here.
    fn counterparts(&self, ty: Ty, other: Ty) -> Option<Vec<Ty>> {
        let types = self.printer.types;
        let open =
            |kind: &TyKind| matches!(kind, TyKind::Label(_) | TyKind::Unknown | TyKind::Invalid);
        let facing = types.unfold(other);
        if types.equal(ty, other) || open(&types.unfold(ty)) || open(&facing) {
            return Some(Vec::new());
        }
        match (types.kind(ty), facing, types.kind(other)) {
            (TyKind::Arrow(..), TyKind::Arrow(domain, codomain), _) => Some(vec![domain, codomain]),
            (TyKind::Forall(..), TyKind::Forall(_, body), _)
            | (TyKind::Exists(..), TyKind::Exists(_, body), _) => Some(vec![body]),
            (TyKind::Record(ours, _), TyKind::Record(theirs, fields), _) => {
                let facing = |label: &Name| theirs.pick(label, &fields).copied();
                let is_as_wide = ours.names().len() == theirs.names().len();
                is_as_wide.then(|| ours.names().iter().map(facing).collect()).flatten()
            }
            (TyKind::Constructor(ours, _), TyKind::Constructor(theirs, arguments), _)
            | (TyKind::Alias(ours, ..), _, TyKind::Alias(theirs, arguments, _)) => {
                (ours == theirs).then(|| arguments.to_vec())
            }
            (
                TyKind::Bound(_)
                | TyKind::Variable(_)
                | TyKind::Arrow(..)
                | TyKind::Forall(..)
                | TyKind::Exists(..)
                | TyKind::Record(..)
                | TyKind::Constructor(..)
                | TyKind::Alias(..)
                | TyKind::Meta(_)
                | TyKind::Label(_)
                | TyKind::Unknown
                | TyKind::Invalid,
                ..,
            ) => None,
        }
    }

    fn type_node(&mut self, kind: &TyKind, last: bool, others: &[Ty]) {
        match kind {
            TyKind::Bound(index) => match self.quantifiers.iter().rev().nth(index.0 as usize) {
                Some(&binder) => self.out.bound(binder),
                None => self.out.word(Role::Bad, "_"),
            },
            TyKind::Variable(level) => self.type_variable(*level),
            TyKind::Arrow(domain, codomain) => {
                self.ty(*domain, Slot::DOMAIN, others.first().copied());
                self.out.plain(" → ");
                self.ty(*codomain, Slot { last, ..Slot::WHOLE }, others.get(1).copied());
            }
            TyKind::Forall(..) => self.quantified("∀", kind.clone(), others.first().copied()),
            TyKind::Exists(..) => self.quantified("∃", kind.clone(), others.first().copied()),
            TyKind::Record(labels, fields) => self.fields(labels, " : ", |writer, position| {
                writer.ty(fields[position], Slot::WHOLE, others.get(position).copied());
            }),
            TyKind::Constructor(symbol, arguments) | TyKind::Alias(symbol, arguments, _) => {
                let undeclared = matches!(kind, TyKind::Alias(.., Ty::INVALID));
                match (precedence(kind), &**arguments) {
                    (own @ (Precedence::Sum | Precedence::Product), &[left, right]) => {
                        let tighter = match own {
                            Precedence::Sum => Precedence::Product,
                            _ => Precedence::Application,
                        };
                        self.ty(
                            left,
                            Slot { precedence: tighter, last: false },
                            others.first().copied(),
                        );
                        self.out.plain(" ");
                        self.constructor_name(symbol, undeclared);
                        self.out.plain(" ");
                        self.ty(right, Slot { precedence: own, last }, others.get(1).copied());
                    }
                    _ => {
                        self.constructor_name(symbol, undeclared);
                        self.type_arguments(arguments, others);
                    }
                }
            }
            TyKind::Label(label) => self.out.label(label),
            TyKind::Meta(_) | TyKind::Unknown => self.out.word(Role::Meta, "?"),
            TyKind::Invalid => self.out.word(Role::Faint, "_"),
        }
    }

    fn constructor_name(&mut self, symbol: &Symbol, undeclared: bool) {
        if undeclared {
            self.out.spelled(Role::Type, symbol.name().clone());
        } else {
            self.type_name(symbol);
        }
    }

    fn type_arguments(&mut self, arguments: &[Ty], others: &[Ty]) {
        for (position, &argument) in arguments.iter().enumerate() {
            let full = self.out.is_full();
            self.out.plain(" ");
            self.ty(argument, Slot::ARGUMENT, others.get(position).copied());
            if full {
                return;
            }
        }
    }

    /// `∀X Y. T` or `∃X Y. T`. `other` faces the body of the first quantifier.
    fn quantified(&mut self, symbol: &'static str, mut kind: TyKind, mut other: Option<Ty>) {
        let (outer, quantifier) = (self.quantifiers.len(), discriminant(&kind));
        self.out.word(Role::Keyword, symbol);
        while let TyKind::Forall(name, body) | TyKind::Exists(name, body) = kind {
            let binder = self.out.binder(Sort::Type, &name);
            self.out.open(binder);
            self.quantifiers.push(binder);
            kind = self.printer.types.kind(body);
            let counterparts =
                other.map_or(Some(Vec::new()), |other| self.counterparts(body, other));
            match counterparts {
                Some(inner) if discriminant(&kind) == quantifier && !self.out.is_full() => {
                    self.out.take_room();
                    self.out.plain(" ");
                    other = inner.first().copied();
                }
                _ => {
                    self.out.plain(". ");
                    self.ty(body, Slot::WHOLE, other);
                    break;
                }
            }
        }
        for binder in self.quantifiers.split_off(outer) {
            self.out.close(binder);
        }
    }
}
