//! Recursion and destruction that survive very deep trees.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;

/// Runs one level of a recursive pass, on a fresh stack segment if this one is nearly full.
#[inline]
pub fn deeper<R>(level: impl FnOnce() -> R) -> R {
    if is_stack_low() { on_fresh_segment(level) } else { level() }
}

/// The busiest passes call this in place of [`deeper`], which saves a closure's call at each level. A
/// browser's stack cannot be grown, so there the limits on depth are lower instead.
#[inline]
pub fn is_stack_low() -> bool {
    cfg_select! {
        target_family = "wasm" => false,
        _ => stacker::remaining_stack().is_none_or(|bytes| bytes < 256 << 10),
    }
}

/// Out of line, so that its temporaries are no part of each level's frame.
#[cold]
#[inline(never)]
pub fn on_fresh_segment<R>(level: impl FnOnce() -> R) -> R {
    cfg_select! {
        target_family = "wasm" => level(),
        _ => stacker::grow(32 << 20, level),
    }
}

/// An [`Rc`] for tree nodes: dropping a tree takes bounded stack, however deep it is.
pub struct Shared<T: 'static>(Option<Rc<T>>);

impl<T> Shared<T> {
    pub fn new(node: T) -> Self {
        Self(Some(Rc::new(node)))
    }

    /// Identifies this node among all that are alive.
    pub fn address(&self) -> usize {
        std::ptr::from_ref::<T>(self).addr()
    }

    pub fn is(&self, other: &Self) -> bool {
        self.address() == other.address()
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_deref().expect("only `drop` empties a `Shared`")
    }
}

thread_local! {
    static DROP_DEPTH: Cell<u32> = const { Cell::new(0) };
    static ANY_POSTPONED: Cell<bool> = const { Cell::new(false) };
    static POSTPONED: RefCell<Vec<Rc<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

impl<T> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(node) = self.0.take_if(|node| Rc::strong_count(node) == 1) {
            free(node);
        }
    }
}

/// Frees a node, leaving whatever lies too deep below it to the outermost call.
fn free<T: 'static>(node: Rc<T>) {
    const DEEPEST: u32 = 48;
    let depth = DROP_DEPTH.get();
    if depth >= DEEPEST {
        ANY_POSTPONED.set(true);
        // The queue is gone only while the thread exits, and then the node is dropped in place.
        let _ = POSTPONED.try_with(|queue| queue.borrow_mut().push(node));
        return;
    }
    DROP_DEPTH.set(depth + 1);
    drop(node);
    if depth == 0 && ANY_POSTPONED.get() {
        while let Ok(Some(node)) = POSTPONED.try_with(|queue| queue.borrow_mut().pop()) {
            drop(node);
        }
        ANY_POSTPONED.set(false);
    }
    DROP_DEPTH.set(depth);
}
