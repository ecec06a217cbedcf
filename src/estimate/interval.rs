//! An interval for a forecast, from its values on resampled abilities.

use std::f64::consts::SQRT_2;

use special::Error as _;

/// The interval that holds the true forecast with probability `level`. `draws` must not be empty.
///
/// `centre` is the forecast of the fit that was resampled. If most draws fall below it, that fit is
/// likely to fall below the truth. So the central interval of the draws is widened to take in
/// Efron's bias-corrected one, and the `estimate` that the user has seen.
pub fn bounds(mut draws: Vec<f64>, centre: f64, estimate: f64, level: f64) -> (f64, f64) {
    draws.sort_by(f64::total_cmp);
    let count = draws.len();
    let below = draws.partition_point(|&draw| draw < centre);
    let up_to = draws.partition_point(|&draw| draw <= centre);
    // Draws that tie with the centre, as at a forecast of 0, may hide a bias in either direction.
    let shift = |lower: usize| 2.0 * normal_quantile((lower as f64 + 0.5) / (count + 1) as f64);
    let reach = normal_quantile(0.5 + 0.5 * level);
    let draw_at = |score: f64| {
        let share = 0.5 * libm::erfc(-score / SQRT_2);
        let place = (share * (count + 1) as f64 - 1.0).clamp(0.0, (count - 1) as f64);
        let [before, after] = [place.floor(), place.ceil()].map(|i| draws[i as usize]);
        before + place.fract() * (after - before)
    };
    let low = draw_at(shift(below).min(0.0) - reach);
    let high = draw_at(shift(up_to).max(0.0) + reach);
    (low.min(estimate), high.max(estimate))
}

fn normal_quantile(share: f64) -> f64 {
    SQRT_2 * (2.0 * share - 1.0).inv_error()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_interval_reaches_further_on_the_side_that_the_draws_avoid() {
        let draws: Vec<_> = (1..1000).map(f64::from).collect();
        // Φ(2 · Φ⁻¹(0.6005) + 1.6449) = 0.98438.
        let (low, high) = bounds(draws.clone(), 600.5, 500.0, 0.9);
        assert!((low - 50.0).abs() < 1e-6 && (high - 984.38).abs() < 0.01);
        let (low, high) = bounds(draws, 399.5, 500.0, 0.9);
        assert!((low - 15.62).abs() < 0.01 && (high - 950.0).abs() < 1e-6);
    }
}
