//! The annotations that a term lacks, when it has real mistakes too.
//!
//! Wherever ML inference gets stuck, that part is masked by a stand-in that can have any type, and
//! inference starts again. `(suc true, cons z nil)` becomes `(suc _, cons z nil)`, whose repair gives
//! `nil` its type argument.

use super::ml::Policy;
use super::{Aim, Repaired};
use crate::explain::Explainer;
use crate::syntax::Span;
use crate::system_f::{Query, Term};

const MOST_MASKS: usize = 24;
/// For leaving out the additions that ML would make and that are not needed.
const TRIMMING_FUEL: u64 = 30_000;

impl Explainer<'_> {
    /// A repair of the term with stand-ins for its mistakes. Those at `known` need not be found.
    pub fn repair_in_part(self, query: &Query, aim: Aim, known: &[Span]) -> Option<Repaired> {
        let policy = Policy { generalizes: aim != Aim::AnyType, ..Policy::default() };
        let mut query = query.clone();
        for &span in known.iter().take(MOST_MASKS) {
            query = self.masked(&query, span).unwrap_or(query);
        }
        for _ in 0..MOST_MASKS {
            match self.ml_typing(&query, &policy) {
                // The type of a stand-in must not get into an annotation.
                Ok(_) => {
                    let repair = self.by_ml(&query, policy, TRIMMING_FUEL);
                    return repair.filter(|it| !it.adds_empty_type(self.types));
                }
                Err(stuck) => query = self.masked(&query, stuck)?,
            }
        }
        None
    }

    fn masked(self, query: &Query, span: Span) -> Option<Query> {
        let types = self.types;
        let mut parts = query.term.walk().take_while(|_| types.meter.spend());
        let part = parts.find(|it| it.span() == span && !it.is(&query.term))?;
        let anything = Term::stand_in_at(types.forall("X".into(), types.bound(0)), span);
        Some(Query { term: query.term.replacing(part, &anything), ..*query })
    }
}
