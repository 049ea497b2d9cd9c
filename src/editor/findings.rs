//! A document's errors, holes and warnings.

use rustc_hash::FxHashSet;

use super::results::Evaluation;
use super::run::RanItem;
use super::{Analysis, Place};
use crate::base::{Text, limits, plural, text};
use crate::reply::Reply;
use crate::syntax::Diagnostic;

pub struct Finding {
    pub diagnostic: Diagnostic,
    pub is_warning: bool,
    /// The errors that it stands for, if those are in another file or item.
    pub elsewhere: Vec<(Place, Text)>,
}

impl Analysis<'_> {
    /// The findings of checking, and those that evaluation has come to so far.
    pub fn findings(self) -> Vec<Finding> {
        let plain = |diagnostic: Diagnostic| Finding {
            diagnostic,
            is_warning: false,
            elsewhere: Vec::new(),
        };
        let (mut findings, mut seen) = (Vec::new(), FxHashSet::default());
        for item in &self.run.items {
            let room = limits::ERRORS.saturating_sub(findings.len());
            let warnings = item.reply.iter().flat_map(|it| &it.warnings).take(room);
            findings.extend(warnings.map(|it| Finding { is_warning: true, ..plain(it.clone()) }));
            let reply = match self.evaluation(item) {
                Evaluation::Finished(evaluated) if item.has_result => Some(evaluated),
                _ => item.reply.clone(),
            };
            let Some(reply) = reply.filter(|it| !it.ok) else { continue };
            let mut others = Vec::new();
            for reply in item.failures.iter().chain([&*reply]) {
                let is_here = reply.source.is_same_file(self.source());
                for error in &reply.diagnostics {
                    // A command can be about an earlier item, whose errors are marked already.
                    let is_new = !is_here || seen.insert((error.span, error.code.name()));
                    if is_here && (error.span.end > item.span.start || item.command.is_none()) {
                        findings.push(plain(error.clone()));
                    } else if is_new {
                        others.push((reply, error));
                    }
                }
            }
            findings.extend(summary(item, &others));
            if findings.len() >= limits::ERRORS {
                break;
            }
        }
        findings
    }

    pub fn evaluation(self, item: &RanItem) -> Evaluation {
        self.document.results.of(item.span.start)
    }
}

/// One finding on `item`, for errors that it met in another file or item.
fn summary(item: &RanItem, errors: &[(&Reply, &Diagnostic)]) -> Option<Finding> {
    const MOST_LISTED: usize = 20;
    let (reply, first) = errors.first()?;
    let place = Place { source: reply.source.clone(), span: first.span }.short_location();
    let more = (errors.len() > 1).then(|| text!["; and ", plural(errors.len() - 1, "more error")]);
    let message = text!["at ", place, ", ", first.message, more];
    let listed = errors.iter().take(MOST_LISTED).map(|(reply, error)| {
        (Place { source: reply.source.clone(), span: error.span }, error.message.clone())
    });
    Some(Finding {
        diagnostic: Diagnostic::new(first.code, item.span, message),
        is_warning: false,
        elsewhere: listed.collect(),
    })
}
