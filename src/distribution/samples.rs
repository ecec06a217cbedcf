//! A continuous distribution from observed abilities.

use super::Distribution;
use super::sources::check_not_negative;
use crate::error::{Result, check_finite, refuse, show};
use crate::numeric::interrupt::{checkpoint, sort_by};

/// The fit may leave the empirical CDF by this many of its standard errors,
const STANDARD_ERRORS: f64 = 0.5;
/// but never by more than this probability.
const MAX_DEPARTURE: f64 = 0.01;

impl Distribution {
    /// Spreads each observed value halfway to its neighbours, then merges bins whose difference
    /// is sampling noise. The support runs from the least sample to the greatest.
    pub fn from_samples(samples: &[f64]) -> Result<Self> {
        check_finite("samples", samples)?;
        if samples.is_empty() {
            refuse!("samples is empty; it needs at least two different values");
        }
        let mut values = samples.to_vec();
        sort_by(&mut values, &f64::total_cmp);
        let (count, lowest, highest) = (values.len() as f64, values[0], values[values.len() - 1]);
        check_not_negative("samples", lowest)?;
        if lowest == highest {
            refuse!(
                "every sample is {}; two different values are needed (for one ability, use discrete)",
                show(lowest)
            );
        }
        let allowed = |u: f64| (STANDARD_ERRORS * (u * (1.0 - u) / count).sqrt()).min(MAX_DEPARTURE);
        // Points much closer together than what is allowed would change nothing.
        let (mut points, mut due) = (vec![(lowest, 0.0)], 0.0);
        for i in 1..values.len() {
            let (middle, u) = (0.5 * values[i - 1] + 0.5 * values[i], i as f64 / count);
            if u >= due && values[i - 1] < middle && middle < values[i] {
                points.push((middle, u));
                due = u + 0.1 * allowed(u);
            }
        }
        points.push((highest, 1.0));
        let kept = simplify(&points, allowed);
        let edges: Vec<_> = kept.iter().map(|&i| points[i].0).collect();
        let masses: Vec<_> = kept.windows(2).map(|i| points[i[1]].1 - points[i[0]].1).collect();
        Self::piecewise_uniform(&edges, &masses)
    }
}

/// The points to keep so that straight lines stay within `allowed` of all: Douglas–Peucker.
fn simplify(points: &[(f64, f64)], allowed: impl Fn(f64) -> f64) -> Vec<usize> {
    let (mut kept, mut pending) = (vec![0], vec![points.len() - 1]);
    while let Some(&last) = pending.last() {
        checkpoint();
        let first = kept[kept.len() - 1];
        let (from, to) = (points[first], points[last]);
        let slope = (to.1 - from.1) / (to.0 - from.0);
        let excess = |i: usize| (from.1 + slope * (points[i].0 - from.0) - points[i].1).abs() - allowed(points[i].1);
        match (first + 1..last).map(|i| (excess(i), i)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((excess, worst)) if excess > 0.0 => pending.push(worst),
            _ => kept.extend(pending.pop()),
        }
    }
    kept
}
