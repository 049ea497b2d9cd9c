//! Replies as text, trees, LaTeX, Typst, HTML, Markdown and JSON.

mod answer;
mod diagnostic;
mod diff;
mod document;
mod gist;
mod highlight;
pub mod html;
mod json;
mod latex;
mod marks;
mod markup;
mod outline;
mod page;
mod proof;
mod report;
mod shorten;
mod steps;
mod tree;
mod typst;
mod views;
mod wrap;

pub use diff::unified;
pub use gist::{gist, in_words};
pub use highlight::{highlight, roles};
pub use json::reply as json;
pub use markup::{markdown, plain_line, plain_text};
pub use steps::{Frame, frames};

use self::page::{Page, plain_page};
use crate::base::{Layout, Role, Text};
use crate::explain::derivation::Derivation;
use crate::reply::{Format, Reply};

/// What a reply has to say on standard output. Errors that were asked for are results too.
pub fn output(reply: &Reply, layout: Layout) -> String {
    let mut page = answered(reply, layout);
    if reply.ok {
        let narrowing = views::narrowing(reply, || page.lines());
        diagnostic::all(&mut page, reply);
        narrowing.into_iter().for_each(|it| page.note(&it));
    }
    page.finish()
}

/// What a reply has to say on standard error.
pub fn errors(reply: &Reply, layout: Layout) -> String {
    let mut page = Page::new(layout);
    diagnostic::warnings(&mut page, reply);
    if !reply.ok {
        diagnostic::all(&mut page, reply);
        let narrowing = views::narrowing(reply, || answered(reply, layout).lines());
        narrowing.into_iter().for_each(|it| page.note(&it));
    }
    page.finish()
}

fn answered(reply: &Reply, layout: Layout) -> Page {
    let mut page = Page::new(layout);
    if !reply.quiet {
        answer::answer(&mut page, reply);
    }
    page
}

pub fn hint(ty: &Text, layout: Layout) -> String {
    Page::new(layout).inline(&Text::styled(Role::Faint, format!("  : {}", ty.as_str())))
}

/// A derivation as a whole file.
pub fn export(derivation: &Derivation, format: Format, layout: Layout) -> String {
    match format {
        Format::Latex => latex::document(derivation),
        Format::Slides => latex::slides(derivation),
        Format::Typst => typst::document(derivation),
        Format::Html => html::page(derivation),
        Format::Json => json::export(derivation, layout),
        Format::Text => plain_page(layout.ascii, |page| {
            outline::outline(page, derivation, usize::MAX);
            derivation.strategy_note().into_iter().for_each(|note| page.remark(note));
        }),
    }
}
