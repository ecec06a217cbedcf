//! Cutting the outputs into blocks, each large enough to show its players' mean ability.

use std::f64::consts::FRAC_PI_2;

use super::incentive::Incentive;
use super::outputs::Outputs;
use super::{Start, efforts};
use crate::error::{Result, refuse, show};
use crate::numeric::sample::Function;
use crate::numeric::{arcsine, linspace};

/// Outputs without noise make this many, which is also how many places are tried for an end block.
const MOST_BLOCKS: usize = 1024;
/// The highest block grows until the relative standard error of its ability is this over `N^¼`.
const TOP_NOISE: f64 = 1.2;
/// The highest block also spans this many units of rounding, since its end is known only to one.
const TOP_UNITS: f64 = 2.0;
/// With this many rounds the fit can spare the highest output, so that a mild outlier does no harm.
const ROUNDS_TO_SPARE: usize = 10;

/// How finely to cut the outputs.
#[derive(Clone, Copy, Debug)]
pub struct Grain {
    /// The noise in the outputs, as a share of that in a random sample.
    roughness: f64,
    /// `N` random outputs make this many times `∛N` blocks: the rate at which a monotone slope is learnt.
    blocks: f64,
    /// Convexity tames the noise of inner blocks only, so the lowest grows until the relative
    /// standard error of its ability is this.
    bottom_noise: f64,
}

impl Grain {
    /// For resampling. The hull takes noise for differences in ability, and large blocks have less.
    pub const COARSE: Self = Self { roughness: 1.0, blocks: 1.2, bottom_noise: 0.3 };

    /// For the estimate itself. It follows the lowest outputs too, on which a design may turn.
    pub fn fine(outputs: &Outputs) -> Self {
        Self { roughness: outputs.roughness(), blocks: 2.5, bottom_noise: 0.8 }
    }
}

/// A point of the effort curve `β`.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The share of players below.
    pub quantile: f64,
    /// The cost of the output there.
    pub effort: f64,
}

/// The effort at the ends of the blocks.
pub struct Knots {
    /// In rising order, from the first player who tries. There are two at least.
    pub points: Vec<Point>,
    /// How far rounding may have moved the last effort.
    pub blur: f64,
    /// The scale of the errors in the quantiles: `1 / √N` for a random sample.
    pub noise: f64,
}

impl Knots {
    /// Cuts the outputs from `start` up.
    pub(super) fn choose(
        outputs: &Outputs,
        incentive: &Incentive,
        cost: &Function,
        start: Start,
        grain: Grain,
    ) -> Result<Self> {
        let count = outputs.count();
        let can_spare = count >= ROUNDS_TO_SPARE * incentive.players;
        let last_rank = count - usize::from(can_spare);
        let last_output = outputs.values()[last_rank - 1];
        let last_tie = outputs.tie(last_rank);
        let highest_cut = last_output - TOP_UNITS * (last_tie.high - last_tie.low);

        // A cut goes at the top of a tie, where rounding has not changed how many outputs are below.
        let mut quantiles = vec![start.quantile];
        let mut levels = Vec::new();
        let mut previous = start.quantile;
        for cut in cuts(count, incentive, start.quantile, grain) {
            let tie = outputs.tie(((cut * (count + 1) as f64).round() as usize).clamp(1, count));
            let quantile = outputs.quantile(tie.up_to);
            let is_below_top = tie.highest() < highest_cut && incentive.is_resolved(quantile, 1.0);
            if is_below_top && incentive.is_resolved(previous, quantile) {
                quantiles.push(quantile);
                levels.push(tie.highest());
                previous = quantile;
            }
        }
        quantiles.push(outputs.quantile(last_rank));
        levels.extend([last_output.max(outputs.reserve), last_tie.high]);

        let efforts = [vec![start.effort], efforts(cost, &levels)?].concat();
        let [last_effort, most_effort] = [efforts[levels.len() - 1], efforts[levels.len()]];
        if !most_effort.is_finite() || most_effort <= start.effort {
            refuse!(
                "cost is {} at output {}; it must be finite and increasing",
                show(most_effort),
                show(last_tie.high)
            );
        }
        let points = quantiles.into_iter().zip(efforts).map(|(quantile, effort)| Point { quantile, effort });
        Ok(Self {
            points: points.collect(),
            blur: most_effort - last_effort,
            noise: grain.roughness / (count as f64).sqrt(),
        })
    }
}

/// The quantiles at which to cut `count` outputs; none if they can show only one ability.
fn cuts(count: usize, incentive: &Incentive, start: f64, grain: Grain) -> Vec<f64> {
    let count = count as f64;
    // The standard error of the expected prize of the player who is seen at quantile `u`.
    let noise = |u: f64| grain.roughness * incentive.slope(u) * (u * (1.0 - u) / count).sqrt();
    let is_clear = |u: f64, low: f64, high: f64, allowed: f64| {
        incentive.is_resolved(low, high) && noise(u) <= allowed * incentive.rise(low, high)
    };
    let places: Vec<_> = arcsine(start, 1.0, MOST_BLOCKS).filter(|&u| u < 1.0 - 1.0 / count).collect();
    let first = places.iter().find(|&&u| is_clear(u, start, u, grain.bottom_noise));
    let last = places.iter().rfind(|&&u| is_clear(u, u, 1.0, TOP_NOISE / count.sqrt().sqrt()));
    let Some((first, last)) = first.zip(last).filter(|(first, last)| first <= last) else { return Vec::new() };

    // Even steps in this angle crowd towards both ends, where `Q` bends most.
    let [from, to] = [first, last].map(|u| u.sqrt().asin());
    let in_all = (grain.blocks * count.cbrt() / grain.roughness).min(MOST_BLOCKS as f64);
    let blocks = (in_all * (to - from) / FRAC_PI_2).round() as usize;
    linspace(from, to, blocks).map(|angle| angle.sin().powi(2)).collect()
}
