//! The concave hull of a piecewise smooth function, with exact tangent points.
//!
//! The function is cut into concave arcs. A monotone chain then runs over the arcs as it would
//! over points, joining neighbours by their common tangent.

use super::interrupt::checkpoint_at;
use super::root;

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
    /// The slope of the line.
    pub fn slope(&self) -> f64 {
        (self.to.1 - self.from.1) / (self.to.0 - self.from.0)
    }

    /// The height of the line at `x`.
    pub fn height(&self, x: f64) -> f64 {
        self.from.1 + self.slope() * (x - self.from.0)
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

#[derive(Clone, Copy)]
enum Arc {
    Point(f64, f64),
    Spans(usize, usize),
}

/// Heights that differ by less than this fraction are tied. The right-hand one then wins.
const TIE: f64 = 1e-13;

fn arcs(spans: &[Span]) -> Vec<Arc> {
    let falls = |a: f64, b: f64, noise: f64| a - b > noise * (a.abs() + b.abs());
    let mut arcs = Vec::new();
    for (i, span) in spans.iter().enumerate() {
        let before = i.checked_sub(1).map(|i| &spans[i]);
        let jumps = before.is_none_or(|before| falls(span.value[0], before.value[1], 1e-12));
        let slope_before = before.map_or(0.0, |before| before.slope[1]);
        let open_arc = match arcs.last_mut() {
            Some(Arc::Spans(_, end)) if *end == i && !jumps => Some(end),
            _ => None,
        };
        match (falls(span.slope[0], span.slope[1], 1e-13), open_arc) {
            (true, Some(end)) if !falls(span.slope[0], slope_before, 1e-6) => *end = i + 1,
            (true, _) => arcs.push(Arc::Spans(i, i + 1)),
            (false, None) if jumps || falls(slope_before, span.slope[0], 1e-13) => {
                arcs.push(Arc::Point(span.x[0], span.value[0]))
            }
            (false, _) => {}
        }
    }
    if let Some(last) = spans.last()
        && !matches!(arcs.last(), Some(Arc::Spans(_, end)) if *end == spans.len())
    {
        arcs.push(Arc::Point(last.x[1], last.value[1]));
    }
    arcs
}

struct Function<'a, F> {
    spans: &'a [Span],
    evaluate: F,
}

impl<F: Fn(&Span, f64) -> (f64, f64)> Function<'_, F> {
    /// The point at which a line of this slope, lowered from above, first meets the arc.
    fn touch(&self, arc: Arc, slope: f64) -> (f64, f64) {
        let spans = match arc {
            Arc::Point(x, value) => return (x, value),
            Arc::Spans(first, end) => &self.spans[first..end],
        };
        let span = &spans[spans.partition_point(|span| span.slope[1] > slope).min(spans.len() - 1)];
        if span.slope[1] >= slope {
            return (span.x[1], span.value[1]);
        }
        if span.slope[0] <= slope {
            return (span.x[0], span.value[0]);
        }
        let [low, high] = [0, 1].map(|end| (span.x[end], slope - span.slope[end]));
        let x = root::smooth_root(|x| slope - (self.evaluate)(span, x).1, low, high);
        (x, (self.evaluate)(span, x).0)
    }

    /// The common tangent of two arcs, unless `right` hides all of `left` below slope `steepest`.
    fn tangent(&self, left: Arc, right: Arc, steepest: f64) -> Option<(Bridge, f64)> {
        let contact = |slope| Bridge { from: self.touch(left, slope), to: self.touch(right, slope) };
        let lead = |b: &Bridge, slope: f64| b.to.1 - b.from.1 - slope * (b.to.0 - b.from.0);
        let size = |b: &Bridge| b.from.1.abs() + b.to.1.abs();
        let (mut low, mut high, mut bridge) = (f64::NEG_INFINITY, steepest, contact(steepest));
        let hidden = if steepest.is_finite() {
            lead(&bridge, steepest) >= -TIE * size(&bridge)
        } else {
            bridge.to.0 <= bridge.from.0
        };
        if hidden {
            return None;
        }
        // Newton's method on the slope, whose step is to the chord between the two contacts.
        let mut slope = high;
        for _ in 0..100 {
            let chord = bridge.slope();
            slope = if low < chord && chord < high {
                chord
            } else if low.is_finite() && high.is_finite() {
                0.5 * (low + high)
            } else if low.is_finite() {
                low + 2.0 * low.abs() + size(&bridge)
            } else {
                high - 2.0 * high.abs() - size(&bridge)
            };
            bridge = contact(slope);
            let error = lead(&bridge, slope);
            let noise = if bridge.to.0 > bridge.from.0 { 4.0 * f64::EPSILON } else { 1e-12 };
            if error.abs() <= noise * size(&bridge) || slope == low || slope == high {
                break;
            }
            if error > 0.0 { low = slope } else { high = slope }
        }
        Some((bridge, slope))
    }
}

/// The part of the concave hull with slope at most `steepest`: 0 starts it at the peak.
///
/// `spans` must be in order and not empty. `evaluate` gives the value and slope inside a span.
pub fn concave_hull(spans: &[Span], steepest: f64, evaluate: impl Fn(&Span, f64) -> (f64, f64)) -> Hull {
    let function = Function { spans, evaluate };
    // Each arc of the hull so far, with the slope and the bridge by which the hull arrives at it.
    let mut chain: Vec<(Arc, f64, Option<Bridge>)> = Vec::new();
    for (i, arc) in arcs(spans).into_iter().enumerate() {
        checkpoint_at(i);
        let mut link = (arc, steepest, None);
        while let Some(&(last, slope, _)) = chain.last() {
            if let Some((bridge, slope)) = function.tangent(last, arc, slope) {
                link = (arc, slope, Some(bridge));
                break;
            }
            chain.pop();
        }
        chain.push(link);
    }
    let start = function.touch(chain[0].0, steepest).0;
    let mut reached = start;
    let bridges = chain.iter().filter_map(|link| link.2).filter_map(|mut bridge| {
        bridge.from.0 = bridge.from.0.max(reached);
        reached = reached.max(bridge.to.0);
        (bridge.to.0 > bridge.from.0).then_some(bridge)
    });
    Hull { start, bridges: bridges.collect() }
}

/// The vertices of the concave hull of points that are sorted by their first coordinate.
pub fn hull_of_points(points: impl IntoIterator<Item = (f64, f64)>) -> Vec<(f64, f64)> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for point in points {
        while let [.., a, b] = hull[..]
            && (b.1 - a.1) * (point.0 - a.0) <= (point.1 - a.1) * (b.0 - a.0)
        {
            hull.pop();
        }
        hull.push(point);
    }
    hull
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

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
