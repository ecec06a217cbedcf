//! The best prize steps, given a value `c_j` for each number of prizes `j`.

use crate::contest::{Limits, Step};
use crate::numeric::hull::hull_of_points;
use crate::numeric::largest;

/// Up to this many players, every number of prizes is tried.
const EXHAUSTIVE: usize = 256;
/// Values this close are tied, and the contest with fewer prizes wins.
const TIE: f64 = 1e-12;

/// The numbers of prizes to try first. `c_j` is an average over an order statistic, so it cannot
/// turn within the half standard deviation that lies between two of them.
pub fn first_ranks(n: usize, limits: Limits) -> Vec<usize> {
    let stride =
        |j: usize| if n <= EXHAUSTIVE { 1 } else { (0.5 * (j as f64 * (n - j) as f64 / n as f64).sqrt()) as usize };
    let kink = (limits.budget / limits.max_prize) as usize;
    let strides = std::iter::successors(Some(1), |&j| (j + 1 < n).then(|| (j + stride(j).max(1)).min(n - 1)));
    let mut ranks: Vec<_> = strides.chain([kink, kink.saturating_add(1)]).filter(|j| (1..n).contains(j)).collect();
    ranks.sort_unstable();
    ranks.dedup();
    ranks
}

/// The optimum over the ranks tried so far, and its dual: no rank beats `level + price · rank`.
struct Optimum {
    steps: Vec<Step>,
    level: f64,
    price: f64,
}

fn first_best(points: &[(usize, f64)], key: impl Fn(usize, f64) -> f64) -> (usize, f64) {
    let best = points.iter().map(|p| key(p.0, p.1)).fold(f64::NEG_INFINITY, f64::max);
    points.iter().copied().find(|p| key(p.0, p.1) >= best - TIE * best.abs()).unwrap_or(points[0])
}

/// Maximises `Σ c_j d_j` with `Σ d_j ≤ max_prize` and `Σ j d_j ≤ budget`.
fn optimum(points: &[(usize, f64)], limits: Limits) -> Optimum {
    let single = |rank: usize| vec![Step { rank, size: limits.each_of(rank) }];
    let full_prizes = limits.budget / limits.max_prize;
    let (peak, most) = first_best(points, |_, c| c);
    if peak as f64 <= full_prizes {
        return Optimum { steps: single(peak), level: most, price: 0.0 };
    }
    let (cheapest, value) = first_best(points, |j, c| c / j as f64);
    if cheapest as f64 >= full_prizes || cheapest >= peak {
        return Optimum { steps: single(cheapest), level: 0.0, price: value / cheapest as f64 };
    }
    // Both limits bind: the optimum is on the concave hull of `c`, at `budget / max_prize`.
    let hull = hull_of_points(points.iter().filter(|p| (cheapest..=peak).contains(&p.0)).map(|p| (p.0 as f64, p.1)));
    let right = hull.partition_point(|p| p.0 <= full_prizes);
    let (few, many) = (hull[right - 1], hull[right]);
    let (share, price) = ((full_prizes - few.0) / (many.0 - few.0), (many.1 - few.1) / (many.0 - few.0));
    let steps = [(few.0, 1.0 - share), (many.0, share)].into_iter().filter(|part| part.1 > 1e-13);
    let steps = steps.map(|(rank, share)| Step { rank: rank as usize, size: share * limits.max_prize }).collect();
    Optimum { steps, level: few.1 - price * few.0, price }
}

/// Halves the gaps beside a peak of `excess` until they close, or the peak cannot rise above 0.
fn climb(
    mut three: [(usize, f64); 3],
    excess: impl Fn((usize, f64)) -> f64,
    mut visit: impl FnMut(usize) -> (usize, f64),
) {
    loop {
        let (peak, sides) = (three[1], [three[0], three[2]]);
        let gaps = sides.map(|side| side.0.abs_diff(peak.0).max(1));
        // Between its neighbours, a smooth peak rises by less than it falls towards them.
        let fall = largest([0, 1].map(|k| (excess(peak) - excess(sides[k])) / gaps[k] as f64));
        let wider = usize::from(gaps[1] > gaps[0]);
        if gaps[wider] == 1 || excess(peak) + fall * gaps[wider] as f64 <= TIE * peak.1.abs() {
            return;
        }
        let point = visit((sides[wider].0 + peak.0) / 2);
        if excess(point) > excess(peak) {
            (three[2 - 2 * wider], three[1]) = (peak, point);
        } else {
            three[2 * wider] = point;
        }
    }
}

/// The best steps and their value. `points` are the [`first_ranks`] with their values; `value_of`
/// is called for further ranks, around each peak that could still win.
pub fn best_steps(mut points: Vec<(usize, f64)>, limits: Limits, value_of: impl Fn(usize) -> f64) -> (Vec<Step>, f64) {
    loop {
        let (Optimum { steps, level, price }, last) = (optimum(&points, limits), points.len() - 1);
        let excess = |point: (usize, f64)| point.1 - level - price * point.0 as f64;
        let mut further = Vec::new();
        for i in (0..=last).filter(|_| points.len() < points[last].0) {
            let three = [points[i.saturating_sub(1)], points[i], points[(i + 1).min(last)]];
            if excess(three[0]) <= excess(three[1]) && excess(three[2]) <= excess(three[1]) {
                climb(three, excess, |rank| {
                    further.push((rank, value_of(rank)));
                    further[further.len() - 1]
                });
            }
        }
        if further.is_empty() {
            let value = |step: &Step| step.size * points[points.partition_point(|p| p.0 < step.rank)].1;
            let total = steps.iter().map(value).sum();
            return (steps, total);
        }
        points.extend(further);
        points.sort_by_key(|point| point.0);
        points.dedup_by_key(|point| point.0);
    }
}

/// The simple contest with the greatest `value`, which is given for [`first_ranks`] in `points`.
pub fn best_simple(points: Vec<(usize, f64)>, limits: Limits, value_of: impl Fn(usize) -> f64) -> (Vec<Step>, f64) {
    let (steps, value) = best_steps(points, Limits { budget: f64::INFINITY, max_prize: 1.0 }, value_of);
    (vec![Step { rank: steps[0].rank, size: limits.each_of(steps[0].rank) }], value)
}
