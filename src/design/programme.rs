//! A family of contests on a mesh, in which Newton's method can climb.

use crate::numeric::root;

/// Where a programme looks at effort.
pub struct Mesh {
    /// The reserve quantile, in a family that has one.
    pub floor: f64,
    /// About how many cells to spread from there up.
    pub cells: usize,
    /// Further quantiles at which to put an edge.
    pub focus: Vec<f64>,
}

/// A score for the effort in each cell.
pub trait Scores {
    /// Its slope and its second derivative.
    fn derivatives(&self, cell: usize, effort: f64) -> (f64, f64);
}

/// How near to the top a climb should get, in units of gain.
#[derive(Clone, Copy)]
pub struct Precision {
    /// Stop here.
    pub aim: f64,
    /// Stop here too, if going on is slow.
    pub enough: f64,
}

/// Maximises `Σ mass · score(effort)` over a family, from where it stands.
pub trait Programme<C> {
    /// The edges of the cells, in quantiles.
    fn edges(&self) -> &[f64];

    /// The emphasis on each cell.
    fn masses(&self) -> &[f64];

    /// The present effort in each cell.
    fn efforts(&self) -> &[f64];

    /// Climbs to a local maximum, which is global if the scores are concave.
    fn climb(&mut self, scores: &dyn Scores, precision: Precision);

    /// Contests for the present point, the tidiest first.
    fn choices(&self) -> Vec<C>;
}

/// How fast `Σ mass · score` rises at `efforts + step · direction`.
pub fn rate_of_gain(scores: &dyn Scores, masses: &[f64], efforts: &[f64], direction: &[f64], step: f64) -> f64 {
    (0..masses.len())
        .map(|i| masses[i] * direction[i] * scores.derivatives(i, efforts[i] + step * direction[i]).0)
        .sum()
}

/// A step of at most `longest` near the top of a line, from the `rate` of gain along it.
///
/// Only slopes are used, because near an optimum the differences of values are lost in rounding.
pub fn line_search(mut rate: impl FnMut(f64) -> f64, initial: f64, longest: f64) -> f64 {
    let (mut low, mut step) = ((0.0, -initial), longest.min(1.0));
    loop {
        let now = rate(step);
        if now.abs() <= 0.2 * initial || (now > 0.0 && step >= longest) {
            return step;
        }
        if now > 0.0 {
            (low, step) = ((step, -now), longest.min(4.0 * step));
            continue;
        }
        // Shrink fast at first: a score such as the square root bends on every scale.
        let mut high = (step, if now.is_nan() { initial } else { -now });
        for _ in 0..12 {
            let trial = 0.5 * high.0 * (initial / (initial + high.1)).max(0.05);
            if low.0 > 0.0 || high.1 < 4.0 * initial {
                break;
            }
            match rate(trial) {
                now if now > 0.0 => low = (trial, -now),
                now => high = (trial, -now),
            }
        }
        let (before, after) = root::bracket(|step| -rate(step), low, high, 0.05 * high.0);
        return if before > 0.0 { before } else { 0.1 * after };
    }
}
