//! A game with a strategy for each group: what players do, and what any output would bring them.

use std::sync::{Arc, OnceLock};

use super::check::{self, Offers};
use super::track::Track;
use super::{Game, risk};
use crate::contest::{Cost, Schedule, Strategy};
use crate::distribution::Distribution;
use crate::error::{Result, refuse};
use crate::numeric::curve::{Curve, Pieces};
use crate::numeric::interrupt::checkpoint_at;
use crate::numeric::tolerance::NEGLIGIBLE;

/// Prizes by position are found to this share of the prizes, a tenth of the least regret that is promised.
pub(super) const PRIZE_ACCURACY: f64 = NEGLIGIBLE;

/// Whether a prize counts as it is paid, or by what it is worth to a player.
#[derive(Clone, Copy)]
pub(super) enum Counted {
    AsPaid,
    AsWorth,
}

/// A game, and how it is played.
#[derive(Debug)]
pub struct Play {
    game: Game,
    strategies: Vec<Strategy>,
    /// For each way of counting: with noise, each group's prize by position; if the game is explicit, by quantile.
    pub(super) prize_curves: [OnceLock<Vec<Curve>>; 2],
    regret: OnceLock<f64>,
}

impl Play {
    pub(super) fn new(game: Game, strategies: Vec<Strategy>) -> Self {
        Self { game, strategies, prize_curves: Default::default(), regret: OnceLock::new() }
    }

    /// The same, with a regret that the check has already found.
    pub(super) fn with_regret(self, regret: f64) -> Self {
        Self { regret: regret.into(), ..self }
    }

    /// A game with the curves of its stored [`Self::strategies`].
    pub fn restore(game: Game, curves: Vec<Pieces>) -> Result<Self> {
        game.check()?;
        let is_strategy = |curve: &Pieces| curve.breaks[0] == 0.0 && curve.end() == 1.0 && curve.ends[0][0] >= 0.0;
        if curves.len() != game.groups.len() || !curves.iter().all(is_strategy) {
            refuse!("the stored contest is damaged: its strategies do not fit its groups");
        }
        Ok(Self::new(game, curves.into_iter().map(|curve| Strategy::from(Arc::new(Curve::from(curve)))).collect()))
    }

    /// The game.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// Each group's strategy. [`Self::unit`] turns its values into outputs.
    pub fn strategies(&self) -> &[Strategy] {
        &self.strategies
    }

    /// A formula gives efforts, so this is the cost. The iterative methods give outputs themselves.
    pub fn unit(&self) -> &Cost {
        if self.game.is_explicit() { &self.game.cost } else { &Cost::Linear }
    }

    /// `β` by quantile.
    #[inline]
    pub fn output_at_quantile(&self, group: usize, u: f64) -> f64 {
        self.unit().output(self.strategies[group].effort(u))
    }

    /// The least ability that produces at least `output`; infinite if there is none.
    pub fn ability_for(&self, group: usize, output: f64) -> f64 {
        let abilities = &self.game.groups[group].abilities;
        match self.strategies[group].first_reaching(self.unit().effort(output.max(0.0))) {
            None => f64::INFINITY,
            Some((segment, u)) if u == segment.start => abilities.curve().value(u),
            Some((_, u)) => abilities.quantile(u),
        }
    }

    /// The quantile and the ability at which each segment of a strategy starts, with the output just below and at it.
    pub fn cuts(&self, group: usize) -> Vec<[f64; 4]> {
        let abilities = self.game.groups[group].abilities.curve();
        let pairs = self.strategies[group].segments().windows(2).map(|pair| (pair[0].effort[1], &pair[1]));
        let cut = |(below, segment): (f64, &crate::contest::Segment)| {
            [
                segment.start,
                abilities.value(segment.start),
                self.unit().output(below),
                self.unit().output(segment.effort[0]),
            ]
        };
        pairs.map(cut).collect()
    }

    pub(super) fn schedule(&self, counted: Counted) -> &Schedule {
        match counted {
            Counted::AsPaid => &self.game.prizes,
            Counted::AsWorth => &self.game.rewards,
        }
    }

