//! The distribution of a shock, in units that make its middle about as wide as a standard normal's.

use std::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2};
use std::sync::{Arc, LazyLock};

use crate::error::{Result, refuse};
use crate::numeric::curve::Curve;
use crate::numeric::integrate::bisect;
use crate::numeric::panel::{self, Fit, ORDER};
use crate::numeric::sample::{Function, Named, Names, Sampler};
use crate::numeric::tolerance::{EXACT, NEGLIGIBLE, ROUNDING, VISIBLE};
use crate::numeric::{fit, mesh_between};

/// The distance between the quartiles of a standard normal.
const NORMAL_QUARTILES: f64 = 1.348_979_500_392_163_5;
/// Less than rounding lies outside these ranges.
const NORMAL_RANGE: [f64; 2] = [-8.0, 8.0];
const GUMBEL_RANGE: [f64; 2] = [-3.75, 34.0];
/// Below this, Gumbel's CDF underflows.
const GUMBEL_UNDERFLOW: f64 = -6.5;
/// A CDF that needs more panels than this is too rough to be blurred with.
const MAX_PANELS: usize = 4000;
/// A density that no polynomial follows over this width has a knot: a kink, a jump or a pole.
const NARROWEST: f64 = 1.0 / 64.0;
/// A smooth stretch is at most this much wider than its distance from the median,
const WIDEST: f64 = 3.0;
/// and is narrowed by this factor until a polynomial follows the CDF on it.
const NARROWING: f64 = 0.85;
/// The search for knots starts this far off the median, so that no round number is the end of a panel.
const OFF_CENTRE: f64 = FRAC_1_PI;

/// A point at which the density is not smooth.
#[derive(Clone, Copy, Debug)]
pub struct Knot {
    /// Where it is.
    pub at: f64,
    /// How far the density rises there.
    pub jump: f64,
}

/// A continuous distribution.
#[derive(Debug)]
pub struct Shock {
    cdf: Curve,
    /// A weak player's small chances need the formula, which keeps its digits in the tail.
    is_gumbel: bool,
    /// The ends of stretches on each of which a polynomial follows the CDF. The knots are among them.
    stretches: Vec<f64>,
    knots: Vec<Knot>,
    finest: f64,
}

impl From<Curve> for Shock {
    fn from(cdf: Curve) -> Self {
        let knots = knots(&cdf);
        let (stretches, finest) = widest_stretches(&cdf, &knots);
        Self { cdf, is_gumbel: false, stretches, knots, finest }
    }
}

