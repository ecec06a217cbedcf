//! How far each observed value may be spread: its atoms, gaps and rounding step.

use std::ops::Range;

use super::tally::Tally;
use crate::numeric::interrupt::checkpoint_at;
use crate::numeric::largest;

/// A value or a spacing is compared with this many of its neighbours.
const NEIGHBOURS: usize = 8;
/// A spacing below this many rounding steps skips no value.
const ADJACENT: f64 = 1.5;
/// Data are rounded if at least this part of their spacings is one step,
const ROUNDED_PART: f64 = 0.25;
/// to within this relative error, which allows for single precision.
const STEP_ERROR: f64 = 0.01;
/// If spreading rounded values moves the lesser of two by this part of the mean, they stay atoms.
const COARSE: f64 = 0.0025;
/// So many observations at one value, or missing from one stretch, are no accident.
const MANY: f64 = 10.0;
/// A value that occurs `MANY` times is heavy from this probability on.
const HEAVY_SHARE: f64 = 0.02;
/// A spike is at least this many times as frequent as each of its neighbours,
const SPIKE_RATIO: f64 = 5.0;
/// and that ratio times its probability reaches this, which a large survey weight seldom does.
const SPIKE_SIZE: f64 = 0.1;
/// Skipped values of rounded data are a gap only if they would have held this probability.
const GAP_SHARE: f64 = 0.002;
/// A spacing is `r` times most of its neighbours on one side with a chance below `7000 / r⁵`. With
/// `r⁵` at this multiple of the number of spacings, about one sample in 100 shows a false gap.
const GAP_ODDS: f64 = 1e6;
/// A spacing is also compared with the mean of up to this many on each side,
const WINDOW: usize = 16;
/// and is a gap if a sample would show one so wide with less than this chance.
const FALSE_GAP: f64 = 0.01;
/// Among light values that are not rounded, a gap is also this many times the median spacing.
const LEAST_GAP: f64 = 8.0;
/// That median is taken over about this many spacings.
const PROBES: usize = 1000;
/// The fit may leave the empirical CDF by this many of its standard errors,
const STANDARD_ERRORS: f64 = 0.5;
/// but never by more than this probability.
const MAX_DEPARTURE: f64 = 0.01;
/// Light values share a cell until it holds this part of the departure that the fit is allowed,
const CELL_SHARE: f64 = 0.2;
/// or until they differ by this part of their size.
const CELL_WIDTH: f64 = 0.01;

/// How far the fit may leave the empirical CDF of a sample of this `size`, at quantile `u`.
pub fn allowed_departure(u: f64, size: f64) -> f64 {
    (STANDARD_ERRORS * (u * (1.0 - u) / size).max(0.0).sqrt()).min(MAX_DEPARTURE)
}

/// One value, or a few that are too light and too close to tell apart.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    /// The abilities over which the values may be spread; equal at an atom.
    pub edges: [f64; 2],
    /// The quantiles that they occupy.
    pub quantiles: [f64; 2],
    /// Their mean.
    pub mean: f64,
    /// Whether this is a single value that occurs often.
    pub is_heavy: bool,
}

/// What the spacings and the counts of a tally say about it.
pub struct Layout<'a> {
    tally: &'a Tally,
    /// The least spacing.
    step: f64,
    is_rounded: bool,
    median_spacing: f64,
    /// No narrower spacing is a gap.
    least_gap: f64,
    /// A spacing this many times its neighbours is a gap.
    gap_ratio: f64,
    /// The indices of the values that are far more frequent than their neighbours.
    spikes: Vec<usize>,
}

impl<'a> Layout<'a> {
    pub fn of(tally: &'a Tally) -> Self {
        let spacings = || tally.values.windows(2).map(|pair| pair[1] - pair[0]);
        let step = spacings().fold(f64::INFINITY, f64::min);
        let single_steps = spacings().filter(|&spacing| spacing <= (1.0 + STEP_ERROR) * step).count();
        let is_rounded = single_steps > 1 && single_steps as f64 >= ROUNDED_PART * tally.len() as f64;
        let median_spacing = median_spacing(tally);
        let has_heavy = (0..tally.len()).any(|i| is_heavy(tally, i));
        let least_gap = if is_rounded || has_heavy { ADJACENT * step } else { LEAST_GAP * median_spacing };
        let gap_ratio = (GAP_ODDS * tally.len() as f64).powf(0.2);
        let candidates = (0..tally.len()).filter(|&i| tally.count(i) >= SPIKE_RATIO);
        let spikes = candidates.filter(|&i| is_spike(tally, i)).collect();
        Self { tally, step, is_rounded, median_spacing, least_gap, gap_ratio, spikes }
    }

