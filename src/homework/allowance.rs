//! The time and memory that one submission may take in all. Both are counted and not measured, so
//! every machine gives the same marks.

use std::cell::Cell;

use crate::base::{Limit, limits};
use crate::system_f::Types;

/// Time, in steps: this many times the sheet's largest budget, or the default one.
const BUDGETS: u64 = 20;
/// What each check still gets once that is gone, so that it costs a quick answer nothing.
const LEAST_STEPS: u64 = 200_000;
/// The steps that advice on its errors may take in all.
const STEPS_OF_ADVICE: u64 = 10_000_000;
/// Memory: bytes of text that are read, errors that are kept, and parts of types and of opened packages.
pub const MOST_TEXT: usize = 2 << 20;
const MOST_ERRORS: usize = 2_000;
const MOST_PARTS: usize = 2_000_000;

/// It holds for all work on its store of types until it is dropped.
pub struct Allowance<'a> {
    types: &'a Types,
    /// How many types there were before the submission.
    given_types: usize,
    values: Cell<usize>,
    errors: Cell<usize>,
}

impl<'a> Allowance<'a> {
    pub fn begin(types: &'a Types, budget: u64) -> Self {
        let budget = budget.max(limits::DEFAULT_EVALUATION_STEPS);
        types.meter.set_allowance(Some(budget.saturating_mul(BUDGETS)));
        types.meter.advice_allowance.set(STEPS_OF_ADVICE);
        Self { types, given_types: types.len(), values: Cell::new(0), errors: Cell::new(0) }
    }

    pub fn keep_values(&self, parts: usize) {
        self.values.update(|kept| kept + parts);
    }

    pub fn keep_errors(&self, count: usize) {
        self.errors.update(|kept| kept + count);
    }

    /// Whether the submission may be read further.
    pub fn allows_reading(&self, bytes: usize) -> bool {
        bytes <= MOST_TEXT && self.errors.get() <= MOST_ERRORS && self.check().is_ok()
    }

    /// Whether more may be made and kept.
    pub fn check(&self) -> Result<(), Limit> {
        let parts = self.types.len() - self.given_types + self.values.get();
        if parts > MOST_PARTS || self.types.meter.allowance() == Some(0) {
            return Err(Limit::Allowance);
        }
        Ok(())
    }

    /// To be called before each item of the sheet's.
    pub fn top_up(&self) {
        let meter = &self.types.meter;
        meter.set_allowance(meter.allowance().max(Some(LEAST_STEPS)));
    }
}

impl Drop for Allowance<'_> {
    fn drop(&mut self) {
        self.types.meter.set_allowance(None);
    }
}
