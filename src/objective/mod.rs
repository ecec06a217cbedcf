//! What a designer gets from an equilibrium.

mod emphasis;

use crate::contest::{Contest, Cost, Equilibrium};
use crate::distribution::Distribution;
use crate::error::{Result, check_amount, check_finite, refuse, show};
use crate::numeric::binomial;
use crate::numeric::curve::Curve;
use crate::numeric::integrate::integral;
use crate::numeric::sample::{self, Function, Names};
pub use emphasis::Emphasis;

/// The designer's goal.
#[derive(Clone)]
pub enum Objective {
    /// The sum of all outputs.
    Total,
    /// A function of the number of outputs that reach a threshold.
    Binary {
        /// The paper's `B`.
        threshold: f64,
        /// The paper's `ρ`, for 0 to `n` successes; the count itself if absent.
        utility: Option<Vec<f64>>,
    },
    /// Output counts only between two thresholds.
    Linear {
        /// The paper's `B_L`.
        low: f64,
        /// The paper's `B_H`, which may be infinite.
        high: f64,
    },
    /// The sum of a non-decreasing function of each output.
    Score(Function),
    /// The sum of this many of the highest outputs.
    Top(usize),
}

/// What an objective is worth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Worth {
    /// The expected utility from all players.
    pub value: f64,
    /// The figure per player.
    pub mean_score: f64,
}

impl Objective {
    /// Checks all that can be checked without the number of players.
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Binary { threshold, utility } => {
                check_amount("threshold", *threshold)?;
                let utility = utility.as_deref().unwrap_or_default();
                check_finite("utility", utility)?;
                if let Some(k) = (1..utility.len()).find(|&k| utility[k] < utility[k - 1]) {
                    refuse!(
                        "utility falls from {} to {} at {k} successes; it must be non-decreasing",
                        show(utility[k - 1]),
                        show(utility[k])
                    );
                }
            }
            Self::Linear { low, high } => {
                check_amount("low", *low)?;
                if high.is_nan() || high < low {
                    refuse!("low is {} and high is {}; high must be at least low", show(*low), show(*high));
                }
            }
            Self::Top(0) => refuse!("k is 0; at least 1 output must count"),
            _ => {}
        }
        Ok(())
    }

    /// Checks the objective for `n` players.
    pub fn check_for(&self, n: usize) -> Result<()> {
        self.check()?;
        match self {
            Self::Binary { utility: Some(utility), .. } if utility.len() != n + 1 => {
                refuse!("utility has {} values but n is {n}; it needs {}, for 0 to {n} successes", utility.len(), n + 1)
            }
            Self::Top(k) if *k > n => refuse!("k is {k} but n is {n}; no more than n outputs can count"),
            _ => Ok(()),
        }
    }

    /// What a contest is worth.
    pub fn worth(&self, contest: &Contest) -> Result<Worth> {
        let equilibrium = &contest.equilibrium;
        let goal = Goal::new(self, contest.abilities(), equilibrium.players(), &contest.cost, equilibrium.top())?;
        Ok(goal.worth(goal.gain(equilibrium)))
    }
}

/// An objective made ready for `n` players, a cost and a range of effort.
///
/// Every objective is a rising function of one *gain*, `∫ ω(u) · score(β(u)) du`.
pub struct Goal<'a> {
    /// The objective.
    pub objective: &'a Objective,
    /// The cost of output.
    pub cost: &'a Cost,
    /// The weight on each quantile.
    pub emphasis: Emphasis,
    n: usize,
    top_effort: f64,
    /// How often to halve the greatest effort to get below that of a typical player.
    halvings: i32,
    table: Option<Curve>,
}

