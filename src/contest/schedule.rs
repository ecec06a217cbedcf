//! Prizes by rank.

use std::sync::OnceLock;

use super::limits::{Limits, check_players};
use crate::error::{Result, check_amounts, check_scale, refuse, show};
use crate::numeric::binomial::{Exceeding, near_rank};
use crate::numeric::{arcsine, largest, mesh_between};

/// A fall in the prize after a rank: `w_rank − w_{rank+1}`, with ranks counted from 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// The last rank that gets the higher prize.
    pub rank: usize,
    /// How much higher that prize is.
    pub size: f64,
}

/// Non-increasing prizes for `n` ranks, stored as groups of equal prizes.
#[derive(Debug)]
pub struct Schedule {
    n: usize,
    /// The prize of each group; group `i` ends at the rank of step `i`.
    levels: Vec<f64>,
    steps: Vec<Step>,
    largest_step: f64,
    /// For each step, the chance that `rank − 1` of `n − 2` others are ahead.
    chances: Vec<Exceeding>,
    dense: OnceLock<(Vec<f64>, Vec<f64>)>,
}

impl Schedule {
    /// `groups` holds the last rank and the prize of each group, in order. Later ranks get 0.
    fn from_groups(n: usize, groups: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let (mut levels, mut steps, mut reached) = (Vec::<f64>::new(), Vec::new(), 0);
        for (end, prize) in groups.into_iter().chain([(n, 0.0)]) {
            if end > reached && reached < n {
                if levels.last() != Some(&prize) {
                    steps.extend(levels.last().map(|higher| Step { rank: reached, size: higher - prize }));
                    levels.push(prize);
                }
                reached = end;
            }
        }
        let chances = steps.iter().map(|step| Exceeding::new(step.rank - 1, n - 2)).collect();
        Self {
            n,
            largest_step: largest(steps.iter().map(|step| step.size)),
            levels,
            steps,
            chances,
            dense: OnceLock::new(),
        }
    }

    /// Checks a user's prizes. Missing ones are 0.
    pub fn new(n: usize, prizes: &[f64]) -> Result<Self> {
        check_players(n)?;
        if prizes.len() > n {
            refuse!("prizes has {} values but n is {n}; there cannot be more prizes than players", prizes.len());
        }
        check_amounts("prizes", prizes)?;
        check_scale("the first prize", prizes.first().copied().unwrap_or(0.0))?;
        if let Some(i) = (1..prizes.len()).find(|&i| prizes[i] > prizes[i - 1] * (1.0 + 1e-12)) {
            let remedy = if prizes.is_sorted() { "they are in rising order, so reverse them" } else { "sort them" };
            refuse!(
                "prizes[{i}] is {}, above the {} before it; prizes must be non-increasing from first place down: {remedy}",
                show(prizes[i]),
                show(prizes[i - 1])
            );
        }
        let lowest_yet = prizes.iter().scan(f64::INFINITY, |lowest, &prize| {
            *lowest = prize.min(*lowest) + 0.0;
            Some(*lowest)
        });
        Ok(Self::from_groups(n, (1..).zip(lowest_yet)))
    }

    /// The prizes with these steps, which are in order of rank, and nothing for last place.
    pub fn from_steps(n: usize, steps: &[Step], limits: Limits) -> Self {
        let mut prize = 0.0;
        let mut groups: Vec<_> = steps
            .iter()
            .rev()
            .map(|step| {
                prize = limits.max_prize.min(prize + step.size);
                (step.rank, prize)
            })
            .collect();
        groups.reverse();
        Self::from_groups(n, groups)
    }

    /// The most top-heavy prizes allowed: the largest prize until the budget is spent.
    pub fn greedy(n: usize, limits: Limits) -> Self {
        let prize = limits.each_of(1);
        let count = ((limits.budget / prize * (1.0 + 1e-14)) as usize).min(n);
        let rest = limits.budget - count as f64 * prize;
        let rest = if rest > 1e-13 * limits.budget { rest.min(prize) } else { 0.0 };
        Self::from_groups(n, [(count, prize), (count + 1, rest)])
    }

