//! What a run may do. Code in this folder asks the policy, and never who is calling.

use super::commands::Effect;
use crate::infer::Strategy;

/// Under every policy, declarations are checked and declared, and settings take effect.
#[derive(Clone, Copy)]
pub struct Policy {
    pub evaluates: Evaluates,
    pub answers: Answers,
    /// Whether commands may write files, or otherwise reach outside the session.
    pub writes: bool,
    /// Whether `:quit` ends the run.
    pub quits: bool,
    pub shows: Shows,
    /// The strategy to use whatever the settings say.
    pub strategy: Option<Strategy>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evaluates {
    Nothing,
    /// Only what `{X, x} = t` opens, since a later evaluation may need `x`.
    Packages,
    Everything,
}

/// How far a question such as `:type` is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Answers {
    /// It is only posed, so that later commands can refer to it.
    Nothing,
    /// It fails if its term is ill typed. So does an `:assert` in a sheet, which otherwise waits.
    Verdicts,
    InFull,
}

/// Which replies the host is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shows {
    Nothing,
    Errors,
    /// All, with the errors as results: they are what `:fail` asked for.
    AllAsExpected,
    All,
}

impl Policy {
    pub const USER: Self = Self {
        evaluates: Evaluates::Everything,
        answers: Answers::InFull,
        writes: true,
        quits: true,
        shows: Shows::All,
        strategy: None,
    };

    /// Gives every item the result that the user would get, and has no effect outside.
    pub const SILENT: Self =
        Self { writes: false, quits: false, shows: Shows::Nothing, ..Self::USER };

    /// Runs items only for what they declare and set.
    pub const DECLARING: Self =
        Self { evaluates: Evaluates::Packages, answers: Answers::Nothing, ..Self::SILENT };

    /// For the prelude and for lessons, which are written for the paper's strategy.
    pub const BUILT_IN: Self = Self { strategy: Some(Strategy::Spine), ..Self::DECLARING };

    pub fn allows(self, effect: Effect) -> bool {
        match effect {
            Effect::Answers | Effect::Helps | Effect::Logs | Effect::RunsFiles => true,
            Effect::ReachesOutside | Effect::EditsFiles => self.writes,
            Effect::Quits => self.quits,
        }
    }
}
