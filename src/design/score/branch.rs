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
use super::envelope::{EffortRange, Envelope};
use super::search::Search;
use super::starts;
use crate::numeric::tolerance::{NEGLIGIBLE, ROUNDING};

/// The even cells of the mesh.
const CELLS: usize = 120;
/// Effort jumps at a cut if it rises there by this share of the top effort.
const JUMP: f64 = 0.1;
/// The cells beside a jump are this share of the players above it,
const THINNEST: f64 = 3e-5;
/// and so many on each side grow from there with the cube of their distance.
const GRADED: i32 = 12;
/// The most quantiles at which the highest possible effort is worked out.
const MAX_CEILINGS: usize = 200;
/// The relaxed optima of this part of the splits, the earliest, also start a climb.
const CLIMBING_PART: usize = 8;

/// The range of effort in each cell.
type Region = Vec<EffortRange>;

/// Either the cells before `cut` stay under `level`, or those from `cut` on stay over it.
#[derive(Clone, Copy)]
struct Split {
    cut: usize,
    level: f64,
}

impl Split {
    /// The two cases, unless one is impossible.
    fn children(self, region: Region) -> impl Iterator<Item = Region> {
        let mut under = region.clone();
        let mut over = region;
        under[..self.cut].iter_mut().for_each(|range| range.high = range.high.min(self.level));
        over[self.cut..].iter_mut().for_each(|range| range.low = range.low.max(self.level));
        [under, over].into_iter().filter(|region| region.iter().all(|range| range.low <= range.high))
    }
}

/// A region with the score raised to its envelopes.
struct Relaxed {
    bound: f64,
    region: Region,
    /// How to tighten the bound, if it can be.
    split: Option<Split>,
}

/// Branches until the tolerance is met or `splits` are spent. Relaxed optima serve as starts too.
pub fn bound<F: Family>(search: &mut Search<F>, splits: usize) -> f64 {
    let mesh = mesh_around_jumps(search);
    let whole = efforts_in_reach(search, &mesh);
    let mut brancher = Brancher { search, mesh, envelopes: HashMap::new() };
    let mut open = OpenRegions::default();
    let root = brancher.relax(whole, splits > 0);
    open.push(root.bound, root);
    let mut unsplittable = f64::NEG_INFINITY;
    for count in 0..splits {
        let enough = brancher.search.best.value + 0.9 * brancher.search.allowed();
        let Some((bound, parent)) = open.pop_above(enough.max(unsplittable)) else { break };
        let Some(split) = parent.split else {
            unsplittable = bound;
            continue;
        };
        for region in split.children(parent.region) {
            let child = brancher.relax(region, count < splits / CLIMBING_PART);
            open.push(child.bound.min(bound), child);
        }
    }
    open.highest().unwrap_or(unsplittable).max(unsplittable)
}

/// The cell in which effort jumps keeps the whole envelope, so it is made thin.
fn mesh_around_jumps<F: Family>(search: &Search<F>) -> Mesh {
    let best = search.family.equilibrium(&search.best.choice);
    let jumps = best.segments().windows(2).filter(|pair| pair[1].effort[0] - pair[0].effort[1] > JUMP * best.top());
    let graded = |u: f64| (-GRADED..=GRADED).map(move |k| u + (1.0 - u) * THINNEST * f64::from(k * k * k));
    Mesh { reserve: 0.0, cells: CELLS, focus: jumps.flat_map(|pair| graded(pair[1].start)).collect() }
}

/// From 0 to the most that any contest draws from each cell.
fn efforts_in_reach<F: Family>(search: &Search<F>, mesh: &Mesh) -> Region {
    let programme = search.family.programme(mesh, None);
    let edges = programme.edges();
    let (_, top) = search.sampled.curve.domain();
    let ranges = edges[1..].chunks(1 + edges.len() / MAX_CEILINGS).flat_map(|ends| {
        let ceiling = search.family.ceiling(ends[ends.len() - 1]).value;
        let high = (ceiling * (1.0 + NEGLIGIBLE) + 0.1 * ROUNDING * top).min(top);
        vec![EffortRange { low: 0.0, high }; ends.len()]
    });
    ranges.collect()
}

struct Brancher<'s, 'a, F: Family> {
    search: &'s mut Search<'a, F>,
    mesh: Mesh,
    /// The envelope of each range so far, by the bits of its ends.
    envelopes: HashMap<[u64; 2], Rc<Envelope<'a>>>,
}

impl<'a, F: Family> Brancher<'_, 'a, F> {
    fn envelope(&mut self, range: EffortRange) -> Rc<Envelope<'a>> {
        let build = || Rc::new(Envelope::concave(self.search.sampled, range));
        self.envelopes.entry([range.low, range.high].map(f64::to_bits)).or_insert_with(build).clone()
    }

    /// Solves the concave problem of a region's envelopes. With `climb`, its optimum starts a climb.
    fn relax(&mut self, region: Region, climb: bool) -> Relaxed {
        let envelopes: Vec<_> = region.iter().map(|&range| self.envelope(range)).collect();
        let search = &mut *self.search;
        let mut programme = search.family.programme(&self.mesh, None);
        let mut bound = f64::INFINITY;
        search.climb_through(&mut *programme, &envelopes, 1..=3);
        for digits in [4, 5] {
            search.climb(&mut *programme, &envelopes, digits);
            bound = bound.min(search.dual_bound(&*programme, &envelopes, digits));
        }
        if bound > search.best.value + search.allowed() {
            let found = search.offer_all(&*programme);
            if climb {
                starts::climb_from(search, &found.choice, 0.0);
            }
        }
        Relaxed { bound, split: self.split(&*programme, &envelopes), region }
    }

    /// Splits in the middle of the cells in which the envelope overstates the score.
    fn split(&self, programme: &dyn Programme<F::Choice>, envelopes: &[Rc<Envelope>]) -> Option<Split> {
        let cells = envelopes.len();
        let effort = |i: usize| programme.efforts()[i].clamp(envelopes[i].range.low, envelopes[i].range.high);
        let overstatement = |i: usize| {
            let [raised, ..] = envelopes[i].expand(effort(i));
            programme.masses()[i] * (raised - self.search.sampled.curve.value(effort(i))).max(0.0)
        };
        let mut to_pass = 0.5 * (0..cells).map(overstatement).sum::<f64>();
        let middle = (0..cells).find(|&i| {
            to_pass -= overstatement(i);
            to_pass < 0.0
        })?;
        // Halfway from the relaxed effort to the middle of its bridge.
        let bridge = envelopes[middle].bridge_over(effort(middle))?;
        let level = 0.5 * effort(middle) + 0.25 * (bridge.from.0 + bridge.to.0);
        // A cut must narrow the range on both sides, or one child would be its parent again.
        let narrows = |&cut: &usize| {
            (1..cells).contains(&cut) && envelopes[cut - 1].range.high > level && envelopes[cut].range.low < level
        };
        [middle + 1, middle].into_iter().find(narrows).map(|cut| Split { cut, level })
    }
}
