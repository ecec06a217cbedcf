//! Roots and maxima of functions of one variable.

use super::tolerance::{ACCURACY, ROUNDING, TIE, VANISHING};

/// Halving alone narrows a bracket to `FINEST_BRACKET` in 140 steps. This allows twice as many.
const MAX_BRACKET_STEPS: usize = 300;
/// A bracket stops at this share of its first width, so that even a vanishing root has its digits.
const FINEST_BRACKET: f64 = VANISHING * TIE;
/// The first step keeps this share of the bracket from its ends, where it would learn little.
const FIRST_MARGIN: f64 = 0.01;
/// On a nearly straight function, this many secant steps reach rounding.
const SECANT_STEPS: usize = 6;
/// The shorter part of a golden section: `(3 − √5) / 2`.
const GOLDEN_SHARE: f64 = 0.381_966_011_250_105;

/// A point on the graph of a function.
#[derive(Clone, Copy)]
struct Point {
    x: f64,
    y: f64,
}

impl From<(f64, f64)> for Point {
    fn from((x, y): (f64, f64)) -> Self {
        Self { x, y }
    }
}

/// Narrows a bracket of `(x, f(x))` pairs with `f(low) < 0 <= f(high)` to at most `width`, or to
/// neighbouring floats, by Chandrupatla's method. Returns its two ends.
///
/// It never stops on a small value of `f`, so it finds jumps and the start of a flat stretch too.
pub fn bracket(mut f: impl FnMut(f64) -> f64, low: (f64, f64), high: (f64, f64), width: f64) -> (f64, f64) {
    // The root lies between these two, and the next point this fraction of the way across.
    let mut newest = Point::from(low);
    let mut other = Point::from(high);
    let mut fraction = (newest.y / (newest.y - other.y)).clamp(FIRST_MARGIN, 1.0 - FIRST_MARGIN);
    for _ in 0..MAX_BRACKET_STEPS {
        let Some(x) = step_inside(newest.x, other.x, fraction, width) else { break };
        let point = Point { x, y: f(x) };
        let is_same_side = (point.y >= 0.0) == (newest.y >= 0.0);
        let dropped = if is_same_side { newest } else { std::mem::replace(&mut other, newest) };
        newest = point;
        fraction = interpolate(newest, other, dropped);
    }
    if newest.y >= 0.0 { (other.x, newest.x) } else { (newest.x, other.x) }
}

/// The point about this `fraction` of the way between two ends, and clear of both.
/// There is none if the ends are within `width`, or are neighbouring floats.
#[inline]
fn step_inside(from: f64, to: f64, fraction: f64, width: f64) -> Option<f64> {
    let span = to - from;
    if span.abs() <= width {
        return None;
    }
    let margin = ((0.5 * width + f64::EPSILON * from.abs()) / span.abs()).min(0.5);
    let step = if fraction.is_finite() { fraction.clamp(margin.max(0.0), 1.0 - margin) } else { 0.5 };
    [from + step * span, from + 0.5 * span].into_iter().find(|&x| x != from && x != to)
}

/// How far from `a` to `b` inverse quadratic interpolation puts the root; a half where it is unsafe.
fn interpolate(a: Point, b: Point, c: Point) -> f64 {
    let position = (a.x - b.x) / (c.x - b.x);
    let height = (a.y - b.y) / (c.y - b.y);
    let is_monotone = height * height < position && (1.0 - height).powi(2) < 1.0 - position;
    if !is_monotone {
        return 0.5;
    }
    // Lagrange's formula, on a scale that puts `a` at 0 and `b` at 1.
    let from_b = a.y / (b.y - a.y) * (c.y / (b.y - c.y));
    let from_c = (c.x - a.x) / (b.x - a.x) * (a.y / (c.y - a.y)) * (b.y / (c.y - b.y));
    from_b + from_c
}

/// The root in a bracket on which `f` is smooth and nearly straight, to about [`TIE`] of its width.
///
/// A few secant steps suffice there. If they do not settle, [`bracket`] takes over.
pub fn smooth_root(mut f: impl FnMut(f64) -> f64, low: (f64, f64), high: (f64, f64)) -> f64 {
    let mut older = Point::from(low);
    let mut newer = Point::from(high);
    let inside = older.x..=newer.x;
    let width = newer.x - older.x;
    for _ in 0..SECANT_STEPS {
        let x = newer.x - newer.y * (newer.x - older.x) / (newer.y - older.y);
        if !inside.contains(&x) {
            break;
        }
        // The error of a secant step is about the product of the two errors before it.
        let newer_error = (x - newer.x) / width;
        let older_error = (x - older.x) / width;
        if (newer_error * older_error).abs() < ACCURACY && newer_error * newer_error < ROUNDING {
            return x;
        }
        older = newer;
        newer = Point { x, y: f(x) };
    }
    let (_, root) = bracket(f, low, high, TIE * width);
    root
}

/// The least `x` in `[low, high]` at which a non-decreasing `f` is not negative.
pub fn first_non_negative(mut f: impl FnMut(f64) -> f64, low: f64, high: f64) -> Option<f64> {
    let at_low = f(low);
    if at_low >= 0.0 {
        return Some(low);
    }
    let at_high = f(high);
    (at_high >= 0.0).then(|| {
        let (_, first) = bracket(f, (low, at_low), (high, at_high), FINEST_BRACKET * (high - low));
        first
    })
}

/// A local maximum of `f` in `[low, high]` after `steps` golden sections, as `(x, f(x))`.
pub fn golden_maximum(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64, steps: usize) -> (f64, f64) {
    let x = low + GOLDEN_SHARE * (high - low);
    let mut best = Point { x, y: f(x) };
    for _ in 0..steps {
        let far_end = if best.x - low > high - best.x { low } else { high };
        let x = best.x + GOLDEN_SHARE * (far_end - best.x);
        let tried = Point { x, y: f(x) };
        let worse = if tried.y > best.y { std::mem::replace(&mut best, tried) } else { tried };
        if worse.x < best.x { low = worse.x } else { high = worse.x }
    }
    (best.x, best.y)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_root_of_a_tiny_function() {
        let root = first_non_negative(|x| x.powi(50) - 0.3f64.powi(50), 0.0, 1.0).unwrap();
        assert!((root - 0.3).abs() < 1e-15);
    }

    #[test]
    fn a_smooth_root_is_found_whether_or_not_secants_settle() {
        for (low, high) in [(1.25, 1.27), (0.0, 10.0)] {
            let f = |x: f64| x.powi(3) - 2.0;
            assert!((smooth_root(f, (low, f(low)), (high, f(high))) - 2f64.cbrt()).abs() <= TIE * (high - low));
        }
    }

    #[test]
    fn lands_exactly_on_a_jump_to_zero() {
        assert_eq!(first_non_negative(|x| if x < 0.7 { -1.0 } else { 0.0 }, 0.0, 1.0), Some(0.7));
    }

    #[test]
    fn golden_sections_find_a_kinked_peak() {
        assert!((golden_maximum(|x| -(x - 0.2f64).abs(), 0.0, 1.0, 50).0 - 0.2).abs() < 1e-9);
    }
}
