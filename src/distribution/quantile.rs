//! Fitting the quantile function to a CDF.
//!
//! A smooth stretch becomes a few long panels however fine the user's grid is, so the cost of a
//! solver depends on the shape of the distribution and not on the number of grid points.

use std::ops::Range;

use crate::numeric::curve::{Curve, Pieces};
use crate::numeric::interrupt::{checkpoint, checkpoint_at};
use crate::numeric::largest;
use crate::numeric::panel::{self, Fit, ORDER, Points};
use crate::numeric::tolerance::{ACCURACY, VANISHING, VISIBLE};

/// The most probability by which `Q` may differ from a grid's interpolant, where that is itself
/// no more accurate.
const MAX_SLACK: f64 = 2e-11;
/// Far in a heavy tail that is a long way, so it is also at most this share of what lies beyond.
const TAIL_SLACK: f64 = 1e-4;
/// A panel is also done when its error times its probability is below this, relative to ability.
/// That ends the halving at a point where the density vanishes.
const LEAST_AREA: f64 = VISIBLE * ACCURACY;
/// More fits than this within one cell can only be chasing noise.
const MAX_FITS_PER_CELL: usize = 400;
/// A panel's slack is the greatest in the cells of these nodes, which are spread over its inside.
const SLACK_NODES: [usize; 5] = [2, 5, 8, 10, 13];
/// A fit's error is only an estimate, so it may miss a knot by this many times what is allowed.
const MISS_AT_KNOTS: f64 = 8.0;

/// A part of `Q` that is still to be fitted.
struct Stretch {
    /// The pieces of the CDF that it inverts.
    cells: Range<usize>,
    /// The quantiles at its ends.
    u: [f64; 2],
    /// The abilities there.
    v: [f64; 2],
}

impl Stretch {
    fn width(&self) -> f64 {
        self.u[1] - self.u[0]
    }

    fn rise(&self) -> f64 {
        self.v[1] - self.v[0]
    }

    /// The piece of the CDF that holds quantile `u`.
    fn cell_of(&self, cdf: &Curve, u: f64) -> usize {
        self.cells.start + cdf.ends()[self.cells.start..self.cells.end - 1].partition_point(|e| e[1] < u)
    }

    /// The polynomial through `Q` at the `points` of a panel, which lie in these `cells`.
    fn interpolate(&self, cdf: &Curve, points: &Points, cells: &[usize]) -> Fit {
        let [low, high] = self.v;
        let guess = 0.5 * (low + high);
        Fit::new(&std::array::from_fn(|i| match i {
            0 => low,
            _ if i == ORDER - 1 => high,
            _ => cdf.inverse_near(cells[i], points[i], guess).max(low).min(high),
        }))
    }

    /// Whether `fit` also meets the CDF's knots. Its nodes alone could step over a narrow feature.
    fn meets_knots(&self, cdf: &Curve, fit: &Fit, allowed: f64) -> bool {
        let powers = fit.panel.powers();
        (self.cells.start + 1..self.cells.end).all(|knot| {
            let t = (cdf.ends()[knot][0] - self.u[0]) / self.width();
            (panel::evaluate(&powers, 2.0 * t - 1.0) - cdf.breaks()[knot]).abs() <= MISS_AT_KNOTS * allowed
        })
    }

    /// Its two halves. They meet at a knot if there is one, because that is where a kink can be.
    fn halves(&self, cdf: &Curve) -> [Self; 2] {
        let Range { start, end } = self.cells;
        let meeting_at = |u: f64, v: f64, left, right| {
            [
                Self { cells: left, u: [self.u[0], u], v: [self.v[0], v] },
                Self { cells: right, u: [u, self.u[1]], v: [v, self.v[1]] },
            ]
        };
        if self.cells.len() > 1 {
            let knot = start + self.cells.len() / 2;
            return meeting_at(cdf.ends()[knot][0], cdf.breaks()[knot], start..knot, knot..end);
        }
        let u = self.u[0] + 0.5 * self.width();
        let v = cdf.inverse_in(start, u).max(self.v[0]).min(self.v[1]);
        meeting_at(u, v, start..end, start..end)
    }
}

struct Inverter<'a> {
    cdf: &'a Curve,
    /// An ability against which errors in much lower ones are measured.
    typical: f64,
    /// The cell that is being halved,
    current_cell: usize,
    /// and how many fits it has taken.
    fits: usize,
    pieces: Pieces,
}

/// The quantile function of `cdf`, on `[0, 1]`.
pub fn invert(cdf: &Curve) -> Curve {
    let breaks = cdf.breaks();
    let ends = cdf.ends();
    let (_, highest) = cdf.domain();
    let typical = cdf.inverse(0.5).max(VANISHING * highest);
    let mut inverter = Inverter { cdf, typical, current_cell: 0, fits: 0, pieces: Pieces::starting_at(0.0) };
    let rises = |cell: usize| ends[cell][0] < ends[cell][1];
    let mut first = 0;
    while first < ends.len() {
        checkpoint_at(first);
        // `Q` is flat over an atom, if there is one here.
        inverter.push_line(ends[first][0], [breaks[first]; 2]);
        let mut end = first + 1;
        if rises(first) {
            // It is continuous up to the next atom or gap.
            while end < ends.len() && ends[end][0] == ends[end - 1][1] && rises(end) {
                end += 1;
            }
            let u = [ends[first][0], ends[end - 1][1]];
            inverter.fit(&Stretch { cells: first..end, u, v: [breaks[first], breaks[end]] });
        }
        first = end;
    }
    inverter.push_line(1.0, [highest; 2]);
    Curve::from(inverter.pieces).compact()
}

