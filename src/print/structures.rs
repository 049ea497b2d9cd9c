//! Records and packages.

use super::Writer;
use super::terms::{Reach, reach};
use crate::base::Role;
use crate::system_f::{Annotation, Binder, Labels, Sort, Term, TermKind, Unpacked};

impl Writer<'_> {
    /// A record or a record type. `value` writes the field at a position.
    pub fn fields(
        &mut self,
        labels: &Labels,
        separator: &'static str,
        mut value: impl FnMut(&mut Self, usize),
    ) {
        self.out.plain("{");
        for (position, label) in labels.names().iter().enumerate() {
            self.out.plain(if position == 0 { "" } else { ", " });
            if self.out.cuts_short() {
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
}
