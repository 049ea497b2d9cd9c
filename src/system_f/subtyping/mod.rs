//! The order on types: kernel F<: with `Top` and `Bot`. It is decidable, and has joins and meets.
//!
//! | File | Job |
//! |---|---|
//! | `bounds` | what each variable and abstract type is declared to be below |
//! | `variance` | how a type varies with its parts |
//! | `order` | `Γ ⊢ S <: T`, as the kernel checks it |
//! | `lattice` | joins and meets |
//! | `avoid` | the nearest type that does without some variables |

mod avoid;
mod bounds;
mod lattice;
mod order;
mod variance;

pub use bounds::Bounds;
pub use lattice::Way;
pub use order::{Premise, Subrule};

/// The type system that a session works in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Calculus {
    #[default]
    F,
    /// With subtyping.
    FSub,
}
