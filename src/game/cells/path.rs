//! Following a path through the interior of the finite game to its equilibrium.
//!
//! On the path, `mass · slack` is a *level* times what it was at the start, in every cell. The level
//! falls to 0 by Mehrotra's steps: a predictor shows how far it can fall, and a corrector goes there.

use super::finite::{Finite, Point, Shares, normalise};
use super::newton;
use crate::numeric::banded::Banded;
use crate::numeric::interrupt::checkpoint;
use crate::numeric::tolerance::ROUNDING;

/// A path from a good start takes under ten steps, and one that takes this many is stuck.
const MAX_STEPS: usize = 70;
/// A step stops this share of the way to where a variable would be 0.
const TO_THE_BOUNDARY: f64 = 0.99;
/// One step lowers the level by at most this factor.
const DEEPEST_FALL: f64 = 1e-3;
/// If the corrector allows a shorter step than this, it is tried without its term of second order.
const SHORT_STEP: f64 = 0.3;
/// At the end, the level is this multiple of the square of the aim. The mass that is left in cells
/// with more slack than the aim is then well below the aim.
const LAST_LEVEL: f64 = 0.1;
/// At the end, the conditions hold to this share of the aim.
const LAST_RESIDUAL: f64 = 0.03;

/// Where a path ended.
pub struct End {
    pub point: Point,
    pub level: f64,
    /// Whether that is as far as it should go.
    pub is_reached: bool,
    /// About how many operations the path took.
    pub work: usize,
}

/// From a start at some `level`, goes on until the error of the solution is small beside `aim`.
pub fn follow(finite: &mut Finite, start: Vec<Shares>, level: f64, aim: f64) -> End {
    let weights_of =
        |own: &Shares| own.masses.iter().zip(&own.slacks).map(|(mass, slack)| mass * slack / level).collect();
    let mut path = Path {
        weights: start.iter().map(weights_of).collect(),
        last_level: (LAST_LEVEL * aim * aim).max(ROUNDING),
        matrix: finite.gains.matrix(),
        point: finite.point(start),
        finite,
    };
    let is_reached = |path: &Path| {
        path.level() <= 3.0 * path.last_level && path.point.residual.max(path.point.astray) <= LAST_RESIDUAL * aim
    };
    let mut steps = 0;
    while steps < MAX_STEPS && !is_reached(&path) && path.step().is_some() {
        checkpoint();
        steps += 1;
    }
    let work = steps * (path.matrix.work() + path.finite.work());
    End { work, level: path.level(), is_reached: is_reached(&path), point: path.point }
}

struct Path<'p, 'a> {
    finite: &'p mut Finite<'a>,
    /// For each cell, `mass · slack` at level 1.
    weights: Vec<Vec<f64>>,
    last_level: f64,
    matrix: Banded,
    point: Point,
}

impl Path<'_, '_> {
    /// The mean level of the cells.
    fn level(&self) -> f64 {
        let levels = self.point.shares.iter().zip(&self.weights).flat_map(|(own, weights)| {
            own.masses.iter().zip(&own.slacks).zip(weights).map(|((mass, slack), weight)| mass * slack / weight)
        });
        levels.sum::<f64>() / self.weights.iter().map(Vec::len).sum::<usize>() as f64
    }

    /// One step, unless the matrix is singular.
    fn step(&mut self) -> Option<()> {
        newton::factor(self.finite, &self.point, &mut self.matrix, false);
        // Past a turn of the path, Newton's method leads back to the turn. The players themselves would go on.
        let is_past_a_turn = !self.matrix.is_positive();
        if is_past_a_turn {
            newton::factor(self.finite, &self.point, &mut self.matrix, true);
        }
        let predictor = newton::direction(self.finite, &self.point, &self.matrix, |_, _| 0.0);
        let reach = self.longest_step(&predictor)?;
        let level = (self.level() * (1.0 - reach).powi(3).max(DEEPEST_FALL)).max(self.last_level);

        let corrector = |share: f64| {
            let second_order =
                |group: usize, cell: usize| predictor[group].masses[cell] * predictor[group].slacks[cell];
            let product =
                |group: usize, cell: usize| level * self.weights[group][cell] - share * second_order(group, cell);
            let direction = newton::direction(self.finite, &self.point, &self.matrix, product);
            Some((self.longest_step(&direction)?, direction))
        };
        let mut best = corrector(reach)?;
        if best.0 < SHORT_STEP {
            best = corrector(0.0).filter(|plain| plain.0 > best.0).unwrap_or(best);
        }
        self.advance(&best.1, best.0);
        Some(())
    }

    /// The longest step, up to 1, that keeps every variable positive. There is none if the direction is not finite.
    fn longest_step(&self, direction: &[Shares]) -> Option<f64> {
        let (mut fastest_fall, mut is_finite) = (TO_THE_BOUNDARY, true);
        for (own, by) in self.point.shares.iter().zip(direction) {
            let pairs = [
                (&own.masses, &by.masses),
                (&own.slacks, &by.slacks),
                (&own.abilities, &by.abilities),
                (&own.prices, &by.prices),
            ];
            for (value, change) in pairs.into_iter().flat_map(|(values, changes)| values.iter().zip(changes)) {
                is_finite &= change.is_finite();
                if -change > fastest_fall * value {
                    fastest_fall = -change / value;
                }
            }
        }
        is_finite.then_some(TO_THE_BOUNDARY / fastest_fall)
    }

    fn advance(&mut self, direction: &[Shares], step: f64) {
        let mut shares = std::mem::take(&mut self.point.shares);
        let add = |values: &mut [f64], changes: &[f64]| {
            values.iter_mut().zip(changes).for_each(|(value, change)| *value += step * change)
        };
        for ((own, by), track) in shares.iter_mut().zip(direction).zip(self.finite.tracks) {
            add(&mut own.masses, &by.masses);
            add(&mut own.slacks, &by.slacks);
            add(&mut own.abilities, &by.abilities);
            add(&mut own.prices, &by.prices);
            let (least, most) = track.abilities.support();
            own.abilities.iter_mut().for_each(|ability| *ability = ability.clamp(least, most));
            normalise(&mut own.masses);
        }
        self.point = self.finite.point(shares);
    }
}
