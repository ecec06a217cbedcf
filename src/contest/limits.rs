//! What the designer may spend.

use crate::error::{MAX_PLAYERS, Result, check_amount, check_scale, refuse};

/// Checks the number of players.
pub fn check_players(n: usize) -> Result<()> {
    if !(1..=MAX_PLAYERS).contains(&n) {
        refuse!("n is {n}; the number of players must be from 1 to the limit of {MAX_PLAYERS}");
    }
    Ok(())
}

/// Limits on the prizes of one round. One of the two may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// The most that all prizes may sum to: the paper's unit-sum limit.
    pub budget: f64,
    /// The most that one player may get: the paper's unit-range limit.
    pub max_prize: f64,
}

impl Limits {
    /// With neither limit, the budget is 1.
    pub fn new(budget: Option<f64>, max_prize: Option<f64>) -> Result<Self> {
        let budget = budget.or(max_prize.is_none().then_some(1.0));
        let limits = Self { budget: budget.unwrap_or(f64::INFINITY), max_prize: max_prize.unwrap_or(f64::INFINITY) };
        for (name, limit, other) in [("budget", budget, limits.max_prize), ("max_prize", max_prize, limits.budget)] {
            if let Some(limit) = limit.filter(|&limit| !(limit == f64::INFINITY && other.is_finite())) {
                check_amount(name, limit)?;
                check_scale(name, limit)?;
            }
        }
        Ok(limits)
    }

    /// The largest prize that each of `count` winners can have.
    pub fn each_of(&self, count: usize) -> f64 {
        self.max_prize.min(self.budget / count as f64)
    }
}
