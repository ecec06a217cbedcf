//! The family of rank-order contests: mixtures of simple contests.

mod columns;
mod corrective;
mod search;

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use super::family::{Family, Found};
use super::programme::{Mesh, Programme};
use super::weight::Weight;
use crate::contest::{Equilibrium, Limits, Plan, Race, Schedule, Step};
use crate::distribution::Distribution;
use crate::objective::Emphasis;
use columns::{Column, Columns};

/// With both limits, corners that mix two simple contests are listed if there are at most this many.
const MAX_PAIRS: usize = 2500;

/// The rank-order contests for two or more players.
pub struct RankOrder<'a> {
    abilities: &'a Arc<Distribution>,
    n: usize,
    limits: Limits,
    emphasis: &'a Emphasis,
    /// Only simple contests are allowed, so the family is not convex and nothing may be mixed.
    simple: bool,
    columns: Columns<'a>,
    first: Vec<(usize, Column)>,
    unit_races: RefCell<HashMap<usize, Arc<Race>>>,
}

impl<'a> RankOrder<'a> {
    /// Tabulates the simple contests that every search starts with.
    pub fn new(
        abilities: &'a Arc<Distribution>,
        n: usize,
        limits: Limits,
        emphasis: &'a Emphasis,
        simple: bool,
    ) -> Self {
        let columns = Columns::new(abilities.curve(), n);
        let first = search::first_ranks(n, limits).into_iter().map(|rank| (rank, columns.column(rank))).collect();
        Self { abilities, n, limits, emphasis, simple, columns, first, unit_races: RefCell::default() }
    }

    fn simple_contest(&self, rank: usize) -> Vec<Step> {
        vec![Step { rank, size: self.limits.each_of(rank) }]
    }

    /// The contest with `rank` prizes of 1.
    fn unit_race(&self, rank: usize) -> Arc<Race> {
        let limits = Limits { budget: f64::INFINITY, max_prize: 1.0 };
        let build =
            || Race::new(self.abilities.clone(), Schedule::from_steps(self.n, &[Step { rank, size: 1.0 }], limits));
        self.unit_races.borrow_mut().entry(rank).or_insert_with(|| Arc::new(build())).clone()
    }

    /// The corners at which both limits bind, unless there are too many.
    fn pairs(&self) -> Option<Vec<Vec<Step>>> {
        let full = self.limits.budget / self.limits.max_prize;
        if self.simple || full <= 1.0 || full >= self.n as f64 - 1.0 {
            return Some(Vec::new());
        }
        let (few, many) = (1..full.ceil() as usize, full as usize + 1..self.n);
        let pair = |few: usize, many: usize| {
            let share = (full - few as f64) / (many - few) as f64;
            [(few, 1.0 - share), (many, share)]
                .map(|(rank, share)| Step { rank, size: share * self.limits.max_prize })
                .to_vec()
        };
        (few.len() * many.len() <= MAX_PAIRS).then(|| few.flat_map(|i| many.clone().map(move |j| pair(i, j))).collect())
    }
}

/// The sum of scaled prize steps, in order of rank.
fn blend<'s>(parts: impl IntoIterator<Item = (&'s [Step], f64)>) -> Vec<Step> {
    let scaled =
        parts.into_iter().flat_map(|(steps, share)| steps.iter().map(move |s| Step { size: s.size * share, ..*s }));
    let mut steps: Vec<_> = scaled.filter(|step| step.size > 0.0).collect();
    steps.sort_by_key(|step| step.rank);
    steps
        .chunk_by(|a, b| a.rank == b.rank)
        .map(|same| Step { size: same.iter().map(|s| s.size).sum(), ..same[0] })
        .collect()
}

impl Family for RankOrder<'_> {
    type Choice = Vec<Step>;

    const HAS_RESERVE: bool = false;

    fn emphasis(&self) -> &Emphasis {
        self.emphasis
    }

    fn best(&self, weight: &Weight) -> Found<Vec<Step>> {
        let masses = self.columns.masses(weight);
        let scale = |rank: usize| if self.simple { self.limits.each_of(rank) } else { 1.0 };
        let points = self.first.iter().map(|(rank, column)| (*rank, scale(*rank) * column.against(&masses))).collect();
        let value_of = |rank| scale(rank) * self.columns.value(rank, &masses);
        let (choice, value) = if self.simple {
            search::best_simple(points, self.limits, value_of)
        } else {
            search::best_steps(points, self.limits, value_of)
        };
        Found { choice, value }
    }

    fn ceiling(&self, u: f64) -> Found<Vec<Step>> {
        self.best(&Weight::at_points(self.emphasis, &[u], &[1.0]))
    }

    fn effort(&self, steps: &Vec<Step>, u: f64) -> f64 {
        let masses = self.columns.masses(&Weight::at_points(self.emphasis, &[u], &[1.0]));
        steps.iter().map(|step| step.size * self.columns.value(step.rank, &masses)).sum()
    }

    fn margin(&self, best: &Vec<Step>, a: f64, _: f64) -> f64 {
        self.effort(best, a)
    }

    fn steepest(&self, low: f64, high: f64) -> f64 {
        // No binomial probability exceeds 0.47 over the standard deviation.
        let variance = (low * (1.0 - low)).min(high * (1.0 - high));
        let modal = |trials: usize| (0.47 / (trials as f64 * variance).sqrt()).min(1.0);
        let rivals = self.n as f64 - 1.0;
        let by_prize = self.limits.each_of(1) * rivals * modal(self.n - 2);
        let by_budget = self.limits.budget * modal(self.n - 1) / (1.0 - high);
        self.abilities.curve().value(high) * by_prize.min(by_budget)
    }

    fn mix(&self, first: &Vec<Step>, second: &Vec<Step>, share: f64) -> Vec<Step> {
        if first == second { first.clone() } else { blend([(&first[..], 1.0 - share), (&second[..], share)]) }
    }

    fn without_dust(&self, steps: &Vec<Step>, size: f64) -> Option<Vec<Step>> {
        let is_real = |step: &&Step| step.size >= 0.01 * size * self.limits.each_of(step.rank);
        let kept: Vec<_> = steps.iter().filter(is_real).copied().collect();
        if kept.len() == steps.len() || kept.is_empty() {
            return None;
        }
        let top_prize: f64 = kept.iter().map(|step| step.size).sum();
        let spent: f64 = kept.iter().map(|step| step.size * step.rank as f64).sum();
        Some(blend([(&kept[..], (self.limits.max_prize / top_prize).min(self.limits.budget / spent))]))
    }

    fn equilibrium(&self, steps: &Vec<Step>) -> Equilibrium {
        let race = Race::new(self.abilities.clone(), Schedule::from_steps(self.n, steps, self.limits));
        Equilibrium::new(Arc::new(race), Plan::rank_everyone())
    }

    fn best_corner(&self, gain: &dyn Fn(&Vec<Step>) -> f64) -> Option<Found<Vec<Step>>> {
        let (pairs, gain_of) = (self.pairs()?, |rank| gain(&self.simple_contest(rank)));
        let points = self.first.iter().map(|&(rank, _)| (rank, gain_of(rank))).collect();
        let (choice, value) = search::best_simple(points, self.limits, gain_of);
        let pairs = pairs.into_iter().map(|choice| Found { value: gain(&choice), choice });
        Some(pairs.fold(Found { choice, value }, |best, pair| if pair.value > best.value { pair } else { best }))
    }

    fn programme(&self, mesh: &Mesh, start: Option<&Vec<Step>>) -> Box<dyn Programme<Vec<Step>> + '_> {
        Box::new(corrective::Corrective::new(self, mesh, start))
    }
}
