//! The best reserve and saturation level: a search over the two cuts, one inside the other.
//!
//! For given cuts, the highest levels that keep them are best, because the score never falls.

use super::super::stairs::Landscape;
use super::super::stairs::{AS_GOOD, gain_of};
use super::peak::{Peak, highest};
use crate::Result;
use crate::contest::{Band, Contest, Cost, Equilibrium, Plan};
use crate::numeric::interrupt::checkpoint;
use crate::numeric::tolerance::{NEGLIGIBLE, ROUNDING};
use crate::numeric::{mesh_between, root, sorted, spread};

/// The most corners of the score that a level is aimed at.
const AIMS: usize = 200;

/// A reserve and a saturation level, in effort.
type Levels = [f64; 2];

/// The best rule with a reserve and a saturation level, unless no rule gains anything.
pub fn solve(land: &Landscape) -> Result<Option<Equilibrium>> {
    let search = Search { land, grid: land.grid() };
    // The plainest rule comes first, and gives way only to a better one.
    let mut rules = vec![search.best_pool()];
    if !land.race.schedule.is_flat() {
        rules.extend([search.best_reserve(), search.best_of_both()]);
    }
    let mut best = None;
    let mut gain_to_beat = 0.0;
    for levels in rules {
        let equilibrium = on_corners(levels, land)?;
        let gain = gain_of(&equilibrium, land);
        if gain > gain_to_beat {
            gain_to_beat = gain * (1.0 + AS_GOOD);
            best = Some(equilibrium);
        }
    }
    Ok(best)
}

/// The equilibrium of the levels, with each moved to the corner at or below it if that loses nothing.
///
/// It is found as for levels that a user gives, so that announcing them gives the same value.
fn on_corners(levels: Levels, land: &Landscape) -> Result<Equilibrium> {
    let play = |[reserve, saturation]: Levels| {
        Contest::with_reserve(land.race.clone(), reserve.min(saturation), saturation, Cost::Linear)
            .map(|contest| contest.equilibrium)
    };
    let corner_for = |level: f64| {
        let reached = land.efforts.corners_between(0.0, level * (1.0 + NEGLIGIBLE));
        reached.last().copied().filter(|_| level.is_finite()).unwrap_or(level)
    };
    let [reserve, saturation] = levels;
    let exact = play(levels)?;
    let least_gain = gain_of(&exact, land) * (1.0 - NEGLIGIBLE);
    for moved in [levels.map(corner_for), [reserve, corner_for(saturation)], [corner_for(reserve), saturation]] {
        let equilibrium = play(moved)?;
        if moved != levels && gain_of(&equilibrium, land) >= least_gain {
            return Ok(equilibrium);
        }
    }
    Ok(exact)
}

struct Search<'a> {
    land: &'a Landscape<'a>,
    grid: Vec<f64>,
}

impl Search<'_> {
    /// The cuts from `low` up at which the gain may have a corner, if a cut sets this rising `level`.
    fn corners(&self, low: f64, level: impl Fn(f64) -> f64) -> Vec<f64> {
        let Landscape { cuts, efforts, .. } = self.land;
        let reaching = |effort: f64| root::first_non_negative(|u| level(u) - effort * (1.0 - ROUNDING), low, cuts.high);
        let aims = spread(efforts.corners_between(level(low), f64::INFINITY), AIMS).filter_map(reaching);
        sorted(aims.chain(cuts.corners_between(low, cuts.high).iter().copied()).collect())
    }

    /// The gain from a pool of all players above a cut. Its level may be short by the error of a root.
    fn pool_gain(&self, cut: f64, level: f64) -> f64 {
        self.land.score(level * (1.0 + 2.0 * ROUNDING))[0] * self.land.goal.emphasis.mass(cut, 1.0)
    }

    /// The reserve that lets in the players from `entry` up, if they are ranked.
    fn reserve(&self, entry: f64) -> f64 {
        self.land.ability(entry)[0] * self.land.race.prize(entry)
    }

    fn ranked_from(&self, entry: f64) -> Equilibrium {
        checkpoint();
        Equilibrium::new(self.land.race.clone(), Plan::single(vec![Band::new(entry, true)]))
    }

    /// The saturation level that pools those of the `ranked` players who are above a cut.
    fn saturation(&self, ranked: &Equilibrium, cut: f64) -> f64 {
        let race = self.land.race;
        ranked.effort(cut) + self.land.ability(cut)[0] * (race.pooled_prize(cut, 1.0) - race.prize(cut)).max(0.0)
    }

    fn best_pool(&self) -> Levels {
        let level = |cut: f64| self.land.ceiling(cut);
        let best = highest(&|cut| self.pool_gain(cut, level(cut)), &self.grid, &self.corners(self.grid[0], level));
        [level(best.x); 2]
    }

    fn best_entry(&self, gain: &dyn Fn(&Equilibrium, f64) -> f64) -> f64 {
        let corners = self.corners(self.grid[0], |entry| self.reserve(entry));
        highest(&|entry| gain(&self.ranked_from(entry), entry), &self.grid, &corners).x
    }

    fn best_reserve(&self) -> Levels {
        [self.reserve(self.best_entry(&|ranked, _| gain_of(ranked, self.land))), f64::INFINITY]
    }

    fn best_of_both(&self) -> Levels {
        let entry = self.best_entry(&|ranked, entry| self.best_top(ranked, entry).height);
        let ranked = self.ranked_from(entry);
        [self.reserve(entry), self.saturation(&ranked, self.best_top(&ranked, entry).x)]
    }

    /// The best cut from which to pool the players who are `ranked` from `entry` up, and its gain.
    fn best_top(&self, ranked: &Equilibrium, entry: f64) -> Peak {
        let land = self.land;
        let grid = mesh_between(entry, land.cuts.high, self.grid.iter().copied());
        let between = |low: f64, high: f64| land.gain_between(ranked, low, high);
        let mut up_to = vec![0.0];
        for (i, cell) in grid.windows(2).enumerate() {
            up_to.push(up_to[i] + between(cell[0], cell[1]));
        }
        let gain = |cut: f64| {
            let cell = grid.partition_point(|&u| u <= cut).saturating_sub(1);
            up_to[cell] + between(grid[cell], cut) + self.pool_gain(cut, self.saturation(ranked, cut))
        };
        highest(&gain, &grid, &self.corners(entry, |cut| self.saturation(ranked, cut)))
    }
}
