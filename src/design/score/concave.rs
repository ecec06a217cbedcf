//! A concave score: one climb finds the optimum, and the duality gap proves it.

use super::super::family::Family;
use super::super::programme::{Mesh, WorkLeft};
use super::search::Search;

/// The cells of the first mesh, and of the first one that is fine.
const COARSE: usize = 100;
const FINE: usize = 1600;
/// The mesh is refined until the tolerance is met, or it has this many cells.
const MAX_CELLS: usize = 13_000;

/// Finds the optimum, and returns the bound. With `direct`, the last precision is tried at once.
pub fn solve<F: Family>(search: &mut Search<F>, direct: bool) -> f64 {
    // Gauss nodes make a coarse mesh exact for smooth efforts and scores, but not for the others.
    let needed = if F::HAS_RESERVE || search.smoothing { FINE } else { COARSE };
    let (mut mesh, mut cells, mut bound) =
        (Mesh { reserve: 0.0, cells: COARSE, focus: Vec::new() }, COARSE, f64::INFINITY);
    loop {
        let start = (!F::HAS_RESERVE).then(|| search.best.choice.clone());
        let mut programme = search.family.programme(&mesh, start.as_ref());
        let stages = match (cells < needed, F::HAS_RESERVE, search.smoothing) {
            (true, ..) => 1..=5,
            (_, true, _) => 1..=9,
            (.., true) => 3..=9,
            _ if direct && cells == COARSE => 11..=11,
            _ => 3..=11,
        };
        let mut work_left = WorkLeft::Plenty;
        for digits in stages {
            work_left = search.climb(&mut *programme, &search.exact, digits..=digits);
            if digits >= 5 || work_left != WorkLeft::Plenty {
                bound = bound.min(search.bound(&*programme, &search.scores(&search.exact, digits)));
            }
            if work_left != WorkLeft::Plenty {
                search.offer_all(&*programme);
                if work_left == WorkLeft::Nothing || bound - search.best.value <= search.allowed() {
                    return bound;
                }
            }
        }
        if work_left == WorkLeft::Plenty {
            search.offer_all(&*programme);
        }
        // Where effort and score are smooth, it is the steps in the weight that loosen the bound.
        for parts in
            [8, 64, 512].into_iter().filter(|parts| !F::HAS_RESERVE && !search.smoothing && parts * cells <= 64 * FINE)
        {
            if bound - search.best.value > search.allowed() {
                bound = bound.min(search.finer_bound(&*programme, &search.scores(&search.exact, 11), parts));
            }
        }
        // A staircase loses about as much as its gap, so it is refined whatever the tolerance is.
        let allowed = search.allowed().min(if F::HAS_RESERVE && cells < 4 * FINE {
            2e-5 * search.scale()
        } else {
            f64::INFINITY
        });
        if cells >= needed && (bound - search.best.value <= allowed || 2 * cells > MAX_CELLS) {
            return bound;
        }
        cells = (2 * cells).max(FINE);
        mesh = search.refined(&*programme, 0.0, cells);
    }
}
