//! The different values among samples, and how often each occurs.

use crate::distribution::checks::check_not_negative;
use crate::distribution::probability::LOST;
use crate::error::{Result, check_amounts, check_finite, check_paired, check_scale, refuse, show};
use crate::numeric::interrupt::sort_by;
use crate::numeric::largest;

/// Values this close, relative to their size, differ only by arithmetic, as 0.1 + 0.2 and 0.3 do.
const SAME_VALUE: f64 = 8.0 * f64::EPSILON;
/// Above 2⁵³ every float is whole, so being whole is no sign of a count.
const MAX_COUNT: f64 = (1u64 << 53) as f64;

/// Different values in rising order, each with a count of at least 1.
pub struct Tally {
    pub values: Vec<f64>,
    /// Empty if every count is 1, which spares continuous draws half the memory.
    counts: Vec<f64>,
    /// The sum of the counts.
    pub total: f64,
    /// False for weights that are not whole, which may stand for any number of observations.
    pub has_true_counts: bool,
}

impl Tally {
    /// Checks and tallies samples. Of weights that are not whole, the least counts as 1.
    pub fn read(samples: &[f64], weights: Option<&[f64]>) -> Result<Self> {
        check_finite("samples", samples)?;
        if samples.is_empty() {
            refuse!("samples is empty; it needs at least two different values");
        }
        let has_true_counts = weights.is_none_or(are_counts);
        let (values, counts) = match weights {
            Some(weights) => sort_weighted(samples, weights)?,
            None => (sort(samples)?, Vec::new()),
        };
        let (lowest, highest) = (values[0], values[values.len() - 1]);
        check_scale("the highest ability", highest)?;
        if lowest == highest {
            let which = if weights.is_some() { "every sample with any weight" } else { "every sample" };
            refuse!("{which} is {}; two different values are needed (for one ability, use discrete)", show(lowest));
        }
        let total = if counts.is_empty() { values.len() as f64 } else { counts.iter().sum() };
        let mut tally = Self { values, counts, total, has_true_counts };
        tally.merge_ties();
        Ok(tally)
    }

    /// The number of different values.
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// How often value `i` occurs.
    pub fn count(&self, i: usize) -> f64 {
        self.counts.get(i).copied().unwrap_or(1.0)
    }

    /// The probability of value `i`.
    pub fn share(&self, i: usize) -> f64 {
        self.count(i) / self.total
    }

    /// The distance from value `i` to the next.
    pub fn spacing(&self, i: usize) -> f64 {
        self.values[i + 1] - self.values[i]
    }

    fn merge_ties(&mut self) {
        let same = |lower: f64, upper: f64| upper - lower <= SAME_VALUE * upper;
        if !self.values.windows(2).any(|pair| same(pair[0], pair[1])) {
            return;
        }
        let highest = self.values[self.len() - 1];
        let mut counts = vec![self.count(0)];
        for i in 1..self.len() {
            let last = counts.len() - 1;
            if same(self.values[last], self.values[i]) {
                counts[last] += self.count(i);
            } else {
                self.values[last + 1] = self.values[i];
                counts.push(self.count(i));
            }
        }
        self.values.truncate(counts.len());
        self.values[counts.len() - 1] = highest;
        self.counts = counts;
    }
}

fn are_counts(weights: &[f64]) -> bool {
    weights.iter().all(|&weight| weight < MAX_COUNT && weight.fract() == 0.0)
}

fn sort(samples: &[f64]) -> Result<Vec<f64>> {
    if samples.iter().any(|&v| v < 0.0) {
        check_not_negative("samples", samples.iter().copied().fold(0.0, f64::min))?;
    }
    // Floats that are not negative sort as their bits do, and integers sort faster.
    let mut bits: Vec<_> = samples.iter().map(|v| v.abs().to_bits()).collect();
    sort_by(&mut bits, &u64::cmp);
    Ok(bits.into_iter().map(f64::from_bits).collect())
}

/// The samples that have any weight, in rising order, and their counts.
fn sort_weighted(samples: &[f64], weights: &[f64]) -> Result<(Vec<f64>, Vec<f64>)> {
    check_paired("samples", samples.len(), "weights", weights.len())?;
    check_amounts("weights", weights)?;
    let greatest = largest(weights.iter().copied());
    if greatest == 0.0 {
        refuse!("weights has no positive value; at least one must be above 0");
    }
    let rows = samples.iter().zip(weights).map(|(&value, &weight)| (value + 0.0, weight));
    let mut rows: Vec<_> = rows.filter(|(_, weight)| weight / greatest > LOST).collect();
    sort_by(&mut rows, &|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    check_not_negative("samples", rows[0].0)?;
    let unit = if are_counts(weights) { 1.0 } else { rows.iter().map(|&(_, weight)| weight).fold(greatest, f64::min) };
    Ok(rows.into_iter().map(|(value, weight)| (value, weight / unit)).unzip())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ties_are_merged_and_weightless_rows_dropped() {
        let tally = Tally::read(&[0.3, -9.0, 2.0, 0.1 + 0.2], Some(&[0.5, 0.0, 0.25, 0.5])).unwrap();
        assert_eq!(tally.values, [0.3, 2.0]);
        assert_eq!([tally.count(0), tally.count(1), tally.total], [4.0, 1.0, 5.0]);
    }
}
