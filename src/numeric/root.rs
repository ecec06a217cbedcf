//! Roots and maxima of functions of one variable.

/// Narrows a bracket of `(x, f(x))` pairs with `f(low) < 0 <= f(high)` to at most `width`, or to
/// neighbouring floats, by Chandrupatla's method. Returns its two ends.
///
/// It never stops on a small value of `f`, so it finds jumps and the start of a flat stretch too.
pub fn bracket(mut f: impl FnMut(f64) -> f64, low: (f64, f64), high: (f64, f64), width: f64) -> (f64, f64) {
    let (mut newest, mut other) = (low, high);
    let mut fraction = (low.1 / (low.1 - high.1)).clamp(0.01, 0.99);
    for _ in 0..300 {
        let span = other.0 - newest.0;
        let margin = ((0.5 * width + f64::EPSILON * newest.0.abs()) / span.abs()).min(0.5);
        let step = if fraction.is_finite() { fraction.clamp(margin.max(0.0), 1.0 - margin) } else { 0.5 };
        let mut x = newest.0 + step * span;
        if x == newest.0 || x == other.0 {
            x = newest.0 + 0.5 * span;
        }
        if span.abs() <= width || x == newest.0 || x == other.0 {
            break;
        }
        let point = (x, f(x));
        let dropped =
            if (point.1 >= 0.0) == (newest.1 >= 0.0) { newest } else { std::mem::replace(&mut other, newest) };
        newest = point;
        fraction = interpolate(newest, other, dropped);
    }
    if newest.1 >= 0.0 { (other.0, newest.0) } else { (newest.0, other.0) }
}

/// How far from `a` to `b` inverse quadratic interpolation puts the root; a half where it is unsafe.
fn interpolate(a: (f64, f64), b: (f64, f64), c: (f64, f64)) -> f64 {
    let (position, height) = ((a.0 - b.0) / (c.0 - b.0), (a.1 - b.1) / (c.1 - b.1));
    if height * height < position && (1.0 - height).powi(2) < 1.0 - position {
        a.1 / (b.1 - a.1) * (c.1 / (b.1 - c.1)) + (c.0 - a.0) / (b.0 - a.0) * (a.1 / (c.1 - a.1)) * (b.1 / (c.1 - b.1))
    } else {
        0.5
    }
}

/// The root in a bracket on which `f` is smooth and nearly straight, to about 1e-12 of its width.
///
/// A few secant steps suffice there. If they do not settle, [`bracket`] takes over.
pub fn smooth_root(mut f: impl FnMut(f64) -> f64, low: (f64, f64), high: (f64, f64)) -> f64 {
    let (width, mut older, mut newer) = (high.0 - low.0, low, high);
    for _ in 0..6 {
        let x = newer.0 - newer.1 * (newer.0 - older.0) / (newer.1 - older.1);
        if !(low.0..=high.0).contains(&x) {
            break;
        }
        // The error of a secant step is about the product of the two errors before it.
        if ((x - newer.0) / width * ((x - older.0) / width)).abs() < 1e-13 && (x - newer.0).abs() < 1e-7 * width {
            return x;
        }
        (older, newer) = (newer, (x, f(x)));
    }
    bracket(f, low, high, 1e-12 * width).1
}

/// The least `x` in `[low, high]` at which a non-decreasing `f` is not negative.
pub fn first_non_negative(mut f: impl FnMut(f64) -> f64, low: f64, high: f64) -> Option<f64> {
    let at_low = f(low);
    if at_low >= 0.0 {
        return Some(low);
    }
    let at_high = f(high);
    (at_high >= 0.0).then(|| bracket(f, (low, at_low), (high, at_high), 1e-42 * (high - low)).1)
}

/// A local maximum of `f` in `[low, high]` after `steps` golden sections, as `(x, f(x))`.
pub fn golden_maximum(mut f: impl FnMut(f64) -> f64, mut low: f64, mut high: f64, steps: usize) -> (f64, f64) {
    const SHORT: f64 = 0.381_966_011_250_105;
    let x = low + SHORT * (high - low);
    let mut best = (x, f(x));
    for _ in 0..steps {
        let far = if best.0 - low > high - best.0 { low } else { high };
        let x = best.0 + SHORT * (far - best.0);
        let mut worse = (x, f(x));
        if worse.1 > best.1 {
            std::mem::swap(&mut best, &mut worse);
        }
        if worse.0 < best.0 { low = worse.0 } else { high = worse.0 }
    }
    best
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
    fn lands_exactly_on_a_jump_to_zero() {
        assert_eq!(first_non_negative(|x| if x < 0.7 { -1.0 } else { 0.0 }, 0.0, 1.0), Some(0.7));
    }

    #[test]
    fn golden_sections_find_a_kinked_peak() {
        assert!((golden_maximum(|x| -(x - 0.2f64).abs(), 0.0, 1.0, 50).0 - 0.2).abs() < 1e-9);
    }
}
