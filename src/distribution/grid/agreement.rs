//! Comparing a PDF with the CDF beside it. Where the grid is too coarse to tell, the CDF is trusted.

use crate::error::{Result, refuse, show};
use crate::numeric::interrupt::checkpoint_at;
use crate::numeric::tolerance::TIE;

/// A CDF and the integral of its PDF may differ by this much more than the grid explains.
const MAX_DISAGREEMENT: f64 = 5e-3;
/// A cell with more probability than this may hold any shape.
const COARSE_MASS: f64 = 0.25;
/// A density may bulge within a cell by a share equal to the cell's probability, up to this.
const MAX_BULGE: f64 = 0.1;
/// A cell may hide a peak if it is denser than both its neighbours, and than one by this factor.
const PEAK_RATIO: f64 = 1.25;
/// A PDF that changes by more than this factor across a cell does not give the cell's mass.
const STEEP_RATIO: f64 = 2.0;
/// On fewer points than this, every cell is needed to find the scale of a PDF.
const MIN_POINTS_TO_CHOOSE: usize = 8;
/// On more, it is measured at the quantiles that cut the distribution into this many parts.
const SCALE_PARTS: u32 = 32;
/// They must fall in this many different cells.
const MIN_MEASUREMENTS: usize = 4;
/// The measurements are precise if their quartiles are this close.
const PRECISE_SPREAD: f64 = 1e-3;

/// The factor that makes a PDF match its CDF.
struct Scale {
    factor: f64,
    uncertainty: f64,
}

struct Columns<'a> {
    v: &'a [f64],
    cdf: &'a [f64],
    pdf: &'a [f64],
}

/// Scales `pdf` to match `cdf`, and refuses a pair that are not the same distribution.
/// Returns false if the grid is so coarse that the scale is unknown, which makes `pdf` useless.
pub fn reconcile(v: &[f64], cdf: &[f64], pdf: &mut [f64]) -> Result<bool> {
    let given = Columns { v, cdf, pdf };
    let Some(Scale { factor, uncertainty }) = given.scale() else {
        if given.cells().all(|cell| given.trapezoid(cell) == 0.0 && given.mass(cell) <= COARSE_MASS) {
            refuse!("pdf is 0 everywhere, so it disagrees with cdf; pass cdf alone");
        }
        return Ok(false);
    };
    if (factor - 1.0).abs() > uncertainty {
        pdf.iter_mut().for_each(|f| *f *= factor);
    }
    Columns { v, cdf, pdf }.check_agreement()?;
    Ok(true)
}

