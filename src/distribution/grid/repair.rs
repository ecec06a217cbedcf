//! Telling a slightly damaged CDF, which is mended, from something that is not a CDF.

use super::denoise::rounding_step;
use crate::distribution::checks::{MAX_NOISE, MAX_SHORTFALL, NOTICEABLE, check_ends};
use crate::error::{Result, refuse, show};
use crate::numeric::largest;
use crate::numeric::tolerance::TIE;

/// Values whose area is this near to 1 look like a PDF.
const DENSITY_AREA_ERROR: f64 = 0.02;
/// So do values that end below this share of their peak.
const FALLEN_SHARE: f64 = 0.9;
/// A CDF or a survival function starts and ends about this near to 0 and 1.
const NEAR_END: f64 = 0.05;
/// A PDF is refused as a CDF only if it ends this near to 1, which is seldom an accident.
const NEAR_ONE: f64 = 2e-3;
/// The rise of a CDF hides part of its noise, which is taken to be this many times the deepest dip.
const NOISE_PER_DIP: f64 = 3.0;

fn area(v: &[f64], values: &[f64]) -> f64 {
    (1..v.len()).map(|i| 0.5 * (v[i] - v[i - 1]) * (values[i] + values[i - 1])).sum()
}

fn has_unit_area(v: &[f64], values: &[f64]) -> bool {
    (area(v, values) - 1.0).abs() < DENSITY_AREA_ERROR
}

/// How far each value lies below the greatest one so far.
fn dips(values: &[f64]) -> impl Iterator<Item = f64> {
    values.iter().scan(values[0], |peak, &value| {
        *peak = peak.max(value);
        Some(*peak - value)
    })
}

/// Refuses a CDF that falls by more than noise, and says what it may be instead.
fn check_rising(v: &[f64], cdf: &[f64]) -> Result<()> {
    let last = cdf.len() - 1;
    let top = largest(cdf.iter().copied());
    if let Some(i) = dips(cdf).position(|dip| dip > MAX_NOISE * top) {
        let only_falls = cdf.is_sorted_by(|a, b| a + MAX_NOISE * top >= *b);
        let falls_from = |one: f64| (cdf[0] / one - 1.0).abs() < NEAR_END && cdf[last] < NEAR_END * one;
        if only_falls && (falls_from(1.0) || falls_from(100.0)) {
            refuse!(
                "cdf falls from {} to {}, like a survival function; pass 1 - that, or pass it as pdf= if it is a PDF",
                show(cdf[0]),
                show(cdf[last])
            );
        }
        let hint = if cdf[last] < FALLEN_SHARE * top || has_unit_area(v, cdf) {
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
    Ok(())
}

/// Makes `cdf` rise from exactly 0 to exactly 1. Returns the size of the noise that it shows.
pub fn repair_cdf(v: &[f64], cdf: &mut [f64], warnings: &mut Vec<String>) -> Result<f64> {
    check_rising(v, cdf)?;
    let last = cdf.len() - 1;
    if (cdf[last] / 100.0 - 1.0).abs() <= MAX_SHORTFALL && !has_unit_area(v, cdf) {
        warnings.push(format!("cdf ends at {}: it was read as a percentage and divided by 100.", show(cdf[last])));
        cdf.iter_mut().for_each(|u| *u /= 100.0);
    } else if (cdf[last] - 1.0).abs() > MAX_SHORTFALL && has_unit_area(v, cdf) {
        refuse!(
            "cdf ends at {}, not 1, and the area under it is 1: this looks like a PDF, so pass it as pdf=",
            show(cdf[last])
        );
    }
    check_ends([v[0], v[last]], [cdf[0], cdf[last]], warnings)?;
    let noise = (NOISE_PER_DIP * largest(dips(cdf))).max(rounding_step(cdf));
    // An end that overshoots by noise is clipped, so that the noise does not rescale the rest.
    let start = cdf[0].max(0.0);
    let end = if cdf[last] > 1.0 + NOTICEABLE { cdf[last] } else { cdf[last].min(1.0) };
    let mut reached = 0.0f64;
    for u in cdf {
        reached = reached.max((*u - start) / (end - start)).min(1.0);
        *u = reached;
    }
    Ok(if noise > TIE { noise } else { 0.0 })
}

/// Refuses a PDF that has every mark of a CDF.
pub fn check_is_density(v: &[f64], pdf: &[f64]) -> Result<()> {
    let rises_to_one =
        pdf[0] < NEAR_END && (pdf[pdf.len() - 1] - 1.0).abs() < NEAR_ONE && !dips(pdf).any(|dip| dip > MAX_NOISE);
    if rises_to_one && (area(v, pdf) - 1.0).abs() > DENSITY_AREA_ERROR {
        let area = show(area(v, pdf));
        refuse!(
            "pdf rises from 0 to 1 and the area under it is {area}: this looks like a CDF, so pass it as cdf=; if it is a density, divide it by {area} first"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const V: [f64; 4] = [0.0, 2.0, 4.0, 6.0];

    #[test]
    fn a_small_dip_is_levelled_and_counts_as_noise() {
        let mut cdf = [0.0, 0.5, 0.4999, 1.0];
        assert!(repair_cdf(&V, &mut cdf, &mut Vec::new()).unwrap() >= 1e-4);
        assert_eq!(cdf, [0.0, 0.5, 0.5, 1.0]);
    }

    #[test]
    fn percentages_are_divided_by_a_hundred() {
        let mut cdf = [0.0, 25.0, 50.0, 100.0];
        assert_eq!(repair_cdf(&V, &mut cdf, &mut Vec::new()).unwrap(), 0.0);
        assert_eq!(cdf, [0.0, 0.25, 0.5, 1.0]);
    }

    #[test]
    fn the_wrong_kind_of_function_is_named() {
        let message = |mut cdf: [f64; 4]| repair_cdf(&V, &mut cdf, &mut Vec::new()).unwrap_err().to_string();
        assert!(message([1.0, 0.6, 0.2, 0.0]).contains("survival function"));
        assert!(message([0.0, 0.3, 0.2, 0.0]).contains("looks like a PDF"));
        assert!(check_is_density(&V, &[0.0, 0.2, 0.7, 1.0]).unwrap_err().to_string().contains("looks like a CDF"));
    }
}
