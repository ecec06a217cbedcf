//! A distribution from observed abilities.
//!
//! The samples are tallied, each value gets a cell to be spread over, and cells are joined into
//! the bins of a histogram that is checked against the data.

mod cells;
mod histogram;
mod order_statistics;
mod tally;

use super::Distribution;
use crate::error::Result;
use cells::Layout;
use tally::Tally;

impl Distribution {
    /// Follows `samples`, with their atoms and gaps, from the least of them to the greatest.
    ///
    /// Whole `weights` are counts, and give the same as repeating each sample.
    pub fn from_samples(samples: &[f64], weights: Option<&[f64]>) -> Result<Self> {
        let tally = Tally::read(samples, weights)?;
        let layout = Layout::of(&tally);
        if layout.is_discrete() {
            let counts: Vec<_> = (0..tally.len()).map(|i| tally.count(i)).collect();
            return Self::discrete(&tally.values, &counts);
        }
        let size = layout.sample_size();
        Self::from_pieces(histogram::fit(&layout.cells(size), size))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_far_outlier_is_not_smeared() {
        let mut samples = vec![5.0; 99];
        samples.push(500.0);
        let abilities = Distribution::from_samples(&samples, None).unwrap();
        assert!((abilities.mean() - 9.95).abs() < 1e-12);
    }

    #[test]
    fn zeros_are_an_atom_and_marks_are_spread() {
        let values: Vec<_> = [0].into_iter().chain(40..100).map(f64::from).collect();
        let counts: Vec<_> = values.iter().map(|&v| if v == 0.0 { 700.0 } else { 5.0 }).collect();
        let abilities = Distribution::from_samples(&values, Some(&counts)).unwrap();
        assert_eq!(abilities.atoms(), [(0.0, 0.7)]);
        assert_eq!(abilities.cdf(39.5), 0.7);
    }
}
