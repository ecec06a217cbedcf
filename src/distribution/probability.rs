//! Adding up probabilities.

use crate::error::{Result, check_amounts, refuse};
use crate::numeric::largest;

/// So little probability is lost in any sum that comes near 1: it is a hundredth of the last bit.
pub const LOST: f64 = 1e-18;
/// A PDF or a PMF must add up to what is expected within this, or a peak was missed.
pub const MAX_MISSED: f64 = 1e-3;

/// The running totals of `masses`, from exactly 0 to exactly 1.
pub fn accumulate(name: &str, masses: &[f64]) -> Result<Vec<f64>> {
    check_amounts(name, masses)?;
    let greatest = largest(masses.iter().copied());
    if greatest == 0.0 {
        refuse!("{name} has no positive value; at least one must be above 0");
    }
    // Dividing by a power of two rounds nothing, and keeps the sum from overflowing.
    let unit = libm::ldexp(1.0, libm::ilogb(greatest));
    // Compensated summation keeps a ten-million-point CDF smooth to the last digit.
    let mut sum = 0.0f64;
    let mut carried = 0.0;
    let mut totals = vec![0.0];
    totals.extend(masses.iter().map(|mass| {
        let term = mass / unit + carried;
        let next = if *mass > 0.0 { sum.max(sum + term) } else { sum };
        carried = term - (next - sum);
        sum = next;
        sum
    }));
    totals.iter_mut().for_each(|total| *total /= sum);
    Ok(totals)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_does_not_build_up() {
        let totals = accumulate("masses", &vec![0.1; 100_000]).unwrap();
        assert!(totals.iter().enumerate().all(|(i, total)| (total - i as f64 / 1e5).abs() <= 2.0 * f64::EPSILON));
    }

    #[test]
    fn huge_masses_do_not_overflow_and_none_is_refused() {
        assert_eq!(accumulate("masses", &[1e308, 0.0, 1e308]).unwrap(), [0.0, 0.5, 0.5, 1.0]);
        assert!(accumulate("masses", &[0.0]).is_err());
    }
}
