//! Telling a slightly damaged CDF, which is mended, from something that is not a CDF.

use super::denoise::rounding_step;
use crate::distribution::checks::{MAX_NOISE, MAX_SHORTFALL, NOTICEABLE, check_ends};
use crate::error::{Result, refuse, show};
use crate::numeric::largest;

fn area(v: &[f64], values: &[f64]) -> f64 {
    (1..v.len()).map(|i| 0.5 * (v[i] - v[i - 1]) * (values[i] + values[i - 1])).sum()
}

/// The deepest fall below an earlier value, and the index at which the first serious one starts.
fn deepest_dip(values: &[f64], serious: f64) -> (f64, Option<usize>) {
    let (mut peak, mut deepest, mut first) = (values[0], 0.0f64, None);
    for (i, &value) in values.iter().enumerate() {
        peak = peak.max(value);
        deepest = deepest.max(peak - value);
        first = first.or((deepest > serious).then_some(i));
    }
    (deepest, first)
}

/// Makes `cdf` rise from exactly 0 to exactly 1. Returns the size of the noise that it shows.
pub fn repair_cdf(v: &[f64], cdf: &mut [f64], warnings: &mut Vec<String>) -> Result<f64> {
    let (last, top) = (cdf.len() - 1, largest(cdf.iter().copied()));
    if let (_, Some(i)) = deepest_dip(cdf, MAX_NOISE * top) {
        let only_falls = cdf.is_sorted_by(|a, b| a + MAX_NOISE * top >= *b);
        if only_falls && [1.0, 100.0].iter().any(|one| (cdf[0] / one - 1.0).abs() < 0.05 && cdf[last] < 0.05 * one) {
            refuse!(
                "cdf falls from {} to {}, like a survival function; pass 1 - that, or pass it as pdf= if it is a PDF",
                show(cdf[0]),
                show(cdf[last])
            );
        }
        let hint = if cdf[last] < 0.9 * top || (area(v, cdf) - 1.0).abs() < 0.02 {
            ". This looks like a PDF: if so, pass it as pdf="
        } else {
            ""
        };
        refuse!(
            "cdf falls to {} at index {i} (ability {}), after {}; a CDF must be non-decreasing{hint}",
            show(cdf[i]),
            show(v[i]),
            show(largest(cdf[..i].iter().copied()))
        );
    }
    let is_density = |cdf: &[f64]| (area(v, cdf) - 1.0).abs() < 0.02;
    if (cdf[last] / 100.0 - 1.0).abs() <= MAX_SHORTFALL && !is_density(cdf) {
        warnings.push(format!("cdf ends at {}: it was read as a percentage and divided by 100.", show(cdf[last])));
        cdf.iter_mut().for_each(|u| *u /= 100.0);
    } else if (cdf[last] - 1.0).abs() > MAX_SHORTFALL && is_density(cdf) {
        refuse!(
            "cdf ends at {}, not 1, and the area under it is 1: this looks like a PDF, so pass it as pdf=",
            show(cdf[last])
        );
    }
    check_ends([v[0], v[last]], [cdf[0], cdf[last]], warnings)?;
    let noise = (3.0 * deepest_dip(cdf, 1.0).0).max(rounding_step(cdf));
    // An end that overshoots by noise is clipped, so that the noise does not rescale the rest.
    let (start, end) = (cdf[0].max(0.0), if cdf[last] > 1.0 + NOTICEABLE { cdf[last] } else { cdf[last].min(1.0) });
    let mut reached = 0.0f64;
    for u in cdf {
        reached = reached.max((*u - start) / (end - start)).min(1.0);
        *u = reached;
    }
    Ok(if noise > 1e-12 { noise } else { 0.0 })
}

/// Refuses a PDF that has every mark of a CDF.
pub fn check_is_density(v: &[f64], pdf: &[f64]) -> Result<()> {
    let rises_to_one =
        pdf[0] < 0.05 && (pdf[pdf.len() - 1] - 1.0).abs() < 2e-3 && deepest_dip(pdf, MAX_NOISE).1.is_none();
    if rises_to_one && (area(v, pdf) - 1.0).abs() > 0.02 {
        let area = show(area(v, pdf));
        refuse!(
            "pdf rises from 0 to 1 and the area under it is {area}: this looks like a CDF, so pass it as cdf=; if it is a density, divide it by {area} first"
        );
    }
    Ok(())
}
