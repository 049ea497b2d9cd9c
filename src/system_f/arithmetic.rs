//! What the prelude's functions on `ℕ` give for numerals. Their definitions remain their meaning:
//! evaluation takes these shortcuts only when every argument is a numeral.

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
    /// It may be too large for a numeral.
    Number(u64),
    Truth(bool),
}

impl Arithmetic {
    /// A function of one argument ignores `n`.
    #[inline(always)]
    pub fn compute(self, m: u64, n: u64) -> Computed {
        Computed::Number(match self {
            Self::Suc => m.saturating_add(1),
            Self::Pred => m.saturating_sub(1),
            Self::Add => m.saturating_add(n),
            Self::Sub => m.saturating_sub(n),
            Self::Mul => m.saturating_mul(n),
            // From the 64th on, the powers of 0 and 1 are the same and the others are too large.
            Self::Pow => m.saturating_pow(n.min(64) as u32),
            Self::IsZero => return Computed::Truth(m == 0),
            Self::Even => return Computed::Truth(m.is_multiple_of(2)),
            Self::Leq => return Computed::Truth(m <= n),
            Self::Eq => return Computed::Truth(m == n),
        })
    }
}
