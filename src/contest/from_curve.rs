//! The all-pay contest that pays a given expected prize to each ability.

use std::sync::Arc;

use super::staircase::Staircase;
use super::{Contest, Cost, Equilibrium, Race};
use crate::error::{Result, check_amounts, check_finite, check_paired, refuse, show};
use crate::numeric::curve::Curve;
use crate::numeric::{gauss, largest, linspace, mesh_between};

/// About how many steps stand for the rising parts of the curve.
const STEPS: usize = 12_000;

impl Contest {
    /// Joins the points `(v, prize)` by straight lines, and pays that curve in fine steps.
    pub fn from_expected_prize(race: Arc<Race>, v: &[f64], prize: &[f64], warnings: &mut Vec<String>) -> Result<Self> {
        let curve = read(&race, v, prize)?;
        let edges = edges(&race, &curve);
        let quantile = race.abilities.curve();
        let means: Vec<_> =
            edges.windows(2).map(|u| gauss::mean(3, u[0], u[1], |u| curve.value(quantile.value(u)))).collect();
        let slack = slack(&race, &curve, &edges, &means, warnings)?;
        let mut stairs = Staircase { starts: Vec::new(), slack: Vec::new(), flat: Vec::new() };
        for (i, u) in edges.windows(2).enumerate() {
            let flat = curve.value(quantile.value(u[0] + 1e-3 * (u[1] - u[0])))
                == curve.value(quantile.value(u[1] - 1e-3 * (u[1] - u[0])));
            if !(flat && stairs.flat.last() == Some(&true) && means[i] == means[i - 1]) {
                stairs.starts.push(u[0]);
                stairs.slack.push(slack[i]);
                stairs.flat.push(flat);
            }
        }
        let plan = stairs.plan(&race);
        Self::new(Equilibrium::new(race, plan), Cost::Linear)
    }
}

fn read(race: &Race, v: &[f64], prize: &[f64]) -> Result<Curve> {
    check_paired("v", v.len(), "expected_prize", prize.len())?;
    check_finite("v", v)?;
    check_amounts("expected_prize", prize)?;
    let mut points: Vec<_> = v.iter().copied().zip(prize.iter().copied()).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (Some(&first), Some(&last)) = (points.first(), points.last()) else {
        refuse!("v is empty; give at least one ability")
    };
    let (abilities, noise) = (&race.abilities, 1e-9 * largest(prize.iter().copied()));
    if abilities.quantiles_of(first.0).0 > 1e-3 || abilities.cdf(last.0) < 1.0 - 1e-3 {
        let (low, high) = abilities.support();
        refuse!(
            "v runs from {} to {}, but abilities run from {} to {}; extend v to cover them",
            show(first.0),
            show(last.0),
            show(low),
            show(high)
        );
    }
    let (mut v, mut prize) = (vec![first.0], vec![first.1]);
    for &(ability, value) in &points[points.len().min(2) - 1..] {
        let before = prize[prize.len() - 1];
        if value < before - noise {
            refuse!(
                "expected_prize falls from {} to {} at ability {}; it must be non-decreasing",
                show(before),
                show(value),
                show(ability)
            );
        }
        v.push(ability);
        prize.push(value.max(before));
    }
    Ok(Curve::linear(&v, &prize))
}

