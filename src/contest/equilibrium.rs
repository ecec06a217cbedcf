//! The symmetric equilibrium of a plan, in effort: `β(u) = ∫₀ᵘ Q dξ`.

use std::sync::Arc;

use super::LEVEL_MARGIN;
use super::plan::Plan;
use super::race::Race;
use crate::numeric::interrupt::checkpoint_at;
use crate::numeric::{mesh_between, sorted};

/// Quantiles on which the equilibrium is a constant plus a multiple of the race's.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    /// The first quantile.
    pub start: f64,
    /// The first quantile of the next segment.
    pub end: f64,
    /// The least ability that chooses this segment.
    pub ability: f64,
    /// The effort at its two ends.
    pub effort: [f64; 2],
    /// The fraction of the prizes for which its players are ranked; 0 in a pool.
    pub ranked: f64,
    /// The expected prize from the parts that pool it.
    pub pooled_prize: f64,
    race_effort: f64,
}

impl Segment {
    /// Whether all its players make the same effort.
    pub fn is_flat(&self) -> bool {
        self.effort[0] == self.effort[1]
    }
}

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
    /// Works upwards, adding `Q · Δξ` at each cut and the race's effort in each ranked band.
    pub fn new(race: Arc<Race>, plan: Plan) -> Self {
        let cuts = sorted(plan.parts.iter().flat_map(|part| &part.bands).map(|band| band.start).collect());
        let pooled: Vec<_> = plan.parts.iter().map(|part| part.pooled_prizes(&race)).collect();
        let (quantile, end) = (race.abilities.curve(), cuts.first().copied().unwrap_or(1.0));
        let mut last = Segment {
            start: 0.0,
            end,
            ability: 0.0,
            effort: [0.0; 2],
            ranked: 0.0,
            pooled_prize: 0.0,
            race_effort: 0.0,
        };
        let mut segments = Vec::with_capacity(cuts.len() + 1);
        segments.push(last);
        for (i, &start) in cuts.iter().enumerate() {
            checkpoint_at(i);
            let (mut ranked, mut pooled_prize, mut stated) = (0.0, 0.0, None);
            for (part, pooled) in plan.parts.iter().zip(&pooled) {
                if let Some(k) = part.bands.partition_point(|band| band.start <= start).checked_sub(1) {
                    let band = &part.bands[k];
                    if band.ranked {
                        ranked += part.weight
                    } else {
                        pooled_prize += part.weight * pooled[k]
                    }
                    stated = stated.or(band.effort.filter(|_| band.start == start));
                }
            }
            let (highest, end) = (quantile.value(start), cuts.get(i + 1).copied().unwrap_or(1.0));
            // In a gap, or a tail too thin for a float, a whole range of abilities shares one quantile.
            let lowest = if start > 0.0 { quantile.value(start.next_down()).min(highest) } else { 0.0 };
            let from_ranking = if ranked == last.ranked { 0.0 } else { (ranked - last.ranked) * race.prize(start) };
            let gain = (pooled_prize - last.pooled_prize + from_ranking).max(0.0);
            let level = stated.unwrap_or(last.effort[1] + highest * gain).max(last.effort[1]);
            let price = if stated.is_some() { (level - last.effort[1]) / gain } else { highest };
            let race_effort = if ranked > 0.0 { race.effort.value(start) } else { 0.0 };
            let climb = if ranked > 0.0 { ranked * (race.effort.value(end) - race_effort).max(0.0) } else { 0.0 };
            let ability = price.max(lowest).min(highest * (1.0 + 1e-13)).min(quantile.range().1).max(last.ability);
            last = Segment { start, end, ability, effort: [level, level + climb], ranked, pooled_prize, race_effort };
            segments.push(last);
        }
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

    fn prize_in(&self, segment: &Segment, low: f64, high: f64) -> f64 {
        segment.pooled_prize
            + if segment.ranked > 0.0 { segment.ranked * self.race.pooled_prize(low, high) } else { 0.0 }
    }

    /// The effort at quantile `u`, continuous from the right.
    #[inline]
    pub fn effort(&self, u: f64) -> f64 {
        self.effort_in(self.segment_at(u), u)
    }

    /// The sum of `f(segment, from, to)` over the parts of segments between two quantiles.
    pub fn sum_over(&self, low: f64, high: f64, f: impl Fn(&Segment, f64, f64) -> f64) -> f64 {
        let inside =
            self.segments[self.segments.partition_point(|s| s.end <= low)..].iter().take_while(|s| s.start < high);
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
        let within = |points: &[f64]| points.partition_point(|&u| u <= from)..points.partition_point(|&u| u < to);
        let own = self.race.effort.breaks();
        mesh_between(from, to, own[within(own)].iter().chain(&extra[within(extra)]).copied())
    }

    fn quantile_in(&self, segment: &Segment, effort: f64, invert: impl Fn(f64) -> f64) -> f64 {
        invert(segment.race_effort + (effort - segment.effort[0]) / segment.ranked).clamp(segment.start, segment.end)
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
        &self.segments[self.segments[1..].partition_point(|segment| segment.ability * (1.0 - 1e-14) <= v)]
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
