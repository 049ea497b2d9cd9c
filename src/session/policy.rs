//! What a run may do. Code in this folder asks the policy, and never who is calling.

use super::commands::Effect;
use crate::infer::Strategy;

/// Under every policy, declarations are checked and declared, and settings take effect.
#[derive(Clone, Copy)]
pub struct Policy {
    pub evaluates: Evaluates,
    pub answers: Answers,
    pub writes: Writes,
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

/// What comes of commands that write a file, or otherwise reach outside the session.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Writes {
    Nothing,
    /// The host only offers a new file to the user, so it replaces no other.
    Downloads,
    Files,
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
        writes: Writes::Files,
        quits: true,
        shows: Shows::All,
        strategy: None,
    };

    /// Gives every item the result that the user would get, and has no effect outside.
    pub const SILENT: Self =
        Self { writes: Writes::Nothing, quits: false, shows: Shows::Nothing, ..Self::USER };

    /// Runs items only for what they declare and set.
    pub const DECLARING: Self =
        Self { evaluates: Evaluates::Packages, answers: Answers::Nothing, ..Self::SILENT };

    /// For the prelude and for lessons, which are written for the paper's strategy.
    pub const BUILT_IN: Self = Self { strategy: Some(Strategy::Spine), ..Self::DECLARING };

    pub fn allows(self, effect: Effect) -> bool {
        match effect {
            Effect::Answers | Effect::Helps | Effect::Logs | Effect::RunsFiles => true,
            Effect::ReachesOutside | Effect::EditsFiles => self.writes != Writes::Nothing,
            Effect::Quits => self.quits,
        }
    }
}
