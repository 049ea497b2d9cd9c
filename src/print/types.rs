//! Types, with the fewest parentheses.

use std::mem::discriminant;

use super::precedence::{Precedence, Slot, precedence};
use super::{Size, Writer};
use crate::base::{Role, deeper};
use crate::system_f::{Quantifier, Sort, Symbol, Ty, TyKind};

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
            |kind: &TyKind| matches!(kind, TyKind::Verbatim(_) | TyKind::Unknown | TyKind::Invalid);
        let facing = types.unfold(other);
        if types.equal(ty, other) || open(&types.unfold(ty)) || open(&facing) {
            return Some(Vec::new());
        }
        // An alias is printed as written, so only the same alias has parts that face its own.
        let ours = types.kind(ty);
        let theirs = if let TyKind::Alias(..) = ours { types.kind(other) } else { facing };
        Some(ours.facing(&theirs)?.iter().map(|part| part.theirs).collect())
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
            TyKind::Forall(..) => self.quantified("∀", kind.clone(), others),
            TyKind::Exists(..) => self.quantified("∃", kind.clone(), others),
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
                        let slot = Slot { precedence: tighter, last: false };
                        self.ty(left, slot, others.first().copied());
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
            TyKind::Top => self.extreme("Top"),
            TyKind::Bot => self.extreme("Bot"),
            TyKind::Verbatim(label) => self.out.label(label),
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

    /// `<:T`.
    pub fn bound(&mut self, sign: &'static str, bound: Ty, other: Option<Ty>) {
        self.out.plain(sign);
        self.ty(bound, Slot::DOMAIN, other);
    }

    /// `∀X Y. T`, `∀X<:S. T` or the same with `∃`. `others` face the parts of the first quantifier.
    fn quantified(&mut self, symbol: &'static str, mut kind: TyKind, others: &[Ty]) {
        let mut other = others.last().copied();
        let (outer, quantifier) = (self.quantifiers.len(), discriminant(&kind));
        self.out.word(Role::Keyword, symbol);
        while let TyKind::Forall(Quantifier { name, bound, body })
        | TyKind::Exists(Quantifier { name, bound, body }) = kind
        {
            let binder = self.out.binder(Sort::Type, &name);
            if bound != Ty::TOP {
                self.bound("<:", bound, others.first().copied());
            }
            self.out.open(binder);
            self.quantifiers.push(binder);
            kind = self.printer.types.kind(body);
            let counterparts =
                other.map_or(Some(Vec::new()), |other| self.counterparts(body, other));
            let is_shared = bound == Ty::TOP
                && discriminant(&kind) == quantifier
                && matches!(&kind, TyKind::Forall(it) | TyKind::Exists(it) if it.bound == Ty::TOP);
            match counterparts {
                Some(inner) if is_shared && !self.out.is_full() => {
                    self.out.take_room();
                    self.out.plain(" ");
                    other = inner.last().copied();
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
