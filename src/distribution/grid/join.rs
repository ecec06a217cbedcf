//! Joining the points of a CDF into a curve.

use super::ends::{End, Laws};
use super::interpolation::Interpolation;
use super::slopes;
use crate::numeric::curve::Pieces;
use crate::numeric::interrupt::checkpoint_at;

/// Straight lines through `cdf`.
pub fn straight(v: &[f64], cdf: &[f64]) -> Pieces {
    join(v, cdf, &[], |_| [1.0; 2])
}

/// Monotone cubics through `cdf`, with slopes from `pdf` where there is one.
pub fn curved(v: &[f64], cdf: &[f64], pdf: Option<&[f64]>, interpolation: Interpolation, laws: Laws) -> Pieces {
    let power_laws: Vec<_> = match interpolation {
        Interpolation::Smooth => {
            [false, true].into_iter().filter_map(|at_top| End::of_cdf(v, cdf, at_top, laws)).collect()
        }
        Interpolation::Linear => Vec::new(),
    };
    join(v, cdf, &power_laws, slopes::of_cells(v, cdf, pdf))
}

fn join(v: &[f64], cdf: &[f64], power_laws: &[End], slopes: impl Fn(usize) -> [f64; 2]) -> Pieces {
    let mut pieces = Pieces::starting_at(v[0]);
    pieces.reserve_cubics(v.len() - 1);
    for cell in 0..v.len() - 1 {
        checkpoint_at(cell);
        if !power_laws.iter().any(|end| end.push_cell(cell, cdf, &mut pieces)) {
            pieces.push_cubic(v[cell + 1], [cdf[cell], cdf[cell + 1]], slopes(cell));
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::curve::Curve;
    use crate::numeric::linspace;

    #[test]
    fn a_root_is_followed_into_the_first_cell() {
        let (v, cdf): (Vec<_>, Vec<_>) = linspace(0.0, 1.0, 100).map(|v| (v, v.sqrt())).unzip();
        let curve = Curve::from(curved(&v, &cdf, None, Interpolation::Smooth, Laws::Likely));
        assert!((curve.value(1e-4) - 0.01).abs() < 1e-7);
        assert!((Curve::from(straight(&v, &cdf)).value(1e-4) - 0.001).abs() < 1e-15);
    }
}
