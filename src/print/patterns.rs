//! Patterns, and the forms that have one.

use super::output::{BinderId, Naming};
use super::terms::{Reach, reach};
use super::{Size, Writer, identity};
use crate::base::{Role, deeper};
use crate::system_f::{
    Arm, Builtin, Leaf, Level, Pattern, PatternKind, Reading, Sort, Sugar, Term, TermKind,
};

/// Whether more arms printed after `term` would be taken for its own.
fn ends_in_match(mut term: &Term) -> bool {
    while reach(term) == Reach::Right && term.sugar() != Some(Sugar::As) {
        if matches!(term.kind(), TermKind::Match(..)) && term.sugar().is_none() {
            return true;
        }
        let Some(last) = term.children().last() else { break };
        term = last;
    }
    false
}

/// The two parts of a pattern that is printed as a tuple. One that nobody wrote is, if it is a pair.
fn as_tuple(pattern: &Pattern) -> Option<&[Pattern; 2]> {
    let is_pair = || {
        !pattern.span().is_written()
            && pattern.constructor().is_some_and(|it| &**it.symbol.name() == Builtin::Pair.name())
    };
    if pattern.sugar().is_some() || is_pair() { pattern.parts().try_into().ok() } else { None }
}

/// The variables of a pattern as they are written out.
#[derive(Default)]
pub struct Leaves {
    ids: Vec<BinderId>,
    /// Whether the arm uses each, if the names must be spelled so that they read in only one way.
    used: Option<Vec<bool>>,
}

