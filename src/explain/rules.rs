//! The rules as `:help` and exported pages describe them.

use super::judgments::{self, JudgmentHelp};
use crate::infer::Rule;

pub struct RuleHelp {
    pub rule: Rule,
    pub judgment: &'static JudgmentHelp,
    pub premises: &'static [&'static str],
    pub conclusion: &'static str,
    pub meaning: &'static str,
    /// A command whose derivation uses the rule.
    pub example: &'static str,
}

macro_rules! rules {
    ($($rule:ident in $judgment:ident: [$($premise:literal),*] => $conclusion:literal,
        $meaning:literal, $example:literal;)*) => {
        &[$(RuleHelp {
            rule: Rule::$rule,
            judgment: &judgments::$judgment,
            premises: &[$($premise),*],
            conclusion: $conclusion,
            meaning: $meaning,
            example: $example,
        }),*]
    };
}

pub const RULES: &[RuleHelp] = rules! {
    Var in TYPING: [] => "Γ ⊢δ x : Γ(x) ⇝ x",
        "A variable has the type the context gives it, quantifiers and all.",
        ":trace z";
    Abs in CHECKING: ["Γ, x:T ⊢⇓ t : S ⇝ e"] => "Γ ⊢⇓ λx. t : T → S ⇝ λx:T. e",
        "A bare λ takes its annotation from the contextual type, so it can only be checked.",
        ":trace λx. x : ℕ → ℕ";
    AAbs in TYPING: ["Γ, x:T ⊢δ t : S ⇝ e"] => "Γ ⊢δ λx:T. t : T → S ⇝ λx:T. e",
        "An annotated λ works in either mode, and its body inherits the mode.",
        ":trace λx:ℕ. x";
    TAbs in TYPING: ["Γ, X ⊢δ t : T ⇝ e"] => "Γ ⊢δ ΛX. t : ∀X. T ⇝ ΛX. e",
        "A Λ works in either mode. No rule ever inserts one.",
        ":trace ΛX. λx:X. x";
    TApp in TYPING: ["Γ ⊢⇑ t : ∀X. T ⇝ e"] => "Γ ⊢δ t [S] : [S/X]T ⇝ e [S]",
        "A type argument at the very end of an application. Its applicand synthesizes on its own.",
        ":trace nil [ℕ]";
    AppSyn in SYNTHESIS: ["Γ; ? ⊢I t t' : T ⇝ (e, σid)", "MV(Γ, e) = ∅"] => "Γ ⊢⇑ t t' : T ⇝ e",
        "A maximal application synthesizes if its arguments solve every omitted type argument.",
        ":trace id z";
    AppChk in CHECKING: ["Γ; σ T ⊢I t t' : T ⇝ (p, σ)", "MV(Γ, p) = dom(σ)"]
        => "Γ ⊢⇓ t t' : σ T ⇝ σ p",
        "A maximal application checks if the contextual type solves whatever its arguments do not.",
        ":trace right z : 𝔹 + ℕ";
    Shim in INTERFACE: ["Γ ⊢P t t' : T ⇝ (p, σ)", "MV(Γ, T) = dom(σ)"]
        => "Γ; T? ⊢I t t' : T ⇝ (p, σ)",
        "The guesses are exactly the meta-variables of the result type, so the contextual type \
         can justify them. The paper gives this rule no name. The algorithm's shim (Figure 4a) \
         just uses the contextual type as the prototype, so traces skip it.",
        ":trace +spec right z : 𝔹 + ℕ";
    PHead in PARTIAL: ["¬App(t)", "Γ ⊢⇑ t : T ⇝ e"] => "Γ ⊢P t : T ⇝ (e, σid)",
        "The head of a spine synthesizes its type.",
        ":trace +spec suc z";
    PTApp in PARTIAL: ["Γ ⊢P t : ∀X. T ⇝ (p, σ)"] => "Γ ⊢P t [S] : [S/X]T ⇝ (p [S], σ)",
        "A written type argument inside a spine instantiates the next quantifier.",
        ":trace +spec id [ℕ] z";
    PApp in PARTIAL: ["Γ ⊢P t : T ⇝ (p, σ)", "Γ ⊢· (p : T, σ) · t' : T' ⇝ (p', σ')"]
        => "Γ ⊢P t t' : T' ⇝ (p', σ')",
        "Type the applicand, then apply it to the argument.",
        ":trace +spec suc z";
    PForall in APPLICATION: ["σ'' ∈ {σ, [S/X] ∘ σ}", "WF(Γ, S)",
        "Γ ⊢· (p [X] : T, σ'') · t' : T' ⇝ (p', σ')"]
        => "Γ ⊢· (p : ∀X. T, σ) · t' : T' ⇝ (p', σ')",
        "An omitted type argument becomes a meta-variable. The rule may guess its solution, or \
         leave it to an argument.",
        ":trace +spec right z : 𝔹 + ℕ";
    PChk in APPLICATION: ["MV(Γ, σ S) = ∅", "Γ ⊢⇓ t' : σ S ⇝ e'"]
        => "Γ ⊢· (p : S → T, σ) · t' : T ⇝ (p e', σ)",
        "An argument whose type is fully known is checked.",
        ":trace +spec suc z";
    PSyn in APPLICATION: ["MV(Γ, σ S) = Ys ≠ ∅", "Γ ⊢⇑ t' : [Us/Ys] σ S ⇝ e'"]
        => "Γ ⊢· (p : S → T, σ) · t' : [Us/Ys]T ⇝ (([Us/Ys]p) e', σ)",
        "Any other argument synthesizes, and its type solves the domain's meta-variables.",
        ":trace +spec id z";
    QHead in PROTOTYPE: ["¬App(t)", "Γ ⊢⇑ t : T ⇝ e", "∅ ⊩:= T := ? → P ⇒ (σid, W)"]
        => "Γ; ? → P ⊩? t : W ⇝ (e, σid)",
        "The head synthesizes its type, and matching with the prototype decorates it.",
        ":trace id z : ℕ";
    QTApp in PROTOTYPE: ["Γ; ? → P ⊩? t : ∀X=R. W ⇝ (p, σ)", "R ∈ {X, S}"]
        => "Γ; ? → P ⊩? t [S] : [S/X]W ⇝ (p [S], σ)",
        "A written type argument must agree with the decoration, if there is one.",
        ":trace id [ℕ] z : ℕ";
    QApp in PROTOTYPE: ["Γ; ? → P ⊩? t : W ⇝ (p, σ)", "Γ ⊩· (p : W, σ) · t' : W' ⇝ (p', σ')"]
        => "Γ; P ⊩? t t' : W' ⇝ (p', σ')",
        "Type the applicand with one more arrow in the prototype, then apply it to the argument.",
        ":trace suc z";
    QForall in DECORATED: ["σ'' = if R = X then σ else [R/X] ∘ σ",
        "Γ ⊩· (p [X] : W, σ'') · t' : W' ⇝ (p', σ')"]
        => "Γ ⊩· (p : ∀X=R. W, σ) · t' : W' ⇝ (p', σ')",
        "An omitted type argument becomes a meta-variable, solved at once if its quantifier is \
         decorated.",
        ":trace right z : 𝔹 + ℕ";
    QChk in DECORATED: ["MV(Γ, σ S) = ∅", "Γ ⊢⇓ t' : σ S ⇝ e'"]
        => "Γ ⊩· (p : S → W, σ) · t' : W ⇝ (p e', σ)",
        "An argument whose type is fully known is checked.",
        ":trace suc z";
    QSyn in DECORATED: ["MV(Γ, σ S) = Ys ≠ ∅", "Γ ⊢⇑ t' : [Us/Ys] σ S ⇝ e'"]
        => "Γ ⊩· (p : S → W, σ) · t' : [Us/Ys]W ⇝ (([Us/Ys]p) e', σ)",
        "Any other argument synthesizes, and its type solves the domain's meta-variables. A \
         type stuck on one of them is matched again.",
        ":trace id suc z";
    MArr in MATCHING: ["Xs ⊩:= T := P ⇒ (σ, W)"] => "Xs ⊩:= S → T := ? → P ⇒ (σ, S → W)",
        "An arrow of the type takes an arrow of the prototype. Prototypes say nothing of domains.",
        ":match ℕ → ℕ := ? → ℕ";
    MType in MATCHING: ["[Us/Xs] T = S"] => "Xs ⊩:= T := S ⇒ ([Us/Xs], T)",
        "The result type is matched with the contextual type. This finds the contextual type \
         arguments.",
        ":match ?X × ?Y := ℕ × 𝔹";
    MQ in MATCHING: [] => "Xs ⊩:= T := ? ⇒ (σid, T)",
        "Any type matches ?, and nothing is learned.",
        ":match ∀X. X → X := ? → ?";
    MForall in MATCHING: ["Xs, X ⊩:= T := ? → P ⇒ (σ, W)"]
        => "Xs ⊩:= ∀X. T := ? → P ⇒ (σ − X, ∀X=σ(X). W)",
        "While arguments are still to come, a quantified variable is open to matching, and its \
         solution decorates its quantifier. X=X means none was found.",
        ":match ∀X. X → X := ? → ℕ";
    MCurr in MATCHING: ["X ∈ Xs"] => "Xs ⊩:= X := ? → P ⇒ (σid, (X, ? → P))",
        "The head has more arguments than arrows. The match is stuck until X is solved.",
        ":match ∀X. X → X := ? → ? → ℕ";
    Num in TYPING: [] => "Γ ⊢δ n : ℕ ⇝ n",
        "An addition to the paper: a numeral is a natural number.",
        ":trace 42";
    Let in TYPING: ["Γ ⊢⇑ t : S ⇝ e", "Γ, x:S ⊢δ u : T ⇝ e'"]
        => "Γ ⊢δ let x = t in u : T ⇝ let x = e in e'",
        "An addition to the paper. With let x : S the first premise checks instead. Nothing is \
         generalized.",
        ":trace let x = z in suc x";
    LetRec in TYPING: ["Γ, f:T ⊢⇓ t : T ⇝ e", "Γ, f:T ⊢δ u : U ⇝ e'"]
        => "Γ ⊢δ let rec f : T = t in u : U ⇝ let rec f : T = e in e'",
        "An addition to the paper: f is in scope in its own term, so its type is always written. \
         `def rec f : T = t` is `let rec f : T = t in f`.",
        ":trace let rec f : ℕ → ℕ = λn. f n in f";
    Ann in TYPING: ["Γ ⊢⇓ t : T ⇝ e"] => "Γ ⊢δ (t : T) : T ⇝ e",
        "An addition to the paper: an ascription lets a term that only checks be a head or \
         synthesize.",
        ":trace (λx. x : ℕ → ℕ)";
    Rcd in TYPING: ["Γ ⊢δ ti : Ti ⇝ ei, for each i"] => "Γ ⊢δ {li = ti} : {li : Ti} ⇝ {li = ei}",
        "An addition to the paper: the fields of a record inherit its mode, each with its own \
         part of the contextual type. The order of the labels does not matter.",
        ":trace {seed = 1, step = λn. n} : {seed : ℕ, step : ℕ → ℕ}";
    Proj in TYPING: ["Γ ⊢⇑ t : {…, l : T, …} ⇝ e"] => "Γ ⊢δ t.l : T ⇝ e.l",
        "An addition to the paper: the record synthesizes its type, which gives the field's.",
        ":trace {x = 1, y = true}.y";
    Pack in CHECKING: ["Γ ⊢⇓ t : [S/X]T ⇝ e"] => "Γ ⊢⇓ {*S, t} : ∃X. T ⇝ ({*S, e} : ∃X. T)",
        "An addition to the paper: a package hides S behind X. It fits many ∃ types, so it can \
         only be checked, against one that is fully known.",
        ":trace {*ℕ, 1} : ∃X. X";
    Unpack in TYPING: ["Γ ⊢⇑ t : ∃X. T ⇝ e", "Γ, X, x:T ⊢δ u : U ⇝ e'", "X ∉ FV(U)"]
        => "Γ ⊢δ let {X, x} = t in u : U ⇝ let {X, x} = e in e'",
        "An addition to the paper: the body sees the hidden type only as the variable X, which \
         its own type may not mention.",
        ":trace λp:∃X. X. let {X, x} = p in 0";
    Match in TYPING: ["Γ ⊢⇑ t : S ⇝ e", "Γ, Δ1 ⊢δ u1 : U ⇝ e1", "Γ, Δi ⊢⇓ ui : U ⇝ ei, i > 1"]
        => "Γ ⊢δ match t with pi → ui : U ⇝ match e with pi → ei",
        "An addition to the paper: each pattern pi is checked against S, which gives its \
         variables Δi their types. The patterns cover S, and each can be reached. The first arm \
         inherits the mode, and the others are checked against its type.",
        ":trace match 3 with z → true | suc n → even n";
    Hole in TYPING: ["never derivable"] => "Γ ⊢δ _ : T",
        "An addition to the paper: a hole reports what is expected of it, and the term is not \
         accepted.",
        ":fail :trace suc _";
    PSkip in PARTIAL: ["Γ ⊢P t : ∀X. T ⇝ (p, σ)", "σ' ∈ {σ, [S/X] ∘ σ}"]
        => "Γ ⊢P t [_] : T ⇝ (p [X], σ')",
        "An addition to the paper: [_] omits one type argument, as PForall would.",
        ":trace +spec pair [_] [𝔹] z true";
    QSkip in PROTOTYPE: ["Γ; ? → P ⊩? t : ∀X=R. W ⇝ (p, σ)", "σ' = if R = X then σ else [R/X] ∘ σ"]
        => "Γ; ? → P ⊩? t [_] : W ⇝ (p [X], σ')",
        "An addition to the paper: [_] omits one type argument, as ?Forall would.",
        ":trace pair [_] [𝔹] z true";
    Inst in CHECKING: ["Γ ⊢⇑ t : ∀Xs. T ⇝ e", "t is no Λ", "P is neither ? nor a ∀", "[Ss/Xs]T = P"]
        => "Γ ⊢⇓ t : P ⇝ e [Ss]",
        "An addition to the paper, only under `relaxed`: the contextual type gives a polymorphic \
         term its type arguments. P may be partly known, but its known parts must solve all of Xs.",
        ":set inference relaxed\n:trace cons z nil";
    PWait in APPLICATION: ["t' cannot be typed with what is known of σ S"]
        => "Γ ⊢· (p : S → T, σ) · t' : T ⇝ (p _, σ)",
        "An addition to the paper, only under `relaxed`: ?Wait in the specification's terms.",
        ":set inference relaxed\n:trace +spec app (λx. x) z";
    PResume in PARTIAL: ["Γ ⊢P t : T ⇝ (p, σ)", "t' waits in p for S", "Γ ⊢δ t' : [Us/Ys] σ S ⇝ e'"]
        => "Γ ⊢P t : [Us/Ys]T ⇝ ([Us/Ys]p with e' for t', σ)",
        "An addition to the paper, only under `relaxed`: ?Resume in the specification's terms.",
        ":set inference relaxed\n:trace +spec app (λx. x) z";
    QWait in DECORATED: ["t' cannot be typed with what is known of σ S"]
        => "Γ ⊩· (p : S → W, σ) · t' : W ⇝ (p _, σ)",
        "An addition to the paper, only under `relaxed`: an argument waits if it starts with a \
         bare λ that would get no domain, or is a name that Inst would leave unsolved. The spine \
         goes on, and _ keeps its place.",
        ":set inference relaxed\n:trace app (λx. x) z";
    QResume in PROTOTYPE: ["Γ; P ⊩? t : W ⇝ (p, σ)", "t' waits in p for S",
        "Γ ⊢δ t' : [Us/Ys] σ S ⇝ e'"]
        => "Γ; P ⊩? t : [Us/Ys]W ⇝ ([Us/Ys]p with e' for t', σ)",
        "An addition to the paper, only under `relaxed`: the leftmost argument that need wait no \
         longer is typed, as by ?Chk or ?Syn. If all that are left wait, the leftmost is taken, \
         and fails.",
        ":set inference relaxed\n:trace app (λx. x) z";
    FVar in EXPLICIT: ["x : T ∈ Γ"] => "Γ ⊢ x : T",
        "A variable has the type that the context gives it.",
        ":trace +explicit z";
    FAbs in EXPLICIT: ["Γ, x:S ⊢ e : T"] => "Γ ⊢ λx:S. e : S → T",
        "The annotation is the domain, and the body's type is the codomain.",
        ":trace +explicit λx. x : ℕ → ℕ";
    FApp in EXPLICIT: ["Γ ⊢ e : S → T", "Γ ⊢ e' : S"] => "Γ ⊢ e e' : T",
        "The argument has exactly the function's domain as its type.",
        ":trace +explicit suc z";
    FTAbs in EXPLICIT: ["Γ, X ⊢ e : T"] => "Γ ⊢ ΛX. e : ∀X. T",
        "A Λ declares a type variable, which the ∀ then binds.",
        ":trace +explicit ΛX. λx:X. x";
    FTApp in EXPLICIT: ["Γ ⊢ e : ∀X. T"] => "Γ ⊢ e [S] : [S/X]T",
        "A type argument takes the place of the quantified variable.",
        ":trace +explicit id z";
    FNum in EXPLICIT: [] => "Γ ⊢ n : ℕ",
        "A numeral is a natural number.",
        ":trace +explicit 42";
    FLet in EXPLICIT: ["Γ ⊢ e : S", "Γ, x:S ⊢ e' : T"] => "Γ ⊢ let x = e in e' : T",
        "The variable has its term's type in the body.",
        ":trace +explicit let x = z in suc x";
    FLetRec in EXPLICIT: ["Γ, f:S ⊢ e : S", "Γ, f:S ⊢ e' : T"]
        => "Γ ⊢ let rec f : S = e in e' : T",
        "The name has its written type in its own term, and in the body.",
        ":trace +explicit let rec f : ℕ → ℕ = λn. f n in f";
    FRcd in EXPLICIT: ["Γ ⊢ ei : Ti, for each i"] => "Γ ⊢ {li = ei} : {li : Ti}",
        "A record's type lists those of its fields.",
        ":trace +explicit {x = 1, y = true}";
    FProj in EXPLICIT: ["Γ ⊢ e : {…, l : T, …}"] => "Γ ⊢ e.l : T",
        "A field has the type that the record's type gives it.",
        ":trace +explicit {x = 1, y = true}.y";
    FPack in EXPLICIT: ["Γ ⊢ e : [S/X]T"] => "Γ ⊢ ({*S, e} : ∃X. T) : ∃X. T",
        "A package has its written type, if its contents fit that with S for X.",
        ":trace +explicit {*ℕ, 1} : ∃X. X";
    FUnpack in EXPLICIT: ["Γ ⊢ e : ∃X. S", "Γ, X, x:S ⊢ e' : T", "X ∉ FV(T)"]
        => "Γ ⊢ let {X, x} = e in e' : T",
        "The body sees the hidden type only as X, which its own type may not mention.",
        ":trace +explicit λp:∃X. X. let {X, x} = p in 0";
    FMatch in EXPLICIT: ["Γ ⊢ e : S", "Γ, Δi ⊢ ei : T, for each i"]
        => "Γ ⊢ match e with pi → ei : T",
        "The patterns pi cover S, and give their variables Δi their types. All arms have one type.",
        ":trace +explicit match 3 with z → true | suc n → even n";
    FSub in EXPLICIT: ["Γ ⊢ e : S", "Γ ⊢ S <: T"] => "Γ ⊢ e : T",
        "Only with subtyping: a term has every type that is above one of its own.",
        ":set subtyping on\n:trace +explicit {x = 1, y = 2} : {x : ℕ}";
    AppSub in TYPING: ["Γ ⊢⇑ t : T0 ⇝ e", "Γ ⊩ Ti · tsi : Ti+1, for each stretch"]
        => "Γ ⊢δ t ts0 … tsn : P ⇒ Tn+1 ⇝ e es",
        "Ours, in place of AppSyn and AppChk when subtyping is on. The contextual type P is only a \
         hint, and the term's own type follows ⇒ if it is another. A stretch that omits no type \
         argument is shown by its arguments alone.",
        ":set subtyping on\n:trace id {x = 1, y = 2} : {x : ℕ}";
    Stretch in STRETCH: ["T is ∀Xs. Ss → R", "Γ ⊩ R <: P ⇒ C0", "Γ ⊩ ti · Si ⇒ Ci", "Γ ⊩ Cs ⇒ σ"]
        => "Γ ⊩ T · ts : σ R",
        "Each omitted type argument becomes a meta-variable. The hint and all the arguments give \
         bounds, and only then is any solved.",
        ":set subtyping on\n:trace id z";
    CHint in STRETCH: ["σ R <: P, for each σ within C"] => "Γ ⊩ R <: P ⇒ C",
        "In the last stretch, comparing the result type with the hint gives contextual bounds. If \
         their shapes differ, it gives none.",
        ":set subtyping on\n:trace id z : ℕ";
    CArg in STRETCH: ["Γ ⊢δ t : hint(S) ⇒ T ⇝ e", "σ T <: σ S, for each σ within C"]
        => "Γ ⊩ t · S ⇒ C",
        "An argument's hint is its domain, with a bound or else ? for each meta-variable. Comparing \
         its type with the domain gives synthetic bounds.",
        ":set subtyping on\n:trace id z";
    CSolve in STRETCH: ["lower(X) <: σ X <: upper(X), for each X"] => "Γ ⊩ C ⇒ σ",
        "Each meta-variable gets the join of its lower bounds, or if it is contravariant in the \
         result the meet of its upper ones. Contextual bounds that leave no solution are set aside.",
        ":set subtyping on\n:trace id z";
    SRefl in ORDER: [] => "Γ ⊢ T <: T",
        "Every type is below itself.",
        ":set subtyping on\n:subtype ℕ <: ℕ";
    STop in ORDER: [] => "Γ ⊢ T <: Top",
        "Top is above every type, so nothing can be done with a term of that type but pass it on.",
        ":set subtyping on\n:subtype ℕ <: Top";
    SBot in ORDER: [] => "Γ ⊢ Bot <: T",
        "Bot is below every type, and has no value.",
        ":set subtyping on\n:subtype Bot <: ℕ";
    SVar in ORDER: ["X <: S ∈ Γ", "Γ ⊢ S <: T"] => "Γ ⊢ X <: T",
        "A type variable or an opaque type is below whatever its bound is below.",
        ":set subtyping on\n:subtype ∀X<:ℕ. X <: ∀X<:ℕ. ℕ";
    SArrow in ORDER: ["Γ ⊢ T1 <: S1", "Γ ⊢ S2 <: T2"] => "Γ ⊢ S1 → S2 <: T1 → T2",
        "A function may take more than is asked, and give less.",
        ":set subtyping on\n:subtype Top → ℕ <: ℕ → Top";
    SRcd in ORDER: ["Γ ⊢ Si <: Ti, for each i"] => "Γ ⊢ {…, li : Si, …} <: {li : Ti}",
        "A record may have more fields than are asked, in any order, and of smaller types.",
        ":set subtyping on\n:subtype {x : ℕ, y : 𝔹} <: {x : Top}";
    SAll in ORDER: ["A <: B and B <: A", "Γ, X<:A ⊢ S <: T"] => "Γ ⊢ ∀X<:A. S <: ∀X<:B. T",
        "The two bounds must agree, which keeps the order decidable.",
        ":set subtyping on\n:subtype ∀X. X → X <: ∀X. X → Top";
    SSome in ORDER: ["A <: B and B <: A", "Γ, X<:A ⊢ S <: T"] => "Γ ⊢ ∃X<:A. S <: ∃X<:B. T",
        "As S-All, for packages.",
        ":set subtyping on\n:subtype ∃X. X <: ∃X. Top";
    SData in ORDER: ["Si <: Ti, unless i is contravariant", "Ti <: Si, unless i is covariant"]
        => "Γ ⊢ C Ss <: C Ts",
        "A data type's parameter is covariant or contravariant if its fields use it only so. Every \
         other parameter is invariant.",
        ":set subtyping on\n:subtype List ℕ <: List Top";
};
