//! The switches that turn the paper's algorithm into its neighbours.

use std::fmt;
use std::str::FromStr;

use super::{Metas, Mode, Provenance};
use crate::system_f::{Ty, Types};

/// What an application tells its arguments about their types.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// A model of Pierce and Turner's local type inference.
    Local,
    /// A model of Odersky, Zenger and Zenger's colored local type inference.
    Colored,
    /// Jenkins and Stump's spine-local type inference.
    #[default]
    Spine,
    /// Spine-local inference that also passes partly known types down.
    Combined,
    /// `Combined`, where also a polymorphic term is instantiated by its contextual type, and an
    /// argument waits until it can be typed.
    Relaxed,
}

impl Strategy {
    pub(crate) const ALL: [Self; 5] =
        [Self::Local, Self::Colored, Self::Spine, Self::Combined, Self::Relaxed];

    /// Whether solved meta-variables count towards an argument's expected type.
    pub(crate) fn informs_arguments(self) -> bool {
        matches!(self, Self::Spine | Self::Combined | Self::Relaxed)
    }

    /// The weakest strategy that accepts all that this one and the paper's do.
    pub(crate) fn informing(self) -> Self {
        match self {
            Self::Local => Self::Spine,
            Self::Colored => Self::Combined,
            Self::Spine | Self::Combined | Self::Relaxed => self,
        }
    }

    /// Whether an expected type that is only partly known goes into the argument.
    pub(crate) fn passes_partial_types(self) -> bool {
        matches!(self, Self::Colored | Self::Combined | Self::Relaxed)
    }

    /// The mode for an argument with the given domain. Under `spine` this is the choice between
    /// `?Chk` and `?Syn`: check against `σ S` if `MV(Γ, σ S) = ∅`, and otherwise synthesize.
    pub(super) fn argument_mode(self, types: &Types, metas: &Metas, domain: Ty) -> Mode {
        let told = types.map_metas(domain, |meta| match metas[meta].solution {
            Some(it) if self.informs_arguments() || it.provenance == Provenance::Explicit => {
                Some(it.ty)
            }
            None if metas[meta].excused => Some(Ty::INVALID),
            _ => Some(Ty::UNKNOWN),
        });
        self.mode_for(types, told)
    }

    /// The mode for an argument of whose type this much is known.
    pub(super) fn mode_for(self, types: &Types, told: Ty) -> Mode {
        if types.meaning(told).has_unknown && !self.passes_partial_types() {
            return Mode::Synthesize;
        }
        Mode::against(types, told)
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Local => "local",
            Self::Colored => "colored",
            Self::Spine => "spine",
            Self::Combined => "combined",
            Self::Relaxed => "relaxed",
        })
    }
}

/// The error from parsing a name that is not a [`Strategy`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the strategies are `local`, `colored`, `spine`, `combined` and `relaxed`")]
#[non_exhaustive]
pub struct UnknownStrategy;

impl FromStr for Strategy {
    type Err = UnknownStrategy;

    fn from_str(name: &str) -> Result<Self, UnknownStrategy> {
        Self::ALL.into_iter().find(|strategy| strategy.to_string() == name).ok_or(UnknownStrategy)
    }
}
