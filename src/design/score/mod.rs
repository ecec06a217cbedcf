//! Any non-decreasing score: its shape decides how it is solved and what is proven.

mod branch;
mod concave;
mod envelope;
mod search;
mod shape;
mod starts;

use std::rc::Rc;

use super::family::{Family, Found, Solution};
use super::weight::Weight;
use super::{Problem, binary, linear};
use crate::Result;
use crate::objective::Goal;
use envelope::Envelope;
use search::Search;
use shape::{Sampled, Shape};

/// The most climbs from different starts, and the most splits of the bound.
const CLIMBS: usize = 40;
const SPLITS: usize = 60;
/// The most jumps of a score that get a start of their own.
const JUMPS: usize = 100;
/// Above this many players, a rank-order climb is slow, and fewer are made.
const MANY_PLAYERS: usize = 40;

/// Maximises the goal's gain, unless no contest changes it.
pub fn solve<F: Family>(family: &F, goal: &Goal, problem: &Problem) -> Result<Option<Solution<F::Choice>>> {
    let sampled = Sampled::new(goal.score_curve()?);
    let (shape, (least, most)) = (sampled.shape(), sampled.curve.range());
    let rescale =
        |factor: f64| move |s: Solution<_>| Solution { bound: s.bound.map(|bound| least + factor * bound), ..s };
    let gain = |choice: &F::Choice| goal.gain(&family.equilibrium(choice));
    let total = || family.best(&Weight::between(&goal.emphasis, 0.0, 1.0)).choice;
    match shape {
        Shape::Constant => return Ok(None),
        Shape::Ramp { low: 0.0, high: f64::INFINITY, .. } => {
            return Ok(Some(Solution { choice: total(), bound: None }));
        }
        Shape::Step { at } if goal.emphasis.is_even() => {
            return Ok(binary::solve(family, at).map(rescale(most - least)));
        }
        Shape::Ramp { low, high, slope } if goal.emphasis.is_even() => {
            return Ok(linear::solve(family, low, high, problem.tol).map(rescale(slope)));
        }
        // A convex function is greatest at a corner.
        Shape::Convex => {
            if let Some(corner) = family.best_corner(&gain) {
                return Ok(Some(Solution { choice: corner.choice, bound: None }));
            }
        }
        _ => {}
    }
    let choice = total();
    let mut search = Search {
        family,
        goal,
        abilities: &problem.abilities,
        sampled: &sampled,
        exact: [Rc::new(Envelope::exact(&sampled))],
        smoothing: shape != Shape::Concave || sampled.has_kinks(),
        concave: shape == Shape::Concave,
        tol: problem.tol,
        best: Found { value: gain(&choice), choice },
    };
    let bound = if shape == Shape::Concave {
        let few = problem.n <= 2 * MANY_PLAYERS;
        // The total-output contest sets the scale, unless among many players it is far off.
        for u in starts::targets(&search, problem.n, 4).into_iter().filter(|_| !few) {
            search.offer(family.ceiling(u).choice);
        }
        concave::solve(&mut search, few)
    } else {
        let thrift = if F::HAS_RESERVE { 1 } else { problem.n.div_ceil(MANY_PLAYERS) };
        starts::aim_at_jumps(&mut search, (JUMPS / thrift).max(2));
        starts::explore(&mut search, problem.n, (CLIMBS / thrift).max(2));
        let bound = branch::bound(&mut search, SPLITS / thrift);
        starts::polish(&mut search);
        bound
    };
    Ok(Some(Solution { choice: search.best.choice, bound: Some(bound) }))
}
