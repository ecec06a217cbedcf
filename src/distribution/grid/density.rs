//! Integrating a tabulated PDF.

use super::ends::{self, Laws};
use super::interpolation::Interpolation;
use super::slopes;
use crate::distribution::probability::accumulate;
use crate::error::{Result, refuse, show};
use crate::numeric::interrupt::checkpoint_at;

/// The CDF of `pdf`, and the area by which `pdf` is divided to match it.
pub fn integrate(v: &[f64], pdf: &mut [f64], interpolation: Interpolation) -> Result<(Vec<f64>, f64)> {
    let masses = masses(v, pdf, interpolation, Laws::Likely)?;
    let total: f64 = masses.iter().sum();
    if !total.is_finite() {
        refuse!("the area under pdf overflows; divide pdf by its largest value");
    }
    pdf.iter_mut().for_each(|f| *f /= total);
    Ok((accumulate("pdf", &masses)?, total))
}

/// The area under `pdf` in each cell.
pub fn masses(v: &[f64], pdf: &[f64], interpolation: Interpolation, laws: Laws) -> Result<Vec<f64>> {
    let first = pdf.iter().position(|&f| f > 0.0).unwrap_or(0);
    let last = pdf.iter().rposition(|&f| f > 0.0).unwrap_or(0);
    if let Some(i) = (first + 1..last).find(|&i| pdf[i].is_infinite()) {
        refuse!(
            "pdf is infinite at ability {}, inside the support; give the cdf too, or build an atom with mixture",
            show(v[i])
        );
    }
    let finite: Vec<_> = pdf.iter().map(|&f| if f.is_finite() { f } else { 0.0 }).collect();
    let slopes = (interpolation == Interpolation::Smooth).then(|| slopes::of_points(v, &finite));
    let mass = |i: usize| {
        checkpoint_at(i);
        let width = v[i + 1] - v[i];
        let (left, right) = (finite[i], finite[i + 1]);
        // The limits keep the cubic through the two values from going below 0 or far above them.
        let bend = slopes.as_ref().map_or(0.0, |slopes| {
            let most = 3.0 * left.max(right);
            let leaving = (width * slopes[i].right).max(-3.0 * left).min(most);
            let arriving = (width * slopes[i + 1].left).min(3.0 * right).max(-most);
            leaving - arriving
        });
        width * (0.5 * (left + right) + bend / 12.0).max(0.0)
    };
    let mut masses: Vec<_> = (0..v.len() - 1).map(mass).collect();
    for at_top in [false, true] {
        // A pole may lie on the outermost point with a density, or on the zero beyond that.
        let outermost = if at_top { last } else { first };
        let beyond = if at_top { first..=(last + 1).min(v.len() - 1) } else { first.saturating_sub(1)..=last };
        let points = if pdf[outermost].is_infinite() { first..=last } else { beyond };
        let cells = *points.start()..*points.end();
        ends::integrate_pole(&v[points.clone()], &pdf[points], at_top, laws, &mut masses[cells])?;
    }
    Ok(masses)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

    fn check(pdf: impl Fn(f64) -> f64, area: f64, cdf: impl Fn(f64) -> f64, tolerance: f64) {
        let (v, mut values): (Vec<_>, Vec<_>) = linspace(0.0, 1.0, 100).map(|v| (v, pdf(v))).unzip();
        let (integral, total) = integrate(&v, &mut values, Interpolation::Smooth).unwrap();
        assert!((total - area).abs() < tolerance);
        assert!(v.iter().zip(integral).all(|(&v, u)| (u - cdf(v)).abs() < tolerance));
    }

    #[test]
    fn a_cubic_is_integrated_exactly() {
        check(|v| 1.0 + v.powi(3), 1.25, |v| (4.0 * v + v.powi(4)) / 5.0, 1e-13);
    }

    #[test]
    fn a_pole_at_an_end_is_integrated() {
        check(|v| v.sqrt().recip(), 2.0, f64::sqrt, 1e-8);
    }
}
