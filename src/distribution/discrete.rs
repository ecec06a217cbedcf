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
        let mut atoms: Vec<_> = values.iter().zip(probabilities).map(|(&v, &p)| (v + 0.0, p)).collect();
        sort_by(&mut atoms, &|a, b| a.0.total_cmp(&b.0));
        let totals = accumulate("probabilities", &atoms.iter().map(|atom| atom.1).collect::<Vec<_>>())?;
        check_not_negative("values", atoms[0].0)?;
        let mut pieces = Pieces::starting_at(atoms[0].0);
        for i in (1..atoms.len()).filter(|&i| atoms[i].0 > atoms[i - 1].0) {
            pieces.push_cubic(atoms[i].0, [totals[i]; 2], [1.0; 2]);
        }
        pieces.push_cubic(atoms[atoms.len() - 1].0, [1.0; 2], [1.0; 2]);
        Self::from_pieces(pieces)
    }
}
