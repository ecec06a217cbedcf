//! The fully corrective conditional gradient method on rank-order contests.
//!
//! The best weighted output for `w = score′(β)` names a contest to add to the mixture. Newton's
//! method then finds the best weights on the contests in hand and drops those that reach 0, so the
//! prizes come out with few, exact steps.

use nalgebra::{DMatrix, DVector};

use super::super::family::Family;
use super::super::programme::{Mesh, Precision, Programme, Scores, Stamina, line_search, rate_of_gain};
use super::super::weight::Weight;
use super::{RankOrder, blend};
use crate::contest::Step;
use crate::numeric::interrupt::checkpoint;
use crate::numeric::{arcsine, dot, gauss, mesh_between};

/// After about this many arithmetic operations, `Precision::enough` will do,
const PATIENCE: usize = 500_000_000;
/// and after this many, so will anything. Counting work, not time, keeps results reproducible.
const MAX_WORK: usize = 20 * PATIENCE;
/// More players than this many panels resolve are near enough to a continuum.
const MAX_PANELS: usize = 300;
/// The most contests to add in one climb.
const MAX_ADDITIONS: usize = 600;

struct Member {
    steps: Vec<Step>,
    efforts: Vec<f64>,
    share: f64,
}

pub struct Corrective<'a> {
    family: &'a RankOrder<'a>,
    nodes: Vec<f64>,
    /// Each cell has the length of its node's Gauss weight, and so holds that node.
    edges: Vec<f64>,
    masses: Vec<f64>,
    members: Vec<Member>,
    efforts: Vec<f64>,
    work: usize,
}

impl<'a> Corrective<'a> {
    pub fn new(family: &'a RankOrder<'a>, mesh: &Mesh, start: Option<&Vec<Step>>) -> Self {
        let resolving = ((1.6 * (family.n as f64).sqrt()).ceil() as usize).min(MAX_PANELS);
        let size = if resolving > 100 { 3 } else { 6 };
        let panels = resolving.max(mesh.cells / size);
        // Both `Q` and the score may be singular at an end, so grade the outermost panels.
        let first = arcsine(0.0, 1.0, panels).nth(1).unwrap_or(1.0);
        let crowded = (-8..12).map(|k| first * 0.6f64.powi(k)).filter(|_| resolving == MAX_PANELS);
        let graded = (1..5).map(|k| first * 0.2f64.powi(k)).chain(crowded).flat_map(|u| [u, 1.0 - u]);
        let inner = arcsine(0.0, 1.0, panels).chain(graded).chain(family.abilities.corners(mesh.cells / 8));
        let (mut nodes, mut edges, mut masses) = (Vec::new(), vec![0.0], Vec::new());
        for panel in mesh_between(0.0, 1.0, inner.chain(mesh.focus.iter().copied().step_by(size))).windows(2) {
            for (node, weight) in gauss::rule(size, panel[0], panel[1]) {
                nodes.push(node);
                masses.push(weight * family.emphasis.at(node));
                edges.push((edges[edges.len() - 1] + weight).min(panel[1]));
            }
            edges[nodes.len()] = panel[1];
        }
        let mut this = Self { family, nodes, edges, masses, members: Vec::new(), efforts: Vec::new(), work: 0 };
        let start = start.cloned().unwrap_or_else(|| family.ceiling(0.5).choice);
        let shares: Vec<_> = start.iter().map(|step| step.size / family.limits.each_of(step.rank)).collect();
        this.members = if (shares.iter().sum::<f64>() - 1.0).abs() < 1e-12 {
            start.iter().zip(shares).map(|(step, share)| this.member(family.simple_contest(step.rank), share)).collect()
        } else {
            vec![this.member(start, 1.0)]
        };
        this.settle();
        this
    }

    fn member(&self, steps: Vec<Step>, share: f64) -> Member {
        let races: Vec<_> = steps.iter().map(|step| (step.size, self.family.unit_race(step.rank))).collect();
        let efforts = self.nodes.iter().map(|&u| races.iter().map(|(size, race)| size * race.effort.value(u)).sum());
        Member { efforts: efforts.collect(), steps, share }
    }

    fn combined(&self, shares: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut sum = vec![0.0; self.nodes.len()];
        for (member, share) in self.members.iter().zip(shares) {
            sum.iter_mut().zip(&member.efforts).for_each(|(sum, effort)| *sum += share * effort);
        }
        sum
    }

    /// Drops members without a share, and puts the largest last.
    fn settle(&mut self) {
        self.members.retain(|member| member.share > 1e-15);
        self.members.sort_by(|a, b| a.share.total_cmp(&b.share));
        let total: f64 = self.members.iter().map(|member| member.share).sum();
        self.members.iter_mut().for_each(|member| member.share /= total);
        self.efforts = self.combined(self.members.iter().map(|member| member.share));
    }

