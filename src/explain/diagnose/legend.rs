//! Introduces each meta-variable in an error as the type argument of some function.

use super::Words;
use crate::base::{Role, Text, code, text};
use crate::infer::{Expectation, Problem};
use crate::syntax::Diagnostic;
use crate::system_f::{Term, Ty};

/// The meta-variables that `text` shows.
fn metas(text: &Text) -> impl Iterator<Item = &str> {
    let runs = text.runs().filter(|(style, _)| style.role == Role::Meta);
    runs.map(|(_, run)| run).filter(|run| run.len() > 1 && run.starts_with('?'))
}

/// `a`, `a and b`, `a, b and c`.
pub fn enumerated(mut items: Vec<Text>) -> Text {
    let last = items.pop();
    let others = (!items.is_empty()).then(|| text![Text::join(&items, ", "), " and "]);
    text![others, last]
}

impl Words<'_> {
    /// An error shows the meta-variables of two spines at most: its term's, and the one around it.
    pub(super) fn with_legend(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let (own, expectation): (Vec<Ty>, Option<&Expectation>) = match &self.error.problem {
            Problem::Mismatch(it, expectation) => {
                ([it.synthesized].into_iter().chain(it.result_pattern).collect(), Some(expectation))
            }
            Problem::NeedsAnnotation(it) | Problem::Hole(it) => (Vec::new(), Some(it)),
            Problem::UnsolvedMetas { synthesized: ty, .. }
            | Problem::NotAFunction { applicand: ty, .. }
            | Problem::NotPolymorphic { applicand: ty, .. } => (vec![*ty], None),
            Problem::WrongTypeArgument { evidence, .. } => (vec![evidence.pattern], None),
            Problem::OutOfBounds { bound, why, .. } => {
                (why.conflict.iter().flatten().map(|it| it.meta).chain([*bound]).collect(), None)
            }
            Problem::NoBestType { result, .. } => (vec![*result], None),
            _ => return diagnostic,
        };
        let outer = expectation.and_then(|it| {
            let matched = it.evidence.iter().flat_map(|it| [it.meta, it.pattern]);
            let matched = matched.chain(it.bounds.iter().map(|it| it.meta));
            Some((it.head.as_ref()?, it.ty.into_iter().chain(it.pattern).chain(matched).collect()))
        });
        let spines = outer.into_iter().chain([(self.error.term.innermost_head(), own)]);
        diagnostic.legend =
            spines.filter_map(|(head, types)| self.introduce(head, &types, &diagnostic)).collect();
        diagnostic.legend.dedup_by(|one, other| one.as_str() == other.as_str());
        diagnostic
    }

    /// The line for those in `types` that the error shows, and its message does not introduce.
    fn introduce(&self, head: &Term, types: &[Ty], diagnostic: &Diagnostic) -> Option<Text> {
        const MOST_NAMED: usize = 8;
        let labels = diagnostic.related.iter().map(|(_, it)| it).chain([&diagnostic.label]);
        let texts = diagnostic.fields.iter().map(|(_, it)| it).chain(labels);
        let shown: Vec<&str> = texts.flat_map(metas).collect();
        let printed = Text::join(types.iter().map(|&it| self.print.ty(it)), " ");
        let mut names: Vec<&str> = Vec::new();
        for name in metas(&printed).filter(|it| shown.contains(it)) {
            if !names.contains(&name) && metas(&diagnostic.message).all(|it| it != name) {
                names.push(name);
            }
        }
        names.sort_unstable();
        let stands = match names.len() {
            0 => return None,
            1 => " stands for a type argument of ",
            _ => " stand for type arguments of ",
        };
        let more = (names.len() > MOST_NAMED).then(|| text!["the others"]);
        let names = names.iter().take(MOST_NAMED).map(|it| code(Text::styled(Role::Meta, it)));
        let names = enumerated(names.chain(more).collect());
        Some(text![names, stands, self.named(head, "the function")])
    }
}
