//! Whether strategies under noise are smooth, or jump or mix.

use super::track::Track;
use super::{Game, Noise, Play};
use crate::contest::{Cost, Strategy};
use crate::numeric::tolerance::{NEGLIGIBLE, VISIBLE};

/// Players of one ability mix if they spread over more than this share of the width of the shock.
const MIXED: f64 = 0.1;

impl Game {
    /// Whether every payoff is concave in effort, so that strategies neither jump nor mix.
    ///
    /// In a lottery, the chance of being among the first `k` drawn is concave in a player's tickets.
    pub(super) fn has_concave_payoffs(&self) -> bool {
        let power = match self.cost {
            Cost::Linear => 1.0,
            Cost::Power(exponent) => exponent,
            Cost::Table(_) => return false,
        };
        let has_head_starts = self.groups.iter().any(|group| group.head_start != 0.0);
        match self.noise {
            Some(Noise::Tullock(exponent)) if has_head_starts => exponent <= 1.0 && power >= 1.0,
            Some(Noise::Tullock(exponent)) => exponent <= power,
            _ => false,
        }
    }
}

impl Play {
    /// Whether there is noise, and output moves only with ability and without a jump of its own.
    pub(super) fn is_smooth(&self) -> bool {
        let game = self.game();
        let tracks = Track::all(game, game.noise.as_ref());
        let is_rough = |(track, strategy): (&Track, &Strategy)| jumps(track, strategy) || mixes(track, strategy);
        game.has_concave_payoffs() || (game.noise.is_some() && !tracks.iter().zip(self.strategies()).any(is_rough))
    }
}

/// Whether effort jumps where ability does not. The step from no output to the least one does not count.
fn jumps(track: &Track, strategy: &Strategy) -> bool {
    let abilities = track.abilities.curve();
    let played: Vec<_> = strategy.segments().iter().filter(|segment| segment.start < segment.end).collect();
    played.windows(2).any(|pair| {
        let (cut, rise) = (pair[1].start, track.effort(pair[1].effort[0]) - track.effort(pair[0].effort[1]));
        let is_gap = abilities.value(cut) > (1.0 + VISIBLE) * abilities.value_before(cut);
        !is_gap && rise > NEGLIGIBLE * track.typical_ability()
    })
}

fn mixes(track: &Track, strategy: &Strategy) -> bool {
    let (abilities, outputs) = (track.abilities.curve(), strategy.curve());
    let atoms = abilities.breaks().windows(2).zip(abilities.ends()).filter(|(_, ends)| ends[0] == ends[1]);
    let mut spreads =
        atoms.map(|(u, _)| track.position(outputs.value_before(u[1])) - track.position(outputs.value(u[0])));
    spreads.any(|spread| spread > MIXED)
}

#[cfg(test)]
mod tests {
    use super::super::examples::{game, known, solved, up_to};
    use super::super::{Noise, Shock};

    #[test]
    fn less_luck_makes_a_known_ability_mix_and_private_ones_jump() {
        let is_smooth = |group, noise| solved(game(vec![group], &[1.0], Some(noise))).is_smooth();
        assert!(is_smooth(known(1.0, 2), Noise::Tullock(1.9)) && !is_smooth(known(1.0, 2), Noise::Tullock(2.5)));
        // Against rivals who mostly stay out, a first step is worth less than the next.
        assert!(!is_smooth(up_to(1.0, 6), Noise::additive(Shock::normal(), 0.1).unwrap()));
    }
}
