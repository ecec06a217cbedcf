//! Slopes of tabulated values: of fourth order where they are smooth, and one-sided at a kink.

use std::cell::OnceCell;

use crate::numeric::curve::MAX_END_SLOPE;
use crate::numeric::interrupt::{checkpoint, checkpoint_at};

/// A stencil is the polynomial of this degree through neighbouring points.
const DEGREE: usize = 4;
/// A stencil is passed over when another is this many times smoother.
const ROUGHER: f64 = 16.0;
/// A PDF whose mean over a cell's two ends is within this share of the CDF's slope is not questioned.
const HARMLESS_MISMATCH: f64 = 1e-4;
/// An end cell this many times denser than the PDF at both its points hides a peak or a pole.
const HIDDEN_PEAK: f64 = 2.0;

/// The slope on each side of a point. The two differ at a kink.
#[derive(Clone, Copy)]
pub struct Sides {
    pub left: f64,
    pub right: f64,
}

/// All stencils of a table, in Newton's form. Each is known by the point at which it starts.
struct Stencils<'a> {
    x: &'a [f64],
    /// Distances are measured in the width of the table, so that their powers cannot overflow.
    unit: f64,
    degree: usize,
    /// The divided differences of each order from 1 up.
    differences: Vec<Vec<f64>>,
}

impl<'a> Stencils<'a> {
    fn new(x: &'a [f64], y: &[f64]) -> Self {
        let unit = x[x.len() - 1] - x[0];
        let degree = DEGREE.min(x.len() - 1);
        let mut differences: Vec<Vec<f64>> = Vec::new();
        for order in 1..=degree {
            checkpoint();
            let lower = differences.last().map_or(y, Vec::as_slice);
            let divided = |i: usize| (lower[i + 1] - lower[i]) / ((x[i + order] - x[i]) / unit);
            differences.push((0..x.len() - order).map(divided).collect());
        }
        Self { x, unit, degree, differences }
    }

    fn roughness(&self, start: usize) -> f64 {
        self.differences[self.degree - 1][start].abs()
    }

    /// The slope of one stencil at a point, by Horner's rule.
    fn slope(&self, start: usize, point: usize) -> f64 {
        let mut value = 0.0;
        let mut slope = 0.0;
        for order in (0..self.degree).rev() {
            let offset = (self.x[point] - self.x[start + order]) / self.unit;
            value += self.differences[order][start];
            slope = slope * offset + value;
            value *= offset;
        }
        slope / self.unit
    }

    /// The slopes at a point: from its central stencil, unless that spans a kink.
    fn sides(&self, point: usize) -> Sides {
        let roughness = |start: usize| self.roughness(start);
        let both_from = |start: usize| {
            let slope = self.slope(start, point);
            Sides { left: slope, right: slope }
        };
        let first = point.saturating_sub(self.degree);
        let last = point.min(self.x.len() - 1 - self.degree);
        let central = point.saturating_sub(self.degree / 2).min(last);
        let smoothest = (first..=last).min_by(|&a, &b| roughness(a).total_cmp(&roughness(b))).unwrap_or(central);
        if roughness(central) <= ROUGHER * roughness(smoothest) {
            return both_from(central);
        }
        let is_kink =
            last - first == self.degree && roughness(central) > ROUGHER * roughness(first).max(roughness(last));
        if is_kink {
            Sides { left: self.slope(first, point), right: self.slope(last, point) }
        } else {
            both_from(smoothest)
        }
    }
}

/// The slopes at each point.
pub fn of_points(x: &[f64], y: &[f64]) -> Vec<Sides> {
    let stencils = Stencils::new(x, y);
    (0..x.len()).inspect(|&point| checkpoint_at(point)).map(|point| stencils.sides(point)).collect()
}

/// A CDF on a grid. Its own slopes are estimated only if some cell needs them.
struct Cells<'a> {
    v: &'a [f64],
    cdf: &'a [f64],
    estimates: OnceCell<Vec<Sides>>,
}

