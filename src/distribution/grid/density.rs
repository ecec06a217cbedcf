//! Integrating a tabulated PDF, and comparing one with the CDF beside it.

use super::super::sources::accumulate;
use super::{Interpolation, ends, slopes};
use crate::error::{Result, refuse, show};
use crate::numeric::interrupt::checkpoint_at;

/// A CDF and the integral of its PDF may differ by this much more than the grid explains.
const MAX_DISAGREEMENT: f64 = 5e-3;

/// The CDF of `pdf`, which is scaled to match it.
pub fn integrate(v: &[f64], pdf: &mut [f64], interpolation: Interpolation) -> Result<Vec<f64>> {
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
        let (width, left, right) = (v[i + 1] - v[i], finite[i], finite[i + 1]);
        // The limits keep the cubic through the two values from going below 0 or far above them.
        let bend = slopes.as_ref().map_or(0.0, |slopes| {
            let most = 3.0 * left.max(right);
            (width * slopes[i][1]).max(-3.0 * left).min(most) - (width * slopes[i + 1][0]).min(3.0 * right).max(-most)
        });
        width * (0.5 * (left + right) + bend / 12.0).max(0.0)
    };
    let mut masses: Vec<_> = (0..v.len() - 1).map(mass).collect();
    for at_top in [false, true] {
        if pdf[if at_top { last } else { first }].is_infinite() {
            ends::singular_masses(&v[first..=last], &pdf[first..=last], at_top, &mut masses[first..last])?;
        }
    }
    let total: f64 = masses.iter().sum();
    if !total.is_finite() {
        refuse!("the area under pdf overflows; divide pdf by its largest value");
    }
    pdf.iter_mut().for_each(|f| *f /= total);
    accumulate("pdf", &masses)
}

/// Scales `pdf` to match `cdf`, and refuses a pair that are not the same distribution.
pub fn reconcile(v: &[f64], cdf: &[f64], pdf: &mut [f64]) -> Result<()> {
    let cells = v.len() - 1;
    let trapezoid = |pdf: &[f64], i: usize| 0.5 * (v[i + 1] - v[i]) * (pdf[i] + pdf[i + 1]);
    let usable = |pdf: &[f64], i: usize| trapezoid(pdf, i).is_finite();
    let (mut area, mut mass, mut doubt) = (0.0, 0.0, 0.0);
    for i in (0..cells).filter(|&i| usable(pdf, i)) {
        (area, mass) = (area + trapezoid(pdf, i), mass + cdf[i + 1] - cdf[i]);
        doubt += 0.5 * (v[i + 1] - v[i]) * (pdf[i + 1] - pdf[i]).abs();
    }
    // On a coarse grid a density may rise and fall within one cell, so that nothing can be said.
    let coarse = |i: usize| cdf[i + 1] - cdf[i] > 0.25;
    if area == 0.0 {
        if mass > 0.0 && !(0..cells).any(coarse) {
            refuse!("pdf is 0 everywhere, so it disagrees with cdf; pass cdf alone");
        }
        return Ok(());
    }
    let rough_scale = mass / area;
    let (scale, spread) = precise_scale(v, cdf, pdf).unwrap_or((rough_scale, doubt / area));
    if (scale - 1.0).abs() > spread {
        pdf.iter_mut().for_each(|f| *f *= scale);
    }
    let (mut integral, mut allowed) = (0.0, MAX_DISAGREEMENT);
    for i in 0..cells {
        checkpoint_at(i);
        let (rise, estimate) = (cdf[i + 1] - cdf[i], trapezoid(pdf, i));
        let trusted = usable(pdf, i) && !coarse(i);
        integral += if trusted { estimate } else { rise };
        allowed +=
            if trusted { 0.5 * (v[i + 1] - v[i]) * (pdf[i + 1] - pdf[i]).abs() + rise * rise.min(0.1) } else { 0.0 };
        if (integral - cdf[i + 1]).abs() > allowed {
            refuse!(
                "cdf and pdf disagree: up to ability {}, cdf gives a probability of {} and pdf gives {}; \
                 check that they are one distribution, or pass only one of them",
                show(v[i + 1]),
                show(cdf[i + 1]),
                show(integral)
            );
        }
    }
    Ok(())
}

/// The median of `cdf`'s rise over `pdf`'s integral on short stretches, and its spread.
/// A few kinks or an infinite end do not disturb it, so a correct `pdf` is left exactly as it is.
fn precise_scale(v: &[f64], cdf: &[f64], pdf: &[f64]) -> Option<(f64, f64)> {
    let ratio = |u: f64| {
        let i = cdf.partition_point(|&c| c < u).clamp(1, v.len() - 2);
        let (left, right) = (v[i] - v[i - 1], v[i + 1] - v[i]);
        let weights = [2.0 - right / left, (left + right) / left * ((left + right) / right), 2.0 - left / right];
        let simpson = (left + right) / 6.0 * (0..3).map(|k| weights[k] * pdf[i - 1 + k]).sum::<f64>();
        (cdf[i + 1] - cdf[i - 1]) / simpson
    };
    if v.len() < 8 {
        return None;
    }
    let mut ratios: Vec<_> =
        (1..32).map(|k| ratio(f64::from(k) / 32.0)).filter(|r| r.is_finite() && *r > 0.0).collect();
    ratios.sort_by(f64::total_cmp);
    let at = |quarter: usize| ratios.get(quarter * ratios.len() / 4).copied();
    let spread = (at(3)? - at(1)?) / at(2)?;
    (spread < 1e-3).then_some((at(2)?, 4.0 * spread + 1e-12))
}
