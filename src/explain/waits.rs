//! Why an argument waited, and for which other.

use super::Explainer;
use super::spine_view::{Applied, Moment, SpineView};
use crate::base::{Text, code, text};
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

/// `domain` is as it stood when the spine reached the argument. `quoted` sets off what is code.
pub fn why_waiting(domain: Text, lack: &Lack, quoted: fn(Text) -> Text) -> Text {
    let (what, name) = match lack {
        Lack::Domain(x) => ("the type of ", x),
        Lack::TypeArgument(variable) => ("its type argument ", variable),
    };
    text![quoted(domain), " does not yet tell ", what, quoted(text![&**name])]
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
            let reason = text!["the domain ", why_waiting(view.print.ty(known), lack, code)];
            let (argument, span) = quoted(step)?;
            let awaited = awaited.and_then(quoted).map(|(it, _)| it);
            Some(WaitRow { argument, span, reason, awaited })
        };
        (0..spine.steps.len()).filter_map(row).take(most).collect()
    }
}