impl Cells<'_> {
    fn count(&self) -> usize {
        self.v.len() - 1
    }

    fn secant(&self, cell: usize) -> f64 {
        (self.cdf[cell + 1] - self.cdf[cell]) / (self.v[cell + 1] - self.v[cell])
    }

    /// The cells before and after `cell`, where they exist.
    fn neighbours(&self, cell: usize) -> [Option<usize>; 2] {
        [cell.checked_sub(1), Some(cell + 1).filter(|&next| next < self.count())]
    }

    /// How far the mean of two end slopes is from the cell's mean slope.
    fn mismatch(&self, cell: usize, [left, right]: [f64; 2]) -> f64 {
        (0.5 * (left + right) - self.secant(cell)).abs()
    }

    /// The end slopes of a cell, from the CDF alone.
    #[inline]
    fn estimated(&self, cell: usize) -> [f64; 2] {
        let estimates = self.estimates.get_or_init(|| of_points(self.v, self.cdf));
        // A negative estimate means rough data, for which the harmonic mean of the secants is safe.
        let harmonic_mean = |other: usize| {
            let [own, other] = [cell, other].map(|cell| self.secant(cell));
            2.0 * own * other / (own + other)
        };
        let safe = |slope: f64, neighbour: Option<usize>| {
            if slope >= 0.0 { slope } else { neighbour.map_or(0.0, harmonic_mean) }
        };
        let [before, after] = self.neighbours(cell);
        [safe(estimates[cell].right, before), safe(estimates[cell + 1].left, after)]
    }

    /// The end slopes of a cell from the PDF, except where the CDF shows that it misleads.
    #[inline]
    fn given(&self, cell: usize, pdf: &[f64]) -> [f64; 2] {
        let given = |i: usize| [pdf[i], pdf[i + 1]];
        let [left, right] = given(cell);
        // So few cells have only one stencil, which is no better a witness than the PDF.
        if self.count() <= DEGREE {
            return [left, right];
        }
        // Where the density jumps, the one value at that point is wrong for one of the cells.
        let error = self.mismatch(cell, [left, right]);
        let is_worse_than = |i: usize| error > ROUGHER * self.mismatch(i, given(i));
        let stands_out = error > HARMLESS_MISMATCH * self.secant(cell)
            && self.neighbours(cell).into_iter().flatten().any(is_worse_than);
        let hides_peak = || self.secant(cell) > HIDDEN_PEAK * left.max(right);
        if stands_out && error > ROUGHER * self.mismatch(cell, self.estimated(cell)) {
            self.estimated(cell)
        } else if cell == 0 && hides_peak() {
            [self.estimated(cell)[0], right]
        } else if cell + 1 == self.count() && hides_peak() {
            [left, self.estimated(cell)[1]]
        } else {
            [left, right]
        }
    }
}

/// The end slopes of any cell of a CDF, as multiples of its mean slope that keep a cubic monotone.
pub fn of_cells<'a>(v: &'a [f64], cdf: &'a [f64], pdf: Option<&[f64]>) -> impl Fn(usize) -> [f64; 2] {
    let cells = Cells { v, cdf, estimates: OnceCell::new() };
    move |cell: usize| {
        let slopes = pdf.map_or_else(|| cells.estimated(cell), |pdf| cells.given(cell, pdf));
        let secant = cells.secant(cell);
        slopes
            .map(|slope| if secant > 0.0 && !slope.is_nan() { (slope / secant).clamp(0.0, MAX_END_SLOPE) } else { 1.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

    #[test]
    fn a_quartic_has_exact_slopes_on_an_uneven_grid() {
        let (x, y): (Vec<_>, Vec<_>) = linspace(1.0, 2.0, 12).map(|t| (t * t, t.powi(8))).unzip();
        for (x, Sides { left, right }) in x.iter().zip(of_points(&x, &y)) {
            assert!((left / (4.0 * x.powi(3)) - 1.0).abs() < 1e-12 && left == right);
        }
    }

    #[test]
    fn both_sides_of_a_jump_in_the_density_stay_straight() {
        let v: Vec<_> = linspace(0.0, 1.0, 16).collect();
        let (cdf, pdf): (Vec<_>, Vec<_>) =
            v.iter().map(|&v| if v < 0.5 { (1.5 * v, 1.5) } else { (0.5 + 0.5 * v, 0.5) }).unzip();
        for pdf in [None, Some(&*pdf)] {
            assert!((0..16).map(of_cells(&v, &cdf, pdf)).all(|slopes| slopes == [1.0; 2]));
        }
    }
}
