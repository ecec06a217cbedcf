//! A mixture of distributions.

use super::Distribution;
use super::probability::accumulate;
use crate::error::{Result, check_paired};
use crate::numeric::curve::Pieces;
use crate::numeric::interrupt::checkpoint_at;
use crate::numeric::panel::{self, Panel};
use crate::numeric::sorted;

impl Distribution {
    /// Draws from `components[i]` with a probability proportional to `weights[i]`.
    pub fn mixture(components: &[&Self], weights: &[f64]) -> Result<Self> {
        check_paired("components", components.len(), "weights", weights.len())?;
        let shares: Vec<_> = accumulate("weights", weights)?.windows(2).map(|w| w[1] - w[0]).collect();
        let total: f64 = shares.iter().sum();
        let mix = |f: &dyn Fn(&Self) -> f64| {
            components.iter().zip(&shares).map(|(c, share)| share * f(c)).sum::<f64>() / total
        };
        let breaks = sorted(components.iter().flat_map(|c| c.cdf.breaks()).copied().collect());
        let mut pieces = Pieces::starting_at(breaks[0]);
        let mut reached = 0.0f64;
        for (i, ends) in breaks.windows(2).enumerate() {
            checkpoint_at(i);
            let (low, high) = (ends[0], ends[1]);
            // An atom at the right end belongs to the next piece.
            let cdf = |v: f64| mix(&|c| if v < high { c.cdf(v) } else { c.probability_below(v) });
            let mut values = panel::nodes(low, high).map(cdf);
            let starts_with_atom = mix(&|c| c.probability_below(low)) < values[0];
            values[0] = if starts_with_atom { values[0].max(reached) } else { reached };
            reached = values[panel::ORDER - 1].max(values[0]);
            if components.iter().all(|c| c.is_straight_on(low, high)) || panel::is_tiny(low, high) {
                pieces.push_line(high, [values[0], reached]);
            } else {
                pieces.push_panel(high, [values[0], reached], &Panel::through(&values));
            }
        }
        pieces.push_line(breaks[breaks.len() - 1], [1.0; 2]);
        Self::from_pieces(pieces)
    }

    /// Whether the CDF is straight between two abilities that have no break between them.
    fn is_straight_on(&self, low: f64, high: f64) -> bool {
        let (lowest, highest) = self.support();
        low >= highest || high <= lowest || self.cdf.is_straight(self.cdf.locate(low))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_atom_inside_a_smooth_component_is_kept() {
        let smooth = Distribution::power(2.0).unwrap();
        let atom = Distribution::discrete(&[0.5], &[1.0]).unwrap();
        let abilities = Distribution::mixture(&[&smooth, &atom], &[3.0, 1.0]).unwrap();
        let (below, up_to) = abilities.quantiles_of(0.5);
        assert!((below - 0.1875).abs() < 1e-14 && (up_to - 0.4375).abs() < 1e-14);
        assert!((abilities.mean() - (0.75 * 2.0 / 3.0 + 0.25 * 0.5)).abs() < 1e-12);
    }
}
