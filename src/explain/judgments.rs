//! The judgments as `:help` describes them.

pub struct JudgmentHelp {
    pub name: &'static str,
    pub form: &'static str,
    pub reading: &'static str,
    pub inputs: &'static str,
    pub outputs: &'static str,
    pub example: &'static str,
}

pub const TYPING: JudgmentHelp = JudgmentHelp {
    name: "typing",
    form: "Γ ⊢δ t : T ⇝ e",
    reading: "Figure 1. The term t has type T and elaborates to e. δ is ⇑ (synthesis) or ⇓ \
        (checking).",
    inputs: "Γ, t, and T when checking",
    outputs: "e, and T when synthesizing",
    example: ":trace λx:ℕ. x",
};
pub const SYNTHESIS: JudgmentHelp = JudgmentHelp {
    name: "synthesis",
    form: "Γ ⊢⇑ t : T ⇝ e",
    reading: "Figure 1. The term t yields its type T without help, and elaborates to e.",
    inputs: "Γ, t",
    outputs: "T, e",
    example: ":trace id z",
};
pub const CHECKING: JudgmentHelp = JudgmentHelp {
    name: "checking",
    form: "Γ ⊢⇓ t : T ⇝ e",
    reading: "Figure 1. The term t is given the contextual type T, fits it, and elaborates to e.",
    inputs: "Γ, t, T",
    outputs: "e",
    example: ":trace λx. x : ℕ → ℕ",
};
pub const INTERFACE: JudgmentHelp = JudgmentHelp {
    name: "interface",
    form: "Γ; T? ⊢I t t' : T ⇝ (p, σ)",
    reading: "Figures 2a and 4a, the shim between a maximal application and its spine. T? is \
        the contextual type, or ? if there is none.",
    inputs: "Γ, T?, t t'",
    outputs: "the partial type T, the partial elaboration p, the contextual solutions σ",
    example: ":trace +spec id z : ℕ",
};
pub const PARTIAL: JudgmentHelp = JudgmentHelp {
    name: "partial",
    form: "Γ ⊢P t : T ⇝ (p, σ)",
    reading: "Figure 2b. Part of a spine has a type and an elaboration that may hold \
        meta-variables.",
    inputs: "Γ, t",
    outputs: "T, p, and the guesses σ",
    example: ":trace +spec pair z true",
};
pub const APPLICATION: JudgmentHelp = JudgmentHelp {
    name: "application",
    form: "Γ ⊢· (p : T, σ) · t' : T' ⇝ (p', σ')",
    reading: "Figure 2c. The spine so far is p, with the type T, and it can take t' next.",
    inputs: "Γ, p, T, σ, t'",
    outputs: "T', p', σ'",
    example: ":trace +spec id z",
};
pub const PROTOTYPE: JudgmentHelp = JudgmentHelp {
    name: "prototype",
    form: "Γ; P ⊩? t : W ⇝ (p, σ)",
    reading: "Figure 4b. Part of a spine has a decorated type. The prototype P has a ? → for \
        each term argument still to come, then the contextual type or ?.",
    inputs: "Γ, P, t",
    outputs: "W, p, σ",
    example: ":trace id suc z : ℕ",
};
pub const DECORATED: JudgmentHelp = JudgmentHelp {
    name: "decorated",
    form: "Γ ⊩· (p : W, σ) · t' : W' ⇝ (p', σ')",
    reading: "Figure 4c. The spine so far is p, with the decorated type W, and it can take t' \
        next.",
    inputs: "Γ, p, W, σ, t'",
    outputs: "W', p', σ'",
    example: ":trace id z : ℕ",
};
pub const MATCHING: JudgmentHelp = JudgmentHelp {
    name: "matching",
    form: "Xs ⊩:= T := P ⇒ (σ, W)",
    reading: "Figure 4d. Matching the type T with the prototype P solves some of the \
        meta-variables Xs, and decorates T's quantifiers with what it learns.",
    inputs: "Xs, T, P",
    outputs: "σ, W",
    example: ":match ∀X Y. X → Y → X := ? → ? → ℕ",
};

pub const EXPLICIT: JudgmentHelp = JudgmentHelp {
    name: "explicit",
    form: "Γ ⊢ e : T",
    reading: "The textbook's System F, by which the kernel checks every elaboration. The term e \
        has all its annotations and type arguments, so nothing is inferred.",
    inputs: "Γ, e",
    outputs: "T",
    example: ":trace +explicit id z",
};

pub const STRETCH: JudgmentHelp = JudgmentHelp {
    name: "constraints",
    form: "Γ ⊩ T · ts : R",
    reading: "Ours, with subtyping. An applicand of type T takes the arguments ts, as many as T \
        reveals, and gives R. On the way, C is a set of bounds on the omitted type arguments.",
    inputs: "Γ, T, ts",
    outputs: "R, and on the way C and σ",
    example: ":set subtyping on\n:trace if true then {x = 1, y = 2} else {x = 3}",
};
pub const ORDER: JudgmentHelp = JudgmentHelp {
    name: "order",
    form: "Γ ⊢ S <: T",
    reading: "Kernel F<: with Top and Bot. A term of type S may stand where T is expected.",
    inputs: "Γ, S, T",
    outputs: "none",
    example: ":set subtyping on\n:subtype Top → ℕ <: ℕ → Top",
};

pub const JUDGMENTS: [&JudgmentHelp; 12] = [
    &TYPING,
    &SYNTHESIS,
    &CHECKING,
    &INTERFACE,
    &PARTIAL,
    &APPLICATION,
    &PROTOTYPE,
    &DECORATED,
    &MATCHING,
    &EXPLICIT,
    &STRETCH,
    &ORDER,
];
