//! What is asked of a term, and who asks it.

use super::subtyping::Stretches;
use super::{Mode, Reason, Spine};
use crate::system_f::{Annotation, Ty};

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub mode: Mode,
    /// With subtyping, a type that the term's own must be below, or else `?`. The mode is then only a hint.
    pub demand: Ty,
    /// Only errors read this.
    pub asker: Asker<'a>,
}

#[derive(Clone, Copy)]
pub enum Asker<'a> {
    Plain(Reason),
    /// The term is the spine's next argument, or (if not `whole`) lies inside that one.
    Argument {
        spine: &'a Spine,
        domain: Ty,
        whole: bool,
    },
    /// With subtyping, it is or lies inside the argument in this slot.
    Stretch(&'a Stretches, usize),
}

impl<'a> Goal<'a> {
    pub const LENIENT: Self = Self::new(Mode::LENIENT, Asker::Plain(Reason::Query));

    pub const fn new(mode: Mode, asker: Asker<'a>) -> Self {
        Self { mode, demand: Ty::UNKNOWN, asker }
    }

    pub fn synthesize(reason: Reason) -> Self {
        Self::new(Mode::Synthesize, Asker::Plain(reason))
    }

    pub fn written(annotation: Annotation) -> Self {
        Self {
            mode: Mode::Check(annotation.ty),
            demand: annotation.ty,
            asker: Asker::Plain(Reason::Written(annotation.span)),
        }
    }

    /// The goal for a part, such as the body of a `λ`, of a term that has this one.
    pub fn inner(self, mode: Mode) -> Self {
        let asker = match self.asker {
            Asker::Argument { spine, domain, .. } => {
                Asker::Argument { spine, domain, whole: false }
            }
            other => other,
        };
        Self::new(mode, asker)
    }

    pub fn reason(self) -> Reason {
        match self.asker {
            Asker::Plain(reason) => reason,
            Asker::Stretch(spine, slot) => spine.reason_for(slot),
            Asker::Argument { spine, .. } => spine
                .reason_in_sugar(spine.position)
                .unwrap_or_else(|| Reason::Argument(spine.applicand_span())),
        }
    }
}
