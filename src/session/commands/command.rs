//! The commands as values, and what each one does and takes.

use crate::syntax::{Code, Grammar};

/// A command about a query.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Question {
    Type,
    Check,
    Elab,
    Eval,
    Reduce,
    Trace,
    Step,
    Types,
    Why,
    Annotations,
    Erase,
    Fix,
    Compare,
    Ml,
}

impl Question {
    /// Whether a lone defined name means its body: a variable has no inside to explain.
    pub fn opens_definitions(self) -> bool {
        !matches!(self, Self::Type | Self::Check | Self::Elab | Self::Eval | Self::Reduce)
    }

    /// Whether it can be about a part of a query.
    fn takes_place(self) -> bool {
        matches!(self, Self::Trace | Self::Step | Self::Types | Self::Why | Self::Annotations)
    }

    /// Whether it fails on a rejected term. The others expect one, so that is no error to mend.
    pub fn needs_acceptance(self) -> bool {
        !matches!(self, Self::Fix | Self::Compare | Self::Ml)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Command {
    Ask(Question),
    Apply,
    Report,
    Match,
    Subtype,
    Export,
    TypeAt,
    Assert,
    Fail,
    Require,
    Exercise,
    Hidden,
    Info,
    Browse,
    Load,
    Reload,
    Edit,
    Save,
    Reset,
    Set,
    Tutorial,
    Solve,
    Help,
    Quit,
}

/// What a command does, which is all that a policy asks of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effect {
    /// It answers a question about the session's terms or names.
    Answers,
    Helps,
    /// It logs an event that bears on later items.
    Logs,
    /// It changes the session by running files, or by forgetting them.
    RunsFiles,
    /// It does what restoring the log would not undo, or depends on a command that does.
    ReachesOutside,
    /// It changes a file, and then runs the files again.
    EditsFiles,
    Quits,
}

impl Command {
    pub fn effect(self) -> Effect {
        match self {
            Self::Ask(_) | Self::Match | Self::Subtype | Self::Info | Self::Browse => {
                Effect::Answers
            }
            Self::Assert | Self::Fail | Self::Require | Self::Hidden => Effect::Answers,
            Self::Help => Effect::Helps,
            Self::Set | Self::Exercise => Effect::Logs,
            Self::Load | Self::Reload | Self::Reset => Effect::RunsFiles,
            Self::Save
            | Self::Export
            | Self::Report
            | Self::TypeAt
            | Self::Tutorial
            | Self::Solve => Effect::ReachesOutside,
            Self::Edit | Self::Apply => Effect::EditsFiles,
            Self::Quit => Effect::Quits,
        }
    }

    /// Whether it changes the session itself, rather than by an event.
    pub fn changes_session(self) -> bool {
        matches!(self.effect(), Effect::RunsFiles | Effect::EditsFiles)
    }

    /// Whether it earns points under an exercise.
    pub fn is_check(self) -> bool {
        matches!(self, Self::Assert | Self::Fail | Self::Require)
    }

    pub fn takes_path(self) -> bool {
        matches!(
            self,
            Self::Load
                | Self::Edit
                | Self::Save
                | Self::Export
                | Self::TypeAt
                | Self::Report
                | Self::Tutorial
        )
    }

    pub(super) fn grammar(self) -> Grammar {
        match self {
            Self::Ask(question) if question.takes_place() => Grammar::Part,
            Self::Ask(_) | Self::Solve => Grammar::Query,
            Self::Match => Grammar::Match,
            Self::Subtype => Grammar::Subtype,
            Self::Save => Grammar::Target,
            Self::Export => Grammar::Export,
            Self::Assert => Grammar::Assertion,
            Self::Exercise => Grammar::Exercise,
            Self::Require => Grammar::Requirement,
            Self::Fail | Self::Hidden => Grammar::Item,
            _ => Grammar::Words,
        }
    }

    pub fn options(self) -> Vec<&'static str> {
        let options: &[&str] = match self {
            Self::Fail => return Code::ALL.iter().map(|it| it.name()).collect(),
            Self::Ask(Question::Trace) => {
                &["spec", "explicit", "brief", "blank", "tree", "latex", "error", "full"]
            }
            Self::Ask(Question::Step) => &["spec", "explicit", "brief", "blank", "error"],
            Self::Ask(Question::Types | Question::Why | Question::Annotations) => {
                &["error", "full"]
            }
            Self::Match | Self::Subtype => &["tree", "latex"],
            Self::Export => &["force", "slides", "spec", "explicit", "brief", "blank"],
            Self::Save => &["force"],
            Self::Exercise => &["rec"],
            _ => &[],
        };
        options.to_vec()
    }
}
