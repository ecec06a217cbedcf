//! A density of the form `x^p · exp(a + b·x)`, where `x` is the distance from a pole or a zero.

use crate::numeric::gauss;

/// The series for an area has this many terms, which is enough up to `MAX_SERIES_ARGUMENT`.
const SERIES_TERMS: u32 = 48;
/// Beyond this size of `b·x`, the terms of the series cancel too much.
const MAX_SERIES_ARGUMENT: f64 = 8.0;
/// Between distances within this ratio, the law is smooth enough for quadrature
const SMOOTH_RATIO: f64 = 3.0;
/// with this many nodes.
const NODES: usize = 8;

/// `y · (x / x₀)^power · exp(rate · (x − x₀))`.
#[derive(Clone, Copy, Debug)]
pub struct PowerLaw {
    x: f64,
    y: f64,
    pub power: f64,
    pub rate: f64,
}

impl PowerLaw {
    /// The law through three points `(x, y)`.
    pub fn through(points: [(f64, f64); 3]) -> Self {
        let (x, y) = points[0];
        // In logarithms, each other point is a linear equation in the power and the rate.
        let [a, b] = [points[1], points[2]].map(|(xi, yi)| [(xi / x).ln(), xi - x, (yi / y).ln()]);
        let determinant = a[0] * b[1] - a[1] * b[0];
        Self { x, y, power: (a[2] * b[1] - a[1] * b[2]) / determinant, rate: (a[0] * b[2] - a[2] * b[0]) / determinant }
    }

    pub fn at(&self, x: f64) -> f64 {
        self.y * (self.power * (x / self.x).ln() + self.rate * (x - self.x)).exp()
    }

    /// The integral from `near` to `far`. It is not finite if it diverges or cannot be computed.
    pub fn area(&self, near: f64, far: f64) -> f64 {
        if SMOOTH_RATIO * near > far {
            return (far - near) * gauss::mean(NODES, near, far, |x| self.at(x));
        }
        let argument = self.rate * far;
        if argument.abs() > MAX_SERIES_ARGUMENT {
            return f64::NAN;
        }
        // Close to the pole, expand the exponential and integrate each power of t = x / far.
        let log_start = (near / far).ln();
        let integral = |order: f64| if order == 0.0 { -log_start } else { -(order * log_start).exp_m1() / order };
        let mut coefficient = 1.0;
        let mut sum = 0.0;
        for k in (1..=SERIES_TERMS).map(f64::from) {
            sum += coefficient * integral(self.power + k);
            coefficient *= argument / k;
        }
        far * self.at(far) * (-argument).exp() * sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn areas_match_closed_forms() {
        let gamma = PowerLaw::through([1.0, 2.0, 3.0].map(|x: f64| (x, (-x).exp() / x.sqrt())));
        assert!((gamma.area(0.0, 2.0) - std::f64::consts::PI.sqrt() * libm::erf(2f64.sqrt())).abs() < 1e-12);
        let reciprocal = PowerLaw::through([1.0, 2.0, 4.0].map(|x| (x, 1.0 / x)));
        assert!((reciprocal.area(1e-9, 1.0) - 1e9f64.ln()).abs() < 1e-10);
        assert!((reciprocal.area(2.0, 3.0) - 1.5f64.ln()).abs() < 1e-12);
    }

    #[test]
    fn a_divergent_area_is_not_finite() {
        assert!(!PowerLaw::through([1.0, 2.0, 3.0].map(|x| (x, 1.0 / (x * x)))).area(0.0, 1.0).is_finite());
    }
}