    /// The curves for one way of counting. Without a utility of the prize, the two ways are one.
    pub(super) fn curves_for(&self, counted: Counted, build: impl FnOnce(&Schedule) -> Vec<Curve>) -> &[Curve] {
        let slot = if Arc::ptr_eq(&self.game.prizes, &self.game.rewards) { 0 } else { counted as usize };
        self.prize_curves[slot].get_or_init(|| build(self.schedule(counted)))
    }

    /// Does some work with the offers that the strategies make, as shares of the distance from last prize to first.
    pub(super) fn with_offers<T>(&self, counted: Counted, work: impl FnOnce(&mut Offers) -> T) -> T {
        let tracks = Track::all(&self.game, self.game.noise.as_ref());
        let tracks: Vec<_> = tracks.into_iter().map(|track| track.in_units(self.unit())).collect();
        let blurred = self.game.noise.as_ref().map(|noise| {
            self.curves_for(counted, |schedule| {
                check::prizes_by_position(noise.shock(), &tracks, &self.strategies, schedule, PRIZE_ACCURACY)
            })
        });
        work(&mut Offers::new(&tracks, &self.strategies, self.schedule(counted), blurred))
    }

    /// Does some work with the prize that a player of `group` expects for each value of a strategy.
    pub(super) fn with_offer<T>(
        &self,
        counted: Counted,
        group: usize,
        work: impl FnOnce(&mut dyn FnMut(f64) -> f64) -> T,
    ) -> T {
        let schedule = self.schedule(counted);
        if self.game.is_idle() {
            return work(&mut |value| self.offer_when_idle(schedule, group, value));
        }
        let spread = schedule.top() - schedule.bottom();
        self.with_offers(counted, |offers| work(&mut |value| schedule.bottom() + spread * offers.of(group, value)))
    }

    /// All rivals make no output, so the rule itself says what an output brings.
    fn offer_when_idle(&self, schedule: &Schedule, group: usize, value: f64) -> f64 {
        let player: usize = self.game.groups[..group].iter().map(|group| group.size).sum();
        let (mut outputs, mut prizes) = (vec![0.0; schedule.players()], vec![0.0; schedule.players()]);
        if schedule.is_flat() {
            return schedule.top();
        }
        outputs[player] = self.unit().output(value);
        self.game.expected_prizes(schedule, &outputs, &mut prizes);
        prizes[player]
    }

    /// The prize that each output can expect while the others follow their strategies.
    pub fn offers(&self, group: usize, outputs: &[f64]) -> Vec<f64> {
        self.offers_for(Counted::AsPaid, group, outputs)
    }

    fn offers_for(&self, counted: Counted, group: usize, outputs: &[f64]) -> Vec<f64> {
        let beyond_reach = self.offer_beyond_reach(counted, group, outputs);
        self.with_offer(counted, group, |offer| {
            let prize = |(step, &output): (usize, &f64)| {
                checkpoint_at(step);
                let further = beyond_reach.as_ref().and_then(|offer| offer(output));
                further.unwrap_or_else(|| offer(self.unit().effort(output)))
            };
            outputs.iter().enumerate().map(prize).collect()
        })
    }

    /// With noise, the kept curves stop where the ablest player would, but a higher output still wins more.
    ///
    /// So if some `outputs` lie there, this gives their prizes, from the curve of a player who could afford them.
    fn offer_beyond_reach(
        &self,
        counted: Counted,
        group: usize,
        outputs: &[f64],
    ) -> Option<impl Fn(f64) -> Option<f64>> {
        let noise = self.game.noise.as_ref().filter(|_| !self.game.is_idle())?;
        let track = Track::all(&self.game, Some(noise)).swap_remove(group);
        let reach = track.reach();
        let furthest = outputs.iter().copied().filter(|&output| output > reach).reduce(f64::max)?;
        let abler = Distribution::uniform(0.0, track.effort(furthest)).ok()?;
        let mut tracks = Track::all(&self.game, Some(noise));
        tracks[group].abilities = &abler;
        let schedule = self.schedule(counted);
        let mut curves = check::prizes_by_position(noise.shock(), &tracks, &self.strategies, schedule, PRIZE_ACCURACY);
        let curve = curves.swap_remove(group);
        let spread = schedule.top() - schedule.bottom();
        Some(move |output| (output > reach).then(|| schedule.bottom() + spread * curve.value(track.position(output))))
    }

