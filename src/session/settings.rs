//! The settings, and the changes to them that the log records.

use crate::base::limits;
use crate::infer::Strategy;
use crate::system_f::Calculus;

#[derive(Clone, Copy)]
pub struct Settings {
    pub strategy: Strategy,
    pub calculus: Calculus,
    pub budget: u64,
    pub hints: bool,
}

#[derive(Clone, Copy)]
pub enum Setting {
    Inference(Strategy),
    Subtyping(Calculus),
    Budget(u64),
    Hints(bool),
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            strategy: Strategy::Spine,
            calculus: Calculus::F,
            budget: limits::DEFAULT_EVALUATION_STEPS,
            hints: true,
        }
    }
}

impl Settings {
    pub fn apply(&mut self, setting: Setting) {
        match setting {
            Setting::Inference(strategy) => self.strategy = strategy,
            Setting::Subtyping(calculus) => self.calculus = calculus,
            Setting::Budget(budget) => self.budget = budget,
            Setting::Hints(hints) => self.hints = hints,
        }
    }

    /// The changes that lead to these settings from any others.
    pub fn each(self) -> [Setting; 4] {
        [
            Setting::Inference(self.strategy),
            Setting::Subtyping(self.calculus),
            Setting::Budget(self.budget),
            Setting::Hints(self.hints),
        ]
    }
}
