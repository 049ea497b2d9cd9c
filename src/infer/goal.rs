//! What is asked of a term, and who asks it.

use super::{Mode, Reason, Spine};
use crate::system_f::{Annotation, Ty};

#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub mode: Mode,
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
}

impl Goal<'_> {
    pub const LENIENT: Self = Self { mode: Mode::LENIENT, asker: Asker::Plain(Reason::Query) };

    pub fn synthesize(reason: Reason) -> Self {
        Self { mode: Mode::Synthesize, asker: Asker::Plain(reason) }
    }

    pub fn written(annotation: Annotation) -> Self {
        Self {
            mode: Mode::Check(annotation.ty),
            asker: Asker::Plain(Reason::Written(annotation.span)),
        }
    }

    /// The goal for a part, such as the body of a `λ`, of a term that has this one.
    pub fn inner(self, mode: Mode) -> Self {
        let asker = match self.asker {
            Asker::Argument { spine, domain, .. } => {
                Asker::Argument { spine, domain, whole: false }
            }
            plain @ Asker::Plain(_) => plain,
        };
        Self { mode, asker }
    }

    pub fn reason(self) -> Reason {
        match self.asker {
            Asker::Plain(reason) => reason,
            Asker::Argument { spine, .. } => spine
                .reason_in_sugar(spine.position)
                .unwrap_or_else(|| Reason::Argument(spine.applicand_span())),
        }
    }
}
