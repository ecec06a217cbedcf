//! The lower convex hull of effort against the expected prize.

use super::cuts::Point;
use super::incentive::Incentive;
use crate::numeric::tolerance::VISIBLE;

/// A pool that the line through two others predicts to this share adds nothing to the shape.
const STRAIGHT: f64 = 1e-3;
/// Noise can hide a rise of this many standard errors of a pool's ability, on each side of its centre.
const HIDDEN_RISE: f64 = 2.0;

/// One straight stretch of the hull: players whose mean ability is its slope.
#[derive(Clone, Copy, Debug)]
pub struct Pool {
    /// Its lowest quantile.
    pub low: f64,
    /// Its highest.
    pub high: f64,
    /// How much the expected prize rises across it.
    pub prize: f64,
    effort: f64,
    /// Whether it holds blocks among which ability did not rise.
    is_level: bool,
}

impl Pool {
    /// The mean of `Q`, weighted by `dξ`.
    pub fn ability(&self) -> f64 {
        self.effort / self.prize
    }

    /// The mean quantile, with the same weights: where a straight `Q` has that ability.
    pub fn centre(&self, incentive: &Incentive) -> f64 {
        let share_below = (incentive.lower_weight(self.low, self.high) / self.prize).min(1.0);
        self.high - share_below * (self.high - self.low)
    }

    /// The steepest `Q` that could have looked level across it. `noise` is the standard error of a
    /// small share of the outputs, over the root of that share.
    pub fn steepest(&self, incentive: &Incentive, noise: f64) -> f64 {
        let centre = self.centre(incentive);
        let half_width = (centre - self.low).min(self.high - centre);
        if !self.is_level || half_width <= 0.0 {
            return f64::MAX;
        }
        let prize_error = incentive.slope(centre) * noise * (self.high - self.low).sqrt();
        HIDDEN_RISE * self.ability() * (prize_error / self.prize) / half_width
    }

    fn joined(self, next: Self) -> Self {
        Self { high: next.high, prize: self.prize + next.prize, effort: self.effort + next.effort, ..self }
    }

    fn is_weaker_than(&self, next: &Self) -> bool {
        next.prize > 0.0 && self.effort * next.prize * (1.0 + VISIBLE) < next.effort * self.prize
    }
}

/// Pools neighbouring blocks until ability rises from each pool to the next.
pub fn pools(points: &[Point], incentive: &Incentive) -> Vec<Pool> {
    let mut pools: Vec<Pool> = Vec::new();
    for ends in points.windows(2) {
        let [low, high] = [ends[0].quantile, ends[1].quantile];
        let effort = (ends[1].effort - ends[0].effort).max(0.0);
        let prize = if incentive.is_resolved(low, high) { incentive.rise(low, high) } else { 0.0 };
        let mut pool = Pool { low, high, prize, effort, is_level: false };
        while let Some(before) = pools.pop_if(|before| !before.is_weaker_than(&pool)) {
            pool = Pool { is_level: true, ..before.joined(pool) };
        }
        pools.push(pool);
    }
    // Blocks with no rise in the prize have joined their neighbours, unless all are like that.
    pools.retain(|pool| pool.prize > 0.0);
    pools
}

/// Joins the runs of pools along which ability is straight, so that the fit has few pieces.
pub fn thin(pools: &[Pool], incentive: &Incentive) -> Vec<Pool> {
    let centres: Vec<_> = pools.iter().map(|pool| pool.centre(incentive)).collect();
    let is_straight = |first: usize, last: usize| {
        let slope = (pools[last].ability() - pools[first].ability()) / (centres[last] - centres[first]);
        let line = |i: usize| pools[first].ability() + slope * (centres[i] - centres[first]);
        let is_on_line = |i: usize| (line(i) - pools[i].ability()).abs() <= STRAIGHT * pools[i].ability();
        (first + 1..last).all(|i| is_on_line(i) && !pools[i].is_level)
    };
    let mut thinned = Vec::from_iter(pools.first().copied());
    let mut first = 0;
    while first + 1 < pools.len() {
        let last = (first + 2..pools.len()).take_while(|&last| is_straight(first, last)).last().unwrap_or(first + 1);
        thinned.extend(pools[first + 1..last].iter().copied().reduce(Pool::joined));
        thinned.push(pools[last]);
        first = last;
    }
    thinned
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contest::Schedule;
    use crate::contest::examples::assert_close;

    #[test]
    fn a_fall_in_the_slope_is_pooled() {
        // With two players ξ = u, so the slopes are 1, 4, 2 and 5.
        let incentive = Incentive::new(&Schedule::new(2, &[1.0]).unwrap()).unwrap();
        let points = [(0.0, 0.0), (0.25, 0.25), (0.5, 1.25), (0.75, 1.75), (1.0, 3.0)];
        let pools = pools(&points.map(|(quantile, effort)| Point { quantile, effort }), &incentive);
        assert_eq!(pools.len(), 3);
        assert_close(pools[1].ability(), 3.0);
        assert_close(pools[1].centre(&incentive), 0.5);
    }
}
