//! Ends of a grid at which the density behaves like a fractional power, as that of Beta(½, ½) does.
//!
//! No polynomial follows such an end, so the cells near it are filled in from a [`PowerLaw`] through
//! three neighbouring readings. The law's origin is the end itself, or a pole a little beyond it.

use super::power_law::PowerLaw;
use crate::error::{Result, refuse, show};
use crate::numeric::curve::{MAX_END_SLOPE, Pieces};
use crate::numeric::root;
use crate::numeric::tolerance::{ACCURACY, EXACT, NEGLIGIBLE, TIE};

/// How many cells next to the end are filled in.
const FILLED_CELLS: usize = 32;
/// The ratio of the distances of neighbouring points that are filled in.
const GRADING: f64 = 1.1;
/// On fewer points, a power law cannot be told from any other curve.
const MIN_POINTS: usize = 16;
/// An infinite value shows that there is a pole, so fewer points will do.
const MIN_POINTS_AT_INFINITY: usize = 8;
/// The first few cells hold the readings by which a law was confirmed.
const CONFIRMED_CELLS: usize = 3;
/// A pole more than this many cells beyond the end leaves a curve that cubics follow.
const MAX_OFFSET: f64 = 3.0;
/// A pole less than this share of a cell beyond the end counts as on it.
const MIN_OFFSET: f64 = 1e-100;
/// A pole this many cells beyond the end is far enough for the readings to show the whole curve.
const VISIBLE_OFFSET: f64 = 0.5;
/// Towards a pole within `MAX_OFFSET`, the last reading must rise by this factor to be worth a fit.
const MIN_RISE: f64 = 1.05;
/// A power this near to a whole number is left to the cubics.
const MIN_FRACTION: f64 = 0.01;
/// At this power or below, the area next to a pole cannot be told from an infinite one.
const DIVERGENT_POWER: f64 = -0.999;
/// A power is steady if the next readings change it by less than this share of its fractional part.
const STEADY_DRIFT: f64 = 0.05;
/// Where the end's own reading shows a pole, this share of the power will do: a cubic is far worse.
const POLE_DRIFT: f64 = 0.2;
/// Below this share, the pole is certain.
const CERTAIN_DRIFT: f64 = 0.07;
/// Below this change in the power, the law is the density's own formula, or as good as.
const EXACT_DRIFT: f64 = 1e-4;
/// A law with its origin at the end must give the mass of the end cell within this share.
const END_MISFIT: f64 = 0.01;
/// Fitting a law to masses gains about a digit a round, and stops once it is [`EXACT`].
const FIT_ROUNDS: usize = 12;

/// Which power laws are used.
#[derive(Clone, Copy, PartialEq)]
pub enum Laws {
    /// Any that fits better than a cubic.
    Likely,
    /// Only those that leave little room for another shape in the end cell.
    Certain,
}

/// What a grid tells of the density.
#[derive(Clone, Copy)]
enum Readings<'a> {
    /// Its value at each point.
    Pdf(&'a [f64]),
    /// Its mass in each cell.
    Cdf(&'a [f64]),
}

/// A grid as seen from one end. Points and cells are counted inwards from there.
#[derive(Clone, Copy)]
pub struct End<'a> {
    v: &'a [f64],
    readings: Readings<'a>,
    at_top: bool,
    /// How far beyond the end the law has its origin.
    offset: f64,
}

/// The index `k` places in from one end of `count` items.
fn inward(k: usize, count: usize, at_top: bool) -> usize {
    if at_top { count - 1 - k } else { k }
}

impl<'a> End<'a> {
    fn index(&self, k: usize) -> usize {
        inward(k, self.v.len(), self.at_top)
    }

    fn ability(&self, k: usize) -> f64 {
        self.v[self.index(k)]
    }

    /// The distance of point `k` from the origin.
    fn distance(&self, k: usize) -> f64 {
        (self.ability(k) - self.ability(0)).abs() + self.offset
    }

    /// The density at point `k`, or the mean density in cell `k`.
    fn reading(&self, k: usize) -> f64 {
        match self.readings {
            Readings::Pdf(pdf) => pdf[self.index(k)],
            Readings::Cdf(cdf) => {
                (cdf[self.index(k + 1)] - cdf[self.index(k)]) / (self.ability(k + 1) - self.ability(k))
            }
        }
    }

    /// Reading `k` as a multiple of what `law` makes it.
    fn misfit(&self, law: &PowerLaw, k: usize) -> f64 {
        let (near, far) = (self.distance(k), self.distance(k + 1));
        match self.readings {
            Readings::Pdf(_) => self.reading(k) / law.at(near),
            Readings::Cdf(_) => self.reading(k) * (far - near) / law.area(near, far),
        }
    }

    /// The law through reading `k` and the next two. The reading at the very end is never used.
    fn law(&self, k: usize) -> PowerLaw {
        let used = [0, 1, 2].map(|step| k.max(1) + step);
        if let Readings::Pdf(_) = self.readings {
            return PowerLaw::through(used.map(|k| (self.distance(k), self.reading(k))));
        }
        self.fit_masses(used, used.map(|k| self.middle(k)))
    }

