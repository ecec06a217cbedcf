//! The cells of a grid, and how well each resolves the density.

use std::ops::Range;

use super::super::interpolation::Interpolation;
use crate::numeric::largest;

/// Fewer cells than this cannot be halved to any purpose.
pub const MIN_CELLS_TO_HALVE: usize = 4;
/// The density is resolved where the second differences of its logarithm are below this, as for a
/// normal law whose standard deviation is more than a cell,
const RESOLVED_BEND: f64 = 1.0;
/// and the third differences are below this.
const RESOLVED_TWIST: f64 = 0.3;
/// There the error falls sixteenfold when cells are halved. Half of that gain is counted on.
const RESOLVED_SHARE: f64 = 0.125;
/// Elsewhere it falls fourfold, as at a kink,
const KINKED_SHARE: f64 = 0.25;
/// except in cells that are this many times denser than those beside them,
const SHARP_PEAK: f64 = 3.0;
/// and where the logarithm of the density rises and bends up by this much towards an end, as before a hidden peak.
const SOARING_BEND: f64 = 0.05;
/// A grid on its support, as it was joined.
pub struct Grid<'a> {
    pub v: &'a [f64],
    pub cdf: &'a [f64],
    pub pdf: Option<&'a [f64]>,
    /// The area of the PDF as it was given, if `cdf` is its integral. The cells' masses are then estimates too.
    pub area: Option<f64>,
    pub interpolation: Interpolation,
}

impl Grid<'_> {
    pub(super) fn cells(&self) -> usize {
        self.v.len() - 1
    }

    pub(super) fn mass(&self, cell: usize) -> f64 {
        self.cdf[cell + 1] - self.cdf[cell]
    }

    pub(super) fn width(&self, cell: usize) -> f64 {
        self.v[cell + 1] - self.v[cell]
    }

    fn density(&self, cell: usize) -> f64 {
        self.mass(cell) / self.width(cell)
    }

    /// The share of a difference from the coarser grid in `cells` that is this grid's own error.
    pub(super) fn own_share(&self, cells: Range<usize>) -> f64 {
        let start = cells.start.saturating_sub(1).min(self.cells() - MIN_CELLS_TO_HALVE);
        let logs = [0, 1, 2, 3].map(|k| self.density(start + k).ln());
        let bends = [0, 1].map(|k| logs[k] - 2.0 * logs[k + 1] + logs[k + 2]);
        let soars_at_end = cells.start == 0 && bends[0].min(logs[0] - logs[1]) > SOARING_BEND
            || cells.end == self.cells() && bends[1].min(logs[3] - logs[2]) > SOARING_BEND;
        let is_resolved =
            bends.iter().all(|bend| bend.abs() < RESOLVED_BEND) && (bends[1] - bends[0]).abs() < RESOLVED_TWIST;
        let beside = [cells.start.wrapping_sub(1), cells.end].into_iter().filter(|&cell| cell < self.cells());
        let is_peak =
            largest(cells.clone().map(|i| self.density(i))) > SHARP_PEAK * largest(beside.map(|i| self.density(i)));
        if soars_at_end {
            1.0
        } else if is_resolved {
            RESOLVED_SHARE
        } else if is_peak {
            1.0
        } else {
            KINKED_SHARE
        }
    }
}

/// The values at the indices `kept`.
pub fn pick(values: &[f64], kept: &[usize]) -> Vec<f64> {
    kept.iter().map(|&i| values[i]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halving_cells_is_trusted_on_a_slope_but_not_at_a_spike() {
        let v = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0];
        let share = |cdf: &[f64]| {
            Grid { v: &v, cdf, pdf: None, area: None, interpolation: Interpolation::Smooth }.own_share(2..4)
        };
        assert_eq!(share(&v.map(|v| v * v / 36.0)), RESOLVED_SHARE);
        assert_eq!(share(&[0.0, 0.01, 0.02, 0.97, 0.98, 0.99, 1.0]), 1.0);
    }
}
