//! What every search for a smooth score shares: climbing, bounding, and keeping the best contest.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::super::family::{Family, Found};
use super::super::programme::{Mesh, Precision, Programme, Scores, WorkLeft};
use super::super::weight::Weight;
use super::envelope::{Envelope, Smoothed};
use super::shape::Sampled;
use crate::distribution::Distribution;
use crate::numeric::{linspace, sorted};
use crate::objective::Goal;

/// A tidier contest is preferred unless it loses more than this fraction of the gain.
const TIDINESS: f64 = 3e-8;

pub struct Search<'a, F: Family> {
    pub family: &'a F,
    pub goal: &'a Goal<'a>,
    pub abilities: &'a Distribution,
    pub sampled: &'a Sampled,
    /// The score itself, for all cells.
    pub exact: [Rc<Envelope<'a>>; 1],
    /// Whether kinks or jumps must be spread out for Newton's method.
    pub smoothing: bool,
    /// Whether the score is concave.
    pub concave: bool,
    pub tol: f64,
    /// The best contest so far, with its true gain.
    pub best: Found<F::Choice>,
}

impl<'a, F: Family> Search<'a, F> {
    /// The gain when nobody makes an effort.
    fn baseline(&self) -> f64 {
        self.sampled.curve.range().0 * self.goal.emphasis.mass(0.0, 1.0)
    }

    /// What the best contest so far adds to that: the unit of all precisions.
    pub fn scale(&self) -> f64 {
        let (least, most) = self.sampled.curve.range();
        (self.best.value - self.baseline()).max(1e-15 * (most - least))
    }

    /// The gap that the tolerance allows, whether or not the score has a constant added.
    pub fn allowed(&self) -> f64 {
        self.tol * self.scale().min(self.best.value.abs()).max(1e-6 * self.scale())
    }

    /// Keeps `choice` if it is clearly the best so far, and returns it with its gain.
    pub fn offer(&mut self, choice: F::Choice) -> Found<F::Choice> {
        let found = Found { value: self.goal.gain(&self.family.equilibrium(&choice)), choice };
        if found.value > self.best.value + TIDINESS.min(0.01 * self.tol) * self.scale() {
            self.best = found.clone();
        }
        found
    }

    /// Offers the contests at which a programme stands, and returns the best of them.
    pub fn offer_all(&mut self, programme: &dyn Programme<F::Choice>) -> Found<F::Choice> {
        let margin = 10.0 * TIDINESS * self.scale();
        let mut choices = std::iter::once(programme.contest()).chain(programme.rough_contest());
        let tidy = choices.next().unwrap_or_else(|| self.best.choice.clone());
        let tidy = self.offer(tidy);
        let rough = choices.map(|choice| Found { value: self.goal.gain(&self.family.equilibrium(&choice)), choice });
        let rough = rough.filter(|rough| rough.value > tidy.value + margin.min(0.2 * self.allowed())).last();
        rough.map_or(tidy, |rough| self.offer(rough.choice))
    }