impl<'a> Goal<'a> {
    /// Samples a caller's score, over the outputs that efforts up to `top_effort` buy.
    pub fn new(
        objective: &'a Objective,
        abilities: &Distribution,
        n: usize,
        cost: &'a Cost,
        top_effort: f64,
    ) -> Result<Self> {
        objective.check_for(n)?;
        cost.check_reach(top_effort)?;
        let emphasis = if let Objective::Top(k) = objective { Emphasis::top(*k, n) } else { Emphasis::even() };
        let halvings = 2 + ((abilities.support().1 / abilities.curve().value(0.5)).log2() as i32).clamp(0, 40);
        let table = match objective {
            Objective::Score(function) => {
                let seeds = sample::halving(cost.output(top_effort).max(1e-250), halvings);
                Some(sample::sample(&**function, &seeds, Names { function: "the score", argument: "output" })?)
            }
            _ => None,
        };
        Ok(Self { objective, cost, emphasis, n, top_effort, halvings, table })
    }

    /// What one player's effort adds to the gain.
    fn score(&self, effort: f64) -> f64 {
        let output = self.cost.output(effort);
        match (self.objective, &self.table) {
            (Objective::Linear { low, high }, _) => output.clamp(*low, *high) - low,
            (_, Some(table)) => table.value(output),
            _ => output,
        }
    }

    /// The rounding error in the score of an effort.
    fn noise(&self, effort: f64) -> f64 {
        let output = self.cost.output(effort);
        let size = self.table.as_ref().map_or(output, |table| table.ends()[table.locate(output)][1].abs());
        4.0 * f64::EPSILON * size
    }

    /// The score as a curve in effort.
    pub fn score_curve(&self) -> Result<Curve> {
        if let Some(table) = self.table.as_ref().filter(|_| self.cost.is_linear()) {
            return Ok(table.pieces().clone().into());
        }
        let score = |efforts: &[f64]| Ok(efforts.iter().map(|&effort| self.score(effort)).collect());
        sample::sample(
            &score,
            &sample::halving(self.top_effort, self.halvings),
            Names { function: "the score", argument: "effort" },
        )
    }

    /// The gain in an equilibrium.
    pub fn gain(&self, equilibrium: &Equilibrium) -> f64 {
        let reaching = |output| equilibrium.first_reaching(self.cost.effort(output)).map_or(1.0, |found| found.1);
        match *self.objective {
            Objective::Binary { threshold, .. } => 1.0 - reaching(threshold),
            Objective::Linear { low, high } => {
                let (from, to) = (reaching(low), reaching(high));
                let between = if self.cost.is_linear() {
                    equilibrium.area(from, to) - low * (to - from)
                } else {
                    self.integrate(equilibrium, from, to)
                };
                between.max(0.0) + if to < 1.0 { (high - low) * (1.0 - to) } else { 0.0 }
            }
            Objective::Total if self.cost.is_linear() => equilibrium.area(0.0, 1.0),
            _ => self.integrate(equilibrium, 0.0, 1.0),
        }
    }

    fn integrate(&self, equilibrium: &Equilibrium, low: f64, high: f64) -> f64 {
        equilibrium.sum_over(low, high, |segment, from, to| {
            if segment.effort[0] == segment.effort[1] {
                return self.emphasis.mass(from, to) * self.score(segment.effort[0]);
            }
            let stretches = equilibrium.smooth_stretches(from, to, self.emphasis.breaks());
            integral(&stretches, self.noise(segment.effort[1]), |nodes| {
                nodes.map(|u| self.emphasis.at(u) * self.score(equilibrium.effort_in(segment, u)))
            })
        })
    }

    /// What a gain is worth.
    pub fn worth(&self, gain: f64) -> Worth {
        let value = self.n as f64 * gain;
        match self.objective {
            Objective::Binary { utility: Some(utility), .. } => {
                Worth { value: binomial::expectation(self.n, 1.0 - gain, |k| utility[k]), mean_score: gain }
            }
            Objective::Linear { low, .. } => Worth { value, mean_score: gain + low },
            Objective::Top(k) => Worth { value, mean_score: value / *k as f64 },
            _ => Worth { value, mean_score: gain },
        }
    }
}
