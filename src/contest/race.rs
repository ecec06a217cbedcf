//! The contest in which everyone is ranked: the curves from which every equilibrium is cut.

use std::sync::{Arc, OnceLock};

use super::schedule::{Schedule, Step};
use crate::distribution::Distribution;
use crate::numeric::curve::Curve;
use crate::numeric::integrate::cumulative;
use crate::numeric::{largest, mesh_between};

/// Curves keep their relative accuracy down to this fraction of their scale.
const FLOOR: f64 = 1e-40;

/// The expected prize `ξ(u)` of a player at quantile `u` when all are ranked by ability.
pub fn expected_prize(schedule: &Schedule) -> Curve {
    let seeds = mesh_between(0.0, 1.0, schedule.mesh());
    let floor = FLOOR * (schedule.top() - schedule.bottom());
    cumulative(&seeds, schedule.bottom(), floor, |nodes| (nodes.map(|u| schedule.density(u)), 0.0))
}

/// Abilities and prizes, with the effort `β(u) = ∫ Q dξ` of the contest that ranks everyone.
#[derive(Debug)]
pub struct Race {
    /// The players' abilities.
    pub abilities: Arc<Distribution>,
    /// The prizes by rank.
    pub schedule: Schedule,
    /// Equilibrium effort by quantile. Effort is the cost of the output.
    pub effort: Curve,
    prize: OnceLock<Curve>,
}

impl Race {
    /// Integrates the effort on panels that follow both the order statistics and `Q`.
    pub fn new(abilities: Arc<Distribution>, schedule: Schedule) -> Self {
        let (mesh, quantile) = (schedule.mesh(), abilities.curve());
        let active = mesh.first().zip(mesh.last()).map_or(0.0..0.0, |(&low, &high)| low..high);
        let breaks = quantile.breaks();
        let inside =
            &breaks[breaks.partition_point(|&u| u < active.start)..breaks.partition_point(|&u| u < active.end)];
        let idle = abilities.cdf(0.0);
        let seeds = mesh_between(0.0, 1.0, mesh.iter().chain(inside).copied().chain([idle]));
        let floor = FLOOR * (schedule.top() - schedule.bottom()) * quantile.value(0.5 + 0.5 * idle);
        let effort = cumulative(&seeds, 0.0, floor, |nodes| {
            if !active.contains(&nodes[0]) {
                // Players of some ability outdo those of none, even if by less than a float can hold.
                let outdoes = idle > 0.0 && nodes[0] >= idle.max(active.end);
                return (nodes.map(|_| if outdoes { floor } else { 0.0 }), 0.0);
            }
            let (piece, density) = (quantile.locate(nodes[0]), nodes.map(|u| schedule.density(u)));
            let noise = 4.0 * f64::EPSILON * quantile.ends()[piece][1] * largest(density);
            (std::array::from_fn(|i| quantile.value_in(piece, nodes[i]) * density[i]), noise)
        });
        Self { abilities, schedule, effort, prize: OnceLock::new() }
    }

    /// The expected prize by quantile.
    pub fn prize_curve(&self) -> &Curve {
        self.prize.get_or_init(|| expected_prize(&self.schedule))
    }

    /// The expected prize at quantile `u`.
    pub fn prize(&self, u: f64) -> f64 {
        self.pooled_prize(u, u)
    }

    /// The expected prize in a pool of the quantiles from `low` to `high`.
    pub fn pooled_prize(&self, low: f64, high: f64) -> f64 {
        let (n, bottom) = (self.schedule.players() as f64, self.schedule.bottom());
        match *self.schedule.steps() {
            [] => bottom,
            [Step { rank: 1, size }] => {
                // (highⁿ − lowⁿ) / (n · (high − low)), in a form that does not cancel.
                let width = (high - low) / high;
                let pooling = if width > 0.0 { -(n * (-width).ln_1p()).exp_m1() / (n * width) } else { 1.0 };
                bottom + size * high.powf(n - 1.0) * pooling
            }
            _ => self.prize_curve().mean(low, high),
        }
    }

    /// The most that the quantiles above `u` can win on average: `∫ᵤ¹ ξ`.
    pub fn frontier(&self, u: f64) -> f64 {
        (1.0 - u) * self.pooled_prize(u, 1.0)
    }
}