    /// The envelopes, softened so little that about `10^-digits` of the gain is at stake.
    pub fn scores<'e>(&self, envelopes: &'e [Rc<Envelope<'e>>], digits: i32) -> Smoothed<'e> {
        let (blur, curve) = (0.1f64.powi(digits - 1).min(0.1), &self.sampled.curve);
        let floor = curve.inverse(curve.range().0 + blur * self.scale() / self.goal.emphasis.mass(0.0, 1.0));
        // Only a slope that is steepest at 0 needs the floor.
        let steep =
            curve.expand(0.0)[1] > 2.0 * curve.expand(floor)[1] && curve.expand(0.0)[1] * floor > blur * self.scale();
        let floor = if steep { floor } else { 1e-30 * curve.domain().1 };
        Smoothed { envelopes, window: if self.smoothing { blur.max(1e-7) } else { 0.0 }, floor }
    }

    /// Climbs with ever finer precision, to each number of `digits` in turn.
    pub fn climb(
        &self,
        programme: &mut dyn Programme<F::Choice>,
        envelopes: &[Rc<Envelope>],
        digits: RangeInclusive<i32>,
    ) -> WorkLeft {
        let mut work_left = WorkLeft::Plenty;
        for digits in digits {
            let aim = 0.1f64.powi(digits) * self.scale();
            work_left = programme.climb(
                &self.scores(envelopes, digits),
                Precision { aim, enough: 0.5 * self.allowed(), is_only_climb: self.concave },
            );
        }
        work_left
    }

    /// A bound on the gain of every contest whose efforts stay in the envelopes' ranges.
    ///
    /// For any `w ≥ 0`, `score(β) ≤ surplus(w) + w·β`, and `∫ w·β` is at most the best weighted
    /// output. That holds for the whole family, not only for its contests on the mesh.
    pub fn bound(&self, programme: &dyn Programme<F::Choice>, scores: &Smoothed) -> f64 {
        self.bound_from(programme.edges(), programme.efforts(), scores)
    }

    /// The same from the best contest so far, with each cell of the programme cut into `parts`.
    pub fn finer_bound(&self, programme: &dyn Programme<F::Choice>, scores: &Smoothed, parts: usize) -> f64 {
        let edges = sorted(programme.edges().windows(2).flat_map(|u| linspace(u[0], u[1], parts)).collect());
        let best = self.family.equilibrium(&self.best.choice);
        self.bound_from(&edges, &edges.windows(2).map(|u| best.effort(0.5 * (u[0] + u[1]))).collect::<Vec<_>>(), scores)
    }

    fn bound_from(&self, edges: &[f64], efforts: &[f64], scores: &Smoothed) -> f64 {
        let emphasis = &self.goal.emphasis;
        // A root is so steep at the lowest efforts that no mesh follows its slope. A lower price
        // there is as valid, and costs no more than those few players could add.
        let (curve, mut mass) = (&self.sampled.curve, 0.0);
        let negligible = |&i: &usize| {
            mass += emphasis.mass(edges[i], edges[i + 1]);
            mass * (curve.value(efforts[i]) - curve.range().0) <= 0.1 * self.allowed().min(1e-5 * self.scale())
        };
        let floor = (0..efforts.len()).take_while(negligible).last().map_or(0.0, |i| efforts[i]);
        let floor = if curve.expand(0.0)[1] > 2.0 * curve.expand(floor)[1] { floor } else { 0.0 };
        let rates: Vec<_> =
            efforts.iter().enumerate().map(|(i, effort)| scores.derivatives(i, effort.max(floor)).0).collect();
        let surplus =
            |i: usize| emphasis.mass(edges[i], edges[i + 1]) * scores.envelope(i).surplus(rates[i], efforts[i]);
        let bound = (0..rates.len()).map(surplus).sum::<f64>()
            + self.family.best(&Weight::on_cells(emphasis, edges.to_vec(), rates)).value;
        if bound.is_nan() { f64::INFINITY } else { bound }
    }

    /// A mesh of about `cells` cells that is fine where a staircase loses most against a curve.
    pub fn refined(&self, programme: &dyn Programme<F::Choice>, floor: f64, cells: usize) -> Mesh {
        let (edges, efforts, masses) = (programme.edges(), programme.efforts(), programme.masses());
        let scores = self.scores(&self.exact, 3);
        let ability = |u: f64| self.abilities.curve().value(u);
        // What a cell costs the value falls with the cube of its width, and the bound with the square.
        let needs = |i: usize| {
            let (before, after) = (efforts[i.saturating_sub(1)], efforts[(i + 1).min(efforts.len() - 1)]);
            let (early, late) = (scores.derivatives(i, before).0, scores.derivatives(i, after).0);
            let (high, spread) = (ability(edges[i + 1]), ability(edges[i + 1]) - ability(edges[i]));
            let loss = (after - before) * ((early - late).abs() + 4.0 * late * spread / high.max(1e-300));
            let slack = if after > 1.0001 * before { late * spread } else { 0.0 };
            [(masses[i] * loss).max(0.0).cbrt(), (masses[i] * slack).max(0.0).sqrt()]
        };
        let needs: Vec<_> = (0..efforts.len()).map(needs).collect();
        let totals = [0, 1].map(|k| needs.iter().map(|need| need[k]).sum::<f64>().max(1e-300));
        let share = |i: usize| 0.5 * needs[i][0] / totals[0] + 0.3 * needs[i][1] / totals[1];
        let parts = |i: usize| ((cells as f64 * share(i)).round() as usize).clamp(1, cells / 8);
        let focus = (0..needs.len()).filter(|&i| parts(i) > 1).flat_map(|i| linspace(edges[i], edges[i + 1], parts(i)));
        Mesh { reserve: floor, cells: cells / 5, focus: focus.collect() }
    }
}
