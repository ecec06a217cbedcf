//! Other masses of the cells that a PDF on a grid allows.

use super::super::density;
use super::super::ends::{self, Laws};
use super::super::interpolation::Interpolation;
use super::cells::{Grid, pick};

/// An area this near to 1 is no accident: the PDF was normalised, and its integral is right.
const UNIT_AREA: f64 = 1e-3;
/// Within this range, an area may be 1 but for a badly integrated end.
const NEARLY_UNIT_AREA: std::ops::Range<f64> = 0.3..1.2;
/// A PDF jumps in a cell if it changes this many times more there than in the cells beside it.
const JUMP_RATIO: f64 = 10.0;
/// An end is abrupt if the parabola through the next three points misses the PDF there by this share.
const ABRUPT_MISFIT: f64 = 0.03;
/// An end cell may hide this many times the mass that it shows. A larger shortfall has another cause.
const MAX_HIDDEN: f64 = 10.0;
/// A cell with the wrong mass has the wrong shape too, which can move a result as much again.
const SHAPE_ALLOWANCE: f64 = 2.0;
/// A heavy tail may hold this many times more than an exponential one that starts alike.
const HEAVY_TAIL: f64 = 3.0;

impl Grid<'_> {
    /// Lists of masses that the PDF could as well have. There are none if the CDF was given.
    pub(super) fn other_masses(&self, halves: &[Vec<usize>]) -> Vec<Vec<f64>> {
        let (Some(pdf), Some(area)) = (self.pdf, self.area) else { return Vec::new() };
        let mut lists = Vec::from([f64::min, |left, _| left].map(|level| self.masses_with_jumps_moved(pdf, level)));
        if (area - 1.0).abs() > UNIT_AREA {
            lists.extend(halves.iter().flat_map(|kept| self.masses_from(pdf, kept)));
            lists.extend([false, true].into_iter().filter_map(|at_top| self.masses_with_unit_area(pdf, area, at_top)));
        }
        lists
    }

    /// The masses of the cells by the points `kept` alone, and the masses as far off the other way.
    /// The second matter if a huge value makes one cell hold nearly everything on both grids.
    fn masses_from(&self, pdf: &[f64], kept: &[usize]) -> [Vec<f64>; 2] {
        let coarse = density::masses(&pick(self.v, kept), &pick(pdf, kept), self.interpolation, Laws::Certain);
        let coarse = coarse.unwrap_or_else(|_| self.masses_without_poles(pdf, kept));
        let mut ratios = vec![1.0; self.cells()];
        for (pair, mass) in kept.windows(2).zip(coarse) {
            let fine = self.cdf[pair[1]] - self.cdf[pair[0]];
            let excess = if fine > 0.0 { mass / fine - 1.0 } else { 0.0 };
            ratios[pair[0]..pair[1]].fill(1.0 + excess * self.own_share(pair[0]..pair[1]));
        }
        let scaled = |factor: fn(f64) -> f64| (0..self.cells()).map(|i| self.mass(i) * factor(ratios[i])).collect();
        [scaled(|ratio| ratio), scaled(|ratio| (2.0 - ratio).max(0.0))]
    }

    /// The masses between the points `kept`, with none next to a pole that they cannot integrate.
    fn masses_without_poles(&self, pdf: &[f64], kept: &[usize]) -> Vec<f64> {
        let mass = |a: usize, b: usize| if (pdf[a] + pdf[b]).is_finite() { self.cdf[b] - self.cdf[a] } else { 0.0 };
        kept.windows(2).map(|pair| mass(pair[0], pair[1])).collect()
    }

    /// The masses if the density in each cell with a jump is `level(left, right)` throughout.
    /// The points do not tell where in its cell a jump lies, nor how much a spike holds between two
    /// of them, and both halves of the points can be wrong alike.
    fn masses_with_jumps_moved(&self, pdf: &[f64], level: fn(f64, f64) -> f64) -> Vec<f64> {
        let step = |cell: usize| if cell < self.cells() { (pdf[cell + 1] - pdf[cell]).abs() } else { 0.0 };
        let mass = |cell: usize| {
            let ends_high = cell == 0 && pdf[0] > pdf[1] || cell + 1 == self.cells() && pdf[cell + 1] > pdf[cell];
            let jumps = !ends_high && step(cell) > JUMP_RATIO * step(cell.wrapping_sub(1)).max(step(cell + 1));
            if jumps { level(pdf[cell], pdf[cell + 1]) * self.width(cell) } else { self.mass(cell) }
        };
        (0..self.cells()).map(mass).collect()
    }

    /// The masses if the PDF was normalised, and an abrupt end is why its area is not 1.
    /// A peak inside the end cell shows in nothing else.
    fn masses_with_unit_area(&self, pdf: &[f64], area: f64, at_top: bool) -> Option<Vec<f64>> {
        let inward = |k: usize| pdf[if at_top { self.cells() - k } else { k }];
        let extrapolated = 3.0 * (inward(1) - inward(2)) + inward(3);
        let is_abrupt = (inward(0) - extrapolated).abs() >= ABRUPT_MISFIT * inward(0).max(inward(1));
        // Straight lines miss the area everywhere, not only at an end.
        if self.interpolation == Interpolation::Linear {
            return None;
        }
        if !is_abrupt || !NEARLY_UNIT_AREA.contains(&area) || ends::has_exact_pole(self.v, pdf, at_top) {
            return None;
        }
        let missing = 1.0 / area - 1.0;
        let own_tail = if inward(0) < inward(1) { self.mass_beyond(pdf, at_top) } else { 0.0 };
        let tails = own_tail + self.mass_beyond(pdf, !at_top);
        let cut_off = missing.min(HEAVY_TAIL * tails).max(0.0);
        let end_cell = if at_top { self.cells() - 1 } else { 0 };
        let hidden = missing - cut_off;
        if hidden.abs() > MAX_HIDDEN * self.mass(end_cell) {
            return None;
        }
        let mut masses: Vec<_> = (0..self.cells()).map(|cell| self.mass(cell)).collect();
        masses[end_cell] = (masses[end_cell] + SHAPE_ALLOWANCE * hidden).max(0.0);
        Some(masses)
    }

    /// The mass beyond one end of the grid if the PDF goes on falling at the same rate.
    fn mass_beyond(&self, pdf: &[f64], at_top: bool) -> f64 {
        let (end, inner) = if at_top { (self.cells(), self.cells() - 1) } else { (0, 1) };
        if pdf[end] == 0.0 || pdf[end].is_infinite() {
            return 0.0;
        }
        let rate = (pdf[inner] / pdf[end]).ln().max(0.0) / self.width(end.min(inner));
        let room = if at_top { f64::INFINITY } else { self.v[0] };
        pdf[end] * room.min(1.0 / rate)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_may_lie_at_either_end_of_its_cell() {
        let v = [0.0, 1.0, 2.0, 3.0];
        let pdf = [0.5, 0.5, 0.125, 0.125];
        let cdf = [0.0, 0.5, 0.875, 1.0];
        let grid = Grid { v: &v, cdf: &cdf, pdf: Some(&pdf), area: Some(1.0), interpolation: Interpolation::Smooth };
        assert_eq!(grid.other_masses(&[]), [[0.5, 0.125, 0.125], [0.5, 0.5, 0.125]]);
        assert!(Grid { area: None, ..grid }.other_masses(&[]).is_empty());
    }
}
