//! The checks that several sources of a distribution share.

use crate::error::{Result, check_amount, check_scale, refuse, show};
use crate::numeric::tolerance::VISIBLE;

/// A CDF may dip, or leave `[0, 1]`, by this much.
pub const MAX_NOISE: f64 = 8e-4;
/// It may stop this far short of 1.
pub const MAX_SHORTFALL: f64 = 0.01;
/// Leaving out more probability than this draws a warning.
pub const NOTICEABLE: f64 = 5e-4;

/// Checks the lowest ability.
pub fn check_not_negative(name: &str, lowest: f64) -> Result<()> {
    if lowest < 0.0 {
        refuse!(
            "{name} reaches down to {}, but abilities must not be negative; truncate the distribution at 0, or shift it",
            show(lowest)
        );
    }
    Ok(())
}

/// Checks the two ends of a range of abilities.
pub fn check_range(low: f64, high: f64) -> Result<()> {
    check_not_negative("low", low)?;
    check_amount("low", low)?;
    check_amount("high", high)?;
    if low >= high {
        refuse!(
            "low is {} and high is {}; low must be below high (for one ability, use discrete)",
            show(low),
            show(high)
        );
    }
    check_scale("high", high)
}

/// Checks the values `u` of a CDF at the two ends `v` of its range.
pub fn check_ends(v: [f64; 2], u: [f64; 2], warnings: &mut Vec<String>) -> Result<()> {
    let [low, high] = v.map(show);
    let [first, last] = u.map(show);
    if u[1] > 1.0 + MAX_SHORTFALL {
        refuse!(
            "cdf ends at {last}, but a CDF ends at 1; if this is a PDF, pass it as pdf= to from_grid, and if it holds running counts, divide by the last"
        );
    }
    // A range that is meant to end at the 99th percentile may just miss it.
    if u[1] < 1.0 - MAX_SHORTFALL - VISIBLE {
        refuse!(
            "cdf stops at {last} at ability {high}, short of 1; extend the range to higher abilities, or divide by {last} to truncate there"
        );
    }
    if u[0] < -MAX_NOISE {
        refuse!("cdf starts at {first} at ability {low}; a CDF must not be negative");
    }
    if u[1] - u[0] <= MAX_SHORTFALL {
        refuse!(
            "cdf is already {first} at ability {low} and hardly rises; if this is a PDF, pass it as pdf= to from_grid, and otherwise start at a lower ability"
        );
    }
    if u[0] > NOTICEABLE {
        warnings.push(format!(
            "cdf starts at {first}, not 0: the probability at or below ability {low} was left out and the rest rescaled. \
             To keep it as an atom, use Distribution.discrete or Distribution.mixture."
        ));
    }
    if (u[1] - 1.0).abs() > NOTICEABLE {
        warnings.push(format!("cdf ends at {last}, not 1, at ability {high}: it was rescaled to end at 1."));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ends_of_a_cdf_pass_or_warn_or_are_refused() {
        let warnings_for = |u| {
            let mut warnings = Vec::new();
            check_ends([0.0, 1.0], u, &mut warnings).ok().map(|()| warnings.len())
        };
        assert_eq!([[0.0, 1.0], [0.0, 0.99], [0.1, 0.995]].map(warnings_for), [Some(0), Some(1), Some(2)]);
        assert_eq!([[0.0, 0.9], [0.0, 2.0], [-0.1, 1.0], [1.0, 1.0]].map(warnings_for), [None; 4]);
    }
}
