//! A caller's function, and the checks on what it returns.

use std::sync::Arc;

use crate::error::{Result, refuse, show};

/// A function that is evaluated at many points at once.
pub type Function = Arc<dyn Fn(&[f64]) -> Result<Vec<f64>> + Send + Sync>;

/// Sums and slopes of values above this could overflow.
const MAX_VALUE: f64 = 1e200;

/// Wraps a plain function of one number.
pub fn function(f: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Function {
    Arc::new(move |points| Ok(points.iter().map(|&x| f(x)).collect()))
}

/// What a function and its argument are called in messages.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    /// The function.
    pub function: &'a str,
    /// Its argument.
    pub argument: &'a str,
}

/// A function whose faults are reported by name.
#[derive(Clone, Copy)]
pub struct Named<'a> {
    /// The function.
    pub function: &'a dyn Fn(&[f64]) -> Result<Vec<f64>>,
    /// Its names.
    pub names: Names<'a>,
}

impl Named<'_> {
    /// One finite value for each point.
    pub fn values(&self, points: &[f64]) -> Result<Vec<f64>> {
        if points.is_empty() {
            return Ok(Vec::new());
        }
        let Names { function, argument } = self.names;
        let values = (self.function)(points)?;
        if values.len() != points.len() {
            refuse!(
                "{function} returned {} values for {} points; it must return one for each",
                values.len(),
                points.len()
            );
        }
        if let Some(i) = values.iter().position(|y| y.is_nan() || y.abs() > MAX_VALUE) {
            refuse!(
                "{function} is {} at {argument} {}; it must be finite there, and below 1e200",
                show(values[i]),
                show(points[i])
            );
        }
        Ok(values)
    }

    /// Refuses values, at rising points, that fall by more than `noise`.
    pub fn check_rising(&self, points: &[f64], values: &[f64], noise: f64) -> Result<()> {
        let Names { function, argument } = self.names;
        let mut peak = 0;
        for i in 1..values.len() {
            if values[i] >= values[peak] {
                peak = i;
            } else if values[peak] - values[i] > noise {
                refuse!(
                    "{function} falls by {} between {argument} {} and {}; it must be non-decreasing",
                    show(values[peak] - values[i]),
                    show(points[peak]),
                    show(points[i])
                );
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faults_are_reported_by_name() {
        let named = Named { function: &*function(f64::recip), names: Names { function: "cost", argument: "output" } };
        assert!(named.values(&[1.0, 0.0]).unwrap_err().to_string().starts_with("cost is inf at output 0"));
        // Two falls that each pass for noise add up to one that does not.
        let error = named.check_rising(&[1.0, 2.0, 3.0], &[5.0, 4.0, 3.0], 1.5).unwrap_err();
        assert!(error.to_string().starts_with("cost falls by 2 between output 1 and 3"));
    }
}