impl Inverter<'_> {
    fn push_line(&mut self, end: f64, values: [f64; 2]) {
        // A piece of next to no probability would have a slope that overflows: let it be a jump.
        if end > self.pieces.end() + VANISHING {
            self.pieces.push_line(end, values);
        }
    }

    /// An estimate of the interpolation error in one cell of a grid, from its neighbour.
    fn slack(&self, piece: usize) -> f64 {
        let cdf = self.cdf;
        let other = if piece > 0 { piece - 1 } else { 1 };
        let is_grid = cdf.coefficients(piece).len() < ORDER;
        if other == cdf.ends().len() || !is_grid {
            return 0.0;
        }
        let width = |i: usize| cdf.breaks()[i + 1] - cdf.breaks()[i];
        // The error is a share of the change in the highest coefficient from one cell to the next.
        let (power, factor) = if cdf.is_straight(piece) { (1, 0.25) } else { (3, 0.05) };
        let predicted = cdf.coefficients(other)[power] * (width(piece) / width(other)).powi(power as i32);
        let error = factor * (cdf.coefficients(piece)[power] - predicted).abs();
        error.min(MAX_SLACK).min(TAIL_SLACK * (1.0 - cdf.ends()[piece][1]))
    }

    /// Counts one more fit, and tells whether a single cell has had too many.
    fn is_chasing_noise(&mut self, cells: &Range<usize>) -> bool {
        self.fits = if self.current_cell == cells.start { self.fits + 1 } else { 0 };
        self.current_cell = cells.start;
        cells.len() == 1 && self.fits > MAX_FITS_PER_CELL
    }

    /// Appends `Q` on a stretch: as a line, as one polynomial, or else half by half.
    fn fit(&mut self, stretch: &Stretch) {
        checkpoint();
        let cdf = self.cdf;
        let &Stretch { ref cells, u, v } = stretch;
        let width = stretch.width();
        let rise = stretch.rise();
        let harmless = LEAST_AREA * v[1].max(self.typical) / width;
        let is_line = cells.len() == 1 && cdf.is_straight(cells.start);
        if is_line || rise <= harmless || panel::is_tiny(u[0], u[1]) {
            return self.push_line(u[1], v);
        }

        let points = panel::points(u[0], u[1]);
        let holders = points.map(|u| stretch.cell_of(cdf, u));
        let fit = stretch.interpolate(cdf, &points, &holders);

        // Both the ability and the quantile are rounded, and the slope of `Q` magnifies the second.
        let rounding = 4.0 * f64::EPSILON * (v[1] + 2.0 * u[1] * rise / width);
        let slack = largest(SLACK_NODES.map(|node| self.slack(holders[node])));
        let allowed = rounding + ACCURACY * rise + slack * rise / width + harmless;
        let is_chasing_noise = self.is_chasing_noise(cells);
        let is_done = (fit.error <= allowed || is_chasing_noise) && stretch.meets_knots(cdf, &fit, allowed);

        if !is_done {
            for half in stretch.halves(cdf) {
                self.fit(&half);
            }
        } else if fit.panel.bend() <= rounding || fit.may_wiggle(rise) {
            self.push_line(u[1], v);
        } else {
            self.pieces.push_panel(u[1], v, &fit.panel);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

    #[test]
    fn a_vanishing_density_gives_a_root() {
        let mut square = Pieces::starting_at(0.0);
        square.push_cubic(1.0, [0.0, 1.0], [0.0, 2.0]);
        let quantile = invert(&square.into());
        for u in [1e-6, 0.01, 0.5, 1.0] {
            assert!((quantile.value(u) - u.sqrt()).abs() < 1e-13);
        }
    }

    #[test]
    fn a_fine_grid_becomes_one_piece_for_each_side_of_a_kink() {
        let v: Vec<_> = linspace(0.0, 1.0, 1024).collect();
        let cdf: Vec<_> = v.iter().map(|&v| if v < 0.5 { 1.5 * v } else { 0.5 + 0.5 * v }).collect();
        assert_eq!(invert(&Curve::linear(&v, &cdf)).breaks(), [0.0, 0.75, 1.0]);
    }

    #[test]
    fn a_gap_becomes_a_jump() {
        let quantile = invert(&Curve::linear(&[0.0, 1.0, 2.0, 3.0], &[0.0, 0.5, 0.5, 1.0]));
        assert_eq!([quantile.value_before(0.5), quantile.value(0.5)], [1.0, 2.0]);
    }
}
