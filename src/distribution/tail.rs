//! Cutting an unbounded right tail.

use super::Distribution;
use crate::error::show;

/// The probability beyond the point at which an unbounded right tail is cut.
pub const TAIL: f64 = 1e-12;
/// The cut shows if what it leaves out of the mean may reach this part of a typical ability.
const NOTICEABLE_LOSS: f64 = 1e-4;
/// Where most abilities are 0, the top this part of them sets what is typical.
const TOP_SHARE: f64 = 0.01;

/// How many of these probabilities to keep so that at most [`TAIL`] is left out.
pub(super) fn length_before_cut(probabilities: impl DoubleEndedIterator<Item = f64>) -> usize {
    let from_the_top = probabilities.rev().scan(0.0, |beyond, probability| {
        *beyond += probability;
        Some(*beyond)
    });
    from_the_top.filter(|&beyond| beyond > TAIL).count()
}

impl Distribution {
    /// Whether results depend on where the right tail was cut.
    pub(super) fn has_heavy_tail(&self) -> bool {
        let typical = self.quantile(0.5).max(TOP_SHARE * self.quantile(1.0 - TOP_SHARE)).max(TOP_SHARE * self.mean());
        TAIL * self.support().1 > NOTICEABLE_LOSS * typical
    }

    /// The warning, if one is due, for a distribution whose right tail was cut.
    pub fn tail_warning(&self) -> Option<String> {
        self.has_heavy_tail().then(|| {
            format!(
                "the right tail was cut at ability {}. The tail is so heavy that the mean and the highest outputs \
                 depend on the cut: truncate the distribution yourself.",
                show(self.support().1)
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_heavy_tail_draws_a_warning() {
        assert!(Distribution::lognormal(0.0, 1.0).unwrap().tail_warning().is_none());
        assert!(Distribution::lognormal(0.0, 5.0).unwrap().tail_warning().is_some());
    }
}
