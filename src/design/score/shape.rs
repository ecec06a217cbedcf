//! Recognising the shape of a sampled score.

use crate::numeric::curve::Curve;
use crate::numeric::hull::{Span, hull_of_points};
use crate::numeric::tolerance::{EXACT, ROUNDING, TIE};
use crate::numeric::{linspace, panel};

/// A piece that fits to rounding bends only one way on a part this short.
const SPANS_PER_PIECE: usize = 6;
/// A slope has lost about this factor of its value's accuracy, so only a larger change is a kink.
const KINK: f64 = 1e5;

/// What is known of a score over the efforts that can occur.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    /// It is the same for every effort.
    Constant,
    /// It is constant but for one jump.
    Step { at: f64 },
    /// It rises in a straight line between two efforts, and is constant elsewhere.
    Ramp { low: f64, high: f64, slope: f64 },
    /// Its slope never rises.
    Concave,
    /// Its slope never falls.
    Convex,
    /// Anything else, such as an S.
    Other,
}

/// A score with samples that are dense enough to show every bend.
pub struct Sampled {
    pub curve: Curve,
    pub spans: Vec<Span>,
}

impl Sampled {
    pub fn new(curve: Curve) -> Self {
        let mut spans = Vec::new();
        for (piece, ends) in curve.breaks().windows(2).enumerate() {
            let count = if curve.is_straight(piece) { 1 } else { SPANS_PER_PIECE };
            let efforts: Vec<_> = linspace(ends[0], ends[1], count).collect();
            for x in efforts.windows(2).filter(|x| x[0] < x[1]) {
                let [left, right] = [x[0], x[1]].map(|x| curve.expand_in(piece, x));
                spans.push(Span {
                    x: [x[0], x[1]],
                    value: [left[0], right[0]],
                    slope: [left[1], right[1]],
                    tag: [piece, 0],
                });
            }
        }
        Self { curve, spans }
    }

    /// The first of the shapes that fits.
    pub fn shape(&self) -> Shape {
        let (least, most) = self.curve.range();
        if most - least <= self.tolerance(least) {
            Shape::Constant
        } else if let Some(shape) = self.as_step().or_else(|| self.as_ramp()) {
            shape
        } else if self.is_concave_times(1.0) {
            Shape::Concave
        } else if self.is_concave_times(-1.0) {
            Shape::Convex
        } else {
            Shape::Other
        }
    }

    /// The spans across which the score jumps.
    pub fn jumps(&self) -> Vec<Span> {
        let is_jump = |span: &&Span| {
            panel::is_tiny(span.x[0], span.x[1]) && span.value[1] - span.value[0] > self.tolerance(span.value[0])
        };
        self.spans.iter().filter(is_jump).copied().collect()
    }

    /// Whether the slope jumps anywhere.
    pub fn has_kinks(&self) -> bool {
        self.spans.windows(2).any(|pair| {
            let [before, after] = [pair[0], pair[1]];
            (before.slope[1] - after.slope[0]).abs() * after.x[0] > KINK * self.tolerance(after.value[0])
        })
    }

    /// Whether the score is more than twice as steep at 0 as at this effort, as a root is.
    pub fn is_far_steeper_at_zero(&self, effort: f64) -> bool {
        self.curve.expand(0.0)[1] > 2.0 * self.curve.expand(effort)[1]
    }

    fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        std::iter::once((0.0, self.curve.range().0)).chain(self.spans.iter().map(|span| (span.x[1], span.value[1])))
    }

    /// How far a value may be from a shape's and still have that shape.
    fn tolerance(&self, value: f64) -> f64 {
        let (least, most) = self.curve.range();
        EXACT * (value - least) + TIE * (most - least) + ROUNDING * least.abs().max(most.abs())
    }

    fn as_step(&self) -> Option<Shape> {
        let (least, most) = self.curve.range();
        let [jump] = self.jumps()[..] else { return None };
        let other_rise = most - least - (jump.value[1] - jump.value[0]);
        (other_rise <= self.tolerance(least)).then_some(Shape::Step { at: jump.x[1] })
    }

    /// The ramp through the two quartiles of the rise, if all of the score lies on it.
    fn as_ramp(&self) -> Option<Shape> {
        let (least, most) = self.curve.range();
        let [lower, upper] = [0.25, 0.75].map(|share| self.curve.inverse(least + share * (most - least)));
        let slope = 0.5 * (most - least) / (upper - lower);
        let low = lower - 0.5 * (upper - lower);
        let high = upper + 0.5 * (upper - lower);
        let is_on_ramp =
            |(x, y): (f64, f64)| (least + slope * (x.clamp(low, high) - low) - y).abs() <= self.tolerance(least);
        if !(slope.is_finite() && low > -TIE * high && self.points().all(is_on_ramp)) {
            return None;
        }
        let low = if low < TIE * upper { 0.0 } else { low };
        let high = if high >= self.curve.domain().1 * (1.0 - TIE) { f64::INFINITY } else { high };
        Some(Shape::Ramp { low, high, slope })
    }

    /// Whether the score times `sign` lies on its own concave hull.
    fn is_concave_times(&self, sign: f64) -> bool {
        let hull = hull_of_points(self.points().map(|(x, y)| (x, sign * y)));
        self.points().all(|(x, y)| {
            let right = hull.partition_point(|vertex| vertex.0 < x).clamp(1, hull.len() - 1);
            let [(x0, y0), (x1, y1)] = [hull[right - 1], hull[right]];
            let height = y0 + (y1 - y0) * ((x - x0) / (x1 - x0));
            height - sign * y <= self.tolerance(y)
        })
    }
}

#[cfg(test)]
impl Sampled {
    /// A function on the efforts from 0 to 1.
    pub fn of(score: fn(f64) -> f64) -> Self {
        use crate::numeric::sample::{Names, function, sample};
        Self::new(sample(&*function(score), &[0.0, 1.0], Names { function: "score", argument: "effort" }).unwrap())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contest::examples::assert_close;

    #[test]
    fn each_shape_is_recognised() {
        assert_eq!(Sampled::of(|_| 2.0).shape(), Shape::Constant);
        assert_eq!(Sampled::of(|x| f64::from(x >= 0.3) - 5.0).shape(), Shape::Step { at: 0.3 });
        assert_eq!(Sampled::of(f64::sqrt).shape(), Shape::Concave);
        assert_eq!(Sampled::of(f64::exp).shape(), Shape::Convex);
        let Shape::Ramp { low, high, slope } = Sampled::of(|x| 3.0 * x.clamp(0.2, 0.7)).shape() else { panic!() };
        [(low, 0.2), (high, 0.7), (slope, 3.0)].into_iter().for_each(|(got, expected)| assert_close(got, expected));
    }

    #[test]
    fn even_steps_and_a_small_second_step_are_no_simple_shape() {
        assert_eq!(Sampled::of(|x| (4.0 * x).floor()).shape(), Shape::Other);
        assert_eq!(Sampled::of(|x| f64::from(x >= 0.9) + 1e-10 * f64::from(x >= 0.1)).shape(), Shape::Other);
    }
}
