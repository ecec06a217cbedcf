//! The prizes that players can expect before luck is drawn, once all their scores are known.

use super::{Noise, Reading, Shock, performance_nodes};
use crate::contest::Schedule;
use crate::numeric::tolerance::{ACCURACY, NEGLIGIBLE};

/// A count of players that is less likely than this is left out.
const LEAST_CHANCE: f64 = NEGLIGIBLE * NEGLIGIBLE;
/// A count is less likely than that so many standard deviations, and as many players, below its mean.
const SPREADS: f64 = 10.0;

/// Writes the expected prize of each player.
pub fn expected_prizes(noise: &Noise, schedule: &Schedule, scores: &[f64], prizes: &mut [f64]) {
    // In Tullock's lottery, those with no score share the last places.
    let positions: Vec<_> = scores.iter().map(|&score| noise.position(score)).collect();
    let entrants: Vec<_> = positions.iter().copied().filter(|position| position.is_finite()).collect();
    let mut won = match (noise, schedule.steps()) {
        _ if entrants.is_empty() => Vec::new(),
        (_, []) => vec![0.0; entrants.len()],
        (Noise::Tullock(_), [step]) if step.rank == 1 => in_proportion(&entrants, step.size),
        _ => by_quadrature(noise.shock(), schedule, &entrants),
    }
    .into_iter();
    for (prize, position) in prizes.iter_mut().zip(positions) {
        *prize = match position.is_finite().then(|| won.next()).flatten() {
            Some(won) => (schedule.bottom() + won).clamp(schedule.bottom(), schedule.top()),
            None => schedule.shared(entrants.len(), scores.len()),
        };
    }
}

fn in_proportion(positions: &[f64], prize: f64) -> Vec<f64> {
    let highest = positions.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let tickets: Vec<_> = positions.iter().map(|position| (position - highest).exp()).collect();
    let total: f64 = tickets.iter().sum();
    tickets.into_iter().map(|ticket| prize * ticket / total).collect()
}

/// What each player expects on top of the last prize.
fn by_quadrature(shock: &Shock, schedule: &Schedule, positions: &[f64]) -> Vec<f64> {
    let depth = schedule.steps().last().map_or(0, |step| step.rank);
    let extra = |ahead: usize| schedule.prizes().get(ahead).map_or(0.0, |prize| prize - schedule.bottom());
    let paid_to = |count: usize| schedule.total(count.min(depth)) - count.min(depth) as f64 * schedule.bottom();
    let positions = drawn_together(shock, positions);
    let read = |performance: f64| {
        let shocks: Vec<_> = positions.iter().map(|position| shock.expand(performance - position)).collect();
        let mean_ahead: f64 = shocks.iter().map(|shock| 1.0 - shock[0]).sum();
        if mean_ahead - SPREADS * (1.0 + mean_ahead.sqrt()) > depth as f64 {
            return Reading { level: -paid_to(depth), slope: 0.0, kept: Vec::new() };
        }
        let ahead = Count::of(shocks.iter().map(|shock| shock[0]));
        let kept: Vec<_> = shocks.iter().map(|shock| shock[1] * ahead.mean_without(shock[0], extra)).collect();
        Reading { level: -ahead.mean(paid_to), slope: kept.iter().sum(), kept }
    };
    let mut won = vec![0.0; positions.len()];
    for (weight, rates) in performance_nodes(shock, &positions, ACCURACY * paid_to(depth), 0.0, read) {
        won.iter_mut().zip(rates).for_each(|(won, rate)| *won += weight * rate);
    }
    won
}

/// Positions near 0 that give the same chances: a lead that no shock can overturn is shortened.
fn drawn_together(shock: &Shock, positions: &[f64]) -> Vec<f64> {
    let (low, high) = shock.table().domain();
    let mut order: Vec<_> = (0..positions.len()).collect();
    order.sort_by(|&a, &b| positions[a].total_cmp(&positions[b]));
    let mut drawn = vec![0.0; positions.len()];
    for pair in order.windows(2) {
        drawn[pair[1]] = drawn[pair[0]] + (positions[pair[1]] - positions[pair[0]]).min(high - low);
    }
    drawn
}

/// The distribution of the number of players who are ahead.
struct Count {
    least: usize,
    chances: Vec<f64>,
}

impl Count {
    /// From each player's chance of being behind.
    fn of(behind: impl Iterator<Item = f64>) -> Self {
        let mut count = Self { least: 0, chances: vec![1.0] };
        for behind in behind {
            let mut carried = 0.0;
            for chance in &mut count.chances {
                (*chance, carried) = (carried + behind * *chance, (1.0 - behind) * *chance);
            }
            count.chances.extend((carried > LEAST_CHANCE).then_some(carried));
            if count.chances[0] <= LEAST_CHANCE {
                count.chances.remove(0);
                count.least += 1;
            }
        }
        count
    }

    fn mean(&self, value: impl Fn(usize) -> f64) -> f64 {
        (self.least..).zip(&self.chances).map(|(count, chance)| chance * value(count)).sum()
    }

    /// The same among the others of one player. She is divided out from the end at which errors shrink.
    fn mean_without(&self, behind: f64, value: impl Fn(usize) -> f64) -> f64 {
        let (mut without, mut sum) = (0.0, 0.0);
        if behind >= 0.5 {
            for (count, chance) in (self.least..).zip(&self.chances) {
                without = (chance - (1.0 - behind) * without) / behind;
                sum += without * value(count);
            }
        } else {
            for (index, chance) in self.chances.iter().enumerate().rev() {
                without = (chance - behind * without) / (1.0 - behind);
                sum += (self.least + index).checked_sub(1).map_or(0.0, |count| without * value(count));
            }
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contest::examples::assert_close;

    fn expected(noise: &Noise, prizes: &[f64], scores: &[f64]) -> Vec<f64> {
        let mut expected = vec![0.0; scores.len()];
        expected_prizes(noise, &Schedule::new(scores.len(), prizes).unwrap(), scores, &mut expected);
        expected
    }

    #[test]
    fn second_place_is_drawn_among_the_rest() {
        let prizes = expected(&Noise::Tullock(1.0), &[10.0, 4.0, 1.0, 1.0], &[1.0, 2.0, 3.0, 0.0, 0.0]);
        let second = 2.0 / 6.0 / 4.0 + 3.0 / 6.0 / 3.0;
        assert_close(prizes[0], 10.0 / 6.0 + 4.0 * second + (5.0 / 6.0 - second));
        assert_eq!(prizes[3..], [0.5, 0.5]);
    }

    #[test]
    fn the_difference_of_two_normal_shocks_decides_a_pair() {
        let noise = Noise::additive(Shock::normal(), 2.0).unwrap();
        assert_close(expected(&noise, &[1.0], &[1.0, 0.0])[0], 0.5 * libm::erfc(-0.25));
        assert_close(expected(&noise, &[1.0], &[1e300, 0.0])[0], 1.0);
    }

    #[test]
    fn a_crowd_of_equals_shares_many_prizes() {
        assert_close(expected(&Noise::Tullock(2.0), &[1.0; 150], &[3.0; 500])[7], 0.3);
    }
}
