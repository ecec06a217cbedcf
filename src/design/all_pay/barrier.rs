//! A primal–dual interior-point method on staircases of expected prizes.
//!
//! The optimum for a smooth score mixes a continuum of pooled rules, which adding one rule at a
//! time approaches only slowly. Here the unknowns are the rises `d_i ≥ 0` of the expected prize at
//! the edges of a mesh, and the slack `s_i ≥ 0` of the feasibility inequality at each. All sums
//! run along the mesh, so a Newton step is one backward and one forward sweep.

use std::sync::Arc;

use nalgebra::{Matrix3, Vector3};

use super::super::programme::{Mesh, Precision, Programme, Scores, Stamina, line_search, rate_of_gain};
use crate::contest::{Equilibrium, Race, Staircase};
use crate::numeric::interrupt::checkpoint;
use crate::numeric::{arcsine, largest, mesh_between};
use crate::objective::Emphasis;

/// Positive quantities under a logarithmic barrier, with estimates of their multipliers.
struct Positive {
    values: Vec<f64>,
    duals: Vec<f64>,
    /// The values before the latest climb. One that fell with the barrier is 0 at the optimum.
    before: Vec<f64>,
}

impl Positive {
    fn new(values: Vec<f64>) -> Self {
        Self { before: values.clone(), values, duals: Vec::new() }
    }

    fn begin(&mut self, barrier: f64) {
        self.before.clone_from(&self.values);
        if self.duals.is_empty() {
            self.duals = self.values.iter().map(|value| barrier / value).collect();
        }
    }

    fn vanishes(&self, i: usize) -> bool {
        self.values[i] < 0.5 * self.before[i]
    }

    /// The greatest relative fall along `change`.
    fn fall(&self, change: &[f64]) -> f64 {
        largest(self.values.iter().zip(change).map(|(value, change)| -change / value))
    }

    fn log_rate(&self, change: &[f64], step: f64) -> f64 {
        self.values.iter().zip(change).map(|(value, change)| change / (value + step * change)).sum()
    }

    fn advance(&mut self, change: &[f64], step: f64, barrier: f64) {
        for ((value, dual), change) in self.values.iter_mut().zip(&mut self.duals).zip(change) {
            let newton = (barrier - *dual * change) / *value;
            *value += step * change;
            *dual =
                (*dual + step.min(1.0) * (newton - *dual)).max(0.1 * barrier / *value).min(100.0 * barrier / *value);
        }
    }
}

pub struct Barrier<'a> {
    race: &'a Arc<Race>,
    edges: Vec<f64>,
    masses: Vec<f64>,
    /// The ability at the start of each cell, which is what a rise there adds to effort.
    prices: Vec<f64>,
    rises: Positive,
    slacks: Positive,
    efforts: Vec<f64>,
}

fn running_sum(terms: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, term| {
        *sum += term;
        Some(*sum)
    };
    terms.scan(0.0, add).collect()
}

/// The prize that these rises pay to the quantiles above each edge.
fn paid_above(edges: &[f64], rises: &[f64]) -> Vec<f64> {
    let prizes = running_sum(rises.iter().copied());
    let mut paid = running_sum((0..rises.len()).rev().map(|i| (edges[i + 1] - edges[i]) * prizes[i]));
    paid.reverse();
    paid
}

fn edges(race: &Race, mesh: &Mesh) -> Vec<f64> {
    // A budget among many players is fought for in the top few quantiles.
    let (span, n) = (1.0 - mesh.floor, race.schedule.players() as f64);
    let ratio = 1.0 - (20.0 / mesh.cells as f64).clamp(0.03, 0.3);
    let top =
        std::iter::successors(Some(0.05 * span), |s| Some(s * ratio)).take_while(|s| s * n > 0.02).map(|s| 1.0 - s);
    // Where the density vanishes, ability is far higher just above quantile 0 than at it.
    let bottom = (0..40).map(|k| 1e-9 * 1.4f64.powi(k)).filter(|_| mesh.floor == 0.0 && mesh.cells > 200);
    let corners = mesh_between(mesh.floor, 1.0, race.abilities.corners(mesh.cells / 2 + mesh.focus.len()));
    let mut edges = mesh_between(
        mesh.floor,
        1.0,
        arcsine(mesh.floor, 1.0, mesh.cells).chain(top).chain(bottom).chain(mesh.focus.iter().copied()),
    );
    // Cells that are thin beside their neighbours add nothing but rounding error.
    let apart = |a: f64, b: f64| (a - b).abs() > (1e-6 * (1.0 - a)).min(1e-3 * a) + 1e-14;
    edges.dedup_by(|next, kept| !apart(*kept, *next));
    edges.retain(|&u| {
        corners[corners.partition_point(|&c| c < u).saturating_sub(1)..].iter().take(2).all(|&c| apart(c, u))
    });
    mesh_between(mesh.floor, 1.0, edges.into_iter().chain(corners))
}

