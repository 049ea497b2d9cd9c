//! Counts the work done for one item, and stops it at a limit or an interrupt.
//!
//! Once stopped, every pass returns at once with a meaningless result, and the session reports
//! the limit in place of whatever they said. That keeps `Result` out of the inference rules. So no
//! caller may index by what a pass returned, or count on two runs agreeing, without asking first.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::base::{Limit, closest};

#[derive(Default)]
pub struct Meter {
    fuel: Cell<u64>,
    /// How much fuel there was when the allowance was last charged.
    charged_at: Cell<u64>,
    /// The steps that are left for many items together, if there is such a limit.
    allowance: Cell<Option<u64>>,
    /// The steps left for advice while there is an allowance, kept apart so that advice costs no mark.
    pub advice_allowance: Cell<u64>,
    /// Whether the allowance could not give the fuel that was asked for.
    is_rationed: Cell<bool>,
    stopped: Cell<Option<Limit>>,
    pub interrupt: Arc<AtomicBool>,
}

impl Meter {
    pub fn refill(&self, fuel: u64) {
        let left = self.allowance().unwrap_or(u64::MAX);
        self.is_rationed.set(left <= fuel);
        self.fuel.set(fuel.min(left));
        self.charged_at.set(self.fuel.get());
        self.stopped.set(None);
    }

    /// What is left of the allowance, once the fuel spent since the last call is taken from it.
    pub fn allowance(&self) -> Option<u64> {
        let spent = self.charged_at.replace(self.fuel.get()) - self.fuel.get();
        self.allowance.update(|left| left.map(|left| left.saturating_sub(spent)));
        self.allowance.get()
    }

    pub fn set_allowance(&self, steps: Option<u64>) {
        self.charged_at.set(self.fuel.get());
        self.allowance.set(steps);
    }

    /// Takes from the allowance for work that needs no fuel.
    pub fn charge(&self, steps: u64) {
        let Some(left) = self.allowance() else { return };
        self.allowance.set(Some(left.saturating_sub(steps)));
        if left < steps {
            self.stop(Limit::Allowance);
        }
    }

    /// The candidate that `word` may be a misspelling of, charged for by the size of the search.
    pub fn closest<'a>(
        &self,
        word: &str,
        candidates: impl Iterator<Item = &'a str>,
    ) -> Option<&'a str> {
        let affordable = candidates.take_while(|it| {
            self.charge(16 + (word.len().min(60) * it.len().min(80)) as u64);
            self.allowance() != Some(0)
        });
        closest(word, affordable)
    }

    /// Takes one step, and says whether to go on.
    #[inline]
    pub fn spend(&self) -> bool {
        self.spend_many(1)
    }

    #[inline]
    pub fn spend_many(&self, steps: usize) -> bool {
        match self.fuel.get().checked_sub(steps as u64) {
            Some(fuel) => self.fuel.set(fuel),
            None => self.run_dry(),
        }
        self.keeps_going()
    }

    #[cold]
    fn run_dry(&self) {
        self.stop(if self.is_rationed.get() { Limit::Allowance } else { Limit::Work });
    }

    /// Whether to go on, for passes that count their own steps.
    #[inline]
    pub fn keeps_going(&self) -> bool {
        if self.interrupt.load(Ordering::Relaxed) {
            self.stop(Limit::Interrupted);
        }
        self.stopped().is_none()
    }

    /// The same, for passes that return a `Result`.
    #[inline]
    pub fn check(&self) -> Result<(), Limit> {
        if self.keeps_going() { Ok(()) } else { Err(self.stopped.get().unwrap_or(Limit::Work)) }
    }

    pub fn stop(&self, limit: Limit) {
        self.stopped.set(self.stopped.get().or(Some(limit)));
    }

    #[inline]
    pub fn stopped(&self) -> Option<Limit> {
        #[cfg(all(feature = "internals", debug_assertions))]
        trap::spring(self);
        self.stopped.get()
    }

    /// Runs a search for advice, which must never cost a mark. `None` once it has had its share.
    pub fn advising<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let Some(left) = self.allowance() else { return Some(work()) };
        let (fuel, share) = (self.fuel.get(), self.advice_allowance.take());
        if share == 0 || self.stopped().is_some() {
            return None;
        }
        self.set_allowance(Some(share));
        self.refill(fuel);
        let result = work();
        let rest = self.allowance().filter(|&it| it > 0 && self.stopped().is_none());
        self.advice_allowance.set(rest.unwrap_or(0));
        self.set_allowance(Some(left));
        self.refill(fuel);
        rest.is_some().then_some(result)
    }

    /// Runs optional work on fuel of its own, giving `None` if that ran out.
    pub fn attempt<T>(&self, steps: u64, work: impl FnOnce() -> T) -> Option<T> {
        if self.stopped().is_some() {
            return None;
        }
        let fuel = self.fuel.get();
        self.refill(steps);
        let result = work();
        let finished = self.stopped().is_none();
        self.refill(fuel);
        (self.keeps_going() && finished).then_some(result)
    }
}

/// Lets a test stop every meter of its thread at a chosen step. An optimized build leaves it out,
/// so that the benchmark does not pay for it.
#[cfg(all(feature = "internals", debug_assertions))]
pub mod trap {
    use super::{Cell, Limit, Meter, Ordering};

    thread_local!(static TRAP: Cell<Option<(usize, Limit)>> = const { Cell::new(None) });

    /// Runs `work` with a stop after `steps` looks at a meter, and says whether it came to that.
    pub fn after<T>(steps: usize, limit: Limit, work: impl FnOnce() -> T) -> (T, bool) {
        TRAP.set(Some((steps, limit)));
        (work(), TRAP.take().is_none())
    }

    pub(super) fn spring(meter: &Meter) {
        // Nothing can stop a store of types that is still being made, and has no session's flag yet.
        let is_in_use = std::sync::Arc::strong_count(&meter.interrupt) > 1;
        if !is_in_use {
            return;
        }
        let Some((steps, limit)) = TRAP.get() else { return };
        TRAP.set(steps.checked_sub(1).map(|fewer| (fewer, limit)));
        if steps == 0 {
            meter.interrupt.fetch_or(limit == Limit::Interrupted, Ordering::Relaxed);
            meter.stop(limit);
        }
    }
}