impl Shock {
    /// Gumbel's distribution.
    pub fn gumbel() -> &'static Self {
        static GUMBEL: LazyLock<Shock> =
            LazyLock::new(|| Shock { is_gumbel: true, ..Shock::of_formula(GUMBEL_RANGE, |x| gumbel(x)[0]) });
        &GUMBEL
    }

    /// The standard normal distribution.
    pub fn normal() -> Arc<Self> {
        static NORMAL: LazyLock<Arc<Shock>> =
            LazyLock::new(|| Arc::new(Shock::of_formula(NORMAL_RANGE, |x| 0.5 * libm::erfc(-x * FRAC_1_SQRT_2))));
        NORMAL.clone()
    }

    fn of_formula([low, high]: [f64; 2], cdf: impl Fn(f64) -> f64) -> Self {
        fit::rising(&mesh_between(low, high, doubling(0.0)), |_| ROUNDING, |points| points.map(&cdf)).into()
    }

    /// Samples a caller's CDF, given its two ends and its three quartiles. Returns the unit too.
    pub fn sample(cdf: &Function, [low, lower, median, upper, high]: [f64; 5]) -> Result<(Self, f64)> {
        let spread = (upper - lower) / NORMAL_QUARTILES;
        if !(spread > 0.0 && (high - low).is_finite()) {
            refuse!("the noise has no spread between its quartiles, or no finite quantiles; check its parameters");
        }
        // With 1 added, the sampler does not chase the digits of a thin lower tail.
        let raised = |shocks: &[f64]| {
            let points: Vec<_> = shocks.iter().map(|shock| median + spread * shock).collect();
            Ok(cdf(&points)?.into_iter().map(|share| 1.0 + share).collect())
        };
        let named = Named { function: &raised, names: Names { function: "the noise's CDF", argument: "spread" } };
        let seeds = mesh_between((low - median) / spread, (high - median) / spread, doubling(0.0));
        let sampled = Sampler::new(named).with_limits(1.0, MAX_PANELS).run(&seeds)?;
        if !sampled.resolved {
            refuse!("the noise's CDF is too rough to be sampled; give a continuous distribution with a smoother CDF");
        }
        let mut pieces = sampled.curve.pieces().clone();
        pieces.ends.as_flattened_mut().iter_mut().for_each(|share| *share -= 1.0);
        pieces.coefficients.iter_mut().step_by(ORDER).for_each(|constant| *constant -= 1.0);
        Ok((Curve::from(pieces).into(), spread))
    }

    /// The CDF, on the range outside which there is no mass that counts.
    pub fn table(&self) -> &Curve {
        &self.cdf
    }

    /// The CDF, the density and its slope.
    #[inline(always)]
    pub fn expand(&self, shock: f64) -> [f64; 3] {
        let (low, high) = self.cdf.domain();
        match shock {
            _ if self.is_gumbel => gumbel(shock),
            _ if shock <= low => [0.0; 3],
            _ if shock >= high => [1.0, 0.0, 0.0],
            _ => self.cdf.expand(shock),
        }
    }

    /// The shock at a quantile.
    pub fn quantile(&self, u: f64) -> f64 {
        if self.is_gumbel { -(-u.max(f64::MIN_POSITIVE).ln()).ln() } else { self.cdf.inverse(u) }
    }

    /// The CDF and the density, each averaged between two shocks.
    #[inline]
    pub fn means(&self, from: f64, to: f64) -> [f64; 2] {
        let (low, high) = self.cdf.domain();
        if to <= from || to <= low || from >= high {
            let [share, density, _] = self.expand(from);
            return [share, density];
        }
        let area = self.cdf.area(from.max(low), to.min(high)) + (to - high).max(0.0);
        [area, self.cdf.value(to) - self.cdf.value(from)].map(|sum| sum / (to - from))
    }

    /// The ends of the stretches on which the CDF is smooth.
    pub fn stretches(&self) -> &[f64] {
        &self.stretches
    }

    /// Where the density is not smooth.
    pub fn knots(&self) -> &[Knot] {
        &self.knots
    }

    /// The least [`Self::smooth_width`].
    pub fn finest(&self) -> f64 {
        self.finest
    }

    /// How far upwards from a shock one polynomial follows the CDF, knots apart.
    pub fn smooth_width(&self, shock: f64) -> f64 {
        let next = self.stretches.partition_point(|&end| end <= shock).max(1);
        let mut allowed = f64::INFINITY;
        for ends in self.stretches[next - 1..].windows(2) {
            if ends[0] - shock >= allowed {
                break;
            }
            allowed = allowed.min((ends[1] - ends[0]).max(ends[0] - shock));
        }
        allowed.max(self.finest)
    }
}

#[inline(always)]
fn gumbel(shock: f64) -> [f64; 3] {
    if shock < GUMBEL_UNDERFLOW {
        return [0.0; 3];
    }
    let rate = (-shock).exp();
    let share = (-rate).exp();
    [share, rate * share, (rate - 1.0) * rate * share]
}

/// Points whose distance from `centre` doubles, as far as the heaviest tail goes.
fn doubling(centre: f64) -> impl Iterator<Item = f64> {
    (1..f64::MAX_EXP).flat_map(move |power| [-1.0, 1.0].map(|side| centre + side * 2f64.powi(power))).chain([centre])
}

fn is_polynomial(cdf: &Curve, low: f64, high: f64, tolerance: f64) -> bool {
    Fit::new(&panel::points(low, high).map(|shock| cdf.value(shock))).error <= tolerance
}

