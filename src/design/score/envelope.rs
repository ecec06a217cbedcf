//! A score, or its concave envelope over a range of effort, as a programme sees it.

use std::rc::Rc;

use super::super::programme::Scores;
use super::shape::Sampled;
use crate::numeric::curve::Curve;
use crate::numeric::hull::{Bridge, Span, concave_hull};
use crate::numeric::root;

/// The score on `[low, high]`, raised to straight lines on its bridges.
pub struct Envelope<'a> {
    score: &'a Curve,
    low: f64,
    high: f64,
    bridges: Vec<Bridge>,
    /// The slopes with which it goes on below `low` and above `high`.
    outside: [f64; 2],
}

impl<'a> Envelope<'a> {
    /// The score itself.
    pub fn exact(sampled: &'a Sampled) -> Self {
        let (score, high) = (&sampled.curve, sampled.curve.domain().1);
        Self { score, low: 0.0, high, bridges: Vec::new(), outside: [score.expand(0.0)[1], score.expand(high)[1]] }
    }

    /// The least concave function above the score on `[low, high]`. It falls steeply below `low`
    /// and is flat above `high`, so that a programme has no reason to leave the range.
    pub fn concave(sampled: &'a Sampled, low: f64, high: f64) -> Self {
        let (score, high) = (&sampled.curve, high.max(low));
        let evaluate = |span: &Span, x: f64| {
            let [value, slope, _] = score.expand_in(span.tag[0], x);
            (value, slope)
        };
        let cut = |whole: &Span| {
            let x = [whole.x[0].max(low), whole.x[1].min(high)];
            let [left, right] = x.map(|x| evaluate(whole, x));
            if x == whole.x { *whole } else { Span { x, value: [left.0, right.0], slope: [left.1, right.1], ..*whole } }
        };
        let spans: Vec<_> =
            sampled.spans.iter().filter(|span| span.x[0].max(low) < span.x[1].min(high)).map(cut).collect();
        let bridges = if spans.is_empty() { Vec::new() } else { concave_hull(&spans, f64::INFINITY, evaluate).bridges };
        let mut envelope = Self { score, low, high, bridges, outside: [0.0; 2] };
        let penalty = 4.0 * (score.value(high) - score.range().0) / low;
        envelope.outside[0] = envelope.expand(low)[1].max(if low > 0.0 { penalty } else { 0.0 });
        envelope
    }

    /// The range of effort.
    pub fn range(&self) -> (f64, f64) {
        (self.low, self.high)
    }

    /// The bridge over an effort.
    #[inline]
    pub fn bridge_over(&self, effort: f64) -> Option<&Bridge> {
        self.bridges
            .get(self.bridges.partition_point(|bridge| bridge.to.0 < effort))
            .filter(|bridge| bridge.from.0 <= effort)
    }

    /// The value, slope and second derivative. Inlined, so that what a caller ignores is not computed.
    #[inline(always)]
    pub fn expand(&self, effort: f64) -> [f64; 3] {
        if effort < self.low || effort > self.high {
            let (end, slope) =
                if effort < self.low { (self.low, self.outside[0]) } else { (self.high, self.outside[1]) };
            return [self.score.value(end) + slope * (effort - end), slope, 0.0];
        }
        match self.bridge_over(effort) {
            Some(bridge) => [bridge.height(effort), bridge.slope(), 0.0],
            None => self.score.expand(effort),
        }
    }

    /// The maximum of `score(e) − price · e` over the range, for a concave envelope.
    /// `likely` is tried first.
    pub fn surplus(&self, price: f64, likely: f64) -> f64 {
        let surplus = |effort: f64| self.expand(effort)[0] - price * effort;
        let (excess, likely) = (|effort: f64| price - self.expand(effort)[1], likely.clamp(self.low, self.high));
        let here = excess(likely);
        if here.abs() <= 1e-11 * price {
            return surplus(likely);
        }
        let end = if here < 0.0 { self.high } else { self.low };
        let there = excess(end);
        if (there < 0.0) == (here < 0.0) {
            return surplus(end).max(surplus(likely));
        }
        let (low, high) = if here < 0.0 { ((likely, here), (end, there)) } else { ((end, there), (likely, here)) };
        let (before, after) = root::bracket(excess, low, high, 1e-13 * likely);
        surplus(before).max(surplus(after)).max(surplus(likely))
    }
}

/// An envelope for each cell, with its kinks and jumps spread over a window.
pub struct Smoothed<'a> {
    /// One for each cell, or one for all.
    pub envelopes: &'a [Rc<Envelope<'a>>],
    /// Half the width of the window, as a fraction of the effort.
    pub window: f64,
    /// Below this effort the score goes on straight. A root's slope there would swamp all others.
    pub floor: f64,
}

impl<'a> Smoothed<'a> {
    pub fn envelope(&self, cell: usize) -> &Envelope<'a> {
        &self.envelopes[cell.min(self.envelopes.len() - 1)]
    }
}

impl Scores for Smoothed<'_> {
    #[inline]
    fn derivatives(&self, cell: usize, effort: f64) -> (f64, f64) {
        let envelope = self.envelope(cell);
        if effort < self.floor {
            return (self.derivatives(cell, self.floor).0, 0.0);
        }
        let reach = self.window * effort;
        if reach > 0.0 {
            let (below, above) = (envelope.expand(effort - reach), envelope.expand(effort + reach));
            let slope = (above[0] - below[0]) / (2.0 * reach);
            let size = envelope.score.ends()[envelope.score.locate(effort + reach)][1].abs().max(above[0].abs());
            let noise = 8.0 * f64::EPSILON * size / reach;
            // At a jump the slopes on both sides are small, and the window's own width sets the bend.
            let jump = (slope - noise - above[1].max(below[1])).max(0.0);
            let bend = (above[1] - below[1] - jump) / (2.0 * reach);
            let smooth = 0.5 * (above[1] + below[1]);
            return (if (slope - smooth).abs() > noise { slope } else { smooth }.max(0.0), bend);
        }
        let [_, slope, curvature] = envelope.expand(effort);
        (slope.max(0.0), curvature)
    }
}
