//! The numbers that define a curve: building them piece by piece, and checking stored ones.

use crate::error::{Result, check_finite, refuse};
use crate::numeric::panel::{ORDER, Panel};

/// A cubic is monotone if its end slopes lie between 0 and this multiple of its mean slope.
pub const MAX_END_SLOPE: f64 = 3.0;

/// The pieces of a curve, as plain numbers. Pickles hold exactly these.
#[derive(Clone, Debug, PartialEq)]
pub struct Pieces {
    /// Where pieces meet, with both ends of the domain.
    pub breaks: Vec<f64>,
    /// The values at the two ends of each piece.
    pub ends: Vec<[f64; 2]>,
    /// For each piece, 4 coefficients of powers of `t` in `[0, 1]`, or 16 with `t` in `[-1, 1]`.
    pub coefficients: Vec<f64>,
}

impl Pieces {
    /// No pieces yet; the first will start at `start`.
    pub fn starting_at(start: f64) -> Self {
        Self { breaks: vec![start], ends: Vec::new(), coefficients: Vec::new() }
    }

    /// Where the last piece ends, and the next would start.
    pub fn end(&self) -> f64 {
        self.breaks[self.ends.len()]
    }

    /// Makes room for this many cubics.
    pub fn reserve_cubics(&mut self, count: usize) {
        self.breaks.reserve_exact(count);
        self.ends.reserve_exact(count);
        self.coefficients.reserve_exact(4 * count);
    }

    #[inline]
    fn push(&mut self, end: f64, values: [f64; 2], coefficients: &[f64]) {
        self.breaks.push(end);
        self.ends.push(values);
        self.coefficients.extend_from_slice(coefficients);
    }

    /// Appends a piece of degree 15.
    pub fn push_panel(&mut self, end: f64, values: [f64; 2], panel: &Panel) {
        self.push(end, values, &panel.powers());
    }

    /// Appends a straight piece to pieces of degree 15.
    pub fn push_line(&mut self, end: f64, values: [f64; 2]) {
        let mut line = [0.0; ORDER];
        line[0] = 0.5 * (values[0] + values[1]);
        line[1] = 0.5 * (values[1] - values[0]);
        self.push(end, values, &line);
    }

    /// Appends a constant to pieces of degree 15, or lengthens the last piece if it is that constant.
    pub fn push_flat(&mut self, end: f64, value: f64) {
        if self.ends.last() == Some(&[value; 2]) {
            self.breaks[self.ends.len()] = end;
        } else {
            self.push_line(end, [value; 2]);
        }
    }

    /// Appends a cubic. `slopes` are its end slopes as multiples of its mean slope.
    #[inline]
    pub fn push_cubic(&mut self, end: f64, values: [f64; 2], slopes: [f64; 2]) {
        let rise = values[1] - values[0];
        let [left, right] = slopes;
        self.push(
            end,
            values,
            &[values[0], rise * left, rise * (3.0 - 2.0 * left - right), rise * (left + right - 2.0)],
        );
    }

    /// Checks pieces that come from outside.
    pub fn check(&self) -> Result<()> {
        let count = self.ends.len();
        let sized = count > 0
            && self.breaks.len() == count + 1
            && [4 * count, ORDER * count].contains(&self.coefficients.len());
        if !(sized && self.breaks.is_sorted() && self.ends.as_flattened().is_sorted()) {
            refuse!("the stored curve is damaged: its pieces do not fit together");
        }
        check_finite("breaks", &self.breaks)?;
        check_finite("ends", self.ends.as_flattened())?;
        check_finite("coefficients", &self.coefficients)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_constants_become_one_piece() {
        let mut pieces = Pieces::starting_at(0.0);
        pieces.push_flat(1.0, 5.0);
        pieces.push_flat(2.0, 5.0);
        pieces.push_flat(3.0, 6.0);
        assert_eq!(pieces.breaks, [0.0, 2.0, 3.0]);
    }

    #[test]
    fn damaged_pieces_are_refused() {
        let mut pieces = Pieces::starting_at(0.0);
        assert!(pieces.check().is_err());
        pieces.push_line(1.0, [0.0, 1.0]);
        assert!(pieces.check().is_ok());
        assert!(Pieces { ends: vec![[1.0, 0.0]], ..pieces.clone() }.check().is_err());
        assert!(Pieces { coefficients: vec![0.0; 5], ..pieces.clone() }.check().is_err());
        assert!(Pieces { coefficients: vec![f64::NAN; 4], ..pieces }.check().is_err());
    }
}
