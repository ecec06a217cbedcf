//! How each family solves a score that is not concave. Each step may improve the contest or the bound.

use super::super::all_pay::AllPay;
use super::super::family::Family;
use super::super::rank_order::{Catalogue, Ranked};
use super::search::Search;
use super::shape::{Majorant, Shape};
use super::{branch, convex, corridor, starts, steps};

/// Among more players than this, a search over cuts may not finish, so it starts from the all-pay answer.
const CROWD: usize = 256;

/// A family that can solve any score.
pub trait Solvable: Family + Sized {
    /// Finds the best contest and a bound, for a score that is not concave.
    fn solve_any_shape(search: &mut Search<Self>);
}

impl Solvable for AllPay<'_> {
    fn solve_any_shape(search: &mut Search<Self>) {
        if search.shape == Shape::Convex {
            return convex::solve(search, Majorant::of_convex(&search.sampled.curve));
        }
        if let Some(levels) = steps::levels(search) {
            return steps::all_pay::solve(search, &levels);
        }
        starts::climb_from_many(search);
        // Envelopes do badly where most efforts lie in the convex foot of an S, and corners then do well.
        if let Some(majorant) = search.sampled.convex_majorant() {
            convex::solve(search, majorant);
        }
        branch::bound(search, 1.0);
        starts::polish(search);
    }
}

impl<F: Ranked> Solvable for F {
    fn solve_any_shape(search: &mut Search<Self>) {
        let catalogue = search.goal.emphasis.is_even().then(|| Catalogue::whole(search.family)).flatten();
        let is_crowd = F::HAS_PLAIN_LIMITS && search.family.players() > CROWD;
        if let Some(levels) = steps::levels(search).filter(|_| is_crowd || catalogue.is_some()) {
            if is_crowd {
                steps::crowd::solve(search, &levels);
            }
            if let Some(catalogue) = &catalogue {
                steps::rank_order::solve(search, &levels, catalogue);
            }
            return;
        }
        starts::climb_from_many(search);
        match &catalogue {
            Some(catalogue) => corridor::bound(search, catalogue, 1.0),
            None => branch::bound(search, 1.0),
        }
        starts::polish(search);
    }
}