/// The ends of the widest stretches between knots on which a polynomial follows the CDF, and the
/// least width that was not cut short by a knot.
fn widest_stretches(cdf: &Curve, knots: &[Knot]) -> (Vec<f64>, f64) {
    let (mut low, high) = cdf.domain();
    let (mut ends, mut finest) = (vec![low], WIDEST);
    for &stop in &mesh_between(low, high, knots.iter().map(|knot| knot.at))[1..] {
        while low < stop {
            let mut width = (stop - low).min(WIDEST + low.abs());
            while width > NARROWEST && !is_polynomial(cdf, low, low + width, NEGLIGIBLE) {
                width *= NARROWING;
                finest = finest.min(width);
            }
            low = if width < stop - low { low + width } else { stop };
            ends.push(low);
        }
    }
    (ends, finest)
}

/// Halves the stretches between `seeds` until a polynomial follows the CDF.
fn halved_stretches(cdf: &Curve, seeds: &[f64]) -> Vec<f64> {
    let mut ends = vec![seeds[0]];
    bisect(seeds, |low, high, forced| {
        let is_done = forced || is_polynomial(cdf, low, high, EXACT);
        ends.extend(is_done.then_some(high));
        is_done
    });
    ends
}

/// The ends of a bounded support, and the points towards which the smooth stretches shrink.
fn knots(cdf: &Curve) -> Vec<Knot> {
    let (low, high) = cdf.domain();
    let ends = halved_stretches(cdf, &mesh_between(low, high, doubling(OFF_CENTRE)));
    let width = |stretch: usize| ends.get(stretch + 1).map_or(f64::INFINITY, |end| end - ends[stretch]);
    let mut narrow: Vec<_> = (0..ends.len() - 1).filter(|&stretch| width(stretch) < NARROWEST).collect();
    narrow.sort_by(|&a, &b| width(a).total_cmp(&width(b)));

    // A tail that was cut has no mass left near its end.
    let has_mass_within = |end: f64| cdf.value(end + NARROWEST) - cdf.value(end - NARROWEST) > EXACT;
    let mut points: Vec<_> = [low, high].into_iter().filter(|&end| has_mass_within(end)).collect();
    for stretch in narrow {
        let middle = ends[stretch] + 0.5 * width(stretch);
        // A kink at the median, as Laplace's distribution has, is then met exactly.
        let point = if middle.abs() <= 4.0 * width(stretch) { 0.0 } else { middle };
        if points.iter().all(|other| (other - point).abs() > 4.0 * NARROWEST) {
            points.push(point);
        }
    }
    let density = |shock: f64| if low < shock && shock < high { cdf.expand(shock)[1] } else { 0.0 };
    points.into_iter().map(|at| Knot { at, jump: density(at + VISIBLE) - density(at - VISIBLE) }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contest::examples::assert_close;
    use crate::numeric::sample::function;

    #[test]
    fn analytic_shocks_have_no_knots() {
        assert!(Shock::gumbel().knots().is_empty() && Shock::normal().knots().is_empty());
        assert_close(Shock::normal().expand(0.0)[1], 1.0 / std::f64::consts::TAU.sqrt());
        assert!((Shock::gumbel().expand(60.0)[1] / (-60f64).exp() - 1.0).abs() < ROUNDING);
    }

    #[test]
    fn a_uniform_shock_has_its_two_jumps_whatever_its_place_and_size() {
        let cdf = function(|x| (x - 10.0) / 4.0);
        let (shock, spread) = Shock::sample(&cdf, [10.0, 11.0, 12.0, 13.0, 14.0]).unwrap();
        let [first, last] = shock.knots()[..] else { panic!("{:?}", shock.knots()) };
        assert_close(spread * (last.at - first.at), 4.0);
        assert_close(first.jump / spread, 0.25);
        // From its middle to twice its end, the CDF has the mean ⅞.
        assert_close(shock.means(0.0, 2.0 * last.at)[0], 0.875);
    }

    #[test]
    fn the_peak_of_a_triangle_is_found() {
        let cdf = function(|x| if x < 0.2 { 5.0 * x * x } else { 1.0 - 1.25 * (1.0 - x).powi(2) });
        let quantile = |u: f64| 1.0 - (0.8 * (1.0 - u)).sqrt();
        let (shock, spread) = Shock::sample(&cdf, [0.0, quantile(0.25), quantile(0.5), quantile(0.75), 1.0]).unwrap();
        assert_eq!(shock.knots().len(), 3);
        assert!((quantile(0.5) + spread * shock.knots()[2].at - 0.2).abs() < 1e-3);
    }
}
