//! The convolution of a distribution with a shock: `∫ F(t − z) dM(z)`.

use std::ops::Range;

use crate::game::noise::Shock;
use crate::numeric::linspace;
use crate::numeric::tolerance::TIE;

/// A slab that is wider than the shock is smooth is cut into at most so many, whose nodes are kept.
const MAX_PARTS: f64 = 64.0;

/// The slabs far below a point count in full, and those far above not at all, if that errs by less than this.
/// A table of a shock leaves out as much in its tails, which must not make all slabs count.
const UNCOUNTED: f64 = 2.0 * TIE;

/// A distribution that is smooth on each of its parts.
pub trait Measure {
    /// Where each part starts and ends, in rising order.
    fn parts(&self) -> Vec<[f64; 2]>;

    /// Calls `visit` with the place and the mass of each Gauss node on a stretch of one part.
    fn nodes(&self, part: usize, stretch: [f64; 2], visit: impl FnMut(f64, f64));
}

/// A stretch of one part.
struct Slab {
    part: usize,
    low: f64,
    high: f64,
    /// The mass below its two ends.
    mass_below: f64,
    mass_up_to: f64,
    nodes: Range<usize>,
}

/// A measure made ready to be convolved.
pub struct Blur<'a, M> {
    shock: &'a Shock,
    measure: M,
    slabs: Vec<Slab>,
    nodes: Vec<[f64; 2]>,
    total: f64,
}

impl<'a, M: Measure> Blur<'a, M> {
    pub fn new(shock: &'a Shock, measure: M) -> Self {
        let (mut slabs, mut nodes, mut total) = (Vec::new(), Vec::new(), 0.0);
        for (part, [low, high]) in measure.parts().into_iter().enumerate() {
            let count = ((high - low) / shock.finest()).ceil();
            let edges: Vec<_> =
                linspace(low, high, if count <= MAX_PARTS { count.max(1.0) as usize } else { 1 }).collect();
            for ends in edges.windows(2) {
                let (first, mass_below) = (nodes.len(), total);
                measure.nodes(part, [ends[0], ends[1]], |place, mass| {
                    nodes.push([place, mass]);
                    total += mass;
                });
                slabs.push(Slab {
                    part,
                    low: ends[0],
                    high: ends[1],
                    mass_below,
                    mass_up_to: total,
                    nodes: first..nodes.len(),
                });
            }
        }
        Self { shock, measure, slabs, nodes, total }
    }

    /// The mass that lies below `point` once the shock is added.
    pub fn below(&self, point: f64) -> f64 {
        let passed = |place: f64| self.shock.table().value(point - place);
        let first = self.slabs.partition_point(|slab| slab.mass_up_to * (1.0 - passed(slab.high)) <= UNCOUNTED);
        let end = self.slabs.partition_point(|slab| (self.total - slab.mass_below) * passed(slab.low) > UNCOUNTED);
        let mut sum = self.slabs.get(first).map_or(self.total, |slab| slab.mass_below);
        let mut add = |place: f64, mass: f64| sum += mass * passed(place);
        for slab in &self.slabs[first..end.max(first)] {
            if self.is_smooth([point - slab.high, point - slab.low]) {
                self.nodes[slab.nodes.clone()].iter().for_each(|&[place, mass]| add(place, mass));
                continue;
            }
            let cuts = self.shock.stretches().iter().rev().map(|shock| point - shock);
            let mut from = slab.low;
            for to in cuts.filter(|&cut| slab.low < cut && cut < slab.high).chain([slab.high]) {
                self.measure.nodes(slab.part, [from, to], &mut add);
                from = to;
            }
        }
        sum
    }

    #[inline]
    fn is_smooth(&self, [from, to]: [f64; 2]) -> bool {
        let has_knot = self.shock.knots().iter().any(|knot| from < knot.at && knot.at < to);
        !has_knot && (to - from <= self.shock.finest() || to - from <= self.shock.smooth_width(from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::gauss;
    use crate::numeric::tolerance::NEGLIGIBLE;

    struct Even(f64);

    impl Measure for Even {
        fn parts(&self) -> Vec<[f64; 2]> {
            vec![[0.0, self.0]]
        }

        fn nodes(&self, _: usize, [from, to]: [f64; 2], mut visit: impl FnMut(f64, f64)) {
            gauss::rule(8, from, to).for_each(|(place, mass)| visit(place, mass));
        }
    }

    #[test]
    fn the_edge_of_an_even_mass_is_blurred_alike_however_wide_it_is() {
        let normal = Shock::normal();
        for width in [20.0, 1e5] {
            // The integral of the normal CDF up to 0 is the density there.
            for (point, expected) in [(0.0, 1.0 / std::f64::consts::TAU.sqrt()), (10.0, 10.0)] {
                assert!((Blur::new(&normal, Even(width)).below(point) - expected).abs() < NEGLIGIBLE);
            }
        }
    }
}
