//! The rule that an organiser applies to observed outputs.

use super::LEVEL_MARGIN;
use super::cost::Cost;
use super::equilibrium::Equilibrium;
use super::schedule::Schedule;
use crate::numeric::interrupt::sort_by;
use crate::numeric::nested::{self, RangeMax};

/// The outputs from `output` up to the next level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    /// The least output of the band.
    pub output: f64,
    /// Whether outputs in the band are ranked, or all count as `output`.
    pub ranked: bool,
    /// The share of the prizes for which the level counts.
    pub share: f64,
}

impl Level {
    /// The least output that counts as reaching the level.
    #[inline]
    pub fn entry(&self) -> f64 {
        self.output * (1.0 - LEVEL_MARGIN)
    }
}

/// Levels of output that decide one fraction of the prizes. The first is the reserve.
#[derive(Debug)]
pub struct Ladder {
    /// The fraction of each prize.
    pub weight: f64,
    /// The levels, from the bottom up.
    pub levels: Vec<Level>,
    /// Present if some level counts for only a share of the prizes.
    shares: Option<RangeMax>,
}

/// Working space for [`Rule::allocate`], so that a round allocates no memory.
#[derive(Default)]
pub struct Scratch {
    keys: Vec<f64>,
    order: Vec<(f64, usize)>,
}

impl Ladder {
    /// A ladder from its levels.
    pub fn new(weight: f64, levels: Vec<Level>) -> Self {
        let partial = levels.iter().any(|level| level.share < 1.0);
        Self {
            weight,
            shares: partial.then(|| RangeMax::new(levels.iter().map(|level| level.share).collect())),
            levels,
        }
    }

    /// How many levels an output reaches.
    #[inline]
    pub fn reached(&self, output: f64) -> usize {
        self.levels.partition_point(|level| level.entry() <= output)
    }

    /// What an output counts as; negative below the reserve.
    #[inline]
    fn counted(&self, output: f64) -> f64 {
        match self.reached(output).checked_sub(1).map(|band| &self.levels[band]) {
            Some(level) if level.ranked && output > level.output => output,
            Some(level) => level.output,
            None => -1.0,
        }
    }

    fn add_prizes(
        &self,
        schedule: &Schedule,
        outputs: &[f64],
        prizes: &mut [f64],
        Scratch { keys, order }: &mut Scratch,
    ) {
        let n = outputs.len();
        keys.clear();
        keys.extend(outputs.iter().map(|&output| self.counted(output)));
        if self.shares.is_none() && n <= 32 {
            // Counting has no branch to mispredict, so for few players it beats sorting.
            for (prize, &key) in prizes.iter_mut().zip(keys.iter()) {
                let (ahead, level) =
                    keys.iter().fold((0, 0), |(a, l), &k| (a + usize::from(k > key), l + usize::from(k >= key)));
                *prize += if key >= 0.0 { self.weight * schedule.shared(ahead, level) } else { 0.0 };
            }
            return;
        }
        order.clear();
        order.extend(keys.iter().copied().zip(0..).filter(|entry| entry.0 >= 0.0));
        sort_by(order, &|a, b| a.0.total_cmp(&b.0));
        let entered = order.len();
        let shared = |first: usize, end: usize| schedule.shared(entered - end, entered - first);
        let Some(shares) = &self.shares else {
            let mut first = 0;
            for tied in order.chunk_by(|a, b| a.0 == b.0) {
                let prize = self.weight * shared(first, first + tied.len());
                tied.iter().for_each(|entry| prizes[entry.1] += prize);
                first += tied.len();
            }
            return;
        };
        // Two neighbours are told apart for the largest share of any level between them.
        let mut below = (-1.0, 0);
        keys.clear();
        keys.extend(order.iter().map(|&(key, _)| {
            let (key_below, reached_below) = std::mem::replace(&mut below, (key, self.reached(key)));
            if below.1 == reached_below { f64::from(key > key_below) } else { shares.over(reached_below, below.1) }
        }));
        for (entry, prize) in order.iter().zip(nested::expected_average(keys, shared)) {
            prizes[entry.1] += self.weight * prize;
        }
    }
}

/// A weighted sum of ladders. Each keeps the limits for any outputs, and so does the sum.
#[derive(Debug)]
pub struct Rule {
    /// The ladders; their weights sum to at most 1.
    pub ladders: Vec<Ladder>,
}

impl Rule {
    /// States each band of a plan in the outputs of the whole plan's equilibrium.
    pub fn implementing(equilibrium: &Equilibrium, cost: &Cost) -> Self {
        let ladders = equilibrium.plan.parts.iter().map(|part| {
            let levels = part.bands.iter().map(|band| Level {
                output: cost.output(equilibrium.effort(band.start)),
                ranked: band.ranked,
                share: band.share,
            });
            Ladder::new(part.weight, levels.collect())
        });
        Self { ladders: ladders.collect() }
    }

    /// Writes the prizes for the outputs of one round.
    pub fn allocate(&self, schedule: &Schedule, outputs: &[f64], prizes: &mut [f64], scratch: &mut Scratch) {
        prizes.fill(0.0);
        for ladder in &self.ladders {
            ladder.add_prizes(schedule, outputs, prizes, scratch);
        }
        let top = schedule.top();
        prizes.iter_mut().for_each(|prize| *prize = if *prize > top { top } else { *prize });
    }

    /// The least output that can win anything; infinite if none can.
    pub fn reserve(&self) -> f64 {
        self.ladders
            .iter()
            .filter_map(|ladder| ladder.levels.first())
            .fold(f64::INFINITY, |least, level| least.min(level.output))
    }

    /// The output beyond which more wins no more; infinite if the top is ranked.
    pub fn saturation(&self) -> f64 {
        let tops = self.ladders.iter().filter_map(|ladder| ladder.levels.last());
        tops.map(|level| if level.ranked { f64::INFINITY } else { level.output })
            .reduce(f64::max)
            .unwrap_or(f64::INFINITY)
    }
}
