//! Stopping a long computation from outside.
//!
//! Long loops call [`checkpoint`]. When the watcher asks to stop, the stack unwinds to [`watch`],
//! so no numerical routine has to pass the request up by hand. Shared objects are immutable, or
//! filled through `OnceLock`, and so stay valid.

use std::cell::Cell;
use std::cmp::Ordering;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::{Duration, Instant};

/// Returns the reason to stop, if there is one.
pub type Poll = fn() -> Option<crate::Error>;

const INTERVAL: Duration = Duration::from_millis(50);

thread_local! {
    static WATCHER: Cell<Option<(Poll, Instant)>> = const { Cell::new(None) };
}

/// Runs `work`, and asks `poll` about twenty times a second whether to abandon it.
pub fn watch<T>(poll: Poll, work: impl FnOnce() -> crate::Result<T>) -> crate::Result<T> {
    let outer = WATCHER.replace(Some((poll, Instant::now())));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    WATCHER.set(outer);
    outcome.unwrap_or_else(|payload| match payload.downcast::<crate::Error>() {
        Ok(reason) => Err(*reason),
        Err(panic) => resume_unwind(panic),
    })
}

/// Unwinds to [`watch`], which returns `reason`. Code that recovers from errors cannot swallow it.
pub fn abandon(reason: crate::Error) -> ! {
    resume_unwind(Box::new(reason))
}

/// A place at which the computation may be abandoned.
pub fn checkpoint() {
    if let Some((poll, last)) = WATCHER.get()
        && last.elapsed() >= INTERVAL
    {
        if let Some(reason) = poll() {
            abandon(reason);
        }
        WATCHER.set(Some((poll, Instant::now())));
    }
}

/// A [`checkpoint`] for loops whose steps are too short to read the clock in each.
#[inline]
pub fn checkpoint_at(step: usize) {
    if step % 4096 == 4095 {
        checkpoint();
    }
}

/// An unstable sort that works in parts, so that an interrupt does not wait for all of it.
pub fn sort_by<T>(items: &mut [T], order: &impl Fn(&T, &T) -> Ordering) {
    if items.len() > 1 << 14 {
        checkpoint();
    }
    if items.len() <= 1 << 21 {
        return items.sort_unstable_by(order);
    }
    let (below, _, above) = items.select_nth_unstable_by(items.len() / 2, order);
    sort_by(below, order);
    sort_by(above, order);
}
