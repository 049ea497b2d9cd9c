//! What is asked of a term, and who asks it.

use super::{Reason, Spine};
use crate::system_f::{Annotation, Ty, Types};

/// The paper's `δ`, with the contextual type when there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Synthesize,
    /// The type has `?` in it only under a strategy that passes partial types.
    Check(Ty),
}

impl Mode {
    /// For the parts of something that has failed: synthesize where possible, but do not complain
    /// about information that the failed part might have supplied.
    pub const LENIENT: Self = Self::Check(Ty::INVALID);

    /// Checking, unless `ty` is a bare `?`.
    pub fn against(types: &Types, ty: Ty) -> Self {
        if types.equal(ty, Ty::UNKNOWN) {
            Self::Synthesize
        } else {
            Self::Check(types.without_phantoms(ty))
        }
    }

    /// The mode for a field of a record that has this one.
    pub fn of_field(self, types: &Types, label: &str) -> Self {
        match self.expected().map(|ty| types.field(ty, label)) {
            None => Self::Synthesize,
            Some(Some(ty)) => Self::against(types, ty),
            // No such field is expected, which `agree` will report.
            Some(None) => Self::LENIENT,
        }
    }

    pub fn expected(self) -> Option<Ty> {
        match self {
            Self::Synthesize => None,
            Self::Check(ty) => Some(ty),
        }
    }
}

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
