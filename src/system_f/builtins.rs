//! All that the code knows of the prelude: the names that sugar, numerals and assertions stand on.

use super::{Arithmetic, Global, Meaning, Symbol, Term, Ty, type_key};

/// A term that some form means even while another declaration hides its name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Builtin {
    /// For `(t, u)`.
    Pair,
    /// For `if b then t else u`.
    If,
    /// For `(t; u)`.
    Unit,
    /// For `:assert t`.
    True,
    /// For `inert [T]`. No answer to an exercise may rest on it.
    Bot,
}

impl Builtin {
    const ALL: [Self; 5] = [Self::Pair, Self::If, Self::Unit, Self::True, Self::Bot];

    pub fn name(self) -> &'static str {
        match self {
            Self::Pair => "pair",
            Self::If => "if",
            Self::Unit => "unit",
            Self::True => "true",
            Self::Bot => "bot",
        }
    }
}

/// Each is the first declaration of its name, so a file that does without the prelude can supply it.
#[derive(Clone, Default)]
pub struct Builtins {
    terms: [Option<Global>; Builtin::ALL.len()],
    /// The type of numerals.
    pub naturals: Option<Ty>,
}

impl Builtins {
    /// The prelude's `data` of this name has numerals for its values.
    pub const NATURALS: &str = "ℕ";
    /// The two types that are written between their arguments.
    pub const PRODUCT: &str = "×";
    pub const SUM: &str = "+";

    /// `Top` or `Bot`, which need no prelude, if `name` is one of them.
    pub fn extreme(name: &str) -> Option<Ty> {
        match type_key(name) {
            "Top" => Some(Ty::TOP),
            "Bot" => Some(Ty::BOT),
            _ => None,
        }
    }

    pub fn get(&self, builtin: Builtin) -> Option<&Global> {
        self.terms[builtin as usize].as_ref()
    }

    /// What the prelude's definition of `name` means. Some have a shortcut on numerals.
    pub fn meaning(name: &str, elaboration: Term) -> Meaning {
        let shortcut = match name {
            "pred" => Arithmetic::Pred,
            "add" => Arithmetic::Add,
            "sub" => Arithmetic::Sub,
            "mul" => Arithmetic::Mul,
            "pow" => Arithmetic::Pow,
            "isZero" => Arithmetic::IsZero,
            "even" => Arithmetic::Even,
            "leq" => Arithmetic::Leq,
            "eq" => Arithmetic::Eq,
            "fix" => return Meaning::Fix,
            _ => return Meaning::Defined(elaboration),
        };
        Meaning::Arithmetic(elaboration, shortcut)
    }

    pub(super) fn note(&mut self, global: &Global) {
        if let Meaning::Zero = global.meaning {
            self.naturals = Some(global.ty);
        }
        if let Some(&builtin) = Builtin::ALL.iter().find(|it| it.name() == &**global.symbol.name())
        {
            self.terms[builtin as usize].get_or_insert_with(|| global.clone());
        }
    }

    pub(super) fn withdraw(&mut self, symbol: &Symbol) {
        for term in &mut self.terms {
            term.take_if(|it| it.symbol == *symbol);
        }
    }
}
