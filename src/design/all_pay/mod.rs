//! The family of all-pay contests: any rule that keeps the limits.

mod barrier;
mod dust;

use std::sync::Arc;

use super::family::{Family, Found};
use super::programme::{Mesh, Programme};
use super::weight::Weight;
use crate::contest::{Band, Equilibrium, Part, Plan, Race};
use crate::distribution::Knots;
use crate::numeric::curve::Curve;
use crate::numeric::hull::Bridge;
use crate::numeric::integrate::cumulative;
use crate::numeric::interrupt::checkpoint;
use crate::numeric::{linspace, mesh_between};
use crate::objective::Emphasis;

/// The all-pay contests on the greediest prizes allowed.
pub struct AllPay<'a> {
    race: &'a Arc<Race>,
    emphasis: &'a Emphasis,
    knots: Knots<'a>,
    /// The running integral of the emphasis times the race's effort, unless the emphasis is even.
    emphasised: Option<Curve>,
}

impl<'a> AllPay<'a> {
    /// Samples the abilities for the hulls to come.
    pub fn new(race: &'a Arc<Race>, emphasis: &'a Emphasis) -> Self {
        let extra: Vec<_> = emphasis.breaks().windows(2).flat_map(|u| linspace(u[0], u[1], 4)).collect();
        let emphasised = (!emphasis.is_even()).then(|| {
            let seeds = mesh_between(0.0, 1.0, race.effort.breaks().iter().chain(emphasis.breaks()).copied());
            let floor = 1e-17 * race.effort.range().1 / race.schedule.players() as f64;
            cumulative(&seeds, 0.0, floor, |nodes| (nodes.map(|u| emphasis.at(u) * race.effort.value(u)), 0.0))
        });
        Self { race, emphasis, knots: Knots::new(&race.abilities, &extra), emphasised }
    }

    fn quantile(&self) -> &Curve {
        self.race.abilities.curve()
    }

    fn with_bands(&self, bands: Vec<Band>) -> Equilibrium {
        Equilibrium::new(self.race.clone(), Plan::single(bands))
    }

    /// With equal prizes for all ranks, pooling and ranking are the same.
    fn is_flat(&self) -> bool {
        self.race.schedule.steps().is_empty()
    }

    /// Whether a bridge only spans the numerical seam between two pieces of `Q`.
    fn is_seam(&self, bridge: &Bridge, weight: &Weight) -> bool {
        let middle = 0.5 * (bridge.from.0 + bridge.to.0);
        let cell = weight.edges.partition_point(|&u| u <= middle).clamp(1, weight.rates.len()) - 1;
        let depth = || bridge.height(middle) - self.quantile().value(middle) * weight.tail(cell, middle);
        let above = 1.0 - bridge.from.0;
        let narrow = bridge.to.0 - bridge.from.0 < 1e-3 * above;
        // Far in a tail the rounding of the CDF shows in `Q`, and two players are never both there.
        let deserted = above * (self.race.schedule.players() as f64) < 1e-7 && bridge.to.0 < 1.0;
        deserted || above < 1e-11 || (narrow && depth() < (1e-10 + 1e-14 / above) * bridge.from.1)
    }
}

