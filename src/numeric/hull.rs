//! The concave hull of a piecewise smooth function, with exact tangent points.
//!
//! The function is cut into concave caps. A monotone chain then runs over the caps as it would
//! over points, joining neighbours by their common tangent.

use super::interrupt::checkpoint_at;
use super::root;
use super::tolerance::{ACCURACY, TIE, VISIBLE};

/// Newton's method finds a tangent in a few steps. This many also let halving reach rounding.
const MAX_TANGENT_STEPS: usize = 100;

/// A stretch on which the function is smooth, and short enough to bend one way only.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// Its two ends.
    pub x: [f64; 2],
    /// The function's values there.
    pub value: [f64; 2],
    /// Its slopes there, from inside the span.
    pub slope: [f64; 2],
    /// The caller's note of which formula holds on the span.
    pub tag: [usize; 2],
}

/// A straight part of the hull, from one `(x, value)` point of contact to the next.
#[derive(Clone, Copy, Debug)]
pub struct Bridge {
    /// The left point of contact.
    pub from: (f64, f64),
    /// The right point of contact.
    pub to: (f64, f64),
}

impl Bridge {
    /// The `x` at which it starts.
    pub fn start(&self) -> f64 {
        self.from.0
    }

    /// The `x` at which it ends.
    pub fn end(&self) -> f64 {
        self.to.0
    }

    fn width(&self) -> f64 {
        self.end() - self.start()
    }

    fn rise(&self) -> f64 {
        self.to.1 - self.from.1
    }

    /// The size of its heights, against which their errors are measured.
    fn size(&self) -> f64 {
        self.from.1.abs() + self.to.1.abs()
    }

    /// How far its right end lies above the line of this `slope` through its left end.
    fn lead(&self, slope: f64) -> f64 {
        self.rise() - slope * self.width()
    }

    /// The slope of the line.
    pub fn slope(&self) -> f64 {
        self.rise() / self.width()
    }

    /// The height of the line at `x`.
    pub fn height(&self, x: f64) -> f64 {
        self.from.1 + self.slope() * (x - self.start())
    }
}

/// The hull follows the function from `start`, except on its `bridges`.
#[derive(Clone, Debug)]
pub struct Hull {
    /// The left end of the hull.
    pub start: f64,
    /// Its straight parts, from left to right.
    pub bridges: Vec<Bridge>,
}

/// A concave part of the function. Only there can the hull touch it.
#[derive(Clone, Copy)]
enum Cap {
    /// A corner, the top of a jump, or an end of the function.
    Point { x: f64, value: f64 },
    /// The spans `first..end`, along which the slope falls.
    Spans { first: usize, end: usize },
}

/// A cap on the hull, with the slope and the bridge by which the hull arrives at it.
struct Link {
    cap: Cap,
    slope: f64,
    bridge: Option<Bridge>,
}

/// Whether `a` exceeds `b` by more than this share of their size.
fn exceeds(a: f64, b: f64, share: f64) -> bool {
    a - b > share * (a.abs() + b.abs())
}

/// Cuts the function into its caps, from left to right.
fn caps(spans: &[Span]) -> Vec<Cap> {
    let mut caps = Vec::new();
    for (i, span) in spans.iter().enumerate() {
        let before = i.checked_sub(1).map(|i| &spans[i]);
        let slope_before = before.map_or(0.0, |before| before.slope[1]);
        let jumps = before.is_none_or(|before| exceeds(span.value[0], before.value[1], TIE));
        let is_concave = exceeds(span.slope[0], span.slope[1], ACCURACY);
        // The end of the last cap, if that runs up to this span.
        let open_end = match caps.last_mut() {
            Some(Cap::Spans { end, .. }) if *end == i && !jumps => Some(end),
            _ => None,
        };
        if is_concave {
            // Fitted slopes are far less accurate than values, so only a visible kink ends a cap.
            match open_end {
                Some(end) if !exceeds(span.slope[0], slope_before, VISIBLE) => *end = i + 1,
                _ => caps.push(Cap::Spans { first: i, end: i + 1 }),
            }
        } else if open_end.is_none() && (jumps || exceeds(slope_before, span.slope[0], ACCURACY)) {
            caps.push(Cap::Point { x: span.x[0], value: span.value[0] });
        }
    }
    if let Some(last) = spans.last()
        && !matches!(caps.last(), Some(Cap::Spans { end, .. }) if *end == spans.len())
    {
        caps.push(Cap::Point { x: last.x[1], value: last.value[1] });
    }
    caps
}

struct Function<'a, F> {
    spans: &'a [Span],
    evaluate: F,
}

