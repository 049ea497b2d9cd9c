//! Slips of the pen as causes: arguments out of order, parentheses or an argument left out, a wrong name.
//!
//! Each suspect is tried in each form that may have been meant. A form must first pass on its own, in
//! the scope and mode of the suspect, which is cheap. Only then is the whole term checked with it.

mod forms;
mod gaps;
mod names;
mod writing;

use rustc_hash::FxHashSet;

use self::forms::{Form, Slip};
use super::case::{Case, Version};
use super::suspects::Judgments;
use crate::explain::Explainer;
use crate::infer::{Mode, Outcome, Provenance, Recording, TypeError};
use crate::system_f::{Operand, Term, Ty};

/// A form that makes an error go away.
struct Candidate<'a> {
    suspect: &'a Recording,
    form: Form,
    after: Version,
    rank: Rank,
}

/// Less is likelier. Of two that tie, the nearer to the error wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    errors_left: usize,
    /// Whether it leaves a function short of arguments, where nothing asks for that.
    is_partial: bool,
    slip: u8,
}

impl Case<'_> {
    pub fn mend_slips(&mut self) {
        let explainer = self.inquiry.explainer;
        // An error that no slip explains stays so until something else changes.
        let mut unexplained = 0;
        while self.goes_on() {
            let version = self.current.clone();
            let outcome = explainer.checker().recording().query(&version.query);
            let Some(whole) = &outcome.recording else { return };
            let judgments = Judgments::new(whole);
            let (mut found, mut hopeless) = (Vec::new(), FxHashSet::default());
            while found.is_empty() {
                let Some(error) = version.errors.get(unexplained) else { return };
                if !error.problem.is_hole() {
                    let suspects = judgments.suspects(explainer.types, error);
                    found = self.likeliest(error, &suspects, &mut hopeless);
                }
                unexplained += usize::from(found.is_empty());
            }
            let best = found.remove(0);
            let others = Vec::from_iter(found.iter().map(|it| &it.form));
            let (place, change) = self.written(best.suspect, &best.form, &others, &judgments);
            self.adopt(best.after, best.suspect.term.clone(), place, change);
        }
    }

    /// The best form, and after it any others that tie with it in the same suspect. The `hopeless`
    /// suspects have no rearrangement that passes alone, whatever the error.
    fn likeliest<'r>(
        &self,
        error: &TypeError,
        suspects: &[&'r Recording],
        hopeless: &mut FxHashSet<usize>,
    ) -> Vec<Candidate<'r>> {
        let explainer = self.inquiry.explainer;
        let mut best: Vec<Candidate<'_>> = Vec::new();
        // Another name is the least likely slip, so names are tried only if no other form mends all.
        for is_naming in [false, true] {
            if best.first().is_some_and(|it| it.rank.errors_left == 0) {
                break;
            }
            for &suspect in suspects {
                let forms = if is_naming {
                    names::renamed(explainer.types, suspect, error)
                } else if hopeless.insert(suspect.term.address()) {
                    [forms::rearranged(&suspect.term), gaps::filled(explainer, suspect)].concat()
                } else {
                    continue;
                };
                for form in forms.into_iter().take_while(|_| explainer.types.meter.spend()) {
                    let Some(alone) = self.alone(suspect, &form) else { continue };
                    hopeless.remove(&suspect.term.address());
                    let Some(candidate) = self.tried(error, suspect, form, &alone) else {
                        continue;
                    };
                    match best.first() {
                        Some(first) if first.rank <= candidate.rank => {
                            if first.rank == candidate.rank && first.suspect.term.is(&suspect.term)
                            {
                                best.push(candidate);
                            }
                        }
                        _ => best = vec![candidate],
                    }
                }
            }
        }
        best
    }

    /// The outcome of `form` in the place of `suspect`, if it passes there and makes a difference.
    fn alone(&self, suspect: &Recording, form: &Form) -> Option<Outcome> {
        let (explainer, types) = (self.inquiry.explainer, self.types());
        let alone = explainer.checker().subterm(&form.term, &suspect.scope, suspect.mode);
        // An argument may have a mistake of its own, further in.
        let is_separate = |it: &TypeError| self.current.has(it) && !is_at_top(&form.term, &it.term);
        let changes_nothing = suspect.holds() && types.equal(alone.ty, suspect.ty);
        let passes = !changes_nothing && alone.errors.iter().all(is_separate);
        (passes && !applies_untyped(explainer, form, suspect)).then_some(alone)
    }

    /// Checks the whole term with `form` for `suspect`. `None` unless that ends `error` and starts no other.
    fn tried<'r>(
        &self,
        error: &TypeError,
        suspect: &'r Recording,
        form: Form,
        alone: &Outcome,
    ) -> Option<Candidate<'r>> {
        let (explainer, types) = (self.inquiry.explainer, self.types());
        // The order of a pair is seldom in doubt, unless the error is right there.
        let is_pair = matches!(form.slip, Slip::Swap(..)) && suspect.term.sugared_head().is_some();
        if is_pair && !suspect.term.span().meets(error.span)
            || alone.errors.iter().any(|it| it.span == error.span)
        {
            return None;
        }
        let is_free = suspect.mode == Mode::Synthesize || suspect.mode == Mode::LENIENT;
        let is_partial =
            is_free && types.as_arrow(alone.ty).is_some() && !form.term.arguments().is_empty();
        if is_partial && is_nonsense(explainer, &form.term, suspect) {
            return None;
        }
        let after = self.replacing(&suspect.term, &form.term);
        // Where the old type was unknown, the right one can bring other mistakes to light.
        let may_reveal =
            !types.is_exact(suspect.ty) && !matches!(form.slip, Slip::Name(..) | Slip::Field(..));
        let breaks_more = after.beyond(&self.current).any(|it| !it.problem.is_lack());
        if after.has(error) || breaks_more && !may_reveal {
            return None;
        }
        let slip = form.rank(is_free && !suspect.term.span().meets(error.span));
        let rank = Rank { errors_left: after.errors.len(), is_partial, slip };
        Some(Candidate { suspect, form, after, rank })
    }
}

/// Whether `form` makes a function of a word that has no type yet, and so would take any arguments.
fn applies_untyped(explainer: Explainer<'_>, form: &Form, suspect: &Recording) -> bool {
    let position = match &form.slip {
        Slip::Parentheses(range) => *range.start(),
        &Slip::Swap(0, position) => position,
        _ => return false,
    };
    let words = forms::words(&suspect.term).unwrap_or_default();
    let Some(Operand::Term(head)) = words.get(position) else { return false };
    explainer.checker().subterm(head, &suspect.scope, Mode::LENIENT).ty == Ty::INVALID
}

fn is_at_top(term: &Term, part: &Term) -> bool {
    term.is(part) || term.children().any(|it| it.is(part))
}

/// Whether a partial application passes only because a type argument became a function, a `∀` or `Top`, as
/// in `foldList xs (add 0)`, which would fold to a function.
fn is_nonsense(explainer: Explainer<'_>, term: &Term, suspect: &Recording) -> bool {
    let outcome = explainer.checker().recording().subterm(term, &suspect.scope, suspect.mode);
    let Some(metas) = outcome.recording.as_ref().and_then(Recording::metas) else { return false };
    let mut solutions = metas.all().filter_map(|it| metas[it].solution);
    let types = explainer.types;
    let is_odd =
        |ty: Ty| types.as_arrow(ty).is_some() || types.as_forall(ty).is_some() || ty == Ty::TOP;
    solutions.any(|it| it.provenance == Provenance::Synthetic && is_odd(it.ty))
}
