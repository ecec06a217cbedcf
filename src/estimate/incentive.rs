//! The expected prize of the past contest, and where it is too flat to reveal abilities.

use crate::contest::{Schedule, expected_prize};
use crate::error::{Result, refuse, show};
use crate::numeric::curve::Curve;
use crate::numeric::tolerance::{NEGLIGIBLE, VANISHING};
use crate::numeric::{largest, linspace};

/// A range of quantiles narrower than this is not worth reporting.
const NARROW: f64 = 0.01;
/// Between two groups of prizes, `ξ` is flat where its slope is below this share of that on each side.
const FLAT: f64 = 0.01;
/// Such valleys are looked for in this many cells.
const VALLEY_CELLS: usize = 400;

/// The expected prize `ξ` by quantile, less the prize for last place, which would swamp its digits.
pub struct Incentive {
    curve: Curve,
    /// What everyone who takes part is sure of.
    pub last_prize: f64,
    /// The number of players.
    pub players: usize,
}

impl Incentive {
    /// Refuses prizes that give nobody a reason to outdo another.
    pub fn new(schedule: &Schedule) -> Result<Self> {
        let players = schedule.players();
        let last_prize = schedule.bottom();
        if players == 1 {
            refuse!("n is 1; a lone player has nobody to outdo, so her output does not reveal her ability");
        }
        if schedule.is_flat() {
            refuse!(
                "prizes are equal for all {players} players, at {}; then nobody gains by outdoing another, so outputs \
                 do not reveal abilities. At most, a reserve shows what share of players find it worth reaching",
                show(last_prize)
            );
        }
        let margins: Vec<_> = schedule.prizes().iter().map(|prize| prize - last_prize).collect();
        Ok(Self { curve: expected_prize(&Schedule::new(players, &margins)?), last_prize, players })
    }

    /// Its value at quantile `u`.
    pub fn at(&self, u: f64) -> f64 {
        self.curve.value(u)
    }

    /// The whole expected prize at quantile `u`, which a player forgoes by missing the reserve.
    pub fn whole(&self, u: f64) -> f64 {
        self.last_prize + self.at(u)
    }

    /// Its slope at quantile `u`.
    pub fn slope(&self, u: f64) -> f64 {
        self.curve.expand(u)[1].max(0.0)
    }

    /// How much it rises from `low` to `high`.
    pub fn rise(&self, low: f64, high: f64) -> f64 {
        (self.at(high) - self.at(low)).max(0.0)
    }

    /// Whether that rise stands clear of rounding.
    pub fn is_resolved(&self, low: f64, high: f64) -> bool {
        self.rise(low, high) > NEGLIGIBLE * self.at(high) + VANISHING * self.at(1.0)
    }

    /// The part of that rise that `∫ Q dξ` credits to `Q(low)`, if `Q` is straight.
    pub fn lower_weight(&self, low: f64, high: f64) -> f64 {
        (self.curve.mean(low, high) - self.at(low)).max(0.0)
    }

    /// The quantile at which it has made this share of its rise from `low` to `high`.
    pub fn part_way(&self, low: f64, high: f64, share: f64) -> f64 {
        self.curve.inverse(self.at(low) + share * self.rise(low, high)).max(low).min(high)
    }

    /// The quantiles outside `low..high`, and the flat valleys inside.
    pub fn unidentified(&self, low: f64, high: f64) -> Vec<(f64, f64)> {
        let grid: Vec<_> = linspace(low, high.max(low), VALLEY_CELLS).collect();
        let rises: Vec<_> = grid.windows(2).map(|cell| self.rise(cell[0], cell[1])).collect();
        let steepest = |rises: &[f64]| largest(rises.iter().copied());
        let is_flat = |&i: &usize| rises[i] < FLAT * steepest(&rises[..i]).min(steepest(&rises[i..]));
        let valleys = (0..VALLEY_CELLS).filter(is_flat).map(|i| (grid[i], grid[i + 1]));

        let mut ranges = vec![(0.0, low)];
        for (from, to) in valleys.chain([(high, 1.0)]) {
            match ranges.last_mut() {
                Some((_, end)) if *end >= from => *end = to,
                _ => ranges.push((from, to)),
            }
        }
        ranges.retain(|(from, to)| to - from >= NARROW);
        ranges
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_groups_of_prizes_leave_a_valley_between_them() {
        let prizes: Vec<_> = (0..800).map(|rank| if rank < 200 { 2.0 } else { 1.0 }).collect();
        let ranges = Incentive::new(&Schedule::new(1000, &prizes).unwrap()).unwrap().unidentified(0.18, 0.82);
        // The steps are at 0.2 and 0.8, and a normal density falls to 1% in three spreads of 0.0126.
        assert_eq!(ranges.len(), 3);
        assert!((ranges[1].0 - 0.238).abs() < 0.005 && (ranges[1].1 - 0.762).abs() < 0.005);
    }
}