impl Family for AllPay<'_> {
    type Choice = Equilibrium;

    const HAS_RESERVE: bool = true;

    fn emphasis(&self) -> &Emphasis {
        self.emphasis
    }

    /// Serves the quantiles right of the peak of `Q·W`, and pools those under a bridge of its hull.
    fn best(&self, weight: &Weight) -> Found<Equilibrium> {
        checkpoint();
        let hull = self
            .knots
            .hull(&weight.edges, 0.0, |cell, u| (weight.tail(cell, u), -weight.rates[cell] * self.emphasis.at(u)));
        let mut bands = vec![Band::new(hull.start, true)];
        for bridge in hull.bridges.iter().filter(|bridge| !self.is_flat() && !self.is_seam(bridge, weight)) {
            let start = bands.pop_if(|last| bridge.from.0 <= last.start).map_or(bridge.from.0, |last| last.start);
            bands.extend([Band::new(start, false), Band::new(bridge.to.0, true)]);
        }
        bands.pop_if(|last| last.start >= 1.0);
        let choice = self.with_bands(bands);
        let area = |u: &[f64]| match &self.emphasised {
            None => choice.area(u[0], u[1]),
            Some(total) => choice.weighted_area(
                u[0],
                u[1],
                |a, b| self.emphasis.mass(a, b),
                |a, b| total.value(b) - total.value(a),
            ),
        };
        Found { value: weight.edges.windows(2).zip(&weight.rates).map(|(u, rate)| rate * area(u)).sum(), choice }
    }

    fn ceiling(&self, u: f64) -> Found<Equilibrium> {
        let choice = self.with_bands(vec![Band::new(u, false)]);
        Found { value: choice.top(), choice }
    }

    fn effort(&self, choice: &Equilibrium, u: f64) -> f64 {
        choice.effort(u)
    }

    /// The bound `a` matters only where it is the reserve, and then through the first band alone.
    fn margin(&self, best: &Equilibrium, a: f64, b: f64) -> f64 {
        let Some(first) = best.segments().get(1).filter(|first| first.start <= a) else { return 0.0 };
        let ([ability, steepness, _], ranked_prize) = (self.quantile().expand(a), self.race.prize(a));
        let slope = steepness * (b - a) - ability;
        if first.ranked > 0.0 || first.end <= a {
            return -slope * ranked_prize;
        }
        let bridge =
            (self.quantile().value(first.end) * (b - first.end).max(0.0) - ability * (b - a)) / (first.end - a);
        bridge * (first.pooled_prize - ranked_prize) - slope * first.pooled_prize
    }

    fn steepest(&self, _: f64, _: f64) -> f64 {
        f64::INFINITY
    }

    fn mix(&self, first: &Equilibrium, second: &Equilibrium, share: f64) -> Equilibrium {
        let (first, mut second) = (first.plan.parts[0].bands.clone(), second.plan.parts[0].bands.clone());
        // Cuts that differ only by the error of a root are one cut.
        for band in &mut second {
            let error = (1e-10 * (1.0 - band.start) + 1e-15).min(1e-10 * band.start);
            let nearest = first.get(first.partition_point(|other| other.start < band.start - error));
            band.start = nearest.map(|other| other.start).filter(|u| u - band.start <= error).unwrap_or(band.start);
        }
        second.reverse();
        second.dedup_by_key(|band| band.start);
        second.reverse();
        if first == second {
            return self.with_bands(first);
        }
        let parts = vec![Part { weight: 1.0 - share, bands: first }, Part { weight: share, bands: second }];
        Equilibrium::new(self.race.clone(), Plan { parts, intended_pools: None })
    }

    fn pin(&self, choice: Equilibrium, effort: f64) -> Equilibrium {
        let [.., below, top] = choice.segments() else { return choice };
        let ability = self.quantile().value(top.start);
        let lowest = if top.start > 0.0 { self.quantile().value_before(top.start) } else { 0.0 };
        let cheapest = below.effort[1] + (top.effort[0] - below.effort[1]) * (lowest / ability).min(1.0);
        let slack = effort * (1e-9 + 8.0 * f64::EPSILON / (1.0 - top.start)).min(1e-7);
        if (top.ranked > 0.0 && !self.is_flat()) || effort < cheapest - slack || effort > top.effort[0] + slack {
            return choice;
        }
        let mut plan = choice.plan.clone();
        for band in plan.parts.iter_mut().filter_map(|part| part.bands.last_mut()) {
            (band.ranked, band.effort) = (false, (band.start == top.start).then_some(effort));
        }
        Equilibrium::new(self.race.clone(), plan)
    }

    fn without_dust(&self, choice: &Equilibrium, size: f64) -> Option<Equilibrium> {
        let mut plan = dust::without_dust(&choice.plan, size, choice.players());
        if plan == choice.plan {
            return None;
        }
        // A stated level rests on the bands below it, so it is stated again for the new ones.
        let bands = plan.parts.iter_mut().flat_map(|part| &mut part.bands).filter(|band| band.start > 0.0);
        let stated = bands.filter_map(|band| band.effort.take()).last();
        let cleaned = Equilibrium::new(self.race.clone(), plan);
        Some(match stated {
            Some(effort) => self.pin(cleaned, effort),
            None => cleaned,
        })
    }

    fn equilibrium(&self, choice: &Equilibrium) -> Equilibrium {
        choice.clone()
    }

    fn programme(&self, mesh: &Mesh, start: Option<&Equilibrium>) -> Box<dyn Programme<Equilibrium> + '_> {
        Box::new(barrier::Barrier::new(self.race, self.emphasis, mesh, start))
    }
}
