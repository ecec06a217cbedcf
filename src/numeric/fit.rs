//! A curve for a rising function that is cheap to call and known only to a stated accuracy.

use super::curve::{Curve, Pieces};
use super::integrate::bisect;
use super::panel::{self, Fit, ORDER, Points};

/// A function to within `allowed(values at the ends of a panel)`.
/// It is smooth between two `seeds`, and may jump at one.
///
/// `function` gives its values at the points of a panel, which lies between two seeds.
pub fn rising(seeds: &[f64], allowed: impl Fn([f64; 2]) -> f64, mut function: impl FnMut(&Points) -> Points) -> Curve {
    let mut pieces = Pieces::starting_at(seeds[0]);
    bisect(seeds, |low, high, forced| {
        let values = function(&panel::points(low, high));
        // Rounding a point moves the value by the slope times that.
        let slope = (values[ORDER - 1] - values[0]).abs() / (high - low);
        let allowed = allowed([values[0], values[ORDER - 1]]) + 4.0 * f64::EPSILON * high.abs() * slope;
        let reached = pieces.ends.last().map_or(f64::NEG_INFINITY, |ends| ends[1]);
        let start = if values[0] > reached + allowed { values[0] } else { reached };
        let ends = [start, start.max(values[ORDER - 1])];
        let fit = Fit::new(&values);
        if ends[0] == ends[1] {
            pieces.push_flat(high, start);
        } else if fit.error <= allowed && !fit.may_wiggle(ends[1] - ends[0]) {
            pieces.push_panel(high, ends, &fit.panel);
        } else if ends[1] - ends[0] <= allowed || forced {
            pieces.push_line(high, ends);
        } else {
            return false;
        }
        true
    });
    pieces.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_met_to_the_stated_accuracy_and_a_jump_at_a_seed_is_kept() {
        let function = |points: &Points| points.map(|x| x.sqrt() + f64::from(points[1] > 0.5));
        let curve = rising(&[0.0, 0.5, 1.0], |_| 1e-10, function);
        for x in [1e-15f64, 1e-6, 0.3] {
            assert!((curve.value(x) - x.sqrt()).abs() < 1e-10);
        }
        assert!((curve.value(0.5) - curve.value_before(0.5) - 1.0).abs() < 1e-15);
    }
}
