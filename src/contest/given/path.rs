//! Following the cuts from an even spread over the levels, as a subsidy for rare levels fades.
//!
//! A large subsidy leaves one solution. Where a rule has several equilibria, the one at the end of
//! this path is chosen.

use super::balance::Market;
use super::newton::{Cuts, Newton, Steering};
use crate::numeric::tolerance::TIE;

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
/// The most steps in search of a distant solution, and the most in all.
const SEARCH_STEPS: usize = 200;
const MAX_STEPS: usize = 4000;

/// The quantile from which each level is played, if it is.
pub fn starts(market: &Market) -> Vec<Option<f64>> {
    let cuts = follow(market);
    let points = market.balances(&cuts.positions).points;
    let quantile = market.race.abilities.curve();
    // The expected prize rises at most this fast, so a width times this compares with a slack.
    let steepest = market.race.schedule.players() as f64 * market.race.schedule.top();
    let start = |level: usize| {
        let is_played = level == 0 || cuts.widths[level] * steepest > cuts.slacks[level];
        let u = points[level].quantile;
        // Far in a tail, the nearest float may belong to a much weaker player.
        let is_short = level > 0 && quantile.value(u) < points[level].ability * (1.0 - TIE);
        is_played.then(|| if is_short { u.next_up().min(1.0) } else { u })
    };
    (0..cuts.widths.len()).map(start).collect()
}

fn follow(market: &Market) -> Cuts {
    let top_prize = market.race.schedule.top();
    let mut newton = Newton::new(market);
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
    (0..FEW_STEPS).fold(cuts, |cuts, _| newton.settle(&cuts, subsidy, Steering::Free, 1).0)
}
