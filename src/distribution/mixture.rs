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
        let (mut pieces, mut reached) = (Pieces::starting_at(breaks[0]), 0.0f64);
        for (i, x) in breaks.windows(2).enumerate() {
            checkpoint_at(i);
            let mut values =
                panel::nodes(x[0], x[1]).map(|v| mix(&|c| if v < x[1] { c.cdf(v) } else { c.quantiles_of(v).0 }));
            let has_atom = mix(&|c| c.quantiles_of(x[0]).0) < values[0];
            values[0] = if has_atom { values[0].max(reached) } else { reached };
            reached = values[panel::ORDER - 1].max(values[0]);
            let straight = components
                .iter()
                .all(|c| x[0] >= c.support().1 || x[1] <= c.support().0 || c.cdf.is_straight(c.cdf.locate(x[0])));
            if straight || panel::is_tiny(x[0], x[1]) {
                pieces.push_line(x[1], [values[0], reached]);
            } else {
                pieces.push_panel(x[1], [values[0], reached], &Panel::through(&values));
            }
        }
        pieces.push_line(breaks[breaks.len() - 1], [1.0; 2]);
        Self::from_pieces(pieces)
    }
}
