//! Smoothing a CDF that was rounded, or that dips, by no more than its own noise.
//!
//! Noise of 1e-4 on a thousand points is noise of 10% in the density. Left in, it would make any
//! distribution irregular and fill its optimal contests with pools.

use nalgebra::{DMatrix, DVector};

use super::density;
use super::interpolation::Interpolation;
use crate::numeric::interrupt::{checkpoint, checkpoint_at};

/// The step to which `cdf` was rounded, or 0. Round values that lie on a few polynomials, such as
/// those of a histogram, are exact and do not count.
pub fn rounding_step(cdf: &[f64]) -> f64 {
    let is_multiple = |step: &f64| cdf.iter().all(|u| (u / step - f64::from((u / step + 0.5) as i32)).abs() < 1e-5);
    let Some(step) = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8].into_iter().find(is_multiple) else { return 0.0 };
    let rough =
        cdf.windows(5).filter(|u| (u[0] - 4.0 * u[1] + 6.0 * u[2] - 4.0 * u[3] + u[4]).abs() > 0.5 * step).count();
    let rising = cdf.windows(2).filter(|u| u[1] > u[0]).count();
    if rough >= 40.max(rising / 10) { step } else { 0.0 }
}

/// Replaces `cdf` by a smooth one within `noise` of it. Keeps `pdf` only if that supplied it.
pub fn denoise(v: &[f64], cdf: &mut Vec<f64>, pdf: &mut Option<Vec<f64>>, noise: f64) {
    if let Some(mut density) = pdf.take()
        && let Ok((integral, _)) = density::integrate(v, &mut density, Interpolation::Smooth)
        && integral.iter().zip(cdf.iter()).all(|(a, b)| (a - b).abs() <= 2.0 * noise)
    {
        (*cdf, *pdf) = (integral, Some(density));
        return;
    }
    smooth(v, cdf, noise);
    let mut reached = 0.0f64;
    for u in cdf {
        reached = reached.max(*u).min(1.0);
        *u = reached;
    }
}

/// Fits the simplest polynomial that keeps the two ends, or else treats each half on its own.
fn smooth(x: &[f64], y: &mut [f64], noise: f64) {
    checkpoint();
    let count = x.len();
    for terms in [0, 1, 2, 4, 8, 14].into_iter().take_while(|terms| count >= 8 + 4 * terms) {
        if let Some(fitted) = fit(x, y, terms, noise) {
            return y[1..count - 1].copy_from_slice(&fitted[1..count - 1]);
        }
    }
    if count >= 16 {
        smooth(&x[..=count / 2], &mut y[..=count / 2], noise);
        smooth(&x[count / 2..], &mut y[count / 2..], noise);
    }
}

/// The chord plus `terms` multiples of `(1 − t²)·T_k(t)` by least squares, if that is near enough.
fn fit(x: &[f64], y: &[f64], terms: usize, noise: f64) -> Option<Vec<f64>> {
    let last = x.len() - 1;
    let position = |i: usize| (x[i] - x[0]) / (x[last] - x[0]);
    let chord = |i: usize| y[0] + (y[last] - y[0]) * position(i);
    let basis = |i: usize| {
        let t = 2.0 * position(i) - 1.0;
        std::iter::successors(Some((1.0 - t * t, t - t * t * t)), move |&(a, b)| Some((b, 2.0 * t * b - a)))
            .map(|pair| pair.0)
    };
    let rows: Vec<_> = (0..=last).step_by(1 + last / 4000).collect();
    let design = DMatrix::from_row_iterator(rows.len(), terms, rows.iter().flat_map(|&i| basis(i).take(terms)));
    let residuals = DVector::from_iterator(rows.len(), rows.iter().map(|&i| y[i] - chord(i)));
    let coefficients = design.tr_mul(&design).cholesky()?.solve(&design.tr_mul(&residuals));
    let near = |i: usize| {
        checkpoint_at(i);
        let fitted = chord(i) + coefficients.iter().zip(basis(i)).map(|(c, b)| c * b).sum::<f64>();
        ((fitted - y[i]).abs() <= noise).then_some(fitted)
    };
    (0..=last).map(near).collect()
}
