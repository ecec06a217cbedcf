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
    /// Whether the climb is the only one, and so worth much more work.
    pub persist: bool,
}

/// How much of its allowance of work a programme has used.
#[derive(Clone, Copy, PartialEq)]
pub enum Stamina {
    /// It still climbs to [`Precision::aim`].
    Fresh,
    /// It now stops at [`Precision::enough`].
    Tired,
    /// It climbs no further.
    Spent,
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
    fn climb(&mut self, scores: &dyn Scores, precision: Precision) -> Stamina;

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
    let mut now = rate(step);
    while now >= 0.0 {
        if now <= 0.2 * initial || step >= longest {
            return step;
        }
        (low, step) = ((step, -now), longest.min(4.0 * step));
        now = rate(step);
    }
    // A root bends on every scale, so `initial` may be huge and the top very near.
    let mut high = (step, if now.is_nan() { initial } else { -now });
    for shrink in [0.5, 0.3, 0.1, 0.1, 0.1, 0.01, 0.01, 1e-3, 1e-3, 1e-3] {
        if low.0 > 0.0 {
            break;
        }
        match (shrink * high.0, rate(shrink * high.0)) {
            // The first half of the step gains more than the second can lose.
            (_, halfway) if high.0 == step && halfway > 4.0 * high.1 => return step,
            (trial, now) if now > 0.0 => low = (trial, -now),
            (trial, now) => high = (trial, -now),
        }
    }
    if low.0 > 0.0 { root::bracket(|step| -rate(step), low, high, 0.2 * low.0).0 } else { 0.0 }
}
