//! What the players get, and what the designer pays, in all.

use super::{Equilibrium, Segment};
use crate::numeric::integrate::integral;

impl Equilibrium {
    /// The expected prizes of all players together.
    pub fn payout(&self) -> f64 {
        self.players() as f64 * self.mean_prize(0.0, 1.0)
    }

    /// The expected payoffs of all players together: `n · ∫ (Q·ξ − β) du`.
    pub fn surplus(&self) -> f64 {
        let enjoyed = self.sum_over(0.0, 1.0, |segment, from, to| self.enjoyed(segment, from, to));
        self.players() as f64 * (enjoyed - self.area(0.0, 1.0)).max(0.0)
    }

    /// `∫ Q·ξ` over some quantiles of one segment.
    fn enjoyed(&self, segment: &Segment, from: f64, to: f64) -> f64 {
        let quantile = self.race.abilities.curve();
        let from_pooling = segment.pooled_prize * quantile.area(from, to);
        if segment.ranked == 0.0 {
            return from_pooling;
        }
        let stretches = self.smooth_stretches(from, to, quantile.breaks());
        let on_stretch = |ends: &[f64]| {
            let piece = quantile.locate(ends[0]);
            let noise = 4.0 * f64::EPSILON * quantile.ends()[piece][1] * self.race.schedule.top();
            integral(ends, noise, |points| points.map(|u| quantile.value_in(piece, u) * self.race.prize(u)))
        };
        from_pooling + segment.ranked * stretches.windows(2).map(on_stretch).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use crate::contest::examples::{assert_close, uniform_race};
    use crate::contest::{Band, Equilibrium, Plan};

    #[test]
    fn players_keep_the_gap_between_the_two_highest_abilities() {
        let ranking = Equilibrium::new(uniform_race(1000), Plan::rank_everyone());
        assert_close(ranking.surplus(), 1.0 / 1001.0);
        assert_close(ranking.payout(), 1.0);
    }

    #[test]
    fn a_reserve_keeps_the_prize_when_nobody_enters() {
        // Each of the upper half expects ¾, and gains that times her ability above ½.
        let pooling = Equilibrium::new(uniform_race(2), Plan::single(vec![Band::new(0.5, false)]));
        assert_close(pooling.payout(), 0.75);
        assert_close(pooling.surplus(), 2.0 * 0.75 * 0.125);
    }
}
