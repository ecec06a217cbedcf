//! The symmetric equilibrium of a plan, in effort: `β(u) = ∫₀ᵘ Q dξ`.

use std::sync::Arc;

use super::LEVEL_MARGIN;
use super::plan::Plan;
use super::race::Race;
use super::segments::{self, Segment};
use crate::numeric::mesh_between;
use crate::numeric::tolerance::ROUNDING;

/// How players of each quantile behave, and what they win.
#[derive(Clone, Debug)]
pub struct Equilibrium {
    /// The abilities and the prizes by rank.
    pub race: Arc<Race>,
    /// The rule, in quantiles.
    pub plan: Plan,
    /// The first segment is that of the players who stay out. It may be empty.
    segments: Vec<Segment>,
}

impl Equilibrium {
    /// The equilibrium in which players are treated as the plan says.
    pub fn new(race: Arc<Race>, plan: Plan) -> Self {
        let segments = segments::of_plan(&race, &plan);
        Self { race, plan, segments }
    }

    /// The segments, from the bottom up.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The number of players.
    pub fn players(&self) -> usize {
        self.race.schedule.players()
    }

    /// The greatest effort.
    pub fn top(&self) -> f64 {
        self.segments[self.segments.len() - 1].effort[1]
    }

    /// The segment that holds quantile `u`.
    #[inline]
    pub fn segment_at(&self, u: f64) -> &Segment {
        &self.segments[self.segments[1..].partition_point(|segment| segment.start <= u)]
    }

    /// The effort at the point of a segment that is nearest to `u`.
    #[inline(always)]
    pub fn effort_in(&self, segment: &Segment, u: f64) -> f64 {
        let [least, most] = segment.effort;
        if least == most {
            return least;
        }
        let effort = least + segment.ranked * (self.race.effort.value(u) - segment.race_effort);
        if effort < least {
            least
        } else if effort > most {
            most
        } else {
            effort
        }
    }

    /// The mean expected prize between two quantiles of one segment.
    pub(super) fn prize_in(&self, segment: &Segment, low: f64, high: f64) -> f64 {
        let from_ranking = if segment.ranked > 0.0 { segment.ranked * self.race.pooled_prize(low, high) } else { 0.0 };
        segment.pooled_prize + from_ranking
    }

    /// The effort at quantile `u`, continuous from the right.
    #[inline]
    pub fn effort(&self, u: f64) -> f64 {
        self.effort_in(self.segment_at(u), u)
    }

    /// The sum of `f(segment, from, to)` over the parts of segments between two quantiles.
    pub fn sum_over(&self, low: f64, high: f64, f: impl Fn(&Segment, f64, f64) -> f64) -> f64 {
        let first = self.segments.partition_point(|s| s.end <= low);
        let inside = self.segments[first..].iter().take_while(|s| s.start < high);
        inside.filter(|s| s.start < s.end).map(|s| f(s, s.start.max(low), s.end.min(high))).sum()
    }

    /// `∫ ω·β` between two quantiles, given `∫ ω` and `∫ ω·(the race's effort)` over any range.
    pub fn weighted_area(
        &self,
        low: f64,
        high: f64,
        mass: impl Fn(f64, f64) -> f64,
        race_area: impl Fn(f64, f64) -> f64,
    ) -> f64 {
        self.sum_over(low, high, |segment, from, to| {
            let mass = mass(from, to);
            let climb =
                if segment.ranked > 0.0 { (race_area(from, to) - mass * segment.race_effort).max(0.0) } else { 0.0 };
            mass * segment.effort[0] + segment.ranked * climb
        })
    }

    /// The integral of effort between two quantiles.
    pub fn area(&self, low: f64, high: f64) -> f64 {
        self.weighted_area(low, high, |from, to| to - from, |from, to| self.race.effort.area(from, to))
    }

    /// The ends of the stretches of a segment on which effort is a polynomial.
    pub fn smooth_stretches(&self, from: f64, to: f64, extra: &[f64]) -> Vec<f64> {
        let within = |points: &[f64]| points.partition_point(|&u| u < from)..points.partition_point(|&u| u <= to);
        let own = self.race.effort.breaks();
        mesh_between(from, to, own[within(own)].iter().chain(&extra[within(extra)]).copied())
    }

    fn quantile_in(&self, segment: &Segment, effort: f64, invert: impl Fn(f64) -> f64) -> f64 {
        let race_effort = segment.race_effort + (effort - segment.effort[0]) / segment.ranked;
        invert(race_effort).clamp(segment.start, segment.end)
    }

