//! A rule for any feasible expected prize that is constant on cells.
//!
//! Let `T(u)` be the prize that goes to the quantiles above `u`, and `G(u)` the most that can. A
//! rule that makes some set of cuts has `T = G` at those cuts and straight lines between. Start
//! with no cut. Assign as large a share of the prizes as possible to the present set, until what
//! remains has `T = G` at a further cut; add that cut, and go on. The sets are nested, so one
//! number for each cut, its share, describes them all.

use super::plan::{Band, Plan};
use super::race::Race;
use crate::numeric::interrupt::checkpoint;

/// A staircase of expected prizes.
pub struct Staircase {
    /// The quantile at which each cell starts.
    pub starts: Vec<f64>,
    /// For each cell, `G − T` at its start: exactly 0 where the cut is always made.
    pub slack: Vec<f64>,
    /// For each cell, whether it is meant to be flat, or only stands for a rising curve.
    pub flat: Vec<bool>,
}

impl Staircase {
    /// The plan that pays this staircase. Rising cells between two full cuts are ranked.
    pub fn plan(&self, race: &Race) -> Plan {
        let (count, shares) = (self.starts.len(), self.shares(race));
        let end = |i: usize| self.starts.get(i + 1).copied().unwrap_or(1.0);
        let (mut bands, mut pools) = (Vec::<Band>::new(), Vec::new());
        for i in 0..count {
            let ranked = !self.flat[i] && shares[i] == 1.0 && shares.get(i + 1).is_none_or(|&share| share == 1.0);
            if shares[i] > 0.0 && !(ranked && bands.last().is_some_and(|band| band.ranked)) {
                bands.push(Band { share: shares[i], ..Band::new(self.starts[i], ranked) });
            }
            if self.flat[i] && !bands.is_empty() {
                pools.push((self.starts[i], end(i)));
            }
        }
        Plan { intended_pools: Some(pools), ..Plan::single(bands) }
    }

    fn shares(&self, race: &Race) -> Vec<f64> {
        let u: Vec<f64> = self.starts.iter().copied().chain([1.0]).collect();
        let frontier: Vec<f64> = u.iter().map(|&u| race.frontier(u)).collect();
        let (mut slack, mut shares) = (self.slack.clone(), vec![0.0; self.starts.len()]);
        // The cells strictly between two cuts, and the share for which both are made.
        let mut pending = vec![(None::<usize>, self.starts.len(), 1.0)];
        while let Some((left, right, share)) = pending.pop() {
            checkpoint();
            let slope = left.map_or(0.0, |left| (frontier[left] - frontier[right]) / (u[right] - u[left]));
            let room = |k: usize| frontier[k] - frontier[right] - slope * (u[right] - u[k]);
            let cells = left.map_or(0, |left| left + 1)..right;
            let mut used = share;
            for k in cells.clone() {
                // Where the frontier is straight, a cut changes nothing.
                if slack[k] < used * room(k) && room(k) > 1e-14 * frontier[k] {
                    used = slack[k].max(0.0) / room(k);
                }
            }
            if used >= share * (1.0 - 1e-13) {
                continue;
            }
            let mut last = left;
            for k in cells {
                let before = slack[k];
                slack[k] -= used * room(k);
                if slack[k] <= 1e-15 * before && (room(k) > 1e-14 * frontier[k] || (before <= 0.0 && used == 0.0)) {
                    shares[k] = share - used;
                    pending.push((last.replace(k), k, share - used));
                }
            }
            if last != left {
                pending.push((last, right, share - used));
            }
        }
        shares
    }
}
