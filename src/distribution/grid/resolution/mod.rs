//! Estimating how far a grid's coarseness can move a result, and saying where it needs more points.
//!
//! The grid is read again from every second point, and a few typical results are compared. The coarser
//! grids do without doubtful power laws, so that what those contribute counts as error.

mod cells;
mod masses;

use super::ends::Laws;
use super::join;
use crate::error::show;
use crate::numeric::curve::Curve;
use crate::numeric::interrupt::checkpoint_at;
use crate::numeric::tolerance::NEGLIGIBLE;
use crate::numeric::{gauss, largest};
pub use cells::Grid;
use cells::{MIN_CELLS_TO_HALVE, pick};

/// An estimated error of this share of a result draws a warning. The estimate is rough, so this is
/// less than the 1% that it guards.
const NOTICEABLE_ERROR: f64 = 0.007;
/// Three cells in a row are calm if the density changes by less than this share from each to the next.
const CALM_CHANGE: f64 = 0.1;
/// If the other cells have less weight than this, no reading of them moves a result by 1%.
const HARMLESS_WEIGHT: f64 = 1e-3;
/// The stretch that is named holds the cells whose error is at least this share of the worst,
const STRETCH_SHARE: f64 = 0.1;
/// as long as each is within this many cells of the last.
const STRETCH_STEP: usize = 3;
/// Nodes of quadrature in each piece of the CDF.
const NODES: usize = 3;

/// The mean ability, and the total output of 2, 4 and 25 players under one prize of 1.
type Results = [f64; 4];

/// Each result is the integral over abilities of one of these functions of the CDF: the probability
/// that one player's ability is higher, or that the second-highest of `n` is.
fn integrands(u: f64) -> Results {
    let second_highest = |n: i32| 1.0 - u.powi(n - 1) * (u + f64::from(n) * (1.0 - u));
    [1.0 - u, second_highest(2), second_highest(4), second_highest(25)]
}

/// An error as a share of the result that it moves most, and how much each cell is to blame.
#[derive(Default)]
struct Estimate {
    error: f64,
    blame: Vec<f64>,
}

impl Grid<'_> {
    /// A warning if the grid is too coarse for `curve`, the CDF that was made of it, to be trusted.
    pub fn warning(&self, curve: &Curve) -> Option<String> {
        if self.weight_of_rough_cells() < HARMLESS_WEIGHT {
            return None;
        }
        let results = self.results(|_, v| curve.value(v));
        if self.cells() < MIN_CELLS_TO_HALVE {
            return self.describe(&self.error_of_few_cells(&results));
        }
        let halves = [0, 1].map(|parity| self.every_second_point(parity));
        let shapes = worst_of(halves.iter().map(|kept| self.error_of_shapes(curve, kept, &results)));
        let masses =
            worst_of(self.other_masses(&halves).iter().map(|each| self.error_of_masses(curve, each, &results)));
        let error = shapes.error + masses.error;
        self.describe(&Estimate { error, ..worst_of([shapes, masses]) })
    }

    /// The probability in cells that are not calm, times how far it may be misplaced, over the median.
    /// This one quick pass clears nearly every good grid.
    fn weight_of_rough_cells(&self) -> f64 {
        let is_level = |cell: usize, tolerance: f64| {
            cell < self.cells() - 1 && {
                let this = self.mass(cell) * self.width(cell + 1);
                let next = self.mass(cell + 1) * self.width(cell);
                (this - next).abs() <= tolerance * this
            }
        };
        let is_calm_from = |first: usize| is_level(first, CALM_CHANGE) && is_level(first + 1, CALM_CHANGE);
        // Two cells of a CDF are enough if they are straight, as in one bin of a histogram.
        let is_straight_from = |first: usize| self.area.is_none() && is_level(first, NEGLIGIBLE);
        let median = self.v[self.cdf.partition_point(|&u| u < 0.5) - 1];
        let mut weight = 0.0;
        let mut cell = 0;
        while cell < self.cells() {
            if is_calm_from(cell) {
                cell += 3;
                continue;
            }
            let [previous, second_previous] = [1, 2].map(|back| cell.wrapping_sub(back));
            let is_calm = is_calm_from(previous) || is_calm_from(second_previous);
            if !(is_calm || is_straight_from(previous) || is_straight_from(cell)) {
                let misplaced_by = if self.area.is_some() { self.v[cell + 1].max(median) } else { self.width(cell) };
                weight += self.mass(cell) * misplaced_by;
            }
            cell += 1;
        }
        if weight > 0.0 { weight / median } else { 0.0 }
    }

    /// The error if the probability of each cell may lie anywhere in it.
    fn error_of_few_cells(&self, results: &Results) -> Estimate {
        let blame: Vec<_> = (0..self.cells()).map(|cell| self.width(cell)).collect();
        Estimate { error: 0.5 * largest(blame.iter().copied()) / results[0], blame }
    }

    /// The even or the odd points, with both ends.
    fn every_second_point(&self, parity: usize) -> Vec<usize> {
        (0..=self.cells()).filter(|&i| i % 2 == parity || i == 0 || i == self.cells()).collect()
    }

    /// The parts of the results that come from one cell, if the CDF there is `cdf`.
    fn results_in(&self, cell: usize, cdf: impl Fn(f64) -> f64) -> Results {
        checkpoint_at(cell);
        // A pole can crowd the probability of an end cell into one side of it.
        let nodes = if cell == 0 || cell + 1 == self.cells() { gauss::MAX_NODES } else { NODES };
        gauss::rule(nodes, self.v[cell], self.v[cell + 1])
            .fold([0.0; 4], |sum, (v, weight)| add(sum, integrands(cdf(v)).map(|value| weight * value)))
    }

    /// The results if the CDF in each cell is `cdf(cell, ability)`.
    fn results(&self, cdf: impl Fn(usize, f64) -> f64) -> Results {
        (0..self.cells()).map(|cell| self.results_in(cell, |v| cdf(cell, v))).fold([self.v[0]; 4], add)
    }

    /// The error in the shape of the CDF between its points, from joining only those `kept`.
    fn error_of_shapes(&self, curve: &Curve, kept: &[usize], results: &Results) -> Estimate {
        let pdf = self.pdf.map(|pdf| pick(pdf, kept));
        let coarse =
            join::curved(&pick(self.v, kept), &pick(self.cdf, kept), pdf.as_deref(), self.interpolation, Laws::Certain);
        let coarse = Curve::from(coarse);
        let mut errors = [0.0; 4];
        let mut blame = vec![0.0; self.cells()];
        for pair in kept.windows(2) {
            let cells = pair[0]..pair[1];
            let part =
                |curve: &Curve| cells.clone().map(|i| self.results_in(i, |v| curve.value(v))).fold([0.0; 4], add);
            let changes = relative_changes(&part(curve), &part(&coarse), results)
                .map(|change| change * self.own_share(pair[0]..pair[1]));
            errors = add(errors, changes);
            blame[cells].fill(largest(changes));
        }
        Estimate { error: largest(errors), blame }
    }

    /// The change in the results if the cells keep their shapes but have these `masses`.
    fn error_of_masses(&self, curve: &Curve, masses: &[f64], results: &Results) -> Estimate {
        let mut below = vec![0.0];
        masses.iter().for_each(|mass| below.push(below[below.len() - 1] + mass));
        let total = below[self.cells()];
        let moved = self.results(|cell, v| {
            let share = if self.mass(cell) > 0.0 { (curve.value(v) - self.cdf[cell]) / self.mass(cell) } else { 0.0 };
            (below[cell] + share * masses[cell]) / total
        });
        let error = if total > 0.0 { largest(relative_changes(results, &moved, results)) } else { 1.0 };
        let mean = results[0];
        let blame = (0..self.cells()).map(|i| (masses[i] - self.mass(i)).abs() * self.v[i].max(mean)).collect();
        Estimate { error, blame }
    }

    fn describe(&self, estimate: &Estimate) -> Option<String> {
        if estimate.error <= NOTICEABLE_ERROR {
            return None;
        }
        let blame = &estimate.blame;
        let worst = (0..blame.len()).max_by(|&a, &b| blame[a].total_cmp(&blame[b])).unwrap_or(0);
        let blamed: Vec<_> = (0..blame.len()).filter(|&cell| blame[cell] >= STRETCH_SHARE * blame[worst]).collect();
        let stretch = blamed.chunk_by(|a, b| b - a <= STRETCH_STEP).find(|stretch| stretch.contains(&worst))?;
        let (first, last) = (stretch[0], stretch[stretch.len() - 1] + 1);
        let size = if estimate.error < 0.5 {
            format!("up to about {:.0}%", 100.0 * estimate.error)
        } else {
            "50% or more".to_string()
        };
        let remedy = if self.area.is_some() { ", or give the cdf" } else { "" };
        Some(format!(
            "the grid is too coarse between abilities {} and {}: results could be off by {size}. \
             Put more points there (they need not be evenly spaced){remedy}.",
            show(self.v[first]),
            show(self.v[last])
        ))
    }
}

