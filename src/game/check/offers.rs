//! The prize that each position can expect while everyone else follows given strategies.

use crate::contest::{Schedule, Strategy};
use crate::game::ranks::Ranks;
use crate::game::track::Track;
use crate::numeric::curve::Curve;
use crate::numeric::integrate::bisect;
use crate::numeric::panel::{self, Fit, Points};
use crate::numeric::sorted;
use crate::numeric::tolerance::ACCURACY;

/// Prizes run from 0 for last place to 1 for first.
pub struct Offers<'a> {
    /// The groups.
    pub tracks: &'a [Track<'a>],
    /// Their outputs by quantile.
    pub strategies: &'a [Strategy],
    /// With noise, each group's prize by position.
    blurred: Option<&'a [Curve]>,
    ranks: Ranks,
    /// The positions that a share of some group takes, at which players tie.
    atoms: Vec<f64>,
    behind: Vec<f64>,
    prizes: Vec<f64>,
}

impl<'a> Offers<'a> {
    /// If there is noise, `blurred` must hold the [`super::prizes_by_position`] for the same arguments.
    pub fn new(
        tracks: &'a [Track<'a>],
        strategies: &'a [Strategy],
        schedule: &Schedule,
        blurred: Option<&'a [Curve]>,
    ) -> Self {
        let atoms = tracks.iter().zip(strategies).flat_map(|(track, strategy)| {
            let flat = strategy.segments().iter().filter(|segment| segment.is_flat() && segment.start < segment.end);
            flat.map(|segment| track.position(segment.effort[0]))
        });
        Self {
            ranks: Ranks::new(tracks.iter().map(|track| track.size).collect(), schedule),
            atoms: sorted(atoms.collect()),
            behind: vec![0.0; tracks.len()],
            prizes: vec![0.0; tracks.len()],
            tracks,
            strategies,
            blurred,
        }
    }

    /// What an output brings a player of one group.
    pub fn of(&mut self, group: usize, output: f64) -> f64 {
        let position = self.tracks[group].position(output);
        match self.blurred {
            Some(curves) => curves[group].value(position),
            None => self.at(position)[group],
        }
    }

    /// What a position brings a player of each group.
    pub fn at(&mut self, position: f64) -> &[f64] {
        if let Some(curves) = self.blurred {
            self.prizes.iter_mut().zip(curves).for_each(|(prize, curve)| *prize = curve.value(position));
        } else if self.atoms.binary_search_by(|atom| atom.total_cmp(&position)).is_ok() {
            self.split_tie(position);
        } else {
            for group in 0..self.tracks.len() {
                self.behind[group] = self.share_below(group, position, true);
            }
            self.ranks.evaluate(&self.behind, &mut self.prizes, &mut []);
        }
        &self.prizes
    }

    fn share_below(&self, group: usize, position: f64, inclusive: bool) -> f64 {
        let track = &self.tracks[group];
        if position < track.position(0.0) {
            return 0.0;
        }
        self.strategies[group].share_below(track.output(position), inclusive)
    }

    /// Splitting a tie pays as much as breaking it by a uniform draw for each player.
    fn split_tie(&mut self, position: f64) {
        let tied = |group| [false, true].map(|inclusive| self.share_below(group, position, inclusive));
        let ties: Vec<_> = (0..self.tracks.len()).map(tied).collect();
        let mut means = vec![0.0; ties.len()];
        let mut values = vec![Points::default(); ties.len()];
        bisect(&[0.0, 1.0], |low, high, forced| {
            for (point, draw) in panel::points(low, high).into_iter().enumerate() {
                self.behind.iter_mut().zip(&ties).for_each(|(share, tie)| *share = tie[0] + draw * (tie[1] - tie[0]));
                self.ranks.evaluate(&self.behind, &mut self.prizes, &mut []);
                values.iter_mut().zip(&self.prizes).for_each(|(values, &prize)| values[point] = prize);
            }
            let fits: Vec<_> = values.iter().map(Fit::new).collect();
            let is_done = forced || fits.iter().all(|fit| (high - low) * fit.error <= ACCURACY);
            for (mean, fit) in means.iter_mut().zip(fits).filter(|_| is_done) {
                *mean += (high - low) * fit.panel.mean();
            }
            is_done
        });
        self.prizes = means;
    }
}
