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
pub use marks::csv;
pub use markup::{markdown, plain_line, plain_text};
pub use steps::{Frame, frames};

use self::page::{Page, plain_page};
use crate::base::{Layout, Role, Text};
use crate::explain::derivation::Derivation;
use crate::reply::{Format, Marks, Reply};

/// What a reply has to say on standard output. Errors that were asked for are results too.
pub fn output(reply: &Reply, layout: Layout) -> String {
    let mut page = answered(reply, layout);
    if reply.ok {
        let narrowing = views::narrowing(reply, || page.lines());
        diagnostic::all(&mut page, reply);
        if let Some(note) = narrowing {
            page.note(&note);
        }
    }
    page.finish()
}

/// What a reply has to say on standard error.
pub fn errors(reply: &Reply, layout: Layout) -> String {
    let mut page = Page::new(layout);
    diagnostic::warnings(&mut page, reply);
    if !reply.ok {
        diagnostic::all(&mut page, reply);
        if let Some(note) = views::narrowing(reply, || answered(reply, layout).lines()) {
            page.note(&note);
        }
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

pub fn summary(marks: &Marks, layout: Layout) -> String {
    let mut page = Page::new(layout);
    marks::summary(&mut page, marks);
    page.finish()
}

pub fn hint(ty: &Text, layout: Layout) -> String {
    Page::new(layout).inline(&Text::styled(Role::Faint, format!("  : {}", ty.as_str())))
}

/// Derivations as a whole file. Several make a worksheet, on which they are numbered.
pub fn export(derivations: &[Derivation], format: Format, layout: Layout) -> String {
    match (format, derivations) {
        (Format::Latex, [only]) => latex::document(only),
        (Format::Latex, _) => latex::worksheet(derivations),
        (Format::Slides, _) => latex::slides(derivations),
        (Format::Typst, [only]) => typst::document(only),
        (Format::Typst, _) => typst::worksheet(derivations),
        (Format::Html, [only]) => html::page(only),
        (Format::Html, _) => html::worksheet(derivations),
        (Format::Json, [only]) => json::export(only, layout) + "\n",
        (Format::Json, _) => {
            let objects = Vec::from_iter(derivations.iter().map(|it| json::export(it, layout)));
            format!("{{\"derivations\":[{}]}}\n", objects.join(","))
        }
        (Format::Text, _) => plain_page(layout.ascii, |page| outline::export(page, derivations)),
    }
}
