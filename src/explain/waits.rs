//! Why an argument waited, and for which other.

use super::Explainer;
use super::spine_view::{Applied, Moment, SpineView};
use crate::base::{Text, code, text};
use crate::infer::subtyping::{Stretches, TermSlot};
use crate::infer::{Lack, Layer, Resumption, Spine, Turn};
use crate::print::Size;
use crate::syntax::Span;
use crate::system_f::Scope;

pub struct WaitRow {
    pub argument: Text,
    pub span: Span,
    pub reason: Text,
    /// The argument that let it go on, if any did.
    pub awaited: Option<Text>,
}

impl WaitRow {
    pub fn sentence(&self) -> Text {
        let how = match &self.awaited {
            Some(argument) => text![" waited for ", code(argument)],
            None => text![" waited in vain"],
        };
        text![code(&self.argument), how, ": ", self.reason]
    }
}

/// `domain` is as it stood when the spine reached the argument. A part of a pair or conditional has none
/// that the user could recognize.
pub fn why_waiting(domain: Option<Text>, lack: &Lack) -> Text {
    let (what, name) = match lack {
        Lack::Domain(x) => ("the type of ", x),
        Lack::TypeArgument(variable) => ("its type argument ", variable),
    };
    let teller = domain.map(|it| text!["the domain ", code(it), " does not yet tell "]);
    text![teller.unwrap_or_else(|| text!["nothing yet tells "]), what, code(&**name)]
}

impl Explainer<'_> {
    /// The first arguments of a spine that waited, in the order that they were then taken.
    pub(super) fn waits(self, spine: &Spine, scope: &Scope, most: usize) -> Vec<WaitRow> {
        let view = SpineView::new(self.printer(scope, Size::GLIMPSE), &spine.decorated);
        let quoted = |step: usize| {
            let term = spine.term.arguments()[spine.argument_of(step)].term()?;
            Some((view.print.term(term), term.span()))
        };
        let row = |step: usize| {
            let Turn::Resumes(Resumption { wait, awaited }) = spine.steps[step].turn else {
                return None;
            };
            let (Turn::Waits(lack, _), Layer::Arrow(domain)) =
                (&spine.steps[wait].turn, spine.layer_of(wait))
            else {
                return None;
            };
            let known = view.as_of(domain, Moment::before(spine, wait), Applied::All);
            let is_written = spine.reason_in_sugar(spine.argument_of(wait)).is_none();
            let reason = why_waiting(is_written.then(|| view.print.ty(known)), lack);
            let (argument, span) = quoted(step)?;
            let awaited = awaited.and_then(quoted).map(|(it, _)| it);
            Some(WaitRow { argument, span, reason, awaited })
        };
        (0..spine.steps.len()).filter_map(row).take(most).collect()
    }

    /// The same with subtyping.
    pub(super) fn waits_in_stretches(
        self,
        spine: &Stretches,
        scope: &Scope,
        most: usize,
    ) -> Vec<WaitRow> {
        let print = self.printer(scope, Size::GLIMPSE);
        let row = |(slot, own): (usize, &TermSlot)| {
            let ((lack, awaited), term) = (own.wait.as_deref()?, spine.written(slot).term()?);
            let domain = print.ty(spine.constraints.labelled(self.types, own.domain));
            let reason = why_waiting((!spine.is_in_sugar(slot)).then_some(domain), lack);
            let awaited = awaited.and_then(|it| spine.written(it).term()).map(|it| print.term(it));
            Some(WaitRow { argument: print.term(term), span: term.span(), reason, awaited })
        };
        let slots =
            spine.slots.iter().enumerate().filter_map(|(slot, it)| Some((slot, it.term()?)));
        let mut waited = Vec::from_iter(slots.filter(|(_, it)| it.wait.is_some()));
        waited.sort_by_key(|(_, it)| it.turn);
        waited.into_iter().filter_map(row).take(most).collect()
    }
}
