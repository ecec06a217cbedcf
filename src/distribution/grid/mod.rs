//! A distribution from its CDF, its PDF or both on a grid of abilities.

mod denoise;
mod density;
mod ends;
mod repair;
mod rows;
mod slopes;

use super::Distribution;
use super::sources::check_not_negative;
use crate::error::Result;
use crate::numeric::curve::Pieces;
use crate::numeric::interrupt::checkpoint_at;
pub(super) use repair::check_ends;
use rows::Rows;

/// How values between the grid points are found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Interpolation {
    /// Monotone cubics of fourth order.
    Smooth,
    /// Straight lines through the CDF, or through the PDF if there is no CDF.
    Linear,
}

impl Distribution {
    /// Reads a grid. Repairs that a user could notice are added to `warnings`.
    pub fn from_grid(
        v: &[f64],
        cdf: Option<&[f64]>,
        pdf: Option<&[f64]>,
        interpolation: Interpolation,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let Rows { mut v, cdf, mut pdf } = Rows::read(v, cdf, pdf)?;
        let straight = interpolation == Interpolation::Linear && cdf.is_some();
        let cdf = match cdf {
            Some(mut cdf) => {
                let noise = repair::repair_cdf(&v, &mut cdf, warnings)?;
                if let Some(pdf) = &mut pdf {
                    density::reconcile(&v, &cdf, pdf)?;
                }
                if noise > 0.0 && !straight {
                    denoise::denoise(&v, &mut cdf, &mut pdf, noise);
                }
                cdf
            }
            None => {
                let pdf = pdf.get_or_insert_default();
                repair::check_is_density(&v, pdf)?;
                density::integrate(&v, pdf, interpolation)?
            }
        };
        let support = cdf.partition_point(|&u| u <= 0.0) - 1..=cdf.partition_point(|&u| u < 1.0);
        let (v, cdf, pdf) = (&mut v[support.clone()], &cdf[support.clone()], pdf.as_ref().map(|pdf| &pdf[support]));
        // A wide grid may have no point at 0, so that its first cell with any mass straddles it.
        if v[0] <= 0.0 && v[1] > 0.0 && cdf[1] * -v[0] / (v[1] - v[0]) < 0.005 {
            v[0] = 0.0;
        }
        check_not_negative("v", v[0])?;
        let slopes = slopes::of_cells(v, cdf, pdf);
        let power_laws = (interpolation == Interpolation::Smooth).then(|| ends::PowerLaws::detect(v, cdf));
        let mut pieces = Pieces::starting_at(v[0]);
        pieces.reserve_cubics(v.len() - 1);
        for cell in 0..v.len() - 1 {
            checkpoint_at(cell);
            if !power_laws.as_ref().is_some_and(|laws| laws.push_cell(cell, &mut pieces)) {
                pieces.push_cubic(
                    v[cell + 1],
                    [cdf[cell], cdf[cell + 1]],
                    if straight { [1.0; 2] } else { slopes(cell) },
                );
            }
        }
        Self::from_pieces(pieces)
    }
}
