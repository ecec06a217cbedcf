//! Outputs far above all the rest.
//!
//! The best player gains nothing by a wide lead, so even very able players leave no wide gap.

use super::efforts;
use super::incentive::Incentive;
use super::outputs::Outputs;
use crate::error::{Result, show};
use crate::numeric::sample::Function;

/// Up to this many outputs can be outliers,
const MOST: usize = 3;
/// or one in this many, if that is more. A larger group is a kind of player.
const ONE_IN: usize = 100;
/// The gap under an outlier takes this many times the ability of the players just below it.
/// Gaps are exponential, so chance alone gives `e⁻³⁰`, which leaves room for a long tail.
const LEAP: f64 = 30.0;
/// That ability is measured on this many outputs.
const NEIGHBOURS: usize = 20;
/// Chance puts two neighbours this many places apart, in quantile, once in 3,000 times.
const LUCKY_PLACES: usize = 8;
/// An outlier is also this many times the output below it, beyond rounding.
const LEAST_RATIO: f64 = 1.2;

/// Drops the outputs above the lowest gap that no equilibrium explains, and says so.
pub fn remove(outputs: &mut Outputs, incentive: &Incentive, cost: &Function, warnings: &mut Vec<String>) -> Result<()> {
    let count = outputs.count();
    let trying = count - outputs.zeros();
    let most = MOST.max(count / ONE_IN).min(trying / 4);
    for kept in count - most..count {
        if is_leap(outputs, kept, incentive, cost)? {
            warnings.push(warning(&outputs.values()[kept..], outputs.values()[kept - 1]));
            outputs.truncate(kept);
            break;
        }
    }
    Ok(())
}

/// Whether the gap above the output of this rank is too wide.
fn is_leap(outputs: &Outputs, rank: usize, incentive: &Incentive, cost: &Function) -> Result<bool> {
    let ranks = [rank.saturating_sub(NEIGHBOURS).max(outputs.zeros() + 1), rank, rank + 1];
    let values = ranks.map(|rank| outputs.values()[rank - 1]);
    let is_rounded = outputs.values()[ranks[0] - 1..rank].windows(2).any(|pair| pair[0] == pair[1]);
    let rounding = if is_rounded { outputs.unit.min(values[1]) } else { 0.0 };
    if values[2] <= LEAST_RATIO * (values[1] + rounding) {
        return Ok(false);
    }
    let effort = efforts(cost, &values)?;
    let [neighbour, here, next] = ranks.map(|rank| outputs.quantile(rank));
    // Where ties or flat prizes hide the slope, a player still has the ability to afford her effort.
    let mut ability = effort[1] / incentive.whole(here);
    if incentive.is_resolved(neighbour, here) {
        ability = ability.max((effort[1] - effort[0]) / incentive.rise(neighbour, here));
    }
    // With few rounds of many players, a few places more than expected multiply the expected prize.
    let far_below = outputs.quantile(rank.saturating_sub(LUCKY_PLACES));
    let is_luck = effort[2] * incentive.whole(far_below) <= effort[1] * incentive.whole(here);
    Ok(!is_luck && effort[2] - effort[1] > LEAP * ability * incentive.rise(here, next))
}

fn warning(outliers: &[f64], next: f64) -> String {
    let (which, verdict) = match *outliers {
        [least, .., most] => (
            format!("{} outputs, from {} to {}, are outliers", outliers.len(), show(least), show(most)),
            "They were left out; check them for typos",
        ),
        _ => (format!("The output {} is an outlier", show(outliers[0])), "It was left out; check it for a typo"),
    };
    format!("{which}: the next is {}, and in equilibrium nobody pays for such a lead. {verdict}.", show(next))
}
