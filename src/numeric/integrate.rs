//! Adaptive integration on Chebyshev panels.

use super::curve::{Curve, Pieces};
use super::interrupt::checkpoint;
use super::largest;
use super::panel::{self, Fit, Points};

/// The error that rounding the nodes to floats causes in the integral over a panel.
fn rounding(high: f64, values: &Points) -> f64 {
    let least = values.iter().copied().fold(f64::INFINITY, f64::min);
    2.0 * f64::EPSILON * high * largest(values.iter().map(|y| y - least))
}

/// Visits panels from left to right, halving each one that `accept` turns down.
fn bisect(seeds: &[f64], mut accept: impl FnMut(f64, f64, bool) -> bool) {
    // More panels than this under one seed can only be chasing noise.
    const PATIENCE: usize = 4000;
    let mut pending = Vec::new();
    for seed in seeds.windows(2) {
        let (mut low, mut tried) = (seed[0], 0);
        pending.push(seed[1]);
        while let Some(&high) = pending.last() {
            checkpoint();
            tried += 1;
            if accept(low, high, tried > PATIENCE || panel::is_tiny(low, high)) {
                low = high;
                pending.pop();
            } else {
                pending.push(0.5 * (low + high));
            }
        }
    }
}

/// The running integral of a non-negative function that is smooth between `seeds`.
///
/// `integrand` gives its values at the points of a panel, and the noise in them. The result keeps
/// its relative accuracy down to `floor`, which matters when a root is later taken of it.
pub fn cumulative(seeds: &[f64], start: f64, floor: f64, mut integrand: impl FnMut(&Points) -> (Points, f64)) -> Curve {
    let (mut pieces, mut total) = (Pieces::starting_at(seeds[0]), start);
    bisect(seeds, |low, high, forced| {
        let (values, noise) = integrand(&panel::points(low, high));
        let (fit, width) = (Fit::new(&values), high - low);
        let next = total + (width * fit.panel.mean()).max(0.0);
        let error = width * fit.error;
        let allowed = (2e-14 * next).min(1e-10 * total) + floor + width * noise + rounding(high, &values);
        // A polynomial is rounded relative to its largest value, so it must not grow too much.
        let too_steep = f64::EPSILON * next > 1e-10 * total + floor;
        if (error > allowed || too_steep) && !forced {
            return false;
        }
        // A fit that is only absolutely accurate may wiggle, where a line cannot.
        if error > 1e-3 * (next - total) {
            pieces.push_line(high, [total, next]);
        } else {
            pieces.push_panel(high, [total, next], &fit.panel.antiderivative(width, total));
        }
        total = next;
        true
    });
    pieces.into()
}

/// The integral of `f` over `seeds`, to about 1e-13 of the integral of `|f|`, or to the `noise` in `f`.
pub fn integral(seeds: &[f64], noise: f64, f: impl Fn(&Points) -> Points) -> f64 {
    let measure = |low: f64, high: f64| {
        let values = f(&panel::points(low, high));
        let fit = Fit::new(&values);
        ((high - low) * fit.panel.mean(), (high - low) * (fit.error - noise) - rounding(high, &values))
    };
    let first: Vec<_> = seeds.windows(2).inspect(|_| checkpoint()).map(|seed| measure(seed[0], seed[1])).collect();
    let allowed = 1e-13 * first.iter().map(|panel| panel.0.abs()).sum::<f64>();
    let mut total = 0.0;
    for (seed, &(area, error)) in seeds.windows(2).zip(&first) {
        if error <= allowed {
            total += area;
            continue;
        }
        bisect(&[seed[0], 0.5 * (seed[0] + seed[1]), seed[1]], |low, high, forced| {
            let (area, error) = measure(low, high);
            let done = forced || error <= allowed;
            total += if done { area } else { 0.0 };
            done
        });
    }
    total
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_running_integral_keeps_relative_accuracy_in_its_tail() {
        let curve = cumulative(&[0.0, 1.0], 0.0, 1e-40, |x| (x.map(|x| 40.0 * x.powi(39)), 0.0));
        for x in [0.25f64, 0.5, 0.9, 1.0] {
            assert!((curve.value(x) / x.powi(40) - 1.0).abs() < 1e-9);
            assert!((curve.inverse(x.powi(40)) - x).abs() < 1e-10);
        }
    }

    #[test]
    fn integrates_a_singularity_and_a_jump() {
        let area = integral(&[0.0, 1.0], 0.0, |x| x.map(|x| x.sqrt() + f64::from(x > 0.3)));
        assert!((area - (2.0 / 3.0 + 0.7)).abs() < 1e-11);
    }
}