    /// Changes the shares along `change`, which sums to 0, as far as pays.
    fn advance(&mut self, scores: &dyn Scores, change: &[f64], initial: f64) {
        let room =
            |(member, &change): (&Member, &f64)| if change < 0.0 { -member.share / change } else { f64::INFINITY };
        let longest = self.members.iter().zip(change).map(room).fold(1e30, f64::min);
        let direction = self.combined(change.iter().copied());
        let step =
            line_search(|step| rate_of_gain(scores, &self.masses, &self.efforts, &direction, step), initial, longest);
        for (member, change) in self.members.iter_mut().zip(change) {
            member.share = if room((member, change)) <= step { 0.0 } else { member.share + step * change };
        }
        self.settle();
    }

    /// The mass times the slope, and times the concave part of the curvature, at each node.
    fn linearise(&self, scores: &dyn Scores) -> (Vec<f64>, Vec<f64>) {
        let terms = self.efforts.iter().enumerate().map(|(i, &effort)| (self.masses[i], scores.derivatives(i, effort)));
        terms.map(|(mass, (slope, curvature))| (mass * slope.max(0.0), mass * (-curvature).max(0.0))).unzip()
    }

    /// One Newton step on the shares, with the largest as the balance. Returns the gain it promised.
    fn correct(&mut self, scores: &dyn Scores, aim: f64) -> f64 {
        checkpoint();
        let (free, (slopes, bends)) = (self.members.len() - 1, self.linearise(scores));
        let (base, roots) = (&self.members[free].efforts, bends.iter().map(|bend| bend.sqrt()).collect::<Vec<_>>());
        self.work += base.len() * (free * free / 4 + 10 * free + 800);
        let base_gain = dot(&slopes, base);
        let gradient = DVector::from_fn(free, |k, _| dot(&slopes, &self.members[k].efforts) - base_gain);
        let scaled = DMatrix::from_fn(base.len(), free, |i, k| roots[i] * (self.members[k].efforts[i] - base[i]));
        let mut hessian = scaled.transpose() * &scaled;
        for k in 0..free {
            hessian[(k, k)] += 1e-12 * hessian[(k, k)] + 1e-3 * gradient[k].abs() + 1e-3 * aim;
        }
        let Some(factor) = hessian.cholesky() else { return 0.0 };
        let change = factor.solve(&gradient);
        let promise = change.dot(&gradient);
        if promise > 1e-8 * aim && promise.is_finite() {
            self.advance(scores, &change.iter().copied().chain([-change.sum()]).collect::<Vec<_>>(), promise);
        }
        // A step that ended at a bound has not settled the rest, whatever it promised.
        if self.members.len() <= free { f64::INFINITY } else { promise }
    }
}

impl Programme<Vec<Step>> for Corrective<'_> {
    fn edges(&self) -> &[f64] {
        &self.edges
    }

    fn masses(&self) -> &[f64] {
        &self.masses
    }

    fn efforts(&self) -> &[f64] {
        &self.efforts
    }

    fn climb(&mut self, scores: &dyn Scores, Precision { aim, enough, persist }: Precision) -> Stamina {
        let (mut gap, mut repeats) = (f64::INFINITY, 0);
        for _ in 0..MAX_ADDITIONS {
            // Far from the optimum, the shares need not be exact.
            for _ in 0..30 {
                if self.members.len() == 1
                    || self.correct(scores, aim) <= if gap.is_finite() { 1e-2 * gap.max(aim) } else { aim }
                {
                    break;
                }
            }
            let slopes = self.linearise(scores).0;
            let best = self.family.best(&Weight::at_points(self.family.emphasis, &self.nodes, &slopes));
            let known = self.members.iter().position(|member| member.steps == best.choice);
            let entrant = known.is_none().then(|| self.member(best.choice, 0.0));
            let efforts =
                entrant.as_ref().map_or_else(|| &self.members[known.unwrap_or(0)].efforts, |member| &member.efforts);
            gap = dot(&slopes, efforts) - dot(&slopes, &self.efforts);
            repeats = if known.is_some() { repeats + 1 } else { 0 };
            if gap.is_nan()
                || gap <= aim
                || self.work >= if gap <= enough || !persist { PATIENCE } else { MAX_WORK }
                || repeats > 8
            {
                break;
            }
            if let Some(entrant) = entrant {
                let change: Vec<_> = self.members.iter().map(|member| -member.share).chain([1.0]).collect();
                self.members.push(entrant);
                self.advance(scores, &change, gap);
            } else {
                gap = 0.0;
            }
        }
        match self.work {
            ..PATIENCE => Stamina::Fresh,
            PATIENCE..MAX_WORK => Stamina::Tired,
            _ => Stamina::Spent,
        }
    }

    fn choices(&self) -> Vec<Vec<Step>> {
        let above = |least: f64| {
            let kept = || self.members.iter().filter(|member| member.share > least);
            let total: f64 = kept().map(|member| member.share).sum();
            blend(kept().map(|member| (&member.steps[..], member.share / total)))
        };
        let mut choices = vec![above(1e-10), above(0.0)];
        choices.dedup();
        choices
    }
}
