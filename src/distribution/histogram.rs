//! Abilities that are uniform on one interval, or within each bin of a histogram.

use super::Distribution;
use super::checks::{check_not_negative, check_range};
use super::probability::accumulate;
use crate::error::{Result, check_finite, refuse, show};
use crate::numeric::curve::Curve;
use crate::numeric::largest;
use crate::numeric::tolerance::VISIBLE;

/// Bins whose widths differ by less than this part are even: heights and masses mean the same.
const SAME_WIDTH: f64 = 1e-3;

/// A warning if the `masses` of uneven bins are no counts or probabilities, but have an area of 1.
pub fn heights_warning(edges: &[f64], masses: &[f64]) -> Option<String> {
    let filled = || edges.windows(2).map(|e| e[1] - e[0]).zip(masses).filter(|(_, mass)| **mass > 0.0);
    let area: f64 = filled().map(|(width, mass)| width * mass).sum();
    let widest = largest(filled().map(|(width, _)| width));
    let is_uneven = filled().any(|(width, _)| width < (1.0 - SAME_WIDTH) * widest);
    let are_counts = masses.iter().all(|mass| mass.fract() == 0.0);
    let are_probabilities = (masses.iter().sum::<f64>() - 1.0).abs() <= VISIBLE;
    let has_unit_area = (area - 1.0).abs() <= VISIBLE;
    (is_uneven && has_unit_area && !are_counts && !are_probabilities).then(|| {
        "masses has an area of 1 over uneven bins, so it looks like the heights of a density, as from \
         np.histogram(..., density=True). It was read as probabilities. For heights, pass masses * np.diff(edges)."
            .to_owned()
    })
}

impl Distribution {
    /// Uniform on `[low, high]`.
    pub fn uniform(low: f64, high: f64) -> Result<Self> {
        check_range(low, high)?;
        Self::piecewise_uniform(&[low, high], &[1.0])
    }

    /// Uniform within each bin of a histogram.
    pub fn piecewise_uniform(edges: &[f64], masses: &[f64]) -> Result<Self> {
        if edges.len() != masses.len() + 1 {
            refuse!("edges has {} values and masses has {}; edges must have one more", edges.len(), masses.len());
        }
        check_finite("edges", edges)?;
        if let Some(i) = (1..edges.len()).find(|&i| edges[i] <= edges[i - 1]) {
            refuse!(
                "edges[{i}] is {}, after {}; edges must be strictly increasing",
                show(edges[i]),
                show(edges[i - 1])
            );
        }
        let totals = accumulate("masses", masses)?;
        check_not_negative("edges", edges[totals.partition_point(|&u| u == 0.0) - 1])?;
        Self::from_pieces(Curve::linear(edges, &totals).pieces().clone())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_bin_holds_its_mass_evenly() {
        let abilities = Distribution::piecewise_uniform(&[0.0, 1.0, 2.0, 4.0], &[1.0, 0.0, 3.0]).unwrap();
        assert_eq!([0.5, 1.5, 3.0].map(|v| abilities.cdf(v)), [0.125, 0.25, 0.625]);
        assert!((abilities.mean() - (0.25 * 0.5 + 0.75 * 3.0)).abs() < 1e-14);
    }

    #[test]
    fn only_heights_draw_a_warning() {
        assert!(heights_warning(&[0.0, 1.0, 3.0], &[0.5, 0.25]).is_some());
        assert!(heights_warning(&[0.0, 1.0, 3.0], &[0.5, 0.5]).is_none());
    }
}
