//! A concave score: one climb finds the optimum, and the duality gap proves it.

use super::super::family::Family;
use super::super::programme::Mesh;
use super::search::Search;

/// The mesh is refined until the tolerance is met, or it has this many cells.
const MAX_CELLS: usize = 13_000;

/// Finds the optimum, and returns the bound.
pub fn solve<F: Family>(search: &mut Search<F>) -> f64 {
    // Gauss nodes make a coarse mesh exact for smooth efforts and scores, but not for the others.
    let needed = if F::HAS_RESERVE || search.smoothing { 1600 } else { 100 };
    let (mut mesh, mut cells, mut bound) = (Mesh { floor: 0.0, cells: 100, focus: Vec::new() }, 100, f64::INFINITY);
    let exact = search.exact.clone();
    loop {
        let start = (!F::HAS_RESERVE).then(|| search.best.choice.clone());
        let mut programme = search.family.programme(&mesh, start.as_ref());
        let stages = match (cells < needed, search.smoothing, F::HAS_RESERVE) {
            (true, ..) => vec![(1, 5)],
            (_, true, _) => vec![(if F::HAS_RESERVE { 1 } else { 3 }, 6), (7, 7), (8, 8)],
            (_, _, true) => vec![(1, 9)],
            _ => vec![(11, 11)],
        };
        for (first, last) in stages {
            let scores = search.climb(&mut *programme, &exact, first, last);
            bound = bound.min(search.bound(&*programme, &scores));
        }
        search.offer_all(&*programme);
        if cells >= needed && (bound - search.best.value <= search.allowed() || 2 * cells > MAX_CELLS) {
            return bound;
        }
        cells = (2 * cells).max(1600);
        mesh = search.refined(&*programme, 0.0, cells);
    }
}
