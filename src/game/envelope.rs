//! The best of a list of options, for every ability at once.

use crate::numeric::hull::hull_of_points;

/// The options that some ability prefers, as pairs of effort and prize.
pub struct Envelope {
    options: Vec<(f64, f64)>,
    /// The ability at which each option gives way to the next.
    switches: Vec<f64>,
}

impl Envelope {
    /// The options come in order of effort.
    pub fn new(options: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut best_prize = f64::NEG_INFINITY;
        let paying_more = options.into_iter().filter(|&(_, prize)| {
            let pays_more = prize > best_prize;
            best_prize = best_prize.max(prize);
            pays_more
        });
        let options = hull_of_points(paying_more);
        let switches = options.windows(2).map(|pair| (pair[1].0 - pair[0].0) / (pair[1].1 - pair[0].1)).collect();
        Self { options, switches }
    }

    /// The effort and the prize of an ability's best option.
    pub fn choice(&self, ability: f64) -> (f64, f64) {
        self.options[self.switches.partition_point(|&switch| switch < ability)]
    }

    /// What that is worth to her.
    pub fn payoff(&self, ability: f64) -> f64 {
        let (effort, prize) = self.choice(ability);
        ability * prize - effort
    }

    /// The least ability that prefers more than this effort; infinite if none does.
    pub fn ability_past(&self, effort: f64) -> f64 {
        let passed = self.options.partition_point(|option| option.0 <= effort);
        passed.checked_sub(1).map_or(0.0, |last| self.switches.get(last).copied().unwrap_or(f64::INFINITY))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_option_that_nobody_prefers_is_skipped() {
        let envelope = Envelope::new([(0.0, 0.0), (1.0, 0.25), (2.0, 1.0), (6.0, 2.0), (7.0, 2.0)]);
        assert_eq!([1.0, 3.0, 5.0].map(|ability| envelope.payoff(ability)), [0.0, 1.0, 4.0]);
        assert_eq!([1.0, 2.0, 6.0].map(|effort| envelope.ability_past(effort)), [2.0, 4.0, f64::INFINITY]);
    }
}
