//! Joining cells into as few bins as the data allow.

use std::array::from_fn;
use std::ops::Range;

use super::cells::{Cell, allowed_departure};
use super::order_statistics::{Figures, Influence};
use crate::numeric::curve::Pieces;
use crate::numeric::interrupt::checkpoint;

/// Solvers pay for every bin, so past this many the fit is allowed to depart further.
const MAX_BINS: usize = 400;
/// The relative error that is allowed in each figure: well inside the 1% that is promised.
const MAX_ERROR: f64 = 0.004;
/// A value with this probability that cannot be spread over its whole cell becomes an atom.
const ATOM_SHARE: f64 = 0.1;

/// Cells whose probability is spread evenly between two abilities.
struct Bin {
    cells: Range<usize>,
    edges: [f64; 2],
    quantiles: [f64; 2],
}

impl Bin {
    fn over(all: &[Cell], cells: Range<usize>) -> Self {
        let (first, last) = (all[cells.start], all[cells.end - 1]);
        Self { cells, edges: [first.edges[0], last.edges[1]], quantiles: [first.quantiles[0], last.quantiles[1]] }
    }

    fn width(&self) -> f64 {
        self.edges[1] - self.edges[0]
    }

    fn probability(&self) -> f64 {
        self.quantiles[1] - self.quantiles[0]
    }

    /// The cell at whose start the CDF departs most beyond what is `allowed`, and by how much.
    fn worst_departure(&self, all: &[Cell], allowed: impl Fn(f64) -> f64) -> Option<(usize, f64)> {
        let excess = |cell: &Cell| {
            let fitted = self.quantiles[0] + self.probability() * ((cell.edges[0] - self.edges[0]) / self.width());
            (fitted - cell.quantiles[0]).abs() - allowed(cell.quantiles[0])
        };
        self.cells.clone().skip(1).map(|i| (i, excess(&all[i]))).max_by(|(_, a), (_, b)| a.total_cmp(b))
    }

    fn split(&self, all: &[Cell], at: usize) -> [Self; 2] {
        [Self::over(all, self.cells.start..at), Self::over(all, at..self.cells.end)]
    }

    /// What this bin adds to each figure, less what its data add.
    fn errors(&self, all: &[Cell], influences: &[Influence]) -> Figures {
        if self.probability() == 0.0 {
            return Figures::default();
        }
        let fitted = |u: f64| self.edges[0] + self.width() * ((u - self.quantiles[0]) / self.probability());
        from_fn(|figure| {
            let error = |i: usize| influences[i].chance[figure] * (fitted(influences[i].centre[figure]) - all[i].mean);
            self.cells.clone().map(error).sum()
        })
    }

    /// Bins that follow the data more closely: two parts, or one cell drawn towards its mean.
    fn refined(&self, all: &[Cell]) -> Vec<Self> {
        if let Some((at, _)) = self.worst_departure(all, |_| 0.0) {
            return self.split(all, at).into();
        }
        let Cell { mean, is_heavy, .. } = all[self.cells.start];
        let halved = self.edges.map(|edge| 0.5 * edge + 0.5 * mean);
        let is_atom = halved == self.edges || (is_heavy && self.probability() >= ATOM_SHARE);
        vec![Self { cells: self.cells.clone(), edges: if is_atom { [mean; 2] } else { halved }, ..*self }]
    }
}

/// The CDF of a histogram that follows `cells`, which come from a sample of this `size`.
pub fn fit(cells: &[Cell], mut size: f64) -> Pieces {
    let mut bins = within_noise(cells, size);
    while bins.len() > MAX_BINS && size > 1.0 {
        size /= 4.0;
        bins = within_noise(cells, size);
    }
    match_figures(cells, &mut bins);
    let mut pieces = Pieces::starting_at(bins[0].edges[0]);
    for bin in &bins {
        if bin.edges[0] > pieces.end() {
            pieces.push_cubic(bin.edges[0], [bin.quantiles[0]; 2], [1.0; 2]);
        }
        if bin.width() > 0.0 {
            pieces.push_cubic(bin.edges[1], bin.quantiles, [1.0; 2]);
        }
    }
    pieces.push_cubic(pieces.end(), [1.0; 2], [1.0; 2]);
    pieces
}

/// Splits each stretch between gaps and atoms until what is left is noise: Douglas–Peucker.
fn within_noise(cells: &[Cell], size: f64) -> Vec<Bin> {
    let is_spread = |cell: &Cell| cell.edges[0] < cell.edges[1];
    let mut bins: Vec<Bin> = Vec::new();
    for stretch in cells.chunk_by(|a, b| a.edges[1] == b.edges[0] && is_spread(a) && is_spread(b)) {
        let start = bins.last().map_or(0, |bin| bin.cells.end);
        let mut pending = vec![Bin::over(cells, start..start + stretch.len())];
        while let Some(bin) = pending.pop() {
            checkpoint();
            match bin.worst_departure(cells, |u| allowed_departure(u, size)) {
                Some((at, excess)) if excess > 0.0 => pending.extend(bin.split(cells, at).into_iter().rev()),
                _ => bins.push(bin),
            }
        }
    }
    bins
}

/// Refines the bin that is most to blame until every figure agrees with that of the data.
///
/// This ends, because a bin that has shrunk to the mean of one cell has no error.
fn match_figures(cells: &[Cell], bins: &mut Vec<Bin>) {
    let influences: Vec<_> = cells.iter().map(|cell| Influence::of(cell.quantiles)).collect();
    let targets: Figures =
        from_fn(|figure| cells.iter().zip(&influences).map(|(cell, its)| its.chance[figure] * cell.mean).sum());
    let mut errors: Vec<_> = bins.iter().map(|bin| bin.errors(cells, &influences)).collect();
    loop {
        checkpoint();
        let totals: Figures = from_fn(|figure| errors.iter().map(|error| error[figure]).sum());
        let Some(figure) = (0..totals.len()).find(|&figure| totals[figure].abs() > MAX_ERROR * targets[figure]) else {
            return;
        };
        let blame = |bin: usize| errors[bin][figure] * totals[figure].signum();
        let worst = (0..bins.len()).fold(0, |worst, bin| if blame(bin) > blame(worst) { bin } else { worst });
        let parts = bins[worst].refined(cells);
        errors.splice(worst..=worst, parts.iter().map(|bin| bin.errors(cells, &influences)));
        bins.splice(worst..=worst, parts);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn even_cells_become_one_bin() {
        let cell = |i: u8| {
            let ends = [f64::from(i), f64::from(i + 1)];
            Cell { edges: ends, quantiles: ends.map(|v| v / 100.0), mean: ends[0] + 0.5, is_heavy: false }
        };
        let cells: Vec<_> = (0..100).map(cell).collect();
        assert_eq!(fit(&cells, 1e4).breaks, [0.0, 100.0, 100.0]);
    }
}