/// Quantiles at which to step. The user's points lie in the middle of steps, where a step is most
/// accurate, except where the curve starts or stops rising, or jumps.
fn edges(race: &Race, curve: &Curve) -> Vec<f64> {
    let (abilities, v, ends) = (&race.abilities, curve.breaks(), curve.ends());
    let rises = |i: usize| ends.get(i).is_some_and(|e| e[0] < e[1]) && v[i] < v[i + 1];
    let (range, stride) = (curve.range().1 - curve.range().0, 1 + ends.len() / STEPS);
    let corners = (0..v.len()).filter(|&i| {
        !(rises(i) && rises(i.wrapping_sub(1))) && (rises(i) || rises(i.wrapping_sub(1)) || v.get(i + 1) == Some(&v[i]))
    });
    let mut cuts: Vec<f64> = corners.take(STEPS).map(|i| v[i]).collect();
    let stretch = |first: usize| {
        let end = (first + stride).min(ends.len());
        let (rise, mass) = (ends[end - 1][1] - ends[first][0], abilities.cdf(v[end]) - abilities.cdf(v[first]));
        let steps = (0.5 * STEPS as f64 * (rise / range + mass)).ceil().max(1.0);
        (v[first], v[end], steps as usize, (rise > 0.0 && v[first] < v[end]).then(|| 0.5 * (v[end] - v[first]) / steps))
    };
    let stretches: Vec<_> = (0..ends.len()).step_by(stride).map(stretch).collect();
    for (i, &(low, high, steps, half_step)) in stretches.iter().enumerate() {
        if let Some(own) = half_step {
            let shared =
                |other: usize| stretches.get(other).and_then(|other| other.3).map_or(own, |half| half.min(own));
            cuts.extend(linspace(low + shared(i.wrapping_sub(1)), high - shared(i + 1), (steps - 1).max(1)));
        }
    }
    let mut edges = mesh_between(
        0.0,
        1.0,
        cuts.into_iter().map(|v| abilities.quantiles_of(v).0).chain(abilities.corners(STEPS / 4)),
    );
    edges.dedup_by(|next, kept| *next - *kept < 1e-12 && *next < 1.0);
    // A thin cell at each end brings the lowest and the highest ability close to the middle of one.
    let last = edges.len() - 1;
    mesh_between(0.0, 1.0, [edges[1] / 64.0, 1.0 - (1.0 - edges[last - 1]) / 64.0].into_iter().chain(edges))
}

/// `G − T` at each edge. An excess that straight lines between the points can explain is cut off.
fn slack(race: &Race, curve: &Curve, edges: &[f64], means: &[f64], warnings: &mut Vec<String>) -> Result<Vec<f64>> {
    let (abilities, v, ends) = (&race.abilities, curve.breaks(), curve.ends());
    let rise = |i: usize| ends[i][1] - ends[i][0];
    let doubt = |i: usize| {
        let bend = |j: usize| (rise(i) - rise(j) * (v[i + 1] - v[i]) / (v[j + 1] - v[j])).abs();
        let neighbours = [i.wrapping_sub(1), i + 1].into_iter().filter(|&j| j < ends.len() && v[j] < v[j + 1]);
        0.5 * largest(neighbours.map(bend)).min(rise(i))
    };
    let (mut paid, mut allowed, mut slack) = (0.0, 0.0, vec![0.0; means.len()]);
    let (mut worst, mut trimmed) = (None::<(f64, f64, f64, f64)>, 0.0f64);
    for i in (0..means.len()).rev() {
        let (width, frontier, ability) =
            (edges[i + 1] - edges[i], race.frontier(edges[i]), abilities.curve().value(edges[i]));
        paid += width * means[i];
        // The points are trusted at an atom, and no grid excuses more than a twentieth.
        let spread = abilities.curve().value_before(edges[i + 1]) > ability;
        allowed += if spread { width * doubt(curve.locate(ability)) } else { 0.0 };
        let excess = paid - frontier * (1.0 + 1e-6) - allowed.min(0.05 * frontier);
        if excess > worst.map_or(0.0, |(excess, ..)| excess) {
            worst = Some((excess, ability, paid, frontier));
        }
        trimmed = trimmed.max(paid - frontier);
        slack[i] = if frontier - paid > 1e-12 * frontier { frontier - paid } else { 0.0 };
    }
    let players = race.schedule.players() as f64;
    if let Some((_, ability, paid, frontier)) = worst {
        refuse!(
            "expected_prize is not feasible: players of ability {} and above would win {} in all on average, \
             but the limits allow them at most {}; lower the curve there, or raise the limits",
            show(ability),
            show(players * paid),
            show(players * frontier)
        );
    }
    if trimmed > 2e-3 * paid {
        warnings.push(format!("straight lines through expected_prize overspend by {}; the curve was lowered to fit. A finer grid avoids this.", show(players * trimmed)));
    }
    Ok(slack)
}