    /// The middle of cell `k` and its mean density, which is nearly a point on the density.
    fn middle(&self, k: usize) -> (f64, f64) {
        (0.5 * (self.distance(k) + self.distance(k + 1)), self.reading(k))
    }

    /// The law that fills in cell `k` of a CDF. At the origin, the cell's own mass sharpens the power.
    fn filling_law(&self, k: usize) -> PowerLaw {
        let law = self.law(k);
        if k > 0 || self.offset > 0.0 {
            return law;
        }
        // The geometric mean of the distances in the cell, weighted by the density.
        let typical = self.distance(1) * (-1.0 / (law.power + 1.0)).exp();
        let sharper = self.fit_masses([0, 1, 2], [(typical, law.at(typical)), self.middle(1), self.middle(2)]);
        if (self.misfit(&sharper, 0) - 1.0).abs() < END_MISFIT { sharper } else { law }
    }

    /// The law with the masses of the cells `used`, found by correcting a point in each by its misfit.
    fn fit_masses(&self, used: [usize; 3], mut points: [(f64, f64); 3]) -> PowerLaw {
        for _ in 0..FIT_ROUNDS {
            let law = PowerLaw::through(points);
            let misfits = used.map(|k| self.misfit(&law, k));
            if !misfits.iter().any(|misfit| (misfit - 1.0).abs() > EXACT) {
                return law;
            }
            points.iter_mut().zip(misfits).for_each(|((_, density), misfit)| *density *= misfit);
        }
        PowerLaw::through(points)
    }

    /// The difference between the powers that two overlapping triples of readings show.
    fn drift(&self) -> f64 {
        (self.law(2).power - self.law(1).power).abs()
    }

    /// Whether those triples show the same fractional power below 1.
    fn has_steady_power(&self) -> bool {
        let power = self.law(1).power;
        let fraction = (power - power.round()).abs();
        power.abs() < 1.0 && fraction > MIN_FRACTION && self.drift() < STEADY_DRIFT * fraction
    }

    /// This end with its origin at the pole that explains its first reading, if there is one.
    fn with_pole(self, laws: Laws) -> Option<Self> {
        if self.reading(0) <= MIN_RISE * self.reading(1) {
            return None;
        }
        let shifted = |log_offset: f64| Self { offset: self.distance(1) * log_offset.exp(), ..self };
        let excess = |log_offset: f64| {
            let end = shifted(log_offset);
            end.misfit(&end.law(1), 0).ln()
        };
        let [nearest, farthest] = [MIN_OFFSET, MAX_OFFSET].map(f64::ln);
        let [at_nearest, at_farthest] = [nearest, farthest].map(excess);
        let end = if at_nearest >= 0.0 {
            self
        } else if at_nearest < 0.0 && at_farthest > 0.0 {
            shifted(root::smooth_root(excess, (nearest, at_nearest), (farthest, at_farthest)))
        } else {
            return None;
        };
        let power = end.law(1).power;
        let integrable = end.offset > 0.0 || power > DIVERGENT_POWER;
        let drift = end.drift();
        // The tail of a peak within the end cell can pass for a pole, but its power drifts or is below -1.
        let certain =
            end.offset > VISIBLE_OFFSET * self.distance(1) || power > DIVERGENT_POWER && drift < CERTAIN_DRIFT * -power;
        (power < -MIN_FRACTION && integrable && drift < POLE_DRIFT * -power && (certain || laws == Laws::Likely))
            .then_some(end)
    }

    /// One end of a CDF, if a power law governs it.
    pub fn of_cdf(v: &'a [f64], cdf: &'a [f64], at_top: bool, laws: Laws) -> Option<Self> {
        if v.len() < MIN_POINTS {
            return None;
        }
        let end = Self { v, readings: Readings::Cdf(cdf), at_top, offset: 0.0 };
        let starts_here = end.has_steady_power() && (end.misfit(&end.law(1), 0) - 1.0).abs() < END_MISFIT;
        if starts_here { Some(end) } else { end.with_pole(laws) }
    }

    /// One end of a PDF, if there is a pole on it or just beyond it.
    fn of_pdf(v: &'a [f64], pdf: &'a [f64], at_top: bool, laws: Laws) -> Result<Option<Self>> {
        let end = Self { v, readings: Readings::Pdf(pdf), at_top, offset: 0.0 };
        if end.reading(0).is_finite() {
            return Ok(match end.reading(0) {
                _ if v.len() < MIN_POINTS => None,
                // SciPy gives 0 at some poles, and users put 0 in place of an infinite value.
                0.0 => Some(end)
                    .filter(|end| (DIVERGENT_POWER..0.0).contains(&end.law(1).power))
                    .filter(Self::has_steady_power),
                _ => end.with_pole(laws),
            });
        }
        let ability = show(end.ability(0));
        if v.len() < MIN_POINTS_AT_INFINITY {
            refuse!(
                "pdf is infinite at ability {ability}, and too few points follow to integrate it; use a finer grid, or give the cdf"
            );
        }
        let law = end.law(1);
        if !(law.power > DIVERGENT_POWER && law.area(0.0, end.distance(1)).is_finite()) {
            refuse!(
                "pdf is infinite at ability {ability}, and the area near it is not finite on this grid; \
                 check the density, add points near that ability, or give the cdf"
            );
        }
        Ok(Some(end))
    }

