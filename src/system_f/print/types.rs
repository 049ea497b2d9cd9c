//! Types, with the fewest parentheses.

use super::output::Namespace;
use super::{Size, Writer};
use crate::base::{Role, deeper};
use crate::system_f::{Kind, Symbol, Ty};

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
pub struct Place {
    /// The loosest form that needs no parentheses here.
    precedence: Precedence,
    /// Whether nothing follows that a `∀` would swallow.
    last: bool,
}

impl Place {
    pub const WHOLE: Self = Self { precedence: Precedence::Arrow, last: true };
    pub const DOMAIN: Self = Self { precedence: Precedence::Sum, last: false };
    pub const ARGUMENT: Self = Self { precedence: Precedence::Atom, last: false };
}

fn precedence(kind: &Kind) -> Precedence {
    match kind {
        Kind::Arrow(..) => Precedence::Arrow,
        Kind::Constructor(symbol, arguments) | Kind::Alias(symbol, arguments, _) => {
            match (&**symbol.name(), arguments.len()) {
                (_, 0) => Precedence::Atom,
                ("+", 2) => Precedence::Sum,
                ("×", 2) => Precedence::Product,
                _ => Precedence::Application,
            }
        }
        _ => Precedence::Atom,
    }
}

impl Writer<'_> {
    /// `other` is the type to mark the differences from.
    pub fn ty(&mut self, ty: Ty, place: Place, other: Option<Ty>) {
        let types = self.printer.types;
        if self.printer.size == Size::Whole {
            self.out.require(types.facts(ty).printed as usize);
        }
        if !self.out.has_room() {
            return;
        }
        let kind = types.kind(ty);
        let was_marked = self.out.marked;
        let counterparts = other.map(|other| self.counterparts(ty, other));
        self.out.marked |= counterparts.as_ref().is_some_and(Option::is_none);
        let counterparts = counterparts.flatten().unwrap_or_default();
        let parenthesized = match kind {
            Kind::Forall(..) => !place.last,
            _ => precedence(&kind) < place.precedence,
        };
        self.out.plain(if parenthesized { "(" } else { "" });
        deeper(|| self.type_node(&kind, place.last || parenthesized, &counterparts));
        self.out.plain(if parenthesized { ")" } else { "" });
        self.out.marked = was_marked;
    }

    /// The parts of `other` that face the parts of `ty`, or `None` if they differ right here.
    fn counterparts(&self, ty: Ty, other: Ty) -> Option<Vec<Ty>> {
        let types = self.printer.types;
        let open = |kind: &Kind| matches!(kind, Kind::Label(_) | Kind::Unknown | Kind::Invalid);
        let facing = types.unfold(other);
        if types.equal(ty, other) || open(&types.unfold(ty)) || open(&facing) {
            return Some(Vec::new());
        }
        match (types.kind(ty), facing, types.kind(other)) {
            (Kind::Arrow(..), Kind::Arrow(domain, codomain), _) => Some(vec![domain, codomain]),
            (Kind::Forall(..), Kind::Forall(_, body), _) => Some(vec![body]),
            (Kind::Constructor(ours, _), Kind::Constructor(theirs, arguments), _)
            | (Kind::Alias(ours, ..), _, Kind::Alias(theirs, arguments, _)) => {
                (ours == theirs).then(|| arguments.to_vec())
            }
            _ => None,
        }
    }

    fn type_node(&mut self, kind: &Kind, last: bool, others: &[Ty]) {
        match kind {
            Kind::Bound(index) => match self.quantifiers.iter().rev().nth(index.0 as usize) {
                Some(&binder) => self.out.bound(binder),
                None => self.out.word(Role::Bad, "_"),
            },
            Kind::Variable(level) => self.type_variable(*level),
            Kind::Arrow(domain, codomain) => {
                self.ty(*domain, Place::DOMAIN, others.first().copied());
                self.out.plain(" → ");
                self.ty(*codomain, Place { last, ..Place::WHOLE }, others.get(1).copied());
            }
            Kind::Forall(..) => self.forall(kind.clone(), others.first().copied()),
            Kind::Constructor(symbol, arguments) | Kind::Alias(symbol, arguments, _) => {
                let undeclared = matches!(kind, Kind::Alias(.., Ty::INVALID));
                match (precedence(kind), &**arguments) {
                    (own @ (Precedence::Sum | Precedence::Product), &[left, right]) => {
                        let tighter = match own {
                            Precedence::Sum => Precedence::Product,
                            _ => Precedence::Application,
                        };
                        self.ty(
                            left,
                            Place { precedence: tighter, last: false },
                            others.first().copied(),
                        );
                        self.out.plain(" ");
                        self.constructor_name(symbol, undeclared);
                        self.out.plain(" ");
                        self.ty(right, Place { precedence: own, last }, others.get(1).copied());
                    }
                    _ => {
                        self.constructor_name(symbol, undeclared);
                        self.type_arguments(arguments, others);
                    }
                }
            }
            Kind::Label(label) => self.out.label(label),
            Kind::Meta(_) | Kind::Unknown => self.out.word(Role::Meta, "?"),
            Kind::Invalid => self.out.word(Role::Faint, "_"),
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
            self.ty(argument, Place::ARGUMENT, others.get(position).copied());
            if full {
                return;
            }
        }
    }

    /// `∀X Y. T`. `other` faces the body of the first quantifier.
    fn forall(&mut self, mut kind: Kind, mut other: Option<Ty>) {
        let outer = self.quantifiers.len();
        self.out.word(Role::Keyword, "∀");
        while let Kind::Forall(name, body) = kind {
            let binder = self.out.binder(Namespace::Types, &name);
            self.out.open(binder);
            self.quantifiers.push(binder);
            kind = self.printer.types.kind(body);
            let counterparts =
                other.map_or(Some(Vec::new()), |other| self.counterparts(body, other));
            match counterparts {
                Some(inner) if matches!(kind, Kind::Forall(..)) && !self.out.is_full() => {
                    self.out.has_room();
                    self.out.plain(" ");
                    other = inner.first().copied();
                }
                _ => {
                    self.out.plain(". ");
                    self.ty(body, Place::WHOLE, other);
                    break;
                }
            }
        }
        for binder in self.quantifiers.split_off(outer) {
            self.out.close(binder);
        }
    }
}