    /// The least quantile of a rising segment whose effort is at least `effort`.
    pub fn quantile_reaching(&self, segment: &Segment, effort: f64) -> f64 {
        self.quantile_in(segment, effort, |y| self.race.effort.inverse(y))
    }

    /// The first segment in which effort comes within rounding of `effort`, and the least quantile
    /// at which it does.
    pub fn first_reaching(&self, effort: f64) -> Option<(&Segment, f64)> {
        let nearly = effort * (1.0 - LEVEL_MARGIN);
        let segment = self.segments.get(self.segments.partition_point(|s| s.effort[1] < nearly))?;
        if segment.effort[0] >= nearly {
            return Some((segment, segment.start));
        }
        Some((segment, self.quantile_reaching(segment, effort.min(segment.effort[1]))))
    }

    /// The probability of an effort below `effort`, or at most that if `inclusive`. No rounding.
    pub fn share_below(&self, effort: f64, inclusive: bool) -> f64 {
        let counts = |other: f64| if inclusive { other <= effort } else { other < effort };
        let curve = &self.race.effort;
        match self.segments.get(self.segments.partition_point(|s| counts(s.effort[1]))) {
            None => 1.0,
            Some(segment) if !counts(segment.effort[0]) => segment.start,
            Some(segment) => {
                self.quantile_in(segment, effort, |y| if inclusive { curve.last_at_most(y) } else { curve.inverse(y) })
            }
        }
    }

    /// The segment that ability `v` chooses. Going by ability, not by `F(v)`, puts the reserve
    /// ability itself inside the contest in spite of rounding, and serves abilities in a gap.
    #[inline]
    pub fn segment_for(&self, v: f64) -> &Segment {
        &self.segments[self.segments[1..].partition_point(|segment| segment.ability * (1.0 - ROUNDING) <= v)]
    }

    /// The expected effort of a player of ability `v`.
    pub fn effort_of(&self, v: f64) -> f64 {
        match self.race.abilities.quantiles_of(v) {
            (low, high) if low < high => self.area(low, high) / (high - low),
            (u, _) => self.effort_in(self.segment_for(v), u),
        }
    }

    /// The mean expected prize between two different quantiles.
    pub fn mean_prize(&self, low: f64, high: f64) -> f64 {
        self.sum_over(low, high, |segment, from, to| (to - from) * self.prize_in(segment, from, to)) / (high - low)
    }

    /// The expected prize of a player of ability `v`.
    pub fn prize_of(&self, v: f64) -> f64 {
        let (low, high) = self.race.abilities.quantiles_of(v);
        if low < high {
            return self.mean_prize(low, high);
        }
        let segment = self.segment_for(v);
        let u = low.clamp(segment.start, segment.end);
        self.prize_in(segment, u, u)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contest::examples::{assert_close, uniform_race};
    use crate::contest::{Band, Part};

    #[test]
    fn ranking_everyone_gives_the_textbook_curve() {
        let equilibrium = Equilibrium::new(uniform_race(4), Plan::rank_everyone());
        assert_close(equilibrium.effort(0.5), 0.75 / 16.0);
        assert_close(equilibrium.prize_of(0.5), 0.125);
        assert_close(equilibrium.area(0.0, 1.0), 0.15);
        assert_close(equilibrium.share_below(0.75 / 16.0, true), 0.5);
    }

    #[test]
    fn a_pool_is_reached_by_all_its_players_and_shares_its_prizes() {
        let equilibrium = Equilibrium::new(uniform_race(2), Plan::single(vec![Band::new(0.5, false)]));
        let level = equilibrium.top();
        assert_close(level, 0.5 * 0.75);
        assert_eq!([equilibrium.share_below(level, false), equilibrium.share_below(level, true)], [0.5, 1.0]);
        assert!(equilibrium.first_reaching(1.001 * level).is_none());
    }

    #[test]
    fn a_stretch_of_no_width_on_a_break_is_one_point() {
        let equilibrium = Equilibrium::new(uniform_race(4), Plan::rank_everyone());
        assert_eq!(equilibrium.smooth_stretches(0.5, 0.5, &[0.5]), [0.5]);
    }

    #[test]
    fn a_mixture_draws_the_mean_of_its_parts() {
        let part = |weight, band| Part { weight, bands: vec![band] };
        let parts = vec![part(0.25, Band::new(0.0, true)), part(0.75, Band::new(0.5, false))];
        let equilibrium = Equilibrium::new(uniform_race(2), Plan { parts, intended_pools: None });
        assert_close(equilibrium.effort(0.8), 0.25 * 0.32 + 0.75 * 0.375);
    }
}