fn worst_of(estimates: impl IntoIterator<Item = Estimate>) -> Estimate {
    estimates.into_iter().max_by(|a, b| a.error.total_cmp(&b.error)).unwrap_or_default()
}

fn add(a: Results, b: Results) -> Results {
    std::array::from_fn(|k| a[k] + b[k])
}

fn relative_changes(before: &Results, after: &Results, results: &Results) -> Results {
    std::array::from_fn(|k| (after[k] - before[k]).abs() / results[k])
}

#[cfg(test)]
mod tests {
    use super::super::interpolation::Interpolation;
    use super::*;
    use crate::numeric::linspace;

    /// The warning for a logistic CDF about 0.51 with this `scale`, on 21 points.
    fn warning(scale: f64) -> Option<String> {
        let v: Vec<_> = linspace(0.0, 1.0, 20).collect();
        let rise = |v: f64| ((v - 0.51) / scale).tanh() + (0.51 / scale).tanh();
        let cdf: Vec<_> = v.iter().map(|&v| rise(v) / rise(1.0)).collect();
        let interpolation = Interpolation::Smooth;
        let curve = join::curved(&v, &cdf, None, interpolation, Laws::Likely).into();
        Grid { v: &v, cdf: &cdf, pdf: None, area: None, interpolation }.warning(&curve)
    }

    #[test]
    fn only_a_peak_narrower_than_a_cell_draws_a_warning() {
        assert_eq!(warning(0.3), None);
        let message = warning(0.005).unwrap();
        let stretch: Vec<f64> = message.split([' ', ':']).filter_map(|word| word.parse().ok()).collect();
        assert!((0.4..0.51).contains(&stretch[0]) && (0.51..=0.6).contains(&stretch[1]), "{message}");
    }

    #[test]
    fn uniform_abilities_give_the_closed_forms() {
        let v: Vec<_> = linspace(0.0, 1.0, 100).collect();
        let grid = Grid { v: &v, cdf: &v, pdf: None, area: None, interpolation: Interpolation::Smooth };
        // The second highest of n is (n − 1) / (n + 1) on average.
        for (got, exact) in grid.results(|_, v| v).into_iter().zip([0.5, 1.0 / 3.0, 0.6, 24.0 / 26.0]) {
            assert!((got - exact).abs() < 1e-9);
        }
    }
}
