//! Fitting the quantile function to a CDF.
//!
//! A smooth stretch becomes a few long panels however fine the user's grid is, so the cost of a
//! solver depends on the shape of the distribution and not on the number of grid points.

use std::ops::Range;

use crate::numeric::curve::{Curve, Pieces};
use crate::numeric::interrupt::{checkpoint, checkpoint_at};
use crate::numeric::largest;
use crate::numeric::panel::{self, Fit, ORDER};

/// The most probability by which `Q` may differ from a grid's interpolant, where that is itself
/// no more accurate.
const MAX_SLACK: f64 = 2e-11;
/// Far in a heavy tail that is a long way, so it is also at most this share of what lies beyond.
const TAIL_SLACK: f64 = 1e-4;
/// A panel is also done when its error times its probability is below this, relative to ability.
/// That ends the halving at a point where the density vanishes.
const NEGLIGIBLE: f64 = 1e-19;

/// More fits than this within one cell can only be chasing noise.
const PATIENCE: usize = 400;

struct Inverter<'a> {
    cdf: &'a Curve,
    /// An ability against which errors in much lower ones are measured.
    typical: f64,
    /// The cell that is being halved, and how many fits it has taken.
    halving: (usize, usize),
    pieces: Pieces,
}

/// The quantile function of `cdf`, on `[0, 1]`.
pub fn invert(cdf: &Curve) -> Curve {
    let (breaks, ends) = (cdf.breaks(), cdf.ends());
    let typical = cdf.inverse(0.5).max(1e-30 * cdf.domain().1);
    let mut inverter = Inverter { cdf, typical, halving: (0, 0), pieces: Pieces::starting_at(0.0) };
    let mut first = 0;
    while first < ends.len() {
        checkpoint_at(first);
        inverter.push_line(ends[first][0], [breaks[first]; 2]);
        let mut end = first + 1;
        if ends[first][0] < ends[first][1] {
            while ends.get(end).is_some_and(|e| e[0] == ends[end - 1][1] && e[0] < e[1]) {
                end += 1;
            }
            inverter.fit(first..end, [ends[first][0], ends[end - 1][1]], [breaks[first], breaks[end]]);
        }
        first = end;
    }
    inverter.push_line(1.0, [cdf.domain().1; 2]);
    Curve::from(inverter.pieces).compact()
}

impl Inverter<'_> {
    fn push_line(&mut self, end: f64, values: [f64; 2]) {
        // A piece of next to no probability would have a slope that overflows: let it be a jump.
        if end > self.pieces.breaks[self.pieces.ends.len()] + 1e-25 {
            self.pieces.push_line(end, values);
        }
    }

    /// An estimate of the interpolation error in one cell of a grid, from its neighbour.
    fn slack(&self, piece: usize) -> f64 {
        let (cdf, other) = (self.cdf, if piece > 0 { piece - 1 } else { 1 });
        if other == cdf.ends().len() || cdf.coefficients(piece).len() > 4 {
            return 0.0;
        }
        let width = |i: usize| cdf.breaks()[i + 1] - cdf.breaks()[i];
        let (power, factor) = if cdf.is_straight(piece) { (1, 0.25) } else { (3, 0.05) };
        let predicted = cdf.coefficients(other)[power] * (width(piece) / width(other)).powi(power as i32);
        let error = factor * (cdf.coefficients(piece)[power] - predicted).abs();
        error.min(MAX_SLACK).min(TAIL_SLACK * (1.0 - cdf.ends()[piece][1]))
    }

    /// Appends `Q` between the quantiles `u`, where it runs between the abilities `v`.
    fn fit(&mut self, cells: Range<usize>, u: [f64; 2], v: [f64; 2]) {
        checkpoint();
        let (cdf, width, rise) = (self.cdf, u[1] - u[0], v[1] - v[0]);
        let negligible = NEGLIGIBLE * v[1].max(self.typical) / width;
        if (cells.len() == 1 && cdf.is_straight(cells.start)) || rise <= negligible || panel::is_tiny(u[0], u[1]) {
            return self.push_line(u[1], v);
        }
        let points = panel::points(u[0], u[1]);
        let holders =
            points.map(|u| cells.start + cdf.ends()[cells.start..cells.end - 1].partition_point(|e| e[1] < u));
        let middle = 0.5 * (v[0] + v[1]);
        let values = std::array::from_fn(|i| match i {
            0 => v[0],
            _ if i == ORDER - 1 => v[1],
            _ => cdf.inverse_near(holders[i], points[i], middle).max(v[0]).min(v[1]),
        });
        let fit = Fit::new(&values);
        let rounding = 4.0 * f64::EPSILON * (v[1] + 2.0 * u[1] * rise / width);
        let slack = largest([2, 5, 8, 10, 13].map(|i| self.slack(holders[i])));
        let allowed = rounding + 1e-13 * rise + slack * rise / width + negligible;
        self.halving = (cells.start, if self.halving.0 == cells.start { self.halving.1 + 1 } else { 0 });
        if fit.error <= allowed || (cells.len() == 1 && self.halving.1 > PATIENCE) {
            let straight = fit.panel.bend() <= rounding || fit.error > 1e-4 * rise;
            let powers = fit.panel.powers();
            // The nodes alone could step over a narrow feature.
            let faithful = (cells.start + 1..cells.end).all(|knot| {
                let t = (cdf.ends()[knot][0] - u[0]) / width;
                (panel::evaluate(&powers, 2.0 * t - 1.0) - cdf.breaks()[knot]).abs() <= 8.0 * allowed
            });
            match (faithful, straight) {
                (true, true) => return self.push_line(u[1], v),
                (true, false) => return self.pieces.push_panel(u[1], v, &fit.panel),
                _ => {}
            }
        }
        // Split at a knot where there is one, because that is where a kink can be.
        let (left, right, u_middle, v_middle) = if cells.len() > 1 {
            let knot = cells.start + cells.len() / 2;
            (cells.start..knot, knot..cells.end, cdf.ends()[knot][0], cdf.breaks()[knot])
        } else {
            let middle = u[0] + 0.5 * width;
            (cells.clone(), cells.clone(), middle, cdf.inverse_in(cells.start, middle).max(v[0]).min(v[1]))
        };
        self.fit(left, [u[0], u_middle], [v[0], v_middle]);
        self.fit(right, [u_middle, u[1]], [v_middle, v[1]]);
    }
}
