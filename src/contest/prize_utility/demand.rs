//! The inverse of marginal utility: the prize at which the slope of `u` is down to a price.
//!
//! A design asks for it millions of times, so it is tabulated in cubics. The slopes of a sampled
//! function are noisy near a kink and where it levels off, but the chords of its concave hull
//! always fall. So each slope is held between the chords on its two sides.

use super::chord_over;
use crate::numeric::curve::Curve;
use crate::numeric::hull::hull_of_points;
use crate::numeric::interrupt::checkpoint_at;
use crate::numeric::tolerance::{EXACT, ROUNDING};

/// Slopes are cut off here, so that their differences are finite.
const STEEPEST: f64 = 1e300;
/// A cubic whose tangents are at most this many times as steep as its chord never turns back.
const MONOTONE_TANGENT: f64 = 3.0;

/// Prizes over which marginal utility falls smoothly. Each pair holds the two ends.
#[derive(Clone, Copy, Debug)]
struct Cell {
    prizes: [f64; 2],
    slopes: [f64; 2],
    /// How fast demand moves with the price, as a multiple of its mean rate over the cell.
    tangents: [f64; 2],
}

impl Cell {
    /// Some prizes within one piece of the table.
    fn new(table: &Curve, piece: usize, prizes: [f64; 2]) -> Self {
        let [left, right] = prizes.map(|prize| table.expand_in(piece, prize));
        let slopes = [left[1], right[1]].map(|slope| slope.min(STEEPEST));
        let mean_bend = (slopes[1] - slopes[0]) / (prizes[1] - prizes[0]);
        let tangent = |bend: f64| if mean_bend / bend > 0.0 { (mean_bend / bend).min(MONOTONE_TANGENT) } else { 1.0 };
        Self { prizes, slopes, tangents: [left[2], right[2]].map(tangent) }
    }

    /// The demand at a price, by Hermite's cubic.
    fn demand(&self, price: f64) -> f64 {
        let Self { prizes: [low, high], slopes: [steepest, flattest], tangents: [first, last] } = *self;
        if price >= steepest {
            return low;
        }
        let t = ((steepest - price) / (steepest - flattest)).min(1.0);
        let share = t + t * (1.0 - t) * ((first - 1.0) * (1.0 - t) - (last - 1.0) * t);
        low + (high - low) * share
    }

    /// The two halves, unless the cubic finds the prize in the middle well enough.
    fn halves(&self, table: &Curve, piece: usize, sated: f64) -> Option<[Self; 2]> {
        let [low, high] = self.prizes;
        let middle = 0.5 * (low + high);
        let miss = (self.demand(table.expand_in(piece, middle)[1]) - middle).abs();

        // No choice within the cell loses more than this utility. A near miss loses by its square.
        let at_stake = (self.slopes[0] - self.slopes[1]) * (high - low);
        let lost = at_stake * (miss / (high - low)).powi(2);
        let harmless = ROUNDING * table.range().1;
        let is_inexact = at_stake > harmless && (lost > harmless || miss > EXACT * sated);
        let halves = || [[low, middle], [middle, high]].map(|prizes| Self::new(table, piece, prizes));
        (is_inexact && low < middle && middle < high).then(halves)
    }
}

/// Cells from the prize 0 to the one at which utility stops rising, with slopes that never rise.
#[derive(Debug)]
pub struct Demand {
    cells: Vec<Cell>,
}

impl Demand {
    /// Tabulates the demand of a utility that rises somewhere.
    pub fn new(table: &Curve) -> Self {
        let mut cells = exact_cells(table);
        let chords = chords_of_hull(table, &cells);
        let mut reached = STEEPEST;
        for (i, cell) in cells.iter_mut().enumerate() {
            let next_chord = chords.get(i + 1).copied().unwrap_or(0.0);
            let left = cell.slopes[0].max(chords[i]).min(reached);
            let right = cell.slopes[1].min(chords[i]).max(next_chord).min(left);
            cell.slopes = [left, right];
            reached = right;
        }
        Self { cells }
    }

    /// The least prize at which marginal utility is down to `price`.
    pub fn at(&self, price: f64) -> f64 {
        let passed = self.cells.partition_point(|cell| cell.slopes[1] > price);
        self.cells[passed.min(self.cells.len() - 1)].demand(price)
    }

    /// The greatest and the least marginal utility in the cell of a prize.
    pub fn slopes_around(&self, prize: f64) -> [f64; 2] {
        let cell = &self.cells[self.cells.partition_point(|cell| cell.prizes[1] <= prize).min(self.cells.len() - 1)];
        if prize > cell.prizes[1] { [0.0; 2] } else { cell.slopes }
    }
}

/// Halves each piece of the table, up to the last that rises, until its cubics are exact.
fn exact_cells(table: &Curve) -> Vec<Cell> {
    let sated = table.inverse(table.range().1);
    let mut cells = Vec::new();
    for (piece, ends) in table.breaks().windows(2).enumerate().take_while(|(_, ends)| ends[0] < sated) {
        let mut open = vec![Cell::new(table, piece, [ends[0], ends[1]])];
        while let Some(cell) = open.pop() {
            checkpoint_at(cells.len());
            match cell.halves(table, piece, sated) {
                Some([left, right]) => open.extend([right, left]),
                None => cells.push(cell),
            }
        }
    }
    cells
}

/// The slope of the concave hull over each cell.
fn chords_of_hull(table: &Curve, cells: &[Cell]) -> Vec<f64> {
    // In shares of the greatest utility, the hull's products of two tiny numbers do not underflow.
    let (_, greatest) = table.range();
    let prizes = std::iter::once(0.0).chain(cells.iter().map(|cell| cell.prizes[1]));
    let hull = hull_of_points(prizes.map(|prize| (prize, table.value(prize) / greatest)));
    let slope = |cell: &Cell| {
        let [(low, at_low), (high, at_high)] = chord_over(&hull, cell.prizes[0]);
        greatest * ((at_high - at_low) / (high - low))
    };
    cells.iter().map(slope).collect()
}
