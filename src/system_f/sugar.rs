//! Marks that remember how a term was spelled. No rule reads them: they are for printing and errors.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sugar {
    /// On the `pair` that `(t, u)` applies, and on such a pattern.
    Pair,
    /// On the `pair` that the `u, v` of `(t, u, v)` applies.
    PairTail,
    /// On the `if` that `if b then t else u` applies.
    Conditional,
    /// On the ascription `t as T`.
    As,
    /// On the `let _ : Unit = t in u` that `(t; u)` stands for.
    Sequence,
    /// On the `λ` or `Λ` that a definition's parameter stands for.
    Parameter,
    /// On the ascription that its result type stands for, when some parameter has no type.
    Result,
    /// On the `let rec f = t in f` that `def rec f = t` defines `f` as.
    Definition,
    /// On the `match` that `let (a, b) = t in u` stands for.
    LetPattern,
    /// On the `match` under the `λ` of `λ(a, b). t`, which takes that one's variable apart.
    LambdaPattern,
}