    /// Whether the values are a few types, as with 0/1 data or ratings, and no points of a scale.
    pub fn is_discrete(&self) -> bool {
        let tally = self.tally;
        if tally.len() <= 2 {
            return true;
        }
        let has_many_ties = !tally.has_true_counts || tally.total >= 2.0 * tally.len() as f64;
        has_many_ties && (tally.len() <= NEIGHBOURS || (self.is_rounded && self.is_coarse()))
    }

    /// Two draws that tie are a sixth of a step from their value once they are spread.
    fn is_coarse(&self) -> bool {
        let tally = self.tally;
        let mean: f64 = self.ordinary().map(|i| tally.share(i) * tally.values[i]).sum();
        self.chance_of_tie() * self.step / 6.0 > COARSE * mean
    }

    /// The number of observations that sets the sampling noise.
    ///
    /// Ties in data that are not rounded come from weights or resampling, and add no information.
    pub fn sample_size(&self) -> f64 {
        if self.is_rounded {
            return self.tally.total;
        }
        let spike_share: f64 = self.spikes.iter().map(|&i| self.tally.share(i)).sum();
        ((1.0 - spike_share) / self.chance_of_tie()).max(1.0)
    }

    /// The indices of the values that are not spikes.
    fn ordinary(&self) -> impl Iterator<Item = usize> {
        (0..self.tally.len()).filter(|i| !self.spikes.contains(i))
    }

    fn chance_of_tie(&self) -> f64 {
        self.ordinary().map(|i| self.tally.count(i).powi(2)).sum::<f64>() / self.tally.total.powi(2)
    }

    /// Whether nobody has an ability between value `i` and the next, beyond their rounding.
    fn is_gap(&self, i: usize) -> bool {
        let tally = self.tally;
        let spacing = tally.spacing(i);
        if spacing < self.least_gap {
            return false;
        }
        let is_gap_beside = |value: usize, side: Range<usize>| {
            let skipped = spacing / self.step - 1.0;
            let is_missed = self.is_rounded && skipped * tally.count(value) >= MANY.max(GAP_SHARE * tally.total);
            let close = if is_missed { ADJACENT * self.step } else { 0.0 }.max(spacing / self.gap_ratio);
            is_heavy(tally, value) || mostly_within(&tally.values[side], close)
        };
        is_gap_beside(i, i.saturating_sub(NEIGHBOURS)..i + 1)
            || is_gap_beside(i + 1, i + 1..tally.len().min(i + 2 + NEIGHBOURS))
            || self.is_between_clusters(i)
    }

    /// Whether the spacing after value `i` is too wide for the density on both sides together.
    ///
    /// Of `k + 1` random spacings, a given one leaves the others a part below `p` with chance `pᵏ`.
    fn is_between_clusters(&self, i: usize) -> bool {
        let tally = self.tally;
        let first = i.saturating_sub(WINDOW);
        let last = (i + 1 + WINDOW).min(tally.len() - 1);
        let others = 1.0 - tally.spacing(i) / (tally.values[last] - tally.values[first]);
        let chance = others.powi((last - first - 1) as i32);
        first < i && i + 1 < last && chance * (tally.len() as f64) < FALSE_GAP
    }