    /// The number of players.
    pub fn players(&self) -> usize {
        self.n
    }

    /// The falls between groups, in order of rank.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The prize of each group of ranks. Group `i` ends at step `i`, and the last at rank `n`.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// The prize for first place.
    pub fn top(&self) -> f64 {
        self.levels[0]
    }

    /// The prize for last place.
    pub fn bottom(&self) -> f64 {
        self.levels[self.steps.len()]
    }

    fn dense(&self) -> &(Vec<f64>, Vec<f64>) {
        self.dense.get_or_init(|| {
            let (mut prizes, mut totals) = (Vec::with_capacity(self.n), vec![0.0]);
            for (end, &prize) in self.steps.iter().map(|step| step.rank).chain([self.n]).zip(&self.levels) {
                let before = totals[prizes.len()];
                totals.extend((1..=end - prizes.len()).map(|count| before + count as f64 * prize));
                prizes.resize(end, prize);
            }
            (prizes, totals)
        })
    }

    /// All `n` prizes, from first place down.
    pub fn prizes(&self) -> &[f64] {
        &self.dense().0
    }

    /// The sum of the first `count` prizes.
    pub fn total(&self, count: usize) -> f64 {
        self.dense().1[count]
    }

    /// What each player gets when those in places `first..end`, counted from 0, tie.
    #[inline]
    pub fn shared(&self, first: usize, end: usize) -> f64 {
        let (prizes, totals) = self.dense();
        let (most, least) = (prizes[first], prizes[end - 1]);
        if most == least { most } else { ((totals[end] - totals[first]) / (end - first) as f64).clamp(least, most) }
    }

    /// The slope of the expected prize at quantile `u`: `Σ size · (density of Beta(n − rank, rank))`.
    ///
    /// The sum runs outwards from the likeliest rank and stops where terms no longer count.
    pub fn density(&self, u: f64) -> f64 {
        let (steps, rivals) = (&self.steps[..], self.n as f64 - 1.0);
        if let [step] = steps {
            return rivals * step.size * self.chances[0].at(u);
        }
        let middle = steps.partition_point(|step| (step.rank as f64) < rivals * (1.0 - u) + 0.5);
        let mut sum = 0.0;
        for upwards in [true, false] {
            let odds = if upwards { (1.0 - u) / u } else { u / (1.0 - u) };
            let (mut chance, mut last) = (0.0, usize::MAX);
            for k in 0..if upwards { steps.len() - middle } else { middle } {
                let i = if upwards { middle + k } else { middle - 1 - k };
                let Step { rank, size } = steps[i];
                chance = match (rank.abs_diff(last) == 1 && odds.is_finite(), upwards) {
                    (true, true) => chance * (odds * (self.n - rank) as f64 / (rank - 1) as f64),
                    (true, false) => chance * (odds * rank as f64 / (self.n - 1 - rank) as f64),
                    (false, _) => self.chances[i].at(u),
                };
                sum += size * chance;
                last = rank;
                if chance * self.largest_step <= 1e-18 * sum {
                    break;
                }
            }
        }
        rivals * sum
    }

    /// Panels two standard deviations wide over the quantiles at which [`Self::density`] matters.
    pub fn mesh(&self) -> Vec<f64> {
        let (Some(first), Some(last)) = (self.steps.first(), self.steps.last()) else { return Vec::new() };
        let (low, high) = (near_rank(last.rank, self.n, -20.0), near_rank(first.rank, self.n, 14.0));
        let angles = high.sqrt().asin() - low.sqrt().asin();
        let panels = (angles * (self.n as f64).sqrt()).ceil() as usize;
        if low == 0.0 && high == 1.0 {
            return arcsine(0.0, 1.0, panels).collect();
        }
        mesh_between(
            low,
            high,
            (1..panels).map(|k| (low.sqrt().asin() + angles * k as f64 / panels as f64).sin().powi(2)),
        )
    }
}