impl<F: Fn(&Span, f64) -> (f64, f64)> Function<'_, F> {
    /// The point at which a line of this slope, lowered from above, first meets the cap.
    fn touch(&self, cap: Cap, slope: f64) -> (f64, f64) {
        let spans = match cap {
            Cap::Point { x, value } => return (x, value),
            Cap::Spans { first, end } => &self.spans[first..end],
        };
        let span = &spans[spans.partition_point(|span| span.slope[1] > slope).min(spans.len() - 1)];
        if span.slope[1] >= slope {
            return (span.x[1], span.value[1]);
        }
        if span.slope[0] <= slope {
            return (span.x[0], span.value[0]);
        }
        let shortfall = |x| {
            let (_, own_slope) = (self.evaluate)(span, x);
            slope - own_slope
        };
        let [low, high] = [0, 1].map(|end| (span.x[end], slope - span.slope[end]));
        let x = root::smooth_root(shortfall, low, high);
        let (value, _) = (self.evaluate)(span, x);
        (x, value)
    }

    /// Joins `right` to `left` by their common tangent, unless it hides what the hull has of `left`.
    fn link(&self, left: &Link, right: Cap) -> Option<Link> {
        let contacts = |slope| Bridge { from: self.touch(left.cap, slope), to: self.touch(right, slope) };
        let mut slope = left.slope;
        let mut bridge = contacts(slope);
        // In a tie, the right-hand cap wins.
        let is_hidden =
            if slope.is_finite() { bridge.lead(slope) >= -ACCURACY * bridge.size() } else { bridge.width() <= 0.0 };
        if is_hidden {
            return None;
        }
        // The tangent's slope is that at which neither contact leads.
        let (mut low, mut high) = (f64::NEG_INFINITY, slope);
        for _ in 0..MAX_TANGENT_STEPS {
            slope = next_slope(&bridge, low, high);
            bridge = contacts(slope);
            let lead = bridge.lead(slope);
            // Contacts at the same `x` are two fits of one height.
            let noise = if bridge.width() > 0.0 { 4.0 * f64::EPSILON } else { TIE };
            if lead.abs() <= noise * bridge.size() || slope == low || slope == high {
                break;
            }
            if lead > 0.0 { low = slope } else { high = slope }
        }
        Some(Link { cap: right, slope, bridge: Some(bridge) })
    }
}

/// Newton's step, which is to the chord between the contacts, if that lies between `low` and `high`.
/// Otherwise the bracket is halved, or searched outwards while it lacks an end.
#[inline]
fn next_slope(bridge: &Bridge, low: f64, high: f64) -> f64 {
    let chord = bridge.slope();
    if low < chord && chord < high {
        chord
    } else if low.is_finite() && high.is_finite() {
        0.5 * (low + high)
    } else if low.is_finite() {
        low + 2.0 * low.abs() + bridge.size()
    } else {
        high - 2.0 * high.abs() - bridge.size()
    }
}

/// The part of the concave hull with slope at most `steepest`: 0 starts it at the peak.
///
/// `spans` must be in order and not empty. `evaluate` gives the value and slope inside a span.
pub fn concave_hull(spans: &[Span], steepest: f64, evaluate: impl Fn(&Span, f64) -> (f64, f64)) -> Hull {
    let function = Function { spans, evaluate };
    let mut chain: Vec<Link> = Vec::new();
    for (i, cap) in caps(spans).into_iter().enumerate() {
        checkpoint_at(i);
        // Drop the caps that this one hides, and join it to the last that remains.
        let link = loop {
            let Some(last) = chain.last() else { break Link { cap, slope: steepest, bridge: None } };
            if let Some(link) = function.link(last, cap) {
                break link;
            }
            chain.pop();
        };
        chain.push(link);
    }
    let (start, _) = function.touch(chain[0].cap, steepest);
    Hull { start, bridges: without_overlaps(start, chain.iter().filter_map(|link| link.bridge)) }
}

/// Trims bridges that rounding made overlap, and drops those that have no width.
fn without_overlaps(start: f64, bridges: impl Iterator<Item = Bridge>) -> Vec<Bridge> {
    let mut reached = start;
    let trimmed = bridges.map(|Bridge { from: (x, value), to }| {
        let bridge = Bridge { from: (x.max(reached), value), to };
        reached = reached.max(bridge.end());
        bridge
    });
    trimmed.filter(|bridge| bridge.width() > 0.0).collect()
}

/// The vertices of the concave hull of points that are sorted by their first coordinate.
pub fn hull_of_points(points: impl IntoIterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for (x, y) in points {
        // Drop the last vertex while it is not above the chord from the one before it to this point.
        while let [.., (x0, y0), (x1, y1)] = hull[..]
            && (y1 - y0) * (x - x0) <= (y - y0) * (x1 - x0)
        {
            hull.pop();
        }
        hull.push((x, y));
    }
    hull
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

    #[test]
    fn points_on_or_below_a_chord_are_no_vertices() {
        let points = [(0.0, 0.0), (1.0, 1.0), (2.0, 2.0), (3.0, 0.0), (4.0, 1.0)];
        assert_eq!(hull_of_points(points), [(0.0, 0.0), (2.0, 2.0), (4.0, 1.0)]);
    }

    #[test]
    fn tangent_points_do_not_depend_on_the_spans() {
        // x − (x² − 1)² lies below the line y = x, and touches it at ±1.
        let f = |x: f64| (x - (x * x - 1.0).powi(2), 1.0 - 4.0 * x * (x * x - 1.0));
        let edges: Vec<_> = linspace(-1.9, 2.3, 13).collect();
        let spans: Vec<_> = edges
            .windows(2)
            .map(|e| Span {
                x: [e[0], e[1]],
                value: [f(e[0]).0, f(e[1]).0],
                slope: [f(e[0]).1, f(e[1]).1],
                tag: [0; 2],
            })
            .collect();
        let hull = concave_hull(&spans, f64::INFINITY, |_, x| f(x));
        assert_eq!(hull.bridges.len(), 1);
        assert!((hull.bridges[0].from.0 + 1.0).abs() < 1e-12 && (hull.bridges[0].to.0 - 1.0).abs() < 1e-12);
    }
}