impl Columns<'_> {
    fn cells(&self) -> std::ops::Range<usize> {
        0..self.v.len() - 1
    }

    fn width(&self, cell: usize) -> f64 {
        self.v[cell + 1] - self.v[cell]
    }

    fn mass(&self, cell: usize) -> f64 {
        self.cdf[cell + 1] - self.cdf[cell]
    }

    fn trapezoid(&self, cell: usize) -> f64 {
        0.5 * self.width(cell) * (self.pdf[cell] + self.pdf[cell + 1])
    }

    /// The most by which the trapezoid misses the area under a density that is monotone in `cell`.
    fn trapezoid_error(&self, cell: usize) -> f64 {
        0.5 * self.width(cell) * (self.pdf[cell + 1] - self.pdf[cell]).abs()
    }

    fn is_gentle(&self, cell: usize) -> bool {
        let (left, right) = (self.pdf[cell], self.pdf[cell + 1]);
        left.max(right) < STEEP_RATIO * left.min(right)
    }

    /// Whether the CDF leaves room for the density to rise and fall between the ends of `cell`.
    fn may_hide_peak(&self, cell: usize) -> bool {
        let density = |cell: usize| self.mass(cell) / self.width(cell);
        let neighbours = || [cell.wrapping_sub(1), cell + 1].into_iter().filter(|i| self.cells().contains(i));
        let stands_out = neighbours().any(|i| density(cell) > PEAK_RATIO * density(i));
        let above_pdf = self.mass(cell) > self.trapezoid(cell) + self.trapezoid_error(cell);
        let is_highest = neighbours().all(|i| density(cell) >= density(i));
        self.mass(cell) > COARSE_MASS || stands_out && (is_highest || above_pdf && self.is_beside_peak(cell))
    }

    /// Whether `cell` and one neighbour are both denser than the cells on either side of the pair.
    fn is_beside_peak(&self, cell: usize) -> bool {
        let density = |i: usize| if self.cells().contains(&i) { self.mass(i) / self.width(i) } else { 0.0 };
        let outside = |before: usize, after: usize| density(cell.wrapping_sub(before)).max(density(cell + after));
        density(cell) > PEAK_RATIO * outside(1, 2).min(outside(2, 1))
    }

    fn check_agreement(&self) -> Result<()> {
        let mut integral = 0.0;
        let mut allowed = MAX_DISAGREEMENT;
        for cell in self.cells() {
            checkpoint_at(cell);
            let mass = self.mass(cell);
            let area = self.trapezoid(cell);
            let bulge = mass * mass.min(MAX_BULGE);
            if !area.is_finite() || (area - mass).abs() > bulge && self.may_hide_peak(cell) {
                integral += mass;
                continue;
            }
            integral += area;
            allowed += self.trapezoid_error(cell) + bulge;
            if (integral - self.cdf[cell + 1]).abs() > allowed {
                refuse!(
                    "cdf and pdf disagree: up to ability {}, cdf gives a probability of {} and pdf gives {}; \
                     check that they are one distribution, and if cdf is right, pass it alone",
                    show(self.v[cell + 1]),
                    show(self.cdf[cell + 1]),
                    show(integral)
                );
            }
        }
        Ok(())
    }

    /// The scale of the PDF, from the best cells that the grid has.
    fn scale(&self) -> Option<Scale> {
        let is_finite = |cell: usize| self.trapezoid(cell).is_finite();
        if self.v.len() < MIN_POINTS_TO_CHOOSE {
            return self.rough_scale(is_finite);
        }
        self.precise_scale()
            .or_else(|| self.rough_scale(|cell| self.is_gentle(cell) && !self.may_hide_peak(cell)))
            .or_else(|| self.rough_scale(|cell| is_finite(cell) && !self.may_hide_peak(cell)))
    }

    /// The probability in the chosen cells over their trapezoids.
    fn rough_scale(&self, chosen: impl Fn(usize) -> bool) -> Option<Scale> {
        let total = |term: fn(&Self, usize) -> f64| -> f64 {
            self.cells().filter(|&cell| chosen(cell)).map(|cell| term(self, cell)).sum()
        };
        let area = total(Self::trapezoid);
        let mass = total(Self::mass);
        let factor = mass / area;
        (mass > MAX_DISAGREEMENT && factor.is_finite())
            .then(|| Scale { factor, uncertainty: total(Self::trapezoid_error) / area })
    }

    /// The median of the CDF's rise over the PDF's integral on short stretches.
    /// A few kinks or an infinite end do not disturb it, so a correct PDF is left exactly as it is.
    fn precise_scale(&self) -> Option<Scale> {
        let ratio = |i: usize| {
            let (left, right) = (self.width(i - 1), self.width(i));
            let weights = [2.0 - right / left, (left + right) / left * ((left + right) / right), 2.0 - left / right];
            let simpson = (left + right) / 6.0 * (0..3).map(|k| weights[k] * self.pdf[i - 1 + k]).sum::<f64>();
            (self.cdf[i + 1] - self.cdf[i - 1]) / simpson
        };
        let point_at = |u: f64| self.cdf.partition_point(|&c| c < u).clamp(1, self.v.len() - 2);
        let mut points: Vec<_> = (1..SCALE_PARTS).map(|k| point_at(f64::from(k) / f64::from(SCALE_PARTS))).collect();
        points.dedup();
        let mut ratios: Vec<_> = points.into_iter().map(ratio).filter(|r| r.is_finite() && *r > 0.0).collect();
        if ratios.len() < MIN_MEASUREMENTS {
            return None;
        }
        ratios.sort_by(f64::total_cmp);
        let quartile = |k: usize| ratios[k * ratios.len() / 4];
        let spread = (quartile(3) - quartile(1)) / quartile(2);
        (spread < PRECISE_SPREAD).then(|| Scale { factor: quartile(2), uncertainty: 4.0 * spread + TIE })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::linspace;

    #[test]
    fn a_peak_between_two_points_is_no_disagreement() {
        let v: Vec<_> = linspace(0.0, 1.0, 100).collect();
        let cdf: Vec<_> = v.iter().map(|&v| 0.8 * v + if v > 0.505 { 0.2 } else { 0.0 }).collect();
        let mut pdf = vec![4.0; v.len()];
        assert!(reconcile(&v, &cdf, &mut pdf).unwrap());
        assert!((pdf[0] - 0.8).abs() < 1e-12);
    }

    #[test]
    fn another_distribution_is_refused() {
        let v: Vec<_> = linspace(0.0, 1.0, 100).collect();
        assert!(reconcile(&v, &v, &mut v.clone()).is_err());
    }
}