    /// Appends the pieces of the CDF in `cell`, if the law governs it.
    pub fn push_cell(&self, cell: usize, cdf: &[f64], pieces: &mut Pieces) -> bool {
        let cells = self.v.len() - 1;
        let k = inward(cell, cells, self.at_top);
        if k >= FILLED_CELLS.min(cells / 4) {
            return false;
        }
        let law = self.filling_law(k);
        let (near, far) = (self.distance(k), self.distance(k + 1));
        let mass = cdf[cell + 1] - cdf[cell];
        let scale = mass / law.area(near, far);
        let spoilt_by_kink = k >= CONFIRMED_CELLS && (law.rate * far).abs() >= 1.0;
        if spoilt_by_kink || !scale.is_finite() || scale <= 0.0 {
            return false;
        }
        let end = self.ability(0);
        let sign = if self.at_top { -1.0 } else { 1.0 };
        let distance = |v: f64| (v - end).abs() + self.offset;
        let mass_within = |x: f64| scale * law.area(near, x);
        // Filling in stops short of the near edge, and before abilities or distances round together.
        let closest = near * GRADING.powf(0.2) + ACCURACY * end.abs() + TIE * far;
        let mut knots: Vec<_> = std::iter::successors(Some(far / GRADING), |x| Some(x / GRADING))
            .take_while(|&x| x > closest && mass_within(x) > NEGLIGIBLE)
            .map(|x| end + sign * (x - self.offset))
            .chain([self.v[cell], self.v[cell + 1]])
            .collect();
        knots.sort_by(f64::total_cmp);
        let mut reached = cdf[cell];
        for pair in knots.windows(2) {
            let next = if pair[1] == self.v[cell + 1] {
                cdf[cell + 1]
            } else {
                (cdf[self.index(k)] + sign * mass_within(distance(pair[1]))).max(reached).min(cdf[cell + 1])
            };
            let secant = (next - reached) / (pair[1] - pair[0]);
            let slopes = [pair[0], pair[1]].map(|v| scale * law.at(distance(v)) / secant);
            let monotone = slopes.iter().all(|slope| (0.0..=MAX_END_SLOPE).contains(slope));
            pieces.push_cubic(pair[1], [reached, next], if monotone { slopes } else { [1.0; 2] });
            reached = next;
        }
        true
    }
}

/// Overwrites the masses of the cells near one end of `pdf`, if it has a pole there.
pub fn integrate_pole(v: &[f64], pdf: &[f64], at_top: bool, laws: Laws, masses: &mut [f64]) -> Result<()> {
    let Some(end) = End::of_pdf(v, pdf, at_top, laws)? else { return Ok(()) };
    for k in 0..FILLED_CELLS.min(masses.len() / 2) {
        let mass = end.law(k).area(end.distance(k), end.distance(k + 1));
        if mass.is_finite() {
            masses[inward(k, masses.len(), at_top)] = mass;
        }
    }
    Ok(())
}

/// Whether one end of `pdf` has a pole whose law fits all but exactly.
pub fn has_exact_pole(v: &[f64], pdf: &[f64], at_top: bool) -> bool {
    End::of_pdf(v, pdf, at_top, Laws::Certain).is_ok_and(|end| end.is_some_and(|end| end.drift() < EXACT_DRIFT))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

    fn tabulate(start: f64, function: impl Fn(f64) -> f64) -> (Vec<f64>, Vec<f64>) {
        linspace(start, 1.0, 100).map(|v| (v, function(v))).unzip()
    }

    #[test]
    fn a_pole_beyond_the_grid_is_located() {
        for start in [1e-9, 1e-4, 0.02] {
            let (v, pdf) = tabulate(start, |v| v.powf(-0.7));
            let end = End::of_pdf(&v, &pdf, false, Laws::Likely).unwrap().unwrap();
            assert!((end.offset / start - 1.0).abs() < 1e-6);
            let (v, cdf) = tabulate(start, |v| v.powf(0.1));
            assert!((End::of_cdf(&v, &cdf, false, Laws::Likely).unwrap().offset / start - 1.0).abs() < 1e-4);
        }
    }

    #[test]
    fn a_steep_smooth_end_is_no_pole() {
        let (v, pdf) = tabulate(0.0, |v| (-30.0 * v).exp());
        assert!(End::of_pdf(&v, &pdf, false, Laws::Likely).unwrap().is_none());
    }
}
