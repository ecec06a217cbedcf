//! A bound for a score that is not concave.
//!
//! Its concave envelope gives a first bound. Effort rises with the quantile, so in any contest
//! either all efforts below a quantile are under some level, or all above it are over that level.
//! In each case the envelopes over the narrower ranges lie closer to the score.

use std::collections::HashMap;
use std::rc::Rc;

use super::super::family::Family;
use super::super::open_regions::OpenRegions;
use super::super::programme::{Mesh, Programme};
use super::envelope::Envelope;
use super::search::Search;
use super::starts;

/// The range of effort in each cell.
type Region = Vec<(f64, f64)>;

struct Relaxed {
    bound: f64,
    region: Region,
    /// The first cell of the upper part, and the level, at which to split next.
    split: Option<(usize, f64)>,
}

struct Brancher<'s, 'a, F: Family> {
    search: &'s mut Search<'a, F>,
    mesh: Mesh,
    envelopes: HashMap<(u64, u64), Rc<Envelope<'a>>>,
}

impl<F: Family> Brancher<'_, '_, F> {
    fn relax(&mut self, region: Region, climb: bool) -> Relaxed {
        let sampled = self.search.sampled;
        let envelope = |&(low, high): &(f64, f64)| {
            self.envelopes
                .entry((low.to_bits(), high.to_bits()))
                .or_insert_with(|| Rc::new(Envelope::concave(sampled, low, high)))
                .clone()
        };
        let envelopes: Vec<_> = region.iter().map(envelope).collect();
        let mut programme = self.search.family.programme(&self.mesh, None);
        let mut bound = f64::INFINITY;
        for (first, last) in [(1, 4), (5, 5)] {
            self.search.climb(&mut *programme, &envelopes, first..=last);
            bound = bound.min(self.search.bound(&*programme, &self.search.scores(&envelopes, last)));
        }
        if bound > self.search.best.value + self.search.allowed() {
            let found = self.search.offer_all(&*programme);
            if climb {
                starts::climb_from(self.search, &found.choice, 0.0);
            }
        }
        Relaxed { bound, split: self.split(&*programme, &envelopes), region }
    }

    /// Splits in the middle of the cells in which the envelope overstates the score.
    fn split(&self, programme: &dyn Programme<F::Choice>, envelopes: &[Rc<Envelope>]) -> Option<(usize, f64)> {
        let (efforts, score) = (programme.efforts(), &self.search.sampled.curve);
        let effort = |i: usize| efforts[i].clamp(envelopes[i].range().0, envelopes[i].range().1);
        let excess =
            |i: usize| programme.masses()[i] * (envelopes[i].expand(effort(i))[0] - score.value(effort(i))).max(0.0);
        let mut left = 0.5 * (0..efforts.len()).map(excess).sum::<f64>();
        let cell = (0..efforts.len()).find(|&i| {
            left -= excess(i);
            left < 0.0
        })?;
        let bridge = envelopes[cell].bridge_over(effort(cell))?;
        let level = 0.5 * effort(cell) + 0.25 * (bridge.from.0 + bridge.to.0);
        // A cut must narrow the range on both sides, or one child would be its parent again.
        let narrows = |&cut: &usize| {
            cut > 0 && cut < efforts.len() && envelopes[cut - 1].range().1 > level && envelopes[cut].range().0 < level
        };
        [cell + 1, cell].into_iter().find(narrows).map(|cut| (cut, level))
    }
}

/// Branches until the tolerance is met or `splits` are spent. Relaxed optima serve as starts too.
pub fn bound<F: Family>(search: &mut Search<F>, splits: usize) -> f64 {
    // The cell in which effort jumps keeps the whole envelope, so make it thin.
    let incumbent = search.family.equilibrium(&search.best.choice);
    let jumps = incumbent.segments().windows(2).filter(|s| s[1].effort[0] - s[0].effort[1] > 0.1 * incumbent.top());
    let graded = jumps.flat_map(|s| (-12..=12).map(|k| s[1].start + (1.0 - s[1].start) * 3e-5 * f64::from(k * k * k)));
    let mesh = Mesh { reserve: 0.0, cells: 120, focus: if F::HAS_RESERVE { graded.collect() } else { Vec::new() } };
    let edges = search.family.programme(&mesh, None).edges().to_vec();
    let (block, top) = (1 + edges.len() / 200, search.sampled.curve.domain().1);
    let ceilings = edges[1..].chunks(block).flat_map(|ends| {
        let ceiling = search.family.ceiling(ends[ends.len() - 1]).value;
        vec![(0.0, (ceiling * (1.0 + 1e-9) + 1e-15 * top).min(top)); ends.len()]
    });
    let (whole, mut frontier) = (ceilings.collect(), OpenRegions::default());
    let mut brancher = Brancher { search, mesh, envelopes: HashMap::new() };
    let root = brancher.relax(whole, splits > 0);
    frontier.push(root.bound, root);
    let mut settled = f64::NEG_INFINITY;
    for round in 0..splits {
        let enough = brancher.search.best.value + 0.9 * brancher.search.allowed();
        let Some((bound, Relaxed { region, split, .. })) =
            frontier.highest().filter(|&bound| bound > enough.max(settled)).and_then(|_| frontier.pop())
        else {
            break;
        };
        let Some((cut, level)) = split else {
            settled = bound;
            continue;
        };
        let (mut under, mut over) = (region.clone(), region);
        under[..cut].iter_mut().for_each(|range| range.1 = range.1.min(level));
        over[cut..].iter_mut().for_each(|range| range.0 = range.0.max(level));
        for region in [under, over].into_iter().filter(|region| region.iter().all(|range| range.0 <= range.1)) {
            let child = brancher.relax(region, round < splits / 8);
            frontier.push(child.bound.min(bound), child);
        }
    }
    frontier.highest().unwrap_or(settled).max(settled)
}
