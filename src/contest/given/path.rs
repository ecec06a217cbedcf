//! Following the cuts from an even spread over the levels, as a subsidy for rare levels fades.
//!
//! A large subsidy leaves one solution. Where a rule has several equilibria, the one at the end of
//! this path is chosen.

use super::balance::Market;
use super::newton::{Approximation, Cuts, Newton, Steering};
use crate::numeric::tolerance::{NEGLIGIBLE, TIE};

/// The first slack of each level, in top prizes. It outweighs any difference between levels.
const FIRST_SLACK: f64 = 10.0;
/// The last subsidy, in top prizes. Against a slack that breaks a tie, a width is then lost in rounding.
const LAST_SUBSIDY: f64 = 1e-26;
/// The subsidy is multiplied by the first of these, then by as little as the second while that goes
/// well, and by up to the third while it does not.
const FIRST_FADING: f64 = 0.2;
const FASTEST_FADING: f64 = 0.02;
const SLOWEST_FADING: f64 = 0.6;
/// Settling goes well in this many steps, and has failed after this many.
const FEW_STEPS: usize = 3;
const MANY_STEPS: usize = 25;
/// The most steps in search of a distant solution, and the most on one path.
const SEARCH_STEPS: usize = 200;
const MAX_STEPS: usize = 2000;
/// Uniform abilities with evenly spaced levels can leave the cuts nearly free to slide together, and
/// Newton's method then throws them far. These dampings hold them, and are tried in turn.
const DAMPINGS: [f64; 5] = [1e-6, 1e-4, 1e-7, 1e-5, 1e-8];
/// With more levels than this, a lost path has taken many seconds, and is not begun again.
const FEW_LEVELS: usize = 2000;

/// The quantile from which each level is played, if it is.
pub fn starts(market: &Market) -> Vec<Option<f64>> {
    let cuts = best_of_paths(market);
    let points = market.balances(&cuts.positions).points;
    let quantile = market.race.abilities.curve();
    let start = |level: usize| {
        let is_played = level == 0 || cuts.widths[level] * market.steepest_prize() > cuts.slacks[level];
        let u = points[level].quantile;
        // Far in a tail, the nearest float may belong to a much weaker player.
        let is_short = level > 0 && quantile.value(u) < points[level].ability * (1.0 - TIE);
        is_played.then(|| if is_short { u.next_up().min(1.0) } else { u })
    };
    (0..cuts.widths.len()).map(start).collect()
}

/// Follows the path, and again with more damping for as long as its end is inexact.
fn best_of_paths(market: &Market) -> Cuts {
    let mut best = follow(market, 0.0);
    for damping in DAMPINGS {
        if best.error > NEGLIGIBLE * market.race.schedule.top() && market.menu.efforts.len() <= FEW_LEVELS {
            best = std::cmp::min_by(best, follow(market, damping), |a, b| a.error.total_cmp(&b.error));
        }
    }
    best.cuts
}

fn follow(market: &Market, damping: f64) -> Approximation {
    let top_prize = market.race.schedule.top();
    let mut newton = Newton::new(market, damping);
    let even = Cuts::even(market.menu.efforts.len(), market.graph.length(), FIRST_SLACK * top_prize);
    let mut subsidy = even.widths[0] * even.slacks[0];
    let (mut cuts, _) = newton.settle(&even, subsidy, Steering::Free, SEARCH_STEPS);

    let mut fading = FIRST_FADING;
    while subsidy > LAST_SUBSIDY * top_prize && newton.steps < MAX_STEPS {
        let steps_before = newton.steps;
        let (next, has_settled) = newton.settle(&cuts, fading * subsidy, Steering::Free, MANY_STEPS);
        if has_settled {
            cuts = next;
            subsidy *= fading;
            if newton.steps - steps_before <= FEW_STEPS {
                fading = (fading * fading).max(FASTEST_FADING);
            }
        } else if fading < SLOWEST_FADING {
            fading = fading.sqrt();
        } else {
            // The path turns back here, so go where the players would.
            subsidy *= fading;
            (cuts, _) = newton.settle(&cuts, subsidy, Steering::WithThePull, SEARCH_STEPS);
        }
    }

    // Each further step doubles the digits.
    let cuts = (0..FEW_STEPS).fold(cuts, |cuts, _| newton.settle(&cuts, subsidy, Steering::Free, 1).0);
    let end = newton.judged(cuts, subsidy);
    // Only the end has its ties broken. But a path that is lost there may have passed a good answer.
    let is_lost = end.error.is_nan() || end.error > NEGLIGIBLE * top_prize;
    newton.best.filter(|_| is_lost).unwrap_or(end)
}
