//! What the prelude's functions on `ℕ` give for numerals. Their definitions remain their meaning:
//! evaluation takes these shortcuts only when every argument is a numeral.

use crate::base::{Limit, limits};

#[derive(Clone, Copy)]
pub enum Arithmetic {
    Suc,
    Pred,
    Add,
    Sub,
    Mul,
    Pow,
    IsZero,
    Even,
    Leq,
    Eq,
}

pub enum Computed {
    Number(u64),
    Truth(bool),
}

impl Arithmetic {
    /// A function of one argument ignores `n`.
    #[inline]
    pub fn compute(self, m: u64, n: u64) -> Result<Computed, Limit> {
        let number = match self {
            Self::Suc => m.saturating_add(1),
            Self::Pred => m.saturating_sub(1),
            Self::Add => m.saturating_add(n),
            Self::Sub => m.saturating_sub(n),
            Self::Mul => m.saturating_mul(n),
            // From the 64th on, the powers of 0 and 1 are the same and the others are too large.
            Self::Pow => m.saturating_pow(n.min(64) as u32),
            Self::IsZero => return Ok(Computed::Truth(m == 0)),
            Self::Even => return Ok(Computed::Truth(m.is_multiple_of(2))),
            Self::Leq => return Ok(Computed::Truth(m <= n)),
            Self::Eq => return Ok(Computed::Truth(m == n)),
        };
        if number <= limits::NUMERAL { Ok(Computed::Number(number)) } else { Err(Limit::Computed) }
    }
}
