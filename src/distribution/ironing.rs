//! Virtual ability and its ironing: the slope of the concave hull of `Q(u)·(1 − u)`.

use super::Distribution;
use crate::numeric::curve::Curve;
use crate::numeric::hull::{self, Bridge, Span};
use crate::numeric::interrupt::checkpoint_at;
use crate::numeric::{arcsine, gauss, largest, linspace, mesh_between};

/// A dent shallower than this fraction of the peak is numerical error, not irregularity.
const SHALLOW: f64 = 1e-9;

/// `Q` and its slope on spans that are short enough to show every bend.
pub struct Knots<'a> {
    quantile: &'a Curve,
    spans: Vec<Span>,
}

impl<'a> Knots<'a> {
    /// Samples `Q` within each of its pieces, and at `extra` quantiles.
    pub fn new(abilities: &'a Distribution, extra: &[f64]) -> Self {
        let quantile = abilities.curve();
        let (breaks, count) = (quantile.breaks(), quantile.ends().len());
        let per_piece = |i| if quantile.is_straight(i) { 1 } else { (200 / count).clamp(3, 8) };
        let inner = (0..count).flat_map(|i| linspace(breaks[i], breaks[i + 1], per_piece(i)));
        // A straight piece times a straight weight is a parabola, which needs no more points.
        let even = arcsine(0.0, 1.0, 64).filter(|&u| !quantile.is_straight(quantile.locate(u)));
        let mesh = mesh_between(0.0, 1.0, inner.chain(even).chain(extra.iter().copied()));
        let spans = mesh.windows(2).enumerate().map(|(i, x)| {
            checkpoint_at(i);
            let piece = quantile.locate(x[0]);
            let [left, right] = [x[0], x[1]].map(|u| quantile.expand_in(piece, u));
            Span { x: [x[0], x[1]], value: [left[0], right[0]], slope: [left[1], right[1]], tag: [piece, 0] }
        });
        Self { quantile, spans: spans.collect() }
    }

    /// The hull of `Q·W` between the first and the last of `edges`, and on to `(1, 0)`.
    ///
    /// `weight(cell, u)` gives `W` and its slope between two neighbouring edges.
    pub fn hull(&self, edges: &[f64], steepest: f64, weight: impl Fn(usize, f64) -> (f64, f64)) -> hull::Hull {
        let product = |q: f64, slope: f64, cell: usize, u: f64| {
            let (w, w_slope) = weight(cell, u);
            (q * w, slope * w + q * w_slope)
        };
        let evaluate = |span: &Span, u: f64| {
            let [q, slope, _] = self.quantile.expand_in(span.tag[0], u);
            product(q, slope, span.tag[1], u)
        };
        let mut next = self.spans.partition_point(|span| span.x[1] <= edges[0]);
        let mut spans = Vec::with_capacity(self.spans.len() - next + edges.len());
        for (cell, edge) in edges.windows(2).enumerate() {
            while let Some(whole) = self.spans.get(next).filter(|span| span.x[0] < edge[1]) {
                let mut span =
                    Span { x: [whole.x[0].max(edge[0]), whole.x[1].min(edge[1])], tag: [whole.tag[0], cell], ..*whole };
                for end in 0..2 {
                    (span.value[end], span.slope[end]) = match span.x[end] {
                        u if u == whole.x[end] => product(whole.value[end], whole.slope[end], cell, u),
                        u => evaluate(&span, u),
                    };
                }
                spans.push(span);
                if whole.x[1] > edge[1] {
                    break;
                }
                next += 1;
            }
        }
        let last = edges[edges.len() - 1];
        if last < 1.0 {
            spans.push(Span { x: [last, 1.0], value: [0.0; 2], slope: [0.0; 2], tag: [0; 2] });
        }
        hull::concave_hull(&spans, steepest, evaluate)
    }
}

impl Distribution {
    fn bridges(&self) -> &[Bridge] {
        self.ironing.get_or_init(|| {
            let (knots, revenue) = (Knots::new(self, &[]), |u: f64| self.quantile.value_before(u) * (1.0 - u));
            let peak = largest(knots.spans.iter().map(|span| span.value[0] * (1.0 - span.x[0])));
            let mut bridges = knots.hull(&[0.0, 1.0], f64::INFINITY, |_, u| (1.0 - u, -1.0)).bridges;
            bridges.retain(|bridge| {
                let probes = gauss::rule(16, bridge.from.0, bridge.to.0).map(|node| node.0).chain([bridge.to.0]);
                largest(probes.map(|u| bridge.height(u) - revenue(u))) > SHALLOW * peak
            });
            bridges
        })
    }

    /// The intervals of ability on which the ironed virtual ability is constant.
    pub fn ironed_intervals(&self) -> Vec<(f64, f64)> {
        // A bridge over one atom alone is that atom's own virtual ability, and irons nothing.
        let ironed = self.bridges().iter().filter(|b| self.cdf(self.quantile.value(b.from.0)) < b.to.0);
        ironed.map(|b| (self.quantile.value(b.from.0), self.quantile.value(b.to.0))).collect()
    }

    /// `ψ(v) = v − (1 − F(v)) / f(v)`: minus infinity where the density vanishes below the top.
    ///
    /// At an atom, the gap to the next ability over the atom's probability stands in for `1 / f`.
    pub fn virtual_ability(&self, v: f64) -> f64 {
        match self.quantiles_of(v) {
            (_, up_to) if up_to >= 1.0 => v,
            (below, up_to) if below < up_to => v - (1.0 - up_to) * (self.quantile.value(up_to) - v) / (up_to - below),
            (_, up_to) => v - (1.0 - up_to) / self.pdf(v),
        }
    }

    /// The non-decreasing function that replaces `ψ` in an optimal contest.
    pub fn ironed_virtual_ability(&self, v: f64) -> f64 {
        let (bridges, ability) = (self.bridges(), |u| self.quantile.value(u));
        match bridges[..bridges.partition_point(|b| ability(b.from.0) <= v)].last() {
            Some(bridge) if v < ability(bridge.to.0) || (bridge.to.0 >= 1.0 && v <= self.support().1) => {
                0.0 - bridge.slope()
            }
            _ => self.virtual_ability(v),
        }
    }
}
