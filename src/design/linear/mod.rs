//! The linear threshold: branch and bound on the quantile at which effort passes the lower one.

mod saturation;

use super::binary::lowest_reaching;
use super::family::{Family, Solution};
use super::frontier::Frontier;
use crate::numeric::root;
use saturation::{Node, Thresholds};

/// The search goes on past the tolerance up to this many nodes, to tell close peaks apart.
const MIN_NODES: usize = 32;
/// Without a reserve, each number of prizes has a peak of its own, so it goes on longer.
const MIN_NODES_BY_RANK: usize = 48;
/// It gives up on the tolerance at this many.
const MAX_NODES: usize = 60_000;
/// A gap below this fraction is numerical error.
const EXACT: f64 = 1e-10;
/// The most peaks to polish.
const MAX_PEAKS: usize = 6;

/// A bound on the gain of any contest that passes the lower threshold between two nodes.
///
/// Such a contest has a smooth peak there in its own version of `ψ`. From the left that rises no
/// faster than `low`, to the right it falls no faster than the headroom, and it bends no more
/// sharply than the steepest effort.
fn bound_between<F: Family>(family: &F, low: f64, left: &Node<F::Choice>, right: &Node<F::Choice>) -> f64 {
    let (width, rise) = (right.a - left.a, right.upper - left.upper);
    let meeting = ((rise + right.headroom * width) / (low + right.headroom)).clamp(0.0, width);
    let tent = (left.upper + low * meeting).min(right.upper + right.headroom * (width - meeting));
    let bend = family.steepest(left.a, right.a);
    let meeting = (0.5 * width + rise / (bend * width)).clamp(0.0, width);
    let cusp = (left.upper + 0.5 * bend * meeting * meeting).min(right.upper + 0.5 * bend * (width - meeting).powi(2));
    if bend.is_finite() && bend > 0.0 { tent.min(cusp) } else { tent }
}

/// Solves `ψ′ = 0` between two nodes, and returns the last new node on each side of the peak.
fn polish<F: Family>(
    family: &F,
    thresholds: Thresholds,
    left: &Node<F::Choice>,
    right: &Node<F::Choice>,
) -> [Option<Node<F::Choice>>; 2] {
    let mut sides = [None, None];
    let fall = |a: f64| {
        let node = Node::between(
            family,
            thresholds,
            [sides[0].as_ref().unwrap_or(left), sides[1].as_ref().unwrap_or(right)],
            a,
        );
        let fall = -node.slope;
        sides[usize::from(fall >= 0.0)] = Some(node);
        fall
    };
    root::bracket(fall, (left.a, -left.slope), (right.a, -right.slope), 1e-12 * right.a.min(1.0 - left.a));
    sides
}

/// Maximises the mean of `clip(β, low, high) − low`, unless nobody can pass `low`.
pub fn solve<F: Family>(family: &F, low: f64, high: f64, tol: f64) -> Option<Solution<F::Choice>> {
    let thresholds = Thresholds { low, high };
    let first = lowest_reaching(family, low);
    if first >= 1.0 || family.ceiling(1.0).value <= low {
        return None;
    }
    // From `last` on, everyone can be brought to `high`, and a higher `a` only loses players.
    let last = if high.is_finite() { lowest_reaching(family, high) } else { 1.0 }.max(first);
    let far = |a: f64| Node::new(family, thresholds, a, (0.5 * (last + 1.0), 0.2 * (1.0 - a)));
    let better = |best: &Node<_>, node: &Node<_>| {
        node.lower > best.lower + 1e-12 * best.lower.abs() + 1e-15 * low * (1.0 - node.a)
    };
    let (plain, lowest) = (far(last), far(first));
    if low == 0.0 || first == last {
        let best = if better(&plain, &lowest) || last == 1.0 { &lowest } else { &plain };
        return Some(Solution { choice: best.contest(family, high), bound: Some(lowest.upper) });
    }
    // `ψ` may have a kink at `last`, so a node just before it supplies the slope from the left.
    let mut nodes = vec![plain, lowest, far(last - 1e-7 * (last - first))];
    let mut frontier = Frontier::default();
    for (left, right) in [(1, 2), (2, 0)] {
        frontier.push(bound_between(family, low, &nodes[left], &nodes[right]), (left, right));
    }
    let (mut reached, mut settled) = (nodes.iter().map(|node| node.lower).fold(0.0, f64::max), 0.0f64);
    let least = if F::HAS_RESERVE { MIN_NODES } else { MIN_NODES_BY_RANK };
    while let Some(bound) = frontier.highest() {
        let gap = (bound - reached) / bound;
        if bound <= 0.0 || gap <= EXACT || nodes.len() >= if gap <= 0.9 * tol { least } else { MAX_NODES } {
            break;
        }
        let Some((_, (left, right))) = frontier.pop() else { break };
        let a = 0.5 * (nodes[left].a + nodes[right].a);
        if a <= nodes[left].a || a >= nodes[right].a {
            settled = settled.max(bound);
            continue;
        }
        nodes.push(Node::between(family, thresholds, [&nodes[left], &nodes[right]], a));
        let middle = nodes.len() - 1;
        reached = reached.max(nodes[middle].lower);
        for (left, right) in [(left, middle), (middle, right)] {
            frontier.push(bound_between(family, low, &nodes[left], &nodes[right]).min(bound), (left, right));
        }
    }
    let bound = frontier.highest().unwrap_or(0.0).max(settled).max(nodes[0].upper);
    let open = std::iter::from_fn(|| frontier.pop()).take_while(|entry| entry.0 >= reached * (1.0 - EXACT));
    let peaks = open
        .map(|entry| entry.1)
        .filter(|&(left, right)| right != 0 && nodes[left].slope > 0.0 && nodes[right].slope <= 0.0);
    let polish = |(left, right): (usize, usize)| polish(family, thresholds, &nodes[left], &nodes[right]);
    let polished: Vec<_> = peaks.take(MAX_PEAKS).flat_map(polish).flatten().collect();
    // Among ties, prefer the plain threshold contest at `last`, then a polished peak.
    let candidates = nodes[..1].iter().chain(&polished).chain(&nodes[1..]);
    let best = candidates.reduce(|best, node| if better(best, node) { node } else { best })?;
    Some(Solution { choice: best.contest(family, high), bound: Some(bound) })
}
