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

/// The time between two polls: too short for a person to notice.
const INTERVAL: Duration = Duration::from_millis(50);
/// This many short steps hide the cost of reading the clock.
const STEPS_PER_CHECK: usize = 4096;
/// A sort of up to this many items is too quick to need a checkpoint,
const SHORT_SORT: usize = 1 << 14;
/// and one of up to this many takes about one interval.
const LONGEST_SORT: usize = 1 << 21;

/// How far a long search has come.
#[derive(Clone, Copy)]
pub struct Progress {
    /// The share of its allowance of work that it has spent.
    pub spent: f64,
    /// The share by which its bound is above its best answer.
    pub gap: f64,
}

thread_local! {
    static PROGRESS: Cell<Option<Progress>> = const { Cell::new(None) };
    static WATCHER: Cell<Option<(Poll, Instant)>> = const { Cell::new(None) };
}

/// Runs `work`, and asks `poll` about twenty times a second whether to abandon it.
pub fn watch<T>(poll: Poll, work: impl FnOnce() -> crate::Result<T>) -> crate::Result<T> {
    let outer = WATCHER.replace(Some((poll, Instant::now())));
    let outcome = catch_unwind(AssertUnwindSafe(work));
    WATCHER.set(outer);
    PROGRESS.set(None);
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

/// A [`checkpoint`] that leaves news for the watcher.
pub fn report(progress: Progress) {
    PROGRESS.set(Some(progress));
    checkpoint();
}

/// The latest news, if there has been any since the last call.
pub fn news() -> Option<Progress> {
    PROGRESS.take()
}

/// A [`checkpoint`] for loops whose steps are too short to read the clock in each.
#[inline]
pub fn checkpoint_at(step: usize) {
    if step % STEPS_PER_CHECK == STEPS_PER_CHECK - 1 {
        checkpoint();
    }
}

/// An unstable sort that works in parts, so that an interrupt does not wait for all of it.
pub fn sort_by<T>(items: &mut [T], order: &impl Fn(&T, &T) -> Ordering) {
    if items.len() > SHORT_SORT {
        checkpoint();
    }
    if items.len() <= LONGEST_SORT {
        return items.sort_unstable_by(order);
    }
    let (below, _, above) = items.select_nth_unstable_by(items.len() / 2, order);
    sort_by(below, order);
    sort_by(above, order);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    fn stop() -> Option<Error> {
        Some(Error::Input("stopped".into()))
    }

    fn wait_and_check() -> crate::Result<()> {
        std::thread::sleep(INTERVAL);
        checkpoint();
        Ok(())
    }

    #[test]
    fn a_checkpoint_stops_watched_work_only() {
        assert_eq!(watch(stop, wait_and_check).unwrap_err().to_string(), "stopped");
        assert!(watch(|| None, wait_and_check).is_ok());
        assert!(wait_and_check().is_ok());
    }

    #[test]
    fn the_outer_watcher_returns_after_an_inner_one() {
        assert!(watch(stop, || watch(|| None, || Ok(())).and_then(|()| wait_and_check())).is_err());
    }

    #[test]
    #[should_panic(expected = "a bug")]
    fn a_panic_is_not_taken_for_an_interrupt() {
        let _: crate::Result<()> = watch(stop, || panic!("a bug"));
    }

    #[test]
    fn a_sort_in_parts_is_a_sort() {
        // An odd factor permutes the numbers below a power of two.
        let count = 2 * LONGEST_SORT;
        let mut items: Vec<_> = (0..count).map(|i| i * 1001 % count).collect();
        sort_by(&mut items, &usize::cmp);
        assert!(items.into_iter().eq(0..count));
    }
}
