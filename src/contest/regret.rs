//! Checking a strategy against deviations.
//!
//! The prize for an output is worked out from the rule's levels, the prize vector and the rivals'
//! distribution of outputs. Neither `β = ∫ Q dξ` nor the table of `ξ` is used.

use super::Contest;
use super::rule::Ladder;
use super::schedule::Schedule;
use crate::numeric::binomial::{self, near_rank};
use crate::numeric::interrupt::checkpoint;
use crate::numeric::{arcsine, gauss, largest, linspace, nested, sorted};

/// The expected prize of a player who beats a share `low` of rivals and ties with `high − low`.
fn tied_prize(schedule: &Schedule, low: f64, high: f64) -> f64 {
    let (n, prizes) = (schedule.players(), schedule.prizes());
    if schedule.steps().last().is_none_or(|step| high < near_rank(step.rank, n, -20.0)) {
        return schedule.bottom();
    }
    let spreads = (high.sqrt().asin() - low.sqrt().asin()) * 2.0 * (n as f64).sqrt();
    if spreads > 0.02 {
        // The players in the tie share the prizes that those from `low` up get and those above do not.
        let won_above = |u| binomial::expectation(n, u, |count| schedule.total(count));
        return (won_above(low) - won_above(high)) / (n as f64 * (high - low));
    }
    gauss::mean(if high > low { 3 } else { 1 }, low, high, |u| binomial::expectation(n - 1, u, |ahead| prizes[ahead]))
}

/// What one ladder pays in each band against rivals who play `rivals`.
struct Payout<'a> {
    ladder: &'a Ladder,
    cuts: Vec<f64>,
    pooled: Vec<f64>,
}

impl Contest {
    /// The most that any ability gains by another output.
    pub fn regret(&self) -> f64 {
        self.regret_of(self)
    }

    /// The expected prize for an output under this contest's rule, if rivals play as in `strategy`.
    pub fn offer_against(&self, strategy: &Self) -> impl Fn(f64) -> f64 {
        let schedule = &self.equilibrium.race.schedule;
        let below =
            move |output: f64, inclusive| strategy.equilibrium.share_below(strategy.cost.effort(output), inclusive);
        let payouts: Vec<_> = (self.rule.ladders.iter())
            .map(|ladder| {
                let cuts: Vec<_> = ladder.levels.iter().map(|level| below(level.entry(), false)).chain([1.0]).collect();
                let shares: Vec<_> = ladder.levels.iter().map(|level| level.share).collect();
                let pooled = nested::expected_average(&shares, |first, end| {
                    checkpoint();
                    tied_prize(schedule, cuts[first], cuts[end].max(cuts[first]))
                });
                Payout { ladder, cuts, pooled }
            })
            .collect();
        move |output: f64| {
            checkpoint();
            let paid = payouts.iter().filter_map(|Payout { ladder, cuts, pooled }| {
                let band = ladder.reached(output).checked_sub(1)?;
                let level = ladder.levels[band];
                if !level.ranked {
                    return Some(ladder.weight * pooled[band]);
                }
                let low = if output > level.output { below(output, false) } else { cuts[band] };
                Some(
                    ladder.weight
                        * tied_prize(schedule, low, below(output.max(level.output), true).min(cuts[band + 1]).max(low)),
                )
            });
            paid.sum()
        }
    }

    /// The most that any ability gains under this contest's rule if all play as in `strategy`.
    pub fn regret_of(&self, strategy: &Self) -> f64 {
        let prize = self.offer_against(strategy);
        let offer = |output: f64| (prize(output), self.cost.effort(output));
        let (quantile, quantiles) = (self.abilities().curve(), strategy.probes());
        let played: Vec<_> = quantiles.iter().map(|&u| strategy.output_at_quantile(u)).collect();
        let on_path: Vec<_> = played.iter().map(|&output| offer(output)).collect();
        let off_path: Vec<_> = self.deviations(&played).into_iter().map(offer).collect();
        let gains = quantiles.iter().zip(&on_path).map(|(&u, own)| {
            checkpoint();
            let ability = quantile.value(u);
            largest(on_path.iter().chain(&off_path).map(|other| ability * (other.0 - own.0) - (other.1 - own.1)))
        });
        largest(gains)
    }

    /// Quantiles that cover the support, the ranks where prizes change, and both sides of cuts.
    fn probes(&self) -> Vec<f64> {
        let (segments, mesh) = (self.equilibrium.segments(), self.equilibrium.race.schedule.mesh());
        let cuts = segments.iter().step_by(1 + segments.len() / 300).flat_map(|s| [s.start, s.end * (1.0 - 1e-12)]);
        let near_prizes = mesh.windows(2).step_by(1 + mesh.len() / 100).flat_map(|u| linspace(u[0], u[1], 4));
        // Just above an atom at ability 0, the output 0 ends a mixed strategy but is never played.
        let idle = self.abilities().cdf(0.0);
        let is_played = |u: &f64| idle == 0.0 || !(idle..idle + 1e-9).contains(u);
        sorted(arcsine(0.0, 1.0, 400).chain(cuts).chain(near_prizes).filter(is_played).collect())
    }

    /// Outputs that nobody plays: between played ones, around each level, and beyond the top.
    fn deviations(&self, played: &[f64]) -> Vec<f64> {
        let levels =
            self.rule.ladders.iter().flat_map(|ladder| ladder.levels.iter().step_by(1 + ladder.levels.len() / 300));
        let around = levels.flat_map(|level| [1.0 - 1e-9, 1.0, 1.0 + 1e-9].map(|factor| factor * level.output));
        let between = played.windows(2).flat_map(|pair| [0.5 * (pair[0] + pair[1]), pair[1] * (1.0 + 1e-9)]);
        let most = self.cost.output(self.abilities().support().1 * self.equilibrium.race.schedule.top());
        sorted(linspace(0.0, most, 200).chain([1e-12 * most]).chain(around).chain(between).collect())
    }
}
