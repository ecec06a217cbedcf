//! A score of any shape: the best of many climbs.

use std::ops::RangeInclusive;

use super::super::binary;
use super::super::family::{Family, Found};
use super::super::programme::Mesh;
use super::search::Search;
use crate::numeric::{arcsine, root, sorted};

/// The cells of a quick climb.
const COARSE: usize = 60;

/// Quantiles at which it may pay to concentrate: all over, near the top, and at gaps.
pub fn targets<F: Family>(search: &Search<F>, n: usize, count: usize) -> Vec<f64> {
    let top =
        std::iter::successors(Some(0.02), |s| Some(s * 2.0 / count.min(8) as f64)).take_while(|s| s * n as f64 > 0.1);
    let quantiles = arcsine(0.0, 1.0, count).chain(top.map(|s| 1.0 - s)).chain(search.abilities.corners(count / 4));
    sorted(quantiles.filter(|&u| u < 1.0).collect())
}

fn climb_on<F: Family>(
    search: &mut Search<F>,
    mesh: &Mesh,
    start: &F::Choice,
    digits: RangeInclusive<i32>,
) -> Found<F::Choice> {
    let mut programme = search.family.programme(mesh, Some(start));
    search.climb(&mut *programme, &search.exact, digits);
    search.offer_all(&*programme)
}

/// Climbs on a coarse mesh from `start`, with nobody served below `floor`.
pub fn climb_from<F: Family>(search: &mut Search<F>, start: &F::Choice, floor: f64) -> Found<F::Choice> {
    climb_on(search, &Mesh { reserve: floor, cells: COARSE, focus: Vec::new() }, start, 2..=7)
}

/// The indices of the `count` highest local maxima.
fn peaks(values: &[f64], count: usize) -> Vec<usize> {
    let is_peak =
        |&i: &usize| values[i.saturating_sub(1)..(i + 2).min(values.len())].iter().all(|&other| other <= values[i]);
    let mut peaks: Vec<_> = (0..values.len()).filter(is_peak).collect();
    peaks.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    peaks.truncate(count);
    peaks
}

/// Offers the contest that brings most players up to a jump of the score, for at most `count` jumps.
pub fn aim_at_jumps<F: Family>(search: &mut Search<F>, count: usize) {
    let jumps = search.sampled.jumps();
    for jump in jumps.iter().step_by(jumps.len().div_ceil(count).max(1)) {
        if let Some(solution) = binary::solve(search.family, jump.x[1]) {
            search.offer(solution.choice);
        }
    }
}

/// Tries the contest that is best for each target quantile, and climbs from the `climbs` best.
/// In a family with a reserve, the reserve is then moved to the top of the best peaks.
pub fn explore<F: Family>(search: &mut Search<F>, n: usize, climbs: usize) {
    let targets = targets(search, n, 24);
    let around =
        |i: usize| (targets[i.saturating_sub(1)], targets.get(i + 1).copied().unwrap_or(0.5 + 0.5 * targets[i]));
    let plain = |search: &mut Search<F>, u: f64| search.offer(search.family.ceiling(u).choice);
    let starts: Vec<_> = targets.iter().map(|&u| plain(search, u)).collect();
    let mut values: Vec<_> = starts.iter().map(|start| start.value).collect();
    for i in peaks(&values, 2) {
        root::golden_maximum(|u| plain(search, u).value, around(i).0, around(i).1, if F::HAS_RESERVE { 50 } else { 8 });
    }
    let mut order: Vec<_> = (0..starts.len()).collect();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    order.dedup_by_key(|i| values[*i]);
    for &i in order.iter().take(climbs) {
        values[i] = climb_from(search, &starts[i].choice, targets[i]).value;
    }
    for i in peaks(&values, if F::HAS_RESERVE { 2 } else { 0 }) {
        let from_pool = |u: f64| climb_from(search, &search.family.ceiling(u).choice, u).value;
        root::golden_maximum(from_pool, around(i).0, around(i).1, 18);
    }
}

/// Climbs from the best contest so far on a fine mesh.
pub fn polish<F: Family>(search: &mut Search<F>) {
    let start = search.best.choice.clone();
    let floor = search.family.equilibrium(&start).segments()[0].end.min(1.0 - 1e-12);
    let mut coarse =
        search.family.programme(&Mesh { reserve: floor, cells: 2 * COARSE, focus: Vec::new() }, Some(&start));
    search.climb(&mut *coarse, &search.exact, 3..=5);
    climb_on(search, &search.refined(&*coarse, floor, 1600), &start, 3..=9);
}
