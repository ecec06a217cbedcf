//! Any non-decreasing score: its shape decides how it is solved and what is proven.

mod branch;
mod concave;
mod dual_bound;
mod envelope;
mod refine;
mod search;
mod shape;
mod starts;

use std::rc::Rc;

use super::family::{Family, Found, Solution};
use super::{binary, linear};
use crate::Result;
use crate::distribution::Distribution;
use crate::objective::Goal;
use envelope::Envelope;
use search::Search;
use shape::{Sampled, Shape};

/// The most climbs from different starts, and the most splits of the bound.
const CLIMBS: usize = 40;
const SPLITS: usize = 60;
/// The most jumps of a score that get a start of their own.
const JUMPS: usize = 100;

/// Maximises the goal's gain, unless the contest with the most effort is as good as any.
pub fn solve<F: Family>(
    family: &F,
    goal: &Goal,
    abilities: &Distribution,
    tol: f64,
) -> Result<Option<Solution<F::Choice>>> {
    let sampled = Sampled::new(goal.score_curve()?);
    let shape = sampled.shape();
    let gain = |choice: &F::Choice| goal.gain(&family.equilibrium(choice));

    // Some shapes are other objectives in disguise, up to a constant and a factor.
    let (least, most) = sampled.curve.range();
    let rescaled = |solution: Option<Solution<_>>, factor: f64| {
        solution.map(|Solution { choice, bound }| Solution { choice, bound: bound.map(|bound| least + factor * bound) })
    };
    match shape {
        Shape::Constant | Shape::Ramp { low: 0.0, high: f64::INFINITY, .. } => return Ok(None),
        Shape::Step { at } if goal.emphasis.is_even() => return Ok(rescaled(binary::solve(family, at), most - least)),
        Shape::Ramp { low, high, slope } if goal.emphasis.is_even() => {
            return Ok(rescaled(linear::solve(family, low, high, tol), slope));
        }
        // A convex function is greatest at a corner.
        Shape::Convex => {
            if let Some(corner) = family.best_corner(&gain) {
                return Ok(Some(Solution { choice: corner.choice, bound: None }));
            }
        }
        _ => {}
    }

    let needs_smoothing = shape != Shape::Concave || sampled.has_kinks();
    let exact = [Rc::new(Envelope::exact(&sampled))];
    let first = family.most_effort();
    let best = Found { value: gain(&first), choice: first };
    let mut search = Search { family, goal, abilities, sampled: &sampled, exact, shape, needs_smoothing, tol, best };
    let bound = if shape == Shape::Concave {
        starts::set_scale(&mut search);
        concave::solve(&mut search, needs_smoothing)
    } else {
        solve_any_shape(&mut search)
    };
    Ok(Some(Solution { choice: search.best.choice, bound: Some(bound) }))
}

/// Climbs from many starts, bounds by branching, and polishes the best contest. Returns the bound.
fn solve_any_shape<F: Family>(search: &mut Search<F>) -> f64 {
    let work_per_climb = search.family.tactics().work_per_climb;
    starts::aim_at_jumps(search, (JUMPS / work_per_climb).max(2));
    starts::climb_from_many(search, (CLIMBS / work_per_climb).max(2));
    let bound = branch::bound(search, SPLITS / work_per_climb);
    starts::polish(search);
    bound
}