impl<'a> Barrier<'a> {
    pub fn new(race: &'a Arc<Race>, emphasis: &Emphasis, mesh: &Mesh, start: Option<&Equilibrium>) -> Self {
        let edges = edges(race, mesh);
        let cells = edges.len() - 1;
        let frontier: Vec<_> = edges[..cells].iter().map(|&u| race.frontier(u)).collect();
        // Equal spending on each rise, scaled to half of what is feasible, is well inside.
        let mut rises: Vec<_> =
            edges[..cells].iter().map(|u| 1.0 / (1.0 - u + 1.0 / race.schedule.players() as f64)).collect();
        let used = largest(paid_above(&edges, &rises).iter().zip(&frontier).map(|(paid, most)| paid / most));
        let inside = if start.is_some() { 0.01 } else { 1.0 };
        let mut below = 0.0f64;
        for (rise, u) in rises.iter_mut().zip(edges.windows(2)) {
            let prize = start.map_or(0.0, |start| start.mean_prize(u[0], u[1])).max(below);
            *rise = inside * 0.5 * *rise / used + (1.0 - inside) * (prize - below);
            below = prize;
        }
        let slacks = paid_above(&edges, &rises)
            .iter()
            .zip(&frontier)
            .map(|(paid, most)| (most - paid).max(1e-6 * most))
            .collect();
        let prices: Vec<_> = edges[..cells].iter().map(|&u| race.abilities.curve().value(u)).collect();
        let efforts = running_sum(prices.iter().zip(&rises).map(|(price, rise)| price * rise));
        let masses = edges.windows(2).map(|u| emphasis.mass(u[0], u[1])).collect();
        Self { race, edges, masses, prices, rises: Positive::new(rises), slacks: Positive::new(slacks), efforts }
    }

    /// Newton's change in the rises, by a Riccati recursion.
    ///
    /// The state is the change in expected prize, the change in effort, and the running sum of the
    /// feasibility multipliers. Each cell maximises over its multiplier and minimises over its rise.
    fn newton(&self, scores: &dyn Scores, barrier: f64) -> Vec<f64> {
        let (mut quadratic, mut linear) = (Matrix3::<f64>::zeros(), Vector3::<f64>::zeros());
        let mut feedback = Vec::with_capacity(self.prices.len());
        for i in (0..self.prices.len()).rev() {
            let (slope, curvature) = scores.derivatives(i, self.efforts[i]);
            quadratic[(1, 1)] += self.masses[i] * (-curvature).max(0.0);
            linear[1] -= self.masses[i] * slope;
            quadratic[(0, 2)] += self.edges[i + 1] - self.edges[i];
            quadratic[(2, 0)] = quadratic[(0, 2)];
            let (column, dual) = (quadratic.column(2).into_owned(), self.slacks.duals[i]);
            let pivot = self.slacks.values[i] / dual + (-column[2]).max(0.0);
            let multiplier = (column / pivot, (linear[2] + barrier / dual) / pivot);
            quadratic += column * multiplier.0.transpose();
            linear += column * multiplier.1;
            let (push, rise) = (Vector3::new(1.0, self.prices[i], 0.0), self.rises.values[i]);
            let column = quadratic * push;
            let pivot = self.rises.duals[i] / rise + push.dot(&column).max(0.0);
            let change = (-column / pivot, (barrier / rise - push.dot(&linear)) / pivot);
            quadratic += column * change.0.transpose();
            linear += column * change.1;
            feedback.push((push, change, multiplier));
        }
        let mut state = Vector3::zeros();
        let forward = feedback.into_iter().rev().map(|(push, change, multiplier)| {
            let change = change.0.dot(&state) + change.1;
            state += push * change;
            state[2] += multiplier.0.dot(&state) + multiplier.1;
            change
        });
        forward.collect()
    }

    /// The staircase as it stands, or with vanishing rises and slacks set to 0.
    fn staircase(&self, tidy: bool) -> Staircase {
        let cells = self.prices.len();
        let kept: Vec<_> = (0..cells).filter(|&i| !(tidy && self.rises.vanishes(i))).collect();
        let next = |k: usize| kept.get(k + 1).copied().unwrap_or(cells);
        Staircase {
            starts: kept.iter().map(|&i| self.edges[i]).collect(),
            slack: kept
                .iter()
                .map(|&i| if tidy && self.slacks.vanishes(i) { 0.0 } else { self.slacks.values[i] })
                .collect(),
            flat: kept.iter().enumerate().map(|(k, &i)| next(k) > i + 1).collect(),
        }
    }
}

impl Programme<Equilibrium> for Barrier<'_> {
    fn edges(&self) -> &[f64] {
        &self.edges
    }

    fn masses(&self) -> &[f64] {
        &self.masses
    }

    fn efforts(&self) -> &[f64] {
        &self.efforts
    }

    fn climb(&mut self, scores: &dyn Scores, precision: Precision) -> Stamina {
        let barrier = precision.aim / (2 * self.prices.len()) as f64;
        self.rises.begin(barrier);
        self.slacks.begin(barrier);
        for _ in 0..60 {
            checkpoint();
            let rises = self.newton(scores, barrier);
            let slacks: Vec<_> = paid_above(&self.edges, &rises).into_iter().map(|paid| -paid).collect();
            let efforts = running_sum(self.prices.iter().zip(&rises).map(|(price, rise)| price * rise));
            let rate = |step: f64| {
                let walls = self.rises.log_rate(&rises, step) + self.slacks.log_rate(&slacks, step);
                rate_of_gain(scores, &self.masses, &self.efforts, &efforts, step) + barrier * walls
            };
            let promise = rate(0.0);
            if !(promise > 0.0 && promise.is_finite()) {
                break;
            }
            let step =
                line_search(rate, promise, (0.99 / self.rises.fall(&rises).max(self.slacks.fall(&slacks))).min(64.0));
            self.rises.advance(&rises, step, barrier);
            self.slacks.advance(&slacks, step, barrier);
            self.efforts = running_sum(self.prices.iter().zip(&self.rises.values).map(|(price, rise)| price * rise));
            if promise < 0.01 * precision.aim {
                break;
            }
        }
        Stamina::Fresh
    }

    fn choices(&self) -> Vec<Equilibrium> {
        [true, false].map(|tidy| Equilibrium::new(self.race.clone(), self.staircase(tidy).plan(self.race))).to_vec()
    }
}
