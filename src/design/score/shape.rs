//! Recognising the shape of a sampled score.

use crate::numeric::curve::Curve;
use crate::numeric::hull::{Span, hull_of_points};
use crate::numeric::{linspace, panel};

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
        for (piece, x) in curve.breaks().windows(2).enumerate() {
            let points: Vec<_> = linspace(x[0], x[1], if curve.is_straight(piece) { 1 } else { 6 })
                .map(|x| (x, curve.expand_in(piece, x)))
                .collect();
            spans.extend(points.windows(2).filter(|p| p[0].0 < p[1].0).map(|p| Span {
                x: [p[0].0, p[1].0],
                value: [p[0].1[0], p[1].1[0]],
                slope: [p[0].1[1], p[1].1[1]],
                tag: [piece, 0],
            }));
        }
        Self { curve, spans }
    }

    fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        std::iter::once((0.0, self.curve.range().0)).chain(self.spans.iter().map(|span| (span.x[1], span.value[1])))
    }

    /// How far a value may be from a shape's and still have that shape.
    fn tolerance(&self, value: f64) -> f64 {
        let (least, most) = self.curve.range();
        1e-10 * (value - least) + 1e-12 * (most - least) + 1e-14 * least.abs().max(most.abs())
    }

    fn is_concave(&self, sign: f64) -> bool {
        let hull = hull_of_points(self.points().map(|(x, y)| (x, sign * y)));
        self.points().all(|(x, y)| {
            let right = hull.partition_point(|p| p.0 < x).clamp(1, hull.len() - 1);
            let (a, b) = (hull[right - 1], hull[right]);
            a.1 + (b.1 - a.1) * ((x - a.0) / (b.0 - a.0)) - sign * y <= self.tolerance(y)
        })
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
        let kink = |s: &[Span]| (s[0].slope[1] - s[1].slope[0]).abs() * s[1].x[0] > 1e5 * self.tolerance(s[1].value[0]);
        self.spans.windows(2).any(kink)
    }

    pub fn shape(&self) -> Shape {
        let ((least, most), top) = (self.curve.range(), self.curve.domain().1);
        if most - least <= self.tolerance(least) {
            return Shape::Constant;
        }
        let at = |fraction: f64| self.curve.inverse(least + fraction * (most - least));
        if let [jump] = self.jumps()[..]
            && most - least - (jump.value[1] - jump.value[0]) <= self.tolerance(least)
        {
            return Shape::Step { at: jump.x[1] };
        }
        let (quarter, three_quarters) = (at(0.25), at(0.75));
        let (slope, rest) = (0.5 * (most - least) / (three_quarters - quarter), 0.5 * (three_quarters - quarter));
        let (low, high) = (quarter - rest, three_quarters + rest);
        let on_ramp =
            |(x, y): (f64, f64)| (least + slope * (x.clamp(low, high) - low) - y).abs() <= self.tolerance(least);
        if slope.is_finite() && low > -1e-12 * high && self.points().all(on_ramp) {
            let high = if high >= top * (1.0 - 1e-12) { f64::INFINITY } else { high };
            Shape::Ramp { low: if low < 1e-12 * three_quarters { 0.0 } else { low }, high, slope }
        } else if self.is_concave(1.0) {
            Shape::Concave
        } else if self.is_concave(-1.0) {
            Shape::Convex
        } else {
            Shape::Other
        }
    }
}
