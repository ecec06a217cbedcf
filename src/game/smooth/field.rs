//! What a small step up is worth to each of finitely many players, and how that depends on the others.

use crate::game::links::Links;
use crate::game::noise::{Reading, Shock, performance_nodes};
use crate::game::ranks::Ranks;
use crate::numeric::banded::Banded;
use crate::numeric::dot;

/// Some of one group's players, who all stand at one position.
#[derive(Clone, Copy)]
pub struct Source {
    pub group: usize,
    pub position: f64,
    /// Their share of the group.
    pub mass: f64,
}

/// One performance.
struct Node {
    performance: f64,
    /// For each source in reach, the density of the shock that brings it here, and the slope of that.
    shocks: Vec<[f64; 2]>,
    /// For each group its expected prize; then the slope of each; then their slopes by the shares behind.
    figures: Vec<f64>,
}

/// The integrals over performances, for sources that are in order of position.
pub struct Field<'a> {
    shock: &'a Shock,
    sources: &'a [Source],
    groups: usize,
    nodes: Vec<(f64, Node)>,
}

impl<'a> Field<'a> {
    pub fn new(shock: &'a Shock, sources: &'a [Source], groups: usize, ranks: &mut Ranks, tolerance: f64) -> Self {
        let (least_shock, _) = shock.table().domain();
        let (mut behind, mut passing) = (vec![0.0; groups], vec![0.0; groups]);
        let read = |performance: f64| {
            let in_reach = &sources[..sources.partition_point(|source| source.position + least_shock < performance)];
            behind.fill(0.0);
            passing.fill(0.0);
            let shock_of = |source: &Source| {
                let [share, density, bend] = shock.expand(performance - source.position);
                behind[source.group] += source.mass * share;
                passing[source.group] += source.mass * density;
                [density, bend]
            };
            let shocks = in_reach.iter().map(shock_of).collect();
            let mut figures = vec![0.0; groups * (2 + groups)];
            let (prizes, rest) = figures.split_at_mut(groups);
            let (rises, slopes) = rest.split_at_mut(groups);
            ranks.evaluate(&behind, prizes, slopes);
            rises.iter_mut().zip(slopes.chunks(groups)).for_each(|(rise, slopes)| *rise = dot(slopes, &passing));
            Reading {
                level: prizes.iter().sum(),
                slope: rises.iter().sum(),
                kept: Node { performance, shocks, figures },
            }
        };
        let positions: Vec<_> = sources.iter().map(|source| source.position).collect();
        Self { shock, sources, groups, nodes: performance_nodes(shock, &positions, tolerance, 0.0, read) }
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes.len()
    }

    /// The expected prize of one source.
    pub fn prize(&self, source: usize) -> f64 {
        let group = self.sources[source].group;
        let term = |(weight, node): &(f64, Node)| Some(weight * node.shocks.get(source)?[0] * node.figures[group]);
        self.nodes.iter().filter_map(term).sum()
    }

    /// For each source, the slope of that by the player's own position.
    pub fn incentives(&self) -> Vec<f64> {
        let mut sums = vec![0.0; self.sources.len()];
        for (weight, node) in &self.nodes {
            let rises = &node.figures[self.groups..];
            for ((sum, [density, _]), source) in sums.iter_mut().zip(&node.shocks).zip(self.sources) {
                *sum += weight * density * rises[source.group];
            }
        }
        sums
    }

    /// Entry `(i, j)` is the derivative of source `i`'s incentive by source `j`'s position, for a unit of its mass.
    pub fn reactions(mut self) -> Banded {
        self.add_jumps();
        let mut links = Links::new(self.sources.iter().map(|source| source.group).collect(), self.groups);
        let mut slopes = Vec::with_capacity(self.nodes.len() * self.groups * self.groups);
        for (weight, node) in &self.nodes {
            links.causes.push(0, node.shocks.iter().map(|[density, _]| *density));
            links.effects.push(0, node.shocks.iter().map(|[_, bend]| weight * bend));
            slopes.extend_from_slice(&node.figures[2 * self.groups..]);
        }
        let mut reactions = Banded::new(self.sources.len(), std::iter::once(0..self.sources.len()));
        links.add_to(&mut reactions, &slopes);
        reactions
    }

    /// A jump of the density is a slope that is all at one point. The next node on its high side takes it.
    fn add_jumps(&mut self) {
        for knot in self.shock.knots() {
            for (index, source) in self.sources.iter().enumerate() {
                let above = self.nodes.partition_point(|(_, node)| node.performance <= source.position + knot.at);
                let nearest = if knot.jump > 0.0 { above } else { above.saturating_sub(1) };
                if let Some((weight, node)) = self.nodes.get_mut(nearest).filter(|(_, node)| index < node.shocks.len())
                {
                    node.shocks[index][1] += knot.jump / *weight;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contest::Schedule;
    use crate::contest::examples::assert_close;

    #[test]
    fn two_players_in_a_lottery_have_the_logistic_function() {
        let sources = [(0, 0.0), (1, 3f64.ln())].map(|(group, position)| Source { group, position, mass: 1.0 });
        let mut ranks = Ranks::new(vec![1, 1], &Schedule::new(2, &[1.0]).unwrap());
        let field = Field::new(Shock::gumbel(), &sources, 2, &mut ranks, 1e-12);
        assert_close(field.prize(0), 0.25);
        assert_close(field.incentives()[1], 0.25 * 0.75);
        assert_close(field.reactions().row(0, 1..2)[0], -0.25 * 0.75 * 0.5);
    }
}