    /// The payoff of each output to one ability, as a certainty equivalent.
    pub fn payoffs(&self, group: usize, ability: f64, outputs: &[f64]) -> Vec<f64> {
        let Game { cost, rewards, risk_aversion, .. } = &self.game;
        let worths = if *risk_aversion > 0.0 {
            let worth = |&output: &f64| {
                risk::worth_of_effort(&self.strategies[group], rewards, *risk_aversion, ability, cost.effort(output))
            };
            outputs.iter().map(worth).collect()
        } else {
            self.offers_for(Counted::AsWorth, group, outputs)
                .into_iter()
                .map(|prize| ability * prize)
                .collect::<Vec<_>>()
        };
        worths.into_iter().zip(outputs).map(|(worth, &output)| worth - cost.effort(output)).collect()
    }

    /// The most that any player gains by another output.
    pub fn regret(&self) -> f64 {
        *self.regret.get_or_init(|| match self.game.risk_aversion {
            _ if self.game.is_idle() => 0.0,
            0.0 => self.game.stake() * self.with_offers(Counted::AsWorth, check::regret),
            aversion => risk::regret(&self.game.groups[0].abilities, &self.strategies[0], &self.game.rewards, aversion),
        })
    }

    /// The same as a share of the top ability times the top prize.
    pub fn relative_regret(&self) -> f64 {
        if self.game.is_idle() { 0.0 } else { self.regret() / (self.game.top_ability() * self.game.rewards.top()) }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Noise;
    use super::super::examples::{game, known, up_to};
    use super::*;
    use crate::contest::examples::assert_close;

    fn playing(game: Game, outputs: [f64; 2]) -> Play {
        let strategy = Strategy::from(Arc::new(Curve::linear(&[0.0, 1.0], &outputs)));
        let strategies = vec![strategy; game.groups.len()];
        Play::new(game, strategies)
    }

    #[test]
    fn the_check_finds_the_regret_of_a_wrong_strategy_in_a_lottery() {
        // Against 0.04, the best reply is 0.16. It brings 0.8 − 0.16, where playing along brings 0.5 − 0.04.
        let play = playing(game(vec![known(1.0, 2)], &[1.0], Some(Noise::Tullock(1.0))), [0.04; 2]);
        assert!((play.regret() - 0.18).abs() < 1e-8);
        assert!((play.offers(0, &[0.12])[0] - 0.75).abs() < 1e-9);
    }

    #[test]
    fn an_output_that_nobody_can_afford_still_has_its_chance() {
        let play = playing(game(vec![known(1.0, 2)], &[1.0], Some(Noise::Tullock(1.0))), [0.25; 2]);
        let offers = play.offers(0, &[0.75, 4.75]);
        assert!((offers[0] - 0.75).abs() < 1e-9 && (offers[1] - 0.95).abs() < 1e-9);
    }

    #[test]
    fn the_check_finds_a_regret_of_a_hundred_millionth() {
        // The payoff's second derivative is −4 at the equilibrium, and the best reply barely moves.
        let play = playing(game(vec![known(1.0, 2)], &[1.0], Some(Noise::Tullock(1.0))), [0.2501; 2]);
        assert!((play.regret() / 2e-8 - 1.0).abs() < 0.01);
    }

    #[test]
    fn the_check_finds_the_gain_from_breaking_a_tie_or_passing_the_top() {
        let unequal = game(vec![up_to(1.0, 1), up_to(2.0, 1)], &[1.0], None);
        assert_close(playing(unequal.clone(), [0.0; 2]).regret(), 1.0);
        // An output b wins 4b, so ability v wants the top once it is above ¼. At v = 2u, it gains (2u − ¼)(1 − u).
        assert!((playing(unequal, [0.0, 0.25]).regret() - 2.0 * (7.0f64 / 16.0).powi(2)).abs() < 1e-5);
    }
}
