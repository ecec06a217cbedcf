//! What every search for a smooth score shares: climbing, bounding, and keeping the best contest.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::super::family::{Family, Found};
use super::super::programme::{Mesh, Precision, Programme, Scores, Stamina};
use super::super::weight::Weight;
use super::envelope::{Envelope, Smoothed};
use super::shape::Sampled;
use crate::distribution::Distribution;
use crate::numeric::linspace;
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
        let mut choices = programme.choices().into_iter();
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
    ) -> Stamina {
        let mut stamina = Stamina::Fresh;
        for digits in digits {
            let aim = 0.1f64.powi(digits) * self.scale();
            stamina = programme.climb(
                &self.scores(envelopes, digits),
                Precision { aim, enough: 0.5 * self.allowed(), persist: self.concave },
            );
        }
        stamina
    }

    /// A bound on the gain of every contest whose efforts stay in the envelopes' ranges.
    ///
    /// For any `w ≥ 0`, `score(β) ≤ surplus(w) + w·β`, and `∫ w·β` is at most the best weighted
    /// output. That holds for the whole family, not only for its contests on the mesh.
    pub fn bound(&self, programme: &dyn Programme<F::Choice>, scores: &Smoothed) -> f64 {
        let (edges, efforts, emphasis) = (programme.edges(), programme.efforts(), &self.goal.emphasis);
        // Where ability starts from 0, a staircase makes no effort, at which a root is infinitely steep.
        let quantile = self.abilities.curve();
        let from_zero = |i: usize| quantile.value(edges[i]) < 0.25 * quantile.value_before(edges[i + 1]);
        let typical = |i: usize| {
            efforts.get(i + 1).filter(|_| from_zero(i)).map_or(efforts[i], |next| efforts[i].max(0.25 * next))
        };
        let rates: Vec<_> = (0..efforts.len()).map(|i| scores.derivatives(i, typical(i)).0).collect();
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
        let need = |i: usize| {
            let (before, after) = (efforts[i.saturating_sub(1)], efforts[(i + 1).min(efforts.len() - 1)]);
            let (early, late) = (scores.derivatives(i, before).0, scores.derivatives(i, after).0);
            let spread =
                1.0 - self.abilities.curve().value(edges[i]) / self.abilities.curve().value(edges[i + 1]).max(1e-300);
            (masses[i] * (after - before) * ((early - late).abs() + 4.0 * late * spread)).max(0.0).cbrt()
        };
        let needs: Vec<_> = (0..efforts.len()).map(need).collect();
        let total: f64 = needs.iter().sum();
        let parts = |i: usize| ((0.8 * cells as f64 * needs[i] / total).round() as usize).clamp(1, cells / 8);
        let focus = (0..needs.len()).filter(|&i| parts(i) > 1).flat_map(|i| linspace(edges[i], edges[i + 1], parts(i)));
        Mesh { floor, cells: cells / 5, focus: focus.collect() }
    }
}
