//! Smoothing a CDF that was rounded, or that dips, by no more than its own noise.
//!
//! Noise of 1e-4 on a thousand points is noise of 10% in the density. Left in, it would make any
//! distribution irregular and fill its optimal contests with pools.

use nalgebra::{DMatrix, DVector};

use super::density;
use super::interpolation::Interpolation;
use crate::numeric::interrupt::{checkpoint, checkpoint_at};

/// Rounding is looked for at these steps: from two decimal places to eight.
const ROUNDING_STEPS: [f64; 7] = [1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
/// A value is a multiple of a step if it is within this share of the step from one.
const OFF_STEP: f64 = 1e-5;
/// Rounding shows at this many points at least, which the kinks of a histogram seldom reach,
const MIN_ROUGH_POINTS: usize = 40;
/// and at one in this many of the points at which the CDF rises.
const RISING_PER_ROUGH: usize = 10;
/// The numbers of terms that a fit tries, from the simplest up.
const TERMS: [usize; 6] = [0, 1, 2, 4, 8, 14];
/// A fit needs this many points, so that it cannot follow the noise,
const MIN_POINTS: usize = 8;
/// and this many more for each term.
const POINTS_PER_TERM: usize = 4;
/// About this many points are enough to find the terms. The fit is then checked at all of them.
const FITTED_POINTS: usize = 4000;

/// The step to which `cdf` was rounded, or 0. Round values that lie on a few polynomials, such as
/// those of a histogram, are exact and do not count.
pub fn rounding_step(cdf: &[f64]) -> f64 {
    let is_whole = |x: f64| (x - f64::from((x + 0.5) as i32)).abs() < OFF_STEP;
    let divides_all = |step: &f64| cdf.iter().all(|u| is_whole(u / step));
    let Some(step) = ROUNDING_STEPS.into_iter().find(divides_all) else { return 0.0 };
    // It is 0 on any cubic, and about a step or more on rounded values.
    let fourth_difference = |u: &[f64]| u[0] - 4.0 * u[1] + 6.0 * u[2] - 4.0 * u[3] + u[4];
    let rough = cdf.windows(5).filter(|u| fourth_difference(u).abs() > 0.5 * step).count();
    let rising = cdf.windows(2).filter(|u| u[1] > u[0]).count();
    if rough >= MIN_ROUGH_POINTS.max(rising / RISING_PER_ROUGH) { step } else { 0.0 }
}

/// Replaces `cdf` by a smooth one within `noise` of it. Keeps `pdf` only if that supplied it.
pub fn denoise(v: &[f64], cdf: &mut Vec<f64>, pdf: &mut Option<Vec<f64>>, noise: f64) {
    if let Some(mut density) = pdf.take()
        && let Ok((integral, _)) = density::integrate(v, &mut density, Interpolation::Smooth)
        && integral.iter().zip(cdf.iter()).all(|(a, b)| (a - b).abs() <= 2.0 * noise)
    {
        *cdf = integral;
        *pdf = Some(density);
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
    for terms in TERMS.into_iter().take_while(|terms| count >= MIN_POINTS + POINTS_PER_TERM * terms) {
        if let Some(fitted) = fit(x, y, terms, noise) {
            return y[1..count - 1].copy_from_slice(&fitted[1..count - 1]);
        }
    }
    if count >= 2 * MIN_POINTS {
        smooth(&x[..=count / 2], &mut y[..=count / 2], noise);
        smooth(&x[count / 2..], &mut y[count / 2..], noise);
    }
}

/// `(1 − t²)·T_k(t)` for `k = 0, 1, …`: Chebyshev polynomials that are made to vanish at `±1`.
fn bumps(t: f64) -> impl Iterator<Item = f64> {
    let first_two = (1.0 - t * t, t - t * t * t);
    std::iter::successors(Some(first_two), move |&(this, next)| Some((next, 2.0 * t * next - this)))
        .map(|(this, _)| this)
}

/// The chord plus multiples of the first `terms` [`bumps`] by least squares, if that is near enough.
fn fit(x: &[f64], y: &[f64], terms: usize, noise: f64) -> Option<Vec<f64>> {
    let last = x.len() - 1;
    let position = |i: usize| (x[i] - x[0]) / (x[last] - x[0]);
    let chord = |i: usize| y[0] + (y[last] - y[0]) * position(i);
    let basis = |i: usize| bumps(2.0 * position(i) - 1.0);
    let rows: Vec<_> = (0..=last).step_by(1 + last / FITTED_POINTS).collect();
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

    fn rounded_square() -> (Vec<f64>, Vec<f64>) {
        linspace(0.0, 1.0, 1000).map(|v| (v, (1e4 * v * v).round() / 1e4)).unzip()
    }

    #[test]
    fn rounding_is_told_from_round_values() {
        let (v, cdf) = rounded_square();
        assert_eq!(rounding_step(&cdf), 1e-4);
        assert_eq!(rounding_step(&v), 0.0);
    }

    #[test]
    fn smoothing_removes_most_of_the_rounding() {
        let (v, mut cdf) = rounded_square();
        denoise(&v, &mut cdf, &mut None, 1e-4);
        assert!(v.iter().zip(&cdf).all(|(v, u)| (u - v * v).abs() < 1e-5));
    }

    #[test]
    fn a_pdf_that_agrees_supplies_the_cdf() {
        let (v, mut cdf) = rounded_square();
        let mut pdf = Some(v.iter().map(|v| 2.0 * v).collect());
        denoise(&v, &mut cdf, &mut pdf, 1e-4);
        assert!(pdf.is_some() && v.iter().zip(&cdf).all(|(v, u)| (u - v * v).abs() < 1e-13));
    }
}
