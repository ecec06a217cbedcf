//! The figures by which a fit to samples is checked: the mean, and the total output under one
//! prize, which is the expected second-highest ability.

use crate::numeric::gauss;

/// The numbers of players. One player stands for the mean.
const PLAYERS: [i32; 7] = [1, 2, 3, 5, 10, 25, 50];
/// Over less probability than this, each weight is so nearly straight that two nodes are enough.
const NARROW: f64 = 0.002;

/// One number for each figure.
pub type Figures = [f64; PLAYERS.len()];

/// How a range of quantiles enters each figure.
pub struct Influence {
    /// The chance that the figure's order statistic falls in the range.
    pub chance: Figures,
    /// Its expected quantile if it does.
    pub centre: Figures,
}

impl Influence {
    pub fn of([low, high]: [f64; 2]) -> Self {
        let nodes = if high - low < NARROW { 2 } else { gauss::MAX_NODES };
        let mut influence = Self { chance: Figures::default(), centre: [low; PLAYERS.len()] };
        for (figure, n) in PLAYERS.into_iter().enumerate() {
            let mut moment = 0.0;
            for (u, weight) in gauss::rule(nodes, low, high) {
                let chance = weight * density(n, u);
                influence.chance[figure] += chance;
                moment += chance * (u - low);
            }
            if influence.chance[figure] > 0.0 {
                influence.centre[figure] += moment / influence.chance[figure];
            }
        }
        influence
    }
}

/// The density of the quantile of the second highest of `n` players, or of a lone player.
fn density(n: i32, u: f64) -> f64 {
    if n == 1 { 1.0 } else { f64::from(n * (n - 1)) * u.powi(n - 2) * (1.0 - u) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn uniform_abilities_give_the_closed_form() {
        let whole = Influence::of([0.0, 1.0]);
        for (figure, n) in PLAYERS.into_iter().enumerate().skip(1) {
            assert!((whole.chance[figure] - 1.0).abs() < 1e-7);
            assert!((whole.centre[figure] - f64::from(n - 1) / f64::from(n + 1)).abs() < 1e-7);
        }
    }
}
