//! A contest stated in quantiles: who is served, who is pooled, and who is ranked.

use super::race::Race;
use crate::error::{Result, refuse};
use crate::numeric::{nested, sorted};

/// The quantiles from `start` to the start of the next band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// The first quantile.
    pub start: f64,
    /// Whether players in the band are ranked against each other, or tied.
    pub ranked: bool,
    /// The share of the prizes for which the cut at `start` is made. A cut that is made for some
    /// share is made for every smaller one. A ranked band needs 1 at both its ends.
    pub share: f64,
    /// The effort at `start`, where a stated level fixes it. Otherwise ability `Q(start)` is just
    /// willing to step up. In a gap of the support, any ability of the gap could be.
    pub effort: Option<f64>,
}

impl Band {
    /// A band whose cut is always made.
    pub fn new(start: f64, ranked: bool) -> Self {
        Self { start, ranked, share: 1.0, effort: None }
    }
}

/// One rule, applied to a fraction of the prizes. Quantiles below its first band get nothing.
#[derive(Clone, Debug, PartialEq)]
pub struct Part {
    /// The fraction of each prize.
    pub weight: f64,
    /// The bands, from the bottom up.
    pub bands: Vec<Band>,
}

impl Part {
    /// The band that holds quantile `u`, unless `u` is left out.
    pub fn band_at(&self, u: f64) -> Option<usize> {
        self.bands.partition_point(|band| band.start <= u).checked_sub(1)
    }

    /// The quantile at which a band ends.
    pub fn end_of(&self, band: usize) -> f64 {
        self.bands.get(band + 1).map_or(1.0, |next| next.start)
    }

    /// The expected prize in each band, were it pooled.
    pub fn pooled_prizes(&self, race: &Race) -> Vec<f64> {
        let average = |first: usize, end: usize| race.pooled_prize(self.bands[first].start, self.end_of(end - 1));
        if self.bands.iter().all(|band| band.share == 1.0) {
            return (0..self.bands.len()).map(|i| if self.bands[i].ranked { 0.0 } else { average(i, i + 1) }).collect();
        }
        nested::expected_average(&self.bands.iter().map(|band| band.share).collect::<Vec<_>>(), average)
    }
}

/// A mixture of rules.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// The rules; their weights sum to at most 1.
    pub parts: Vec<Part>,
    /// Where the bands are the fine steps of a rising curve, the quantile ranges that are really
    /// meant to be pools.
    pub intended_pools: Option<Vec<(f64, f64)>>,
}

impl Plan {
    /// One rule for all of the prizes.
    pub fn single(bands: Vec<Band>) -> Self {
        Self { parts: vec![Part { weight: 1.0, bands }], intended_pools: None }
    }

    /// The rank-order rule. A prize that everyone gets costs no effort.
    pub fn rank_everyone() -> Self {
        Self::single(vec![Band { effort: Some(0.0), ..Band::new(0.0, true) }])
    }

    /// The quantiles at which any part starts a band, in order.
    pub fn cuts(&self) -> Vec<f64> {
        sorted(self.parts.iter().flat_map(|part| &part.bands).map(|band| band.start).collect())
    }

    /// Checks a plan that comes from outside.
    pub fn check(&self) -> Result<()> {
        let unit = |x: f64| (0.0..=1.0).contains(&x);
        let sound = |part: &Part| {
            let in_range = |b: &Band| unit(b.start) && unit(b.share) && b.effort.is_none_or(f64::is_finite);
            unit(part.weight) && part.bands.iter().all(in_range) && part.bands.is_sorted_by(|a, b| a.start < b.start)
        };
        if !self.parts.iter().all(sound) {
            refuse!("the stored contest is damaged: its bands are not in order");
        }
        Ok(())
    }
}
