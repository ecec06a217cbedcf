//! From the finite game's solution to a strategy: which cells are played, and by whom.

use super::finite::Finite;
use super::grid::Cell;
use super::path::End;
use crate::distribution::Distribution;
use crate::game::envelope::Envelope;
use crate::game::track::Track;
use crate::numeric::curve::{Curve, MAX_END_SLOPE, Pieces};
use crate::numeric::tolerance::EXACT;

/// The path leaves less than this share of a group in the wrong cells.
const STRAY: f64 = EXACT;
/// On a path that stopped early, a cell that is played has up to so many times the level as its slack.
const SLACK_PER_LEVEL: f64 = 10.0;
/// A cell that is wider than this, in widths of the shock, is blind to how it shares a mass with the next.
const WIDE: f64 = 2.0;

/// The player who likes a cell best.
#[derive(Clone, Copy)]
pub struct Reply {
    pub ability: f64,
    /// What she loses by it, in prizes.
    pub loss: f64,
}

/// One group's choice among its cells.
pub struct Replies {
    pub replies: Vec<Reply>,
    /// The share of the group below each cell, and then 1.
    pub shares: Vec<f64>,
    /// The mean ability. A weaker player's loss is measured against that.
    pub mean: f64,
}

impl Replies {
    /// Takes a group's players out of the cells in which they lose more than `aim`, or than the path has resolved.
    pub fn new(finite: &Finite, end: &End, group: usize, aim: f64) -> Self {
        let abilities = finite.tracks[group].abilities;
        let options = finite.options(group, &end.point.gains);
        let envelope = Envelope::new(options.iter().copied());
        let switches: Vec<_> = options.iter().map(|&(effort, _)| envelope.ability_past(effort)).collect();
        let (mean, (_, ablest)) = (abilities.mean().max(f64::MIN_POSITIVE), abilities.support());
        let reply = |(cell, &(effort, prize)): (usize, &(f64, f64))| {
            let lowest = cell.checked_sub(1).map_or(0.0, |below| switches[below]);
            let keenest = (0.5 * (lowest + switches[cell])).min(ablest);
            let [below, above] = nearest_abilities(abilities, keenest).map(|ability| {
                let loss = envelope.payoff(ability) - (ability * prize - effort);
                Reply { ability, loss: loss / ability.max(mean) }
            });
            if below.loss < above.loss { below } else { above }
        };
        let replies: Vec<_> = options.iter().enumerate().map(reply).collect();

        let allowed = aim.max(2.0 * end.point.residual).max(SLACK_PER_LEVEL * end.level);
        let masses = end.point.shares[group].masses.iter().zip(&replies);
        let kept: Vec<_> = masses.map(|(&mass, reply)| if reply.loss <= allowed { mass } else { 0.0 }).collect();
        let best_replies = switches.iter().map(|&switch| abilities.curve().last_at_most(switch));
        Self { shares: settled_shares(&kept, best_replies, end.point.astray), replies, mean }
    }

    pub fn mass(&self, cell: usize) -> f64 {
        self.shares[cell + 1] - self.shares[cell]
    }

    /// Output by quantile: even in position within a cell.
    ///
    /// Where noise does not tell two cells apart, the game fixes only the share below their middles,
    /// and their masses may alternate. So the curve goes straight from one middle to the next.
    pub fn strategy(&self, track: &Track, cells: &[Cell], has_noise: bool) -> Curve {
        let is_wide = |cell: usize| self.mass(cell) > 0.0 && cells[cell].width() > if has_noise { WIDE } else { 0.0 };
        let is_joined = |cell: usize| cell + 1 < cells.len() && is_wide(cell) && is_wide(cell + 1);
        let mut pieces = Pieces::starting_at(0.0);
        let mut from = cells[0].low;
        for (index, cell) in cells.iter().enumerate().filter(|&(index, _)| self.mass(index) > 0.0) {
            let (joins_below, joins_above) = (index > 0 && is_joined(index - 1), is_joined(index));
            if !joins_below {
                from = cell.low;
            }
            if joins_below || joins_above {
                push_even(&mut pieces, track, self.shares[index] + 0.5 * self.mass(index), [from, cell.middle()]);
                from = cell.middle();
            }
            if !joins_above {
                push_even(&mut pieces, track, self.shares[index + 1], [from, cell.high]);
            }
        }
        pieces.into()
    }
}

/// The share below each cell, and then 1.
///
/// A thin tail has less mass than the path resolves, and a gap in the abilities must be met exactly.
/// So, within what is in doubt, the shares move towards those of the `best_replies`.
fn settled_shares(kept: &[f64], best_replies: impl Iterator<Item = f64>, astray: f64) -> Vec<f64> {
    let total: f64 = kept.iter().sum();
    let doubt = STRAY + 2.0 * (1.0 - total).abs() + astray;
    let (mut shares, mut sum, mut reached) = (vec![0.0], 0.0, 0.0f64);
    for (mass, best_reply) in kept.iter().zip(best_replies) {
        sum += mass;
        reached = reached.max(best_reply.min(sum / total + doubt).max(sum / total - doubt)).min(1.0);
        shares.push(reached);
    }
    shares[kept.len()] = 1.0;
    shares
}

/// The abilities that occur nearest to one, from below and from above.
fn nearest_abilities(abilities: &Distribution, ability: f64) -> [f64; 2] {
    let (least, most) = abilities.support();
    if !(least < ability && ability < most) {
        return [ability.clamp(least, most); 2];
    }
    if abilities.pdf(ability) > 0.0 {
        return [ability; 2];
    }
    let share = abilities.cdf(ability);
    [abilities.curve().value_before(share), abilities.curve().value(share)]
}

/// Appends the outputs of players up to quantile `end`, who are spread evenly over some positions.
fn push_even(pieces: &mut Pieces, track: &Track, end: f64, positions: [f64; 2]) {
    if end <= pieces.end() {
        return;
    }
    let outputs = positions.map(|position| track.output(position));
    let per_position = (outputs[1] - outputs[0]) / (positions[1] - positions[0]);
    let slope =
        |position: f64| if per_position > 0.0 { track.output_per_position(position) / per_position } else { 1.0 };
    pieces.push_cubic(end, outputs, positions.map(|position| slope(position).min(MAX_END_SLOPE)));
}
