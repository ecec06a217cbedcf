//! A distribution that consists of atoms.

use super::Distribution;
use super::checks::check_not_negative;
use super::probability::accumulate;
use crate::error::{Result, check_amounts, check_finite, check_paired};
use crate::numeric::curve::Pieces;
use crate::numeric::interrupt::sort_by;

impl Distribution {
    /// Finitely many abilities.
    pub fn discrete(values: &[f64], probabilities: &[f64]) -> Result<Self> {
        check_paired("values", values.len(), "probabilities", probabilities.len())?;
        check_finite("values", values)?;
        check_amounts("probabilities", probabilities)?;
        // Adding 0 turns −0 into 0.
        let mut atoms: Vec<_> = values.iter().zip(probabilities).map(|(&v, &p)| (v + 0.0, p)).collect();
        sort_by(&mut atoms, &|(a, _), (b, _)| a.total_cmp(b));
        let (values, probabilities): (Vec<_>, Vec<_>) = atoms.into_iter().unzip();
        let totals = accumulate("probabilities", &probabilities)?;
        check_not_negative("values", values[0])?;
        // The CDF is flat from each value to the next.
        let mut pieces = Pieces::starting_at(values[0]);
        for i in (1..values.len()).filter(|&i| values[i] > values[i - 1]) {
            pieces.push_cubic(values[i], [totals[i]; 2], [1.0; 2]);
        }
        pieces.push_cubic(values[values.len() - 1], [1.0; 2], [1.0; 2]);
        Self::from_pieces(pieces)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_sorted_and_repeats_merged() {
        let abilities = Distribution::discrete(&[3.0, 1.0, 3.0, 7.0], &[1.0, 1.0, 2.0, 0.0]).unwrap();
        assert_eq!(abilities.atoms(), [(1.0, 0.25), (3.0, 0.75)]);
        assert_eq!(abilities.support(), (1.0, 3.0));
    }
}
