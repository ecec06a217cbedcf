//! The linear threshold for a fixed quantile `a` at which effort passes the lower threshold.
//!
//! `ψ(a)` is the minimum over `b` of `Best(a, b) − low·(b − a) + (high − low)·(1 − b)`. That is
//! convex in `b`, with slope `β_b(b) − high`, where `β_b` attains `Best(a, b)`.

use super::super::family::Family;
use super::super::weight::Weight;

/// The two thresholds, in effort.
#[derive(Clone, Copy)]
pub struct Thresholds {
    pub low: f64,
    pub high: f64,
}

#[derive(Clone)]
struct Probe<C> {
    b: f64,
    bound: f64,
    slope: f64,
    choice: C,
}

/// `ψ` at one quantile.
pub struct Node<C> {
    pub a: f64,
    /// The quantile at which the minimum lies.
    pub b: f64,
    /// `ψ(a)` is at most this,
    pub upper: f64,
    /// and the node's contest gains at least this.
    pub lower: f64,
    /// `ψ′(a)`.
    pub slope: f64,
    /// The most that a player at `a` can add to the gain.
    pub headroom: f64,
    sides: [C; 2],
    share: f64,
}

impl<C: Clone> Node<C> {
    /// Solves the inner problem. `guess` is a likely `b` and how far off it may be.
    pub fn new<F: Family<Choice = C>>(
        family: &F,
        Thresholds { low, high }: Thresholds,
        a: f64,
        guess: (f64, f64),
    ) -> Self {
        let saturated = |b: f64| if b < 1.0 { (high - low) * (1.0 - b) } else { 0.0 };
        let probe = |b: f64| {
            let best = family.best(&Weight::between(family.emphasis(), a, b));
            let slope = family.effort(&best.choice, b) - high;
            Probe { b, bound: best.value - low * (b - a) + saturated(b), slope, choice: best.choice }
        };
        let ceiling = family.ceiling(a);
        let start = Probe { b: a, bound: saturated(a), slope: ceiling.value - high, choice: ceiling.choice };
        let flat = if high.is_finite() { high * (1e-13 + 2.0 * f64::EPSILON / (1.0 - a)).min(1e-8) } else { 0.0 };
        let [left, right] = if start.slope >= -flat || a >= 1.0 {
            [start.clone(), start]
        } else {
            minimise(probe, start, if high.is_finite() { guess } else { (1.0, 1.0) }, flat)
        };
        let share = if left.b < right.b { left.slope / (left.slope - right.slope) } else { 0.0 };
        let margin = |side: &Probe<C>| {
            if side.b > a { family.marginal_loss(&side.choice, a, side.b) } else { ceiling.value.min(high) }
        };
        Self {
            a,
            b: right.b,
            upper: left.bound.min(right.bound),
            lower: if share > 0.0 { left.bound + left.slope * (corner(&left, &right) - left.b) } else { left.bound },
            slope: low
                - if share > 0.0 { (1.0 - share) * margin(&left) + share * margin(&right) } else { margin(&left) },
            headroom: (ceiling.value.min(high) - low).max(0.0),
            sides: [left.choice, right.choice],
            share,
        }
    }

    /// Solves it from a guess on the straight line between two neighbours.
    pub fn between<F: Family<Choice = C>>(
        family: &F,
        thresholds: Thresholds,
        [left, right]: [&Self; 2],
        a: f64,
    ) -> Self {
        let (share, rise) = ((a - left.a) / (right.a - left.a), right.b - left.b);
        let doubt = 0.05 * share * (1.0 - share) * rise.abs() + 1e-10 * (1.0 - a);
        Self::new(family, thresholds, a, (left.b + share * rise, doubt))
    }

    /// The mixture of the contests on the two sides of the minimum that has `β(b) = high`.
    pub fn contest<F: Family<Choice = C>>(&self, family: &F, high: f64) -> C {
        let choice = match self.share {
            ..1e-11 => self.sides[0].clone(),
            share if share > 1.0 - 1e-11 => self.sides[1].clone(),
            share => family.mix(&self.sides[0], &self.sides[1], share),
        };
        if self.b < 1.0 { family.pin(choice, high) } else { choice }
    }
}

/// Where the tangents at two probes meet.
fn corner<C>(left: &Probe<C>, right: &Probe<C>) -> f64 {
    let width = right.b - left.b;
    left.b + ((left.bound - right.bound + right.slope * width) / (right.slope - left.slope)).clamp(0.0, width)
}

/// The probes on the two sides of the minimum, or the same one twice if it is the minimum.
///
/// The slope is smooth except where the best contest changes. So the next probe follows the secant
/// on the latest side if that stays in the bracket, and otherwise looks for a corner.
fn minimise<C: Clone>(
    probe: impl Fn(f64) -> Probe<C>,
    start: Probe<C>,
    (guess, mut reach): (f64, f64),
    flat: f64,
) -> [Probe<C>; 2] {
    // In a thin tail at either end, ability changes much within a tiny range of quantiles.
    let above = 1.0 - start.b;
    let resolution = |b: f64| 1e-13 * above.min(b) + 2.0 * f64::EPSILON * b + 1e-30;
    let (mut left, mut right) = (start, None::<Probe<C>>);
    let (mut b, mut widths) =
        (if guess > left.b { guess.min(1.0) } else { (left.b + reach).min(1.0) }, [f64::INFINITY; 4]);
    let mut boldness = 0.5;
    for step in 0..200 {
        let new = probe(if b > left.b { b } else { (left.b + resolution(left.b)).min(1.0) });
        if new.slope.abs() <= flat || (new.slope < 0.0 && new.b >= 1.0) {
            return [new.clone(), new];
        }
        let (at, slope) = (new.b, new.slope);
        let old = if slope < 0.0 { Some(std::mem::replace(&mut left, new)) } else { right.replace(new) };
        reach = 4.0 * reach.max(resolution(at));
        let Some(right) = &right else {
            b = (at + reach).min(1.0);
            continue;
        };
        let (width, nudge) = (right.b - left.b, boldness * resolution(right.b));
        let meeting = corner(&left, right);
        let gap = (left.slope * (left.b - meeting)).min(right.slope * (right.b - meeting));
        if width <= resolution(right.b) || (width <= 2.0 * nudge && gap <= 1e-12 * left.bound.abs()) {
            break;
        }
        let secant = old.map_or(at - 0.25 * reach, |old| at - slope * (at - old.b) / (slope - old.slope));
        let stalled = std::mem::replace(&mut widths[step % 4], width) < 2.0 * width && step % 4 == 3;
        b = if stalled || width <= 2.0 * nudge {
            0.5 * (left.b + right.b)
        } else if left.b < secant && secant < right.b {
            secant
        } else if left.b + nudge < meeting && meeting < right.b - nudge {
            meeting
        } else {
            // The corner is at an end, to within ties and rounding. Step over it, further each time.
            boldness *= 16.0;
            meeting.max(left.b + nudge).min(right.b - nudge)
        };
    }
    let right = right.unwrap_or_else(|| left.clone());
    [left, right]
}
