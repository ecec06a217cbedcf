//! The conditions for an equilibrium on given cells.
//!
//! Each cell has a mass of players, and a slack: the extra prize that would make it as good as the
//! best. At each edge, the ability there is indifferent between the two cells with their slacks:
//!
//! ```text
//! gain + Δslack = price,    price · ability = Δeffort,    ability = Q(share below).
//! ```
//!
//! In equilibrium, no cell has both mass and slack.

use super::gains::{Edge, Gains};
use super::grid::{self, Cell};
use super::marginal::Marginal;
use crate::game::ranks::Ranks;
use crate::game::track::Track;
use crate::game::{Game, Noise};
use crate::numeric::largest;
use crate::numeric::tolerance::VANISHING;

/// A cell's slack may be off by this share of itself without making the cell worth playing.
const LEEWAY: f64 = 0.25;

/// A step takes as long for each unknown as so many multiplications in a product of matrices.
const WORK_PER_UNKNOWN: usize = 5000;

/// One group's variables: the first two for each cell, and the other two for each edge.
#[derive(Clone, Default)]
pub struct Shares {
    pub masses: Vec<f64>,
    pub slacks: Vec<f64>,
    pub abilities: Vec<f64>,
    pub prices: Vec<f64>,
}

/// The share of a group below each edge between cells with these masses.
pub fn shares_below(masses: &[f64]) -> Vec<f64> {
    let sums = masses.iter().scan(0.0, |sum, mass| {
        *sum += mass;
        Some(f64::min(*sum, 1.0))
    });
    sums.take(masses.len() - 1).collect()
}

/// Scales masses so that they add up to 1.
pub fn normalise(masses: &mut [f64]) {
    let total: f64 = masses.iter().sum();
    masses.iter_mut().for_each(|mass| *mass /= total);
}

/// Values of all the variables, with all that a Newton step needs to know of them.
pub struct Point {
    pub shares: Vec<Shares>,
    /// For each unknown, the gain at its edge and the condition on the ability there.
    pub gains: Vec<f64>,
    pub marginals: Vec<Marginal>,
    /// The most by which a slack is off, in prizes.
    pub residual: f64,
    /// The most by which an edge has the wrong player, in prizes or in shares.
    pub astray: f64,
}

/// The game on given cells.
pub struct Finite<'a> {
    pub tracks: &'a [Track<'a>],
    pub cells: Vec<Vec<Cell>>,
    /// What each cell costs.
    pub efforts: Vec<Vec<f64>>,
    /// What the cell above each edge costs more than the one below.
    pub steps: Vec<Vec<f64>>,
    pub gains: Gains,
    ranks: Ranks,
}

impl<'a> Finite<'a> {
    /// The `masses` are a guess, which places the nodes of a quadrature to within `tolerance`.
    pub fn new(
        game: &Game,
        tracks: &'a [Track<'a>],
        cells: Vec<Vec<Cell>>,
        masses: &[Vec<f64>],
        tolerance: f64,
    ) -> Self {
        let shock = game.noise.as_ref().map(Noise::shock);
        let efforts_of = |(track, own): (&Track, &Vec<Cell>)| -> Vec<f64> {
            own.iter().map(|cell| grid::effort_of(track, cell, shock.is_some())).collect()
        };
        let efforts: Vec<_> = tracks.iter().zip(&cells).map(efforts_of).collect();
        let steps_of = |(track, own): (&Track, &Vec<f64>)| {
            let least = VANISHING * track.typical_ability();
            own.windows(2).map(|pair| (pair[1] - pair[0]).max(least)).collect()
        };
        let steps = tracks.iter().zip(&efforts).map(steps_of).collect();
        let mut ranks = game.ranks();
        let below: Vec<_> = masses.iter().map(|own| shares_below(own)).collect();
        Self { gains: Gains::new(&cells, shock, &below, &mut ranks, tolerance), tracks, cells, efforts, steps, ranks }
    }

    /// About how many operations a step takes, beside those on its matrix.
    pub fn work(&self) -> usize {
        self.gains.work(self.ranks.work()) + WORK_PER_UNKNOWN * self.gains.edges.len()
    }

    /// The share below each unknown's edge, and the gain there.
    pub fn gains_at<'m>(&mut self, masses: impl Iterator<Item = &'m Vec<f64>>) -> (Vec<f64>, Vec<f64>) {
        let below: Vec<_> = masses.map(|own| shares_below(own)).collect();
        let unknowns: Vec<_> = self.gains.edges.iter().map(|edge| below[edge.group][edge.cell]).collect();
        let gains = self.gains.evaluate(&mut self.ranks, &unknowns);
        (unknowns, gains)
    }

    /// The effort and the prize of each of a group's cells. Prizes count from that of the first.
    pub fn options(&self, group: usize, gains: &[f64]) -> Vec<(f64, f64)> {
        let later = self.gains.unknowns[group].iter().scan(0.0, |prize, &unknown| {
            *prize += gains[unknown];
            Some(*prize)
        });
        self.efforts[group].iter().copied().zip(std::iter::once(0.0).chain(later)).collect()
    }

    /// Evaluates the conditions.
    pub fn point(&mut self, shares: Vec<Shares>) -> Point {
        let (unknowns, gains) = self.gains_at(shares.iter().map(|own| &own.masses));
        let marginal = |(edge, share): (&Edge, f64)| {
            Marginal::new(self.tracks[edge.group].abilities, share, shares[edge.group].abilities[edge.cell])
        };
        let marginals: Vec<_> = self.gains.edges.iter().zip(unknowns).map(marginal).collect();
        let miss = |(edge, marginal): (&Edge, &Marginal)| marginal.miss(shares[edge.group].prices[edge.cell]).abs();
        let astray = largest(self.gains.edges.iter().zip(&marginals).map(miss));
        let mut point = Point { shares, gains, marginals, residual: 0.0, astray };
        point.residual = largest((0..self.tracks.len()).map(|group| self.residual(&point, group)));
        point
    }

    /// The imbalances of a group's edges add up to an error in its slacks.
    fn residual(&self, point: &Point, group: usize) -> f64 {
        let own = &point.shares[group];
        let (mut drift, mut least, mut most) = (0.0, 0.0f64, 0.0f64);
        for (edge, &unknown) in self.gains.unknowns[group].iter().enumerate() {
            let price = self.steps[group][edge] / own.abilities[edge];
            let slack = own.slacks[edge + 1];
            drift += point.gains[unknown] + slack - own.slacks[edge] - price - point.marginals[unknown].miss(price);
            least = least.min(drift + LEEWAY * slack);
            most = most.max(drift - LEEWAY * slack);
        }
        if drift.is_nan() { f64::INFINITY } else { most - least }
    }
}
