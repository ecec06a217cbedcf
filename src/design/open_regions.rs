//! The open regions of a branch-and-bound search, highest bound first.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

struct Entry<T>(f64, T);

impl<T> Ord for Entry<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl<T> PartialOrd for Entry<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> PartialEq for Entry<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T> Eq for Entry<T> {}

/// Regions, each with a bound on what it holds.
pub struct OpenRegions<T>(BinaryHeap<Entry<T>>);

impl<T> Default for OpenRegions<T> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}

impl<T> OpenRegions<T> {
    /// Adds a region.
    pub fn push(&mut self, bound: f64, region: T) {
        self.0.push(Entry(bound, region));
    }

    /// The highest bound.
    pub fn highest(&self) -> Option<f64> {
        self.0.peek().map(|entry| entry.0)
    }

    /// Removes the region with the highest bound, if that is above `least`.
    pub fn pop_above(&mut self, least: f64) -> Option<(f64, T)> {
        if self.highest()? > least { self.pop() } else { None }
    }

    /// Removes the region with the highest bound.
    pub fn pop(&mut self) -> Option<(f64, T)> {
        self.0.pop().map(|entry| (entry.0, entry.1))
    }
}
