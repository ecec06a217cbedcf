//! Adding up probabilities.

use crate::error::{Result, check_amounts, refuse};
use crate::numeric::largest;

/// The running totals of `masses`, from exactly 0 to exactly 1.
pub fn accumulate(name: &str, masses: &[f64]) -> Result<Vec<f64>> {
    check_amounts(name, masses)?;
    let unit = largest(masses.iter().copied());
    if unit == 0.0 {
        refuse!("{name} has no positive value; at least one must be above 0");
    }
    // Compensated summation keeps a ten-million-point CDF smooth to the last digit.
    let (unit, mut sum, mut lost) = (libm::ldexp(1.0, libm::ilogb(unit)), 0.0f64, 0.0);
    let mut totals = vec![0.0];
    totals.extend(masses.iter().map(|mass| {
        let term = mass / unit + lost;
        let next = if *mass > 0.0 { sum.max(sum + term) } else { sum };
        (lost, sum) = (term - (next - sum), next);
        sum
    }));
    totals.iter_mut().for_each(|total| *total /= sum);
    Ok(totals)
}
