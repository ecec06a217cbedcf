//! Ends of the support at which the CDF behaves like a fractional power, as Beta(½, ½) does.
//!
//! No polynomial follows such an end, so the cells near it are filled in from `x^p · exp(a + b·x)`
//! through three neighbouring points, where `x` is the distance from the end.

use crate::error::{Result, refuse, show};
use crate::numeric::curve::Pieces;
use crate::numeric::gauss;

/// How many cells next to the end are treated.
const REACH: usize = 32;
/// The ratio of the distances of neighbouring points that are filled in.
const GRADING: f64 = 1.1;

/// `y · (x / x₀)^power · exp(rate · (x − x₀))`.
struct PowerLaw {
    x: f64,
    y: f64,
    power: f64,
    rate: f64,
}

impl PowerLaw {
    /// The law through `point(first)` and the next two.
    fn through(point: impl Fn(usize) -> (f64, f64), first: usize) -> Self {
        let (x, y) = point(first);
        let [a, b] = [1, 2].map(|k| point(first + k)).map(|p| [(p.0 / x).ln(), p.0 - x, (p.1 / y).ln()]);
        let determinant = a[0] * b[1] - a[1] * b[0];
        Self { x, y, power: (a[2] * b[1] - a[1] * b[2]) / determinant, rate: (a[0] * b[2] - a[2] * b[0]) / determinant }
    }

    fn at(&self, x: f64) -> f64 {
        self.y * (x / self.x).powf(self.power) * (self.rate * (x - self.x)).exp()
    }
}

/// The index `k` places in from one end of `count` items.
fn inward(k: usize, count: usize, at_top: bool) -> usize {
    if at_top { count - 1 - k } else { k }
}

fn distance(v: &[f64], k: usize, at_top: bool) -> f64 {
    (v[inward(k, v.len(), at_top)] - v[inward(0, v.len(), at_top)]).abs()
}

/// Overwrites the masses of the cells near an end at which `pdf` is infinite.
pub fn singular_masses(v: &[f64], pdf: &[f64], at_top: bool, masses: &mut [f64]) -> Result<()> {
    let end = show(v[inward(0, v.len(), at_top)]);
    if v.len() < 8 {
        refuse!(
            "pdf is infinite at ability {end}, and too few points follow to integrate it; use a finer grid, or give the cdf"
        );
    }
    let point = |k: usize| (distance(v, k, at_top), pdf[inward(k, v.len(), at_top)]);
    for cell in 0..REACH.min(masses.len() / 2) {
        let (law, near, far) = (PowerLaw::through(point, cell.max(1)), point(cell).0, point(cell + 1).0);
        let mass = if cell == 0 {
            // With t = (x / far)^(power + 1), the singular factor becomes constant.
            let order = law.power + 1.0;
            far * law.y / order * gauss::mean(16, 0.0, 1.0, |t| (law.rate * far * (t.powf(1.0 / order) - 1.0)).exp())
        } else {
            (far - near) * gauss::mean(8, near, far, |x| law.at(x))
        };
        if cell == 0 && !(law.power > -0.999 && mass.is_finite()) {
            refuse!(
                "pdf is infinite at ability {end}, and the area near it is not finite; check the density, or give the cdf"
            );
        }
        if mass.is_finite() {
            masses[inward(cell, masses.len(), at_top)] = mass;
        }
    }
    Ok(())
}

/// Which ends of a CDF follow a fractional power.
pub struct PowerLaws<'a> {
    v: &'a [f64],
    cdf: &'a [f64],
    found: [bool; 2],
}

impl<'a> PowerLaws<'a> {
    /// Looks for the same fractional power in two overlapping triples of points.
    pub fn detect(v: &'a [f64], cdf: &'a [f64]) -> Self {
        let mut laws = Self { v, cdf, found: [false; 2] };
        if v.len() >= 16 {
            laws.found = [false, true].map(|at_top| {
                let [near, far] = [1, 2].map(|first| PowerLaw::through(|k| laws.point(k, at_top), first).power);
                let fraction = (near - near.round()).abs();
                near > 0.0 && near < 2.0 && fraction > 0.01 && (near - far).abs() < 0.05 * fraction
            });
        }
        laws
    }

    fn point(&self, k: usize, at_top: bool) -> (f64, f64) {
        let u = self.cdf[inward(k, self.v.len(), at_top)];
        (distance(self.v, k, at_top), if at_top { 1.0 - u } else { u })
    }

    /// Appends the pieces of `cell` if a law governs it.
    pub fn push_cell(&self, cell: usize, pieces: &mut Pieces) -> bool {
        let (v, cdf, cells) = (self.v, self.cdf, self.v.len() - 1);
        let at_top = 2 * cell >= cells;
        let k = inward(cell, cells, at_top);
        if !self.found[usize::from(at_top)] || k >= REACH.min(cells / 4) {
            return false;
        }
        let law = PowerLaw::through(|k| self.point(k, at_top), k.max(1));
        let (near, far) = (self.point(k, at_top).0, self.point(k + 1, at_top).0);
        // A kink nearby spoils the law.
        if !(law.power > 0.0 && (law.rate * far).abs() < 1.0) {
            return false;
        }
        let (end, sign) = if at_top { (v[cells], -1.0) } else { (v[0], 1.0) };
        let knot = |v: f64, x: f64| (v, f64::from(at_top) + sign * law.at(x), law.at(x) * (law.power / x + law.rate));
        let inner = std::iter::successors(Some(far / GRADING), |x| Some(x / GRADING))
            .take_while(|&x| x > 1.02 * near && x > 1e-13 * end.abs() + 1e-12 * far && law.at(x) > 1e-9)
            .map(|x| end + sign * x);
        let mut knots: Vec<_> = inner.chain([v[cell], v[cell + 1]]).map(|v| knot(v, (v - end).abs())).collect();
        knots.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut reached = cdf[cell];
        for pair in knots.windows(2) {
            let next = if pair[1].0 == v[cell + 1] { cdf[cell + 1] } else { pair[1].1.max(reached).min(cdf[cell + 1]) };
            let slopes = [pair[0].2, pair[1].2].map(|f| f * (pair[1].0 - pair[0].0) / (next - reached));
            let usable = slopes.iter().all(|s| (0.0..=3.0).contains(s));
            pieces.push_cubic(pair[1].0, [reached, next], if usable { slopes } else { [1.0; 2] });
            reached = next;
        }
        true
    }
}
