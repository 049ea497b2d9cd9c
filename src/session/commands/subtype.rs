//! `:subtype`.

use super::queries::{argument, options, view};
use super::{Command, usage};
use crate::explain::Quotation;
use crate::explain::derivation::Relation;
use crate::print::Size;
use crate::reply::{Answer, Reply};
use crate::session::{Event, Item, Performed, Session};
use crate::syntax::ast;
use crate::system_f::Way;

impl Session {
    pub fn subtype(&self, item: Item<'_>, written: &ast::Command) -> Performed {
        let ast::CommandArgument::Subtype(lower, upper) = &written.argument else {
            return (item.error(usage(Command::Subtype, item.span)), None);
        };
        let (explainer, mut resolver) = (self.explainer(), self.resolver(item));
        let span = lower.span.to(upper.ty.span);
        let (lower, upper) = (resolver.ty(lower), resolver.bound(upper).ty);
        let resolution = resolver.finish();
        if !resolution.is_clean() {
            return (item.unresolved(&resolution), None);
        }
        let relation = Relation::Subtype(lower, upper);
        let quotation = Quotation::new(&item.source.text, argument(item, written));
        let bounds = explainer.context.top_level.bounds(explainer.types);
        let print = explainer.top_level(Size::Whole);
        let derivation =
            explainer.relation_derivation(&relation, quotation.clone(), span, self.extent);
        let answer = Answer::Subtype {
            derivation,
            view: view(&options(item, written)),
            join: print.ty(bounds.nearest(Way::Up, lower, upper)),
            meet: print.ty(bounds.nearest(Way::Down, lower, upper)),
        };
        let reply = match explainer.not_a_subtype(lower, upper, span) {
            Some(error) => Reply { answer, ..item.error(error) },
            None => item.answer(answer),
        };
        (reply, Some(Event::Related(relation, quotation, span)))
    }
}
