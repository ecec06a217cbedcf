//! Turning a caller's non-decreasing function into a [`Curve`], in a few batches of calls.

use std::sync::Arc;

use super::curve::{Curve, Pieces};
use super::interrupt::checkpoint;
use super::panel::{self, ORDER, Panel, Row};
use super::{largest, mesh_between};
use crate::error::{Result, refuse, show};

/// A function that is evaluated at many points at once.
pub type Function = Arc<dyn Fn(&[f64]) -> Result<Vec<f64>> + Send + Sync>;

/// Wraps a plain function of one number.
pub fn function(f: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Function {
    Arc::new(move |points| Ok(points.iter().map(|&x| f(x)).collect()))
}

/// Past this many panels, what is still unresolved is joined by straight lines.
const MAX_PANELS: usize = 100_000;

/// What a function and its argument are called in messages.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    /// The function.
    pub function: &'a str,
    /// Its argument.
    pub argument: &'a str,
}

struct Trial {
    low: f64,
    high: f64,
    values: Row,
    fit: Panel,
}

/// Seeds that halve their way from `top` towards 0, for a function whose scale is unknown.
pub fn halving(top: f64, levels: i32) -> Vec<f64> {
    mesh_between(0.0, top, (1..=levels).map(|k| top * 0.5f64.powi(k)))
}

/// Samples `f` over `seeds` until each piece is accurate to rounding, or to the noise in `f`.
pub fn sample(f: &dyn Fn(&[f64]) -> Result<Vec<f64>>, seeds: &[f64], names: Names) -> Result<Curve> {
    // Each pending interval carries the error of the panel that it is a half of.
    let mut pending: Vec<_> = seeds.windows(2).map(|s| (s[0], s[1], f64::INFINITY)).collect();
    let (mut done, mut size, mut first_rise) = (Vec::new(), 0.0f64, None);
    while !pending.is_empty() {
        checkpoint();
        let trials = evaluate(f, &pending, names)?;
        size = size.max(largest(trials.iter().flat_map(|t| t.values).map(f64::abs)));
        trials.iter().try_for_each(|trial| check_rising(trial, size, names))?;
        let full = done.len() + 2 * trials.len() > MAX_PANELS;
        // Halving leaves one side of a kink smooth, but leaves noise on both sides.
        let stalled: Vec<_> = trials.iter().zip(&pending).map(|(t, p)| t.fit.error() > p.2 / 16.0).collect();
        let mut next = Vec::new();
        for (i, trial) in trials.into_iter().enumerate() {
            let Trial { low, high, values, .. } = trial;
            let (error, rise) = (trial.fit.error(), values[ORDER - 1] - values[0]);
            let local = values[0].abs().max(values[ORDER - 1].abs());
            let rounding = f64::EPSILON * (8.0 * local + 2.0 * rise.abs() * high / (high - low));
            let noisy = stalled[i] && stalled.get(i ^ 1) == Some(&true) && error <= 2e-7 * local;
            let first_rise = *first_rise.get_or_insert(rise);
            let negligible = error <= 4e-16 * size && (stalled[i] || (low == 0.0 && rise <= 1e-15 * first_rise));
            if error <= rounding || noisy || negligible {
                done.push((trial, error > 1e-4 * rise));
            } else if full || panel::is_tiny(low, high) {
                done.push((trial, true));
            } else if low == 0.0 {
                next.extend(halving(high, 7).windows(2).map(|s| (s[0], s[1], error)));
            } else {
                next.extend([(low, 0.5 * (low + high), error), (0.5 * (low + high), high, error)]);
            }
        }
        pending = next;
    }
    done.sort_by(|a, b| a.0.low.total_cmp(&b.0.low));
    let (mut pieces, mut reached) = (Pieces::starting_at(seeds[0]), done[0].0.values[0]);
    for (trial, straight) in done {
        let ends = [reached, reached.max(trial.values[ORDER - 1])];
        if straight {
            pieces.push_line(trial.high, ends)
        } else {
            pieces.push_panel(trial.high, ends, &trial.fit)
        }
        reached = ends[1];
    }
    Ok(pieces.into())
}

fn evaluate(f: &dyn Fn(&[f64]) -> Result<Vec<f64>>, pending: &[(f64, f64, f64)], names: Names) -> Result<Vec<Trial>> {
    let points: Vec<f64> = pending.iter().flat_map(|p| panel::nodes(p.0, p.1)).collect();
    let (values, Names { function, argument }) = (f(&points)?, names);
    if values.len() != points.len() {
        refuse!("{function} returned {} values for {} points; it must return one for each", values.len(), points.len());
    }
    if let Some(i) = values.iter().position(|y| y.is_nan() || y.abs() > 1e200) {
        refuse!(
            "{function} is {} at {argument} {}; it must be finite there, and below 1e200",
            show(values[i]),
            show(points[i])
        );
    }
    let rows = pending.iter().zip(values.as_chunks().0);
    Ok(rows.map(|(p, values)| Trial { low: p.0, high: p.1, values: *values, fit: Panel::through(values) }).collect())
}

fn check_rising(trial: &Trial, size: f64, Names { function, argument }: Names) -> Result<()> {
    let (values, mut peak) = (&trial.values, 0);
    for i in 1..ORDER {
        if values[i] >= values[peak] {
            peak = i;
        } else if values[peak] - values[i] > 1e-10 * size {
            let nodes = panel::nodes(trial.low, trial.high);
            refuse!(
                "{function} falls by {} between {argument} {} and {}; it must be non-decreasing",
                show(values[peak] - values[i]),
                show(nodes[peak]),
                show(nodes[i])
            );
        }
    }
    Ok(())
}
