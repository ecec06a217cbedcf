//! A distribution from its CDF, its PDF or both on a grid of abilities.

mod agreement;
mod denoise;
mod density;
mod ends;
mod interpolation;
mod join;
mod power_law;
mod repair;
mod resolution;
mod rows;
mod slopes;

use super::Distribution;
use super::checks::check_not_negative;
use crate::error::Result;
pub use interpolation::Interpolation;
use rows::Rows;

/// A grid with fewer points is taken to mean the curve through them, so it is never too coarse.
const MIN_JUDGED_POINTS: usize = 9;
/// A first cell that straddles 0 is cut there if it puts less probability than this below 0.
const MAX_BELOW_ZERO: f64 = 0.005;

impl Distribution {
    /// Reads a grid. Repairs that a user could notice, and a grid that is too coarse, are added to `warnings`.
    pub fn from_grid(
        v: &[f64],
        cdf: Option<&[f64]>,
        pdf: Option<&[f64]>,
        interpolation: Interpolation,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let Rows { mut v, cdf, mut pdf } = Rows::read(v, cdf, pdf)?;
        let is_sketch = v.len() < MIN_JUDGED_POINTS;
        let straight = interpolation == Interpolation::Linear && cdf.is_some();
        let (cdf, area) = match cdf {
            Some(mut cdf) => {
                let noise = repair::repair_cdf(&v, &mut cdf, warnings)?;
                if let Some(density) = &mut pdf
                    && !agreement::reconcile(&v, &cdf, density)?
                {
                    pdf = None;
                }
                if noise > 0.0 && !straight {
                    denoise::denoise(&v, &mut cdf, &mut pdf, noise);
                }
                (cdf, None)
            }
            None => {
                let pdf = pdf.get_or_insert_default();
                repair::check_is_density(&v, pdf)?;
                let (cdf, area) = density::integrate(&v, pdf, interpolation)?;
                (cdf, Some(area))
            }
        };
        let support = cdf.partition_point(|&u| u <= 0.0) - 1..=cdf.partition_point(|&u| u < 1.0);
        let v = &mut v[support.clone()];
        let cdf = &cdf[support.clone()];
        let pdf = pdf.as_ref().map(|pdf| &pdf[support]);
        // A wide grid may have no point at 0, so that its first cell with any mass straddles it.
        if v[0] <= 0.0 && v[1] > 0.0 && cdf[1] * -v[0] / (v[1] - v[0]) < MAX_BELOW_ZERO {
            v[0] = 0.0;
        }
        check_not_negative("v", v[0])?;
        if straight {
            return Self::from_pieces(join::straight(v, cdf));
        }
        let abilities = Self::from_pieces(join::curved(v, cdf, pdf, interpolation, ends::Laws::Likely))?;
        if !is_sketch {
            warnings.extend(resolution::Grid { v, cdf, pdf, area, interpolation }.warning(&abilities.cdf));
        }
        Ok(abilities)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

    #[test]
    fn each_kind_of_column_gives_the_same_distribution() {
        // F(v) = v² on [0, 1], on a grid that is wider than that.
        let v: Vec<_> = linspace(-1.0, 1.0, 128).collect();
        let cdf: Vec<_> = v.iter().map(|v| v.max(0.0).powi(2)).collect();
        let pdf: Vec<_> = v.iter().map(|v| 2.0 * v.max(0.0)).collect();
        for (cdf, pdf) in [(Some(&*cdf), None), (None, Some(&*pdf)), (Some(&*cdf), Some(&*pdf))] {
            let mut warnings = Vec::new();
            let abilities = Distribution::from_grid(&v, cdf, pdf, Interpolation::Smooth, &mut warnings).unwrap();
            assert_eq!(abilities.support(), (0.0, 1.0));
            assert!((abilities.mean() - 2.0 / 3.0).abs() < 1e-12);
            assert!(warnings.is_empty());
        }
    }
}
