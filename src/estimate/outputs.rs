//! The observed outputs in order: their zeros, their ties and their rounding.

use crate::error::{Result, refuse, show};
use crate::numeric::tolerance::VISIBLE;

/// Fewer outputs than this cannot show a shape,
const FEWEST: usize = 10;
/// and nor can fewer than this from players who tried.
const FEWEST_TRYING: usize = 5;
/// Two neighbouring gaps between outputs are alike if the lesser is above this share of the greater.
const ALIKE: f64 = 0.9;
/// In a random sample gaps are exponential, so this share of their pairs are not alike.
const UNLIKE_AT_RANDOM: f64 = 2.0 * ALIKE / (1.0 + ALIKE);

/// Outputs in rising order. Those that miss the reserve are 0.
pub struct Outputs {
    values: Vec<f64>,
    /// The least output that wins anything.
    pub reserve: f64,
    /// The least gap between two different outputs above 0: the unit, if they are rounded.
    pub unit: f64,
}

/// Equal outputs, and the range from which they were rounded. That of a lone output is a point.
#[derive(Clone, Copy, Debug)]
pub struct Tie {
    /// How many outputs are lower.
    pub below: usize,
    /// How many are not higher.
    pub up_to: usize,
    /// The low end of the range.
    pub low: f64,
    /// Its high end.
    pub high: f64,
}

impl Tie {
    /// The expected value of the highest of these outputs before rounding.
    pub fn highest(&self) -> f64 {
        self.high - (self.high - self.low) / (self.up_to - self.below + 1) as f64
    }
}

impl Outputs {
    /// Takes finite outputs that are sorted and not negative.
    pub fn new(mut values: Vec<f64>, reserve: f64, warnings: &mut Vec<String>) -> Result<Self> {
        let count = values.len();
        if count < FEWEST {
            refuse!("outputs has {count} values, too few to estimate a distribution; give at least {FEWEST}");
        }
        let zeros = values.partition_point(|&x| x <= 0.0);
        let gaps = values[zeros..].windows(2).map(|pair| pair[1] - pair[0]);
        let unit = gaps.filter(|&gap| gap > 0.0).reduce(f64::min).unwrap_or(0.0);

        // An output less than one unit short of the reserve may have reached it before rounding.
        let least_reaching = (reserve - unit * (1.0 - VISIBLE)).min(reserve * (1.0 - VISIBLE));
        let missing = values.partition_point(|&x| x < least_reaching).max(zeros);
        if missing > zeros {
            warnings.push(format!(
                "{} of the {count} outputs lie between 0 and the reserve of {}, where they cost something and win \
                 nothing. No equilibrium has such outputs. They were counted as 0; check the reserve.",
                missing - zeros,
                show(reserve)
            ));
        }
        values[..missing].fill(0.0);
        let outputs = Self { values, reserve, unit };
        outputs.check_variety()?;
        Ok(outputs)
    }

    /// Checks that enough players tried, and that they did not all make the same.
    pub fn check_variety(&self) -> Result<()> {
        let trying = &self.values[self.zeros()..];
        let (counted, rest) = if self.reserve > 0.0 {
            (format!("reach the reserve of {}", show(self.reserve)), "0 or below the reserve")
        } else {
            ("are above 0".to_owned(), "0")
        };
        match *trying {
            [] => refuse!("outputs are all {rest}, so they do not reveal abilities"),
            _ if trying.len() < FEWEST_TRYING => refuse!(
                "only {} outputs {counted}, too few to estimate a distribution; at least {FEWEST_TRYING} must",
                trying.len()
            ),
            [least, .., most] if least == most => refuse!(
                "the outputs that {counted} are all equal, at {}; in equilibrium they differ, since a little more \
                 would break the tie. If they were rounded, give more digits",
                show(most)
            ),
            _ => Ok(()),
        }
    }

    /// All the outputs.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// Keeps the lowest `count`.
    pub fn truncate(&mut self, count: usize) {
        self.values.truncate(count);
    }

    /// How many are 0.
    pub fn zeros(&self) -> usize {
        self.values.partition_point(|&x| x <= 0.0)
    }

    /// The share that are 0.
    pub fn share_of_zeros(&self) -> f64 {
        self.zeros() as f64 / self.count() as f64
    }

    /// The expected quantile of the output of this rank, counted from 1 at the lowest.
    pub fn quantile(&self, rank: usize) -> f64 {
        rank as f64 / (self.count() + 1) as f64
    }

    /// The tie that holds the output of this rank. It reaches half way to the nearest other output.
    pub fn tie(&self, rank: usize) -> Tie {
        let value = self.values[rank - 1];
        let below = self.values.partition_point(|&x| x < value);
        let up_to = self.values.partition_point(|&x| x <= value);
        let gap_below = below.checked_sub(1).map_or(f64::INFINITY, |i| value - self.values[i]);
        let gap_above = self.values.get(up_to).map_or(f64::INFINITY, |next| next - value);
        let reach = if up_to - below > 1 { 0.5 * gap_below.min(gap_above) } else { 0.0 };
        if value == 0.0 {
            return Tie { below, up_to, low: 0.0, high: if self.reserve > 0.0 { self.reserve } else { reach } };
        }
        Tie { below, up_to, low: (value - reach).max(self.reserve), high: (value + reach).max(self.reserve) }
    }

    /// The noise in the outputs, as a share of that in a random sample. A table of quantiles has none.
    pub fn roughness(&self) -> f64 {
        let triples = self.values[self.zeros()..].windows(3);
        let count = triples.len() as f64;
        let is_unlike = |triple: &&[f64]| {
            let gaps = [triple[1] - triple[0], triple[2] - triple[1]];
            gaps[0].min(gaps[1]) <= ALIKE * gaps[0].max(gaps[1])
        };
        let unlike = triples.filter(is_unlike).count() as f64 / count;
        // The square discounts the few steep stretches that even a table has.
        (unlike / UNLIKE_AT_RANDOM).powi(2).min(1.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MARKS: [f64; 10] = [0.0, 0.0, 2.0, 4.0, 4.0, 5.0, 5.0, 5.0, 6.0, 9.0];

    #[test]
    fn a_tie_covers_the_outputs_that_round_to_it() {
        let outputs = Outputs::new(MARKS.to_vec(), 0.0, &mut Vec::new()).unwrap();
        let tie = outputs.tie(7);
        assert_eq!((tie.below, tie.up_to), (5, 8));
        assert_eq!([tie.low, tie.highest(), tie.high], [4.5, 5.25, 5.5]);
        assert_eq!(outputs.tie(10).highest(), 9.0);
    }

    #[test]
    fn a_mark_rounded_to_below_the_reserve_still_counts() {
        let zeros = |reserve| Outputs::new(MARKS.to_vec(), reserve, &mut Vec::new()).unwrap().zeros();
        assert_eq!([zeros(4.3), zeros(5.0)], [3, 5]);
    }
}