impl Writer<'_> {
    pub fn match_with(&mut self, term: &Term, subject: &Term, arms: &[Arm]) {
        if let (Some(_), [arm]) = (term.sugar(), arms) {
            self.out.word(Role::Keyword, "let ");
            let leaves = self.bracketed(arm);
            self.out.plain(" ");
            self.definition(subject, None);
            self.out.word(Role::Keyword, " in ");
            return self.under_leaves(leaves, |writer| writer.term(&arm.body));
        }
        let are_pinned = self.may_be_misread(arms);
        self.out.word(Role::Keyword, "match ");
        self.operand(subject, reach(subject) == Reach::Right);
        self.out.word(Role::Keyword, " with ");
        for (position, arm) in arms.iter().enumerate() {
            self.out.plain(if position == 0 { "" } else { " | " });
            if self.out.cuts_short() {
                return;
            }
            let mut leaves =
                Leaves { ids: Vec::new(), used: are_pinned.then(|| self.used_leaves(arm)) };
            self.pattern(&arm.pattern, false, &mut leaves);
            self.out.plain(" → ");
            let is_parenthesized = position + 1 < arms.len() && ends_in_match(&arm.body);
            self.under_leaves(leaves, |writer| writer.operand(&arm.body, is_parenthesized));
        }
    }

    /// The pattern of a `let` or `λ`.
    pub fn bracketed(&mut self, arm: &Arm) -> Leaves {
        let mut leaves = Leaves::default();
        let has_own = as_tuple(&arm.pattern).is_some()
            || matches!(arm.pattern.kind(), PatternKind::Record(..));
        self.out.plain(if has_own { "" } else { "(" });
        self.pattern(&arm.pattern, false, &mut leaves);
        self.out.plain(if has_own { "" } else { ")" });
        leaves
    }

    pub fn under_leaves(&mut self, Leaves { ids, .. }: Leaves, body: impl FnOnce(&mut Self)) {
        ids.iter().for_each(|&id| self.out.open(id));
        self.terms.extend(&ids);
        body(self);
        self.terms.truncate(self.terms.len() - ids.len());
        ids.iter().for_each(|&id| self.out.close(id));
    }

    pub fn pattern(&mut self, pattern: &Pattern, is_field: bool, leaves: &mut Leaves) {
        if !self.out.take_room() {
            return;
        }
        let name = match pattern.kind() {
            PatternKind::Rest => return self.out.spelled(Role::Variable, "_".into()),
            PatternKind::Leaf(leaf) => return self.leaf(leaf, leaves),
            PatternKind::Numeral(number) => {
                return self.out.spelled(Role::Number, number.to_string().into());
            }
            PatternKind::Record(labels, parts) => {
                return self.fields(labels, " = ", |writer, position| {
                    deeper(|| writer.pattern(&parts[position], false, leaves));
                });
            }
            _ if let Some(parts) = as_tuple(pattern) => return self.tuple(parts, leaves),
            PatternKind::Named(name, _) => name,
            PatternKind::Constructor(global, _) => global.symbol.name(),
        };
        let is_parenthesized = is_field && !pattern.parts().is_empty();
        self.out.plain(if is_parenthesized { "(" } else { "" });
        self.out.spelled(Role::Variable, name.clone());
        for part in pattern.parts() {
            let is_last = self.out.is_full();
            self.out.plain(" ");
            deeper(|| self.pattern(part, true, leaves));
            if is_last {
                break;
            }
        }
        self.out.plain(if is_parenthesized { ")" } else { "" });
    }

    fn tuple(&mut self, mut parts: &[Pattern; 2], leaves: &mut Leaves) {
        self.out.plain("(");
        loop {
            deeper(|| self.pattern(&parts[0], false, leaves));
            self.out.plain(", ");
            match as_tuple(&parts[1]) {
                Some(rest) if parts[1].sugar() != Some(Sugar::Pair) && !self.out.is_full() => {
                    parts = rest
                }
                _ => break,
            }
        }
        deeper(|| self.pattern(&parts[1], false, leaves));
        self.out.plain(")");
    }

    fn leaf(&mut self, leaf: &Leaf, leaves: &mut Leaves) {
        let is_used = leaves.used.as_ref().map(|it| it[leaves.ids.len()]);
        let constructor = leaf.constructor().map(|it| &it.symbol);
        let is_marked = leaf.is_marked || constructor.is_some() && is_used == Some(true);
        self.out.plain(if is_marked { "(" } else { "" });
        leaves.ids.push(match constructor {
            Some(symbol) => self.out.leaf(symbol.name(), Naming::Constructor(identity(symbol))),
            None if matches!(leaf.reading, Reading::Open)
                && self.is_bare_constructor(&leaf.name) =>
            {
                self.out.leaf(&leaf.name, Naming::Kept)
            }
            None if is_used == Some(false) && self.is_namesake(leaf) => {
                self.out.binder(Sort::Term, &"_".into())
            }
            None => self.out.binder(Sort::Term, &leaf.name),
        });
        self.out.plain(if is_marked { ")" } else { "" });
    }

    /// Whether it is an elaborated variable with the name of some constructor that has no fields.
    fn is_namesake(&self, leaf: &Leaf) -> bool {
        matches!(leaf.reading, Reading::Variable) && self.is_bare_constructor(&leaf.name)
    }

    fn is_bare_constructor(&self, name: &str) -> bool {
        self.printer.context.has_bare_constructor(self.printer.types, name)
    }

    /// How a bare name reads depends on its type and on whether its arm uses it, and evaluation can
    /// change both. A whole term must read back as it is, so then no name is left in doubt.
    fn may_be_misread(&self, arms: &[Arm]) -> bool {
        let is_in_doubt = |leaf: &Leaf| leaf.constructor().is_some() || self.is_namesake(leaf);
        let has_fallback = arms.iter().any(|it| it.pattern.is_rest() || !it.pattern.is_flat());
        let has_changed = |arm: &Arm| {
            let mut leaves = arm.pattern.leaves().zip(self.used_leaves(arm));
            leaves.any(|(leaf, is_used)| match leaf.constructor() {
                Some(_) => is_used != leaf.is_used,
                None => !is_used && self.is_namesake(leaf),
            })
        };
        self.printer.size == Size::Whole
            && arms.len() > 1
            && has_fallback
            && arms.iter().any(|arm| arm.pattern.leaves().any(is_in_doubt) && has_changed(arm))
    }

    /// For each leaf, whether the arm's body as it will be printed has that name with no type argument.
    fn used_leaves(&self, arm: &Arm) -> Vec<bool> {
        let first = self.printer.scope.terms.len() + self.terms.len();
        let (mut counts, mut names) = (vec![0; arm.variables.len()], Vec::new());
        for part in arm.body.walk().take_while(|_| self.printer.types.meter.spend()) {
            let takes_type = part.arguments().first().is_some_and(|it| it.term().is_none());
            let (name, change) = match part.children().next() {
                Some(head) if takes_type => (head, -1),
                _ => (part, 1),
            };
            if let TermKind::Local(Level(level)) = name.kind()
                && let Some(count) = level.checked_sub(first).and_then(|it| counts.get_mut(it))
            {
                *count += change;
            } else if let Some(global) = name.as_global()
                && global.meaning.constructor().is_some()
            {
                names.push((global.symbol.name(), change));
            }
        }
        let is_used = |(leaf, count): (&Leaf, isize)| {
            let as_global =
                || names.iter().filter(|it| *it.0 == leaf.name).map(|it| it.1).sum::<isize>();
            count > 0 || leaf.constructor().is_some() && as_global() > 0
        };
        arm.pattern.leaves().zip(counts).map(is_used).collect()
    }
}
