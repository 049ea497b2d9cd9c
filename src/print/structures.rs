//! Records, packages and `match`.

use super::Writer;
use super::output::BinderId;
use super::terms::{Reach, reach};
use crate::base::Role;
use crate::system_f::{Annotation, Arm, Binder, Labels, Sort, Sugar, Term, TermKind, Unpacked};

/// Whether more arms printed after `term` would be taken for its own.
fn ends_in_match(mut term: &Term) -> bool {
    while reach(term) == Reach::Right && term.sugar() != Some(Sugar::As) {
        if matches!(term.kind(), TermKind::Match(..)) {
            return true;
        }
        let Some(last) = term.children().last() else { break };
        term = last;
    }
    false
}

impl Writer<'_> {
    /// A record or a record type. `value` writes the field at a position.
    pub fn fields(
        &mut self,
        labels: &Labels,
        separator: &'static str,
        value: impl Fn(&mut Self, usize),
    ) {
        self.out.plain("{");
        for (position, label) in labels.names().iter().enumerate() {
            self.out.plain(if position == 0 { "" } else { ", " });
            if self.out.is_full() {
                self.out.take_room();
                break;
            }
            if !labels.is_positional(position) {
                self.out.spelled(Role::Variable, label.clone());
                self.out.plain(separator);
            }
            value(self, position);
        }
        self.out.plain("}");
    }

    pub fn projection(&mut self, record: &Term, label: &Binder) {
        let is_numeral = matches!(record.kind(), TermKind::Numeral(..));
        self.operand(record, is_numeral || reach(record) > Reach::Atom);
        self.out.plain(".");
        self.out.spelled(Role::Variable, label.name.clone());
    }

    pub fn package(&mut self, witness: Annotation, contents: &Term, own: Option<Annotation>) {
        if let Some(own) = own {
            self.addition(own.span, |writer| writer.out.plain("("));
        }
        self.annotation("{*", Some(witness), ", ");
        self.term(contents);
        self.out.plain("}");
        self.annotation(" : ", own, ")");
    }

    pub fn unpacking(&mut self, names: &Unpacked, package: &Term, body: &Term) {
        self.out.word(Role::Keyword, "let ");
        self.out.plain("{");
        let ty = self.out.binder(Sort::Type, &names.ty.name);
        self.out.plain(", ");
        let term = self.out.binder(Sort::Term, &names.term.name);
        self.out.plain("} = ");
        self.term(package);
        self.out.word(Role::Keyword, " in ");
        self.under(Sort::Type, ty, |writer| {
            writer.under(Sort::Term, term, |writer| writer.term(body));
        });
    }

    pub fn match_with(&mut self, subject: &Term, arms: &[Arm]) {
        self.out.word(Role::Keyword, "match ");
        self.operand(subject, reach(subject) == Reach::Right);
        self.out.word(Role::Keyword, " with ");
        for (position, arm) in arms.iter().enumerate() {
            self.out.plain(if position == 0 { "" } else { " | " });
            if !self.out.take_room() {
                return;
            }
            self.arm(arm, position + 1 < arms.len() && ends_in_match(&arm.body));
        }
    }

    fn arm(&mut self, arm: &Arm, parenthesized: bool) {
        self.out.spelled(Role::Variable, arm.pattern.name());
        let mut fields: Vec<BinderId> = Vec::new();
        for field in &*arm.fields {
            self.out.plain(" ");
            if !self.out.take_room() {
                return;
            }
            fields.push(self.out.binder(Sort::Term, &field.name));
        }
        self.out.plain(" → ");
        for &id in fields.iter() {
            self.out.open(id);
        }
        self.terms.extend(&fields);
        self.operand(&arm.body, parenthesized);
        self.terms.truncate(self.terms.len() - fields.len());
        for &id in fields.iter() {
            self.out.close(id);
        }
    }
}