    /// The abilities over which value `i` may be spread.
    fn edges(&self, i: usize) -> [f64; 2] {
        let values = &self.tally.values;
        let value = values[i];
        let gaps = [i > 0 && self.is_gap(i - 1), i + 1 < values.len() && self.is_gap(i)];
        let is_isolated = (gaps[0] || i == 0) && (gaps[1] || i == values.len() - 1);
        if self.spikes.contains(&i) || (is_isolated && is_heavy(self.tally, i)) {
            return [value; 2];
        }
        let into_gap = match (self.is_rounded, is_isolated) {
            (true, _) => 0.5 * self.step,
            (false, true) => 0.5 * self.median_spacing,
            (false, false) => 0.0,
        };
        let below = 0.5 * values[i.saturating_sub(1)] + 0.5 * value;
        let above = 0.5 * value + 0.5 * values[(i + 1).min(values.len() - 1)];
        [
            if gaps[0] { below.max(value - into_gap) } else { below },
            if gaps[1] { above.min(value + into_gap) } else { above },
        ]
    }

    /// The end of the run of light, close values that starts at `first` and counts up to `room`.
    fn end_of_cell(&self, first: usize, mut room: f64) -> usize {
        let tally = self.tally;
        let highest = (1.0 + CELL_WIDTH) * tally.values[first];
        let limit = self.spikes.iter().find(|&&spike| spike >= first).copied().unwrap_or(tally.len() - 1);
        room -= tally.count(first);
        let mut end = first + 1;
        while end < limit && tally.count(end) <= room && tally.values[end] <= highest {
            if tally.spacing(end - 1) >= self.least_gap && self.is_gap(end - 1) {
                break;
            }
            room -= tally.count(end);
            end += 1;
        }
        end
    }

    /// The cells, in rising order, for a sample of this `size`.
    pub fn cells(&self, size: f64) -> Vec<Cell> {
        let tally = self.tally;
        let mut cells = Vec::new();
        let mut first = 0;
        let mut seen = 0.0;
        while first < tally.len() {
            checkpoint_at(cells.len());
            let room = CELL_SHARE * allowed_departure(seen / tally.total, size) * tally.total;
            let end = self.end_of_cell(first, room);
            let count: f64 = (first..end).map(|i| tally.count(i)).sum();
            let excess: f64 = (first..end).map(|i| tally.count(i) * (tally.values[i] - tally.values[first])).sum();
            cells.push(Cell {
                edges: [self.edges(first)[0], self.edges(end - 1)[1]],
                quantiles: [seen, seen + count],
                mean: tally.values[first] + excess / count,
                is_heavy: is_heavy(tally, first),
            });
            seen += count;
            first = end;
        }
        cells.iter_mut().for_each(|cell| cell.quantiles = cell.quantiles.map(|count| count / seen));
        cells
    }
}

fn median_spacing(tally: &Tally) -> f64 {
    let probes = (0..tally.len() - 1).step_by(1 + tally.len() / PROBES);
    let mut spacings: Vec<_> = probes.map(|i| tally.spacing(i)).collect();
    spacings.sort_by(f64::total_cmp);
    spacings.get(spacings.len() / 2).copied().unwrap_or(0.0)
}

fn is_heavy(tally: &Tally, i: usize) -> bool {
    tally.count(i) >= MANY.max(HEAVY_SHARE * tally.total)
}

/// Whether value `i` stands far above its neighbours, as zeros and top codes do.
fn is_spike(tally: &Tally, i: usize) -> bool {
    let first = i.saturating_sub(NEIGHBOURS / 2).min(tally.len().saturating_sub(NEIGHBOURS + 1));
    let neighbours = (first..tally.len().min(first + NEIGHBOURS + 1)).filter(|&other| other != i);
    let ratio = tally.count(i) / largest(neighbours.map(|other| tally.count(other)));
    ratio >= SPIKE_RATIO && ratio * tally.share(i) >= SPIKE_SIZE
}

/// Whether most spacings of `values`, and at least two, are below `close`.
fn mostly_within(values: &[f64], close: f64) -> bool {
    let within = values.iter().zip(&values[1..]).filter(|&(lower, upper)| upper - lower < close).count();
    within >= 2 && 2 * within >= values.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rounded_value_keeps_to_its_own_cell_beside_a_gap() {
        let marks: Vec<_> = (50..70).chain(73..93).map(f64::from).collect();
        let tally = Tally::read(&marks, Some(&[100.0; 40])).unwrap();
        let cells = Layout::of(&tally).cells(4000.0);
        assert_eq!([cells[0].edges, cells[19].edges, cells[20].edges], [[50.0, 50.5], [68.5, 69.5], [72.5, 73.5]]);
    }
}
